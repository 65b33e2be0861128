"""Seeded inputs of any size.

A generator takes a text file, a size and a random source. It writes N-Triples and returns how many
triples the closure must have with certain predicates and, for `rdf:type`, with certain classes.
Those counts come from the shape of the data, not from a reasoner.
"""
