#!/bin/bash
# Builds the libFuzzer targets with ASan and UBSan, and runs each for a time.
#
#   scripts/fuzz.sh SECONDS [NAME...]     NAME as in tests/fuzz/fuzz_NAME.c; default: all
#
# The corpus grows in build-sanitize/corpus/NAME, and findings go to build-sanitize/findings.
set -euo pipefail
cd "$(dirname "$0")/.."

seconds=${1:-}
if [[ ! $seconds =~ ^[1-9][0-9]*$ ]]; then
    echo "usage: scripts/fuzz.sh SECONDS [NAME...]" >&2
    exit 2
fi
shift
names=("$@")
if [ $# -eq 0 ]; then
    for source in tests/fuzz/fuzz_*.c; do
        name=$(basename "$source" .c)
        names+=("${name#fuzz_}")
    done
fi

build="build-sanitize"
scripts/sanitize.sh "${names[@]/#/fuzz_}"
mkdir -p $build/findings
for name in "${names[@]}"; do
    mkdir -p "$build/corpus/$name"
    log=$build/findings/$name.log
    if ! FARWING_CACHE=$PWD/$build/cache "$build/tests/fuzz/fuzz_$name" \
        -max_total_time="$seconds" -timeout=20 -artifact_prefix="$build/findings/$name-" \
        "$build/corpus/$name" "tests/fuzz/seeds/$name" >"$log" 2>&1; then
        tail -n 60 "$log" >&2
        exit 1
    fi
    echo "fuzz_$name: $(tail -n 1 "$log")"
done
