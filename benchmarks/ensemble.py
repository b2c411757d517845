"""Runs of many columns in this build and in another, such as a release, on one thread.

    scripts/benchmark.sh ensemble PROGRAM [JOB...] [--columns N] [--range LOW HIGH]

PROGRAM is the other build's `farwing`. It computes a few of the columns, and its time is scaled to
all. Times are CPU times, with all the set-up. Errors are against `ensemble: none`, on columns that
the run neither trained nor checked on where there are any, and on the planted outliers. They are
shares of what the tolerance allows; above 1, the benchmark fails.
"""

import argparse
import json
import sys
from collections.abc import Sequence
from pathlib import Path

import jobs
import netCDF4
import numpy as np
from jobs import Config
from measure import BUILD, Cost, measure, print_table, read, result_path, shared
from rfmip import EXPERIMENTS
from varied import OUTLIERS, varied_columns

ALLOWED = {"flux_up": 0.05, "flux_down": 0.05, "forcing": 0.01, "heating_rate": 0.05}
ALLOWED |= {"transmittance": 1e-3, "brightness_temperature": 0.1}
SITES = 100


def sites(config: Config) -> Config:
    return config | {"atmosphere": {"profile": str(shared("reference/rfmip/rfmip-input.nc"))}}


def job(name: str, options: argparse.Namespace) -> Config:
    fluxes = jobs.flux_column() | {"spectrum": {"range": options.range}}
    if name == "rfmip":
        scenarios = [{"name": f"experiment {n}", "experiment": n} for n in EXPERIMENTS]
        return sites(fluxes) | {"scenarios": scenarios}
    if name == "radiometer":
        spectrum = {"points": [23.84, 31.4, 52.28, 58], "unit": "GHz"}
        stored = {"variables": ["transmittance", "brightness_temperature"]}
        return sites(jobs.everyday(spectrum=spectrum, paths=[{"type": "zenith"}], output=stored))
    if name == "sounder":
        return sites(jobs.sounder())
    varied = fluxes | {"atmosphere": {"profile": str(varied_columns(options.columns))}}
    doubled = [{"name": "now"}, {"name": "doubled", "scale": {"CO2": 2}}]
    return varied | ({"scenarios": doubled} if name == "forcing" else {})


def run(program: Path, config: Config, name: str, *options: object) -> tuple[Path, Cost]:
    """Builds may differ in the format of their line cache, so each has its own."""
    source, result = result_path(f"ensemble-{name}.yaml"), result_path(f"ensemble-{name}.nc")
    source.write_text(json.dumps(config))
    cache = {
        "FARWING_CACHE": str(result_path("cache" if program.parent == BUILD else "cache-other"))
    }
    command = [program, "run", source, "-o", result, "--threads", 1, *options]
    measure([*command, "--check"], cache)
    return result, measure(command, cache)


def only(config: Config, columns: Sequence[int] | np.ndarray) -> Config:
    return config | {"atmosphere": config["atmosphere"] | {"columns": [int(n) for n in columns]}}


def spread(columns: np.ndarray, count: int) -> np.ndarray:
    return np.sort(np.random.default_rng(2).permutation(columns)[:count])


def unseen(result: Path) -> np.ndarray:
    with netCDF4.Dataset(result) as file:
        seen = [getattr(file, f"ensemble_{use}_columns", []) for use in ("trained", "checked")]
    return np.setdiff1d(read(result, "column"), np.concatenate(seen))


def errors(result: Path, full: Path) -> dict[str, float]:
    with netCDF4.Dataset(full) as file:
        names = [name for name in ALLOWED if name in file.variables]
    shares = {}
    for name in names:
        exact = read(full, name)
        bound = np.maximum(ALLOWED[name], 0.01 * np.abs(exact) * (name == "heating_rate"))
        miss = read(result, name)[:, read(full, "column")] - exact
        shares[name] = float(np.max(np.abs(miss) / bound))
    return shares


def compare(name: str, options: argparse.Namespace) -> tuple[list[object], float]:
    this, config = BUILD / "farwing", job(name, options) | {"model": "projection"}
    varied = name in ("varied", "forcing")
    count = options.columns if varied else SITES
    result, cost = run(this, config, name)
    print(f"{name}: {cost.cpu_seconds:.2f} s", file=sys.stderr)
    sample = spread(unseen(result), options.timed)
    other = run(options.program, only(config, sample), "other")[1].cpu_seconds / len(sample)
    compared = np.union1d(spread(unseen(result), options.compared), OUTLIERS if varied else [])
    alone, _ = run(this, only(config, compared) | {"ensemble": "none"}, "alone")
    shares = errors(result, alone)
    worst = max(shares, key=lambda variable: shares[variable])
    row = [name, count, other * count, cost.cpu_seconds, other * count / cost.cpu_seconds]
    return [*row, round(cost.megabytes), f"{shares[worst]:.2f} in {worst}"], shares[worst]


def share_out(options: argparse.Namespace) -> None:
    """The first shard trains, so the others tell what the columns alone cost."""
    config, this = job("varied", options) | {"model": "projection"}, BUILD / "farwing"
    for saved in result_path("").glob("*.ensemble"):
        saved.unlink()
    shards = [
        run(this, config, f"shard-{index}", "--shard", f"{index}/{options.shards}")[1].cpu_seconds
        for index in range(options.shards)
    ]
    columns = sum(shards[1:]) * options.shards / (options.shards - 1)
    whole = run(this, config, "varied")[1].cpu_seconds
    headings = ["one run, s", "all shards, s", "ratio", "set-up, s", "each further column, ms"]
    figures = [sum(shards) / whole, sum(shards) - columns, 1e3 * columns / options.columns]
    print_table(headings, [[whole, sum(shards), *figures]])


def main() -> None:
    names = ["rfmip", "varied", "forcing", "radiometer", "sounder", "shards"]
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("program", type=Path, metavar="PROGRAM")
    parser.add_argument("jobs", nargs="*", metavar="JOB", help=f"{', '.join(names)}; default: all")
    parser.add_argument("--columns", type=int, default=10_000, help="of the varied ones")
    parser.add_argument("--range", type=float, nargs=2, default=[10, 3250], help="of the fluxes")
    parser.add_argument("--timed", type=int, default=10, help="columns that the other computes")
    parser.add_argument("--compared", type=int, default=100, help="columns for the errors")
    parser.add_argument("--shards", type=int, default=16)
    options = parser.parse_intermixed_args()
    chosen = options.jobs or names
    if unknown := set(chosen) - set(names):
        parser.error(f"no job is called {unknown.pop()}; the jobs are {', '.join(names)}")
    compared = [compare(name, options) for name in chosen if name != "shards"]
    headings = ["job", "columns", "other, s", "this, s", "times as fast", "peak MB", "worst error"]
    print_table(headings, [row for row, _ in compared])
    if "shards" in chosen:
        share_out(options)
    if not all(share <= 1 for _, share in compared):
        sys.exit("an error exceeds the tolerance")


if __name__ == "__main__":
    main()
