"""Goes through a query's tree."""

from __future__ import annotations

from collections.abc import Iterator

from owldl.datalog.syntax import Constant, Variable
from owldl.sparql.syntax import tree


def parts(root: object) -> Iterator[object]:
    """Every element, expression and term of a tree or a tuple of trees, in no order.

    Paths and the rows of VALUES, which have no variables, are not entered.
    """
    pending = [root]
    while pending:
        match part := pending.pop():
            case Variable() | Constant():
                pass
            case tuple():
                pending += part
                continue
            case None:
                continue
            case tree.Call():
                pending += part.arguments
            case tree.Triples():
                pending += part.triples
            case tree.Block():
                pending += (part.elements, part.filters)
            case tree.Select():
                pending += (part.where, part.grouping, part.having, part.values)
                pending += (part.binds, part.order, part.projection)
            case tree.Grouping():
                pending += (part.keys, part.aggregates)
            case tree.Union():
                pending += part.branches
            case tree.Optional() | tree.Minus() | tree.Exists():
                pending.append(part.pattern)
            case tree.Graph():
                pending += (part.name, part.pattern)
            case tree.Values():
                pending += part.variables
            case tree.Bind() | tree.Aggregate():
                pending += (part.variable, part.expression)
            case tree.SortKey():
                pending.append(part.expression)
            case tree.Query():
                pending += (part.select, part.template, part.described, part.dataset)
        yield part


def mentioned(root: object) -> set[Variable]:
    return {part for part in parts(root) if isinstance(part, Variable)}


def has_exists(root: object) -> bool:
    return any(isinstance(part, tree.Exists) for part in parts(root))
