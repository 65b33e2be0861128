"""Stores on disk, from the command line and from the plugin."""

import gc
import subprocess
import sys

import pyoxigraph as ox
import pytest
from rdflib import RDF, XSD, BNode, Dataset, Graph, Literal, URIRef
from rdflib.store import NO_STORE, VALID_STORE

import owldl
from owldl import OwldlError, OwldlWarning
from owldl.stores.oxigraph import Writer
from tests.support.examples import (
    DATA,
    EX,
    FOLLOWS,
    HEADER,
    SCHEMA,
    TURTLE,
    command,
    graph_of,
    lubm_queries,
    lubm_text,
    quads,
    write,
)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "store"


def opened(path, kind=Graph):
    graph = kind(store="OWLDL")
    assert graph.open(str(path), create=True) == VALID_STORE
    return graph


def test_pyoxigraph_gives_the_published_answers_for_lubm(tmp_path, path):
    (source := tmp_path / "lubm.nt").write_bytes(lubm_text())
    assert command("materialize", source, "--store", path).returncode == 0
    store = ox.Store(path)
    for query, names, rows in lubm_queries():
        found = store.query(query, use_default_graph_as_union=True)
        assert sorted([row[name].value for name in names] for row in found) == rows


def test_later_runs_replace_the_inferred_graph_and_nothing_else(tmp_path, path):
    source = write(tmp_path / "a.trig", TURTLE + 'ex:g { [] ex:age "01"^^xsd:int, "02"^^xsd:int }')
    first = command("materialize", source, "--store", path)
    assert (first.returncode, first.stdout, first.stderr.count("respells")) == (0, "", 1)
    before = quads(path)
    assert len(before) == 8
    assert command("materialize", source, "--store", path, "--workers", 2).returncode == 0
    assert quads(path) == before
    ox.Store(path).update(f"DELETE WHERE {{ <{EX.ada}> ?p ?o }}")
    assert command("materialize", "--store", path).returncode == 0
    assert quads(path) == {quad for quad in before if "<tom>" not in quad}


def test_a_failed_run_changes_nothing(tmp_path, path):
    bad = write(tmp_path / "bad.ttl", HEADER + "ex:a ex:b .")
    clashing = write(tmp_path / "clash.ttl", HEADER + "ex:tom a owl:Nothing .")
    assert command("materialize", bad, "--store", path).returncode == 2
    assert "no store here" in command("materialize", "--store", path).stderr
    assert not path.exists()
    opened(path).parse(data=TURTLE).close()
    before = quads(path)
    assert command("materialize", clashing, "--strict", "--store", path).returncode == 1
    assert command("materialize", clashing, "--max-facts", 2, "--store", path).returncode == 3
    assert quads(path) == before


