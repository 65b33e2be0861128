"""A query's expressions in the form that `terms.expressions` evaluates."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import NamedTuple

from owldl.datalog import syntax
from owldl.datalog.formulas import UNBOUND, Formula
from owldl.datalog.syntax import Constant, Variable
from owldl.sparql.syntax import tree
from owldl.sparql.syntax.walking import parts
from owldl.terms import expressions, values
from owldl.terms.expressions import Apply

TRUE, FALSE = Constant(values.TRUE), Constant(values.FALSE)
_ERROR = Apply("coalesce", ())


class Compiled(NamedTuple):
    """An integer in the expression is the position of one of the variables."""

    expression: expressions.Expression
    variables: tuple[Variable, ...]

    def as_call(self) -> syntax.Call:
        return syntax.Call(Formula(self.expression), self.variables)

    def as_term(self) -> syntax.Term:
        """What has no variable is computed now."""
        if isinstance(self.expression, int):
            return self.variables[self.expression]
        if self.variables:
            return self.as_call()
        if isinstance(self.expression, str):
            return Constant(self.expression)
        terms, (position,) = expressions.evaluate(self.expression, [], 1)
        return UNBOUND if position < 0 else Constant(terms.tolist()[position])


def compiled(
    expression: tree.Expression, in_scope: Collection[Variable], fixed: Mapping[Variable, Constant] = {}
) -> Compiled:
    """It must have no EXISTS."""
    places: dict[Variable, int] = {}

    def convert(node: tree.Expression) -> expressions.Expression:
        match node:
            case Constant(text):
                return text
            case Variable() if node in in_scope:
                return places.setdefault(node, len(places))
            case Variable():
                return fixed[node].text if node in fixed else _ERROR
            case tree.Call("bound", (Variable() as variable,)) if variable not in in_scope:
                return (TRUE if variable in fixed else FALSE).text
        assert isinstance(node, tree.Call)
        return Apply(node.function, tuple(map(convert, node.arguments)))

    return Compiled(convert(expression), tuple(places))


def is_volatile(expression: object) -> bool:
    """Whether it can differ between equal solutions, as a function of the user's may."""
    names = (node.function for node in parts(expression) if isinstance(node, tree.Call))
    return any(name in expressions.VOLATILE or not expressions.is_known(name) for name in names)
