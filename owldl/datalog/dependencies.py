"""Which rules can feed which, with triples told apart by class and by property."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, TypeVar

from owldl.datalog.syntax import TRIPLE, Atom, Constant, Rule, read_atoms
from owldl.terms.vocabulary import TYPE

Node = TypeVar("Node")


class Key(NamedTuple):
    """The facts that an atom can match, as far as its predicate, property and class tell."""

    predicate: str
    property: str | None = None
    class_: str | None = None


ANY_TRIPLE = Key(TRIPLE)
ANY_CLASS = Key(TRIPLE, TYPE)


def key(atom: Atom) -> Key:
    if atom.predicate != TRIPLE:
        return Key(atom.predicate)
    _, predicate, object_ = atom.arguments
    if not isinstance(predicate, Constant):
        return ANY_TRIPLE
    is_class = predicate.text == TYPE and isinstance(object_, Constant)
    return Key(TRIPLE, predicate.text, object_.text if is_class else None)  # type: ignore[union-attr]


class Dependencies:
    """The rules of a program by the key of their heads. Constraints feed nothing and are left out."""

    def __init__(self, rules: Iterable[Rule]) -> None:
        self.rules: dict[Key, list[Rule]] = defaultdict(list)
        for rule in rules:
            if rule.head:
                self.rules[key(rule.head)].append(rule)
        self.rules = dict(self.rules)

    def writers(self, read: Key) -> list[Key]:
        """The keys of the heads that can match an atom of key `read`."""
        if read == ANY_TRIPLE:
            return [head for head in self.rules if head.predicate == TRIPLE]
        if read == ANY_CLASS:
            return [head for head in self.rules if head.property == TYPE or head == ANY_TRIPLE]
        wider = [ANY_CLASS, ANY_TRIPLE] if read.class_ else [ANY_TRIPLE] if read.property else []
        return [head for head in (read, *wider) if head in self.rules]

    def graph(self) -> dict[Vertex, list[Vertex]]:
        """From each head to what its rules read, and from there to the heads that can match it.

        The step through the readings keeps the graph linear where many rules have variable classes.
        """
        graph: dict[Vertex, list[Vertex]] = {}
        for head, rules in self.rules.items():
            reads = dict.fromkeys(Vertex(key(atom), False) for rule in rules for atom in read_atoms(rule))
            graph[Vertex(head, True)] = list(reads)
            for read in reads:
                if read not in graph:
                    graph[read] = [Vertex(writer, True) for writer in self.writers(read.key)]
        return graph

    def needed(self, reads: Iterable[Key]) -> set[Key]:
        """The keys of the heads that the given readings depend on, directly or not."""
        seen = set(reads)
        pending = list(seen)
        heads: set[Key] = set()
        while pending:
            for head in self.writers(pending.pop()):
                if head not in heads:
                    heads.add(head)
                    new = {key(atom) for rule in self.rules[head] for atom in read_atoms(rule)} - seen
                    seen |= new
                    pending += new
        return heads


class Vertex(NamedTuple):
    """A key as the head of rules, or as read by a body."""

    key: Key
    head: bool


def components(graph: Mapping[Node, Sequence[Node]]) -> list[list[Node]]:
    """The strongly connected components, each after those that it points to (Tarjan, without recursion)."""
    found: list[list[Node]] = []
    low: dict[Node, int] = {}
    stack: list[Node] = []
    finished = len(graph) + 1
    for root in graph:
        if root in low:
            continue
        low[root] = 0
        stack.append(root)
        path = [(root, 0, iter(graph[root]))]
        while path:
            node, position, successors = path[-1]
            for successor in successors:
                if successor not in low:
                    low[successor] = len(stack)
                    path.append((successor, len(stack), iter(graph[successor])))
                    stack.append(successor)
                    break
                low[node] = min(low[node], low[successor])
            else:
                path.pop()
                if low[node] == position:
                    found.append(stack[position:])
                    low.update(dict.fromkeys(found[-1], finished))
                    del stack[position:]
                else:
                    parent = path[-1][0]
                    low[parent] = min(low[parent], low[node])
    return found
