"""Proves an axiom by assuming fresh individuals, and a denial by looking for a clash."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, pairwise

from owldl.closure.entailment import data_ranges
from owldl.closure.entailment.conclusions import Conclusion, short
from owldl.closure.entailment.trials import Trials
from owldl.closure.report import Triple
from owldl.terms.datatypes import DATATYPES, canonical
from owldl.terms.spelling import is_literal, split_literal
from owldl.terms.vocabulary import SAME_AS, THING, TYPE, term

_SUBCLASS = term("rdfs:subClassOf")
_DIFFERENT, _COMPLEMENT = term("owl:differentFrom"), term("owl:complementOf")
_PAIRWISE = {
    "owl:AllDifferent": "owl:differentFrom",
    "owl:AllDisjointClasses": "owl:disjointWith",
    "owl:AllDisjointProperties": "owl:propertyDisjointWith",
}
_LARGEST_BOUND = 16
_TRUE = f'"true"^^{term("xsd:boolean")}'


class Axioms:
    """A method gives None for what is no axiom. The conclusion's definitions must be assumed."""

    def __init__(self, conclusion: Conclusion, trials: Trials) -> None:
        self._conclusion = conclusion
        self._trials = trials

    def prove(self, triples: Sequence[Triple]) -> bool | None:
        (subject, predicate, object_), is_variable = triples[0], self._conclusion.is_variable
        if len(triples) == 1 and not is_variable(subject) and not is_variable(object_):
            return self._trials.matches(triples) or self._triple(subject, short(predicate), object_)
        parts = {short(p): o for s, p, o in triples if s == subject and not is_variable(o)}
        if len(parts) < len(triples):
            return None
        kind = short(parts.pop("rdf:type", TYPE))
        if kind in _PAIRWISE and parts.keys() in ({"owl:members"}, {"owl:distinctMembers"}):
            if (members := self._conclusion.members(*parts.values())) is None:
                return None
            return all(self._triple(a, _PAIRWISE[kind], b) for a, b in combinations(members, 2))
        denied = [parts.pop(f"owl:{name}", "") for name in ("sourceIndividual", "assertionProperty")]
        targets = ({"owl:targetIndividual"}, {"owl:targetValue"})
        if kind in ("owl:NegativePropertyAssertion", "rdf:type") and all(denied) and parts.keys() in targets:
            return self._trials.refutes([(denied[0], denied[1], parts.popitem()[1])])
        return None

    def _triple(self, one: str, predicate: str, other: str) -> bool | None:
        trials = self._trials
        x, y = trials.unnamed(), trials.unnamed()
        match predicate:
            case "rdf:type":
                known = self._characteristic(one, short(other))
                return self._is_in(one, other) if known is None else known
            case "rdfs:subClassOf":
                return self._is_under(one, other)
            case "owl:equivalentClass":
                return self._is_under(one, other) and self._is_under(other, one)
            case "owl:disjointWith":
                return trials.refutes([*self._member(x, one), *self._member(x, other)])
            case "owl:differentFrom":
                return trials.refutes([(one, SAME_AS, other)])
            case "rdfs:subPropertyOf":
                return self._gives([(x, one, y)], (x, other, y))
            case "owl:equivalentProperty":
                return all(self._gives([(x, p, y)], (x, q, y)) for p, q in ((one, other), (other, one)))
            case "owl:inverseOf":
                return all(self._gives([(x, p, y)], (y, q, x)) for p, q in ((one, other), (other, one)))
            case "owl:propertyDisjointWith":
                return trials.refutes([(x, one, y), (x, other, y)])
            case "rdfs:domain":
                return self._given([(x, one, y)], lambda: self._is_in(x, other))
            case "rdfs:range":
                return self._given([(x, one, y)], lambda: self._is_in(y, other))
        members = self._conclusion.members(other)
        if members and predicate == "owl:propertyChainAxiom":
            nodes = [x, *(trials.unnamed() for _ in members[1:]), y]
            return self._gives([(a, p, b) for p, (a, b) in zip(members, pairwise(nodes))], (x, one, y))
        if members and predicate == "owl:hasKey":
            x, y = trials.fresh(), trials.fresh()
            values = [(p, trials.fresh()) for p in members]
            alike = [(node, p, value) for node in (x, y) for p, value in values]
            return self._gives([*self._member(x, one), *self._member(y, one), *alike], (x, SAME_AS, y))
        return None

    def _characteristic(self, p: str, kind: str) -> bool | None:
        x, y, z = (self._trials.unnamed() for _ in range(3))
        match kind:
            case "owl:TransitiveProperty":
                return self._gives([(x, p, y), (y, p, z)], (x, p, z))
            case "owl:SymmetricProperty":
                return self._gives([(x, p, y)], (y, p, x))
            case "owl:ReflexiveProperty":
                return self._gives([(x, TYPE, THING)], (x, p, x))
            case "owl:FunctionalProperty":
                return self._gives([(x, p, y), (x, p, z)], (y, SAME_AS, z))
            case "owl:InverseFunctionalProperty":
                return self._gives([(y, p, x), (z, p, x)], (y, SAME_AS, z))
            case "owl:AsymmetricProperty":
                return self._trials.refutes([(x, p, y), (y, p, x)])
            case "owl:IrreflexiveProperty":
                return self._trials.refutes([(x, p, x)])
        return None

    def _given(self, assumed: Sequence[Triple], proof: Callable[[], bool]) -> bool:
        with self._trials.assuming(assumed):
            return proof()

    def _gives(self, assumed: Sequence[Triple], triple: Triple) -> bool:
        return self._given(assumed, lambda: self._trials.holds(triple))

    def _listed(self, class_: str, name: str) -> list[str]:
        cell = self._conclusion.parts.get(class_, {}).get(name)
        return (self._conclusion.members(cell) or []) if cell else []

    def _member(self, x: str, class_: str) -> Iterator[Triple]:
        """That x is in a class, with a fresh individual for each one that must then exist."""
        parts = self._conclusion.parts.get(class_, {})
        yield from ((x, TYPE, class_), (x, TYPE, THING))
        for part in self._listed(class_, "owl:intersectionOf"):
            yield from self._member(x, part)
        if filler := parts.get("owl:someValuesFrom"):
            yield x, parts["owl:onProperty"], (y := self._trials.unnamed())
            yield from [(y, TYPE, filler)] if filler in DATATYPES else self._member(y, filler)

    def _is_under(self, class_: str, other: str) -> bool:
        if cases := self._listed(class_, "owl:unionOf"):
            return all(self._is_under(case, other) for case in cases)
        if individuals := self._listed(class_, "owl:oneOf"):
            return all(self._is_in(one, other) for one in individuals)
        x = self._trials.unnamed()
        assumed = [(x, TYPE, class_)] if class_ in DATATYPES else list(self._member(x, class_))
        return self._given(assumed, lambda: self._is_in(x, other))

    def _is_in(self, x: str, class_: str) -> bool:
        trials = self._trials
        if class_ == THING or trials.holds((x, TYPE, class_)):
            return True
        if class_ in DATATYPES:
            known = [datatype for datatype in DATATYPES if trials.matches([(x, TYPE, datatype)])]
            return bool(known) and data_ranges.contain(class_, known)
        if parts := self._conclusion.parts.get(class_):
            name = trials.fresh()  # EL puts an individual only into a class that has a name
            if self._gives([(class_, _SUBCLASS, name)], (x, TYPE, name)) or self._by_parts(x, class_, parts):
                return True
        elif short(class_) != class_:
            return False
        return trials.refutes([(opposite := trials.fresh(), _COMPLEMENT, class_), (x, TYPE, opposite)])

    def _by_parts(self, x: str, class_: str, parts: dict[str, str]) -> bool:
        trials, p = self._trials, parts.get("owl:onProperty", "")
        if conjuncts := self._listed(class_, "owl:intersectionOf"):
            return all(self._is_in(x, part) for part in conjuncts)
        if cases := self._listed(class_, "owl:unionOf"):
            return any(self._is_in(x, case) for case in cases)
        if opposite := parts.get("owl:complementOf"):
            return trials.refutes(self._member(x, opposite))
        if "owl:allValuesFrom" in parts:
            y = trials.unnamed()
            return self._given([(x, p, y)], lambda: self._is_in(y, parts["owl:allValuesFrom"]))
        if "owl:hasSelf" in parts:
            return canonical(parts["owl:hasSelf"]) == _TRUE and trials.holds((x, p, x))
        filler = parts.get("owl:onClass", THING)
        bounds = {name[4:7]: _count(text) for name, text in parts.items() if name.endswith("ardinality")}
        for kind, bound in bounds.items():
            return bound is not None and (
                (kind == "max" or self._has_at_least(x, p, filler, bound))
                and (kind == "min" or self._has_at_most(x, p, filler, bound))
            )
        return False

    def _has_at_least(self, x: str, p: str, filler: str, bound: int) -> bool:
        some, name = self._trials.fresh(), self._trials.fresh()
        restriction = [(some, term("owl:onProperty"), p), (some, term("owl:someValuesFrom"), filler)]
        return not bound or (
            bound == 1 and self._gives([*restriction, (some, _SUBCLASS, name)], (x, TYPE, name))
        )

    def _has_at_most(self, x: str, p: str, filler: str, bound: int) -> bool:
        values = [self._trials.unnamed() for _ in range(bound + 1)]
        assumed = [triple for y in values for triple in ((x, p, y), *self._member(y, filler))]
        return self._trials.refutes([*assumed, *((a, _DIFFERENT, b) for a, b in combinations(values, 2))])


def _count(text: str) -> int | None:
    digits = split_literal(text)[0] if is_literal(text) else ""
    return int(digits) if digits in map(str, range(_LARGEST_BOUND)) else None
