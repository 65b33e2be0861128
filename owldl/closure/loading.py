"""Reads the workers' pieces of the input into ids."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from owldl.closure.stated import Encoded
from owldl.errors import InputError
from owldl.formats.batch import Batch
from owldl.formats.dictionary import Dictionary


class Loaded(NamedTuple):
    encoded: Encoded
    prefixes: dict[str, str]
    skipped: int


def load(batches: Iterable[Batch], dictionary: Dictionary, names: Sequence[str] = ()) -> Loaded:
    """Collective. Of several errors, the one raised is the first in the order of the files' `names`."""
    exchange = dictionary.exchange
    encoded, pending = Encoded(dictionary), iter(batches)
    prefixes: set[tuple[str, str]] = set()
    skipped, error = 0, None
    while True:
        try:
            batch = next(pending, None)
        except InputError as caught:
            batch, error = None, caught
        states = exchange.all_gather((batch is not None, error))
        errors = [error for _, error in states if error]
        if not any(more for more, _ in states):
            break
        if not errors:
            batch = Batch.of([]) if batch is None else batch
            encoded.add(batch)
            prefixes.update(batch.prefixes.items())
            skipped += batch.skipped
        del batch
    if errors:
        raise min(errors, key=lambda error: _place(error, names))
    declared = sorted(pair for part in exchange.all_gather(prefixes) for pair in part)
    return Loaded(encoded, dict(reversed(declared)), exchange.total(skipped))


def _place(error: InputError, names: Sequence[str]) -> tuple[int, int]:
    file, line = (error.location.file, error.location.line) if error.location else ("", 0)
    return names.index(file) if file in names else len(names), line or 0
