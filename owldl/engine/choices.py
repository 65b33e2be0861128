"""What a join's variables alone decide. Rounds repeat the same questions, so the answers are kept."""

from __future__ import annotations

from collections import Counter
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from owldl.plan.algebra import Call, Term

Operand: TypeAlias = tuple[tuple[Term, ...], bool] | Call
"""An atom's terms and whether it is negated, or a call."""


class Choices(NamedTuple):
    """The operands that can be applied next, by kind."""

    filters: list[int]
    """Atoms that add no variable that is needed later."""
    calls: list[int]
    joins: list[int]
    products: list[int]


class Shape:
    """Operands are known by their positions, and `left` lists those that are still to be applied."""

    def __init__(self, operands: tuple[Operand, ...], wanted: frozenset[str]) -> None:
        self._operands = operands
        self._wanted = wanted
        self._variables = [
            {term for term in (o.arguments if isinstance(o, Call) else o[0]) if isinstance(term, str)}
            for o in operands
        ]
        self._needed: dict[tuple[int, ...], frozenset[str]] = {}
        self._choices: dict[tuple[tuple[int, ...], tuple[str, ...]], Choices] = {}

    def needed(self, left: tuple[int, ...]) -> frozenset[str]:
        if left not in self._needed:
            self._needed[left] = self._wanted.union(*(self._variables[number] for number in left))
        return self._needed[left]

    def choices(self, left: tuple[int, ...], bound: tuple[str, ...]) -> Choices:
        if (left, bound) not in self._choices:
            self._choices[left, bound] = self._sort_out(left, set(bound))
        return self._choices[left, bound]

    def _sort_out(self, left: tuple[int, ...], bound: set[str]) -> Choices:
        found = Choices([], [], [], [])
        uses = Counter(name for number in left for name in self._variables[number])
        coming: set[str | None] = set()
        for number in left:
            if isinstance(operand := self._operands[number], Call):
                coming.add(operand.result)
            elif not operand[1]:
                coming |= self._variables[number]
        for number in left:
            operand, free = self._operands[number], self._variables[number] - bound
            if isinstance(operand, Call):
                kind = None if free else found.calls
            elif operand[1]:
                kind = None if free & coming else found.filters
            elif all(uses[name] == 1 and name not in self._wanted for name in free):
                kind = found.filters
            else:
                kind = found.joins if self._variables[number] & bound else found.products
            if kind is not None:
                kind.append(number)
        return found


shape_of = lru_cache(maxsize=1 << 12)(Shape)
