"""The parts that every script has: the run-time library, the program's facts, its strata and its checks."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from owldl.datalog.dependencies import Key
from owldl.datalog.rewrites import optimise
from owldl.datalog.rewrites.names import Names
from owldl.datalog.safety import check
from owldl.datalog.strata import stratify
from owldl.datalog.syntax import Atom, Constant, Program, Rule
from owldl.plan.algebra import Scan
from owldl.plan.compiler import compile_program, constants
from owldl.shell.admission import check_supported
from owldl.shell.spelling import PLAINLY_CANONICAL, RESPELLABLE, awk_string, shell_string
from owldl.shell.stages import Stages


class Assembly:
    """`outputs` gives the arity of each predicate that the script needs whole at its end.

    `given` names the predicates that have input rows besides those of their rules.
    """

    def __init__(
        self,
        program: Program,
        outputs: Mapping[str, int],
        refusals: Sequence[Rule] = (),
        given: Sequence[str] = (),
    ) -> None:
        self._alarms: dict[str, str] = {}
        program = replace(program, rules=(*program.rules, *refusals))
        check(program)
        stratify(program.rules)
        program = self._with_alarms(program, len(refusals), outputs)
        self.program = optimise(program, [*outputs, *self._alarms], given)
        self.facts: dict[str, list[list[str]]] = defaultdict(list)
        self.rules: list[Rule] = []
        for rule in self.program.rules:
            assert rule.head
            check_supported(rule)
            row = [term.text for term in rule.head.arguments if isinstance(term, Constant)]
            if rule.body or len(row) < len(rule.head.arguments):
                self.rules.append(rule)
            else:
                self.facts[rule.head.predicate].append(row)
        terms = constants(self.rules)
        strata = compile_program(self.rules, {term: i for i, term in enumerate(terms)}.__getitem__)
        arities = {**outputs, **dict.fromkeys(self._alarms, 0)}
        scans = {name: Scan(name, tuple(map(str, range(arity)))) for name, arity in arities.items()}
        self.stages = Stages(strata, scans.values(), terms.__getitem__)
        self.table = {name: self.stages.tables.name(scan) for name, scan in scans.items()}

    def _with_alarms(self, program: Program, refusals: int, reserved: Iterable[str]) -> Program:
        """Each constraint derives a proposition, which the script looks at before it prints."""
        names = Names(program, reserved)
        rules = list(program.rules)
        for index, rule in reversed(list(enumerate(rules))):
            if not rule.head:
                name = names.fresh("{}", Key("alarm"))
                rules[index] = replace(rule, head=Atom(name, ()))
                if index >= len(rules) - refusals:
                    self._alarms[name] = f"refuse {shell_string(rule.label)}"
                else:
                    warning = shell_string(f"warning: the constraint {rule.label} is violated")
                    self._alarms[name] = f"printf '%s\\n' {warning} >&2"
        return replace(program, rules=tuple(rules))

    def evaluation(self) -> list[str]:
        """The commands that fill the outputs' tables, once the input is read."""
        return [*self.stages.commands(), "", *self.stages.settle(self.table.values())]

    def checks(self) -> list[str]:
        """The commands that refuse or warn, before anything is printed."""
        return [f"if filled {self.table[name]}; then {action}; fi" for name, action in self._alarms.items()]


def script(usage: str, libraries: Sequence[str], commands: Iterable[str]) -> str:
    """`usage` is a line for the top, and `libraries` names the awk files beyond the common ones."""
    library = [resource(f"{name}.awk") for name in ("rows", "text", "values", *libraries)]
    patterns = (
        f"RESPELLABLE = {awk_string(RESPELLABLE)}\n  PLAINLY_CANONICAL = {awk_string(PLAINLY_CANONICAL)}"
    )
    lines = [
        "#!/usr/bin/env bash",
        f"# Made by owldl. Usage: {usage}",
        resource("runtime.sh"),
        "cat >library.awk <<'AWK'",
        *library,
        f"BEGIN {{\n  {patterns}\n}}",
        "AWK",
        "",
        *commands,
    ]
    return "\n".join(lines) + "\n"


def resource(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")
