"""Tells which axioms put a class or an individual into `owl:Nothing`, without a proof of each."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import Literal

from owldl.closure.inference import Inference
from owldl.closure.naming import Naming
from owldl.closure.surveys import found, run, survey
from owldl.engine import rows
from owldl.owl.ruleset import HELPER, Compiled
from owldl.plan.algebra import Scan
from owldl.terms.spelling import literal


def barren(inference: Inference) -> rows.Ids:
    """This worker's set of the classes that are stated to be under `owl:Nothing`, as representatives."""
    ids = inference.ruleset
    stated = inference.given.select(ids["rdfs:subClassOf"], (None, ids["owl:Nothing"]))
    return rows.distinct(inference.equality.find(rows.unpack(stated)[0].copy()))


def blame(
    inference: Inference, naming: Naming, kind: Literal["class", "individual"], user: Sequence[Compiled] = ()
) -> dict[int, tuple[str, ...]]:
    """Collective. The terms of the axioms that each breaks, in a closure that `variants.contained` gives.

    A user's rule that concludes `owl:Nothing` has its name among them, as a string.
    """
    ids, scratch = inference.ruleset, inference.facts.overlay()
    nothing = ids["owl:Nothing"]
    scratch.insert({f"{HELPER}barren": barren(inference)})
    terms: dict[int, set[int]] = defaultdict(set)
    for node, *axiom in found(survey(inference, scratch, "blame"), f"{kind}_breaks", 3):
        terms[node].update(axiom)
    texts = naming.spell(sorted({id for axioms in terms.values() for id in axioms}))
    causes = {node: {texts[id] for id in axioms} for node, axioms in terms.items()}
    for rule, plan in user:
        if plan.head.relation == ids["rdf:type"] and plan.head.terms[1] == nothing and not plan.aggregates:
            head = Scan(f"{HELPER}condemned", plan.head.terms[:1])
            for (node,) in found(
                run(inference, inference.facts.overlay(), [plan._replace(head=head)]), "condemned", 1
            ):
                causes.setdefault(node, set()).add(literal(rule.label))
    return {node: tuple(sorted(cause)) for node, cause in causes.items()}
