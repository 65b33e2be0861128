"""Clashes and ignored axioms in a modeller's words."""

from __future__ import annotations

from collections.abc import Collection

_DIFFERENT = "{X} and {Y} are the same individual, but are declared different"
_DISJOINT_CLASSES = "{X} is in both {C1} and {C2}, which are disjoint"
_DISJOINT_PROPERTIES = "{X} has {Y} as both {P1} and {P2}, which are disjoint"
_DENIED = "{X} has {Y} as {P}, which a negative assertion denies"
_FORBIDDEN = "{U} has {Y} as {P}, but is in a class that allows no {P}"

# For each rule, sentences over the variables of `rules/`. The first whose variables the rule has applies.
# The variables before the bar are the cause, by which clashes are grouped.
_CLASHES = {
    "eq-diff1": (
        "R P|{X} has both {L1} and {L2} as {P}, but is in a class that allows only one {P}",
        "P|{X} has both {L1} and {L2} as {P}, which is functional",
        "|{L1} and {L2} are different values, but are inferred to be the same",
        "|" + _DIFFERENT,
    ),
    "eq-diff2": ("A|" + _DIFFERENT + " by owl:AllDifferent",),
    "eq-diff3": ("A|" + _DIFFERENT + " by owl:AllDifferent",),
    "prp-irp": ("P|{X} is its own {P}, which is irreflexive",),
    "prp-asyp": ("P|{X} and {Y} have each other as {P}, which is asymmetric",),
    "prp-pdw": ("P1 P2|" + _DISJOINT_PROPERTIES,),
    "prp-adp": ("P1 P2|" + _DISJOINT_PROPERTIES,),
    "prp-npa1": ("P|" + _DENIED,),
    "prp-npa2": ("P|" + _DENIED,),
    "cls-nothing2": ("|{X} is in owl:Nothing, which is empty",),
    "el-empty": ("|owl:Thing can have no member",),
    "cls-com": ("C1 C2|{X} is in both {C2} and its complement {C1}",),
    "cls-maxc1": ("R P|" + _FORBIDDEN,),
    "cls-maxqc1": ("R P|" + _FORBIDDEN + " of class {C}",),
    "cls-maxqc2": ("R P|" + _FORBIDDEN,),
    "cax-dw": ("C1 C2|" + _DISJOINT_CLASSES,),
    "cax-adc": ("C1 C2|" + _DISJOINT_CLASSES,),
    "dt-not-type": (
        "R P D|{X} has {L} as {P}, but is in a class whose {P} must be {D}",
        "P D|{X} has {L} as {P}, which is outside the range {D}",
        "D|{L} is inferred to be a value of {D}, and is not",
        "P|{X} has {L} as {P}, which is not a valid literal of its datatype",
    ),
}

MALFORMED = {
    "bad_list": "has a list that is empty, broken or cyclic: no rule uses it",
    "no_number": "has a value that is no whole number: no rule uses it",
    "no_property": "has no owl:onProperty beside it: no rule uses it",
    "no_class": "has no owl:onClass or owl:onDataRange beside it: no rule uses it",
    "unqualified": "has no qualified cardinality beside it: the rules pass over it",
    "no_restriction": "has no values or cardinality beside it: no rule uses it",
    "no_members": "has no owl:members: no rule uses it",
    "no_truth": "has another value than true: no rule uses it",
    **dict.fromkeys(("unknown_property", "unknown_value"), "is no term of RDF or OWL: no rule uses it"),
}
IGNORED = {
    "as_superclass": "as a superclass: OWL 2 RL draws no conclusion from being in it",
    "as_subclass": "as a subclass: OWL 2 RL never concludes that something is in it",
    "above_one": "above one: OWL 2 RL uses only maximum cardinalities of 0 and 1",
    "no_rule": "is outside OWL 2 RL: no rule uses it",
    "outside_el": "is outside OWL 2 EL: the rules use it in part at most",
    **MALFORMED,
}
"""By predicate of `rules/ignored.dl` and `rules/ignored-el.dl`."""
USED_IN_PART = "is outside OWL 2 RL and EL: the EL rules use it in part"
MAY_MISS_CLASSES = "The class hierarchy may be incomplete: only the RL rules use some axioms outside EL."


def clash_sentence(rule: str, variables: Collection[str]) -> tuple[list[str], str] | None:
    """The cause's variables and a format string, for a constraint of the tables."""
    for entry in _CLASHES.get(rule, ()):
        cause, _, sentence = entry.partition("|")
        needed = {part.partition("}")[0] for part in sentence.split("{")[1:]} | set(cause.split())
        if needed <= set(variables):
            return cause.split(), sentence
    return None


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "es" if noun.endswith(("sh", "ss")) else "s")


def not_used(axioms: int, rules: int) -> list[str]:
    """
    >>> not_used(0, 6)
    ['6 rules not run']
    """
    said = [f"{counted(axioms, 'axiom')} ignored in part or in full", f"{counted(rules, 'rule')} not run"]
    return [words for words, count in zip(said, (axioms, rules)) if count]
