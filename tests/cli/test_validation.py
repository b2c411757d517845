"""Real atmospheres: the example configurations, LBLRTM's spectrum and a measured sky.

A bound against a reference is about twice the difference that is measured.
"""

import numpy as np
import pytest
from runs import brightness_temperature

pytestmark = pytest.mark.usefixtures("warm_cache")


@pytest.fixture
def run(farwing, shared, repository, read):
    def run_config(name, *settings):
        files = [f"lines={shared('data/hitran')}"]
        if name != "microwave":
            files += [f"continuum={shared('data/continuum/absco-ref_wv-mt-ckd.nc')}"]
        words = [f"--set={setting}" for setting in (*files, *settings)]
        farwing("run", repository / "config" / f"{name}.yaml", "-o", "out.nc", *words)
        return read("out.nc")

    return run_config


def test_agrees_with_lblrtm(run, shared):
    table = shared("reference/lblrtm/spectrum-1cm.csv")
    low, high, theirs, _ = np.loadtxt(table, delimiter=",", skiprows=1).T
    levels = shared("reference/lblrtm/levels.csv")
    result = run("validation/lblrtm", f"atmosphere.profile={levels}", "spectrum.step=0.002")
    centre, ours = result["wavenumber"], result["radiance"].ravel().astype(float)
    np.testing.assert_allclose(centre, (low + high) / 2)
    assert ours.sum() == pytest.approx(theirs.sum(), rel=2e-5)
    difference = brightness_temperature(centre, ours) - brightness_temperature(centre, theirs)
    assert np.sqrt(np.mean(difference[(centre < 2200) | (centre > 2420)] ** 2)) < 0.04


def test_agrees_with_the_measured_sky_in_the_window(run, shared):
    """With the closure term: MT_CKD's usual one leaves out the haze, and is 2.3 too low."""
    table = shared("reference/aeri/sgp_aeri_20010722_0522Z.txt")
    channel, measured = np.loadtxt(table, comments="%").T
    window = (channel > 800) & (channel < 1000)
    result = run(
        "validation/aeri",
        "continuum_closure=true",
        f"spectrum.range=[{1660 / (2 * 1.03702766)}, 1000]",
        f"atmosphere.profile={shared('reference/aeri/sgp_aeri.full_atm')}",
        "atmosphere.max_levels=30",
        "gases=[H2O, CO2, O3]",
        "spectrum.step=0.01",
    )
    np.testing.assert_allclose(result["wavenumber"], channel[window], atol=0.01)
    assert abs(np.mean(1e3 * result["radiance"].ravel() - measured[window])) < 1.5


@pytest.mark.parametrize("name", ["satellite-nadir", "ground-spectrometer", "limb"])
def test_an_infrared_example_runs(run, name):
    result = run(name, "spectrum={range: [780, 790], step: 0.005}", "gases=[H2O, CO2]")
    temperature = brightness_temperature(result["wavenumber"], result["radiance"].astype(float))
    assert np.all((temperature > 50) & (temperature < 300))


def test_the_microwave_example_is_opaque_at_60_ghz_and_clear_at_10(run):
    result = run("microwave", "spectrum={points: [10, 60], unit: GHz}")
    clear, opaque = result["brightness_temperature"][0, 0, 0]
    assert 4 < clear < 10
    assert 288 < opaque < 295


def test_the_halocarbon_example_shows_less_radiance_with_them(run, shared):
    index = shared("data/xsc/aer/FSCDXS")
    tables = (f"cia={shared('data/cia')}", f"cross_sections={{CFC-11: {index}, CFC-12: {index}}}")
    present, without = run("halocarbons", "spectrum.range=[840, 850]", *tables)["radiance"]
    assert np.all(present < without)


def test_the_cell_example_needs_no_data(farwing, repository, read):
    farwing("run", repository / "config" / "gas-cell.yaml", "-o", "out.nc")
    thin, thick = read("out.nc")["transmittance"][0, 0].mean(axis=-1)
    assert 0.5 < thick < thin < 1
