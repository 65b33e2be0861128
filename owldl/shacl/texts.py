"""The queries of a shapes graph, with their prefixes and parameters (SHACL, sections 5.2.1 and 6.2.1)."""

from __future__ import annotations

import re
from typing import NamedTuple

from owldl.datalog.syntax import Variable
from owldl.errors import InputError
from owldl.shacl import rewrites
from owldl.shacl.shapes import SH, Shapes, Unsupported
from owldl.sparql.syntax import tree
from owldl.sparql.syntax.parser import parse_query
from owldl.sparql.syntax.walking import parts
from owldl.terms.vocabulary import term

THIS = tree.variable("this")

_OF_SHAPES_GRAPH = tree.variable("shapesGraph"), tree.variable("currentShape")


class Parameter(NamedTuple):
    variable: Variable
    path: str
    is_optional: bool


class Texts:
    def __init__(self, shapes: Shapes) -> None:
        self._shapes = shapes
        self._prefixes: dict[tuple[str, ...], dict[str, str]] = {}
        self._parsed: dict[tuple[str, tuple[str, ...]], tree.Query] = {}

    def parse(self, node: str, form: str) -> tree.Query:
        """`form` is the property that has the text: `construct`, `select` or `ask`."""
        text, sources = key = self._shapes.text(node, form), tuple(self._shapes.values(node, "prefixes"))
        if key not in self._parsed:
            try:
                self._parsed[key] = parse_query(text, f"sh:{form}", self._usable(sources))
            except InputError as error:
                line = f", line {error.location.line}" if error.location and error.location.line else ""
                raise Unsupported(f"sh:{form}{line}: {error.message}") from None
        if (query := self._parsed[key]).form != form.upper():
            raise Unsupported(f"sh:{form} holds a query of the form {query.form}")
        return query

    def runnable(self, node: str, form: str) -> tree.Query:
        """Likewise, if a closure has all that the query refers to."""
        query = self.parse(node, form)
        for part in parts(query):
            if isinstance(part, tree.Graph | tree.Dataset):
                raise Unsupported("rules see one graph, and so have no GRAPH and no FROM")
            if isinstance(part, Variable) and part in _OF_SHAPES_GRAPH:
                raise Unsupported(f"${part.name} is not bound in rules")
            if isinstance(part, tree.Call) and part.function in ("now", "rand"):
                raise Unsupported(f"{part.function.upper()}() would give each run another closure")
        return rewrites.with_instances(rewrites.without_guard(query))

    def parameters(self, node: str) -> list[Parameter]:
        """In the order of a call (SHACL Advanced Features, section 5.2)."""
        shapes, found = self._shapes, []
        for parameter in shapes.values(node, "parameter"):
            path = shapes.iri(shapes.one(parameter, "path"), "path")
            if not (name := re.search(r"[^\W\d]\w*(?=>$)", path)):
                raise Unsupported(f"the parameter {shapes.name(path)} has no name that a variable could have")
            own = Parameter(tree.variable(name[0]), path, shapes.is_set(parameter, "optional"))
            found.append((shapes.order(parameter), name[0], own))
        return [parameter for *_, parameter in sorted(found, key=lambda entry: entry[:2])]

    def _usable(self, sources: tuple[str, ...]) -> dict[str, str]:
        """Those that the sources and their imports declare. Any other will do if it has only one meaning."""
        if sources not in self._prefixes:
            shapes, reached = self._shapes, list(sources)
            for source in reached:
                reached += [
                    other for other in shapes.values(source, term("owl:imports")) if other not in reached
                ]
            own, anywhere = self._declared(reached), self._declared(list(shapes.pairs("declare")))
            if twice := next((prefix for prefix, meanings in own.items() if len(meanings) > 1), None):
                raise Unsupported(f"sh:prefixes gives the prefix {twice}: two namespaces")
            usable = {
                prefix: meanings[0] for prefix, meanings in (anywhere | own).items() if len(meanings) == 1
            }
            self._prefixes[sources] = {"sh": SH} | usable
        return self._prefixes[sources]

    def _declared(self, sources: list[str]) -> dict[str, list[str]]:
        shapes, found = self._shapes, dict[str, list[str]]()
        for declaration in (one for source in sources for one in shapes.values(source, "declare")):
            for prefix, namespace in shapes.declared(declaration):
                if namespace not in found.setdefault(prefix, []):
                    found[prefix].append(namespace)
        return found
