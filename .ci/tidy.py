"""Runs clang-tidy on every C file of the build, or on those named, a few at a time."""

import json
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

BUILD = Path("build")
# Between them, these two of a kernel's six builds cover both precisions and both kinds of vector.
KERNEL_BUILDS = ("farwing_avx512_32", "farwing_portable_64")


def wanted(entry: dict[str, str]) -> bool:
    kernel = re.search(r"farwing_[a-z0-9]+_(32|64)(?=\.dir)", entry["command"])
    return kernel is None or kernel[0] in KERNEL_BUILDS


def check(file: str) -> bool:
    command = ["clang-tidy", "--quiet", "-p", str(BUILD / "tidy"), file]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode != 0:
        print(done.stdout or done.stderr, flush=True)
    return done.returncode == 0


def main() -> None:
    entries = list(filter(wanted, json.loads((BUILD / "compile_commands.json").read_text())))
    (BUILD / "tidy").mkdir(exist_ok=True)
    (BUILD / "tidy" / "compile_commands.json").write_text(json.dumps(entries))
    files = sys.argv[1:] or sorted({entry["file"] for entry in entries})
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        clean = sum(pool.map(check, files))
    print(f"clang-tidy: {clean} of {len(files)} files are clean")
    sys.exit(clean != len(files))


if __name__ == "__main__":
    main()
