"""`owldl query`."""

from __future__ import annotations

import sys
import warnings
from typing import Any

import click

from owldl.cli import options
from owldl.cli.progress import counted
from owldl.closure.options import Options
from owldl.errors import OwldlWarning


@click.command()
@options.inputs(required=False)
@options.question
@click.option(
    "--format",
    metavar="F",
    help="table, tsv, csv, spreadsheet, json or xml; for a graph, an RDF syntax.  "
    "[default: table or ttl on a terminal, else tsv or nt]",
)
@click.option("--store", metavar="DIR", help="Ask this Oxigraph directory as it is, in place of inputs.")
@click.option("--whole", is_flag=True, help="Compute the whole closure, and not just what the query needs.")
@options.reasoning
def query(
    inputs: tuple[str, ...],
    query_file: str | None,
    query_text: str | None,
    format: str | None,
    store: str | None,
    whole: bool,
    **flags: Any,
) -> None:
    """Answer a SPARQL query over the closure.

    \b
    Example:
      owldl query ontology.ttl data.nt -e 'SELECT ?x { ?x a ex:Person }'
    """
    from owldl.closure.job import ClosureJob
    from owldl.sparql import evaluation, single_query
    from owldl.sparql.results import formats
    from owldl.write.output import RAW, Output

    if bool(inputs) == (store is not None):
        raise click.UsageError("give either inputs or --store; `owldl materialize --store` adds to a store")
    if store is not None:
        if flags["rules"] or flags["swrl"] or flags["shacl"]:
            raise click.UsageError("a store is asked as it is; rules belong to `owldl materialize --store`")
        if flags["profile"] not in (Options().profile, "none") or flags["keep"] != Options().keep:
            message = "a store is asked as it is; --profile and --keep belong to `owldl materialize --store`"
            warnings.warn(message, OwldlWarning, stacklevel=1)
        flags["profile"] = "none"
    question = single_query.Question.of(query_file, query_text, inputs)
    with options.opened(inputs, flags) as (pipeline, display):
        if store is None:
            parsed = question.parsed(pipeline.prefixes)
        else:
            from owldl.stores.readonly import load_for_question

            parsed = load_for_question(pipeline, store, question)
        format = formats.format_for(parsed.gives_graph, format, sys.stdout.isatty())
        outcome = evaluation.answer(pipeline, parsed, directed=not whole)
        shacl, swrl, refused = pipeline.ask(ClosureJob.count_idle_rules) if store is None else (0, 0, 0)
        display.hide()
        with pipeline.phase("write"), Output(None, RAW) as output:
            for chunk in formats.serialize(outcome, format, {**pipeline.prefixes, **parsed.prefixes}):
                output.write(chunk)
    display.summary(
        counted(1 if parsed.form == "ASK" else outcome.size, "triple" if outcome.is_graph else "answer"),
        f"--shacl would run {counted(shacl, 'SHACL rule')}" if shacl else "",
        f"--swrl would run {counted(swrl, 'SWRL rule')}" if swrl else "",
        f"{counted(refused, 'rule')} not run (`owldl check` says why)" if refused else "",
    )
