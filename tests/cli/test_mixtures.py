"""Broadening by other gases than air, and isotopologues as gases of their own."""

import json
from pathlib import Path

import numpy as np
import pytest
import yaml
from services import Server

pytestmark = pytest.mark.usefixtures("warm_cache")

BOLTZMANN = 1.380649e-23  # J/K
NATURAL = {"13CO2": 0.01105736, "CO2(3)": 0.003947066, "HDO": 0.0003106928, "13CO": 0.01108364}


def cell(vmr, length="1 cm", pressure="1 atm", temperature=296):
    return {
        "type": "cell",
        "length": length,
        "pressure": pressure,
        "temperature": temperature,
        "vmr": vmr,
    }


@pytest.fixture
def run(farwing, write, read):
    def compute(**keys):
        keys.setdefault("output", {"variables": ["transmittance"]})
        keys["paths"] = [{"name": f"p{n}", **path} for n, path in enumerate(keys.get("paths", []))]
        write("job.yaml", yaml.safe_dump({key: value for key, value in keys.items() if value}))
        compute.stderr = farwing("run", "job.yaml", "-o", "out.nc").stderr
        return read("out.nc")

    return compute


def depth(result):
    return -np.log(result["transmittance"][:, 0].astype(float))


@pytest.mark.parametrize("method", ["direct", "fast"])
@pytest.mark.parametrize("mixture", [{"CO2": 0.999}, {"H2": 0.8, "He": 0.15}])
def test_widths_and_shifts_mix_over_a_table_s_broadeners(run, shared, method, mixture):
    """Lorentz lines at 200 K, over the same in air. That leaves out all but their shapes."""
    folder = shared("data/line-broadeners")
    names = json.loads((folder / "CO.header").read_text())["extra"]
    row = next(x for x in (folder / "CO.data").read_text().splitlines() if " 2169.19" in x[3:15])
    own = dict(zip(names, map(float, row[161:].split(",")), strict=True))
    own |= {
        "gamma_air": float(row[35:40]),
        "n_air": float(row[55:59]),
        "delta_air": float(row[59:67]),
    }
    offset = np.linspace(-0.02, 0.02, 9)

    def shape(shares):
        shares = {**{gas.lower(): x for gas, x in shares.items()}, "air": 1 - sum(shares.values())}
        width = 0.1 * sum(x * own[f"gamma_{g}"] * 1.48 ** own[f"n_{g}"] for g, x in shares.items())
        shift = 0.1 * sum(x * own[f"delta_{g}"] for g, x in shares.items())
        return width / (width**2 + (offset - shift) ** 2)

    result = run(
        lines=str(folder),
        gases=["CO"],
        spectrum={"points": (float(row[3:15]) + offset).tolist()},
        paths=[cell({"CO": 1e-5, **rest}, "1 m", "0.1 atm", 200) for rest in (mixture, {})],
        model="voigt",
        per_gas={"CO": {"doppler": False}},
        method=method,
        tolerance=1e-6,
    )
    mixed, in_air = depth(result)[0]
    np.testing.assert_allclose(mixed / in_air, shape(mixture) / shape({}), rtol=2e-4)
    assert "warning" not in run.stderr


def test_a_major_partner_without_widths_gets_air_s_and_a_warning(run, shared):
    keys = {"lines": str(shared("data/line-broadeners")), "spectrum": {"points": [2169.2]}}
    paths = [cell({"CO": 1e-4, **rest}) for rest in ({}, {"H2O": 0.5}, {"N2": 0.9}, {"Ar": 0.9})]
    found = depth(run(**keys, gases=["CO"], paths=paths))[0]
    np.testing.assert_allclose(found, np.full_like(found, found[0, 0]), rtol=1e-6)
    assert "H2O is a major gas, but lines of CO lack widths in it" in run.stderr
    assert "Ar is a major gas" in run.stderr and "N2 is" not in run.stderr


def test_scenarios_do_not_share_what_another_gas_broadens(run, shared):
    keys = {
        "lines": [str(shared("data/line-broadeners")), "builtin"],
        "spectrum": {"points": [2169.2, 2169.5]},
        "atmosphere": {"profile": "us-standard"},
        "output": {"variables": ["optical_depth"]},
    }
    rich = {"name": "rich", "set": {"CO2": 0.05}}
    both = run(**keys, scenarios=[{"name": "poor"}, rich])["optical_depth"]
    np.testing.assert_allclose(
        both[1], run(**keys, scenarios=[rich])["optical_depth"][0], atol=1e-6, rtol=1e-3
    )


