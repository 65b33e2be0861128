BEGIN {
  XSD = "http://www.w3.org/2001/XMLSchema#"
  for (code = 1; code < 32; code++) ESCAPED[sprintf("%c", code)] = sprintf("\\u%04X", code)
  ESCAPED["\300"] = "\\u0000"; ESCAPED["\177"] = "\\u007F"
  ESCAPED["\357\277\276"] = "\\uFFFE"; ESCAPED["\357\277\277"] = "\\uFFFF"
  for (code = 1; code <= 8; code++) PLAIN[substr("btnfr\"\\'", code, 1)] = substr("\b\t\n\f\r\"\\'", code, 1)
  for (letter in PLAIN) if (letter != "'") ESCAPED[PLAIN[letter]] = "\\" letter
}

function escaped(text,    done) {
  while (match(text, /[\001-\037"\\\177\300]|\357\277[\276\277]/)) {
    done = done substr(text, 1, RSTART - 1) ESCAPED[substr(text, RSTART, RLENGTH)]
    text = substr(text, RSTART + RLENGTH)
  }
  return done text
}

# The escapes of the letters in `kept` stay as they are.
function unescaped(text, kept,    done, at, letter, digits) {
  while ((at = index(text, "\\"))) {
    letter = substr(text, at + 1, 1)
    digits = letter == "u" ? 4 : letter == "U" ? 8 : 0
    done = done substr(text, 1, at - 1)
    if (digits) done = done character(substr(text, at + 2, digits), digits)
    else if (!(letter in PLAIN)) refuse_line("unknown escape \\" letter)
    else done = done (index(kept, letter) ? "\\" letter : PLAIN[letter])
    text = substr(text, at + 2 + digits)
  }
  return done text
}

function character(hex, digits,    code, i, bytes, lead) {
  if (length(hex) != digits || hex ~ /[^0-9A-Fa-f]/) refuse_line("an escape lacks its hexadecimal digits")
  for (i = 1; i <= digits; i++) code = code * 16 + index("123456789abcdef", tolower(substr(hex, i, 1)))
  if (code > 1114111 || (code >= 55296 && code <= 57343)) refuse_line("the escape " hex " is not a character")
  if (code < 128) return code ? sprintf("%c", code) : "\300"
  lead = code < 2048 ? 192 : code < 65536 ? 224 : 240
  for (i = code < 2048 ? 1 : code < 65536 ? 2 : 3; i; i--) {
    bytes = sprintf("%c", 128 + code % 64) bytes
    code = int(code / 64)
  }
  return sprintf("%c", lead + code) bytes
}

# The forms are those of RFC 3629, section 4.
function check_encoding(text) {
  if (text !~ /[\200-\377]/) return
  gsub(/\300|[\302-\337][\200-\277]|(\340[\240-\277]|[\341-\354\356\357][\200-\277]|\355[\200-\237])[\200-\277]/, " ", text)
  gsub(/(\360[\220-\277]|[\361-\363][\200-\277]|\364[\200-\217])[\200-\277][\200-\277]/, " ", text)
  if (text ~ /[\200-\377]/) refuse_line("the line is not UTF-8")
}

function is_integer(text) { return text ~ /^(0|-?[1-9][0-9]*)$/ }
function is_fraction(text) { return text ~ /^-?(0|[1-9][0-9]*)\.[0-9]*[1-9]$/ }

function spelled(term) {
  return term !~ /^[-0-9]/ ? term : "\"" term "\"^^<" XSD (index(term, ".") ? "decimal" : "integer") ">"
}

function write_triple() { if ($1 ~ /^[<_]/ && $2 ~ /^</) print $1 " " $2 " " spelled($3) " ." }
