"""What a user can choose about a closure."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

from owldl.errors import InputError

if TYPE_CHECKING:
    from owldl.datalog.syntax import Program
    from owldl.engine.context import Tuning

PROFILES = ("owl2rl", "rdfs", "none")
KEEPS = ("all", "standard", "tidy")
BOTH_PROFILES = "owl2rl+rdfs"
"""The union of the two rule sets, which only the owlrl stand-in offers."""


class Options(NamedTuple):
    profile: str = "owl2rl"
    keep: str = "standard"
    rules: Program | None = None
    swrl: bool = False
    skip_invalid: bool = False
    max_facts: int | None = None
    workers: int | None = None
    scheduler: object = None
    tuning: Tuning | None = None

    def check(self) -> None:
        if self.profile != BOTH_PROFILES:
            _check_choice("profile", self.profile, PROFILES)
        _check_choice("keep", self.keep, KEEPS)
        for name, value in (("workers", self.workers), ("max_facts", self.max_facts)):
            if value is not None and (not isinstance(value, int) or value < 1):
                raise InputError(f"{name} must be a whole number from 1, not {value!r}")

    def for_workers(self) -> Options:
        """With nothing that cannot be sent, and with the engine's settings filled in."""
        from owldl.engine.context import Tuning

        # For measuring what the bit matrices gain.
        default = Tuning(dense_from=None) if os.environ.get("OWLDL_DENSE") == "0" else Tuning()
        return self._replace(scheduler=None, tuning=self.tuning or default)


def _check_choice(name: str, value: str, choices: Iterable[str]) -> None:
    if value not in choices:
        raise InputError(f"unknown {name} {value!r}", remedy=f"Choose one of {', '.join(choices)}.")
