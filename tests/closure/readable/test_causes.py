"""Each mistake is one cause, and what is shown of it is enough to see it."""

import pytest

from owldl.closure.readable.finding_rows import Detail
from owldl.closure.readable.notebook import report_html
from owldl.closure.readable.overview import overview_of
from owldl.closure.readable.screen import in_full, on_a_screen
from tests.support.closures import pipeline_of
from tests.support.entailment import EXAMPLE, turtle

pytestmark = pytest.mark.usefixtures("threads")

PROFILES = ["owl2rl", "owl2el", "owl2rl+el"]
DISJOINT = ":A owl:disjointWith :B . :C owl:disjointWith :D . :E owl:disjointWith :F ."
NOTE = ":see a owl:AnnotationProperty ; rdfs:range :A ."
SWRL = "http://www.w3.org/2003/11/swrl#"


def many(pattern, count=7):
    return " ".join(pattern.replace("#", str(n)) for n in range(count))


def some(filler):
    return f"[ owl:onProperty :p ; owl:someValuesFrom {filler} ]"


def report(text, rules=None, **options):
    with pipeline_of(turtle(text), rules, **options) as pipeline:
        return pipeline.report()


def screen(text, rules=None, **options):
    with pipeline_of(turtle(text), rules, **options) as pipeline:
        return "\n".join(on_a_screen(overview_of(pipeline, Detail(sources=True))))


@pytest.mark.parametrize("profile", PROFILES)
@pytest.mark.parametrize("workers", [1, 2])
def test_many_clashes_hide_no_other_mistake(profile, workers):
    text = f"{DISJOINT} {many(':x# a :A, :B .', 20)} :y a :C, :D . :z a :E, :F ."
    found = report(text, profile=profile, workers=workers)
    assert [clash.count for clash in found.clashes] == [20, 1, 1]
    assert found.overview.sections[0].size == 3


@pytest.mark.parametrize("profile", PROFILES[1:])
def test_individuals_are_told_apart_by_what_their_successors_break(profile):
    text = f"""{DISJOINT} :U rdfs:subClassOf :A, :B . :V rdfs:subClassOf :C, :D .
        :P rdfs:subClassOf {some(":U")} . :Q rdfs:subClassOf {some(":V")} . :N rdfs:subClassOf owl:Nothing .
        {many(":x# a :P .")} :y a :Q . :z a :N ."""
    found = report(text, profile=profile)
    assert ([clash.count for clash in found.clashes], found.overview.sections[0].size) == ([7, 1, 1], 3)


def test_individuals_are_told_apart_by_the_rules_that_empty_them():
    rules = "\n".join(f"[X, a, owl:Nothing] :- [X, a, <{EXAMPLE}{name}>]." for name in "AB")
    found = report(many(":x# a :A .") + " :y a :B .", rules)
    assert ([clash.count for clash in found.clashes], found.overview.sections[0].size) == ([7, 1], 2)


@pytest.mark.parametrize(("types", "profile"), [(":A, :B", "owl2rl+el"), ("owl:Nothing", "owl2rl")])
def test_a_member_of_nothing_breaks_nothing_else(types, profile):
    text = f"""{DISJOINT} :x a {types} ; :p :y . :y a :F . :C a owl:Class . :D a owl:Class .
        :C rdfs:subClassOf [ owl:onProperty :p ; owl:allValuesFrom :E ] ."""
    with pipeline_of(turtle(text), profile=profile) as pipeline:
        assert [clash.count for clash in pipeline.summary().clashes] == [1]


