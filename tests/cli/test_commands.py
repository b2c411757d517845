"""The command line itself, `xsec` and `info`."""

import os
import pty
import signal
import subprocess
import time

import numpy as np
import pytest
from runs import table

# One CO2 line at 2 cm-1, with an intensity of 3e-24 and widths of 0.07 and 0.09 cm-1/atm.
RECORD = " 21    2.000000 3.000E-24 1.000E+00.07000.090  100.00000.750.000000".ljust(160) + "\n"
STATE = ["--gas", "co2", "--pressure", "1atm", "--temperature", "296"]
DEMONSTRATION = ["xsec", "--lines", "builtin", *STATE]
ENDLESS = [*DEMONSTRATION, "--range", "600:740", "--step", "1e-5", "--set", "method=direct"]


def test_help_and_version(farwing):
    overview = farwing("--help").stdout
    for command in ["run", "xsec", "merge", "download", "info"]:
        assert f"\n  {command} " in overview
        text = farwing(command, "--help").stdout
        assert text.startswith(f"usage: farwing {command} ")
        assert text == farwing("help", command).stdout
    assert farwing("--version").stdout.startswith("farwing 0.")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "usage: farwing"),
        (["rnu"], 'did you mean "run"'),
        (["demo.yaml"], "farwing run demo.yaml"),
        (["run"], "one configuration"),
        (["run", "a.yaml", "--thread", "2"], "did you mean --threads"),
        (["run", "a.yaml", "-output", "a.nc"], "did you mean --output"),
        (["run", "a.yaml", "--threads=0"], "--threads"),
        (["run", "a.yaml", "-o"], "needs a value"),
        (["run", "a.yaml", "--resume=1"], "takes no value"),
        (["run", "a.yaml", "--shard", "4/4"], "count from 0 to 3"),
        (["run", "a.yaml", "--shard", "4"], "I/N"),
        (["merge", "a.nc"], "an output"),
        (["info", "absent.par"], "absent.par"),
        ([*DEMONSTRATION, "--at", "700"], "needs --output"),
        ([*DEMONSTRATION, "--at", "700", "-o", "a.txt"], ".csv or .nc"),
    ],
)
def test_bad_usage(farwing, words, message):
    assert message in farwing.refuses(*words)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "needs --range"),
        (["--range", "600-700"], "LO:HI"),
        (["--range", "700:600"], "--range: spectrum.range is reversed"),
        (["--range", "600:700", "--step", "1e-12"], "1.2 PB"),
        (["--at", "600,x"], '--at: "x" is not a number'),
        (["--at", "700", "--pressure", "1"], "--pressure: "),
        (["--at", "700", "--temperature", "-20"], "Celsius"),
        (["--at", "700", "--temperature", "9000"], "9000"),
        (["--at", "700", "--vmr", "420"], "--vmr: "),
        (["--at", "700", "--vmr", "-1e-4"], "negative"),
        (["--at", "700", "--gas", "XYZ"], "--gas: unknown gas"),
        (["--at", "700", "--gas", "CH4"], "no lines of CH4"),
        (["--at", "700", "--model", "viogt"], "voigt"),
        (["--at", "700", "--set", "dicke=0.01"], "rosenkranz"),
        (["--at", "700", "--set", "fluxes=true"], "no meaning for a cross-section"),
    ],
)
def test_bad_cross_sections(farwing, scratch, words, message):
    assert message in farwing.refuses(*DEMONSTRATION, *words, "-o", "out.csv")
    assert not list(scratch.iterdir())


