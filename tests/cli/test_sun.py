"""Sunlight in whole runs, on made-up lines."""

import json

import numpy as np
import pytest
from runs import SCENARIOS, assert_identical, planck, write_job, write_lines

SUN = {"zenith": 60, "spectrum": "blackbody"}
SIGMA = 5.670374419e-8


def black_sun(wavenumber):
    return 1361 * np.pi * planck(wavenumber, 5772) / (SIGMA * 5772**4)


def rayleigh_depth(wavenumber):
    """Of the whole atmosphere at 1013.25 hPa, by Hansen and Travis (1974)."""
    square = (wavenumber / 1e4) ** 2
    return 0.008569 * square**2 * (1 + 0.0113 * square + 0.00013 * square**2)


@pytest.fixture
def run(farwing, read):
    """Lines from 6000 to 6160 cm-1, in sunlight."""
    write_lines(6000, 6160)

    def run_job(*options, **keys):
        usual = {
            "spectrum": {"range": [6020, 6140]},
            "sun": SUN,
            "surface": {"albedo": 0.3},
            "fluxes": True,
        }
        farwing("run", write_job(**usual | keys), "-o", "out.nc", *options)
        return read("out.nc")

    return run_job


def test_the_beam_follows_beers_law_and_the_budget_closes(run):
    spectrum = {"range": [6020, 6140], "step": 0.01}
    result = run(spectrum=spectrum, paths=[], output={"variables": ["optical_depth"]})
    wavenumber, depth = result["wavenumber"], result["optical_depth"][0, 0].astype(float)
    above = np.vstack([np.cumsum(depth[::-1], axis=0)[::-1], np.zeros_like(wavenumber)])
    beam = 0.5 * black_sun(wavenumber) * np.exp(-above / 0.5)
    expected = 0.005 * (beam[:, 1:] + beam[:, :-1]).sum(axis=1)
    np.testing.assert_allclose(result["solar_flux_direct"][0, 0], expected, rtol=2e-4)
    up, down = result["solar_flux_up"][0, 0], result["solar_flux_down"][0, 0]
    assert down[-1] == pytest.approx(expected[-1], rel=1e-6)
    assert up[0] == pytest.approx(0.3 * down[0], rel=1e-6)
    heat = 1004.64 * -np.diff(result["pressure"][0, 0]) / 9.80665 / 86400
    absorbed = heat @ result["solar_heating_rate"][0, 0]
    assert absorbed > 0.01 * down[-1]
    assert up[-1] + absorbed + 0.7 * down[0] == pytest.approx(down[-1], rel=1e-6)


@pytest.mark.parametrize("zenith", [0, 85])
def test_the_tolerance_holds_against_a_fine_even_grid(run, zenith):
    keys = {"sun": SUN | {"zenith": zenith, "irradiance": 1361 * 30}, "scenarios": SCENARIOS[:2]}
    chosen = run(**keys)  # as bright as the whole near infrared
    fine = run(spectrum={"range": [6020, 6140], "step": 0.001}, tolerance=1e-5, **keys)
    for name in ("solar_flux_up", "solar_flux_down", "solar_flux_direct"):
        np.testing.assert_allclose(chosen[name], fine[name], atol=0.05, rtol=0)
    np.testing.assert_allclose(chosen["solar_forcing"], fine["solar_forcing"], atol=0.01, rtol=0)
    heating = fine["solar_heating_rate"]
    assert np.all(abs(chosen["solar_heating_rate"] - heating) < np.maximum(0.05, 0.01 * heating))


def test_bands_add_up_and_an_albedo_may_be_a_spectrum(run, write):
    write("ground.csv", "wavenumber,albedo\n6080,0.1\n6080,0.6\n")
    for albedo in ("ground.csv", [[6080, 0.1], [6080, 0.6]]):
        keys = {"fluxes": {"bands": 60}, "scenarios": SCENARIOS[:2]}
        result = run(surface={"albedo": albedo}, **keys)
        for name in ("solar_flux_up", "solar_flux_down", "solar_flux_direct", "solar_forcing"):
            np.testing.assert_allclose(result[f"band_{name}"].sum(axis=2), result[name], atol=1e-12)
            np.testing.assert_array_equal(result[f"mean_{name}"], result[name][:, 0])
        up, down = (result[f"band_solar_flux_{way}"][0, 0, :, 0] for way in ("up", "down"))
        np.testing.assert_allclose(up / down, [0.1, 0.6], rtol=1e-5)


def test_without_an_albedo_the_emissivity_gives_it(run):
    result = run(surface={"emissivity": 0.9})
    assert "albedo is taken as 0.1" in result.attributes["warnings"]
    surface = result["solar_flux_up"][0, 0, 0] / result["solar_flux_down"][0, 0, 0]
    assert surface == pytest.approx(0.1, rel=1e-5)


