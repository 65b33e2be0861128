"""Plans as operator trees, for people to read."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from owldl.datalog.syntax import NOT, PRECEDENCE
from owldl.plan.algebra import FAMILY, Call, Plan, Scan, Stratum, Term


class _Operator(NamedTuple):
    text: str
    inputs: tuple[_Operator, ...] = ()


def show_strata(strata: Iterable[Stratum], spell: Callable[[int], str]) -> str:
    """Each stratum with the tree of each of its plans. `spell` gives the text of a constant."""
    printer = _Printer(spell)
    blocks = []
    for number, stratum in enumerate(strata, 1):
        lines = [f"stratum {number}" + (", repeated until nothing is new" if stratum.recursive else "")]
        for plan in stratum.plans:
            lines += _indented(printer.tree(plan))
        blocks.append("\n".join(lines) + "\n")
    return "\n".join(blocks)


def _indented(root: _Operator) -> Iterator[str]:
    pending = [(root, 1)]
    while pending:
        operator, depth = pending.pop()
        yield "  " * depth + operator.text
        pending += [(child, depth + 1) for child in reversed(operator.inputs)]


class _Printer:
    def __init__(self, spell: Callable[[int], str]) -> None:
        self._spell = spell

    def tree(self, plan: Plan) -> _Operator:
        scans = tuple(_Operator(f"scan {self._scan(scan)}") for scan in plan.body)
        tree = scans[0] if len(scans) == 1 else _Operator(_join(plan) if scans else "one row", scans)
        for call in plan.calls:
            tree = _Operator(self._call(call), (tree,))
        for scan in plan.absent:
            tree = _Operator("antijoin", (tree, _Operator(f"scan {self._scan(scan)}")))
        if plan.aggregates:
            terms = [self._term(term) for term in plan.head.terms]
            columns = dict(plan.aggregates)
            values = ", ".join(f"{function}({terms[i]})" for i, function in columns.items())
            group = ", ".join(term for i, term in enumerate(terms) if i not in columns)
            text = f"aggregate {values}{f' by {group}' if group else ''} over ({', '.join(plan.over)})"
            tree = _Operator(text, (tree,))
        return _Operator(
            f"insert {self._scan(plan.head)}" + (f"  % {plan.label}" if plan.label else ""), (tree,)
        )

    def _scan(self, scan: Scan) -> str:
        terms = ", ".join(map(self._term, scan.terms))
        return f"[{terms}]" if scan.relation == FAMILY else f"{self._term(scan.relation)}({terms})"

    def _call(self, call: Call) -> str:
        name = call.function.removeprefix(NOT)
        arguments = [self._term(term) for term in call.arguments]
        text = f" {name} ".join(arguments) if name in PRECEDENCE else f"{name}({', '.join(arguments)})"
        if call.result:
            return f"extend {call.result} = {text}"
        return f"select {text}" if name == call.function else f"select {NOT}{text}"

    def _term(self, term: Term) -> str:
        if isinstance(term, int):
            return self._spell(term)
        return term.replace("#", "")


def _join(plan: Plan) -> str:
    seen: set[str] = set()
    shared: dict[str, None] = {}
    for scan in plan.body:
        shared |= dict.fromkeys(variable for variable in scan.variables if variable in seen)
        seen.update(scan.variables)
    return f"join on {', '.join(shared)}" if shared else "product"
