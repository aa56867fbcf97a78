#!/usr/bin/env bash
# The manual page and the completion against --help, and the completion as bash calls it.
# shellcheck source=tests/install/support.sh
source "$(dirname "${BASH_SOURCE[0]}")/support.sh"

groff -man -ww -Tascii -P-cbou -rLL=200n "$build/to-install/oldiron.1" >manual 2>warnings
[[ ! -s warnings ]] || fail "groff: $(<warnings)"
# shellcheck source=/dev/null
source "$build/to-install/oldiron.bash"

# The offers for the last word, on one line.
offers() (
  set +eu
  COMP_WORDS=("$build/oldiron" "$@") COMP_CWORD=$#
  _oldiron "${COMP_WORDS[0]}" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
  echo "${COMPREPLY[*]}"
)
completes() { [[ $(offers "${@:2}") == "$1" ]] || fail "'${*:2}' gives '$(offers "${@:2}")', not '$1'"; }

mapfile -t commands < <(from_checkout --help | sed -nE '/^Subcommands/,$s/^  ([a-z]+).*/\1/p')
((${#commands[@]} >= 9)) || fail "--help lists only: ${commands[*]}"
completes "${commands[*]}" ''
for command in "${commands[@]}"; do
  section=$(awk -v name="$command" '/^ {0,3}[^ ]/ || /^   [^ ]/ { on = $0 == "   " name } on' manual)
  [[ -n $section ]] || fail "the manual lacks $command"
  [[ $command == cc ]] && continue # its options are GCC's
  offered=" $(offers "$command" --) "
  for option in $(from_checkout "$command" --help | sed -nE 's/^  (--[a-z-]+).*/\1/p'); do
    grep -qE -- "^ +$option( |$)" <<<"$section" || fail "the manual lacks $command $option"
    [[ $offered == *" $option "* ]] || fail "the completion lacks $command $option"
  done
done

mkdir 'my results'
touch 'my model.cpp'
completes 'engines' list en
completes 'queueing' simulate qu
completes 'dai' simulate queueing --engine da
completes 'butterfly' run x.c --machine bu
completes 'butterfly' run x.c --machine = bu
completes 'lin-abraham-1993' reproduce lin
completes 'lackey' replay --format la
completes 'hot-spot' replay --traffic h
completes 'my results' reproduce --out my
completes 'my model.cpp' run 'my m'
completes 'cache.size=' run x.c --set cache.si
completes 'queueing.lookahead=' simulate queueing --set queueing.loo
completes 'switch.retry=' run x.c --machine butterfly --set switch.re
completes '' run x.c --procs ''
