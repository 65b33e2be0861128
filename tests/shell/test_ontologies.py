"""The scripts of ontologies against the engine, which is itself tested against an oracle."""

import math
import os
import random
import re
import shutil
import subprocess
from collections import Counter

import pyoxigraph
import pytest

from owldl.api import translation
from owldl.errors import InputError
from owldl.read.batch import Batch
from owldl.shell.spelling import may_be_respelled
from owldl.sparql.evaluation import answer
from owldl.sparql.results.formats import serialize
from owldl.sparql.syntax.parser import parse_query
from owldl.terms.datatypes import DATATYPES
from owldl.terms.lexical import INTEGER_RANGES
from owldl.terms.vocabulary import PREFIXES
from tests.oracles.owl_values import iri
from tests.shell.running import AWKS, needs, run, write
from tests.support.closures import output, pipeline_of
from tests.support.entailment import EXAMPLE
from tests.support.random_ontologies import (
    CLASSES,
    INDIVIDUALS,
    LITERALS,
    PROPERTIES,
    random_axiom,
    random_ontology,
)

TYPE, SAME_AS = iri("rdf:type"), iri("owl:sameAs")
PLAIN = [term for term in LITERALS if not may_be_respelled(term)]


def lines_of(triples):
    return [" ".join(triple) + " ." for triple in triples]


def split_at_random(seed):
    """A schema and data. Most have only canonical literals, and a few have any triple in the data."""
    rng = random.Random(seed)
    # Puns and axioms about the vocabulary often do lead to new axioms, so only every third has them.
    ordinary = [triple for _ in range(rng.randint(6, 14)) for triple in random_axiom(rng, strange=0)]
    triples = ordinary if seed % 3 else random_ontology(seed)
    plain, careless = rng.random() < 0.85, rng.random() < 0.1
    spelled = {term: rng.choice(PLAIN) for term in LITERALS if plain and may_be_respelled(term)}
    schema, data = [], []
    for s, p, o in dict.fromkeys((s, p, spelled.get(o, o)) for s, p, o in triples):
        is_fact = (
            p in (*PROPERTIES, SAME_AS) or (p == TYPE and o in CLASSES) or (careless and rng.random() < 0.2)
        )
        movable = is_fact and not any(term.startswith("_:") for term in (s, o))
        (data if movable and rng.random() < 0.85 else schema).append((s, p, o))
    names = [*INDIVIDUALS[:-1], "_:data"]
    data += [(rng.choice(names), rng.choice(PROPERTIES), rng.choice(names)) for _ in range(2)]
    return schema, data


def triples_of(turtle, stem="b"):
    labels = {}

    def spelled(node):
        is_blank = isinstance(node, pyoxigraph.BlankNode)
        return labels.setdefault(node, f"_:{stem}{len(labels)}") if is_blank else str(node)

    header = "".join(f"@prefix {name}: <{iri}> ." for name, iri in {**PREFIXES, "": EXAMPLE}.items())
    quads = pyoxigraph.parse(header + turtle, pyoxigraph.RdfFormat.TURTLE)
    return [tuple(map(spelled, quad.triple)) for quad in quads]


def compare(folder, schema, data, query=None, awk="awk", repeated=(), **options):
    """The refusal, or None after checking the result. Only the script gets the `repeated` triples."""
    write(folder, {"data.nt": "\n".join(lines_of([*repeated, *data]))})
    with pipeline_of(schema, **options) as pipeline:
        query = query and parse_query(query, prefixes=pipeline.prefixes)
        try:
            script = translation.of_ontology(pipeline, "bash", query)
        except InputError as error:
            return f"at compile time: {error.message}"
        pipeline.add(Batch.of(data))
        if query:
            expected = b"".join(serialize(answer(pipeline, query), "tsv")).decode().split("\n")[:-1]
        else:
            expected = lines_of(output(pipeline))
    status, lines, messages = run(folder, script, "data.nt", AWK=awk)
    if status == 2:
        assert not lines
        return messages
    found, wanted = Counter(re.sub(r"_:f+1_", "_:", line) for line in lines), Counter(expected)
    assert (status, found - wanted, wanted - found) == (0, {}, {}), (messages, found - wanted, wanted - found)
    return None


