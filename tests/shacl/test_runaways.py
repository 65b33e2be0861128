"""Rules that invent terms without end are stopped, and those that end are not."""

from itertools import cycle

import pytest

from owldl.closure import runaways
from owldl.errors import RunError
from owldl.read.batch import Batch
from tests.shacl.running import graph, inferred, on, sparql, started, triple

pytestmark = pytest.mark.usefixtures("threads")

RUNAWAYS = {
    "counter": sparql("$this :v ?w", "$this :v ?v BIND (?v + 1 AS ?w)"),
    "counter that negates": sparql(
        "$this :v ?w", "$this :v ?v BIND (?v + 1 AS ?w) FILTER NOT EXISTS { $this :z ?w }"
    ),
    "chain": sparql("$this :next [ a :A ]"),
    "tree": sparql("$this :next [ a :A ], [ a :A ] . [] a :A", "VALUES ?x { 1 2 }"),
    "pairs": sparql("[] a :A", "?other a :A"),
    "sums": sparql("$this :v ?w", "$this :v ?v, ?u BIND (?v + ?u AS ?w)"),
    "squares": sparql("$this :v ?w", "$this :v ?v BIND (?v * ?v + 1 AS ?w)"),
    "text": sparql("$this :v ?w", "$this :v ?v BIND (CONCAT(STR(?v), STR(?v)) AS ?w)"),
}


@pytest.mark.parametrize("name", RUNAWAYS)
def test_a_rule_without_end_is_named_and_stopped(name, monkeypatch):
    monkeypatch.setattr(runaways, "GENERATIONS", 40)
    monkeypatch.setattr(runaways, "ROWS", 2000)
    text = ":a a :A ; :v 1 ." + on(
        ":A", RUNAWAYS[name].replace("[ a sh:S", "[ rdfs:label 'wild' ; a sh:S"), triple(":r", 1)
    )
    with pytest.raises(RunError, match='rule "wild" of :AShape seems to invent values without end'):
        inferred(text, workers=1 + len(name) % 2)


def converting(source, target, factor):
    return sparql(f"$this {target} ?w", f"$this {source} ?v BIND (?v * {factor} AS ?w)")


COSTLY = {
    "a term has grown to 1.. bytes": (
        "TERM_BYTES",
        100,
        on(":A", converting(":v", ":w", 1.1), converting(":w", ":v", 1)),
    ),
    "a term has grown": ("ALL_BYTES", 1000, on(":A", converting(":v", ":v", 1.1))),
    "after 10. rounds": ("GENERATIONS", 400, on(":A", converting(":v", ":v", 1.1))),
    "after 5. rounds": (
        "GENERATIONS",
        200,
        ":part a owl:TransitiveProperty ; rdfs:range :A ." + on(":A", sparql("$this :part []")),
    ),
}


@pytest.mark.parametrize(("sign", "workers"), list(zip(COSTLY, cycle([1, 2]))))
def test_a_rule_whose_rounds_cost_ever_more_is_stopped_early(sign, workers, monkeypatch):
    limit, value, text = COSTLY[sign]
    monkeypatch.setattr(runaways, limit, value)
    monkeypatch.setattr(runaways, "ROWS", 1000)
    with pytest.raises(RunError, match=f"of :AShape seems to invent values without end: .*{sign}"):
        inferred(":a a :A ; :v 1 ." + text, profile="owl2rl", workers=workers)


def test_terms_may_grow_along_stated_subjects(monkeypatch):
    monkeypatch.setattr(runaways, "TERM_BYTES", 20)
    text = ":n0 :v 'x' ." + "".join(f":n{n + 1} a :A ; :after :n{n} . " for n in range(70))
    rule = sparql("$this :v ?w", "$this :after/:v ?v BIND (CONCAT(?v, '/') AS ?w)")
    assert len(inferred(text + on(":A", rule))) == 70


@pytest.mark.parametrize("workers", [1, 2])
def test_a_limit_of_a_function_names_the_rule(workers):
    text = f":a a :A ; :v {'9' * 6000} ."
    with pytest.raises(RunError, match="10,000 digits; the rule at fault is rule for :w of :AShape"):
        inferred(text + on(":A", converting(":v", ":w", "?v")), workers=workers)
    with pytest.raises(RunError, match="10,000 digits; the rule at fault is square"):
        inferred(text, rules="@rule square\n:w(X, W) :- :v(X, V), W = V * V.", workers=workers)


def test_a_long_recursion_that_ends_is_not(monkeypatch):
    monkeypatch.setattr(runaways, "GENERATIONS", 10)
    text = ":n0 :v 0 ." + "".join(f":n{n + 1} a :A ; :after :n{n} . " for n in range(30))
    assert (
        len(inferred(text + on(":A", sparql("$this :v ?w", "$this :after/:v ?v BIND (?v + 1 AS ?w)")))) == 30
    )
    counter = ":a a :A ; :v 0 ." + on(
        ":A", sparql("$this :v ?w", "$this :v ?v BIND (?v + 1 AS ?w) FILTER (?v < 30)")
    )
    assert len(inferred(counter, max_facts=1000)) == 30


def test_the_limits_hold_for_each_update_alone(monkeypatch):
    monkeypatch.setattr(runaways, "GENERATIONS", 5)
    with started(
        ":a a :A ." + on(":A", sparql("$this :w ?w", "$this :v ?v BIND (?v + 1 AS ?w)"))
    ) as pipeline:
        for value in range(10):
            pipeline.add(Batch.of(graph(f":a :v {value} .")))
            assert pipeline.count("inferred") == value + 1
