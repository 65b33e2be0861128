"""The inputs of the SPARQL cases, and the process that times queries on a closure that is loaded."""

import json
import signal
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

import pyoxigraph as ox

from benchmarks import checks
from benchmarks.generators import shapes
from benchmarks.generators.university import university
from benchmarks.inputs import Generated, Job

_PATIENCE = 30
"""Seconds for one query. rdflib joins the classes of LUBM's queries 2 and 9 as a cross product."""


def _checking(queries, expected):
    def check(counts):
        for query, count in zip(queries, counts):
            if count is not None:
                checks.require(f"the number of rows of {query.stem}", count, expected[query.stem])
        return sum(filter(None, counts))

    return check


def _closure(source):
    path = source.with_name("closure.nt")
    if not path.exists():
        subprocess.run(
            [sys.executable, "-m", "owldl", "materialize", source, "-o", path, "--quiet"], check=True
        )
    return path


class Lubm(NamedTuple):
    """The published queries, on generated universities."""

    size: int
    numbers: tuple[int, ...] = tuple(range(1, 15))

    def prepare(self, folders):
        folder = folders.public / "data" / "lubm" / "queries"
        if not folder.is_dir():
            return None
        job = Generated(university, self.size).prepare(folders)
        record = job.source.with_name("answers.json")
        if not record.exists():
            job.check(_closure(job.source))
            store = ox.Store()
            store.bulk_load(path=_closure(job.source))
            counts = {
                path.stem: sum(1 for _ in store.query(path.read_text())) for path in folder.glob("*.rq")
            }
            record.write_text(json.dumps(counts))
        queries = tuple(folder / f"q{number:02}.rq" for number in self.numbers)
        return Job(job.source, _checking(queries, json.loads(record.read_text())), queries=queries)


class Chain(NamedTuple):
    """The ancestors of the first node, whose whole closure would have size² / 2 triples."""

    size: int
    path: str

    def prepare(self, folders):
        source, query = (folders.cache / f"chain-{self.size}.{extension}" for extension in ("nt", "rq"))
        with source.open("w") as out:
            shapes.write(out, "ancestor a owl:TransitiveProperty", "parent rdfs:subPropertyOf ancestor")
            shapes.write(out, "descendant owl:inverseOf ancestor")
            shapes.write(out, *(f"n{number} parent n{number + 1}" for number in range(self.size - 1)))
        query.write_text(f"PREFIX : <{shapes.NAMESPACES['']}> SELECT ?x {{ :n0 :{self.path} ?x }}")
        return Job(source, _checking([query], {query.stem: self.size - 1}), queries=(query,))


def _reasoner(source):
    import owldl

    reasoner = owldl.Reasoner(source)
    len(reasoner)
    return reasoner


def _graph(source):
    import rdflib

    return rdflib.Graph().parse(_closure(source))


LOADED = {"owldl-loaded": _reasoner, "rdflib": _graph}


def _stop(number, frame):
    raise TimeoutError


def main(engine, output, source, *queries):
    closure, report = LOADED[engine](Path(source)), {"rows": [], "times": []}
    closure.query("ASK {}")  # builds the parser
    signal.signal(signal.SIGALRM, _stop)
    for text in (Path(query).read_text() for query in queries):
        start = time.perf_counter()
        signal.alarm(_PATIENCE if engine == "rdflib" else 0)
        try:
            report["rows"].append(len(list(closure.query(text))))
        except TimeoutError:
            report["rows"].append(None)
        signal.alarm(0)
        report["times"].append(time.perf_counter() - start)
    Path(output).write_text(json.dumps(report))


if __name__ == "__main__":
    main(*sys.argv[1:])
