"""Checks the layering of src/, and the names that the built libraries define and use."""

import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

# A folder includes only from itself and from those before it.
FOLDERS = [
    "base",
    "io",
    "lines",
    "absorption",
    "atmosphere",
    "profiles",
    "optics",
    "transfer",
    "spectrum",
    "column",
    "climate",
    "config",
    "store",
    "run",
    "api",
    "cli",
]
# Physics opens no file, and solvers know absorption only by its optical properties.
BARRED = {
    "atmosphere": {"io"},
    "optics": {"io", "profiles"},
    "transfer": {"io", "profiles", "lines", "absorption"},
    "column": {"io", "profiles"},
    "climate": {"io"},
}
# The folders of tests/ that mirror none of src/.
OTHER_TESTS = {"fuzz", "python", "releases", "support", "validation"}
# The library never exits, prints, handles signals or changes the state of the process.
FORBIDDEN = re.compile(
    r"_?exit|abort|__assert_fail|(__)?v?printf(_chk)?|puts|putchar|perror|stdout|stderr"
    r"|signal|sigaction|setlocale|setenv|chdir|strtok|s?rand|curl_\w+"
)


def symbols(*arguments: str) -> set[str]:
    listing = subprocess.check_output(["nm", "--portability", *arguments], text=True)
    return {line.split()[0] for line in listing.splitlines() if line and not line.endswith(":")}


def layering_faults() -> Iterator[str]:
    for path in sorted(Path("src").rglob("*.[ch]")):
        if path.parts[1] not in FOLDERS:
            yield f"{path}: its folder has no place in the order"
            continue
        allowed = FOLDERS[: FOLDERS.index(path.parts[1]) + 1]
        for folder in re.findall(r'#include "([^"/]+)/', path.read_text()):
            if folder not in allowed:
                yield f"{path}: includes from {folder}/, which is not beneath it"
            elif folder in BARRED.get(path.parts[1], ()):
                yield f"{path}: includes from {folder}/, which {path.parts[1]}/ may not see"
    for tests in sorted(Path("tests").glob("[a-z]*/")):
        if tests.is_dir() and tests.name not in {*FOLDERS, *OTHER_TESTS}:
            yield f"{tests}: src/ has no such folder"
    yield from type_faults()


def type_faults() -> Iterator[str]:
    homes: dict[str, Path] = {}
    for path in sorted(Path("src").rglob("*.[ch]")):
        for name in re.findall(r"^\} (\w+);", path.read_text(), flags=re.MULTILINE):
            if homes.setdefault(name, path) != path:
                yield f"{path}: the type {name} has another meaning in {homes[name]}"


def name_faults() -> Iterator[str]:
    header = re.sub(r"/\*.*?\*/", "", Path("include/farwing.h").read_text(), flags=re.DOTALL)
    declared = set(re.findall(r"\b(fw_\w+)\(", header))
    exported = symbols("--dynamic", "--defined-only", "build/libfarwing.so")
    for name in sorted(declared - exported):
        yield f"libfarwing.so lacks {name}, which farwing.h declares"
    for name in sorted(exported - declared):
        yield f"libfarwing.so exports {name}, which farwing.h does not declare"
    for name in sorted(symbols("--extern-only", "--defined-only", "build/libfarwing.a")):
        if not name.startswith(("fw_", ".gomp_critical_user_farwing")):
            yield f"libfarwing.a defines {name}, which does not start with fw_"
    for name in sorted(filter(FORBIDDEN.fullmatch, symbols("-u", "build/libfarwing.a"))):
        yield f"libfarwing.a uses {name}, which only the program may"


if __name__ == "__main__":
    faults = [*layering_faults(), *name_faults()]
    print("\n".join(faults) or "the folders depend one way, and the libraries' names are in order")
    sys.exit(bool(faults))
