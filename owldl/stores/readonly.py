"""Queries on an Oxigraph directory.

Oxigraph only looks up the query's patterns. Its own evaluator would repeat a triple that is in two
graphs, and cannot be kept from following SERVICE.
"""

from __future__ import annotations

import os
import warnings
from dataclasses import replace

import pyoxigraph as ox

from owldl.closure.pipeline import Pipeline
from owldl.datalog.syntax import TRIPLE, Constant, variables
from owldl.errors import InputError, Location, OwldlWarning
from owldl.read.batch import Batch
from owldl.sparql.single_query import Question
from owldl.sparql.syntax.names import as_written
from owldl.sparql.syntax.tree import Query
from owldl.sparql.translation.modifiers import ASK
from owldl.sparql.translation.plans import BIND, QueryPlan
from owldl.sparql.translation.solutions import GRAPH
from owldl.sparql.translation.translator import translate
from owldl.stores import directory, locks, oxigraph
from owldl.stores.lookups import Lookups, Values
from owldl.stores.selection import Selection
from owldl.terms.spelling import is_blank


def as_stored(lexical: str, datatype: str | None, language: str | None) -> str:
    return oxigraph.literal_as_stored(as_written(lexical, datatype, language))


def load_for_question(pipeline: Pipeline, path: str, question: Question) -> Query:
    """Read what the question needs into a pipeline without rules."""
    if not os.path.isdir(path) or not directory.holds_store(path):
        raise InputError("there is no store here", Location(path), "`owldl materialize --store` makes one.")
    with locks.reading(path) as is_free:
        if not is_free:
            remedy = "Ask again when it has closed the store."
            raise InputError("the store is in use by a writer", Location(path), remedy)
        record = directory.read_record(path)
        pipeline.prefixes = {**record.prefixes, **pipeline.prefixes}
        query = question.parsed(pipeline.prefixes, as_stored)
        with oxigraph.store_errors(), pipeline.phase("look up"):
            batches, query = needed(_opened(path), query)
    if record.is_stale:
        cause = "the last writer did not finish, so the inferred triples may be stale"
        warnings.warn(f"{path}: {cause}; `owldl materialize --store` mends them", OwldlWarning, stacklevel=2)
    pipeline.load([], parsed=batches)
    return query


def _opened(path: str) -> ox.Store:
    try:
        return ox.Store.read_only(path)
    except (OSError, RuntimeError) as error:
        raise InputError(f"cannot open the store: {error}", Location(path)) from None


def needed(store: ox.Store, query: Query) -> tuple[list[Batch], Query]:
    """Quads, and a query that has on them the answers that this one has on the whole store."""
    plan, selection = translate(query), Selection(store)
    if page := _page(plan):
        arguments = plan.rules[0].atoms[0].arguments
        selection.read_page(tuple(getattr(term, "text", None) for term in arguments), *page)
        return selection.batches(), replace(query, select=replace(query.select, offset=0))
    lookups = Lookups(plan.rules, selection.read)
    for step in (*plan.steps.values(), plan.last):
        found = lookups.ask(step.source.predicate, (None,) * len(step.source.arguments))
    columns = dict(zip(plan.last.source.arguments, found))
    for term in query.described:
        _describe(selection, frozenset([term.text]) if isinstance(term, Constant) else columns.get(term))
    if query.dataset or any(atom.predicate == GRAPH for rule in plan.rules for atom in rule.atoms):
        selection.read_graph_names()
    return selection.batches(), query


def _page(plan: QueryPlan) -> tuple[int, int | None] | None:
    """For a lone pattern with ASK, LIMIT or OFFSET: how many matches to skip, and how many will then do.

    All pages have to be cut here, since the engine orders rows by ids, which depend on what was read.
    """
    if len(plan.rules) != 1 or plan.steps or plan.query.dataset or plan.query.described:
        return None
    (rule,) = plan.rules
    if len(rule.body) != 1 or not rule.atoms or rule.atoms[0].predicate != TRIPLE:
        return None
    names = list(variables(rule.atoms[0]))
    if len(set(names)) < len(names):
        return None
    select, titles = plan.query.select, [step.title for step in plan.last.operators if step.title != BIND]
    if titles == [ASK]:
        return 0, 1
    is_cut_once = titles in (["LIMIT"], ["OFFSET"]) and (select.offset or select.limit is not None)
    is_row_for_row = set(names) == set(plan.last.source.arguments)
    return (select.offset, select.limit) if is_cut_once and is_row_for_row else None


def _describe(selection: Selection, subjects: Values) -> None:
    """A description goes on through blank nodes."""
    seen: set[str] = set()
    while subjects:
        seen |= subjects
        objects = selection.read((subjects, None, None, None))[2]
        subjects = objects and frozenset(filter(is_blank, objects - seen))
    if subjects is None:
        selection.read((None,) * 4)
