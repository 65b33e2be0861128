"""The built-in operators and functions: what a parser or a safety check needs to know of them."""

from __future__ import annotations

from typing import NamedTuple


class Signature(NamedTuple):
    """`least` and `most` count arguments; `most` is None where there is no limit.

    A `test` is a condition, not a value. A function that `creates` can make new values without
    bound, so a recursion through it may never end.
    """

    least: int
    most: int | None
    test: bool = False
    creates: bool = False


def _each(names: str, signature: Signature) -> dict[str, Signature]:
    return dict.fromkeys(names.split(), signature)


SIGNATURES: dict[str, Signature] = {
    **_each("= != < <= > >=", Signature(2, 2, test=True)),
    **_each("contains strstarts strends langmatches", Signature(2, 2, test=True)),
    "regex": Signature(2, 3, test=True),
    **_each("is_iri is_blank is_literal is_numeric", Signature(1, 1, test=True)),
    **_each("same_term different_values in_value_space outside_value_space", Signature(2, 2, test=True)),
    **_each("+ - * / pow", Signature(2, 2, creates=True)),
    "mod": Signature(2, 2),
    **_each("neg abs round ceil floor", Signature(1, 1)),
    **_each("str strlen ucase lcase lang datatype iri year month day", Signature(1, 1)),
    **_each("strbefore strafter strdt strlang", Signature(2, 2)),
    "substr": Signature(2, 3),
    "concat": Signature(1, None, creates=True),
    "replace": Signature(3, 4, creates=True),
    "skolem": Signature(1, None, creates=True),
}
