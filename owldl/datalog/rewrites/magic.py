"""Magic sets: computes a recursive relation only for the values that constants lead to."""

from __future__ import annotations

from collections import deque
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from owldl.datalog.dependencies import ANY_CLASS, ANY_TRIPLE, Key, Vertex, key
from owldl.datalog.rewrites import factoring
from owldl.datalog.rewrites.demand import Copy, Demand, Guarded, can_bind, columns, input_rule
from owldl.datalog.rewrites.names import Names
from owldl.datalog.rewrites.sideways import Binding, pass_sideways
from owldl.datalog.strata import Strata
from owldl.datalog.syntax import (
    TRIPLE,
    Atom,
    Constant,
    Negation,
    Premise,
    Program,
    Rule,
    Variable,
    aggregates,
    read_atoms,
)
from owldl.errors import InputError

_MAX_ATTEMPTS = 8


def push_constants(program: Program, wanted: Collection[str], given: Collection[str] = ()) -> Program:
    """A copy is restricted on one column only, so no magic set is larger than the set of terms.

    A relation that anything needs whole is computed whole, once, and gets no copy.

    >>> from owldl.datalog.parser import parse
    >>> from owldl.datalog.printer import show
    >>> before = parse('''
    ...     main(Y) :- path(30, Y).
    ...     path(X, Y) :- edge(X, Y).
    ...     path(X, Z) :- edge(X, Y), path(Y, Z).
    ... ''')
    >>> print(show(push_constants(before, ["main"])), end="")
    magic_path_bf(30).
    main(Y) :- path_bf(30, Y).
    reach_path_bf(Start, Start) :- magic_path_bf(Start).
    path_bf(Start, Y) :- reach_path_bf(Start, X), edge(X, Y).
    reach_path_bf(Start, Y) :- reach_path_bf(Start, X), edge(X, Y).
    """
    return with_copies(program, wanted, given)[0]


def with_copies(
    program: Program, wanted: Collection[str], given: Collection[str] = ()
) -> tuple[Program, dict[str, Key]]:
    """As `push_constants`, with the relation that each new predicate has some rows of."""
    atoms = (atom for rule in program.rules for atom in read_atoms(rule))
    if not any(isinstance(term, Constant) for atom in atoms for term in columns(atom)):
        return program, {}
    strata = Strata(program.rules)
    candidates = _candidates(strata)
    many: set[Demand] = set()
    for _ in range(_MAX_ATTEMPTS):
        attempt = _Attempt(program, strata, candidates, many, wanted, given)
        if not attempt.copies:
            break
        if any(demand.relation in attempt.whole for demand in attempt.copies):
            candidates -= attempt.whole.keys()
        elif attempt.many - many:
            many |= attempt.many
        elif _keeps_strata(attempt.rules, {name for copy in attempt.copies.values() for name in copy}):
            copies = {copy.rows: demand.relation for demand, copy in attempt.copies.items()}
            return replace(program, rules=tuple(attempt.rules)), copies
        else:
            candidates -= _needed_complete(program, strata)
    return program, {}


def _candidates(strata: Strata) -> set[Key]:
    """The relations that reach a recursion, and whose own rules alone derive them, without aggregates."""
    deep: set[Vertex] = set()
    candidates: set[Key] = set()
    for component in strata.components:
        if _can_grow(component, strata) or any(not deep.isdisjoint(strata.graph[v]) for v in component):
            deep.update(component)
            if not any(vertex.key.predicate in strata.extremes for vertex in component):
                candidates.update(vertex.key for vertex in component if vertex.head)
    return {
        relation
        for relation in candidates - {ANY_TRIPLE, ANY_CLASS}
        if strata.dependencies.writers(relation) == [relation]
        and not any(map(aggregates, strata.dependencies.rules[relation]))
    }


def _can_grow(component: Sequence[Vertex], strata: Strata) -> bool:
    """A recursion that only copies rows, as between a property and its inverse, is cheapest done whole."""
    rules = (rule for vertex in component if vertex.head for rule in strata.dependencies.rules[vertex.key])
    joins = (rule for rule in rules if len(rule.body) > 1)
    return len(component) > 1 and any(strata.is_recursive(rule, a) for rule in joins for a in rule.atoms)


def _keeps_strata(rules: Iterable[Rule], added: set[str]) -> bool:
    """Demands run against the flow of facts, and can close a cycle through negation or an aggregate."""
    try:
        strata = Strata(tuple(rules))
    except InputError:
        return False
    recursions = ({vertex.key.predicate for vertex in component} for component in strata.components)
    return not any(names & added and names & strata.extremes.keys() for names in recursions)


def _needed_complete(program: Program, strata: Strata) -> set[Key]:
    """All that is negated or aggregated, and all beneath it. No such cycle arises while these stay whole."""
    reads = [key(p.atom) for rule in program.rules for p in rule.body if isinstance(p, Negation)]
    reads += [key(atom) for rule in program.rules if aggregates(rule) for atom in rule.atoms]
    return strata.dependencies.needed([*reads, *map(Key, strata.extremes)])


