"""When rules run, and what they see. The expected triples are model-labelled, from the manual."""

from itertools import cycle

import pytest

from owldl.errors import InputError
from owldl.read.batch import Batch
from owldl.shacl import forms
from tests.shacl.running import expected, graph, inferred, on, sparql, started, triple, unless
from tests.support.closures import output

pytestmark = pytest.mark.usefixtures("threads")

CHAIN = ":a a :A ; :v 0 ; :next :b . :b a :A ; :next :c . :c a :A ; :next :d . :d a :A ; :v 9 ."
CASES = {
    "strata": (
        ":a a :A ; :p 1 . :b a :A ."
        + on(":A", unless(":s 1", ":r ?x"), unless(":r 1", ":q ?x"), unless(":q 1", ":p ?x")),
        ":a :r 1 . :b :q 1 ; :s 1 .",
    ),
    "strata of classes, through a subclass": (
        ":a a :A, :X . :b a :A . :Y1 rdfs:subClassOf :Y ."
        + on(":A", unless("a :Z", "a/rdfs:subClassOf* :Y"), unless("a :Y1", "a :X"))
        + on(":A", triple("rdf:type", ":W", "sh:condition [ sh:not [ sh:class :Z ] ]")),
        ":a a :Z . :b a :Y1, :W .",
    ),
    "strata through a subclass that is derived late": (
        ":a a :A . [] sh:targetNode :a ; sh:rule "
        + ", ".join(
            [unless(":v 1", "a/rdfs:subClassOf* :Y"), unless(":q 1", ":p ?x"), unless(":s 1", ":r ?x")]
        )
        + ", "
        + sparql("$this a :Y1", "$this :s 1 FILTER NOT EXISTS { $this :z ?x }")
        + ", "
        + sparql(":Y1 rdfs:subClassOf :Y", "$this :q 1")
        + " .",
        ":a :q 1 ; :s 1 ; a :Y1 . :Y1 rdfs:subClassOf :Y .",
    ),
    "rules of one round do not see each other": (
        ":a a :A ." + on(":A", unless(":v 1", ":v ?x"), unless(":v 2", ":v ?x")),
        ":a :v 1, 2 .",
    ),
    "but they see all that needs no negation": (
        ":a a :A ; :p 3 ." + on(":A", unless(":v 1", ":v ?x"), sparql("$this :v ?x", "$this :p ?x")),
        ":a :v 3 .",
    ),
    "the order of rules": (
        ":a a :A ."
        + on(":A", unless(":v 1", ":v ?x", "sh:order 10"), unless(":v 2", ":v ?x", "sh:order 9.5")),
        ":a :v 2 .",
    ),
    "the order of shapes comes first": (
        ":a a :A, :B . :AShape sh:order -1 ."
        + on(":A", unless(":v 1", ":v ?x", "sh:order 5"))
        + on(":B", unless(":v 2", ":v ?x")),
        ":a :v 1 .",
    ),
    "an order outranks the strata": (
        ":a a :A ." + on(":A", unless(":v 1", ":p ?x", "sh:order 1"), triple(":p", 2, "sh:order 2")),
        ":a :v 1 ; :p 2 .",
    ),
    "an early rule runs again": (
        ":a a :A ; :p :b ."
        + on(":A", unless(":v 1", ":w ?x", "sh:order 1"), sparql("?x a :A", "$this :p ?x", "sh:order 2")),
        ":a :v 1 . :b a :A ; :v 1 .",
    ),
    "many rounds": (
        CHAIN
        + on(
            ":A",
            sparql(
                "$this :v ?w", "?x :next $this ; :v ?v BIND (?v + 1 AS ?w) FILTER NOT EXISTS { $this :v ?y }"
            ),
        ),
        ":b :v 1 . :c :v 2 .",
    ),
    "a count sees the state before its round": (
        ":a a :A ; :v 0 ."
        + on(":A", sparql("$this :v ?n", "SELECT (COUNT(?v) AS ?n) { $this :v ?v } HAVING (COUNT(?v) < 4)")),
        ":a :v 1, 2, 3 .",
    ),
    "any property is negated": (
        ":a a :A ; :p :b . :b a :A ."
        + on(":A", sparql("$this :q $this", "FILTER NOT EXISTS { ?x ?p $this }")),
        ":a :q :a .",
    ),
}


