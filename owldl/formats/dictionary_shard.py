"""The terms that one worker owns, numbered in order of arrival."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pyarrow import _compute

from owldl.terms import arrays
from owldl.terms.arrays import Texts

Positions = NDArray[np.integer[Any]]

_FEW = 2048
_HASHED_WORDS = 32
_BLOCK = 1 << 14
_MIX = np.uint64(0x9E3779B97F4A7C15)


def hashes(terms: Texts) -> NDArray[np.uint64]:
    """A hash of each text that is the same in every process. Of a long text it reads the start and the end."""
    offsets, data = arrays.buffers(terms)
    found = np.empty(len(terms), np.uint64)
    for first in range(0, len(terms), _BLOCK):
        bounds = offsets[first : first + _BLOCK + 1]
        padded = np.concatenate([np.zeros(8, np.uint8), data[bounds[0] : bounds[-1]]])
        word_before = np.ndarray((len(padded) - 7,), "<u8", padded, strides=(1,))
        ends, lengths = bounds[1:] - bounds[0], np.diff(bounds)
        foreign_bits = (np.maximum(8 - lengths, 0) * 8).astype(np.uint64)
        state = ((word_before[ends] >> foreign_bits) + lengths.astype(np.uint64)) * _MIX
        starts = ends - lengths
        for reach in range(8, min(int(lengths.max()), 8 * _HASHED_WORDS), 8):
            mixed = (state ^ (state >> np.uint64(29)) ^ word_before[np.minimum(starts + reach, ends)]) * _MIX
            np.copyto(state, mixed, where=lengths > reach)
        found[first : first + _BLOCK] = (state ^ (state >> np.uint64(32))) * _MIX
    return found


class Shard:
    """Most terms are in one Arrow array. Small additions wait in a dict, so that they copy nothing."""

    def __init__(self) -> None:
        self._bulk = arrays.texts([])
        self._index: tuple[NDArray[np.uint64], Positions] | None = None
        self._late: dict[str, int] = {}
        self._late_terms: list[str] = []

    def __len__(self) -> int:
        return len(self._bulk) + len(self._late)

    def texts(self) -> Texts:
        """All terms, by position."""
        return arrays.concatenate([self._bulk, arrays.texts(self._late_terms)])

    def take(self, positions: Positions) -> Texts:
        is_late = positions >= len(self._bulk)
        if not is_late.any():
            return arrays.take(self._bulk, positions)
        late = arrays.texts(self._late_terms[i] for i in (positions[is_late] - len(self._bulk)).tolist())
        if len(late) == len(positions):
            return late
        both = arrays.concatenate([arrays.take(self._bulk, positions[~is_late]), late])
        return arrays.take(both, np.argsort(np.argsort(is_late, kind="stable")))

    def add(self, parts: Sequence[Texts]) -> tuple[list[Positions], Texts]:
        """The positions of the terms of each part, whose own terms are distinct, and the terms that are new."""
        total = sum(map(len, parts))
        if total > max(_FEW, len(self) // 16):
            return self._add_many(parts)
        known = len(self._late_terms)
        return [self._add_few(part) for part in parts], arrays.texts(self._late_terms[known:])

    def _add_many(self, parts: Sequence[Texts]) -> tuple[list[Positions], Texts]:
        held, known = self.texts(), len(self)
        if len(parts) == 1:
            batch, moves = parts[0], [np.arange(len(parts[0]), dtype=np.int32)]
        else:
            batch, moves = arrays.distinct_across(parts)
        positions = _positions_in(batch, held)
        is_new = positions < 0
        positions[is_new] = known + np.arange(np.count_nonzero(is_new))
        self._bulk = arrays.concatenate([held, arrays.select(batch, is_new)])
        self._index, self._late, self._late_terms = None, {}, []
        return [positions[move] for move in moves], self._bulk.slice(known)

    def _add_few(self, terms: Texts) -> Positions:
        positions = self._look_up(terms)
        missing = (positions < 0).nonzero()[0]
        for row, term in zip(missing.tolist(), arrays.take(terms, missing).to_pylist()):
            if term not in self._late:
                self._late[term] = len(self)
                self._late_terms.append(term)
            positions[row] = self._late[term]
        return positions

    def _look_up(self, terms: Texts) -> NDArray[np.intp]:
        """Positions in the bulk array, or -1."""
        positions = np.full(len(terms), -1, np.intp)
        if not len(self._bulk) or not len(terms):
            return positions
        if self._index is None:
            hashed = hashes(self._bulk)
            by_hash = np.argsort(hashed)
            self._index = hashed[by_hash], by_hash.astype(np.uint32)
        sorted_hashes, order = self._index
        wanted = hashes(terms)
        starts = sorted_hashes.searchsorted(wanted)
        counts = sorted_hashes.searchsorted(wanted, "right") - starts
        rows = np.arange(len(terms)).repeat(counts)
        candidates = order[(starts - counts.cumsum() + counts).repeat(counts) + np.arange(len(rows))]
        same = arrays.mask(
            arrays.compute("equal", arrays.take(terms, rows), arrays.take(self._bulk, candidates))
        )
        positions[rows[same]] = candidates[same]
        return positions


def _positions_in(terms: Texts, others: Texts) -> NDArray[np.intp]:
    """The position of each term among the others, or -1. The hash table is built of the shorter array."""
    positions = np.full(len(terms), -1, np.intp)
    if len(terms) and len(others):
        probes, table = (terms, others) if len(others) <= len(terms) else (others, terms)
        found = arrays.compute("index_in", probes, options=_compute.SetLookupOptions(table))
        hits = arrays.mask(arrays.compute("is_valid", found)).nonzero()[0]
        places = np.frombuffer(found.buffers()[1], np.int32, len(found))[hits]
        rows, values = (hits, places) if probes is terms else (places, hits)
        positions[rows] = values
    return positions