QUERIES = [
    None,
    "SELECT * { ?x a :C }",
    "SELECT ?x { ?x :p ?y OPTIONAL { ?y a ?class } }",
    None,
    "SELECT * { :x ?p ?o }",
    "SELECT * { { ?x :q+ :y } UNION { ?x owl:sameAs ?y } MINUS { ?x a :D } }",
    "SELECT * { ?c rdfs:subClassOf ?d . ?x a ?c FILTER NOT EXISTS { ?x :r [] } }",
]


def compare_random(folder, seed):
    keep = "tidy" if seed % 4 == 0 else "standard"
    awk = next(name for name in (("mawk", "gawk")[seed % 5 == 0], "awk") if shutil.which(name))
    return compare(folder, *split_at_random(seed), QUERIES[seed % len(QUERIES)], awk, keep=keep)


def test_random_ontologies_agree_or_are_refused(tmp_path):
    """OWLDL_SCRIPT_SEEDS asks for a longer run."""
    seeds = range(85, 85 + int(os.environ.get("OWLDL_SCRIPT_SEEDS", 12)))
    refusals = [compare_random(tmp_path, seed) for seed in seeds]
    assert refusals.count(None) > len(refusals) / 2, refusals


ANIMALS = ":Cat rdfs:subClassOf :Animal . :feeds rdfs:range :Cat ."
ADULTS = "[ owl:onProperty :age; owl:someValuesFrom xsd:unsignedByte ] rdfs:subClassOf :Aged ."
ONE_MOTHER = (
    """:Child rdfs:subClassOf [ owl:onProperty :mother; owl:maxCardinality "1"^^xsd:nonNegativeInteger ] ."""
)
PAIR = ":Pair owl:oneOf :list . :list rdf:first :a; rdf:rest (:b) ."
STRAYS = ":Stray(X) :- :Animal(X), not :feeds(_, X)."
ALL = "SELECT * { ?s ?p ?o }"

EXACT = {
    "headers": (
        ANIMALS,
        "<urn:o> a owl:Ontology; owl:imports <urn:i> . :a :feeds :b; :has (1 2) .",
        None,
        {},
    ),
    "equality in the data": (ANIMALS, ":a :feeds :b . :c owl:sameAs :b .", "SELECT * { ?x a :Animal }", {}),
    "derived equality": (ONE_MOTHER, ":a a :Child; :mother :b, :c . :b :age 40 .", None, {}),
    "an equal member": (PAIR, ":c owl:sameAs :a .", "SELECT * { ?x a :Pair }", {}),
    "equal to a value": (ONE_MOTHER + ANIMALS, ":a owl:sameAs 'x' . :b :feeds :a .", ALL, {}),
    "a clash of values": (":age a owl:FunctionalProperty .", ":a :age 1, 2, 'x' .", None, {}),
    "datatypes": (ADULTS, ":a :age 255 . :b :age 256 . :c :age 'x', 0.5, -1, true; :size 1e0 .", None, {}),
    "values that nothing compares": (
        ":size rdfs:domain :Box; rdfs:range xsd:double .",
        ":a :size 1e0 .",
        None,
        {},
    ),
    "stated though trivial": (ANIMALS, ":a owl:sameAs :a . rdfs:label a owl:AnnotationProperty .", ALL, {}),
    "stated though untidy": (
        ANIMALS + ":Cat a owl:Class .",
        ":a a owl:Thing . :b a :Cat .",
        None,
        {"keep": "tidy"},
    ),
    "no literal subjects": (ANIMALS, ":a :feeds 'x' .", "ASK { ?x a :Cat }", {}),
    "a question": (ANIMALS, ":a :feeds :b .", "ASK { ?x a :Cat }", {}),
    "no profile": (ANIMALS, ":a :feeds :b; owl:sameAs :c; rdfs:range :D .", None, {"profile": "none"}),
    "negation": (ANIMALS + ":b a :Cat . :c a :Cat .", ":a :feeds :b .", None, {"rules": STRAYS}),
    "two workers": (ANIMALS + PAIR, ":a :feeds :b .", None, {"workers": 2}),
}

