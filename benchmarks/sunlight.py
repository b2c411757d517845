"""The solar figures of docs/validation.md and docs/performance.md, on RFMIP's sites.

Each site's result is kept in out/benchmarks/rfmip, so that a stopped benchmark goes on where it
was. Remove the files named solar-* there to measure again.
"""

import argparse
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np
from measure import Cost, print_table, read, result_path, shared
from rfmip import HEATING_PER_FLUX, PRESSURE_BINS, SITES, SURFACE, TOP, Protocol, run

EXPERIMENTS = {"present-day": 0, "preindustrial-CO2": 8, "4xCO2": 2, "preindustrial-CH4": 9}
FORCINGS = {"4xCO2": (2, 1), "CH4": (0, 3)}  # the scenario, and the one that it is held against
DOUBLING = {"preindustrial-CO2": 8, "2xCO2": 5}
SITE_WITHOUT_LBLRTM = 45  # it is lit, but LBLRTM's file has zeros
BANDS = [250, 2600, 4000, 5150, 6150, 7700, 8050, 12850, 16000, 22650, 29000, 38000, 50000]


def scenarios(experiments: Mapping[str, int]) -> list[dict[str, object]]:
    return [{"name": name, "experiment": number} for name, number in experiments.items()]


def in_sunlight(site: int, low: float, experiments: Mapping[str, int]) -> dict[str, object]:
    """Changes to config/rfmip.yaml."""
    return {
        "model": "projection",
        "lines": [shared("data/hitran"), shared("data/hitran-extra")],
        "cross_sections.O3": shared("data/xsc-uv/O3-serdyuchenko.xsc"),
        "cross_sections.O2": shared("data/xsc-uv/O2-herzberg-jpl.xsc"),
        "sun.spectrum": shared("data/solar/kurucz-nrlssi2-1cm.csv"),
        "spectrum.range": [low, BANDS[-1]],
        "fluxes.bands": BANDS,
        "atmosphere.columns": [site],
        "scenarios": scenarios(experiments),
    }


def site_path(variant: str, site: int) -> Path:
    folder = result_path("rfmip")
    folder.mkdir(exist_ok=True)
    return folder / f"{variant}-{site:02}.nc"


def gather(
    variant: str, sites: Sequence[int], settings: Callable[[int], Mapping[str, object]]
) -> Callable[[str], np.ndarray]:
    """Makes the runs that are missing. The result gives a variable over (scenario, site, ...)."""
    for site in sites:
        if not site_path(variant, site).exists():
            cost = run(site_path(variant, site), settings(site), "--threads", 1)
            print(f"{variant}, site {site}: {cost.cpu_seconds:.1f} s of CPU", flush=True)
    return lambda name: np.concatenate([read(site_path(variant, s), name) for s in sites], axis=1)


def print_solar_heating(protocol: Protocol, lit: list[int], nets: Sequence[np.ndarray]) -> None:
    thickness = -np.diff(protocol.pressure[lit])
    middle = 0.01 * (protocol.pressure[lit, 1:] + 0.5 * thickness)
    ours, theirs = (HEATING_PER_FLUX * np.diff(net) / thickness for net in nets)
    rows = []
    for bottom, top in pairwise(PRESSURE_BINS):
        mass = protocol.weight[lit, None] * thickness * ((middle <= bottom) & (middle > top))
        means = [np.average(rate, weights=mass) for rate in (ours, theirs)]
        rows.append([f"{bottom:g}-{top:g}", *(f"{value:.2f}" for value in means)])
    print("\nSolar heating of the lit sites, in K/day, weighted by site and mass")
    print_table(["hPa", "farwing", "LBLRTM"], rows)


