"""Shorthand for running SHACL rules on Turtle."""

from owldl.shacl import read_rules
from tests.oracles.owl_rules import by_value
from tests.support.closures import output, pipeline_of
from tests.support.entailment import EXAMPLE, turtle

SH = "http://www.w3.org/ns/shacl#"
DECLARED = f':ns sh:declare [ sh:prefix "" ; sh:namespace "{EXAMPLE}"^^xsd:anyURI ] .'


def graph(text):
    return turtle(text, sh=SH)


def sparql(construct, where="", more=""):
    """A rule, as the object of sh:rule."""
    text = f"CONSTRUCT {{ {construct} }} WHERE {{ {where} }}"
    return f"[ a sh:SPARQLRule ; sh:prefixes :ns ; sh:construct '''{text}''' ; {more} ]"


def triple(predicate, object_, more="", subject="sh:this"):
    parts = f"sh:subject {subject} ; sh:predicate {predicate} ; sh:object {object_}"
    return f"[ a sh:TripleRule ; {parts} ; {more} ]"


def on(class_, *rules):
    return f"{class_}Shape sh:targetClass {class_} ; sh:rule {', '.join(rules)} . "


def started(text, **options):
    options = {"profile": "none", "shacl": True, "workers": 1, **options}
    return pipeline_of(graph(DECLARED + text), shacl_reader=read_rules, **options)


def inferred(text, **options):
    """By value. All rules must run."""
    with started(text, **options) as pipeline:
        assert [one.message for one in pipeline.report().ignored] == []
        return by_value(output(pipeline, part="inferred"))


def expected(text):
    return by_value(graph(text))


def unless(conclusion, absent, more=""):
    return sparql(f"$this {conclusion}", f"FILTER NOT EXISTS {{ $this {absent} }}", more)
