"""`materialize`, `check`, `explain` and `translate`."""

import gzip
import json
import subprocess
import sys

import pyoxigraph as ox
import pytest

from owldl.datalog.parser import parse
from owldl.datalog.syntax import TRIPLE
from tests.oracles import datalog
from tests.support.commands import owldl, saved
from tests.support.entailment import EXAMPLE, read_file, turtle
from tests.support.shared_data import ROOT

SCHOOL = "ex:Student rdfs:subClassOf ex:Person . ex:ada a ex:Student ."
CLASH = SCHOOL + " ex:Person owl:disjointWith ex:Robot . ex:ada a ex:Robot ."
INFERRED = " ".join(turtle(":ada a :Person .")[0]) + " .\n"


@pytest.fixture
def school(tmp_path):
    return saved(tmp_path / "school.ttl", SCHOOL)


def test_from_standard_input_to_standard_output(school):
    done = owldl("materialize", "-", "--inferred-only", input=school.read_text())
    assert done.stdout == INFERRED
    assert done.stderr.startswith("owldl: 2 triples read, 1 inferred, consistent (")
    assert done.stderr.count("\n") == 1


@pytest.mark.parametrize("name", ["o.nt", "o.nq", "o.ttl", "o.trig", "o.n3", "o.rdf", "o.jsonld", "o.nt.gz"])
def test_each_format_can_be_read_back(school, tmp_path, name):
    assert not owldl("materialize", school, "-o", tmp_path / name, "--quiet", "--workers", 2).stderr
    if name.endswith(".gz"):
        assert INFERRED.encode() in gzip.decompress((tmp_path / name).read_bytes())
    else:
        assert set(read_file(tmp_path / name)) == {*read_file(school), *turtle(":ada a :Person .")}


@pytest.mark.parametrize("workers", [1, 2])
def test_stated_triples_keep_their_graphs(tmp_path, school, workers):
    named = saved(
        tmp_path / "in.trig", "ex:g { ex:ada a ex:Student . ex:bo a ex:Student } ex:cy ex:likes ex:bo ."
    )
    done = owldl("materialize", school, named, "--format", "nq", "--workers", workers)
    quads = [
        (q.subject.value.removeprefix(EXAMPLE), str(q.graph_name))
        for q in ox.parse(done.stdout, ox.RdfFormat.N_QUADS)
    ]
    default, g, inferred = str(ox.DefaultGraph()), f"<{EXAMPLE}g>", "<urn:owldl:inferred>"
    expected = [
        ("Student", default),
        ("ada", default),
        ("cy", default),
        ("ada", g),
        ("bo", g),
        ("ada", inferred),
        ("bo", inferred),
    ]
    assert sorted(quads) == sorted(expected)


def test_blank_nodes_of_different_files_stay_apart(tmp_path):
    files = [saved(tmp_path / f"{name}.ttl", f"_:x a ex:{name} .") for name in "AB"]
    assert len({line.split()[0] for line in owldl("materialize", *files).stdout.splitlines()}) == 2


@pytest.mark.parametrize("workers", [1, 3])
def test_a_syntax_error_names_the_first_bad_line_and_keeps_the_old_output(tmp_path, workers):
    lines = [f"<{EXAMPLE}s{n}> <{EXAMPLE}p> <{EXAMPLE}o> .\n" for n in range(9000)]
    lines[4000] = lines[8000] = "not a triple\n"
    (tmp_path / "bad.nt").write_text("".join(lines))
    (tmp_path / "out.nt").write_text("old")
    arguments = ["materialize", "bad.nt", "-o", "out.nt", "--workers", workers]
    assert "bad.nt:4001" in owldl(*arguments, status=2, cwd=tmp_path).stderr
    assert {path.name: path.read_text()[:3] for path in tmp_path.iterdir()} == {
        "bad.nt": "<ht",
        "out.nt": "old",
    }
    assert (
        "8,998 triples read, 2 invalid lines skipped"
        in owldl(*arguments, "--skip-invalid", cwd=tmp_path).stderr
    )


def test_imports_come_from_the_catalog_or_are_named(tmp_path):
    saved(tmp_path / "base.ttl", "ex:base a owl:Ontology . " + SCHOOL)
    (tmp_path / "catalog-v001.xml").write_text(
        '<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">'
        f'<uri name="{EXAMPLE}base" uri="base.ttl"/></catalog>'
    )
    done = owldl("materialize", saved(tmp_path / "top.ttl", "ex:top owl:imports ex:base, ex:lost ."))
    assert INFERRED in done.stdout
    assert done.stderr.count("warning") == 1
    assert f"{EXAMPLE}lost" in done.stderr


def test_an_inconsistent_input_warns_or_with_strict_writes_nothing(tmp_path):
    clash, target = saved(tmp_path / "clash.ttl", CLASH), tmp_path / "out.nt"
    assert "ex:ada is in both" in owldl("materialize", clash, "-o", target, "--strict", status=1).stderr
    assert not target.exists()
    assert "warning: the input is inconsistent" in owldl("materialize", clash, "-o", target).stderr
    assert INFERRED in target.read_text()


