"""Jacobians and kernels, against central differences of the direct sum."""

import numpy as np
import pytest
from runs import record

farwing_package = pytest.importorskip("farwing")

ALTITUDE = np.array([0, 1, 2.5, 5, 8, 12, 17, 23, 30, 40, 55.0])
AIR = {
    "z [km]": ALTITUDE,
    "p [hPa]": np.array([1010, 900, 755, 552, 370, 208, 93, 35.5, 12.2, 3.0, 0.44]),
    "T [K]": np.array([297, 291, 282, 269, 249, 224, 203, 219, 232, 255, 264.0]),
    "H2O [ppmv]": np.array([25e3, 18e3, 10e3, 3e3, 700, 40, 4, 4.5, 5, 5.5, 5]),
    "CO2 [ppmv]": np.full(11, 400.0),
    "O3 [ppmv]": np.array([0.03, 0.03, 0.035, 0.04, 0.06, 0.15, 0.9, 4, 7, 7.5, 1.8]),
}
HEADING = {"temperature": "T [K]", "H2O": "H2O [ppmv]", "O3": "O3 [ppmv]", "CO2": "CO2 [ppmv]"}
EVERYTHING = ["temperature", "H2O", "O3", "surface_temperature", "emissivity"]
SURFACE = {"temperature": 301, "emissivity": 0.8}
PATHS = [
    {"name": "down"},
    {"name": "aslant", "observer": "20 km", "angle": 55},
    {"name": "up", "type": "zenith"},
    {"name": "low", "type": "zenith", "elevation": 3, "observer": "400 m"},
    {"name": "limb", "type": "limb", "tangent": "9 km"},
    {"name": "short", "type": "zenith", "elevation": 20, "length": "10 km"},
]


def without(air, heading):
    return {name: values for name, values in air.items() if name != heading}


@pytest.fixture
def lines(write):
    """A few lines of each gas, weak and strong, near 700 cm-1."""
    random = np.random.default_rng(3)
    rows = [
        record(molecule, position, 10 ** (strongest - weaker), 0.07, 0.07 * own, energy)
        for molecule, strongest, own in [(1, -23, 5), (2, -20.5, 1.3), (3, -20, 1.3)]
        for position, weaker, energy in zip(
            np.sort(random.uniform(697, 705, 4)), (0, 2, 1, 3), (100, 900, 400, 1500), strict=True
        )
    ]
    return str(write("lines.par", "".join(rows)))


def central_differences(job, air, entry, take):
    """[level, ...] of what `take` takes from a result."""
    model = farwing_package.Model(**job, method="direct", tolerance=1e-7)
    rows = []
    for level in range(len(air["T [K]"])):
        sides = []
        for sign in (1, -1):
            values = air[HEADING[entry]].copy()
            values[level] += sign * (0.01 if entry == "temperature" else 1e-3 * values[level])
            sides.append(take(model.run(air | {HEADING[entry]: values})))
        rows.append((sides[0] - sides[1]) / (0.02 if entry == "temperature" else 2e-3))
    return np.array(rows)


def surface_difference(job, air, key, take):
    sides = []
    for change in (1e-3, -1e-3):
        surface = job["surface"] | {key: job["surface"][key] + change}
        model = farwing_package.Model(**job | {"surface": surface}, method="direct", tolerance=1e-7)
        sides.append(take(model.run(air)))
    return (sides[0] - sides[1]) / 2e-3


def worst(found, expected, axes):
    """The largest error, as a share of the peak over these axes."""
    peak = np.abs(expected).max(axis=axes, keepdims=True)
    return (np.abs(found - expected) / np.maximum(peak, 1e-9)).max()


def errors_of_jacobians(job, air, of="brightness_temperature", entries=EVERYTHING, name=None):
    """For each entry, the worst over the paths. Each spectrum or channel has its own peak."""
    result = farwing_package.Model(**job, jacobians={"of": of, "to": entries}).run(air)
    result = result.isel(scenario=0, column=0)
    by_channel = "channel" in result.dims

    def take(run):
        return run[name or of].values[0, 0]

    errors = {}
    for entry in entries:
        if entry in HEADING:
            found = (
                result.jacobian_temperature
                if entry == "temperature"
                else result.jacobian_gas.sel(gas=entry)
            )
            found = found.transpose("level", ...).values
            expected = central_differences(job, air, entry, take)
        else:
            found = result[f"jacobian_{entry}"].values[None]
            expected = surface_difference(job, air, entry.removeprefix("surface_"), take)[None]
        errors[entry] = worst(found, expected, (0,) if by_channel else (0, 2))
    return errors


@pytest.mark.parametrize(
    "keys, air",
    [
        ({"model": "voigt"}, AIR),
        ({"model": "projection"}, without(AIR, "z [km]")),
        ({"model": "voigt", "atmosphere": {"dry": True}}, without(AIR, "z [km]")),
    ],
    ids=["altitudes given", "hydrostatic", "per dry air"],
)
def test_points_on_all_paths(lines, keys, air):
    spectrum = {"points": list(np.linspace(696, 706, 41))}
    job = {"lines": lines, "spectrum": spectrum, "paths": PATHS, "surface": SURFACE} | keys
    errors = errors_of_jacobians(job, air)
    print(errors)
    assert max(errors.values()) < 0.004, errors


@pytest.mark.parametrize("of", ["brightness_temperature", "radiance"])
def test_through_an_instrument(lines, of):
    job = {
        "lines": lines,
        "spectrum": {"range": [699, 703], "step": 0.02},
        "instrument": {"shape": "triangle", "width": 1},
        "paths": PATHS[::2],
        "surface": SURFACE,
    }
    errors = errors_of_jacobians(job, AIR, of, ["temperature", "O3", "emissivity"])
    print(errors)
    assert max(errors.values()) < 0.004, errors


