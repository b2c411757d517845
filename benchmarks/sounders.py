"""The figures and pictures of docs/validation.md for the channels that sound temperature.

Usage: scripts/benchmark.sh sounders [satellite | laboratory | microwave]...
Default: all
"""

import gzip
import json
import sys
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from measure import farwing, print_table, read, result_path, shared
from validation import COLOURS, GASES, SECOND_RADIATION, brightness, rms, save, spectrum, within

MODELS = ("truncated", "projection", "auto")
RANGES = ((650, 800), (2370, 2500))  # cm-1
BANDS = (
    (650, 700),
    (700, 718),
    (718, 723),
    (723, 739),
    (739, 743),
    (743, 800),
    (2386, 2400),
    (2400, 2500),
)
INSTRUMENTS = {"cris-night": {"shape": "cris", "apodisation": "hamming"}, "iasi-1": "iasi"}
EARTH_RADIUS, ORBIT = 6371.0, 830.0  # km
CO2_LINES = "data/hitran-bands/CO2.par.gz"

Curves = dict[str, np.ndarray]


def table(name: str) -> np.ndarray:
    path = shared(f"reference/{name}")
    return np.genfromtxt(path, delimiter=",", names=True, dtype=None, encoding="utf-8")


def line_files() -> list[Path]:
    return [shared(CO2_LINES), *(shared(f"data/hitran/{gas}.par.gz") for gas in GASES)]


def run(settings: Mapping[str, object]) -> Path:
    config, result = result_path("sounders.yaml"), result_path("sounders.nc")
    files = {
        "lines": line_files(),
        "continuum": shared("data/continuum/absco-ref_wv-mt-ckd.nc"),
        "cia": [shared("data/cia"), shared("data/cia-water")],
    }
    config.write_text(json.dumps({**files, **settings}, default=str))
    farwing("run", config, "-o", result)
    return result


def from_orbit(scene: str, settings: Mapping[str, object]) -> tuple[np.ndarray, np.ndarray]:
    """Wavenumbers and brightness temperatures. The scene's angle is that at the ground."""
    scenes = table("satellite/scenes.csv")
    row = scenes[scenes["scene"] == scene][0]
    sine = np.sin(np.radians(row["view_zenith_deg"])) * EARTH_RADIUS / (EARTH_RADIUS + ORBIT)
    folder = shared(f"reference/satellite/{scene}")
    view = {
        "atmosphere": {"profile": folder / "levels.csv"},
        "surface": {"temperature": row["surface_K"], "emissivity": folder / "emissivity.csv"},
        "paths": [
            {"type": "nadir", "observer": f"{ORBIT} km", "angle": np.degrees(np.arcsin(sine))}
        ],
        "output": {"variables": ["radiance"]},
    }
    result = run({**view, **settings})
    wavenumber = spectrum(result, "wavenumber")
    return wavenumber, brightness(wavenumber, spectrum(result, "radiance"))


def scene_residuals(scene: str) -> tuple[np.ndarray, Curves]:
    """The channels, and computed less measured in K."""
    given = table(f"satellite/{scene}/spectrum.csv")
    channel = given["wavenumber"]
    window = [0.23, 0.54, 0.23] if scene == "cris-night" else [1.0]  # Hamming's
    with np.errstate(invalid="ignore"):  # noise makes some of the coldest radiances negative
        measured, sarta = (
            brightness(channel, 1e-3 * np.convolve(given[name], window, "same"))
            for name in ("measured", "sarta")
        )
    kept = np.any([within(channel, ends) for ends in RANGES], axis=0) & (channel > 650.5)
    residuals = {}
    for model in MODELS:
        choice = {"model": model, "instrument": INSTRUMENTS[scene]}
        ranges = [ends for ends in RANGES if ends[0] < channel[-1]]
        parts = [from_orbit(scene, {**choice, "spectrum": {"range": ends}}) for ends in ranges]
        residuals[model] = (np.interp(channel, *np.hstack(parts)) - measured)[kept]
    return channel[kept], {**residuals, "SARTA": (sarta - measured)[kept]}


def against_kcarta() -> None:
    given = table("satellite/kcarta-20/spectrum.csv")
    inside = within(given["wavenumber"], (612, 624))
    centre, radiance = (
        given[x][inside].reshape(-1, 4).mean(axis=1) for x in ("wavenumber", "kcarta")
    )
    bins = {"range": [612, 624], "average": 1}
    found = [from_orbit("kcarta-20", {"model": model, "spectrum": bins})[1] for model in MODELS]
    theirs = brightness(centre, 1e-3 * radiance)
    print("\nAgainst kCARTA, rms in K of means over 1 cm-1\n")
    print_table(["cm⁻¹", *MODELS], [["612-624", *(f"{rms(x - theirs):.2f}" for x in found)]])


