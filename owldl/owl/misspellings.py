"""Tells the names that RDF and OWL do not have, such as `rdfs:subclassOf`, and what may be meant by them."""

from __future__ import annotations

from functools import lru_cache

from owldl.terms.vocabulary import OWL, term

_LOGICAL = {
    "rdf": "type first rest nil Property List",
    "rdfs": "subClassOf subPropertyOf domain range member Class Datatype Literal",
    "owl": """
        sameAs differentFrom equivalentClass disjointWith disjointUnionOf hasKey imports
        equivalentProperty inverseOf propertyDisjointWith propertyChainAxiom
        intersectionOf unionOf complementOf oneOf members distinctMembers
        onProperty onProperties someValuesFrom allValuesFrom hasValue hasSelf onClass onDataRange
        cardinality minCardinality maxCardinality
        qualifiedCardinality minQualifiedCardinality maxQualifiedCardinality
        onDatatype withRestrictions datatypeComplementOf real rational
        sourceIndividual assertionProperty targetIndividual targetValue NegativePropertyAssertion
        FunctionalProperty InverseFunctionalProperty TransitiveProperty SymmetricProperty AsymmetricProperty
        ReflexiveProperty IrreflexiveProperty AllDifferent AllDisjointClasses AllDisjointProperties
        Class Restriction DataRange NamedIndividual ObjectProperty DatatypeProperty AnnotationProperty
        Thing Nothing topObjectProperty bottomObjectProperty topDataProperty bottomDataProperty""",
}
_OWL_ANNOTATIONS = """
    Ontology OntologyProperty versionIRI versionInfo priorVersion backwardCompatibleWith incompatibleWith
    deprecated DeprecatedClass DeprecatedProperty
    Annotation Axiom annotatedSource annotatedProperty annotatedTarget"""

_NAMES = [f"{prefix}:{name}" for prefix, names in _LOGICAL.items() for name in names.split()]
_KNOWN = frozenset(map(term, (*_NAMES, *(f"owl:{name}" for name in _OWL_ANNOTATIONS.split()))))
_ALIKE, _SOMEWHAT_ALIKE = 0.85, 0.7


def is_misspelt(iri: str) -> bool:
    """For a name in the three namespaces. An unknown one of RDF or RDFS is mostly a harmless annotation."""
    if iri in _KNOWN or iri.endswith("#>"):
        return False
    return iri.startswith(f"<{OWL}") or meant(iri, _ALIKE) is not None


@lru_cache(maxsize=1 << 10)
def meant(iri: str, likeness: float = _SOMEWHAT_ALIKE) -> str | None:
    """The most similar term that affects reasoning, as a prefixed name."""
    from difflib import get_close_matches

    names = {name.partition(":")[2].lower(): name for name in _NAMES}
    found = get_close_matches(iri[:-1].partition("#")[2].lower(), names, 1, likeness)
    return names[found[0]] if found else None
