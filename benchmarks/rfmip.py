"""The RFMIP figures of docs/validation.md: against LBLRTM and the other published models."""

import argparse
import csv
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np
from measure import REPOSITORY, Cost, farwing, print_table, read, result_path, shared

SITES = 100
EXPERIMENTS = [8, 0, 5, 2]  # of the scenarios in config/rfmip.yaml
PREINDUSTRIAL, PRESENT, DOUBLED, QUADRUPLED = range(4)
SURFACE, TOP = 0, -1
PRESSURE_BINS = [1100, 850, 500, 200, 100, 30, 10, 3, 1, 0.2, 0]  # hPa
HEATING_PER_FLUX = 86400 * 9.80665 / 1004.64  # K/day for 1 W/m2 in 1 Pa of air
HALOCARBONS = {
    "CFC11": "aer/FSCDXS",
    "CFC12": "aer/FSCDXS",
    "CFC113": "CFC-113_IR00.xsc",
    "HCFC22": "CHClF2.xsc",
    "CCl4": "CCl4.xsc",
    "CF4": "CF4.xsc",
    "SF6": "SF6.xsc",
}
PAIRS = ["N2-N2_2011.cia", "O2-N2_2021.cia", "O2-O2_2018b.cia"]
TWO_SCENARIOS = [{"name": "preindustrial-CO2", "experiment": 8}, {"name": "2xCO2", "experiment": 5}]
PRESENT_ONLY = [{"name": "present-day", "experiment": 0}]

# Changes to config/rfmip.yaml. Water keeps the cut lines that MT_CKD is defined for.
VARIANTS: dict[str, dict[str, object]] = {
    "auto": {},
    "adjusted": {"scenarios": TWO_SCENARIOS, "climate.adjust": "stratosphere"},
    "projection": {"model": "projection"},
    "truncated": {"model": "truncated"},
    "voigt": {"model": "voigt", "per_gas.H2O.model": "truncated"},
    "no-tables": {"cross_sections": {}, "cia": [], "scenarios": PRESENT_ONLY},
}
MODELS = ["auto", "projection", "truncated", "voigt"]


def run(result: Path, settings: Mapping[str, object], *options: object) -> Cost:
    """Runs config/rfmip.yaml on the shared data."""
    lists = sorted(shared("data/hitran").glob("*.par.gz"))
    files = {
        "lines": [shared("data/hitran-bands"), *(path for path in lists if "CO2" not in path.name)],
        "continuum": shared("data/continuum/absco-ref_wv-mt-ckd.nc"),
        "atmosphere.profile": shared("reference/rfmip/rfmip-input.nc"),
        "cia": [shared(f"data/cia/{name}") for name in PAIRS],
        "cross_sections": {gas: shared(f"data/xsc/{name}") for gas, name in HALOCARBONS.items()},
    }
    words = [
        f"--set={key}={json.dumps(value, default=str)}"
        for key, value in {**files, **settings}.items()
    ]
    return farwing("run", REPOSITORY / "config" / "rfmip.yaml", "-o", result, *words, *options)


def variant_path(variant: str) -> Path:
    return result_path(f"rfmip-{variant}.nc")


def gather(variant: str, name: str) -> np.ndarray:
    return read(variant_path(variant), name)


@dataclass(frozen=True)
class Fluxes:
    """W/m2 over (scenario, site, level), from the surface up."""

    up: np.ndarray
    down: np.ndarray

    @property
    def net(self) -> np.ndarray:
        return self.down - self.up


