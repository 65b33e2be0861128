"""The store plugin's graphs as one rdflib graph object sees them in SPARQL."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from rdflib.graph import DATASET_DEFAULT_GRAPH_ID, ConjunctiveGraph, Dataset, Graph
from rdflib.store import Store
from rdflib.term import Node, URIRef

from owldl.datalog.syntax import Constant
from owldl.errors import InputError
from owldl.sparql.evaluation import answer
from owldl.sparql.results.outcomes import Outcome
from owldl.sparql.syntax import tree
from owldl.sparql.syntax.walking import parts
from owldl.stores.buffered_pipeline import Buffered
from owldl.stores.extensions import Functions
from owldl.stores.graphs import INFERRED, default_graph
from owldl.stores.literals import HeldSpellings
from owldl.stores.rdflib_terms import Terms
from owldl.stores.statements import Statements
from owldl.stores.targets import Bindings, required, spelled
from owldl.stores.views import Part, View
from owldl.terms.vocabulary import INFERRED_GRAPH

_UNION = "__UNION__"


@dataclass
class AskedGraph:
    """The `Target` of one query or update."""

    store: Store
    stated: Statements
    terms: Terms
    default: Graph
    """What a pattern outside GRAPH matches. A dataset object stands for the union of its graphs."""
    own: Graph
    """Where a triple outside GRAPH is written."""
    is_dataset: bool
    has_processor: bool = False
    """Whether the caller has a processor of its own, which gets all but a query on the whole closure."""

    @staticmethod
    def of(store: Store, stated: Statements, asker: Graph | None, name: Any) -> AskedGraph:
        """A caller who bypasses the graph object tells only its name."""
        if asker is None and str(name) == _UNION:
            asker = Dataset(store, default_union=True)
        elif asker is None:
            asker = (Part if name in stated.parts else Graph)(store, name)
        if not isinstance(asker, ConjunctiveGraph):
            return AskedGraph(store, stated, stated.terms, asker, asker, name == DATASET_DEFAULT_GRAPH_ID)
        own = default_graph(asker)
        return AskedGraph(store, stated, stated.terms, asker if asker.default_union else own, own, True)

    @property
    def buffered(self) -> Buffered:
        return self.stated.buffered

    def within(self, name: Node) -> AskedGraph:
        return replace(self, default=self.written(name))

    def written(self, name: Node | None) -> Graph:
        if name is None or name == self.own.identifier:
            return self.own
        if not self.is_dataset:
            raise InputError(
                f"an update of one graph cannot change the graph <{name}>", remedy="Use a Dataset."
            )
        return Part(self.store, name)  # type: ignore[arg-type]

    def spellings(self) -> HeldSpellings:
        return HeldSpellings(self.terms, self._holds, on_disk=self.stated.is_from_directory)

    def _holds(self, text: str) -> bool:
        pattern: Any = (None, None, self.terms.from_text(text))
        return self.stated.holds(pattern)

    def stated_names(self) -> list[Node]:
        """The graph that an object has by default is not a named one, unless an IRI names it."""
        unnamed = {DATASET_DEFAULT_GRAPH_ID, INFERRED}
        if not isinstance(self.own.identifier, URIRef):
            unnamed.add(self.own.identifier)  # type: ignore[arg-type]
        return [
            graph.identifier for graph in self.stated.memory.contexts() if graph.identifier not in unnamed
        ]

    def names(self) -> list[Node]:
        return self.stated_names() + [INFERRED] * bool(self.store.__len__(self.stated.inferred))

    def graph(self, name: Node) -> Graph | None:
        memory, part = self.stated.memory, Part(self.store, name)  # type: ignore[arg-type]
        exists = (
            name in (INFERRED, DATASET_DEFAULT_GRAPH_ID)
            or memory.__len__(self.stated.graph(name))
            or any(graph.identifier == name for graph in memory.contexts())
        )
        return part if exists else None

    def can_answer(self, query: tree.Query) -> bool:
        return not self.stated.has_formulas or self._is_about_the_closure(query, _graph_names(query))

    def answer(self, query: tree.Query, bindings: Bindings, functions: Functions) -> Outcome:
        graphs = _graph_names(query)
        if self._is_about_the_closure(query, graphs):
            current = self.stated.buffered.current()
        else:
            dataset = self._dataset(query, graphs, bindings)
            if self.has_processor:
                raise NotImplementedError
            query = replace(query, dataset=dataset)
            current = self.stated.with_graphs(inferred=INFERRED_GRAPH in dataset.default + dataset.named)
        with current as pipeline:
            return answer(
                pipeline, query, spelled(bindings, self.terms), functions=functions, check_graphs=False
            )

    def _view(self) -> View:
        return self.stated.view(None if isinstance(self.default, ConjunctiveGraph) else self.default)

    def _is_about_the_closure(self, query: tree.Query, graphs: set[tree.Term]) -> bool:
        view, memory = self._view(), self.stated.memory
        is_whole = view.sees_inferred and memory.__len__(view.stated) == len(memory)
        return is_whole and not graphs and not query.dataset

    def _dataset(self, query: tree.Query, graphs: set[tree.Term], bindings: Bindings) -> tree.Dataset:
        """Of the named graphs, only those that the query may read."""
        node, spell = self.terms.from_text, self.terms.to_text
        if query.dataset:
            for text in query.dataset.default + query.dataset.named:
                required(self, node(text))
            return query.dataset
        view = self._view()
        merged = self.stated.memory.contexts() if view.stated is None else [view.stated]
        default = [part.identifier for part in merged] + [INFERRED] * view.sees_inferred
        asked = [node(term.text) if isinstance(term, Constant) else bindings.get(term) for term in graphs]
        named = [name for name in asked if name is not None and self.graph(name) is not None]
        named += self.names() if None in asked else []
        return tree.Dataset(*(tuple(dict.fromkeys(map(spell, names))) for names in (default, named)))


def _graph_names(query: tree.Query) -> set[tree.Term]:
    return {part.name for part in parts(query.select) if isinstance(part, tree.Graph)}
