"""What a user means by a triple with labels in it, and which of its terms the input does not have."""

from __future__ import annotations

from collections.abc import Container, Iterator
from typing import TYPE_CHECKING

from owldl.closure.readable.glossary import Phrase, Writer, phrase
from owldl.closure.readable.search import labelled, named, nearest, nowhere
from owldl.closure.report import Triple
from owldl.errors import InputError
from owldl.terms.slices import starts_with
from owldl.terms.spelling import LANG_STRING, STRING, is_blank, is_literal, split_literal
from owldl.terms.vocabulary import TYPE, term

if TYPE_CHECKING:
    from owldl.closure.pipeline import Pipeline

_AXIOMS = """
    rdf:type owl:sameAs owl:differentFrom rdfs:subClassOf owl:equivalentClass owl:disjointWith rdfs:domain
    rdfs:range rdfs:subPropertyOf owl:equivalentProperty owl:inverseOf owl:propertyDisjointWith"""
_BETWEEN_NAMES = frozenset(map(term, _AXIOMS.split()))


def worth_proving(pipeline: Pipeline, triple: Triple, labels: bool = True) -> Iterator[Triple]:
    """The triple as it is and then its readings, but none with a term that occurs nowhere."""
    if not _absent(pipeline, triple):
        yield triple
    yield from (
        one for one in readings(pipeline, triple, labels) if one != triple and not _absent(pipeline, one)
    )


def readings(pipeline: Pipeline, triple: Triple, labels: bool = True) -> list[Triple]:
    """What a triple may mean if its strings are labels, in the order to try. If none follows, the last does.

    An object is a label only with `labels`, and if the triple does not follow with it as a literal.
    """
    subject, predicate = (_meant(pipeline, text) for text in triple[:2])
    literal = (subject, predicate, triple[2])
    if not (labels and _is_text(triple[2])):
        return [literal]
    if not _absent(pipeline, literal) and any(map(len, pipeline.select(literal))):
        return [literal]
    if _takes_literals(pipeline, literal):
        return [*((subject, predicate, name) for name in labelled(pipeline, triple[2])), literal]
    return [(subject, predicate, _meant(pipeline, triple[2]))]


def unknown_terms(
    pipeline: Pipeline, triple: Triple, labels: bool = True, known: Container[str] = ()
) -> Iterator[Phrase]:
    """Of the last reading. A string that is left where no literal is meant is a label that no term has."""
    absent = nowhere(pipeline, [t for t in triple if not is_literal(t) and t not in _BETWEEN_NAMES])
    is_misplaced = _is_text(triple[2]) and not _takes_literals(pipeline, triple)
    absent += filter(_is_text, triple if is_misplaced and labels else triple[:2])
    for text in dict.fromkeys(text for text in triple if text in absent and text not in known):
        yield unknown_term(text, [] if is_blank(text) else nearest(pipeline, text))
    if is_misplaced and not labels:
        yield phrase("With --no-labels, the object {} is a literal and not a label.", triple[2])


def unknown_term(text: str, others: list[str]) -> Phrase:
    words = "No term has the label {}." if is_literal(text) else "{} occurs nowhere in the input."
    if others:
        words += " Did you mean " + " or ".join(["{}"] * len(others)) + "?"
    return phrase(words, text, *others)


def _absent(pipeline: Pipeline, triple: tuple[str, ...]) -> list[str]:
    return nowhere(pipeline, [text for text in triple if _is_text(text) or not is_literal(text)])


def _is_text(text: str) -> bool:
    return is_literal(text) and split_literal(text).datatype in (STRING, LANG_STRING)


def _takes_literals(pipeline: Pipeline, triple: Triple) -> bool:
    """Whether a string as its object may well be meant as one."""
    if triple[1] in _BETWEEN_NAMES:
        return False
    pattern = (None, triple[1], None)
    batches = list(filter(len, pipeline.select(pattern, "stated")))
    if not batches and any(
        map(len, pipeline.select((triple[1], TYPE, term("owl:ObjectProperty")), "stated"))
    ):
        return False
    if not batches and not _absent(pipeline, triple[:2]):
        batches = list(filter(len, pipeline.select(pattern)))
    return not batches or any(starts_with(batch.terms, '"').any() for batch in batches)


def _meant(pipeline: Pipeline, text: str) -> str:
    names = (labelled(pipeline, text) or named(pipeline, text)) if _is_text(text) else []
    if len(names) > 1:
        writer = Writer(pipeline.prefixes, {})
        listed = ", ".join(map(writer.name, names[:10])) + (", …" if names[10:] else "")
        message = f"{len(names):,} terms are called {writer.name(text)}: {listed}"
        raise InputError(message, remedy="Write the name of the one that you mean.")
    return names[0] if names else text
