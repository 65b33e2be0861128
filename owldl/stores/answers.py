"""An rdflib result that keeps its rows as columns, and makes rdflib terms of them only when asked."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property, lru_cache
from itertools import compress, repeat
from typing import TYPE_CHECKING, Any
from weakref import ref

import numpy as np
from rdflib import Graph
from rdflib.query import Result, ResultRow
from rdflib.term import Variable

from owldl.sparql.results.outcomes import Outcome
from owldl.sparql.translation.solution_tables import compacted
from owldl.stores.rdflib_terms import Terms
from owldl.terms import arrays
from owldl.terms.slices import FEW
from owldl.terms.vocabulary import PREFIXES

if TYPE_CHECKING:
    from owldl.stores.buffered_pipeline import Buffered


@lru_cache(maxsize=256)
def _row_class(names: tuple[str, ...]) -> type[ResultRow]:
    """rdflib gives each row a dictionary of its labels, which costs more than the row."""
    return type("ResultRow", (ResultRow,), {"labels": {name: place for place, name in enumerate(names)}})


class Answers(Result):
    _prefixes: Mapping[str, object] = PREFIXES
    _source: ref[Buffered] | None = None
    """Where a notebook gets labels from, for as long as something else keeps it."""

    def __init__(
        self,
        outcome: Outcome,
        terms: Terms,
        prefixes: Mapping[str, object] = {},
        source: Buffered | None = None,
    ) -> None:
        super().__init__(outcome.form)
        self._outcome, self._terms, self._prefixes = outcome, terms, {**PREFIXES, **prefixes}
        self._source = ref(source) if source else None
        if outcome.form == "ASK":
            self.askAnswer = outcome.size > 0
        elif outcome.form == "SELECT":
            self.vars = [Variable(name) for name in outcome.variables]
            del self._bindings
        else:
            del self.graph

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_source"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """An earlier release pickled an Arrow array of terms, whose first stood for unbound."""
        vars(self).update(state)
        if "table" in state:
            (listed, _, size), columns = vars(self).pop("table"), vars(self).pop("columns")
            terms, names = arrays.texts(listed.to_pylist()[1:]), tuple(map(str, self.vars or ()))
            self._outcome = Outcome(self.type, names, tuple((terms, column - 1) for column in columns), size)

    def __len__(self) -> int:
        return 1 if self.type == "ASK" else self._outcome.size

    def __iter__(self) -> Iterator[Any]:
        columns = self._outcome.columns
        if self._outcome.is_graph and "graph" not in vars(self):
            return self._rows()
        if self.type != "SELECT" or "_bindings" in vars(self) or not columns:
            return super().__iter__()
        rows = map(tuple.__new__, repeat(_row_class(self._outcome.variables)), self._rows())
        if (columns[0][1] < 0).any():
            # As in rdflib, a solution that binds nothing is only in `bindings`.
            return compress(rows, np.any([positions >= 0 for _, positions in columns], axis=0).tolist())
        return rows

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(name)

    def _repr_html_(self) -> str:
        from owldl.sparql.results.notebook import as_html

        source = self._source() if self._source else None
        prefixes = {name: str(iri) for name, iri in self._prefixes.items()}
        return as_html(self._outcome, prefixes, lambda terms: source.glossary(terms) if source else {})

    def _rows(self) -> Iterator[tuple[Any, ...]]:
        columns = (column if len(column[0]) <= FEW else compacted(column) for column in self._outcome.columns)
        return zip(*[self._terms.from_column(terms, positions.tolist()) for terms, positions in columns])

    @cached_property
    def _bindings(self) -> list[dict[Variable, Any]]:  # type: ignore[override]
        names = self.vars or []
        if not names:
            return [{} for _ in range(self._outcome.size)]
        if all((positions >= 0).all() for _, positions in self._outcome.columns):
            return [dict(zip(names, row)) for row in self._rows()]
        return [{name: node for name, node in zip(names, row) if node is not None} for row in self._rows()]

    @cached_property
    def graph(self) -> Graph:  # type: ignore[override]
        graph = Graph()
        graph.addN((s, p, o, graph) for s, p, o in self._rows())
        return graph
