"""What a query needs of the closure."""

from __future__ import annotations

from owldl.closure.goals import Goal
from owldl.datalog.syntax import TRIPLE, Constant
from owldl.sparql.plans import QueryPlan
from owldl.sparql.solutions import GRAPH, QUAD


def goals(plan: QueryPlan) -> list[Goal] | None:
    atoms = [atom for rule in plan.rules for atom in rule.atoms]
    if any(atom.predicate == GRAPH for atom in atoms):
        return None
    found = [
        [t.text if isinstance(t, Constant) else None for t in a.arguments]
        for a in atoms
        if a.predicate in (TRIPLE, QUAD)
    ]
    return [(t[0], t[1], t[2]) for t in found]
