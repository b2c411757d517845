#!/usr/bin/env python3
"""Write src/base/isotopologue_data.inc and src/lines/partition_data.inc from HAPI's tables.

Usage: pip install hitran-api; scripts/make_isotopologues.py
"""

import contextlib
import importlib
import io
import math
import textwrap
from collections.abc import Sequence
from pathlib import Path
from types import ModuleType

QUANTUM = 1e-7  # of ln Q; src/lines/partition_sum.c decodes with the same constants
ORDER = 3  # of the differences that are stored
SECOND_RADIATION = 1.438776877  # cm K
ATOMIC_OXYGEN = (34, 1)
OXYGEN_LEVELS = ((5, 0.0), (3, 158.265), (1, 226.977))  # weight and cm-1 of the ground term, 3P

# The names that people use. Any isotopologue also answers to its number, as in CO2(2).
USUAL_NAMES = {
    (1, 1): "H216O",
    (1, 2): "H218O",
    (1, 3): "H217O",
    (1, 4): "HDO",
    (1, 7): "D2O",
    (2, 1): "12CO2",
    (2, 2): "13CO2",
    (5, 1): "12CO",
    (5, 2): "13CO",
    (5, 3): "C18O",
    (5, 4): "C17O",
    (6, 1): "12CH4",
    (6, 2): "13CH4",
    (6, 3): "CH3D",
    (6, 4): "13CH3D",
    (45, 2): "HD",
}

HEADING = """\
/* Written by scripts/make_isotopologues.py from hitran-api {version} (MIT licence, copyright 2018
 * HITRAN team; Kochanov et al. 2016, JQSRT 177, 15). """
ISOTOPOLOGUE_CREDIT = "Masses and abundances are HITRAN's. */\n"
PARTITION_CREDIT = """\
Partition sums are TIPS-2025 (Gamache et al.
 * 2025, JQSRT 345, 109568), except for atomic oxygen, whose table there is empty and which is
 * summed over its ground term. */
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


def isotopologue_row(key: tuple[int, int], entry: Sequence[object]) -> str:
    number, name, abundance, mass, molecule = entry
    numbered = f"{molecule}({key[1]})".replace("p(", "+(")  # HAPI writes NO+ as NOp
    gas = f'{{"{USUAL_NAMES.get(key, numbered)}", 0, {mass}, {{"{numbered}", "{name}"}}}}'
    return f'{{{key[0]}, {key[1]}, {number}, "{name}", {abundance}, {gas}}},'


def write(name: str, heading: str, arrays: dict[str, list[str]]) -> None:
    parts = [heading]
    for declaration, rows in arrays.items():
        parts.append("\n".join([f"static const {declaration}[] = {{", *rows, "};\n"]))
    target = Path(__file__).resolve().parents[1] / "src" / name
    target.write_text("\n".join(parts), encoding="utf-8")


def main() -> None:
    with contextlib.redirect_stdout(io.StringIO()):
        hapi = importlib.import_module("hapi")
    isotopologues, tables, steps = [], [], []
    start = 0
    for key, entry in sorted(hapi.ISO.items()):
        sums = partition_sums(hapi, key)
        isotopologues.append(isotopologue_row(key, entry))
        tables.append(f"{{{start}, {len(sums)}, {sums[0]:.9g}}},")
        text = " ".join(f"{step}," for step in encode(sums[1:]))
        steps.append(f"/* {entry[1]} */")
        steps += [row.replace(" ", "") for row in textwrap.wrap(text, 120)]
        start += len(sums) - 1
    heading = HEADING.format(version=hapi.HAPI_VERSION)
    arrays = {"Isotopologue ISOTOPOLOGUES": isotopologues}
    write("base/isotopologue_data.inc", heading + ISOTOPOLOGUE_CREDIT, arrays)
    arrays = {"PartitionTable TABLES": tables, "int32_t STEPS": steps}
    write("lines/partition_data.inc", heading + PARTITION_CREDIT, arrays)


if __name__ == "__main__":
    main()
