"""Drops the rules whose head is in their body."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from owldl.datalog.predicates import derived
from owldl.datalog.syntax import TRIPLE, Program


def drop_tautologies(program: Program, wanted: Collection[str], given: Collection[str] = ()) -> Program:
    """Such a rule derives nothing, and makes its predicate look recursive.

    >>> from owldl.datalog.parser import parse
    >>> from owldl.datalog.printer import show
    >>> before = parse("p(X) :- q(X).  p(X) :- r(X), p(X).")
    >>> print(show(drop_tautologies(before, ["p"])), end="")
    p(X) :- q(X).
    """
    useful = tuple(rule for rule in program.rules if rule.head not in rule.body)
    if len(useful) == len(program.rules):
        return program
    # Without its last rule a predicate would pass for an input.
    defined = {TRIPLE, *given, *derived(replace(program, rules=useful))}
    rules = (r for r in program.rules if not (r.head and r.head in r.body and r.head.predicate in defined))
    return replace(program, rules=tuple(rules))
