"""Runs generated scripts."""

import os
import shutil
import subprocess

import pytest

from owldl.datalog.parser import parse
from owldl.shell import Pass, datalog_script, rdf_script

EX = "http://example.org/"
PREFIX = f"@prefix ex: <{EX}> .\n"


def needs(tool):
    return pytest.mark.skipif(not shutil.which(tool), reason=f"{tool} is not installed")


AWKS = [pytest.param(awk, marks=needs(awk)) for awk in ("mawk", "gawk")]


def start(folder, script, *arguments, limits="", **variables):
    """The running script, with `folder` as its working folder and `folder/scratch` for temporary files."""
    (folder / "scratch").mkdir(exist_ok=True)
    (folder / "script.sh").write_text(script, encoding="utf-8")
    return subprocess.Popen(
        ["bash", "-c", f'{limits}\nexec bash script.sh "$@"', "bash", *map(str, arguments)],
        cwd=folder,
        env=os.environ | {"TMPDIR": str(folder / "scratch")} | variables,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
    )


def run(folder, script, *arguments, stdin=b"", **options):
    """The exit status, the lines of the output, and the messages. Nothing may be left behind."""
    process = start(folder, script, *arguments, **options)
    output, messages = process.communicate(stdin)
    assert not list((folder / "scratch").iterdir())
    return process.returncode, output.decode().split("\n")[:-1], messages.decode(errors="replace")


def write(folder, files):
    for name, content in files.items():
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())


def run_datalog(folder, text, tables=None, **options):
    write(folder, {f"{name}.tsv": content for name, content in (tables or {}).items()})
    return run(folder, datalog_script(parse(text)), ".", **options)


def run_rdf(folder, text, *data, awk="awk", answer=None, **arguments):
    files = {f"data{number}.nt": content for number, content in enumerate(data, 1)}
    write(folder, files)
    return run(folder, rdf_script(Pass(parse(PREFIX + text), answer, **arguments)), *files, AWK=awk)
