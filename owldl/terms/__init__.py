"""RDF terms: their spelling, their values and the functions on them. Private."""
