"""The errors that owldl raises. Only the command line prints them."""

from __future__ import annotations

from typing import NamedTuple

_EXCERPT_WIDTH = 100


class Location(NamedTuple):
    """A place in a text. Lines and columns count from 1; `excerpt` is the whole line."""

    file: str
    line: int | None = None
    column: int | None = None
    excerpt: str | None = None

    def __str__(self) -> str:
        return ":".join(str(part) for part in (self.file, self.line, self.column) if part is not None)

    def quoted(self) -> list[str]:
        """The line, cut to a readable width around the column, above a caret."""
        if not self.excerpt:
            return []
        offset = (self.column or 1) - 1
        start = max(0, min(offset - _EXCERPT_WIDTH // 2, len(self.excerpt) - _EXCERPT_WIDTH))
        shown = "".join(c if c.isprintable() else " " for c in self.excerpt[start : start + _EXCERPT_WIDTH])
        return [shown.rstrip()] + ([" " * (offset - start) + "^"] if self.column else [])


class OwldlError(Exception):
    """The root of all errors: a cause and, where known, its place and a remedy."""

    def __init__(self, message: str, location: Location | None = None, remedy: str | None = None) -> None:
        super().__init__(message, location, remedy)
        self.message = message
        self.location = location
        self.remedy = remedy

    def __str__(self) -> str:
        lines = [self.message]
        if self.location:
            lines = [f"{self.location}: {self.message}", *self.location.quoted()]
        if self.remedy:
            lines.append(self.remedy)
        return "\n    ".join(lines)


class InputError(OwldlError):
    """Bad usage or bad input: data, rules, a query or an option."""


class RunError(OwldlError):
    """The run failed: a limit, a dead worker, a full disk."""


class OwldlWarning(UserWarning):
    """Something that the user should know and that does not stop the run."""
