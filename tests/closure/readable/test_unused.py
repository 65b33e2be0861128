"""What a report says of the axioms and rules that were not used in full."""

import pytest

from owldl.closure.readable.finding_rows import Detail
from owldl.closure.readable.overview import overview_of
from owldl.closure.readable.screen import in_full
from tests.support.closures import pipeline_of
from tests.support.entailment import turtle

pytestmark = pytest.mark.usefixtures("threads")

SOME = "[ owl:onProperty :p ; owl:someValuesFrom :C ]"
ONLY = "[ owl:onProperty :p ; owl:allValuesFrom :B ]"
TWO_IN_ONE = ":A owl:equivalentClass [ owl:onProperty :p ; owl:allValuesFrom [ owl:unionOf (:B :C) ] ] ."


def shown(text, everything=False, **options):
    with pipeline_of(turtle(text), **options) as pipeline:
        overview = overview_of(pipeline, Detail(everything))
        return "\n".join([*in_full(overview), overview.verdict])


@pytest.mark.parametrize(
    ("text", "constructs", "axioms", "for_el"),
    [
        (TWO_IN_ONE, 2, 1, 0),
        (f":A rdfs:subClassOf {SOME}, {SOME} .", 2, 2, 2),
        (f":A rdfs:subClassOf [ owl:intersectionOf ({SOME} {SOME}) ] .", 2, 1, 1),
        (f":A owl:intersectionOf ({SOME} {SOME}) .", 2, 1, 1),
        (f"{ONLY} rdfs:subClassOf {SOME} .", 2, 1, 0),
        (f":x a {SOME} . :p a owl:ReflexiveProperty . :U owl:disjointUnionOf (:A :B) .", 3, 3, 2),
    ],
)
@pytest.mark.parametrize("workers", [1, 3])
def test_an_axiom_counts_once(text, constructs, axioms, for_el, workers):
    with pipeline_of(turtle(text), workers=workers) as pipeline:
        summary = pipeline.summary()
        assert (len(pipeline.ignored()), summary.ignored, summary.for_el) == (constructs, axioms, for_el)


@pytest.mark.parametrize("everything", [False, True])
def test_an_axiom_is_shown_once(everything):
    text = shown(TWO_IN_ONE, everything)
    assert text.count("(:p only (:B or :C))") == 1
    assert text.endswith("with 1 axiom ignored in part or in full.")


def test_rules_are_counted_as_rules():
    text = shown(f":S <http://www.w3.org/ns/shacl#rule> :r1, :r2, :r3 . :A rdfs:subClassOf {SOME} .")
    assert "\n3 rules not run:\n" in text
    assert text.endswith("with 1 axiom ignored in part or in full and 3 rules not run.")


def test_a_disjoint_union_is_used_in_part_by_the_el_rules():
    text = ":P owl:disjointUnionOf (:A :B) ."
    assert "--profile owl2rl+el would use it in part" in shown(text)
    assert "no rule uses it" not in shown(text, profile="owl2rl+el")


@pytest.mark.parametrize(("parents", "may_miss"), [(f"{ONLY}, {SOME}", True), (SOME, False)])
def test_both_rule_sets_may_miss_what_an_axiom_outside_el_says_of_classes(parents, may_miss):
    text = f":A rdfs:subClassOf {parents} . :B owl:disjointWith :C ."
    assert ("class hierarchy may be incomplete" in shown(text, profile="owl2rl+el")) == may_miss


@pytest.mark.parametrize("filler", [ONLY, f"[ owl:intersectionOf (:C {ONLY}) ]"])
def test_an_existential_around_what_is_outside_el_would_be_used_in_part(filler):
    text = shown(f":A rdfs:subClassOf [ owl:onProperty :q ; owl:someValuesFrom {filler} ] .")
    assert "--profile owl2rl+el would use it in part" in text


def test_an_existential_on_an_inverse_is_outside_both_profiles():
    text = ":A rdfs:subClassOf [ owl:onProperty [ owl:inverseOf :p ] ; owl:someValuesFrom :B ] ."
    assert "--profile owl2rl+el would use it in part" in shown(text)
    assert shown(text, profile="owl2rl+el").endswith("with 1 axiom ignored in part or in full.")
