"""Says why a triple was not proved."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from owldl.closure import requests
from owldl.closure.entailment import certainty
from owldl.closure.readable.evidence import axioms_around
from owldl.closure.readable.fetching import glossary_of, is_built_in
from owldl.closure.readable.finding_rows import Row, ignored_by_cause, ignored_triples, options_note
from owldl.closure.readable.folding import shown_triples
from owldl.closure.readable.glossary import Writer, phrase
from owldl.closure.readable.questions import unknown_terms
from owldl.closure.readable.related import SUBCLASS, SUBPROPERTY, related
from owldl.closure.readable.rule_mentions import in_templates, refusals
from owldl.closure.readable.screen import clipped
from owldl.closure.report import Ignored, Triple
from owldl.owl.profiles import EL, RL, RL_AND_EL
from owldl.owl.sentences import counted
from owldl.terms import arrays
from owldl.terms.spelling import is_iri, is_literal, split_literal
from owldl.terms.vocabulary import NOTHING, THING, TYPE, term

if TYPE_CHECKING:
    from owldl.closure.pipeline import Pipeline

_LISTED = 3
_EQUIVALENT, _DISJOINT = term("owl:equivalentClass"), term("owl:disjointWith")
_CONSTRUCTS = """
    withRestrictions datatypeComplementOf onProperties onDataRange disjointUnionOf
    cardinality qualifiedCardinality minCardinality minQualifiedCardinality"""
_BEYOND_ALL_PROFILES = {f"owl:{name}" for name in _CONSTRUCTS.split()}


def why_not(
    pipeline: Pipeline, triple: Triple, labels: bool = True, languages: Sequence[str] | None = None
) -> list[str]:
    """The answer, and then the possible reasons. `languages` are those of `glossary_of`."""
    answer, unread = "does not follow", [Row(phrase(line)) for line in certainty.unread_input(pipeline)]
    if unknown := list(map(Row, unknown_terms(pipeline, triple, labels, in_templates(pipeline, triple)))):
        rows = [*unknown, *unread]
    elif rows := list(_entailed(pipeline, triple)):
        answer = "does not follow by the rules, but it is entailed"
    else:
        rows = list(_unused(pipeline, triple, labels, unread))
    terms = [*triple, *(text for row in rows for one in row.triples for text in one)]
    terms += (part.text for row in rows for part in row.headline if part.is_term)
    writer = Writer(pipeline.prefixes, glossary_of(pipeline, terms, languages) if labels else {})
    if labels and not unknown:  # a wrong namespace has to be seen
        writer = writer.shortening(terms)
    lines = [f"{writer.triple(triple)} {answer}"]
    for row in rows:
        lines.append(f"  {writer.phrase(row.headline)}")
        lines += (
            clipped(f"      {writer.triple(one)}") for one in shown_triples(row.triples, writer.glossary)
        )
    return [*lines, *(f"  {line}" for line in writer.legend)]


def _entailed(pipeline: Pipeline, triple: Triple) -> Iterator[Row]:
    """The rules stop at a clash or an empty class, and do not derive all that these entail."""
    subject, predicate, object_ = triple
    pipeline.reason()
    if pipeline.ask(requests.has_clash):
        yield Row(
            phrase("The input is inconsistent, so it entails everything. `owldl check` lists the clashes.")
        )
    elif (
        predicate in (SUBCLASS, _EQUIVALENT, _DISJOINT) and pipeline.options.profile in certainty.OWL_PROFILES
    ):
        empty = {NOTHING, *(one.name for one in pipeline.ask(requests.unsatisfiable, pipeline.prefixes))}
        sides = dict.fromkeys([subject] if predicate == SUBCLASS else [subject, object_])
        causes = [name for name in sides if name in empty]
        if len(causes) == len(sides) or predicate == _DISJOINT:
            so = "disjoint with" if predicate == _DISJOINT else "a subclass of"
            for name in [name for name in causes if name != NOTHING] or causes:
                hint = " `owldl check --explain` shows why." * (name != NOTHING)
                yield Row(phrase(f"{{}} is unsatisfiable, so it is {so} every class.{hint}", name))


def _unused(pipeline: Pipeline, triple: Triple, labels: bool, unread: Sequence[Row]) -> Iterator[Row]:
    subject, predicate, object_ = triple
    is_telling = predicate in (SUBCLASS, SUBPROPERTY) and object_ != NOTHING and subject != THING
    if is_telling and related(pipeline, [object_], predicate, [subject]):
        yield Row(phrase("The converse does: {} {} {}", object_, predicate, subject))
    for other in _look_alikes(pipeline, triple)[:_LISTED]:
        yield Row(phrase("This does, but is another value: {} {} {}", subject, predicate, other))
    ignored = [one for one in pipeline.ignored() if not one.is_rule]
    axioms, spoiled = _in_context(pipeline, ignored)
    near = _near(pipeline, triple, axioms)
    listed = [axiom for axiom in near if axiom.triples not in spoiled][:_LISTED]
    for cause, group in ignored_by_cause(listed):
        shown = [one for triples in ignored_triples(pipeline, group, whole=labels) for one in triples]
        yield Row(phrase(f"This may matter, and is ignored ({cause}):"), list(dict.fromkeys(shown)))
    if len(axioms) > len(listed) + len(spoiled):
        count = f"{counted(pipeline.summary().ignored, 'axiom')} ignored in part or in full"
        is_cut = any(one not in listed and one.triples not in spoiled for one in near)
        which = "with more" if is_cut else "no other" if near else "none"
        yield Row(phrase(f"`owldl check` shows {count}, {which} about these terms or their classes."))
    notes = [f"{note}." for note in options_note(near if any(one.used_by for one in near) else axioms)]
    notes += (f"The {message}." for message in refusals(pipeline, triple)[:_LISTED])
    hopes = [*(Row(phrase(line)) for line in (*notes, *certainty.idle_rules(pipeline))), *unread]
    yield from hopes
    if advice := _other_rules(pipeline, triple, listed or axioms):
        yield Row(phrase(advice))
    elif hopes:
        return
    elif certainty.is_complete(pipeline) and certainty.needs_no_assumption(triple, pipeline.options):
        yield Row(phrase("The input has all of these names, and no axiom is ignored."))
    else:
        yield Row(
            phrase("It may follow all the same, as the rules are not complete for it or for the input.")
        )


def _look_alikes(pipeline: Pipeline, triple: Triple) -> list[str]:
    """The subject's values that read as the literal does, with another language or datatype."""
    if not is_literal(triple[2]):
        return []
    batches = pipeline.select((*triple[:2], None))
    values = {text for batch in batches for text in arrays.take(batch.terms, batch.objects).tolist()}
    wanted = _reading(triple[2])
    return sorted(text for text in values if is_literal(text) and _reading(text) == wanted)


