"""The figures of the manual that set the models against references, measurements and each other.

Leaves models-itu.png and models-nist.png in out/benchmarks.
"""

import numpy as np
from matplotlib.figure import Figure
from measure import farwing, print_table, result_path, shared
from PIL import Image

OXYGEN = 0.2095  # of dry air
SEA_LEVEL = "--pressure 1atm --temperature 288.15"


def xsec(gas: str, points: np.ndarray, options: str, lines: str = "") -> np.ndarray:
    """The columns of xsec's CSV. `options` is split at blanks."""
    result = result_path("models.csv")
    folder = "hitran-bands" if gas == "CO2" else "hitran"
    source = shared(lines or f"data/{folder}/{gas}.par.gz")
    at = ",".join(map(str, points))
    words = ["--lines", source, "--gas", gas, "--at", at, "--set", "tolerance=1e-6"]
    farwing("xsec", *words, *options.split(), "-o", result)
    return np.genfromtxt(result, delimiter=",", names=True, ndmin=1)


def attenuation(gas: str, frequency: np.ndarray, options: str) -> np.ndarray:
    return xsec(gas, frequency, f"--unit GHz {options}")["attenuation_dB_per_km"]


def save(figure: Figure, name: str) -> None:
    for axes in figure.axes:
        axes.grid(alpha=0.25)
        axes.margins(x=0)
    figure.axes[0].legend(fontsize="small")
    figure.savefig(result_path(name), dpi=100)
    Image.open(result_path(name)).convert("RGB").quantize(128).save(
        result_path(name), optimize=True
    )


def compare_models() -> None:
    """CO2 in a Q branch, at a line, between lines and in the wing; and O2 in the microwave."""
    points = np.array([667.5, 2352.953, 2380.3, 2400, 2500])
    frequencies = np.array([60.0, 90.0])
    rows = []
    for model in (
        "projection",
        "auto",
        "strong-collision",
        "rosenkranz",
        "rosenkranz-strong-collision",
        "diagonal",
        "voigt",
        "truncated",
    ):
        carbon = xsec("CO2", points, f"{SEA_LEVEL} --vmr 4e-4 --model {model}")["cross_section"]
        oxygen = attenuation("O2", frequencies, f"{SEA_LEVEL} --vmr {OXYGEN} --model {model}")
        if model == "projection":
            default = carbon
        rows.append([model, *(carbon / default), *oxygen])
    print("CO2 over projection, and O2 in dB/km, at 1 atm and 15 C:\n")
    print_table(["model", *(f"{x:.7g} cm-1" for x in points), "60 GHz", "90 GHz"], rows)


def compare_with_itu() -> None:
    rows = np.loadtxt(shared("reference/itu-p676/ITURP676-13_gamma.csv"), delimiter=",", skiprows=2)
    frequency, expected = rows[:, 0], rows[:, 6]
    dry, temperature, density = rows[0, 1:4]
    vapour = density * temperature / 216.7  # hPa, by the recommendation's own rule
    figure = Figure(figsize=(7, 5), layout="constrained")
    top, bottom = figure.subplots(2, sharex=True, height_ratios=[3, 2])
    top.semilogy(frequency, expected, color="0.7", linewidth=4, label="ITU-R P.676-13")
    excess = {}
    styles = (("voigt", "#cc3311", "-."), ("projection", "#0072b2", "--"), ("auto", "black", "-"))
    for model, colour, dashes in styles:
        state = f"--model {model} --pressure {dry + vapour}hPa --temperature {temperature} --vmr"
        found = attenuation("O2", frequency, f"{state} {OXYGEN * dry / (dry + vapour)}")
        water = f"{state} {vapour / (dry + vapour)} --set continuum=rosenkranz98"
        found += attenuation("H2O", frequency, water)
        excess[model] = 100 * (found / expected - 1)
        top.semilogy(frequency, found, dashes, color=colour, linewidth=1, label=model)
        bottom.plot(frequency, excess[model], dashes, color=colour, linewidth=1)
    top.set(title="Air at 15 °C with 7.5 g/m³ of water vapour", ylabel="attenuation (dB/km)")
    bottom.set(xlabel="frequency (GHz)", ylabel="above ITU-R (%)")
    save(figure, "models-itu.png")
    table = []
    for low, high in ((1, 14), (15, 30), (31, 49), (50, 70), (71, 79), (80, 150), (151, 350)):
        inside = (frequency >= low) & (frequency <= high)
        spans = (excess[model][inside] for model in ("auto", "projection", "voigt"))
        table.append([f"{low}-{high}", *(f"{x.min():+.1f} to {x.max():+.1f}" for x in spans)])
    print("\nMoist air above ITU-R P.676-13, in %:\n")
    print_table(["GHz", "auto", "projection", "voigt"], table)


def compare_with_nist() -> None:
    rows = np.loadtxt(shared("reference/nist/co2-r16e-101torr.csv"), delimiter=",", skiprows=1)
    centre = 6359.967
    rows = rows[np.abs(rows[:, 0] - centre) < 0.1]
    rows = rows[np.argsort(rows[:, 0])]
    wavenumber, measured = rows[:, 0], rows[:, 9]  # absorption in 1e-6/cm
    figure = Figure(figsize=(7, 4.5), layout="constrained")
    top, bottom = figure.subplots(2, sharex=True)
    top.plot(wavenumber - centre, measured, "o", color="0.5", markersize=4, label="measured (NIST)")
    table = []
    state = "--pressure 100.73torr --temperature 23.19C --vmr 425.4ppm --model voigt"
    for speed, colour in (("0", "tab:blue"), ("lines", "black")):
        options = f"{state} --set speed_dependence={speed}"
        found = xsec("CO2", wavenumber, options, "data/line-formats/mats_SDVP.data")
        absorption = found["attenuation_dB_per_km"] * np.log(10)
        residual = 100 * (absorption - measured) / measured.max()
        label = f"speed_dependence: {speed}"
        top.plot(wavenumber - centre, absorption, color=colour, linewidth=1, label=label)
        bottom.plot(wavenumber - centre, residual, ".-", color=colour, linewidth=1)
        table.append([label, np.sqrt(np.mean(residual**2)), np.abs(residual).max()])
    top.set(title="CO₂ R16e in air at 101 torr", ylabel="absorption (10⁻⁶ cm⁻¹)")
    bottom.set(xlabel=f"cm⁻¹ from {centre}", ylabel="excess (% of peak)")
    save(figure, "models-nist.png")
    print("\nThe residual against NIST's line, in % of its peak:\n")
    print_table(["voigt with", "rms", "largest"], table)


if __name__ == "__main__":
    compare_models()
    compare_with_itu()
    compare_with_nist()
