"""The one pipeline that every front end calls: read, reason, and answer or write.

It runs in the calling process and holds no triples. Terms are in N-Triples spelling.
"""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from owldl.closure import requests
from owldl.closure.ignored import Counts
from owldl.closure.job import ClosureJob, Part
from owldl.closure.options import Options
from owldl.closure.report import Ignored, Proof, Report, Summary, Triple, linked, steps_of
from owldl.cluster.coordinator import Coordinator
from owldl.cluster.worker import Each, Listener
from owldl.errors import InputError, OwldlWarning
from owldl.owl.profiles import EL, RL, RL_AND_EL
from owldl.read.batch import Batch
from owldl.read.blocks import trimmed
from owldl.read.notices import Notice, warnings_of
from owldl.read.pipes import open_parts
from owldl.read.shared_files import require_files
from owldl.read.sources import Source, numbered_by_content, open_source, split
from owldl.terms.vocabulary import PREFIXES
from owldl.write.delivery import deliver
from owldl.write.output import Output

if TYPE_CHECKING:
    from owldl.closure.goals import Goal
    from owldl.datalog.syntax import Program
    from owldl.write.parts import Parts

_BYTES_PER_TRIPLE = 50
"""A triple that is parsed already is about as much work as this much N-Triples."""
_ANY_SIZE = 1 << 60


