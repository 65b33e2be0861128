"""Goal-directed evaluation: derives only the part of the closure that some triple patterns can match.

The schema is closed as always. The rules for each axiom then form a plain Datalog program, which is cut
down to the patterns and given magic sets. That is sound only while individuals cannot change the schema
or turn out to be equal; otherwise there is no program, and the caller computes the whole closure.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import TypeAlias

from owldl.closure import axioms, layers
from owldl.closure.inference import Inference
from owldl.datalog import syntax
from owldl.datalog.rewrites import optimise
from owldl.engine import rows, strata
from owldl.owl.ruleset import OBSERVED, Compiled
from owldl.plan import compiler
from owldl.plan.algebra import FAMILY, Name, Plan, Scan
from owldl.terms.datatypes import canonical

Goal: TypeAlias = tuple[str | None, str | None, str | None]
_Node: TypeAlias = tuple[Name, int | None]
"""A relation, with the class if it is rdf:type."""

_MOST_AXIOMS = 5000
"""Beyond this, the tables' few joins over all axioms are quicker than a rule for each."""


def program(inference: Inference, user: Sequence[Compiled], goals: Iterable[Goal]) -> syntax.Program | None:
    """Collective. Rules that derive all triples that match the goals, once the schema is closed."""
    ruleset, facts = inference.ruleset, inference.facts
    goals = list(dict.fromkeys(goals))
    same_as = ruleset["owl:sameAs"]
    if not layers.is_monotone(user) or facts.count(same_as) or facts.count(OBSERVED):
        return None
    if (
        any(predicate is None for _, predicate, _ in goals)
        or facts.count(ruleset["rdfs:subClassOf"]) > 20 * _MOST_AXIOMS
    ):
        return None
    specialised = list(axioms.specialise(inference))
    if len(specialised) > _MOST_AXIOMS:
        return None
    live = _able_to_fire([*specialised, *(plan for _, plan in user)], inference)
    schema = {
        _node(scan, inference)
        for _, plan in ruleset.schema + ruleset.data
        for scan in plan.body
        if not ruleset.is_data(scan)
    } | {(same_as, None), (FAMILY, None), (ruleset["rdf:type"], None)}
    if any(_node(plan.head, inference) in schema for plan in live):
        return None
    rules = axioms.as_rules([plan for plan in specialised if plan in live], inference.dictionary)
    rules += [rule for rule, _ in user if rule.head]
    questions = [_question(goal, number) for number, goal in enumerate(goals)]
    wanted = [rule.head.predicate for rule in questions if rule.head]
    optimised = optimise(syntax.Program((*rules, *questions)), wanted)
    return syntax.Program(
        optimised.rules + tuple(syntax.Rule(q.atoms[0], (q.head,)) for q in questions if q.head)
    )


def run(inference: Inference, found: syntax.Program, goals: int) -> int:
    """Collective. Evaluates such a program, whose last rules put the answers to its goals among the triples."""
    _, values = inference.dictionary.intern_common(compiler.constants(found.rules))
    split = len(found.rules) - goals
    parts = [
        compiler.compile_program(rules, values.__getitem__)
        for rules in (found.rules[:split], found.rules[split:])
    ]
    return sum(strata.evaluate(part, inference.facts, inference.context) for part in parts)


def _question(goal: Goal, number: int) -> syntax.Rule:
    terms = [
        syntax.Variable(v) if text is None else syntax.Constant(canonical(text))
        for v, text in zip("XPY", goal)
    ]
    head = syntax.Atom(
        f"owl_goal{number + 1}", tuple(term for term in terms if isinstance(term, syntax.Variable))
    )
    return syntax.Rule(head, (syntax.Atom(syntax.TRIPLE, tuple(terms)),))


def _node(scan: Scan, inference: Inference) -> _Node:
    typed = scan.relation == inference.ruleset["rdf:type"]
    return scan.relation, scan.terms[1] if typed and isinstance(scan.terms[1], int) else None


def _able_to_fire(plans: Sequence[Plan], inference: Inference) -> set[Plan]:
    """The plans whose classes and properties all have members, or can get some."""
    facts, type_ = inference.facts, inference.ruleset["rdf:type"]
    classes = facts.gather(rows.compact(rows.unpack(facts.select(type_, (None, None)))[1])[0])
    filled: list[_Node] = [(FAMILY, None), *((name, None) for name in facts.members())]
    filled += [(type_, class_) for class_ in classes.tolist()]
    missing = {plan: {_node(scan, inference) for scan in plan.body} for plan in plans}
    readers = defaultdict(list)
    for plan, nodes in missing.items():
        for node in nodes:
            readers[node].append(plan)
    filled += [_node(plan.head, inference) for plan in plans if not plan.body]
    for node in filled:
        for plan in readers.pop(node, ()):
            missing[plan].discard(node)
            if not missing[plan]:
                filled += [_node(plan.head, inference), (plan.head.relation, None)]
    return {plan for plan, nodes in missing.items() if not nodes}