def test_thermal_fluxes_stay_as_they_are_and_the_night_is_dark(farwing, read):
    keys = {"fluxes": True, "surface": {"albedo": 0.2}, "spectrum": {"range": [500, 7000]}}
    results = []
    for sun in (None, SUN | {"zenith": 90}, SUN):
        farwing("run", write_job(sun=sun, **keys), "-o", "out.nc")
        results.append(read("out.nc"))
    none, night, day = results
    assert "solar_flux_up" not in none
    assert not any(night[name].any() for name in night.variables if "solar" in name)
    for name in ("flux_up", "flux_down"):
        np.testing.assert_allclose(night[name], none[name], atol=1e-4, rtol=0)
        np.testing.assert_allclose(day[name], none[name], atol=0.05, rtol=0)
    share = black_sun(np.arange(500.5, 7000)).sum() / 1361
    assert f"holds only {100 * share:.1f} % of the sunlight" in day.attributes["warnings"]


def test_a_clear_blue_sky_scatters_half_of_what_the_beam_loses_upwards(run):
    keys = {"spectrum": {"range": [11990, 12010]}, "surface": {"albedo": 0}, "gases": ["CO2"]}
    keys["atmosphere"] = {"profile": "us-standard"}
    result = run(**keys)
    up, down, direct = (result[f"solar_flux_{way}"][0, 0] for way in ("up", "down", "direct"))
    assert np.log(down[-1] / direct[0]) == pytest.approx(rayleigh_depth(12000) / 0.5, rel=0.01)
    assert up[-1] == pytest.approx(0.5 * (down[-1] - direct[0]), rel=0.005)
    assert run(rayleigh=False, **keys)["solar_flux_up"].max() < 1e-12


def test_scattering_takes_light_out_of_every_path(run):
    keys = {"sun": None, "fluxes": None, "spectrum": {"points": [18000, 25000]}}
    keys["atmosphere"] = {"profile": "us-standard"}
    cell = {"type": "cell", "length": "7.995 km", "pressure": "1 atm", "temperature": 273.15}
    paths = [{"type": "nadir"}, {"type": "zenith"}, cell | {"vmr": {"CO2": 4e-4}}]
    depth = -np.log(run(paths=paths, **keys)["transmittance"][0, 0])
    np.testing.assert_allclose(depth, [rayleigh_depth(np.array([18000, 25000]))] * 3, rtol=0.01)
    assert run(paths=paths, rayleigh=False, **keys)["transmittance"].min() > 1 - 1e-6


def test_a_profile_file_brings_its_own_sun(run, shared, read):
    path = shared("reference/rfmip/rfmip-input.nc")
    atmosphere = {"profile": str(path), "columns": [0, 1, 2]}
    result = run(atmosphere=atmosphere, surface=None, sun={"spectrum": "blackbody"})
    given = read(path)
    cosine = np.maximum(np.cos(np.radians(given["solar_zenith_angle"][:3])), 0)
    band = black_sun(np.arange(6020.5, 6140)).sum() / 1361
    up, down = result["solar_flux_up"][0], result["solar_flux_down"][0]
    incoming = cosine * given["total_solar_irradiance"][:3] * band
    np.testing.assert_allclose(down[:, -1], incoming, rtol=1e-5)
    np.testing.assert_allclose(up[:, 0], given["surface_albedo"][:3] * down[:, 0], rtol=1e-5)


def test_a_site_of_rfmip_against_lblrtm(farwing, shared, read, warm_cache):
    data = shared("data")
    job = write_job(
        lines=[str(data / "hitran"), str(data / "hitran-extra")],
        model="projection",
        continuum=str(data / "continuum/absco-ref_wv-mt-ckd.nc"),
        cia=[str(data / "cia")],
        cross_sections={"O3": str(data / "xsc-uv/O3-serdyuchenko.xsc")},
        spectrum={"range": [250, 50000]},
        atmosphere={"profile": str(shared("reference/rfmip/rfmip-input.nc")), "columns": [0]},
        sun={"spectrum": str(data / "solar/kurucz-nrlssi2-1cm.csv")},
        fluxes=True,
    )
    farwing("run", job, "-o", "out.nc")
    for ours, theirs in {"solar_flux_up": "rsu", "solar_flux_down": "rsd"}.items():
        expected = read(shared(f"reference/rfmip/{theirs}-lblrtm.nc"))[theirs][0, 0, ::-1]
        np.testing.assert_allclose(read("out.nc")[ours][0, 0], expected, atol=0.4, rtol=0)


