"""What a script over RDF must refuse when it runs, because it could not answer exactly."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from owldl.datalog.syntax import Rule
from owldl.shell.spelling import awk_string, stored
from owldl.terms.vocabulary import TYPE

ANY_PROPERTY = "*"
IS_RESPELLABLE = 'o ~ /^".*>$/ && o ~ RESPELLABLE && o !~ PLAINLY_CANONICAL'
"""In awk, of the object `o`."""

_RESPELLED = (
    "a script cannot match this literal by its value; write it in canonical form, or use owldl itself: "
)


@dataclass(frozen=True)
class Guards:
    """A refusal prints its message on standard error, prints no result, and exits with status 2.

    Terms are in their normal spelling, such as `<http://www.w3.org/2002/07/owl#sameAs>`.
    """

    properties: Mapping[str, str] = field(default_factory=dict)
    """Properties that the data must not use, each with its message, which follows the file and line.

    A triple that the program has as a fact is let through, so the data may repeat the ontology.
    """

    classes: Mapping[str, str] = field(default_factory=dict)
    """Classes that the data must not state members of, likewise."""

    refusals: Sequence[Rule] = ()
    """Constraints, over stated and derived facts, that must not match. A rule's name is its message."""

    canonical: Collection[str] | None = None
    """The properties whose stated values must be in a spelling that the script knows to be canonical.

    A script matches terms by spelling, which is matching by value only among such literals. None stands
    for every property that a rule mentions (all, if one has a variable property), and also refuses at
    compile time a rule's constant that is not of this kind. With a collection, which may hold ANY_PROPERTY,
    the caller vouches for the rest.
    """

    copies: Sequence[Sequence[str]] = ()
    """The triples about some blank nodes of the program. The data may repeat them under other labels."""


def data_checks(guards: Guards, facts: Iterable[Sequence[str]]) -> tuple[list[str], list[str]]:
    """Awk for the start and for each triple `s, p, o` of the data: the forbidden properties and classes."""
    setup = [
        f"{array}[{awk_string(stored(term))}] = {awk_string(message)}"
        for array, messages in (("BAD_PROPERTY", guards.properties), ("BAD_CLASS", guards.classes))
        for term, message in messages.items()
    ]
    if not setup:
        return [], []
    for s, p, o in facts:
        if p in guards.properties or (p == TYPE and o in guards.classes):
            setup.append(f"KNOWN[{', '.join(awk_string(stored(term)) for term in (s, p, o))}]")
    unknown = "!((s, p, o) in KNOWN)"
    return setup, [
        f"if ((p in BAD_PROPERTY) && {unknown}) refuse_line(BAD_PROPERTY[p])",
        f"if ((o in BAD_CLASS) && p == {awk_string(TYPE)} && {unknown}) refuse_line(BAD_CLASS[o])",
    ]


def literal_checks(properties: Collection[str]) -> tuple[list[str], list[str]]:
    """The same for the spelling of the values of some properties."""
    if not properties:
        return [], []
    setup = [f"BY_VALUE[{awk_string(term)}]" for term in sorted(properties) if ANY_PROPERTY not in properties]
    return setup, [
        f"if ({'(p in BY_VALUE) && ' * bool(setup)}{IS_RESPELLABLE}) refuse_line({awk_string(_RESPELLED)} o)"
    ]
