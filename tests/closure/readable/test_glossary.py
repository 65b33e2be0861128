"""Labels, expressions and folding. The expressions are as the W3C's note on Manchester syntax writes them."""

import doctest

import pytest

from owldl.closure import requests
from owldl.closure.readable import fetching, glossary
from owldl.closure.readable.fetching import glossary_of
from owldl.closure.readable.folding import fold
from owldl.closure.readable.glossary import Part, Writer
from owldl.closure.report import linked
from tests.support.closures import pipeline_of
from tests.support.entailment import EXAMPLE, turtle

A, PREFERRED = f"<{EXAMPLE}A>", "<http://www.w3.org/2004/02/skos/core#prefLabel>"
ON = "owl:onProperty :p ;"
EXPRESSIONS = {
    f"[ {ON} owl:someValuesFrom :B ]": "(:p some :B)",
    f"[ a owl:Restriction ; {ON} owl:allValuesFrom [ owl:unionOf (:B :C) ] ]": "(:p only (:B or :C))",
    f"[ {ON} owl:hasValue 7 ]": "(:p value 7)",
    f"[ {ON} owl:hasSelf true ]": "(:p Self)",
    f"[ {ON} owl:minCardinality '1'^^xsd:nonNegativeInteger ]": "(:p min 1)",
    f"[ {ON} owl:maxCardinality 2 ]": "(:p max 2)",
    f"[ {ON} owl:cardinality 3 ]": "(:p exactly 3)",
    f"[ {ON} owl:minQualifiedCardinality 1 ; owl:onClass :B ]": "(:p min 1 :B)",
    f"[ {ON} owl:maxQualifiedCardinality 1 ; owl:onDataRange xsd:int ]": "(:p max 1 xsd:int)",
    f"[ {ON} owl:qualifiedCardinality 2 ; owl:onClass [ owl:complementOf :B ] ]": "(:p exactly 2 (not :B))",
    "[ owl:onProperty [ owl:inverseOf :p ] ; owl:someValuesFrom :B ]": "((inverse :p) some :B)",
    "[ owl:onProperties (:p :q) ; owl:allValuesFrom :D ]": "((:p, :q) only :D)",
    "[ owl:intersectionOf (:B [ owl:oneOf (:x 'y') ] :C) ]": '(:B and {:x, "y"} and :C)',
    "[ owl:oneOf () ]": "{}",
    "[ owl:datatypeComplementOf xsd:int ]": "(not xsd:int)",
    "[ owl:onDatatype xsd:int ; owl:withRestrictions ([ xsd:minInclusive 0 ] [ xsd:maxExclusive 9 ]) ]": (
        "xsd:int[>= 0, < 9]"
    ),
}
MALFORMED = [
    "_:x owl:onProperty :p ; owl:maxCardinality '1' .",
    "_:x owl:someValuesFrom :B .",
    f"_:x {ON} owl:someValuesFrom :B, :C .",
    f"_:x {ON} owl:minCardinality 1 ; owl:maxCardinality 1 .",
    f"_:x {ON} owl:maxCardinality 'many' .",
    f"_:x {ON} owl:maxQualifiedCardinality 1 .",
    f"_:x {ON} owl:hasSelf false .",
    "_:x owl:complementOf _:x .",
    "_:x owl:unionOf (:B [ owl:complementOf _:x ]) .",
    "_:x owl:unionOf () .",
    "_:x owl:unionOf 'B' .",
    "_:x owl:unionOf [ rdf:first :B ] .",
    "_:x owl:unionOf [ rdf:first :B, :C ; rdf:rest () ] .",
    "_:x owl:unionOf _:l . _:l rdf:first :B ; rdf:rest [ rdf:first :C ; rdf:rest _:l ] .",
]


def written(text, workers=1, languages=()):
    """The objects of `:is`, by subject."""
    triples = turtle(text)
    shown = {s: o for s, p, o in triples if p == f"<{EXAMPLE}is>"}
    with pipeline_of(triples, workers=workers) as pipeline:
        writer = Writer(pipeline.prefixes, glossary_of(pipeline, shown.values(), languages))
    return [writer.term(shown[subject]) for subject in sorted(shown)]


@pytest.mark.parametrize("workers", [1, 3])
def test_each_constructor(workers):
    text = " ".join(f":n{number:02} :is {source} ." for number, source in enumerate(EXPRESSIONS))
    assert written(text, workers) == list(EXPRESSIONS.values())


@pytest.mark.parametrize("text", MALFORMED)
def test_a_malformed_or_cyclic_node_keeps_its_name(text):
    name, outer = written(f":a :is _:x . :b :is [ owl:complementOf _:x ] . {text}")
    assert name.startswith("_:")
    assert outer == f"(not {name})"


def test_a_huge_expression_is_cut_short():
    doubling = " ".join(f"_:n{n} owl:unionOf (_:n{n + 1} _:n{n + 1}) ." for n in range(1500))
    members = " ".join(f":m{n}" for n in range(3000))
    deep, long = written(f":a :is _:n0 . :b :is [ owl:oneOf ({members}) ] . {doubling}")
    assert "…" in deep and len(deep) < 2000 and deep.count("(") == deep.count(")")
    assert long.startswith("{:m0, :m1, ") and long.endswith(":m59, …}")


