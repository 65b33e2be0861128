"""SHACL rules in proofs, the reasoner, the store and the commands."""

import pickle

import pytest
import rdflib

from owldl import Reasoner
from owldl.closure.readable.why_not import why_not
from owldl.shacl import forms
from owldl.stores.plugin import OwldlStore
from tests.shacl.running import graph, on, sparql, started, triple
from tests.support.commands import owldl, saved
from tests.support.shared_data import ROOT

pytestmark = pytest.mark.usefixtures("threads")

BUILDING = [ROOT / "ontologies/building/shapes.ttl", ROOT / "ontologies/building/data.ttl"]
B = rdflib.Namespace("http://example.org/building#")


@pytest.mark.parametrize(("workers", "count"), [(1, 1), (2, 1), (2, forms.FEW)])
def test_a_proof_shows_what_a_condition_asks_of_all_values(workers, count):
    facts = ":a a :A ; :has :x, :y . :x a :V . :y a :W . :W rdfs:subClassOf :V ."
    condition = "sh:condition [ sh:property [ sh:path :has ; sh:class :V ] ]"
    rules = on(":A", *(triple(":is", number, condition) for number in range(count)))
    with started(facts + ":b a :A ; :has :z . :z a :V ." + rules, workers=workers) as pipeline:
        proof = pipeline.explain(*graph(":a :is 0 ."))
    assert proof.rule == "rule for :is 0 of :AShape, whose condition holds"
    assert {premise.triple for premise in proof.premises} == {*graph(facts)}


def test_why_not_tells_of_the_rule_that_would_derive_a_triple():
    def reasons(question, **options):
        rules = sparql("$this a :Late ; :at ?t", "BIND (NOW() AS ?t)"), triple(":p", 1, "sh:layer 1")
        with started(":a a :A ." + on(":A", *rules), **options) as pipeline:
            return "\n".join(why_not(pipeline, *graph(question)))

    assert "2 SHACL rules run only with --shacl" in reasons(":a a :Late .", shacl=False)
    assert "rule for rdf:type :Late of :AShape does not run" in reasons(":a a :Late .")
    assert "rule for :p 1 of :AShape does not run" in reasons(":a :p 1 .")
    assert "occurs nowhere" in reasons(":a a :Lat .")


def test_the_reasoner_and_the_store_stay_current():
    needs = (B.archive, B.needs, B.TemperatureSensor)
    sensor = [(B.t3, rdflib.RDF.type, B.TemperatureSensor), (B.t3, B.locatedIn, B.archive)]
    with Reasoner(*BUILDING, shacl=True) as reasoner:
        assert needs in reasoner
        reasoner.add(sensor)
        assert needs not in reasoner
    store = rdflib.Graph(OwldlStore(shacl=True, profile="none")).parse(BUILDING[1])
    assert needs not in store
    assert needs in store.parse(BUILDING[0])
    store = pickle.loads(pickle.dumps(store))
    assert needs in store
    store.add((B.unmonitored, rdflib.SH.deactivated, rdflib.Literal(True)))
    assert needs not in store


def test_a_query_tells_of_rules_that_did_not_run(tmp_path):
    text = "@prefix swrl: <http://www.w3.org/2003/11/swrl#> . [] a swrl:Imp ; swrl:head 1 ; swrl:body () ."
    text += "@prefix sh: <http://www.w3.org/ns/shacl#> . ex:S sh:targetNode 1 ; sh:rule [] ."
    asked = "query", saved(tmp_path / "rules.ttl", text), "-e", "SELECT * { ?x a ex:A }"
    assert "--shacl would run 1 SHACL rule, --swrl would run 1 SWRL rule" in owldl(*asked).stderr
    assert "0 answers, 2 rules not run (`owldl check`" in owldl(*asked, "--shacl", "--swrl").stderr


def test_commands():
    assert "SHACL rules run only with --shacl" in owldl("check", *BUILDING).stdout
    assert "--shacl would run 6 SHACL rules" in owldl("materialize", *BUILDING).stderr
    flags = (*BUILDING, "--shacl", "--profile", "none")
    assert (
        "rule :serves-rooms of :AirHandler"
        in owldl("explain", *flags, "--triple", ":ahu :serves :lab").stdout
    )
    assert ":MonitoredRoom(?this) :- " in owldl("translate", *flags).stdout
    assert "SHACL" in owldl("translate", *flags, "--to", "bash", status=2).stderr
