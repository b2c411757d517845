"""farwing-plot: the curves on its figures, and its errors."""

import sys
import warnings
from pathlib import Path

import netCDF4
import numpy as np
import pytest
from runs import SCENARIOS, write_job

from farwing import InputError
from farwing.plotting import command, plot

PATHS = """\
lines: builtin
spectrum: {range: [640, 700], step: 0.05}
atmosphere: {profile: us-standard}
paths: [{name: space, type: nadir}, {name: _sky $x^$, type: zenith}]
output: {variables: [transmittance, radiance, brightness_temperature, optical_depth]}
"""
FLUXES = """\
lines: builtin
spectrum: {range: [560, 780]}
tolerance: 1e-2
atmosphere: {profile: us-standard}
fluxes: {bands: [560, 600, 700, 780]}
scenarios: [{name: today}, {name: doubled, scale: {CO2: 2}}]
climate: {adjust: stratosphere}
"""
XSEC = ("xsec", "--lines", "builtin", "--gas", "CO2", "--pressure", "1atm", "--temperature", 288)


@pytest.fixture
def call(monkeypatch):
    def call_with(function, *arguments):
        monkeypatch.setattr(sys, "argv", ["farwing-plot", *map(str, arguments)])
        return getattr(command, function)()

    monkeypatch.setattr(warnings, "formatwarning", warnings.formatwarning)
    return call_with


@pytest.fixture
def draw(call):
    return lambda *arguments: plot(**vars(call("parse_arguments", *arguments)))


def write_spectrum(name, wavenumber, values):
    with netCDF4.Dataset(name, "w") as file:
        file.createDimension("wavenumber", len(wavenumber))
        file.createVariable("wavenumber", "f8", "wavenumber")[:] = wavenumber
        file.createVariable("cross_section", "f4", "wavenumber")[:] = values


def test_the_demo_gives_a_picture(farwing, program, build, repository):
    farwing("run", repository / "config/demo.yaml", "-o", "démo 1.nc")
    assert "démo 1.png" in program(build / "farwing-plot")("démo 1.nc").stdout
    assert Path("démo 1.png").read_bytes().startswith(b"\x89PNG")


def test_a_python_without_the_packages_gives_way_to_the_systems(program, build, write):
    if sys.executable != "/usr/bin/python3":
        pytest.skip("the packages are not the system's")
    write("hidden/netCDF4.py", "raise ImportError('no netCDF4 here')")
    done = program(build / "farwing-plot")("--version", env={"PYTHONPATH": "hidden"})
    assert done.stdout.startswith("farwing-plot ")


def test_paths_are_drawn_with_their_names_and_the_notice(farwing, write, read, draw):
    farwing("run", write("run.yaml", PATHS), "-o", "out.nc")
    result, figure = read("out.nc"), draw("out.nc")
    _, radiance, _, depth = figure.axes
    np.testing.assert_allclose(radiance.lines[1].get_ydata(), result["radiance"][0, 0, 1])
    total = result["optical_depth"][0, 0].sum(axis=0)
    np.testing.assert_allclose(depth.lines[0].get_ydata(), total, rtol=1e-5)
    names = [text.get_text() for text in figure.axes[0].get_legend().get_texts()]
    assert [name.strip() for name in names] == ["space", r"_sky \$x^\$"]
    assert any("demonstration list" in text.get_text() for text in figure.texts)
    assert_legends_cover_no_panel(figure)  # and the name is not read as mathematics

    (axes,) = draw("out.nc", "--variable", "radiance", "--path", "space", "--unit", "um").axes
    (line,) = axes.lines
    np.testing.assert_allclose(line.get_xdata(), 1e4 / result["wavenumber"])


def test_the_optical_depths_of_cells_are_not_added(farwing, repository, read, draw):
    spectra = "--set=output.variables=[transmittance, optical_depth]"
    points = "--set=spectrum.points=[4.2, 4.21]"
    farwing("run", repository / "config/gas-cell.yaml", spectra, points, "-o", "out.nc")
    (axes,) = draw("out.nc", "--variable", "optical_depth").axes
    assert [line.get_label() for line in axes.lines] == ["thin", "thick"]
    drawn = np.array([line.get_ydata() for line in axes.lines])
    np.testing.assert_allclose(np.exp(-drawn), read("out.nc")["transmittance"][0, 0], rtol=1e-5)


def test_a_cross_section_keeps_its_unit_and_shows_decibels(farwing, read, draw):
    grid = ("--range", "19900:20100", "--step", 1, "--unit", "GHz")
    farwing(*XSEC, *grid, "--vmr", 4e-4, "-o", "x.nc")
    _, decibels = draw("x.nc", "--range", "19949.5:20000.5").axes
    assert "dB/km" in decibels.get_ylabel() and "GHz" in decibels.get_xlabel()
    np.testing.assert_allclose(decibels.lines[0].get_xdata(), np.arange(19950, 20001))
    np.testing.assert_allclose(decibels.lines[0].get_ydata(), read("x.nc")["attenuation"][50:101])


