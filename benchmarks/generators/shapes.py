"""Inputs that each stress one thing: a large schema, equality, skew, a large axiom, data values."""

from datetime import datetime, timedelta

NAMESPACES = {
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "owl": "http://www.w3.org/2002/07/owl#",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
    "": "http://example.org/",
}
LEVELS = 6


def spell(word):
    if word[0] in '_"':
        return word
    prefix, _, name = ("rdf:type" if word == "a" else word).rpartition(":")
    return f"<{NAMESPACES[prefix]}{name}>"


def write(out, *triples):
    """Each triple is three words: `a`, prefixed names, bare local names, blank nodes or literals."""
    for triple in triples:
        out.write(" ".join(map(spell, triple.split())) + " .\n")


def write_list(out, subject_and_predicate, members):
    cells = [f"_:cell{number}" for number in range(len(members))]
    write(out, f"{subject_and_predicate} {cells[0]}")
    for cell, member, rest in zip(cells, members, [*cells[1:], "rdf:nil"]):
        write(out, f"{cell} rdf:first {member}", f"{cell} rdf:rest {rest}")


def counts(by_name):
    return {spell(name): number for name, number in by_name.items()}


def taxonomy(out, size, rng):
    """`size` classes, half as many restrictions on one property, and five times as many instances.

    The tree has as many levels at every size, so that the closure grows in proportion to the input.
    """
    ancestors, above = [], range(0)
    for level in range(LEVELS):
        start = len(ancestors)
        for number in range(start, max(start + 1, size >> 2 * (LEVELS - 1 - level))):
            write(out, f"C{number} a owl:Class")
            ancestors.append([number])
            if above:
                parent = rng.choice(above)
                write(out, f"C{number} rdfs:subClassOf C{parent}")
                ancestors[number] += ancestors[parent]
        above = range(start, len(ancestors))
    fillers = set(rng.sample(range(size), size // 2))
    for n in sorted(fillers):
        write(out, f"_:r{n} owl:onProperty partOf", f"_:r{n} owl:someValuesFrom C{n}")
        write(out, f"PartOfC{n} owl:equivalentClass _:r{n}")
    restricted = [len(fillers.intersection(classes)) for classes in ancestors]
    kinds = [rng.randrange(size) for _ in range(5 * size)]
    types = size
    for number, kind in enumerate(kinds):
        whole = rng.randrange(len(kinds))
        write(out, f"i{number} a C{kind}", f"i{number} partOf i{whole}")
        types += len(ancestors[kind]) + 1 + 2 * restricted[kinds[whole]]  # the one is owl:Thing
    # A class is also below owl:Thing and above owl:Nothing; a restriction has two names.
    subclasses = sum(len(classes) + 2 for classes in ancestors) + sum(4 * restricted[n] for n in fillers)
    return counts({"rdf:type": types, "rdfs:subClassOf": subclasses, "owl:Thing": len(kinds)})


def same_as(out, size, rng):
    """`size` links that join groups of two to four names, one of which has a label."""
    links = names = pairs = 0
    while links < size:
        members = rng.randint(2, 4)
        write(out, f'n{names} rdfs:label "{names}"')
        for member in range(1, members):
            write(out, f"n{names + member} owl:sameAs n{names + rng.randrange(member)}")
        links, names, pairs = links + members - 1, names + members, pairs + members * (members - 1)
    return counts({"owl:sameAs": pairs, "rdfs:label": names})


def hub(out, size, rng):
    """Half of `size` triples have one object, and the rules join on it."""
    people = size // 2
    write(out, "livesIn owl:inverseOf homeOf", "livesIn rdfs:range Place", "hub a City", "hub partOf land")
    write(out, "Urban owl:onProperty livesIn", "Urban owl:someValuesFrom City", "knows rdfs:domain Person")
    write_list(out, "citizenOf owl:propertyChainAxiom", ["livesIn", "partOf"])
    for number in range(people):
        write(out, f"p{number} livesIn hub", f"p{number} knows p{rng.randrange(people)}")
    return counts({"Place": 1, **dict.fromkeys(["homeOf", "citizenOf", "Urban", "Person"], people)})


def tiny(out, size, rng):
    write(out, "Student rdfs:subClassOf Person", "takes rdfs:domain Student")
    write(out, *(f"s{number} takes logic" for number in range(size - 2)))
    return counts({"Student": size - 2, "Person": size - 2})


def one_of(out, size, rng):
    write_list(out, "Listed owl:oneOf", [f"i{number}" for number in range(size)])
    return counts({"Listed": size})


def all_different(out, size, rng):
    """Each member has an alias, so that consistency depends on more than the names."""
    write(out, "_:all a owl:AllDifferent", *(f"i{number} owl:sameAs alias{number}" for number in range(size)))
    write_list(out, "_:all owl:members", [f"i{number}" for number in range(size)])
    return counts({"owl:sameAs": 2 * size, "rdf:first": 2 * size})


def intersection(out, size, rng):
    """Ten individuals are in all `size` classes, and ten lack one."""
    write_list(out, "All owl:intersectionOf", [f"C{number}" for number in range(size)])
    for individual in range(20):
        lacking = rng.randrange(size) if individual % 2 else None
        write(out, *(f"i{individual} a C{number}" for number in range(size) if number != lacking))
    return counts({"All": 10, "rdfs:subClassOf": size})


def subclass_chain(out, size, rng):
    write(out, "i a C0", *(f"C{number} rdfs:subClassOf C{number + 1}" for number in range(size)))
    return counts({"rdfs:subClassOf": size * (size + 1) // 2, "rdf:type": size + 1})


def data_values(out, size, rng):
    """`size` distinct literals, half numbers and half moments, all checked against a range."""
    write(out, "reading rdfs:range xsd:long", "takenAt rdfs:range xsd:dateTimeStamp")
    write(out, "Low owl:onProperty reading", "Low owl:someValuesFrom xsd:unsignedShort")
    readings, start = rng.sample(range(size), size // 2), datetime(2020, 1, 1)
    for number, reading in enumerate(readings):
        moment = (start + timedelta(seconds=61 * number)).isoformat() + rng.choice(["Z", ".000+00:00"])
        write(out, f'm{number} reading "{reading}"^^{spell(rng.choice(["xsd:int", "xsd:integer"]))}')
        write(out, f'm{number} takenAt "{moment}"^^{spell("xsd:dateTime")}')
    low = sum(reading < 2**16 for reading in readings)
    return counts({"Low": low, "reading": len(readings), "takenAt": len(readings)})
