"""The figures and pictures of docs/validation.md: against LBLRTM, and against a measured sky.

Usage: scripts/benchmark.sh validation [lblrtm | aeri | water]...     default: all
"""

import gzip
import json
import sys
from collections.abc import Mapping
from itertools import pairwise
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure
from measure import REPOSITORY, farwing, print_table, read, result_path, shared

FIRST_RADIATION = 1.191042972e-8  # W m-2 sr-1 (cm-1)-4
SECOND_RADIATION = 1.438776877  # cm K
CUTOFF = 25.0  # cm-1
CO2_BAND = (2200, 2420)  # cm-1, at 4.3 um
CO2_BENDING_BAND = (600, 750)  # cm-1, at 15 um
LBLRTM_BANDS = (10, 350, 600, 750, 1000, 1100, 1400, 1800, 2200, 2420, 2800, 3250)
AERI_BANDS = (520, 600, 630, 710, 760, 800, 1000, 1080, 1200, 1350, 1800)
GASES = ("H2O", "O3", "N2O", "CO", "CH4", "O2")  # beside CO2
HALOCARBONS = {
    "CFC11": "aer/FSCDXS",
    "CFC12": "aer/FSCDXS",
    "HCFC22": "CHClF2.xsc",
    "CCl4": "CCl4.xsc",
    "CF4": "CF4.xsc",
    "SF6": "SF6.xsc",
}
COLOURS = {"auto": "black", "projection": "#0072b2", "truncated": "#e69f00", "voigt": "#cc3311"}


def run(job: str, name: str, settings: Mapping[str, object]) -> Path:
    """Runs config/validation/JOB.yaml on the shared lines, with MT_CKD unless told otherwise."""
    files = {
        "lines": shared("data/hitran"),
        "continuum": shared("data/continuum/absco-ref_wv-mt-ckd.nc"),
    }
    words = [
        f"--set={key}={json.dumps(value, default=str)}"
        for key, value in {**files, **settings}.items()
    ]
    result = result_path(f"validation-{job}-{name}.nc")
    farwing("run", REPOSITORY / "config" / "validation" / f"{job}.yaml", "-o", result, *words)
    return result


def spectrum(result: Path, name: str) -> np.ndarray:
    return read(result, name).ravel().astype(float)


def planck(wavenumber: np.ndarray, temperature: float) -> np.ndarray:
    return FIRST_RADIATION * wavenumber**3 / np.expm1(SECOND_RADIATION * wavenumber / temperature)


def brightness(wavenumber: np.ndarray, radiance: np.ndarray) -> np.ndarray:
    return SECOND_RADIATION * wavenumber / np.log1p(FIRST_RADIATION * wavenumber**3 / radiance)


def rms(values: np.ndarray) -> float:
    return float(np.sqrt(np.mean(values**2)))


def within(wavenumber: np.ndarray, band: tuple[int, int]) -> np.ndarray:
    return (wavenumber >= band[0]) & (wavenumber < band[1])


def save(figure: Figure, name: str) -> None:
    folder = REPOSITORY / "docs" / "images"
    folder.mkdir(exist_ok=True)
    figure.savefig(folder / name, dpi=90)


def lblrtm_table(name: str) -> np.ndarray:
    return np.loadtxt(shared(f"reference/lblrtm/{name}"), delimiter=",", skiprows=1)


def extra_pedestal(wavenumber: np.ndarray) -> np.ndarray:
    """The optical depth of each layer that LBLRTM takes from CO2 beyond the flat pedestal.

    Its routine CONVF4 subtracts 2 - (d/25)^2 times a CO2 line's value at the cut, d being the
    distance from the centre, where it subtracts that value once for any other gas.
    """
    with gzip.open(shared("data/hitran/CO2.par.gz"), "rt") as file:
        near = [row for row in file if -CUTOFF < float(row[3:15]) - wavenumber[0] < 300]
    columns = ((3, 15), (15, 25), (35, 40), (45, 55), (55, 59))
    position, intensity, width, energy, exponent = (
        np.array([float(row[first:last]) for row in near]) for first, last in columns
    )

    def partition_sum(temperature: float) -> float:  # a rigid rotor and harmonic oscillators
        modes = np.array([667.4, 667.4, 1333.0, 2349.1])
        return temperature / float(np.prod(-np.expm1(-SECOND_RADIATION * modes / temperature)))

    step = 0.05  # cm-1
    edges = np.arange(wavenumber[0] - CUTOFF, wavenumber[-1] + CUTOFF + step, step)
    parabola = 1 - np.linspace(-1, 1, round(2 * CUTOFF / step) + 1) ** 2
    depths = []
    for pressure, temperature, column in lblrtm_table("layers.csv")[:, [2, 3, 5]]:
        strength = intensity * partition_sum(296) / partition_sum(temperature)
        strength *= np.exp(-SECOND_RADIATION * energy * (1 / temperature - 1 / 296))
        strength *= np.expm1(-SECOND_RADIATION * position / temperature)
        strength /= np.expm1(-SECOND_RADIATION * position / 296)
        half_width = width * pressure / 1013.25 * (296 / temperature) ** exponent
        at_cut = column * strength * half_width / (np.pi * CUTOFF**2)
        binned = np.histogram(position, edges, weights=at_cut / position)[0]
        smooth = np.convolve(binned, parabola, "same")
        depths.append(wavenumber * np.interp(wavenumber, edges[:-1] + step / 2, smooth))
    return np.array(depths)