def test_a_failure_in_writing_loses_nothing(monkeypatch):
    owldl.materialize(graph_of(SCHEMA, DATA), into=(store := ox.Store()))
    store.update(f"DELETE WHERE {{ <{EX.ada}> ?p ?o }}")
    before = quads(store)
    monkeypatch.setattr(Writer, "_extend", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        owldl.materialize(store)
    assert quads(store) == before


def test_the_command_loads_no_rdflib(tmp_path, path):
    line = [
        sys.executable,
        "-X",
        "importtime",
        "-m",
        "owldl",
        "materialize",
        write(tmp_path / "a.ttl", TURTLE),
    ]
    run = subprocess.run([*line, "--store", path], capture_output=True, text=True, check=True)
    assert "rdflib" not in run.stderr


def test_what_cannot_be_opened(tmp_path, path):
    assert Graph(store="OWLDL").open(str(path)) == NO_STORE
    holder = opened(path)
    with pytest.raises(OwldlError, match="one writer"):
        opened(path)
    holder.close()
    with pytest.raises(OwldlError, match="not an Oxigraph store"):
        opened(tmp_path)


def test_a_reopened_graph_has_its_triples(path):
    odd = {(BNode("a b"), EX.name, Literal("x", lang="en-GB")), (BNode("f0_x"), EX.p, BNode())}
    graph = graph_of(odd, store="OWLDL")
    graph.open(str(path), create=True)
    graph.parse(data=TURTLE).close()
    assert not graph
    graph = opened(path)
    assert set(graph) == SCHEMA | DATA | FOLLOWS | odd
    assert [row.x for row in graph.query("SELECT ?x { ?x a ex:Pet }")] == [EX.tom]
    graph.parse(data=f"<{EX.kit}> <{RDF.type}> <{EX.Cat}> .", format="nquads")
    graph.remove((EX.ada, None, None))
    with pytest.raises(OwldlError, match="cannot write"):
        graph.add((URIRef("relative"), EX.p, EX.o))
    graph.close()
    assert len(quads(path)) == 7
    assert set(opened(path).subjects(RDF.type, EX.Pet)) == {EX.kit}


def test_a_reopened_dataset_has_its_graphs(path):
    dataset = opened(path, Dataset).parse(
        data=TURTLE + "ex:g { ex:a ex:b ex:c } ex:h { ex:a ex:b ex:c }", format="trig"
    )
    dataset.graph(EX.empty)
    dataset.commit()
    dataset.remove_graph(EX.h)
    before = set(dataset), {graph.identifier for graph in dataset.graphs()}
    dataset.close()
    dataset = opened(path, Dataset)
    assert (set(dataset), {graph.identifier for graph in dataset.graphs()}) == before
    dataset.remove_graph(dataset.default_graph)
    assert len(dataset) == 1


def test_a_graph_that_is_never_closed_keeps_its_triples_and_gives_up_the_lock(path):
    gc.disable()
    try:
        opened(path).parse(data=TURTLE)  # which leaves a cycle of references
        graph = opened(path)
        assert set(graph) == SCHEMA | DATA | FOLLOWS
        graph.add((EX.kit, RDF.type, EX.Cat))
        del graph
        assert f"<kit> <{RDF.type}> <Cat>" in quads(ox.Store(path))
    finally:
        gc.enable()


def test_a_link_to_an_open_store_is_that_store(tmp_path, path):
    holder = opened(path)
    (tmp_path / "link").symlink_to(path)
    with pytest.raises(OwldlError, match="in use"):
        opened(tmp_path / "link")
    holder.close()


def test_a_creation_that_was_cut_short_is_no_obstacle(path):
    path.mkdir()
    for name in ("LOG", "LOCK", "MANIFEST-000001", "000001.dbtmp"):
        (path / name).touch()
    opened(path).parse(data=TURTLE).close()
    assert len(quads(path)) == 6


@pytest.mark.parametrize("is_open", [False, True])
def test_destroy(path, is_open):
    graph = opened(path).parse(data=TURTLE)
    graph.commit() if is_open else graph.close()
    graph.destroy(str(path))
    assert not path.exists() and not graph
    graph.destroy(str(path))
    assert not opened(path)


def test_destroy_removes_nothing_else(tmp_path, path):
    holder = opened(path).parse(data=TURTLE)
    for folder, message in ((path, "in use"), (tmp_path, "not an Oxigraph store")):
        with pytest.raises(OwldlError, match=message):
            Graph(store="OWLDL").destroy(str(folder))
    holder.close()
    assert len(quads(path)) == 6
    write(path / "notes.txt", "mine")
    holder.destroy(str(path))
    assert [file.name for file in path.iterdir()] == ["notes.txt"]


def test_removing_one_spelling_keeps_the_other(path):
    triples = [(EX.s, EX.p, Literal(1)), (EX.s, EX.p, Literal(1, datatype=XSD.int))]
    graph = opened(path)
    graph += triples
    with pytest.warns(OwldlWarning, match="respells"):
        graph.commit()
    graph.remove(triples[1]).close()
    assert list(opened(path)) == triples[:1]


@pytest.mark.filterwarnings("error::owldl.OwldlWarning")
def test_closing_warns_where_other_options_take_inferred_triples_away(path):
    opened(path).parse(data=TURTLE).close()
    opened(path).close()
    graph = Graph(store=owldl.OwldlStore(profile="none"))
    graph.open(str(path))
    with pytest.warns(OwldlWarning, match=f"{len(FOLLOWS)} of the inferred ones do not follow"):
        graph.close()
    opened(path).close()
    opened(path).remove((EX.ada, None, None)).close()
