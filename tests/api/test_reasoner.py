import itertools
import multiprocessing
import random
import subprocess
import sys

import pyoxigraph as ox
import pytest
from rdflib import OWL, RDF, RDFS, XSD, BNode, Dataset, Graph, Literal, URIRef, Variable

import owldl
from owldl import OwldlError, OwldlWarning, Reasoner
from owldl.closure.pipeline import Pipeline
from owldl.stores.rdflib_terms import Terms
from tests.support.examples import (
    DATA,
    EX,
    FOLLOWS,
    HEADER,
    INFERRED,
    ODD_LITERALS,
    ODD_RESOURCES,
    SCHEMA,
    TURTLE,
    graph_of,
    quads,
    write,
)

IN_INFERRED = {
    f"<tom> <{RDF.type}> <Cat> <urn:owldl:inferred>",
    f"<tom> <{RDF.type}> <Pet> <urn:owldl:inferred>",
    f"<owns> <{RDFS.range}> <Pet> <urn:owldl:inferred>",
}


def test_the_public_names():
    assert dir(owldl) == ["OwldlError", "OwldlStore", "OwldlWarning", "Program", "Reasoner", "materialize"]
    assert all(getattr(owldl, name) for name in owldl.__all__)


@pytest.mark.parametrize("store", ["Memory", "SimpleMemory"])
def test_a_graph_in_place(store):
    graph = graph_of(SCHEMA, DATA, store=store)
    report = owldl.materialize(graph)
    assert set(graph) == SCHEMA | DATA | FOLLOWS
    assert (report.stated, report.inferred, report.consistent, report.ignored) == (3, 3, True, ())
    assert owldl.materialize(graph).inferred == 0
    assert owldl.materialize(Graph()).inferred == 0


def test_into_a_graph_whose_triples_take_part():
    source, target = graph_of(DATA), graph_of(SCHEMA)
    owldl.materialize(source, into=target)
    assert (set(source), set(target)) == (DATA, SCHEMA | DATA | FOLLOWS)


def test_a_dataset_has_its_inferred_graph_replaced(tmp_path):
    dataset = Dataset()
    graph_of(SCHEMA, store=dataset.store, identifier=EX.schema)
    path = write(tmp_path / "a.trig", HEADER + "ex:data { ex:ada ex:owns ex:tom } ex:a ex:b ex:c .")
    owldl.materialize(path, into=dataset)
    assert set(dataset.graph(EX.data)) == DATA
    assert set(dataset.triples((None, None, None))) == {(EX.a, EX.b, EX.c)}
    assert set(dataset.graph(INFERRED)) == FOLLOWS
    dataset.remove_graph(EX.data)
    assert owldl.materialize(dataset).stated == 3
    assert set(dataset.graph(INFERRED)) == {(EX.owns, RDFS.range, EX.Pet)}


def test_an_oxigraph_store_keeps_its_blank_nodes(tmp_path):
    store = ox.Store()
    owldl.materialize(write(tmp_path / "a.ttl", TURTLE), into=store)
    assert {quad for quad in quads(store) if "inferred" in quad} == IN_INFERRED
    store.remove(ox.Quad(*map(ox.NamedNode, (EX.ada, EX.owns, EX.tom))))
    store.add(ox.Quad(ox.NamedNode(EX.ada), ox.NamedNode(EX.owns), ox.BlankNode("f0_x")))
    owldl.materialize(store)
    assert {q for q in quads(store) if "inferred" in q} == {q.replace("<tom>", "_:f0_x") for q in IN_INFERRED}
    with Reasoner(store, write(tmp_path / "b.ttl", HEADER + "_:x a ex:Cat .")) as reasoner:
        assert len(list(reasoner.triples((None, RDF.type, EX.Pet)))) == 2


@pytest.mark.parametrize("make", [Graph, ox.Store])
def test_a_file_names_the_same_blank_nodes_again_and_another_file_does_not(tmp_path, make):
    one, other = (write(tmp_path / f"{name}.ttl", HEADER + f"[] ex:p _:x . # {name}") for name in "ab")
    target = make()
    for path, size in [(one, 1), (one, 1), (other, 2)]:
        owldl.materialize(path, into=target)
        assert len(target) == size


def test_terms_come_back_as_they_went_in():
    objects = [*ODD_RESOURCES, *ODD_LITERALS, Variable("v")]
    pairs = list(zip(itertools.cycle(ODD_RESOURCES), objects))
    stated = {(EX.p, RDFS.subPropertyOf, EX.q), *((s, EX.p, o) for s, o in pairs)}
    owldl.materialize(graph := graph_of(stated))
    assert set(graph) == stated | {(s, EX.q, o) for s, o in pairs}
    assert {o.language for o in graph.objects() if isinstance(o, Literal)} == {None, "en-GB"}


