"""Python values as terms and back, for programs over plain tuples.

A float stands for the decimal that it prints as, so `0.1` from Python is the `0.1` of a rule or a
table, and `0.1 + 0.2` is `0.3`. Only what no short decimal spells (from 1e16 up, infinity, NaN)
becomes an `xsd:double`.
"""

from __future__ import annotations

import numbers
import re
from datetime import date, datetime
from decimal import Decimal

from owldl.errors import InputError
from owldl.terms.spelling import STRING, is_literal, literal, split_literal
from owldl.terms.vocabulary import XSD

_NOT_FINITE = {"inf": "INF", "-inf": "-INF", "nan": "NaN"}
_MAX_EXPONENT = 10_000
_DECIMAL = r"-?[0-9]+(\.[0-9]+)?"
_DATE = "[0-9]{4}-[0-9]{2}-[0-9]{2}"
_DATE_TIME = _DATE + r"T[0-9:]{8}(\.[0-9]{1,6})?(Z|[+-][0-9:]{5})?"


class Term(str):
    """An IRI, a blank node or a literal that Python has no type for, in its N-Triples spelling."""

    __slots__ = ()

    def __repr__(self) -> str:
        return f"Term({str(self)!r})"


def to_term(value: object) -> str:
    """The canonical spelling of a value."""
    match value:
        case Term():
            return str(value)
        case str():
            return literal(value)
        case bool():
            return literal(str(value).lower(), XSD + "boolean")
        case numbers.Integral():
            return literal(f"{Decimal(int(value)):f}", XSD + "integer")
        case Decimal() if value.is_finite() and abs(value.adjusted()) <= _MAX_EXPONENT:
            return _exact(value)
        case numbers.Real():
            numeral = repr(float(value))
            if abs(float(value)) < 1e16:
                return _exact(Decimal(numeral))
            return literal(_NOT_FINITE.get(numeral, numeral), XSD + "double")
        case datetime():
            moment = re.sub(r"(\.[0-9]*[1-9])0+(?![0-9])", r"\1", value.isoformat())
            return literal(moment.replace("+00:00", "Z"), XSD + "dateTime")
        case date():
            return literal(value.isoformat(), XSD + "date")
    raise InputError(
        f"{value!r} cannot be a value in a fact",
        remedy="Use a str, an int, a float, a finite Decimal, a bool, a date or a datetime.",
    )


def _exact(number: Decimal) -> str:
    whole, _, fraction = f"{number if number else 0:f}".partition(".")
    fraction = fraction.rstrip("0")
    return literal(f"{whole}.{fraction}", XSD + "decimal") if fraction else literal(whole, XSD + "integer")


def from_term(text: str, *, decimals: bool = False) -> object:
    """The value of a canonical term.

    A fraction comes back as the float that prints as it, and as a `Decimal` where there is no such
    float or `decimals` is set. Set it where the input had `Decimal`s: `Decimal("0.1") != 0.1`.
    """
    if not is_literal(text):
        return Term(text)
    form, datatype, _ = split_literal(text)
    if datatype == STRING:
        return form
    try:
        match datatype.removeprefix(XSD):
            case "integer" if re.fullmatch("-?[0-9]+", form):
                return int(Decimal(form))  # `int` refuses a text of more than 4,300 digits
            case "decimal" if re.fullmatch(_DECIMAL, form):
                exact = Decimal(form)
                return exact if decimals or Decimal(repr(float(form))) != exact else float(form)
            case "double" | "float" if re.fullmatch(f"{_DECIMAL}([eE][+-]?[0-9]+)?|-?INF|NaN", form):
                return float(form)
            case "boolean" if form in ("true", "false"):
                return form == "true"
            case "dateTime" if re.fullmatch(_DATE_TIME, form):
                return datetime.fromisoformat(form)
            case "date" if re.fullmatch(_DATE, form):
                return date.fromisoformat(form)
    except ValueError:
        pass  # a day that does not exist, or one that `datetime` cannot hold
    return Term(text)
