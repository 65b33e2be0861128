"""Proofs, from a second closure that takes no shortcut and records each step.

Each step is one application of a named rule to triples of earlier rounds. Nothing is recorded unless a proof
is asked for. Only large groups of equal terms are merged here. A triple that merging has rewritten, or that
only an alias has, is proved by table 4 from the nearest one that was stated or concluded.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple, TypeAlias

import numpy as np

from owldl.closure import layers, surveys
from owldl.closure.inference import Inference
from owldl.closure.links import Links, Way
from owldl.closure.rounds import lasting_name
from owldl.closure.user_rules import CompiledRules
from owldl.dictionary import ids as layout
from owldl.engine import rows
from owldl.engine.bindings import as_atom, joined
from owldl.engine.components import components
from owldl.engine.database import Database
from owldl.engine.rows import Ids, Keys, Positions
from owldl.engine.trace import REWRITTEN, Derivation, Fact, Trace
from owldl.kernels.keys import Atom
from owldl.owl.lists import Lists
from owldl.owl.ruleset import EQUATED, LIST_CELL, MEMBER, NOTICED, OBSERVED, OBSERVED_DATATYPE
from owldl.plan.algebra import Name, Plan, Scan, Term
from owldl.plan.equal_names import NAMES, SAID, as_triple, in_family
from owldl.plan.join_keys import KEYS
from owldl.terms.spelling import split_literal

IdTriple: TypeAlias = tuple[int, int, int]
Step: TypeAlias = tuple[IdTriple, str | None, list[int]]
"""A triple, its rule, and the positions of its premises' steps."""

LARGE_GROUP = 16

_GUARDS = {
    *(OBSERVED, OBSERVED_DATATYPE, NOTICED, EQUATED, "#typing", "#conjunct", "#leading_class"),
    *("#left", "#whole", "#named", "#example", "#prototype", "#asserted", "#role", "#read", "#nominal"),
    *("#matters", "#sensitive", "#itself", "#stated", "#open", "#merged"),
}
"""Helpers that only save work. They are no reason for anything."""


class _Goal(NamedTuple):
    """A triple to prove from what was known before a round, or by the row that holds it."""

    triple: IdTriple
    before: int = sys.maxsize
    fact: Fact | None = None


class _Use(NamedTuple):
    triple: IdTriple
    rule: str | None
    premises: Sequence[_Goal | _Use]


def large_groups(closed: Inference) -> Ids:
    """Collective. The terms that have too many equals for table 4 as it is written."""
    terms, roots = components(*rows.unpack(np.append(closed.equalities(), closed.equality.pairs())))
    return terms[np.bincount(roots)[roots] > LARGE_GROUP]


