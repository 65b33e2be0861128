"""Clashes, ignored axioms and `--keep`."""

import pytest

from owldl.read.batch import Batch
from tests.oracles.owl_rules import by_value
from tests.owl.rule_cases import RULE_CASES
from tests.support.closures import closure, output, pipeline_of
from tests.support.entailment import turtle

pytestmark = pytest.mark.usefixtures("threads")


def report(text, **options):
    with pipeline_of(turtle(text), **options) as pipeline:
        return pipeline.report()


@pytest.mark.parametrize("case", [c for c in RULE_CASES if c.conclusion is None], ids=lambda case: case.rule)
def test_each_clash_has_a_sentence_and_triples_that_can_be_proved(case):
    with pipeline_of(case.premises) as pipeline:
        for clash in pipeline.report().clashes:
            assert "constraint" not in clash.message
            assert "http" not in clash.message
            assert clash.triples
            assert all(pipeline.explain(triple) for triple in clash.triples)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (":Cat owl:disjointWith :Dog . :x a :Cat, :Dog .", ":x is in both :Cat and :Dog, which are disjoint"),
        (
            ":age a owl:FunctionalProperty . :x :age 1, 2 .",
            ":x has both 1 and 2 as :age, which is functional",
        ),
        (
            ":age rdfs:range xsd:byte . :x :age 300 .",
            ":x has 300 as :age, which is outside the range xsd:byte",
        ),
        (
            ':x :age "ten"^^xsd:int .',
            ':x has "ten"^^xsd:int as :age, which is not a valid literal of its datatype',
        ),
        (
            ":p a owl:FunctionalProperty . :x :p :b, :a . :b owl:differentFrom :a .",
            ":b and :a are the same individual, but are declared different",
        ),
    ],
)
@pytest.mark.parametrize("workers", [1, 3])
def test_sentence(text, message, workers):
    assert [clash.message for clash in report(text, workers=workers).clashes] == [message]


def test_an_invalid_literal_is_one_clash_under_keep_all():
    assert len(report(':x :age "ten"^^xsd:int .', keep="all").clashes) == 1


def test_a_clash_through_equality_shows_stated_triples_and_the_link():
    (clash,) = report(":Cat owl:disjointWith :Dog . :x a :Cat . :y a :Dog ; owl:sameAs :x .").clashes
    assert set(clash.triples) == set(
        turtle(":Cat owl:disjointWith :Dog . :x a :Cat ; owl:sameAs :y . :y a :Dog .")
    )


def test_many_clashes_with_one_cause_are_counted():
    many = " ".join(f":x{n} a :Cat, :Dog ; :age {n}, -1 ." for n in range(2000))
    axioms = ":Cat owl:disjointWith :Dog . :Dog owl:disjointWith :Cat . :age a owl:FunctionalProperty ."
    assert [(c.rule, c.count) for c in report(axioms + many).clashes] == [
        ("cax-dw", 2000),
        ("eq-diff1", 2000),
    ]


SOME = "[ owl:onProperty :p ; owl:someValuesFrom :B ]"
ALL = "[ owl:onProperty :p ; owl:allValuesFrom :B ]"


@pytest.mark.parametrize(
    ("text", "constructs"),
    [
        (f":A rdfs:subClassOf {SOME} .", ["owl:someValuesFrom"]),
        (f"{SOME} rdfs:subClassOf :A .", []),
        (f":A owl:equivalentClass [ owl:intersectionOf (:C {SOME}) ] .", ["owl:someValuesFrom"]),
        (f"[ owl:intersectionOf (:C {SOME}) ] rdfs:subClassOf :A .", []),
        (f":x a {SOME} .", ["owl:someValuesFrom"]),
        (f":A rdfs:subClassOf {ALL} .", []),
        (f"{ALL} rdfs:subClassOf :A .", ["owl:allValuesFrom"]),
        (":p rdfs:range [ owl:unionOf (:A :B) ] .", ["owl:unionOf"]),
        (":A rdfs:subClassOf [ owl:onProperty :p ; owl:maxCardinality 2 ] .", ["owl:maxCardinality"]),
        (':A rdfs:subClassOf [ owl:onProperty :p ; owl:maxCardinality "1"^^xsd:nonNegativeInteger ] .', []),
        (":A rdfs:subClassOf [ owl:onProperty :p ; owl:cardinality 1 ] .", ["owl:cardinality"]),
        (":A rdfs:subClassOf [ owl:onProperty :p ; owl:hasSelf true ] .", ["owl:hasSelf"]),
        (
            ":D owl:onDatatype xsd:int ; owl:withRestrictions ([ xsd:minInclusive 1 ]) .",
            ["owl:withRestrictions"],
        ),
        (":p a owl:ReflexiveProperty .", ["owl:ReflexiveProperty"]),
        (":A owl:disjointUnionOf (:B :C) .", ["owl:disjointUnionOf"]),
        (":A owl:hasKey :l . :l rdf:first :p .", ["owl:hasKey"]),
        (":p owl:propertyChainAxiom :l . :l rdf:first :q ; rdf:rest :l .", ["owl:propertyChainAxiom"]),
        (":A owl:intersectionOf () .", ["owl:intersectionOf"]),
        (":p owl:propertyChainAxiom (:q :r) . :A owl:hasKey (:p) .", []),
    ],
)
def test_ignored(text, constructs):
    assert [axiom.construct for axiom in report(text).ignored] == constructs
    assert report(text, workers=2) == report(text)


