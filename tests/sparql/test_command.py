"""`owldl query` and `owldl translate -q`."""

import json

import pyoxigraph as ox
import pytest

from owldl.datalog.parser import parse
from tests.support.commands import owldl, saved
from tests.support.entailment import EXAMPLE

A, B, C = (f"<{EXAMPLE}{name}>" for name in "abc")


@pytest.fixture
def data(tmp_path):
    text = "ex:p a owl:TransitiveProperty. ex:q rdfs:domain ex:Other. ex:a ex:p ex:b; ex:q 1. ex:b ex:p ex:c."
    return saved(tmp_path / "data.ttl", text)


def test_answers_are_tsv_and_use_the_prefixes_of_the_input(data):
    done = owldl("query", data, "-e", "SELECT ?y { ex:a ex:p ?y } ORDER BY ?y", "--workers", 2)
    assert done.stdout == f"?y\n{B}\n{C}\n"
    assert "2 answers" in done.stderr


def test_a_query_from_standard_input(data):
    done = owldl("query", data, "-q", "-", "--format", "json", "--whole", input="ASK { ex:a ex:p ex:c }")
    assert json.loads(done.stdout)["boolean"] is True


def test_a_syntax_error_names_its_place(data, tmp_path):
    (path := tmp_path / "bad.rq").write_text("SELECT *\nWHERE { ?x ?y }")
    assert "bad.rq:2:15: syntax error" in owldl("query", data, "-q", path, status=2).stderr
    assert "give the query once" in owldl("query", data, status=2).stderr


def test_a_store_gives_a_triple_of_two_graphs_once(tmp_path):
    store = ox.Store(path := str(tmp_path / "store"))
    lines = (
        f"{A} {B} {B} .\n{A} {B} {B} <urn:g> .\n{A} {B} {C} <urn:owldl:inferred> .\n{C} {C} {C} <urn:h> .\n"
    )
    store.load(lines, ox.RdfFormat.N_QUADS)
    store.flush()
    del store

    def ask(text, status=0):
        return owldl("query", "--store", path, "-e", text, status=status)

    assert ask(f"SELECT ?y {{ {A} {B} ?y }} ORDER BY ?y").stdout == f"?y\n{B}\n{C}\n"
    assert ask(f"SELECT ?y FROM <urn:g> FROM <urn:h> {{ {A} ?p ?y }}").stdout == f"?y\n{B}\n"
    assert "SERVICE is refused" in ask("ASK { SERVICE <urn:x> {} }", status=2).stderr
    assert "--keep belong to" in owldl("query", "--store", path, "-e", "ASK {}", "--keep", "tidy").stderr
    assert "no store" in owldl("query", "--store", tmp_path / "none", "-e", "ASK {}", status=2).stderr


def test_translate_shows_only_the_rules_that_matter(data):
    text = owldl("translate", data, "-e", "SELECT ?y { ex:a ex:p ?y } LIMIT 1").stdout
    assert "magic_p_bf(ex:a)." in text
    assert "after LIMIT" in text
    assert "Other" not in text
    assert parse(text).rules
    assert "query_answer" in owldl("translate", data, "-e", "ASK { ?s ?p 1 }", "--to", "algebra").stdout
