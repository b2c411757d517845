"""The Python package: it gives what the program gives, from profiles of any kind."""

import gc
import pickle
import shutil
import tracemalloc
import warnings
from pathlib import Path

import numpy as np
import pytest
import yaml
from runs import PATHS, write_columns, write_job

import farwing as fw

pytestmark = [
    pytest.mark.usefixtures("xarray"),
    pytest.mark.filterwarnings("ignore::farwing.FarwingWarning"),
]

REPOSITORY = Path(__file__).resolve().parents[2]
SHIPPED = sorted([*REPOSITORY.glob("config/*.yaml"), *REPOSITORY.glob("config/paper/*.yaml")])
BESIDE = {
    "rfmip-input.nc": "reference/rfmip/rfmip-input.nc",
    "cia": "data/cia",
    "xsc/CFC-11": "data/xsc/aer/F11AT1",
    "xsc/CFC-12": "data/xsc/aer/F12AT1",
    "xsc/CFC-113": "data/xsc/CFC-113_IR00.xsc",
    "xsc/HCFC-22": "data/xsc/CHClF2.xsc",
    **{f"xsc/{gas}": f"data/xsc/{gas}.xsc" for gas in ("CCl4", "CF4", "SF6")},
}
SMALL = {"lines": "builtin", "spectrum": {"points": [650, 667.4, 700, 720]}}
AIR = {
    "pressure [hPa]": [1000, 700, 300, 100, 10, 1],
    "temperature [K]": [290, 272, 230, 210, 230, 265],
    "CO2 [ppmv]": [420, 420, 419, 417, 410, 405],
}


def assert_same(dataset, path):
    import xarray

    with xarray.open_dataset(path) as file:
        xarray.testing.assert_identical(dataset, file)
        for name in file.variables:
            if file[name].dtype.kind in "fi":
                assert dataset[name].dtype == file[name].dtype, name


def seen(result):
    return result.brightness_temperature.values[0, :, 0]


@pytest.mark.parametrize("config", SHIPPED, ids=lambda path: path.stem)
def test_a_shipped_configuration_gives_the_programs_result(
    config, farwing, shared, earth, monkeypatch
):
    """On a sliver of its range, with the files that it asks for beside it."""
    for name, value in earth.items():
        monkeypatch.setenv(name, value)
    Path("xsc").mkdir()
    for name, source in BESIDE.items():
        Path(name).symlink_to(shared(source))
    job = shutil.copy(config, "job.yaml")
    keys, changes = yaml.safe_load(config.read_text()), {"tolerance": 1e-2}
    if ends := keys.get("spectrum", {}).get("range"):
        changes["spectrum.range"] = np.interp([0.2, 0.203], [0, 1], ends).tolist()
    if config.stem == "ground-spectrometer":
        changes |= {"spectrum.step": 0.05, "gases": ["N2O"]}  # its sinc reaches 120 cm-1 further
    if config.stem == "equilibrium":
        changes |= {"spectrum.range": [10, 50000], "gases": ["CO2"], "atmosphere.max_levels": 8}
    if config.stem == "rfmip":
        changes["atmosphere.columns"] = [0, 7]
    farwing(
        "run", job, *(f"--set={key}={value}" for key, value in changes.items()), "-o", "file.nc"
    )
    result = fw.run(job, **changes)
    assert_same(result, "file.nc")

    result.to_netcdf("again.nc")
    assert_same(result, "again.nc")
    listed = farwing("info", "again.nc").stdout
    assert all(name in listed for name in result.data_vars if "wavenumber" in result[name].dims)
    assert fw.plot("again.nc").axes


def test_a_cross_section_is_the_programs(farwing):
    state = ("--pressure", "1atm", "--temperature", 288, "--vmr", "420ppm")
    grid = ("--range", "14.9:15", "--step", 0.001, "--unit", "um")
    farwing("xsec", "--lines", "builtin", "--gas", "CO2", *state, *grid, "-o", "x.nc")
    sigma = fw.cross_section(
        "CO2",
        lines="builtin",
        range=(14.9, 15),
        step=np.float64(0.001),
        unit="um",
        pressure="1 atm",
        temperature=288,
        vmr="420 ppm",
    )
    assert_same(sigma, "x.nc")
    sigma.to_netcdf("again.nc")
    assert "cross_section" in farwing("info", "again.nc").stdout
    assert "CO2 at 1013.25 hPa" in fw.plot(sigma).texts[0].get_text()


def test_keywords_change_only_what_they_name(write):
    config = write("a.yaml", "lines: builtin\nspectrum: {range: [660, 664], average: 1}\n")
    result = fw.run(config, spectrum={"range": np.array([700, 702])}, atmosphere={"profile": AIR})
    assert list(result.wavenumber) == [700.5, 701.5]