@pytest.mark.parametrize(
    ("labels", "languages", "expected"),
    [
        ("'cat'@en, 'Katze'@de, 'felis'", ["de-AT"], "Katze"),
        ("'cat'@en, 'Katze'@de, 'felis'", ["fr", "en"], "cat"),
        ("'cat'@en, 'Katze'@de, 'felis'", ["fr"], "felis"),
        ("'cat'@en-GB, 'Katze'@de", [], "cat"),
        ("'um'@pt-PT, 'dois'@pt, 'três'@pt-BR", ["pt-br"], "três"),
        ("'um'@pt-PT, 'dois'@pt", ["pt-br"], "dois"),
        ("'心脏'@zh-Hans, '心臟'@zh-Hant", ["zh-TW"], "心臟"),
        (f"'kot'@pl ; {PREFERRED} 'chat'@fr", ["fr"], "chat"),
        (f"'tom' ; {PREFERRED} 'cat'", [], "tom"),
        ("' ', :other, 'kot'@pl", [], "kot"),
        ("'two\\n lines\\u001B[2J\\u009B\\u202E'", [], "two lines\\u001B[2J\\u009B\\u202E"),
    ],
)
def test_the_choice_of_a_label(labels, languages, expected):
    text = f":a :is [ owl:complementOf :C1 ] . :C1 rdfs:label {labels} ."
    assert written(text, languages=languages) == [f"(not :C1 '{expected}')"]


def test_a_label_that_repeats_the_name_is_left_out():
    text = ":a :is :headOf . :headOf rdfs:label 'is the head of' . :b :is :CD4 . :CD4 rdfs:label 'CD4+' ."
    assert written(text) == [":headOf", ":CD4 'CD4+'"]


def test_the_names_in_an_expression_are_parts_with_entries():
    triples = turtle(":B :is [ owl:complementOf :A ] . :A rdfs:label 'one' . :B rdfs:label 'unasked' .")
    (node,) = {s for s, _, _ in triples if s.startswith("_:")}
    with pipeline_of(triples) as pipeline:
        assert glossary_of(pipeline, [node, '"text"', f"<{EXAMPLE}absent>"]) == {
            node: (None, (Part("not "), Part(A, True)), "compound"),
            A: ("one", (), "name"),
        }


@pytest.mark.parametrize(
    ("text", "claim", "lines"),
    [
        (
            ":A owl:equivalentClass [ owl:intersectionOf (:B :C) ] . :x a :B, :C .",
            ":x a :A",
            {":x a :B", ":x a :C", ":x a (:B and :C)", ":A owl:equivalentClass (:B and :C)"},
        ),
        (
            ":r owl:propertyChainAxiom (:p :q) . :x :p :y . :y :q :z .",
            ":x :r :z",
            {":x :p :y", ":y :q :z", ":r owl:propertyChainAxiom (:p o :q)"},
        ),
        (
            f":A owl:oneOf ({' '.join(f':m{n}' for n in range(200))}) .",
            ":m199 a :A",
            {f":A owl:oneOf ({', '.join(f':m{n}' for n in range(60))}, …)"},
        ),
        (
            f":p a owl:ObjectProperty . :A rdfs:subClassOf [ {ON} owl:someValuesFrom :C ] . :C a owl:Class ."
            f"[ {ON} owl:someValuesFrom :C ] rdfs:subClassOf :B .",
            ":A rdfs:subClassOf :B",
            {":A rdfs:subClassOf (:p some :C)", "(:p some :C) rdfs:subClassOf :B"},
        ),
    ],
    ids=["intersection", "chain", "long list", "copies"],
)
def test_folding(text, claim, lines):
    with pipeline_of(turtle(text)) as pipeline:
        steps = pipeline.ask(requests.prove, turtle(f"{claim} .")[0])
        writer = Writer(pipeline.prefixes, glossary_of(pipeline, (t for step in steps for t in step[0])))
    *premises, last = folded = fold(steps, writer.glossary)
    assert writer.triple(last[0]) == claim
    assert {writer.triple(triple) for triple, _, _ in premises} == lines
    assert {number for _, _, numbers in folded for number in numbers} == set(range(len(premises)))
    assert linked(fold(steps, {})) == linked(steps)


@pytest.mark.parametrize("module", [fetching, glossary])
def test_the_examples_in_docstrings(module):
    assert doctest.testmod(module) == (0, 1)


def test_a_copy_that_stands_in_for_a_part_of_an_expression_folds_too():
    some = f"[ {ON} owl:someValuesFrom :C ]"
    text = f"{some} rdfs:subClassOf :Z . :A rdfs:subClassOf :D, {some} ."
    text += f":B owl:equivalentClass [ owl:intersectionOf (:D {some}) ] ."
    with pipeline_of(turtle(text), profile="owl2el") as pipeline:
        steps = pipeline.ask(requests.prove, turtle(":A rdfs:subClassOf :B .")[0])
        glossary = glossary_of(pipeline, (t for step in steps for t in step[0]))
    assert not [triple for triple, _, _ in fold(steps, glossary) if triple[1].endswith("#onProperty>")]
