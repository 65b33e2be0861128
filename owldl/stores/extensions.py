"""What a program has registered with rdflib's SPARQL engine: functions, and evaluators in `CUSTOM_EVALS`.

That engine is slow to import. Until something has imported it, nothing is registered.
"""

from __future__ import annotations

import importlib
import sys
import warnings
from collections.abc import Callable, Iterable
from functools import cache, partial
from typing import Any, TypeAlias

from rdflib import plugin
from rdflib.term import Node

from owldl.errors import OwldlWarning
from owldl.sparql.syntax import tree
from owldl.sparql.syntax.walking import parts
from owldl.stores.rdflib_terms import Terms

Functions: TypeAlias = dict[str, Callable[..., str | None]]

_ENGINE = "rdflib.plugins.sparql"


def functions(selects: Iterable[tree.Select], terms: Terms) -> Functions | None:
    """The registered functions that are called, on spelled terms. None where only rdflib can evaluate.

    That is so with a raw function, which takes rdflib's own expression and context, and with any evaluator.
    """
    if _ENGINE not in sys.modules and not _has_installed_evaluators():
        return {}
    engine = importlib.import_module(_ENGINE)
    if engine.CUSTOM_EVALS:
        return None
    found: Functions = {}
    for part in parts(tuple(selects)):
        if isinstance(part, tree.Call) and part.function.startswith("<"):
            function, is_raw = engine.operators._CUSTOM_FUNCTIONS.get(
                terms.from_text(part.function), (None, 0)
            )
            if function is not None and function is not engine.operators.default_cast:
                if is_raw:
                    return None
                found[part.function] = partial(_call, part.function, function, terms)
    return found


@cache
def _has_installed_evaluators() -> bool:
    return bool(plugin.all_entry_points.select(group="rdf.plugins.sparqleval"))


def _call(name: str, function: Callable[..., Any], terms: Terms, *arguments: str) -> str | None:
    from rdflib.plugins.sparql.sparql import SPARQLError

    try:
        result = function(*map(terms.from_text, arguments))
    except (SPARQLError, TypeError):  # rdflib takes the latter for a wrong number of arguments
        return None
    except Exception as error:
        message = f"the function {name} raised {type(error).__name__}, so it has no value there"
        warnings.warn(message, OwldlWarning, stacklevel=1)
        return None
    return terms.to_text(result) if isinstance(result, Node) else None
