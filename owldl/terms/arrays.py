"""Terms in bulk: Arrow `large_string` arrays without nulls, and their bridges to NumPy."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from pyarrow import _compute

Texts: TypeAlias = Any  # pa.LargeStringArray; pyarrow ships no types


def compute(function: str, *arguments: Any, options: Any = None) -> Any:
    """An Arrow kernel by name. Importing `pyarrow.compute` would cost each process 40 ms of wrappers."""
    return _compute.call_function(function, list(arguments), options)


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
    return compute(
        "take", array, pa.Array.from_buffers(kind, len(positions), [None, pa.py_buffer(positions)])
    )


def select(array: Texts, flags: NDArray[np.bool_]) -> Texts:
    bits = pa.py_buffer(np.packbits(flags, bitorder="little"))
    return compute("array_filter", array, pa.Array.from_buffers(pa.bool_(), len(flags), [None, bits]))


def concatenate(parts: Sequence[Texts]) -> Texts:
    parts = [part for part in parts if len(part)]
    if len(parts) == 1:
        return parts[0]
    return pa.concat_arrays(parts) if parts else texts([])


def distinct(array: Texts) -> tuple[Texts, NDArray[np.int32]]:
    """The distinct terms in order of first appearance, and each term's position among them."""
    if not len(array):
        return array, np.zeros(0, np.int32)
    encoded = compute("dictionary_encode", array)
    return encoded.dictionary, np.frombuffer(encoded.indices.buffers()[1], np.int32, len(array))


def distinct_across(parts: Sequence[Texts]) -> tuple[Texts, list[NDArray[np.int32]]]:
    """`distinct` over several arrays, without joining them first: the positions come part by part."""
    filled = [part for part in parts if len(part)]
    if not filled:
        return texts([]), [np.zeros(0, np.int32) for _ in parts]
    chunks = compute("dictionary_encode", pa.chunked_array(filled)).chunks
    indices = (chunk.indices for chunk in chunks)
    found = (np.frombuffer(each.buffers()[1], np.int32, len(each), 4 * each.offset) for each in indices)
    return chunks[0].dictionary, [next(found) if len(part) else np.zeros(0, np.int32) for part in parts]


def first_bytes(array: Texts) -> NDArray[np.uint8]:
    """The first byte of each term, which tells its kind. Arbitrary for an empty text."""
    offsets, data = buffers(array)
    return data.take(offsets[:-1], mode="clip") if len(data) else np.zeros(len(array), np.uint8)


def matches(array: Texts, pattern: str) -> NDArray[np.bool_]:
    """Which texts contain a match of an RE2 pattern over bytes."""
    options = _compute.MatchSubstringOptions(pattern)
    return mask(compute("match_substring_regex", array.view(pa.large_binary()), options=options))


def replace(array: Texts, pattern: str, replacement: str) -> Texts:
    """Each text with every match of an RE2 pattern replaced."""
    options = _compute.ReplaceSubstringOptions(pattern, replacement)
    return compute("replace_substring_regex", array, options=options)


def splice(array: Texts, start: int, stop: int, replacement: str = "") -> Texts:
    """Each text with the bytes `[start:stop]` replaced."""
    options = _compute.ReplaceSliceOptions(start, stop, replacement)
    return compute("binary_replace_slice", array, options=options)


def join(*parts: Texts | str) -> Texts:
    """Arrays and constants joined end to end, element by element."""
    columns = [texts([part])[0] if isinstance(part, str) else part for part in (*parts, "")]
    return compute("binary_join_element_wise", *columns)


def replace_where(array: Texts, pattern: str, change: Callable[[Texts], Texts]) -> Texts:
    """A copy in which `change` has been applied to the texts that contain a match of `pattern`."""
    positions = np.flatnonzero(matches(array, pattern))
    return put(array, positions, change(take(array, positions)))


def put(array: Texts, positions: NDArray[np.integer[Any]], values: Texts) -> Texts:
    """A copy with `values` at `positions`."""
    if not len(positions):
        return array
    sources = np.arange(len(array))
    sources[positions] = np.arange(len(array), len(array) + len(positions))
    return take(concatenate([array, values]), sources)


def mask(flags: Any) -> NDArray[np.bool_]:
    """An Arrow boolean array without nulls, for NumPy."""
    if not len(flags):
        return np.zeros(0, np.bool_)
    bits = np.unpackbits(np.frombuffer(flags.buffers()[1], np.uint8), bitorder="little")
    return bits[flags.offset : flags.offset + len(flags)].view(np.bool_)
