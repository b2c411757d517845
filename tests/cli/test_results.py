"""What a result file holds."""

import hashlib
from pathlib import Path

import numpy as np
import pytest
from runs import PATHS, SCENARIOS, assert_identical, record, write_columns, write_job

SPECTRA = ("scenario", "column", "path", "wavenumber")
LEVELS = ("scenario", "column", "level")
PROMISED = {
    "wavenumber": (("wavenumber",), "cm-1"),
    "transmittance": (SPECTRA, "1"),
    "radiance": (SPECTRA, "W m-2 sr-1 (cm-1)-1"),
    "brightness_temperature": (SPECTRA, "K"),
    "optical_depth": (("scenario", "column", "layer", "wavenumber"), "1"),
    "flux_up": (LEVELS, "W m-2"),
    "flux_down": (LEVELS, "W m-2"),
    "forcing": (LEVELS, "W m-2"),
    "heating_rate": (("scenario", "column", "layer"), "K day-1"),
    "adjusted_forcing": (("scenario", "column"), "W m-2"),
    "sensitivity": (("scenario", "column"), "K"),
    "feedback": (("column",), "W m-2 K-1"),
    "column_weight": (("column",), "1"),
    "pressure": (LEVELS, "Pa"),
    "temperature": (LEVELS, "K"),
    "altitude": (LEVELS, "m"),
}


@pytest.fixture
def everything(farwing):
    """A result with every variable, and what the run printed."""
    job = write_job(
        spectrum={"range": [14.5, 15.25], "average": 0.25, "unit": "um"},
        atmosphere=write_columns(3) | {"columns": [0, 2]},
        paths=[PATHS[0], PATHS[3] | {"name": "Zelle für CO₂"}],
        scenarios=SCENARIOS[:2],
        fluxes={"bands": [650, 667, 690]},
        climate={"adjust": "stratosphere", "feedback": True},
        output={"variables": [name for name in PROMISED if len(PROMISED[name][0]) == 4]},
    )
    return farwing("run", job, "-o", "out.nc").stdout


def test_variables_and_their_relations(farwing, read, everything):
    result = read("out.nc")
    for name, promised in PROMISED.items():
        assert (result.dimensions[name], result.units[name]) == promised
        assert np.all(np.abs(result[name]) < 1e30), name
    assert list(result["path"]) == ["space", "Zelle für CO₂"]
    assert list(result["column"]) == [0, 2]
    assert np.all(np.diff(result["pressure"]) < 0)
    np.testing.assert_allclose(result["temperature"][0, :, 0], [287, 288.4])

    net = result["flux_down"] - result["flux_up"]
    np.testing.assert_allclose(result["forcing"], net - net[0], atol=1e-12)
    np.testing.assert_allclose(
        result["sensitivity"], result["adjusted_forcing"] / -result["feedback"]
    )
    assert result["band_bounds"].tolist() == [[650, 667], [667, 690]]
    for name in ("flux_up", "flux_down", "forcing"):
        np.testing.assert_allclose(result[f"band_{name}"].sum(axis=2), result[name], atol=1e-5)
    at_tropopause = result["pressure"][0] == result["tropopause_pressure"][:, None]
    assert np.array_equal(result["forcing"][:, at_tropopause], result["tropopause_forcing"])

    weights = result["column_weight"]
    assert weights.sum() == pytest.approx(1)
    for name in result.variables:
        if name.startswith("mean_") and name != "mean_sensitivity":
            axis = result.dimensions[name[5:]].index("column")
            mean = np.average(result[name[5:]], axis=axis, weights=weights)
            np.testing.assert_allclose(result[name], mean, atol=1e-12)

    row = next(line for line in everything.splitlines() if line.startswith("doubled")).split()
    printed = [
        result["mean_flux_up"][1, -1],
        result["mean_flux_down"][1, 0],
        result["mean_forcing"][1, -1],
        result["mean_tropopause_forcing"][1],
        result["mean_forcing"][1, 0],
        result["mean_adjusted_forcing"][1],
        result["mean_adjusted_forcing"][1] / -result["mean_feedback"],
    ]
    np.testing.assert_allclose([float(word) for word in row[1:8]], printed, rtol=5e-3)
    assert " ".join(row) in " ".join(farwing("info", "out.nc").stdout.split())


