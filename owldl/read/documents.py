"""Has pyoxigraph read a whole document: N3, or Turtle and TriG to explain an error."""

from __future__ import annotations

import io
from collections.abc import Callable, Iterator
from dataclasses import replace

from owldl import kernels
from owldl.errors import InputError, Location
from owldl.read import limits, nesting, oxigraph, streams
from owldl.read.batch import Batch, is_full
from owldl.read.blank_labels import Scope, made_up_for
from owldl.read.notices import IRREGULAR, noticed
from owldl.read.sources import Source
from owldl.read.syntaxes import TITLES

_NOT_RDF = "Keep only the plain triples, and state rules in a file for --rules."


def read_document(source: Source, reached: Callable[[int], None]) -> Iterator[Batch]:
    text, irregular = source.content(), set()
    nesting.refuse(nesting.too_deep_triple_term(text), limits.TRIPLE_TERM_DEPTH, text, source.name)
    try:
        try:
            batches = list(_batches(text, source, reached, lenient=False))
        except SyntaxError as refusal:
            irregular = oxigraph.irregular_terms(refusal, text, source.format, base_iri=source.base)
            batches = list(_batches(text, source, reached, lenient=True))
    except (SyntaxError, MemoryError) as error:
        raise explain(error, text, source) from None
    yield from batches[:-1]
    yield replace(batches[-1], notices=noticed(IRREGULAR, source.name, irregular))


def _batches(text: bytes, source: Source, reached: Callable[[int], None], lenient: bool) -> Iterator[Batch]:
    scope, is_made_up = Scope(source.number), made_up_for(text)
    stream, scanner = io.BytesIO(text), kernels.Scanner()
    parser = oxigraph.parse(stream, source.format, base_iri=source.base, lenient=lenient)
    for lines in oxigraph.groups(parser):
        reached(source.size * stream.tell() // len(text))
        if source.format == "n3" and Batch.of_lines(lines).graphs is not None:
            raise InputError(
                "N3 formulas in braces are not RDF", _place_of(text, source, formula=True), _NOT_RDF
            )
        scanner.normal_lines(lines)
        if is_full(scanner):
            yield scope.relabel(Batch.taken(scanner), is_made_up)
    yield replace(scope.relabel(Batch.taken(scanner), is_made_up), prefixes=dict(parser.prefixes))


def explain(error: SyntaxError | MemoryError, text: bytes, source: Source) -> Exception:
    """An error of pyoxigraph as ours."""
    if isinstance(error, MemoryError):
        if "buffer" not in str(error):
            return error
        is_json = source.format == "jsonld"
        what, most = (
            ("string", limits.JSON_STRING_BYTES) if is_json else ("term or comment", limits.LINE_BYTES)
        )
        return InputError(f"a {what} is longer than the limit of {most >> 20} MiB", _place_of(text, source))
    message = oxigraph.complaint(error)
    place = _quoting(text, source, error.lineno, error.offset) if error.lineno else _place_of(text, source)
    if "variables are not allowed" in message:
        return InputError("N3 variables are not RDF", place, _NOT_RDF)
    if "UTF-8" in message.upper():
        return InputError(message, place, streams.SAVE_AS_UTF8)
    remedy = f"The file was read as {TITLES[source.format]}; --input-format names another syntax."
    return InputError(message, place, remedy)


def _quoting(text: bytes, source: Source, line: int, column: int | None) -> Location:
    excerpt = b"".join(text.splitlines()[line - 1 : line]).decode(errors="replace")
    return Location(source.name, line, column, excerpt)


class _LineByLine(io.BytesIO):
    def read(self, size: int | None = -1) -> bytes:
        return self.readline(size)


def _place_of(text: bytes, source: Source, formula: bool = False) -> Location:
    """For an error without a place: parses again, a line at a time, to see how far the parser gets."""
    stream = _LineByLine(text)
    try:
        for quad in oxigraph.parse(stream, source.format, base_iri=source.base, lenient=True):
            if formula and str(quad.graph_name).startswith("_:"):
                break
    except (SyntaxError, MemoryError):
        pass
    return _quoting(text, source, streams.line_ends(text, max(stream.tell() - 1, 0)) + 1, None)
