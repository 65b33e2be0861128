"""SPARQL in rules: the translator of queries, with rules for all that it would leave to steps on tables."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from itertools import count

from owldl.datalog.formulas import UNBOUND
from owldl.datalog.syntax import Atom, Call, Constant, Term, Variable
from owldl.shacl import functions, subqueries
from owldl.shacl.shapes import Shapes, Unsupported
from owldl.shacl.texts import Texts
from owldl.sparql.syntax import tree
from owldl.sparql.syntax.walking import mentioned
from owldl.sparql.translation.expressions import is_volatile
from owldl.sparql.translation.plans import Builder, Step
from owldl.sparql.translation.scopes import Scope
from owldl.sparql.translation.solutions import Solutions
from owldl.sparql.translation.translator import Translator
from owldl.terms.expressions import VOLATILE, is_known
from owldl.terms.spelling import literal


class Queries(Translator):
    """`seed` goes into the terms that it invents."""

    def __init__(self, rules: Builder, shapes: Shapes, texts: Texts, seed: str) -> None:
        super().__init__(rules)
        self.shapes, self.texts = shapes, texts
        self.calling: tuple[str, ...] = ()
        """The functions whose bodies it is in."""
        self._seeds = (Constant(literal(f"{seed}-{number}")) for number in count(1))

    def under(self, given: Solutions) -> Queries:
        """With other variables bound throughout. None of them may be unbound."""
        other = copy(self)
        other.given = given
        return other

    def match(self, block: tree.Block, given: Solutions) -> Solutions:
        """The solutions have the given variables, and may come more than once."""
        return self.under(given).solutions(block, Scope(bag=False))

    def invented(self, found: Solutions, function: str = "skolem") -> Call:
        """A term for each solution, which no other call gives."""
        return Call(function, (next(self._seeds), *sorted(found.variables, key=lambda v: v.name)))

    def _for(self, part: object) -> Queries:
        """A part that names no given variable is matched once, and not for each of their values."""
        is_apart = self.given.variables and set(self.given.variables).isdisjoint(mentioned(part))
        return self.under(Solutions()) if is_apart else self

    def _nested(self, element: tree.Element, scope: Scope) -> Solutions | Step:
        own = self._for(element)
        if isinstance(element, tree.Select):
            return subqueries.select(own, element, scope._replace(outer=Solutions(), is_stored=True))
        return Translator._nested(own, element, scope)

    def _minus(self, left: Solutions, pattern: tree.Block, block: tree.Block, scope: Scope) -> Solutions:
        return Translator._minus(self._for(pattern), left, pattern, block, scope)

    def filter(self, found: Solutions | Step, parts: Sequence[tree.Expression], scope: Scope) -> Solutions:
        found = self.rules.solutions(super().filter(found, [p for p in parts if not is_volatile(p)], scope))
        for part in filter(is_volatile, parts):
            wider, part = self._hoisted(found, part, scope)
            found = self.rules.project(
                self.rules.solutions(super().filter(wider, [part], scope)), found.variables
            )
        return found

    def bind(self, found: Solutions | Step, bind: tree.Bind, scope: Scope) -> Solutions:
        if bind.variable in self.given.variables:
            raise Unsupported(f"${tree.name_of(bind.variable)} has a value already, and is bound again")
        wider, expression = self._hoisted(self.rules.solutions(found), bind.expression, scope)
        bound = super().bind(wider, replace(bind, expression=expression), scope._replace(is_last=False))
        return self.rules.project(self.rules.solutions(bound), [*found.variables, bind.variable])

    def named(
        self, found: Solutions, expression: tree.Expression, scope: Scope
    ) -> tuple[Solutions, Variable]:
        """With a variable that has the expression's value."""
        if isinstance(expression, Variable) and expression in found.variables:
            return found, expression
        variable = self.rules.variable("value")
        return self.bind(found, tree.Bind(variable, expression), scope), variable

    def _hoisted(
        self, found: Solutions, expression: tree.Expression, scope: Scope
    ) -> tuple[Solutions, tree.Expression]:
        """With a variable for each part that is no formula: a declared function, or a new node."""
        solution = found

        def hoisted(node: tree.Expression) -> tree.Expression:
            nonlocal found
            if isinstance(node, Variable | Constant) or not is_volatile(node):
                return node
            if isinstance(node, tree.Exists):
                flagged, compiled = self.compiled(found, node, scope)
                found = self.rules.solutions(flagged)
                return compiled.variables[0]
            if node.function in VOLATILE:
                if node.arguments:
                    raise Unsupported("BNODE takes no argument in a rule")
                variable = self.rules.variable("new")
                new = self.invented(solution, "skolem" if node.function == "bnode" else "skolem_uuid")
                found = self.rules.extend(found, variable, new, scope.bag)._replace(optional=found.optional)
                iri = tree.Call("iri", (tree.Call("concat", (Constant('"urn:uuid:"'), variable)),))
                return iri if node.function == "uuid" else variable
            arguments = tuple(map(hoisted, node.arguments))
            if is_known(node.function):
                return tree.Call(node.function, arguments)
            found, result = functions.call(self, found, node.function, arguments, scope)
            return result

        expression = hoisted(expression)
        return found, expression

    def stored(self, stem: str, found: Solutions, columns: Sequence[Variable]) -> Atom:
        """A variable that the solutions lack is unbound."""
        terms: list[Term] = [v if v in found.variables or v in found.hidden else UNBOUND for v in columns]
        return Atom(self.rules.define(stem, terms, found.body).predicate, tuple(columns))