class Protocol:
    """The first `sites` sites: their weights and levels, and the published fluxes."""

    def __init__(self, sites: int) -> None:
        self.sites = sites
        source = shared("reference/rfmip/rfmip-input.nc")
        weight = read(source, "profile_weight")[:sites].astype(float)
        self.weight = weight / weight.sum()
        self.sunlit = read(source, "solar_zenith_angle")[:sites] < 90
        self.pressure = read(source, "pres_level")[:sites, ::-1].astype(float)
        self.lblrtm = Fluxes(self._published("rlu"), self._published("rld"))

    def _published(self, name: str) -> np.ndarray:
        values = read(shared(f"reference/rfmip/{name}-lblrtm.nc"), name)
        return values[EXPERIMENTS, : self.sites, ::-1].astype(float)

    def fluxes(self, variant: str) -> Fluxes:
        return Fluxes(*(gather(variant, name) for name in ("flux_up", "flux_down")))

    def mean(self, values: np.ndarray) -> float:
        return float(self.weight @ values)

    def at_200_hpa(self, values: np.ndarray) -> np.ndarray:
        pairs = zip(self.pressure, values, strict=True)
        return np.array([np.interp(-20000, -pressure, site) for pressure, site in pairs])

    def headline(self, fluxes: Fluxes) -> dict[str, float]:
        """The figures of rfmip_headline.csv, by its headings."""
        figures = {
            "OLR_PD": self.mean(fluxes.up[PRESENT, :, TOP]),
            "sfc_down_PD": self.mean(fluxes.down[PRESENT, :, SURFACE]),
        }
        for name, scenario in ("F2x", DOUBLED), ("F4x", QUADRUPLED):
            forcing = fluxes.net[scenario] - fluxes.net[PREINDUSTRIAL]
            figures[f"{name}_TOA"] = self.mean(forcing[:, TOP])
            figures[f"{name}_200hPa"] = self.mean(self.at_200_hpa(forcing))
            figures[f"{name}_sfc"] = self.mean(forcing[:, SURFACE])
        return figures


LABELS = {
    "OLR_PD": "outgoing longwave, present day",
    "sfc_down_PD": "downward at the surface, present day",
    "F2x_TOA": "2xCO2 forcing at the top",
    "F2x_200hPa": "2xCO2 forcing at 200 hPa",
    "F2x_sfc": "2xCO2 forcing at the surface",
    "F4x_TOA": "4xCO2 forcing at the top",
    "F4x_200hPa": "4xCO2 forcing at 200 hPa",
    "F4x_sfc": "4xCO2 forcing at the surface",
}


def print_headline(protocol: Protocol, models: Sequence[str]) -> None:
    with shared("reference/rfmip/rfmip_headline.csv").open() as file:
        published = list(csv.DictReader(file))
    columns = [protocol.headline(protocol.fluxes(model)) for model in models]
    columns.append(protocol.headline(protocol.lblrtm))
    rows = []
    for key, label in LABELS.items():
        values = [float(model[key]) for model in published]
        spread = f"{min(values):.2f}-{max(values):.2f}" if protocol.sites == SITES else ""
        rows.append([label, *(f"{column[key]:.2f}" for column in columns), spread])
    print(f"\nWeighted means over {protocol.sites} sites, in W/m2")
    print_table(["", *models, "LBLRTM", "the published models"], rows)


def print_adjusted(protocol: Protocol) -> None:
    """GRTCODE's stratosphere is adjusted to the sunlight that CO2 absorbs as well."""
    source = shared("reference/rfmip/grtcode-adjusted.nc")
    up = read(source, "rlu")[:, :, : protocol.sites, 0]
    theirs = up[:, EXPERIMENTS[PREINDUSTRIAL]] - up[:, EXPERIMENTS[DOUBLED]]
    ours = [
        gather("adjusted", "forcing")[1, :, TOP],
        gather("adjusted", "adjusted_forcing")[1],
    ]
    groups = {
        "sites in all": np.full(protocol.sites, True),
        "sites in darkness": ~protocol.sunlit,
        "sunlit sites": protocol.sunlit,
    }
    rows = []
    for group, chosen in groups.items():
        if not chosen.any():
            continue
        for name, *pair in zip(("instantaneous", "adjusted"), ours, theirs, strict=True):
            means = [np.average(values, weights=protocol.weight * chosen) for values in pair]
            rows.append([f"{chosen.sum()} {group}", name, *(f"{mean:.2f}" for mean in means)])
    print("\n2xCO2 longwave forcing at the top, in W/m2")
    print_table(["", "", "auto", "GRTCODE"], rows)