def nadir_radiance(wavenumber: np.ndarray, depths: np.ndarray) -> np.ndarray:
    """Over a black surface, with the source linear in optical depth across each layer."""
    temperatures = lblrtm_table("levels.csv")[:, 2]
    radiance = planck(wavenumber, temperatures[0])
    for depth, (below, above) in zip(
        np.maximum(depths, 1e-12), pairwise(temperatures), strict=True
    ):
        lower, upper = planck(wavenumber, below), planck(wavenumber, above)
        passed = np.exp(-depth)
        radiance = (radiance - lower) * passed + upper + (upper - lower) * np.expm1(-depth) / depth
    return radiance


def pedestal_effect(levels: Mapping[str, object], band: tuple[int, int]) -> np.ndarray:
    """What LBLRTM's CO2 pedestal adds to the radiance in each bin of a band."""
    fine = {"spectrum": {"range": band, "step": 0.002}, "output.variables": ["optical_depth"]}
    result = run("lblrtm", "depth", {**levels, **fine})
    wavenumber = spectrum(result, "wavenumber")[:-1]
    depths = read(result, "optical_depth")[0, 0, :, :-1].astype(float)
    change = nadir_radiance(wavenumber, depths - extra_pedestal(wavenumber))
    change -= nadir_radiance(wavenumber, depths)
    return change.reshape(band[1] - band[0], -1).mean(axis=1)


def draw_lblrtm(
    centre: np.ndarray, theirs: np.ndarray, ours: np.ndarray, mended: np.ndarray
) -> None:
    figure, axes = plt.subplot_mosaic(
        [["spectrum"] * 3, ["difference", "difference", "band"]],
        figsize=(10, 5.5),
        layout="constrained",
    )
    band = within(centre, CO2_BAND)
    axes["spectrum"].plot(centre, theirs, color="black", lw=1.2, label="LBLRTM 12.17")
    axes["spectrum"].plot(centre, ours, color=COLOURS["truncated"], lw=0.5, label="farwing")
    axes["spectrum"].set(ylabel="brightness temperature (K)", xlim=(10, 3250))
    axes["spectrum"].set_title("US standard atmosphere from above, in bins of 1 cm⁻¹")
    axes["spectrum"].legend(loc="lower right")
    axes["difference"].plot(centre, np.where(band, np.nan, ours - theirs), color="black", lw=0.5)
    axes["difference"].axvspan(*CO2_BAND, color="0.9")
    axes["difference"].set(
        xlim=(10, 3250), ylabel="farwing less LBLRTM (K)", xlabel="wavenumber (cm⁻¹)"
    )
    axes["band"].plot(centre[band], (ours - theirs)[band], color="black", lw=0.8, label="as run")
    label = "with LBLRTM's\nCO2 pedestal"
    axes["band"].plot(
        centre[band], (mended - theirs)[band], color=COLOURS["projection"], label=label
    )
    axes["band"].set(xlabel="wavenumber (cm⁻¹)", facecolor="0.95")
    axes["band"].legend(loc="lower left")
    save(figure, "validation-lblrtm.png")


def against_lblrtm() -> None:
    levels = {"atmosphere.profile": shared("reference/lblrtm/levels.csv")}
    low, high, their_radiance, their_transmittance = lblrtm_table("spectrum-1cm.csv").T
    centre = (low + high) / 2
    result = run("lblrtm", "truncated", levels)
    radiance = spectrum(result, "radiance")
    gap = spectrum(result, "transmittance") - their_transmittance
    band = within(centre, CO2_BAND)
    mended = radiance.copy()
    for ends in (CO2_BENDING_BAND, CO2_BAND):
        mended[within(centre, ends)] += pedestal_effect(levels, ends)

    def row(name: str, chosen: np.ndarray, ours: np.ndarray = radiance) -> list[str]:
        difference = (brightness(centre, ours) - brightness(centre, their_radiance))[chosen]
        return [
            name,
            f"{100 * (ours[chosen].sum() / their_radiance[chosen].sum() - 1):+.3f}",
            f"{difference.mean():+.3f}",
            f"{rms(difference):.3f}",
            f"{np.abs(difference).max():.2f}",
            f"{rms(gap[chosen]):.1e}" if ours is radiance else "",
        ]

    rows = [row(f"{a}-{b}", within(centre, (a, b))) for a, b in pairwise(LBLRTM_BANDS)]
    rows += [row("all", centre > 0), row("all but 2200-2420", ~band)]
    rows += [
        row(f"{a}-{b}, with LBLRTM's pedestal", within(centre, (a, b)), mended)
        for a, b in (CO2_BENDING_BAND, CO2_BAND)
    ]
    print_table(
        ["cm⁻¹", "radiance, %", "mean, K", "rms, K", "largest, K", "transmittance, rms"], rows
    )
    draw_lblrtm(centre, *(brightness(centre, x) for x in (their_radiance, radiance, mended)))


