"""Refuses the statements that pyoxigraph would write into a file that does not read back."""

from __future__ import annotations

import re

import numpy as np

from owldl.errors import InputError
from owldl.formats.names import TITLES
from owldl.formats.scanning import scan
from owldl.terms import arrays
from owldl.terms.vocabulary import RDF

# XML 1.0, section 2.3, without the colon.
_NAME_START = (
    "A-Z_a-z\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c\u200d\u2070-\u218f"
    "\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\U00010000-\U000effff"
)
_NAME_BACKWARDS = re.compile(f"[{_NAME_START}0-9.\xb7\u0300-\u036f\u203f\u2040-]*[{_NAME_START}]")
_SYNTAX_NAMES = (
    "RDF ID about parseType resource nodeID datatype Description li aboutEach aboutEachPrefix bagID"
)
_RESERVED = {f"<{RDF}{name}>" for name in _SYNTAX_NAMES.split()}
_CONTROL = r'^(?:[^\\]|\\[tnr"\\])*\\[bfu]'
_DELETE = "\\u007F"


def check_expressible(lines: bytes, format: str) -> None:
    if format in ("n3", "jsonld") and b"<<(" in lines:
        terms = scan(lines, quads=True).batch.terms
        for position in arrays.matches(terms, "^<<").nonzero()[0]:
            raise _refusal(format, "a triple term", terms[position].as_py())
    if format != "rdfxml":
        return
    batch = scan(lines, quads=True).batch
    for predicate in arrays.take(batch.terms, np.flatnonzero(np.bincount(batch.predicates))).to_pylist():
        if predicate in _RESERVED or not _NAME_BACKWARDS.match(predicate[-2::-1]):
            raise _refusal(format, "a property that is reserved or does not end in an XML name", predicate)
    for position in arrays.matches(batch.terms, _CONTROL).nonzero()[0]:
        term = batch.terms[position].as_py()
        if re.match(_CONTROL, term.replace(_DELETE, "")):
            raise _refusal(format, "a control character", term)


def _refusal(format: str, what: str, term: str) -> InputError:
    return InputError(
        f"{TITLES[format]} cannot express {what}: {term[:200]}",
        remedy="Write N-Triples or Turtle, with --format or by extension.",
    )
