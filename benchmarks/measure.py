"""What the benchmarks share: where things are, the cost of a command, and tables of results.

FARWING_BUILD names the build folder (default: build) and FARWING_SHARED the shared material
(default: ../shared). Results, references and the line cache stay in out/benchmarks.
"""

import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import netCDF4
import numpy as np

REPOSITORY = Path(__file__).resolve().parents[1]
BUILD = Path(os.environ.get("FARWING_BUILD", REPOSITORY / "build")).resolve()
SHARED = Path(os.environ.get("FARWING_SHARED", REPOSITORY.parent / "shared")).resolve()
RESULTS = REPOSITORY / "out" / "benchmarks"


@dataclass(frozen=True)
class Cost:
    """What one command used, and what it printed."""

    seconds: float  # by the clock
    cpu_seconds: float  # user and system, all threads
    megabytes: float  # peak resident memory
    stdout: str
    stderr: str
    own_seconds: float = 0  # of the CPU time, less the system's


def shared(name: str) -> Path:
    path = SHARED / name
    if not path.exists():
        sys.exit(f"this benchmark needs {path}; FARWING_SHARED names the shared folder")
    return path


def result_path(name: str) -> Path:
    RESULTS.mkdir(parents=True, exist_ok=True)
    return RESULTS / name


def _children_seconds() -> np.ndarray:
    """By the clock, and of their own and the system's CPU time."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return np.array([time.perf_counter(), usage.ru_utime, usage.ru_stime])


def measure(command: Sequence[object], env: Mapping[str, str] | None = None) -> Cost:
    """Runs a command, and ends the benchmark if it fails."""
    words = [str(word) for word in command]
    folders = {
        "FARWING_CACHE": os.environ.get("FARWING_CACHE", str(result_path("cache"))),
        "FARWING_DATA": str(result_path("no-downloads")),
    }
    # A child of this process would report Python's own peak memory, so GNU time goes between.
    with tempfile.NamedTemporaryFile("r") as peak:
        before = _children_seconds()
        done = subprocess.run(
            ["time", "--format=%M", f"--output={peak.name}", *words],
            env={**os.environ, **folders, **(env or {})},
            capture_output=True,
            text=True,
        )
        seconds, own, system = (_children_seconds() - before).tolist()
        if done.returncode != 0:
            sys.exit(f"{' '.join(words)} failed with status {done.returncode}\n{done.stderr}")
        megabytes = int(peak.read()) * 1024e-6
        return Cost(seconds, own + system, megabytes, done.stdout, done.stderr, own)


def farwing(*arguments: object, env: Mapping[str, str] | None = None, repeats: int = 1) -> Cost:
    """The cost of the quickest of `repeats` runs of the program."""
    costs = [measure([BUILD / "farwing", *arguments], env) for _ in range(repeats)]
    return min(costs, key=lambda cost: cost.seconds)


def read(path: Path, name: str) -> np.ndarray:
    """A variable of a netCDF file."""
    with netCDF4.Dataset(path) as file:
        file.set_auto_mask(False)
        return file[name][...]


def print_table(headings: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """Prints a Markdown table. Floats get three significant digits."""
    cells = [list(headings)]
    cells += [[f"{x:.3g}" if isinstance(x, float) else str(x) for x in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    for row in cells:
        print("|", " | ".join(map(str.ljust, row, widths)), "|", flush=True)
