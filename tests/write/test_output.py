"""Formatting lines, and files that appear whole or not at all."""

import gzip
import os
import random
import stat
import threading

import numpy as np
import pytest
import rdflib

from owldl.errors import InputError, OwldlWarning, RunError
from owldl.read.batch import Batch
from owldl.read.sources import open_source
from owldl.read.syntaxes import OUTPUT_FORMATS, format_for, has_graphs
from owldl.terms import arrays
from owldl.terms.vocabulary import RDF, TYPE, XSD
from owldl.write import lines, turtle
from owldl.write.lines import LineWriter
from owldl.write.output import Output
from tests.read.harness import canonical, read_source, rows

LINE = b"<a:s> <http://e/p> <a:o> .\n"
AWKWARD = [
    f"<http://e/s> {TYPE} <http://e/C>",
    f"_:f0-1 {TYPE} <http://e/1>",
    f"<http://e/t> {TYPE} <{RDF}Description>",
    f'<http://e/u> {TYPE} "class"',
    r'<http://e/s> <http://e/p> " <a> & \"b\"\r\n\t\\b é\u007F "@en-gb',
    f'<http://e/s> <http://e/p> "01"^^<{XSD}integer>',
    f'<http://e/s> <http://e/p> "<a"^^<{RDF}XMLLiteral>',
    '<http://e/s> <http://e/1p> ""',
    '<http://e/s> <urn:a:b> " "',
    "<http://e/s.> <http://e/p> _:f0.a-3Ab",
    "_:f0_x <http://e/p> <e:x?a&b>",
]
PREFIXES = {"e": "http://e/", "": "urn:a:", "1": "a:", "bad": "a b", "rdf": "a:r", "xmlx": "a:x"}


@pytest.mark.parametrize(("separator", "ending"), [(" ", " .\n"), ("\t", "\n"), ("", "\n"), (", ", "")])
@pytest.mark.parametrize("width", [1, 3, 4])
def test_lines(separator, ending, width, monkeypatch):
    monkeypatch.setattr(lines, "_CHUNK_BYTES", 900)
    rng = random.Random(width)
    terms = ["", "é", "<a:b>", "x" * 300]
    table = [[rng.randrange(4) for _ in range(width)] for _ in range(120)]
    expected = "".join(separator.join(terms[cell] for cell in row) + ending for row in table).encode()
    writer = LineWriter(arrays.texts(["sliced off", *terms])[1:], separator, ending)
    for kind in (np.int32, np.uint32, np.int64, np.uint64):
        columns = list(np.array(table, kind).T)
        chunks = [bytes(chunk) for chunk in list(writer.lines(columns))]
        assert b"".join(chunks) == expected
        assert all(chunk.endswith(ending.encode()) and len(chunk) < 2200 for chunk in chunks)
        assert writer.size(columns) == len(expected)


def test_no_lines():
    writer, columns = LineWriter(arrays.texts([])), [np.zeros(0, np.int32)] * 3
    assert (list(writer.lines(columns)), writer.size(columns)) == ([], 0)


def write(path, format, statements):
    with Output(str(path), format) as output:
        output.prefixes = PREFIXES
        chunks = [memoryview(f"{statement} .\n".encode()) for statement in statements]
        if format == "ttl":
            batch, usable = Batch.of_lines(b"".join(chunks)), turtle.usable_prefixes(PREFIXES)
            chunks = [
                turtle.directives(usable),
                *turtle.TurtleWriter(batch.terms, usable).lines(batch.columns),
            ]
        for chunk in chunks:
            output.write(chunk)


@pytest.mark.parametrize("packing", ["", ".gz", ".bz2", ".XZ"])
@pytest.mark.parametrize("format", OUTPUT_FORMATS)
def test_round_trip(format, packing, tmp_path):
    path = tmp_path / f"out.{format}{packing}"
    for statements in ([], AWKWARD + ["<a:s> <a:p> <a:o> <a:g>"] * has_graphs(format)):
        write(path, format, statements)
        source = open_source(path, 0)
        assert (source.compression is None) == (not packing)
        assert canonical(rows(read_source(source))) == canonical(statements)


@pytest.mark.parametrize(("format", "parser"), [("rdfxml", "xml"), ("ttl", "turtle"), ("jsonld", "json-ld")])
def test_rdflib_reads_the_output(format, parser, tmp_path):
    # rdflib rewrites XML literals, and fails on a Turtle name that ends in an escaped dot.
    statements = [line for line in AWKWARD if "XMLLiteral" not in line and "s.>" not in line]
    write(tmp_path / "out", format, statements)
    expected = rdflib.Graph().parse(data=" .\n".join([*statements, ""]), format="nt")
    found = rdflib.Graph().parse(tmp_path / "out", format=parser)
    assert len(found) == len(expected)
    assert {o for o in expected.objects() if not isinstance(o, rdflib.BNode)} <= set(found.objects())


