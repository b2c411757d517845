"""Fluxes, forcing, adjustment and feedback, as a user asks for them."""

import json

import numpy as np
import pytest

SURFACE, TOP = 0, -1


@pytest.fixture
def doubling(farwing, read, repository):
    """Runs config/co2-doubling.yaml on the built-in lines, with these keys changed."""

    def run(status=0, **settings):
        words = [f"--set={key}={json.dumps(value)}" for key, value in settings.items()]
        config = repository / "config/co2-doubling.yaml"
        done = farwing("run", config, "--set=lines=builtin", *words, "-o", "out.nc", status=status)
        return read("out.nc") if status == 0 else done.stderr

    return run


def test_doubling_co2_warms_the_surface_and_cools_the_stratosphere(doubling):
    result = doubling(model="projection")
    # The value at a tolerance of 1e-5. Water and clouds would mask CO2, down to the familiar 3.7.
    adjusted = result["adjusted_forcing"][1, 0]
    assert adjusted == pytest.approx(5.303, abs=0.004)
    assert 0 < result["forcing"][1, 0, TOP] < adjusted < result["tropopause_forcing"][1, 0]

    # With so little absorption the feedback is close to Planck's, -4 F / T.
    planck = -4 * result["flux_up"][0, 0, TOP] / result["temperature"][0, 0, SURFACE]
    assert result["feedback"][0] == pytest.approx(planck, rel=0.05)
    assert result["sensitivity"][1, 0] == pytest.approx(adjusted / -result["feedback"][0])

    pressure, warming = result["pressure"][0, 0, :-1], result["stratospheric_warming"][1, 0]
    assert np.all(warming[pressure > result["tropopause_pressure"][0]] == 0)
    # A thin layer that only cooled to space would have to halve its Planck function at 667 cm-1.
    thin = -np.log(2) * 270**2 / (1.4388 * 667)
    assert thin < warming[np.abs(pressure - 100).argmin()] < 0.1 * thin
    np.testing.assert_allclose(
        result["band_forcing"].sum(axis=2), result["forcing"], rtol=0, atol=1e-9
    )


def test_the_chosen_points_agree_with_a_fine_even_grid(doubling):
    plain = {"climate": {}, "spectrum.range": [640, 720]}
    found = doubling(**plain)
    exact = doubling(**plain, **{"spectrum.step": 0.0002, "tolerance": 1e-4})
    for name, bound in ("flux_up", 0.05), ("flux_down", 0.05), ("forcing", 0.01):
        assert np.abs(found[name] - exact[name]).max() < bound
    allowed = np.maximum(0.05, 0.01 * np.abs(exact["heating_rate"]))
    assert np.all(np.abs(found["heating_rate"] - exact["heating_rate"]) < allowed)


@pytest.mark.parametrize(
    ("second", "words"),
    [
        ({"name": "more", "scale": {"HCFC-141b": 2}}, "HCFC"),
        ({"name": "first"}, '"first"'),
        ({"name": "none", "scale": {"CO2": 0}}, '"none" does not converge'),
    ],
)
def test_a_bad_scenario_is_refused_and_leaves_no_result(doubling, scratch, second, words):
    settings = {"scenarios": [{"name": "first"}, second], "spectrum.range": [660, 670]}
    assert words in doubling(status=2, **settings)
    assert not (scratch / "out.nc").exists()


@pytest.mark.usefixtures("warm_cache")
def test_rfmip_sites_agree_with_lblrtm(farwing, read, repository, shared):
    """Single sites scatter more than the global mean, most of all through the water continuum."""
    sites, experiments = [3, 50], [8, 0, 5, 2]
    halocarbons = shared("data/xsc/aer/FSCDXS")
    settings = {
        "lines": shared("data/hitran"),
        "continuum": shared("data/continuum/absco-ref_wv-mt-ckd.nc"),
        "atmosphere": {"profile": shared("reference/rfmip/rfmip-input.nc"), "columns": sites},
        "cia": [shared("data/cia/N2-N2_2011.cia")],
        "cross_sections": {"CFC-11": halocarbons, "CFC-12": halocarbons},
    }
    words = [f"--set={key}={json.dumps(value, default=str)}" for key, value in settings.items()]
    farwing("run", repository / "config/rfmip.yaml", *words, "-o", "out.nc")
    result = read("out.nc")

    up, down = (
        read(shared(f"reference/rfmip/{name}-lblrtm.nc"))[name][experiments][:, sites, ::-1]
        for name in ("rlu", "rld")
    )
    np.testing.assert_allclose(result["flux_up"], up, rtol=0.005)
    np.testing.assert_allclose(result["flux_down"], down, rtol=0.01, atol=0.2)
    np.testing.assert_allclose(
        result["forcing"][1:, :, TOP], up[0, :, TOP] - up[1:, :, TOP], rtol=0.04
    )
