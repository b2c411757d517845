#!/bin/bash
# Builds farwing and runs its tests. Those that need ../shared, Slurm or another absent tool say
# that they are skipped. Any arguments go to pytest.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/dependencies.sh build plot test
scripts/build.sh all tests

# Tests run side by side, so a waiting thread should sleep and not spin.
export OMP_WAIT_POLICY=passive
status=0
(cd build && ctest --output-on-failure --no-tests=error --parallel "$(nproc)") || status=1
grep '^SKIPPED' build/Testing/Temporary/LastTest.log || true
"$(scripts/python.sh)" -m pytest --quiet --numprocesses "$(nproc)" --dist loadfile "$@" || status=1
exit $status
