"""The matches of constraints, as records."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from owldl.closure import surveys
from owldl.closure.blame import blame
from owldl.closure.inference import Inference
from owldl.closure.naming import Naming
from owldl.closure.pair_clashes import pair_clashes
from owldl.closure.report import Clash, Triple
from owldl.closure.stated import Stated
from owldl.datalog.printer import show_rule
from owldl.engine import rows
from owldl.owl.profiles import EL
from owldl.owl.ruleset import USER, Compiled, compile_table
from owldl.owl.sentences import clash_sentence
from owldl.plan.algebra import Term
from owldl.plan.equal_names import as_triple, in_family
from owldl.terms.spelling import compact
from owldl.terms.vocabulary import NOTHING, SAME_AS, TYPE

_LISTED = 5
"""More clashes than this with one cause become one record."""


IN_NOTHING = "cls-nothing2"
_BETWEEN_CLASSES = ("cax-dw", "cax-adc", "cls-com")


class Matches(NamedTuple):
    """Rows of a constraint's variables, each of which stands for so many `more` with its cause."""

    constraint: Compiled
    keys: rows.Keys
    more: rows.Positions
    naming: Naming
    annotation_property: str | None = None

    def where(self, mask: rows.Mask) -> Matches:
        return self._replace(keys=self.keys[mask], more=self.more[mask])

    def column(self, variable: str) -> rows.Ids:
        return rows.unpack(self.keys)[self.constraint.plan.head.variables.index(variable)]


class _Found(NamedTuple):
    constraint: Compiled
    binding: dict[str, int]
    count: int  # type: ignore[assignment]


def matches_of(inference: Inference, user: Sequence[Compiled], stated: Stated) -> list[Matches]:
    """Collective. For each constraint that has any."""
    facts, built_in = inference.facts, inference.ruleset.constraints
    by_group = Naming(inference.dictionary, stated, inference.equality)
    matches = [Matches(*found, by_group) for found in pair_clashes(inference, by_group)]
    if inference.ruleset.profile == EL and any(
        facts.count(plan.head.relation) for _, plan in built_in if plan.label == IN_NOTHING
    ):
        # The calculus only puts an individual into owl:Nothing. Table 7 tells which classes do that.
        disjoint = [one for one in compile_table("cax", inference.dictionary) if not one.rule.head]
        facts = surveys.run(inference, facts.overlay(), [plan for _, plan in disjoint])
        built_in = built_in + disjoint
    # Users' rules see each name of equal terms.
    for constraints, naming in ((built_in, by_group), (user, Naming(inference.dictionary, stated))):
        explained = rows.NO_IDS
        for constraint in constraints:
            name, variables = constraint.plan.head
            if constraint.rule.head or not facts.count(name):
                continue
            keys = facts.gather(facts.tables[name].shard.keys())
            if constraints is not user and constraint.rule.name == "dt-not-type":
                values = rows.unpack(keys)[variables.index("L")]
                if "X" not in variables:  # the general form adds nothing to a particular one
                    keys = keys[~rows.among(values, explained)]
                explained = np.append(explained, values)
            matches.append(Matches(constraint, keys, np.zeros(len(keys), np.intp), naming))
    return [found for found in matches if len(found.keys)]


def records(
    inference: Inference, user: Sequence[Compiled], found: Sequence[Matches], prefixes: Mapping[str, str]
) -> list[Clash]:
    """Collective."""
    clashes = list[Clash]()
    for matches in found:
        is_built_in = not str(matches.constraint.plan.head.relation).startswith(USER)
        rule, parts = matches.constraint.rule.name, {tuple[str, ...](): matches}
        if is_built_in and rule == IN_NOTHING:
            parts = _by_blame(inference, matches, found, user)
        for cause, part in parts.items():
            for one in _grouped(part):
                clash = _record(one, matches.naming, prefixes)
                if is_built_in and rule in _BETWEEN_CLASSES and inference.ruleset.profile == EL:
                    clash = _as_emptiness(clash, prefixes)
                clashes.append(
                    clash._replace(cause=cause or clash.cause, annotation_property=part.annotation_property)
                )
    return sorted(dict.fromkeys(clashes), key=lambda c: (c.rule, c.message, c.triples, c.grounds))


