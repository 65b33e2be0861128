"""Tells which clashes, and which unsatisfiable classes, have one cause."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import product
from typing import TYPE_CHECKING, NamedTuple

from owldl.closure.readable.related import SUBCLASS, SUBPROPERTY, related
from owldl.closure.report import Clash, Unsatisfiable
from owldl.terms.datatypes import DATATYPES
from owldl.terms.vocabulary import NOTHING

if TYPE_CHECKING:
    from owldl.closure.pipeline import Pipeline

_SAYS_THE_SAME = {
    **dict.fromkeys(("cax-adc", "cls-com", "cls-nothing2"), "cax-dw"),
    "prp-adp": "prp-pdw",
    "eq-diff3": "eq-diff2",
}
_NOT_INHERITED = ("prp-npa1", "prp-npa2")
"""An assertion that denies a subproperty does not deny the property."""


class _Cause(NamedTuple):
    rule: str
    terms: frozenset[str]
    annotation_property: str | None


def by_cause(pipeline: Pipeline, clashes: Sequence[Clash]) -> list[list[Clash]]:
    """The largest group comes first, and in each group the clashes with the axiom that covers the others.

    One mistake breaks an axiom in each way that it is written, and again for each subclass and subproperty.
    """
    groups: dict[_Cause, list[Clash]] = defaultdict(list)
    for clash in clashes:
        is_range = clash.rule == "dt-not-type" and len(clash.cause) > 1
        terms = frozenset(clash.cause[:-1] if is_range else clash.cause)
        rule = _SAYS_THE_SAME.get(clash.rule, clash.rule) + " of a range" * is_range
        groups[_Cause(rule, terms, clash.annotation_property)].append(clash)
    names = {text for cause in groups for text in cause.terms}
    above = [related(pipeline, names, predicate, names) for predicate in (SUBCLASS, SUBPROPERTY)]
    for empty in (NOTHING, *related(pipeline, names, SUBCLASS, [NOTHING])):  # which is under every class
        above[0][empty] = set()
    for cause in [c for c in reversed(groups) if c.rule not in _NOT_INHERITED and len(c.terms) <= 2]:
        choices = [sorted({text}.union(*(links[text] for links in above))) for text in sorted(cause.terms)]
        for wider in (cause._replace(terms=frozenset(terms)) for terms in product(*choices)):
            if wider != cause and wider in groups and _datatypes(groups[cause]) <= _datatypes(groups[wider]):
                groups[wider] += groups.pop(cause)
                break
    return sorted(groups.values(), key=lambda group: (bool(group[0].annotation_property), -total(group)))


def total(clashes: Sequence[Clash]) -> int:
    return sum(clash.count for clash in clashes)


def _datatypes(clashes: Sequence[Clash]) -> set[str]:
    return {text for clash in clashes for text in clash.cause if text in DATATYPES}


def by_root(classes: Sequence[Unsatisfiable]) -> list[list[Unsatisfiable]]:
    """The roots that break one axiom, each before the classes that depend on it. The largest come first."""
    dependents = defaultdict(list)
    for one in classes:
        dependents[one.depends_on].append(one)
    families = [[root] for root in dependents.pop(None, ())]
    for family in families:
        for one in family:
            family += dependents.pop(one.name, ())
    groups: dict[tuple[str, ...], list[Unsatisfiable]] = defaultdict(list)
    for family in sorted(families, key=len, reverse=True):
        groups[family[0].cause] += family
    return sorted([*groups.values(), *dependents.values()], key=len, reverse=True)
