"""Whole runs against known answers, and the fast method against the direct one."""

from pathlib import Path

import numpy as np
import pytest
from runs import (
    CELL,
    PATHS,
    SCENARIOS,
    assert_identical,
    brightness_temperature,
    planck,
    record,
    write_job,
    write_lines,
    write_profile,
)

ALL_SPECTRA = ["transmittance", "radiance", "brightness_temperature", "optical_depth"]


@pytest.fixture
def run(farwing, read):
    def run_job(*options, **keys):
        farwing("run", write_job(**keys), "-o", "out.nc", "--threads", 1, *options)
        return read("out.nc")

    return run_job


@pytest.mark.parametrize(("tolerance", "error"), [(1e-3, 1e-5), (1e-6, 1e-8)])
def test_isothermal_air_over_a_black_surface_gives_plancks_law(run, tolerance, error):
    write_profile([260] * 10)
    paths = [{"name": "down", "type": "nadir"}, {"name": "slant", "type": "nadir", "angle": 50}]
    result = run(paths=paths, tolerance=tolerance)
    assert result["transmittance"].min() < 1e-6 < 0.5 < result["transmittance"].max()
    assert np.abs(result["radiance"] / planck(result["wavenumber"], 260) - 1).max() < error
    assert np.abs(result["brightness_temperature"] - 260).max() < 100 * error


def test_a_cell_gives_beers_law(run, write):
    """One Lorentz line at 296 K, so that the formula needs no partition sum."""
    write("lines.par", record(2, 700.0, 2e-20, air=0.07, own=0.09))
    cell = CELL | {"pressure": "0.5 atm", "temperature": 296}
    result = run(
        atmosphere=None,
        paths=[cell, cell | {"name": "long", "length": "60 cm"}],
        scenarios=[{"name": "full"}, {"name": "empty", "scale": {"CO2": 0}}],
        spectrum={"range": [699, 701], "step": 0.001},
        doppler=False,
        rayleigh=False,
        tolerance=1e-6,
        output={"variables": ALL_SPECTRA},
    )
    nu = result["wavenumber"]
    width = 0.5 * (0.07 * 0.99 + 0.09 * 0.01)
    shape = width / np.pi / ((nu - 700 + 0.5 * 0.001) ** 2 + width**2)
    shape *= nu * np.expm1(-1.438776877 * nu / 296) / (700 * np.expm1(-1.438776877 * 700 / 296))
    density = 0.01 * 0.5 * 101325 / (1.380649e-23 * 296) * 1e-6
    depth = 2e-20 * shape * density * np.array([[20], [60]])
    assert depth.max() > 1
    np.testing.assert_allclose(result["optical_depth"][0, 0], depth, rtol=2e-6)
    np.testing.assert_allclose(result["transmittance"][0, 0], np.exp(-depth), atol=1e-6)
    np.testing.assert_allclose(result["radiance"][0, 0], -np.expm1(-depth) * planck(nu, 296), 2e-6)
    assert np.all(result["transmittance"][1] == 1)


def test_a_scenario_of_cells_must_name_a_gas_that_they_hold(farwing):
    scenarios = [{"name": "now"}, {"name": "ozone", "scale": {"O3": 2}}]
    job = write_job(atmosphere=None, paths=[CELL], scenarios=scenarios)
    assert "O3, which is absent" in farwing.refuses("run", job, "-o", "out.nc")


def test_a_range_may_start_at_zero(run, farwing):
    result = run(spectrum={"range": [0, 400], "step": 100, "unit": "GHz"}, model="truncated")
    assert result["wavenumber"][0] == 0
    np.testing.assert_allclose(result["brightness_temperature"], 290, atol=1e-3)
    job = write_job(spectrum={"range": [0, 2]}, instrument={"shape": "boxcar", "width": 1})
    assert "no brightness temperature at 0" in farwing.refuses("run", job, "-o", "out.nc")


@pytest.mark.parametrize("step", [0.07, 5])
def test_fluxes_cover_a_range_that_the_step_does_not_divide(run, step):
    write_profile([260] * 10)
    result = run(spectrum={"range": [700, 701], "step": step}, fluxes=True)
    np.testing.assert_allclose(result["flux_up"], np.pi * planck(700.5, 260), rtol=1e-3)


def test_a_range_without_lines_is_clear(run):
    result = run(spectrum={"range": [2000, 2001]}, model="truncated", rayleigh=False)
    assert np.all(result["transmittance"] == 1)
    np.testing.assert_allclose(result["brightness_temperature"], 290, atol=1e-3)