@pytest.mark.parametrize("profile", ["owl2rl", "rdfs", "none"])
@pytest.mark.parametrize("keep", ["standard", "tidy"])
def test_empty_in_empty_out(profile, keep):
    assert closure([], profile=profile, keep=keep) == (set(), set())


def test_tidy_keeps_what_tells_a_reader_something():
    stated = turtle(f"""
        :A a owl:Class ; rdfs:subClassOf :B . :p a owl:ObjectProperty . {SOME} rdfs:subClassOf :C .
        :x :p [ a :A ] .""")
    with pipeline_of(stated, keep="tidy") as pipeline:
        inferred = output(pipeline, part="inferred")
    (node,) = (value for _, predicate, value in stated if predicate.endswith("/p>"))
    assert inferred == {*turtle(":x a :C ."), (node, *turtle(":x a :B .")[0][1:])}


def test_a_value_is_derived_once_and_spelled_as_it_is_stated():
    stated = turtle(':p rdfs:subPropertyOf :q . :x :p "01"^^xsd:int, "+1"^^xsd:long . :y :p 2 ; :q 2.0 .')
    inferred = closure(stated)[0] - set(stated)
    assert len(inferred) == 1
    assert by_value(inferred) == by_value(turtle(":x :q 1 ."))
    assert {value for _, _, value in inferred} <= {value for _, _, value in stated}


@pytest.mark.parametrize("workers", [1, 3])
def test_the_spelling_of_a_derived_value_follows_each_change(workers):
    steps = [
        ("add", ':z :r "+1"^^xsd:int .', '"+1"^^xsd:int'),
        ("add", ":z :r 1 . :z :s 1 .", "1"),
        ("remove", ":z :r 1 .", "1"),
        ("remove", ":z :s 1 .", '"+1"^^xsd:int'),
        ("remove", ':z :r "+1"^^xsd:int .', '"01"^^xsd:int'),
    ]
    with pipeline_of(turtle(':p rdfs:subPropertyOf :q . :x :p "01"^^xsd:int .'), workers=workers) as pipeline:
        assert output(pipeline, part="inferred") == set(turtle(':x :q "01"^^xsd:int .'))
        for change, triples, spelled in steps:
            getattr(pipeline, change)(Batch.of(turtle(triples)))
            assert output(pipeline, part="inferred") == set(turtle(f":x :q {spelled} ."))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (":A rdfs:subClassOf [ owl:onProperty :p ; owl:maxCardinality '1' ] .", "no whole number"),
        (":A rdfs:subClassOf [ owl:onProperty :p ; owl:maxCardinality -1 ] .", "no whole number"),
        (":A rdfs:subClassOf [ owl:hasValue :b ] .", "no owl:onProperty"),
        (":A rdfs:subClassOf [ owl:onProperty :p ; owl:maxQualifiedCardinality 1 ] .", "no owl:onClass"),
        (
            ":A rdfs:subClassOf [ owl:onProperty :p ; owl:maxCardinality 1 ; owl:onClass :B ] .",
            "no qualified",
        ),
        (":A rdfs:subClassOf [ owl:onProperty :p ] .", "no values or cardinality"),
        (f"{SOME.replace('Values', 'Value')} rdfs:subClassOf :A .", "may stand for owl:someValuesFrom"),
        ("[] a owl:AllDisjointClasses ; owl:distinctMembers (:A :B) .", "no owl:members"),
        (":A rdfs:subclassOf :B .", "may stand for rdfs:subClassOf"),
        (":A owl:subClassOf :B .", "may stand for rdfs:subClassOf"),
        (":A owl:equivalentTo :B .", "owl:equivalentTo in an axiom about :A is no term"),
        (":A rdfs:subClassOf owl:nothing .", "may stand for owl:Nothing"),
        (":A rdfs:subClassOf [ a owl:Restriction ] .", "no owl:onProperty"),
        (":A rdfs:subClassOf [ owl:onProperty :p ; owl:hasSelf false ] .", "another value than true"),
        (":p a owl:TransativeProperty .", "may stand for owl:TransitiveProperty"),
    ],
)
@pytest.mark.parametrize(("profile", "workers"), [("owl2rl", 1), ("owl2el", 2)])
def test_a_malformed_axiom_is_reported(text, words, profile, workers):
    with pipeline_of(turtle(text), profile=profile, workers=workers) as pipeline:
        assert sum(words in axiom.message for axiom in pipeline.ignored()) == 1
        assert pipeline.summary().ignored == 1


def test_other_terms_of_the_built_in_namespaces_are_not_misspelt():
    text = """:a a owl:Ontology, owl:DataRange, owl:DeprecatedProperty, owl:OntologyProperty, owl:Axiom,
        rdfs:ContainerMembershipProperty, owl:NegativePropertyAssertion ; rdfs:member :b ; rdf:value 1 ;
        rdf:_1 :b ; rdfs:Label 'a' ; owl:versionIRI :b ; owl:annotatedProperty :p ; rdf:predicate :p ;
        rdf:Property 1 ; rdfs:isDefinedBy owl:, rdfs: ."""
    assert not report(text).ignored
