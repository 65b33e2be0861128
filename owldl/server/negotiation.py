"""Chooses a format by the Accept header (RFC 9110, section 12.5.1)."""

from __future__ import annotations

import re
from collections.abc import Mapping

from owldl.server.limits import Refusal

# What clients ask for that do not know the registered types.
_ALIASES = {
    "json": ("application/json",),
    "xml": ("application/xml", "text/xml"),
    "ttl": ("application/x-turtle",),
    "nt": ("text/plain",),
    "rdfxml": ("application/xml",),
    "jsonld": ("application/json",),
}


def negotiate(accept: str, offers: Mapping[str, str]) -> tuple[str, str]:
    """One of the names and its media type. Of equal choices, the client's first wins and then the server's.

    >>> negotiate("text/*;q=0.5, text/csv;q=0", {"csv": "text/csv", "tsv": "text/tab-separated-values"})
    ('tsv', 'text/tab-separated-values')
    """
    ranges = _ranges(accept.strip() or "*/*")
    choices = []
    for name, registered in offers.items():
        patterns = (registered, registered.partition("/")[0] + "/*", "*/*")
        if pattern := next((pattern for pattern in patterns if pattern in ranges), None):
            choices.append((ranges[pattern], name, registered))
        choices += [(ranges[alias], name, alias) for alias in _ALIASES.get(name, ()) if alias in ranges]
    if choices:
        (quality, _, _), name, media_type = max(choices, key=lambda choice: choice[0])
        if quality:
            return name, media_type
    raise Refusal(406, f"the result of this query comes as {', '.join(offers.values())}")


def _ranges(accept: str) -> dict[str, tuple[float, int, int]]:
    """Each media range with its rank: by quality, then how specific it is, then how early it comes."""
    ranges: dict[str, tuple[float, int, int]] = {}
    for position, part in enumerate(accept.lower().split(",")):
        pattern = part.partition(";")[0].strip()
        quality = re.search(r";\s*q\s*=\s*(\d*\.?\d+)", part)
        ranges.setdefault(pattern, (float(quality[1]) if quality else 1, -pattern.count("*"), -position))
    return ranges
