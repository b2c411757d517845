"""Work that a run's columns share, against the same columns each by itself."""

import importlib
import json
import re
import warnings

import netCDF4
import numpy as np
import pytest

LEVELS = 17
MORE_CO2 = [{"name": "now"}, {"name": "more", "scale": {"CO2": 4}}]
FLUXES = {"spectrum": {"range": [600, 640]}, "fluxes": {"bands": [600, 617, 640]}}
POINTS = {"spectrum": {"points": [615.0, 648.3, 667.38, 667.9, 700.1, 720.5]}}


def write_columns(count, outliers=()):
    """Seeded air, from polar to tropical. An outlier has a hundred times the CO2."""
    random = np.random.default_rng(1)
    height = np.linspace(0, 1, LEVELS) ** 1.5 * 45  # km
    surface = random.uniform(255, 302, (count, 1))
    temperature = np.maximum(surface - 6.5 * height, 205 + 1.3 * np.maximum(height - 15, 0))
    co2 = np.full((count, LEVELS), 400.0)
    co2[list(outliers)] *= 100
    variables = {
        "pressure": ("Pa", random.uniform(9e4, 1.03e5, (count, 1)) * np.exp(-height / 7)),
        "temperature": ("K", temperature + random.normal(0, 2, (count, LEVELS))),
        "CO2": ("ppm", co2),
    }
    with netCDF4.Dataset("air.nc", "w") as file:
        file.createDimension("column", count)
        file.createDimension("level", LEVELS)
        for name, (units, values) in variables.items():
            variable = file.createVariable(name, "f8", ("column", "level"))
            variable.units = units
            variable[...] = values


@pytest.fixture
def run(farwing, read, write):
    """run(keys, *options) gives the result of air.nc on the built-in lines."""

    def compute(keys, *options, output="out.nc"):
        base = {"lines": "builtin", "atmosphere": {"profile": "air.nc"}}
        write("run.yaml", json.dumps(base | keys))
        farwing("run", "run.yaml", "-o", output, *options)
        return read(output)

    return compute


def alone(run, keys, columns):
    choice = f"atmosphere.columns={[int(column) for column in columns]}"
    return run(keys, "--set", "ensemble=none", "--set", choice, output="alone.nc")


def unseen(result, count):
    """Some columns that were neither trained nor checked on, as far as there are any."""
    seen = [result.attributes[f"ensemble_{use}_columns"] for use in ("trained", "checked")]
    return np.setdiff1d(result["column"], np.concatenate(seen))[:count]


def assert_within(result, full, name, allowed):
    own = result[name][:, np.searchsorted(result["column"], full["column"])]
    assert np.max(np.abs(own - full[name]) / allowed) <= 1, name


def assert_fluxes_within_tolerance(result, full, light=""):
    for name in "flux_up", "flux_down":
        assert_within(result, full, light + name, 0.05)
    assert_within(result, full, light + "forcing", 0.01)
    rates = light + "heating_rate"
    assert_within(result, full, rates, np.maximum(0.05, 0.01 * np.abs(full[rates])))


def assert_same_bits(result, other):
    assert result.variables.keys() == other.variables.keys()
    for name in result.variables:
        np.testing.assert_array_equal(result[name], other[name], name)
    for name in result.attributes:
        np.testing.assert_array_equal(result.attributes[name], other.attributes[name], name)


def test_reduced_fluxes_keep_the_tolerance_and_an_outlier_is_computed_in_full(run):
    write_columns(120, outliers=[7])
    keys = FLUXES | {"scenarios": MORE_CO2, "climate": {"feedback": True}}
    result = run(keys)
    assert np.flatnonzero(result["reduced"] == 0).tolist() == [7]
    assert result.attributes["ensemble_points"] < 400
    assert 0 < result.attributes["ensemble_forcing_error"] < 1
    trained, checked = (
        result.attributes[f"ensemble_{use}_columns"] for use in ("trained", "checked")
    )
    assert not set(trained) & set(checked)

    full = alone(run, keys, np.union1d(unseen(result, 12), [7]))
    assert "reduced" not in full
    assert_fluxes_within_tolerance(result, full)
    assert_within(result, full, "band_flux_up", 0.05)
    assert_within(result, full, "band_forcing", 0.01)
    assert np.abs(result["feedback"][full["column"]] - full["feedback"]).max() < 0.01
    np.testing.assert_array_equal(
        result["flux_up"][:, 7], full["flux_up"][:, full["column"] == 7][:, 0]
    )


def test_the_adjustment_and_kernels_take_the_reduced_set(run):
    write_columns(70)
    keys = FLUXES | {"scenarios": MORE_CO2, "climate": {"adjust": "stratosphere"}}
    keys |= {"jacobians": ["temperature"], "paths": []}
    result = run(keys)
    assert result["reduced"].mean() > 0.9
    full = alone(run, keys, unseen(result, 3))
    assert_within(result, full, "adjusted_forcing", 0.01)
    assert_within(result, full, "stratospheric_warming", 0.3)
    assert_within(
        result, full, "kernel_temperature", 0.01 * np.abs(full["kernel_temperature"]).max()
    )


def test_sunlight_takes_the_reduced_set(run):
    write_columns(90)
    keys = FLUXES | {"scenarios": MORE_CO2, "surface": {"albedo": 0.3}}
    keys |= {"sun": {"zenith": 50, "irradiance": 20000, "spectrum": "blackbody"}}
    result = run(keys)
    assert result["reduced"].all()
    full = alone(run, keys, unseen(result, 4))
    assert np.abs(full["solar_forcing"]).max() > 0.05
    assert_fluxes_within_tolerance(result, full, "solar_")


