# shellcheck shell=bash disable=SC2034
# Each test is given the checkout and its build folder, and works in a scratch folder.
set -euo pipefail
checkout=$1 build=$2
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
unset OLDIRON_DATA OLDIRON_RESOURCES
export OLDIRON_CACHE=$scratch/cache
awkward="$scratch/Zoë's \"old\" iron"

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

# Shows a command's output only if it fails.
quietly() { "$@" >"$scratch/log" 2>&1 || { cat "$scratch/log" >&2 && fail "$*"; }; }

from_checkout() { OLDIRON_CACHE=$build/guest-cache "$build/oldiron" "$@"; }

# The command must succeed, and neither it nor a child may so much as look for a file of the checkout.
without_checkout() {
  strace -f -qq --seccomp-bpf -e trace=%file -e signal=none -s 4096 -o "$scratch/paths" "$@"
  grep -q '/share/oldiron/platforms/' "$scratch/paths" || fail "strace saw none of the install's files"
  if grep -F -e "\"$checkout/" -e "\"$build/" "$scratch/paths" >&2; then fail "$1 used the checkout"; fi
}

# refuses TEXT COMMAND...: exits 2 with that text.
refuses() {
  local status=0
  "${@:2}" >"$scratch/log" 2>&1 || status=$?
  if ((status != 2)) || ! grep -qF -- "$1" "$scratch/log"; then
    fail "${*:2} gave $status and: $(<"$scratch/log")"
  fi
}

same_records() {
  grep -q '"verified": true' "$1" || fail "$1 has no verified run"
  diff -B <(grep -v '"host_seconds"' "$1") <(grep -v '"host_seconds"' "$2") || fail "$1 and $2 differ"
}

# PROGRAM is examples/simulate, built in some way.
gives_the_checkouts_record() {
  "$@" >library.json
  from_checkout simulate queueing --engine dai --procs 4 --set queueing.lps=16 --set queueing.stop=200 \
    --quiet --json command.json
  same_records library.json command.json
}