def test_download_asks_for_broadeners(farwing):
    with Server() as server:
        farwing("download", "CO", "--into", "data", env=server.env)
        done = farwing(
            "download", "13CO", "--broadeners", "co2,He", "--into", "data", env=server.env
        )
        asked = (
            "sep=[comma]&request_params=par_line,gamma_CO2,n_CO2,delta_CO2,gamma_He,n_He,delta_He"
        )
        assert server.requests[-1][1].endswith(asked)
        assert "no widths of CO in He" in done.stderr
        assert sorted(path.name for path in Path("data").iterdir()) == ["CO.data", "CO.header"]
        assert "widths in CO2: for 100 %" in farwing("info", "data").stdout
        farwing("download", "CO", "--into", "data", env=server.env)
        assert [path.name for path in Path("data").iterdir()] == ["CO.par"]


@pytest.mark.parametrize(
    ("gas", "parts", "points", "keys"),
    [
        ("CO2", ["13CO2", "CO2(3)"], [648.5, 662.4, 700.3], {"lines": "builtin"}),
        ("CO2", ["13CO2"], [648.5, 700.3], {"lines": "builtin", "model": "projection"}),
        ("CO2", ["13CO2"], [648.5, 700.3], {"lines": "builtin", "model": "rosenkranz"}),
        ("CO2", ["13CO2"], [648.5, 700.3], {"lines": "builtin", "method": "direct"}),
        ("CO", ["13CO"], [2103.32, 2169.2], {}),
    ],
)
def test_natural_amounts_reproduce_the_whole_gas(run, shared, gas, parts, points, keys):
    keys = keys or {"lines": str(shared(f"data/hitran/{gas}.par.gz"))}
    keys = {**keys, "spectrum": {"points": points}, "tolerance": 1e-7}
    plain = cell({gas: 0.5}, "0.1 cm")
    split = cell({gas: 0.5, **{part: 0.5 * NATURAL[part] for part in parts}}, "0.1 cm")
    whole = depth(run(**keys, paths=[plain]))[0, 0]
    for found in depth(run(**keys, paths=[plain, split, plain]))[0]:
        np.testing.assert_allclose(found, whole, rtol=1e-6, atol=1e-9)


def test_an_isotopologue_absorbs_by_its_own_amount(run, farwing):
    points = [2283.9, 2290.68, 2360.0]
    keys = {"lines": "builtin", "model": "voigt", "spectrum": {"points": points}, "tolerance": 1e-6}
    amounts = [
        {"CO2": 1e-5},
        {"CO2": 1e-5, "13CO2": 0},
        {"CO2": 1e-5, "13CO2": 2e-5},
        {"13CO2": 2e-5},
    ]
    whole, without, enriched, alone = depth(run(**keys, paths=[cell(x, "1 m") for x in amounts]))[0]
    np.testing.assert_allclose(enriched, without + alone, rtol=1e-4)
    np.testing.assert_allclose((whole - without)[:2], alone[:2] * NATURAL["13CO2"] / 2, rtol=1e-3)
    state = ["--pressure", "1atm", "--temperature", "296", "--model", "voigt"]
    at = ",".join(map(str, points))
    farwing("xsec", "--lines", "builtin", "--gas", "co2(2)", "--at", at, *state, "-o", "x.csv")
    column = 2e-5 * 101325 / (BOLTZMANN * 296) * 1e-4  # molecules/cm2
    found = np.genfromtxt("x.csv", delimiter=",", names=True)["cross_section"]
    np.testing.assert_allclose(found * column, alone, rtol=2e-3)


