"""`owldl query --store`, against Oxigraph's own answers."""

import random
import subprocess
import sys
from collections import Counter

import pyoxigraph as ox
import pytest
from rdflib import Graph

from owldl.closure.options import Options
from owldl.closure.pipeline import Pipeline
from owldl.sparql.evaluation import answer
from owldl.sparql.syntax.parser import parse_query
from owldl.stores import readonly, selection
from tests.sparql.asking import KNOWN, bag, read_back
from tests.sparql.random_queries import Queries
from tests.support import effort
from tests.support.examples import HEADER, TURTLE, command, write
from tests.support.random_ontologies import INDIVIDUALS, PROPERTIES

PREFIXES = "".join(f"@prefix {name}: <{iri}> .\n" for name, iri in KNOWN.items())


def store_of(text):
    (store := ox.Store()).load(PREFIXES + text, ox.RdfFormat.TRIG)
    return store


def asked(store, text):
    """The result, and how many quads were read for it."""
    query = parse_query(text, prefixes=KNOWN, spell=readonly.as_stored)
    batches, query = readonly.needed(store, query)
    with Pipeline(Options("none", workers=1)) as pipeline:
        pipeline.load([], parsed=batches)
        return answer(pipeline, query), sum(map(len, batches))


def agrees(store, text):
    result, count = asked(store, text)
    wanted = bag(store.query(text, prefixes=KNOWN, use_default_graph_as_union=True))
    assert bag(read_back(result)) == wanted, text
    return wanted, count


@pytest.mark.parametrize(
    "literal",
    [
        "10.0",
        "1.50",
        '"5"^^xsd:int',
        "05",
        "1E1",
        '"1"^^xsd:boolean',
        '"2020-01-01T00:00:00+00:00"^^xsd:dateTime',
    ],
)
def test_a_literal_is_found_as_it_was_given(literal):
    store = store_of(f":a :p {literal} . :b :p 10, 7.5 .")
    for pattern in (
        "?s :p %s",
        "?s :p|:q %s",
        "VALUES ?v { %s } ?s :p ?v",
        "?s :p ?v FILTER sameTerm(?v, %s)",
    ):
        assert agrees(store, f"SELECT ?s {{ {pattern % literal} }}")[0]


@pytest.fixture(scope="module")
def people():
    lines = (f':p{n} a :Person ; :name "{n}" ; :knows :p{n + 1} ; :boss :p{n // 10} .' for n in range(1000))
    return store_of(" ".join(lines) + ':small { :p7 :home [ :city [ :label "X" ] ] }')


@pytest.mark.parametrize(
    "pattern",
    [
        "?x :name ?n . :p5 :knows ?x",
        '?x a :Person ; :knows/:name ?n ; :name "5"',
        ":p5 :knows ?x OPTIONAL { ?x :name ?n } FILTER NOT EXISTS { ?x :boss :p9 }",
        "VALUES ?x { :p1 :p2 } ?x ?p ?o",
        ":p987 :boss+ ?b . ?b :name ?n",
        ":p5 :knows ?x { ?x :name ?v } UNION { ?x :boss ?v }",
        "?x :name ?n FILTER (?x = :p3)",
        "GRAPH :small { ?s ?p ?o }",
    ],
)
def test_a_selective_query_reads_little(people, pattern):
    rows, count = agrees(people, f"SELECT * {{ {pattern} }}")
    assert rows and count < 30


@pytest.mark.parametrize(
    ("text", "size"),
    [("DESCRIBE :p7", 7), ("ASK { ?s ?p ?o }", 1), ("SELECT * { ?s ?p ?o } LIMIT 9 OFFSET 2", 9)],
)
def test_so_do_describe_and_limit(people, text, size):
    result, count = asked(people, text)
    assert result.size == size and count < 30


@pytest.mark.parametrize("selected", ["*", "?s", "DISTINCT ?s", "(STR(?o) AS ?text)"])
@pytest.mark.parametrize("size", [1, 7])
def test_pages_make_up_the_whole(selected, size):
    triples = " ".join(f":s{n * 7 % 11} :p :o{n} ." for n in range(20))
    store, text = store_of(f"{triples} :g {{ {triples} }}"), f"SELECT {selected} {{ ?s :p ?o }}"
    cuts = [*(f"LIMIT {size} OFFSET {start}" for start in range(0, 14, size)), "OFFSET 14"]
    pages = [bag(read_back(asked(store, f"{text} {cut}")[0])) for cut in cuts]
    assert sum(map(Counter, pages), Counter()) == Counter(bag(store_of(triples).query(text, prefixes=KNOWN)))


def test_a_long_path(people):
    assert len(agrees(people, "SELECT * { :p5 :knows* ?x }")[0]) == 996


@pytest.mark.parametrize("seed", range(effort.SEEDS // 2))
def test_random_queries_have_the_answers_of_the_whole_store(seed, monkeypatch):
    monkeypatch.setattr(selection, "_MANY", [5000, 3][seed % 2])
    rng = random.Random(seed)
    objects = [*INDIVIDUALS * 3, "1", "2.5", '"a"']
    lines = (f"{rng.choice(INDIVIDUALS)} {rng.choice(PROPERTIES)} {rng.choice(objects)} ." for _ in range(25))
    store = store_of(" ".join(lines))
    triples = sorted(tuple(map(str, quad.triple)) for quad in store)
    queries = Queries(rng, triples, triples)
    with Pipeline(Options("none", workers=1)) as whole:
        whole.load([], parsed=[readonly.Batch.of(triples)])
        for _ in range(6):
            text = queries.query()
            wanted = answer(whole, parse_query(text, prefixes=KNOWN))
            assert bag(read_back(asked(store, text)[0])) == bag(read_back(wanted)), text


def test_beside_a_writer_the_store_is_in_use(tmp_path):
    source = write(tmp_path / "a.ttl", HEADER + "ex:a ex:price 1.50 .")
    path = tmp_path / "store"
    assert command("materialize", source, "--store", path).returncode == 0
    ask = ("query", "--store", path, "-e", "ASK { ?s ex:price 1.50 }")
    writer = ox.Store(path)
    refused = command(*ask)
    assert refused.returncode == 2 and "in use by a writer" in refused.stderr
    del writer
    assert command(*ask).stdout.strip() == "true"


def test_a_writer_waits_for_a_reader(tmp_path):
    ox.Store(tmp_path)
    code = """
import sys, time
from owldl.stores import locks
with locks.reading(sys.argv[1]) as is_free:
    print(is_free, flush=True)
    time.sleep(0.5)
"""
    with subprocess.Popen([sys.executable, "-c", code, tmp_path], stdout=subprocess.PIPE) as reader:
        assert reader.stdout.readline().strip() == b"True"
        (graph := Graph(store="OWLDL")).open(str(tmp_path))
    assert len(graph.parse(data=TURTLE)) == 6
    graph.close()
