# shellcheck shell=bash disable=SC2016,SC2317,SC2329
# A table is a file of distinct rows in byte order, with tabs between terms. Rows wait in TABLE.new,
# and TABLE.delta has those of the last round. AWK names the awk; OWLDL_SORT_KB is each sort's memory.
set -euo pipefail
shopt -s inherit_errexit 2>/dev/null || true

origin=$PWD
locale=${LC_ALL-}
export LC_ALL=C
unset CDPATH
awk=$(command -v "${AWK:-awk}") || { echo "cannot find ${AWK:-awk}" >&2; exit 3; }
[[ $awk == /* ]] || awk=$origin/$awk
memory=262144
limit=$(ulimit -v)
if [[ $limit != unlimited ]] && ((limit / 4 < memory)); then memory=$((limit / 4)); fi
memory=${OWLDL_SORT_KB:-$memory}
[[ $memory =~ ^[1-9][0-9]*$ ]] || { echo 'OWLDL_SORT_KB is a number of kilobytes' >&2; exit 2; }

work=
finish() {
  local status=$?
  trap '' HUP INT TERM
  if [[ -e $work/refused ]]; then
    status=2
  elif ((status != 0 && status != 129 && status != 130 && status != 141 && status != 143)); then
    echo "a stage failed with status $status; there is no complete result" >&2 || true
    status=3
  fi
  cd /
  rm -rf -- "$work"
  exit "$status"
}
trap finish EXIT
# With a trap the shell waits for the running stage, which could otherwise write into a removed folder.
trap 'exit 129' HUP
trap 'exit 130' INT
trap 'exit 141' PIPE
trap 'exit 143' TERM
scratch=${TMPDIR:-/tmp}
[[ $scratch == /* ]] || scratch=$origin/$scratch
work=$(mktemp -d "$scratch/owldl.XXXXXXXX")
cd "$work"

refuse() { : >refused; printf '%s\n' "$1" >&2; exit 2; }

# The program goes through a descriptor because an argument's length is limited.
step() { "$awk" -f library.awk -f /dev/fd/3 3<<<"$1"; }

sorted() { sort -u -S "${memory}K" -T . "$@"; }

# Not every awk can hold a NUL, so it travels as the byte 0xC0, which UTF-8 never uses.
hide_nul() { tr '\000\300' '\300\377'; }
show_nul() { tr '\300' '\000'; }

contents() {
  [[ $1 == - ]] && { hide_nul; return; }
  local file=$1
  [[ $file == /* ]] || file=$origin/$file
  [[ -r $file && ! -d $file ]] || refuse "$1: cannot read the file"
  if [[ $file == *.gz ]]; then gzip -dc <"$file" | hide_nul; else hide_nul <"$file"; fi
}

# read_table FOLDER PREDICATE PROGRAM
read_table() {
  local file
  for file in "$1/$2".{tsv,csv,facts}{,.gz}; do
    [[ $file == /* && -e $file || $file != /* && -e $origin/$file ]] || continue
    [[ $file != *.csv && $file != *.csv.gz ]] || refuse "$file: a script cannot read CSV; convert it to $2.tsv"
    contents "$file" | SOURCE=$file step "$3"
    return
  done
  refuse "no rows for $2: there is no $1/$2.tsv or $1/$2.facts"
}

# read_command COMMAND PROGRAM
read_command() {
  (cd "$origin" && LC_ALL=$locale sh -c "$1" </dev/null) | hide_nul | SOURCE=$1 step "$2"
}

read_triples() {
  local file number=0
  for file; do
    number=$((number + 1))
    contents "$file" | SOURCE=$file NUMBER=$number "$awk" -f library.awk -f reader.awk
    if [[ -s blanks.new ]]; then
      settle blanks
      SOURCE=$file step "$(<reader.awk)"$'\nBEGIN { drop_copies(); exit }'
    fi
  done
}

# Makes room for a second pass over the files.
start_again() {
  local file
  for file; do
    [[ $file == /* && -f $file || $file != [/-]* && -f $origin/$file || $file == -?* ]] ||
      refuse "$file: the data makes two terms equal, so the script must read it twice; give it as a file"
  done
  find . -type f ! -name library.awk -exec rm -f {} +
}

filled() {
  local file
  for file; do [[ -s $file ]] || return 1; done
}

# Makes tables of the waiting rows, once nothing more can come.
settle() {
  local table
  for table; do
    if [[ -s $table.new ]]; then sorted "$table.new"; fi >"$table"
    : >"$table.new"
  done
}

absorb() {
  [[ -e $1 ]] || : >"$1"
  if [[ -s $1.delta ]]; then
    sorted -m "$1" "$1.delta" >merged
    mv merged "$1"
  fi
}

# Starts a round of semi-naive evaluation, and sets `grown` if any of the tables has new rows.
advance() {
  local table
  grown=
  for table; do
    [[ -e $table ]] || : >"$table"
    if [[ -s $table.new ]]; then sorted "$table.new" | comm -23 - "$table"; fi >"$table.delta"
    : >"$table.new"
    absorb "$table"
    if [[ -s $table.delta ]]; then grown=yes; fi
  done
}

# arrange TABLE PROGRAM FILTER: the table's rows with the join key in front.
arrange() { if [[ -s $1 ]]; then step "$2" <"$1" | "$3"; fi; }

# view NAME TABLE PROGRAM FILTER: the same for a finished table, computed at the first use only.
view() { [[ -e $1 ]] || arrange "${@:2}" >"$1"; }

# `join` holds all rows of one key in memory, so awk takes over where a key has too many.
# merge inner|anti LEFT RIGHT
merge() {
  local crowded
  crowded=$(step "BEGIN { print crowded(\"$2\", $memory * 32) || crowded(\"$3\", $memory * 32) }")
  if [[ $crowded == 1 ]]; then
    step "BEGIN { merge(\"$1\", \"$2\", \"$3\", $memory * 32) }"
  elif [[ $1 == anti ]]; then
    join -t $'\t' -v 1 "$2" "$3"
  else
    join -t $'\t' "$2" "$3"
  fi
}
