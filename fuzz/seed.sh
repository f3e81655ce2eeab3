#!/usr/bin/env bash
# Fills fuzz/corpus from the project's own programs and declarations, with the nanodrive on PATH.
set -euo pipefail
cd "$(dirname "$0")/.."

mkdir -p fuzz/corpus/{source,dump,declaration,rules,bytecode}
find tests/programs tests/samples examples/programs -name '*.scm' -size -8k \
    -exec cp {} fuzz/corpus/source \;
find grammar passes examples/passes tests/passes -name '*.yaml' -exec cp {} fuzz/corpus/declaration \;
for pass in examples/research/*.yaml; do
    sed -n '/^from:/p; /^rules:/,/^examples:/s/^  //p' "$pass" >"fuzz/corpus/rules/$(basename "$pass")"
done
for pipeline in default upvalues watermark lift; do
    for pass in $(nanodrive plan --pipeline "$pipeline" | awk '$3 == "->" { print $1 }'); do
        for program in tests/samples/*.scm examples/programs/ledger.scm; do
            {
                echo ";$pass"
                nanodrive --pipeline "$pipeline" --until "$pass" "$program"
            } >"fuzz/corpus/dump/$pipeline-$pass-$(basename "$program")"
        done
    done
done
