"""Rows of ids as sortable keys, and set operations on sorted keys.

A row is one NumPy scalar that sorts as its columns do: a `uint32` for one column, a `uint64` for
two, big-endian bytes for more, and a zero byte for none. A *set* is a sorted array of distinct keys.
"""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Ids: TypeAlias = NDArray[np.uint32]
Keys: TypeAlias = NDArray[Any]
Mask: TypeAlias = NDArray[np.bool_]
Positions: TypeAlias = NDArray[np.integer[Any]]

TAG_BITS = 2
"""The low bits of an id belong to whoever gives out ids; partitioning ignores them."""

LARGEST_ID = 0xFFFFFFFF
NO_IDS: Ids = np.zeros(0, np.uint32)

_HIGH, _LOW = (1, 0) if sys.byteorder == "little" else (0, 1)
_CACHED = 4096
"""Arrays up to this length are searched and sorted fastest by the plain method."""


def pack(columns: Sequence[Ids | int], size: int) -> Keys:
    """Keys for `size` rows. An integer stands for a constant column."""
    if len(columns) == 2:
        keys = np.empty(size, np.uint64)
        halves = keys.view(np.uint32)
        halves[_HIGH::2], halves[_LOW::2] = columns
        return keys
    if not columns:
        return np.zeros(size, np.uint8)
    table = np.empty((size, len(columns)), np.uint32 if len(columns) == 1 else ">u4")
    for position, column in enumerate(columns):
        table[:, position] = column
    return (table if len(columns) == 1 else table.view(f"S{4 * len(columns)}")).reshape(size)


@lru_cache(maxsize=1 << 12)
def bounds(prefix: tuple[int, ...], arity: int) -> Keys:
    """The least key that starts with the constants, and the least after those that do."""
    rest = (0,) * (arity - len(prefix))
    return from_tuples([(*prefix, *rest), (*prefix[:-1], prefix[-1] + 1, *rest)], arity)


def pairs(first: Ids, second: Ids) -> Keys:
    return pack((first, second), len(first))


def arity_of(keys: Keys) -> int:
    return keys.itemsize // 4


def unpack(keys: Keys) -> list[Ids]:
    """The columns of the keys; for up to two columns they are views."""
    arity = keys.itemsize // 4
    if arity == 2:
        halves = keys.view(np.uint32)
        return [halves[_HIGH::2], halves[_LOW::2]]
    if arity < 2:
        return [keys] * arity
    return list(keys.view(">u4").reshape(len(keys), arity).T.astype(np.uint32, order="C"))


def permute(keys: Keys, order: Sequence[int]) -> Keys:
    """The keys with their columns in another order, not sorted."""
    columns = unpack(keys)
    return pack([columns[position] for position in order], len(keys))


def concatenate(parts: Sequence[NDArray[Any]]) -> NDArray[Any]:
    return parts[0] if len(parts) == 1 else np.concatenate(parts)


def sort(keys: Keys) -> Keys:
    if len(keys) > _CACHED and is_sorted(keys):
        return keys
    if len(keys) > _CACHED and keys.itemsize > 8:
        # NumPy sorts integers many times faster than bytes, so fold the columns into ranks.
        first, second, *others = unpack(keys)
        folded = pairs(first, second)
        for column in others:
            folded = pairs(np.unique(folded, return_inverse=True)[1].astype(np.uint32), column)
        return keys[np.argsort(folded)]
    keys = keys.copy()
    keys.sort()
    return keys


def is_sorted(keys: Keys) -> bool:
    """Unsorted keys are mostly found out at the start."""
    return not any(np.count_nonzero(part[1:] < part[:-1]) for part in (keys[:_CACHED], keys))


def group_starts(keys: Keys) -> Mask:
    """Which of the sorted keys differ from the one before."""
    starts = np.empty(len(keys), np.bool_)
    starts[:1] = True
    np.not_equal(keys[1:], keys[:-1], out=starts[1:])
    return starts


def select(array: NDArray[Any], mask: Mask) -> NDArray[Any]:
    """`array[mask]`, with no copy where all is kept and no mispredicted branches where much is not."""
    kept = np.count_nonzero(mask)
    if kept == len(mask):
        return array
    return array[mask] if kept > 0.9 * len(mask) else array[mask.nonzero()[0]]