def test_shards_threads_and_the_stored_configuration_give_the_same(run, farwing, read, write):
    whole = run("--threads", 1, scenarios=SCENARIOS, fluxes={"bands": 50})
    for shard in range(3):
        farwing("run", "job.yaml", "-o", f"{shard}.nc", "--shard", f"{shard}/3", "--threads", 2)
    farwing("merge", "0.nc", "1.nc", "2.nc", "-o", "parts.nc")
    assert_identical(read("parts.nc"), whole)
    farwing("run", write("again.yaml", whole.attributes["configuration"]), "-o", "again.nc")
    np.testing.assert_array_equal(read("again.nc")["solar_forcing"], whole["solar_forcing"])


def test_the_adjustment_counts_absorbed_sunlight(farwing, read):
    """The stratosphere gives off the sunlight that it gains, and up to half of that goes down."""
    keys = {
        "spectrum": {"range": [600, 760]},
        "surface": {"albedo": 0.2},
        "scenarios": SCENARIOS[:2],
        "climate": {"adjust": "stratosphere"},
    }
    results = []
    for irradiance in (0, 1e5):  # so bright that it matters at 15 um
        sun = SUN | {"irradiance": irradiance}
        farwing("run", write_job(sun=sun, **keys), "-o", "out.nc")
        results.append(read("out.nc"))
    dark, lit = results
    gained = lit["solar_forcing"][1, 0, -1] - lit["solar_tropopause_forcing"][1, 0]
    assert gained > 0.1
    warming = (lit["stratospheric_warming"] - dark["stratospheric_warming"])[1, 0]
    assert warming.max() > 0.5 and warming.min() > -0.05
    change = (lit["adjusted_forcing"] - dark["adjusted_forcing"])[1, 0]
    sent_down = change - lit["solar_tropopause_forcing"][1, 0]
    assert 0.1 * gained < sent_down < 0.6 * gained


CLEAR = {
    "fluxes": None,
    "atmosphere": {"profile": "us-standard"},
    "spectrum": {"points": [13000]},
    "gases": ["CO2"],
}


def air_mass(run, zenith, **path):
    """Of Rayleigh scattering, over the vertical from the ground."""
    paths = [{"type": "sun"} | path, {"type": "zenith"}]
    result = run(sun=SUN | {"zenith": zenith}, paths=paths, tolerance=1e-6, **CLEAR)
    slant, vertical = result["transmittance"].ravel()
    expected = [slant * black_sun(13000), 0]
    np.testing.assert_allclose(result["solar_irradiance"].ravel(), expected, rtol=1e-6)
    return np.log(slant) / np.log(vertical) if slant > 0 else np.inf


@pytest.mark.parametrize("zenith", [0, 60, 85, 90])
def test_a_sun_path_has_the_published_air_mass(run, zenith):
    """Young (1994), against the true zenith angle. At 90 degrees, refraction takes a sixth off."""
    x = np.cos(np.radians(zenith))
    young = np.polyval([1.002432, 0.148386, 0.0096467], x)
    young /= np.polyval([1, 0.149864, 0.0102963, 0.000303978], x)
    assert air_mass(run, zenith) == pytest.approx(young, rel=0.004)


def test_the_ground_hides_the_sun_half_a_degree_after_it_has_set(run):
    assert air_mass(run, 90.5) < 40
    assert air_mass(run, 90.7) == air_mass(run, 90.1, refraction=False) == np.inf
    assert (
        "below the horizon"
        in run(sun=SUN | {"zenith": 120}, paths={"type": "sun"}, **CLEAR).attributes["warnings"]
    )


def test_from_orbit_a_low_sun_is_seen_through_the_limb(run):
    """A ray that grazes 25 km is bent by 0.04 degrees, which lifts it by 1.9 km."""
    radius, height = 6371.0, 600.0
    density = 1 / 2.547e19 * 8.334e17  # at 25 km, over that at the ground
    refractivity = 2.73e-4 * density
    bending = refractivity * np.sqrt(2 * np.pi * (radius + 25) / 6.3)
    zenith = np.pi - np.arcsin((1 + refractivity) * (radius + 25) / (radius + height)) + bending
    paths = [{"type": "sun", "observer": "600 km"}, {"type": "limb", "tangent": "25 km"}]
    result = run(sun=SUN | {"zenith": np.degrees(zenith)}, paths=paths, **CLEAR)
    sunward, limb = np.log(result["transmittance"].ravel())
    assert sunward == pytest.approx(limb, rel=0.015)


