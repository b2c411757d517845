"""Profiles and paths as users bring them."""

import gzip
import re

import netCDF4
import numpy as np
import pytest

CLEAN = """\
altitude [km],pressure [hPa],temperature [K],H2O [ppmv],CO2 [ppmv]
0,1013.25,288.15,7750,420
1.5,845.6,278.4,5300.5,420
5,540.5,255.65,1400,419.5
20,55.3,216.7,3.9,415
"""

SPREADSHEET = """\
Sondage de Trappes;;;;;
;;;;;
"co2";"Remarque";"T";"P";"Z";"h2o"
ppb;;°C;mb;m;µmol/mol
415000;éclaté;-56,45;55,3;20000;3,9
419500;;-17,5;540,5;5000;1400
;;;;;
420000;"brume; fine";5,25;845,6;1500;5300,5
420000;;15;1013,25;0;7750""".replace("\n", "\r\n")

SAVED = {
    "utf-8-sig": SPREADSHEET.encode("utf-8-sig"),
    "latin-1": SPREADSHEET.encode("latin-1"),
    "utf-16 with tabs": SPREADSHEET.replace(";", "\t").encode("utf-16"),
    "gzip": gzip.compress(SPREADSHEET.encode()),
}

AFGL_UNITS = "{z: km, p: hPa, t: K, H2O: ppmv, O3: ppmv, N2O: ppmv, CO: ppmv, CH4: ppmv}"


@pytest.fixture
def command(write):
    """The arguments of a small run on the built-in lines, with these keys set."""
    write("run.yaml", "lines: builtin\nspectrum: {points: [600, 640, 667.4, 700, 720, 760]}\n")

    def arguments(profile, **keys):
        settings = {"atmosphere.profile": profile}
        settings |= {key.replace("__", "."): value for key, value in keys.items()}
        pairs = [word for item in settings.items() for word in ("--set", "{}={}".format(*item))]
        return ["run", "run.yaml", "-o", "out.nc", "--threads", "1", *pairs]

    return arguments


@pytest.fixture
def run(farwing, command, read):
    def run_profile(profile, **keys):
        farwing(*command(profile, **keys))
        return read("out.nc")

    return run_profile


@pytest.mark.parametrize("form", SAVED)
def test_a_spreadsheet_gives_the_clean_result(form, run, write):
    expected = run(write("clean.csv", CLEAN))
    result = run(write("mes données/été 2024.csv", SAVED[form]))
    for name in ("radiance", "transmittance", "pressure", "temperature", "altitude"):
        np.testing.assert_allclose(result[name], expected[name], rtol=1e-6)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("pressure [hPa]", "pressure", 'air.csv:1: the column "pressure" has no unit'),
        ("1013.25", "101325", "Pa labelled hPa"),
        ("CO2 [ppmv]", "CO2 [mol/mol]", "given as a fraction"),
        ("[K]", "[°C]", "kelvin given as Celsius"),
        (",1400,", ",-1400,", "air.csv:4: the amount of H2O is negative"),
        ("540.5", "940.5", "air.csv:4: pressure rises with altitude"),
    ],
)
def test_a_slip_is_refused_with_its_cause(old, new, words, farwing, command, write, scratch):
    assert words in farwing.refuses(*command(write("air.csv", CLEAN.replace(old, new))))
    assert not (scratch / "out.nc").exists()


@pytest.mark.parametrize(
    ("path", "words"),
    [
        ("type: limb, tangent: -1 km", "below the ground"),
        ("type: zenith, observer: -20 m", "below the surface"),
        ("type: zenith, angle: 89.95", "trapped"),
    ],
)
def test_an_impossible_path_is_named(path, words, farwing, command, write):
    duct = write("duct.csv", CLEAN.replace("1.5,845.6,278.4", "0.1,1001.8,320"))
    message = farwing.refuses(*command(duct, paths=f"[{{name: view, {path}}}]"))
    assert words in message
    assert '"view"' in message


def test_a_path_does_not_depend_on_the_others(run):
    paths = [
        "{name: a, type: nadir, observer: 3.3 km, angle: 20}",
        "{name: b, type: limb, tangent: 30.7 km}",
        "{name: c, type: zenith, observer: 3.6 km, angle: 85}",
    ]
    keys = {"surface__emissivity": 0.9, "method": "direct"}
    together = run("tropical", paths=f"[{', '.join(paths)}]", **keys)
    assert together.sizes["level"] == 50
    for index, path in enumerate(paths):
        alone = run("tropical", paths=f"[{path}]", **keys)
        np.testing.assert_array_equal(alone["radiance"][0, 0, 0], together["radiance"][0, 0, index])


def test_emissivity_may_be_a_spectrum(run, write):
    sand = write("sand.csv", "wavenumber [cm-1],emissivity\n700,0.9\n820,0.7\n")
    varying = run("us-standard", surface__emissivity=sand)["radiance"][0, 0, 0]
    for index, emissivity in [(0, 0.9), (5, 0.8)]:
        grey = run("us-standard", surface__emissivity=emissivity)["radiance"][0, 0, 0]
        assert varying[index] == pytest.approx(grey[index], rel=1e-6)


def test_chosen_columns_keep_their_order_and_weights(run, scratch):
    with netCDF4.Dataset(scratch / "era5.nc", "w") as file:
        axes = {"valid_time": [0], "pressure_level": [1000, 500, 100], "latitude": [60, 0]}
        for name, values in (axes | {"longitude": [0, 1, 2]}).items():
            file.createDimension(name, len(values))
            file.createVariable(name, "f8", name)[:] = values
        file["pressure_level"].units = "hPa"
        file.createVariable("expver", str, "valid_time")[0] = "0001"
        t = file.createVariable("t", "f4", list(file.dimensions), zlib=True, fill_value=np.nan)
        t.units = "K"
        t[0] = np.add.outer([280, 250, 210], np.arange(6).reshape(2, 3))
    result = run("era5.nc", atmosphere__columns="[4, 0]", atmosphere__above="us-standard")
    np.testing.assert_allclose(result["temperature"][0, :, 0], [284, 280])
    np.testing.assert_allclose(result["column_weight"], [2 / 3, 1 / 3])


def test_info_gives_the_precipitable_water(farwing, write):
    sonde = write("sonde.csv", "p [hPa],T [C],q [g/kg]\n1000,25,10\n900,20,10\n")
    water = re.search(r"precipitable water: (\S+) mm", farwing("info", sonde).stdout)
    assert float(water[1]) == pytest.approx(0.01 * 1e4 / 9.80665, abs=0.01)


def test_every_real_profile_runs_unedited(run, shared):
    files = [*shared("data/profiles").iterdir(), shared("reference/aeri/sgp_aeri.full_atm")]
    for file in files:
        profile = f"[us-standard, '{file}']" if file.name == "extra.atm" else file
        keys = {"atmosphere__units": AFGL_UNITS} if file.suffix == ".csv" else {}
        result = run(profile, atmosphere__above="midlatitude-summer", **keys)
        brightness = result["brightness_temperature"]
        assert result["temperature"].min() < brightness.min() < 235, file
        assert 255 < brightness.max() < 310, file
        assert result["pressure"][0, :, -1].max() < 0.01, file
        assert (np.diff(result["altitude"]) > 0).all(), file