def print_heating(protocol: Protocol) -> None:
    thickness = -np.diff(protocol.pressure)
    middle = 0.01 * (protocol.pressure[:, 1:] + 0.5 * thickness)
    ours = gather("auto", "heating_rate")[PRESENT]
    theirs = HEATING_PER_FLUX * np.diff(protocol.lblrtm.net[PRESENT]) / thickness
    rows = []
    for bottom, top in pairwise(PRESSURE_BINS):
        mass = protocol.weight[:, None] * thickness * ((middle <= bottom) & (middle > top))
        means = [np.average(rate, weights=mass) for rate in (ours, theirs)]
        rms = np.sqrt(np.average((ours - theirs) ** 2, weights=mass))
        rows.append([f"{bottom:g}-{top:g}", *(f"{value:.2f}" for value in (*means, rms))])
    print("\nPresent-day heating rates, in K/day, weighted by site and mass")
    print_table(["hPa", "auto", "LBLRTM", "rms difference"], rows)


def surface_by_band(protocol: Protocol, variant: str) -> np.ndarray:
    """The present-day flux down at the surface, over (site, band)."""
    down = gather(variant, "band_flux_down")[..., SURFACE]
    return down[PRESENT if variant in MODELS else 0]


def print_surface(protocol: Protocol, variants: Sequence[str]) -> None:
    """The flux down at the surface by band, and how each variant changes it."""
    names = ["auto", *variants]
    down = np.array([surface_by_band(protocol, name) for name in names])
    bounds = gather("auto", "band_bounds")
    labels = [*(f"{low:g}-{high:g}" for low, high in bounds), "all"]
    bands = protocol.weight @ down
    rows = [
        [label, f"{values[0]:.2f}", *(f"{value - values[0]:+.2f}" for value in values[1:])]
        for label, values in zip(labels, [*bands.T, bands.sum(axis=1)], strict=True)
    ]
    excess = down.sum(axis=2) - protocol.lblrtm.down[PRESENT, :, SURFACE]
    rows.append(["less LBLRTM, mean", *(f"{protocol.mean(site):+.2f}" for site in excess)])
    rows.append(["less LBLRTM, sites", *(f"{s.min():+.1f} to {s.max():+.1f}" for s in excess)])
    print(f"\nDownward flux at the surface over {protocol.sites} sites, and its changes, in W/m2")
    print_table(["cm-1", *names], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--variants", nargs="+", choices=VARIANTS, default=list(VARIANTS))
    parser.add_argument("--sites", type=int, default=SITES, help="only the first so many")
    parser.add_argument("--older-continuum", type=Path, help="an earlier release of MT_CKD")
    arguments = parser.parse_args()
    variants = {name: VARIANTS[name] for name in arguments.variants}
    if arguments.older_continuum:
        older = arguments.older_continuum.resolve()
        variants["older-continuum"] = {"continuum": older, "scenarios": PRESENT_ONLY}
    columns = {"atmosphere.columns": list(range(arguments.sites))}
    for variant, settings in variants.items():
        cost = run(variant_path(variant), settings | columns)
        print(f"{variant}: {cost.cpu_seconds:.0f} s of CPU, {cost.megabytes:.0f} MB", flush=True)

    protocol = Protocol(arguments.sites)
    print_headline(protocol, [model for model in MODELS if model in variants])
    if "adjusted" in variants:
        print_adjusted(protocol)
    if "auto" in variants:
        print_heating(protocol)
        print_surface(protocol, [name for name in variants if name not in ("auto", "adjusted")])


if __name__ == "__main__":
    main()