def _by_blame(
    inference: Inference, empty: Matches, found: Sequence[Matches], user: Sequence[Compiled]
) -> dict[tuple[str, ...], Matches]:
    """The members of `owl:Nothing` by the axioms that they break, less those in a clash of classes."""
    for other in found if inference.ruleset.has_el else ():
        is_as_firm = empty.annotation_property or not other.annotation_property
        if other.constraint.rule.name in _BETWEEN_CLASSES and other.naming is empty.naming and is_as_firm:
            empty = empty.where(~rows.among(empty.column("X"), other.column("X")))
    if not len(empty.keys):
        return {}
    causes, places = blame(inference, empty.naming, "individual", user), defaultdict(list)
    for place, member in enumerate(empty.column("X").tolist()):
        places[causes.get(member, ())].append(place)
    return {cause: empty.where(np.array(places[cause])) for cause in sorted(places)}


def _as_emptiness(clash: Clash, prefixes: Mapping[str, str]) -> Clash:
    """By the rule that the profile has."""
    member = next(subject for subject, predicate, _ in reversed(clash.triples) if predicate == TYPE)
    _, sentence = clash_sentence(IN_NOTHING, "X") or ([], "")
    triple, message = (member, TYPE, NOTHING), sentence.format(X=compact(member, prefixes))
    return clash._replace(rule=IN_NOTHING, triples=(triple,), message=message, grounds=clash.triples)


def _grouped(matches: Matches) -> Iterator[_Found]:
    """Matches of the tables that differ only in the order of two symmetric variables are one clash."""
    constraint, keys, more, naming, _ = matches
    names = constraint.plan.head.variables
    cause, _ = clash_sentence(constraint.rule.label, names) or ([], "")
    order = np.lexsort(naming.ranks(rows.unpack(keys))[::-1]) if names else np.arange(len(keys))
    if names and constraint.rule.name:
        order = order[
            np.sort(np.unique(_unordered(rows.unpack(keys[order]), len(keys)), return_index=True)[1])
        ]
    keys = keys[order]
    columns = dict(zip(names, rows.unpack(keys)))
    causes = _unordered([columns[name] for name in cause], len(keys))
    _, firsts, groups, counts = np.unique(causes, return_index=True, return_inverse=True, return_counts=True)
    np.add.at(counts, groups, more[order])
    shown = counts[groups] <= _LISTED
    shown[firsts] = True
    for row, count in zip(rows.to_tuples(keys[shown]), counts[groups[shown]].tolist()):
        yield _Found(constraint, dict(zip(names, row)), count if count > _LISTED else 1)


def _unordered(columns: Sequence[rows.Ids], size: int) -> rows.Keys:
    """Keys that are equal for rows with the same values in any order."""
    return rows.pack(list(np.sort(np.array(columns, np.uint32).reshape(len(columns), size), axis=0)), size)


def _record(found: _Found, naming: Naming, prefixes: Mapping[str, str]) -> Clash:
    rule, plan = found.constraint
    atoms = [as_triple(scan) for scan in plan.body if in_family(scan)]
    ids = {one: found.binding[one] if isinstance(one, str) else one for terms in atoms for one in terms}
    texts = naming.spell([*ids.values(), *found.binding.values()])
    names: dict[Term, str] = {}
    triples: list[Triple] = []
    equalities = [terms for terms in atoms if texts[ids[terms[1]]] == SAME_AS]
    for terms in (terms for terms in atoms if terms not in equalities):
        (triple,) = naming.triples([(ids[terms[0]], ids[terms[1]], ids[terms[2]])])
        triples.append(triple)
        for one, text in zip(terms, triple):
            # Where two triples use different names of one individual, that is part of the clash.
            if names.setdefault(one, text) != text and not text.startswith('"'):
                triples.append((names[one], SAME_AS, text))
    names = {one: texts[id] for one, id in (*ids.items(), *found.binding.items())} | names
    triples += [(names[subject], SAME_AS, names[object_]) for subject, _, object_ in equalities]
    short = {name: compact(names[name], prefixes) for name in found.binding}
    cause: tuple[str, ...] = ()
    if sentence := clash_sentence(rule.label, short):
        cause, message = tuple(names[name] for name in sentence[0]), sentence[1].format_map(short)
    else:
        values = ", ".join(f"{name} = {text}" for name, text in short.items() if not name.startswith("_"))
        message = f"the constraint `{show_rule(rule, prefixes).splitlines()[-1]}` is broken" + (
            f" by {values}" if values else ""
        )
    return Clash(rule.label, tuple(dict.fromkeys(triples)), message, found.count, cause)
