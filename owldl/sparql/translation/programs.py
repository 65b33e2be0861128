"""A query as one Datalog program."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from owldl.datalog.formulas import Formula
from owldl.datalog.syntax import NOT, Call, Constant, Premise, Program, Variable, rule_terms
from owldl.errors import InputError
from owldl.sparql.syntax import tree
from owldl.sparql.translation.modifiers import ASK
from owldl.sparql.translation.plans import needed
from owldl.sparql.translation.solutions import GRAPH, QUAD
from owldl.sparql.translation.translator import translate
from owldl.terms.values import read_value

_ON_TEXTS = ("contains", "strstarts", "strends", "regex")


class Translated(NamedTuple):
    """Each row of `answer` is a solution, with `variables[i]` in column `columns[i]`, or unbound for None.

    An unbound value is `<urn:owldl:unbound>`. Further columns keep duplicates apart.
    """

    program: Program
    answer: str
    variables: tuple[str, ...]
    columns: tuple[int | None, ...]


def as_program(query: tree.Query) -> Translated:
    """For a SELECT or an ASK that needs nothing but the rule language, over the default graph."""
    plan = translate(query)
    source = plan.last.source
    rules = [replace(r, body=tuple(map(_plain, r.body))) for r in needed(plan.rules, [source.predicate])]
    operators = (operator for step in (*plan.steps.values(), plan.last) for operator in step.operators)
    obstacles = [query.form] * query.gives_graph + [o.title for o in operators if o.title != ASK]
    for rule in rules:
        calls = [
            term for term in rule_terms(rule) if isinstance(term, Call) and isinstance(term.function, Formula)
        ]
        obstacles += ["BIND" if rule.head and call in rule.head.arguments else "FILTER" for call in calls]
    if query.dataset:
        obstacles.append("FROM")
    if any(atom.predicate in (QUAD, GRAPH) for rule in rules for atom in rule.atoms):
        obstacles.append("GRAPH")
    if obstacles:
        raise InputError(f"a script cannot evaluate the query's {obstacles[0]}", remedy="Use `owldl query`.")
    variables = query.select.projection if query.form == "SELECT" else ()
    places = {variable: source.arguments.index(variable) for variable in plan.last.variables}
    program = Program(tuple(rules), prefixes=query.prefixes)
    return Translated(
        program, source.predicate, tuple(map(tree.name_of, variables)), tuple(map(places.get, variables))
    )


def _plain(premise: Premise) -> Premise:
    """A formula as a test of the rule language, where that is certain to give SPARQL's answer."""
    if not (isinstance(premise, Call) and isinstance(premise.function, Formula)):
        return premise
    test, positive = premise.function.spelled_out(premise.arguments), True
    while isinstance(test, Call) and test.function == NOT.strip():
        test, positive = test.arguments[0], not positive
    if not (isinstance(test, Call) and all(isinstance(term, Variable | Constant) for term in test.arguments)):
        return premise
    has_number = any(
        isinstance(term, Constant) and read_value(term.text).is_number for term in test.arguments
    )
    compares = test.function in ("<", "<=", ">", ">=") or (test.function == "=" and positive)
    if test.function in _ON_TEXTS or (compares and has_number):
        return Call(test.function if positive else NOT + test.function, test.arguments)
    return premise
