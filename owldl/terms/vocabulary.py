"""The built-in namespaces, and the terms that code refers to."""

RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
OWL = "http://www.w3.org/2002/07/owl#"
XSD = "http://www.w3.org/2001/XMLSchema#"

PREFIXES = {"rdf": RDF, "rdfs": RDFS, "owl": OWL, "xsd": XSD}


def term(name: str) -> str:
    """The spelling of a built-in term such as `owl:sameAs`."""
    prefix, _, local = name.partition(":")
    return f"<{PREFIXES[prefix]}{local}>"


TYPE = term("rdf:type")
FIRST = term("rdf:first")
REST = term("rdf:rest")
NIL = term("rdf:nil")
SAME_AS = term("owl:sameAs")
THING = term("owl:Thing")
NOTHING = term("owl:Nothing")

INFERRED_GRAPH = "<urn:owldl:inferred>"

# What `--keep tidy` leaves out: these where they are reflexive, and blank nodes that have one of the others.
HIERARCHIES = ("rdfs:subClassOf", "rdfs:subPropertyOf", "owl:equivalentClass", "owl:equivalentProperty")
EXPRESSION_PROPERTIES = (
    "owl:onProperty",
    "owl:intersectionOf",
    "owl:unionOf",
    "owl:complementOf",
    "owl:oneOf",
)
EXPRESSION_CLASSES = ("owl:Class", "owl:Restriction")
