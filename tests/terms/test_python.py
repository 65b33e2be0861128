from datetime import UTC, date, datetime, timedelta, timezone
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from owldl.errors import InputError
from owldl.terms.datatypes import canonical
from owldl.terms.python import Term, from_term, to_term
from tests.terms.literals import decimal, integer, typed

ZONES = st.sampled_from([None, UTC, timezone(timedelta(hours=-5, minutes=-30))])


@given(st.integers() | st.booleans() | st.text() | st.dates() | st.datetimes(timezones=ZONES))
def test_values_come_back(value):
    term = to_term(value)
    assert canonical(term) == term
    assert (from_term(term), type(from_term(term))) == (value, type(value))


@given(st.floats(allow_nan=False))
def test_floats_come_back(value):
    term = to_term(value)
    assert canonical(term) == term
    assert from_term(term) == value


@given(st.decimals(allow_nan=False, allow_infinity=False))
def test_decimals_come_back(value):
    term = to_term(value)
    assert canonical(term) == term
    assert from_term(term, decimals=True) == value


def test_a_float_is_the_number_that_it_prints_as():
    assert [to_term(0.1), to_term(Decimal("0.10")), to_term(2.0)] == [
        decimal("0.1"),
        decimal("0.1"),
        integer(2),
    ]
    assert from_term(decimal("0.1")) == 0.1
    assert from_term(decimal("0.10000000000000000001")) == Decimal("0.10000000000000000001")
    assert from_term(to_term(10**5000)) == 10**5000


@pytest.mark.parametrize(
    "text", ["<a:b>", "_:b", '"a"@en', typed("x", "integer"), typed("2001-02-29", "date")]
)
def test_other_terms_keep_their_spelling(text):
    value = from_term(text)
    assert isinstance(value, Term)
    assert value == text == to_term(value) != to_term(text)


def test_a_datetime_is_not_a_date():
    assert to_term(datetime(2000, 1, 1)) != to_term(date(2000, 1, 1))


@pytest.mark.parametrize("value", [None, (1, 2), b"a", Decimal("NaN")])
def test_what_has_no_term_is_refused(value):
    with pytest.raises(InputError, match="cannot be a value"):
        to_term(value)
