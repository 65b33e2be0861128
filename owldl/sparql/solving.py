"""The workers' side of a query: its rules, on the output's triples in place. Functions are collective."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from owldl.closure.job import ClosureJob
from owldl.datalog.formulas import UNBOUND
from owldl.datalog.syntax import Constant, Rule
from owldl.dictionary.dictionary import Scratch
from owldl.dictionary.functions import TermFunctions
from owldl.engine import rows, strata
from owldl.engine.context import Context
from owldl.engine.database import Database
from owldl.engine.fixpoint import Fixpoint
from owldl.engine.least_rows import least_rows
from owldl.engine.queries import Derived, Evaluator, too_many_facts
from owldl.engine.rows import Ids, Keys
from owldl.engine.templates import is_template
from owldl.engine.witnesses import rows_by_witness, witness
from owldl.plan import compiler
from owldl.plan.algebra import Plan, Stratum
from owldl.plan.join_keys import with_join_keys
from owldl.plan.unfolding import unfolded_into
from owldl.sparql.sources import Sources, graph_terms
from owldl.sparql.syntax.tree import Dataset
from owldl.sparql.translation.plans import Step, needed
from owldl.sparql.translation.solution_tables import Numbers
from owldl.terms.arrays import Texts

_LABEL = "one of the query's"


class Share(NamedTuple):
    """Some rows, as columns of positions among distinct terms. Position -1 is unbound."""

    terms: Texts
    columns: Sequence[Numbers]
    size: int


class Request(NamedTuple):
    """Some `columns` of the rows of `source`, or of `limit` of them. The `tables` are for plans to read.

    In the plans and the facts, a constant is a position among the `constants`, of which UNBOUND is the first.
    """

    constants: list[str]
    plans: Sequence[Plan]
    facts: Mapping[str, Ids]
    """Each with a row for each column."""
    source: str
    arity: int
    columns: Sequence[int]
    dataset: Dataset | None
    tables: Mapping[str, Share]
    limit: int | None


def request_for(
    step: Step, rules: Sequence[Rule], dataset: Dataset | None, tables: Mapping[str, Share]
) -> Request:
    """Not collective."""
    numbers, plans, facts = {UNBOUND.text: 0}, [], defaultdict(list)

    def number(text: str) -> int:
        return numbers.setdefault(text, len(numbers))

    for rule in needed(rules, [step.source.predicate]):
        if rule.body:
            plans.append(compiler.compile_rule(rule, number)._replace(label=_LABEL))
        elif head := rule.head:
            facts[head.predicate].append([number(t.text) for t in head.arguments if isinstance(t, Constant)])
    read = {scan.relation for plan in plans for scan in (*plan.body, *plan.absent)}
    return Request(
        list(dict.fromkeys([*numbers, *graph_terms(read, dataset)])),
        plans,
        {name: np.array(listed, np.uint32).T for name, listed in facts.items()},
        step.source.predicate,
        len(step.source.arguments),
        list(map(step.source.arguments.index, step.used)),
        dataset,
        {name: table for name, table in tables.items() if name in read},
        step.reads,
    )


def solve(job: ClosureJob, request: Request) -> Share:
    """This worker's share of the rows."""
    reading, exchange = job.reading(), job.worker.exchange
    dictionary, database = Scratch(job.dictionary), Database(exchange)
    ids, values = dictionary.intern_common(request.constants)
    unbound = (listed := list(ids.values()))[0]
    plans = Sources(job, reading, request.dataset, ids, values).attach(request.plans, database)
    given = {
        name: rows.pack(list(np.array(listed, np.uint32)[table]), table.shape[1])
        for name, table in request.facts.items()
    }
    for name, (terms, columns, size) in request.tables.items():
        spelled = np.append(dictionary.intern(terms).spelled, np.uint32(unbound))
        numbers = (np.arange(size) << rows.TAG_BITS).astype(np.uint32)
        given[name] = rows.pack([*(spelled[column] for column in columns), numbers], size)
    if given:
        database.insert({name: rows.distinct(keys) for name, keys in given.items()})
        database.settle()
    database.size = 0  # the limit is on what the query derives
    context = Context(exchange, TermFunctions(dictionary), job.tuning, job.options.max_facts)
    keys = _Solver(database, context).rows(plans, request.source, request.arity, request.limit)
    found = rows.unpack(keys)
    cells = np.concatenate([rows.NO_IDS, *(found[column] for column in request.columns)])
    used, positions = rows.compact(cells)
    if (place := int(used.searchsorted(unbound))) < len(used) and used[place] == unbound:
        used, positions = (
            np.delete(used, place),
            np.where(positions == place, -1, positions - (positions > place)),
        )
    return Share(dictionary.texts(used), list(positions.reshape(len(request.columns), len(keys))), len(keys))


