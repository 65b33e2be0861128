"""Drops the rules that the wanted predicates do not need."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from owldl.datalog.dependencies import Dependencies, Key, key
from owldl.datalog.syntax import Program, read_atoms


def drop_unneeded(program: Program, wanted: Collection[str], given: Collection[str] = ()) -> Program:
    """Constraints stay, with all that they need. Triples are told apart by class and by property.

    >>> from owldl.datalog.parser import parse
    >>> from owldl.datalog.printer import show
    >>> before = parse('''
    ...     main(X) :- rdfs:Class(X).
    ...     rdfs:Class(X) :- owl:Class(X).
    ...     rdf:Property(X) :- owl:ObjectProperty(X).
    ... ''')
    >>> print(show(drop_unneeded(before, ["main"])), end="")
    main(X) :- rdfs:Class(X).
    rdfs:Class(X) :- owl:Class(X).
    """
    reads = {Key(predicate) for predicate in wanted}
    reads.update(key(atom) for rule in program.rules if not rule.head for atom in read_atoms(rule))
    needed = Dependencies(program.rules).needed(reads)
    rules = tuple(rule for rule in program.rules if not rule.head or key(rule.head) in needed)
    reads.update(key(atom) for rule in rules for atom in read_atoms(rule))
    commands = tuple(command for command in program.commands if key(command.head) in reads)
    return replace(program, rules=rules, commands=commands)