def test_spectral_forcing_adds_up_to_the_forcing(farwing, write, read, draw):
    farwing("run", write("run.yaml", FLUXES), "-o", "out.nc")
    result, figure = read("out.nc"), draw("out.nc")
    panels = {axes.get_xlabel() + axes.get_ylabel(): axes for axes in figure.axes}

    def panel(words):
        (axes,) = (axes for label, axes in panels.items() if words in label)
        return axes

    ((x, y),) = (line.get_data() for line in panel("forcing at the top").lines)
    assert np.sum(np.diff(x) * y[1:]) == pytest.approx(result["forcing"][1, 0, -1])
    heating = panel("heating rate")
    rates, pressure = heating.lines[1].get_data()
    np.testing.assert_allclose(rates, result["heating_rate"][1, 0, : len(rates)])
    assert heating.yaxis_inverted() and 900 < pressure[0] < 1013
    assert panel("adjustment").lines[0].get_xdata().min() < -1

    (table,) = figure.axes[0].tables
    shown = [float(table[1, column].get_text().get_text()) for column in range(1, 5)]
    forcing = result["forcing"][1, 0]
    others = [result[name][1, 0] for name in ("tropopause_forcing", "adjusted_forcing")]
    assert shown == pytest.approx([forcing[-1], others[0], forcing[0], others[1]], abs=0.005)
    assert_legends_cover_no_panel(figure)


def test_with_a_sun_the_heating_and_the_forcing_are_also_shown_in_total(farwing, read, draw):
    job = write_job(
        sun={"zenith": 0, "irradiance": 1e5, "spectrum": "blackbody"},
        surface={"albedo": 0.3},
        fluxes=True,
        scenarios=SCENARIOS[:2],
    )
    farwing("run", job, "-o", "sun.nc")
    result, figure = read("sun.nc"), draw("sun.nc")
    shown = {
        axes.get_xlabel(): axes.lines[1].get_xdata() for axes in figure.axes[1:] if axes.lines[1:]
    }
    solar, thermal = result["solar_heating_rate"][1, 0], result["heating_rate"][1, 0]
    np.testing.assert_allclose(shown["solar heating (K/day)"], solar)
    np.testing.assert_allclose(shown["total heating (K/day)"], solar + thermal)
    top = float(figure.axes[0].tables[0][1, 1].get_text().get_text())
    assert top == pytest.approx((result["forcing"] + result["solar_forcing"])[1, 0, -1], rel=0.005)


def assert_legends_cover_no_panel(figure):
    figure.draw_without_rendering()
    boxes = [axes.get_legend().get_window_extent() for axes in figure.axes if axes.get_legend()]
    assert boxes and all(box.x1 <= figure.bbox.x1 for box in boxes)
    assert not any(box.overlaps(axes.bbox) for box in boxes for axes in figure.axes)


def test_only_the_points_of_a_range_are_joined(farwing, write, draw):
    points = ",".join(str(650 + n) for n in range(40))
    farwing(*XSEC, "--at", points, "-o", "at.nc")
    farwing(*XSEC, "--range", "650:689", "--step", 1, "-o", "range.nc")
    farwing("run", write("run.yaml", PATHS), f"--set=spectrum.points=[{points}]", "-o", "run.nc")
    for name, style in ("at.nc", "None"), ("run.nc", "None"), ("range.nc", "-"):
        assert draw(name).axes[0].lines[0].get_linestyle() == style


def test_no_line_is_lost_among_millions_of_points(draw):
    values = np.ones(5_000_000)
    values[[0, 4_654_321, -1]] = 7, 9, 0.5
    write_spectrum("long.nc", np.linspace(1, 1000, values.size), values)
    (axes,) = draw("long.nc").axes
    assert len(axes.lines[0].get_xdata()) < 2000
    assert set(axes.collections[0].get_paths()[0].vertices[:, 1]) == {0.5, 1, 7, 9}


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["absent.nc"], "absent.nc: No such file"),
        (["table.csv"], "give a netCDF result"),
        (["foreign.nc"], "holds nothing"),
        (["x.nc", "--variable", "radiance"], "it has cross_section"),
        (["x.nc", "--range", "5:6"], "covers 1:2 cm-1"),
        (["x.nc", "--range", "2:1"], "LO < HI"),
        (["x.nc", "-o", "x.nc"], "the result itself"),
        (["x.nc", "-o", "x.doc"], "must end in"),
        (["x.nc", "-o", "absent/x.png"], "cannot write absent/x.png"),
    ],
)
def test_bad_input_is_explained(call, write, capsys, arguments, words):
    write_spectrum("x.nc", [1, 2], [1, 1])
    write("table.csv", "wavenumber,cross_section\n")
    netCDF4.Dataset("foreign.nc", "w").close()
    with pytest.raises(SystemExit) as stop:
        call("main", *arguments)
    assert stop.value.code == 2 and words in capsys.readouterr().err


def test_a_shard_and_an_unknown_path_are_refused(farwing, write, draw):
    config = write("run.yaml", PATHS)
    farwing("run", config, "--shard", "0/2", "-o", "shard.nc")
    farwing("run", config, "-o", "out.nc")
    for arguments, words in (
        (["shard.nc"], "farwing merge"),
        (["out.nc", "--path", "limb"], "it has space, _sky"),
    ):
        with pytest.raises(InputError, match=words):
            draw(*arguments)
