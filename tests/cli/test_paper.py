"""The models on real lines: the reference cross-sections, measurements, and the paper's figures."""

import sys

import numpy as np
import pytest
from runs import table

pytestmark = pytest.mark.usefixtures("warm_cache")
METHODS = ["fast", "direct"]
PAPER_MODELS = {
    "lorentz": "voigt",
    "strong_collision": "strong-collision",
    "projection": "projection",
}


@pytest.fixture
def xsec(farwing, shared):
    """xsec(gas, points, options, key=value...) gives the CSV's columns and the warnings."""

    def run(gas, points, options, lines=None, **settings):
        words = ["xsec", "--gas", gas, "--at", ",".join(map(str, points)), *options.split()]
        words += ["--lines", shared(lines or f"data/hitran/{gas}.par.gz"), "--threads", 1]
        for key, value in settings.items():
            words += ["--set", f"{key.replace('__', '.')}={value}"]
        done = farwing(*words, "-o", "xsec.csv")
        return table("xsec.csv"), done.stderr

    return run


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("model", ["voigt", "projection"])
@pytest.mark.parametrize(
    ("name", "state"),
    [
        ("co2-surface", "--pressure 1atm --temperature 288"),
        ("co2-10hPa", "--pressure 10hPa --temperature 230"),
        ("co2-0.01hPa", "--pressure 0.01hPa --temperature 200"),
    ],
)
def test_co2_matches_the_reference_cross_sections(xsec, shared, name, state, model, method):
    expected = table(shared(f"reference/cross-sections/{name}.csv"))
    found, _ = xsec(
        "CO2", expected["wavenumber"], f"{state} --vmr 4e-4", model=model, method=method
    )
    allowed = 1e-5 * expected[model]
    if method == "fast":
        allowed = 1e-3 * np.maximum(expected[model], 1e-3 * expected["voigt"])
    assert np.max(np.abs(found["cross_section"] - expected[model]) / allowed) <= 1


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("column", [*PAPER_MODELS, "projection_scale_1005"])
def test_the_papers_co2_band(xsec, shared, column, method):
    expected = table(shared("reference/cross-sections/co2-nu3-paper.csv"))
    scaled = column not in PAPER_MODELS
    found, warnings = xsec(
        "CO2",
        expected["wavenumber"],
        "--pressure 1atm --temperature 293.15 --vmr 0.01",
        model=PAPER_MODELS.get(column, "projection"),
        coupling__groups=[1900, 2800],
        coupling__scale=1.005 if scaled else 1,
        doppler="false",
        tolerance=1e-7,
        method=method,
    )
    np.testing.assert_allclose(found["cross_section"], np.maximum(expected[column], 0), rtol=1e-6)
    assert np.count_nonzero(expected[column] < 0) == scaled
    assert ("negative" in warnings and "2700" in warnings) == scaled


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("gas", "amount"), [("O2", 0.21), ("H2O", 1.0234 / 101.325)])
def test_the_papers_moist_air(xsec, shared, gas, amount, method):
    expected = table(shared("reference/cross-sections/moist-air-paper.csv"))

    def attenuation(**settings):
        state = f"--unit GHz --pressure 1atm --temperature 288.15 --vmr {amount}"
        settings |= {"doppler": "false", "tolerance": 1e-7, "method": method}
        found, _ = xsec(
            gas, expected["frequency_GHz"], state, coupling__groups=[0, 313.3], **settings
        )
        return found["attenuation_dB_per_km"]

    for column, model in PAPER_MODELS.items():
        np.testing.assert_allclose(attenuation(model=model), expected[f"{gas}_{column}"], rtol=2e-7)
    if gas == "H2O":
        continuum = attenuation(continuum="rosenkranz98") - attenuation()
        np.testing.assert_allclose(continuum, expected["H2O_continuum"], rtol=1e-7)


@pytest.mark.parametrize("method", METHODS)
def test_diagonal_equals_projection_on_a_real_band(xsec, method):
    lines = "data/line-formats/hitran_co2_626_bandhead_4165_4200nm.par"
    points = np.linspace(2370, 2420, 101)
    found = {
        model: xsec(
            "CO2",
            points,
            "--pressure 1atm --temperature 296",
            lines,
            model=model,
            doppler="false",
            tolerance=1e-8,
            method=method,
        )[0]["cross_section"]
        for model in ("projection", "diagonal")
    }
    np.testing.assert_allclose(found["diagonal"], found["projection"], rtol=1e-8)


@pytest.mark.parametrize("method", METHODS)
def test_dry_air_at_60_ghz_is_near_the_measured_15_db_per_km(xsec, method):
    state = "--unit GHz --pressure 1atm --temperature 15C --vmr 0.2095"
    found, _ = xsec("O2", [60], state, method=method)
    assert found["attenuation_dB_per_km"] == pytest.approx(15, rel=0.07)


@pytest.mark.parametrize("method", METHODS)
def test_moist_air_is_near_itu_p676_from_80_to_350_ghz(xsec, shared, method):
    rows = np.loadtxt(shared("reference/itu-p676/ITURP676-13_gamma.csv"), delimiter=",", skiprows=2)
    rows = rows[(rows[:, 0] >= 80) & (rows[:, 0] <= 350)]
    dry, temperature, density = rows[0, 1:4]
    vapour = density * temperature / 216.7  # hPa, by the recommendation's own rule
    state = f"--unit GHz --pressure {dry + vapour}hPa --temperature {temperature} --vmr"
    oxygen, _ = xsec("O2", rows[:, 0], f"{state} {0.2095 * dry / (dry + vapour)}", method=method)
    water, _ = xsec(
        "H2O",
        rows[:, 0],
        f"{state} {vapour / (dry + vapour)}",
        method=method,
        continuum="rosenkranz98",
    )
    total = oxygen["attenuation_dB_per_km"] + water["attenuation_dB_per_km"]
    np.testing.assert_allclose(total, rows[:, 6], rtol=0.1)


def test_a_tables_speed_dependence_fits_the_nist_line_better_than_voigt(xsec, shared):
    rows = np.loadtxt(shared("reference/nist/co2-r16e-101torr.csv"), delimiter=",", skiprows=1)
    rows = rows[np.abs(rows[:, 0] - 6359.967) < 0.1]
    rows = rows[np.argsort(rows[:, 0])]
    state = "--pressure 100.73torr --temperature 23.19C --vmr 425.4ppm"
    misfit = {}
    for speed in (0, "lines"):
        found, _ = xsec(
            "CO2",
            rows[:, 0],
            state,
            "data/line-formats/mats_SDVP.data",
            model="voigt",
            speed_dependence=speed,
            tolerance=1e-5,
        )
        per_million_cm = found["attenuation_dB_per_km"] * np.log(10)
        misfit[speed] = np.std(per_million_cm - rows[:, 9]) / rows[:, 9].max()
    assert misfit["lines"] < 0.004 < misfit[0] < 0.011


def test_the_script_draws_a_figure(program, repository, build, scratch):
    draw = (repository / "config/paper/draw.py", "builtin", "--only", "co2-lines", "-o", "a folder")
    program(sys.executable)(*draw, env={"FARWING_BUILD": str(build)})
    assert (scratch / "a folder/paper-co2-lines.png").stat().st_size > 5000
