"""What the W3C suites leave out. The expected rows follow from section 18 of SPARQL 1.1 Query."""

import pytest

from owldl.datalog.syntax import Variable
from owldl.errors import InputError
from owldl.sparql.syntax.parser import parse_query
from owldl.sparql.translation.programs import as_program
from tests.sparql.asking import KNOWN, ask, lines, quads, rows_on
from tests.support.closures import pipeline_of
from tests.support.entailment import EXAMPLE

PEOPLE = """
:p rdfs:domain :C . :a :p :b, :c . :b :p :c . :a :n 01 . :b :n 2 . :c :t "x\\ty", "b\\\\u0041" .
:a :address [ :in [ :name "town" ] ] .
"""
GRAPHS = ":p rdfs:domain :C . :a :p :b . :g { :a :p :b . :b :p :c } :h { :c :p :d . :h :q :a }"

CASES = [
    (PEOPLE, "SELECT ?x { ?x :p [] }", [":a", ":a", ":b"]),
    (PEOPLE, "SELECT ?x { ?x a ?c . :p rdfs:domain ?c }", [":a", ":b"]),
    (PEOPLE, "SELECT ?y { :a :p|:p ?y }", [":b", ":b", ":c", ":c"]),
    (PEOPLE, "SELECT ?y { :c !^:n ?y }", [":a", ":b"]),
    (PEOPLE, "SELECT ?y { :z :p* ?y }", [":z"]),
    (PEOPLE, "SELECT ?y { VALUES ?x { :z :b } ?x :p* ?y }", [":b", ":c"]),
    (PEOPLE, "SELECT ?x { ?x :n 01 }", [":a"]),
    (PEOPLE, "SELECT ?x { ?x :n 1 }", []),
    (PEOPLE, "SELECT ?x { ?x :n ?n FILTER(?n IN (1.0, ?none)) }", [":a"]),
    (PEOPLE, 'SELECT ?x { ?x :t "x\ty", "b\\\\u0041" }', [":c"]),
    (PEOPLE, "SELECT ?x { ?x :n ?n FILTER(?n = 1e0) }", [":a"]),
    (PEOPLE, 'SELECT ?x { ?x ?p ?o FILTER(!STRSTARTS(?o, "x") && REGEX(?o, "^B", "i")) }', [":c"]),
    (PEOPLE, "SELECT ?x { ?x :p :b FILTER(false) }", []),
    (PEOPLE, "SELECT ?x { ?x :n ?n FILTER(!(?none && ?n > 1)) }", [":a"]),
    (PEOPLE, 'SELECT ?x { ?x :n ?n FILTER(?n < "z" || ?n = 2) }', [":b"]),
    (PEOPLE, "SELECT * { ?x :n 2 FILTER(!BOUND(?y)) MINUS { ?x :t ?z } }", [":b"]),
    (PEOPLE, "SELECT ?x { ?x :p :b VALUES ?x {} }", []),
    (PEOPLE, "SELECT ?x ?m { ?x :n ?n OPTIONAL { ?y :n ?m FILTER(?m = ?n + 1) } }", [':a "2#', ":b "]),
    (PEOPLE, "SELECT ?x { ?x :n ?n FILTER NOT EXISTS { ?y :n ?m FILTER(?m > ?n) } }", [":b"]),
    (PEOPLE, "SELECT (IF(EXISTS { ?x :p/:p ?y }, :yes, :no) AS ?e) { ?x :n ?n }", [":no", ":yes"]),
    (PEOPLE, "SELECT (COUNT(DISTINCT ?u) AS ?n) { ?x :p [] BIND(UUID() AS ?u) }", ['"3#']),
    (PEOPLE, "SELECT (MIN(?y) AS ?m) (SUM(?y) AS ?s) { ?x :p ?y }", [":b "]),
    (PEOPLE, "SELECT ?x { ?x :p ?y } GROUP BY ?x HAVING(COUNT(*) > 1)", [":a"]),
    (PEOPLE, "SELECT ?x { ?x :n ?n { SELECT ?x { ?x :p ?y } ORDER BY ?x LIMIT 2 } }", [":a", ":a"]),
    (
        PEOPLE,
        "SELECT (GROUP_CONCAT(STR(?n)) AS ?all) { SELECT ?n { ?x :n ?n } ORDER BY DESC(?n) }",
        ['"2 01"'],
    ),
    (PEOPLE, "SELECT ?y { ?x :p* ?y FILTER(?x = :z) }", []),
    (PEOPLE, "ASK { :b a :C }", ["true"]),
    (PEOPLE, "ASK { :c a :C }", ["false"]),
    (
        PEOPLE,
        "CONSTRUCT { ?n :of ?x . ?x :is ?x . ?x :no ?none } { ?x :n ?n ; :p [] }",
        [":a :is :a .", ":b :is :b ."],
    ),
    (PEOPLE, "CONSTRUCT {} { ?x :p ?y }", []),
    (PEOPLE, "CONSTRUCT WHERE { :b :p ?y } LIMIT 5", [":b :p :c ."]),
    (GRAPHS, "SELECT ?y { :a :p ?y }", [":b"]),
    (GRAPHS, "SELECT ?g ?x { GRAPH ?g { ?x :p [] } }", [":g :a", ":g :b", ":h :c"]),
    (GRAPHS, "SELECT ?g { GRAPH ?g { :c a :C } }", ["<urn:owldl:inferred"]),
    (GRAPHS, "SELECT ?g { GRAPH ?g {} }", [":g", ":h", "<urn:owldl:inferred"]),
    (GRAPHS, "SELECT ?g { GRAPH ?g { ?g ?p ?o } }", [":h"]),
    (GRAPHS, "SELECT ?g ?y { GRAPH ?g { :a :p+ ?y } }", [":g :b", ":g :c"]),
    (GRAPHS, "SELECT ?x { GRAPH ?g { SELECT ?x { ?x :p [] } ORDER BY ?x LIMIT 1 } }", [":a", ":c"]),
    (GRAPHS, "SELECT ?n { GRAPH ?g { SELECT (COUNT(*) AS ?n) { ?x :p [] } } }", ['"0#', '"1#', '"2#']),
    (GRAPHS, "SELECT ?x FROM :h FROM <urn:owldl:inferred> { ?x :p [] ; a :C }", [":c"]),
    (GRAPHS, "SELECT ?g FROM NAMED :h { { GRAPH ?g { ?x :p [] } } UNION { ?x :p [] } }", [":h"]),
]


