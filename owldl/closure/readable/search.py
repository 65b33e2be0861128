"""Finds the terms whose name or label is like some words, and tells whether a term occurs at all."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Sequence
from difflib import SequenceMatcher
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from owldl.closure.job import ClosureJob
from owldl.closure.readable.fetching import LABELS, is_built_in
from owldl.closure.readable.glossary import on_one_line
from owldl.dictionary import ids as layout
from owldl.engine import rows
from owldl.terms import arrays, slices
from owldl.terms.arrays import Texts
from owldl.terms.spelling import escape, is_literal, split_literal

if TYPE_CHECKING:
    from owldl.closure.pipeline import Pipeline

_CANDIDATES = 1000
"""So many of the texts that share most pairs of letters with the words are compared with care."""
_LEAST_LIKENESS = 0.7
_NEAREST = 3
_ZEROS = re.compile(r"(?<!\d)0+(?=\d)")
_ACCENTS = re.compile("[\u0300-\u036f]")
_SPACES = re.compile(r"(?: |\\[nrt]){2,}|\\[nrt]")
"""As a literal spells them."""
_BLOCK = 1 << 16


class _Found(NamedTuple):
    score: float
    term: str
    label: str | None


def folded(text: str) -> str:
    """Without case, accents and ligatures, and in one of the forms that Unicode has for the same letters."""
    if text.isascii():
        return text.lower()
    return (
        _ACCENTS.sub("", unicodedata.normalize("NFKD", text)).casefold().replace("œ", "oe").replace("æ", "ae")
    )


def folded_lines(texts: Texts, fold: Callable[[str], bytes]) -> Texts:
    """All in one call of `fold`. The texts have no line break, and each gets one at its end."""
    data = np.frombuffer(fold(arrays.join(texts, "\n").used().tobytes().decode()), np.uint8)
    return Texts(np.append(0, np.flatnonzero(data == ord("\n")) + 1), data)


def _composed(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def _plain(text: str) -> str:
    return " ".join(folded(text).split())


_FORMS: tuple[Callable[[str], str], ...] = (
    str,
    lambda text: _composed(" ".join(text.split())),
    lambda text: _composed(" ".join(text.split())).casefold(),
    _plain,
    lambda text: _plain(on_one_line(text)),
)
"""Each tells fewer labels apart than the one before. The last cuts a long one short, as it is shown."""


def labelled(pipeline: Pipeline, literal: str) -> list[str]:
    """The terms with a label, in any language unless it has one.

    White space, case and accents count only as far as some term has them.
    """
    words, _, language = split_literal(literal)
    found = [(one.term, split_literal(one.label)) for one in pipeline.ask(_labels, words) if one.label]
    found = [(text, label) for text, label in found if language in (None, label.language)]
    for form in _FORMS:
        if terms := {text for text, label in found if form(label.lexical) == form(words)}:
            return sorted(terms)
    return []


def named(pipeline: Pipeline, literal: str) -> list[str]:
    """The IRIs that end in a local name."""
    words = _composed(split_literal(literal).lexical)
    found = {one.term for one in pipeline.ask(_names, words) if _composed(_local_name(one.term)) == words}
    return sorted(found.difference(nowhere(pipeline, sorted(found))))


def nearest(pipeline: Pipeline, text: str) -> list[str]:
    """A few terms that may be meant by an IRI that occurs nowhere, or by a label that no term has."""
    words = split_literal(text).lexical if is_literal(text) else _local_name(text)

    @cache
    def likeness(one: str, other: str) -> float:
        if _ZEROS.sub("", one) == _ZEROS.sub("", other):  # the commonest slip in an id
            return 1
        return SequenceMatcher(None, _plain(one), _plain(other), autojunk=False).ratio()

    best: dict[str, float] = {}
    for _, name, label in (*pipeline.ask(_names, words), *pipeline.ask(_labels, words)):
        own = likeness(words, split_literal(label).lexical if label else _local_name(name))
        if own >= _LEAST_LIKENESS and name != text:
            best[name] = max(own, best.get(name, 0))
    ranked = sorted(best, key=lambda name: (-best[name], -len(_common_start(name, text)), name))[
        : 4 * _NEAREST
    ]
    absent = nowhere(pipeline, ranked)
    ranked = [name for name in ranked if name not in absent]
    return [name for name in ranked[:_NEAREST] if best[name] >= best[ranked[0]] - 0.1]


def nowhere(pipeline: Pipeline, terms: Sequence[str]) -> list[str]:
    """The terms that no triple has, and that no built-in rule knows.

    It takes reasoning only if a rule could bring one in: a user's, or for a built-in name the profile's.
    """
    absent = pipeline.ask(_nowhere, terms, False) if terms else []
    if absent and (pipeline.options.has_rules or any(map(is_built_in, absent))):
        pipeline.reason()
        return pipeline.ask(_nowhere, absent, True)
    return absent


def _local_name(iri: str) -> str:
    return re.split("[/#:]", iri[1:-1].rstrip("/#"))[-1]


def _common_start(one: str, other: str) -> str:
    return one[: next((n for n, (a, b) in enumerate(zip(one, other)) if a != b), len(other))]


def _nowhere(job: ClosureJob, terms: Sequence[str], in_closure: bool) -> list[str]:
    spelled, values = job.dictionary.intern_common(terms)
    ids = np.array([list(spelled.values()), list(values.values())], np.uint32)
    occurs = job.ruleset.is_mentioned(ids[0]) & np.array(list(map(is_built_in, spelled)))
    database = job.inference.facts if in_closure else job.stated.given
    asked = job.inference.equality.find(ids[1]) if in_closure else ids[1]
    occurs |= np.isin(asked, names := database.members())
    for column in (c for name in names for c in rows.unpack(database.tables[name].shard.keys())):
        occurs |= np.isin(asked, column[rows.among(column, asked)])
    occurs = np.any(job.worker.exchange.all_gather(occurs), axis=0)
    return [text for text, is_known in zip(spelled, occurs) if not is_known]


def _names(job: ClosureJob, words: str) -> list[_Found]:
    found: list[_Found] = []
    shard = job.dictionary.shard
    for start in range(0, len(shard), _BLOCK):
        block = shard[start : start + _BLOCK]
        iris = arrays.select(block, slices.are_iris(block))
        tails = slices.span(iris, slices.all_but("/#:"), backwards=True)
        scores = _scores(slices.strip(iris, slices.lengths(iris) - tails, 0), f"{words}>")
        chosen = _highest(scores)
        texts = arrays.take(iris, chosen).tolist()
        found += (_Found(score, text, None) for score, text in zip(scores[chosen].tolist(), texts))
    return _best(job, found)


def _labels(job: ClosureJob, words: str) -> list[_Found]:
    predicates, _ = job.dictionary.intern_common(LABELS)
    keys = np.concatenate([job.stated.spelled.select(id, (None, None)) for id in predicates.values()])
    subjects, objects = rows.unpack(keys[~layout.is_resource(rows.unpack(keys)[1])])
    labels = job.dictionary.texts(np.ascontiguousarray(objects))
    suffixes = slices.span(labels, slices.all_but('"'), backwards=True)
    scores = _scores(slices.strip(labels, 0, suffixes), f'"{escape(words)}"')
    chosen = _highest(scores)
    texts = job.dictionary.texts(subjects[chosen]).tolist(), arrays.take(labels, chosen).tolist()
    found = map(_Found, scores[chosen].tolist(), *texts)
    return _best(job, [one for one in found if is_literal(one.label or "")])


def _scores(texts: Texts, words: str) -> NDArray[np.float64]:
    """Roughly, the share of the pairs of neighbouring bytes that each text and the words have in common."""
    texts = folded_lines(texts, lambda text: _SPACES.sub(" ", folded(text)).encode())
    wanted = np.frombuffer(_SPACES.sub(" ", folded(words)).encode(), np.uint8).astype(np.uint16)
    data = texts.used().astype(np.uint16)
    is_wanted = np.zeros(1 << 16, np.bool_)
    is_wanted[wanted[:-1] << 8 | wanted[1:]] = True
    hits = np.concatenate([[0], np.cumsum(is_wanted[data[:-1] << 8 | data[1:]]), [0]])
    starts, pairs = texts.offsets[:-1] - texts.offsets[0], np.maximum(slices.lengths(texts) - 2, 0)
    return np.minimum(hits[starts + pairs] - hits[starts], len(wanted) - 1) / (pairs + len(wanted))


def _highest(scores: NDArray[np.float64]) -> NDArray[np.intp]:
    """With all that tie for the last place, so that the result does not depend on who holds which term."""
    least = np.partition(scores, -_CANDIDATES)[-_CANDIDATES] if len(scores) > _CANDIDATES else 0
    return np.flatnonzero((scores >= least) & (scores > 0))


def _best(job: ClosureJob, mine: list[_Found]) -> list[_Found]:
    def first(found: list[_Found]) -> list[_Found]:
        return sorted(found, key=lambda one: (-one.score, one.term, one.label))[: 5 * _CANDIDATES]

    found = first([one for part in job.worker.exchange.all_gather(first(mine)) for one in part])
    return [found[position] for position in _highest(np.array([one.score for one in found]))]
