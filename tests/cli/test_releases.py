"""The two promises: what an earlier release stored still opens, and its programs still run."""

from pathlib import Path

import numpy as np
import pytest

RELEASE = Path(__file__).resolve().parents[1] / "releases/0.1.0"
RUNS = ["points", "bins-and-fluxes", "adjusted"]
# What the tolerance promises of each variable, over the tolerance. Both releases may use it all.
PROMISES = {"transmittance": 1, "brightness_temperature": 100, "flux_up": 50, "flux_down": 50,
            "forcing": 10, "adjusted_forcing": 10, "band_forcing": 10}  # fmt: skip


@pytest.mark.parametrize("run", RUNS)
def test_shards_merge_into_the_result_that_their_release_gave(farwing, read, run):
    farwing("merge", *sorted((RELEASE / run).glob("shard-*.nc")), "-o", "out.nc")
    merged, stored = read("out.nc"), read(RELEASE / run / "result.nc")
    assert merged.dimensions == stored.dimensions and merged.units == stored.units
    assert merged.attributes.keys() == stored.attributes.keys()
    for name, values in stored.variables.items():
        if name == "brightness_temperature":  # a bin's now inverts the bin's mean of Planck's law
            np.testing.assert_allclose(merged[name], values, atol=1e-4, rtol=0)
        else:
            assert np.array_equal(merged[name], values), name


def test_shards_of_an_isothermal_column_merge_into_its_known_answers(farwing, read):
    farwing("merge", *sorted((RELEASE / "isothermal").glob("*.nc")), "-o", "out.nc")
    result = read("out.nc")
    assert list(result["scenario"]) == ["baseline", "doubled"]
    np.testing.assert_allclose(result["wavenumber"], np.arange(668.5, 678))
    np.testing.assert_allclose(result["brightness_temperature"], 250, atol=1e-3)
    np.testing.assert_allclose(result["flux_up"], 2.4218, rtol=1e-4)  # pi B over 10 cm-1


@pytest.mark.parametrize("run", RUNS)
def test_a_result_opens_and_its_configuration_repeats_it(farwing, read, write, program, build, run):
    path = RELEASE / run / "result.nc"
    stored = read(path)
    assert "of farwing 0.1.0" in farwing("info", path).stdout
    program(build / "farwing-plot")(path, "-o", "out.png")
    farwing("run", write("again.yaml", stored.attributes["configuration"]), "-o", "out.nc")
    again = read("out.nc")
    tolerance = 1e-5 if run == "points" else 1e-3
    for name, values in stored.variables.items():
        assert again.dimensions[name] == stored.dimensions[name], name
        assert again[name].shape == values.shape and again.units[name] == stored.units[name], name
        if name in PROMISES:
            np.testing.assert_allclose(
                again[name], values, 0, PROMISES[name] * tolerance, err_msg=name
            )
        elif values.dtype != object:
            np.testing.assert_allclose(
                again[name], values, 0, 0.01 * np.abs(values).max(), err_msg=name
            )


def test_a_program_compiled_against_the_released_header_runs(program, build, write, read):
    job = "lines: builtin\nspectrum: {points: 700}\natmosphere: {profile: us-standard}\n"
    printed = program(build / "tests/released_program")(write("job.yaml", job), "out.nc").stdout
    expected = (RELEASE / "program.txt").read_text().splitlines()
    for line, old in zip(printed.splitlines(), expected, strict=True):
        values, old_values = (np.array(text.split()[1:], float) for text in (line, old))
        np.testing.assert_allclose(values, old_values, rtol=1e-4, err_msg=old)
    assert 200 < read("out.nc")["brightness_temperature"].item() < 290
