"""Real files of model output and of data services, against readings by xarray and pandas."""

import io
import zipfile

import netCDF4
import numpy as np
import pytest

GRAVITY = 9.80665
CONFIG = "lines: builtin\ngases: [CO2]\nspectrum: {points: [700]}\n"


@pytest.fixture
def pandas(xarray):
    return pytest.importorskip("pandas")


def saturation(kelvin):
    """Pa over water, by Bolton (1980), which is not the formula that farwing uses."""
    return 611.2 * np.exp(17.67 * (kelvin - 273.15) / (kelvin - 29.65))


def specific(vapour, pressure):
    return 0.622 * vapour / (pressure - 0.378 * vapour)


def sounding(hectopascals, celsius, dew_point):
    pressure = 100 * np.asarray(hectopascals)
    return (
        pressure,
        np.asarray(celsius) + 273.15,
        specific(saturation(dew_point + 273.15), pressure),
    )


# Each gives one column's pressures in Pa, temperatures in K and specific humidities.


def spc(path, pandas, xarray):
    rows = path.read_text().split("%RAW%")[1].split("%END%")[0]
    table = pandas.read_csv(io.StringIO(rows), header=None, na_values=-9999).dropna(subset=2)
    return sounding(table[0], table[2], table[3])


def igra(path, pandas, xarray):
    with zipfile.ZipFile(path) as archive:
        second = archive.read(archive.namelist()[0]).decode().split("#")[2]
    spans = [(9, 15), (22, 27), (34, 39)]
    table = pandas.read_fwf(io.StringIO(second), colspecs=spans, skiprows=1, header=None)
    table = table[table[1] > -8888]
    return sounding(table[0] / 100, table[1] / 10, (table[1] - table[2]) / 10)


def wyoming(path, pandas, xarray):
    table = pandas.read_csv(path)
    return sounding(table["pressure_hPa"], table["temperature_C"], table["dew point temperature_C"])


def thredds(path, pandas, xarray):
    pressure, kelvin, humidity = pandas.read_csv(path).to_numpy()[:, 3:].astype(float).T
    return pressure, kelvin, specific(humidity / 100 * saturation(kelvin), pressure)


def ggg(path, pandas, xarray):
    table = pandas.read_csv(path, skiprows=[*range(10), 11])
    return 100 * table["Pressure"], table["Temp"], specific(table["h2o"], 1)


def gfs(path, pandas, xarray):
    column = xarray.load_dataset(path).isel(longitude=2, latitude=5, time=3)
    return column.air_pressure, column.air_temperature, column.specific_humidity


def cmip(path, pandas, xarray):
    column = xarray.load_dataset(path, decode_times=False).isel(time=700, lat=1, lon=0)
    return column.plev, column.ta, None


def ecrad(path, pandas, xarray):
    column = xarray.load_dataset(path).isel(column=16)
    return column.pressure_hl, column.temperature_hl, column.q


SAMPLES = [
    ("14061619.OAX", spc, 0),
    ("igra2_sounding.txt.zip", igra, 1),
    ("wyoming_sounding.csv", wyoming, 0),
    ("ncss_gfs_csv_point.csv", thredds, 0),
    ("oc_37N_097W_2018010100Z.map", ggg, 0),
    ("met-gfs.nc", gfs, (2 * 17 + 5) * 7 + 3),
    ("ta_Amon_GFDL-CM4_historical_r1i1p1f1_gr1_195001-201412.nc", cmip, 700 * 4 + 2),
    ("ecrad_meridian.nc", ecrad, 16),
]
FAILED_SONDE = "twpsondewnpnC3.b1.20060119.050300.custom.cdf"


def water_column(pressure, humidity):
    """In mm, for humidity on layers, or on levels between which it is a power of pressure."""
    if len(humidity) < len(pressure):
        return abs(np.sum(humidity * np.diff(pressure))) / GRAVITY
    order = np.argsort(pressure)
    fine = np.linspace(pressure.min(), pressure.max(), 100001)
    logarithm = np.interp(np.log(fine), np.log(pressure[order]), np.log(humidity[order]))
    return np.exp(logarithm).mean() * np.ptp(pressure) / GRAVITY


