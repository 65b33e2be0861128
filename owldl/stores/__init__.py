"""Where users keep triples: rdflib graphs, Oxigraph stores, and the store plugin for rdflib."""
