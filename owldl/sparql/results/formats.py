"""Results as bytes. Each distinct term is formatted once, and rows are put together in bulk."""

from __future__ import annotations

import codecs
import io
import json
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from owldl.errors import InputError, OwldlWarning
from owldl.read import syntaxes
from owldl.sparql.results import cells
from owldl.sparql.results.outcomes import Outcome
from owldl.sparql.translation.solution_tables import Numbers, compacted
from owldl.terms import arrays
from owldl.terms.arrays import Texts
from owldl.terms.spelling import compact
from owldl.write import turtle
from owldl.write.lines import LineWriter

SOLUTION_FORMATS = {
    "json": "application/sparql-results+json",
    "xml": "application/sparql-results+xml",
    "csv": "text/csv",
    "tsv": "text/tab-separated-values",
    "table": "text/plain",
}
"""With their media types."""
SPREADSHEET = "spreadsheet"
GRAPH_FORMATS = {
    "ttl": "text/turtle",
    "nt": "application/n-triples",
    "nq": "application/n-quads",
    "trig": "application/trig",
    "n3": "text/n3",
    "rdfxml": "application/rdf+xml",
    "jsonld": "application/ld+json",
}
FORMATS = SOLUTION_FORMATS | GRAPH_FORMATS

_XML_START = (
    '<?xml version="1.0" encoding="utf-8"?>\n<sparql xmlns="http://www.w3.org/2005/sparql-results#">\n'
)
_WIDEST = 100
"""A longer cell of a table pushes the rest of its own row aside, and not of all rows."""


def format_for(is_graph: bool, format: str | None, on_terminal: bool = False) -> str:
    """The member of FORMATS that a name stands for, or the default."""
    if format is None:
        return ("ttl" if on_terminal else "nt") if is_graph else "table" if on_terminal else "tsv"
    if is_graph and format != "table":
        try:
            return syntaxes.format_for(None, format)
        except InputError:
            remedy = f"Choose one of {', '.join(syntaxes.OUTPUT_FORMATS)}, table."
            raise InputError(f"{format!r} is not a format for a graph", remedy=remedy) from None
    if format.lower() not in (*SOLUTION_FORMATS, SPREADSHEET):
        remedy = f"Choose one of {', '.join(SOLUTION_FORMATS)}, {SPREADSHEET}."
        raise InputError(f"{format!r} is not a format for the results of SELECT or ASK", remedy=remedy)
    return format.lower()


def serialize(outcome: Outcome, format: str, prefixes: Mapping[str, str] = {}) -> Iterator[bytes]:
    """A format that does not suit the outcome is refused at once."""
    format = format_for(outcome.is_graph, format)
    if outcome.form == "ASK":
        return iter([_boolean(outcome.size > 0, format).encode()])
    rows = _Rows(outcome)
    if format == "table":
        return _table(rows, outcome.variables, prefixes)
    return _graph(rows, format, prefixes) if outcome.is_graph else _SOLUTIONS[format](rows, outcome.variables)


class _Rows:
    """Each column with only its own terms, after an empty one for what is unbound."""

    def __init__(self, outcome: Outcome) -> None:
        columns = list(map(compacted, outcome.columns))
        self.size = outcome.size
        self.terms = [_or_nothing(terms) for terms, _ in columns]
        self.columns: list[Numbers] = [
            (positions + 1).astype(np.int32, copy=False) for _, positions in columns
        ]

    def lines(self, texts: Sequence[Texts], separator: str, ending: str) -> Iterator[bytes]:
        """`texts` stand for the terms of each column."""
        if not texts:
            return iter([ending.encode() * self.size])
        return _lines(texts, self.columns, partial(LineWriter, separator=separator, ending=ending))

    def spelled(self, spell: Callable[[Texts], Texts]) -> list[Texts]:
        return [_or_nothing(spell(terms[1:])) for terms in self.terms]


def _or_nothing(texts: Texts) -> Texts:
    return arrays.concatenate([arrays.texts([""]), texts])


def _lines(
    texts: Sequence[Texts], columns: Sequence[Numbers], writer_for: Callable[[Texts], LineWriter]
) -> Iterator[bytes]:
    starts = np.cumsum([0, *map(len, texts)]).tolist()
    writer = writer_for(arrays.concatenate(texts))
    return map(bytes, writer.lines([column + start for column, start in zip(columns, starts)]))


def _boolean(value: bool, format: str) -> str:
    word = "true" if value else "false"
    if format == "json":
        return f'{{"head": {{}}, "boolean": {word}}}\n'
    if format == "xml":
        return f"{_XML_START}<head/>\n<boolean>{word}</boolean>\n</sparql>\n"
    return word + ("\r\n" if format in ("csv", SPREADSHEET) else "\n")