def test_a_term_needs_no_memory_to_come_back():
    for node in (*ODD_RESOURCES, *ODD_LITERALS):
        assert Terms().from_text(Terms().exact_text(node)) == node
    assert str(Terms().from_text(f'" a "^^<{XSD.token}>')) == " a "
    assert Terms().to_text(Literal("a", datatype=XSD.string)) == '"a"'


def test_blank_nodes_of_a_file_and_of_the_caller_stay_apart(tmp_path):
    with Reasoner(write(tmp_path / "a.ttl", HEADER + "_:x ex:p 1 .")) as reasoner:
        reasoner.add((BNode("f0_x"), EX.p, Literal(2)))
        found = {o.value: s for s, _, o in reasoner}
        assert found[1] != found[2] == BNode("f0_x")
        reasoner.remove((found[1], EX.p, Literal(1)))
        assert list(reasoner) == [(BNode("f0_x"), EX.p, Literal(2))]


def test_a_typed_string_is_the_plain_one_to_the_rules():
    typed = (EX.a, EX.p, Literal("v", datatype=XSD.string))
    graph = graph_of([typed, (EX.b, EX.p, Literal("v")), (EX.p, RDF.type, OWL.InverseFunctionalProperty)])
    with Reasoner(graph) as reasoner:
        assert (EX.a, OWL.sameAs, EX.b) in reasoner
        assert typed in reasoner


@pytest.mark.parametrize(
    "triple",
    [
        (URIRef("urn:a b"), EX.p, EX.o),
        (EX.s, EX.p, URIRef("relative")),
        (Literal(1), EX.p, EX.o),
        (EX.s, BNode(), EX.o),
        (EX.s, EX.p, Literal("\ud800")),
    ],
)
def test_what_is_not_rdf_is_never_written(tmp_path, triple):
    with Reasoner(graph_of(DATA, [triple])) as reasoner:
        with pytest.raises(OwldlError, match="cannot write"):
            reasoner.write(tmp_path / "out.nt")
        assert not list(tmp_path.iterdir())
        reasoner.remove(triple)
        reasoner.add([(node, EX.p, EX.o) for node in ODD_RESOURCES if isinstance(node, BNode)])
        reasoner.write(tmp_path / "out.nt")
    assert len(set(ox.parse(path=tmp_path / "out.nt"))) == 8
    with pytest.raises(OwldlError, match="cannot write"):
        owldl.materialize(graph_of(DATA, [triple]), into=(store := ox.Store()))
    assert not len(store)


def test_respelled_literals_warn_once_and_are_not_taken_for_stale():
    graph = graph_of(
        [(EX.p, RDFS.subPropertyOf, EX.q)], [(EX.s, EX.p, Literal(n, datatype=XSD.int)) for n in "12"]
    )
    store = ox.Store()
    for _ in range(2):
        with pytest.warns(OwldlWarning, match="respells") as caught:
            owldl.materialize(graph, into=store)
        assert (len(caught), len(store)) == (1, 5)


def test_changes_reads_and_proofs(tmp_path):
    with Reasoner(write(tmp_path / "a.ttl", TURTLE)) as reasoner:
        assert (len(reasoner), set(reasoner.triples(part="inferred"))) == (6, FOLLOWS)
        proof = reasoner.explain((EX.tom, RDF.type, EX.Cat))
        assert (proof.rule, {premise.triple for premise in proof.premises}) == (
            "prp-rng",
            DATA | {(EX.owns, RDFS.range, EX.Cat)},
        )
        assert str(proof).startswith("ex:tom a ex:Cat  [prp-rng]\n├─ ")
        assert reasoner.explain((EX.ada, RDF.type, EX.Cat)) is None
        assert [row.x for row in reasoner.query("SELECT ?x { ?x a ex:Pet }")] == [EX.tom]
        assert not reasoner.query("ASK { ?x a ex:Pet }", {"x": EX.ada})
        reasoner.remove(FOLLOWS)
        assert len(reasoner) == 6
        for triple in reasoner:
            reasoner.remove(triple)
        reasoner.add(SCHEMA)
        assert set(reasoner) == SCHEMA | {(EX.owns, RDFS.range, EX.Pet)}
    for use in (len, list, lambda closed: closed.add(DATA)):
        with pytest.raises(OwldlError, match="closed"):
            use(reasoner)


def test_clashes_and_ignored_axioms():
    clashing = {(EX.Cat, OWL.disjointWith, EX.Dog), (EX.tom, RDF.type, EX.Cat), (EX.tom, RDF.type, EX.Dog)}
    unused = (EX.p, RDF.type, OWL.ReflexiveProperty)
    report = owldl.materialize(graph_of(clashing, [unused]))
    assert not report.consistent
    assert [(clash.rule, set(clash.triples)) for clash in report.clashes] == [("cax-dw", clashing)]
    assert [ignored.triples for ignored in report.ignored] == [(unused,)]
    with pytest.raises(AttributeError):
        report.inferred = 0


