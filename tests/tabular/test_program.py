import datetime

import pytest

import owldl

PATHS = "path(X, Y) :- edge(X, Y).  path(X, Z) :- path(X, Y), edge(Y, Z)."


@pytest.mark.parametrize("workers", [1, 2])
def test_python_values_come_back(workers):
    values = [1, -7, 10**30, 0.1, "007", "a\tb", "", datetime.date(2020, 2, 29)]
    result = owldl.Program("out(X) :- given(X).").run(
        {"given": [(value,) for value in values]}, workers=workers
    )
    assert result == {"out": {(value,) for value in values}}


def test_rows_may_be_given_for_a_derived_predicate():
    assert owldl.Program(PATHS).run({"edge": [(1, 2)], "path": [(0, 1)]})["path"] == {(0, 1), (0, 2), (1, 2)}


def test_a_type_error_drops_the_binding():
    program = owldl.Program("next(X, X + 1) :- n(X).  big(X) :- n(X), X > 1.")
    assert program.run({"n": [1, 2.5, "three"]}) == {"next": {(1, 2), (2.5, 3.5)}, "big": {(2.5,)}}


@pytest.mark.parametrize("workers", [1, 3])
def test_a_plain_predicate_in_a_minimum_keeps_nothing_superseded(workers, threads):
    program = owldl.Program("""
        offer(Y, D) :- best(X, E), road(X, Y, W), D = E + W.
        best("a", 0).
        best(Y, min(D)) :- offer(Y, D).""")
    roads = [("a", "c", 9), ("a", "b", 1), ("b", "c", 1), ("c", "d", 1)]
    assert program.run({"road": roads}, workers=workers) == {
        "best": {("a", 0), ("b", 1), ("c", 2), ("d", 3)},
        "offer": {("b", 1), ("c", 9), ("c", 2), ("d", 3)},
    }


def test_a_broken_constraint_warns():
    with pytest.warns(owldl.OwldlWarning, match="broken 2 times, as by X = 1"):
        owldl.Program(PATHS + " :- path(X, X).").run({"edge": [(1, 2), (2, 1)]})


@pytest.mark.parametrize(
    ("facts", "message"),
    [
        ({}, "nothing defines the predicate edge"),
        ({"edges": []}, "Did you mean edge"),
        ({"edge": [(1, 2), (3,)]}, "row 2 of edge has 1 values"),
        ({"edge": [(1, None)]}, "None cannot be a value"),
    ],
)
def test_bad_facts(facts, message):
    with pytest.raises(owldl.OwldlError, match=message):
        owldl.Program(PATHS).run(facts)


@pytest.mark.parametrize("workers", [1, 2])
def test_max_facts_stops_a_search(workers):
    with pytest.raises(owldl.OwldlError, match="more than 5,000 facts"):
        owldl.Program(PATHS).run({"edge": [(n, n + 1) for n in range(3000)]}, max_facts=5000, workers=workers)
