"""Rules to relational algebra. The rules must have passed `safety.check`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from owldl.datalog import syntax
from owldl.datalog.binding import bindings
from owldl.datalog.predicates import extremes
from owldl.datalog.strata import stratify
from owldl.plan.algebra import FAMILY, Call, Plan, Scan, Stratum, Term


def compile_rule(rule: syntax.Rule, encode: Callable[[str], int]) -> Plan:
    """The plan of a rule that has a head. `encode` gives the id of a constant."""
    assert rule.head, "a constraint needs a head before it is compiled"
    flattener = _Flattener(encode)
    body = tuple(map(flattener.scan, rule.atoms))
    assignments, tests, bound = bindings(rule)
    known = bound - assignments.keys()
    # A test runs as soon as it can, so that later functions see fewer rows.
    for variable, value in assignments.items():
        tests = flattener.test(tests, known)
        flattener.assign(variable, value)
        known.add(variable)
    flattener.test(tests, known)
    absent = tuple(flattener.scan(p.atom) for p in rule.body if isinstance(p, syntax.Negation))
    head = flattener.scan(rule.head)
    aggregates = syntax.aggregates(rule)
    over: tuple[str, ...] = ()
    if aggregates:
        if isinstance(head.relation, int):  # the scan has no column for the property
            aggregates = tuple((column // 2, function) for column, function in aggregates)
        named = [v for premise in rule.body for v in syntax.variables(premise) if not v.anonymous]
        over = _distinct_variables([*map(flattener.term, named), *head.terms])
    return Plan(head, body, absent, tuple(flattener.calls), aggregates, over, rule.label)


def compile_rules(rules: Sequence[syntax.Rule], encode: Callable[[str], int]) -> list[Plan]:
    """The plan of each rule of a program.

    Every plan of a min or max predicate carries that aggregate. In a plan that had none of its own,
    such as that of the fact `distance(30, 0)`, the column may hold a constant.
    """
    shared = extremes(rules)

    def compiled(rule: syntax.Rule) -> Plan:
        plan = compile_rule(rule, encode)
        if plan.aggregates or plan.head.relation not in shared:
            return plan
        aggregates = shared[str(plan.head.relation)]
        return plan._replace(aggregates=aggregates, over=_distinct_variables(plan.head.terms))

    return [compiled(rule) for rule in rules]


def compile_program(rules: Iterable[syntax.Rule], encode: Callable[[str], int]) -> list[Stratum]:
    """The plans in the order of evaluation. Constraints derive nothing, and have no plan."""
    strata = stratify(rule for rule in rules if rule.head)
    return [Stratum(tuple(compile_rules(members, encode)), recursive) for members, recursive in strata]


def constants(rules: Iterable[syntax.Rule]) -> list[str]:
    """Every constant that compiling the rules will encode, once."""
    terms = (term for rule in rules for term in syntax.rule_terms(rule))
    return list(dict.fromkeys(term.text for term in terms if isinstance(term, syntax.Constant)))


def _distinct_variables(terms: Iterable[Term]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(term for term in terms if isinstance(term, str)))


class _Flattener:
    """Turns nested expressions into a list of calls, each distinct one computed once."""

    def __init__(self, encode: Callable[[str], int]) -> None:
        self.calls: list[Call] = []
        self._encode = encode
        self._values: dict[syntax.Term, Term] = {}

    def scan(self, atom: syntax.Atom) -> Scan:
        terms = tuple(map(self.term, atom.arguments))
        if atom.predicate != syntax.TRIPLE:
            return Scan(atom.predicate, terms)
        if isinstance(terms[1], int) and not isinstance(atom.arguments[1], syntax.Aggregate):
            return Scan(terms[1], (terms[0], terms[2]))
        return Scan(FAMILY, terms)

    def term(self, term: syntax.Term, result: str | None = None) -> Term:
        match term:
            case syntax.Constant(text):
                return self._encode(text)
            case syntax.Variable(name):
                return self._values.get(term, name) if self._values else name
            case syntax.Aggregate(_, variable):
                return self.term(variable)
        if term not in self._values:
            arguments = tuple(map(self.term, term.arguments))
            # No variable of the language has a `$` in its name.
            self._values[term] = result = result or f"${len(self.calls) + 1}"
            self.calls.append(Call(term.function, arguments, result))
        return self._values[term]

    def assign(self, variable: syntax.Variable, value: syntax.Term) -> None:
        self._values[variable] = self.term(value, variable.name)

    def test(self, tests: list[syntax.Call], known: set[syntax.Variable]) -> list[syntax.Call]:
        """Adds the tests whose variables are known, and returns the others."""
        waiting = []
        for test in tests:
            if known.issuperset(syntax.variables(test)):
                arguments = tuple(map(self.term, test.arguments))
                self.calls.append(Call(test.function, arguments))
            else:
                waiting.append(test)
        return waiting
