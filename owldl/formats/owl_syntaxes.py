"""OWL/XML and functional syntax, which py-horned-owl maps to RDF."""

from __future__ import annotations

from owldl.errors import InputError, Location
from owldl.formats import limits, nesting
from owldl.formats.markup import plain_xml
from owldl.formats.names import TITLES
from owldl.formats.sources import Source


def to_rdf_xml(text: bytes, source: Source) -> tuple[bytes, dict[str, str]]:
    try:
        import pyhornedowl
    except ImportError:
        raise InputError(
            f"reading {TITLES[source.format]} needs py-horned-owl",
            Location(source.name),
            "Install it with `pip install 'owldl[owl]'`, or save the ontology as RDF/XML or Turtle.",
        ) from None
    if source.format == "owx":
        text, _ = plain_xml(text, source.name, limits.OWL_DEPTH)
    else:
        nesting.refuse(nesting.too_deep_functional(text), limits.OWL_DEPTH, text, source.name)
    ontology = pyhornedowl.open_ontology_from_string(text.decode(), source.format)
    return ontology.save_to_string("rdf").encode(), dict(iter(ontology.prefix_mapping))