class _Attempt:
    """Rewrites from the wanted predicates down, and finds on the way where its assumptions were wrong.

    Those are that no candidate is needed `whole`, and that only the demands in `many` are for more
    than the constants of the program.
    """

    def __init__(
        self,
        program: Program,
        strata: Strata,
        candidates: set[Key],
        many: set[Demand],
        wanted: Collection[str],
        given: Collection[str],
    ) -> None:
        self.rules: list[Rule] = []
        self.whole: dict[Key, None] = {}
        self.copies: dict[Demand, Copy] = {}
        self.many = set(many)
        self._strata = strata
        self._candidates = candidates
        self._stated = {TRIPLE, *given, *(command.head.predicate for command in program.commands)}
        self._names = Names(program, [*wanted, *given])
        self._reads: set[Key] = set()
        self._facts: dict[Key, list[Rule]] = {}
        self._pending: deque[tuple[Guarded, Demand | None]] = deque()
        self._keep(rule for rule in program.rules if not rule.head)
        for predicate in sorted(wanted):
            self._read_whole(Key(predicate))
        while self._pending:
            self._rewrite(*self._pending.popleft())
        self.rules += (fact for facts in self._facts.values() for fact in facts)

    def _keep(self, rules: Iterable[Rule]) -> None:
        self._pending += ((Guarded(rule, rule.head, None, rule.body), None) for rule in rules)

    def _read_whole(self, read: Key) -> None:
        if read not in self._reads:
            self._reads.add(read)
            for relation in self._strata.dependencies.writers(read):
                if relation not in self.whole:
                    self.whole[relation] = None
                    self._keep(self._strata.dependencies.rules[relation])

    def _rewrite(self, rule: Guarded, source: Demand | None) -> None:
        """`source` is the demand whose magic set is the rule's guard, if it is one."""

        def restrict(atom: Atom, binding: Binding | None) -> Atom:
            relation = key(atom)
            if rule.origin.head is atom:  # the body of an input rule
                return atom
            # A clash is reported with the atoms that matched, so a constraint keeps its own.
            if not binding or not rule.head or relation not in self._candidates:
                self._read_whole(relation)
                return atom
            demand, term = Demand(relation, binding.column), columns(atom)[binding.column]
            passed_on = source and source not in self.many and rule.guard and term in rule.guard.arguments
            if not isinstance(term, Constant) and not passed_on:
                self.many.add(demand)
            copy = self.copies.get(demand) or self._copy(demand, len(columns(atom)))
            magic = replace(rule.origin, head=Atom(copy.magic, (term,)), body=binding.reasons)
            if magic.head not in magic.body:
                self.rules.append(magic)
            return Atom(copy.rows, columns(atom), atom.location)

        body = pass_sideways(rule.guard, rule.body, self._candidates, restrict)
        if source and rule.guard and any(self._implies(premise, rule.guard, source) for premise in body):
            body = body[1:]
        self.rules.append(replace(rule.origin, head=rule.head, body=body))

    def _implies(self, premise: Premise, guard: Atom, demand: Demand) -> bool:
        """A copy has rows only for values asked for. Without its guard, a rule may be a plain walk."""
        is_copy = isinstance(premise, Atom) and premise.predicate == self.copies[demand].rows
        return is_copy and premise.arguments[demand.column] == guard.arguments[0]  # type: ignore[union-attr]

    def _copy(self, demand: Demand, arity: int) -> Copy:
        relation, column = demand
        pattern = "{}_" + "f" * column + "b" + "f" * (arity - column - 1)
        copy = Copy(self._names.fresh("magic_" + pattern, relation), self._names.fresh(pattern, relation))
        self.copies[demand] = copy
        # Facts stay as they are, and are read as input rows.
        self._facts[relation] = [rule for rule in self._strata.dependencies.rules[relation] if not rule.body]
        rules = [rule for rule in self._strata.dependencies.rules[relation] if rule.body]
        recursive = [[atom for atom in r.atoms if self._strata.is_recursive(r, atom)] for r in rules]
        if self._facts[relation] or relation.predicate in self._stated:
            rules.append(replace(input_rule(relation, arity), location=rules[0].location))
            recursive.append([])
        split = [parts for pair in zip(rules, recursive) if (parts := factoring.split(demand, *pair))]
        if len(split) == len(rules) and factoring.is_worthwhile(split, column, demand in self.many):
            reach = self._names.fresh("reach_" + pattern, relation)
            self._pending += ((rule, None) for rule in factoring.factor(split, column, copy, reach))
            return copy
        for rule in rules:
            assert rule.head
            terms = columns(rule.head)
            term = terms[column] if can_bind(terms[column], rule.body) else Variable("_#0")
            guarded = Guarded(rule, Atom(copy.rows, terms), Atom(copy.magic, (term,)), rule.body)
            self._pending.append((guarded, demand))
        return copy
