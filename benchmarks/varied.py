"""Many columns, made from RFMIP's with seeded changes, as a file in CKDMIP's format."""

from pathlib import Path

import netCDF4
import numpy as np
from measure import read, result_path, shared

# Three columns are made unlike any other. They count from the first.
DESERT, PLATEAU, METHANE = OUTLIERS = (17, 33, 58)
UNIFORM_GASES = {"co2": 3.98e-4, "ch4": 1.83e-6, "n2o": 3.27e-7, "co": 1.2e-7, "o2": 0.209}
KNOTS = 7  # of a change, from the top to the surface


def _smooth(random: np.random.Generator, count: int, levels: int) -> np.ndarray:
    """Normal noise over (column, level), which changes slowly from level to level."""
    places = np.linspace(0, KNOTS - 1, levels)
    hats = np.maximum(0, 1 - np.abs(places - np.arange(KNOTS)[:, None]))
    return random.normal(size=(count, KNOTS)) @ hats


def _middles(values: np.ndarray) -> np.ndarray:
    return (values[:, 1:] + values[:, :-1]) / 2


def _variables(count: int) -> dict[str, np.ndarray]:
    source = shared("reference/rfmip/rfmip-input.nc")
    random = np.random.default_rng(1)
    site = np.arange(count) % 100

    def present(name: str) -> np.ndarray:
        return read(source, name)[0][site]

    pressure = read(source, "pres_level")[site] * random.uniform(0.95, 1.03, (count, 1))
    levels = pressure.shape[1]
    warming = 3 * _smooth(random, count, levels)
    skin = present("surface_temperature") + warming[:, -1] + random.normal(0, 1.5, count)
    moistening = 0.06 * _middles(warming) + 0.25 * _smooth(random, count, levels - 1)
    amounts = {gas: np.full((count, levels - 1), amount) for gas, amount in UNIFORM_GASES.items()}
    amounts["h2o"] = np.minimum(present("water_vapor") * np.exp(moistening), 0.05)
    amounts["o3"] = present("ozone") * np.exp(0.2 * _smooth(random, count, levels - 1))

    heat = 340 - skin[DESERT]
    skin[DESERT] += heat
    warming[DESERT] += 0.6 * heat * (pressure[DESERT] / pressure[DESERT, -1]) ** 3
    pressure[PLATEAU] *= 5e4 / pressure[PLATEAU, -1]
    amounts["ch4"][METHANE] *= 100
    return {
        "pressure_hl": pressure,
        "temperature_hl": present("temp_level") + warming,
        "temperature_fl": present("temp_layer") + _middles(warming),
        "skin_temperature": skin,
        **{f"{gas}_mole_fraction_fl": values for gas, values in amounts.items()},
    }


def varied_columns(count: int) -> Path:
    """Temperatures change by 3 K, humidity by a third, ozone by a fifth, pressures by up to 5 %."""
    path = result_path(f"varied-{count}.nc")
    if path.exists():
        return path
    variables = _variables(count)
    levels = variables["pressure_hl"].shape[1]
    unfinished = path.with_suffix(".unfinished")
    with netCDF4.Dataset(unfinished, "w") as file:
        for name, size in ("column", count), ("half_level", levels), ("level", levels - 1):
            file.createDimension(name, size)
        for name, values in variables.items():
            vertical = {"hl": ["half_level"], "fl": ["level"]}.get(name[-2:], [])
            variable = file.createVariable(name, "f4", ["column", *vertical])
            variable.units = "Pa" if "pressure" in name else "K" if "temperature" in name else "1"
            variable[...] = values
    return unfinished.rename(path)