@pytest.mark.parametrize("workers", [1, 2])
def test_a_run_of_reads_is_served_without_the_engine(threads, monkeypatch, workers):
    rng, nodes = random.Random(0), [EX[name] for name in "abcdef"]
    stated = {tuple(rng.choices(nodes, k=3)) for _ in range(80)}
    calls, select = [], Pipeline.select
    monkeypatch.setattr(Pipeline, "select", lambda *a, **k: calls.append(a) or select(*a, **k))
    with Reasoner(graph_of(stated), profile="none", workers=workers) as reasoner:
        for _ in range(2):
            for pattern in itertools.product([None, *nodes, EX.absent], repeat=3):
                expected = [t for t in stated if all(p in (None, term) for p, term in zip(pattern, t))]
                assert sorted(reasoner.triples(pattern)) == sorted(expected)
            reasoner.remove(stated.pop())
    assert len(calls) < 60


def test_rules_as_text_path_and_list(tmp_path):
    text = f"@prefix ex: <{EX}> . ex:Owner(X) :- ex:owns(X, _)."
    path = write(tmp_path / "rules (1).dl", text)
    for rules in (text, path, str(path), [path, text]):
        with Reasoner(graph_of(DATA), rules=rules) as reasoner:
            assert set(reasoner) == DATA | {(EX.ada, RDF.type, EX.Owner)}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Reasoner("absent.ttl"), "absent.ttl"),
        (lambda: Reasoner(rules="absent.dl"), "absent.dl"),
        (lambda: Reasoner(rules=[1]), "a path, a text"),
        (lambda: Reasoner(profile="owl2rl+rdfs"), "unknown profile"),
        (lambda: Reasoner(worker=2), "Did you mean workers"),
        (lambda: Reasoner(input_format="doc"), "unknown input format"),
        (lambda: Reasoner(DATA), "cannot read triples from a set"),
        (lambda: Reasoner().add([(EX.a, EX.b, "text")]), "not an rdflib term"),
        (lambda: Reasoner().add([(EX.a, EX.b)]), "not a triple"),
        (lambda: Reasoner().entails("expected.ttl"), "'expected.ttl' is neither a triple nor"),
        (lambda: Reasoner().triples(part="derived"), "unknown part"),
        (lambda: Reasoner().query("SELECT"), "<query>"),
        (lambda: owldl.materialize("data.nt"), "into="),
        (lambda: owldl.materialize(graph_of(SCHEMA, DATA), max_facts=2), "facts"),
    ],
)
def test_errors(call, message):
    with pytest.raises(OwldlError, match=message):
        call()


def test_no_process_is_left(tmp_path):
    before = set(multiprocessing.active_children())
    owldl.materialize(graph_of(SCHEMA, DATA), workers=2)
    with pytest.raises(OwldlError):
        Reasoner(write(tmp_path / "bad.nt", "<urn:a> <urn:b> ."), workers=2)
    assert set(multiprocessing.active_children()) <= before


def test_a_script_without_a_main_guard(tmp_path):
    script = f"""
import multiprocessing, owldl, rdflib
multiprocessing.set_start_method("spawn")
print(owldl.materialize(rdflib.Graph().parse(data={TURTLE!r}), workers=2).inferred)
"""
    run = subprocess.run(
        [sys.executable, write(tmp_path / "script.py", script)], capture_output=True, text=True, timeout=120
    )
    assert (run.stdout, run.stderr) == ("3\n", "")


def test_entails_and_unsatisfiable_classes():
    def graph(text):
        return Graph().parse(
            data=f"@prefix : <{EX}> . @prefix owl: <{OWL}> . @prefix rdfs: <{RDFS}> . {text}"
        )

    stated = graph(":Cat owl:disjointWith :Dog . :tom a :Cat . :Catdog rdfs:subClassOf :Cat, :Dog .")
    with Reasoner(stated, profile="owl2el", keep="direct") as reasoner:
        before = set(reasoner)
        assert reasoner.entails(graph(":tom a [ owl:complementOf :Dog ] . [] a :Cat ."))
        verdict = reasoner.entails([(EX.tom, RDF.type, EX.Dog)])
        assert not verdict
        assert [(c.triples, c.certain) for c in verdict.unproved] == [(((EX.tom, RDF.type, EX.Dog),), True)]
        assert set(reasoner) == before
        assert [(one.name, one.root) for one in reasoner.report.unsatisfiable] == [(EX.Catdog, True)]