def draw_aeri(channel: np.ndarray, measured: np.ndarray, residuals: dict[str, np.ndarray]) -> None:
    figure, (top, bottom) = plt.subplots(2, figsize=(10, 6), sharex=True, layout="constrained")
    top.plot(channel, measured, color="black", lw=1.2, label="AERI")
    computed = measured + residuals["auto"]
    top.plot(channel, computed, color=COLOURS["projection"], lw=0.5, label="farwing")
    top.set(ylabel="radiance (mW m⁻² sr⁻¹ cm)", title="The sky over Oklahoma, 2001-07-22")
    top.legend()
    bottom.axhline(0, color="0.6", lw=0.6)
    for name, values in reversed(residuals.items()):
        smooth = np.convolve(values, np.ones(11) / 11, "valid")
        bottom.plot(channel[5:-5], smooth, color=COLOURS.get(name, "#009988"), lw=1, label=name)
    bottom.set(xlabel="wavenumber (cm⁻¹)", xlim=(520, 1800))
    bottom.set_ylabel("computed less measured,\nover 11 channels")
    bottom.legend(loc=(0.32, 0.78), ncols=2, frameon=False)
    save(figure, "validation-aeri.png")


def measured_sky() -> np.ndarray:
    """Two rows: the channels in cm-1, and the radiance in mW m-2 sr-1 (cm-1)-1."""
    return np.loadtxt(shared("reference/aeri/sgp_aeri_20010722_0522Z.txt"), comments="%").T


def sky_residual(settings: Mapping[str, object]) -> np.ndarray:
    sky = {
        "lines": [shared("data/hitran-bands"), *(shared(f"data/hitran/{g}.par.gz") for g in GASES)],
        "atmosphere.profile": shared("reference/aeri/sgp_aeri.full_atm"),
        "atmosphere.above": shared("data/profiles/midlatitude_day.atm"),
        "cia": [shared(f"data/cia/{name}.cia") for name in ("O2-O2_2018b", "O2-N2_2021")],
        "cross_sections": {gas: shared(f"data/xsc/{name}") for gas, name in HALOCARBONS.items()},
    }
    result = run("aeri", "sky", {**sky, **settings})
    channel, measured = measured_sky()
    if np.abs(spectrum(result, "wavenumber") - channel).max() > 0.01:
        sys.exit("the computed channels are not the instrument's")
    return 1e3 * spectrum(result, "radiance") - measured


def compare_skies(variants: Mapping[str, Mapping[str, object]]) -> dict[str, np.ndarray]:
    residuals = {name: sky_residual(settings) for name, settings in variants.items()}
    channel = measured_sky()[0]
    rows = []
    for low, high in pairwise(AERI_BANDS):
        parts = [values[within(channel, (low, high))] for values in residuals.values()]
        rows.append([f"{low}-{high}", *(f"{x.mean():+.2f} / {rms(x):.2f}" for x in parts)])
    print("Computed less measured, mean / rms, in mW/(m² sr cm⁻¹)\n")
    print_table(["cm⁻¹", *residuals], rows)
    return residuals


def against_aeri() -> None:
    variants: dict[str, Mapping[str, object]] = {model: {"model": model} for model in COLOURS}
    variants["auto, closure term"] = {"continuum_closure": True}
    channel, measured = measured_sky()
    draw_aeri(channel, measured, compare_skies(variants))


def water_in_the_sky() -> None:
    compare_skies(
        {
            "amounts per dry air": {"atmosphere.dry": True},
            "no continuum, auto": {"continuum": "none"},
            "no continuum, voigt": {"continuum": "none", "model": "voigt"},
        }
    )


def main() -> None:
    parts = {"lblrtm": against_lblrtm, "aeri": against_aeri, "water": water_in_the_sky}
    if not set(sys.argv[1:]) <= set(parts):
        sys.exit(__doc__)
    plt.switch_backend("agg")
    for name in sys.argv[1:] or parts:
        parts[name]()
        print()


if __name__ == "__main__":
    main()
