"""Formats rows of terms as lines, with one Arrow `take` for a chunk."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from owldl.terms import arrays
from owldl.terms.arrays import Texts

Column = NDArray[np.integer[Any]]

_ROWS = 1 << 12
_CACHED_BYTES = 1 << 18
_LARGEST_CHUNK = 4 << 20


class LineWriter:
    """Writes rows of positions in `terms`: N-Triples and N-Quads by default, or any delimited text."""

    def __init__(self, terms: Texts, separator: str = " ", ending: str = " .\n", rows: int = 0) -> None:
        """`rows` is about how many will be written.

        A `take` costs by the piece, so a term carries its separator. Where it will end many lines,
        a second copy carries the ending.
        """
        self._count = len(terms)
        self._has_copies = rows > 4 * len(terms) or not ending.startswith(separator)
        endings = arrays.join(terms, ending) if self._has_copies else arrays.texts([ending[len(separator) :]])
        self._pieces = arrays.concatenate([arrays.join(terms, separator), endings])
        self._lengths = np.diff(arrays.buffers(self._pieces)[0])
        self._longest = int(self._lengths.max(initial=0))
        self._extra = len(ending.encode()) - len(separator.encode())

    def size(self, columns: Sequence[Column]) -> int:
        """The exact number of bytes that `lines` gives."""
        total = self._extra * len(columns[0]) if len(columns) else 0
        for column in columns:
            repeats = 1 if column.strides[0] else len(column)
            total += int(self._lengths.take(column[:: repeats or 1]).sum()) * repeats
        return total

    def lines(self, columns: Sequence[Column]) -> Iterator[memoryview]:
        """Chunks of whole lines, which stay valid. Without a column there are no rows."""
        rows = len(columns[0]) if len(columns) else 0
        width = len(columns) + (not self._has_copies)
        step = max(_ROWS, _CACHED_BYTES // (self._longest * width or 1))
        for start in range(0, rows, step):
            slots = np.empty((min(step, rows - start), width), np.int32)
            for place, column in enumerate(columns):
                slots[:, place] = column[start : start + step]
            if self._has_copies:
                slots[:, -1] += self._count
            else:
                slots[:, -1] = self._count
            for first, stop in pairwise(self._cuts(slots)):
                offsets, data = arrays.buffers(arrays.take(self._pieces, slots[first:stop].ravel()))
                yield data[: offsets[-1]].data

    def _cuts(self, slots: NDArray[np.int32]) -> list[int]:
        """The rows at which chunks start, and the end. Only long literals call for more than one chunk."""
        if self._longest * slots.size <= _LARGEST_CHUNK:
            return [0, len(slots)]
        lengths = self._lengths.take(slots)
        if lengths.sum() <= _LARGEST_CHUNK:
            return [0, len(slots)]
        chunks = np.cumsum(lengths.sum(axis=1)) // _LARGEST_CHUNK
        return [0, *(np.flatnonzero(np.diff(chunks)) + 1).tolist(), len(slots)]
