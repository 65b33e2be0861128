"""`owldl translate`."""

from __future__ import annotations

from typing import Any

import click

from owldl.cli import options
from owldl.cli.printing import print_text


@click.command()
@options.inputs()
@click.option(
    "--to",
    type=click.Choice(["datalog", "algebra", "bash"]),
    default="datalog",
    show_default=True,
    help="What to print.",
)
@options.reasoning
def translate(inputs: tuple[str, ...], to: str, **flags: Any) -> None:
    """Print an ontology, or a Datalog program (.dl), as rules, as plans or as a shell script.

    \b
    Example:
      owldl translate ontology.ttl --to datalog
    """
    from owldl import rule_files, translation

    programs = tuple(path for path in inputs if path.lower().endswith(".dl"))
    if len(inputs) == len(programs) == 1:
        text = translation.of_program(rule_files.checked(rule_files.parse_file(programs[0])), to)
    else:
        flags["rules"] += programs
        with options.opened([path for path in inputs if path not in programs], flags) as (pipeline, _):
            text = translation.of_ontology(pipeline, to)
    print_text([text], "")
