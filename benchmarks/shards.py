"""What sharding costs: the CPU time of 16 shards against the single run's, and the size of a job
of 100,000 columns. Every merged result must equal the single run's, bit for bit.

    scripts/benchmark.sh shards [wideband] [fluxes] [--shards N] [--columns N]

Every process has one thread and a warm line cache. Results are written under TMPDIR.
"""

import argparse
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import jobs
import netCDF4
import rfmip
from measure import Cost, farwing, print_table
from timing import run_command

STUDY_COLUMNS = 100_000
STUDY_SHARDS = 100
STUDY_THREADS = 32

Runner = Callable[..., Cost]  # of the output and further options


@dataclass(frozen=True)
class Comparison:
    single: Cost
    shards: list[Cost]
    merge: Cost
    result_bytes: int
    shard_bytes: int

    def ratio(self) -> float:
        return sum(shard.cpu_seconds for shard in self.shards) / self.single.cpu_seconds


def same_values(first: Path, second: Path) -> bool:
    with netCDF4.Dataset(first) as a, netCDF4.Dataset(second) as b:
        numbers = [name for name, variable in a.variables.items() if variable.dtype is not str]
        return all(a[name][...].tobytes() == b[name][...].tobytes() for name in numbers)


def compare(run: Runner, count: int, folder: Path) -> Comparison:
    single, merged = folder / "single.nc", folder / "merged.nc"
    paths = [folder / f"shard-{index}.nc" for index in range(count)]
    run(single, "--check")
    comparison = Comparison(
        single=run(single, "--threads", 1),
        shards=[run(p, "--threads", 1, "--shard", f"{i}/{count}") for i, p in enumerate(paths)],
        merge=farwing("merge", *paths, "-o", merged),
        result_bytes=single.stat().st_size,
        shard_bytes=sum(path.stat().st_size for path in paths),
    )
    if not same_values(single, merged):
        sys.exit("the merged result differs from the single run's")
    return comparison


def compare_wideband(options: argparse.Namespace, folder: Path) -> Comparison:
    command = run_command(jobs.wideband(), folder)[:2]
    return compare(lambda out, *more: farwing(*command, "-o", out, *more), options.shards, folder)


def compare_fluxes(options: argparse.Namespace, folder: Path) -> Comparison:
    """RFMIP's sites with two amounts of CO2, as config/rfmip.yaml has them otherwise."""
    keys = {"atmosphere.columns": list(range(options.columns)), "scenarios": rfmip.TWO_SCENARIOS}
    return compare(lambda out, *more: rfmip.run(out, keys, *more), options.shards, folder)


def print_study(fluxes: Comparison, columns: int) -> None:
    """Sizes count each file's header too, so they are upper bounds."""
    scale = STUDY_COLUMNS / columns
    hours = scale * fluxes.single.cpu_seconds / 3600
    print(f"\n{STUDY_COLUMNS:,} such columns:\n")
    tasks = f"{STUDY_SHARDS} tasks of {STUDY_THREADS} threads"
    rows: list[list[object]] = [
        ["CPU time of a column, s", fluxes.single.cpu_seconds / columns],
        ["CPU time in all, h", hours],
        [f"on {tasks} at full efficiency, min", 60 * hours / (STUDY_SHARDS * STUDY_THREADS)],
        ["memory of one thread's process, MB", round(fluxes.single.megabytes)],
        ["all shards, GB", scale * fluxes.shard_bytes * 1e-9],
        ["the result, GB", scale * fluxes.result_bytes * 1e-9],
    ]
    print_table(["what", "figure"], rows)


def main() -> None:
    targets = {"wideband": (compare_wideband, 2.0), "fluxes": (compare_fluxes, 1.15)}
    parser = argparse.ArgumentParser(description=__doc__.split("\n\n")[0])
    parser.add_argument("jobs", nargs="*", help="wideband, fluxes, or by default both")
    parser.add_argument("--shards", type=int, default=16)
    parser.add_argument("--columns", type=int, default=rfmip.SITES, help="of the flux job")
    options = parser.parse_args()
    if not set(options.jobs) <= targets.keys():
        parser.error("the jobs are wideband and fluxes")

    results = {}
    for name in options.jobs or targets:
        with tempfile.TemporaryDirectory() as folder:
            results[name] = targets[name][0](options, Path(folder))
    rows = []
    for name, result in results.items():
        times = [shard.cpu_seconds for shard in result.shards]
        ratio, bound = result.ratio(), targets[name][1]
        rows.append([
            *(name, result.single.cpu_seconds, sum(times), ratio),
            f"at most {bound:g}: {'met' if ratio <= bound else 'missed'}",
            *(max(times) * len(times) / sum(times), result.merge.cpu_seconds),
            round(result.merge.megabytes),
        ])  # fmt: skip
    headings = ["job", "single run, CPU s", f"{options.shards} shards, CPU s", "ratio", "target"]
    print_table([*headings, "slowest shard over the mean", "merge, CPU s", "merge, MB"], rows)
    if "fluxes" in results:
        print_study(results["fluxes"], options.columns)


if __name__ == "__main__":
    main()
