"""The class hierarchy of a closure, as a tree can show it.

Its subclass triples may be transitively closed, or not (`--keep direct`, `--profile none`).
Classes that are under each other are one group, which leaves no cycle. The nearest subclasses of a group are
found when they are asked for, since reducing all of a large hierarchy would hold up the server's start.
"""

from __future__ import annotations

import sys
from collections.abc import Iterable

import numpy as np

from owldl import kernels
from owldl.closure.job import ClosureJob
from owldl.datalog.dependencies import components
from owldl.dictionary import ids as layout
from owldl.engine import rows
from owldl.engine.rows import Ids, Positions
from owldl.server.views.matching import id_of, pairs
from owldl.terms import slices
from owldl.terms.vocabulary import NOTHING, OWL, RDF, RDFS, THING, TYPE, XSD, term


class Taxonomy:
    """A group goes by the id of one member. The `empty` classes are under owl:Nothing, and nowhere else."""

    def __init__(self, job: ClosureJob, empty: Iterable[str]) -> None:
        self.top, self.bottom = id_of(job, THING), id_of(job, NOTHING)
        self._empty = rows.distinct(
            np.array(list(job.dictionary.intern_common(empty)[0].values()), np.uint32)
        )
        lower, upper = pairs(job, (None, term("rdfs:subClassOf"), None))
        named = (layout.kinds(lower) == layout.IRI) & (layout.kinds(upper) == layout.IRI)
        lower, upper = lower[named], upper[named]
        self._classes = self._find_classes(job, lower, upper)
        kept = rows.contains(self._classes, lower) & rows.contains(self._classes, upper)
        below, above = (self._classes.searchsorted(ids[kept]) for ids in (lower, upper))
        top = self._classes.searchsorted(self.top)
        self._groups, self._depths = _groups(len(self._classes), below, above, int(top))
        lower, upper = self._groups[below], self._groups[above]
        strict = (lower != upper) & (upper != top)
        self._edges = rows.distinct(rows.pairs(upper[strict], lower[strict]))
        self._upper, self._lower = (np.ascontiguousarray(column) for column in rows.unpack(self._edges))

    def _find_classes(self, job: ClosureJob, lower: Ids, upper: Ids) -> Ids:
        """The vocabulary's own classes count only if the input has put one of its classes under them."""
        members, types = pairs(job, (None, TYPE, None))
        declared = members[rows.among(types, [id_of(job, term(f"{name}:Class")) for name in ("owl", "rdfs")])]
        stated_lower, stated_upper = pairs(job, (None, term("rdfs:subClassOf"), None), "stated")
        found = rows.union(
            [rows.compact(ids)[0] for ids in (lower, upper, stated_lower, stated_upper, declared, types)]
        )
        found = rows.difference(found[layout.kinds(found) == layout.IRI], self._empty)
        texts = job.dictionary.texts(found)
        own = found[~np.any([slices.starts_with(texts, f"<{iri}") for iri in (RDF, RDFS, OWL, XSD)], axis=0)]
        used = stated_upper[rows.among(stated_lower, own) & rows.among(stated_upper, found)]
        return rows.distinct(
            np.concatenate([own, used[used != self.bottom], np.array([self.top], np.uint32)])
        )

    def __contains__(self, id: int) -> bool:
        return id == self.bottom or self.is_empty(id) or self._place(id) is not None

    def is_empty(self, id: int) -> bool:
        return bool(rows.contains(self._empty, np.array([id], np.uint32))[0])

    def tops(self) -> list[int]:
        return [self.bottom, self.top] if len(self._empty) else [self.top]

    def members(self, group: int) -> list[int]:
        """The one that it goes by comes first."""
        if (place := self._place(group)) is None:
            return [group]
        return [group, *(id for id in self._classes[self._groups == place].tolist() if id != group)]

    def has_children(self, group: int) -> bool:
        if group == self.top:
            return bool((self._groups != self._place(group)).any())
        if (place := self._place(group)) is None:
            return group == self.bottom and len(self._empty) > 0
        return len(self._below(place)) > 0

    def children(self, group: int) -> list[int]:
        if (place := self._place(group)) is None:
            return self._empty.tolist() if group == self.bottom else []
        below = np.zeros(len(self._classes), np.bool_)
        below[self._groups if group == self.top else self._below(place)] = True
        below[place] = False
        further = rows.distinct(self._lower[below[self._upper]])
        reached = kernels.reach(rows.pairs(np.zeros_like(further), further), [self._edges], sys.maxsize)
        below[further] = below[rows.unpack(reached)[1]] = False
        return self._classes[below].tolist()

    def path(self, id: int) -> list[int]:
        """Groups from one of the tops down to that of a class, each a child of the one before."""
        if (place := self._place(id)) is None:
            return [self.bottom, id] if self.is_empty(id) else [id] if id in self.tops() else []
        path = [place]
        while len(above := self._upper[self._lower == path[-1]]):
            path.append(int(above[self._depths[above].argmax()]))
        return list(dict.fromkeys([self.top, *self._classes[path[::-1]].tolist()]))

    def _place(self, id: int) -> int | None:
        """The position of the class that its group goes by."""
        position = int(self._classes.searchsorted(np.uint32(id)))
        is_class = position < len(self._classes) and self._classes[position] == id
        return int(self._groups[position]) if is_class else None

    def _below(self, place: int) -> Ids:
        start, stop = self._upper.searchsorted(np.array([place, place + 1], np.uint32))
        return self._lower[start:stop]


def _groups(size: int, lower: Positions, upper: Positions, top: int) -> tuple[Ids, Ids]:
    """For each class, the one that its group goes by. What is above the top is equal to it.

    Also, for each that has subclasses, a number that is greater than those of the groups above it.
    """
    lower, upper = np.append(lower, np.arange(size)), np.append(upper, np.full(size, top))
    is_above = np.zeros(size, np.bool_)
    is_above[upper[lower != upper]] = True
    inner = np.flatnonzero(is_above[lower])  # most pairs start at a leaf, which is in no cycle
    inner = inner[lower[inner].argsort()]
    starts = lower[inner].searchsorted(np.arange(size + 1)).tolist()
    targets = upper[inner].tolist()
    graph = {node: targets[starts[node] : starts[node + 1]] for node in np.flatnonzero(is_above).tolist()}
    groups, depths = np.arange(size, dtype=np.uint32), np.zeros(size, np.uint32)
    for depth, component in enumerate(components(graph)):
        leader = top if top in component else min(component)
        groups[component], depths[leader] = leader, depth
    return groups, depths
