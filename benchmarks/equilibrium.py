"""Radiative-convective equilibrium in the set-up of konrad's reference run.

scripts/benchmark.sh equilibrium check            against konrad, and the final state in full
scripts/benchmark.sh equilibrium cost PROGRAM     in flux columns of another build
scripts/benchmark.sh equilibrium wings            the warming under three line models
"""

import argparse
import json
from collections.abc import Sequence
from pathlib import Path

import jobs
import numpy as np
from jobs import Config
from measure import Cost, farwing, measure, print_table, read, result_path, shared

BASELINE = 348  # ppm of CO2
KONRAD = {"surface": 293.02, "warming": 2.70}  # K
HEATING_TOP = 100  # Pa


def konrad_table() -> np.ndarray:
    return np.loadtxt(shared("reference/konrad/fixed-lapse-rate.csv"), delimiter=",", skiprows=1)


def profile(surface: float) -> str:
    """konrad's levels and gases, starting from 6.5 K/km down to 200 K."""
    table = konrad_table()
    levels = [1000.0]
    for middle in table[:, 0]:  # each is the geometric mean of its two levels
        levels.append(middle**2 / levels[-1])
    pressure = np.array(levels)
    temperature = np.maximum(200, surface * (pressure / 1000) ** 0.19)
    gases = [np.interp(-np.log(pressure), -np.log(table[:, 0]), gas) for gas in table.T[2:9]]
    names = "".join(f",{gas} [mol/mol]" for gas in ["H2O", "O3", "CO2", "CH4", "N2O", "CO", "O2"])
    path = result_path(f"konrad-{surface}.csv")
    rows = np.column_stack([pressure, temperature, *gases])
    np.savetxt(
        path, rows, "%.8g", ",", header=f"pressure [hPa],temperature [K]{names}", comments=""
    )
    return str(path)


def set_up(factors: Sequence[float], start: float = 288, **changes: object) -> Config:
    others = [shared(f"data/hitran/{gas}.par.gz") for gas in jobs.GASES if gas != "CO2"]
    return {
        "lines": [*map(str, [*others, shared("data/hitran-bands"), shared("data/hitran-extra")])],
        "continuum": str(shared("data/continuum/absco-ref_wv-mt-ckd.nc")),
        "cia": [
            str(path)
            for path in [*sorted(shared("data/cia").glob("[NO]2-*.cia")), shared("data/cia-water")]
        ],
        "cross_sections": {
            "O3": str(shared("data/xsc-uv/O3-serdyuchenko.xsc")),
            "O2": str(shared("data/xsc-uv/O2-herzberg-jpl.xsc")),
        },
        "spectrum": {"range": [10, 50000]},
        "atmosphere": {"profile": profile(start)},
        "surface": {"albedo": 0.2},
        "sun": {
            "zenith": 47.88,
            "irradiance": 510,
            "spectrum": str(shared("data/solar/kurucz-nrlssi2-1cm.csv")),
        },
        "scenarios": [{"set": {"CO2": [f"{BASELINE * factor:g} ppm" for factor in factors]}}],
        "climate": {"equilibrium": {"lapse_rate": 6.5, "humidity": "manabe"}},
        **changes,
    }


def command(name: str, config: Config) -> list[object]:
    path = result_path(f"{name}.yaml")
    path.write_text(json.dumps(config))
    return ["run", path, "-o", path.with_suffix(".nc"), "--threads", 1]


def run(name: str, config: Config) -> tuple[Path, Cost]:
    return result_path(f"{name}.nc"), farwing(*command(name, config))


def surfaces(result: Path) -> np.ndarray:
    return read(result, "equilibrium_surface_temperature")[:, 0]


def imbalance(result: Path) -> tuple[float, float]:
    """The final states, run as profiles in full: W/m2 at the top, and the worst K/day."""
    state = {"atmosphere": {"profile": str(result)}, "scenarios": None, "climate": None}
    full, _ = run("final-state", set_up([1]) | state | {"fluxes": True, "ensemble": "none"})
    net = sum(
        read(full, f"{light}flux_down")[0] - read(full, f"{light}flux_up")[0]
        for light in ("", "solar_")
    )
    heating = read(full, "heating_rate")[0] + read(full, "solar_heating_rate")[0]
    pressure = read(full, "pressure")[0]
    below_top = pressure[:, 1:] >= HEATING_TOP
    radiative = below_top & (pressure[:, :-1] <= read(result, "equilibrium_convection_top"))
    return float(np.abs(np.asarray(net)[:, -1]).max()), float(np.abs(heating[radiative]).max())


def check() -> None:
    cold, _ = run("equilibrium-260", set_up([1, 2], 260))
    warm, _ = run("equilibrium-310", set_up([1], 310))
    surface, (top, heating) = surfaces(cold), imbalance(cold)
    apart = read(cold, "equilibrium_temperature")[0] - read(warm, "equilibrium_temperature")[0]
    rows: list[list[object]] = [
        ["surface, K", f"{surface[0]:.2f}", f"{KONRAD['surface']:.2f}"],
        ["warming, K", surface[1] - surface[0], KONRAD["warming"]],
        ["imbalance at the top, W/m2", top, ""],
        ["heating from the convection's top to 1 hPa, K/day", heating, ""],
        ["starts at 260 and 310 K, at any level, K", float(np.abs(apart).max()), ""],
    ]
    print_table(["", "farwing", "konrad"], rows)


def cost(program: Path) -> None:
    column = [program, *command("flux-column", jobs.flux_column())]
    cache = {"FARWING_CACHE": str(result_path("cache-other"))}
    unit = min(measure(column, cache).seconds for _ in range(3))
    farwing(*command("equilibria", set_up([1])), "--check")
    rows = []
    for factors in ([1, 2], [1, 0.25, 0.5, 2, 4, 8, 16]):
        result, spent = run("equilibria", set_up(factors))
        times = [spent.seconds, spent.seconds / unit]
        rows.append([len(factors), *times, round(spent.megabytes), *imbalance(result)])
    print_table(["equilibria", "s", "flux columns", "peak MB", "top, W/m2", "K/day"], rows)


def wings() -> None:
    rows = []
    for model in ("auto", "truncated", "voigt"):
        config = set_up([1, 2], per_gas={"CO2": {"model": model}})
        surface = surfaces(run(f"equilibrium-{model}", config)[0])
        rows.append([model, f"{surface[0]:.2f}", surface[1] - surface[0]])
    print_table(["CO2's model", "surface, K", "warming, K"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("part", choices=["check", "cost", "wings"])
    parser.add_argument("program", type=Path, nargs="?", metavar="PROGRAM")
    options = parser.parse_args()
    if options.part != "cost":
        {"check": check, "wings": wings}[options.part]()
    elif options.program is None:
        parser.error("cost needs the other build's program")
    else:
        cost(options.program)


if __name__ == "__main__":
    main()
