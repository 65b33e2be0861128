"""Terms and other text, as a script holds them."""

from __future__ import annotations

import re

from owldl.terms.spelling import literal
from owldl.terms.vocabulary import RDF, XSD

_FAMILIES = (
    "[A-Za-z]*[Ii]nteger|decimal|long|int|short|byte|unsigned[A-Za-z]*|float|double|boolean"
    "|dateTime|dateTimeStamp|normalizedString|token|language|Name|NCName|NMTOKEN|hexBinary|base64Binary"
)
_DAY = "[0-9][0-9][0-9][0-9]-[0-9][0-9]-[0-9][0-9]"  # mawk has no {4}
_TIME = "([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]Z?"

# These two mean the same to Python and to awk.
RESPELLABLE = f"<({XSD}({_FAMILIES})|{RDF}(Plain|XML)Literal)>$"
"""A literal of an OWL 2 RL datatype whose values have several spellings."""

PLAINLY_CANONICAL = f'^"((true|false)"..<{XSD}boolean|{_DAY}T{_TIME}"..<{XSD}dateTime)>$'

_NUMBER = re.compile(rf'"([+-]?)0*([0-9]*)(?:\.([0-9]*?)0*)?"\^\^<{XSD}(integer|decimal)>')
_AWK_ESCAPES = {byte: f"\\{byte:03o}" for byte in (*range(32), *b"'`$", *range(127, 256))}
_AWK_ESCAPES |= {ord('"'): '\\"', ord("\\"): "\\\\"}
_CHUNK = 500  # mawk limits the length of a string constant


def canonical_number(term: str) -> str:
    """An integer or a decimal in its shortest form; any other term as it is."""
    match = _NUMBER.fullmatch(term)
    if not match or not re.match(r'"[+-]?\.?[0-9]', term) or (match[4] == "integer" and match[3] is not None):
        return term
    sign, whole, fraction, _ = match.groups()
    numeral = "-" * (sign == "-" and bool(whole or fraction)) + (whole or "0")
    return (
        literal(f"{numeral}.{fraction}", XSD + "decimal") if fraction else literal(numeral, XSD + "integer")
    )


def stored(term: str) -> str:
    """The term as a table holds it: a canonical number is a bare numeral."""
    match = re.fullmatch(rf'"(0|-?[1-9][0-9]*)"\^\^<{XSD}integer>', term) or re.fullmatch(
        rf'"(-?(?:0|[1-9][0-9]*)\.[0-9]*[1-9])"\^\^<{XSD}decimal>', term
    )
    return match[1] if match else term


def may_be_respelled(term: str) -> bool:
    """Whether the term may be another spelling of a value than the canonical one."""
    held = stored(term)
    return held[0] == '"' and bool(re.search(RESPELLABLE, held)) and not re.search(PLAINLY_CANONICAL, held)


def awk_string(text: str) -> str:
    """An awk expression for any text. It is ASCII and holds nothing that a shell could expand."""
    data = text.encode(errors="replace").decode("latin-1")
    chunks = [f'"{data[i : i + _CHUNK].translate(_AWK_ESCAPES)}"' for i in range(0, len(data) or 1, _CHUNK)]
    return chunks[0] if len(chunks) == 1 else f"({' '.join(chunks)})"


def shell_string(text: str) -> str:
    """One word of Bash for any text without NUL."""
    if "'" not in text and "\\" not in text[-1:] and text.isascii():
        return f"'{text}'"
    data = text.encode(errors="replace")
    return "$'" + "".join(chr(b) if 32 <= b < 127 and b not in b"'\\" else f"\\{b:03o}" for b in data) + "'"


def comment(text: str) -> str:
    return "# " + "".join(character if character.isprintable() else " " for character in text)
