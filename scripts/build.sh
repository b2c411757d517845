#!/bin/bash
# Installs what the build lacks, and builds in build/.
#
#   scripts/build.sh [TARGET...]     default: the programs and the libraries
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/dependencies.sh build
generator=()
if [ ! -f build/CMakeCache.txt ]; then
    generator=(-G Ninja)
fi
# Configuring every time finds the test library if it was installed since the last build.
cmake -S . -B build "${generator[@]}" >/dev/null
cmake --build build --parallel "$(nproc)" --target "${@:-all}"
