"""Tells which term of RDF or OWL was meant by a name that they do not have, such as `rdfs:subclassOf`."""

from __future__ import annotations

from functools import lru_cache

from owldl.terms.vocabulary import term

_PROPERTIES = """
    rdf:type rdf:first rdf:rest rdfs:subClassOf rdfs:subPropertyOf rdfs:domain rdfs:range
    owl:sameAs owl:differentFrom owl:equivalentClass owl:disjointWith owl:disjointUnionOf owl:hasKey
    owl:equivalentProperty owl:inverseOf owl:propertyDisjointWith owl:propertyChainAxiom owl:imports
    owl:intersectionOf owl:unionOf owl:complementOf owl:oneOf owl:members owl:distinctMembers
    owl:onProperty owl:onProperties owl:someValuesFrom owl:allValuesFrom owl:hasValue owl:hasSelf
    owl:cardinality owl:minCardinality owl:maxCardinality owl:onClass owl:onDataRange
    owl:qualifiedCardinality owl:minQualifiedCardinality owl:maxQualifiedCardinality
    owl:onDatatype owl:withRestrictions owl:datatypeComplementOf
    owl:sourceIndividual owl:assertionProperty owl:targetIndividual owl:targetValue"""
_CLASSES = """
    owl:FunctionalProperty owl:InverseFunctionalProperty owl:TransitiveProperty owl:SymmetricProperty
    owl:AsymmetricProperty owl:ReflexiveProperty owl:IrreflexiveProperty
    owl:AllDifferent owl:AllDisjointClasses owl:AllDisjointProperties"""
_MEMBER = "rdfs:member"
"""The one other term that is so like one of those."""
_LEAST_LIKENESS = 0.85

_CORRECT = frozenset(map(term, (*_PROPERTIES.split(), *_CLASSES.split(), _MEMBER)))


@lru_cache(maxsize=1 << 10)
def meant(iri: str, is_class: bool) -> str | None:
    """For a term of the built-in namespaces. Only terms that affect reasoning are considered."""
    if iri in _CORRECT:
        return None
    from difflib import get_close_matches

    names = {name.partition(":")[2].lower(): name for name in (_CLASSES if is_class else _PROPERTIES).split()}
    found = get_close_matches(iri[:-1].partition("#")[2].lower(), names, 1, _LEAST_LIKENESS)
    return names[found[0]] if found else None
