"""What `rules/el.dl` needs from code."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from owldl.dictionary import ids as layout
from owldl.dictionary.dictionary import Dictionary
from owldl.dictionary.functions import TermFunctions
from owldl.engine import rows
from owldl.engine.database import Rows
from owldl.engine.equality import Equality, Merge
from owldl.engine.fixpoint import Fixpoint
from owldl.engine.rows import Keys
from owldl.engine.templates import is_template
from owldl.owl import suppositions
from owldl.owl.ruleset import MERGED, OPEN, RESERVED, STATED, WITNESSES, Ruleset
from owldl.plan.algebra import FAMILY, Plan
from owldl.terms.vocabulary import PREFIXES


class Calculus:
    """Methods are collective."""

    def __init__(
        self,
        ruleset: Ruleset,
        fixpoint: Fixpoint,
        equality: Equality,
        functions: TermFunctions,
        user: Sequence[Plan],
    ) -> None:
        self._plans = [plan for _, plan in ruleset.el]
        self._fixpoint, self._facts = fixpoint, fixpoint.database
        self._equality = equality
        self._axioms = [ruleset["rdfs:subClassOf"], ruleset["owl:equivalentClass"]]
        self._supposes = False
        for which, name in enumerate(WITNESSES, 1):
            functions.local_maps[name] = partial(layout.spare, which=which)
        equality.on_merge.append(self._follow_merge)
        self._facts.insert({RESERVED: ruleset.mentioned})
        if any(plan.head.relation in (FAMILY, *self._axioms) for plan in user):
            self._facts.insert({OPEN: np.array(self._axioms[:1], np.uint32)})

    def take(self, given: Rows, dictionary: Dictionary, terms_seen: int) -> None:
        """Follow the stated rows, and the terms that have come with them."""
        found = [dictionary.matching(f"<{namespace}", ".*", terms_seen) for namespace in PREFIXES.values()]
        self._facts.insert({RESERVED: rows.distinct(np.concatenate(found))})
        self._state(rows.union([given.get(name, rows.none(2)) for name in self._axioms]))

    def classify(self) -> None:
        """Before table 9, which then finds little that is new here. Links of individuals wait for table 5."""
        self._fixpoint.add(plan for plan in self._plans if not _reads_links(plan))
        self._fixpoint.before_round.append(self._follow_suppositions)
        self._fixpoint.run()

    def _state(self, pairs: Keys) -> None:
        columns = (self._equality.find(ids.copy()) for ids in rows.unpack(pairs))
        self._facts.insert({STATED: rows.distinct(rows.pairs(*columns))})

    def _follow_merge(self, merge: Merge) -> None:
        self._state(merge.outdated.get(STATED, rows.none(2)))
        self._facts.insert({MERGED: rows.distinct(rows.unpack(merge.aliases)[1].copy())})

    def _follow_suppositions(self) -> None:
        if not self._supposes and self._facts.count(suppositions.SUPPOSED):
            self._supposes = True
            self._fixpoint.add(suppositions.plans(self._plans))


def _reads_links(plan: Plan) -> bool:
    return is_template(plan) and plan.head.relation == "#edge"
