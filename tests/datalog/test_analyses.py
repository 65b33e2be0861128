"""Safety, strata, levels and termination."""

import pytest

from owldl.datalog.parser import parse
from owldl.datalog.predicates import inputs
from owldl.datalog.safety import check
from owldl.datalog.strata import levels, stratify
from owldl.datalog.syntax import Atom, Rule
from owldl.datalog.termination import growing_rules
from owldl.errors import InputError


def read(text):
    """A rule a line."""
    return parse(text.replace(".  ", ".\n"), prefixes={"": "urn:"})


@pytest.mark.parametrize(
    "text",
    [
        "p(C) :- C = B + 1, A * 2 = B, q(A).",
        "p(X) :- X = 1, not q(X, _, _y).",
        "d(1, 0).  d(Y, min(D)) :- d(Y, D).  d(Y, D) :- e(Y, D).",
        "s(K, min(X), max(X), count(X)) :- e(K, X).",
        "n(count(X)) :- a(X).  n(sum(X)) :- b(X).",
    ],
)
def test_safe(text):
    check(read(text))


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("p(X, Y) :- q(X).", "1:6", "unsafe variable Y in the head"),
        ("p(_) :- q(_).", "1:3", "Name the variable"),
        ("p(Alice).", "1:3", "A fact holds only constants"),
        ("p :- q(X), not r(X, ?y).", "1:21", "unsafe variable ?y in a negation"),
        ("p(V) :- V = X + 1.", "1:13", "unsafe variable X in a condition"),
        ("p :- q(X), not X = Y.", "1:20", "unsafe variable Y"),
        ("p :- X = Y, Y = X.", "1:6", "unsafe variable X"),
        ("p(1).  q :- not p(1, 2).", "2:10", "p has 2 arguments here and 1 at <rules>:1:1"),
        ("p(strlen(1, 2)).", "1:3", "It takes 1 argument."),
        ("p(X < 1) :- q(X).", "1:5", "a condition, not a value"),
        ("p(count(X) + 1) :- q(X).", "1:9", "whole argument of a head"),
        ("p(N) :- q(X), N = sum(X).", "1:23", "whole argument of a head"),
        ("p(min(X)) :- q(X).  p(max(X)) :- q(X).", "2:1", "conflicting"),
        ("p(count(X)) :- q(X).  p(1).  p(min(X)) :- q(X).", "2:1", "conflicting"),
        ("p(X, X) :~ ls", "1:1", "a different variable"),
    ],
)
def test_unsafe(text, place, words):
    with pytest.raises(InputError) as caught:
        check(read(text))
    assert str(caught.value.location) == f"<rules>:{place}"
    assert words in str(caught.value) and caught.value.remedy


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (":- c.  c :- not b.  a :- b.  b :- a.  b :- e.", [([3, 4, 5], True), ([2], False), ([1], False)]),
        (":A(X) :- :p(X, _), not :B(X).  :B(X) :- :C(X).", [([2], False), ([1], False)]),
        ("[X, a, C] :- :p(X, C).  :p(X, Y) :- :q(X, Y), not :r(X, Y).", [([2], False), ([1], False)]),
        ("[X, a, C] :- :p(X, C).  :p(X, X) :- :A(X).", [([1, 2], True)]),
        ("p(X) :- [X, a, _].  :A(X) :- e(X).  :q(X, X) :- p(X).", [([2], False), ([1], False), ([3], False)]),
        ("[X, P, X] :- e(X, P).  :A(X) :- [X, _, _].", [([1], False), ([2], True)]),
        ("d(1, 0).  d(Y, min(D)) :- d(X, D), e(X, Y).", [([1, 2], True)]),
    ],
)
def test_strata(text, expected):
    strata = stratify(read(text).rules)
    assert [([rule.location.line for rule in rules], recursive) for rules, recursive in strata] == expected


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[X, P, X] :- e(X, P), not :A(X).", "cycle through negation"),
        ("n(count(X)) :- n(X).", "Only min and max may be recursive"),
        (":d(Y, min(D)) :- :d(X, D), e(X, Y).", "Let a plain predicate hold the recursion"),
        ("r(min(X), max(Y)) :- e(X, Y).  r(X, Y) :- r(Y, X).", "one min or max column"),
    ],
)
def test_no_strata(text, words):
    with pytest.raises(InputError, match=words):
        stratify(read(text).rules)


def test_a_cycle_is_shown():
    with pytest.raises(InputError) as caught:
        stratify(read("c :- a.  b :- e.  a :- e, not b.  b :- c.").rules)
    assert [line.removeprefix("    ") for line in str(caught.value).split("\n")][:-1] == [
        "<rules>:3:13: the rules have a cycle through negation",
        "a :- e, not b.",
        "            ^",
        "Each of these depends on the next, and the last on the first:",
        "  <rules>:3: a :- e, not b.",
        "  <rules>:4: b :- c.",
        "  <rules>:1: c :- a.",
    ]


def test_a_long_chain_needs_no_deep_stack():
    rules = [Rule(Atom(f"p{i}", ()), (Atom(f"p{i + 1}", ()),)) for i in range(5000)]
    assert [members for members, _ in stratify(rules)] == [(rule,) for rule in reversed(rules)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a :- e.  b :- not a.  c :- b.  c :- e.  d :- not c.  :- not d.  :- a.", [0, 1, 1, 0, 2, 3, 0]),
        ("a :- b.  b :- a.  b :- not e.", [1, 1, 1]),
        ("n(count(X)) :- e(X).  m(X) :- n(X).", [1, 1]),
        ("d(min(X)) :- e(X).  d(min(Y)) :- d(X), Y = X.  far(X) :- d(X).", [1, 1, 2]),
        (":A(X) :- e(X), not :B(X).  :- [_, a, _].  :- :B(_).", [1, 1, 0]),
    ],
)
def test_levels(text, expected):
    assert levels(read(text).rules) == expected


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("n(0).  n(X + 1) :- n(X).", [2]),
        ("a(Z) :- b(X), Y = X * 2, Z = abs(Y).  b(X) :- a(X).", [1]),
        (":parent(X, skolem(X)) :- :Person(X).  :Person(Y) :- :parent(_, Y).", [1]),
        (":parent(X, skolem(X)) :- :Person(X).  :Person(X) :- :parent(X, _).", []),
        (":next(X, Y + 1) :- :p(X, Y).  [X, Q, Y] :- sub(P, Q), [X, P, Y].", [1]),
        ("n(X + 1) :- n(X), small(X).", []),
        ("n(X mod 2) :- n(X).  m(X + 1) :- n(X).", []),
        ("d(Y, min(D)) :- d(X, E), e(X, Y), D = E + 1.", []),
        ("d(X + 1, min(D)) :- d(X, D).", [1]),
    ],
)
def test_growing_rules(text, lines):
    assert [rule.location.line for rule in growing_rules(read(text).rules)] == lines


def test_inputs():
    found = inputs(read("p(X) :- :A(X), e(X), not f, c(X).  q :- e(1), p(1).  c(X) :~ ls"))
    assert {name: atom.location.column for name, atom in found.items()} == {"e": 16, "f": 26}
