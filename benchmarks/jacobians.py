"""What Jacobians cost, and how right they are on real lines.

    scripts/benchmark.sh jacobians [cost] [levels] [accuracy] [retrieval]

`cost` times the sounder job with and without them, and `levels` a part of it with ten times the
levels. `accuracy` gives the worst error of the default Jacobians, as a share of each spectrum's or
channel's peak and in kelvins, against central differences by `direct` at a few levels. `retrieval`
fits the measured CrIS scene by Gauss-Newton steps.
"""

import json
import sys
from pathlib import Path

import jobs
import numpy as np
import sounders
from jobs import Config
from measure import Cost, farwing, print_table, read, result_path, shared
from validation import brightness

ENTRIES = {"temperature": "T [K]", "H2O": "H2O [ppmv]", "O3": "O3 [ppmv]"}
HEADINGS = ["z [km]", "p [hPa]", "T [K]", *(f"{gas} [ppmv]" for gas in jobs.GASES)]
LEVELS = [0, 3, 11, 22]  # at which the differences are taken
STEPS = {"temperature": 0.02, "H2O": 0.002, "O3": 0.002}
PATHS = [{"type": "nadir"}, {"type": "zenith"}, {"type": "limb", "tangent": "10.4 km"}]
SPECTRA: dict[str, Config] = {
    "CO2 band": {"spectrum": {"points": np.linspace(700.1, 720.3, 8).tolist()}},
    "water band": {"spectrum": {"points": np.linspace(1250.2, 1400.3, 8).tolist()}},
    "window": {"spectrum": {"points": np.linspace(900.1, 990.3, 8).tolist()}},
    "23, 55 and 183 GHz": {
        "channels": [
            {"centre": "23.8 GHz", "width": "270 MHz"},
            {"centre": "54.94 GHz", "width": "400 MHz"},
            {"centre": "183.31 GHz", "offset": "3 GHz", "width": "1 GHz"},
        ],
        "gases": ["H2O", "O3", "O2"],
    },
}


def run(config: Config, repeats: int = 1) -> tuple[Cost, Path]:
    path, output = result_path("jacobians.yaml"), result_path("jacobians.nc")
    path.write_text(json.dumps(config))
    return farwing("run", path, "-o", output, "--threads", 1, repeats=repeats), output


def standard_levels() -> np.ndarray:
    """[level, heading]"""
    output = run(jobs.everyday(spectrum={"points": [900]}))[1]
    gases = list(read(output, "gas"))
    amounts = [1e6 * read(output, "mole_fraction")[0, 0, gases.index(gas)] for gas in jobs.GASES]
    place = [1e-3 * read(output, "altitude")[0, 0], 1e-2 * read(output, "pressure")[0, 0]]
    return np.transpose([*place, read(output, "temperature")[0, 0], *amounts])


def with_levels(config: Config, levels: np.ndarray, first: int = 0) -> Config:
    path = result_path("jacobians.csv")
    np.savetxt(
        path, levels[:, first:], "%.17g", ",", header=",".join(HEADINGS[first:]), comments=""
    )
    return config | {"atmosphere": {"profile": str(path)}}


def cost() -> None:
    plain = run(jobs.sounder(), 2)[0]
    derived = run(jobs.sounder() | {"jacobians": list(ENTRIES)}, 2)[0]
    row = [plain.cpu_seconds, derived.cpu_seconds, derived.cpu_seconds / plain.cpu_seconds]
    print_table(["without, s", "with, s", "ratio", "MB"], [[*row, derived.megabytes]])


def levels() -> None:
    few = standard_levels()
    places = np.linspace(0, len(few) - 1, 10 * len(few))
    logarithms = np.column_stack([few[:, 0], np.log(few[:, 1:])])
    many = np.column_stack([np.interp(places, range(len(few)), row) for row in logarithms.T])
    many[:, 1:] = np.exp(many[:, 1:])
    config = jobs.sounder() | {"spectrum": {"range": [645, 900]}, "jacobians": list(ENTRIES)}
    costs = [run(with_levels(config, table))[0] for table in (few, many)]
    rows = [
        [len(table), spent.cpu_seconds, spent.cpu_seconds / costs[0].cpu_seconds, spent.megabytes]
        for table, spent in zip((few, many), costs, strict=True)
    ]
    print_table(["levels", "s", "ratio", "MB"], rows)


