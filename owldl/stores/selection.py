"""The part of an Oxigraph store that has been asked for."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, islice, product
from typing import Any, TypeAlias

import pyoxigraph as ox

from owldl.read import oxigraph
from owldl.read.batch import Batch
from owldl.read.ntriples import read_lines
from owldl.read.sources import Piece, bytes_source
from owldl.stores.lookups import Columns, Values
from owldl.stores.oxigraph import spelled

_Pattern: TypeAlias = tuple[str | None, ...]

_MANY = 5_000
"""More matches than this are read in bulk, and more values are not looked up one by one."""
_QUADS = 1 << 19


class Selection:
    def __init__(self, store: ox.Store) -> None:
        self._store = store
        self._few: list[ox.Quad] = []
        self._matches: dict[_Pattern, list[tuple[str, str, str]] | None] = {}
        """None where there are many."""

    def read(self, wanted: Columns) -> Columns:
        """Take in all quads that match four columns, and give the values that they may have."""
        rows: list[tuple[str, str, str]] = []
        is_listed = True
        for pattern in _patterns(wanted):
            matches = self._look_up(pattern)
            if is_listed := is_listed and matches is not None and len(rows) <= 10 * _MANY:
                rows += matches or ()
        if not is_listed:
            return wanted
        for place, values in enumerate(wanted[:3]):
            if values is not None:
                rows = [row for row in rows if row[place] in values]
        return (*(frozenset(row[place] for row in rows) for place in range(3)), wanted[3])

    def read_page(self, pattern: _Pattern, offset: int, limit: int | None) -> None:
        """In the store's order. A triple that is in several graphs counts once."""
        seen: set[ox.Triple] = set()
        for quad in self._quads(pattern):
            if limit is not None and len(seen) >= offset + limit:
                break
            if (triple := quad.triple) not in seen:
                if len(seen) >= offset:
                    self._few.append(quad)
                seen.add(triple)

    def read_graph_names(self) -> None:
        """A graph is known by its triples, so one of each comes along."""
        for graph in self._store.named_graphs():
            self._few += islice(self._store.quads_for_pattern(None, None, None, graph), 1)

    def batches(self) -> list[Batch]:
        large = [pattern for pattern, matches in self._matches.items() if matches is None]
        widest = [one for one in large if not any(_is_within(one, other) for other in large if other != one)]
        quads, batches = chain(self._few, *map(self._quads, widest)), list[Batch]()
        while lines := oxigraph.serialize(islice(quads, _QUADS)):
            batches += read_lines(Piece(bytes_source(lines, "<store>", 0, "nq")), skip_invalid=False)
        return batches

    def _look_up(self, pattern: _Pattern) -> list[tuple[str, str, str]] | None:
        if pattern not in self._matches:
            self._matches[pattern] = None
            if len(quads := list(islice(self._quads(pattern), _MANY + 1))) <= _MANY:
                self._few += quads
                self._matches[pattern] = [
                    (str(q.subject), str(q.predicate), spelled(q.object)) for q in quads
                ]
        return self._matches[pattern]

    def _quads(self, pattern: _Pattern) -> Iterator[ox.Quad]:
        try:
            terms: list[Any] = [text and oxigraph.term(text) for text in pattern]
            return self._store.quads_for_pattern(*terms)
        except (SyntaxError, TypeError):  # no triple has such a term in that place
            return iter(())


def _patterns(wanted: Columns) -> Iterator[_Pattern]:
    """Together they match all that is wanted. Only one column gives them more than one value."""
    keys: list[Values] = [None] * 4
    count = 1
    for place in (0, 2, 1, 3):
        if (values := wanted[place]) is not None and len(values) <= (_MANY if count == 1 else 1):
            keys[place], count = values, count * len(values)
    return product(*([None] if values is None else sorted(values) for values in keys))


def _is_within(pattern: _Pattern, other: _Pattern) -> bool:
    return all(wide is None or wide == narrow for narrow, wide in zip(pattern, other))
