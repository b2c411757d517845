"""Configurations as people write them, the warnings that they draw, and repeating a run."""

import gzip
import hashlib
import os
import shutil
from pathlib import Path

import numpy as np
import pytest
import yaml
from runs import record

LINES = "".join(record(*line, 3e-21) for line in [(1, 668.0), (2, 667.4), (8, 666.5), (2, 668.6)])
PROFILE = (
    "altitude [km],pressure [hPa],temperature [K],CO2 [ppmv],NO [ppbv],H2O [ppmv]\n"
    "0,1000,288,400,1,5000\n5,540,255,400,1,900\n10,265,223,400,1,50\n48,1,270,400,1,5\n"
)
CONFIG = """\
# 15 µm, at 15 °C
lines: données/lines.par
gases: [CO2, NO]
spectrum:
  range: [666, 669]
  step: 0.01
atmosphere:
  profile: données/air.csv
  set: {CO2: 0.00042}
surface: {temperature: 15 °C}
"""
EVERY_GAS = ["--set", "gases=null"]


@pytest.fixture(autouse=True)
def files(write):
    write("my job/données/lines.par", LINES)
    write("my job/données/air.csv", PROFILE)
    write("my job/run.yaml", CONFIG)


@pytest.fixture
def run(farwing, read):
    """Gives the result and the warnings."""

    def run_job(*words, config="my job/run.yaml"):
        done = farwing("run", config, "-o", "out.nc", "--threads", 1, *words)
        return read("out.nc"), done.stderr

    return run_job


def test_untidy_configurations_give_the_clean_result(run, write):
    clean, _ = run()
    spelt = CONFIG.replace("0.01", "1e-2").replace("CO2: 0.00042", "co2: 420ppm")
    for content in [
        spelt.encode(),
        CONFIG.encode("utf-8-sig"),
        CONFIG.encode("utf-16"),
        CONFIG.encode("latin-1"),
        CONFIG.replace("\n", "  \r\n\r\n").rstrip().encode(),
        gzip.compress(CONFIG.encode()),
        ("---\n" + CONFIG + "...\n").encode(),
    ]:
        write("my job/run.yaml", content)
        result, _ = run()
        np.testing.assert_allclose(result["radiance"], clean["radiance"], rtol=1e-6)
        assert yaml.safe_load(result.attributes["configuration"])["gases"] == ["CO2", "NO"]


def test_the_stored_configuration_repeats_the_run_from_anywhere(run, write, scratch):
    first, _ = run(
        *EVERY_GAS,
        *("--set", "per_gas.NO.model=voigt", "--set", "fluxes={bands: 1}"),
        *("--set", "paths=[{type: limb, tangent: 3 km}, {type: zenith, angle: 33.3}]"),
        *("--set", "scenarios=[{}, {name: 'no', scale: {CO2: 1.1}, warming: 1}]"),
        *("--set", "instrument={shape: gaussian, width: 0.3}"),
    )
    stored = first.attributes["configuration"]
    assert yaml.safe_load(stored)["tolerance"] == 1e-3
    write("elsewhere/again.yaml", stored)
    second, _ = run(config="elsewhere/again.yaml")
    assert second.attributes["configuration"] == stored
    for name, values in first.variables.items():
        np.testing.assert_array_equal(second[name], values)
    for path in (scratch / "my job/données").iterdir():
        digest = hashlib.sha256(path.read_bytes()).hexdigest()
        assert f"{digest}  {path}" in first.attributes["input_checksums"]
    assert len(first.attributes["group_edges_CO2"]) == 2


def test_paths_start_at_the_configuration_or_at_the_working_folder(farwing, write, scratch):
    write("here.par", LINES)
    write("my job/run.yaml", CONFIG + "output: {file: beside.nc}\n")
    farwing("run", "my job/run.yaml", "--set", "lines=here.par")
    assert (scratch / "my job/beside.nc").exists()
    done = farwing("run", "my job/run.yaml", "--set", "output=null", "--check")
    assert done.stdout == "run.nc\n"
    assert not (scratch / "run.nc").exists()


