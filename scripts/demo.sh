#!/bin/bash
# Builds farwing, runs config/demo.yaml, and leaves out/demo.nc and out/demo.png.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/dependencies.sh build plot
scripts/build.sh
mkdir -p out
build/farwing run config/demo.yaml -o "$PWD/out/demo.nc"
"$(scripts/python.sh)" build/farwing-plot "$PWD/out/demo.nc" -o "$PWD/out/demo.png"
