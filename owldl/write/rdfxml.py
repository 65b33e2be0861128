"""Writes RDF/XML, one description for each statement.

pyoxigraph's writer makes an element of every class, which is not XML for a class such as
`http://snomed.info/id/64572001`, and leaves CRs and control characters as they are.
"""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any
from xml.parsers import expat

import numpy as np

from owldl.errors import InputError, OwldlWarning
from owldl.read.batch import Batch, Positions
from owldl.terms import arrays, slices, spelling
from owldl.terms.vocabulary import RDF
from owldl.write.converting import inexpressible
from owldl.write.lines import LineWriter
from owldl.write.turtle import usable_prefixes

# XML 1.0, section 2.3, without the colon.
_NAME_START = (
    "A-Z_a-z\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c\u200d\u2070-\u218f"
    "\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\U00010000-\U000effff"
)
_NAME_BACKWARDS = re.compile(f"[{_NAME_START}0-9.\xb7\u0300-\u036f\u203f\u2040-]*[{_NAME_START}]")
_SYNTAX_NAMES = (
    "RDF ID about parseType resource nodeID datatype Description li aboutEach aboutEachPrefix bagID"
)
_RESERVED = {RDF + name for name in _SYNTAX_NAMES.split()}
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_XML_NAMESPACES = ("http://www.w3.org/XML/1998/namespace", "http://www.w3.org/2000/xmlns/")


class RdfXmlWriter:
    def __init__(self, sink: Any, prefixes: Mapping[str, str]) -> None:
        self._sink = sink
        self._prefixes = {
            namespace: prefix
            for prefix, namespace in usable_prefixes(prefixes).items()
            if prefix not in ("", "rdf") and prefix[:3].lower() != "xml" and namespace not in _XML_NAMESPACES
            if _is_old_name(prefix)
        } | {RDF: "rdf"}
        declared = "".join(f'\n  xmlns:{prefix}="{_escape(iri)}"' for iri, prefix in self._prefixes.items())
        sink.write(f'<?xml version="1.0" encoding="UTF-8"?>\n<rdf:RDF{declared}>\n'.encode())

    def write(self, chunk: Any) -> None:
        batch = Batch.of_lines(chunk)
        terms = batch.terms.tolist()
        if batch.graphs is not None:
            raise _refusal("a named graph", terms[batch.graphs.max()])
        pieces = ["/>"]

        def spell(column: Positions, spelled: Callable[[str], str]) -> Positions:
            used, places = np.unique(column, return_inverse=True)
            places += len(pieces)
            pieces.extend(spelled(terms[position]) for position in used.tolist())
            return places.astype(np.int32)

        literal = slices.byte_at(batch.terms, 0)[batch.objects] == ord('"')
        columns = [
            spell(batch.subjects, lambda term: f"<rdf:Description {_node(term, 'about')}>\n  "),
            spell(batch.predicates, lambda term: "<" + "".join(self._element(term))),
            spell(batch.objects, _value),
            np.where(literal, spell(batch.predicates, lambda term: f"</{self._element(term)[0]}>"), 0),
        ]
        for text in LineWriter(arrays.texts(pieces), "", "\n</rdf:Description>\n").lines(columns):
            self._sink.write(text)

    def finish(self) -> None:
        self._sink.write(b"</rdf:RDF>\n")

    def abandon(self) -> None:
        """The root stays open, so that a part never looks whole."""

    def _element(self, predicate: str) -> tuple[str, str]:
        """The element's name, and the declaration that it needs."""
        iri = predicate[1:-1]
        backwards = _NAME_BACKWARDS.match(iri[::-1])
        if not backwards or iri in _RESERVED or iri[: -backwards.end()] in _XML_NAMESPACES:
            raise _refusal("a property that is reserved or does not end in an XML name", predicate)
        name = _readable_end(iri[-backwards.end() :])
        namespace = iri.removesuffix(name)
        if prefix := self._prefixes.get(namespace):
            return f"{prefix}:{name}", ""
        return name, f' xmlns="{_escape(namespace)}"'


def _is_old_name(name: str) -> bool:
    """Whether it is a name by the fourth edition of XML 1.0, which is all that expat reads."""
    try:
        expat.ParserCreate().Parse(f"<{name}/>", True)
    except expat.ExpatError:
        return False
    return True


@lru_cache(maxsize=1 << 12)
def _readable_end(name: str) -> str:
    """Its longest end that expat reads, or else all of it."""
    if end := next(filter(_is_old_name, (name[start:] for start in range(len(name)))), None):
        return end
    message = f"owldl and rdflib cannot read the XML element <{name}> back; Turtle has no such limit"
    warnings.warn(message, OwldlWarning, stacklevel=2)
    return name


def _node(term: str, attribute: str) -> str:
    if spelling.is_iri(term):
        return f'rdf:{attribute}="{_escape(term[1:-1])}"'
    if not spelling.is_blank(term):
        raise _refusal("a triple term", term)
    # A label may start with a digit and an XML name may not. The underscore keeps labels distinct.
    return f'rdf:nodeID="{term[2:] if term[2].isalpha() else "_" + term[2:]}"'


def _value(term: str) -> str:
    if not spelling.is_literal(term):
        return " " + _node(term, "resource")
    lexical, datatype, language = spelling.split_literal(term)
    if _CONTROL.search(lexical):
        raise _refusal("a control character", term)
    if language and "--" in language:
        raise _refusal("a text direction", term)
    if language:
        return f' xml:lang="{language}">{_escape(lexical)}'
    return (
        ("" if datatype == spelling.STRING else f' rdf:datatype="{_escape(datatype)}"')
        + ">"
        + _escape(lexical)
    )


def _escape(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace("\r", "&#13;")


def _refusal(what: str, term: str) -> InputError:
    return inexpressible("rdfxml", f"{what}: {term[:200]}")
