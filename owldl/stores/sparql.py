"""What the Python API checks of SPARQL before it runs. Nothing is ever fetched."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from pyparsing import ParseResults
from rdflib.plugins.sparql.algebra import translateUpdate
from rdflib.plugins.sparql.parser import parseUpdate
from rdflib.plugins.sparql.parserutils import CompValue
from rdflib.plugins.sparql.sparql import Query, Update
from rdflib.term import Node, Variable

from owldl.errors import InputError
from owldl.sparql.parsing import parse_query


def as_query(query: str | Query, prefixes: Mapping[str, Any], base: str | None = None) -> Query:
    if isinstance(query, str):
        query = parse_query(query, prefixes=prefixes, base=base)
    if not isinstance(query, Query):
        raise InputError(f"a query is a str or a prepared query, not {type(query).__name__}")
    _refuse_fetching(query.algebra)
    return query


def as_update(update: str | Update, prefixes: Mapping[str, Any]) -> Update:
    if isinstance(update, str):
        try:
            update = translateUpdate(parseUpdate(update), initNs=prefixes)
        except Exception as error:  # rdflib raises nothing more specific for an unknown prefix
            raise InputError(f"cannot read the update: {error}") from None
    # rdflib gives a bare list for an update without operations.
    operations = getattr(update, "algebra", [])
    _refuse_fetching(operations)
    return update if operations else Update(None, [])  # type: ignore[arg-type]


def as_bindings(bindings: Mapping[str, Node] | None) -> dict[Variable, Any]:
    return {Variable(name): node for name, node in (bindings or {}).items()}


def uses_graphs(query: Query) -> bool:
    return any(node.name in ("Graph", "GraphGraphPattern", "DatasetClause") for node in _nodes(query.algebra))


def graphs_read(query: Query) -> list[Node]:
    """The graphs after FROM and FROM NAMED, which rdflib fetches if it finds them empty."""
    return [clause.default or clause.named for clause in query.algebra.datasetClause or ()]


def _refuse_fetching(algebra: object) -> None:
    keywords = {"ServiceGraphPattern": "SERVICE", "Load": "LOAD", "UsingClause": "USING"}
    for node in _nodes(algebra):
        if node.name in keywords:
            remedy = "Add the triples to the graph first, and name a graph with GRAPH or WITH."
            raise InputError(f"{keywords[node.name]} is refused, as owldl fetches nothing", remedy=remedy)


def _nodes(algebra: object) -> Iterator[CompValue]:
    pending, seen = [algebra], set()
    while pending:
        item = pending.pop()
        if id(item) in seen:
            continue
        seen.add(id(item))
        if isinstance(item, CompValue):
            yield item
            # The pattern of an EXISTS is translated into an attribute, not into an item.
            pending += vars(item).values()
        if isinstance(item, dict):
            pending += dict.values(item)
        elif isinstance(item, list | tuple | ParseResults):
            pending += item
