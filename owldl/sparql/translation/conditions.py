"""Filters as premises of rules, and what they tell a join."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from owldl.datalog.formulas import UNBOUND
from owldl.datalog.syntax import NOT, TRIPLE, Atom, Call, Constant, Premise, Term, Variable
from owldl.sparql.syntax import tree
from owldl.sparql.syntax.walking import has_exists, parts
from owldl.sparql.translation.expressions import TRUE, Compiled, is_volatile
from owldl.sparql.translation.solutions import QUAD, Rules, Solutions, is_bound
from owldl.terms.expressions import Apply, Expression, holds
from owldl.terms.spelling import is_iri

_ON_IDS = ("is_iri", "is_blank", "is_literal", "same_term")
_MOST_STAGES = 16
_MOST_NODES = 64


def conjuncts(expressions: Iterable[tree.Expression]) -> Iterator[tree.Expression]:
    for expression in expressions:
        if isinstance(expression, tree.Call) and expression.function == "&&":
            yield from conjuncts(expression.arguments)
        else:
            yield expression


def in_order(conditions: Sequence[tree.Expression]) -> list[tree.Expression]:
    """Those that a rule tests itself come first. It has a stage for each, so very many are joined again."""
    plain, others = list[tree.Expression](), list[tree.Expression]()
    for condition in conditions:
        (others if is_volatile(condition) or has_exists(condition) else plain).append(condition)
    if len(plain) > _MOST_STAGES:
        plain[_MOST_STAGES:] = [tree.Call("&&", (TRUE, *plain[_MOST_STAGES:]))]
    return [*plain, *sorted(others, key=is_volatile)]


def before(condition: tree.Expression, binds: Sequence[tree.Bind]) -> tree.Expression | None:
    """The same condition on the solutions before some BINDs, if it is short."""

    def replaced(node: tree.Expression, bind: tree.Bind) -> tree.Expression:
        if isinstance(node, tree.Call):
            return replace(node, arguments=tuple(replaced(argument, bind) for argument in node.arguments))
        return bind.expression if node == bind.variable else node

    for bind in reversed(binds):
        condition = replaced(condition, bind)
        if has_exists(condition) or is_volatile(condition) or len(list(parts(condition))) > _MOST_NODES:
            return None
    return condition


def without_negations(expression: tree.Expression) -> tuple[tree.Expression, bool]:
    """What is under any `!`, and whether it has to be true."""
    positive = True
    while isinstance(expression, tree.Call) and expression.function == "!":
        expression, positive = expression.arguments[0], not positive
    return expression, positive


def allowed_terms(condition: tree.Expression) -> tuple[Variable, list[Constant]] | None:
    """A variable, if the condition says no more than that it is one of some terms."""
    match condition:
        case tree.Call("same_term" | "=", (Constant() as term, Variable() as variable)):
            return allowed_terms(tree.Call(condition.function, (variable, term)))
        case tree.Call("same_term", (Variable() as variable, Constant() as term)):
            return variable, [term]
        case tree.Call("=" | "in", (Variable() as variable, *members)):
            iris = [member for member in members if isinstance(member, Constant) and is_iri(member.text)]
            return (variable, list(dict.fromkeys(iris))) if len(iris) == len(members) else None
        case tree.Call("||", options):
            found = [one for option in options if (one := allowed_terms(option))]
            if len(found) == len(options) and len({variable for variable, _ in found}) == 1:
                return found[0][0], list(dict.fromkeys(term for _, terms in found for term in terms))
    return None


def premises(condition: Compiled, solutions: Solutions, rules: Rules) -> list[Premise]:
    """They hold exactly where the condition is true."""
    if not condition.variables:
        return [] if holds(condition.expression, [], 1)[0] else [rules.nothing()]
    node, positive = condition.expression, True
    while isinstance(node, Apply) and node.function == "!":
        node, positive = node.arguments[0], not positive
    if not isinstance(node, Apply):
        return [condition.as_call()]
    terms = [_term(argument, condition) for argument in node.arguments[:3]]
    function = node.function
    if function in ("=", "!=") and any(_is_resource(term, solutions) for term in terms):
        function, positive = "same_term", positive == (function == "=")
    if not any(isinstance(term, Call) for term in terms):
        if function == "bound" and isinstance(terms[0], Variable):
            return [is_bound(terms[0]) if positive else Call("same_term", (terms[0], UNBOUND))]
        if function in _ON_IDS:
            bound = [is_bound(variable) for variable in condition.variables if variable in solutions.optional]
            return [*bound, Call(function if positive else NOT + function, tuple(terms))]
    if node.function == "=" and node == condition.expression and _are_apart(terms, solutions):
        return [Call("=", tuple(terms)), condition.as_call()]  # the first becomes a join, and is less strict
    return [condition.as_call()]


def _term(node: Expression, whole: Compiled) -> Term:
    if not isinstance(node, Apply):
        return Constant(node) if isinstance(node, str) else whole.variables[node]
    places: dict[int, int] = {}

    def renumbered(part: Expression) -> Expression:
        if isinstance(part, Apply):
            return Apply(part.function, tuple(map(renumbered, part.arguments)))
        return part if isinstance(part, str) else places.setdefault(part, len(places))

    return Compiled(renumbered(node), tuple(whole.variables[place] for place in places)).as_call()


def _triples(solutions: Solutions) -> Iterator[Atom]:
    return (atom for atom in solutions.body if isinstance(atom, Atom) and atom.predicate in (TRIPLE, QUAD))


def _is_resource(term: Term, solutions: Solutions) -> bool:
    """Only literals can be equal without being the same."""
    if isinstance(term, Constant):
        return is_iri(term.text)
    return any(term in atom.arguments[:2] for atom in _triples(solutions))


def _are_apart(sides: list[Term], solutions: Solutions) -> bool:
    """Whether both sides have variables, and these are not about one subject or of one row."""
    near = []
    for side in sides:
        own = {side} if isinstance(side, Variable) else set(side.arguments if isinstance(side, Call) else ())
        atoms = [a for a in solutions.body if isinstance(a, Atom) and not own.isdisjoint(a.arguments)]
        near.append({*atoms, *(a.arguments[0] for a in atoms if a.predicate in (TRIPLE, QUAD))})
    return all(near) and near[0].isdisjoint(near[1])
