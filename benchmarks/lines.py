"""The cost of loading lines on one thread: cold and warm against gzip, and by the size of a list.

scripts/benchmark.sh lines [cache|size]     default: both; `size` needs 2 GB of disk
"""

import os
import sys
import tempfile
from pathlib import Path

import numpy as np
from measure import BUILD, RESULTS, measure, print_table, shared

RECORD = b" 21    0.000000 1.000E-25 1.000E+00.07000.090  100.25000.75-.002000".ljust(160) + b"\n"
DIGIT_COLUMNS = (4, 5, 6, 7, 9, 10, 11, 12, 13, 14, 18, 19, 20, 24)  # of position and intensity
BATCH = 250_000


def load(lines: Path, cache: Path) -> tuple[float, int, float]:
    """Seconds, the count of lines, and peak megabytes."""
    cost = measure([BUILD / "benchmarks" / "lines", lines], {"FARWING_CACHE": str(cache)})
    seconds, count = cost.stdout.split()
    return float(seconds), int(count), cost.megabytes


def against_gzip(scratch: Path) -> None:
    folder = shared("data/hitran")
    command = ["sh", "-c", 'gzip -dc "$@" >/dev/null', "sh", *sorted(folder.glob("*.gz"))]
    gzip, cold = [], []
    for turn in range(3):
        gzip.append(measure(command).seconds)
        cold.append(load(folder, scratch / f"cache-{turn}"))
    warm = [load(folder, scratch / "cache-0") for _ in range(3)]
    rows: list[list[object]] = [["gzip -dc", "", min(gzip), 1.0, ""]]
    for name, (seconds, count, megabytes) in (("cold", min(cold)), ("warm", min(warm))):
        rows.append([f"{name} cache", count, seconds, seconds / min(gzip), megabytes])
    print_table(["data/hitran", "lines", "seconds", "ratio to gzip", "MB"], rows)


def write_unsorted(path: Path, count: int) -> None:
    random = np.random.default_rng(1)
    rows = np.tile(np.frombuffer(RECORD, np.uint8), (BATCH, 1))
    with path.open("wb") as file:
        for _ in range(count // BATCH):
            digits = random.integers(0, 10, (BATCH, len(DIGIT_COLUMNS)), np.uint8)
            rows[:, DIGIT_COLUMNS] = digits + ord("0")
            rows.tofile(file)
        os.fsync(file.fileno())  # or the load would share the disk with this write


def by_size(scratch: Path) -> None:
    rows = []
    for wanted in (1_000_000, 10_000_000):
        write_unsorted(scratch / "random.par", wanted)
        seconds, count, megabytes = load(scratch / "random.par", scratch / "cache")
        rows.append([count, seconds, 1e6 * seconds / count, megabytes, 1e6 * megabytes / count])
    print_table(["unsorted lines, cold", "seconds", "us a line", "MB", "bytes a line"], rows)


def main() -> None:
    parts = {"cache": against_gzip, "size": by_size}
    names = sys.argv[1:] or list(parts)
    if not set(names) <= set(parts):
        sys.exit(__doc__)
    RESULTS.mkdir(parents=True, exist_ok=True)
    for name in names:
        with tempfile.TemporaryDirectory(dir=RESULTS) as scratch:
            parts[name](Path(scratch))


if __name__ == "__main__":
    main()
