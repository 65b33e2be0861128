"""Tests and functions as awk. `values.awk` has the functions that they call."""

from __future__ import annotations

from collections.abc import Sequence

from owldl.datalog.syntax import NOT

# Each test is an expression, and the outcome of it that means yes.
_TESTS = {
    "=": ("equal({0}, {1})", 1),
    "!=": ("equal({0}, {1})", 0),
    "<": ("less({0}, {1})", 1),
    ">": ("less({1}, {0})", 1),
    ">=": ("less({0}, {1})", 0),
    "<=": ("less({1}, {0})", 0),
    **{name: (name + "({0}, {1})", 1) for name in ("same_term", "different_values", "in_value_space")},
    **{name: (name + "({0})", 1) for name in ("is_iri", "is_blank", "is_literal")},
}
_FUNCTIONS = {
    **{operator: f'calculate("{operator}", {{0}}, {{1}})' for operator in ("+", "-", "*", "mod")},
    "neg": 'calculate("-", "0", {0})',
}

SUPPORTED = frozenset({*_TESTS, *(NOT + name for name in _TESTS), *_FUNCTIONS})


def statement(function: str, arguments: Sequence[str], result: str | None) -> str:
    """Sets the awk variable `result`, or tests; on a failure or a type error it goes to the next row."""
    if result:
        return f'if (({result} = {_FUNCTIONS[function].format(*arguments)}) == "") next'
    expression, yes = _TESTS[function.removeprefix(NOT)]
    return f"if ({expression.format(*arguments)} != {1 - yes if function.startswith(NOT) else yes}) next"