def test_a_lorentz_line_in_gigahertz_and_decibels(farwing, write, read):
    write("a: [b], #c.par", RECORD)
    words = ["xsec", "--lines", "a: [b], #c.par", *STATE, "--vmr", "50%", "--unit", "GHz"]
    words += ["--range", "50:70", "--step", "0.1", "--model", "voigt", "--set", "doppler=no"]
    assert "201 points" in farwing(*words, "--set", "tolerance=1e-7", "-o", "out.csv").stdout
    rows = table("out.csv")
    names = ("wavenumber", "cross_section", "frequency_GHz", "attenuation_dB_per_km")
    assert rows.dtype.names == names

    frequency = np.linspace(50, 70, 201)
    wavenumber = frequency / 29.9792458
    exponent = -1.438776877 / 296
    radiation = wavenumber * np.expm1(exponent * wavenumber) / (2 * np.expm1(exponent * 2))
    section = 3e-24 * radiation * 0.08 / np.pi / (0.08**2 + (wavenumber - 2) ** 2)
    decibels = 10 * np.log10(np.e) * section * 0.5 * 101325 / (1.380649e-23 * 296) * 1e-6 * 1e5
    for name, expected in zip(names, [wavenumber, section, frequency, decibels], strict=True):
        np.testing.assert_allclose(rows[name], expected, rtol=1e-6)

    assert farwing(*words, "--quiet", "-o", "out.nc").stdout == ""
    result = read("out.nc")
    np.testing.assert_allclose(result["frequency"], frequency)
    np.testing.assert_allclose(result["cross_section"], section, rtol=1e-3)
    np.testing.assert_allclose(result["attenuation"], decibels, rtol=1e-3)
    assert result.attributes["pressure_Pa"] == 101325


def test_threads_change_nothing_and_both_formats_name_the_demonstration_list(
    farwing, scratch, read
):
    words = [*DEMONSTRATION, "--range", "600:740", "--step", "0.01"]
    for threads in [1, 5]:
        farwing(*words, "--threads", threads, "-o", f"{threads}.csv")
    assert (scratch / "1.csv").read_bytes() == (scratch / "5.csv").read_bytes()
    assert table("1.csv").dtype.names == ("wavenumber", "cross_section", "demonstration_lines")
    farwing(*words, "--set", "spectrum.average=140", "-o", "mean.nc")
    mean = read("mean.nc")
    assert "demonstration list" in mean.attributes["demonstration"]
    np.testing.assert_allclose(mean["cross_section"], table("1.csv")["cross_section"].mean(), 1e-3)


def test_a_signal_stops_a_cross_section_and_leaves_no_file(farwing, scratch):
    with subprocess.Popen(farwing.command(*ENDLESS, "-o", "out.csv")) as process:
        while not list(scratch.iterdir()) and process.poll() is None:
            time.sleep(0.01)
        assert not (scratch / "out.csv").exists()
        process.send_signal(signal.SIGTERM)
        assert process.wait(timeout=60) == 1
    assert not list(scratch.iterdir())


def test_a_terminal_shows_the_time_left(farwing):
    screen, terminal = pty.openpty()
    shown = b""
    with subprocess.Popen(farwing.command(*ENDLESS, "-o", "out.nc"), stderr=terminal) as process:
        os.close(terminal)
        while b" left" not in shown:
            shown += os.read(screen, 4096)
        process.terminate()
    os.close(screen)
    assert b"computing [" in shown


def test_info_tells_each_kind_of_file_by_content(farwing, write):
    write("first", RECORD)
    write("second", "z,p,T [K],H2O [ppmv]\n0,1000,288,5000\n5,540,255,900\n")
    farwing(*DEMONSTRATION, "--at", "700", "-o", "third.nc")
    assert "CO2" in farwing("info", "first").stdout
    assert "unit" in farwing.refuses("info", "second")
    profile = farwing("info", "second", "--set", "atmosphere.units={z: km, p: hPa}").stdout
    assert "precipitable water" in profile.lower()
    assert "cross_section" in farwing("info", "third.nc").stdout
    assert "empty" in farwing.refuses("info", write("empty", ""))
    assert "not a line list" in farwing.refuses("info", write("letter", "Dear reader,\n"))


def test_info_reads_every_shared_profile_and_table(farwing, shared):
    for folder in ["data/profiles", "data/cia", "data/xsc"]:
        for path in shared(folder).glob("*.*"):
            if path.name not in ["afgl-table-1f.csv", "extra.atm"]:
                assert farwing("info", path).stdout