def _tsv(rows: _Rows, heads: Sequence[str]) -> Iterator[bytes]:
    yield ("\t".join(f"?{head}" for head in heads) + "\n").encode()
    yield from rows.lines(rows.spelled(lambda terms: terms), "\t", "\n")


def _csv(rows: _Rows, heads: Sequence[str]) -> Iterator[bytes]:
    formulas = [
        formula
        for terms in rows.terms
        for formula in arrays.select(terms, cells.are_formulas(terms))[:1].tolist()
    ]
    if formulas:
        example = cells.printable(formulas[0][:60])
        remedy = f"with `owldl query --format {SPREADSHEET}` it stays text"
        warnings.warn(f"a spreadsheet would run {example} as a formula; {remedy}", OwldlWarning, stacklevel=2)
    return _comma_separated(rows, heads, cells.as_csv)


def _spreadsheet(rows: _Rows, heads: Sequence[str]) -> Iterator[bytes]:
    """The byte-order mark tells Excel that this is UTF-8."""
    yield codecs.BOM_UTF8
    yield from _comma_separated(rows, heads, cells.as_spreadsheet)


def _comma_separated(rows: _Rows, heads: Sequence[str], spell: Callable[[Texts], Texts]) -> Iterator[bytes]:
    yield (",".join(heads) + "\r\n").encode()
    yield from rows.lines(rows.spelled(spell), ",", "\r\n")


def _json(rows: _Rows, heads: Sequence[str]) -> Iterator[bytes]:
    yield f'{{"head": {{"vars": {json.dumps(heads)}}}, "results": {{"bindings": ['.encode()
    texts, columns = [arrays.texts(["\n{", ",\n{"])], [np.minimum(np.arange(rows.size), 1)]
    follows = np.zeros(rows.size, np.bool_)
    for head, terms, column in zip(heads, rows.terms, rows.columns):
        members = arrays.join(f"{json.dumps(head)}: ", cells.as_json(terms[1:]))
        # A member has a comma before it unless it is the first of its row.
        texts.append(arrays.concatenate([_or_nothing(members), _or_nothing(arrays.join(", ", members))]))
        columns.append(column + follows * len(terms))
        follows |= column != 0
    yield from _lines(texts, columns, partial(LineWriter, separator="", ending="}"))
    yield b"\n]}}\n"


def _xml(rows: _Rows, heads: Sequence[str]) -> Iterator[bytes]:
    texts = [
        _or_nothing(arrays.join(f'<binding name="{head}">', cells.as_xml(terms[1:]), "</binding>"))
        for head, terms in zip(heads, rows.terms)
    ]
    variables = "".join(f'<variable name="{head}"/>' for head in heads)
    yield f"{_XML_START}<head>{variables}</head>\n<results>\n".encode()
    columns = [np.zeros(rows.size, np.int32), *rows.columns]
    yield from _lines(
        [arrays.texts(["<result>"]), *texts], columns, partial(LineWriter, separator="", ending="</result>\n")
    )
    yield b"</results>\n</sparql>\n"


_SOLUTIONS = {"tsv": _tsv, "csv": _csv, "json": _json, "xml": _xml, SPREADSHEET: _spreadsheet}


def _table(rows: _Rows, heads: Sequence[str], prefixes: Mapping[str, str]) -> Iterator[bytes]:
    texts, titles, rulers = [], [], []
    for place, (head, terms) in enumerate(zip(heads, rows.terms), 1):
        shown = ["", *(cells.printable(compact(term, prefixes)) for term in terms[1:].tolist())]
        width = min(max(map(cells.width, [head, *shown])), _WIDEST)
        padding = width if place < len(heads) else 0
        texts.append(arrays.texts(text + " " * (padding - cells.width(text)) for text in shown))
        titles.append(head.ljust(padding))
        rulers.append("-" * width)
    yield f"{'  '.join(titles)}\n{'  '.join(rulers)}\n".encode()
    yield from rows.lines(texts, "  ", "\n")


def _graph(rows: _Rows, format: str, prefixes: Mapping[str, str]) -> Iterator[bytes]:
    if format == "ttl":
        yield turtle.directives(usable := turtle.usable_prefixes(prefixes))
        yield from _lines(rows.terms, rows.columns, partial(turtle.TurtleWriter, prefixes=usable))
        return
    lines = rows.lines(rows.terms, " ", " .\n")
    if format in syntaxes.LINE_FORMATS:
        yield from lines
        return
    from owldl.write.converting import Converter
    from owldl.write.rdfxml import RdfXmlWriter

    sink = io.BytesIO()
    writer: Any = RdfXmlWriter(sink, prefixes) if format == "rdfxml" else Converter(sink, format, prefixes)
    try:
        for chunk in lines:
            writer.write(chunk)
        writer.finish()
    finally:
        writer.abandon()
    yield sink.getvalue()
