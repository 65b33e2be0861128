"""The rules of a profile as plans."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from owldl.datalog import syntax
from owldl.dictionary.dictionary import Dictionary
from owldl.engine import rows
from owldl.engine.rows import Ids, Mask
from owldl.owl import profiles, rule_tables
from owldl.plan import compiler
from owldl.plan.algebra import FAMILY, Call, Name, Plan, Scan
from owldl.terms.datatypes import DATATYPES
from owldl.terms.vocabulary import term

# Relations that code provides or reads. The tables' own predicates start with a sign that users' cannot.
HELPER, USER = "#", "#user"
DATATYPE, ILL_TYPED, MEMBERSHIP = "#supported_datatype", "#ill_typed", "#membership_property"
OBSERVED, OBSERVED_DATATYPE, LIST_CELL = "#observed", "#observed_datatype", "#list_cell"
CHAIN, SAME_VALUES, ALL_TYPES = "#chain", "#same_values", "#all_types"
NOTICED, WATCHED, EQUATED, SOME_VALUE = "#noticed", "#watched", "#equated", "#some_value"
RESERVED, MEMBER, STATED, OPEN, MERGED = "#reserved", "#member", "#stated", "#open", "#merged"
PRECEDES, IS_NAME = "#precedes", "#is_name"
WITNESSES = ("#typical", "#successor")
"""Functions from a term to the nodes of `rules/el.dl` that it has."""
_CALLS = (PRECEDES, IS_NAME, *WITNESSES)
_YET = "#yet_"

LIST_AXIOMS = (
    "owl:intersectionOf",
    "owl:unionOf",
    "owl:oneOf",
    "owl:members",
    "owl:distinctMembers",
    "owl:propertyChainAxiom",
    "owl:hasKey",
    "owl:disjointUnionOf",
)
_NAMED_BY_CODE = (
    *LIST_AXIOMS,
    *("rdf:type", "rdf:first", "rdf:rest", "rdf:nil", "owl:sameAs", "owl:differentFrom"),
    *("rdfs:subClassOf", "rdfs:subPropertyOf", "owl:equivalentClass", "owl:equivalentProperty"),
    *("owl:Thing", "owl:Nothing", "owl:Class", "owl:Restriction", "owl:onProperty", "owl:complementOf"),
    *("owl:imports", "owl:Ontology", "owl:versionIRI"),
)


class Compiled(NamedTuple):
    """A constraint's plan derives the values of its variables, into a relation of its own."""

    rule: syntax.Rule
    plan: Plan


def compile_rules(rules: Sequence[syntax.Rule], dictionary: Dictionary, scope: str) -> list[Compiled]:
    """Collective."""
    return _compiled(rules, dictionary.intern_common(compiler.constants(rules))[1], scope)


def _compiled(rules: Sequence[syntax.Rule], ids: Mapping[str, int], scope: str) -> list[Compiled]:
    headed = [syntax.with_head(rule, f"{scope}-clash{number}") for number, rule in enumerate(rules)]
    return list(map(Compiled, rules, compiler.compile_rules(headed, ids.__getitem__)))


def compile_table(name: str, dictionary: Dictionary) -> list[Compiled]:
    """Collective."""
    return _compiled_table(name, tuple(dictionary.intern_common(_constants(name))[1].items()))


@cache
def _constants(name: str) -> list[str]:
    return compiler.constants(rule_tables.table(name))


@lru_cache
def _compiled_table(name: str, ids: tuple[tuple[str, int], ...]) -> list[Compiled]:
    """New dictionaries give the tables' terms the same ids, so a process mostly compiles them once."""

    def private(scan: Scan) -> Scan:
        plain = isinstance(scan.relation, str) and scan.relation != FAMILY
        return Scan(f"{HELPER}{scan.relation}", scan.terms) if plain else scan

    compiled = []
    for rule, plan in _compiled(rule_tables.table(name), dict(ids), name):
        body = [private(scan) for scan in plan.body]
        absent = [(str(scan.relation), scan) for scan in map(private, plan.absent)]
        calls = [_as_call(scan) for scan in body if scan.relation in _CALLS]
        calls += [Call(f"not {name}", scan.terms) for name, scan in absent if name in _CALLS]
        plan = plan._replace(
            head=private(plan.head),
            body=tuple(scan for scan in body if scan.relation not in _CALLS),
            absent=tuple(scan for name, scan in absent if not name.startswith((_YET, *_CALLS))),
            unless=tuple(Scan(n.replace(_YET, HELPER), s.terms) for n, s in absent if n.startswith(_YET)),
            calls=(*plan.calls, *calls),
        )
        compiled.append(Compiled(rule, plan))
    return compiled