class _Solver:
    """A predicate's plans stand together, after those that they read. Only a path reads itself."""

    def __init__(self, database: Database, context: Context) -> None:
        self._database = database
        self._context = context
        self._evaluator = Evaluator(database, context)

    def rows(self, plans: Sequence[Plan], source: str, arity: int, limit: int | None) -> Keys:
        """This worker's share. Under a limit, the first worker has them all."""
        if limit is None:
            return self._rows(plans, source, arity, None)
        keys = self._rows(unfolded_into(source, plans, self._database.tables), source, arity, limit)
        return rows.none(arity) if self._context.exchange.rank else keys[:limit]

    def _rows(self, plans: Sequence[Plan], source: str, arity: int, limit: int | None) -> Keys:
        database = self._database
        for name, group in groupby(plans, lambda plan: plan.head.relation):
            own = list(group)
            is_recursive = any(scan.relation == name for plan in own for scan in plan.body)
            if is_recursive or database.count(name):
                strata.evaluate([Stratum(tuple(own), is_recursive)], database, self._context)
                continue
            runnable = self._runnable(own)
            if name == source and limit is not None and not any(map(_computes_its_head, own)):
                return least_rows(runnable, arity, limit, self._evaluator)
            keys = self._derived(runnable, len(own[0].head.terms))
            if (
                name == source
                and limit is None
                and (database.exchange.size == 1 or _has_no_repeats(runnable))
            ):
                return keys
            database.insert({name: keys})
            database.settle()
        keys = database.select(source, [None] * arity)
        return keys if limit is None else database.gather(keys[:limit])

    def _runnable(self, plans: Sequence[Plan]) -> list[Plan]:
        """With keys for each `=`, and with each predicate in the place of a variable one."""
        runnable = []
        for plan in plans:
            *helpers, plan = with_join_keys(plan)
            if helpers:
                strata.evaluate([Stratum(tuple(helpers), False)], self._database, self._context)
            runnable += (
                Fixpoint(self._database, self._context).instances(plan) if is_template(plan) else [plan]
            )
        return runnable

    def _derived(self, plans: Sequence[Plan], arity: int) -> Keys:
        if len(plans) == 1 and (variable := witness(plans[0])):
            return rows_by_witness(plans[0], variable, self._evaluator)
        most = self._context.max_facts
        derived = Derived(most)
        self._evaluator.run([(plan, self._evaluator.views(plan), derived.sink(plan)) for plan in plans])
        keys = next(iter(derived.take().values()), rows.none(arity))
        if most is not None and self._database.size + self._context.exchange.total(len(keys)) > most:
            raise too_many_facts(most, derived.by_rule)
        return keys


def _computes_its_head(plan: Plan) -> bool:
    return any(call.result in plan.head.terms for call in plan.calls)


def _has_no_repeats(plans: Sequence[Plan]) -> bool:
    """Whether no two workers can find the same row."""
    return len(plans) == 1 and {name for scan in plans[0].body for name in scan.variables} <= {
        *plans[0].head.terms
    }