@pytest.mark.parametrize(
    ("name", "reader", "column"), SAMPLES, ids=[s[1].__name__ for s in SAMPLES]
)
def test_a_real_file_agrees_with_another_reading(
    name, reader, column, farwing, read, write, shared, pandas, xarray
):
    path = shared(f"data/profiles-more/{name}")
    pressure, kelvin, humidity = reader(path, pandas, xarray)
    pressure, kelvin = np.asarray(pressure, float), np.asarray(kelvin, float)
    keys = f"atmosphere: {{profile: '{path}', columns: [{column}], set: {{CO2: 400 ppm}}}}\n"
    farwing("run", write("run.yaml", CONFIG + keys), "-o", "out.nc", "--threads", "1")
    result = read("out.nc")
    levels, temperatures = result["pressure"][0, 0], result["temperature"][0, 0]
    assert levels[0] == pytest.approx(pressure.max(), rel=1e-6)
    for level, expected in zip(pressure[pressure > 0], kelvin[pressure > 0], strict=True):
        nearest = np.abs(np.log(levels / level)).argmin()
        assert (levels[nearest], temperatures[nearest]) == pytest.approx(
            (level, expected), rel=1e-6
        )

    if humidity is not None:
        text = farwing("info", path, "--set", f"atmosphere.columns=[{column}]").stdout
        molecules = float(
            next(row for row in text.splitlines() if row.startswith("  H2O")).split()[2]
        )
        water = 10 * molecules * 18.015 / 6.02214e23
        expected = water_column(pressure, np.asarray(humidity, float))
        print(f"{name}: {water:.4g} mm, {100 * (water / expected - 1):+.2f} %")
        assert water == pytest.approx(expected, rel=0.01)


def test_the_only_other_file_is_a_sonde_whose_thermometer_failed(farwing, shared):
    folder = shared("data/profiles-more")
    assert {path.name for path in folder.iterdir()} == {FAILED_SONDE, *(s[0] for s in SAMPLES)}
    assert "temperatures at 1 of its" in farwing("info", folder / FAILED_SONDE, status=2).stderr


def test_a_zip_of_levels_and_surface_is_one_profile(farwing, read, write, scratch):
    for name, variable, units in [("levels.nc", "t", "K"), ("single.nc", "sp", "Pa")]:
        with netCDF4.Dataset(scratch / name, "w") as file:
            file.createDimension("longitude", 2)
            if variable == "t":
                file.createDimension("pressure_level", 3)
                file.createVariable("pressure_level", "f8", "pressure_level")[:] = [1000, 500, 1]
                file["pressure_level"].units = "hPa"
            values = [[288, 250, 270]] * 2 if variable == "t" else [101000, 65000]
            file.createVariable(variable, "f4", list(file.dimensions), zlib=True)[:] = values
            file[variable].units = units
    with zipfile.ZipFile(scratch / "download.nc", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(scratch / "single.nc", "single.nc")
        archive.write(scratch / "levels.nc", "levels.nc")
    write("run.yaml", CONFIG + "atmosphere: {profile: download.nc, set: {CO2: 400 ppm}}")
    farwing("run", "run.yaml", "-o", "first.nc")
    first = read("first.nc")
    np.testing.assert_allclose(first["pressure"][0, :, 0], [101000, 65000])

    write("again.yaml", CONFIG + "atmosphere: {profile: first.nc}")
    farwing("run", "again.yaml", "-o", "again.nc")
    np.testing.assert_allclose(read("again.nc")["radiance"], first["radiance"], rtol=1e-6)


def test_heating_is_by_the_planets_gravity_and_heat_capacity_in_shards_too(farwing, read, write):
    write("mars.csv", "p [Pa],T [K]\n600,220\n200,200\n50,180\n1,150\n")
    keys = "planet: mars\natmosphere: {profile: mars.csv}\nfluxes: true\n"
    write("run.yaml", "lines: builtin\nspectrum: {range: [660, 665]}\n" + keys)
    assert "gravity" not in farwing("run", "run.yaml", "--shard", "0/1", "-o", "part.nc").stderr
    farwing("merge", "part.nc", "-o", "out.nc")
    result = read("out.nc")
    absorbed = np.diff(result["flux_down"][0, 0] - result["flux_up"][0, 0])
    expected = 86400 * absorbed * 3.711 / (770 * -np.diff(result["pressure"][0, 0]))
    np.testing.assert_allclose(result["heating_rate"][0, 0], expected, rtol=1e-6)
    np.testing.assert_allclose(result["mole_fraction"][0, 0, 0], 0.954)


def test_fillers_draw_no_warning(farwing, write):
    amounts = "{CO2: 0.01, Ar: 0.5, He: 0.2, H2: 0.1, N2: 0.19}"
    cell = f"{{type: cell, length: 1 cm, pressure: 1 atm, temperature: 296, vmr: {amounts}}}"
    write("run.yaml", f"lines: builtin\nspectrum: {{points: [667]}}\npaths: [{cell}]\n")
    assert "no lines" not in farwing("run", "run.yaml", "-o", "out.nc").stderr
