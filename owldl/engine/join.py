"""Evaluates the bodies of plans across the workers.

Each worker scans its shard of a body's smallest atom, and extends those bindings atom by atom,
always by the one that gives the fewest rows. Where the matching rows are not at hand, the bindings
travel: to the owner of the join key, or to everyone if the atom is partitioned by another column.
A binding carries the list of what is left to do, so workers need not agree on an order.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from owldl.engine import bindings as operators
from owldl.engine import bits, rows
from owldl.engine.bindings import UNIT, Bindings, Matches
from owldl.engine.choices import Shape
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
    shape: Shape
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
            for operand, task in _combined(arrival for tasks, _, _ in inbox for arrival in tasks):
                self._apply(task, operand, self._source(task, operand).shard)

    def _source(self, task: _Task, operand: int) -> Source:
        source = self.queries[task.query].operands[operand]
        assert isinstance(source, Source)
        return source

    def _needed(self, task: _Task) -> frozenset[str]:
        return self.queries[task.query].shape.needed(task.left)

    def _go_on(self, task: _Task, bindings: Bindings) -> None:
        if not bindings.size:
            return
        query = self.queries[task.query]
        if not task.left:
            query.emit(bindings)
            return
        chosen, matches = self._choose(task, bindings)
        operand = query.operands[chosen]
        task = _Task(task.query, tuple(n for n in task.left if n != chosen), bindings, task.place)
        if isinstance(operand, Call):
            if self.exchange.size == 1 or self.context.functions.is_local(operand.function):
                self._call(task.query, chosen, [task])
            else:
                self.waiting[task.query, chosen].append(task)
        elif operand.whole is not None:
            self._apply(task, chosen, operand.whole, matches)
        elif _is_local(operand, task):
            self._apply(task, chosen, operand.shard, matches)
        else:
            self._send(task, chosen, operand)

    def _choose(self, task: _Task, bindings: Bindings) -> tuple[int, Matches | None]:
        """The operand to apply next: one that only filters, or else the smallest join.

        With it come its matches, if finding out has found them all.
        """
        if len(task.left) == 1:
            return task.left[0], None
        filters, calls, joins, products = self.queries[task.query].shape.choices(
            task.left, tuple(bindings.columns)
        )
        local = (number for number in filters if _is_local(self._source(task, number), task))
        if (number := next(chain(local, calls, filters), None)) is not None:
            return number, None
        if not joins:
            return min(products, key=lambda n: operators.scan_size(*self._visible(task, n))), None
        if len(joins) == 1:
            return joins[0], None
        sample = bindings.sample(_SAMPLE)
        options: list[tuple[int, int, Matches | None]] = []
        for number in joins:
            matches = Matches(sample, *self._visible(task, number))
            if not _is_local(self._source(task, number), task):
                options.append((matches.size * self.exchange.size + sample.size, number, None))
                continue
            options.append((matches.size, number, matches if sample is bindings else None))
            if sample is bindings and matches.size <= _SAMPLE:
                return options[-1][1:]  # any better choice would cost more to find than it saves
        return min(options)[1:]

    def _visible(self, task: _Task, operand: int) -> tuple[Sequence[Run], tuple[Term, ...]]:
        source = self._source(task, operand)
        return source.shard if source.whole is None else source.whole, source.terms

    def _send(self, task: _Task, operand: int, source: Source) -> None:
        column = task.bindings.columns.get(source.key) if isinstance(source.key, str) else None
        owners = None if column is None else rows.owners(column, self.exchange.size)
        for rank, tasks in enumerate(self.outbox):
            part = task.bindings if owners is None else task.bindings.where(owners == rank)
            if part.size:
                tasks.append((operand, task._replace(bindings=part, place=source.key)))
                self.exchange.rows_sent += part.size * (rank != self.exchange.rank)

    def _apply(self, task: _Task, operand: int, runs: Sequence[Run], matches: Matches | None = None) -> None:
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
            matches = matches or Matches(left, runs, source.terms)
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


def _combined(arrivals: Iterable[tuple[int, _Task]]) -> Iterator[tuple[int, _Task]]:
    """Small tasks that have come as far in one query, as one: the cost of a step is then mostly fixed."""
    alike = defaultdict(list)
    for operand, task in arrivals:
        if task.bindings.size > _SAMPLE:
            yield operand, task
        else:
            alike[operand, task.query, task.left].append(task)
    for (operand, _, _), tasks in alike.items():
        yield operand, tasks[0]._replace(bindings=operators.concatenate([task.bindings for task in tasks]))


def _is_local(source: Source, task: _Task) -> bool:
    return source.whole is not None or (isinstance(source.key, str) and source.key == task.place)
