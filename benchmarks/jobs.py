"""The jobs that the benchmarks time, as configurations, and the enlarged inputs that some need."""

import gzip
from pathlib import Path
from typing import Any

import numpy as np
from measure import result_path, shared

Config = dict[str, Any]

GASES = ["H2O", "CO2", "O3", "N2O", "CO", "CH4", "O2"]
ALL_SPECTRA = {"variables": ["transmittance", "radiance", "brightness_temperature"]}
RECORD = 161  # bytes of a HITRAN record with its newline


def line_files() -> list[str]:
    return [str(shared(f"data/hitran/{gas}.par.gz")) for gas in GASES]


def wideband(**changes: object) -> Config:
    """Seven gases, 45 layers and 11.2 million points, seen from the top."""
    return {
        "lines": line_files(),
        "gases": GASES,
        "spectrum": {"range": [10, 3250], "step": 0.00029},
        "atmosphere": {"profile": str(shared("reference/lblrtm/levels.csv"))},
        "continuum": "none",
        "output": {"variables": ["transmittance", "radiance"]},
        **changes,
    }


def everyday(**changes: object) -> Config:
    """wideband's gases and air with MT_CKD, and with the default step and outputs."""
    config = wideband(continuum=str(shared("data/continuum/absco-ref_wv-mt-ckd.nc")))
    del config["output"]
    return config | changes


def binned() -> Config:
    return everyday(spectrum={"range": [10, 3250], "average": 1})


def sounder() -> Config:
    instrument = {"shape": "gaussian", "width": 0.5, "step": 0.25}
    return everyday(spectrum={"range": [645, 2760]}, instrument=instrument)


def sky() -> Config:
    return everyday(
        spectrum={"range": [520, 3000]},
        paths=[{"name": "sky", "type": "zenith"}],
        instrument={"shape": "sinc", "max_path_difference": 1.037},
    )


def long_profile() -> Config:
    """A radiosonde with all its 2,437 levels."""
    levels = np.loadtxt(shared("reference/aeri/sgp_aeri.full_atm"), comments="%")
    path = result_path("long-profile.csv")
    header = ",".join(["z [km]", "p [hPa]", "T [K]", *(f"{gas} [ppmv]" for gas in GASES)])
    np.savetxt(path, levels[:, : 3 + len(GASES)], "%.8g", ",", header=header, comments="")
    return everyday(
        spectrum={"range": [800, 1000], "average": 1}, atmosphere={"profile": str(path)}
    )


def flux_column() -> Config:
    first_site = {"profile": str(shared("reference/rfmip/rfmip-input.nc")), "columns": [0]}
    return everyday(spectrum={"range": [10, 3250]}, atmosphere=first_site, fluxes=True)


def cell(vmr: dict[str, float], spectrum: Config, **conditions: object) -> Config:
    return {
        "lines": [str(shared(f"data/hitran/{gas}.par.gz")) for gas in vmr],
        "spectrum": spectrum,
        "paths": [{"name": "cell", "type": "cell", "vmr": vmr, **conditions}],
        "continuum": "none",
        "output": ALL_SPECTRA,
    }


def limb() -> Config:
    return wideband(
        spectrum={"range": [685, 1200], "step": 0.00029},
        paths=[{"name": "limb", "type": "limb", "tangent": "20 km"}],
        output=ALL_SPECTRA,
    )


def microwave() -> Config:
    """1 to 1000 GHz in steps of 0.9 MHz."""
    return wideband(spectrum={"range": [0.03, 33.36], "step": 0.00003})


def near_infrared() -> Config:
    return wideband(spectrum={"range": [4000, 5000], "step": 0.001})


def dense_co2() -> Config:
    spectrum = {"range": [400, 4000], "step": 0.002}
    return cell({"CO2": 1}, spectrum, length="1 m", pressure="10 atm", temperature=296)


def hot_cell() -> Config:
    spectrum = {"range": [1800, 4000], "step": 0.001}
    amounts = {"H2O": 0.2, "CO2": 0.1, "CO": 0.01}
    return cell(amounts, spectrum, length="50 cm", pressure="1 atm", temperature=1500)


def copied_lines(copies: int) -> Config:
    """wideband on the lines below 3300 cm-1, and on copies of them, as strong, each line of which
    is moved up by as much as 0.5 cm-1."""
    path = result_path(f"lines-times-{copies}.par")
    if not path.exists():
        unfinished = path.with_suffix(".unfinished")
        with unfinished.open("wb") as file:
            for name in line_files():
                records = np.frombuffer(gzip.decompress(Path(name).read_bytes()), np.uint8)
                file.writelines(_copies_of(records.reshape(-1, RECORD), copies))
        unfinished.rename(path)
    return wideband(lines=[str(path)])


def _copies_of(records: np.ndarray, copies: int) -> list[bytes]:
    position = records[:, 3:15].copy().view("S12").ravel().astype(float)
    records, position = records[position < 3300], position[position < 3300]
    blocks = [records.tobytes()]
    random = np.random.default_rng(1)
    for _ in range(1, copies):
        moved = position + random.uniform(0, 0.5, position.size)
        text = (b"%12.6f" * moved.size) % tuple(moved)
        records[:, 3:15] = np.frombuffer(text, np.uint8).reshape(-1, 12)
        blocks.append(records.tobytes())
    return blocks


def split_layers(parts: int) -> Config:
    """wideband with each layer cut into equal parts."""
    source = shared("reference/lblrtm/levels.csv")
    levels = np.loadtxt(source, delimiter=",", skiprows=1)
    altitude = levels[:, 0]
    steps = np.arange((len(altitude) - 1) * parts + 1) / parts
    finer = np.interp(steps, np.arange(len(altitude)), altitude)
    columns = [np.exp(np.interp(finer, altitude, np.log(values))) for values in levels.T[1:]]
    path = result_path(f"levels-times-{parts}.csv")
    header = source.read_text().splitlines()[0]
    np.savetxt(path, np.column_stack([finer, *columns]), "%.8g", ",", header=header, comments="")
    return wideband(atmosphere={"profile": str(path), "max_levels": len(finer)})