def test_a_scenario_sets_an_isotopologue_that_the_others_leave_natural(run, farwing, read, write):
    keys = {
        "lines": "builtin",
        "model": "projection",
        "gases": ["CO2"],
        "spectrum": {"points": [648.5, 2283.9]},
        "atmosphere": {"profile": "us-standard"},
        "output": {"variables": ["optical_depth"]},
        "tolerance": 1e-5,
    }
    more = {"name": "more", "set": {"13CO2": "40 ppm"}}
    result = run(**keys, scenarios=[{"name": "natural"}, more, {"name": "2x", "scale": {"CO2": 2}}])
    write("stored.yaml", result.attributes["configuration"])
    farwing("run", "stored.yaml", "-o", "again.nc")
    np.testing.assert_array_equal(read("again.nc")["optical_depth"], result["optical_depth"])
    found = result["optical_depth"][:, 0, :20]
    np.testing.assert_allclose(found[0], run(**keys)["optical_depth"][0, 0, :20], rtol=1e-4)
    alone = run(**keys, scenarios=[more])["optical_depth"][0, 0, :20]
    np.testing.assert_allclose(found[1], alone, rtol=1e-4)
    np.testing.assert_allclose(found[2], 2 * found[0], rtol=1e-3)
    assert np.all(found[1] > 1.5 * found[0])


def test_oxygen_s_microwave_lines_belong_to_their_isotopologues(run, shared):
    lines = [
        str(shared("data/hitran/O2.par.gz")),
        *map(str, shared("data/hitran-extra").glob("O2*")),
    ]
    keys = {
        "lines": lines,
        "spectrum": {"points": [60.3, 233.9461], "unit": "GHz"},
        "tolerance": 1e-6,
    }
    rare = 0.2 * 0.00399141
    amounts = [{"O2": 0.2}, {"O2": 0.2, "O2(2)": 2 * rare}, {"O2(2)": rare}]
    paths = [cell(x, "1 km", "0.01 atm") for x in amounts]
    whole, doubled, alone = depth(run(**keys, paths=paths))[0]
    np.testing.assert_allclose(doubled[1], whole[1] + alone[1], rtol=1e-3)
    assert alone[1] > 0.9 * whole[1] and alone[0] < 0.01 * whole[0]


def test_the_jacobian_of_an_isotopologue_is_its_derivative(run):
    keys = {
        "lines": "builtin",
        "model": "projection",
        "gases": ["CO2"],
        "spectrum": {"points": [2250.3, 2262.1]},
        "atmosphere": {"profile": "us-standard", "set": {"13CO2": "4 ppm"}},
        "output": {"variables": ["brightness_temperature"]},
        "tolerance": 1e-6,
    }
    found = run(**keys, jacobians=["13CO2"])["jacobian_gas"][0, 0, 0, -1].sum(axis=0)
    steps = [{"name": f"s{n}", "scale": {"13CO2": float(np.exp(n / 100))}} for n in (-1, 1)]
    less, more = run(**keys, scenarios=steps)["brightness_temperature"]
    np.testing.assert_allclose(found, (more - less).ravel() / 0.02, rtol=0.01)


@pytest.mark.parametrize("model", ["auto", "projection", "truncated"])
def test_the_fast_sum_keeps_its_tolerance_far_from_natural_amounts(run, model):
    amounts = [{"13CO2": 1e-3}, {"CO2": 1e-3, "12CO2": 0}, {"CO2": 1e-4, "CO2(3)": 1e-3}]
    keys = {
        "lines": "builtin",
        "model": model,
        "spectrum": {"range": [600, 740], "step": 0.037},
        "paths": [cell(x, "10 m", pressure) for x in amounts for pressure in ("1 atm", "3 hPa")],
    }
    fast, direct = (run(**keys, method=method)["transmittance"] for method in ("fast", "direct"))
    np.testing.assert_allclose(fast, direct, atol=1e-3 / np.e)


def test_many_columns_keep_a_split_gas_coupled_as_one(run, shared):
    """Between many columns, a table of each gas's cross-sections would otherwise serve."""
    keys = {
        "lines": "builtin",
        "model": "projection",
        "gases": ["CO2"],
        "spectrum": {"points": [647.9, 648.2, 648.5, 648.8]},
        "atmosphere": {
            "profile": str(shared("reference/rfmip/rfmip-input.nc")),
            "set": {"13CO2": "4 ppm"},
        },
        "output": {"variables": ["optical_depth"]},
    }
    reused, alone = (run(**keys, ensemble=choice)["optical_depth"] for choice in ("auto", "none"))
    np.testing.assert_allclose(reused, alone, rtol=2e-3, atol=1e-4)
