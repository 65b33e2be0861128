# Terms are in normal N-Triples spelling, but canonical integers and decimals are bare numerals.
# No term has a byte below the space, so sorting lines sorts by each column in turn.
BEGIN { FS = OFS = "\t" }
END { close_files() }

function refuse(message) {
  print message > "/dev/stderr"
  printf "" > "refused"
  exit 2
}

function refuse_line(message) { refuse(ENVIRON["SOURCE"] ":" NR ": " message) }

function emit(file, row) {
  if (!(file in open_files)) {
    if (open_count++ >= 200) close_files()
    open_files[file]
  }
  print row >> file
}

function close_files(    file) {
  for (file in open_files) if (close(file)) exit 3
  split("", open_files)
  open_count = 0
}

function next_line(file,    status) {
  if ((status = (getline line < file)) < 0) exit 3
  key = index(line, "\t") ? substr(line, 1, index(line, "\t") - 1) : line ""
  return status
}

# Whether the rows of some key take more than `most` bytes.
function crowded(file, most,    last, bytes) {
  while (bytes <= most && next_line(file)) {
    bytes = (key == last ? bytes : 0) + length(line) + 16
    last = key
  }
  close(file)
  return bytes > most
}

# As `join`, but the left side streams, and what exceeds `most` bytes of a right group goes to a file.
function merge(kind, left, right, most,    more, ahead, ahead_key, row, group, rows, count, bytes, i) {
  right = "./" right  # awk tells open files apart by name, and both sides may be one file
  more = next_line(right); ahead = line; ahead_key = key
  while (next_line(left)) {
    row = line
    if (key != group) {
      group = key
      count = bytes = 0
      while (more && ahead_key <= group) {
        if (ahead_key == group) {
          ahead = substr(ahead, length(group) + 1)
          if (bytes > most) print ahead > "spilled"
          else { rows[++count] = ahead; bytes += length(ahead) + 16; if (bytes > most) printf "" > "spilled" }
        }
        more = next_line(right); ahead = line; ahead_key = key
      }
      if (bytes > most && close("spilled")) exit 3
    }
    if (kind == "anti") { if (!count) print row; continue }
    for (i = 1; i <= count; i++) print row rows[i]
    if (bytes > most) { while (next_line("spilled")) print row line; close("spilled") }
  }
}