@pytest.mark.parametrize("workers", [1, 3])
@pytest.mark.parametrize(("data", "text", "expected"), CASES, ids=[case[1] for case in CASES])
def test_rows(data, text, expected, workers, threads):
    assert sorted(rows_on(data, text, workers=workers)) == expected


def test_a_description_follows_blank_nodes():
    described = rows_on(PEOPLE, "DESCRIBE * { ?x :p :b }", profile="none")
    assert len(described) == 6
    assert sum(row.startswith(":a") for row in described) == 4
    assert rows_on(PEOPLE, "DESCRIBE :nothing") == []


def test_pages_do_not_overlap(threads):
    with pipeline_of(quads(PEOPLE), workers=2) as pipeline:
        pages = [lines(ask(pipeline, f"SELECT * {{ ?s ?p ?o }} LIMIT 4 OFFSET {n}")) for n in range(0, 20, 4)]
        whole = lines(ask(pipeline, "SELECT * { ?s ?p ?o }"))
        assert sorted(row for page in pages for row in page) == sorted(whole)


def test_bindings_hold_throughout_a_query():
    given = {Variable("x"): f"<{EXAMPLE}b>"}
    assert rows_on(PEOPLE, "SELECT ?x ?y { ?x :p ?y }", given) == [":b :c"]
    assert rows_on(PEOPLE, "SELECT ?y { ?y :n [] FILTER(STR(?y) != STR(?x)) }", given) == [":a"]
    assert rows_on(PEOPLE, "CONSTRUCT { ?y :near ?x } { ?y :p :b }", given) == [":a :near :b ."]
    assert rows_on(PEOPLE, "SELECT ?y { ?x :p ?y MINUS { ?x :n [] } }", given) == []
    assert rows_on(PEOPLE, "SELECT ?y { ?x :p ?y MINUS { ?z :n [] } }", given) == [":c"]


def test_the_input_and_the_query_may_name_a_namespace_differently():
    assert rows_on(PEOPLE, f"PREFIX e: <{EXAMPLE}> SELECT ?y {{ e:b :p ?y }}") == [":c"]


@pytest.mark.parametrize(
    ("text", "message", "line", "column"),
    [
        ("SELECT * {\n  ?x ?y ?z .\n  ?x ?y }", "syntax error", 3, 9),
        ("SELECT * { ?x ?y ?z", "ends too soon", 1, 20),
        ("SELECT * {\n ?x nope:p ?y }", "unknown prefix nope:", 2, 5),
        ("# SERVICE\nASK { FILTER EXISTS { service <urn:x> {} } }", "SERVICE is refused", 2, 23),
        ("PREFIX a: <urn:a>\nLOAD <urn:x>", "LOAD is refused", 2, 1),
        ("INSERT DATA { <urn:a> <urn:b> <urn:c> }", "INSERT is refused", 1, 1),
    ],
)
def test_errors_have_a_place(text, message, line, column):
    with pytest.raises(InputError, match=message) as caught:
        parse_query(text, "q.rq")
    assert caught.value.location[:3] == ("q.rq", line, column)


def test_service_is_an_ordinary_name():
    assert rows_on(PEOPLE, 'ASK { ?service :service "SERVICE", <urn:service> }') == ["false"]


@pytest.mark.parametrize("clause", ["FROM", "FROM NAMED"])
def test_a_graph_that_is_not_loaded_is_refused(clause):
    with pytest.raises(InputError, match="FROM <urn:x> is refused"):
        rows_on(GRAPHS, f"ASK {clause} <urn:x> {{}}")


def test_a_query_as_one_program():
    found = as_program(parse_query("SELECT ?y ?none { ?x :p ?y }", prefixes=KNOWN))
    (rule,) = found.program.rules
    assert (rule.head.predicate, len(rule.head.arguments)) == (found.answer, 2)
    assert (found.variables, found.columns) == (("y", "none"), (0, None))
    with pytest.raises(InputError, match="cannot evaluate the query's ORDER BY"):
        as_program(parse_query("SELECT * { ?x ?p ?y } ORDER BY ?x"))
