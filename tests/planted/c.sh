#!/usr/bin/env bash
# Plants each bug of c.tsv in a copy of examples/c, and checks that `fuzz` names the right pass
# within 30 seconds, with a counterexample in C of at most 15 lines.
#
# Usage: c.sh [-v] [PASS...]   With -v, also show each counterexample and the time that it took.
# SEED in the environment picks other programs.
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
verbose=
if [[ ${1-} == -v ]]; then verbose=yes; shift; fi

status=0
# `read` would run two tabs together, and so lose an empty field.
while IFS=$'\037' read -r file old new pass mistake; do
    if (($#)) && [[ " $* " != *" $pass "* ]]; then continue; fi
    rm -rf "$work/c"
    cp -R "$here/../../examples/c" "$work/c"
    text=$(<"$work/c/$file")
    printf '%s\n' "${text/"$old"/"$new"}" >"$work/c/$file"

    SECONDS=0
    timeout 30 nanodrive fuzz --pipeline "$work/c/pipeline.yaml" --jobs 1 --seed "${SEED-1}" \
        </dev/null >"$work/found.c" 2>"$work/report" || true
    lines=$(wc -l <"$work/found.c")
    if [[ $text != *"$old"* ]]; then
        verdict="STALE"
    elif ! grep -q "^error: pass \`$pass\`" "$work/report"; then
        verdict="MISSED"
    elif ((lines > 15)) || ! gcc -w -fsyntax-only "$work/found.c"; then
        verdict="UNREDUCED"
    else
        verdict="found"
    fi
    [[ $verdict == found ]] || status=1
    echo "$verdict in $pass: $mistake"
    if [[ $verbose ]]; then
        echo "$lines lines after $SECONDS s"
        cat "$work/found.c"
    fi
done < <(tail -n +2 "$here/c.tsv" | tr '\t' '\037')
exit "$status"