@pytest.mark.parametrize(
    "keys",
    [
        {"paths": PATHS, "scenarios": SCENARIOS, "output": {"variables": ALL_SPECTRA}},
        {"instrument": {"shape": "gaussian", "width": 0.5}, "fluxes": True, "paths": PATHS[:1]},
        {
            "spectrum": {"range": [640, 700]},
            "scenarios": SCENARIOS[:2],
            "climate": {"adjust": "stratosphere", "feedback": True},
        },
        {"columns": 7, "spectrum": {"points": [650, 667.5, 700]}},
    ],
    ids=["paths", "instrument and fluxes", "climate", "small columns"],
)
def test_threads_change_no_bit(farwing, read, keys):
    for threads in (1, 2, 5):
        farwing("run", write_job(**keys), "-o", f"{threads}.nc", "--threads", threads)
    assert_identical(read("2.nc"), read("1.nc"))
    assert_identical(read("5.nc"), read("1.nc"))


def assert_keeps_tolerance(result, exact, tolerance):
    """The promise, for each variable that the result has."""
    bounds = {
        "optical_depth": lambda x: np.maximum(x, 1e-3),
        "transmittance": lambda x: 1,
        "brightness_temperature": lambda x: 100,
        "flux_up": lambda x: 50,
        "flux_down": lambda x: 50,
        "forcing": lambda x: 10,
        "heating_rate": lambda x: np.maximum(50, 10 * np.abs(x)),
    }
    checked = [name for name in bounds if name in result]
    assert checked
    for name in checked:
        share = np.abs(result[name] - exact[name]) / (tolerance * bounds[name](exact[name]))
        assert share.max() <= 1, f"{name} at {np.unravel_index(share.argmax(), share.shape)}"


def test_a_sub_range_agrees_with_the_full_range(run):
    full = run(paths=PATHS)
    part = run(paths=PATHS, spectrum={"range": [655.55, 671], "step": 0.01})
    cut = {name: values[..., 3555:5101] for name, values in full.variables.items() if values.ndim}
    np.testing.assert_allclose(part["wavenumber"], cut["wavenumber"], rtol=1e-14)
    assert_keeps_tolerance(part, cut, 1e-3)


def points_near_lines(count=150):
    """Line cores, their flanks, and the gaps between lines."""
    random = np.random.default_rng(5)
    centres = [float(line[3:15]) for line in Path("lines.par").read_text().splitlines()]
    offsets = random.choice([-1, 1], count) * 10 ** random.uniform(-4, 0.5, count)
    return np.round(random.choice(centres, count) + offsets, 6).tolist()


@pytest.mark.parametrize(("low", "high"), [(1, 6), (600, 760), (2250, 2400)])
def test_spectra_keep_the_tolerance(run, low, high):
    """Each variable is also asked for alone, which lets the line sum take its widest liberties."""
    write_lines(low, high)
    keys = {
        "spectrum": {"points": [x for x in points_near_lines() if x > 0] + [high + 300]},
        "paths": PATHS,
        "scenarios": SCENARIOS,
        "surface": {"emissivity": 0.9},
    }
    exact = run(**keys, method="direct", tolerance=1e-8, output={"variables": ALL_SPECTRA})
    for tolerance in (1e-3, 1e-6):
        for name in ("transmittance", "brightness_temperature", "optical_depth"):
            result = run(**keys, tolerance=tolerance, output={"variables": [name]})
            assert_keeps_tolerance(result, exact, tolerance)


def test_fluxes_keep_the_tolerance(run):
    """On one grid, so that only the absorption differs."""
    write_lines(660, 680, count=12)
    keys = {"spectrum": {"range": [660, 680], "step": 0.004}, "fluxes": True}
    exact = run(**keys, scenarios=SCENARIOS, method="direct", tolerance=1e-8)
    assert np.abs(exact["forcing"]).max() > 0.1
    for tolerance in (1e-3, 1e-6):
        result = run(**keys, scenarios=SCENARIOS, tolerance=tolerance)
        assert_keeps_tolerance(result, exact, tolerance)


def test_scenarios_that_share_absorption_match_runs_of_their_own(run):
    scenarios = [
        *SCENARIOS,
        {"name": "none", "scale": {"CO2": 0}},
        {"name": "venus", "set": {"CO2": 0.2}},
        {"name": "both", "scale": {"CO2": 0.7, "O3": 3}},
        {"name": "warm doubled", "scale": {"CO2": 2}, "warming": 3, "humidity": "fixed-relative"},
    ]
    keys = {"spectrum": {"points": None}, "paths": PATHS, "output": {"variables": ALL_SPECTRA}}
    write_job()
    keys["spectrum"]["points"] = points_near_lines(60)
    together = run(**keys, scenarios=scenarios)
    for index, scenario in enumerate(scenarios):
        alone = run(**keys, scenarios=[scenario], method="direct", tolerance=1e-8)
        assert_keeps_tolerance({name: together[name][[index]] for name in ALL_SPECTRA}, alone, 1e-3)


