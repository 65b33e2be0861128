"""Calls of the functions that a shapes graph declares (SHACL Advanced Features, section 5)."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import TYPE_CHECKING

from owldl.datalog.formulas import UNBOUND
from owldl.datalog.syntax import Atom, Call, Negation, Variable
from owldl.shacl.rewrites import rewritten
from owldl.shacl.shapes import Unsupported, sh
from owldl.shacl.texts import Parameter
from owldl.sparql.syntax import tree
from owldl.sparql.syntax.walking import has_exists, parts
from owldl.sparql.translation.expressions import FALSE, TRUE
from owldl.sparql.translation.scopes import Scope
from owldl.sparql.translation.solutions import Solutions, is_bound

if TYPE_CHECKING:
    from owldl.shacl.queries import Queries

_ERROR = tree.Call("coalesce", ())
_RESULT = Variable("result.")


def call(
    queries: Queries, found: Solutions, function: str, arguments: Sequence[tree.Expression], scope: Scope
) -> tuple[Solutions, tree.Expression]:
    """The solutions with more variables, and an expression of those for the result."""
    shapes = queries.shapes
    name = shapes.name(function)
    if function not in shapes.instances(sh("SPARQLFunction")):
        raise Unsupported(f"the function {name} is no sh:SPARQLFunction of the input")
    if function in queries.calling:
        raise Unsupported(f"the function {name} is recursive")
    parameters, select = queries.texts.parameters(function), _select(queries, function)
    if len(arguments) > len(parameters):
        raise Unsupported(f"the function {name} takes {len(parameters)} arguments, not {len(arguments)}")
    for missing in parameters[len(arguments) :]:
        if not missing.is_optional:
            raise Unsupported(f"a call of {name} lacks the argument ${tree.name_of(missing.variable)}")
    values = {}
    for parameter, argument in zip(parameters, arguments):
        found, values[parameter] = queries.named(found, argument, scope)
    inner = queries.under(Solutions())
    inner.calling = (*queries.calling, function)
    is_formula = (
        select == tree.Select(select.where, binds=select.binds, projection=select.projection)
        and all(isinstance(element, tree.Bind) for element in select.where.elements)
        and not has_exists(select)
    )
    return (_inline if is_formula else _look_up)(inner, found, select, values, scope)


def _select(queries: Queries, function: str) -> tree.Select:
    shapes, texts = queries.shapes, queries.texts
    if shapes.values(function, "ask") and not shapes.values(function, "select"):
        asked = texts.runnable(function, "ask").select
        is_plain = asked == tree.Select(asked.where)
        answer: tree.Expression = tree.Exists(asked.where if is_plain else tree.Block((asked,)))
        if is_plain and not asked.where.elements:
            answer = _all_hold(asked.where.filters)
        return tree.Select(tree.Block(), binds=(tree.Bind(_RESULT, answer),), projection=(_RESULT,))
    select = texts.runnable(function, "select").select
    if len(select.projection) != 1:
        raise Unsupported(f"the function {shapes.name(function)} must select one variable")
    return select


def _all_hold(conditions: Sequence[tree.Expression]) -> tree.Expression:
    return tree.Call("coalesce", (tree.Call("&&", (TRUE, *conditions, TRUE)), FALSE))


def _inline(
    queries: Queries, found: Solutions, select: tree.Select, values: dict[Parameter, Variable], scope: Scope
) -> tuple[Solutions, tree.Expression]:
    """For one that does not read the graph. Its variables become the caller's, under new names."""
    for bind in parts(select):
        if isinstance(bind, tree.Bind) and any(bind.variable == parameter.variable for parameter in values):
            raise Unsupported(f"${tree.name_of(bind.variable)} has a value already, and is bound again")
    names = defaultdict(lambda: queries.rules.variable("local"), {p.variable: v for p, v in values.items()})
    select = rewritten(select, lambda node: names[node] if isinstance(node, Variable) else None)
    conditions = [
        tree.Call("bound", (v,)) for p, v in values.items() if v in found.optional and not p.is_optional
    ]
    for bind in select.where.elements:
        assert isinstance(bind, tree.Bind)
        found = queries.bind(found, bind, scope)
    passes: tree.Expression = TRUE
    if conditions or select.where.filters:
        found, passes = queries.named(found, _all_hold([*conditions, *select.where.filters]), scope)
    for bind in select.binds:
        found = queries.bind(found, bind, scope)
    (result,) = select.projection
    return found, result if passes == TRUE else tree.Call("if", (passes, result, _ERROR))


def _look_up(
    queries: Queries, found: Solutions, select: tree.Select, values: dict[Parameter, Variable], scope: Scope
) -> tuple[Solutions, tree.Expression]:
    """A relation has the first solution for each tuple of arguments that is asked for."""
    rules, arguments = queries.rules, tuple(values.values())
    first = tree.Block((replace(select, limit=1 if select.limit is None else min(select.limit, 1)),))
    results = rules.predicate("result")
    # An optional parameter without a value is an ordinary variable, so each case is a query of its own.
    cases = ((True, False) if p.is_optional and v in found.optional else (True,) for p, v in values.items())
    for case in product(*cases):
        bound = {p.variable: v for (p, v), has_value in zip(values.items(), case) if has_value}
        tests = [
            is_bound(v) if has_value else Call("same_term", (v, UNBOUND))
            for v, has_value in zip(arguments, case)
            if v in found.optional
        ]
        asked = rules.define("called", bound.values(), (*found.body, *tests))
        answers = queries.match(first, Solutions((Atom(asked.predicate, tuple(bound)),), tuple(bound)))
        row = [p.variable if p.variable in bound else UNBOUND for p in values]
        rules.add(results, (*row, select.projection[0]), answers.body)
    result = rules.variable("result")
    some = found.where(Atom(results, (*arguments, result)))
    some = some._replace(variables=(*found.variables, result), optional=found.optional | {result})
    none = found.where(Negation(Atom(results, (*arguments, rules.variable("_")))))
    return rules.union([some, none], scope.bag, disjoint=True), result
