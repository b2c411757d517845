"""What climate runs cost, on one thread, and how far their fluxes are from a much finer run's."""

import argparse
import tempfile
from collections.abc import Callable
from pathlib import Path

import jobs
import numpy as np
import rfmip
from measure import Cost, farwing, print_table, read, result_path
from timing import run_command

TOLERANCE = 1e-3
THREE_SCENARIOS = [{"name": f"experiment {number}", "experiment": number} for number in (8, 5, 2)]


def run_column(name: str, site: int, **settings: object) -> tuple[Path, Cost]:
    """One RFMIP column with preindustrial, doubled and quadrupled CO2."""
    result = result_path(f"flux-cost-{name}.nc")
    column = {"atmosphere.columns": [site], "scenarios": THREE_SCENARIOS}
    return result, rfmip.run(result, column | settings, "--threads", 1)


def print_ratio(name: str, cost: Cost, base_name: str, base: Cost, target: float) -> None:
    print_table(
        ["job", "CPU seconds", "MB", "ratio", "target"],
        [
            [base_name, base.cpu_seconds, base.megabytes, "", ""],
            [name, cost.cpu_seconds, cost.megabytes, cost.cpu_seconds / base.cpu_seconds, target],
        ],
    )


def scenarios(options: argparse.Namespace) -> None:
    with tempfile.TemporaryDirectory() as folder:
        arguments = run_command(jobs.wideband(), Path(folder))
        farwing(*arguments, "--check")  # warms the line cache
        wideband = farwing(*arguments, "--threads", 1)
    _, cost = run_column("plain", options.site)
    print_ratio("one column, three scenarios", cost, "wideband", wideband, 1.0)


def adjustment(options: argparse.Namespace) -> None:
    _, plain = run_column("plain", options.site)
    _, cost = run_column("adjusted", options.site, climate={"adjust": "stratosphere"})
    print_ratio("the same, adjusted", cost, "one column, three scenarios", plain, 6.0)


def error(options: argparse.Namespace) -> None:
    """Against 16 million evenly spaced points, at a tenth of the tolerance."""
    found, _ = run_column("plain", options.site)
    even = {"range": [10, 3250], "step": 0.0002}
    exact, _ = run_column("even", options.site, spectrum=even, tolerance=0.1 * TOLERANCE)
    heating = np.abs(read(exact, "heating_rate"))
    allowed = {"flux_up": 50, "flux_down": 50, "forcing": 10}
    rows = []
    for name, bound in {**allowed, "heating_rate": np.maximum(50, 10 * heating)}.items():
        miss = np.abs(read(found, name) - read(exact, name))
        rows.append([name, float(miss.max()), float((miss / (bound * TOLERANCE)).max())])
    print_table(["variable", "worst error", "of allowed"], rows)


def memory(options: argparse.Namespace) -> None:
    settings = {"atmosphere.columns": list(range(options.columns)), "spectrum.range": options.range}
    cost = rfmip.run(result_path("flux-cost-memory.nc"), settings)
    print_table(["columns", "MB", "target"], [[options.columns, cost.megabytes, 500]])


PARTS: dict[str, Callable[[argparse.Namespace], None]] = {
    part.__name__: part for part in (scenarios, adjustment, error, memory)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--site", type=int, default=0)
    parser.add_argument("--columns", type=int, default=rfmip.SITES, help="for `memory`")
    parser.add_argument("--range", type=float, nargs=2, default=[10, 3250], help="for `memory`")
    options = parser.parse_args()
    for name in options.parts:
        print(f"\n{name}")
        PARTS[name](options)


if __name__ == "__main__":
    main()
