"""Graph patterns to rules, from the leaves up. What rules cannot say becomes a step on a table."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property, partial
from itertools import groupby

from owldl.datalog.formulas import UNBOUND
from owldl.datalog.syntax import TRIPLE, Atom, Constant, Negation, Term, Variable
from owldl.sparql.syntax import tree
from owldl.sparql.syntax.walking import has_exists, mentioned
from owldl.sparql.translation import conditions, expressions, modifiers, table_operators
from owldl.sparql.translation.expressions import Compiled, is_volatile
from owldl.sparql.translation.graph_patterns import FAR, Patterns, distance
from owldl.sparql.translation.plans import ANSWER, BIND, Builder, Operator, QueryPlan, Step
from owldl.sparql.translation.scopes import Scope
from owldl.sparql.translation.solutions import GRAPH, Solutions
from owldl.terms.expressions import is_known
from owldl.terms.spelling import literal
from owldl.terms.vocabulary import XSD

_ON_THOSE_BEFORE = (tree.Optional, tree.Minus, tree.Bind)
_NOTHING_GIVEN = Solutions()


def translate(query: tree.Query, bindings: Mapping[Variable, str] = {}) -> QueryPlan:
    """`bindings` give variables a value throughout the query."""
    rules, fixed = Builder(), {variable: Constant(text) for variable, text in bindings.items()}
    given = rules.table(list(fixed), [list(fixed.values())]) if fixed else _NOTHING_GIVEN
    translator = Translator(rules, given, fixed)
    bag = query.form == "SELECT" or any(v.name.startswith(tree.BLANK) for v in mentioned(query.template))
    found = modifiers.select(translator, query.select, Scope(bag, is_last=True))
    last = rules.step(found, bag, ANSWER)
    if query.form == "ASK":
        cut = partial(table_operators.cut, 0, 1, ())
        last = last._replace(operators=(*last.operators, Operator(modifiers.ASK, cut, (), 1)))
    return QueryPlan(tuple(rules.rules), rules.steps, last, query, tuple(translator.unknown.values()))


class Translator:
    """The variables of `given` are bound throughout. Those that are `fixed` have one value there."""

    def __init__(
        self, rules: Builder, given: Solutions = _NOTHING_GIVEN, fixed: Mapping[Variable, Constant] = {}
    ) -> None:
        self.rules = rules
        self.given = given
        self.unknown: dict[str, tree.Call] = {}
        """The first call of each function that owldl does not have."""
        self._fixed = fixed

    @cached_property
    def _now(self) -> Constant:
        from datetime import UTC, datetime

        return Constant(literal(datetime.now(UTC).isoformat().replace("+00:00", "Z"), XSD + "dateTime"))

    def solutions(self, block: tree.Block, scope: Scope) -> Solutions:
        return self.rules.solutions(self.block(block, scope._replace(is_last=False)))

    def block(self, block: tree.Block, scope: Scope) -> Solutions | Step:
        """A filter is tested as soon as its variables are certain."""
        rules, elements = self.rules, block.elements
        waiting = list(conditions.conjuncts(block.filters))
        if any(map(is_volatile, [*waiting, *(e.expression for e in elements if isinstance(e, tree.Bind))])):
            scope = scope._replace(bag=True)
        runs = [list(run) for _, run in groupby(elements, lambda e: isinstance(e, _ON_THOSE_BEFORE))]
        if not runs or isinstance(elements[0], _ON_THOSE_BEFORE):
            runs.insert(0, [])
        if len(runs) > 1 or any(map(has_exists, waiting)):
            scope = scope._replace(is_stored=True)
        found: Solutions | Step = Solutions()
        is_plain = not (scope.per_graph or scope.outer.body or self.given.body)
        for number, run in enumerate(runs):
            if not number and len(run) == 1 and isinstance(run[0], tree.Select | tree.Block) and is_plain:
                # The order of a subquery lasts, for GROUP_CONCAT or for the result.
                known = (*self._allowed(waiting), *scope.known)
                found = self._nested(run[0], scope._replace(known=known, is_last=False))
            elif number % 2 == 0:
                found = self._joined(rules.solutions(found), run, waiting, scope)
                found = found if number else self.leaf(found, scope)
                found = self._filter_early(found, waiting, scope)
            else:
                own = scope if run is runs[-1] else scope._replace(is_last=False)
                found = self._applied(found, run, waiting, block, own)
        found = self.filter(found, waiting, scope) if waiting else found
        if any(variable.name.startswith(tree.BLANK) for variable in found.variables):
            found = rules.keep(found, [v for v in found.variables if not v.name.startswith(tree.BLANK)])
        return found

    def _applied(
        self,
        found: Solutions | Step,
        run: Sequence[tree.Element],
        waiting: list[tree.Expression],
        block: tree.Block,
        scope: Scope,
    ) -> Solutions | Step:
        """The filters go before BINDs that end the query, where a LIMIT can stop them."""
        last = max((place for place, e in enumerate(run) if not isinstance(e, tree.Bind)), default=-1)
        for place, element in enumerate(run):
            if place == last + 1 and scope.is_last:
                binds = [bind for bind in run[place:] if isinstance(bind, tree.Bind)]
                moved = {one: early for one in waiting if (early := conditions.before(one, binds))}
                waiting[:] = [condition for condition in waiting if condition not in moved]
                found = self.filter(found, list(moved.values()), scope)
            if isinstance(element, tree.Bind):
                found = self.bind(found, element, scope if place > last else scope._replace(is_last=False))
            elif isinstance(element, tree.Optional):
                found = self._optional(self.rules.solutions(found), element.pattern, scope)
            elif isinstance(element, tree.Minus):
                found = self._minus(self.rules.solutions(found), element.pattern, block, scope)
        return found

    def leaf(self, found: Solutions, scope: Scope) -> Solutions:
        """With what is bound in every solution."""
        for graph in set(scope.per_graph).difference(found.variables):
            found = self.rules.join(found, Solutions((Atom(GRAPH, (graph,)),), (graph,)))
        return self.rules.join(self.rules.join(found, scope.outer), self.given)

    def _term(self, term: tree.Term) -> Term:
        return self._fixed.get(term, term) if self._fixed and isinstance(term, Variable) else term

    def _joined(
        self, found: Solutions, run: Sequence[tree.Element], waiting: list[tree.Expression], scope: Scope
    ) -> Solutions:
        """In any order. Each part narrows those after it, so the paths with no known end come last."""
        rules, term = self.rules, self._term
        triples, paths, others = [], [], []
        for element in run:
            if isinstance(element, tree.Triples):
                for subject, verb, object_ in element.triples:
                    if isinstance(verb, Variable | Constant):
                        triples.append((term(subject), term(verb), term(object_)))
                    else:
                        paths.append((term(subject), verb, term(object_)))
            elif isinstance(element, tree.Values):
                found = rules.join(found, self.values(element))
            else:
                others.append(element)
        patterns = Patterns(rules, scope.graph, scope.bag, self.given.certain)
        around = (*scope.known, scope.outer, self.given)
        matched = patterns.triples(triples)
        found = rules.join(found, rules.narrowed(matched, scope.known) if scope.is_stored else matched)
        while paths or others:
            found = self._filter_early(found, waiting, scope)
            known = (found, *self._allowed(waiting), *around)
            nearest = min(
                paths, key=lambda p: min(distance(p[0], known), distance(p[2], known)), default=None
            )
            if nearest and not (others and min(distance(end, known) for end in nearest[::2]) >= FAR):
                paths.remove(nearest)
                found = rules.join(found, patterns.path(*nearest, known))
            else:
                part = self._nested(others.pop(0), scope._replace(known=known, is_last=False))
                found = rules.join(found, rules.solutions(part))
        return found

    def _nested(self, element: tree.Element, scope: Scope) -> Solutions | Step:
        match element:
            case tree.Block():
                return self.block(element, scope)
            case tree.Union(branches):
                inner = scope._replace(is_stored=True)
                return self.rules.union([self.solutions(branch, inner) for branch in branches], scope.bag)
            case tree.Graph():
                return self._graph(element, scope)
        assert isinstance(element, tree.Select), "the parser refuses SERVICE"
        return modifiers.select(self, element, scope._replace(outer=Solutions(), is_stored=True))

    def values(self, values: tree.Values) -> Solutions:
        return self.rules.table(values.variables, [[cell or UNBOUND for cell in row] for row in values.rows])

    def _allowed(self, waiting: Sequence[tree.Expression]) -> list[Solutions]:
        """For each filter that only lists a variable's values, a table of them."""
        found = filter(None, map(conditions.allowed_terms, waiting))
        return [self.rules.table([variable], [[term] for term in terms]) for variable, terms in found]

    def _graph(self, node: tree.Graph, scope: Scope) -> Solutions:
        rules, name = self.rules, self._term(node.name)
        inner = name if isinstance(name, Constant) else rules.variable("graph")
        found = self.solutions(node.pattern, scope._replace(graph=inner))
        if not (isinstance(inner, Variable) and isinstance(name, Variable)):
            return found.where(Atom(GRAPH, (name,)))
        if name not in found.variables:
            return found.renamed({inner: name})
        # The pattern uses the graph's variable too, and does not see it bound.
        same = rules.define("named", (inner, inner), [Atom(GRAPH, (inner,))])
        found = rules.join(found, Solutions((Atom(same.predicate, (inner, name)),), (inner, name)))
        return rules.project(found, set(found.variables) - {inner})

    def _optional(self, left: Solutions, pattern: tree.Block, scope: Scope) -> Solutions:
        rules, inner = self.rules, scope._replace(known=(left,), is_stored=False, is_last=False)
        right = self.solutions(tree.Block(pattern.elements), inner)
        joined, ours, theirs = rules.matches(left, right)
        pairs = joined._replace(variables=(*joined.variables, *ours.values()))
        pairs = pairs._replace(hidden=(*joined.hidden, *theirs.values()))
        matched = rules.solutions(self.filter(pairs, list(conditions.conjuncts(pattern.filters)), inner))
        deciding = {*right.variables, *mentioned(pattern.filters)}
        keys = tuple(v for v in left.variables if v in deciding or is_volatile(pattern.filters))
        if ours or pattern.filters or len(right.body) > 1:
            found = rules.define("matched", [ours.get(key, key) for key in keys], matched.body)
            alone = left.where(Negation(Atom(found.predicate, keys)))
        else:
            alone = left.where(rules.absence("matched", keys, right.body))
        disjoint = not set(right.certain).issubset(left.variables)
        return rules.union([rules.project(matched, joined.variables), alone], scope.bag, disjoint=disjoint)

    def _minus(self, left: Solutions, pattern: tree.Block, block: tree.Block, scope: Scope) -> Solutions:
        """A given variable makes two solutions overlap only if the text has it on both sides."""
        right = self.solutions(pattern, scope._replace(bag=False, known=(left,), is_stored=True))
        ignored = {*scope.per_graph, *scope.outer.variables, *self.given.variables}
        if self.given.variables:
            before = tuple(element for element in block.elements if not isinstance(element, tree.Minus))
            ignored -= set(self.given.variables).intersection(mentioned(before), mentioned(pattern.elements))
        return self.rules.minus(left, right, ignored)

    def _filter_early(self, found: Solutions, waiting: list[tree.Expression], scope: Scope) -> Solutions:
        """Applies those that can be decided, and takes them from the list."""
        if not waiting:
            return found
        certain = set(found.certain)
        ready = [
            c for c in waiting if certain.issuperset(mentioned(c)) and not (is_volatile(c) or has_exists(c))
        ]
        waiting[:] = [condition for condition in waiting if condition not in ready]
        return self.rules.solutions(self.filter(found, ready, scope))

    def filter(
        self, found: Solutions | Step, parts: Sequence[tree.Expression], scope: Scope
    ) -> Solutions | Step:
        rules = self.rules
        for part in conditions.in_order(parts):
            node, positive = conditions.without_negations(part)
            if isinstance(node, tree.Exists):
                found = rules.solutions(found)
                atom = self._exists(found, node.pattern, scope)
                found = found.where(atom if positive else Negation(atom))
                continue
            variables, allowed = found.variables, conditions.allowed_terms(part)
            if isinstance(found, Solutions) and allowed and allowed[0] in found.certain:
                found = rules.join(found, *self._allowed([part]))
                continue
            found, compiled = self.compiled(found, part, scope)
            if isinstance(found, Solutions) and not is_volatile(part):
                found = found.where(*conditions.premises(compiled, found, rules))
            else:
                keep = Operator("FILTER", partial(table_operators.keep, compiled), compiled.variables)
                found = rules.then(found, scope.bag or is_volatile(part), keep)
            found = rules.keep(found, variables)
        return found

    def _exists(self, found: Solutions, pattern: tree.Block, scope: Scope) -> Atom:
        """Holds for the solutions under which the pattern has a match."""
        rules, used = self.rules, {*mentioned(pattern), *scope.per_graph, *self.given.variables}
        keys = tuple(variable for variable in found.variables if variable in used)
        if found.optional.isdisjoint(keys) and not (scope.graph or pattern.filters):
            match pattern.elements:
                case (tree.Triples(((subject, Constant() as verb, object_),)),):
                    lone = Atom(TRIPLE, (self._term(subject), verb, self._term(object_)))
                    if set(self.given.variables).issubset(keys) and (atom := rules.presence(keys, [lone])):
                        return atom
        # The pattern may bind what a solution leaves unbound, so the solution is carried along in copies.
        copies = {key: rules.variable(key.name) for key in keys if key in found.optional}
        asked = rules.define("asked", (*keys, *copies), found.body)
        columns = (*keys, *copies.values())
        outer = Solutions((Atom(asked.predicate, columns),), columns, frozenset(copies))
        inner = self.solutions(pattern, Scope(False, scope.graph, outer))
        return Atom(
            rules.define("exists", [copies.get(key, key) for key in keys], inner.body).predicate, keys
        )

    def compiled(
        self, found: Solutions | Step, expression: tree.Expression, scope: Scope
    ) -> tuple[Solutions | Step, Compiled]:
        """With a variable in the place of each EXISTS, and solutions that bind those."""

        def flagged(node: tree.Expression) -> tree.Expression:
            nonlocal found
            if isinstance(node, tree.Call):
                if node.function == "now":
                    return self._now
                if not is_known(node.function):
                    self.unknown.setdefault(node.function, node)
                return tree.Call(node.function, tuple(map(flagged, node.arguments)))
            if not isinstance(node, tree.Exists):
                return node
            rules, solutions = self.rules, self.rules.solutions(found)
            atom, variable = self._exists(solutions, node.pattern, scope), rules.variable("exists")
            branches = [
                rules.extend(solutions.where(premise), variable, value, scope.bag)
                for premise, value in ((atom, expressions.TRUE), (Negation(atom), expressions.FALSE))
            ]
            found = rules.union(branches, scope.bag, disjoint=True)
            return variable

        expression = flagged(expression)
        return found, expressions.compiled(expression, found.variables, self._fixed)

    def bind(self, found: Solutions | Step, bind: tree.Bind, scope: Scope) -> Solutions | Step:
        """Values that no rule reads are computed on the table, which spares giving them ids."""
        rules, variable = self.rules, bind.variable
        variables = [other for other in found.variables if other != variable]
        found, compiled = self.compiled(found, bind.expression, scope)
        is_computed = not isinstance(compiled.expression, str | int)
        if isinstance(found, Step) or (is_computed and scope.is_last) or is_volatile(bind.expression):
            operator = Operator(BIND, partial(table_operators.bind, variable, compiled), compiled.variables)
            return rules.keep(rules.then(found, scope.bag, operator, variable), [*variables, variable])
        new = rules.variable(variable.name) if variable in found.variables else variable
        found = rules.project(rules.extend(found, new, compiled.as_term(), scope.bag), [*variables, new])
        return found.renamed({new: variable})
