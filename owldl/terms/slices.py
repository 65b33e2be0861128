"""Cutting arrays of terms apart and putting them together, without a Python step for each term."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from pyarrow import _compute

from owldl.terms.arrays import Texts, buffers, compute, from_buffers, mask, put, take, texts
from owldl.terms.spelling import unescape

Flags: TypeAlias = NDArray[np.bool_]
Positions: TypeAlias = NDArray[np.intp]

Column: TypeAlias = tuple[Texts, NDArray[np.integer[Any]]]
"""Terms, and for each row the position of its term, or -1 where computing it was an error."""

FEW = 64
"""Up to this many terms, a Python loop is faster than the fixed cost of the array operations."""


def lengths(array: Texts) -> NDArray[np.int64]:
    """In bytes."""
    return np.diff(buffers(array)[0])


def byte_at(array: Texts, index: int) -> NDArray[np.uint8]:
    """Each text's byte at an index, from the end if negative; arbitrary where the text is too short."""
    offsets, data = buffers(array)
    if not len(data):
        return np.zeros(len(array), np.uint8)
    return data.take((offsets[1:] if index < 0 else offsets[:-1]) + index, mode="clip")


def subset(array: Texts, positions: Positions) -> Texts:
    """`take` for increasing positions."""
    return array if len(positions) == len(array) else take(array, positions)


def strip(array: Texts, head: Any, tail: Any) -> Texts:
    """Without `head` bytes at the start and `tail` at the end; each is a number or one for each text."""
    offsets, data = buffers(array)
    cuts = np.empty(2 * len(array) + 1, np.int64)
    cuts[:-1:2], cuts[1::2], cuts[-1] = offsets[:-1] + head, offsets[1:] - tail, offsets[-1]
    return take(from_buffers(cuts, data), np.arange(0, 2 * len(array), 2))


def choose(choices: Iterable[str], which: NDArray[Any]) -> Texts:
    return take(texts(choices), which.astype(np.int8))


def have_form(array: Texts, form: str) -> Flags:
    """Which texts match a pattern as a whole, character by character."""
    return _search("match_substring_regex", array, f"^(?:{form})$")


def ends_with(array: Texts, ending: str) -> Flags:
    return _search("ends_with", array, ending)


def contains(array: Texts, part: str) -> Flags:
    return _search("match_substring", array, part)


def _search(function: str, array: Texts, pattern: str) -> Flags:
    return mask(compute(function, array, options=_compute.MatchSubstringOptions(pattern)))


def trim_start(array: Texts, characters: str) -> Texts:
    return compute("ascii_ltrim", array, options=_compute.TrimOptions(characters))


def trim_end(array: Texts, characters: str) -> Texts:
    return compute("ascii_rtrim", array, options=_compute.TrimOptions(characters))


def _cast(array: Any, kind: Any) -> Any:
    return compute("cast", array, options=_compute.CastOptions(kind))


def to_numbers(numerals: Texts, kind: type[np.number[Any]]) -> NDArray[Any]:
    if not len(numerals):
        return np.zeros(0, kind)
    if (byte_at(numerals, 0) == ord("+")).any():
        numerals = trim_start(numerals, "+")
    return np.frombuffer(_cast(numerals, pa.from_numpy_dtype(kind)).buffers()[1], kind, len(numerals))


def to_numerals(numbers: NDArray[Any]) -> Texts:
    data = pa.py_buffer(np.ascontiguousarray(numbers))
    array = pa.Array.from_buffers(pa.from_numpy_dtype(numbers.dtype), len(numbers), [None, data])
    return _cast(array, pa.large_string())


def unescaped(contents: Texts) -> Texts:
    """What the insides of quoted strings stand for."""
    escaped = np.flatnonzero(contains(contents, "\\"))
    return put(contents, escaped, texts(map(unescape, take(contents, escaped).to_pylist())))


def suffix(datatype: str) -> str:
    """What follows the lexical form in a literal of the datatype."""
    return f'"^^<{datatype}>'


def by_datatype(terms: Texts, datatypes: Iterable[str]) -> Iterator[tuple[str, Positions, Texts]]:
    """For each of the datatypes that occurs: its literals' positions and their forms, still escaped."""
    offsets, data = buffers(terms)
    typed = (byte_at(terms, -1) == ord(">")) & (byte_at(terms, 0) == ord('"')) & (np.diff(offsets) > 8)
    positions = np.flatnonzero(typed)
    if not len(positions):
        return
    # The last eight bytes, read as one number, leave few candidates for the full comparison.
    words = np.ndarray(len(data) - 7, np.uint64, data, strides=(1,))
    endings = words[offsets[positions + 1] - 8]
    for datatype in datatypes:
        ending = suffix(datatype)
        found = positions[endings == np.frombuffer(ending[-8:].encode(), np.uint64)[0]]
        if not len(found):
            continue
        candidates = subset(terms, found)
        # The length rules out `"^^<...>` as a whole term, where the only quote is the opening one.
        exact = np.flatnonzero(ends_with(candidates, ending) & (lengths(candidates) > len(ending)))
        if len(exact):
            yield datatype, found[exact], strip(subset(candidates, exact), 1, len(ending))


def distinct_rows(columns: list[NDArray[Any]]) -> tuple[Positions, Positions]:
    """One row for each distinct tuple of positions, and for each row the number of its tuple."""
    numbers = columns[0].astype(np.intp)
    for column in columns[1:]:
        numbers = _renumber(numbers) * (int(column.max(initial=0)) + 1) + column
    numbers = _renumber(numbers)
    rows = np.empty(numbers.max(initial=-1) + 1, np.intp)
    rows[numbers] = np.arange(len(numbers))
    return rows, numbers


def _renumber(keys: Positions) -> Positions:
    """Natural numbers mapped in order onto 0, 1, 2, ..."""
    size = int(keys.max(initial=0)) + 1
    if size > 8 * len(keys):
        return np.unique(keys, return_inverse=True)[1]
    present = np.zeros(size, np.bool_)
    present[keys] = True
    return (np.cumsum(present) - 1)[keys]
