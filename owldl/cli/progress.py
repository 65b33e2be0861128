"""Progress and the summary, on standard error."""

from __future__ import annotations

import sys
import time
from typing import TYPE_CHECKING, Any, Self

if TYPE_CHECKING:
    from owldl.cluster.worker import Listener, Progress
    from owldl.report import Report

_TITLES = {"start": "starting", "read": "reading", "reason": "reasoning", "write": "writing"}
_TITLES |= {"check": "checking", "prove": "proving", "query": "querying", "store": "storing"}
_PATIENCE = 0.3
"""Seconds before a bar is worth the time that loading it takes."""


class Display:
    """A bar on a terminal. It is drawn when there is news, since a thread to draw it would rule out forking."""

    def __init__(self, quiet: bool) -> None:
        self._quiet = quiet
        self._started = self._drawn = time.perf_counter()
        self._bar: Any = None
        self._phase = ""
        self.listener: Listener | None = None if quiet or not sys.stderr.isatty() else self._show

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.hide()

    def _show(self, news: Progress) -> None:
        now = time.perf_counter()
        if self.listener is None or (now - self._started < _PATIENCE and not news.total):
            return
        if self._bar is None:
            from rich.console import Console
            from rich.progress import BarColumn, Progress, TextColumn

            columns = TextColumn("{task.description:<10}"), BarColumn(), TextColumn("{task.fields[note]}")
            self._bar = Progress(
                *columns,
                console=Console(stderr=True),
                auto_refresh=False,
                transient=True,
                redirect_stdout=False,
            )
            self._bar.start()
        if news.phase != self._phase:
            for task in self._bar.task_ids:
                self._bar.remove_task(task)
            self._bar.add_task(_TITLES.get(news.phase, news.phase), total=None, note="")
        elif now - self._drawn < 0.08:
            return
        self._phase, self._drawn = news.phase, now
        self._bar.update(
            self._bar.task_ids[0], completed=news.done, total=news.total, note=news.note, refresh=True
        )

    def hide(self) -> None:
        """For good, before results go to the same terminal."""
        self.listener = None
        if self._bar is not None:
            self._bar.stop()
            self._bar = None

    def summary(self, *parts: str) -> None:
        self.hide()
        if not self._quiet:
            seconds = time.perf_counter() - self._started
            print(f"owldl: {', '.join(filter(None, parts))} ({seconds:.2f} s)", file=sys.stderr)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "es" if noun.endswith("sh") else "s")


def describe(report: Report) -> list[str]:
    clashes = sum(clash.count for clash in report.clashes)
    return [
        f"{counted(report.stated, 'triple')} read",
        f"{counted(report.skipped, 'invalid line')} skipped" if report.skipped else "",
        f"{report.inferred:,} inferred",
        f"inconsistent with {counted(clashes, 'clash')}" if clashes else "consistent",
        f"{counted(len(report.ignored), 'axiom')} ignored in part or in full" if report.ignored else "",
    ]
