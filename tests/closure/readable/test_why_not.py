"""Labels in a question, and the reasons why a triple does not follow."""

import pytest

from owldl.closure.entailment.verdicts import decide_beside
from owldl.closure.readable.questions import readings, worth_proving
from owldl.closure.readable.why_not import why_not
from owldl.datalog.parser import parse_triple
from owldl.errors import InputError
from tests.support.closures import pipeline_of
from tests.support.entailment import turtle

pytestmark = pytest.mark.usefixtures("threads")

CELLS = """
:C_0000001 rdfs:label 'T cell', 'T-Zelle'@de ; rdfs:subClassOf :C_0000002 ; :note 'cell' ; :see :C_0000002 .
:C_0000002 rdfs:label 'lymphocyte' ; rdfs:subClassOf :C_0000003 ; :note 'other' .
:C_0000003 rdfs:label 'cell' . :see rdfs:label 'look at' .
:twin1 rdfs:label 'twin' . :twin2 rdfs:label 'twin' . :Twin rdfs:label 'Twin' . :Digit a owl:Class .
"""
ROD = """
:Rod rdfs:subClassOf :Neuron , [ owl:onProperty :senses ; owl:someValuesFrom :Light ] .
:Sensory owl:equivalentClass [ owl:intersectionOf (
    :Neuron [ owl:onProperty :senses ; owl:someValuesFrom :Light ] ) ] .
:Far rdfs:subClassOf [ owl:onProperty :p ; owl:cardinality 1 ] . :r a :Rod .
"""


def reasons(text, question, **options):
    with pipeline_of(turtle(text), **options) as pipeline:
        triple = readings(pipeline, parse_triple(question, pipeline.prefixes))[-1]
        return [line.strip() for line in why_not(pipeline, triple)[1:]]


@pytest.mark.parametrize("workers", [1, 3])
def test_labels_stand_for_terms(workers):
    with pipeline_of(turtle(CELLS), workers=workers) as pipeline:
        for question, meant in {
            '"T cell" rdfs:subClassOf "cell"': ":C_0000001 rdfs:subClassOf :C_0000003",
            '"t-zelle" "look at" "lymphocyte"': ":C_0000001 :see :C_0000002",
            '"T-Zelle"@de :note "cell"': ':C_0000001 :note "cell"',
            '"lymphocyte" :note "cell"': ':C_0000002 :note "cell"',
            '"Twin" a "Digit"': ":Twin a :Digit",
        }.items():
            found = readings(pipeline, parse_triple(question, pipeline.prefixes))
            assert found[-1:] == turtle(f"{meant} .")
        with pytest.raises(InputError, match='2 terms are called "twin": :twin1, :twin2'):
            readings(pipeline, parse_triple('"twin" a :Digit', pipeline.prefixes))


@pytest.mark.parametrize(
    ("question", "reason"),
    [
        (":C_000001 a :Digit", ":C_000001 occurs nowhere in the input. Did you mean :C_0000001 'T cell'?"),
        ("<urn:x:Digit> a :Digit", "<urn:x:Digit> occurs nowhere in the input. Did you mean :Digit?"),
        (
            ":Twin a :lymphocyte",
            ":lymphocyte occurs nowhere in the input. Did you mean :C_0000002 'lymphocyte'?",
        ),
        (
            ":Twin rdfs:subclassOf :Digit",
            "rdfs:subclassOf occurs nowhere in the input. Did you mean rdfs:subClassOf?",
        ),
        (
            ':Twin a "limphocyte"',
            """No term has the label "limphocyte". Did you mean :C_0000002 'lymphocyte'?""",
        ),
        (':Twin a ""', 'No term has the label "".'),
        (":zzz a owl:Nothing", ":zzz occurs nowhere in the input."),
        (":Twin a owl:Nothing", "The input has all of these names, and no axiom is ignored."),
    ],
)
def test_a_term_that_occurs_nowhere(question, reason):
    assert reasons(CELLS, question) == reasons(CELLS, question, workers=3) == [reason]


