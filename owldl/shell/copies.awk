# A dump that repeats the ontology has its own labels for the blank nodes of the axioms. Two such nodes
# are of one kind if they have the same triples, to nodes of the same kinds. `own` has the ontology's
# triples that mention them, and `blanks` all the file's triples with a blank node, each with its line.
function set_aside(s, p, o) { emit("blanks.new", s OFS p OFS o OFS NR) }

function drop_copies(    field, s, o, node) {
  load_nodes("own", 1)
  load_nodes("blanks", 0)
  while (ready_count) classify(READY[ready_count--])
  while (next_line("own")) { split(line, field); REPEATED[kind_of(field[1]), field[2], kind_of(field[3])] }
  while (next_line("blanks")) {
    split(line, field)
    NR = field[4]; s = field[1] ""; o = field[3] ""
    if (kind_of(s) == s && kind_of(o) == o) triple(s, field[2] "", o)
    else if (!((kind_of(s), field[2], kind_of(o)) in REPEATED))
      refuse_line("the triple says something new about a blank node of an axiom; compile it into the script")
    else if (field[2] ~ /#first>$/) CELL[s] = NR
    if (o in KIND) USED[o]
  }
  for (node in CELL) if (!(node in USED)) { NR = CELL[node]; refuse_line("the list repeats only a part of an axiom") }
}

function kind_of(term) { return (term in KIND) && (KIND[term] in OWN_KIND) ? KIND[term] : term }

# The file is sorted. Of the data, only nodes that look like the ontology's are held, and only so many.
function load_nodes(file, own,    node, field, row, rows, count) {
  while (next_line(file)) {
    if (key !~ /^_/) continue
    if (key != node) { hold(node, rows, count, own); node = key; count = 0 }
    split(line, field)
    row = field[2] OFS field[3]
    if ((!count || row != rows[count]) && (own || count <= own_rows)) rows[++count] = row
  }
  hold(node, rows, count, own)
  close(file)
}

function hold(node, rows, count, own,    shape, field, i) {
  if (!count) return
  for (i = 1; i <= count; i++) shape = shape "\n" (rows[i] ~ /\t_/ ? substr(rows[i], 1, index(rows[i], "\t")) : rows[i])
  if (own) { SHAPE[shape]; OWN[node]; own_rows += count }
  else if (!(shape in SHAPE) || (held += count) > 100 * own_rows) return
  SIZE[node] = count
  for (i = 1; i <= count; i++) {
    split(ROW[node, i] = rows[i], field)
    if (field[2] ~ /^_/) { WAITING[node]++; PARENTS[field[2]] = PARENTS[field[2]] OFS node }
  }
  if (!WAITING[node]) READY[++ready_count] = node
}

# Once the nodes that it points to have their kinds. A cycle never gets one.
function classify(node,    parts, part, field, whole, parents, i, j) {
  for (i = 1; i <= SIZE[node]; i++) {
    split(ROW[node, i], field)
    part = field[1] OFS (field[2] ~ /^_/ ? KIND[field[2]] : field[2])
    for (j = i; j > 1 && parts[j - 1] > part; j--) parts[j] = parts[j - 1]
    parts[j] = part
  }
  for (i = 1; i <= SIZE[node]; i++) whole = whole "\n" parts[i]
  if (!(whole in KINDS)) KINDS[whole] = "#" (++kind_count)
  KIND[node] = KINDS[whole]
  if (node in OWN) OWN_KIND[KIND[node]]
  for (i = split(PARENTS[node], parents); i > 1; i--) if (!--WAITING[parents[i]]) READY[++ready_count] = parents[i]
}