@pytest.mark.parametrize(("name", "workers"), list(zip(CASES, cycle([1, 3]))))
def test_case(name, workers):
    text, triples = CASES[name]
    assert inferred(text, workers=workers) == expected(triples)


@pytest.mark.parametrize("workers", [1, 2, 3])
def test_beside_the_profile(workers):
    text = """
        :id a owl:InverseFunctionalProperty . :leads rdfs:domain :Boss . :Staff rdfs:subClassOf :Paid .
        :a a :A ; :id 1 . :a2 :id 1 ; :team :t . :b a :A . :Paid a owl:Class ."""
    text += on(
        ":A",
        unless("a :Staff", "a :Boss"),
        sparql("$this :leads ?t", "$this :team ?t MINUS { ?t :was :closed }"),
    )
    text += on(
        ":Paid",
        triple(":is", ":closed", "sh:condition [ sh:closed true ; sh:ignoredProperties ( rdf:type ) ]"),
    )
    text += on(":Boss", sparql("$this :name ?n", "BIND (STRAFTER(STR($this), 'org/') AS ?n)"))
    found = inferred(text, profile="owl2rl", workers=workers)
    assert found >= expected(':a a :Boss ; :name "a", "a2" . :b a :Staff, :Paid ; :is :closed .')
    assert not found & expected(":a a :Staff . :a2 a :Staff . :b a :Boss .")


EMPTY, USED = unless(":empty true", ":has ?x"), unless(":used true", ":empty true")
FLOOR = ":a a :A ; :has 1 ; :area 5 ; :on :f . :b a :A ; :on :f . :f a :F . :total rdfs:domain :A ."
# The input, what must follow, and what must not.
ON_A_CYCLE = {
    "a chain": (
        on(":A", unless(":idle true", ":used true"), USED, EMPTY) + ":idle rdfs:domain :A .",
        ":b :empty true ; :idle true .",
        ":b :used true .",
    ),
    "classes in conditions": (
        on(
            ":A",
            unless("a :E1", ":has ?x"),
            triple(":used", "true", "sh:condition [ sh:not [ sh:class :E ] ]"),
        )
        + ":E1 rdfs:subClassOf :E .",
        ":b a :E1 .",
        ":b :used true .",
    ),
    "through the target of another rule": (
        on(":A", unless("a :E", ":has ?x"), USED) + on(":E", triple(":empty", "true")),
        ":b :empty true .",
        ":b :used true .",
    ),
    "each negates what a rule with that target derives": (
        on(":A", EMPTY, sparql("$this :has ?x", "$this :holds ?x"), unless(":used true", ":free true"))
        + on(":A", sparql("$this :free true", "$this :empty true")),
        ":b :free true .",
        ":b :used true .",
    ),
    "beside a rule for any property": (
        on(":A", EMPTY, USED, sparql("?y ?q $this", "$this ?p ?y . ?p :mirror ?q")),
        ":b :empty true .",
        ":b :used true .",
    ),
    "a sum": (
        on(":A", unless(":area 10", ":area ?x"))
        + on(":F", sparql("$this :total ?n", "SELECT (SUM(?a) AS ?n) { ?r :on $this ; :area ?a }")),
        ":f :total 15 .",
        ":f :total 5 .",
    ),
    "a count": (
        on(":A", unless("a :E", ":has ?x"))
        + on(":F", sparql("$this :total ?n", "SELECT (COUNT(?r) AS ?n) { ?r :on $this ; a :E }")),
        ":f :total 1 .",
        ":f :total 0 .",
    ),
    "rules of one form": (
        on(":A", *(unless(f":k{n + 1} 1", f":k{n} 1") for n in range(forms.FEW)))
        + "".join(f":k{n + 1} rdfs:domain :A . " for n in range(forms.FEW)),
        ":b :k1 1 ; :k3 1 ; :k7 1 .",
        ":b :k2 1 ; :k4 1 ; :k8 1 .",
    ),
}


