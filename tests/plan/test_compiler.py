"""Rules to plans, and plans as text."""

from owldl.datalog.parser import parse
from owldl.plan.algebra import FAMILY, Call, Plan, Scan
from owldl.plan.compiler import compile_program, compile_rule, constants
from owldl.plan.printer import show_strata
from owldl.terms.spelling import compact


def compiled(text):
    """The plan of one rule. Constants are numbered in the order in which they are written."""
    (rule,) = parse(text, prefixes={"": "urn:"}).rules
    return compile_rule(rule, constants([rule]).index)


def test_triples_are_scans_of_one_property_or_of_the_family():
    assert compiled("@rule r\n:C(X) :- :p(X, Y), [Y, P, X], not q(P).") == Plan(
        Scan(0, ("X", 1)),
        (Scan(2, ("X", "Y")), Scan(FAMILY, ("Y", "P", "X"))),
        (Scan("q", ("P",)),),
        label="r",
    )


def test_expressions_are_flattened_in_an_order_that_can_run():
    plan = compiled("p(B * 2, A + X) :- B > 2, B = A + X, abs(X) = A, q(X), X = 2.")
    assert plan.calls == (
        Call("=", ("X", 0)),
        Call("abs", ("X",), "A"),
        Call("+", ("A", "X"), "B"),
        Call(">", ("B", 0)),
        Call("*", ("B", 0), "$5"),
    )
    assert plan.head == Scan("p", ("$5", "B"))


def test_an_equation_that_only_names_a_term_is_substituted():
    plan = compiled("[V, P, W] :- q(X), V = W, X = W, P = :p, not r(V).")
    assert (plan.head, plan.absent, plan.calls) == (Scan(0, ("X", "X")), (Scan("r", ("X",)),), ())


def test_an_aggregate_ranges_over_the_named_variables():
    plan = compiled(":n(G, sum(V)) :- q(G, K, _x, _), V = _x.")
    assert (plan.head, plan.aggregates, plan.over) == (Scan(0, ("G", "_x")), ((1, "sum"),), ("G", "K", "_x"))


def test_a_program_as_an_operator_tree():
    text = """d(1, 0).
        d(Y, min(D)) :- D = E + 1, d(X, E), e(X, Y), not shut(Y, _), not X = Y.
        :- d(_, 9)."""
    rules = parse(text, "f").rules
    terms = constants(rules)
    assert show_strata(compile_program(rules, terms.index), lambda i: compact(terms[i], {})).split("\n") == [
        "stratum 1, repeated until nothing is new",
        "  insert d(1, 0)  % f:1",
        "    aggregate min(0) by 1 over ()",
        "      one row",
        "  insert d(Y, D)  % f:2",
        "    aggregate min(D) by Y over (D, E, X, Y)",
        "      antijoin",
        "        extend D = E + 1",
        "          select not X = Y",
        "            join on X",
        "              scan d(X, E)",
        "              scan e(X, Y)",
        "        scan shut(Y, _1)",
        "",
    ]
