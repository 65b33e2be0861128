"""Puts one finding, or one cause of many, into words and triples."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from owldl.closure.readable.clash_causes import total
from owldl.closure.readable.evidence import axioms_around, cheap_proofs, forbidding, stated_among, users_rules
from owldl.closure.readable.glossary import Part, Phrase, phrase
from owldl.closure.report import Clash, Ignored, Proof, Triple, Unsatisfiable, steps_of
from owldl.terms.spelling import compact, is_iri
from owldl.terms.vocabulary import NOTHING

if TYPE_CHECKING:
    from owldl.closure.pipeline import Pipeline

_WORD = re.compile(r"""(`[^`]*`|"(?:[^"\\]|\\.)*"[^\s,]*|<[^\s>]*>|[^\s,]*[^\s,:])""")
"""A term of a message, or any other word. The text of a user's rule, in backquotes, is one word."""
_EXAMPLES = 5
"""Of a cause of ignored axioms, among which one is sought that no other cause shows."""


class Row(NamedTuple):
    """A finding or a cause. `triples` show it, or else `proofs` do, and `notes` say more."""

    headline: Phrase
    triples: Sequence[Triple] = ()
    notes: Sequence[Phrase] = ()
    proofs: Sequence[Proof] = ()
    broken: Sequence[Triple] = ()
    """Those of the triples that are the last to be cut, in that order."""
    inferred: Collection[Triple] = ()


class Detail(NamedTuple):
    everything: bool = False
    """Each finding has a row, and not only each cause."""
    labels: bool = True
    proofs: bool = False
    sources: bool = False
    """Where that is cheap, a finding is shown by the stated triples that it follows from."""


class Rows:
    """`triples` are those of all findings that will be asked for."""

    def __init__(self, pipeline: Pipeline, detail: Detail, triples: Sequence[Triple]) -> None:
        self._pipeline, self._detail = pipeline, detail
        self._proofs: Mapping[Triple, Proof] = {}
        self._wants_sources = detail.sources and not (detail.everything or detail.proofs)
        if detail.proofs:
            self._proofs = {t: proof for t in sorted(set(triples)) if (proof := pipeline.prove(t))}
        elif self._wants_sources:
            self._proofs = cheap_proofs(pipeline, triples)
        self._unstated = set() if self._proofs else set(triples) - stated_among(pipeline, triples)

    def clashes(self, group: Sequence[Clash]) -> Iterator[Row]:
        for clash in group if self._detail.everything else group[:1]:
            row, count = self._shown(clash), clash.count if self._detail.everything else total(group)
            others = f" (and {count - 1:,} more like it)" if count > 1 else ""
            why = "This rests on {}, an annotation property. OWL 2 DL ignores its range and domain."
            notes = [phrase(why, clash.annotation_property)] if clash.annotation_property else []
            headline = (Part(f"{clash.rule}: "), *row.headline, Part(others))
            yield row._replace(headline=headline, notes=[*notes, *row.notes])

    def unsatisfiable(self, group: Sequence[Unsatisfiable]) -> Iterator[Row]:
        first, *others = group
        row = self._shown(first)
        if self._detail.everything:
            yield row
            yield from (
                self._shown(one) if one.root else self._shown(one)._replace(triples=()) for one in others
            )
            return
        roots, dependents = [one.name for one in others if one.root], [one for one in others if not one.root]
        notes = list(row.notes)
        if roots:
            which = f"{len(roots):,} more classes, such as " if roots[2:] else ""
            names = " and ".join(["{}"] * len(roots[:2]))
            notes.append(phrase(f"The same axiom is broken by {which}{names}", *roots[:2]))
        if dependents[2:]:
            count = f"{len(dependents):,} classes depend on {'these' if roots else 'it'}"
            notes.append(phrase(count + ", such as {} and {}", dependents[0].name, dependents[1].name))
        else:
            notes += map(self._message, dependents)
        yield row._replace(notes=notes)

    def ignored(self, groups: Sequence[tuple[str, list[Ignored]]]) -> Iterator[Row]:
        """An axiom with several such constructs is shown once."""
        most = None if self._detail.everything else _EXAMPLES
        listed = [axiom for _, axioms in groups for axiom in axioms[:most]]
        triples, shown = iter(ignored_triples(self._pipeline, listed, self._detail.labels)), set[Triple]()
        for cause, axioms in groups:
            rows = [
                Row(
                    self._message(axiom),
                    next(triples),
                    [phrase(f"Its name in proofs is `{axiom.name}`")] * bool(axiom.name),
                )
                for axiom in axioms[:most]
            ]
            if most and axioms[1:]:
                example = min(rows, key=lambda row: row.triples[0] in shown)
                rows = [example._replace(headline=phrase(f"{len(axioms):,} times: {cause}. For example:"))]
            for row in rows:
                notes = list(map(phrase, options_note(axioms))) if row is rows[-1] else []
                if row.triples[0] in shown:
                    yield Row(row.headline, notes=[phrase("The axiom is shown above."), *notes])
                else:
                    yield row._replace(notes=[*row.notes, *notes])
                shown.add(row.triples[0])

    def _shown(self, finding: Clash | Unsatisfiable) -> Row:
        proofs = [self._proofs[triple] for triple in finding.evidence if triple in self._proofs]
        is_whole = len(proofs) == len(finding.evidence)
        if self._detail.proofs and is_whole:
            return Row(self._message(finding), proofs=proofs)
        steps = [step for t in finding.evidence for step in steps_of(self._proofs.get(t, Proof(t)))]
        sources = list(dict.fromkeys(step.triple for step in steps if step.rule is None))
        rules = users_rules(self._pipeline.options.profile, (step.rule for step in steps))
        notes = [phrase(f"With the rule{'s' * (len(rules) > 1)} {'; '.join(rules)}")] if rules else []
        if self._wants_sources and not is_whole:
            notes.append(phrase("Not all of this is stated: --explain shows what it follows from."))
        broken, inferred = forbidding(sources, finding.evidence), self._unstated.intersection(sources)
        names = [text for text in finding.cause if is_iri(text) and text != NOTHING]
        if names and all(triple in inferred and triple[2] == NOTHING for triple in sources):
            notes.append(
                phrase("That comes from an axiom about " + " and ".join(["{}"] * len(names)), *names)
            )
        return Row(self._message(finding), sources, notes, broken=broken, inferred=inferred)

    def _message(self, finding: Clash | Unsatisfiable | Ignored) -> Phrase:
        """With the finding's terms as terms again."""
        terms = [text for triple in finding.triples for text in triple]
        if isinstance(finding, Ignored):
            terms += finding.about
        elif isinstance(finding, Unsatisfiable) and finding.depends_on:
            terms.append(finding.depends_on)
        names = {compact(text, self._pipeline.prefixes): text for text in terms}
        words = filter(None, _WORD.split(finding.message))
        return tuple(Part(names[word], True) if word in names else Part(word) for word in words)


def ignored_by_cause(axioms: Iterable[Ignored]) -> list[tuple[str, list[Ignored]]]:
    """The most frequent first. The message of a rule that does not run names the rule, and then the cause."""
    groups = defaultdict(list)
    for axiom in axioms:
        groups[axiom.cause or axiom.message.split(": ", 1)[-1]].append(axiom)
    return sorted(groups.items(), key=lambda group: (-len(group[1]), group[0]))


def options_note(axioms: Sequence[Ignored]) -> Iterator[str]:
    options = Counter((axiom.used_by, axiom.used_in_part) for axiom in axioms if axiom.used_by)
    for (option, in_part), count in options.items():
        which = f"{count:,} of them" if count < len(axioms) else "it" if count == 1 else "them"
        yield f"{option} would use {which}" + " in part" * in_part


def ignored_triples(pipeline: Pipeline, axioms: Sequence[Ignored], whole: bool) -> list[list[Triple]]:
    """The triples of each construct, after those of the `whole` axiom, into which they fold."""
    around = axioms_around(pipeline, [t[0] for axiom in axioms for t in axiom.triples[:1]]) if whole else {}
    return [[*(u for t in a.triples[:1] for u in around.get(t[0], ())), *a.triples] for a in axioms]
