"""The `owldl` command and its subcommands."""

from __future__ import annotations

import click

from owldl.cli.check import check
from owldl.cli.explain import explain
from owldl.cli.materialize import materialize
from owldl.cli.query import query
from owldl.cli.run import run
from owldl.cli.serve import serve
from owldl.cli.translate import translate


@click.group(
    commands=[materialize, check, explain, query, serve, run, translate],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(package_name="owldl")
def owldl() -> None:
    """An exact, fast OWL 2 RL reasoner.

    \b
    Example:
      owldl materialize ontology.ttl data.nt -o closure.nt

    Exit status: 0 done, 1 the answer is no, 2 bad usage or input, 3 the run failed.
    """