def difference(config: Config, table: np.ndarray, entry: str, level: int) -> np.ndarray:
    """[path, wavenumber or channel]"""
    column = HEADINGS.index(ENTRIES[entry])
    step = STEPS[entry] * (1 if entry == "temperature" else table[level, column])
    name = "channel_" * ("channels" in config) + "brightness_temperature"
    sides = []
    for change in (step, -step):
        changed = table.copy()
        changed[level, column] += change
        direct = with_levels(config, changed, 1) | {"method": "direct", "tolerance": 1e-7}
        sides.append(read(run(direct)[1], name)[0, 0])
    return (sides[0] - sides[1]) / (2 * STEPS[entry])


def accuracy() -> None:
    table = standard_levels()
    rows = []
    for name, keys in SPECTRA.items():
        config: Config = jobs.everyday(paths=PATHS, spectrum=None) | keys
        config["surface"] = {"temperature": table[0, 2]}  # or it would follow the lowest level
        config["lines"][1] = str(shared("data/hitran-bands/CO2.par.gz"))
        output = run(with_levels(config, table, 1) | {"jacobians": list(ENTRIES)})[1]
        gases = list(read(output, "gas"))
        found = {gas: read(output, "jacobian_gas")[0, 0, :, gases.index(gas)] for gas in gases}
        found["temperature"] = read(output, "jacobian_temperature")[0, 0]
        if "channels" in config:
            config["spectrum"] = {"step": 0.02}
        row: list[object] = [name]
        for entry in ENTRIES:
            expected = np.stack([difference(config, table, entry, level) for level in LEVELS], 1)
            peak = np.abs(found[entry]).max((1,) if "channels" in config else (1, 2), keepdims=True)
            error = np.abs(found[entry][:, LEVELS] - expected)
            row += [100 * float((error / peak).max()), float(error.max())]
        rows.append(row)
    print_table(["where", *(f"{entry}, {unit}" for entry in ENTRIES for unit in "%K")], rows)


def retrieval() -> None:
    given = sounders.table("satellite/cris-night/spectrum.csv")
    measured = 1e-3 * np.convolve(given["measured"], [0.23, 0.54, 0.23], "same")
    scene = shared("reference/satellite/cris-night/levels.csv")
    header = scene.read_text().splitlines()[0].split(",", 1)[1]
    table = np.loadtxt(scene, delimiter=",", skiprows=1)[1::3, 1:]  # p, T, H2O, ...
    height = np.log(table[:, 0])
    correlation = np.exp(-np.abs(height[:, None] - height) / 0.5)
    prior = np.kron(np.diag([2.0**2, 0.3**2]), correlation)
    noise, change, rows = 0.3, np.zeros(2 * len(table)), []
    path = result_path("jacobians.csv")
    keys = {
        "gases": ["H2O", "CO2", "O3"],
        "atmosphere": {"profile": path},
        "spectrum": {"range": [690, 800]},
        "instrument": sounders.INSTRUMENTS["cris-night"],
        "jacobians": ["temperature", "H2O"],
    }
    for iteration in range(4):
        air = table.copy()
        air[:, 1] += change[: len(table)]
        air[:, 2] *= np.exp(change[len(table) :])
        np.savetxt(path, air, "%.10g", ",", header=header, comments="")
        channel, computed = sounders.from_orbit("cris-night", keys)
        seen = brightness(channel, measured[np.isin(given["wavenumber"], channel)])
        output = result_path("sounders.nc")
        water = read(output, "jacobian_gas")[0, 0, 0, list(read(output, "gas")).index("H2O")]
        jacobian = np.vstack([read(output, "jacobian_temperature")[0, 0, 0], water]).T
        spread = jacobian @ prior @ jacobian.T + noise**2 * np.eye(len(channel))
        better = prior @ jacobian.T @ np.linalg.solve(spread, seen - computed + jacobian @ change)
        step = float(np.abs(better - change)[: len(table)].max())
        rows.append([iteration, float(np.sqrt(np.mean((seen - computed) ** 2))), step])
        change = better
    print_table(["iteration", "residual, K rms", "largest next step, K"], rows)


if __name__ == "__main__":
    for part in (cost, levels, accuracy, retrieval):
        if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            part()
