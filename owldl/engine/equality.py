"""Equality by rewriting: equal ids are replaced by one representative, and put back on output.

A group of n equal ids then costs one row where the rules for equality would derive n * n. Every
worker knows all groups.
"""

from __future__ import annotations

from collections.abc import Callable, Collection
from typing import NamedTuple

import numpy as np

from owldl.engine import rows
from owldl.engine.bindings import as_atom, joined, paired_with
from owldl.engine.components import components
from owldl.engine.database import POOL, Database, Rows
from owldl.engine.relation import ANY_ORIGIN, Relation, keys_of
from owldl.engine.rows import Ids, Keys, Mask
from owldl.kernels.keys import Atom
from owldl.plan.algebra import Name

_FEW = 256


class Merge(NamedTuple):
    """All new pairs of a replaced id and its representative, and the rows that this worker lost and got."""

    aliases: Keys
    outdated: Rows
    rewritten: Rows


class Equality:
    """The rows of `relation` are equalities. Only ids that pass the collective `mergeable` are replaced.

    The family is rewritten. Another relation only loses the rows that are outdated in the columns which
    `following` gives for its name and arity, since the rules derive them anew.
    """

    def __init__(
        self,
        database: Database,
        relation: Name,
        mergeable: Callable[[Ids], Mask],
        following: Callable[[str, int], Collection[int]],
    ) -> None:
        self.on_merge: list[Callable[[Merge], None]] = []
        self._database = database
        self._relation = relation
        self._mergeable = mergeable
        self._following = following
        self._aliases = Relation(2)
        """Pairs of a replaced id and its representative."""

    def __bool__(self) -> bool:
        return bool(self._aliases.settled)

    def pairs(self) -> Keys:
        """The set of each replaced id with its representative."""
        return self._aliases.keys()

    def find(self, ids: Ids) -> Ids:
        """The representative of each id."""
        if not self:
            return ids
        ids, (row, other) = ids.copy(), paired_with(ids, self._aliases.runs)
        ids[row] = other
        return ids

    def aliases(self, ids: Ids) -> list[Ids]:
        """The other members of the groups of representatives, after the positions of those."""
        return paired_with(ids, self._aliases.runs, 1)

    def has_aliases(self, ids: Ids) -> Mask:
        return rows.among(
            ids, joined([as_atom(["id"], ids), Atom(("other", "id"), self._aliases.runs)], ["id"])
        )

    def mentioning_groups(self, family: Rows) -> list[Name]:
        """The members whose rows may have a representative. The small ones are looked at, all at once."""
        small = {name: keys for name, keys in family.items() if len(keys) < _FEW}
        hits = self.has_aliases(np.concatenate([rows.none(2), *small.values()]).view(np.uint32))
        names = np.array(list(small), np.uint32).repeat([2 * len(keys) for keys in small.values()])
        return [*(family.keys() - small.keys()), *rows.distinct(names[hits]).tolist()]

    def rewrite(self, family: Rows) -> dict[Name, Keys]:
        """Sets of pairs by member, with representatives for the members and in both columns."""
        if not self or not family:
            return dict(family)
        members = self.find(np.array(list(family), np.uint32)).repeat(list(map(len, family.values())))
        keys = rows.pairs(*map(self.find, rows.unpack(np.concatenate(list(family.values())))))
        return {name: rows.distinct(part) for name, part in rows.group_by(members, keys).items()}

    def expand(self, keys: Keys, columns: tuple[int, ...] = (0, 1)) -> Keys:
        """The set of all rows that a set of rewritten rows stands for."""
        given = keys
        for position in columns if self else ():
            values = rows.unpack(keys)
            row, other = self.aliases(values[position])
            if len(row):
                copies = [other if i == position else column[row] for i, column in enumerate(values)]
                keys = np.concatenate([keys, rows.pack(copies, len(row))])
        return keys if keys is given else rows.distinct(keys)

    def merge(self) -> None:
        """Collective. Merge what the recent rows equate, and rewrite all rows that this outdates."""
        database = self._database
        if self._relation not in database.changed:
            return
        keys = keys_of(database.tables[self._relation].shard.recent, 2)
        first, second = rows.unpack(keys)
        keys = database.gather(rows.select(keys, first != second))
        if not len(keys):
            return
        # An id that stays still joins those that equal it.
        nodes, roots = components(*rows.unpack(keys))
        # The least id of each group would mostly be one worker's, so the least under a permutation leads.
        # The tag counts first, so that a rule which tests it sees the same however the ids were given out.
        least = np.full(len(nodes), np.iinfo(np.uint64).max, np.uint64)
        free = self._mergeable(nodes)
        nodes, roots = nodes[free], roots[free]
        np.minimum.at(least, roots, rows.pairs(nodes % (1 << rows.TAG_BITS), rows.scrambled(nodes)))
        leaders = rows.unscrambled(rows.unpack(least[roots])[1])
        losers, winners = nodes[leaders != nodes], leaders[leaders != nodes]
        if not len(losers):
            return
        row, followers = self.aliases(losers)
        self._aliases.delete(rows.distinct(rows.pairs(followers, losers[row])))
        new = rows.pairs(np.concatenate([losers, followers]), np.concatenate([winners, winners[row]]))
        self._aliases.append(new := rows.distinct(new))
        self._aliases.settle()
        merge = Merge(new, *self._rewrite_database(losers))
        for hook in self.on_merge:
            hook(merge)

    def _rewrite_database(self, losers: Ids) -> tuple[Rows, Rows]:
        database = self._database
        found = {}
        for name, table in database.tables.items():
            if table.size and name not in database.pooled:
                columns = (0, 1) if isinstance(name, int) else self._following(name, table.shard.arity)
                found[name] = _mentioning(table.shard, columns, losers)
        if POOL in found:
            subjects, members, objects = rows.unpack(found.pop(POOL))
            found.update(rows.group_by(members, rows.pairs(subjects, objects)).items())
        if len(losers) > len(database.tables):
            losers = losers[rows.among(losers, database.members())]
        renamed = {
            old: new for old, new in zip(losers.tolist(), self.find(losers).tolist()) if database.count(old)
        }
        found.update((name, database.tables[name].shard.keys()) for name in renamed)
        outdated = {name: keys for name, keys in found.items() if len(keys)}
        rewritten = self.rewrite({name: keys for name, keys in outdated.items() if isinstance(name, int)})
        database.delete(outdated)
        new = database.insert_derived({(name, ANY_ORIGIN): keys for name, keys in rewritten.items()})
        return outdated, {name: keys for (name, _), keys in new.items()}


def _mentioning(relation: Relation, columns: Collection[int], ids: Ids) -> Keys:
    """The set of rows with one of the ids in some columns: by index where they are few, else by a scan."""
    names = tuple(str(column) for column in range(relation.arity))
    found = [rows.none(relation.arity)]
    for run in relation.runs if columns else ():
        if run.size > 256 * len(ids) + 8192:
            found += [joined([as_atom([names[c]], ids), Atom(names, [run])], names) for c in columns]
        else:
            keys = run.primary.live()
            hit = np.zeros(len(keys), np.bool_)
            for column in map(rows.unpack(keys).__getitem__, columns):
                hit |= rows.among(column, ids)
            found.append(rows.select(keys, hit))
    return rows.union(found)