def test_the_nearest_of_many_names():
    text = " ".join(f":CL_{n:07} a :Digit ." for n in range(3000))
    (reason,) = reasons(text, ":CL_002718 a :Digit", workers=2)
    assert "Did you mean :CL_0002718" in reason


@pytest.mark.parametrize("question", [":Rod rdfs:subClassOf :Sensory", ":r a :Sensory"])
def test_ignored_axioms_that_may_matter_and_the_profile_that_uses_them(question):
    lines = reasons(ROD, question)
    assert ":Rod rdfs:subClassOf (:senses some :Light)" in lines
    assert ":Far" not in "".join(lines)
    assert lines[-1] == "--profile owl2rl+el would use them."


@pytest.mark.parametrize(
    ("more", "question", "options", "words"),
    [
        ("", '"cell" rdfs:subClassOf "T cell"', {}, "The converse does: :C_0000001"),
        (":o owl:imports <urn:absent> .", ":Twin a :Digit", {}, "1 import not loaded: <urn:absent>"),
        (":o owl:imports <urn:absent> .", ":Twin a :Absent", {}, "1 import not loaded: <urn:absent>"),
        (":r <http://www.w3.org/2003/11/swrl#head> () .", ":Twin a :Digit", {}, "--swrl"),
        ("", ":Twin a :Digit", {"profile": "rdfs"}, "--profile owl2rl"),
        (":p a owl:FunctionalProperty .", ":Twin a :Digit", {"profile": "owl2el"}, "--profile owl2rl+el"),
        ("", ":Twin owl:disjointWith :Digit", {}, "owldl entails"),
        (":in a owl:ObjectProperty .", ':Twin :in "cell"', {}, "all of these names"),
        (":in a owl:ObjectProperty .", ':Twin :in "celll"', {}, "Did you mean :C_0000003"),
        (":x :v 'Pump'@en, 'other' .", ':x :v "Pump"', {}, 'another value: :x :v "Pump"@en\nThe input'),
        (":x :v 2.15e1 .", ":x :v 21.5", {}, "another value: :x :v "),
        (":x rdfs:label 'Cœur' .", '"coeur" a :Digit', {}, "all of these names"),
        (":x rdfs:subclassOf :Digit .", ":x rdfs:subClassOf :Digit", {}, "rdfs:subclassOf is no term"),
    ],
)
def test_other_reasons(more, question, options, words):
    assert words in "\n".join(reasons(CELLS + more, question, **options))


def test_an_id_with_too_few_zeros_is_matched_by_its_number():
    text = " ".join(f":C_{number:07} a owl:Class ." for number in (236, *range(2360, 2370)))
    assert "Did you mean :C_0000236" in reasons(text, ":C_000236 a owl:Class")[0]


def some(filler, property=":p"):
    return f"[ owl:onProperty {property} ; owl:someValuesFrom {filler} ]"


ADULT = "[ owl:onDatatype xsd:integer ; owl:withRestrictions ( [ xsd:minInclusive 18 ] ) ]"


@pytest.mark.parametrize("profile", ["owl2rl", "owl2el", "owl2rl+el"])
@pytest.mark.parametrize("question", [":bob a :Adult", ":Man rdfs:subClassOf :Adult"])
def test_a_facet_is_named_and_no_profile_is_recommended(profile, question):
    text = f":Adult owl:equivalentClass {some(ADULT, ':age')} . :bob :age 30 ; a :Man ."
    lines = reasons(text, question, profile=profile)
    assert "owl:withRestrictions" in lines[0]
    assert lines[1] == ":Adult owl:equivalentClass (:age some xsd:integer[>= 18])"
    assert not any(words in line for line in lines for words in ("--profile", "someValuesFrom", "none about"))


EMPTY = ":A owl:disjointWith :B . :X rdfs:subClassOf :A, :B . :Y a owl:Class ."
ONLY = f"""
:A rdfs:subClassOf [ owl:onProperty :p ; owl:allValuesFrom :B ], {some(":C")} . :B owl:disjointWith :C ."""


