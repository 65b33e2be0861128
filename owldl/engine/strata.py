"""Evaluates a stratified program, one stratum after another."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from owldl.engine.context import Context
from owldl.engine.database import Database, Table
from owldl.engine.exchange import Exchange
from owldl.engine.fixpoint import Fixpoint
from owldl.engine.queries import too_many_facts
from owldl.plan import shapes
from owldl.plan.algebra import FAMILY, Name, Plan, Stratum


def evaluate(strata: Iterable[Stratum], database: Database, context: Context) -> int:
    """Collective. Returns the number of rounds."""
    rounds = 0
    for stratum in strata:
        columns = _kept_columns(stratum) if context.exchange.size > 1 else None
        if columns is None:
            rounds += _close(stratum.plans, database, context) + _forget_superseded(
                stratum, database, context
            )
        else:
            rounds += _close_apart(stratum, columns, database, context)
    return rounds


def _close(plans: Iterable[Plan], database: Database, context: Context) -> int:
    fixpoint = Fixpoint(database, context)
    fixpoint.add(plans)
    fixpoint.run()
    return fixpoint.rounds


def _forget_superseded(stratum: Stratum, database: Database, context: Context) -> int:
    """Plain relations in the recursion of a minimum are derived again, from its final values alone."""
    plain = [plan for plan in stratum.plans if not plan.aggregates]
    if not stratum.recursive or len(plain) in (0, len(stratum.plans)):
        return 0
    names = {plan.head.relation for plan in plain} & database.tables.keys()
    database.delete({name: database.tables[name].shard.keys() for name in sorted(names, key=str)})
    return _close(plain, database, context)


def _kept_columns(stratum: Stratum) -> dict[Name, int] | None:
    simple = all(
        not plan.calls
        and not plan.aggregates
        and isinstance(plan.head.relation, str)
        and all(scan.relation != FAMILY for scan in plan.scans())
        for plan in stratum.plans
    )
    return shapes.kept_columns(stratum) if stratum.recursive and simple else None


def _close_apart(stratum: Stratum, columns: dict[Name, int], database: Database, context: Context) -> int:
    """Each worker runs the recursion on its own rows to the end, with no exchange between rounds."""
    for plan in stratum.plans:
        database.partition(plan.head.relation, len(plan.head.terms), columns[plan.head.relation])
    recursive = [plan for plan in stratum.plans if any(scan.relation in columns for scan in plan.body)]
    rounds = _close([plan for plan in stratum.plans if plan not in recursive], database, context)

    local = Database(Exchange())
    for plan in recursive:
        key = plan.head.terms[columns[plan.head.relation]]
        for name, terms in plan.scans():
            table = database.table(name, len(terms))
            if table.column is None or (name not in columns and terms[table.column] != key):
                database.replicate(name)
            local.tables[name] = Table(len(terms))
    for name, table in local.tables.items():
        shared = database.tables[name]
        table.shard = shared.shard if name in columns else shared.copies[-1]
        local.recount(name)
    local.size = database.size
    apart = _close(recursive, local, context._replace(exchange=local.exchange))

    for name in columns:
        database.recount(name)
    if context.max_facts is not None and database.size > context.max_facts:
        raise too_many_facts(context.max_facts, Counter([recursive[0].label]))
    return rounds + max(context.exchange.all_gather(apart))
