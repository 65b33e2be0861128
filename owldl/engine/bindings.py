"""Tables of variable bindings, and the local operators on them: scan, join and semi-join."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from owldl.engine import rows
from owldl.engine.relation import Index, Prefixes, Run
from owldl.engine.rows import Ids, Keys, Mask, Positions
from owldl.plan.algebra import Term


class Bindings(NamedTuple):
    columns: dict[str, Ids]
    size: int

    def values(self, terms: Sequence[Term]) -> list[Ids | int]:
        return [self.columns[term] if isinstance(term, str) else term for term in terms]

    def arrays(self, terms: Sequence[Term]) -> list[Ids]:
        return [np.full(self.size, v, np.uint32) if isinstance(v, int) else v for v in self.values(terms)]

    def keys(self, terms: Sequence[Term]) -> Keys:
        return rows.pack(self.values(terms), self.size)

    def where(self, mask: Mask) -> Bindings:
        kept = mask.nonzero()[0]
        if len(kept) == self.size:
            return self
        return Bindings({name: column[kept] for name, column in self.columns.items()}, len(kept))

    def sample(self, size: int) -> Bindings:
        if self.size <= size:
            return self
        step = self.size // size
        return Bindings({name: column[: step * size : step] for name, column in self.columns.items()}, size)

    def project(self, names: Collection[str]) -> Bindings:
        columns = {name: column for name, column in self.columns.items() if name in names}
        return Bindings(columns, self.size if columns else min(self.size, 1))

    def distinct(self) -> Bindings:
        keys = rows.distinct(self.keys(list(self.columns)))
        return Bindings(dict(zip(self.columns, rows.unpack(keys))), len(keys))


UNIT = Bindings({}, 1)
"""The one binding of no variables."""


def concatenate(parts: Sequence[Bindings]) -> Bindings:
    if len(parts) == 1:
        return parts[0]
    columns = {name: np.concatenate([part.columns[name] for part in parts]) for name in parts[0].columns}
    return Bindings(columns, sum(part.size for part in parts))


class Access(NamedTuple):
    """How to look up a scan's rows: the sort order, the known terms that lead it, and the others."""

    order: tuple[int, ...]
    known: tuple[Term, ...]
    free: tuple[str, ...]


@lru_cache(maxsize=1 << 14)
def access(terms: tuple[Term, ...], bound: tuple[str, ...] = ()) -> Access:
    known = [i for i, term in enumerate(terms) if isinstance(term, int) or term in bound]
    free = [i for i in range(len(terms)) if i not in known]
    return Access((*known, *free), tuple(terms[i] for i in known), tuple(str(terms[i]) for i in free))


def _named(keys: Keys, path: Access, left: dict[str, Ids], wanted: Collection[Term]) -> Bindings:
    """Bindings from matching keys, keeping rows where a repeated variable has one value."""
    columns = dict(left)
    agree = None
    for name, column in zip(path.free, rows.unpack(keys)[len(path.known) :]):
        if name in columns:
            agree = columns[name] == column if agree is None else agree & (columns[name] == column)
        columns[name] = column
    found = Bindings({name: column for name, column in columns.items() if name in wanted}, len(keys))
    return found if agree is None else found.where(agree)


def _selected(runs: Sequence[Run], path: Access) -> Iterator[Keys]:
    for run in runs:
        index = run.index(path.order)
        yield index.live(index.span(path.known)) if path.known else index.live()  # type: ignore[arg-type]


def scan(runs: Sequence[Run], terms: tuple[Term, ...], wanted: Collection[Term]) -> Bindings:
    """The distinct values of the wanted variables in the rows that match the terms."""
    path = access(terms)
    keys = rows.concatenate(list(_selected(runs, path)) or [rows.pack([0] * len(terms), 0)])
    found = _named(keys, path, {}, wanted)
    return found.distinct() if len(found.columns) < len(set(path.free)) else found


def scan_size(runs: Sequence[Run], terms: tuple[Term, ...]) -> int:
    path = access(terms)
    if len(set(path.free)) < len(path.free):
        return scan(runs, terms, path.free).size
    if not path.known:
        return sum([run.size for run in runs])
    return sum(map(len, _selected(runs, path)))


def product(left: Bindings, right: Bindings, limit: int) -> Iterator[Bindings]:
    if left.size > right.size:
        left, right = right, left
    step = max(1, limit // max(1, right.size))
    for start in range(0, left.size, step):
        count = min(step, left.size - start)
        columns = {name: ids[start : start + count].repeat(right.size) for name, ids in left.columns.items()}
        columns |= {name: np.tile(ids, count) if count > 1 else ids for name, ids in right.columns.items()}
        yield Bindings(columns, count * right.size)


class Matches:
    """The rows of a scan that match each binding: found and counted, but not yet built."""

    def __init__(self, left: Bindings, runs: Sequence[Run], terms: tuple[Term, ...]) -> None:
        self.left = left
        self.path = access(terms, tuple(left.columns))
        prefixes = Prefixes(left.values(self.path.known), left.size, len(terms))
        self.ranges: list[tuple[Index, Positions, Positions]] = []
        self.size = 0
        for run in runs:
            index = run.index(self.path.order)
            starts, counts = index.ranges(prefixes)
            if found := int(np.add.reduce(counts)):
                self.ranges.append((index, starts, counts))
                self.size += found

    def build(self, wanted: Collection[str], limit: int) -> Iterator[Bindings]:
        """The join, in pieces of about `limit` rows."""
        pieces = (piece for found in self.ranges for piece in self._pieces(*found, wanted, limit))
        if self.size > limit:
            yield from pieces
        elif self.size:
            yield concatenate(list(pieces))

    def _pieces(
        self, index: Index, starts: Positions, counts: Positions, wanted: Collection[str], limit: int
    ) -> Iterator[Bindings]:
        left = self.left.project(wanted).columns
        if len(counts) > 1024 and 2 * np.count_nonzero(counts) < len(counts):
            hits = (counts > 0).nonzero()[0]
            starts, counts, left = starts[hits], counts[hits], {name: c[hits] for name, c in left.items()}
        for part in rows.bounded_slices(counts, limit):
            positions = rows.expand_ranges(starts[part], counts[part])
            columns = {name: column[part].repeat(counts[part]) for name, column in left.items()}
            if index.dead is not None:
                live = ~index.dead[positions]
                positions, columns = positions[live], {name: c[live] for name, c in columns.items()}
            yield _named(index.keys.take(positions), self.path, columns, wanted)


def matched(left: Bindings, runs: Sequence[Run], terms: tuple[Term, ...], limit: int) -> Mask:
    """Which bindings have a matching row."""
    path = access(terms, tuple(left.columns))
    found = np.zeros(left.size, np.bool_)
    if not path.free:
        probes = left.keys(terms)
        for run in runs:
            found |= run.primary.contains(probes)
    elif len(set(path.free)) == len(path.free):
        for index, starts, counts in Matches(left, runs, terms).ranges:
            if index.dead is None:
                found |= counts > 0
                continue
            # Few rows are dead, so the first of a range nearly always settles it.
            found |= (counts > 0) & ~index.dead.take(starts, mode="clip")
            doubtful = (~found & (counts > 1)).nonzero()[0]
            if len(doubtful):
                alive = ~index.dead[rows.expand_ranges(starts[doubtful], counts[doubtful])]
                found[doubtful.repeat(counts[doubtful])[alive]] = True
    else:
        numbered = Bindings({**left.columns, "": np.arange(left.size, dtype=np.uint32)}, left.size)
        for piece in Matches(numbered, runs, terms).build({""}, limit):
            found[piece.columns[""]] = True
    return found
