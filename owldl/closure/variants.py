"""Closures that leave something out, to tell what a finding rests on. Functions are collective."""

from __future__ import annotations

from collections.abc import Iterable
from copy import copy

import numpy as np

from owldl.closure import layers
from owldl.closure.inference import Inference
from owldl.closure.job import ClosureJob
from owldl.engine import rows
from owldl.engine.database import Database, Rows
from owldl.owl import rule_tables
from owldl.owl.profiles import EL
from owldl.owl.ruleset import HELPER, Compiled
from owldl.plan import compiler
from owldl.plan.algebra import Name
from owldl.terms.vocabulary import TYPE, term

_LIMITS = term("rdfs:domain"), term("rdfs:range")
_HIERARCHIES = ("rdfs:subClassOf", "owl:equivalentClass", "owl:sameAs")
_KINDS = [term(f"owl:{kind}Property") for kind in ("Annotation", "Object", "Datatype")]


def contained(job: ClosureJob, given: Database | None = None) -> Inference:
    """A closure in which `owl:Nothing` is under no other class, so that its members break nothing else."""
    source = given or job.stated.given
    ties = _ties(job, source)
    if source.exchange.total(sum(map(len, ties.values()))):
        given = _untied(job, source, ties)
    elif job.ruleset.profile == EL and given is None:  # its rules then read no superclass of owl:Nothing
        return job.inference
    ruleset = copy(job.ruleset)
    hierarchies, nothing = (ruleset["rdfs:subClassOf"], f"{HELPER}classified"), ruleset["owl:Nothing"]

    def is_kept(rule: Compiled) -> bool:
        relation, terms = rule.plan.head
        return relation not in hierarchies or terms[0] != nothing

    ruleset.schema, ruleset.el = (list(filter(is_kept, rules)) for rules in (ruleset.schema, ruleset.el))
    return layers.close(lambda: job.start_variant(ruleset, given), job.user.compiled)


def _ties(job: ClosureJob, given: Database) -> Rows:
    """This worker's stated triples that put `owl:Nothing` above, under or beside a class."""
    nothing = job.ruleset["owl:Nothing"]
    return {
        name: rows.union([given.select(name, (None, nothing)), given.select(name, (nothing, None))])
        for name in (job.ruleset[relation] for relation in _HIERARCHIES)
    }


def _untied(job: ClosureJob, given: Database, ties: Rows) -> Database:
    """With only the half of each that puts a class under `owl:Nothing`."""
    nothing, subclass = job.ruleset["owl:Nothing"], job.ruleset["rdfs:subClassOf"]
    below = np.concatenate(
        [ids for name, keys in ties.items() for ids in rows.unpack(keys)[: 1 if name == subclass else 2]]
    )
    rest = without(given, [ties])
    rest.insert({subclass: rows.distinct(rows.pack([below, nothing], len(below)))})
    return rest


def annotation_axioms(job: ClosureJob) -> dict[str, Rows]:
    """This worker's stated domains and ranges of each annotation property that is used."""
    if not job.ruleset.is_owl:
        return {}
    facts, given, find = job.inference.facts, job.stated.given, job.inference.equality.find
    built_in = _built_in_annotations()
    ids, _ = job.dictionary.intern_common([TYPE, *_KINDS, *_LIMITS, *built_in])
    declared, *logical = (
        rows.unpack(facts.gather(facts.select(ids[TYPE], (None, ids[kind]))))[0] for kind in _KINDS
    )
    declared = np.append(declared, np.array([ids[name] for name in built_in], np.uint32))
    stated = {ids[name]: given.select(ids[name], (None, None)) for name in _LIMITS}
    names = given.gather(rows.union([rows.distinct(rows.unpack(keys)[0]) for keys in stated.values()]))
    names = names[rows.among(find(names), declared) & ~rows.among(find(names), rows.union(logical))]
    texts = job.dictionary.spell(
        id for id, own in zip(names.tolist(), find(names).tolist()) if facts.count(own)
    )
    return {
        texts[id]: {name: keys[rows.unpack(keys)[0] == id] for name, keys in stated.items()}
        for id in sorted(texts, key=texts.__getitem__)
    }


def _built_in_annotations() -> list[str]:
    """The closure declares them only where `prp-ap` runs."""
    declarations = [rule for rule in rule_tables.table("prp") if rule.name == "prp-ap"]
    return [text for text in compiler.constants(declarations) if text not in (TYPE, *_KINDS)]


def without(given: Database, left_out: Iterable[Rows]) -> Database:
    kept: dict[Name, rows.Keys] = {}
    for batch in left_out:
        for name, keys in batch.items():
            kept[name] = rows.difference(kept.get(name, given.select(name, (None, None))), keys)
    rest = given.overlay()
    rest.size = given.size - sum(map(given.count, kept))
    for name in kept:
        rest.tables.pop(name, None)
    rest.insert(kept)
    return rest