def test_averages_are_the_means_of_the_fine_spectrum(run):
    keys = {"paths": PATHS[:2], "scenarios": SCENARIOS[:2], "output": {"variables": ALL_SPECTRA}}
    spectrum = {"range": [630.5, 701], "step": 0.005}
    fine = run(**keys, spectrum=spectrum)
    means = run(**keys, spectrum=spectrum | {"average": 3})
    edges = [*np.arange(630.5, 700, 3), 701]
    np.testing.assert_allclose(means["wavenumber_bounds"], np.c_[edges[:-1], edges[1:]])
    np.testing.assert_allclose(means["wavenumber"], means["wavenumber_bounds"].mean(axis=1))
    places = np.rint((np.array(edges) - 630.5) / 0.005).astype(int)
    for name in ("transmittance", "radiance", "optical_depth"):
        values = fine[name].astype(float)
        middles = (values[..., 1:] + values[..., :-1]) / 2
        expected = np.add.reduceat(middles, places[:-1], axis=-1) / np.diff(places)
        np.testing.assert_allclose(means[name], expected, rtol=1e-6, atol=1e-30)
    expected = brightness_temperature(means["wavenumber"], means["radiance"].astype(float))
    np.testing.assert_allclose(means["brightness_temperature"], expected, atol=1e-3)


def test_an_instrument_is_right_across_chunks_and_at_the_ends(run):
    fine = run(spectrum={"range": [630, 730], "step": 0.005})
    seen = run(
        spectrum={"range": [640, 720], "step": 0.005},
        instrument={"shape": "gaussian", "width": 2, "step": 0.5},
        output={"variables": ["brightness_temperature"]},
    )
    np.testing.assert_allclose(seen["wavenumber"], np.linspace(640, 720, 161))
    weights = np.exp(-np.log(2) * (fine["wavenumber"] - seen["wavenumber"][:, None]) ** 2)
    radiance = weights @ fine["radiance"][0, 0, 0].astype(float) / weights.sum(axis=1)
    expected = brightness_temperature(seen["wavenumber"], radiance)
    np.testing.assert_allclose(seen["brightness_temperature"][0, 0, 0], expected, atol=0.02)


def test_an_instrument_may_skip_whole_chunks(run):
    instrument = {"shape": "boxcar", "width": 1}
    dense = run(instrument=instrument | {"step": 1})
    sparse = run(instrument=instrument | {"step": 40})
    np.testing.assert_allclose(sparse["radiance"], dense["radiance"][..., ::40], rtol=1e-3)


@pytest.mark.parametrize(
    ("unit", "coordinate", "to_wavenumber", "spectrum"),
    [
        ("um", "wavelength", lambda x: 1e4 / x, {"range": [14, 15], "step": 0.01}),
        ("nm", "wavelength", lambda x: 1e7 / x, {"points": [14000, 15000, 14500]}),
        ("GHz", "frequency", lambda x: x / 29.9792458, {"range": [19000, 21000], "step": 20}),
    ],
)
def test_other_units_give_the_same_spectrum(run, unit, coordinate, to_wavenumber, spectrum):
    result = run(spectrum=spectrum | {"unit": unit})
    assert np.all(np.diff(result["wavenumber"]) > 0)
    np.testing.assert_allclose(result["wavenumber"], to_wavenumber(result[coordinate]), rtol=1e-14)
    given = spectrum.get("points") or np.linspace(*spectrum["range"], 101)
    np.testing.assert_allclose(np.sort(result[coordinate]), np.sort(given), rtol=1e-14)
    assert_keeps_tolerance(result, run(spectrum={"points": result["wavenumber"].tolist()}), 1e-3)


def test_bins_of_wavelength_end_where_the_range_does(run):
    result = run(spectrum={"range": [14, 14.25], "average": 0.1, "unit": "um"})
    np.testing.assert_allclose(result["wavelength"], [14.225, 14.15, 14.05])
    for radiance, edges in zip(result["radiance"].flat, result["wavenumber_bounds"], strict=True):
        one = run(spectrum={"range": edges.tolist(), "average": 100})
        assert one["radiance"].item() == pytest.approx(radiance, rel=2e-3)


def test_the_default_step_resolves_the_lines(run):
    spectrum = {"range": [660, 680], "average": 1}
    default = run(paths=PATHS, spectrum=spectrum)
    assert_keeps_tolerance(default, run(paths=PATHS, spectrum=spectrum | {"step": 5e-5}), 1e-3)


def test_a_coarse_step_gets_a_warning(run):
    assert "too coarse" in run(spectrum={"range": [660, 680], "step": 0.5}).attributes["warnings"]
    assert "coarse" not in run(spectrum={"range": [660, 680], "step": 5e-4}).attributes["warnings"]
