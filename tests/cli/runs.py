"""Small seeded jobs, and the formulas that their results are held to."""

import json
from pathlib import Path

import netCDF4
import numpy as np

C1, C2 = 1.191042972e-8, 1.438776877
CELL = {"name": "lab", "type": "cell", "length": "20 cm", "pressure": "0.1 atm",
        "temperature": 280, "vmr": {"CO2": 0.01}}  # fmt: skip
PATHS = [
    {"name": "space", "type": "nadir"},
    {"name": "sky", "type": "zenith", "observer": "3 km", "angle": 40},
    {"name": "limb", "type": "limb", "tangent": "22 km"},
    CELL,
]
SCENARIOS = [
    {"name": "now"},
    {"name": "doubled", "scale": {"CO2": 2}},
    {"name": "moist", "scale": {"H2O": 1.5}},
    {"name": "warm", "warming": 3, "humidity": "fixed-relative"},
]


def planck(wavenumber, temperature):
    return C1 * wavenumber**3 / np.expm1(C2 * wavenumber / temperature)


def brightness_temperature(wavenumber, radiance):
    return C2 * wavenumber / np.log1p(C1 * wavenumber**3 / radiance)


def table(path):
    """A CSV file's columns, by their headings."""
    return np.genfromtxt(path, delimiter=",", names=True)


def record(molecule, position, intensity, air=0.07, own=0.09, energy=100.0):
    """One line of HITRAN's 160 characters."""
    text = f"{molecule:2d}1{position:12.6f}{intensity:10.3E} 0.000E+00"
    text += f"{air:6.4f}"[1:] + f"{own:5.3f}{energy:10.4f}0.75-.001000"
    return text.ljust(160) + "\n"


def write_lines(low=600, high=760, count=60, seed=1):
    """Random lines of H2O, CO2 and O3, from transparent to opaque."""
    random = np.random.default_rng(seed)
    records = []
    for molecule, strongest, own in [(1, -22.5, 5), (2, -19.5, 1.3), (3, -20.5, 1.3)]:
        for position in np.sort(random.uniform(low, high, count)):
            air = random.uniform(0.05, 0.1)
            intensity = 10 ** random.uniform(strongest - 6, strongest)
            energy = random.uniform(0, 1200)
            records.append(record(molecule, position, intensity, air, own * air, energy))
    Path("lines.par").write_text("".join(records))


def write_profile(temperatures=(290, 272, 248, 218, 217, 222, 236, 268, 250, 205)):
    rows = zip(
        (0, 3, 7, 12, 17, 25, 35, 48, 60, 80),
        (1013, 701, 411, 194, 88.5, 25.5, 5.75, 1.02, 0.22, 0.0105),
        temperatures,
        (7700, 3200, 570, 19, 4, 4.4, 4.9, 5.2, 4.8, 2),
        (0.03, 0.03, 0.05, 0.3, 1.2, 5.1, 7.8, 4.1, 1.1, 0.3),
        strict=True,
    )
    header = "altitude [km],pressure [hPa],temperature [K],H2O [ppmv],O3 [ppmv],CO2 [ppmv]\n"
    Path("air.csv").write_text(header + "".join(",".join(map(str, r)) + ",400\n" for r in rows))


def write_job(name="job.yaml", columns=None, **keys):
    """A configuration, and unless they are there, the lines and the profile that it names. With
    `columns`, the atmosphere has that many."""
    if columns is not None:
        keys["atmosphere"] = write_columns(columns)
    if not Path("lines.par").exists():
        write_lines()
    if not Path("air.csv").exists():
        write_profile()
    job = {
        "lines": "lines.par",
        "continuum": "none",
        "spectrum": {"range": [620, 740], "step": 0.01},
        "atmosphere": {"profile": "air.csv"},
    } | keys
    Path(name).write_text(json.dumps({key: v for key, v in job.items() if v is not None}))
    return name


def write_columns(count):
    """An ERA5 file of this many columns, each a little warmer than the last."""
    pressure = np.array([1, 5, 20, 70, 150, 300, 500, 700, 1000], float)
    temperature = np.array([268, 238, 223, 215, 216, 229, 252, 269, 287], float)
    humidity = np.array([3e-6, 3e-6, 3e-6, 3e-6, 5e-6, 1e-4, 8e-4, 2e-3, 6e-3])
    axes = {"time": [0], "level": pressure, "latitude": np.linspace(0, 60, count), "longitude": [0]}
    units = ["hours since 2000-01-01", "millibars", "degrees_north", "degrees_east"]
    with netCDF4.Dataset("columns.nc", "w") as file:
        for (name, values), unit in zip(axes.items(), units, strict=True):
            file.createDimension(name, len(values))
            file.createVariable(name, "f8", (name,))[:] = values
            file[name].units = unit
        fields = {
            "t": ("K", temperature[:, None] + 0.7 * np.arange(count)),
            "q": ("kg kg**-1", np.repeat(humidity[:, None], count, axis=1)),
        }
        for name, (unit, values) in fields.items():
            file.createVariable(name, "f8", tuple(axes))[:] = values[None, :, :, None]
            file[name].units = unit
    return {"profile": "columns.nc", "set": {"CO2": "400 ppm", "O3": "1 ppm"}}


def assert_identical(result, expected):
    """Every value bit for bit, and every attribute."""
    assert result.dimensions == expected.dimensions
    for name, values in expected.variables.items():
        if values.dtype == object:
            assert list(result[name]) == list(values)
        else:
            assert result[name].tobytes() == values.tobytes(), name
    assert result.attributes.keys() == expected.attributes.keys()
    for name, value in expected.attributes.items():
        if name != "configuration":  # it may name the output
            assert np.array_equal(result.attributes[name], value), name
