#!/usr/bin/env bash
# Stands in for the gen.sh of testdata_tools. Each of its functions only prints how it was called, and the problem's
# script follows. A call ends with the byte 30, and each of its words with the byte 31.
exec 9>&1 >/dev/null

_record() {
  printf '%s\037' "$@" >&9
  printf '\036' >&9
}

for _name in compile use_solution samplegroup sample sample_manual group limits output_validator_flags \
  include_group tc_manual tg_manual; do
  eval "$_name() { _record $_name \"\$@\"; }"
done

# A test's seed comes from a hash of its name.
tc() { _record tc "$(printf %s "$1" | md5sum)" "$@"; }
.() { _record source "$1" "$USE_SCORING"; }
source() { _record source "$1" "$USE_SCORING"; }
ulimit() { :; }
hint() { :; }
desc() { :; }

set -E
trap '_record failed "$BASH_COMMAND"' ERR
trap 'exit 0' EXIT
