#!/usr/bin/env python3
"""Write src/lines/isotopologue_data.inc from the tables in the hitran-api package.

Usage: pip install hitran-api; scripts/make_isotopologues.py
"""

import contextlib
import importlib
import io
import math
import textwrap
from pathlib import Path
from types import ModuleType

QUANTUM = 1e-7  # of ln Q; src/lines/isotopologue.c decodes with the same constants
ORDER = 3  # of the differences that are stored
SECOND_RADIATION = 1.438776877  # cm K
ATOMIC_OXYGEN = (34, 1)
OXYGEN_LEVELS = ((5, 0.0), (3, 158.265), (1, 226.977))  # weight and cm-1 of the ground term, 3P

HEADING = """\
/* Written by scripts/make_isotopologues.py from hitran-api {version} (MIT licence, copyright 2018
 * HITRAN team; Kochanov et al. 2016, JQSRT 177, 15). Masses and abundances are HITRAN's. Partition
 * sums are TIPS-2025 (Gamache et al. 2025, JQSRT 345, 109568), except for atomic oxygen, whose
 * table there is empty and which is summed over its ground term. */
"""


def partition_sums(hapi: ModuleType, key: tuple[int, int]) -> list[float]:
    """Return Q at 1, 10, 20, 30, ... K."""
    temperatures = [float(t) for t in hapi.TIPS_2025_ISOT_HASH[key]]
    if temperatures != [1, *range(10, 10 * len(temperatures), 10)]:
        raise ValueError(f"isotopologue {key} has an unexpected temperature grid")
    if key == ATOMIC_OXYGEN:
        return [
            sum(weight * math.exp(-SECOND_RADIATION * level / t) for weight, level in OXYGEN_LEVELS)
            for t in temperatures
        ]
    return [float(q) for q in hapi.TIPS_2025_ISOQ_HASH[key]]


def encode(sums: list[float]) -> list[int]:
    """Return the repeated differences of ln Q, in whole quanta. Most have one or two digits."""
    steps = [round(math.log(q) / QUANTUM) for q in sums]
    for _ in range(ORDER):
        steps = [after - before for before, after in zip([0, *steps], steps, strict=False)]
    return steps


def main() -> None:
    with contextlib.redirect_stdout(io.StringIO()):
        hapi = importlib.import_module("hapi")
    isotopologues, tables, steps = [], [], []
    start = 0
    for key, (number, name, abundance, mass, _) in sorted(hapi.ISO.items()):
        sums = partition_sums(hapi, key)
        isotopologues.append(f'{{{key[0]}, {key[1]}, {number}, "{name}", {abundance}, {mass}}},')
        tables.append(f"{{{start}, {len(sums)}, {sums[0]:.9g}}},")
        text = " ".join(f"{step}," for step in encode(sums[1:]))
        steps += [f"/* {name} */", *(row.replace(" ", "") for row in textwrap.wrap(text, 120))]
        start += len(sums) - 1
    parts = [HEADING.format(version=hapi.HAPI_VERSION)]
    for declaration, rows in (
        ("Isotopologue ISOTOPOLOGUES", isotopologues),
        ("PartitionTable TABLES", tables),
        ("int32_t STEPS", steps),
    ):
        parts.append("\n".join([f"static const {declaration}[] = {{", *rows, "};\n"]))
    target = Path(__file__).resolve().parents[1] / "src/lines/isotopologue_data.inc"
    target.write_text("\n".join(parts), encoding="utf-8")


if __name__ == "__main__":
    main()
