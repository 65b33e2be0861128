"""Names for the predicates that rewrites add."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable

from owldl.datalog.dependencies import Key
from owldl.datalog.predicates import derived, inputs
from owldl.datalog.syntax import Program
from owldl.terms.signatures import SIGNATURES


class Names:
    def __init__(self, program: Program, reserved: Iterable[str]) -> None:
        self._taken = {*derived(program), *inputs(program), *reserved, *SIGNATURES}
        self._tries: Counter[str] = Counter()

    def fresh(self, pattern: str, relation: Key) -> str:
        """An unused name: `pattern`, with the relation's own name in the place of `{}`."""
        words = re.findall(r"[A-Za-z0-9_]+", relation.class_ or relation.property or relation.predicate)
        word = words[-1] if words else "triple"
        word = word[0].lower() + word[1:] if word[0].isalpha() else "p" + word
        name = stem = pattern.format(word)
        while name in self._taken:
            self._tries[stem] += 1
            name = f"{stem}_{self._tries[stem] + 1}"
        self._taken.add(name)
        return name