def _as_call(scan: Scan) -> Call:
    name, terms = scan
    return Call(str(name), terms[:1], str(terms[1])) if name in WITNESSES else Call(str(name), terms)


class Ruleset:
    """Building one is collective."""

    def __init__(self, profile: str, dictionary: Dictionary) -> None:
        self.profile = profile
        self.is_owl = profile.startswith("owl")
        self.has_el = "el" in profiles.FILES[profile]
        _, self._ids = dictionary.intern_common([*map(term, _NAMED_BY_CODE), *DATATYPES])
        self.datatypes = sorted(self._ids[datatype] for datatype in DATATYPES)
        self.schema: list[Compiled] = []
        """Rules that read axioms alone."""
        self.data: list[Compiled] = []
        self.el: list[Compiled] = []
        """The EL calculus, which treats classes and individuals alike."""
        for name in profiles.FILES[profile]:
            for compiled in compile_table(name, dictionary):
                if name == "eq" and compiled.rule.name in rule_tables.MERGING:
                    continue
                if not profiles.has_rule(profile, name, compiled.rule.name):
                    continue
                if name.startswith("el") and compiled.rule.head:
                    self.el.append(compiled)
                    continue
                reads_data = name != "observed" and any(map(self.is_data, compiled.plan.body))
                (self.data if reads_data or not compiled.rule.head else self.schema).append(compiled)
        if self.is_owl:  # now, while its terms get the ids that it was last compiled with
            compile_table("ignored", dictionary)
        self.implied = rule_tables.IMPLIED if "scm" in profiles.FILES[profile] else frozenset()
        self.constraints = [compiled for compiled in self.data if not compiled.rule.head]
        self.clashes = {plan.head.relation for _, plan in self.constraints}
        """The relations of their matches."""
        self.counted = {
            c.plan: c for c in self.constraints if c.plan.label.startswith("eq-diff") and c.plan.calls
        }
        """The constraints that any two members of a group break, which the engine does not run."""
        scans = [scan for _, plan in self.schema + self.data + self.el for scan in plan.scans()]
        mentioned = {t for scan in scans for t in (scan.relation, *scan.terms) if isinstance(t, int)}
        self.mentioned = np.array(sorted(mentioned | set(self._ids.values())), np.uint32)

    def __getitem__(self, name: str) -> int:
        """The id of a built-in term, such as `owl:sameAs`."""
        return self._ids[term(name)]

    def is_data(self, scan: Scan) -> bool:
        """Whether an atom of the tables is about individuals, as opposed to axioms."""
        if scan.relation == self["rdf:type"]:
            return isinstance(scan.terms[1], str) or scan.terms[1] == self["owl:Nothing"]
        return scan.relation in (
            FAMILY,
            CHAIN,
            SAME_VALUES,
            ALL_TYPES,
            self["owl:sameAs"],
            self["owl:differentFrom"],
        )

    def is_mentioned(self, ids: Ids) -> Mask:
        """Which terms the rules or the code name."""
        return rows.contains(self.mentioned, np.ascontiguousarray(ids))

    def noticed_by(self, plans: Iterable[Plan], watched: Collection[int] = ()) -> set[int]:
        """The implicit or `watched` terms whose triples other rules could read; see `rules/observed.dl`."""
        type_ = self["rdf:type"]
        terms, noticed = {self["owl:sameAs"], type_, *self.datatypes, *watched}, set[Name]()
        for plan in plans:
            for relation, arguments in (*plan.body, *plan.absent):
                if relation == FAMILY:
                    noticed |= {self["owl:sameAs"], type_}
                elif relation == type_:
                    noticed.add(arguments[1] if isinstance(arguments[1], int) else type_)
                else:
                    noticed.add(relation)
        return {id for id in terms if id in noticed}
