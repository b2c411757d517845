"""Continua and tables in whole runs."""

import numpy as np
import pytest

DENSITY = 101325 / (1.380649e-23 * 250) * 1e-6  # molecules/cm3 at 1 atm and 250 K

PAIRS = """\
               N2-N2   900.000   950.000      2  200.0 1.000E-45 -.999                             1
  900.0000  1.000E-45
  950.0000  1.000E-45
               N2-N2   900.000   950.000      2  300.0 3.000E-45 -.999                             1
  900.0000  3.000E-45
  950.0000  3.000E-45
"""
SECTIONS = """\
                 SF6  920.0000  940.0000      3 250.00 760.0 4.000E-17 0.03            SF6    air  1
 2.000E-17 4.000E-17 2.000E-17
"""
CELL = """\
spectrum: {points: [890, 910, 925]}
cia: [pairs.cia]
cross_sections: {sf6: sections.xsc}
paths:
  - {name: lab, type: cell, length: 1 km, pressure: 1 atm, temperature: 250, vmr: {SF6: 1e-8}}
"""


@pytest.fixture
def cell(write):
    write("pairs.cia", PAIRS)
    write("sections.xsc", SECTIONS)
    return write("cell.yaml", CELL)


def test_a_cell_of_tables_needs_no_lines_and_follows_beers_law(farwing, cell, read):
    done = farwing("run", cell, "-o", "out.nc")
    pairs = 2e-45 * (0.781 * DENSITY) ** 2 * 1e5
    expected = [0, pairs, pairs + 3e-17 * 1e-8 * DENSITY * 1e5]
    depth = -np.log(read("out.nc")["transmittance"].ravel())
    np.testing.assert_allclose(depth, expected, rtol=1e-4, atol=1e-7)
    assert "0.781 of dry air" in done.stderr


def test_a_table_far_outside_its_temperatures_is_named(farwing, cell, read):
    done = farwing("run", cell, "-o", "out.nc", "--set", "paths.0.temperature=900")
    result = read("out.nc")
    for band in ("SF6 at 920-940 cm-1", "N2-N2 at 900-950 cm-1"):
        assert f"{band} is asked for more than 40 K above" in done.stderr
        assert band in str(result.attributes["warnings"])
    assert all(np.isfinite(result[name]).all() for name in ("transmittance", "radiance"))


def test_rosenkranz98_is_refused_in_the_infrared(farwing, cell):
    settings = ("--set", "continuum=rosenkranz98", "--set", "paths.0.vmr.H2O=0.01")
    assert "1000 GHz" in farwing.refuses("run", cell, "-o", "out.nc", *settings)


def test_info_describes_tables(farwing, cell):
    assert "N2-N2 at 900-950 cm-1: 2 sets at 200-300 K" in farwing("info", "pairs.cia").stdout
    assert "cross-sections of SF6" in farwing("info", "sections.xsc").stdout


def test_tables_follow_the_layers_and_the_scenarios(farwing, cell, write, read):
    """In an isothermal atmosphere, a pair's depth is k n0^2 H/2, and a gas's is sigma n0 H."""
    height = 7.3e5  # cm
    rows = [f"{z},{1013.25 * np.exp(-z * 1e5 / height)},250,0.78,1e-9" for z in range(0, 81, 2)]
    write("air.csv", "\n".join(["z [km],p [hPa],T [K],N2 [mol/mol],SF6 [mol/mol]", *rows]))
    config = CELL.split("paths")[0] + "atmosphere: {profile: air.csv}\n"
    config += "scenarios: [{name: once}, {name: twice, scale: {SF6: 2}}]\n"
    farwing("run", write("air.yaml", config), "-o", "out.nc")
    pairs = 2e-45 * (0.78 * DENSITY) ** 2 * height / 2
    gas = 3e-17 * 1e-9 * DENSITY * height
    depth = -np.log(read("out.nc")["transmittance"][:, 0, 0, 1:])
    np.testing.assert_allclose(depth, [[pairs, pairs + gas], [pairs, pairs + 2 * gas]], rtol=1e-3)


def test_an_instrument_table_says_when_it_has_more_columns(farwing, write):
    job = "lines: builtin\nspectrum: {range: [700, 701]}\natmosphere: {profile: us-standard}\n"
    write("job.yaml", job + "instrument: {file: shape.csv}\n")
    for extra, warns in ((",0.5", True), ("", False)):
        write("shape.csv", "".join(f"{row}{extra}\n" for row in ("-1,0", "0,1", "1,0")))
        assert ("further columns" in farwing("run", "job.yaml", "--check").stderr) == warns
