#!/bin/bash
# Builds what the benchmarks need, and runs one of them.
#
#   scripts/benchmark.sh NAME [ARGUMENT...]     NAME as in benchmarks/NAME.py, such as speed
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)

if [ ! -f "$root/benchmarks/${1:-}.py" ]; then
    echo "usage: scripts/benchmark.sh NAME [ARGUMENT...], for benchmarks/NAME.py" >&2
    exit 2
fi
"$root/scripts/dependencies.sh" build plot benchmark >&2
"$root/scripts/build.sh" farwing benchmarks >&2
exec "$("$root/scripts/python.sh")" "$root/benchmarks/$1.py" "${@:2}"
