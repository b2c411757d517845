"""Results as tables, held to the netCDF file of the same run."""

import csv
from pathlib import Path

import netCDF4
import numpy as np
from runs import PATHS, write_job


def rows_of(path):
    with Path(path).open(newline="") as file:
        return list(csv.DictReader(file))


def field(rows, heading):
    return np.array([row[heading] or "nan" for row in rows], float)


def test_one_spectrum_is_a_plain_table_of_numbers(farwing, read, scratch):
    job = write_job(spectrum={"range": [14, 15], "unit": "um", "average": 0.1})
    farwing("run", job, "-o", "out.csv")
    assert not list(scratch.glob("out.csv?*"))
    farwing("run", job, "-o", "out.nc")
    result, rows = read("out.nc"), rows_of("out.csv")
    assert np.loadtxt("out.csv", delimiter=",", skiprows=1).shape == (10, 7)
    for heading, expected in {
        "wavenumber [cm-1]": result["wavenumber"],
        "wavenumber_bounds_1": result["wavenumber_bounds"][:, 1],
        "wavelength [um]": result["wavelength"],
        "transmittance": result["transmittance"],
        "brightness_temperature [K]": result["brightness_temperature"],
    }.items():
        np.testing.assert_allclose(field(rows, heading), expected.ravel(), rtol=1e-7)


def test_many_spectra_are_rows_and_their_names_stay_text(farwing, read):
    names = ['say "a", b', "=1+1"]
    job = write_job(
        columns=3,
        spectrum={"range": [660, 667], "step": 0.01},
        paths=PATHS[:2],
        scenarios=[{"name": names[0]}, {"name": names[1], "scale": {"CO2": 2}}],
        output={"variables": ["radiance", "optical_depth"]},
    )
    farwing("run", job, "-o", "out.nc")
    for shard in range(2):
        farwing("run", job, "--shard", f"{shard}/2", "-o", f"{shard}.nc")
    farwing("merge", "0.nc", "1.nc", "-o", "out.CSV")
    result, rows = read("out.nc"), rows_of("out.CSV")
    shape = result["radiance"].shape
    assert [rows[0]["scenario"], rows[-1]["scenario"]] == [names[0], "'=1+1"]
    assert (rows[-1]["column"], rows[-1]["path"]) == ("2", "sky")
    radiance = field(rows, "radiance [W m-2 sr-1 (cm-1)-1]").reshape(shape)
    np.testing.assert_allclose(radiance, result["radiance"], rtol=1e-7)
    depth = field(rows, "optical_depth_3").reshape(shape)[:, :, 1]
    np.testing.assert_allclose(depth, result["optical_depth"][:, :, 3], rtol=1e-7)


def test_fluxes_run_over_the_levels(farwing, read):
    job = write_job(
        spectrum={"range": [660, 680]},
        fluxes={"bands": 10},
        scenarios=[{}, {"scale": {"CO2": 2}}],
    )
    farwing("run", job, "-o", "out.nc")
    farwing("run", job, "-o", "out.csv")
    result, rows = read("out.nc"), rows_of("out.csv")
    heating = field(rows, "heating_rate [K day-1]").reshape(2, -1)
    assert np.isnan(heating[:, -1]).all()
    np.testing.assert_allclose(heating[:, :-1], result["heating_rate"][:, 0], rtol=1e-7)
    forcing = field(rows, "band_forcing_1 [W m-2]").reshape(2, -1)
    np.testing.assert_allclose(forcing, result["band_forcing"][:, 0, 1], rtol=1e-7)


def test_a_name_that_cannot_be_honoured_is_reported(farwing, scratch):
    job = write_job(spectrum={"range": [660, 662]}, fluxes=True, paths=PATHS[:1])
    for check in ([], ["--check"]):
        assert "both spectra and fluxes" in farwing.refuses("run", job, "-o", "out.csv", *check)
    assert not list(scratch.glob("out*"))
    assert "out.txt will be a netCDF file" in farwing("run", job, "-o", "out.txt").stderr


def test_a_mean_optical_depth_says_what_it_is(farwing):
    job = write_job(spectrum={"range": [660, 662]}, output={"variables": "optical_depth"})
    assert "-ln" not in farwing("run", job, "-o", "fine.nc").stderr
    assert "-ln" in farwing("run", job, "--set", "spectrum.average=1", "-o", "mean.nc").stderr
    with netCDF4.Dataset("mean.nc") as file:
        assert "mean of the optical depth" in file["optical_depth"].comment
