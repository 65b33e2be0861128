"""What is refused when a script is compiled, and the form in which the rest goes on."""

from __future__ import annotations

from dataclasses import replace
from typing import TypeVar

from owldl.datalog.syntax import (
    NOT,
    Aggregate,
    Atom,
    Call,
    Constant,
    Negation,
    Premise,
    Rule,
    Term,
    read_atoms,
    rule_terms,
)
from owldl.errors import InputError
from owldl.shell.calls import SUPPORTED
from owldl.shell.spelling import canonical_number, may_be_respelled

_REMEDY = "Leave the rule out, or let owldl itself evaluate the program."

_Node = TypeVar("_Node", bound=Term | Premise)


def check_supported(rule: Rule) -> None:
    for term in rule_terms(rule):
        if isinstance(term, Aggregate):
            location = term.variable.location or rule.location
            raise InputError(f"a script cannot compute the aggregate {term.function}", location, _REMEDY)
        if isinstance(term, Call) and term.function not in SUPPORTED:
            name = term.function.removeprefix(NOT)
            raise InputError(f"a script cannot compute {name}", term.location or rule.location, _REMEDY)


def check_constants(rule: Rule) -> None:
    """An atom matches by value, and a script by spelling."""
    for atom in (rule.head, *read_atoms(rule)) if rule.head else read_atoms(rule):
        for term in atom.arguments:
            if isinstance(term, Constant) and may_be_respelled(term.text):
                message = f"a script cannot match {term.text} by its value"
                raise InputError(message, atom.location or rule.location, _REMEDY)


def with_canonical_numbers(rule: Rule, in_atoms: bool) -> Rule:
    """With `1.50` as `1.5` and `2.0` as `2`, in conditions and, if asked, in atoms."""

    def respelled(node: _Node) -> _Node:
        match node:
            case Constant(text):
                return replace(node, text=canonical_number(text))
            case Negation(atom):
                return replace(node, atom=respelled(atom))
            case Call() | Atom() if in_atoms or isinstance(node, Call):
                return replace(node, arguments=tuple(map(respelled, node.arguments)))
        return node

    return replace(rule, head=rule.head and respelled(rule.head), body=tuple(map(respelled, rule.body)))
