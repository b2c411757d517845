"""The default model in the channels that sound temperature, against measurements and references."""

import numpy as np
import pytest
import yaml
from runs import brightness_temperature

pytestmark = pytest.mark.usefixtures("warm_cache")


def table(path):
    return np.genfromtxt(path, delimiter=",", names=True, dtype=None, encoding="utf-8")


def rms(values):
    return np.sqrt(np.mean(values**2))


@pytest.fixture
def xsec(farwing):
    def compute(lines, gas, points, options):
        at = ",".join(map(str, points))
        farwing("xsec", "--lines", lines, "--gas", gas, "--at", at, *options.split(), "-o", "x.csv")
        return np.genfromtxt("x.csv", delimiter=",", names=True, ndmin=1)

    return compute


@pytest.fixture
def run(farwing, shared, write, read):
    def compute(gases, **keys):
        folder = {"CO2": "data/hitran-bands"}
        files = {
            "lines": [str(shared(f"{folder.get(g, 'data/hitran')}/{g}.par.gz")) for g in gases],
            "continuum": str(shared("data/continuum/absco-ref_wv-mt-ckd.nc")),
            "cia": [str(shared("data/cia")), str(shared("data/cia-water"))],
        }
        write("job.yaml", yaml.safe_dump({**files, **keys}))
        farwing("run", "job.yaml", "-o", "out.nc")
        return read("out.nc")

    return compute


@pytest.fixture
def from_orbit(run, shared):
    def compute(scene, gases, **keys):
        scenes = table(shared("reference/satellite/scenes.csv"))
        row = scenes[scenes["scene"] == scene][0]
        angle = np.degrees(np.arcsin(np.sin(np.radians(row["view_zenith_deg"])) * 6371 / 7201))
        folder = shared(f"reference/satellite/{scene}")
        result = run(
            gases,
            atmosphere={"profile": str(folder / "levels.csv")},
            surface={
                "temperature": float(row["surface_K"]),
                "emissivity": str(folder / "emissivity.csv"),
            },
            paths=[{"type": "nadir", "observer": "830 km", "angle": float(angle)}],
            output={"variables": ["radiance"]},
            **keys,
        )
        wavenumber = result["wavenumber"]
        return wavenumber, brightness_temperature(wavenumber, result["radiance"].ravel())

    return compute


@pytest.mark.parametrize(
    ("column", "state"),
    [
        (1, "1atm --temperature 288"),
        (2, "0.3atm --temperature 230"),
        (3, "0.01atm --temperature 220"),
    ],
)
def test_co2_by_band_and_branch_matches_the_reference(xsec, shared, column, state):
    rows = np.loadtxt(shared("reference/cross-sections/co2-bands.csv"), delimiter=",", skiprows=1)
    lines, options = shared("data/hitran-bands"), f"--pressure {state} --vmr 4e-4"
    direct = xsec(lines, "CO2", rows[:, 0], f"{options} --set method=direct")["cross_section"]
    np.testing.assert_allclose(direct, np.maximum(rows[:, column], 0), rtol=1e-5)
    voigt = xsec(lines, "CO2", rows[:, 0], f"{options} --model voigt")["cross_section"]
    for tolerance in (1e-3, 1e-6):
        fast = xsec(lines, "CO2", rows[:, 0], f"{options} --set tolerance={tolerance}")
        allowed = tolerance * np.maximum(direct, 1e-3 * voigt)
        assert np.all(np.abs(fast["cross_section"] - direct) <= allowed)


@pytest.mark.parametrize(
    ("scene", "instrument", "bounds"),
    [
        ("iasi-1", "iasi", {(718, 723): 0.6, (739, 743): 0.6}),
        (
            "cris-night",
            {"shape": "cris", "apodisation": "hamming"},
            {(718, 723): 0.6, (739, 743): 0.6},
        ),
        (
            "cris-night",
            {"shape": "cris", "apodisation": "hamming"},
            {(2386, 2400): 1.1, (2400, 2500): 0.75},
        ),
    ],
)
def test_agrees_with_measured_scenes(from_orbit, shared, scene, instrument, bounds):
    given = table(shared(f"reference/satellite/{scene}/spectrum.csv"))
    window = [1.0] if instrument == "iasi" else [0.23, 0.54, 0.23]
    ends = [int(np.min(list(bounds))), int(np.max(list(bounds)))]
    gases = ["H2O", "CO2", "O3" if ends[0] < 1000 else "N2O"]
    spectrum = {"range": ends, "step": 0.005}
    channel, found = from_orbit(scene, gases, instrument=instrument, spectrum=spectrum)
    chosen = np.isin(given["wavenumber"], channel)
    measured = 1e-3 * np.convolve(given["measured"], window, "same")[chosen]
    residual = found - brightness_temperature(channel, measured)
    for (low, high), bound in bounds.items():
        assert rms(residual[(channel >= low) & (channel < high)]) < bound


