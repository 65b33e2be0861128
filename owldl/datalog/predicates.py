"""Questions about the plain predicates of a program."""

from __future__ import annotations

from collections.abc import Iterable

from owldl.datalog.syntax import EXTREMES, TRIPLE, Atom, Program, Rule, aggregates, read_atoms


def derived(program: Program) -> dict[str, Atom]:
    """The plain predicates that rules, facts or commands define, each with its first head."""
    heads = [rule.head for rule in program.rules] + [command.head for command in program.commands]
    return _first_uses(head for head in heads if head)


def inputs(program: Program) -> dict[str, Atom]:
    """The plain predicates that are read and never derived, each with its first use."""
    defined = derived(program)
    return _first_uses(a for rule in program.rules for a in read_atoms(rule) if a.predicate not in defined)


def extremes(rules: Iterable[Rule]) -> dict[str, tuple[tuple[int, str], ...]]:
    """The plain predicates that keep only a min or max for each group, with those columns and functions."""
    found: dict[str, tuple[tuple[int, str], ...]] = {}
    for rule in rules:
        if rule.head and rule.head.predicate != TRIPLE:
            columns = tuple(pair for pair in aggregates(rule) if pair[1] in EXTREMES)
            if columns:
                found.setdefault(rule.head.predicate, columns)
    return found


def _first_uses(atoms: Iterable[Atom]) -> dict[str, Atom]:
    uses: dict[str, Atom] = {}
    for atom in atoms:
        if atom.predicate != TRIPLE:
            uses.setdefault(atom.predicate, atom)
    return uses
