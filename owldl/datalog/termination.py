"""Finds the rules that may run for ever."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator

from owldl.datalog.binding import bindings
from owldl.datalog.dependencies import Vertex, components, key
from owldl.datalog.strata import Strata
from owldl.datalog.syntax import Call, Rule, Term, Variable, rule_terms, subterms, variables
from owldl.terms.signatures import SIGNATURES

_Column = tuple[Vertex, int]


def growing_rules(rules: Iterable[Rule]) -> list[Rule]:
    """The rules whose newly made values can come back to be made into others (no weak acyclicity).

    A value is followed from column to column. It stops at a variable that an atom outside the
    recursion also binds, and at a min or max column, which keeps one value for each group.
    """
    rules = tuple(rules)
    if not any(_creates(rule_terms(rule)) for rule in rules):
        return []
    strata = Strata(rules)
    graph: dict[_Column, list[_Column]] = defaultdict(list)
    creating: list[tuple[int, _Column, _Column]] = []
    for index, rule in enumerate(rules):
        for target, source, creates in _flows(rule, strata):
            graph[target].append(source)
            if source not in graph:
                graph[source] = [(writer, source[1]) for writer in strata.graph[source[0]]]
            if creates:
                creating.append((index, target, source))
    graph |= {column: [] for columns in graph.values() for column in columns if column not in graph}
    component = {column: i for i, members in enumerate(components(graph)) for column in members}
    growing = {index for index, target, source in creating if component[target] == component[source]}
    return [rules[index] for index in sorted(growing)]


def _flows(rule: Rule, strata: Strata) -> Iterator[tuple[_Column, _Column, bool]]:
    """Each column of the head, a column of the body that feeds it, and whether by making a value."""
    if not rule.head:
        return
    finite = {term for atom in rule.atoms if not strata.is_recursive(rule, atom) for term in atom.arguments}
    origins: dict[Variable, set[tuple[_Column, bool]]] = defaultdict(set)
    for atom in rule.atoms:
        for column, term in enumerate(atom.arguments):
            if isinstance(term, Variable) and term not in finite:
                origins[term].add(((Vertex(key(atom), False), column), False))

    def origins_of(term: Term) -> set[tuple[_Column, bool]]:
        creates = _creates(subterms(term))
        return {(source, made or creates) for v in variables(term) for source, made in origins[v]}

    for variable, value in bindings(rule).assignments.items():
        origins[variable] = origins_of(value)
    governed = dict(strata.extremes.get(rule.head.predicate, ()))
    for column, term in enumerate(rule.head.arguments):
        if column not in governed:
            for source, made in origins_of(term):
                yield (Vertex(key(rule.head), True), column), source, made


def _creates(terms: Iterable[Term]) -> bool:
    functions = (term.function for term in terms if isinstance(term, Call))
    return any(function in SIGNATURES and SIGNATURES[function].creates for function in functions)
