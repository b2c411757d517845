"""climate.equilibrium in whole runs, on a few hundred made-up lines."""

from pathlib import Path

import numpy as np
import pytest
from runs import assert_identical, write_job, write_lines, write_profile

SUN = {"zenith": 60, "irradiance": 680, "spectrum": "blackbody"}
WHOLE = {"spectrum": {"range": [10, 50000]}, "surface": {"albedo": 0.1}, "sun": SUN}
COARSE = {"spectrum": {"range": [10, 50000], "step": 10}}  # where the points are beside the point


def job(name="job.yaml", equilibrium=True, **keys):
    if not Path("lines.par").exists():
        write_lines(300, 1600, 100)
    return write_job(name, **(WHOLE | {"climate": {"equilibrium": equilibrium}} | keys))


def total(result, name):
    return result[name] + result[f"solar_{name}"]


def test_the_final_state_is_in_balance_when_it_is_run_as_a_profile(farwing, read, program, build):
    scenarios = [{"scale": {"CO2": [1, 4, 16]}}]
    done = farwing("run", job(scenarios=scenarios), "-o", "settled.nc")
    assert "radiative-convective equilibrium" in done.stdout
    assert "the layer from 1013 to 701 hPa is so thick" in done.stderr
    settled = read("settled.nc")
    warming = settled["equilibrium_warming"][:, 0]
    assert 0 == warming[0] < warming[1] < warming[2]
    assert np.array_equal(settled["temperature"][0], settled["temperature"][2])  # as given

    again = write_job("again.yaml", **WHOLE, atmosphere={"profile": "settled.nc"}, fluxes=True)
    farwing("run", again, "-o", "full.nc")
    full = read("full.nc")
    np.testing.assert_allclose(full["temperature"][0], settled["equilibrium_temperature"][:, 0])
    net = (total(full, "flux_down") - total(full, "flux_up"))[0]
    assert np.abs(net[:, -1]).max() < 0.02
    pressure = full["pressure"][0]
    radiative = (pressure[:, :-1] <= settled["equilibrium_convection_top"]) & (
        pressure[:, 1:] > 100
    )
    assert radiative.any(axis=1).all() and not radiative[:, 0].any()
    assert np.abs(total(full, "heating_rate")[0][radiative]).max() < 0.01
    assert net.min() > -0.02  # convection carries heat only up
    lapse = -1e3 * np.diff(full["temperature"][0]) / np.diff(full["altitude"][0])
    np.testing.assert_allclose(lapse[:, 0], 6.5, atol=0.01)
    assert lapse.max() < 6.51
    program(build / "farwing-plot")("settled.nc", "--variable", "warming_by_amount")


@pytest.mark.parametrize("lapse_rate", [6.5, "moist"])
def test_the_start_does_not_matter(farwing, read, lapse_rate):
    ends = []
    for start in (260, 310):
        write_profile([start] * 10)
        rows = [row.partition(",")[2] for row in Path("air.csv").read_text().splitlines()]
        Path("air.csv").write_text("\n".join(rows))  # without the altitudes of another state
        farwing("run", job(equilibrium={"lapse_rate": lapse_rate}, **COARSE), "-o", "out.nc")
        ends.append(read("out.nc")["equilibrium_temperature"])
    np.testing.assert_allclose(*ends, atol=0.05)


def test_each_humidity_rule_keeps_what_it_names(farwing, read):
    def ratio(rule):
        farwing(
            "run",
            job(equilibrium={"humidity": rule}, sun=SUN | {"irradiance": 860}, **COARSE),
            "-o",
            "out.nc",
        )
        result = read("out.nc")
        ends = [result[f"{kind}temperature"][0, 0, 0] for kind in ("", "equilibrium_")]
        water = [result[f"{kind}mole_fraction"][0, 0, 0, 0] for kind in ("", "equilibrium_")]
        return water[1] / water[0], ends

    assert ratio("fixed-specific")[0] == 1
    change, (given, final) = ratio("fixed-relative")
    assert final > 273.2 and abs(final - given) > 2
    assert change == pytest.approx(np.exp(5350 * (1 / given - 1 / final)), rel=0.02)


def test_threads_and_shards_change_no_bit(farwing, read):
    config = job(columns=2, **COARSE)
    farwing("run", config, "--threads", 1, "-o", "whole.nc")
    for shard in range(2):
        farwing("run", config, "--threads", 2, "--shard", f"{shard}/2", "-o", f"{shard}.nc")
    farwing("merge", "0.nc", "1.nc", "-o", "merged.nc")
    assert_identical(read("merged.nc"), read("whole.nc"))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"sun": None, "surface": None}, "an equilibrium needs sunlight"),
        ({"spectrum": {"range": [10, 3250]}}, "needs the whole spectrum"),
        ({"sun": SUN | {"zenith": 100}}, "no sunlight reaches it"),
        ({"sun": SUN | {"irradiance": 3000}}, "a runaway greenhouse"),
        ({"sun": SUN | {"irradiance": 0.01}}, "cools below 40 K"),
        ({"equilibrium": {"lapse_rate": "dry"}}, "K/km, or moist"),
        (
            {
                "sun": SUN | {"irradiance": 1e6},
                "equilibrium": {"humidity": "fixed-specific"},
                "scenarios": {"warming": 690},
            },
            "has left the tables",
        ),
    ],
)
def test_what_has_no_equilibrium_is_refused(farwing, scratch, keys, words):
    assert words in farwing.refuses("run", job(**(COARSE | keys)), "-o", "out.nc")
    assert not list(scratch.glob("out.nc*"))