@pytest.mark.parametrize("profile", ["rdfs", "owl2rl"])
@pytest.mark.parametrize(("name", "workers"), list(zip(ON_A_CYCLE, cycle([1, 1, 2]))))
def test_on_a_cycle_a_rule_waits_for_what_it_negates_or_counts(name, workers, profile):
    text, right, wrong = ON_A_CYCLE[name]
    found = inferred(f"{FLOOR} :used rdfs:domain :A . {text}", profile=profile, workers=workers)
    assert expected(right) <= found
    assert not expected(wrong) & found


def typed(property_, datatype):
    return triple(":is", datatype, f"sh:condition [ sh:path {property_} ; sh:datatype {datatype} ]")


@pytest.mark.parametrize("workers", [1, 3])
def test_conditions_see_the_spellings_of_the_output(workers):
    text = ":a a :A ; :v 20.0 ; :other 7 ." + on(
        ":A",
        triple(":copy", "[ sh:path :v ]"),
        sparql('$this :w 21.0, 7.0 ; :x "5"^^xsd:int'),
        *(typed(":copy", datatype) for datatype in ("xsd:decimal", "xsd:integer")),
        typed(":x", "xsd:int"),
    )
    always, stated = ":a :copy 20.0 ; :w 21.0, 7 ; :is xsd:decimal ;", Batch.of(graph(":b :v 5 ."))
    with started(text, workers=workers) as pipeline:
        for _ in range(2):
            assert output(pipeline, part="inferred") == {*graph(always + ':x "5"^^xsd:int ; :is xsd:int .')}
            pipeline.add(stated)
            assert output(pipeline, part="inferred") == {*graph(always + ":x 5 .")}
            pipeline.remove(stated)


def test_beside_rule_files():
    text = ":a a :A ; :p 1 . :b a :A ." + on(":A", unless(":q 1", ":p ?x"), unless(":s 1", ":r ?x"))
    assert inferred(text, rules=":r(X, 1) :- :A(X), not :q(X, 1).") == expected(":a :r 1 . :b :q 1 ; :s 1 .")
    with pytest.raises(InputError, match="cycle through negation"):
        inferred(text, rules=":p(X, 1) :- :A(X), not :q(X, 1).")


def test_a_blank_node_is_one_for_each_solution_in_every_run():
    text = ":a a :A ; :n 1, 2 . :b a :A ; :n 1 ."
    text += on(
        ":A",
        sparql("$this :has [ :v ?n ], [ :w 0 ]", "$this :n ?n"),
        sparql("$this :id ?u", "BIND (UUID() AS ?u)"),
    )
    found = inferred(text)
    assert found == inferred(":z :p [] ." + text, workers=3)
    assert len({o for _, p, o in found if p.endswith("has>")}) == 6
    assert len({o for _, p, o in found if p.endswith("id>") and o.startswith("<urn:uuid:")}) == 2
    assert len(found) == 14


@pytest.mark.parametrize("workers", [1, 2])
def test_a_proof_shows_what_the_rule_saw_in_its_round(workers):
    text, _ = CASES["many rounds"]
    with started(text, workers=workers) as pipeline:
        proof = pipeline.explain(*graph(":c :v 2 ."))
    premises = {premise.triple: premise.rule for premise in proof.premises}
    assert proof.rule == "rule for :v of :AShape, given what is absent"
    assert premises == dict(zip(graph(":c a :A . :b :next :c ; :v 1 ."), (None, None, proof.rule)))