class Pipeline(Coordinator):
    """Its workers each hold a `ClosureJob`. Reasoning waits for a question."""

    def __init__(self, options: Options | None = None, listener: Listener | None = None) -> None:
        self.options = options or Options()
        self.options.check()
        job = partial(ClosureJob, options=self.options._replace(scheduler=None))
        super().__init__(job, self.options.resources, listener)
        self._own_prefixes = {**PREFIXES, **(self.options.rules.prefixes if self.options.rules else {})}
        self.prefixes = dict(self._own_prefixes)
        self.sources: list[Source] = []
        self.labels_by_content = False
        """Set where the blank nodes of files will meet those of other runs."""
        self.skipped = 0
        self._notices: set[Notice] = set()
        self._unresolved: set[str] = set()
        self._resolved: set[str] = set()
        self._forget()

    def _forget(self) -> None:
        self._is_current = False
        self._inferred: int | None = None
        self._summary: Summary | None = None
        self._ignored: Counts | None = None
        self._findings: Report | None = None
        self._report: Report | None = None

    def load(
        self,
        paths: Iterable[str | os.PathLike[str]],
        format: str | None = None,
        parsed: Sequence[Batch] = (),
    ) -> None:
        """Read files, and the local files that they import. `parsed` is more of the same input."""
        is_started = False

        def start(size: int) -> None:
            nonlocal is_started
            if not is_started:
                is_started = True
                if size := size + sum(map(len, parsed)) * _BYTES_PER_TRIPLE:
                    self.cluster(size)
                for batch in parsed:
                    self.add(batch)

        known, waiting = len(self.sources), list[Source]()
        for number, path in enumerate(paths, known):
            # A label that depends on the content has to wait for all of it.
            whole = self.labels_by_content
            for part in [open_source(path, number, format)] if whole else open_parts(path, number, format):
                waiting.append(part)
                if part.continued:
                    start(_ANY_SIZE)
                    self._load(waiting)
                    waiting = []
        start(sum(source.size for source in waiting))
        if waiting:
            self._load(waiting)
        if len(self.sources) > known:
            self._load_imports()
        notices, self._notices = self._notices, set()
        for message in warnings_of(notices):
            warnings.warn(message, OwldlWarning, stacklevel=2)

    def _load_imports(self) -> None:
        while True:
            imported, declared = self.ask(requests.imports)
            if not imported:
                return
            from owldl.read.imports import not_loaded, resolve_imports

            files, missing = resolve_imports(imported, declared, self.sources)
            if not files:
                break
            self._load([open_source(path, len(self.sources) + i) for i, path in enumerate(files)])
        if new := sorted(set(missing) - self._unresolved):
            warnings.warn(not_loaded(new), OwldlWarning, stacklevel=2)
        self._unresolved.update(missing)
        self._resolved.update(set(imported).difference(missing))

    def missing_imports(self) -> tuple[str, ...]:
        """The bare IRIs that are imported now, and that no file or stated ontology provides."""
        imported, declared = self.ask(requests.imports)
        if self._resolved.issuperset(imported):
            return ()
        from owldl.read.imports import resolve_imports

        return tuple(resolve_imports(set(imported) - self._resolved, declared, ())[1])

    def _load(self, sources: Sequence[Source]) -> None:
        if self.labels_by_content:
            sources = numbered_by_content(sources, self.sources)
        cluster = self.cluster(sum(source.size for source in sources))
        with self.phase("read"):
            self._forget()
            names = [source.name for source in sources]
            require_files(cluster, (source.path for source in sources if source.path))
            shares = Each(list(map(trimmed, share)) for share in split(sources, cluster.size))
            prefixes, skipped, notices = self.ask(ClosureJob.load, shares, names)
        self.sources += [replace(source, data=None) for source in sources if not source.continued]
        self.prefixes = prefixes | self.prefixes
        self.skipped += skipped
        self._notices |= notices

    def use_prefixes(self, prefixes: Mapping[str, str]) -> None:
        """In the place of the input's. What has been put into words with others is written again."""
        if (merged := {**self._own_prefixes, **prefixes}) != self.prefixes:
            self.prefixes = merged
            self._summary = self._findings = self._report = None

    def add(self, batch: Batch) -> None:
        self._change(ClosureJob.add, batch)

    def remove(self, batch: Batch) -> None:
        """A triple that is not stated is left as it is."""
        self._change(ClosureJob.remove, batch)

    def _change(self, method: Callable[[ClosureJob, Batch | None], None], batch: Batch) -> None:
        if len(batch):
            cluster = self.cluster(len(batch) * _BYTES_PER_TRIPLE)
            with self.phase("read"):
                self._forget()
                cluster.call(method, Each([batch, *[None] * (cluster.size - 1)]))

    def reason(self, goals: Sequence[Goal] | None = None) -> None:
        """Bring the closure up to date or, for one question, just the part that matches some patterns."""
        cluster = self.cluster()
        if not self._is_current:
            with self.phase("reason"):
                if goals is None:
                    cluster.call(ClosureJob.reason)
                self._is_current = goals is None or self.ask(ClosureJob.reason_towards, goals) is None

    def select(self, pattern: Sequence[str | None] = (None, None, None), part: Part = "all") -> list[Batch]:
        """The triples that match, in a batch from each worker. None matches anything."""
        if part != "stated":
            self.reason()
        return self.cluster().call(requests.select, pattern, part)

    def quads(self) -> list[Batch]:
        """The stated triples with their graphs."""
        return self.cluster().call(requests.quads)

    def count(self, part: Part = "all") -> int:
        if part != "stated" and self._inferred is None:
            self.reason()
            self._inferred = self.ask(requests.count, "inferred")
        stated = 0 if part == "inferred" else self.ask(requests.count, "stated")
        return stated + (0 if part == "stated" else self._inferred or 0)

    def summary(self) -> Summary:
        if self._summary is None:
            inferred = self.count("inferred")
            with self.phase("check"):
                found = self._findings
                clashes = found.clashes if found else tuple(self.ask(requests.clashes, self.prefixes))
                ignored, for_el, rules, _ = self.ignored_counts()
            for_el = for_el if self.options.profile == RL else 0
            stated = self.count("stated")
            self._summary = Summary(stated, inferred, clashes, ignored - rules, self.skipped, for_el, rules)
        return self._summary

    def ignored_counts(self) -> Counts:
        if self._ignored is None:
            self.reason()
            self._ignored = self.ask(requests.count_ignored)
        return self._ignored

    def ignored(self) -> tuple[Ignored, ...]:
        self.reason()
        with self.phase("check"):
            records, self._ignored = self.ask(requests.ignored, self.prefixes)
        return records

    def findings(self) -> Report:
        """The report without its overview."""
        if self._findings is None:
            ignored = self.ignored()
            with self.phase("check"):
                empty = tuple(self.ask(requests.unsatisfiable, self.prefixes))
                missing = self.missing_imports()
                clashes = tuple(self.ask(requests.clashes, self.prefixes, True))
            stated, inferred = self.count("stated"), self.count("inferred")
            may_miss = self.ignored_counts().may_miss_classes
            self._findings = Report(
                stated, inferred, clashes, ignored, self.skipped, empty, missing, may_miss_classes=may_miss
            )
            self.summary()  # which can then be asked for when the workers are gone
        return self._findings

    def report(self) -> Report:
        if self._report is None:
            found = self.findings()
            if found.has_findings:
                from owldl.closure.readable.overview import overview_of

                found = found._replace(overview=overview_of(self))
            self._report = found
        return self._report

    def write(self, output: Output | Parts, *, inferred_only: bool = False) -> None:
        """To an output that is open."""
        self.reason()
        with self.phase("write"):
            output.prefixes, is_parts = self.prefixes, not isinstance(output, Output)
            self._inferred = self.ask(
                requests.prepare_lines, inferred_only, output.format, self.prefixes, is_parts
            )
            deliver(self.cluster(), output)

    def prove(self, triple: Triple) -> Proof | None:
        """None if the triple does not follow."""
        with self.phase("prove"):
            steps = self.ask(requests.prove, triple)
        return linked(steps) if steps else None

    def explain(self, triple: Triple) -> Proof | None:
        """A proof with its glossary, so that it can be shown when the pipeline is gone."""
        from owldl.closure.readable.fetching import glossary_of

        if (proof := self.prove(triple)) is None:
            return None
        return proof._replace(
            glossary=glossary_of(self, (t for step in steps_of(proof) for t in step.triple))
        )

    def axiom_rules(self, *, exact: bool = False) -> Program:
        """The ontology as one rule for each axiom, then the user's rules."""
        from owldl.datalog.syntax import Program

        if self.options.profile in (EL, RL_AND_EL):
            message = f"the profile {self.options.profile} has no rule for each axiom"
            raise InputError(message, remedy=f"Use --profile {RL}, or read the calculus in rules/el.dl.")
        return Program(tuple(self.ask(requests.axiom_rules, exact)), prefixes=self.prefixes)

    def statistics(self) -> dict[str, Any]:
        inferred = self.count("inferred") if self._is_current else 0
        return self._statistics(self.cluster().call(ClosureJob.statistics), self.count("stated"), inferred)
