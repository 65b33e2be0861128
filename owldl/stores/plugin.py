"""`rdflib.Graph(store="OWLDL")`."""

from __future__ import annotations

import os
from collections.abc import Generator, Iterator, Mapping
from functools import partial
from typing import Any, Unpack

from rdflib.graph import DATASET_DEFAULT_GRAPH_ID, Dataset, Graph, QuotedGraph
from rdflib.query import Result
from rdflib.store import NO_STORE, VALID_STORE, Store
from rdflib.term import Node, URIRef

from owldl.errors import InputError
from owldl.findings import Proof, Report, Triple, as_report
from owldl.keywords import Keywords, as_options
from owldl.session import three
from owldl.stores import directory, views
from owldl.stores.graphs import INFERRED
from owldl.stores.journal import Journal
from owldl.stores.statements import ANY, Statements

_UNION = "__UNION__"


class OwldlStore(Store):
    """A store whose reads see the stated triples and all that follows from the union of its graphs."""

    context_aware = formula_aware = graph_aware = True

    def __init__(
        self, configuration: str | None = None, identifier: Node | None = None, **options: Unpack[Keywords]
    ) -> None:
        # Graphs are seldom closed and mostly change a little at a time, which suits the calling process.
        if options.get("scheduler") is None:
            options.setdefault("workers", 1)
        self.identifier = identifier
        self._options = as_options(options)
        self._stated = self._empty()
        self._parts: set[Node] = {DATASET_DEFAULT_GRAPH_ID}
        """The names of graphs that belong to a dataset. A query tells the store no more than the name."""
        self._last_context: object = None
        self._held_back: list[tuple[Any, Graph | None]] | None = None
        super().__init__()
        if configuration:
            self.open(configuration, create=True)

    def _empty(self) -> Statements:
        return Statements(self._options, partial(views.Part, self))

    def _own(self, context: Any) -> Graph | None:
        if context is None:
            return None
        if context is not self._last_context:
            self._last_context = context
            if (
                isinstance(context, Graph)
                and views.is_part(context)
                and not views.is_invented(context.identifier)
            ):
                self._parts.add(context.identifier)
        return self._stated.graph(self._stated.name(getattr(context, "identifier", context)))

    def _sees_inferred(self, context: Any) -> bool:
        if context is None or getattr(context, "identifier", context) == INFERRED:
            return True
        return type(context) is not QuotedGraph and isinstance(context, Graph) and not views.is_part(context)

    def add(self, triple: Triple, context: Graph, quoted: bool = False) -> None:
        super().add(triple, context, quoted)
        graph = self._own(DATASET_DEFAULT_GRAPH_ID if context is None else context)
        assert graph is not None
        if graph is not self._stated.graph(INFERRED):
            self._stated.add(triple, graph, quoted)

    def remove(self, triple: Any, context: Graph | None = None) -> None:
        if self._held_back is None:
            self._stated.remove(triple, self._own(context))
        else:
            self._held_back.append((triple, context))

    def triples(self, triple_pattern: Any, context: Graph | None = None) -> Iterator[Any]:
        stated = self._stated.memory.triples(triple_pattern, graph := self._own(context))
        is_whole = all(node is not None for node in triple_pattern)
        if not self._sees_inferred(context) or (is_whole and self._stated.holds(triple_pattern, graph)):
            yield from stated
            return
        # Both are fixed before the first is given out, so the caller may change the graph on the way.
        inferred, found = self._inferred(triple_pattern), list(stated)
        yield from found
        graphs = (self._stated.graph(INFERRED),)
        for triple in inferred:
            yield triple, iter(graphs)

    def _inferred(self, pattern: Any) -> Iterator[Triple]:
        spell = self._stated.terms.exact_text
        try:
            spelled = [None if node is None else spell(node) for node in pattern]
        except InputError:
            return iter(())  # as in any store, what is not a term matches nothing
        return self._stated.session.triples(spelled, "inferred")

    def __len__(self, context: Graph | None = None) -> int:
        size = self._stated.memory.__len__(self._own(context))
        if self._sees_inferred(context):
            with self._stated.session.current() as pipeline:
                size += pipeline.count("inferred")
        return size

    def contexts(self, triple: Any = None) -> Generator[Graph]:
        graphs = list(self._stated.memory.contexts(triple))
        if triple is None or triple == ANY:
            has_inferred = self.__len__(self._stated.graph(INFERRED)) > 0
        else:
            has_inferred = not graphs and any(True for _ in self._inferred(triple))
        yield from graphs
        if has_inferred:
            yield self._stated.graph(INFERRED)

    def add_graph(self, graph: Graph) -> None:
        if graph.identifier != INFERRED:
            self._parts.add(graph.identifier)
            self._stated.set_graph(graph.identifier, exists=True)

    def remove_graph(self, graph: Graph) -> None:
        if graph.identifier != INFERRED and not (self._stated.journal and views.is_dropped_by_parser()):
            self._stated.set_graph(self._stated.name(graph.identifier), exists=False)

    def bind(self, prefix: str, namespace: URIRef, override: bool = True) -> None:
        self._stated.memory.bind(prefix, namespace, override)

    def prefix(self, namespace: URIRef) -> str | None:
        return self._stated.memory.prefix(namespace)

    def namespace(self, prefix: str) -> URIRef | None:
        return self._stated.memory.namespace(prefix)

    def namespaces(self) -> Iterator[tuple[str, URIRef]]:
        return self._stated.memory.namespaces()

    def is_stated(self, triple: Triple) -> bool:
        """Whether the triple was added to any graph, be it inferred as well or not."""
        return self._stated.holds(three(triple))

    @property
    def report(self) -> Report:
        """Counts, clashes and ignored axioms, as they are now."""
        with self._stated.session.current() as pipeline:
            return as_report(pipeline.report(), self._stated.terms)

    def explain(self, triple: Triple) -> Proof | None:
        """A proof down to stated triples, or None if the triple does not follow."""
        return self._stated.session.explain(triple, {prefix: str(iri) for prefix, iri in self.namespaces()})

    def query(
        self,
        query: Any,
        initNs: Mapping[str, Any],
        initBindings: Mapping[str, Any],
        queryGraph: Any,
        **kwargs: Any,
    ) -> Result:
        """The engine answers for the whole closure. For anything else, rdflib evaluates over `triples`."""
        from owldl.sparql.evaluation import answer
        from owldl.stores import sparql

        parsed, stated = sparql.as_query(query, initNs, kwargs.get("base")), self._stated
        for name in sparql.graphs_read(parsed):
            if not self.__len__(stated.graph(name)):
                raise InputError(f"the store has no graph <{name}>, and owldl fetches nothing")
        is_whole = str(queryGraph) == _UNION or (
            queryGraph not in self._parts
            and stated.memory.__len__(self._own(queryGraph)) == len(stated.memory)
        )
        if not is_whole or sparql.uses_graphs(parsed):
            raise NotImplementedError
        with stated.session.current() as pipeline:
            return answer(pipeline, parsed, sparql.as_bindings(initBindings), terms=stated.terms)

    def update(
        self,
        update: Any,
        initNs: Mapping[str, Any],
        initBindings: Mapping[str, Any],
        queryGraph: Any,
        **kwargs: Any,
    ) -> None:
        """rdflib evaluates it over `triples`, `add` and `remove`."""
        from rdflib.plugins.sparql.update import evalUpdate

        from owldl.stores import sparql

        parsed = sparql.as_update(update, initNs)
        if parsed.algebra and all(operation.name != "DeleteWhere" for operation in parsed.algebra):
            raise NotImplementedError
        graph: Graph
        if str(queryGraph) in (_UNION, str(DATASET_DEFAULT_GRAPH_ID)):
            graph = Dataset(self, default_union=str(queryGraph) == _UNION)
        else:
            graph = (views.Part if queryGraph in self._parts else Graph)(self, queryGraph)
        for operation in parsed.algebra:
            # rdflib deletes while it matches, and each deletion would take inferred matches with it.
            held: list[tuple[Any, Graph | None]] = []
            self._held_back = held if operation.name == "DeleteWhere" else None
            try:
                evalUpdate(graph, type(parsed)(parsed.prologue, [operation]), initBindings)
            finally:
                self._held_back = None
            for triple, context in held:
                self.remove(triple, context)

    def open(self, configuration: Any, create: bool = False) -> int:
        """Keep the triples in an Oxigraph directory, with those that it has."""
        path = os.fspath(configuration)
        if not create and not directory.holds_store(path):
            return NO_STORE
        if self._stated.journal:
            self.close()
        before, after = self._stated, self._empty()
        try:
            after.attach(Journal(path, create=create))
            for triple, name in before.quads():
                after.add(triple, after.graph(after.name(name)))
        except BaseException:
            after.release()
            raise
        for prefix, namespace in before.memory.namespaces():
            after.memory.bind(prefix, namespace, override=False)
        before.release()
        self._stated = after
        return VALID_STORE

    def commit(self) -> None:
        """Write the changes, and the inferred graph, to the directory."""
        self._stated.commit()

    def close(self, commit_pending_transaction: bool = False) -> None:
        """There are no transactions, so every change is written. A graph in memory stays usable."""
        stated = self._stated
        try:
            stated.commit()
        finally:
            if stated.journal:
                self._stated = self._empty()
            stated.release()
