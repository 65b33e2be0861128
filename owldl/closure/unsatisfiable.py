"""The named classes that can have no member, as records."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from owldl.closure import variants
from owldl.closure.blame import barren, blame
from owldl.closure.inference import Inference
from owldl.closure.job import ClosureJob
from owldl.closure.naming import Naming
from owldl.closure.report import Triple, Unsatisfiable
from owldl.closure.surveys import found, survey, with_lists
from owldl.datalog.dependencies import components
from owldl.dictionary import ids as layout
from owldl.engine import rows
from owldl.engine.database import Database
from owldl.owl.ruleset import HELPER
from owldl.terms.spelling import compact, is_iri
from owldl.terms.vocabulary import NOTHING, term

_SUBCLASS, _MEMBERS = term("rdfs:subClassOf"), term("owl:members")
_LONGEST_LIST = 20
"""Of a longer list of disjoint classes, a record has only the two cells that matter."""


def unsatisfiable(job: ClosureJob, prefixes: Mapping[str, str]) -> list[Unsatisfiable]:
    """Collective. Root causes come first."""
    inference, stated = job.inference, job.stated
    nothing = inference.ruleset["owl:Nothing"]
    under_nothing = inference.facts.select(inference.ruleset["rdfs:subClassOf"], (None, nothing))
    empty = rows.unpack(inference.facts.gather(under_nothing))[0].copy()
    # Table 9 puts an empty class under all others, which hides what it is under in its own right.
    if (empty != nothing).any():
        inference = variants.contained(job)
    empty = rows.distinct(inference.equality.find(empty))
    findings = survey(inference, inference.facts.overlay(), "unsatisfiable")
    torn = found(findings, "torn", 4)
    classes = {*empty.tolist(), *(row[0] for row in torn)} - {nothing}
    naming = Naming(inference.dictionary, stated, inference.equality)
    texts = naming.spell([*sorted(classes), *(id for row in torn for id in row)])
    classes = {id for id in classes if is_iri(texts[id])}
    if not classes:
        return []
    scratch = with_lists(inference, inference.given)
    scratch.insert({f"{HELPER}listed_empty": empty})
    told = survey(inference, scratch, "needs")
    lists = _lists(inference, naming, found(findings, "listed_apart", 6))
    reasons: dict[str, tuple[str, tuple[Triple, ...]]] = {}
    broken: dict[str, tuple[str, ...]] = {}
    for name, one, axiom, other in sorted(tuple(map(texts.__getitem__, row)) for row in torn):
        triples = [(name, _SUBCLASS, text) for text in dict.fromkeys((one, other)) if text != name]
        triples += lists[one, other] if axiom == _MEMBERS else [(one, axiom, other)]
        broken.setdefault(name, tuple(sorted({one, other})))
        parents = [compact(text, prefixes) for text in (one, other) if text != name] or ["itself"]
        why = (
            "is under both {} and {}, which are disjoint"
            if parents[1:]
            else "is under {} and disjoint with it"
        )
        reasons.setdefault(name, (why.format(*parents), tuple(triples)))
    faulty = classes.intersection(
        [*inference.facts.gather(barren(inference)).tolist(), *(row[0] for row in torn)]
    )
    (causes, peers), records = _causes(inference, told, classes, faulty), []
    if unexplained := sorted(id for id in classes if not causes[id] and texts[id] not in broken):
        blamed = blame(inference, naming, "class") if inference.ruleset.has_el else {}
        for id in unexplained:
            broken[texts[id]] = blamed.get(id) or (min(map(texts.__getitem__, peers[id])), NOTHING)
    for id in classes:
        name = texts[id]
        why, shown = reasons.get(name, ("can have no member", ((name, _SUBCLASS, NOTHING),)))
        if cause := min(map(texts.__getitem__, causes[id]), default=None):
            why = f"depends on {compact(cause, prefixes)}, which can have no member"
        message = f"{compact(name, prefixes)} {why}"
        records.append(Unsatisfiable(name, not cause, shown, message, cause, () if cause else broken[name]))
    return sorted(records, key=lambda record: (not record.root, record.name))


def _lists(
    inference: Inference, naming: Naming, pairs: Sequence[tuple[int, ...]]
) -> dict[tuple[str, str], list[Triple]]:
    """For two classes, the triples of an `owl:AllDisjointClasses` that lists both."""
    type_, members, first = (inference.ruleset[name] for name in ("rdf:type", "owl:members", "rdf:first"))
    (kind,) = inference.dictionary.intern_common([term("owl:AllDisjointClasses")])[0].values()
    axioms = []
    for one, other, node, head, cell, other_cell in pairs:
        path, cells = inference.lists.path(head, cell, one), [(cell, first, one), (other_cell, first, other)]
        path = path if len(path) <= 2 * _LONGEST_LIST else []
        axioms.append((one, other, [(node, type_, kind), (node, members, head), *path, *cells]))
    texts = naming.spell(id for _, _, triples in axioms for triple in triples for id in triple)
    lists: dict[tuple[str, str], list[Triple]] = {}
    for one, other, triples in axioms:
        spelled = [(texts[s], texts[p], texts[o]) for s, p, o in dict.fromkeys(triples)]
        lists[texts[one], texts[other]] = min(spelled, lists.get((texts[one], texts[other]), spelled))
    return lists


def _causes(
    inference: Inference, told: Database, classes: set[int], faulty: set[int]
) -> tuple[dict[int, set[int]], dict[int, set[int]]]:
    """For each class, others that it depends on and that do not depend on it, and then those that do.

    Of classes that depend on each other, those that are `faulty` in themselves are the cause.
    """
    facts, ids = inference.facts, np.array(sorted(classes), np.uint32)
    needs = rows.from_tuples(found(told, "needs", 2), 2)
    graph: dict[int, list[int]] = defaultdict(list)
    for one, other in zip(*(inference.equality.find(ids.copy()).tolist() for ids in rows.unpack(needs))):
        if all(id in classes or layout.kind(id) == layout.BLANK for id in (one, other)):
            graph[one].append(other)
    pairs = facts.select(inference.ruleset["rdfs:subClassOf"], (None, None))
    pairs = facts.gather(
        pairs[rows.among(rows.unpack(pairs)[0], ids) & rows.among(rows.unpack(pairs)[1], ids)]
    )
    unions = set(found(told, "empty_union", 1))
    for one, other in rows.to_tuples(rows.difference(pairs, rows.distinct(rows.permute(pairs, (1, 0))))):
        if (other,) not in unions:
            graph[one].append(other)
    nodes = {*classes, *graph, *(id for others in graph.values() for id in others)}
    causes: dict[int, set[int]] = {}
    shown: dict[int, set[int]] = {}
    for group in components({node: graph[node] for node in nodes}):
        below = {id for node in group for other in graph[node] for id in shown.get(other, ())}
        own = faulty.intersection(group)
        causes.update((node, below or (set() if node in own else own)) for node in group)
        shown.update(dict.fromkeys(group, classes.intersection(group) or below))
    return causes, shown
