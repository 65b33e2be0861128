"""A translated query: rules, and between them the steps that work on tables of solutions."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from owldl.datalog.syntax import Atom, Rule, Variable

if TYPE_CHECKING:
    from owldl.sparql.expressions import Evaluator
    from owldl.sparql.tables import Table

ANSWER = "query_answer"


class Operator(NamedTuple):
    """`title` is its keyword in SPARQL. `reads` is how many rows it looks at, if not all."""

    title: str
    apply: Callable[[Table, Evaluator], Table]
    reads: int | None = None


class Step(NamedTuple):
    """Operators on the rows of `source`, whose first columns are `inputs`. The result has the `variables`."""

    source: Atom
    inputs: tuple[Variable, ...]
    operators: tuple[Operator, ...]
    variables: tuple[Variable, ...]
    optional: frozenset[Variable]


class QueryPlan(NamedTuple):
    """Each of the `steps`, in order, gives the rows of a predicate, with a row number as the last column."""

    rules: tuple[Rule, ...]
    steps: dict[str, Step]
    last: Step
    has_dataset: bool
    describes: bool
    """Whether the triples about the answers are wanted too."""
