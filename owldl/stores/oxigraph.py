"""Reads pyoxigraph stores and writes closures back to them, with blank node labels as they are."""

from __future__ import annotations

import os
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import numpy as np
import pyoxigraph as ox
from numpy.typing import NDArray

from owldl.engine import rows
from owldl.errors import OwldlWarning, RunError
from owldl.read.batch import DEFAULT_GRAPH, Batch, merge
from owldl.read.ntriples import read_lines
from owldl.read.sources import Piece, open_source
from owldl.stores import transactions
from owldl.terms import arrays, slices
from owldl.terms.vocabulary import INFERRED_GRAPH
from owldl.write import legality
from owldl.write.lines import LineWriter

_FEW = 10_000
"""Bulk loading writes new files, which is not worth it for so few quads."""


class Contents(NamedTuple):
    stated: Batch
    inferred: Batch


@contextmanager
def store_errors() -> Iterator[None]:
    try:
        yield
    except (OSError, RuntimeError) as error:
        raise RunError(f"the Oxigraph store failed: {error}") from None


def read(store: ox.Store, *, inferred_only: bool = False) -> Contents:
    graph = ox.NamedNode(INFERRED_GRAPH[1:-1]) if inferred_only else None
    with store_errors(), tempfile.TemporaryDirectory(prefix="owldl-") as folder:
        store.dump(
            path := os.path.join(folder, "store.nq"),
            ox.RdfFormat.N_TRIPLES if graph else ox.RdfFormat.N_QUADS,
            from_graph=graph,
        )
        source = replace(open_source(path, 0, "nq"), name="<store>")
        batch = _merged(list(read_lines(Piece(source), skip_invalid=False)))
    if inferred_only:
        return Contents(Batch.of([]), batch.placed_in(INFERRED_GRAPH))
    inferred = batch.is_in(INFERRED_GRAPH)
    return Contents(batch.select(~inferred), batch.select(inferred))


class Writer:
    """Changes stores, and warns the first time that one respells a literal."""

    def __init__(self) -> None:
        self._has_warned = False

    def replace(
        self, store: ox.Store, held: Contents, stated: Sequence[Batch], inferred: Sequence[Batch]
    ) -> int:
        """Add stated quads, and make these triples the inferred graph. `held` is what the store has now.

        All that is new goes in at once, and only then do the inferred triples go that no longer follow.
        Returns their number.
        """
        wanted = self._respelled(_merged([*stated, *(batch.placed_in(INFERRED_GRAPH) for batch in inferred)]))
        both = merge([wanted, held.stated, held.inferred])
        keys = rows.pack(
            [column.view(np.uint32) + 1 for column in (*both.columns[:3], _graphs(both))], len(both)
        )
        new, stale = np.zeros((2, len(both)), np.bool_)
        first_held, first_inferred = len(wanted), len(wanted) + len(held.stated)
        new[:first_held] = _absent(keys[:first_held], keys[first_held:])
        stale[first_inferred:] = _absent(keys[first_inferred:], keys[:first_held])
        self._extend(store, both.select(new))
        with store_errors():
            for quad in _quads(both.select(stale)):
                store.remove(quad)
        return int(stale.sum())

    def add(self, store: ox.Store, batches: Sequence[Batch]) -> None:
        self._extend(store, self._respelled(_merged(batches)))

    def change(self, store: ox.Store, removed: Batch, added: Batch) -> None:
        """All of it or, after a failure, none."""
        if not len(removed):
            self.add(store, [added])
            return
        added = self._respelled(added)
        with store_errors():
            transactions.exchange(store, _quads(removed), _quads(added))

    def _extend(self, store: ox.Store, batch: Batch) -> None:
        """Either way is atomic: a bulk load writes new files, and the store takes them in together."""
        with store_errors():
            (store.extend if len(batch) < _FEW else store.bulk_extend)(_quads(batch))

    def _respelled(self, batch: Batch) -> Batch:
        """With the literals that the store will give back."""
        legality.check(batch)
        places = np.flatnonzero(slices.contains(batch.terms, "^") & slices.ends_with(batch.terms, ">"))
        before = arrays.take(batch.terms, places).tolist()
        after = as_stored(before)
        changed = [pair for pair in zip(before, after) if pair[0] != pair[1]]
        if not changed:
            return batch
        if not self._has_warned:
            self._has_warned = True
            old, new = min(changed)
            message = f"Oxigraph respells literals, {len(changed):,} of them here: {old} becomes {new}"
            warnings.warn(message, OwldlWarning, stacklevel=2)
        return merge([replace(batch, terms=arrays.put(batch.terms, places, arrays.texts(after)))])


def literal_as_stored(literal: str) -> str:
    """So that a query's `1.50` finds what was stored as `1.5`."""
    try:
        return as_stored([literal])[0] if literal.endswith(">") else literal
    except SyntaxError:  # no store has it
        return literal


def as_stored(terms: Sequence[str]) -> list[str]:
    """Legal terms as a store gives them back, which a store in memory shows."""
    trial, stored = ox.Store(), list(terms)
    lines = "".join(f"<n:{number}> <p:> {term} .\n" for number, term in enumerate(terms))
    trial.extend(ox.parse(lines, ox.RdfFormat.N_TRIPLES, lenient=True))
    for quad in trial:
        stored[int(str(quad.subject)[3:-1])] = spelled(quad.object)
    return stored


def spelled(term: object) -> str:
    return f"<<( {term} )>>" if isinstance(term, ox.Triple) else str(term)


def _merged(batches: Sequence[Batch]) -> Batch:
    return merge([batch for batch in batches if len(batch)] or [Batch.of([])])


def _graphs(batch: Batch) -> NDArray[np.int32]:
    return np.full(len(batch), DEFAULT_GRAPH, np.int32) if batch.graphs is None else batch.graphs


def _absent(keys: rows.Keys, others: rows.Keys) -> rows.Mask:
    return ~rows.contains(rows.distinct(others) if len(keys) else keys, keys)


def _quads(batch: Batch) -> Iterator[ox.Quad]:
    """Through the parser and not `Store.load`, which would rename the blank nodes."""
    if not len(batch):
        return iter(())
    writer, named = LineWriter(batch.terms), _graphs(batch) != DEFAULT_GRAPH
    chunks = chain(
        writer.lines([column[~named] for column in batch.columns[:3]]),
        writer.lines([column[named] for column in batch.columns]),
    )
    return chain.from_iterable(ox.parse(bytes(chunk), ox.RdfFormat.N_QUADS, lenient=True) for chunk in chunks)
