"""`Reasoner` and `materialize`: the pipeline for Python programs, with rdflib's terms in and out."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Self, TypeAlias, Unpack

import pyoxigraph as ox
from rdflib.graph import Graph
from rdflib.term import Node

from owldl.closure.job import Part
from owldl.closure.option_arguments import OptionArguments, Path, as_options
from owldl.errors import InputError
from owldl.read.syntaxes import format_for
from owldl.stores import graphs, oxigraph
from owldl.stores.buffered_pipeline import Buffered, three
from owldl.stores.rdflib_reports import Proof, Report, Triple, Verdict, as_report, as_verdict
from owldl.write import legality
from owldl.write.output import Output

if TYPE_CHECKING:
    from rdflib.plugins.sparql.sparql import Query
    from rdflib.query import Result

Source: TypeAlias = Path | Graph | ox.Store
Pattern: TypeAlias = tuple[Node | None, Node | None, Node | None]

_PARTS = ("all", "stated", "inferred")
_BYTES_PER_WORKER = 256 << 20
"""Workers would save about a second on this much input, and make each small question or change slower."""


class Reasoner:
    """The closure of files, rdflib graphs and pyoxigraph stores, kept current as triples come and go.

    The sources are read at once and never changed. Reasoning waits for the first question.
    """

    def __init__(self, *sources: Source, **options: Unpack[OptionArguments]) -> None:
        self._buffered = Buffered(as_options(options))
        self._has_rdflib_terms = any(isinstance(source, Graph) for source in sources)
        try:
            with self._buffered.current() as pipeline:
                pipeline.bytes_per_worker = _BYTES_PER_WORKER
            _load(self._buffered, sources, options.get("input_format"))
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """End the workers and free the closure."""
        self._buffered.close()

    def add(self, triples: Iterable[Triple] | Triple) -> None:
        """State one triple or many."""
        self._has_rdflib_terms = True
        self._buffered.change(_many(triples), stated=True)

    def remove(self, triples: Iterable[Triple] | Triple) -> None:
        """Withdraw one triple or many, with all that no longer follows. Only stated triples can go."""
        self._buffered.change(_many(triples), stated=False)

    def triples(self, pattern: Pattern = (None, None, None), *, part: Part = "all") -> Iterator[Triple]:
        """The triples that match, where None matches anything. `part` may be "stated" or "inferred"."""
        if part not in _PARTS:
            raise InputError(f"unknown part {part!r}", remedy=f"Choose one of {', '.join(_PARTS)}.")
        spell = self._buffered.terms.to_text
        return self._buffered.triples(
            [None if node is None else spell(node) for node in three(pattern)], part
        )

    def __iter__(self) -> Iterator[Triple]:
        return self.triples()

    def __contains__(self, pattern: Pattern) -> bool:
        return next(self.triples(pattern), None) is not None

    def __len__(self) -> int:
        with self._buffered.current() as pipeline:
            return pipeline.count()

    @property
    def report(self) -> Report:
        """Counts, clashes and ignored axioms, as they are now."""
        with self._buffered.current() as pipeline:
            return as_report(pipeline.report(), self._buffered.terms)

    def query(self, query: str | Query, bindings: Mapping[str, Node] | None = None) -> Result:
        """Answer SPARQL, which may use the prefixes of the sources. `bindings` fixes variables."""
        return self._query(query, None, None, bindings or {})

    def _query(
        self,
        query: str | Query,
        prefixes: Mapping[str, Any] | None,
        base: str | None,
        bindings: Mapping[str, Node],
    ) -> Result:
        from owldl.stores import sparql
        from owldl.stores.asked_closure import AskedClosure

        with self._buffered.current() as pipeline:
            closure = AskedClosure(self._buffered, pipeline, has_rdflib_terms=self._has_rdflib_terms)
            request = sparql.Request(query, pipeline.prefixes if prefixes is None else prefixes, base)
            return sparql.query(closure, request, bindings)

    def explain(self, triple: Triple) -> Proof | None:
        """A proof down to stated triples, or None if the triple does not follow."""
        return self._buffered.explain(triple)

    def entails(self, graph: Graph | Iterable[Triple]) -> Verdict:
        """True if every triple and axiom of the graph is proved. Its blank nodes are variables."""
        from owldl.closure.entailment.verdicts import decide_beside

        terms, spell = self._buffered.terms, self._buffered.terms.to_text
        triples = graph.triples((None, None, None)) if isinstance(graph, Graph) else _many(graph)
        conclusion = [(spell(s), spell(p), spell(o)) for s, p, o in map(three, triples)]
        with self._buffered.current() as pipeline:
            return as_verdict(decide_beside(pipeline, conclusion), terms)

    def write(self, path: Path, format: str | None = None, *, inferred_only: bool = False) -> None:
        """Write the closure to a file, whose extension names the format unless `format` does."""
        path = os.fspath(path)
        with self._buffered.current() as pipeline, Output(path, format_for(path, format)) as output:
            if self._has_rdflib_terms:
                for batch in pipeline.select(part="inferred") if inferred_only else pipeline.quads():
                    legality.check(batch)
            pipeline.write(output, inferred_only=inferred_only)


def materialize(
    *sources: Source, into: Graph | ox.Store | None = None, **options: Unpack[OptionArguments]
) -> Report:
    """Add what follows to an rdflib Graph or Dataset or a pyoxigraph Store, in place.

    With `into`, the sources are left as they are. Their triples are added to the target, with all that
    follows from them and from what the target holds.
    """
    if into is None and len(sources) == 1 and isinstance(sources[0], Graph | ox.Store):
        into = sources[0]
    if not isinstance(into, Graph | ox.Store):
        remedy = "Pass into= an rdflib Graph or Dataset or a pyoxigraph Store. Reasoner.write writes a file."
        raise InputError("materialize needs a graph or a store to add to", remedy=remedy)
    others = [source for source in sources if source is not into]
    buffered = Buffered(as_options(options))
    try:
        held = oxigraph.read(into) if isinstance(into, ox.Store) else into
        _load(buffered, [held, *others], options.get("input_format"), lasting=True)
        with buffered.current() as pipeline:
            report = as_report(pipeline.report(), buffered.terms)
            stated, inferred = pipeline.quads() if others else [], pipeline.select(part="inferred")
    finally:
        buffered.close()
    if isinstance(into, Graph):
        graphs.write(into, stated, inferred, buffered.terms)
    else:
        assert isinstance(held, oxigraph.Contents)
        oxigraph.Writer().replace(into, held, stated, inferred)
    return report


def _load(
    buffered: Buffered,
    sources: Sequence[Source | oxigraph.Contents],
    format: str | None,
    *,
    lasting: bool = False,
) -> None:
    """`lasting` says that the blank nodes of files will outlive this run."""
    paths, batches, prefixes = [], [], dict[str, str]()
    for source in sources:
        if isinstance(source, Graph):
            batches.append(graphs.read(source, buffered.terms))
            prefixes = graphs.prefixes(source) | prefixes
        elif isinstance(source, ox.Store | oxigraph.Contents):
            batches.append((oxigraph.read(source) if isinstance(source, ox.Store) else source).stated)
            lasting = True
        elif isinstance(source, str | os.PathLike):
            paths.append(source)
        else:
            remedy = "Pass paths, rdflib Graphs or pyoxigraph Stores. Reasoner.add takes triples."
            raise InputError(f"cannot read triples from a {type(source).__name__}", remedy=remedy)
    with buffered.current() as pipeline:
        pipeline.labels_by_content = lasting
        if sources:
            pipeline.load(paths, format, batches)
        pipeline.prefixes = prefixes | pipeline.prefixes


def _many(triples: Any) -> Iterable[Triple]:
    if (
        isinstance(triples, tuple)
        and triples
        and isinstance(triples[0], Node)
        and not isinstance(triples[0], Graph)
    ):
        return [triples]
    if isinstance(triples, str) or not isinstance(triples, Iterable):
        raise InputError(f"{triples!r} is neither a triple nor an iterable of triples")
    return triples
