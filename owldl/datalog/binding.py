"""Which conditions of a rule bind a variable, and which only test."""

from __future__ import annotations

from typing import NamedTuple

from owldl.datalog.syntax import Call, Rule, Term, Variable, variables


class Bindings(NamedTuple):
    """`assignments` are in an order in which they can run; `bound` has them and the atoms' variables."""

    assignments: dict[Variable, Term]
    tests: list[Call]
    bound: set[Variable]


def bindings(rule: Rule) -> Bindings:
    """Atoms bind first. Then, in written order and repeatedly, an `=` with one side known binds the other."""
    bound = {term for atom in rule.atoms for term in atom.arguments if isinstance(term, Variable)}
    assignments: dict[Variable, Term] = {}
    pending = [premise for premise in rule.body if isinstance(premise, Call)]
    while True:
        tests = []
        for call in pending:
            if assignment := _assignment(call, bound):
                target, value = assignment
                assignments[target] = value
                bound.add(target)
            else:
                tests.append(call)
        if len(tests) == len(pending):
            return Bindings(assignments, tests, bound)
        pending = tests


def _assignment(call: Call, bound: set[Variable]) -> tuple[Variable, Term] | None:
    if call.function == "=":
        for target, value in (call.arguments, call.arguments[::-1]):
            if isinstance(target, Variable) and target not in bound and bound.issuperset(variables(value)):
                return target, value
    return None