def test_threads_shards_and_a_damaged_copy_change_no_bit(run, farwing, read, scratch):
    write_columns(40)
    keys = {"spectrum": {"range": [600, 620]}, "fluxes": True}
    whole = run(keys, "--threads", 1)
    assert whole["reduced"].all()
    assert_same_bits(whole, run(keys, "--threads", 3))

    def shard(index):
        farwing("run", "run.yaml", "--shard", f"{index}/4", "-o", f"{index}.nc")

    shard(0)
    (saved,) = scratch.glob("*.ensemble")
    sound, written = saved.read_bytes(), saved.stat().st_mtime_ns
    shard(1)
    assert saved.stat().st_mtime_ns == written
    for index, damaged in (2, sound[:-9] + b"?" + sound[-8:]), (3, sound[:100]):
        saved.write_bytes(damaged)
        shard(index)
        assert saved.read_bytes() == sound
    farwing("merge", *(f"{index}.nc" for index in range(4)), "-o", "merged.nc")
    assert_same_bits(whole, read("merged.nc"))

    write_columns(41)  # the copy is now stale
    shard(0)
    assert saved.read_bytes() != sound


def test_submitting_prepares_once_before_the_shards(run, program, build, tool, read, scratch):
    write_columns(40)
    whole = run({"spectrum": {"range": [600, 610]}, "fluxes": True})
    submit = program(build / "farwing-submit")
    printed = submit("run.yaml", "--shards", 1, "-o", "all.nc", "--dry-run").stdout
    first, shards, _ = re.findall(r"sbatch .*?\nEND_OF_JOB\n", printed, re.DOTALL)
    assert "--dependency=afterany:PREPARE_JOB" in shards

    (scratch / "all.nc.shards").mkdir()
    at_once = "sbatch() { SLURM_ARRAY_TASK_ID=0 bash; }\n"
    tool("bash")("-e", input=at_once + first)
    (saved,) = (scratch / "all.nc.shards").iterdir()
    written = saved.stat().st_mtime_ns
    tool("bash")("-e", input=at_once + printed.removeprefix(first))
    assert saved.stat().st_mtime_ns == written
    np.testing.assert_array_equal(read("all.nc")["flux_up"], whole["flux_up"])


@pytest.mark.usefixtures("xarray")
def test_a_model_gives_the_same_bits_whatever_it_ran_before():
    package = importlib.import_module("farwing")

    def air(surface):
        return {
            "p [hPa]": [1000, 300, 30, 1],
            "T [K]": [surface, 230, 220, 260],
            "CO2 [ppm]": [400] * 4,
        }

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of the demonstration lines
        used, fresh = (package.Model(lines="builtin", **POINTS) for _ in range(2))
        used.run(air(250))
        result = used.run(air(295))
        assert "lookup_error" in result
        assert result.identical(fresh.run(air(295)))
        once = package.run(lines="builtin", atmosphere={"profile": air(295)}, **POINTS)
    assert "lookup_error" not in once
    np.testing.assert_allclose(result.brightness_temperature, once.brightness_temperature, atol=0.1)


@pytest.mark.parametrize("model", ["auto", "truncated", "rosenkranz"])
def test_a_table_keeps_the_tolerance_of_spectra(run, model):
    write_columns(64, outliers=[3])
    stored = ["optical_depth", "transmittance", "brightness_temperature"]
    keys = POINTS | {"model": model, "output": {"variables": stored}}
    keys |= {"scenarios": [{"name": "now"}, {"name": "warm", "warming": 4}]}
    result = run(keys)
    assert 0 < result["lookup_error"].max() < 1
    exact = alone(run, keys | {"method": "direct"}, range(8))
    assert_within(result, exact, "optical_depth", 1e-3 * np.maximum(exact["optical_depth"], 1e-3))
    assert_within(result, exact, "transmittance", 1e-3)
    assert_within(result, exact, "brightness_temperature", 0.1)


def test_a_table_gives_a_column_the_same_bits_in_any_company(run):
    write_columns(90)
    first = run(POINTS, "--set", f"atmosphere.columns={list(range(70))}", "--threads", 1)
    second = run(POINTS, "--set", f"atmosphere.columns={list(range(89, 19, -1))}", "--threads", 3)
    assert "lookup_error" in first
    np.testing.assert_array_equal(first["radiance"][:, 20:], second["radiance"][:, :19:-1])


def test_jacobians_through_a_table(run):
    write_columns(64)
    keys = POINTS | {"jacobians": ["temperature", "CO2"]}
    result, exact = run(keys), alone(run, keys | {"method": "direct"}, range(4))
    assert "lookup_error" in result
    for name in "jacobian_temperature", "jacobian_gas":
        assert_within(result, exact, name, 0.01 * np.abs(exact[name]).max())


def test_few_columns_share_nothing(run):
    write_columns(3)
    result = run(FLUXES)
    assert "reduced" not in result
    np.testing.assert_array_equal(result["flux_up"], alone(run, FLUXES, range(3))["flux_up"])


@pytest.mark.usefixtures("warm_cache")
def test_real_lines_on_real_columns(run, shared):
    keys = {
        "lines": [str(shared(f"data/hitran/{gas}.par.gz")) for gas in ("H2O", "CO2")],
        "continuum": str(shared("data/continuum/absco-ref_wv-mt-ckd.nc")),
        "atmosphere": {"profile": str(shared("reference/rfmip/rfmip-input.nc"))},
        "model": "projection",
        "spectrum": {"range": [560, 580]},
        "fluxes": True,
        "scenarios": MORE_CO2,
    }
    result = run(keys)
    assert result["reduced"].mean() > 0.9
    assert_fluxes_within_tolerance(result, alone(run, keys, unseen(result, 3)))