class Prover:
    """Methods are collective."""

    def __init__(self, start: Callable[[], Inference], user: CompiledRules) -> None:
        self._lists: list[Lists] = []
        """The lists as each round saw them."""

        def traced() -> Inference:
            inference = start()
            self._trace = Trace(inference.fixpoint, inference.equality)

            def remember_lists() -> None:
                self._lists[inference.fixpoint.rounds :] = [inference.lists]

            inference.fixpoint.before_round.append(remember_lists)
            return inference

        self._inference = layers.close(traced, user, implied=True)
        self._tables = {compiled.task.table for compiled in user.tasks}
        self._provisos = user.provisos()
        self._same_as = self._inference.ruleset["owl:sameAs"]
        self._links: Links | None = None
        self._nodes: dict[int, tuple[int, int]] | None = None
        plans = self._inference.fixpoint.plans
        self._said = sorted({str(p.head.relation) for p in plans if str(p.head.relation).startswith(SAID)})
        self._copying = [
            REWRITTEN,
            *(n for n, plan in enumerate(plans) if plan.body and plan.body[0].relation in self._said),
        ]
        """The origins of rows that only say again, of representatives, what another row says."""

    def prepare(self) -> Database:
        """Do now what the first proofs would. Returns the closure that they read."""
        self._trace.sort()
        return self._trace.history()

    def prove(self, triple: IdTriple) -> list[Step] | None:
        """Each step after those of its premises, or None if the triple does not follow."""
        inference = self._inference
        use = self._use(_Goal(triple))
        if use is None and triple[1] in (self._same_as, inference.ruleset["owl:differentFrom"]):
            inference.observe([triple[1]])
            inference.fixpoint.run()
            self._links = None
            use = self._use(_Goal(triple))
        if use is None:
            return None
        # A triple may turn up again below itself, with an earlier reason. The first that is finished stands.
        done: dict[IdTriple, _Use] = {}
        pending = [(use, iter(use.premises))]
        while pending and triple not in done:
            premise = next((p for p in pending[-1][1] if p.triple not in done), None)
            if premise is None:
                use, _ = pending.pop()
                done.setdefault(use.triple, use)
            else:
                use = self._use(premise) if isinstance(premise, _Goal) else premise
                assert use, "a premise holds"
                pending.append((use, iter(use.premises)))
        needed = {triple}
        for use in reversed(done.values()):
            needed.update(premise.triple for premise in use.premises if use.triple in needed)
        positions = {one: number for number, one in enumerate(filter(needed.__contains__, done))}
        return [(one, done[one].rule, [positions[p.triple] for p in done[one].premises]) for one in positions]

    def _use(self, goal: _Goal) -> _Use | None:
        triple, before, fact = goal
        if fact is None:
            fact = triple[1], triple[::2]
            keys, rounds = self._concluded(fact[0], self._trace.held(fact))
            if not len(keys) or rounds[0] >= before:
                return self._by_equality(triple, before)
        rule, pending = self._reason(fact, fact)
        premises, seen = [], set()
        while pending:
            fact, (name, row), round = pending.pop()
            if (name, row) not in seen and name not in _GUARDS and not str(name).startswith((KEYS, NAMES)):
                seen.add((name, row))
                if isinstance(name, int):
                    premises.append(_Goal((row[0], name, row[1]), round))
                elif name in self._tables:  # its row tells which of many rules of one form it was
                    rule = split_literal(self._inference.dictionary.spell(row[:1])[row[0]]).lexical
                elif name == MEMBER and (said := self._membership(*row)):
                    premises += [_Goal(said, fact=(name, row))] * (said[0] != said[2])
                else:  # a helper predicate is replaced by the triples behind it
                    pending += self._reason(fact, (name, row))[1]
        return _Use(triple, rule and rule + self._provisos.get(rule, ""), premises)

    def _membership(self, node: int, class_: int) -> IdTriple | None:
        """A row of the EL calculus as a triple, if it is about a class or an individual and a named class."""
        ids = self._inference.ruleset
        if self._nodes is None:
            history = self._trace.history()
            examples, individuals = (
                surveys.found(history, *asked) for asked in (("example", 2), ("individual", 1))
            )
            self._nodes = {witness: (term, ids["rdfs:subClassOf"]) for term, witness in examples}
            self._nodes |= {term: (term, ids["rdf:type"]) for (term,) in individuals}
        if node in self._nodes and layout.kind(class_) == layout.IRI:
            return (*self._nodes[node], class_)
        return None

    def _concluded(self, name: Name, mine: Keys) -> tuple[Keys, Positions]:
        """Those of all workers' rows that are stated or that a rule concluded, and their rounds."""
        keys = self._trace.history().gather(mine)
        (stamps,) = self._trace.stamps([(name, keys)])
        own = ~np.isin(stamps[:, 1], self._copying)
        return keys[own], stamps[own, 0]

    def _ways(self, term: int, before: int) -> dict[int, Way | None]:
        if self._links is None:
            select, same_as = self._trace.history().select, self._same_as
            found: dict[Name, Keys] = {name: select(name, (None, same_as, None)) for name in self._said}
            found[same_as] = select(same_as, (None, None))
            self._links = Links(
                {
                    name: self._concluded(name, keys[rows.unpack(keys)[0] != rows.unpack(keys)[-1]])
                    for name, keys in found.items()
                }
            )
        return self._links.ways(term, before)

    def _by_equality(self, triple: IdTriple, before: int) -> _Use | None:
        if not self._inference.ruleset.is_owl:
            return None
        if triple[1] == self._same_as and triple[0] != triple[2]:
            ways = self._ways(triple[2], before)
            return self._joined(triple[0], ways) if triple[0] in ways else None
        # Data values are not merged, so the rules of table 4 have done their replacing.
        all_ways: list[dict[int, Way | None]] = [
            {t: None} if layout.kind(t) == layout.VALUE else self._ways(t, before) for t in triple
        ]
        nearest = min(self._equivalents(all_ways, before), key=lambda found: found[:3], default=None)
        if nearest is None:
            return None
        _, _, terms, (name, row) = nearest
        use: _Goal | _Use = _Goal(terms, fact=(name, row))
        for place, (old, new) in enumerate(zip(terms, triple)):
            if old != new:
                subject, predicate, object_ = (new if i == place else t for i, t in enumerate(use.triple))
                premises = [self._joined(old, all_ways[place]), use]
                use = _Use((subject, predicate, object_), f"eq-rep-{'spo'[place]}", premises)
        return self._use(use) if isinstance(use, _Goal) else use

    def _equivalents(
        self, ways: Sequence[dict[int, Way | None]], before: int
    ) -> Iterator[tuple[int, int, IdTriple, Fact]]:
        """The triples that say the same of equal terms, with their distances and their rounds."""
        tables = self._trace.history().tables
        atoms = [as_atom(name, np.array(list(terms), np.uint32)) for name, terms in zip("spo", ways)]
        for name in (*ways[1], *self._said):
            if name in tables:
                columns, among = ("so", atoms[::2]) if isinstance(name, int) else ("spo", atoms)
                mine = joined([*among, Atom(tuple(columns), tables[name].shard.runs)], columns)
                keys, rounds = self._concluded(name, mine)
                for row, round in zip(rows.to_tuples(keys), rounds.tolist()):
                    terms = _triple((name, row))
                    if round < before:
                        length = sum(way.length for own, term in zip(ways, terms) if (way := own[term]))
                        yield length, round, terms, (name, row)

    def _joined(self, term: int, ways: dict[int, Way | None]) -> _Use:
        """That a term is the same as the one where the ways start. It is another."""
        uses: list[_Use] = []
        while way := ways[term]:
            link, wanted = _Goal(_triple(way.link), fact=way.link), (term, self._same_as, way.earlier)
            use = self._use(link) if link.triple == wanted else _Use(wanted, "eq-sym", [link])
            assert use
            uses.append(use)
            term = way.earlier
        while len(uses) > 1:
            pairs = zip(uses[::2], uses[1::2])
            joins = [_Use((*a.triple[:2], b.triple[2]), "eq-trans", [a, b]) for a, b in pairs]
            uses = joins + uses[2 * len(joins) :]
        return uses[0]

    def _reason(self, fact: Fact, named: Fact) -> tuple[str | None, list[tuple[Fact, Fact, int]]]:
        """The rule and, from the last, its premises: as they are held, as they are `named`, and its round."""
        label = None
        for derivation in self._trace.derivations(fact):
            plan, label = derivation.plan, label or derivation.plan.label
            names = {t: new for t, old, new in zip(plan.head.terms, fact[1], named[1]) if old != new}
            bodies = list(islice(self._with_lists(derivation), None if derivation.needs_all else 1))
            if bodies or derivation.needs_all:
                premises = [pair for body in bodies for pair in zip(body, _with_names(plan, body, names))]
                premises += [(one, one) for body in bodies for one in self._excuses(derivation, body)]
                return plan.label, [(*pair, derivation.round) for pair in reversed(premises)]
        return label, []

    def _excuses(self, derivation: Derivation, body: list[Fact]) -> Iterator[Fact]:
        """What a SHACL rule asks of all values, it asks by two negations. These are the rows that meet it."""
        plan = derivation.plan
        values = {term: id for scan, (_, row) in zip(plan.body, body) for term, id in zip(scan.terms, row)}
        for name, terms in plan.absent:
            if isinstance(name, str) and name != lasting_name(name):
                absent = Scan(name, tuple(values.get(term, term) for term in terms))
                yield from chain.from_iterable(self._trace.excuses(absent, derivation.round))

    def _with_lists(self, derivation: Derivation) -> Iterator[list[Fact]]:
        """The bodies with the whole list in the place of `list_cell`, which the cell's member follows."""
        for body in derivation.bodies:
            position = next((i for i, (name, _) in enumerate(body) if name == LIST_CELL), None)
            if position is None or position + 1 == len(body):
                yield body
                continue
            (head, cell), (_, member) = body[position][1], body[position + 1][1]
            if path := self._lists[derivation.round - 1].path(head, cell, member):
                yield [*body[:position], *((p, (s, o)) for s, p, o in path), *body[position + 2 :]]


def _triple(fact: Fact) -> IdTriple:
    name, row = fact
    return row[0], name if isinstance(name, int) else row[1], row[-1]


def _with_names(plan: Plan, body: list[Fact], of_head: dict[Term, int]) -> list[Fact]:
    """With the names that a user's rule saw, in the place of their representatives."""
    looked_up = ((scan, row) for scan, (name, row) in zip(plan.body, body) if str(name).startswith(NAMES))
    if not (names := of_head | {scan.terms[0]: row[1] for scan, row in looked_up}):
        return body
    named: list[Fact] = []
    for scan, (name, row) in zip(plan.body, body):
        if in_family(scan):
            subject, predicate, object_ = map(names.get, as_triple(scan), _triple((name, row)))
            named.append((predicate, (subject, object_)))
        else:
            named.append((name, tuple(map(names.get, scan.terms, row))))
    return named
