"""The command line. It is the only part of owldl that prints or exits."""

from __future__ import annotations


def main() -> None:
    from owldl.cli.process import run

    run()
