"""JSON-LD's local contexts, and JSON that is not JSON-LD."""

import json

import pytest

from owldl.errors import InputError
from owldl.read import limits
from owldl.read.imports import CATALOG
from owldl.read.sources import open_source
from owldl.terms.vocabulary import RDF
from tests.read.harness import read_source, rows, statements, warned

NAME = {"name": "http://e/name"}


@pytest.fixture
def read(tmp_path):
    def with_files(context, **files):
        (tmp_path / "in/sub").mkdir(parents=True, exist_ok=True)
        for name, content in files.items():
            (tmp_path / "in" / f"{name}.json").write_text(json.dumps({"@context": content}))
        text = json.dumps({"@context": context, "@id": "s", "name": "Ada"}, indent=1)
        (tmp_path / "in/data.jsonld").write_text(text)
        return rows(read_source(open_source(tmp_path / "in/data.jsonld", 0)))

    return with_files


@pytest.mark.parametrize(
    ("context", "files"),
    [
        ("a.json", {"a": NAME}),
        ("a.json", {"a": NAME | {"@base": "http://ignored/"}}),
        ([{"e": "http://e/"}, "./a.json"], {"a": [{"name": "e:name"}]}),
        ("sub/a.json", {"sub/a": "b.json", "sub/b": NAME}),
        ({"@import": "a.json", "e": "http://e/"}, {"a": {"e": "http://overridden/", "name": "e:name"}}),
        ({"name": {"@id": "http://e/name", "@context": "a.json"}}, {"a": {}}),
    ],
)
def test_contexts_in_local_files(context, files, read, tmp_path):
    assert read(context, **files) == [f'<{tmp_path.as_uri()}/in/s> <http://e/name> "Ada"']


@pytest.mark.parametrize("value", ['"e:j": {"@type": "@json", "@value": %s}', '"data": %s'])
def test_a_json_literal_keeps_its_context(value, tmp_path):
    (tmp_path / "a.json").write_text('{"@context": {"data": {"@id": "e:j", "@type": "@json"}}}')
    (tmp_path / "in.jsonld").write_text(
        '{"@context": "a.json", "@id": "e:s", ' + value % '{"@context": "a.json"}' + "}"
    )
    found = rows(read_source(open_source(tmp_path / "in.jsonld", 0)))
    assert found == [rf'<e:s> <e:j> "{{\"@context\":\"a.json\"}}"^^<{RDF}JSON>']


def test_a_catalog_stands_in_for_a_remote_context(read, tmp_path):
    read(NAME, **{"../a": NAME})
    (tmp_path / "in" / CATALOG).write_text('<catalog><uri name="http://e/c" uri="../a.json"/></catalog>')
    assert read("http://e/c")[0].endswith('<http://e/name> "Ada"')


@pytest.mark.parametrize(
    ("context", "files", "message"),
    [
        ("gone.json", {}, "data.jsonld:2:14: .*'gone.json' is not a file"),
        ("../a.json", {"../a": NAME}, "not a file in or below"),
        ({"@import": "http://127.0.0.1:9/c"}, {}, "remote document"),
        ("a.json", {"a": "b.json", "b": "a.json"}, "includes itself"),
        ({"@import": "a.json"}, {"a": [NAME]}, "not one JSON object"),
        ("a.json", {"a": ["b.json"] * 99, "b": ["c.json"] * 99, "c": NAME}, "times as long"),
    ],
)
def test_contexts_that_cannot_be_read(context, files, message, read, monkeypatch):
    monkeypatch.setattr(limits, "CONTEXT_GROWTH_BYTES", 10_000)
    with pytest.raises(InputError, match=message):
        read(context, **files)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"name": "Ada", "friend": {"@id": "a:b", "a:p": 1}}', 'no "@context"'),
        ('{"@context": {"nom": "a:nom"}, "name": "Ada"}', 'gives no IRI to keys or values such as "name"'),
        ('{"graphs": [{"nodes": []}]}', "OBO Graphs"),
        ("[1, 2]", "none of its objects"),
    ],
)
def test_json_without_triples_says_why(text, cause):
    found, [warning] = warned(text, "a.json")
    assert not found and warning.startswith("a.json: the JSON yields no triples") and cause in warning


def test_what_json_ld_drops_is_counted():
    found, [warning] = warned('{"@id": "a:s", "a:p": [{"@id": "a:o"}, {"@id": "a:x> <a:g"}], "name": "Ada"}')
    assert found == ["<a:s> <a:p> <a:o>"] and "left out 2 JSON keys or values" in warning


def test_a_string_with_a_language_needs_its_tag():
    with pytest.raises(InputError, match=r"input:2:.*no language tag"):
        statements(f'{{"a:p":\n{{"@value": "x", "@type": "{RDF}langString"}}}}')


def test_a_long_string_is_read_up_to_the_limit_that_the_error_names():
    def document(size):
        return json.dumps({"@id": "a:s", "a:p": "x" * size})

    assert len(statements(document(limits.JSON_STRING_BYTES), "jsonld")) == 1
    with pytest.raises(InputError, match="a string is longer than the limit of 7 MiB"):
        statements(document(9 << 20), "jsonld")
