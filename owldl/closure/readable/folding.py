"""Leaves out of a proof the triples that only spell out an expression or a list which it shows anyway.

It also leaves out the steps from one copy of an expression to another, which would read "A, because A".
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

from owldl.closure.readable.glossary import MORE, Glossary, Phrase, spells_out, triple_phrase
from owldl.closure.report import Proof, Step, Triple, linked
from owldl.terms.vocabulary import FIRST


def fold(steps: Sequence[Step], glossary: Glossary) -> list[Step]:
    """The steps of `requests.prove` that are left to show. The glossary covers the terms of them all."""
    folded: list[Step] = []
    positions: dict[int, int] = {}
    pending = [shortened(linked(steps), glossary)]
    while pending:
        premises = shown_premises(pending[-1], glossary)
        if waiting := [premise for premise in premises if id(premise) not in positions]:
            pending += reversed(waiting)
        elif id(step := pending.pop()) not in positions:
            positions[id(step)] = len(folded)
            folded.append((step.triple, step.rule, [positions[id(premise)] for premise in premises]))
    return folded


def shown_premises(step: Proof, glossary: Glossary) -> list[Proof]:
    return [shortened(step.premises[n], glossary) for n in unfolded(step.premises, glossary, step.triple)]


def shortened(step: Proof, glossary: Glossary) -> Proof:
    """The deepest step that reads like this one."""
    words = triple_phrase(step.triple, glossary)
    if MORE in words or not any(text in glossary and glossary[text].expression for text in step.triple):
        return step
    while twin := next((p for p in step.premises if triple_phrase(p.triple, glossary) == words), None):
        step = twin
    return step


def shown_triples(triples: Sequence[Triple], glossary: Glossary) -> list[Triple]:
    """Of the triples of a finding. A clash names a list's cells without the way to them."""
    left = [triples[number] for number in unfolded(list(map(Proof, triples)), glossary)]
    return [triple for triple in left if not (triple[1] == FIRST and spells_out(triple, glossary))] or left


def unfolded(lines: Sequence[Proof], glossary: Glossary, above: Iterable[str] = ()) -> list[int]:
    """The positions of the lines that say more than the expressions in the others, and in the terms above."""
    kept, pending, spelling = [], list(above), defaultdict(list)
    for number, (triple, rule, *_) in enumerate(lines):
        if rule is None and spells_out(triple, glossary):
            spelling[triple[0]].append(number)
        else:
            kept.append(number)
            pending += triple
    # An axiom such as owl:AllDifferent has no other triple than these, so one of them stands for it.
    for node, numbers in spelling.items():
        if glossary[node].kind == "axiom":
            kept.append(numbers[0])
            pending.append(node)
    copies = defaultdict(list)
    for node in spelling:
        copies[_reading(node, glossary)].append(node)
    while pending:
        for node in copies.pop(_reading(pending.pop(), glossary), ()):
            pending += (lines[number].triple[2] for number in spelling.pop(node))
    return sorted([*kept, *(number for numbers in spelling.values() for number in numbers)])


def _reading(text: str, glossary: Glossary) -> Phrase | str:
    """The same for all copies of an expression, unless it is cut short."""
    expression = glossary[text].expression if text in glossary else ()
    return expression if expression and MORE not in expression else text
