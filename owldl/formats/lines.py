"""Formats rows of terms as lines, with one Arrow `take` for a chunk."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from owldl.terms import arrays
from owldl.terms.arrays import Texts

Column = NDArray[np.integer[Any]]

_CHUNK_BYTES = 1 << 20


class LineWriter:
    """Writes rows of positions in `terms`: N-Triples and N-Quads by default, or any delimited text."""

    def __init__(self, terms: Texts, separator: str = " ", ending: str = " .\n") -> None:
        self._pieces = arrays.concatenate([terms, arrays.texts([separator, ending])])
        self._separator, self._ending = len(terms), len(terms) + 1
        self._lengths = np.diff(arrays.buffers(self._pieces)[0])

    def size(self, columns: Sequence[Column]) -> int:
        """The exact number of bytes that `lines` gives."""
        if not columns:
            return 0
        punctuation = (len(columns) - 1) * self._lengths[self._separator] + self._lengths[self._ending]
        return int(
            sum(self._lengths.take(column).sum() for column in columns) + punctuation * len(columns[0])
        )

    def lines(self, columns: Sequence[Column]) -> Iterator[memoryview]:
        """Chunks of whole lines."""
        rows = len(columns[0]) if columns else 0
        step = 4096
        for start in range(0, rows, step):
            slots = np.full((min(step, rows - start), 2 * len(columns)), self._separator, np.int32)
            slots[:, -1] = self._ending
            for place, column in enumerate(columns):
                slots[:, 2 * place] = column[start : start + step]
            offsets, data = arrays.buffers(arrays.take(self._pieces, slots.ravel()))
            yield data[: offsets[-1]].data