REFUSED = {
    "data.nt:1: rdfs:subClassOf states an axiom": (ANIMALS, ":Dog rdfs:subClassOf :Animal .", None, {}),
    "owl:SymmetricProperty states an axiom": (ANIMALS, ":feeds a owl:SymmetricProperty .", None, {}),
    "new axiom (rdfs:subClassOf)": (
        ":under rdfs:subPropertyOf rdfs:subClassOf .",
        ":A :under :B .",
        "ASK {}",
        {},
    ),
    "new axiom (rdf:first)": (PAIR, ":list rdf:first :c .", "ASK {}", {}),
    "new axiom (rdfs:range)": (ANIMALS, ":feeds owl:sameAs :nourishes .", "ASK {}", {}),
    "by its value": (ADULTS, ":a :age 01 .", None, {}),
    "compile time: a script cannot match": (":C owl:onProperty :p; owl:hasValue 1e0 .", "", None, {}),
    "compile time: a script cannot give": ("rdf:type rdfs:range :Kind .", "", None, {}),
    "compile time: a script cannot keep": (ANIMALS, "", None, {"keep": "all"}),
    "compile time: a script cannot run": (ANIMALS, "", None, {"profile": "rdfs"}),
    "compile time: a script cannot evaluate the query's": (ANIMALS, "", ALL + " ORDER BY ?s", {}),
    "makes two terms equal": (ANIMALS, ":a owl:sameAs :b .", None, {"rules": STRAYS}),
}


@pytest.mark.parametrize("name", EXACT)
def test_exact(tmp_path, threads, name):
    schema, data, query, options = EXACT[name]
    assert compare(tmp_path, triples_of(schema), triples_of(data, "d"), query, **options) is None


@pytest.mark.parametrize("message", REFUSED)
def test_refused(tmp_path, message):
    schema, data, query, options = REFUSED[message]
    assert message in compare(tmp_path, triples_of(schema), triples_of(data, "d"), query, **options)


@pytest.mark.parametrize("awk", AWKS)
def test_the_data_may_repeat_the_ontology_under_other_labels(tmp_path, awk):
    some = "[ owl:onProperty :feeds; owl:someValuesFrom :Cat ]"
    text = f""":Keeper owl:equivalentClass [ owl:intersectionOf (:Person {some}) ] .
        :Vet rdfs:subClassOf {some} . [] a owl:AllDisjointClasses; owl:members (:Cat :Person) .
        :age rdfs:range [ owl:withRestrictions ([ xsd:minInclusive 0 ]) ] . {ONE_MOTHER}"""
    schema, data = triples_of(text), triples_of("[] a :Person; :feeds [ a :Cat ] .", "d")
    copy = triples_of(text, "copy")
    assert compare(tmp_path, schema, data, None, awk, [*reversed(copy), *copy]) is None
    for changed in (text.replace("(:Person", "(:Robot"), text + f":Child rdfs:subClassOf {some} ."):
        assert "data.nt:" in compare(tmp_path, schema, data, "ASK {}", awk, triples_of(changed, "copy"))


def test_equality_needs_input_that_can_be_read_twice(tmp_path):
    with pipeline_of(triples_of(ANIMALS)) as pipeline:
        script = translation.of_ontology(pipeline, "bash")
    status, lines, message = run(tmp_path, script, "-", stdin=f"<urn:a> {SAME_AS} <urn:b> .".encode())
    assert (status, lines) == (2, []) and "give it as a file" in message


@needs("shellcheck")
def test_shellcheck_finds_nothing(tmp_path):
    with pipeline_of(triples_of(ADULTS)) as pipeline:
        for name, query in {"closure.sh": None, "query.sh": parse_query("ASK { ?x a <urn:$c> }")}.items():
            write(tmp_path, {name: translation.of_ontology(pipeline, "bash", query)})
    result = subprocess.run(["shellcheck", *tmp_path.iterdir()], capture_output=True, text=True)
    assert (result.returncode, result.stdout) == (0, "")


def test_value_spaces_are_those_of_the_engine(tmp_path):
    bounds = {int(n) for pair in INTEGER_RANGES.values() for n in pair if abs(n) != math.inf}
    values = [str(bound + step) for bound in bounds for step in (-1, 0, 1)]
    values += [
        "0.5",
        "true",
        "'x'@en",
        "'x'^^xsd:anyURI",
        "'2020-01-01'^^xsd:date",
        "'x'^^rdfs:Literal",
        ":a",
    ]
    values += [f"'{text}'" for text in ("", "en-GB", "toolongtag", "a:b", "1a", "a b", " a", "a  b", "a\\tb")]
    data = triples_of("".join(f":v{number} :p {value} ." for number, value in enumerate(values)))
    rules = "".join(
        f"[X, :in, {datatype}] :- :p(X, V), in_value_space(V, {datatype})." for datatype in DATATYPES
    )
    assert compare(tmp_path, [], data, rules=rules, profile="none") is None
