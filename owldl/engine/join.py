"""Evaluates the bodies of plans across the workers.

Each worker scans its shard of a body's smallest atom, and extends those bindings atom by atom,
always by the one that gives the fewest rows. Where the matching rows are not at hand, the bindings
travel: to the owner of the join key, or to everyone if the atom is partitioned by another column.
A binding carries the list of what is left to do, so workers need not agree on an order.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from owldl.engine import bindings as operators
from owldl.engine import bits, rows
from owldl.engine.bindings import UNIT, Bindings, Matches
from owldl.engine.context import Context
from owldl.engine.relation import Run, count
from owldl.plan.algebra import Call, Term

_SAMPLE = 512


class Source(NamedTuple):
    """An atom with the rows that it ranges over: this worker's share and, if at hand, all of them."""

    terms: tuple[Term, ...]
    shard: Sequence[Run]
    whole: Sequence[Run] | None
    key: Term | None
    """The term in the partition column."""
    negated: bool = False


class Query(NamedTuple):
    """A body whose first operand is the atom to start from, and where its bindings go."""

    operands: tuple[Source | Call, ...]
    wanted: frozenset[str]
    emit: Callable[[Bindings], None]


class _Task(NamedTuple):
    query: int
    left: tuple[int, ...]
    """The operands still to apply."""
    bindings: Bindings
    place: Term | None
    """A variable such that this worker owns its value in every binding."""


def evaluate(queries: Sequence[Query], context: Context) -> None:
    """Collective. All queries advance together, so a round needs only a few exchanges."""
    if queries:
        _Evaluation(queries, context).run()


