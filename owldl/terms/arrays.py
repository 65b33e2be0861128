"""Terms in bulk: Arrow `large_string` arrays without nulls, and their bridges to NumPy."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

Texts: TypeAlias = Any  # pa.LargeStringArray; pyarrow ships no types


def from_buffers(offsets: NDArray[np.int64], data: Any) -> Texts:
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(data)]
    return pa.Array.from_buffers(pa.large_string(), len(offsets) - 1, buffers)


def buffers(array: Texts) -> tuple[NDArray[np.int64], NDArray[np.uint8]]:
    """The offsets and the bytes that they point into, not copied."""
    if not len(array):
        return np.zeros(1, np.int64), np.zeros(0, np.uint8)
    _, offsets, data = array.buffers()
    return np.frombuffer(offsets, np.int64, len(array) + 1, array.offset * 8), np.frombuffer(data, np.uint8)


def texts(terms: Iterable[str]) -> Texts:
    """Built from buffers because `pa.array` imports pandas wherever it is installed."""
    encoded = [term.encode() for term in terms]
    offsets = np.zeros(len(encoded) + 1, np.int64)
    np.cumsum(np.fromiter(map(len, encoded), np.int64, len(encoded)), out=offsets[1:])
    return from_buffers(offsets, b"".join(encoded))


def take(array: Texts, positions: NDArray[np.integer[Any]]) -> Texts:
    positions = np.ascontiguousarray(positions)
    kind = pa.from_numpy_dtype(positions.dtype)
    return array.take(pa.Array.from_buffers(kind, len(positions), [None, pa.py_buffer(positions)]))


def concatenate(parts: Sequence[Texts]) -> Texts:
    parts = [part for part in parts if len(part)]
    if len(parts) == 1:
        return parts[0]
    return pa.concat_arrays(parts) if parts else texts([])


def distinct(array: Texts) -> tuple[Texts, NDArray[np.int32]]:
    """The distinct terms in order of first appearance, and each term's position among them."""
    if not len(array):
        return array, np.zeros(0, np.int32)
    encoded = array.dictionary_encode()
    return encoded.dictionary, np.frombuffer(encoded.indices.buffers()[1], np.int32, len(array))


def mask(flags: Any) -> NDArray[np.bool_]:
    """An Arrow boolean array without nulls, for NumPy."""
    if not len(flags):
        return np.zeros(0, np.bool_)
    bits = np.unpackbits(np.frombuffer(flags.buffers()[1], np.uint8), bitorder="little")
    return bits[flags.offset : flags.offset + len(flags)].view(np.bool_)
