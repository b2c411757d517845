"""Everyday jobs in this build and in another, such as a release, side by side on one thread.

    scripts/benchmark.sh against_release PROGRAM [JOB...]

PROGRAM is the other build's `farwing`. Each row gives this build's worst error, at any point and
level, against a tight run: one with a hundredth of the tolerance, on a fine even grid unless it has
bins in the far infrared. "Of allowed" is that error over what the tolerance allows; above 1, the
benchmark fails. Tight runs are kept in out/benchmarks; remove them after changing the physics.
"""

import argparse
import hashlib
import json
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import jobs
import netCDF4
import numpy as np
from jobs import Config
from measure import BUILD, RESULTS, Cost, farwing, measure, print_table, read, result_path
from timing import brightness_temperature, run_command

TOLERANCE = 1e-3
FINE_STEP = 0.0002  # cm-1
LEAST_RESOLVED = 300  # cm-1. Below it, Doppler cores fall between those points, which a bin shows.

JOBS: dict[str, Callable[[], Config]] = {
    "wideband": jobs.wideband,
    "binned": jobs.binned,
    "sounder": jobs.sounder,
    "sky": jobs.sky,
    "long-profile": jobs.long_profile,
    "flux-column": jobs.flux_column,
}
# Over the tolerance, and the unit.
ALLOWED = {
    "transmittance": (1, ""),
    "brightness_temperature": (100, " K"),
    "flux_up": (50, " W/m2"),
    "flux_down": (50, " W/m2"),
    "heating_rate": (50, " K/day"),
}


def tight_run(name: str, config: Config) -> Path:
    spectrum = config["spectrum"]
    if "average" not in spectrum or spectrum["range"][0] >= LEAST_RESOLVED:
        spectrum = {"step": FINE_STEP, **spectrum}
    tight = {**config, "spectrum": spectrum, "tolerance": TOLERANCE / 100}
    text = json.dumps([tight, farwing("--version").stdout]).replace(str(RESULTS), "")
    path = result_path(f"tight-{name}-{hashlib.sha256(text.encode()).hexdigest()[:16]}.nc")
    if not path.exists():
        print(f"making the tight run of {name}, once", file=sys.stderr)
        with tempfile.TemporaryDirectory() as folder:
            farwing(*run_command(tight, Path(folder))[:2], "-o", path)
    return path


def promised_values(result: Path) -> dict[str, np.ndarray]:
    with netCDF4.Dataset(result) as file:
        names = [name for name in [*ALLOWED, "radiance"] if name in file.variables]
    values = {name: read(result, name) for name in names}
    if "radiance" in values:
        wavenumber = read(result, "wavenumber")
        values["brightness_temperature"] = brightness_temperature(wavenumber, values)
        del values["radiance"]
    return values


def is_cancelled(radiance: np.ndarray) -> np.ndarray:
    """Where a sinc's lobes leave under a hundredth of the radiance, no temperature is promised."""
    around = np.convolve(np.abs(radiance.ravel()), np.ones(21) / 21, "same")
    return radiance < 0.01 * around.reshape(radiance.shape)


def worst_error(result: Path, tight: Path, lobes: bool) -> tuple[float, str]:
    """The share of what is allowed, and the error in words."""
    found, errors = promised_values(result), []
    for name, exact in promised_values(tight).items():
        allowed, unit = ALLOWED[name]
        bound = np.maximum(allowed, 10 * np.abs(exact)) if name == "heating_rate" else allowed
        error = np.abs(found[name] - exact)
        if name == "brightness_temperature" and lobes:
            error[is_cancelled(read(tight, "radiance"))] = 0
        share = error / (bound * TOLERANCE)
        errors.append((float(share.max()), f"{error.flat[share.argmax()]:.2g}{unit} in {name}"))
    return max(errors)


def timed(program: Path, arguments: list[object], result: Path, cache: str) -> Cost:
    """Builds may differ in the format of their line cache, so each has its own."""
    result.unlink(missing_ok=True)
    return measure(
        [program, *arguments, "--threads", 1], {"FARWING_CACHE": str(result_path(cache))}
    )


def compare(name: str, options: argparse.Namespace) -> tuple[list[object], float]:
    config = JOBS[name]()
    lobes = config.get("instrument", {}).get("shape") == "sinc"
    builds = {"cache-other": options.program, "cache": BUILD / "farwing"}
    with tempfile.TemporaryDirectory() as folder:
        arguments, result = run_command(config, Path(folder)), Path(folder) / "result.nc"
        for cache, program in builds.items():
            timed(program, [*arguments, "--check"], result, cache)
        rounds = [
            [timed(program, arguments, result, cache) for cache, program in builds.items()]
            for _ in range(options.repeats)
        ]
        share, error = (
            (0.0, "") if options.no_errors else worst_error(result, tight_run(name, config), lobes)
        )
    other, this = (min(costs, key=lambda cost: cost.seconds) for costs in zip(*rounds, strict=True))
    times = [other.seconds, this.seconds, other.seconds / this.seconds]
    cpu_ratio = other.cpu_seconds / this.cpu_seconds
    return [name, *times, cpu_ratio, round(this.megabytes), error, share if error else ""], share


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("program", type=Path, metavar="PROGRAM")
    parser.add_argument("jobs", nargs="*", metavar="JOB", help=f"{', '.join(JOBS)}; default: all")
    parser.add_argument("--repeats", type=int, default=3, help="take the quickest of this many")
    parser.add_argument("--no-errors", action="store_true", help="skip the tight runs")
    options = parser.parse_intermixed_args()
    for name in options.jobs:
        if name not in JOBS:
            parser.error(f"no job is called {name}; the jobs are {', '.join(JOBS)}")
    rows, shares = zip(*(compare(name, options) for name in options.jobs or JOBS), strict=True)
    headings = ["job", "other, s", "this, s", "times as fast", "by CPU time", "peak MB"]
    print_table([*headings, "worst error", "of allowed"], rows)
    if not all(share <= 1 for share in shares):
        sys.exit("an error exceeds the tolerance")


if __name__ == "__main__":
    main()
