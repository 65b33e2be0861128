"""LUBM queries as Bash scripts, on a file several times as large as the memory that a process may have.

`python -m benchmarks.scripts SCRIPT DATA OUTPUT` becomes the script, under that limit.
"""

import io
import os
import subprocess
import sys
from typing import NamedTuple

from benchmarks.checks import require
from benchmarks.generators.university import UB, ontology, university
from benchmarks.inputs import Generated, Job

MEMORY = 64 << 20
"""Of address space, for each process."""

QUERIES = {
    1: "SELECT ?x { ?x a ub:GraduateStudent; "
    "ub:takesCourse <http://www.Department0.University0.edu/GraduateCourse0> }",
    9: "SELECT ?x ?y ?z { ?x a ub:Student; ub:advisor ?y; ub:takesCourse ?z . "
    "?y a ub:Faculty; ub:teacherOf ?z . ?z a ub:Course }",
}


def _owldl(*arguments):
    return subprocess.check_output([sys.executable, "-m", "owldl", *arguments, "--quiet"], text=True)


class Scripted(NamedTuple):
    """The script is compiled from the ontology alone, and must print the rows of `owldl query`."""

    query: int
    size: int

    def prepare(self, folders):
        data = Generated(university, self.size).prepare(folders).source
        require("the file's being four times the memory", data.stat().st_size >= 4 * MEMORY, True)
        schema, script = data.with_name("ontology.nt"), data.with_name(f"query{self.query}.sh")
        ontology(text := io.StringIO())
        schema.write_text(text.getvalue())
        query = f"PREFIX ub: <{UB}> {QUERIES[self.query]}"
        script.write_text(_owldl("translate", schema, "-e", query, "--to", "bash"))
        expected = sorted(_owldl("query", data, "-e", query, "--format", "tsv").splitlines())

        def check(output):
            require(
                "the agreement with owldl query", sorted(output.read_text().splitlines()) == expected, True
            )
            return len(expected) - 1

        return Job(data, check, script)


if __name__ == "__main__":
    script, data, output = sys.argv[1:]
    os.dup2(os.open(output, os.O_WRONLY | os.O_CREAT | os.O_TRUNC), 1)
    os.execvp("bash", ["bash", "-c", f'ulimit -v {MEMORY >> 10} && exec bash "$@"', "bash", script, data])