@pytest.mark.parametrize("air", [AIR, without(AIR, "z [km]")], ids=["altitudes", "hydrostatic"])
def test_kernels(lines, air):
    spectrum = {"range": [697, 705], "step": 0.05}
    job = {"lines": lines, "spectrum": spectrum, "fluxes": True, "surface": SURFACE}
    result = farwing_package.Model(**job, jacobians=EVERYTHING).run(air).isel(scenario=0, column=0)
    assert list(result.boundary) == ["top", "surface"]

    def take(run):
        return (run.flux_down - run.flux_up).values[0, 0, [-1, 0]]

    for entry in ("temperature", "H2O", "O3"):
        found = result.kernel_gas.sel(gas=entry) if entry[0] != "t" else result.kernel_temperature
        error = worst(found.values.T, central_differences(job, air, entry, take), 0)
        print(entry, error)
        assert error < 0.004
    for key, name in (("temperature", "surface_temperature"), ("emissivity", "emissivity")):
        expected = surface_difference(job, air, key, take)
        assert result[f"kernel_{name}"].values == pytest.approx(expected, rel=1e-3)
    assert result.kernel_gas.sel(gas="CO2").isnull().all()


@pytest.mark.parametrize(
    "spectrum", [{"range": [697, 705], "step": 0.01}, {"range": [400, 1000], "average": 600}]
)
def test_an_isothermal_black_scene(lines, spectrum):
    air = without(AIR, "z [km]") | {"T [K]": np.full(11, 260.0)}
    model = farwing_package.Model(
        lines=lines, spectrum=spectrum, paths=PATHS[:2], jacobians=EVERYTHING
    )
    result = model.run(air)
    total = result.jacobian_temperature.sum("level") + result.jacobian_surface_temperature
    assert total.values == pytest.approx(1, abs=3e-5)
    assert np.abs(result.jacobian_gas.sel(gas=["H2O", "O3"])).max() < 1e-4


def test_transmittances_by_level_and_by_gas(lines):
    job = {"lines": lines, "spectrum": {"points": list(np.linspace(696, 706, 41))}}
    job |= {"tolerance": 1e-6, "rayleigh": False}
    names = ["transmittance", "level_transmittance", "gas_transmittance"]
    model = farwing_package.Model(**job, paths=PATHS, output={"variables": names})
    result = model.run(AIR).isel(scenario=0, column=0)
    assert result.gas_transmittance.prod("gas").values == pytest.approx(result.transmittance, 1e-4)
    ozone = farwing_package.Model(**job, paths=PATHS, gases=["O3"]).run(AIR).transmittance[0, 0]
    assert result.gas_transmittance.sel(gas="O3").values == pytest.approx(ozone, abs=2e-6)
    for path, levels in ((PATHS[1], range(7)), (PATHS[3], range(1, 11))):
        ends = path | {"name": None, "end": [f"{ALTITUDE[level]} km" for level in levels]}
        expected = farwing_package.Model(**job, paths=ends).run(AIR).transmittance[0, 0]
        found = result.level_transmittance.sel(path=path["name"])
        assert found.sel(level=list(levels)).values == pytest.approx(expected, abs=2e-6)
        assert (found.drop_sel(level=list(levels)) == 1).all()
    limb = result.level_transmittance.sel(path="limb", level=0) ** 2
    assert limb.values == pytest.approx(result.transmittance.sel(path="limb"), abs=1e-9)


def test_kernels_add_up_to_the_feedback(lines):
    """Water's amount follows saturation, so a scenario gives its change."""
    model = farwing_package.Model(
        lines=lines,
        spectrum={"range": [697, 705], "step": 0.02},
        climate={"feedback": True},
        scenarios=[{}, {"warming": 1, "humidity": "fixed-relative"}],
        jacobians=["temperature", "H2O", "surface_temperature"],
    )
    result = model.run(without(AIR, "z [km]")).isel(column=0).sel(gas="H2O", boundary="top")
    moistening = np.log(result.mole_fraction[1] / result.mole_fraction[0])
    kernels = result.kernel_temperature + result.kernel_gas * moistening
    total = kernels.sum("level") + result.kernel_surface_temperature
    assert total.mean().item() == pytest.approx(result.feedback.item(), rel=0.005)


def test_pictures(lines):
    names = ["level_transmittance", "gas_transmittance"]
    job = {"lines": lines, "jacobians": ["temperature", "O3"], "output": {"variables": names}}
    result = farwing_package.Model(**job, spectrum={"range": [697, 705], "average": 1}).run(AIR)
    field = farwing_package.plot(result).axes[3].collections[0].get_array().reshape(-1, 8)
    ozone = result.jacobian_gas.sel(gas="O3").squeeze().values
    assert field.data == pytest.approx(ozone[: len(field)])

    channels = [{"centre": f"{centre} cm-1", "width": "2 cm-1"} for centre in (703, 699)]
    result = farwing_package.Model(**job, channels=channels).run(AIR)
    temperature, _, weighting = farwing_package.plot(result).axes[-3:]
    curve = temperature.lines[1].get_xdata()
    assert curve == pytest.approx(result.jacobian_temperature.squeeze()[: len(curve), 1].values)
    curve = weighting.lines[0].get_xdata()
    absorbed = curve @ -np.diff(np.log(AIR["p [hPa]"]))[: len(curve)]
    assert absorbed == pytest.approx(1 - result.level_transmittance.squeeze()[0, 0].item(), 0.02)
