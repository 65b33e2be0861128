"""Puts each transitive property in a form that magic sets can search from one end."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from owldl.datalog.dependencies import ANY_TRIPLE, components, key
from owldl.datalog.rewrites.names import Names
from owldl.datalog.syntax import (
    TRIPLE,
    Atom,
    Constant,
    Program,
    Rule,
    Term,
    Variable,
    read_atoms,
    rule_terms,
    variables,
)
from owldl.terms.vocabulary import TYPE

_X, _Y, _Z = map(Variable, "XYZ")


class Side(NamedTuple):
    """A property, or its inverse."""

    property: str
    is_inverse: bool

    def atom(self, first: Term, second: Term) -> Atom:
        subject, object_ = (second, first) if self.is_inverse else (first, second)
        return Atom(TRIPLE, (subject, Constant(self.property), object_))


class Closure(NamedTuple):
    """Sides that all have the same pairs, and the predicates for those pairs and for the edges beneath."""

    sides: list[Side]
    pairs: str
    edges: str

    def atoms(self, predicate: str, atom: Atom) -> list[Atom]:
        """A triple of one of the properties as a pair. Where they are symmetric, it is two."""
        sides = (side for side in self.sides if side.property == key(atom).property)
        return [Atom(predicate, atom.arguments[:: -2 if side.is_inverse else 2]) for side in sides]


def linearise(program: Program) -> tuple[Program, list[Closure]]:
    """A transitive property, with its inverses and equivalents, becomes the closure of one set of edges.

    As written, each of them asks the others for the pairs of every node on the way, which is quadratic.
    The rules must be positive. Their triples are then no longer derived: rules read `pairs` instead.

    >>> from owldl.datalog.parser import parse
    >>> from owldl.datalog.printer import show
    >>> before = parse('''
    ...     rdf:above(X, Z) :- rdf:above(X, Y), rdf:above(Y, Z).
    ...     rdf:above(X, Y) :- rdf:below(Y, X).
    ...     rdf:below(X, Y) :- rdf:above(Y, X).
    ...     main(X) :- rdf:below(X, 30).
    ... ''')
    >>> print(show(linearise(before)[0]), end="")
    main(X) :- above(30, X).
    above_edge(X, Y) :- rdf:above(X, Y).
    above_edge(X, Y) :- rdf:below(Y, X).
    above(X, Y) :- above_edge(X, Y).
    above(X, Z) :- above(X, Y), above_edge(Y, Z).
    """
    rules = program.rules
    if any(key(atom) == ANY_TRIPLE for rule in rules for atom in (rule.head, *read_atoms(rule)) if atom):
        return program, []
    closures = list(_closures(rules, Names(program, ())))
    of = {side.property: closure for closure in closures for side in closure.sides}

    def closure_of(atom: Atom | None) -> Closure | None:
        return of.get(key(atom).property or "") if atom else None

    # Edges that come from the closure's own pairs would hide from factoring that they only extend it.
    extending = [r for r in rules if not _is_transitive(r) and len(r.body) > 1 and closure_of(r.head)]
    extending = [r for r in extending if closure_of(r.head) in map(closure_of, r.atoms)]
    extended = {closure.pairs for rule in extending if (closure := closure_of(rule.head))}
    rewritten = []
    for rule in rules:
        own, is_copy = closure_of(rule.head), _copied(rule) is not None
        uses, body = Counter(term for term in rule_terms(rule) if isinstance(term, Variable)), []
        for premise in rule.body:
            if isinstance(premise, Atom) and (read := closure_of(premise)):
                # Whatever has a pair has an edge, and a wider closure closes the edges itself.
                is_loose = any(uses[variable] == 1 for variable in variables(premise))
                is_enough = (is_loose or (own and is_copy)) and read.pairs not in extended
                premise = read.atoms(read.edges if is_enough else read.pairs, premise)[0]
            body.append(premise)
        if not own or not rule.head:
            rewritten.append(replace(rule, body=tuple(body)))
        elif not _is_transitive(rule) and not (is_copy and closure_of(rule.atoms[0]) is own):
            heads = own.atoms(own.pairs if rule in extending else own.edges, rule.head)
            rewritten += (replace(rule, head=head, body=tuple(body)) for head in heads)
    for sides, pairs, edges in closures:
        rewritten += (Rule(Atom(edges, (_X, _Y)), (side.atom(_X, _Y),)) for side in sides)
        step = Atom(pairs if pairs in extended else edges, (_Y, _Z))
        rewritten.append(Rule(Atom(pairs, (_X, _Y)), (Atom(edges, (_X, _Y)),)))
        rewritten.append(Rule(Atom(pairs, (_X, _Z)), (Atom(pairs, (_X, _Y)), step)))
    return replace(program, rules=tuple(rewritten)), closures


def _closures(rules: Sequence[Rule], names: Names) -> Iterator[Closure]:
    transitive = sorted({key(rule.atoms[0]).property or "" for rule in rules if _is_transitive(rule)})
    graph: dict[Side, list[Side]] = defaultdict(list, {Side(name, False): [] for name in transitive})
    for head, body in filter(None, map(_copied, rules)):
        for flipped in (False, True):
            source = Side(body.property, body.is_inverse ^ flipped)
            graph[Side(head.property, flipped)].append(source)
            graph.setdefault(source, [])
    groups = {side: sorted(group) for group in components(graph) for side in group}
    seen: set[str] = set()
    for name in transitive:
        if name not in seen:
            sides, relation = groups[Side(name, False)], key(Side(name, False).atom(_X, _Y))
            seen.update(side.property for side in sides)
            yield Closure(sides, names.fresh("{}", relation), names.fresh("{}_edge", relation))


def _ends(atom: object) -> tuple[Term, ...] | None:
    """The two different variables of an atom of one property."""
    if isinstance(atom, Atom) and key(atom).property not in (None, TYPE):
        ends = atom.arguments[::2]
        if all(isinstance(end, Variable) for end in ends) and ends[0] != ends[1]:
            return ends
    return None


def _copied(rule: Rule) -> tuple[Side, Side] | None:
    """The head and the body of a rule that copies one property to another."""
    head, body = _ends(rule.head), _ends(rule.body[0]) if len(rule.body) == 1 else None
    if not rule.head or not head or not body or set(head) != set(body):
        return None
    return Side(key(rule.head).property or "", False), Side(key(rule.atoms[0]).property or "", head != body)


def _is_transitive(rule: Rule) -> bool:
    if not rule.head or len(rule.body) != 2 or not (head := _ends(rule.head)):
        return False
    first, second = map(_ends, rule.body)
    if not first or not second or any(key(atom) != key(rule.head) for atom in rule.atoms):
        return False
    return any(a[1] == b[0] and (a[0], b[1]) == head for a, b in ((first, second), (second, first)))
