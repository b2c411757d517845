"""Channels and resolving powers, against means that numpy takes of a fine spectrum."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest
from runs import assert_identical, planck, write_lines, write_profile

GHZ = 29.9792458
ISOTHERMAL = "z [km],p [hPa],T [K],CO2 [ppmv]\n0,1000,280,400\n10,295,280,400\n60,1,280,400\n"
PLACES = np.array([690.0, 693, 699.5, 704, 712])
RESPONSE = np.array([0.0, 0.9, 1, 0.6, 0.05])
ROWS = list(zip(PLACES, RESPONSE, strict=True))
FILES = {
    "plain": "wavenumber [cm-1],response\n" + "".join(f"{x},{y}\n" for x, y in ROWS),
    "nwp-saf": "  9  ,channel at 14.3 um\nNumber of data points:\n  5\n"
    "Wavenumber (cm-1)   Filter response\n" + "".join(f"  {x:.6f}  {y:.6f}\n" for x, y in ROWS),
    "two places": "# Band 16\n# Wavenumber(cm-1) Wavelength(um) Relative SRF\n"
    + "".join(f"{x} {1e4 / x:.5f} {y}\n" for x, y in reversed(ROWS)),
    "spreadsheet": "Response;Frequency [GHz]\r\n"
    + "".join(f"{100 * y:.1f};{x * GHZ:.7f}\r\n".replace(".", ",") for x, y in ROWS),
}
CHANNELS = [
    {"name": "high", "centre": "730 cm-1", "width": "3 cm-1"},
    {"name": "pair", "centre": "700 cm-1", "offset": "20 cm-1", "width": f"{2 * GHZ} GHz"},
    {"name": "four", "centre": "700 cm-1", "offset": ["9 cm-1", "2 cm-1"], "width": "1 cm-1"},
    {"name": "long", "centre": "14.5 um", "width": "100 nm"},
    {"name": "filter", "file": "plain"},
]
BANDS = [
    [(728.5, 731.5)],
    [(679, 681), (719, 721)],
    [(688.5, 689.5), (692.5, 693.5), (706.5, 707.5), (710.5, 711.5)],
    [(1e4 / 14.55, 1e4 / 14.45)],
]


@pytest.fixture
def run(farwing, write, read):
    write_lines(670, 740, 12)
    write_profile()
    write("even.csv", ISOTHERMAL)
    for name, text in FILES.items():
        write(name, text)

    def run_job(*options, into="run.nc", status=0, **keys):
        job = {"lines": "lines.par", "model": "voigt", "atmosphere": {"profile": "air.csv"}} | keys
        write("run.yaml", json.dumps(job))
        done = farwing("run", "run.yaml", "-o", into, *options, status=status)
        return read(into) if status == 0 and into == "run.nc" else done.stderr

    return run_job


@pytest.mark.parametrize("spectrum", [None, {"step": 0.0005}], ids=["own points", "a step"])
def test_a_channel_is_a_mean_over_wavenumber(run, spectrum):
    paths = [{"type": "nadir"}, {"type": "zenith"}]
    fine = run(paths=paths, spectrum={"range": [675, 735], "step": 0.0002})
    nu = fine["wavenumber"]
    weights = [
        sum(np.clip((np.minimum(nu - low, high - nu)) / 0.0002 + 0.5, 0, 1) for low, high in bands)
        for bands in BANDS
    ] + [np.interp(nu, PLACES, RESPONSE, left=0, right=0)]
    weights = np.array([weight / weight.sum() for weight in weights])
    result = run(paths=paths, channels=CHANNELS, spectrum=spectrum)
    assert list(result["channel"]) == [channel["name"] for channel in CHANNELS]
    assert result.dimensions["channel_radiance"] == ("scenario", "column", "path", "channel")
    assert "wavenumber" not in result.sizes
    assert result["wavenumber"] == pytest.approx(weights @ nu, abs=1e-3)
    for name in ("radiance", "transmittance"):
        assert result[f"channel_{name}"] == pytest.approx(fine[name] @ weights.T, rel=2e-4)
    black = planck(nu, result["channel_brightness_temperature"][..., None].astype(float))
    assert (black * weights).sum(-1) == pytest.approx(result["channel_radiance"], rel=2e-6)


def test_files_as_agencies_write_them(run, write):
    write("bare", "".join(f"{x} {y}\n" for x, y in ROWS))
    result = run(channels=[{"file": name} for name in FILES] + [{"file": "bare", "unit": "cm-1"}])
    assert list(result["channel"]) == list("12345")
    radiance = result["channel_radiance"].ravel()
    assert radiance == pytest.approx(radiance[0], rel=1e-6)


@pytest.mark.parametrize("row", ["n/a,0", ",0", "10.2,", "10.2 none", "#DIV/0!\t0", "NaN;0,1"])
def test_a_damaged_first_row_is_no_title(run, write, row):
    write("srf", f"wavelength [um],response\n{row}\n10.5,0.9\n10.9,1\n11.5,0\n")
    assert "srf:2: a cell of this row is no number" in run(channels={"file": "srf"}, status=2)


def test_any_width_has_the_right_brightness_temperature(run, write):
    write("wide", "wavelength [um],response\n3,0\n4,1\n12,0.2\n40,0\n")
    channels = [
        {"file": "wide"},
        {"centre": "3.9 um", "width": "0.9 um"},
        {"centre": "183.31 GHz", "offset": "7 GHz", "width": "2 GHz"},
        {"centre": "57.29 GHz", "offset": ["322.2 MHz", "4.5 MHz"], "width": "3 MHz"},
    ]
    result = run(channels=channels, atmosphere={"profile": "even.csv"})
    assert result["channel_brightness_temperature"] == pytest.approx(280, abs=1e-3)


def test_an_instrument_file_at_its_own_place_is_one_channel(run, write):
    write("srf.csv", "wavelength [um],response\n10.2,0\n10.5,0.9\n10.9,1\n11.2,0.8\n11.5,0\n")
    keys = {"instrument": {"shape": "file", "file": "srf.csv"}}
    keys["atmosphere"] = {"profile": "even.csv"}
    result = run(spectrum={"range": [10.2, 11.5], "unit": "um"}, **keys)
    assert result["channel_brightness_temperature"].ravel() == pytest.approx([280], abs=1e-3)
    assert "use `channels`" in run(spectrum={"range": [5, 15], "unit": "um"}, status=2, **keys)


def test_channels_with_jacobians_in_shards_tables_and_again(run, farwing, read, write):
    keys = {
        "channels": CHANNELS,
        "jacobians": ["temperature", "O3"],
        "scenarios": [{"name": "now"}, {"name": "warm", "warming": 2}],
        "output": {"variables": ["channel_brightness_temperature", "gas_transmittance"]},
    }
    whole = run(**keys)
    for part in range(3):
        run("--shard", f"{part}/3", into=f"{part}.shard", **keys)
    farwing("merge", "0.shard", "1.shard", "2.shard", "-o", "merged.nc")
    assert_identical(read("merged.nc"), whole)
    farwing("run", write("again.yaml", whole.attributes["configuration"]), "-o", "again.nc")
    assert np.array_equal(read("again.nc")["jacobian_gas"], whole["jacobian_gas"])

    run(into="table.csv", **keys)
    with Path("table.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert (rows[6]["scenario"], rows[6]["channel"]) == ("warm", "pair")
    ozone = list(whole["gas"]).index("O3")
    expected = whole["jacobian_gas"][1, 0, 0, ozone, 5, 1]
    assert float(rows[6]["jacobian_gas_O3_5 [K]"]) == pytest.approx(expected, rel=1e-5)
    assert not any(name.startswith("jacobian_gas_CO2") for name in rows[0])


@pytest.mark.parametrize(
    "keys, message",
    [
        ({"channels": {"centre": 23.8, "width": "1 GHz"}}, "a positive number and a unit"),
        ({"channels": {"centre": "23.8 GHz"}}, "either a centre and a width"),
        ({"channels": {"centre": "9 um", "width": "3 cm-1"}}, "both as wavelengths"),
        ({"channels": {"centre": "9 GHz", "width": "20 GHz"}}, "down to zero"),
        ({"channels": {"centre": "9 um", "width": "20 um"}}, "down to zero"),
        ({"channels": {"centre": "9 GHz", "width": "3 GHz", "offset": "1 GHz"}}, "overlap"),
        ({"channels": [CHANNELS[0], CHANNELS[0]]}, 'two channels have the name "high"'),
        ({"channels": {"file": "air.csv"}}, "air.csv: no heading names a unit"),
        ({"channels": {"file": "air.csv", "unit": "um"}}, "so the response is not plain"),
        ({"channels": {"file": "absent"}}, "absent"),
        ({"channels": CHANNELS, "spectrum": {"range": [1, 2]}}, "cannot go with `channels`"),
        ({"channels": CHANNELS, "fluxes": True}, "cannot go with `channels`"),
        ({"channels": CHANNELS, "jacobians": "CH4"}, "absent: CH4 has no amount"),
        ({"channels": CHANNELS, "jacobians": "temperatur"}, "choose from temperature"),
        ({"spectrum": {"range": [600, 900], "step": 1e-7}, "jacobians": ["H2O", "temperature"],
          "paths": {"angle": list(range(40))}}, "the result would take 20.7 TB"),
    ],
)  # fmt: skip
def test_refusals(run, keys, message):
    assert message in run(status=2, **keys)


@pytest.mark.parametrize("unit, ends", [("cm-1", [690, 710]), ("um", [14.1, 14.5])])
def test_a_resolving_power(run, unit, ends):
    fine = run(spectrum={"range": [680, 720], "step": 0.0002})
    result = run(spectrum={"range": ends, "unit": unit}, instrument={"resolving_power": 700})
    centres = result["wavenumber"]
    assert np.diff(np.log(centres)) == pytest.approx(0.5 / 700)
    nu = fine["wavenumber"]
    weights = np.exp2(-4 * (700 * np.log(nu / centres[:, None])) ** 2) / nu
    weights /= weights.sum(1, keepdims=True)
    assert result["radiance"] == pytest.approx(fine["radiance"] @ weights.T, rel=3e-4)


def test_a_low_resolving_power_has_the_right_brightness_temperature(run):
    result = run(
        spectrum={"range": [800, 2000], "step": 0.2},
        instrument={"shape": "triangle", "resolving_power": 5, "step": 300},
        atmosphere={"profile": "even.csv"},
    )
    assert result["wavenumber"] == pytest.approx([800, 1100, 1400, 1700, 2000])
    assert result["brightness_temperature"] == pytest.approx(280, abs=1e-3)


def test_many_columns_share_a_table(run):
    package = pytest.importorskip("farwing")
    wetness, warmth = np.linspace(0.1, 2, 64)[:, None], np.linspace(-15, 12, 64)[::-1, None]
    air = {
        "p [hPa]": np.array([1000, 800, 500, 200, 50, 1]),
        "T [K]": np.array([288, 276, 252, 218, 220, 265]) + warmth,
        "H2O [ppmv]": np.array([6000, 3000, 700, 20, 4, 4]) * wetness,
        "CO2 [ppmv]": 400,
    }
    job = {"lines": "lines.par", "model": "voigt", "channels": CHANNELS[1::-1]}
    job |= {"jacobians": ["temperature", "H2O"], "atmosphere": {"profile": air}}
    shared, alone = (package.run(**job, ensemble=rule) for rule in ("auto", "none"))
    assert "lookup_error" in shared and "lookup_error" not in alone
    name = "channel_brightness_temperature"
    assert np.abs(shared[name] - alone[name]).max() < 0.02
    for name in ("jacobian_temperature", "jacobian_gas"):
        assert np.abs(shared[name] - alone[name]).max() < 0.005 * np.abs(alone[name]).max()