@pytest.mark.parametrize("profile", PROFILES)
def test_only_a_clash_that_needs_an_annotation_property_is_excused(profile):
    text = f"""{DISJOINT} {NOTE} :also a owl:AnnotationProperty ; rdfs:domain :C0 . :C0 rdfs:subClassOf :C .
        :x :see :a, :b, :both . :a a :B . :b a :B . {many(":z# a :A, :B .")} :d :also 1 ; a :D .
        :both a :B, :A0 . :A0 rdfs:subClassOf :A1 . :A1 rdfs:subClassOf :A ."""
    found = report(text, profile=profile, workers=2)
    counts = {None: 0, f"<{EXAMPLE}see>": 0, f"<{EXAMPLE}also>": 0}
    for clash in found.clashes:
        counts[clash.annotation_property] += clash.count
    assert (list(counts.values()), found.overview.sections[0].size) == ([8, 2, 1], 3)


def test_a_clash_is_shown_without_an_annotation_property_that_it_does_not_need():
    text = f"{DISJOINT} {NOTE} :x :see :y . :y a :B, :A0 . :A0 rdfs:subClassOf :A1 . :A1 rdfs:subClassOf :A ."
    assert ":see" not in screen(text)


@pytest.mark.parametrize("profile", PROFILES)
def test_a_class_under_two_of_many_disjoint_classes_has_that_axiom(profile):
    text = "[] a owl:AllDisjointClasses ; owl:members (:A :B :C) . :X rdfs:subClassOf :A, :B ."
    (found,) = report(text, profile=profile).unsatisfiable
    assert set(found.triples) == set(turtle(text))
    assert "      owl:AllDisjointClasses (:A, :B, :C)" in screen(text, profile=profile)


@pytest.mark.parametrize(
    ("text", "profiles", "causes"),
    [
        (":X rdfs:subClassOf :A, :B . :Y owl:equivalentClass :X . :Z owl:equivalentClass :X .", PROFILES, 1),
        (":X rdfs:subClassOf owl:Nothing . :Y owl:equivalentClass :X .", PROFILES, 1),
        (many(":X# rdfs:subClassOf :A, :B .") + " :Z rdfs:subClassOf :C, :D .", PROFILES, 2),
        (
            many(f":X# rdfs:subClassOf {some('[ owl:intersectionOf (:A :B) ]')} .")
            + f" :Y rdfs:subClassOf :A, :B . :Z rdfs:subClassOf {some('[ owl:intersectionOf (:C :D) ]')} .",
            PROFILES[1:],
            2,
        ),
    ],
)
def test_classes_that_break_one_axiom_have_one_cause(text, profiles, causes):
    for profile in profiles:
        assert report(f"{DISJOINT} {text}", profile=profile).overview.sections[0].size == causes


@pytest.mark.parametrize(
    ("axiom", "shown"),
    [
        (":A owl:disjointWith :B .", ":A owl:disjointWith :B"),
        (":B rdfs:subClassOf [ owl:complementOf :A ] .", ":B rdfs:subClassOf (not :A)"),
    ],
)
def test_the_broken_axiom_is_never_cut(axiom, shown):
    chain = " ".join(f":X{n} rdfs:subClassOf :X{n + 1} ." for n in range(30))
    text = screen(f"{axiom} {chain} :X30 rdfs:subClassOf :A . :X0 rdfs:subClassOf :B .")
    assert "more, which --explain shows" in text and shown in text


def test_a_users_rule_is_named_whether_it_runs_or_not():
    body, head = (f"([ <{SWRL}classPredicate> {name} ; <{SWRL}argument1> :v ])" for name in (":G", ":A"))
    text = f"""{DISJOINT} :x a :G, :B . :v a <{SWRL}Variable> .
        [] a <{SWRL}Imp> ; <{SWRL}body> {body} ; <{SWRL}head> {head} ."""
    assert "With the rule swrl: G -> A" in screen(text, swrl=True)
    assert "Its name in proofs is `swrl: G -> A`" in screen(text)
    assert "With the rule mine" in screen(text, f"@rule mine\n[X, a, <{EXAMPLE}A>] :- [X, a, <{EXAMPLE}G>].")