@pytest.mark.parametrize(
    ("text", "question", "profile", "words"),
    [
        (EMPTY, ":X rdfs:subClassOf owl:Nothing", "owl2rl", ":X is unsatisfiable"),
        (EMPTY, ":X owl:equivalentClass owl:Nothing", "owl2rl", ":X is unsatisfiable"),
        (EMPTY, ":X rdfs:subClassOf :Y", "owl2el", ":X is unsatisfiable"),
        (EMPTY, ":Y owl:disjointWith :X", "owl2el", ":X is unsatisfiable"),
        (EMPTY + ":a a :X .", ":a a :Y", "owl2rl", "The input is inconsistent"),
        (
            ":t a owl:TransitiveProperty ; owl:inverseOf :u .",
            ":u a owl:TransitiveProperty",
            "owl2rl",
            "entails`",
        ),
        (ONLY, ":A rdfs:subClassOf owl:Nothing", "owl2rl+el", "It may follow"),
        (ONLY + ":a a :A .", ":a a :C", "owl2rl+el", "It may follow"),
    ],
)
def test_what_is_entailed_and_not_derived(text, question, profile, words):
    (reason,) = reasons(text, question, profile=profile)
    assert words in reason


@pytest.mark.parametrize("profile", ["owl2rl", "owl2el", "owl2rl+el"])
def test_the_last_line_is_certain_only_where_entails_is(profile):
    text = EMPTY + ":a a :A ; :p :b . :b a :B . :p rdfs:domain :Y ; rdfs:subPropertyOf :q ."
    questions = """:a a :B, :b :p :a, :a owl:sameAs :b, :a owl:differentFrom :b, :A rdfs:subClassOf :Y,
        :Y rdfs:subClassOf owl:Nothing, :B owl:disjointWith :A, :q rdfs:domain :Y,
        :p a owl:SymmetricProperty"""
    with pipeline_of(turtle(text), profile=profile) as pipeline:
        triples = [parse_triple(question, pipeline.prefixes) for question in questions.split(",")]
        certain = {claim.triples[0] for claim in decide_beside(pipeline, triples).unproved if claim.certain}
        last = {triple: why_not(pipeline, triple)[-1] for triple in triples}
    assert set(triples[:3]) <= {t for t, line in last.items() if "no axiom is ignored" in line} <= certain


def test_a_label_is_found_as_it_is_shown():
    long = "very " * 30
    text = rf"""
        :a rdfs:label "two  spaces\n x " . :b rdfs:label "Cafe\u0301" . :c rdfs:label "cafe" .
        :d rdfs:label "\u1112\u1161\u11AB" . :e rdfs:label "Сердце" . :f rdfs:label "{long}" ."""
    typed = ["two spaces x", "Caf\u00e9", "CAFE", "\ud55c", "СЕРДЦЕ", long[:119] + "…"]
    with pipeline_of(turtle(text)) as pipeline:
        for name, words in zip("abcdef", typed):
            found = readings(pipeline, parse_triple(f'"{words}" a :a', pipeline.prefixes))
            assert found == turtle(f":{name} a :a .")


@pytest.mark.parametrize(
    "question", ['"T cel" rdfs:subClassOf "cell"', ':C_1 :see "cell"', ':Twin :sees "cell"', ':Twin a "cel"']
)
def test_a_mistyped_name_takes_no_reasoning(question):
    with pipeline_of(turtle(CELLS)) as pipeline:
        triple = parse_triple(question, pipeline.prefixes)
        assert not list(worth_proving(pipeline, triple))
        assert "Did you mean" in why_not(pipeline, readings(pipeline, triple)[-1])[1] or ":C_1 " in question
        assert pipeline.ask(lambda job: job.rounds) == 0


def test_a_rule_may_bring_a_name_in():
    with pipeline_of(turtle(":a a :A ."), rules=":New(X) :- :A(X).") as pipeline:
        (triple,) = turtle(":a a :New .")
        assert list(worth_proving(pipeline, triple)) == [triple]


def test_ignored_axioms_are_counted_as_check_counts_them():
    text = f":Adult owl:equivalentClass {some(ADULT, ':age')} . :a a :A ; :p :b ."
    assert "shows 1 axiom ignored in part or in full, none about" in reasons(text, ":b a :A")[0]
