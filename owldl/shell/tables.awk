# Turns the fields of a TSV line into terms. False for a line without any.
function read_row(arity,    i) {
  if (NR == 1) sub(/^\357\273\277/, "")
  sub(/\r$/, "")
  if ($0 ~ /^\t*$/) return 0
  check_encoding($0)
  if (index($0, "\r")) refuse_line("a carriage return inside a line; end lines with LF or CRLF")
  if (!arity && $0 != "()") refuse_line("the predicate takes no fields; write () if it holds")
  if (arity && NF != arity) refuse_line("the row has " NF " fields, but the predicate takes " arity)
  for (i = 1; i <= arity; i++) if (!is_integer($i) && !is_fraction($i)) $i = "\"" escaped($i) "\""
  return 1
}

function write_row(    i, text) {
  for (i = 1; i <= NF; i++) {
    if ($i !~ /^"/) continue
    text = substr($i, 2)
    sub(/"[^"]*$/, "", text)
    $i = unescaped(text, "tnr")
  }
  print (NF ? $0 : "()")
}