def test_check(tmp_path, school):
    assert json.loads(owldl("check", school, "--json").stdout) == {
        "consistent": True,
        "clashes": [],
        "unsatisfiable": [],
        "ignored": [],
        "missing_imports": [],
    }
    clash = saved(tmp_path / "clash.ttl", CLASH + " ex:knows a owl:ReflexiveProperty .")
    report = json.loads(owldl("check", clash, "--json", "--explain", status=1).stdout)
    (record,) = report["clashes"]
    assert (report["consistent"], record["rule"], len(report["ignored"])) == (False, "cax-dw", 1)
    assert set(map(tuple, record["triples"])) == set(
        turtle(":Person owl:disjointWith :Robot . :ada a :Person, :Robot .")
    )
    assert [proof["triple"] for proof in record["proofs"]] == record["triples"]
    text = owldl("check", clash, "--explain", status=1).stdout
    assert "ex:ada a ex:Person  [cax-sco]" in text
    assert "owl:ReflexiveProperty in an axiom about ex:knows" in text


def test_explain(school):
    ask = ["explain", school, "--triple", "ex:ada a ex:Person"]
    assert owldl(*ask).stdout.splitlines() == [
        "ex:ada a ex:Person  [cax-sco]",
        "├─ ex:Student rdfs:subClassOf ex:Person  [stated]",
        "└─ ex:ada a ex:Student  [stated]",
    ]
    leaves = [{"triple": list(triple), "rule": None, "premises": []} for triple in read_file(school)]
    tree = {"triple": INFERRED.split()[:3], "rule": "cax-sco", "premises": leaves}
    assert json.loads(owldl(*ask, "--format", "json").stdout) == tree
    assert owldl(*ask, "--format", "dot").stdout.count("->") == 2
    assert "does not follow" in owldl("explain", school, "--triple", "ex:ada a ex:Robot", status=1).stderr
    assert "prefix" in owldl("explain", school, "--triple", "no:ada a ex:Robot", status=2).stderr


def test_a_proof_may_be_deeper_than_the_stack(tmp_path):
    chain = " ".join(f"ex:n{n} ex:next ex:n{n + 1} ." for n in range(1100))
    data = saved(
        tmp_path / "chain.ttl",
        "ex:n0 a ex:On . ex:On rdfs:subClassOf [ owl:onProperty ex:next ; owl:allValuesFrom ex:On ] ."
        + chain,
    )
    assert (
        owldl("explain", data, "--triple", "ex:n1100 a ex:On", "--format", "json").stdout.count("cls-avf")
        == 1100
    )


def test_translate_gives_a_rule_for_each_axiom(tmp_path):
    ontology = saved(
        tmp_path / "o.ttl",
        SCHOOL
        + " ex:Person rdfs:subClassOf ex:Agent . ex:uncle owl:propertyChainAxiom (ex:parent ex:brother) .",
    )
    text = owldl("translate", ontology).stdout
    assert "ex:Person(X) :- ex:Student(X).\n" in text
    assert "ex:uncle(X, Z) :- ex:parent(X, Y), ex:brother(Y, Z).\n" in text
    assert "ex:Agent(X) :- ex:Student(X)" not in text
    assert "scan ex:parent(X, Y)" in owldl("translate", ontology, "--to", "algebra").stdout


@pytest.mark.parametrize(
    "files", [("university/ontology.ttl", "university/data.nt"), ("family/ontology.ttl", "family/data.ttl")]
)
def test_the_translation_parses_again_and_derives_the_same_of_individuals(files):
    ontology, data = (ROOT / "ontologies" / name for name in files)
    individuals = {subject for subject, _, _ in read_file(data)}
    program = parse(owldl("translate", ontology).stdout)
    derived = datalog.evaluate(program, {TRIPLE: {*read_file(ontology), *read_file(data)}})[TRIPLE]
    closure = {
        tuple(map(str, q.triple))
        for q in ox.parse(owldl("materialize", ontology, data).stdout, ox.RdfFormat.N_TRIPLES)
    }

    def about_individuals(triples):
        return {
            (s, p, o)
            for s, p, o in triples
            if s in individuals and s != o and "_:" not in s + o and "#Thing" not in o
        }

    assert about_individuals(derived) == about_individuals(closure)


@pytest.mark.parametrize(("arguments", "unwanted"), [(["--help"], "numpy"), (["materialize", "-"], "rdflib")])
def test_imports_are_lazy(arguments, unwanted):
    command = [sys.executable, "-X", "importtime", "-m", "owldl", *arguments]
    done = subprocess.run(command, input="", capture_output=True, text=True, check=True)
    assert "click" in done.stderr
    assert f" {unwanted}\n" not in done.stderr


def test_each_command_has_an_example():
    from owldl.cli.commands import owldl as group

    for name in group.commands:
        assert f"owldl {name} " in owldl(name, "--help").stdout.partition("Example")[2]


def test_the_statistics_of_a_query_count_a_whole_closure(tmp_path):
    data = saved(tmp_path / "a.ttl", "ex:A rdfs:subClassOf ex:B . ex:x a ex:A .")
    owldl("query", data, "--whole", "-e", "ASK { ?x a ex:B }", "--stats", tmp_path / "stats.json")
    assert json.loads((tmp_path / "stats.json").read_text())["triples_inferred"] == 1
