"""Has lark compile `grammar.lark` to `grammar.json`: run `python -m owldl.datalog.generate` after a change.

Importing lark and building the table take longer than reasoning over a small file, so they happen
here, once, and `lalr.py` only runs the table. A test fails when the table is out of date.
"""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from lark import Lark
from lark.parsers.lalr_analysis import Shift

from owldl.datalog.lalr import DROP, KEEP, SPLICE, TABLE


def reference_parser() -> Lark:
    grammar = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", lexer="basic", maybe_placeholders=False)


def table() -> dict[str, Any]:
    """The table that `lalr.py` describes. States are renumbered, for lark's numbers vary from run to run."""
    parser = reference_parser()
    built = parser.parse_interactive("").parser_state.parse_conf
    order = [built.start_state]
    reductions: list[Any] = []
    states = []
    for state in order:
        actions = {}
        for symbol, (action, target) in sorted(built.states[state].items()):
            known, entry = (order, target) if action is Shift else (reductions, _reduction(target))
            if entry not in known:
                known.append(entry)
            actions[str(symbol)] = known.index(entry) if action is Shift else ~known.index(entry)
        states.append(actions)
    terminals = sorted(parser.terminals, key=lambda t: (-t.priority, -t.pattern.max_width, t.name))
    patterns = {terminal.name: terminal.pattern.to_regexp() for terminal in terminals}
    return {
        "ignored": "|".join(patterns.pop(name) for name in parser.ignore_tokens),
        "terminals": patterns,
        "reductions": reductions,
        "states": states,
        "accept": order.index(built.end_state),
    }


def _reduction(rule: Any) -> list[Any]:
    def use(symbol: Any) -> str:
        if symbol.is_term:
            return DROP if symbol.filter_out else KEEP
        return SPLICE if symbol.name.startswith("_") else KEEP

    inline = bool(rule.options.expand1 and not rule.alias)
    uses = "".join(map(use, rule.expansion))
    return [str(rule.origin.name), str(rule.alias or rule.origin.name), uses, inline and uses == KEEP]


if __name__ == "__main__":
    TABLE.write_text(json.dumps(table(), separators=(",", ":")).replace("},{", "},\n{") + "\n")