def against_lblrtm(every: int) -> None:
    """Dark sites count as zero, so only the lit ones are run."""
    protocol = Protocol(SITES)
    sites = [site for site in range(0, SITES, every) if site != SITE_WITHOUT_LBLRTM]
    lit = [site for site in sites if protocol.sunlit[site]]
    weight = protocol.weight[lit] / protocol.weight[sites].sum()
    result = gather("solar", lit, lambda site: in_sunlight(site, BANDS[0], EXPERIMENTS))
    ours = [result("solar_flux_up"), result("solar_flux_down")]
    theirs = [
        read(shared(f"reference/rfmip/{name}-lblrtm.nc"), name)[list(EXPERIMENTS.values())]
        for name in ("rsu", "rsd")
    ]
    theirs = [values[:, lit, ::-1].astype(float) for values in theirs]
    figures = {
        "up at the top": [up[0, :, TOP] for up, _ in (ours, theirs)],
        "down at the surface": [down[0, :, SURFACE] for _, down in (ours, theirs)],
    }
    nets = [down - up for up, down in (ours, theirs)]
    for gas, (changed, reference) in FORCINGS.items():
        for place, level in {"top": TOP, "surface": SURFACE}.items():
            figures[f"{gas} forcing at the {place}"] = [
                net[changed, :, level] - net[reference, :, level] for net in nets
            ]
    rows = [
        [name, *(f"{x:.3f}" for x in (weight @ a, weight @ b, np.sqrt(np.mean((a - b) ** 2))))]
        for name, (a, b) in figures.items()
    ]
    print(f"\nWeighted means over {len(sites)} sites, of which {len(lit)} are lit, in W/m2")
    print_table(["", "farwing", "LBLRTM", "rms difference at the lit sites"], rows)
    print_solar_heating(protocol, lit, [net[0] for net in nets])

    up, down = result("band_solar_flux_up"), result("band_solar_flux_down")
    columns = [up[0, ..., TOP], down[0, ..., SURFACE]]
    for changed, reference in FORCINGS.values():
        forcing = (down - up)[changed] - (down - up)[reference]
        columns += [forcing[..., TOP], forcing[..., SURFACE]]
    means = np.array([weight @ values for values in columns]).T
    labels = [f"{low}-{high}" for low, high in pairwise(BANDS)]
    print("\nfarwing's means by band")
    print_table(
        ["cm-1", *figures],
        [[label, *(f"{x:.3f}" for x in row)] for label, row in zip(labels, means, strict=True)],
    )


def against_grtcode(every: int) -> None:
    protocol = Protocol(SITES)
    sites = list(range(0, SITES, every))
    adjust = {"climate.adjust": "stratosphere"}
    result = gather("solar-adjusted", sites, lambda site: in_sunlight(site, 10, DOUBLING) | adjust)
    ours = [
        (result("forcing") + result("solar_forcing"))[1, :, TOP],
        result("adjusted_forcing")[1],
    ]
    source = shared("reference/rfmip/grtcode-adjusted.nc")
    up = np.add(*(read(source, name)[:, :, sites, 0].astype(float) for name in ("rlu", "rsu")))
    before, after = DOUBLING.values()
    theirs = up[:, before] - up[:, after]
    lit = protocol.sunlit[sites]
    rows = []
    for group, chosen in {"in all": lit | ~lit, "in darkness": ~lit, "sunlit": lit}.items():
        for name, *pair in zip(("instantaneous", "adjusted"), ours, theirs, strict=True):
            means = [np.average(x, weights=protocol.weight[sites] * chosen) for x in pair]
            rows.append([f"{chosen.sum()} {group}", name, *(f"{mean:.3f}" for mean in means)])
    print("\n2xCO2 forcing at the top, thermal and solar together, in W/m2")
    print_table(["sites", "", "farwing", "GRTCODE"], rows)


def against_a_fine_grid(_: int) -> None:
    """A high sun in moist air, and a low one over snow. The grid starts where the sun matters."""
    experiments = {"preindustrial-CO2": 8, "4xCO2": 2}
    fine = {"spectrum.step": 0.002, "tolerance": 1e-4}
    sites = [6, 11]
    chosen = gather("solar-chosen", sites, lambda site: in_sunlight(site, 2000, experiments))
    even = gather("solar-even", sites, lambda site: in_sunlight(site, 2000, experiments) | fine)
    allowed = {
        "solar_flux_up": np.array(0.05),
        "solar_flux_down": np.array(0.05),
        "solar_forcing": np.array(0.01),
        "solar_heating_rate": np.maximum(0.05, 0.01 * even("solar_heating_rate")),
    }
    rows = [
        [name, *(abs(chosen(name) - even(name)) / bound).max(axis=(0, 2))]
        for name, bound in allowed.items()
    ]
    print("\nThe largest error at the default tolerance, over what that allows")
    print_table(["", *(f"site {site}" for site in sites)], rows)


def cost(_: int) -> None:
    def one_column(site: int, changes: Mapping[str, object]) -> Cost:
        settings = in_sunlight(site, 10, {"present-day": 0}) | dict(changes)
        return run(result_path("solar-cost.nc"), settings, "--threads", 1)

    thermal = {"sun": False, "spectrum.range": [10, 3250], "fluxes.bands": None}
    one_column(0, thermal)  # fills the cache
    rows = []
    for name, site in {"lit": 0, "dark": 2}.items():
        alone, both = one_column(site, thermal), one_column(site, {})
        ratio = both.cpu_seconds / alone.cpu_seconds
        rows.append([name, alone.cpu_seconds, both.cpu_seconds, ratio, both.megabytes])
    print_table(["column", "thermal, s", "with the sun, s", "ratio", "MB"], rows)


PARTS = {
    "lblrtm": against_lblrtm,
    "grtcode": against_grtcode,
    "tolerance": against_a_fine_grid,
    "cost": cost,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--every", type=int, default=1, help="take every so-manyth site")
    arguments = parser.parse_args()
    for part in arguments.parts:
        PARTS[part](arguments.every)


if __name__ == "__main__":
    main()
