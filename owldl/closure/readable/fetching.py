"""Fetches the labels and the expressions of some terms from the workers, and nothing of any other term."""

from __future__ import annotations

import os
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from owldl.closure.job import ClosureJob
from owldl.closure.readable.glossary import STRUCTURE, Entry
from owldl.closure.readable.manchester import MOST_NAMES, Expressions
from owldl.closure.report import Triple
from owldl.dictionary import ids as layout
from owldl.engine import rows
from owldl.engine.bindings import as_atom, joined
from owldl.engine.rows import Ids
from owldl.kernels.keys import Atom
from owldl.terms.spelling import is_blank, is_iri, is_literal, split_literal
from owldl.terms.vocabulary import PREFIXES, TYPE, term

if TYPE_CHECKING:
    from owldl.closure.pipeline import Pipeline

LABELS = (term("rdfs:label"), "<http://www.w3.org/2004/02/skos/core#prefLabel>")
"""The first is preferred."""
_BUILT_IN = tuple(f"<{namespace}" for namespace in PREFIXES.values())
_SCRIPTS = {
    "zh-cn": "zh-hans",
    "zh-sg": "zh-hans",
    "zh-tw": "zh-hant",
    "zh-hk": "zh-hant",
    "zh-mo": "zh-hant",
}
ROUNDS = 2 * MOST_NAMES
"""Each round follows one more link, from a node to its parts or from a list's cell to the next."""


def glossary_of(
    pipeline: Pipeline, terms: Iterable[str], languages: Sequence[str] | None = None
) -> dict[str, Entry]:
    """Entries for spelled terms and for the names in their expressions, from the stated triples.

    `languages` are tags in order of preference, by default those of the locale. A label is as it is stated,
    so it needs escaping wherever it goes.
    """
    asked = sorted({text for text in terms if is_blank(text) or (is_iri(text) and not is_built_in(text))})
    if not asked:
        return {}
    structure, labels, unread = pipeline.ask(_fetch, asked)
    wanted = [tag.lower() for tag in (locale_languages() if languages is None else languages)]
    candidates = defaultdict(list)
    for subject, predicate, value in labels:
        if is_literal(value) and not is_built_in(subject):
            lexical, _, language = split_literal(value)
            if lexical.strip():
                candidates[subject].append((_rank(language, wanted), LABELS.index(predicate), lexical))
    glossary = {subject: Entry(min(found)[-1]) for subject, found in sorted(candidates.items())}
    expressions = Expressions(structure, unread)
    for text in asked:
        if entry := expressions.entry(text):
            glossary[text] = entry._replace(label=glossary.get(text, entry).label)
    return glossary


def is_built_in(text: str) -> bool:
    return text.startswith(_BUILT_IN)


def locale_languages(environment: Mapping[str, str] = os.environ) -> list[str]:
    """As gettext finds them.

    >>> locale_languages({"LANG": "pt_BR.UTF-8"}), locale_languages({"LC_ALL": "C", "LANG": "fr_FR"})
    (['pt-br'], [])
    """
    setting = next(filter(None, map(environment.get, ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"))), "")
    tags = (re.split("[.@]", name)[0].replace("_", "-").lower() for name in setting.split(":"))
    return [tag for tag in tags if tag not in ("", "c", "posix")]


def _rank(language: str | None, wanted: Sequence[str]) -> tuple[int, int, str]:
    """A wanted language, then none, then English, then any. `pt` serves for `pt-br` before `pt-pt` does."""
    tag = language or ""
    for position, choice in enumerate((*wanted, "", "en")):
        if tag.partition("-")[0] == choice.partition("-")[0]:
            is_wider = choice.startswith(f"{tag}-") or tag == _SCRIPTS.get(choice)
            return position, 0 if tag == choice else 1 if is_wider else 2, tag
    return len(wanted) + 2, 0, tag


def _fetch(job: ClosureJob, terms: Sequence[str]) -> tuple[list[Triple], list[Triple], set[str]]:
    """Collective. The triples that spell out the blank nodes, all labels, and the nodes that lie too deep."""
    lookup = Lookup(job, [*sorted(STRUCTURE), TYPE, *LABELS])
    seen = lookup.ids(terms)
    nodes, structure = _blank(seen), []
    for _ in range(ROUNDS):
        if not len(nodes):
            break
        structure += (found := lookup.about(nodes, STRUCTURE))
        values = np.setdiff1d(np.array([value for _, _, value in found], np.uint32), seen)
        seen, nodes = np.union1d(seen, values), _blank(values)
    structure += lookup.about(np.array([node for node, _, _ in structure], np.uint32), [TYPE])
    labels = lookup.about(seen[layout.is_resource(seen)], LABELS)
    unread = job.dictionary.spell(nodes.tolist()).values()
    return lookup.spelled(structure), lookup.spelled(labels), set(unread)


def _blank(ids: Ids) -> Ids:
    return ids[layout.kinds(ids) == layout.BLANK]


class Lookup:
    """Finds stated triples of some predicates. Methods are collective, and give all workers the same."""

    def __init__(self, job: ClosureJob, predicates: Sequence[str]) -> None:
        self._dictionary, self._database = job.dictionary, job.stated.spelled
        ids, _ = job.dictionary.intern_common(predicates)
        self._used = {text: id for text, id in ids.items() if self._database.count(id)}

    def ids(self, terms: Sequence[str]) -> Ids:
        return np.array(list(self._dictionary.intern_common(terms)[0].values()), np.uint32)

    def about(self, ids: Ids, predicates: Iterable[str], column: int = 0) -> list[tuple[int, int, int]]:
        """The triples that have one of the terms as their subject or, in column 1, as their object."""
        mine, subjects = [], as_atom("s", ids)
        for name in (self._used[text] for text in predicates if text in self._used and len(ids)):
            shard = self._database.tables[name].shard
            if column:  # a scan, since an index by object would cost more and stay
                keys = shard.keys()
                keys = keys[rows.among(rows.unpack(keys)[1], ids)]
            else:
                keys = joined([subjects, Atom(("s", "o"), shard.runs)], "so")
            mine += [(subject, name, object_) for subject, object_ in rows.to_tuples(keys)]
        return sorted(triple for part in self._database.exchange.all_gather(mine) for triple in part)

    def spelled(self, triples: Sequence[tuple[int, int, int]]) -> list[Triple]:
        texts = self._dictionary.spell(id for triple in triples for id in triple)
        return sorted((texts[s], texts[p], texts[o]) for s, p, o in triples)
