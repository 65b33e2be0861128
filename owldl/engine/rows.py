"""Operations on rows of ids, which are held as the sortable keys of `kernels.keys`."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from owldl import kernels
from owldl.kernels import keys as layout

Ids: TypeAlias = layout.Ids
Keys: TypeAlias = layout.Keys
Mask: TypeAlias = layout.Mask
Positions: TypeAlias = NDArray[np.integer[Any]]

pack, unpack = layout.pack, layout.unpack
distinct, union, difference = kernels.distinct, kernels.union, kernels.difference

TAG_BITS = 2
"""The low bits of an id belong to whoever gives out ids; partitioning ignores them."""

LARGEST_ID = 0xFFFFFFFF
NO_IDS: Ids = np.zeros(0, np.uint32)

_SCRAMBLE, _UNSCRAMBLE = np.uint32(0x9E3779B1), np.uint32(pow(0x9E3779B1, -1, 1 << 32))
_CACHED = 4096
"""Arrays up to this length are searched fastest by the plain method."""


@lru_cache
def none(arity: int) -> Keys:
    """The empty set."""
    return pack([0] * arity, 0)


@lru_cache(maxsize=1 << 12)
def bounds(prefix: tuple[int, ...], arity: int) -> Keys:
    """The least key that starts with the constants, and the least after those that do."""
    rest = (0,) * (arity - len(prefix))
    return from_tuples([(*prefix, *rest), (*prefix[:-1], prefix[-1] + 1, *rest)], arity)


def pairs(first: Ids, second: Ids) -> Keys:
    return pack((first, second), len(first))


def scrambled(ids: Ids) -> Ids:
    """Under a fixed permutation, so their order tells nothing of when or where they were given out."""
    return ids * _SCRAMBLE


def unscrambled(ids: Ids) -> Ids:
    return ids * _UNSCRAMBLE


def arity_of(keys: Keys) -> int:
    return keys.itemsize // 4


def permute(keys: Keys, order: Sequence[int]) -> Keys:
    """The keys with their columns in another order, not sorted."""
    columns = unpack(keys)
    return pack([columns[position] for position in order], len(keys))


def concatenate(parts: Sequence[NDArray[Any]]) -> NDArray[Any]:
    return parts[0] if len(parts) == 1 else np.concatenate(parts)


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


def among(ids: Ids, others: Ids | Sequence[int]) -> Mask:
    """Which ids are among the others, in whatever order."""
    members = distinct(np.asarray(others, np.uint32))
    if not len(members) or members[-1] > 32 * len(ids):
        return contains(members, np.ascontiguousarray(ids))
    is_member = np.zeros(int(members[-1]) + 2, np.bool_)
    is_member[members] = True
    return is_member.take(ids, mode="clip")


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


def group_by(column: Ids, keys: Keys) -> dict[int, Keys]:
    """Each value of the column, with the keys of its rows."""
    values, positions = compact(column)
    groups = kernels.partition(keys, positions.astype(np.int32, copy=False), len(values))
    return dict(zip(values.tolist(), groups.values()))


def by_owner(keys: Keys, column: int | None, workers: int) -> dict[int, Keys]:
    """Each share that is not empty, in the order of the keys. Without a column, worker 0 has all."""
    if column is None:
        return {0: keys} if len(keys) else {}
    return kernels.partition(keys, owners(unpack(keys)[column], workers), workers)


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
