"""Compiles rules to standalone scripts of `sort`, `join`, `comm` and `awk`. Private."""

from owldl.shell.guards import Guards
from owldl.shell.scripts import UNBOUND, Pass, datalog_script, rdf_script

__all__ = ["UNBOUND", "Guards", "Pass", "datalog_script", "rdf_script"]
