"""A set of rows in one worker's memory, as a few sorted runs."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from owldl.engine import rows
from owldl.engine.rows import Ids, Keys, Mask, Positions

ANY_ORIGIN = -1

_GROWTH = 3
"""Each settled run is at least this many times as long as the next."""
_SHORT_RUN = 2048
"""Copying a run this short costs less than searching it once more."""


class Prefixes:
    """The first columns of `size` rows of some arity, to be looked up in several indexes."""

    __slots__ = ("_arity", "_bounds", "columns", "size")

    def __init__(self, columns: Sequence[Ids | int], size: int, arity: int) -> None:
        self.columns = columns
        self.size = size
        self._arity = arity
        self._bounds: tuple[Keys, Keys] | None = None

    def bounds(self) -> tuple[Keys, Keys]:
        """The least key with each prefix, and the least after those. No row holds the largest id."""
        if self._bounds is None:
            *first, last = self.columns
            rest = [0] * (self._arity - len(self.columns))
            lowest = rows.pack([*first, last, *rest], self.size)
            if self._arity == 2:
                self._bounds = lowest, lowest + (1 << 32 * len(rest))
            else:
                self._bounds = lowest, rows.pack([*first, last + 1, *rest], self.size)
        return self._bounds


class Index:
    """A run's keys sorted with the columns in one order. Deleted rows stay in place, marked dead."""

    __slots__ = ("_groups", "dead", "keys")

    def __init__(self, keys: Keys) -> None:
        self.keys = keys
        self.dead: Mask | None = None
        self._groups: tuple[Ids, Positions] | None = None

    def live(self, where: slice | Positions = slice(None)) -> Keys:
        keys = self.keys[where]
        return keys if self.dead is None else keys[~self.dead[where]]

    def contains(self, probes: Keys) -> Mask:
        positions = rows.search(self.keys, probes)
        found: Mask = self.keys.take(positions, mode="clip") == probes
        return found if self.dead is None else found & ~self.dead.take(positions, mode="clip")

    def span(self, prefix: Sequence[int]) -> slice:
        """The rows that start with the constants."""
        return slice(*self.keys.searchsorted(rows.bounds(tuple(prefix), self.keys.itemsize // 4)).tolist())

    def ranges(self, prefixes: Prefixes) -> tuple[Positions, Positions]:
        """For each prefix, where the rows that start with it begin, and their number."""
        columns, size = prefixes.columns, prefixes.size
        if not columns:
            return np.zeros(size, np.intp), np.full(size, len(self.keys))
        if (
            size > 1024
            and 16 * size > len(self.keys)
            and len(columns) == 1
            and not isinstance(columns[0], int)
        ):
            return self._ranges_by_group(columns[0])
        lowest, beyond = prefixes.bounds()
        starts = rows.search(self.keys, lowest)
        return starts, rows.search(self.keys, beyond) - starts

    def _ranges_by_group(self, probes: Ids) -> tuple[Positions, Positions]:
        if self._groups is None:
            first = rows.unpack(self.keys)[0]
            firsts = rows.group_starts(first).nonzero()[0]
            self._groups = first[firsts], np.append(firsts, [len(first)] * 2).astype(np.int32)
        values, bounds = self._groups
        absent = len(values)
        if values[-1] < 32 * len(probes):
            table = np.full(int(values[-1]) + 2, absent, np.int32)
            table[values] = np.arange(absent, dtype=np.int32)
            groups: Positions = table.take(probes, mode="clip")
        else:
            groups = rows.search(values, np.ascontiguousarray(probes))
            groups[values.take(groups, mode="clip") != probes] = absent
        starts = bounds.take(groups)
        return starts, bounds[1:].take(groups) - starts


class Run:
    """A non-empty set of rows, sorted in each order that a join has asked for.

    `origin` says which step derived the rows, for as long as they are recent.
    """

    __slots__ = ("_indexes", "origin", "primary", "size")

    def __init__(self, keys: Keys, origin: int = ANY_ORIGIN) -> None:
        self.primary = Index(keys)
        self.size = len(keys)
        self.origin = origin
        self._indexes = {tuple(range(rows.arity_of(keys))): self.primary}

    def index(self, order: tuple[int, ...]) -> Index:
        index = self._indexes.get(order)
        if index is None:
            index = self._indexes[order] = Index(rows.sort(rows.permute(self.primary.live(), order)))
        return index

    def delete(self, keys: Keys) -> None:
        keys = keys[self.primary.contains(keys)]
        if not len(keys):
            return
        self.size -= len(keys)
        for order, index in self._indexes.items():
            if index.dead is None:
                index.dead = np.zeros(len(index.keys), np.bool_)
            index.dead[rows.search(index.keys, rows.permute(keys, order))] = True


class Relation:
    """Disjoint runs: `recent` ones, which rules have yet to see, and `settled` ones.

    Settled runs shrink geometrically, so there are few, and adding n rows costs O(n log) amortised
    however large the relation is.
    """

    __slots__ = ("arity", "recent", "settled")

    def __init__(self, arity: int) -> None:
        self.arity = arity
        self.settled: list[Run] = []
        self.recent: list[Run] = []

    @property
    def runs(self) -> list[Run]:
        return self.settled + self.recent

    def __len__(self) -> int:
        return count(self.runs)

    def keys(self) -> Keys:
        return keys_of(self.runs, self.arity)

    def add(self, keys: Keys, origin: int = ANY_ORIGIN) -> Keys:
        """Add a set of rows as recent, and return those that are new."""
        keys = without(keys, self.runs)
        self.append(keys, origin)
        return keys

    def append(self, keys: Keys, origin: int = ANY_ORIGIN) -> None:
        """Add a set of rows that are known to be new."""
        if len(keys):
            self.recent.append(Run(keys, origin))

    def delete(self, keys: Keys) -> None:
        for runs in (self.settled, self.recent):
            for run in runs:
                run.delete(keys)
            runs[:] = [
                run if 2 * run.size > len(run.primary.keys) else Run(run.primary.live(), run.origin)
                for run in runs
                if run.size
            ]

    def settle(self) -> None:
        pending = sorted(self.runs, key=lambda run: run.size)
        self.settled, self.recent = [], []
        while pending:
            group = [pending.pop(0)]
            while pending and pending[0].size < max(_GROWTH * count(group), _SHORT_RUN):
                group.append(pending.pop(0))
            self.settled.insert(0, group[0] if len(group) == 1 else Run(keys_of(group, self.arity)))


def count(runs: Sequence[Run]) -> int:
    return sum([run.size for run in runs])


def keys_of(runs: Sequence[Run], arity: int) -> Keys:
    """The set of the rows of disjoint runs."""
    return rows.merge([run.primary.live() for run in runs]) if runs else rows.pack([0] * arity, 0)


def without(keys: Keys, runs: Sequence[Run]) -> Keys:
    """A set of rows without those of the runs."""
    for run in runs:
        if not len(keys):
            break
        if run.primary.dead is None:
            keys = rows.difference(keys, run.primary.keys)
        else:
            keys = rows.select(keys, ~run.primary.contains(keys))
    return keys
