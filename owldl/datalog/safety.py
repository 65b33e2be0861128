"""The checks that make a program's meaning finite and unambiguous, apart from stratification."""

from __future__ import annotations

from collections.abc import Iterator

from owldl.datalog.binding import bindings
from owldl.datalog.predicates import extremes
from owldl.datalog.printer import show_variable
from owldl.datalog.syntax import (
    NOT,
    TRIPLE,
    Aggregate,
    Atom,
    Call,
    Command,
    Negation,
    Program,
    Rule,
    Term,
    Variable,
    aggregates,
    read_atoms,
    subterms,
    variables,
)
from owldl.errors import InputError
from owldl.terms.signatures import SIGNATURES


def check(program: Program) -> None:
    """Raises an InputError, with place and remedy, at the first fault."""
    for command in program.commands:
        _check_command(command)
    _check_arities(program)
    for rule in program.rules:
        _check_expressions(rule)
        _check_variables(rule)
    _check_extremes(program)


def _check_command(command: Command) -> None:
    head = command.head
    distinct = {term for term in head.arguments if isinstance(term, Variable)}
    if head.predicate == TRIPLE or len(distinct) != len(head.arguments):
        raise InputError(
            "the head of a :~ rule is a plain predicate with a different variable for each column",
            command.location,
            "Read the rows with `row(X, Y) :~ ...`, and derive the rest from row in another rule.",
        )


def _check_arities(program: Program) -> None:
    first: dict[str, Atom] = {}
    atoms = [command.head for command in program.commands]
    for rule in program.rules:
        atoms += [rule.head, *read_atoms(rule)] if rule.head else read_atoms(rule)
    for atom in atoms:
        other = first.setdefault(atom.predicate, atom)
        if len(atom.arguments) != len(other.arguments):
            where = f"at {other.location}" if other.location else "elsewhere"
            raise InputError(
                f"{atom.predicate} has {_arguments(len(atom.arguments))} here "
                f"and {len(other.arguments)} {where}",
                atom.location,
                "Give it the same number everywhere (`_` skips a column), or rename one of the two.",
            )


def _check_expressions(rule: Rule) -> None:
    for premise in rule.body:
        if isinstance(premise, Call):
            _check_call(premise, condition=True)
    for term in _inner_terms(rule):
        if isinstance(term, Call):
            _check_call(term, condition=False)
        elif isinstance(term, Aggregate):
            raise InputError(
                f"{term.function} can only be a whole argument of a head",
                term.variable.location or rule.location,
                f"Give it a rule of its own, such as `total(G, {term.function}(V)) :- ...`, and use that.",
            )


def _inner_terms(rule: Rule) -> Iterator[Term]:
    """The terms that stand for values: all but the conditions and the head's own aggregates."""
    head = rule.head.arguments if rule.head else ()
    outer: list[Term] = [term for term in head if not isinstance(term, Aggregate)]
    for premise in rule.body:
        outer += (premise.atom if isinstance(premise, Negation) else premise).arguments
    for term in outer:
        if isinstance(term, Call | Aggregate):
            yield from subterms(term)


def _check_call(call: Call, condition: bool) -> None:
    name = call.function.removeprefix(NOT) if condition else call.function
    if name not in SIGNATURES:
        raise InputError(f"unknown function {name}", call.location)
    signature = SIGNATURES[name]
    if signature.test and not condition:
        raise InputError(
            f"{name} is a condition, not a value", call.location, "Make it a premise of its own."
        )
    if condition and not signature.test:
        raise InputError(f"{name} is a value, not a condition", call.location, "Bind it with `V = ...`.")
    least, most, given = signature.least, signature.most, len(call.arguments)
    if given < least or (most is not None and given > most):
        if most is None:
            wanted = f"at least {_arguments(least)}"
        else:
            wanted = _arguments(most) if least == most else f"{least} to {_arguments(most)}"
        raise InputError(f"{name} has {_arguments(given)}", call.location, f"It takes {wanted}.")


def _check_variables(rule: Rule) -> None:
    _, tests, bound = bindings(rule)
    # In `V = X + 1` the fault is X, and V only follows from it.
    targets = {side for test in tests if test.function == "=" for side in test.arguments}
    in_tests = sorted((v for test in tests for v in variables(test)), key=lambda v: v in targets)
    negated = [v for p in rule.body if isinstance(p, Negation) for v in variables(p) if not v.anonymous]
    for place, used, alternative in (
        ("a condition", in_tests, "give it a value with `=`"),
        ("a negation", negated, "write `_` to match anything"),
        ("the head", variables(rule.head) if rule.head else (), "make a new node with skolem(...)"),
    ):
        for variable in used:
            if variable not in bound:
                name = show_variable(variable)
                remedy = f"Use {name} in a positive atom of the body, or {alternative}."
                if not rule.body:
                    remedy = f'A fact holds only constants: write "{name}" for text.'
                elif name == "_":
                    remedy = "Name the variable, and use it in a positive atom of the body."
                raise InputError(
                    f"unsafe variable {name} in {place}: nothing binds it",
                    variable.location or rule.location,
                    remedy,
                )


def _check_extremes(program: Program) -> None:
    columns = extremes(program.rules)
    first: dict[str, Rule] = {}
    for rule in program.rules:
        if rule.head and rule.head.predicate in columns:
            name = rule.head.predicate
            other = first.setdefault(name, rule)
            if other is not rule and {aggregates(rule), aggregates(other)} - {(), columns[name]}:
                kept = " and ".join(f"the {function} of column {i + 1}" for i, function in columns[name])
                raise InputError(
                    f"the rules of {name} aggregate in conflicting ways",
                    rule.location,
                    f"All of them feed {kept}. Give the other aggregate a predicate of its own.",
                )


def _arguments(count: int) -> str:
    return f"{count} argument{'s' * (count != 1)}"
