"""Plans that read the whole family, as one plan for each member that can match.

`[X, Q, Y] :- [P, subPropertyOf, Q], [X, P, Y]` cannot run as it stands, because each P is a relation
of its own. Its *binder* finds the values of P and Q, and each gives an instance. An instance keeps all
atoms of its template, so it says nothing that the template does not, whatever is deleted later.
"""

from __future__ import annotations

from collections.abc import Iterator

from owldl.engine import rows
from owldl.engine.rows import Keys
from owldl.plan.algebra import FAMILY, Plan, Scan

MEMBERS = "#members"
"""The relation that lists the family's members."""


def is_template(plan: Plan) -> bool:
    return any(scan.relation == FAMILY for scan in plan.body)


class Template:
    def __init__(self, plan: Plan, name: str) -> None:
        self.plan = plan
        self.needs = {scan.relation for scan in plan.body} - {FAMILY}
        """No instance can fire while one of these relations is empty."""
        open_scans = [scan for scan in plan.body if scan.relation == FAMILY]
        members = list(dict.fromkeys(str(scan.terms[1]) for scan in open_scans))
        data = {term for scan in open_scans for term in scan.terms[::2]}
        fixed = [scan for scan in plan.body if scan.relation != FAMILY]
        naming = [scan for scan in fixed if not set(scan.terms).isdisjoint(members)]
        named = {name for scan in naming for name in scan.variables} - data
        # What else is said of the same things, such as a restriction's filler, narrows the instances.
        atoms = [scan for scan in fixed if scan in naming or (scan.terms and scan.terms[0] in named)]
        if plan.head.relation == FAMILY and plan.head.terms[1] in named - set(members):
            self.variables = (*members, str(plan.head.terms[1]))
        else:
            self.variables = tuple(members)
        body = (*atoms, *(Scan(MEMBERS, (member,)) for member in members))
        self.binder = Plan(Scan(name, self.variables), body)
        self._seen: set[tuple[int, ...]] = set()

    def instances(self, found: Keys) -> Iterator[Plan]:
        """The plans for those of the binder's rows that are new."""
        for values in rows.to_tuples(found):
            if values not in self._seen:
                self._seen.add(values)
                yield self.plan.bound(dict(zip(self.variables, values)))
