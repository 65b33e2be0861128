"""The triples of one resource, by predicate, with the stated ones before the inferred."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from owldl.closure.job import ClosureJob, Part
from owldl.closure.readable.fetching import LABELS
from owldl.closure.readable.glossary import STRUCTURE, spells_out
from owldl.engine import rows
from owldl.engine.rows import Keys
from owldl.server.views.matching import id_of
from owldl.server.views.usage import are_inner, axioms_using
from owldl.server.views.wording import Json, Wording
from owldl.terms.vocabulary import THING, TYPE, term

DIRECTIONS = {"out": 0, "uses": 1, "in": 2}
"""The resource's place in the triple."""

_FIRST_SLICE, _SLICE = 12, 200
_MOST_SORTED = 2_000
_LEADING = (*LABELS, TYPE, term("owl:equivalentClass"), term("rdfs:subClassOf"), term("rdfs:subPropertyOf"))


class _Group(NamedTuple):
    stated: Keys = rows.none(2)
    inferred: Keys = rows.none(2)

    def only(self, part: Part) -> _Group:
        return self if part == "all" else _Group(**{part: getattr(self, part)})

    @property
    def size(self) -> int:
        return len(self.stated) + len(self.inferred)


def resource(job: ClosureJob, wording: Wording, name: str, part: Part) -> Json:
    wording.learn([name])
    found = {direction: _groups(job, name, direction) for direction in DIRECTIONS}
    view: Json = {"term": name, "title": wording.term(name)}
    for field in _Group._fields:
        view[field] = sum(
            len(getattr(group, field)) for groups in found.values() for group in groups.values()
        )
    wording.learn({*found["out"], *found["in"]})
    for direction in ("out", "in"):
        groups = {
            predicate: _shown(wording, predicate, group, direction).only(part)
            for predicate, group in found[direction].items()
        }
        view[direction] = [
            {"predicate": wording.name(predicate)}
            | _slice(job, wording, predicate, groups[predicate], direction, 0, _FIRST_SLICE)
            for predicate in _in_order(wording, groups)
            if groups[predicate].size
        ]
    uses = found["uses"].get(name, _Group()).only(part)
    view["axioms"] = axioms(job, wording, name, part, 0, _FIRST_SLICE)
    return view | {"uses": _slice(job, wording, name, uses, "uses", 0, _FIRST_SLICE)}


def values(
    job: ClosureJob, wording: Wording, name: str, part: Part, direction: str, predicate: str, offset: int
) -> Json:
    """More of one group."""
    group = _groups(job, name, direction, predicate).get(predicate, _Group())
    group = _shown(wording, predicate, group, direction).only(part)
    return _slice(job, wording, predicate, group, direction, offset, _SLICE)


def axioms(job: ClosureJob, wording: Wording, name: str, part: Part, offset: int, size: int = _SLICE) -> Json:
    """Those that have the resource inside an expression or a list, each as a whole."""
    found = axioms_using(job, id_of(job, name)) if wording.has_labels and part != "inferred" else []
    is_sorted, chosen = len(found) <= _MOST_SORTED, slice(offset, offset + size)
    read = found if is_sorted else found[chosen]
    texts = job.dictionary.spell(id for triple in read for id in triple)
    wording.learn(texts.values())
    listed = [(texts[s], texts[p], texts[o]) for s, p, o in read]
    if is_sorted:
        listed = sorted(listed, key=lambda triple: list(map(wording.order, triple)))[chosen]
    items = [
        {
            "value": wording.term(one[0]) if spells_out(one, wording.glossary) else wording.triple(one),
            "triple": one,
            "inferred": False,
        }
        for one in listed
    ]
    return {"items": items, "total": len(found)}


def _shown(wording: Wording, predicate: str, group: _Group, direction: str) -> _Group:
    """Without the triples for which `axioms` has the whole axiom."""
    if direction == "in" and wording.has_labels and predicate in STRUCTURE:
        return group._replace(stated=group.stated[~are_inner(group.stated)])
    return group


def _groups(job: ClosureJob, name: str, direction: str, predicate: str | None = None) -> dict[str, _Group]:
    """A triple whose subject is also its object counts only as outgoing."""
    terms = [None, predicate, None]
    terms[DIRECTIONS[direction]] = name
    pattern = job.pattern(terms)
    stated, inferred = (dict(job.matching(pattern, part)) for part in ("stated", "inferred"))
    groups = {}
    for id, text in job.dictionary.spell([*stated, *inferred]).items():
        parts = [found.get(id, rows.none(2)) for found in (stated, inferred)]
        if direction == "in":
            parts = [keys[np.not_equal(*rows.unpack(keys))] for keys in parts]
        groups[text] = _Group(*map(np.sort, parts))
    return groups


def _in_order(wording: Wording, predicates: Iterable[str]) -> list[str]:
    ranks = {predicate: rank for rank, predicate in enumerate(_LEADING)}
    return sorted(
        predicates, key=lambda predicate: (ranks.get(predicate, len(ranks)), wording.order(predicate))
    )


def _slice(
    job: ClosureJob, wording: Wording, predicate: str, group: _Group, direction: str, offset: int, size: int
) -> Json:
    """What holds of anything comes last. A large group is not sorted, which would take all its labels."""
    is_sorted, chosen = group.size <= _MOST_SORTED, slice(offset, offset + size)
    positions = range(group.size) if is_sorted else range(group.size)[chosen]
    found = rows.to_tuples(np.concatenate(group)[positions.start : positions.stop])
    texts = job.dictionary.spell(id for pair in found for id in pair)
    wording.learn([predicate, *texts.values()])
    listed = [
        (position >= len(group.stated), texts[s], texts[o]) for position, (s, o) in zip(positions, found)
    ]
    if is_sorted:
        listed.sort(key=lambda row: (row[0], row[2] in (row[1], THING), *map(wording.order, row[1:])))
        listed = listed[chosen]
    items = []
    for is_inferred, subject, object_ in listed:
        triple, other = (subject, predicate, object_), subject if direction == "in" else object_
        value = wording.triple(triple) if direction == "uses" else wording.term(other)
        node = other if direction == "in" and len(value) > 1 else None
        items.append({"value": value, "node": node, "triple": triple, "inferred": is_inferred})
    return {"items": items, "total": group.size}
