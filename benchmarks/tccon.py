"""The figures of docs/validation.md for the sun from the ground: a TCCON spectrum of Park Falls.

Only a smooth baseline, a shift of frequency and the scale of each gas are fitted.
"""

import json
from dataclasses import dataclass

import numpy as np
from matplotlib.figure import Figure
from measure import farwing, print_table, read, result_path, shared
from validation import save

DAY = "parkfalls-20040721"
ZENITH, SURFACE_PRESSURE = 39.684, "950.7 hPa"
GGG_COLUMNS = {"CO2": 7.633e21, "O2": 4.243e24}  # molecules/cm2
PATH_DIFFERENCE, FIELD_OF_VIEW = 45.0, 2.4e-3  # cm, and radians across
STEP, MARGIN = 0.002, 3.0  # cm-1
KNOT_SPACING = 20.0  # cm-1, of the baseline
WINDOWS = [("CO2", 6180, 6260), ("CO2", 6297, 6382), ("O2", 7765, 8005)]  # TCCON's own
A_BAND = ("O2", 12960, 13180)
MODELS = ["auto", "projection", "voigt", "truncated"]
BOLTZMANN = 1.380649e-23


def compute(gas: str, low: float, high: float, model: str) -> tuple[np.ndarray, np.ndarray, float]:
    """Wavenumbers; the slant optical depths of the gas and of water; and the gas's column."""
    prior = np.loadtxt(shared(f"reference/tccon/{DAY}-atmosphere.csv"), delimiter=",", skiprows=1)
    heading = "altitude [km],pressure [hPa],temperature [K],H2O [1],CO2 [1],O2 [1]"
    profile, config, result = (result_path(f"tccon.{end}") for end in ("csv", "yaml", "nc"))
    np.savetxt(profile, prior[:, [0, 1, 2, 5, 6, 11]], delimiter=",", header=heading, comments="")
    lists = ["hitran/H2O", "hitran-bands/CO2", "hitran/O2", "hitran-extra/O2-minor"]
    settings = {
        "lines": [shared(f"data/{name}.par.gz") for name in lists],
        "continuum": shared("data/continuum/absco-ref_wv-mt-ckd.nc"),
        "cia": [shared("data/cia/O2-N2_2021.cia"), shared("data/cia/O2-O2_2018b.cia")],
        "gases": [gas, "H2O"],
        "model": model,
        "spectrum": {"range": [low - MARGIN, high + MARGIN], "step": STEP},
        "atmosphere": {"profile": profile},
        "surface": {"pressure": SURFACE_PRESSURE},
        "sun": {"zenith": ZENITH, "spectrum": "blackbody"},
        "paths": {"type": "sun"},
        "output": {"variables": ["gas_transmittance"]},
    }
    config.write_text(json.dumps(settings, default=str))
    farwing("run", config, "-o", result, "--threads", 1)
    names = list(read(result, "gas"))
    alone = read(result, "gas_transmittance")[0, 0, 0].astype(float)
    depth = -np.log(np.maximum(alone, 1e-30))
    own = depth[[name != "H2O" for name in names]].sum(axis=0)  # with its colliding pairs
    air = read(result, "pressure")[0, 0] / (BOLTZMANN * read(result, "temperature")[0, 0])
    density = read(result, "mole_fraction")[0, 0, names.index(gas)] * air
    means = np.diff(density) / np.diff(np.log(density))
    column = 1e-4 * means @ np.diff(read(result, "altitude")[0, 0])
    return read(result, "wavenumber"), np.array([own, depth[names.index("H2O")]]), column


def observe(wavenumber: np.ndarray, spectra: np.ndarray, shift: float) -> np.ndarray:
    """Cuts the interferogram at the longest path, and dims it by the field of view."""
    ramp = np.linspace(spectra[:, 0], spectra[:, -1], len(wavenumber)).T  # makes them periodic
    size = 1 << (len(wavenumber) - 1).bit_length()
    path = np.fft.rfftfreq(size, STEP)
    response = (path <= PATH_DIFFERENCE) * np.sinc(path * wavenumber.mean() * FIELD_OF_VIEW**2 / 8)
    shifted = response * np.exp(-2j * np.pi * path * shift)
    return np.fft.irfft(np.fft.rfft(spectra - ramp, size) * shifted)[:, : len(wavenumber)] + ramp