def test_an_el_clash_has_its_cause_without_a_proof():
    with pipeline_of(
        turtle(f"{DISJOINT} :G rdfs:subClassOf :A . :x a :G, :B ."), profile="owl2el"
    ) as pipeline:
        _, _, _, *lines = in_full(overview_of(pipeline, Detail(everything=True)))
        assert list(map(str.strip, lines)) == [":A owl:disjointWith :B", ":x a :A  [inferred]", ":x a :B"]
        html = report_html(0, 0, 0, pipeline.report().overview)
    assert "disjointWith" in html and html.count("[inferred]") == 1


@pytest.mark.parametrize("profile", PROFILES[1:])
@pytest.mark.parametrize("workers", [1, 2])
def test_a_class_that_is_inferred_to_be_under_a_root_is_none(profile, workers):
    text = f"""{DISJOINT} :Wrong owl:equivalentClass {some(":Heart")} ; rdfs:subClassOf :A, :B .
        :Left rdfs:subClassOf :Heart . :Innocent rdfs:subClassOf {some(":Left")} ."""
    found = report(text, profile=profile, workers=workers).unsatisfiable
    wrong, innocent = f"<{EXAMPLE}Wrong>", f"<{EXAMPLE}Innocent>"
    assert [(one.name, one.depends_on) for one in found] == [(wrong, None), (innocent, wrong)]


@pytest.mark.parametrize("profile", PROFILES)
def test_a_built_in_annotation_property_needs_no_declaration(profile):
    (clash,) = report("rdfs:label rdfs:range xsd:string . :C rdfs:label 'c'@en .", profile=profile).clashes
    assert clash.annotation_property.endswith("#label>")


def test_a_cut_example_keeps_what_is_said_of_the_individual():
    chain = " ".join(f":X{n} rdfs:subClassOf :X{n + 1} ." for n in range(30))
    text = screen(f"{DISJOINT} {chain} :X30 rdfs:subClassOf :A . :p rdfs:range :B . :x a :X0 . :y :p :x .")
    assert "more, which --explain shows" in text and ":x a :X0" in text and ":y :p :x" in text


@pytest.mark.parametrize("axiom", [":X rdfs:subClassOf", ":x a"])
def test_without_a_proof_the_broken_axiom_is_still_named(axiom):
    text = f"{DISJOINT} {axiom} {some('[ owl:intersectionOf (:A :B) ]')} ."
    with pipeline_of(turtle(text), profile="owl2el") as pipeline:
        lines = in_full(overview_of(pipeline, Detail(everything=True)))
        assert "    That comes from an axiom about :A and :B" in list(lines)


def dependencies(text, **options):
    found = report(text, **options).unsatisfiable
    return {one.name[len(EXAMPLE) + 1 : -1]: one.depends_on and one.depends_on[-2] for one in found}


@pytest.mark.parametrize("profile", PROFILES)
@pytest.mark.parametrize(
    "axiom",
    [
        ":N rdfs:subClassOf owl:Nothing",
        ":N owl:equivalentClass owl:Nothing",
        "owl:Nothing owl:equivalentClass :N",
        ":N owl:sameAs owl:Nothing",
    ],
)
def test_a_class_that_is_stated_to_be_empty_hides_no_other_root(axiom, profile):
    text = f"""{DISJOINT} {axiom} . :M rdfs:subClassOf :N . :Z rdfs:subClassOf :A, :B .
        :O rdfs:subClassOf owl:Nothing . :P rdfs:subClassOf :O ."""
    expected = {"N": None, "O": None, "Z": None, "M": "N", "P": "O"}
    assert dependencies(text, profile=profile, workers=1 + len(axiom) % 2) == expected
    assert report(text, profile=profile).overview.sections[0].size == 3


@pytest.mark.parametrize("profile", PROFILES[1:])
def test_in_a_cycle_the_class_that_is_stated_to_be_empty_is_the_root(profile):
    text = f":Z rdfs:subClassOf owl:Nothing, {some(':B')} . :B rdfs:subClassOf {some(':Z')} ."
    assert dependencies(text, profile=profile) == {"Z": None, "B": "Z"}
