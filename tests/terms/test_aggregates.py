import random
from itertools import permutations

import numpy as np
import pytest

from owldl.terms.aggregates import ranks, total
from owldl.terms.arrays import texts
from owldl.terms.datatypes import canonical
from tests.terms.literals import awkward_literals, column, decimal, double, integer, spellings, typed

ASCENDING = [
    *("_:a", "_:b", "<a:b>", "<a:b/c>"),
    *(double("-INF"), integer(-(10**400)), integer(-2), double("-0"), integer(0), decimal("0.1")),
    *(double("0.1"), integer(9), integer(10), integer(10**20 - 1), integer(10**20), double("INF")),
    *(double("NaN"), typed("false", "boolean"), typed("true", "boolean")),
    typed("2000-01-01T01:00:00+02:00", "dateTime"),
    typed("2000-01-01T00:00:00Z", "dateTime"),
    typed("2000-01-01T00:00:00.5Z", "dateTime"),
    typed("1999-01-01", "date"),
    *('""', '"a"', '"a\\n"', '"a b"', '"a"@en', typed("x", "integer")),
]


def test_order():
    assert ranks(texts(ASCENDING[::-1] * 2)).tolist() == list(range(len(ASCENDING)))[::-1] * 2
    assert not len(ranks(texts([])))


def test_the_order_of_two_terms_does_not_depend_on_others():
    terms = sorted({*map(canonical, awkward_literals(5, 2000)), *ASCENDING})
    ordered = [terms[position] for position in np.argsort(ranks(texts(terms)))]
    for start in range(0, len(ordered), 10):
        assert (np.diff(ranks(texts(ordered[start : start + 11][::-1]))) == -1).all()


@pytest.mark.parametrize(
    ("members", "expected_sum", "expected_average"),
    [
        ([integer(1), integer(2)], integer(3), decimal("1.5")),
        ([integer(1), '"2"', decimal("0.5")], decimal("1.5"), decimal("0.75")),
        (["<a:b>"], None, None),
        ([double("1e+100"), double("-1e+100"), integer(3)], double("3"), double("1")),
        ([double("INF"), double("-INF")], double("NaN"), double("NaN")),
        ([double("1.5e+308"), double("1.5e+308"), double("-1.5e+308")], double("1.5e+308"), double("5e+307")),
    ],
)
def test_totals_in_any_order(members, expected_sum, expected_average):
    groups = np.array([0] * len(members) + [1])
    for order in permutations(members):
        rows = column([*order, integer(7)])
        assert spellings(total("sum", groups, rows)) == [expected_sum, integer(7)]
        assert spellings(total("avg", groups, rows)) == [expected_average, integer(7)]


@pytest.mark.parametrize("largest", [3, 10**9, 10**18 - 1])
def test_sums_of_integers(largest):
    rng = random.Random(0)
    groups = [[rng.randint(-1, largest) for _ in range(rng.randint(1, 40))] for _ in range(30)]
    rows = column([integer(number) for group in groups for number in group])
    numbers = np.repeat(np.arange(len(groups)), list(map(len, groups)))
    assert spellings(total("sum", numbers, rows)) == [integer(sum(group)) for group in groups]