def test_agrees_with_kcarta_in_the_q_branch_at_618(from_orbit, shared):
    given = table(shared("reference/satellite/kcarta-20/spectrum.csv"))
    inside = (given["wavenumber"] > 612) & (given["wavenumber"] < 624)
    spectrum = {"range": [612, 624], "average": 1}
    centre, found = from_orbit("kcarta-20", ["H2O", "CO2", "O3", "N2O"], spectrum=spectrum)
    theirs = 1e-3 * given["kcarta"][inside].reshape(-1, 4).mean(axis=1)
    assert rms(found - brightness_temperature(centre, theirs)) < 0.5


def test_dry_air_attenuates_as_in_rosenkranz_s_model(xsec, shared):
    path = shared("reference/microwave/o2-rosenkranz-2024-attenuation.csv")
    rows = np.loadtxt(path, delimiter=",", skiprows=1)
    states = path.read_text().splitlines()[0].split(",")[1:]
    for column, state in enumerate(states, 1):
        pressure, temperature = state.split("_")
        options = f"--unit GHz --pressure {pressure} --temperature {temperature} --vmr 0.20946"
        found = xsec(shared("data/hitran/O2.par.gz"), "O2", rows[:, 0], options)
        np.testing.assert_allclose(found["attenuation_dB_per_km"], rows[:, column], rtol=0.01)


def test_oxygen_has_no_step_at_1000_ghz_and_doppler_cores_aloft(xsec, shared):
    lines = shared("data/hitran/O2.par.gz")
    options = "--unit GHz --temperature 250 --pressure"
    below, above = xsec(lines, "O2", [999.999, 1000.001], f"{options} 1atm")["cross_section"]
    assert above == pytest.approx(below, rel=1e-3)
    doppler = 118.7503 * np.sqrt(2 * 8.314463 * 250 / 0.03198983) / 299792458  # GHz, to 1/e
    core = 118.7503 + doppler * np.array([0, 0.5, 1])
    found = xsec(lines, "O2", core, f"{options} 1e-4hPa")["cross_section"]
    np.testing.assert_allclose(found / found[0], np.exp([0, -0.25, -1]), rtol=3e-3)


def test_the_microwave_sky_is_rosenkranz_s(run, shared):
    sky = table(shared("reference/microwave/us-standard-brightness.csv"))
    result = run(
        ["H2O", "O2"],
        spectrum={"points": sky["GHz"].tolist(), "unit": "GHz"},
        atmosphere={"profile": str(shared("reference/microwave/us-standard-levels.csv"))},
        paths=[{"type": "zenith"}, {"type": "nadir"}],
    )
    zenith, nadir = result["brightness_temperature"][0, 0]
    np.testing.assert_allclose(zenith, sky["zenith_K"], atol=0.8)
    np.testing.assert_allclose(nadir, sky["nadir_K"], atol=0.3)


def test_a_result_names_what_auto_chose_and_repeats(run, farwing, read, write, xarray):
    keys = {"spectrum": {"points": [1.7, 721.5]}, "atmosphere": {"profile": "us-standard"}}
    first = run(["H2O", "CO2", "O2"], **keys)
    with xarray.open_dataset("out.nc") as result:
        recorded = result.attrs
    got = [recorded[f"model_{gas}"] for gas in ("H2O", "CO2", "O2")]
    assert got == ["truncated", "projection", "rosenkranz24"]
    assert recorded["coupled_bands_CO2"] == 196
    assert "model: auto" not in recorded["configuration"]
    write("stored.yaml", recorded["configuration"])
    farwing("run", "stored.yaml", "-o", "again.nc")
    np.testing.assert_array_equal(read("again.nc")["radiance"], first["radiance"])

    named = run(["H2O", "CO2", "O2"], model="projection", **keys)["radiance"]
    grouped = run(["H2O", "CO2", "O2"], coupling={"groups": "auto"}, **keys)["radiance"]
    np.testing.assert_array_equal(named, grouped)
    assert np.all(np.abs(named / first["radiance"] - 1) > 2e-3)


def test_scenarios_do_not_share_oxygen_that_water_broadens(run):
    keys = {
        "spectrum": {"points": [52.8], "unit": "GHz"},
        "atmosphere": {"profile": "tropical"},
        "output": {"variables": ["optical_depth"]},
        "tolerance": 1e-4,
    }
    dry = {"name": "dry", "scale": {"H2O": 0.01}}
    both = run(["H2O", "O2"], scenarios=[{"name": "moist"}, dry], **keys)["optical_depth"]
    alone = run(["H2O", "O2"], scenarios=[dry], **keys)["optical_depth"]
    np.testing.assert_allclose(both[1, 0, :5], alone[0, 0, :5], rtol=2e-4)


def test_auto_says_when_co2_has_no_labels(farwing, shared):
    words = ["--gas", "CO2", "--at", "720", "--pressure", "1atm", "--temperature", "288"]
    plain = ["xsec", "--lines", shared("data/hitran/CO2.par.gz"), *words, "-o", "x.csv"]
    assert "do not name their bands" in farwing(*plain).stderr
    assert "warning" not in farwing(*plain, "--model", "projection").stderr
