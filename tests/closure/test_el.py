"""The EL profiles beside the rest of the reasoner, and `--keep direct`."""

import random

import pytest

from owldl.closure.options import Options
from owldl.closure.pipeline import Pipeline
from owldl.errors import InputError
from owldl.read.batch import Batch
from tests.support import random_el
from tests.support.closures import output, pipeline_of
from tests.support.effort import SEEDS
from tests.support.entailment import turtle

PROFILES = ["owl2el", "owl2rl+el"]


def some(property, filler):
    return f"[ owl:onProperty {property} ; owl:someValuesFrom {filler} ]"


def has(property, value):
    return f"[ owl:onProperty {property} ; owl:hasValue {value} ]"


def under(class_, *others):
    return f"{class_} rdfs:subClassOf {', '.join(others)} . "


EMPTY = under(":A", "owl:Nothing")
FUNCTIONAL = ":d a owl:DatatypeProperty, owl:FunctionalProperty . "
ONLY_A = "[ owl:oneOf (:a) ]"

CASES = {
    "a class that is an individual too": (
        under(":A", ":B") + ":A a :C . :x a :A .", ":x a :B .", ":A a :B . :A rdfs:subClassOf :C . :x a :C .",
    ),
    "a range reaches a value only if the class has a member": (
        under(":A", has(":p", ":a"), has(":q", ":a")) + under(some(":q", ":C"), ":B") + ":p rdfs:range :C .",
        under(":A", ":B"), ":a a :C .",
    ),
    "two witnesses are one individual": (
        under(":A", some(":p", ":C"), some(":q", ":D")) + under(":C", ONLY_A) + under(":D", ONLY_A)
        + under(some(":p", ":D"), ":B"),
        under(":A", ":B"), under(":C", ":D") + ":a a :C .",
    ),
    "links and equalities of individuals": (
        under(":A", has(":p", ":b"), ONLY_A) + ":x a :A . :b :q :c . :r owl:propertyChainAxiom (:p :q) .",
        ":x :p :b ; :r :c ; owl:sameAs :a . :a :r :c .", ":b :r :c .",
    ),
    "a chain through a witness": (
        ":x :p :y . :y a " + some(":q", has(":r", ":z")) + " . :s owl:propertyChainAxiom (:p :q :r) .",
        ":x :s :z .", ":y :s :z .",
    ),
    "a reflexive property": (":p a owl:ReflexiveProperty . :x a :A .", ":x :p :x .", ":A :p :A ."),
    "individuals that only an equality names": (
        under("owl:Thing", ":A") + ":x owl:sameAs :y . :p a owl:ReflexiveProperty .",
        ":x a :A ; :p :y . :y a :A, owl:Thing .", ":p a :A .",
    ),
    "a large group that only equalities name": (
        under("owl:Thing", ":A") + "".join(f":x{n} owl:sameAs :x{n + 1} . " for n in range(20)),
        ":x7 a :A . :x20 a :A .", ":A a :A .",
    ),
    "a key on an inferred class": (
        under(":A", some(":p", ":B")) + ":p rdfs:domain :C . :C owl:hasKey (:k) ."
        ":x a :A ; :k 1 . :y a :A ; :k 1 . :z :k 1 .",
        ":x owl:sameAs :y .", ":x owl:sameAs :z .",
    ),
    "nested datatypes": (
        under(":A", some(":d", "xsd:integer")) + under(some(":d", "owl:real"), ":B") + ":x :d 1.5 ."
        + under(some(":d", "xsd:nonNegativeInteger"), ":C"),
        under(":A", ":B") + ":x a :B .", under(":A", ":C") + ":x a :C .",
    ),
    "a value in a datatype": (
        under(":A", has(":d", "1")) + under(some(":d", "xsd:decimal"), ":B")
        + under(some(":d", "xsd:string"), ":C"),
        under(":A", ":B"), under(":A", ":C"),
    ),
    "a value outside a range": (
        under(":A", has(":d", "1")) + under(":B", has(":d", '"1"')) + ":d rdfs:range xsd:string .",
        EMPTY, under(":B", "owl:Nothing"),
    ),
    "two values of a functional property": (
        FUNCTIONAL + under(":A", has(":d", "1"), has(":d", "2"))
        + under(":B", has(":d", "1"), has(":d", "1.0")),
        EMPTY, under(":B", "owl:Nothing"),
    ),
    "two datatypes of a functional property": (
        FUNCTIONAL + under(":A", some(":d", "xsd:integer"), some(":d", "xsd:token"))
        + under(":B", some(":d", "xsd:integer"), has(":d", "1")),
        EMPTY, under(":B", "owl:Nothing"),
    ),
    "a denied link": (
        under(":A", ONLY_A, has(":p", ":b")) + under(":B", has(":p", ":b"))
        + "[] owl:sourceIndividual :a ; owl:assertionProperty :p ; owl:targetIndividual :b .",
        EMPTY, under(":B", "owl:Nothing"),
    ),
}  # fmt: skip


