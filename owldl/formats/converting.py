"""Turns chunks of N-Triples or N-Quads into another syntax as they arrive.

pyoxigraph's serializer pulls its statements, so it runs in a thread that the chunks are handed to.
"""

from __future__ import annotations

import re
import threading
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import chain
from queue import Queue
from typing import Any

import pyoxigraph

from owldl.errors import InputError
from owldl.formats import oxigraph
from owldl.formats.expressible import check_expressible
from owldl.formats.names import TITLES
from owldl.terms.vocabulary import PREFIXES

_PREFIX = re.compile(r"(?:[A-Za-z](?:[\w.-]*[\w-])?)?", re.ASCII)


class _Abandoned(Exception):
    """Stops the serializer before it closes the document, so that a part never looks whole."""


class Converter:
    def __init__(self, sink: Any, format: str, prefixes: Mapping[str, str]) -> None:
        self._sink = sink
        self._format = format
        self._prefixes = _usable(prefixes, format)
        self._chunks: Queue[bytes | None] = Queue(2)
        self._failure: BaseException | None = None
        self._abandoned = self._drained = False
        self._thread = threading.Thread(target=self._serialize, daemon=True)
        self._thread.start()

    def write(self, chunk: Any) -> None:
        lines = bytes(chunk)
        check_expressible(lines, self._format)
        self._raise_failure()
        self._chunks.put(lines)

    def finish(self) -> None:
        self._chunks.put(None)
        self._thread.join()
        self._raise_failure()

    def abandon(self) -> None:
        self._abandoned = True
        if self._thread.is_alive():
            self._chunks.put(None)
            self._thread.join()

    def _raise_failure(self) -> None:
        if isinstance(self._failure, ValueError | SyntaxError) or (
            isinstance(self._failure, OSError) and not self._failure.errno
        ):
            message = f"the result cannot be written as {TITLES[self._format]}: {self._failure}"
            raise InputError(message, remedy="N-Quads (--format nq) can hold any result.")
        if self._failure:
            raise self._failure

    def _parsers(self) -> Iterator[Any]:
        while (lines := self._chunks.get()) is not None:
            if self._abandoned:
                raise _Abandoned
            yield oxigraph.parse(lines, "nq", lenient=True)
        self._drained = True
        if self._abandoned:
            raise _Abandoned

    def _serialize(self) -> None:
        try:
            quads = chain.from_iterable(self._parsers())
            pyoxigraph.serialize(
                quads, _Sink(self._sink), oxigraph.syntax(self._format), prefixes=self._prefixes
            )
            if self._format in ("rdfxml", "jsonld"):
                self._sink.write(b"\n")
        except BaseException as error:
            self._failure = error
            while not self._drained:  # the writer must never wait on a full queue
                self._drained = self._chunks.get() is None


class _Sink:
    """Only what pyoxigraph needs of a file. Flushing is left to the owner, who closes it."""

    def __init__(self, file: Any) -> None:
        self._file = file

    def write(self, data: bytes) -> int:
        self._file.write(data)
        return len(data)

    def flush(self) -> None:
        pass


def _usable(prefixes: Mapping[str, str], format: str) -> dict[str, str]:
    """The prefixes that the syntax can declare. They come from any syntax, so not all can be."""
    if format == "jsonld":
        return {}  # pyoxigraph abbreviates nothing, and a prefix named like a scheme would change IRIs
    usable = {}
    for prefix, namespace in (PREFIXES | dict(prefixes)).items():
        reserved = format == "rdfxml" and (
            prefix.lower().startswith("xml")
            or prefix in ("", "oxprefix", "its")
            or namespace.startswith(("http://www.w3.org/XML/", "http://www.w3.org/2000/xmlns"))
            or (prefix == "rdf") != (namespace == PREFIXES["rdf"])
        )
        if _PREFIX.fullmatch(prefix) and not reserved:
            with suppress(ValueError):
                usable[prefix] = pyoxigraph.NamedNode(namespace).value
    return usable
