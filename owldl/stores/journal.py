"""Keeps the store plugin's statements in a directory."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias

from owldl.errors import OwldlWarning
from owldl.read.batch import Batch
from owldl.read.oxigraph import term as oxigraph_term
from owldl.stores import oxigraph
from owldl.stores.directory import Directory
from owldl.terms.vocabulary import INFERRED_GRAPH
from owldl.write import legality

Quad: TypeAlias = tuple[str, str, str, str | None]


class Journal:
    """Collects changes until they are written. It does not refer to the plugin, so it can outlive it."""

    def __init__(self, path: str, *, create: bool) -> None:
        self.directory = Directory(path, create=create)
        self._writer = oxigraph.Writer()
        self._changes: dict[Quad, bool] = {}
        self._graphs: dict[str, bool] = {}
        self._legal: set[str | None] = {None}

    @property
    def has_changes(self) -> bool:
        return bool(self._changes or self._graphs)

    def statements(self) -> Batch:
        return oxigraph.read(self.directory.store).stated

    def graphs(self) -> list[str]:
        return [name for name in map(str, self.directory.store.named_graphs()) if name != INFERRED_GRAPH]

    def add(self, quad: Quad) -> None:
        """What the directory cannot hold is refused now, and not when everything else waits to be written."""
        legality.check_places(quad)
        for term in quad:
            self._check(term)
        self._changes[quad] = True
        self._graphs.pop(quad[3] or "", None)

    def remove(self, quad: Quad) -> None:
        self._changes[quad] = False

    def set_graph(self, name: str, *, exists: bool) -> None:
        self._check(name)
        self._graphs[name] = exists

    def discard(self) -> None:
        self._changes, self._graphs = {}, {}

    def write_stated(self, prefixes: Mapping[str, str], written: Callable[[], None] = lambda: None) -> None:
        """All changes to triples or none. `written` is called once they are in, whatever fails after that."""
        with self.directory.changing(prefixes, infers=False):
            removed, added = (
                Batch.of(quad for quad, stated in self._changes.items() if stated is wanted)
                for wanted in (False, True)
            )
            self._writer.change(self.directory.store, removed, added)
            self._changes = {}
            written()
            # A graph that goes has no triples left, so this changes only which empty graphs are listed.
            with oxigraph.store_errors():
                for name, exists in self._graphs.items():
                    if exists:
                        self.directory.store.add_graph(oxigraph_term(name))
                    else:
                        self.directory.store.remove_graph(oxigraph_term(name))
            self._graphs = {}

    def write_inferred(self, prefixes: Mapping[str, str], inferred: Sequence[Batch]) -> None:
        was_current = not self.directory.record.is_stale
        with self.directory.changing(prefixes, infers=True):
            held = oxigraph.read(self.directory.store, inferred_only=True)
            removed = self._writer.replace(self.directory.store, held, [], inferred)
        if removed and was_current:
            message = (
                f"{self.directory.path}: no stated triple was changed here, but {removed:,} of the inferred "
                "ones do not follow under this graph's options, and are removed. To have them again, pass "
                "OwldlStore the options that the store was made with"
            )
            warnings.warn(message, OwldlWarning, stacklevel=2)

    def _check(self, term: str | None) -> None:
        if term not in self._legal:
            legality.check_term(term or "")
            self._legal.add(term)
