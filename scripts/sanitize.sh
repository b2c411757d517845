#!/bin/bash
# Builds targets in build-sanitize with clang, ASan, UBSan and the fuzzer's coverage counters.
#
#   scripts/sanitize.sh TARGET...     such as unit_tests, fuzzers, farwing or base_block
set -euo pipefail
cd "$(dirname "$0")/.."

if [ ! -f build-sanitize/build.ninja ]; then
    cmake -S . -B build-sanitize -G Ninja -DCMAKE_C_COMPILER=clang -DFARWING_FUZZ=ON \
        -DFARWING_SANITIZE=address,undefined >/dev/null
fi
cmake --build build-sanitize --parallel "$(nproc)" --target "$@" -- --quiet