def test_every_kind_of_profile_gives_what_its_file_gives(xarray):
    import pandas

    table = pandas.DataFrame(AIR)
    table.to_csv("air.csv", index=False)
    model = fw.Model(**SMALL)
    expected = seen(model.run(Path("air.csv")))
    dataset = xarray.Dataset(
        {
            "temperature": ("p", np.float32(AIR["temperature [K]"]), {"units": "K"}),
            "CO2": ("p", AIR["CO2 [ppmv]"], {"units": "ppm"}),
        },
        {"p": ("p", AIR["pressure [hPa]"], {"units": "hPa"})},
    )
    upside_down = {name: np.array(values, float)[::-1] for name, values in AIR.items()}
    for profile in AIR, upside_down, table, table.set_index("pressure [hPa]"), dataset:
        np.testing.assert_array_equal(
            seen(fw.run(**SMALL, atmosphere={"profile": profile})), expected
        )
        np.testing.assert_allclose(seen(model.run(profile)), expected, atol=1e-4)  # from its table


def test_a_masked_value_is_missing():
    gap = np.ma.masked_equal([290, 272, 0, 210, 230, 265], 0)
    model = fw.Model(**SMALL)
    masked = model.run(AIR | {"temperature [K]": gap})
    assert 210 < masked.temperature[0, 0, 2] < 272
    assert masked.equals(model.run(AIR | {"temperature [K]": (gap * 1.0).filled(np.nan)}))


def test_many_columns_are_each_as_alone():
    model = fw.Model(**SMALL)
    air = np.add.outer([0, 5, 9], AIR["temperature [K]"])
    ground = np.array([291, 300, 280.0])
    many = model.run(AIR | {"temperature [K]": air, "surface_temperature [K]": ground})
    for n in range(3):
        one = model.run(AIR | {"temperature [K]": air[n], "surface_temperature [K]": ground[n]})
        np.testing.assert_allclose(seen(many)[n], seen(one)[0], atol=0.1)
    assert np.ptp(seen(many)[:, 0]) > 8

    square = np.add.outer(range(6), AIR["temperature [K]"])
    with pytest.raises(fw.InputError, match="either axis"):
        model.run(AIR | {"temperature [K]": square})
    rows = {name: np.array([values]) for name, values in AIR.items()}
    assert model.run(rows | {"temperature [K]": square}).sizes["column"] == 6


def test_an_era5_file_opened_in_xarray_is_read_as_the_file_is(xarray):
    air = write_columns(3)
    from_file = fw.run(**SMALL, atmosphere=air)
    with xarray.open_dataset(air["profile"]) as era5:
        assert fw.run(**SMALL, atmosphere=air | {"profile": era5}).equals(from_file)


@pytest.mark.parametrize(
    "name",
    [
        "data/profiles/era5-2023-05-16.nc",
        "data/profiles/sgpsondewnpnC1.b1.20190101.053200.cdf",
        "data/profiles-more/ecrad_meridian.nc",
        "reference/rfmip/rfmip-input.nc",
    ],
)
def test_so_is_a_real_file(name, shared, xarray):
    air = {"columns": [0], "set": {"CO2": "400 ppm"}}
    model = fw.Model(**SMALL, atmosphere=air, ensemble="none")  # only memory would get a table
    with xarray.open_dataset(shared(name)) as opened:
        # Older releases of xarray unpack to single precision.
        xarray.testing.assert_allclose(model.run(opened), model.run(shared(name)), rtol=1e-5)


@pytest.mark.parametrize(
    ("keys", "setting"),
    [
        ({"tolerance": 5}, "tolerance=5"),
        ({"modle": "voigt"}, 'modle="voigt"'),
        ({"lines": "absent.par"}, 'lines="absent.par"'),
        ({"surface": {"emissivity": 2}}, "surface.emissivity=2"),
    ],
)
def test_bad_input_has_the_programs_message(farwing, keys, setting):
    job = write_job()
    with pytest.raises(fw.InputError) as caught:
        fw.run(job, **keys)
    assert isinstance(caught.value, ValueError)
    assert farwing.refuses("run", job, "--set", setting) == f"farwing: {caught.value}\n"


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"temperature [K]": [17, 0, -40, -60, -40, -5]}, "Celsius"),
        ({"O3 [ppmv]": [-1] * 6}, "negative"),
        ({"O3": [1] * 6}, "unit"),
        ({"O3 [ppmv]": [1] * 5}, "does not fit"),
        ({"O3 [ppmv]": ["much"] * 6}, "O3"),
        ({"O3 [ppmv]": [[1], [1, 2]]}, "O3"),
        ({"O3 [ppmv]": [1j] * 6}, "complex"),
    ],
)
def test_a_bad_profile_is_refused_and_the_model_goes_on(change, words):
    model = fw.Model(**SMALL)
    with pytest.raises(fw.InputError, match=words):
        model.run(AIR | change)
    assert model.run(AIR).sizes["level"] == 6


