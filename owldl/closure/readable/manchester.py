"""Blank nodes as the expressions, lists and axioms that they spell out, in OWL's Manchester syntax.

A node that is malformed, that could be read in two ways or that contains itself has no expression. It keeps
its name, so a reader sees its triples as they are.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from owldl.closure.readable.glossary import COMMA, FACETS, MORE, STRUCTURE, Entry, Kind, Part
from owldl.closure.report import Triple
from owldl.datalog.dependencies import components
from owldl.terms.spelling import LANG_STRING, STRING, is_literal, split_literal
from owldl.terms.vocabulary import FIRST, NIL, REST, TYPE, term

MOST_NAMES = 60
"""An expression is cut short here. Its nodes may be shared, so in full it could be of exponential size."""
_DEEPEST = 30

_QUANTIFIERS = {"someValuesFrom": "some", "allValuesFrom": "only", "hasValue": "value"}
_COUNTS = {"cardinality": "exactly", "minCardinality": "min", "maxCardinality": "max"}
_QUALIFIED = {
    "qualifiedCardinality": "exactly",
    "minQualifiedCardinality": "min",
    "maxQualifiedCardinality": "max",
}
_GROUPS = {
    term(name): name for name in ("owl:AllDisjointClasses", "owl:AllDisjointProperties", "owl:AllDifferent")
}
"""Axioms keep their RDF names, like those that are one triple."""


class _Members(NamedTuple):
    head: str
    separator: Part = COMMA


class _Form(NamedTuple):
    """One level of an expression. A `str` is a term, which may be an expression itself."""

    kind: Kind
    pieces: Sequence[Part | str | _Members]


class Expressions:
    """From the stated triples of some blank nodes. Those of the `unread` nodes were not fetched."""

    def __init__(self, triples: Iterable[Triple], unread: Collection[str] = ()) -> None:
        self._unread = unread
        self._values: dict[str, dict[str, str]] = defaultdict(dict)
        self._types: dict[str, set[str]] = defaultdict(set)
        self._forms: dict[str, _Form] = {}
        self._lists = {NIL, *unread}
        self._budget = 0
        ambiguous = set()
        for subject, predicate, object_ in triples:
            if predicate == TYPE:
                self._types[subject].add(object_)
            elif predicate in STRUCTURE and self._values[subject].setdefault(predicate, object_) != object_:
                ambiguous.add(subject)
        nodes = self._values.keys() - ambiguous
        inside = {node: [value for value in self._values[node].values() if value in nodes] for node in nodes}
        for node, *others in components(inside):  # each after those that it contains
            if not others and node not in inside[node] and (form := self._form(node)):
                self._forms[node] = form

    def entry(self, node: str) -> Entry | None:
        if node not in self._forms:
            return None
        self._budget = MOST_NAMES
        return Entry(None, tuple(self._written(self._forms[node], 0)), self._forms[node].kind)

    def _form(self, node: str) -> _Form | None:
        values = self._values[node]
        if values.keys() == {FIRST, REST} and values[REST] in self._lists:
            self._lists.add(node)
            return _Form("closed", [Part("("), _Members(node), Part(")")])
        if len(values) == 1 and (facet := next(iter(values))) in FACETS:
            return _Form("closed", [Part(f"{FACETS[facet]} "), values[facet]])
        said = {predicate[:-1].partition("#")[2]: value for predicate, value in values.items()}
        form = self._restriction(said) or self._operation(said) or self._axiom(said, self._types[node])
        lists = [piece.head for piece in form.pieces if isinstance(piece, _Members)] if form else []
        return form if self._lists.issuperset(lists) else None

    def _restriction(self, said: dict[str, str]) -> _Form | None:
        rest = dict(said)
        on = rest.pop("onProperty", None) or rest.pop("onProperties", None)
        filler = rest.pop("onClass", None) or rest.pop("onDataRange", None)
        if on is None or len(rest) != 1:
            return None
        ((name, value),) = rest.items()
        is_typed = is_literal(value) and split_literal(value).datatype not in (STRING, LANG_STRING)
        lexical = split_literal(value).lexical if is_typed else ""
        if name in (counts := _QUALIFIED if filler else _COUNTS) and lexical.removeprefix("+").isdecimal():
            return _Form("compound", [on, Part(f" {counts[name]} {lexical}"), *_after(" ", filler)])
        if name in _QUANTIFIERS and not filler:
            return _Form("compound", [on, Part(f" {_QUANTIFIERS[name]} "), value])
        if name == "hasSelf" and lexical in ("true", "1") and not filler:
            return _Form("compound", [on, Part(" Self")])
        return None

    def _operation(self, said: dict[str, str]) -> _Form | None:
        match sorted(said.items()):
            case [("intersectionOf", head)] if head != NIL:
                return _Form("compound", [_Members(head, Part(" and "))])
            case [("unionOf", head)] if head != NIL:
                return _Form("compound", [_Members(head, Part(" or "))])
            case [("complementOf" | "datatypeComplementOf", other)]:
                return _Form("compound", _after("not ", other))
            case [("oneOf", head)]:
                return _Form("closed", [Part("{"), _Members(head), Part("}")])
            case [("inverseOf", other)]:
                return _Form("compound", _after("inverse ", other))
            case [("onDatatype", datatype), ("withRestrictions", head)]:
                return _Form("closed", [datatype, Part("["), _Members(head), Part("]")])
        return None

    def _axiom(self, said: dict[str, str], types: set[str]) -> _Form | None:
        groups = [_GROUPS[name] for name in types if name in _GROUPS]
        match sorted(said.items()):
            case [("members" | "distinctMembers", head)] if len(groups) == 1:
                return _Form("axiom", [Part(f"{groups[0]} ("), _Members(head), Part(")")])
            case [("assertionProperty", p), ("sourceIndividual", s), ("targetIndividual" | "targetValue", o)]:
                denied: list[Part | str] = [s, *_after(" ", p), *_after(" ", o)]
                return _Form("axiom", [Part("owl:NegativePropertyAssertion ("), *denied, Part(")")])
        return None

    def _written(self, form: _Form, depth: int) -> list[Part]:
        parts: list[Part] = []
        for piece in form.pieces:
            if isinstance(piece, Part):
                parts.append(piece)
            else:
                parts += self._operand(piece, depth) if isinstance(piece, str) else self._listed(piece, depth)
        return parts

    def _operand(self, text: str, depth: int) -> list[Part]:
        form = self._forms.get(text)
        if text in self._unread or (form and (self._budget <= 0 or depth >= _DEEPEST)):
            return [MORE]
        if form is None:
            self._budget -= 1
            return [Part(text, True)]
        parts = self._written(form, depth + 1)
        return parts if form.kind == "closed" else [Part("("), *parts, Part(")")]

    def _listed(self, members: _Members, depth: int) -> list[Part]:
        cell, parts = members.head, list[Part]()
        while cell != NIL:
            parts += [members.separator] if parts else []
            if cell in self._unread or self._budget <= 0:
                return [*parts, MORE]
            before = self._budget
            parts += self._operand(self._values[cell][FIRST], depth)
            self._budget = min(self._budget, before - 1)
            cell = self._values[cell][REST]
        return parts


def _after(words: str, text: str | None) -> list[Part | str]:
    return [Part(words), text] if text else []
