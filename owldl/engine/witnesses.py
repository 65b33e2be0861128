"""The rows of a plan whose test has a variable that the head lacks, for which one value that passes will do.

    beaten(A) :- salary(_, A), salary(_, B), B > A.

The join kernel stops at a first match, but cannot call a function. So where such a join turns out large, the
values of B are tried in growing batches, each only for the rows that have no match yet.
"""

from __future__ import annotations

import numpy as np

from owldl.engine import rows
from owldl.engine.join import Room
from owldl.engine.least_rows import candidates, within
from owldl.engine.queries import Derived, Evaluator
from owldl.engine.rows import Keys
from owldl.plan.algebra import Plan

_FIRST_BATCH = 4


def witness(plan: Plan) -> str | None:
    """Such a variable, if the plan has one."""
    if any(call.result for call in plan.calls):
        return None
    for call in plan.calls:
        names = [term for term in call.arguments if isinstance(term, str)]
        lacking = [name for name in names if name not in plan.head.terms]
        if lacking and not any(set(names) <= set(scan.terms) for scan in plan.body):
            return lacking[0]
    return None


def rows_by_witness(plan: Plan, variable: str, evaluator: Evaluator) -> Keys:
    """Collective. This worker's share of them, which the head's relation holds too."""
    database, name, views = evaluator.database, plan.head.relation, evaluator.views(plan)

    def derive(plan: Plan, room: Room | None = None, values: Keys | None = None) -> None:
        derived = Derived(evaluator.context.max_facts)
        variant = plan, views, derived.sink(plan)
        evaluator.run(
            [variant if values is None else within(variant, variable, values, database.exchange)], room
        )
        database.insert(derived.take_rows())
        database.settle()

    room = Room(evaluator.context.tuning.small + 2 * sum(view.table.size for view in views))
    derive(plan, room)
    if database.exchange.total(room.is_exceeded):
        unmatched = plan._replace(absent=(*plan.absent, plan.head))
        # In the order of their ids, the values may well rise, and the best would come last.
        values = database.gather(candidates(plan, variable, evaluator))
        values, size = values[np.argsort(rows.scrambled(values))], _FIRST_BATCH
        while len(values):
            derive(unmatched, values=rows.distinct(values[:size].copy()))
            values, size = values[size:], 2 * size
    return database.select(name, [None] * len(plan.head.terms))