@pytest.mark.parametrize("profile", [np.ones((3, 4)), 3, [AIR, "tropical"], {}, {"T [K]": []}])
def test_what_is_no_profile_is_refused(profile):
    with pytest.raises(fw.InputError, match="profile"):
        fw.Model(**SMALL).run(profile)


def test_each_run_warns_for_itself_at_the_callers_line():
    model = fw.Model(**SMALL)
    low = {name: values[:3] for name, values in AIR.items()}
    for profile, expected in (low, 1), (AIR, 0), (low, 1):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            model.run(profile)
        about_top = [w for w in caught if "300 hPa" in str(w.message)]
        assert [(w.category, w.filename) for w in about_top] == [
            (fw.FarwingWarning, __file__)
        ] * expected


def test_arrays_are_views_that_outlive_the_dataset_and_the_model():
    model = fw.Model(write_job(paths=PATHS))
    values = model.run().radiance.values
    expected = values.copy()
    assert not isinstance(values.base, np.ndarray) and not values.flags.owndata
    del model
    gc.collect()
    fw.run(write_job(paths=PATHS[::-1]))
    np.testing.assert_array_equal(values, expected)


def test_a_large_result_is_not_copied():
    model = fw.Model(lines="builtin", spectrum={"range": [780, 790], "step": 2e-5})
    model.run(AIR)
    tracemalloc.start()
    size = model.run(AIR).nbytes
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert size > 1e7 and peak < 0.05 * size


def test_a_profiles_arrays_are_not_copied(xarray):
    from farwing._profile import Profile

    values = np.ones((100, 6), np.float32)
    for profile in {"T [K]": values}, xarray.Dataset({"T": (("x", "z"), values)}):
        assert Profile(profile).arrays[0].values == values.ctypes.data


def test_models_and_results_can_be_pickled():
    model = fw.Model(**SMALL, atmosphere={"profile": AIR})
    assert (
        pickle.loads(pickle.dumps(model)).run().identical(pickle.loads(pickle.dumps(model.run())))
    )


def test_a_dataset_is_drawn_as_its_file_is():
    result = fw.run(write_job(paths=PATHS))
    figure = fw.plot(result, "sky.png", variable="radiance", path=["sky"])
    np.testing.assert_allclose(
        np.mean(figure.axes[0].lines[0].get_ydata()), result.radiance[0, 0, 1].mean(), rtol=1e-2
    )
    assert Path("sky.png").read_bytes()[:4] == figure._repr_png_()[:4] == b"\x89PNG"
    assert len(fw.plot(result.sel(path="sky").squeeze()).axes[0].lines) == 1
    assert len(fw.plot(result.radiance).axes) == 1
    with pytest.raises(fw.InputError, match="lost its dimension wavenumber"):
        fw.plot(result.isel(wavenumber=0))


def test_a_download_says_what_it_does_and_why_it_fails(reader, monkeypatch, capsys):
    for name, value in reader.items():
        monkeypatch.setenv(name, value)
    fw.download("CO", into=Path("my lines"))
    assert "HITRAN" in capsys.readouterr().out
    state = {"pressure": "1 atm", "temperature": 296}
    peak = fw.cross_section("CO", lines="my lines", at=2172.756, **state).cross_section.item()
    assert peak == pytest.approx(4.5e-19 / (np.pi * 0.06), rel=0.05)  # R(7), a Lorentz line
    with pytest.raises(fw.InputError, match="XYZ"):
        fw.download("XYZ")


def test_quantities_of_pint_bring_their_units():
    quantity = pytest.importorskip("pint").Quantity
    air = {
        "pressure": quantity(np.array(AIR["pressure [hPa]"]) * 100, "Pa"),
        "temperature": quantity(np.array(AIR["temperature [K]"]) - 273.15, "degC"),
        "CO2 [ppmv]": AIR["CO2 [ppmv]"],
    }
    found = fw.Model(**SMALL, paths=[{"observer": quantity(20, "km")}]).run(air)
    expected = fw.Model(**SMALL, paths=[{"observer": "20 km"}]).run(AIR)
    np.testing.assert_allclose(seen(found), seen(expected), rtol=1e-6)


def test_a_repeated_run_shares_nothing_with_the_last():
    model = fw.Model(**SMALL)
    first = model.run(AIR)
    expected = first.copy(deep=True)
    first.radiance.values[:] = 0
    first.radiance.attrs["units"] = first.wavenumber.attrs["units"] = "spoilt"
    assert model.run(AIR).identical(expected)
    warmer = AIR | {"temperature [K]": np.add(AIR["temperature [K]"], 5)}
    assert model.run(warmer).identical(fw.Model(**SMALL).run(warmer))
