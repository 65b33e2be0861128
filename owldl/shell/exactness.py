"""Where one rule for each axiom, matching by spelling, would fall short of the OWL 2 RL tables."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from typing import TYPE_CHECKING

from owldl.datalog.dependencies import ANY_CLASS, ANY_TRIPLE, Dependencies, Key, key
from owldl.datalog.parser import parse
from owldl.datalog.printer import show
from owldl.datalog.syntax import TRIPLE, Atom, Call, Constant, Program, Rule, Variable, read_atoms, rule_terms
from owldl.errors import InputError
from owldl.shell.admission import check_constants
from owldl.shell.guards import ANY_PROPERTY
from owldl.shell.schemas import list_cells
from owldl.shell.scripts import fact
from owldl.shell.spelling import may_be_respelled
from owldl.terms.datatypes import DATATYPES, canonical
from owldl.terms.spelling import compact, is_literal
from owldl.terms.vocabulary import FIRST, PREFIXES, REST, TYPE, term

if TYPE_CHECKING:
    from owldl.closure.schema_export import Closed

REMEDY = "Use owldl itself: `owldl query` or `owldl materialize`."

_HAS_VALUE = term("owl:hasValue")
# Another name for a member or a value adds nothing that replacing equals does not give too.
_RENAMED = "owl_axiom(S, {0}, O2) :- owl_axiom(S, {0}, O), replaces(O, O2)."


def refusal(message: str, body: str) -> Rule:
    return Rule(None, parse(f":- {body}.").rules[0].body, message)


def new_axioms(closed: Closed, rules: Sequence[Rule], equality: bool) -> tuple[list[Rule], list[Rule]]:
    """Rules, and refusals that use them, for data that leads to an axiom or extends the list of one."""
    triples, writers = [*closed.stated, *closed.derived], Dependencies(rules).writers
    properties = {p for p in closed.vocabulary.properties if writers(Key(TRIPLE, p))}
    classes = {c for c in closed.vocabulary.classes if writers(Key(TRIPLE, TYPE, c))}
    cells = list_cells(triples)
    message = "the data leads to a new axiom ({}), and a script has only those that it was compiled with"
    checks = [(p, f"[S, {p}, O], not owl_axiom(S, {p}, O)") for p in sorted(properties)]
    checks += [(c, f"[S, a, {c}], not owl_axiom(S, rdf:type, {c})") for c in sorted(classes)]
    checks += [(p, f"owl_cell(S), [S, {p}, O], not owl_axiom(S, {p}, O)") for p in (FIRST, REST) if cells]
    support = [fact("owl_cell", (cell,)) for cell in sorted(cells)]
    support += [
        fact("owl_axiom", (s, p, o))
        for s, p, o in triples
        if p in properties or (p == TYPE and o in classes) or (p in (FIRST, REST) and s in cells)
    ]
    if equality:
        support += parse(_RENAMED.format(FIRST) + _RENAMED.format(_HAS_VALUE)).rules
    return support, [refusal(message.format(compact(name, PREFIXES)), body) for name, body in checks]


def literal_types(rules: Sequence[Rule]) -> list[Rule]:
    """dt-type2, for just the literals and datatypes that the rules can notice."""
    read = {key(atom) for rule in rules for atom in read_atoms(rule)}
    found = []
    for rule in rules:
        for atom in read_atoms(rule):
            if key(atom).class_ in DATATYPES and not (rule.body == (atom,) and _is_last_word(rule, read)):
                value, _, datatype = atom.arguments
                sources = (a for a in rule.atoms if a.predicate == TRIPLE and a.arguments[2] == value)
                source = next(sources, Atom(TRIPLE, (Variable("_#s"), Variable("_#p"), value)))
                head = Atom(TRIPLE, (source.arguments[2], Constant(TYPE), datatype))
                found.append(Rule(head, (source, Call("in_value_space", (value, datatype))), "dt-type2"))
    return found


def check_classes(rules: Sequence[Rule], prefixes: dict[str, str]) -> None:
    for rule in rules:
        if {ANY_TRIPLE, ANY_CLASS} & set(map(key, read_atoms(rule))):
            shown = show(Program((rule,), prefixes=prefixes)).strip().splitlines()[-1]
            message = f"a script cannot give every literal all its datatypes, which this rule reads: {shown}"
            raise InputError(message, rule.location, REMEDY)


def _is_last_word(rule: Rule, read: Collection[Key]) -> bool:
    """Whether the head is a class that no rule reads. That a literal is in it is never written."""
    assert rule.head
    return bool(key(rule.head).class_) and not any(k in read for k in (key(rule.head), ANY_CLASS, ANY_TRIPLE))


def matched_by_value(closed: Closed, rules: Sequence[Rule]) -> Collection[str]:
    """The properties whose literals must be canonical. The ontology's own are checked here."""
    read = {key(atom) for rule in rules for atom in read_atoms(rule)}
    properties = {name for rule in rules for name in _compared(rule, read)}
    values = {o for _, _, o in closed.stated if is_literal(o)}
    # A derived triple spells its value as some stated triple does, under whatever property.
    made = {value for rule in rules for value in _made(rule)} - values
    for rule in rules:
        check_constants(rule)
    for _, p, o in closed.stated:
        if may_be_respelled(o) and ({p, None} & properties or {canonical(o), None} & made):
            message = f"a script cannot match {compact(o, PREFIXES)}, a value of {p}, by its value"
            raise InputError(
                message, remedy="Write it in canonical form, or use `owldl query` or `owldl materialize`."
            )
    return {ANY_PROPERTY} if made else {name or ANY_PROPERTY for name in properties}


def _compared(rule: Rule, read: Collection[Key]) -> Iterator[str | None]:
    """The properties whose values the rule joins, tests, copies or could repeat. None is any."""
    assert rule.head
    uses = Counter(rule_terms(rule))
    if _is_last_word(rule, read):
        uses[rule.head.arguments[0]] -= 1
    for atom in (rule.head, *read_atoms(rule)):
        if atom.predicate == TRIPLE:
            value = atom.arguments[2]
            if (
                is_literal(value.text)
                if isinstance(value, Constant)
                else atom is rule.head or uses[value] > 1
            ):
                yield key(atom).property


def _made(rule: Rule) -> Iterator[str | None]:
    """The literals that a head has from no triple. None is a computed one."""
    assert rule.head
    matched = {t for premise in rule.body if isinstance(premise, Atom) for t in premise.arguments}
    for argument in rule.head.arguments:
        if isinstance(argument, Constant):
            if is_literal(argument.text):
                yield canonical(argument.text)
        elif not isinstance(argument, Variable) or argument not in matched:
            yield None