class _Evaluation:
    def __init__(self, queries: Sequence[Query], context: Context) -> None:
        self.queries = queries
        self.context = context
        self.exchange = context.exchange
        self.outbox: list[list[tuple[int, _Task]]] = [[] for _ in range(self.exchange.size)]
        self.waiting: dict[tuple[int, int], list[_Task]] = defaultdict(list)
        """Tasks that stand before a collective function."""

    def run(self) -> None:
        for number, query in enumerate(self.queries):
            task = _Task(number, tuple(range(len(query.operands))), UNIT, None)
            first = query.operands[0] if query.operands else None
            if isinstance(first, Source) and not first.negated:
                task = task._replace(left=task.left[1:], place=first.key)
                self._go_on(task, operators.scan(first.shard, first.terms, self._needed(task)))
            elif self.exchange.rank == 0:
                self._go_on(task, UNIT)
        while self.exchange.size > 1:
            outbox, self.outbox = self.outbox, [[] for _ in self.outbox]
            waiting, self.waiting = self.waiting, defaultdict(list)
            inbox = self.exchange.all_to_all([(tasks, any(outbox), list(waiting)) for tasks in outbox])
            calls = sorted({call for _, _, calls in inbox for call in calls})
            if not calls and not any(busy for _, busy, _ in inbox):
                break
            for call in calls:
                self._call(*call, waiting[call])
            for tasks, _, _ in inbox:
                for operand, task in tasks:
                    self._apply(task, operand, self._source(task, operand).shard)

    def _source(self, task: _Task, operand: int) -> Source:
        source = self.queries[task.query].operands[operand]
        assert isinstance(source, Source)
        return source

    def _needed(self, task: _Task) -> set[str]:
        query = self.queries[task.query]
        needed: set[Term] = set(query.wanted)
        for number in task.left:
            operand = query.operands[number]
            needed.update(operand.terms if isinstance(operand, Source) else operand.arguments)
        return needed  # type: ignore[return-value]

    def _go_on(self, task: _Task, bindings: Bindings) -> None:
        if not bindings.size:
            return
        query = self.queries[task.query]
        if not task.left:
            query.emit(bindings)
            return
        chosen = self._choose(task, bindings)
        operand = query.operands[chosen]
        task = _Task(task.query, tuple(n for n in task.left if n != chosen), bindings, task.place)
        if isinstance(operand, Call):
            if self.exchange.size == 1 or self.context.functions.is_local(operand.function):
                self._call(task.query, chosen, [task])
            else:
                self.waiting[task.query, chosen].append(task)
        elif operand.whole is not None:
            self._apply(task, chosen, operand.whole)
        elif _is_local(operand, task):
            self._apply(task, chosen, operand.shard)
        else:
            self._send(task, chosen, operand)

    def _choose(self, task: _Task, bindings: Bindings) -> int:
        """The operand to apply next: one that only filters, or else the smallest join."""
        if len(task.left) == 1:
            return task.left[0]
        operands = self.queries[task.query].operands
        bound = bindings.columns
        joins, products, calls, remote = (list[int]() for _ in range(4))
        for number in task.left:
            operand = operands[number]
            terms = operand.arguments if isinstance(operand, Call) else operand.terms
            free = [term for term in terms if isinstance(term, str) and term not in bound]
            if isinstance(operand, Call):
                if not free:
                    calls.append(number)
            elif not free or (operand.negated and not self._will_bind(task, free)):
                if _is_local(operand, task):
                    return number
                remote.append(number)
            elif not operand.negated:
                (joins if any(term in bound for term in terms) else products).append(number)
        if calls or remote:
            return (calls or remote)[0]
        if not joins:
            return min(products, key=lambda n: operators.scan_size(*self._visible(task, n)))
        if len(joins) == 1:
            return joins[0]
        sample = bindings.sample(_SAMPLE)

        def cost(number: int) -> int:
            source = self._source(task, number)
            size = Matches(sample, *self._visible(task, number)).size
            return size if _is_local(source, task) else size * self.exchange.size + sample.size

        return min(joins, key=cost)

    def _visible(self, task: _Task, operand: int) -> tuple[Sequence[Run], tuple[Term, ...]]:
        source = self._source(task, operand)
        return source.shard if source.whole is None else source.whole, source.terms

    def _will_bind(self, task: _Task, variables: list[str]) -> bool:
        return any(
            operand.result in variables
            if isinstance(operand, Call)
            else not operand.negated and any(term in variables for term in operand.terms)
            for operand in (self.queries[task.query].operands[number] for number in task.left)
        )

    def _send(self, task: _Task, operand: int, source: Source) -> None:
        column = task.bindings.columns.get(source.key) if isinstance(source.key, str) else None
        owners = None if column is None else rows.owners(column, self.exchange.size)
        for rank, tasks in enumerate(self.outbox):
            part = task.bindings if owners is None else task.bindings.where(owners == rank)
            if part.size:
                tasks.append((operand, task._replace(bindings=part, place=source.key)))
                self.exchange.rows_sent += part.size * (rank != self.exchange.rank)

    def _apply(self, task: _Task, operand: int, runs: Sequence[Run]) -> None:
        source, left, limit = self._source(task, operand), task.bindings, self.context.tuning.piece
        needed = self._needed(task)
        shared = [term for term in source.terms if term in left.columns]
        adds = [t for t in source.terms if isinstance(t, str) and t in needed and t not in left.columns]
        if source.negated or not adds:
            found = operators.matched(left, runs, source.terms, limit)
            self._go_on(task, left.where(found ^ source.negated).project(needed))
        elif not shared:
            for piece in operators.product(left, operators.scan(runs, source.terms, needed), limit):
                self._go_on(task, piece)
        else:
            matches = Matches(left, runs, source.terms)
            kept = [name for name in left.columns if name in needed]
            if (dense := self._dense(matches, runs, kept)) is not None:
                self._go_on(task, dense)
                return
            narrows = len(kept) + len(adds) < len(left.columns) + len(matches.path.free)
            repeats = narrows and task.left and matches.size > 2 * left.size
            for piece in matches.build(needed, limit):
                self._go_on(task, piece.distinct() if repeats else piece)

    def _dense(self, matches: Matches, runs: Sequence[Run], kept: list[str]) -> Bindings | None:
        """The join as a product of bit matrices, where it has that shape and the density pays."""
        left, path, least = matches.left, matches.path, self.context.tuning.dense_from
        if least is None or matches.size < least or matches.size < 2 * (left.size + count(runs)):
            return None
        if len(path.order) != 2 or len(left.columns) != 2 or len(kept) != 1 or kept[0] in path.known:
            return None
        right = rows.concatenate([run.index(path.order).live() for run in runs])
        keys = bits.compose(left.keys([*kept, *path.known]), right, matches.size)
        return (
            None if keys is None else Bindings(dict(zip([*kept, *path.free], rows.unpack(keys))), len(keys))
        )

    def _call(self, query: int, operand: int, tasks: list[_Task]) -> None:
        call = self.queries[query].operands[operand]
        assert isinstance(call, Call)
        given = [task.bindings.arrays(call.arguments) for task in tasks]
        arguments = [rows.concatenate(parts) for parts in zip(*given)] or [rows.NO_IDS] * len(call.arguments)
        if call.result is None:
            values, passed = None, self.context.functions.test(call.function, arguments)
        else:
            values, passed = self.context.functions.apply(call.function, arguments)
        ends = np.cumsum([task.bindings.size for task in tasks]).tolist()
        for task, end in zip(tasks, ends):
            part, (columns, size) = slice(end - task.bindings.size, end), task.bindings
            if values is not None:
                columns = {**columns, str(call.result): values[part]}
            self._go_on(task, Bindings(columns, size).where(passed[part]).project(self._needed(task)))


def _is_local(source: Source, task: _Task) -> bool:
    return source.whole is not None or (isinstance(source.key, str) and source.key == task.place)