def test_a_sound_configuration_draws_no_warning(run):
    assert run()[1] == ""


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        (["gases=null", "atmosphere.set.NH3=2 ppb"], "amount but no lines, so their bands"),
        (["gases=null", "lines=[my job/données/lines.par, so2.par]"], "left out: SO2;"),
        (["gases=[H2O]"], "lacks the continuum of H2O"),
        (["spectrum.range=[900, 901]"], "does not cover the range"),
        (["spectrum.step=1"], "too coarse"),
        (["per_gas.O3.model=voigt"], "per_gas.O3 has no effect"),
        (["lines=builtin", "gases=CO2"], "demonstration list"),
    ],
)
def test_what_is_probably_not_meant_is_said_and_stored(run, write, settings, words):
    write("so2.par", record(9, 667.0, 3e-21))
    result, warnings = run(*(word for text in settings for word in ("--set", text)))
    assert warnings.count(words) == 1
    assert words in str(result.attributes["warnings"])
    assert np.isfinite(result["brightness_temperature"]).all()


def water_model(result):
    resolved = yaml.safe_load(result.attributes["configuration"])
    return resolved.get("per_gas", {}).get("H2O", resolved)["model"]


def test_downloads_are_the_defaults_and_water_pairs_with_its_continuum(run, shared):
    downloads = Path(os.environ["FARWING_DATA"])
    downloads.mkdir()
    shutil.copy(shared("data/continuum/absco-ref_wv-mt-ckd.nc"), downloads)
    (downloads / "all.par").write_text(LINES)
    defaults = ["--set", "gases=[H2O, CO2, NO]", "--set", "lines=null"]

    result, warnings = run(*defaults)
    assert (water_model(result), warnings) == ("truncated", "")
    result, warnings = run(*defaults, "--set", "per_gas.H2O.model=voigt")
    assert water_model(result) == "voigt"
    assert "double counting:" in warnings
    result, warnings = run(*defaults, "--set", "model=voigt")
    assert water_model(result) == "truncated"
    assert "not `voigt`" in warnings
    result, warnings = run()
    assert yaml.safe_load(result.attributes["configuration"])["continuum"] == "none"
    assert warnings == ""


def test_a_halocarbon_by_its_common_name_and_with_no_lines(run, shared, write):
    table = shared("data/xsc/aer/F11AT1")
    cell = "{type: cell, length: 1 m, pressure: 1 atm, temperature: 296, vmr: {cfc-11: 100ppm}}"
    write("cell.yaml", f"spectrum: {{points: 846}}\ncross_sections: {{CFC-11: '{table}'}}\n")
    result, _ = run("--set", f"paths={cell}", config="cell.yaml")
    assert 0.1 < result["transmittance"].item() < 0.9
    assert yaml.safe_load(result.attributes["configuration"])["gases"] == ["CFC11"]


def test_every_example_is_valid_and_writes_to_the_working_folder(farwing, repository):
    """An output.file would lie beside the example, where an installed one cannot write."""
    examples = [*repository.glob("config/*.yaml"), *repository.glob("config/paper/*.yaml")]
    assert len(examples) >= 17
    for path in examples:
        assert "spectrum:" in farwing("info", path).stdout
        assert "file" not in yaml.safe_load(path.read_text()).get("output", {}), path


def test_the_manual_and_the_man_page_name_every_key(farwing, repository):
    def keys_under(path):
        message = farwing.refuses("info", "my job/run.yaml", "--set", f"{path}qqqqqqqq=1")
        return message.split("the keys here are ")[1].strip().split(", ")

    sections = ["spectrum", "atmosphere", "surface", "coupling", "paths.0", "instrument"]
    sections += ["fluxes", "scenarios.0", "climate", "output"]
    keys = {key for section in sections for key in keys_under(section + ".")} | {*keys_under("")}
    assert {"max_levels", "vmr", "output"} <= keys
    for page in ["reference/configuration.md", "farwing.1"]:
        text = (repository / "docs" / page).read_text()
        assert [key for key in keys if key not in text] == []
