# Calls triple(s, p, o), which the script defines, for each statement of the line.
function read_line(    parts, count, i) {
  if ($0 ~ /^<[a-z]+:[]!#-;=?-[_a-z~]*> <[a-z]+:[]!#-;=?-[_a-z~]*> (<[a-z]+:[]!#-;=?-[_a-z~]*>|"[] !#-[^-~]*") \.\r?$/) {
    i = index($0, " ")
    rest = substr($0, i + 1)
    count = index(rest, " ")
    triple(substr($0, 1, i - 1), substr(rest, 1, count - 1), substr(rest, count + 1, length(rest) - count - 2 - ($0 ~ /\r$/)))
    return
  }
  if (NR == 1) sub(/^\357\273\277/, "")
  check_encoding($0)
  count = split($0, parts, "\r")
  for (i = 1; i <= count; i++) if (parts[i] !~ /^[ \t]*(#|$)/) read_statement(parts[i])
}

function read_statement(text,    s, p, o) {
  rest = text
  s = starts("_") ? read_blank() : read_iri()
  p = read_iri()
  o = starts("_") ? read_blank() : starts("\"") ? read_literal() : read_iri()
  if (rest !~ /^[ \t]*\.[ \t]*(#|$)/) refuse_line("not N-Triples: a full stop must follow the third term")
  triple(s, p, o)
}

function starts(text) {
  sub(/^[ \t]+/, "", rest)
  return substr(rest, 1, length(text)) == text
}

function take(count,    text) {
  text = substr(rest, 1, count)
  rest = substr(rest, count + 1)
  return text
}

function read_iri(    iri) {
  if (starts("<<")) refuse_line("a script cannot read triple terms")
  if (!match(rest, /^<[^>]*>/)) refuse_line("not N-Triples: expected an IRI in angle brackets")
  iri = take(RLENGTH)
  if (iri !~ /\\[^uU]/) iri = unescaped(iri, "")
  if (iri !~ /^<[A-Za-z][A-Za-z0-9+.-]*:[]!#-;=?-[_a-z~\200-\277\302-\364]*>$/) refuse_line("invalid IRI")
  return iri
}

# A label means nothing outside its file.
function read_blank(    label) {
  if (!match(rest, /^_:[A-Za-z0-9_\200-\277\302-\364][A-Za-z0-9_.\200-\277\302-\364-]*/)) refuse_line("invalid blank node")
  label = substr(rest, 1, RLENGTH)
  sub(/\.+$/, "", label)
  return BLANK_STEM ENVIRON["NUMBER"] "_" substr(take(length(label)), 3)
}

function read_literal(    text, datatype) {
  text = take(1)
  while (match(rest, /["\\]/) && substr(rest, RSTART, 1) == "\\") text = text take(RSTART + 1)
  if (!RSTART) refuse_line("the literal is not closed")
  text = text take(RSTART)
  text = escaped(unescaped(substr(text, 2, length(text) - 2), ""))
  if (starts("@") && match(rest, /^@[A-Za-z]+(-[A-Za-z0-9]+)*(--ltr|--rtl)?/))
    return "\"" text "\"" tolower(take(RLENGTH))
  if (!starts("^^")) return "\"" text "\""
  take(2)
  datatype = read_iri()
  if (datatype == "<" XSD "integer>" && is_integer(text)) return text
  if (datatype == "<" XSD "decimal>" && is_fraction(text)) return text
  return "\"" text "\"" (datatype == "<" XSD "string>" ? "" : "^^" datatype)
}