def leaves(proof):
    return {proof.triple} if proof.rule is None else set().union(*map(leaves, proof.premises))


@pytest.mark.parametrize("profile", PROFILES)
@pytest.mark.parametrize("name", CASES)
def test_what_follows_has_a_proof_whose_leaves_are_enough(name, profile):
    stated, follows, does_not = map(turtle, CASES[name])
    with pipeline_of(stated, profile=profile) as pipeline:
        triples = output(pipeline)
        assert pipeline.report().consistent
        assert set(follows) <= triples
        assert triples.isdisjoint(does_not)
        assert {term for triple in triples for term in triple if term[0] == "_"} <= set().union(*stated)
        used = leaves(pipeline.explain(follows[0]))
    assert used <= set(stated)
    with pipeline_of(used, profile=profile) as pipeline:
        assert follows[0] in output(pipeline)


@pytest.mark.parametrize("seed", range(max(3, SEEDS // 12)))
def test_updates_on_two_workers_give_the_closure_of_what_is_stated(seed, tmp_path):
    chance, profile = random.Random(seed), PROFILES[seed % 3 == 2]
    (path := tmp_path / "random.ofn").write_text(random_el.document(random_el.axioms(chance)))
    options = {"profile": profile, "keep": chance.choice(["standard", "direct"])}
    with Pipeline(Options(workers=2, **options)) as pipeline:
        pipeline.load([path])
        stated = output(pipeline, part="stated")
        for _ in range(3):
            new = chance.sample(sorted(output(pipeline, part="inferred") | stated), 4)
            pipeline.add(Batch.of(new))
            pipeline.reason()
            gone = chance.sample([triple for triple in sorted(stated) if "subClassOf" in triple[1]] + new, 2)
            pipeline.remove(Batch.of(gone))
            stated = (stated | set(new)) - set(gone)
            with pipeline_of(stated, **options) as anew:
                assert output(pipeline) == output(anew)
                assert pipeline.count() == len(output(anew))


def test_a_triple_that_was_inferred_before_it_was_stated_outlives_its_reason():
    with pipeline_of(
        turtle(under(":A", ":B") + under(":B", ":C") + ":x a :A ."), profile="owl2el"
    ) as pipeline:
        for change, triples in ((pipeline.add, under(":A", ":C")), (pipeline.remove, under(":B", ":C"))):
            pipeline.reason()
            change(Batch.of(turtle(triples)))
        assert set(turtle(":x a :C .")) <= output(pipeline)
        pipeline.remove(Batch.of(turtle(under(":A", ":C"))))
        assert output(pipeline).isdisjoint(turtle(":x a :C ." + under(":A", ":C")))


def test_the_two_logics_feed_each_other():
    stated = turtle(
        ":p owl:inverseOf :q . :y :q :x . :y a :A ."
        + under(":B", some(":r", ":C"))
        + under(":A", "[ owl:onProperty :q ; owl:allValuesFrom :B ]")
        + under(some(":r", "owl:Thing"), "[ owl:onProperty :p ; owl:allValuesFrom :D ]")
    )
    for profile in ("owl2rl", *PROFILES):
        with pipeline_of(stated, profile=profile) as pipeline:
            assert (turtle(":y a :D .")[0] in output(pipeline)) == (profile == "owl2rl+el")


@pytest.mark.parametrize("profile", PROFILES)
def test_a_negation_waits_for_what_the_calculus_derives(profile):
    stated = turtle(under(":B", some(":p", ":C")) + under(some(":p", ":C"), ":D") + ":x a :A . :y a :A, :N .")
    rules = ":E(X) :- :A(X), not :D(X).  :B(X) :- :A(X), not :N(X)."
    with pipeline_of(stated, rules, profile=profile) as pipeline:
        assert output(pipeline, (None, *turtle(":y a :E .")[0][1:])) == set(turtle(":y a :E ."))
    with (
        pipeline_of(stated, ":B(X) :- :A(X), not :D(X).", profile=profile) as pipeline,
        pytest.raises(InputError),
    ):
        pipeline.reason()


@pytest.mark.parametrize(
    ("profile", "constructs"),
    [
        ("owl2rl", {"owl:someValuesFrom", "owl:ReflexiveProperty"}),
        ("owl2el", {"owl:unionOf", "owl:SymmetricProperty"}),
        ("owl2rl+el", {"owl:unionOf"}),
    ],
)
def test_each_profile_reports_what_it_ignores(profile, constructs):
    axioms = (
        under(":A", some(":p", "[ owl:unionOf (:B :C) ]"))
        + ":p a owl:SymmetricProperty, owl:ReflexiveProperty ."
    )
    with pipeline_of(turtle(axioms), profile=profile) as pipeline:
        assert {axiom.construct for axiom in pipeline.report().ignored} == constructs
        assert pipeline.summary()[3:6] == (len(constructs), 0, 2 * (profile == "owl2rl"))


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("profile", ["owl2rl", *PROFILES])
def test_direct_leaves_out_what_follows_from_something_more_specific(profile, workers):
    stated = turtle(
        under(":A", ":B") + under(":B", ":C") + under(":D", ":E") + ":C owl:equivalentClass :D ."
        ":p rdfs:domain :A . :x :p :y ; owl:sameAs :z ."
    )
    expected = turtle(
        under(":B", ":D") + under(":C", ":D", ":E") + under(":D", ":C") + ":D owl:equivalentClass :C ."
        ":x a :A . :z a :A ; :p :y ; owl:sameAs :x ."
    )
    with pipeline_of(stated, profile=profile, keep="direct", workers=workers) as pipeline:
        assert {t for t in output(pipeline, part="inferred") if "#domain" not in t[1]} == set(expected)
        assert pipeline.count() == len(output(pipeline))


@pytest.mark.parametrize("profile", PROFILES)
def test_the_built_in_vocabulary_has_no_classes_or_individuals_even_in_an_empty_graph(profile):
    with pipeline_of([], profile=profile, workers=2) as pipeline:
        assert not output(pipeline)
        pipeline.add(Batch.of(turtle(under("owl:Thing", ":A") + ":x a owl:NamedIndividual .")))
        assert output(pipeline, (None, *turtle(":x a :A .")[0][1:])) == set(turtle(":x a :A ."))


def test_a_class_that_equals_a_blank_node_stays_named_whatever_the_ids():
    stated = turtle(
        """:y owl:sameAs :z . :v owl:sameAs :v . :s owl:sameAs :p . _:someone :q :y .
        :E owl:onProperty :p ; owl:maxCardinality "1"^^xsd:nonNegativeInteger .
        :q owl:sameAs rdfs:subClassOf ; owl:inverseOf rdfs:subClassOf . :s owl:propertyChainAxiom (:q) ."""
    )
    sizes = set()
    for seed in range(12):
        random.Random(seed).shuffle(stated)
        with pipeline_of(stated, profile="owl2rl+el") as pipeline:
            sizes.add(pipeline.count())
    assert len(sizes) == 1
