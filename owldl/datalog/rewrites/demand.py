"""What magic sets and factoring share: a relation that is wanted only for some values of one column."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from owldl.datalog.dependencies import Key, key
from owldl.datalog.syntax import TRIPLE, Atom, Constant, Premise, Rule, Term, Variable


class Demand(NamedTuple):
    relation: Key
    column: int


class Copy(NamedTuple):
    """The predicates that serve a demand: the values asked for, and the relation's rows for them."""

    magic: str
    rows: str


@dataclass(frozen=True)
class Guarded:
    """A rule in the making. The variables of `guard` are bound; `body` still reads the original relations."""

    origin: Rule
    head: Atom | None
    guard: Atom | None
    body: tuple[Premise, ...]


def columns(atom: Atom) -> tuple[Term, ...]:
    """The arguments, without those that name a class or a property."""
    relation = key(atom)
    if relation.class_:
        return atom.arguments[:1]
    return atom.arguments[::2] if relation.property else atom.arguments


def input_rule(relation: Key, arity: int) -> Rule:
    """A rule whose body stands for the stated rows, which are all that is left once the rules are gone."""
    terms: tuple[Term, ...] = tuple(Variable(f"X{i + 1}") for i in range(arity))
    if relation.property:
        object_ = Constant(relation.class_) if relation.class_ else terms[1]
        atom = Atom(TRIPLE, (terms[0], Constant(relation.property), object_))
    else:
        atom = Atom(relation.predicate, terms)
    return Rule(atom, (atom,))


def can_bind(term: Term, body: tuple[Premise, ...]) -> bool:
    """Whether a guard may hold the term. To bind V would turn `V = 1` into a test, which 1.0 passes too."""
    return isinstance(term, Constant) or any(isinstance(p, Atom) and term in p.arguments for p in body)