@pytest.mark.parametrize(
    ("format", "statement"),
    [
        ("rdfxml", "<a:s> <http://e/1> <a:o>"),
        ("rdfxml", f"<a:s> <{RDF}li> <a:o>"),
        ("rdfxml", r'<a:s> <a:p> "\u0001"'),
        ("rdfxml", "<a:s> <a:p> <a:o> <a:g>"),
        ("rdfxml", "<a:s> <a:p> <<( <a:s> <a:p> <a:o> )>>"),
        ("n3", "<a:s> <a:p> <a:o> <a:g>"),
        ("jsonld", "<a:s> <a:p> <<( <a:s> <a:p> <a:o> )>>"),
        ("n3", "<a:s> <a:p> <<( <a:s> <a:p> <a:o> )>>"),
    ],
)
def test_what_a_format_cannot_express(format, statement, tmp_path):
    with pytest.raises(InputError, match="cannot"):
        write(tmp_path / "out", format, [statement] * 9)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("name", "format"), [("out", "nt"), ("out.gz", "ttl")])
def test_an_interrupt_leaves_the_earlier_file(name, format, tmp_path):
    (path := tmp_path / name).write_text("earlier")
    threads = threading.active_count()
    with pytest.raises(KeyboardInterrupt), Output(str(path), format) as output:
        output.write(LINE)
        raise KeyboardInterrupt
    assert [file.read_text() for file in tmp_path.iterdir()] == ["earlier"]
    assert threading.active_count() == threads


def test_links_and_modes_are_kept_and_others_may_write(tmp_path):
    (target := tmp_path / "target").write_text("earlier")
    target.chmod(0o640)
    (link := tmp_path / "link").symlink_to(target)
    with Output(str(link)) as output, open(output.direct_path, "r+b") as file:
        file.write(LINE)
    assert link.is_symlink()
    assert (target.read_bytes(), stat.S_IMODE(target.stat().st_mode)) == (LINE, 0o640)


def test_streams_are_written_in_place(tmp_path, capfdbinary):
    os.mkfifo(fifo := tmp_path / "fifo.gz")
    reader = os.open(fifo, os.O_RDONLY | os.O_NONBLOCK)
    for path in (None, "-", "/dev/stdout", os.devnull, str(fifo)):
        with Output(path, "raw") as output:
            assert output.direct_path is None
            output.write(b"a")
    assert capfdbinary.readouterr().out == b"aaa"
    assert gzip.decompress(os.read(reader, 99)) == b"a"
    os.close(reader)


def test_an_unwritable_place_fails_at_once(tmp_path):
    for path in (tmp_path, tmp_path / "missing" / "out"):
        with pytest.raises(InputError, match="directory"):
            Output(str(path)).__enter__()


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
@pytest.mark.parametrize("count", [1, 2000])
@pytest.mark.parametrize("format", ["nt", "ttl"])
def test_a_full_disk_and_a_closed_pipe(format, count):
    with pytest.raises(RunError, match="No space"), Output("/dev/full", format) as output:
        output.write(LINE * count)
    reader, writer = os.pipe()
    os.close(reader)
    with pytest.raises(BrokenPipeError), Output(f"/dev/fd/{writer}", format) as output:
        output.write(LINE * count)
    os.close(writer)


def test_elements_have_names_that_older_xml_parsers_read(tmp_path):
    write(path := tmp_path / "out.rdf", "rdfxml", ["<a:s> <http://e/înălțime> <a:o>"])
    assert [str(p) for p in rdflib.Graph().parse(path).predicates()] == ["http://e/înălțime"]
    with pytest.warns(OwldlWarning, match="cannot read the XML element <județ>"):
        write(path, "rdfxml", ["<a:s> <http://e/județ> <a:o>"])


@pytest.mark.filterwarnings("error")
def test_an_unknown_extension_gets_a_warning():
    for path in ("a.tll", "a.nt.zst", "a.tll.gz"):
        with pytest.warns(OwldlWarning, match=f"{path} gets N-Triples"):
            assert format_for(path, None) == "nt"
    assert {format_for(path, None) for path in (None, "-", "a", "a.gz", "v1.2/", "/dev/stdout")} == {"nt"}
    assert format_for("a.txt", "ttl") == "ttl"
