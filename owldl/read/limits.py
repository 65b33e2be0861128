"""The limits on input, each far above what real files need. docs/formats.md states them."""

# pyoxigraph's lexer holds at most 16 MiB, and a line must be acceptable on either path.
LINE_BYTES = 15 << 20
# Its JSON parser gives up once its buffer has grown to that size, which it does for half as long a string.
JSON_STRING_BYTES = 7 << 20

# Parsers that recurse, or that copy their context at each level, crash or crawl on deeper input.
TRIPLE_TERM_DEPTH = 64
JSON_DEPTH = 128
OWL_DEPTH = 256
XML_DEPTH = 4096

# DTD entities abbreviate namespaces. A document may grow by the larger of the last two through them.
ENTITY_BYTES = 1 << 16
ENTITY_DEPTH = 32
ENTITY_GROWTH_FACTOR = 20
ENTITY_GROWTH_BYTES = 8 << 20
# The same holds for JSON-LD contexts from files, but each object of a long array may name one.
CONTEXT_GROWTH_BYTES = 256 << 20
