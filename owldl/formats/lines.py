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
_LARGEST_CHUNK = 4 << 20


class LineWriter:
    """Writes rows of positions in `terms`: N-Triples and N-Quads by default, or any delimited text."""

    def __init__(self, terms: Texts, separator: str = " ", ending: str = " .\n") -> None:
        # A `take` costs by the piece, so where every term is followed by a separator it carries its own.
        attached = ending.startswith(separator)
        self._stride = 1 if attached else 2
        if attached:
            terms, separator, ending = arrays.join(terms, separator), "", ending.removeprefix(separator)
        self._pieces = arrays.concatenate([terms, arrays.texts([separator, ending])])
        self._separator, self._ending = len(terms), len(terms) + 1
        self._lengths = np.diff(arrays.buffers(self._pieces)[0])
        self._longest = int(self._lengths.max())

    def size(self, columns: Sequence[Column]) -> int:
        """The exact number of bytes that `lines` gives."""
        if not len(columns):
            return 0
        punctuation = (len(columns) - 1) * self._lengths[self._separator] + self._lengths[self._ending]
        terms = sum(self._lengths.take(column).sum() for column in columns)
        return int(terms + punctuation * len(columns[0]))

    def lines(self, columns: Sequence[Column]) -> Iterator[memoryview]:
        """Chunks of whole lines, which stay valid. Without a column there are no rows."""
        rows = len(columns[0]) if len(columns) else 0
        width = self._stride * (len(columns) - 1) + 2
        for start in range(0, rows, _ROWS):
            slots = np.full((min(_ROWS, rows - start), width), self._separator, np.int32)
            slots[:, -1] = self._ending
            for place, column in enumerate(columns):
                slots[:, self._stride * place] = column[start : start + _ROWS]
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
