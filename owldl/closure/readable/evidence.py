"""The stated triples behind a finding: those that its proof starts from, or the axiom around a construct."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache, partial
from itertools import count
from typing import TYPE_CHECKING

import numpy as np

from owldl.closure import requests, variants
from owldl.closure.inference import Inference
from owldl.closure.job import ClosureJob
from owldl.closure.readable.fetching import ROUNDS, Lookup
from owldl.closure.readable.glossary import STRUCTURE
from owldl.closure.report import Proof, Step, Triple, linked
from owldl.dictionary import ids as layout
from owldl.engine import rows
from owldl.engine.database import Database
from owldl.owl import rule_tables
from owldl.owl.profiles import FILES
from owldl.terms.datatypes import DATATYPES
from owldl.terms.spelling import is_blank
from owldl.terms.vocabulary import term

if TYPE_CHECKING:
    from owldl.closure.pipeline import Pipeline

# Proofs take a second closure, without shortcuts. Unless they are asked for, it has to be a small one.
_MOST_TRIPLES = 600_000
_MOST_ROUNDS = 400

_BETWEEN_CLASSES = [term(name) for name in ("rdfs:subClassOf", "owl:equivalentClass", "owl:disjointWith")]
_OTHER_USES = "rdfs:domain rdfs:range rdf:type owl:disjointUnionOf owl:hasKey owl:propertyChainAxiom"
_HOLDERS = [*_BETWEEN_CLASSES, *map(term, _OTHER_USES.split()), *sorted(STRUCTURE)]
_NEGATIVE = """disjointWith disjointUnionOf complementOf members distinctMembers differentFrom
    sourceIndividual propertyDisjointWith maxCardinality maxQualifiedCardinality"""
_EMPTY = """Nothing bottomObjectProperty bottomDataProperty AllDisjointClasses AllDisjointProperties
    AllDifferent NegativePropertyAssertion FunctionalProperty IrreflexiveProperty AsymmetricProperty"""
_FORBIDDING = {term(f"owl:{name}") for name in _NEGATIVE.split()}
_FORBIDDEN = {*DATATYPES, *(term(f"owl:{name}") for name in _EMPTY.split())}


class _TooLong(Exception):
    pass


def stated_among(pipeline: Pipeline, triples: Sequence[Triple]) -> set[Triple]:
    return set(pipeline.ask(_stated, triples)) if triples else set()


def _stated(job: ClosureJob, triples: Sequence[Triple]) -> list[Triple]:
    ids, _ = job.dictionary.intern_common(text for triple in triples for text in triple)
    database, held = job.stated.spelled, []
    for predicate in {triple[1] for triple in triples}:
        asked = [triple for triple in triples if triple[1] == predicate]
        keys = rows.pairs(
            *(np.array([ids[triple[place]] for triple in asked], np.uint32) for place in (0, 2))
        )
        held += [triple for triple, holds in zip(asked, database.holds(ids[predicate], keys)) if holds]
    return [triple for part in database.exchange.all_gather(held) for triple in part]


def cheap_proofs(pipeline: Pipeline, triples: Sequence[Triple]) -> dict[Triple, Proof]:
    """Only of the triples that are stated, if the others would take long."""
    proofs = {triple: Proof(triple) for triple in stated_among(pipeline, triples)}
    asked = sorted(set(triples).difference(proofs))
    if asked and not pipeline.options.max_facts and pipeline.count() <= _MOST_TRIPLES:
        with pipeline.phase("prove"):
            found = pipeline.ask(_prove_briefly, asked)
        proofs |= {triple: linked(steps) for triple, steps in zip(asked, found) if steps}
    return proofs


def _prove_briefly(job: ClosureJob, triples: Sequence[Triple]) -> list[list[Step] | None]:
    from owldl.closure.proofs import Prover, large_groups

    merging, rounds = large_groups(job.inference), count()
    annotations = variants.annotation_axioms(job).values()

    def count_round() -> None:
        if next(rounds) > _MOST_ROUNDS:
            raise _TooLong

    def start(given: Database | None) -> Inference:
        inference = job.start_as_written(merging, given)
        inference.fixpoint.before_round.append(count_round)
        return inference

    found: list[list[Step] | None] = [None] * len(triples)
    # The range of an annotation property is shown only where nothing else gives the triple.
    for given in [variants.without(job.stated.given, annotations), None] if annotations else [None]:
        if not all(found):
            rounds = count()
            try:
                prover = Prover(partial(start, given), job.user.compiled)
                found = [steps or requests.prove(job, t, prover) for steps, t in zip(found, triples)]
            except _TooLong:
                break
    return found


def users_rules(profile: str, labels: Iterable[str | None]) -> list[str]:
    """Those of a proof's rules that are not of the profile."""
    built_in = _labels(profile)
    return [label for label in dict.fromkeys(labels) if label and label not in built_in]


@cache
def _labels(profile: str) -> set[str]:
    return {rule.label for name in FILES[profile] for rule in rule_tables.table(name)}


def forbidding(sources: Sequence[Triple], own: Sequence[Triple]) -> list[Triple]:
    """Of a finding's sources: the axioms that rule something out, its own, and those about its subject."""
    found = [t for t in sources if t[1] in _FORBIDDING or t[2] in _FORBIDDEN or t[0] in _FORBIDDEN]
    holders = defaultdict(list)
    for triple in sources:
        holders[triple[2]].append(triple)
    for subject, predicate, _ in found:  # an expression is shown in the axiom that holds it
        found += holders.pop(subject, ()) if is_blank(subject) and predicate in STRUCTURE else ()
    subjects = {triple[0] for triple in own if triple not in found and not is_blank(triple[0])}
    found += (triple for triple in own if triple in sources)
    return list(dict.fromkeys([*found, *(t for t in sources if subjects.intersection(t[::2]))]))


def axioms_around(pipeline: Pipeline, nodes: Sequence[str]) -> dict[str, list[Triple]]:
    """For each blank node, an axiom that holds it and then the triples that lead from there down to it."""
    nodes = sorted(set(filter(is_blank, nodes)))
    holders: dict[str, Triple] = {}
    for triple in sorted(pipeline.ask(_holders, nodes) if nodes else (), key=lambda t: t[1] in STRUCTURE):
        holders.setdefault(triple[2], triple)
        if triple[1] in _BETWEEN_CLASSES:
            holders.setdefault(triple[0], triple)
    paths: dict[str, list[Triple]] = {}
    for node in nodes:
        path, inner = dict[Triple, None](), node
        while is_blank(inner) and inner in holders and holders[inner] not in path:
            inner, predicate, _ = triple = holders[inner]
            path[triple] = None
            if predicate not in STRUCTURE:
                break
        paths[node] = list(reversed(path))
    return paths


def _holders(job: ClosureJob, blanks: Sequence[str]) -> list[Triple]:
    lookup, found = Lookup(job, _HOLDERS), []
    seen = nodes = lookup.ids(blanks)
    for _ in range(ROUNDS):
        if not len(nodes):
            break
        found += lookup.about(nodes, [text for text in _HOLDERS if text not in STRUCTURE], column=1)
        found += lookup.about(nodes, _BETWEEN_CLASSES)
        found += (inside := lookup.about(nodes, STRUCTURE, column=1))
        outer = np.setdiff1d(np.array([subject for subject, _, _ in inside], np.uint32), seen)
        seen, nodes = np.union1d(seen, outer), outer[layout.kinds(outer) == layout.BLANK]
    return lookup.spelled(found)
