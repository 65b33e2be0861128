"""The names of the RDF syntaxes and the extensions that suggest them. Cheap enough for `--help`."""

from __future__ import annotations

import os
import warnings

from owldl.errors import InputError, OwldlWarning

INPUT_FORMATS = ("nt", "nq", "ttl", "trig", "n3", "rdfxml", "jsonld", "owx", "ofn", "obo")
OUTPUT_FORMATS = ("nt", "nq", "ttl", "trig", "n3", "rdfxml", "jsonld")
LINE_FORMATS = ("nt", "nq")

TITLES = {
    "nt": "N-Triples",
    "nq": "N-Quads",
    "ttl": "Turtle",
    "trig": "TriG",
    "n3": "N3",
    "rdfxml": "RDF/XML",
    "jsonld": "JSON-LD",
    "owx": "OWL/XML",
    "ofn": "OWL functional syntax",
    "obo": "OBO",
}
COMPRESSIONS = {".gz": "gzip", ".bz2": "bzip2", ".xz": "xz"}

_ALIASES = {name: name for name in INPUT_FORMATS} | {
    "ntriples": "nt",
    "nt11": "nt",
    "nquads": "nq",
    "turtle": "ttl",
    "notation3": "n3",
    "xml": "rdfxml",
    "rdf": "rdfxml",
    "rdfs": "rdfxml",
    "owl": "rdfxml",
    "json": "jsonld",
    "owlxml": "owx",
    "functional": "ofn",
    "ofs": "ofn",
}


def _lookup(name: str) -> str | None:
    return _ALIASES.get("".join(filter(str.isalnum, name.lower())))


def _choose(name: str, choices: tuple[str, ...], kind: str) -> str:
    format = _lookup(name)
    if format is None or format not in choices:
        raise InputError(f"unknown {kind} format {name!r}", remedy=f"Choose one of {', '.join(choices)}.")
    return format


def input_format(name: str) -> str:
    """The member of INPUT_FORMATS that a name such as `Turtle` or `json-ld` stands for."""
    return _choose(name, INPUT_FORMATS, "input")


def compression_for(path: str) -> str | None:
    return COMPRESSIONS.get(os.path.splitext(path)[1].lower())


def extension(path: str) -> str:
    """The lower-case extension under any that marks compression: `.nt` for `a.NT.gz`."""
    if compression_for(path):
        path = os.path.splitext(path)[0]
    return os.path.splitext(path)[1].lower()


def suggested_format(path: str) -> str | None:
    return _lookup(extension(path))


def format_for(path: str | None, format: str | None) -> str:
    """The output format: the one asked for, else the extension's, else N-Triples."""
    if format is not None:
        return _choose(format, OUTPUT_FORMATS, "output")
    if not (suggested := suggested_format(path or "")):
        if path and (unknown := extension(path)):
            message = f"{path} gets N-Triples: {unknown} names no syntax or compression that owldl writes"
            warnings.warn(message, OwldlWarning, stacklevel=2)
        return "nt"
    if suggested not in OUTPUT_FORMATS:
        raise InputError(
            f"{path}: {TITLES[suggested]} can be read but not written",
            remedy=f"Choose one of {', '.join(OUTPUT_FORMATS)} with --format or by extension.",
        )
    return suggested


def has_graphs(format: str) -> bool:
    return format in ("nq", "trig", "jsonld")