def against_satellites() -> None:
    figure = Figure(figsize=(10, 5.5), layout="constrained")
    axes = figure.subplot_mosaic([["CrIS", "head"], ["IASI", "head"]], width_ratios=[3, 2])
    rows = []
    for scene, name in zip(INSTRUMENTS, ("CrIS", "IASI"), strict=True):
        channel, residuals = scene_residuals(scene)
        for band in (band for band in BANDS if band[0] < channel[-1]):
            errors = (f"{rms(x[within(channel, band)]):.2f}" for x in residuals.values())
            rows.append([name, f"{band[0]}-{band[1]}", *errors])
        panels = {name: (700, 760)} | ({"head": (2384, 2440)} if name == "CrIS" else {})
        for panel, ends in panels.items():
            shown = within(channel, ends)
            for model, values in residuals.items():
                colour = COLOURS.get(model, "#009988")
                axes[panel].plot(channel[shown], values[shown], color=colour, lw=1, label=model)
            axes[panel].set(xlim=ends, title=name)
            axes[panel].grid(alpha=0.25)
    figure.supxlabel("wavenumber (cm⁻¹)", size="medium")
    figure.supylabel("computed less measured (K)", size="medium")
    axes["IASI"].legend(loc="lower right", ncols=2)
    save(figure, "validation-satellite.png")
    print("Computed less measured, rms in K\n")
    print_table(["instrument", "cm⁻¹", *MODELS, "SARTA"], rows)
    against_kcarta()


def cross_section(gas: str, points: np.ndarray, options: str, column: str) -> np.ndarray:
    result = result_path("sounders.csv")
    lines = shared(CO2_LINES if gas == "CO2" else f"data/hitran/{gas}.par.gz")
    words = ["--lines", lines, "--gas", gas, "--at", ",".join(map(str, points)), *options.split()]
    farwing("xsec", *words, "--set", "tolerance=1e-5", "-o", result)
    return np.genfromtxt(result, delimiter=",", names=True)[column]


def measured_wing(points: np.ndarray, partner: str) -> np.ndarray:
    """Lorentz lines at 1 atm and 296 K, times the factors that were fitted to measured wings."""
    with gzip.open(shared(CO2_LINES), "rt") as file:
        near = [row for row in file if 2150 < float(row[3:15]) < 2700]
    columns = ((3, 15), (15, 25), (40, 45) if partner == "CO2" else (35, 40))
    position, intensity, width = (np.array([float(row[a:b]) for row in near]) for a, b in columns)
    factors = table("laboratory/chi-cousin-ledoucen.csv")
    distance = np.abs(points[:, None] - position)
    chi = np.interp(distance, factors["distance_cm1"], factors[f"{partner}_296K"], right=0)
    radiation = [x * np.tanh(SECOND_RADIATION * x / (2 * 296)) for x in (points, position)]
    lines = chi * intensity / radiation[1] * width / np.pi / (distance**2 + width**2)
    return radiation[0] * lines.sum(axis=1)


def against_laboratory() -> None:
    points = np.array([2390.0, 2400, 2410, 2420, 2450, 2480, 2500])
    rows = []
    for partner, amount in (("N2", 4e-4), ("CO2", 1)):
        measured = measured_wing(points, partner)
        for model in (*MODELS, "voigt"):
            options = f"--pressure 1atm --temperature 296 --vmr {amount} --model {model}"
            ratio = cross_section("CO2", points, options, "cross_section") / measured
            rows.append([partner, model, *(f"{x:.2f}" for x in ratio)])
    print("CO2's wing over the measured one\n")
    print_table(["in", "model", *(f"{x:g}" for x in points)], rows)


def against_microwave() -> None:
    dry = table("microwave/o2-rosenkranz-2024-attenuation.csv")
    sky = table("microwave/us-standard-brightness.csv")
    rows = []
    for model in MODELS:
        ratios = []
        for state in (dry.dtype.names or ())[1:]:
            pressure, temperature = state.split("_")
            # numpy takes the point out of a heading such as 0.5atm_250K
            pressure = "0." + pressure[1:] if pressure.startswith("0") else pressure
            options = f"--unit GHz --pressure {pressure} --temperature {temperature} --vmr 0.20946"
            found = cross_section(
                "O2", dry["GHz"], f"{options} --model {model}", "attenuation_dB_per_km"
            )
            ratios.append(100 * (found / dry[state] - 1))
        settings = {
            "model": model,
            "spectrum": {"points": sky["GHz"].tolist(), "unit": "GHz"},
            "atmosphere": {"profile": shared("reference/microwave/us-standard-levels.csv")},
            "paths": [{"type": "zenith"}, {"type": "nadir"}],
        }
        views = read(run(settings), "brightness_temperature")[0, 0]
        errors = [views[0] - sky["zenith_K"], views[1] - sky["nadir_K"]]
        worst = (f"{x[i]:+.2f} at {sky['GHz'][i]:g}" for x in errors for i in [np.abs(x).argmax()])
        rows.append([model, f"{np.min(ratios):+.1f} to {np.max(ratios):+.1f}", *worst])
    print("Less Rosenkranz's model of 2024\n")
    print_table(["model", "dry attenuation, %", "zenith, K at GHz", "nadir, K at GHz"], rows)


PARTS = {
    "satellite": against_satellites,
    "laboratory": against_laboratory,
    "microwave": against_microwave,
}

if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
        print()