def test_a_nadir_path_sees_the_reflected_beam_through_both_legs(run):
    paths = [{"type": "nadir", "angle": 30}, {"type": "sun"}]
    spectrum = {"range": [6020, 6140], "step": 0.02}
    result = run(fluxes=None, paths=paths, spectrum=spectrum, rayleigh=False)
    up, down = result["transmittance"][0, 0]
    clear = 0.3 * 0.5 * black_sun(result["wavenumber"]) / np.pi
    assert (up * down).min() < 0.01
    np.testing.assert_allclose(result["radiance"][0, 0, 0] / clear, up * down, atol=1e-5)


@pytest.mark.parametrize(("azimuth", "observer"), [(0, 120), (180, 120), (90, 2.5)])
def test_over_black_ground_the_air_scatters_once(run, azimuth, observer):
    """Chandrasekhar's single scattering by a slab, under the air above the observer."""
    at_observer = np.degrees(np.arcsin(np.sin(np.radians(20)) * 6371 / (6371 + observer)))
    view = {"angle": at_observer, "azimuth": azimuth, "observer": f"{observer} km"}
    keys = CLEAR | {"spectrum": {"points": [22000]}, "surface": {"albedo": 0}}
    result = run(sun=SUN | {"zenith": 30}, paths=[view, {"type": "sun"}], **keys)
    assert "further scattering would add about 2" in result.attributes["warnings"]
    sun, mu = np.cos(np.radians([30, 20]))
    up, down = -np.log(result["transmittance"].ravel())
    below = up * mu
    turned = sun * mu + np.sqrt((1 - sun**2) * (1 - mu**2)) * np.cos(np.radians(azimuth))
    phase = 0.7603 * (1 + 0.9457 * turned**2)
    once = phase / (4 * np.pi) * sun / (sun + mu) * -np.expm1(-below * (1 / sun + 1 / mu))
    expected = black_sun(22000) * np.exp(below / sun - down) * once
    assert result["radiance"][0, 0, 0, 0] == pytest.approx(expected, rel=0.003)


def test_an_average_keeps_the_suns_own_lines_and_the_tolerance(run, write):
    wavenumber = np.arange(6000, 6160, 0.05)
    light = 0.07 * (1 - 0.9 * (np.random.default_rng(3).random(len(wavenumber)) < 0.05))
    rows = "".join(f"{x:.2f},{y:.5f}\n" for x, y in zip(wavenumber, light, strict=True))
    write("lined.csv", "wavenumber [cm-1],irradiance [W/m2/cm-1]\n" + rows)
    keys = {"fluxes": None, "sun": {"zenith": 80, "spectrum": "lined.csv"}}
    keys["paths"] = [{"type": "nadir"}, {"type": "sun"}]
    keys["output"] = {"variables": ["radiance", "solar_irradiance"]}
    spectrum = {"range": [6060, 6100], "average": 1}
    chosen = run(spectrum=spectrum, **keys)
    fine = run(spectrum=spectrum | {"step": 0.001}, tolerance=1e-5, **keys)
    reflected = 0.07 * 0.3 * np.cos(np.radians(80)) / np.pi
    for name, clear in {"solar_irradiance": 0.07, "radiance": reflected}.items():
        np.testing.assert_allclose(chosen[name], fine[name], atol=1e-3 * clear, rtol=0)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"surface": {"albedo": 1.2}}, "surface.albedo"),
        ({"surface": {"albedo": -0.1}}, "surface.albedo"),
        ({"surface": {"albedo": [[6000, 0.2], [7000, 20]]}}, "albedo of 20 is not between 0 and 1"),
        ({"sun": None, "paths": {"type": "sun"}}, "needs the key `sun`"),
        ({"paths": {"type": "sun", "angle": 30}}, "has no angle"),
        ({"paths": {"type": "nadir"}, "jacobians": ["temperature"]}, "of thermal light"),
        ({"sun": True}, "give its zenith angle"),
        ({"sun": {"zenith": -5}}, "from 0 to 180"),
        ({"sun": {"zenith": 0, "irradiance": -1}}, "sun.irradiance"),
        ({"sun": {"zenith": 0, "spectrum": "none.csv"}}, "sun.spectrum"),
        ({"sun": {"zenith": 0, "spectrum": "part.csv"}}, "covers 13000 to 13100 cm-1"),
        ({"sun": None, "output": {"variables": ["solar_flux_up"]}}, "solar_flux_up needs"),
    ],
    ids=json.dumps,
)
def test_bad_input_is_refused(farwing, write, keys, words):
    write("part.csv", "wavenumber [cm-1],irradiance [W/m2/cm-1]\n13000,0.07\n13100,0.07\n")
    job = write_job(**{"sun": SUN, "fluxes": True} | keys)
    assert words in farwing.refuses("run", job, "-o", "out.nc")
