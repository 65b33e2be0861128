"""Arithmetic with the promotion of XPath: exact on integers and decimals, IEEE 754 otherwise."""

from __future__ import annotations

import decimal
import math
from collections.abc import Callable, Sequence
from decimal import Context, Decimal, localcontext
from typing import Any, NamedTuple

import numpy as np

from owldl.errors import RunError
from owldl.terms import lexical
from owldl.terms.moments import UNROUNDED
from owldl.terms.values import Kind, Value, WrongType, read_number

MAX_DIGITS = 10_000
QUOTIENT_DIGITS = 28

_BOUNDED = Context(prec=MAX_DIGITS, Emax=MAX_DIGITS - 1, Emin=-1, traps=[decimal.Inexact])
_HALF = Decimal("0.5")


def _too_long(operator: str) -> RunError:
    return RunError(
        f"a result of `{operator}` has more than {MAX_DIGITS:,} digits",
        remedy="Bound the recursion with a comparison, or compute with doubles such as 2e0.",
    )


def divide(dividend: Decimal, divisor: Decimal) -> Decimal:
    """Exact where the quotient ends; otherwise its whole part and at least 28 significant digits."""
    if not divisor:
        raise WrongType
    context = UNROUNDED.copy()
    context.clear_flags()
    # Each digit of the divisor holds fewer than four factors of two, each of which adds a digit.
    context.prec = len(str(dividend)) + 4 * len(str(divisor))
    quotient = context.divide(dividend, divisor)
    if context.flags[decimal.Inexact]:
        context.prec = max(QUOTIENT_DIGITS, quotient.adjusted() + 1)
        return context.divide(dividend, divisor)
    return quotient


def _remainder(dividend: Decimal, divisor: Decimal) -> Decimal:
    if not divisor:
        raise WrongType
    return UNROUNDED.remainder(dividend, divisor)


def _power(base: Decimal, exponent: Decimal) -> Decimal:
    if not exponent:
        return Decimal(1)
    if base.copy_abs() == 1:
        return base if _remainder(exponent, Decimal(2)) else Decimal(1)
    # Any other base but zero gains a digit with every fourth factor at least.
    result = _BOUNDED.power(base, min(exponent.copy_abs(), Decimal(4 * MAX_DIGITS)))
    return result if exponent > 0 else divide(Decimal(1), result)


def _round_floating(number: Any) -> Any:
    below = np.floor(number)
    return np.copysign(below + (number - below >= 0.5), number)


class Operator(NamedTuple):
    exact: Callable[..., Decimal]
    floating: Callable[..., Any]


OPERATORS = {
    "+": Operator(UNROUNDED.add, np.add),
    "-": Operator(UNROUNDED.subtract, np.subtract),
    "*": Operator(UNROUNDED.multiply, np.multiply),
    "/": Operator(divide, np.divide),
    "mod": Operator(_remainder, np.fmod),  # with the sign of the dividend, as op:numeric-mod
    "pow": Operator(_power, np.power),
    "neg": Operator(Decimal.copy_negate, np.negative),
    "abs": Operator(Decimal.copy_abs, np.abs),
    "ceil": Operator(lambda x: x.to_integral_value(decimal.ROUND_CEILING), np.ceil),
    "floor": Operator(lambda x: x.to_integral_value(decimal.ROUND_FLOOR), np.floor),
    "round": Operator(  # halves go up, as in fn:round
        lambda x: UNROUNDED.add(x, _HALF).to_integral_value(decimal.ROUND_FLOOR), _round_floating
    ),
}


def _spell_exact(operator: str, number: Decimal) -> str:
    numeral = f"{number:f}"
    if len(numeral) - numeral.startswith("-") - ("." in numeral) > MAX_DIGITS:
        raise _too_long(operator)
    return lexical.spell_decimal(numeral)


def _spell_floating(number: float, kind: Kind) -> str:
    if kind == Kind.FLOAT:
        return lexical.spell_floating(float(np.float32(number)), lexical.FLOAT)
    return lexical.spell_floating(float(number), lexical.DOUBLE)


def calculate(operator: str, *terms: str) -> str:
    numbers = [read_number(term) for term in terms]
    kind = max(number.kind for number in numbers)
    operands = [number.content for number in numbers]
    if kind == Kind.EXACT and operator == "pow" and operands[1] != operands[1].to_integral_value():
        kind = Kind.DOUBLE
    if kind == Kind.EXACT:
        try:
            return _spell_exact(operator, OPERATORS[operator].exact(*operands))
        except decimal.Inexact:
            raise _too_long(operator) from None
    width = np.float32 if kind == Kind.FLOAT else np.float64
    with np.errstate(all="ignore"):
        return _spell_floating(OPERATORS[operator].floating(*(width(float(x)) for x in operands)), kind)


def add_up(numbers: Sequence[Value], *, average: bool) -> str:
    """The sum or the mean of one number or more. It is rounded once, so their order is of no account."""
    kind = max(number.kind for number in numbers)
    if kind == Kind.EXACT:
        with localcontext(UNROUNDED):
            exact = sum((number.content for number in numbers), Decimal(0))
        return _spell_exact("sum", divide(exact, Decimal(len(numbers))) if average else exact)
    floats = [float(number.content) for number in numbers]
    count = len(floats) if average else 1
    if not all(map(math.isfinite, floats)):
        result = sum(number for number in floats if not math.isfinite(number))
    elif max(map(abs, floats)) * len(floats) < 1e308:
        result = math.fsum(floats) / count
    else:  # a partial sum might overflow in some orders
        with localcontext(UNROUNDED):
            result = float(sum(map(Decimal.from_float, floats))) / count
    with np.errstate(over="ignore"):
        return _spell_floating(result, kind)
