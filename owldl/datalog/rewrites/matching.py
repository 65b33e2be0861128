"""Finds one body inside another, up to the names of variables."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from owldl.datalog.syntax import Atom, Call, Negation, Premise, Variable, subterms, variables

_MAX_STEPS = 2000
"""The search is exponential at worst, and a match that is missed costs only an optimisation."""

Renaming = dict[Variable, Variable]


def shape(premise: Premise) -> tuple[object, ...]:
    """All of a premise but its variables."""
    atom = premise.atom if isinstance(premise, Negation) else premise
    parts = tuple(
        (term.function, len(term.arguments)) if isinstance(term, Call) else isinstance(term, Variable) or term
        for term in subterms(atom)
    )
    return type(premise), atom.predicate if isinstance(atom, Atom) else None, parts


def embeddings(part: Sequence[Premise], whole: Sequence[Premise]) -> Iterator[tuple[Renaming, list[int]]]:
    """The one-to-one renamings that put `part` inside `whole`, each with the positions that it covers."""
    shapes = [shape(premise) for premise in whole]
    wanted = [shape(premise) for premise in part]
    pending: list[tuple[Renaming, list[int]]] = [({}, [])]
    for _ in range(_MAX_STEPS):
        if not pending:
            return
        renaming, used = pending.pop()
        if len(used) == len(part):
            yield renaming, used
            continue
        for position in reversed(range(len(whole))):
            if shapes[position] == wanted[len(used)] and position not in used:
                extended = dict(renaming)
                pairs = zip(variables(part[len(used)]), variables(whole[position]))
                consistent = all(extended.setdefault(old, new) == new for old, new in pairs)
                if consistent and len(set(extended.values())) == len(extended):
                    pending.append((extended, [*used, position]))