def _reading(literal: str) -> str:
    lexical = split_literal(literal).lexical
    try:
        return repr(float(lexical))
    except ValueError:
        return lexical


def _in_context(
    pipeline: Pipeline, ignored: Sequence[Ignored]
) -> tuple[list[Ignored], set[tuple[Triple, ...]]]:
    """With the names of the axiom that each construct is in, however deep.

    No option helps with a construct around one that no profile uses. The triples of those come second.
    """
    asked = [one for one in ignored if not one.about or one.construct in _BEYOND_ALL_PROFILES]
    paths = axioms_around(pipeline, [one.triples[0][0] for one in asked])
    hopeless = (paths.get(one.triples[0][0], ()) for one in asked if one.construct in _BEYOND_ALL_PROFILES)
    around = {triple[0] for path in hopeless for triple in path[1:]}
    axioms, spoiled = [], set()
    for one in ignored:
        node = one.triples[0][0]
        if not one.about:
            ends = (text for triple in paths.get(node, ())[:1] for text in triple[::2])
            one = one._replace(about=tuple(filter(is_iri, ends)))
        if node in around and one.construct not in _BEYOND_ALL_PROFILES:
            spoiled.add(one.triples)
            one = one._replace(used_by=None)
        axioms.append(one)
    return axioms, spoiled


def _near(pipeline: Pipeline, triple: Triple, axioms: Sequence[Ignored]) -> list[Ignored]:
    """Those about the triple's terms, then those about what is above its subject or below the rest."""
    subject, predicate, object_ = triple
    names = {name for axiom in axioms for name in axiom.about}
    circles = [
        {subject},
        {predicate, object_},
        {name for link in (TYPE, SUBCLASS) for name in related(pipeline, [subject], link, names)[subject]},
        {*related(pipeline, names, SUBCLASS, [object_]), *related(pipeline, names, SUBPROPERTY, [predicate])},
    ]

    def distance(axiom: Ignored) -> int:
        """A construct that has one of the terms is nearer than another of the same class."""
        has_term = any(text in triple for one in axiom.triples for text in one[::2])
        circle = next((n for n, terms in enumerate(circles) if terms.intersection(axiom.about)), len(circles))
        return 2 * circle - has_term

    return sorted((axiom for axiom in axioms if distance(axiom) < 2 * len(circles)), key=distance)


def _other_rules(pipeline: Pipeline, triple: Triple, ignored: Sequence[Ignored]) -> str | None:
    """`ignored` are the axioms that matter most."""
    profile, (_, predicate, object_) = pipeline.options.profile, triple
    if profile not in certainty.OWL_PROFILES:
        return f"--profile {profile} uses no OWL axioms. --profile {RL} does."
    if any(axiom.used_by for axiom in ignored):
        return None
    is_hopeless = bool(ignored) and all(axiom.construct in _BEYOND_ALL_PROFILES for axiom in ignored)
    if profile == EL and ignored and not is_hopeless:
        return f"--profile {RL_AND_EL} adds the rules of OWL 2 RL, which use more of what is outside EL."
    if profile == RL and predicate in (SUBCLASS, _EQUIVALENT) and not is_hopeless:
        more = f"--profile {RL_AND_EL} and `owldl entails` find more of them"
        return f"OWL 2 RL may miss a relation between classes. {more}."
    is_axiom = is_built_in(object_ if predicate == TYPE else predicate) or triple[0] == object_
    if is_axiom and not certainty.needs_no_assumption(triple, pipeline.options):
        return "It may follow: the rules do not derive every entailed axiom. `owldl entails` proves more."
    return None