@dataclass(frozen=True)
class Fit:
    wavenumber: np.ndarray
    measured: np.ndarray  # over the baseline
    residual: np.ndarray  # computed minus measured, likewise
    column: float  # molecules/cm2
    shift: float  # cm-1


def fit(spectrum: np.ndarray, gas: str, low: float, high: float, model: str) -> Fit:
    """Gauss and Newton's method. Cauchy's weights keep the sun's own lines from counting."""
    fine, depth, column = compute(gas, low, high, model)
    wavenumber, signal = spectrum[(spectrum[:, 0] > low) & (spectrum[:, 0] < high)].T
    knots = np.linspace(low, high, round((high - low) / KNOT_SPACING) + 1)
    hats = np.array([np.interp(wavenumber, knots, row) for row in np.eye(len(knots))])
    heights, scales, shift = np.full(len(knots), np.percentile(signal, 90)), np.ones(2), 0.0
    for _ in range(25):
        light = np.exp(-scales @ depth)
        spectra = np.array([light, *(-depth * light), -np.gradient(light, STEP)])
        seen = np.array([np.interp(wavenumber, fine, row) for row in observe(fine, spectra, shift)])
        baseline = heights @ hats
        residual = seen[0] - signal / baseline
        weight = 1 / (1 + (residual / (3.5 * np.median(abs(residual)))) ** 2)
        slopes = np.vstack([seen[1:], hats * seen[0] / baseline])
        step = np.linalg.solve((slopes * weight) @ slopes.T, -(slopes * weight) @ residual)
        scales, shift, heights = scales + step[:2], shift + step[2], heights + step[3:]
    return Fit(wavenumber, signal / baseline, residual, scales[0] * column, shift)


def describe(gas: str, fitted: Fit) -> list[str]:
    return [
        f"{fitted.column:.4g}",
        f"{100 * (fitted.column / GGG_COLUMNS[gas] - 1):+.1f}",
        f"{100 * np.sqrt(np.mean(fitted.residual**2)):.2f}",
        f"{100 * np.median(abs(fitted.residual)):.2f}",
        f"{fitted.shift:.4f}",
    ]


def draw(fits: dict[str, Fit]) -> None:
    figure = Figure(figsize=(9, 7), constrained_layout=True)
    top, *others = figure.subplots(1 + len(fits), sharex=True)
    first = next(iter(fits.values()))
    top.plot(first.wavenumber, first.measured, color="black", linewidth=0.4)
    top.set_ylabel("measured")
    for axes, (model, fitted) in zip(others, fits.items(), strict=True):
        axes.plot(fitted.wavenumber, 100 * fitted.residual, linewidth=0.4)
        axes.set(ylim=(-8, 8), ylabel=f"{model}\nminus it (%)")
        axes.grid(alpha=0.3)
    others[-1].set_xlabel("wavenumber (cm⁻¹)")
    save(figure, "validation-tccon.png")


def main() -> None:
    path = shared(f"reference/tccon/{DAY}-spectrum.csv.gz")
    spectrum = np.loadtxt(path, delimiter=",", skiprows=1)
    headings = ["column, cm-2", "over GGG's, %", "rms, %", "median residual, %", "shift, cm-1"]
    rows = [
        [f"{gas}, {low}-{high}", *describe(gas, fit(spectrum, gas, low, high, "auto"))]
        for gas, low, high in WINDOWS
    ]
    print_table(["window, cm-1", *headings], rows)
    fits = {model: fit(spectrum, *A_BAND, model) for model in MODELS}
    print("\nThe O2 A band")
    print_table(["model", *headings], [[name, *describe("O2", x)] for name, x in fits.items()])
    draw(fits)


if __name__ == "__main__":
    main()