@pytest.mark.parametrize(("tolerance", "precision"), [(1e-3, np.float32), (1e-6, np.float64)])
def test_dimensions_of_length_one_stay(farwing, read, tolerance, precision):
    farwing("run", write_job(spectrum={"points": [700]}, tolerance=tolerance), "-o", "out.nc")
    result = read("out.nc")
    assert result["radiance"].shape == (1, 1, 1, 1)
    assert result["radiance"].dtype == precision and result["wavenumber"].dtype == np.float64


def test_the_attributes_repeat_the_run(farwing, read, write):
    job = write_job(paths=PATHS, gases=["H2O", "CO2", "O3"])
    farwing("run", job, "--set", "atmosphere.set.CO2=500ppm", "-o", "out.nc")
    attributes = read("out.nc").attributes
    assert attributes["format_version"] == 1
    assert attributes["farwing_version"] in farwing("--version").stdout
    for name in ("lines.par", "air.csv"):
        assert hashlib.sha256(Path(name).read_bytes()).hexdigest() in attributes["input_checksums"]
    assert {"group_edges_H2O", "group_edges_CO2", "group_edges_O3"} <= attributes.keys()
    farwing("run", write("elsewhere/again.yaml", attributes["configuration"]), "-o", "again.nc")
    assert_identical(read("again.nc"), read("out.nc"))


def test_sha256sum_accepts_the_checksums_beside_the_built_in_lines(farwing, read, tool):
    farwing("run", write_job(lines="builtin", spectrum={"points": [700]}), "-o", "out.nc")
    listing = read("out.nc").attributes["input_checksums"]
    assert "builtin" in listing
    assert tool("sha256sum")("--check", "--strict", input=listing).stdout.endswith("air.csv: OK\n")


def test_clipping_is_reported_once_with_its_range(farwing, read, write):
    """Too strong a coupling turns both far wings of a band negative."""
    write("lines.par", "".join(record(2, x, 1e-19) for x in np.linspace(690, 710, 21)))
    job = write_job(
        spectrum={"range": [500, 900], "step": 0.1},
        coupling={"scale": 1.2},
        rayleigh=False,
        gases=["CO2"],
        output={"variables": ["optical_depth"]},
    )
    printed = farwing("run", job, "-o", "out.nc").stderr
    result = read("out.nc")
    assert result["optical_depth"].min() == 0
    [warning] = [line for line in result.attributes["warnings"].splitlines() if "clipped" in line]
    assert printed.count("clipped") == 1 and warning in printed
    ranges = warning.split("within ")[1].split(" cm-1")[0].split(", ")
    (first, below), (above, last) = (map(float, text.split("-")) for text in ranges)
    assert first == 500 and 650 < below < 700 < above < 750 and last == 900

    for index in range(3):
        farwing("run", job, "--shard", f"{index}/3", "-o", f"{index}.nc")
    assert warning in farwing("merge", "0.nc", "1.nc", "2.nc", "-o", "merged.nc").stderr


def test_xarray_finds_the_labels(xarray, everything, read):
    with xarray.open_dataset("out.nc") as data:
        chosen = data.radiance.sel(scenario="doubled", column=2, path="space")
        assert np.array_equal(chosen, read("out.nc")["radiance"][1, 1, 0])
        assert "wavelength" in chosen.coords


def test_results_pass_the_cf_checker(cf_checker, everything, farwing):
    farwing("run", write_job(spectrum={"points": [2e4], "unit": "GHz"}), "-o", "plain.nc")
    farwing("xsec", "--lines", "lines.par", "--gas", "CO2", "--at", "700,701",
            "--pressure", "1atm", "--temperature", 288, "-o", "xsec.nc")  # fmt: skip
    files = ("out.nc", "plain.nc", "xsec.nc")
    done = cf_checker("--test=cf:1.8", "--criteria=strict", *files, status=None)
    assert done.stdout.count("All tests passed") == 3, done.stdout + done.stderr
