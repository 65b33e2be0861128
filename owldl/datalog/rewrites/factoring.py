"""Keeps magic sets linear on transitive rules.

For `path(X, Z) :- edge(X, Y), path(Y, Z)`, magic sets ask for the paths from every node that the start
reaches, which in a chain is the whole quadratic closure. But those paths only pass their ends on, so it
is enough to know the nodes: `reach(S, X)` says that every answer for X is an answer for the start S.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from owldl.datalog.dependencies import key
from owldl.datalog.rewrites.demand import Copy, Demand, Guarded, can_bind, columns
from owldl.datalog.rewrites.matching import embeddings
from owldl.datalog.syntax import Atom, Premise, Rule, Term, Variable, variables


class Parts(NamedTuple):
    """A rule `p(X, Y) :- p(X, Z), rest, p(W, Y)`, where either recursive atom may be absent.

    With `before`, X occurs nowhere else; with `after`, the Y occur nowhere else.
    """

    rule: Rule
    before: Atom | None
    rest: tuple[Premise, ...]
    after: Atom | None


def split(demand: Demand, rule: Rule, recursive: Sequence[Atom]) -> Parts | None:
    """The parts of a rule with these recursive atoms, if it has the form."""
    assert rule.head
    head, column = columns(rule.head), demand.column
    counts = Counter[Term](v for node in (rule.head, *rule.body) for v in variables(node))

    def passes(atom: Atom, positions: list[int]) -> bool:
        return all(columns(atom)[i] == head[i] and counts[head[i]] == 2 for i in positions)

    before = after = None
    for atom in recursive:
        if key(atom) != demand.relation:
            return None
        if not before and passes(atom, [column]):
            before = atom
        elif not after and passes(atom, [i for i in range(len(head)) if i != column]):
            after = atom
        else:
            return None
    rest = tuple(premise for premise in rule.body if premise not in recursive)
    known = (before, *rest) if before else rest
    if not can_bind(head[column], known) or (after and not can_bind(columns(after)[column], known)):
        return None
    return Parts(rule, before, rest, after)


def is_worthwhile(rules: Sequence[Parts], column: int, many: bool) -> bool:
    """With `many` starts, `reach` could outgrow the relation, unless each of its steps is a row of that."""
    exits = [parts for parts in rules if not parts.before and not parts.after]
    steps = [parts for parts in rules if parts.after]
    return bool(exits and steps) and (not many or all(_is_row(step, exits, column) for step in steps))


def _is_row(step: Parts, exits: Sequence[Parts], column: int) -> bool:
    assert step.rule.head and step.after
    if step.before:
        return not step.rest
    head = columns(step.rule.head)
    if len(head) != 2:
        return False
    ends = (head[column], columns(step.after)[column])
    pattern = (Atom("", ends[::-1] if column else ends), *step.rest)
    bodies = ((Atom("", columns(parts.rule.head)), *parts.rest) for parts in exits if parts.rule.head)
    return any(any(embeddings(body, pattern)) for body in bodies if len(body) <= len(pattern))


def factor(rules: Sequence[Parts], column: int, copy: Copy, reach: str) -> list[Guarded]:
    start = Variable("Start")
    taken = {variable for parts in rules for premise in parts.rule.body for variable in variables(premise)}
    while start in taken:
        start = Variable(start.name + "_")

    def answer(atom: Atom) -> Atom:
        terms = columns(atom)
        return Atom(copy.rows, (*terms[:column], start, *terms[column + 1 :]))

    def reached(atom: Atom) -> Atom:
        return Atom(reach, (start, columns(atom)[column]))

    factored = [Guarded(rules[0].rule, Atom(reach, (start, start)), Atom(copy.magic, (start,)), ())]
    for rule, before, rest, after in rules:
        assert rule.head
        head = reached(after) if after else answer(rule.head)
        factored.append(Guarded(rule, head, answer(before) if before else reached(rule.head), rest))
    return factored
