"""The stated axioms that the rules do not use in full, as records."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from owldl.closure.axiom_counts import count_axioms
from owldl.closure.inference import Inference
from owldl.closure.naming import Naming
from owldl.closure.report import Ignored
from owldl.closure.stated import Stated
from owldl.closure.surveys import found, survey, with_lists
from owldl.engine import rows
from owldl.engine.database import Database
from owldl.engine.rows import Keys
from owldl.owl import misspellings
from owldl.owl.profiles import EL, RL, RL_AND_EL
from owldl.owl.ruleset import HELPER
from owldl.owl.sentences import IGNORED, MALFORMED, USED_IN_PART
from owldl.plan.algebra import Name
from owldl.terms.datatypes import DATATYPES
from owldl.terms.spelling import compact, is_blank
from owldl.terms.vocabulary import PREFIXES, TYPE, term

_WITHIN_EL = HELPER + "within_el"
_MISSPELT = ("unknown_property", "unknown_value")
_BUILT_IN = "(1999/02/22-rdf-syntax-ns|2000/01/rdf-schema|2002/07/owl)#[^_].*"
"""Not `rdf:_1` and its like, of which there may be very many."""


class Counts(NamedTuple):
    ignored: int
    """Axioms and rules. An axiom counts once, however many of its constructs are ignored."""
    for_el: int
    """The axioms that the RL rules ignore and the EL rules use."""
    rules: int = 0
    """Those of the `ignored` that are SWRL or SHACL rules."""
    may_miss_classes: bool = False
    """Under both rule sets: some axioms are outside EL, and only the RL rules use them."""


def count_ignored(inference: Inference, given: Database) -> Counts:
    """Collective. Without the cost of putting each into words."""
    return _counts(inference, given, _search(inference, given))


def _counts(inference: Inference, given: Database, scratch: Database) -> Counts:
    unused = scratch.gather(rows.union(list(_findings(inference, scratch).values())))
    within_el = _all(scratch, "within_el")
    total, for_el = count_axioms(given, inference.dictionary, unused), len(within_el)
    if for_el and inference.ruleset.profile == RL:
        for_el = total - count_axioms(given, inference.dictionary, rows.difference(unused, within_el))
    has_both = inference.ruleset.profile == RL_AND_EL
    may_miss = has_both and len(rows.difference(_all(scratch, "outside_el"), unused)) > 0
    return Counts(total, for_el, may_miss_classes=may_miss)


def _all(scratch: Database, kind: str) -> Keys:
    return scratch.gather(scratch.select(HELPER + kind, (None,) * 3))


def _search(inference: Inference, given: Database) -> Database:
    if not inference.ruleset.is_owl:
        return given.overlay()
    scratch = with_lists(inference, given)
    scratch.insert({HELPER + "misspelt": _misspelt(inference)})
    return survey(inference, scratch, "ignored", *["ignored-el"] * inference.ruleset.has_el)


def _misspelt(inference: Inference) -> rows.Ids:
    """Those that this worker owns."""
    ids = inference.dictionary.matching("<http://www.w3.org/", _BUILT_IN)
    ids = ids[~inference.ruleset.is_mentioned(ids)]
    found = map(misspellings.is_misspelt, inference.dictionary.texts(ids).tolist())
    return rows.distinct(ids[np.fromiter(found, np.bool_, len(ids))])


def _findings(inference: Inference, scratch: Database) -> dict[str, Keys]:
    """This worker's, by kind."""
    profile = inference.ruleset.profile
    kinds = (
        ["outside_el", *MALFORMED] if profile == EL else [kind for kind in IGNORED if kind != "outside_el"]
    )
    used = scratch.select(_WITHIN_EL, (None,) * 3) if profile == RL_AND_EL else rows.none(3)
    return {kind: rows.difference(scratch.select(HELPER + kind, (None,) * 3), used) for kind in kinds}


def ignored(
    inference: Inference, stated: Stated, prefixes: Mapping[str, str]
) -> tuple[list[Ignored], Counts]:
    """Collective. A record for each construct."""
    scratch, naming = _search(inference, stated.given), Naming(inference.dictionary, stated)
    kinds = _findings(inference, scratch).items()
    findings = [(kind, row) for kind, keys in kinds for row in rows.to_tuples(scratch.gather(keys))]
    nodes = np.array([row[0] for _, row in findings], np.uint32)
    properties = _about(scratch, [inference.ruleset["owl:onProperty"]], nodes)
    owners = _about(scratch, [HELPER + "above", HELPER + "below"], nodes)
    related = [id for links in (properties, owners) for ids in links.values() for id in ids]
    texts = naming.spell([*(id for _, row in findings for id in row), *related])
    profile = inference.ruleset.profile
    within_el, partly_el = (set(found(scratch, kind, 3)) for kind in ("within_el", "partly_el"))
    records = []
    for kind, (node, predicate, value) in findings:
        triples = [(texts[node], texts[predicate], texts[value])]
        on = sorted(texts[id] for id in properties[node])
        triples += [(texts[node], term("owl:onProperty"), text) for text in on if kind != "no_restriction"]
        culprit = _culprit(kind, texts[predicate], texts[value])
        construct = compact(culprit, PREFIXES)
        named = sorted(text for text in map(texts.__getitem__, (*owners[node], node)) if not is_blank(text))
        where = f" on {compact(on[0], prefixes)}" if on else ""
        where += f" in an axiom about {compact(named[0], prefixes)}" if named else ""
        is_partly = (node, predicate, value) in partly_el
        why = USED_IN_PART if is_partly and profile == RL_AND_EL else IGNORED[kind]
        if kind in _MISSPELT and (other := misspellings.meant(culprit)):
            why = f"{why}. It may stand for {other}"
        has_option = profile == RL and (is_partly or (node, predicate, value) in within_el)
        records.append(
            Ignored(
                construct,
                tuple(triples),
                f"{construct}{where} {why}",
                f"{construct} {why}",
                tuple(dict.fromkeys(named)),
                f"--profile {RL_AND_EL}" if has_option else None,
                has_option and is_partly,
            )
        )
    records.sort(key=lambda record: (record.message, record.triples))
    return records, _counts(inference, stated.given, scratch)


def _culprit(kind: str, predicate: str, value: str) -> str:
    """The term of a finding's triple that names its construct."""
    if kind in _MISSPELT:
        return value if kind == "unknown_value" else predicate
    is_datatype = kind == "outside_el" and value in DATATYPES
    return value if is_datatype or predicate in (TYPE, term("rdfs:subPropertyOf")) else predicate


def _about(database: Database, names: list[Name], nodes: rows.Ids) -> dict[int, list[int]]:
    others = defaultdict(list)
    for name in names:
        keys = database.select(name, (None, None))
        for node, other in rows.to_tuples(database.gather(keys[rows.among(rows.unpack(keys)[0], nodes)])):
            others[node].append(other)
    return others
