"""Passes what is known about variables along a body, from atom to atom."""

from __future__ import annotations

from collections.abc import Callable, Container
from typing import NamedTuple

from owldl.datalog.dependencies import Key, key
from owldl.datalog.rewrites.demand import columns
from owldl.datalog.syntax import Atom, Call, Constant, Negation, Premise, Term, Variable, variables


class Binding(NamedTuple):
    """A column of an atom, with premises that give every value for which it matters."""

    column: int
    reasons: tuple[Premise, ...]


def pass_sideways(
    guard: Atom | None,
    body: tuple[Premise, ...],
    costly: Container[Key],
    restrict: Callable[[Atom, Binding | None], Atom],
) -> tuple[Premise, ...]:
    """The guard and the body, with each atom replaced by `restrict`, which is told its best bound column.

    Values come from the guard and from constants, and go through cheap atoms before `costly` ones.
    A negation is bound by its own constants only.
    """
    known: dict[Term, tuple[Atom, ...]] = dict.fromkeys(variables(guard), (guard,)) if guard else {}
    tests = [premise for premise in body if isinstance(premise, Call)]
    result = [Negation(restrict(p.atom, _constant(p.atom))) if isinstance(p, Negation) else p for p in body]
    waiting = {position: atom for position, atom in enumerate(body) if isinstance(atom, Atom)}

    def rank(position: int) -> tuple[bool, bool, bool]:
        atom = waiting[position]
        joined = any(term in known for term in atom.arguments)
        return not (joined or _constant(atom)), key(atom) in costly, not joined

    while waiting:
        position = min(waiting, key=rank)
        atom = waiting.pop(position)
        binding, chain = _constant(atom), tuple[Atom, ...]()
        if not binding and (first := next((term for term in known if term in columns(atom)), None)):
            chain = known[first]
            bound = {term for link in chain for term in link.arguments}
            ready = (test for test in tests if bound.issuperset(variables(test)))
            binding = Binding(columns(atom).index(first), (*chain, *ready))
        result[position] = restricted = restrict(atom, binding)
        for term in atom.arguments if binding else ():
            if isinstance(term, Variable):
                known.setdefault(term, (*chain, restricted))
    return (guard, *result) if guard else tuple(result)


def _constant(atom: Atom) -> Binding | None:
    return next((Binding(i, ()) for i, term in enumerate(columns(atom)) if isinstance(term, Constant)), None)