def distinct(keys: Keys) -> Keys:
    """The set of the keys."""
    if len(keys) < 2:
        return keys
    keys = sort(keys)
    return select(keys, group_starts(keys))


def merge(parts: Sequence[Keys]) -> Keys:
    """The keys of sorted arrays in one sorted array."""
    if len(parts) == 1:
        return parts[0]
    keys = np.concatenate(parts)
    keys.sort(kind="stable")  # timsort, which finds the runs and merges them
    return keys


def union(sets: Sequence[Keys]) -> Keys:
    keys = merge([keys for keys in sets if len(keys)] or sets[:1])
    return keys if any(keys is given for given in sets) else select(keys, group_starts(keys))


def search(keys: Keys, probes: Keys) -> Positions:
    """For each probe, the position of the first of the sorted keys that is not less."""
    if len(probes) <= _CACHED or len(keys) <= 16 * _CACHED or probes.itemsize > 8 or is_sorted(probes):
        return keys.searchsorted(probes)
    order = np.argsort(probes)
    positions = np.empty(len(probes), np.intp)
    positions[order] = keys.searchsorted(probes[order])
    return positions


def contains(keys: Keys, probes: Keys) -> Mask:
    """Which probes are among the sorted keys."""
    if not len(keys):
        return np.zeros(len(probes), np.bool_)
    return keys.take(search(keys, probes), mode="clip") == probes


def difference(keys: Keys, others: Keys) -> Keys:
    """One set without another. The smaller is looked up in the larger."""
    if len(others) >= len(keys):
        return select(keys, ~contains(others, keys))
    positions = keys.searchsorted(others)
    kept = np.ones(len(keys), np.bool_)
    kept[select(positions, keys.take(positions, mode="clip") == others)] = False
    return select(keys, kept)


def compact(ids: Ids) -> tuple[Ids, Positions]:
    """The set of the ids, and the position of each id in it."""
    span = int(ids.max()) + 1 if len(ids) > _CACHED else LARGEST_ID
    if span > 32 * len(ids):
        found = distinct(np.ascontiguousarray(ids))
        return found, search(found, ids)
    present = np.zeros(span, np.bool_)
    present[ids] = True
    found = present.nonzero()[0].astype(np.uint32)
    table = np.empty(span, np.int32)
    table[found] = np.arange(len(found), dtype=np.int32)
    return found, table.take(ids)


def expand_ranges(starts: Positions, counts: Positions) -> Positions:
    """`start, start + 1, ...` for each range, one after another."""
    ends = counts.cumsum()
    positions = (starts - ends + counts).repeat(counts)
    positions += np.arange(len(positions))
    return positions


def bounded_slices(counts: Positions, limit: int) -> Iterator[slice]:
    """Consecutive slices whose counts sum to about `limit`, or to one count that is larger."""
    ends = counts.cumsum()
    if not len(ends) or ends[-1] <= limit:
        yield slice(None)
        return
    cuts = np.unique(ends.searchsorted(np.arange(limit, ends[-1], limit), "right")).tolist()
    for start, stop in pairwise([0, *cuts, len(counts)]):
        if start < stop:
            yield slice(start, stop)


def group_by(column: Ids, keys: Keys) -> Iterator[tuple[int, Keys]]:
    """Each value of the column, with the keys of its rows."""
    values, positions = compact(column)
    if len(values) == 1:
        yield int(values[0]), keys
    elif len(values):
        # A stable sort of narrow integers is a radix sort.
        grouped = keys[np.argsort(positions.astype(np.min_scalar_type(len(values))), kind="stable")]
        yield from zip(values.tolist(), np.split(grouped, np.bincount(positions).cumsum()[:-1]))


def owners(ids: Ids, workers: int) -> Ids:
    """The worker that owns each id. Ids are given out by hash, so this is a hash partition."""
    numbers: NDArray[Any] = ids >> TAG_BITS
    if workers & (workers - 1):
        return numbers - numbers // workers * workers  # division is vectorised, the remainder is not
    return numbers & (workers - 1)


def from_tuples(rows: Iterable[Sequence[int]], arity: int) -> Keys:
    listed = list(rows)
    return pack(list(np.array(listed, np.uint32).reshape(len(listed), arity).T), len(listed))


def to_tuples(keys: Keys) -> list[tuple[int, ...]]:
    return list(zip(*(column.tolist() for column in unpack(keys)))) or [()] * len(keys)
