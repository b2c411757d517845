"""Whole runs keep the table of tolerances against `method: direct` on a fine even grid, in seeded
worlds that are unlike the Earth. FARWING_SEEDS asks for a longer search, and FARWING_SHOW_ERRORS
prints each variable's worst error over what is allowed."""

import json
import os
from pathlib import Path

import netCDF4
import numpy as np
import pytest
from runs import brightness_temperature, planck, record, write_job

SEEDS = range(int(os.environ.get("FARWING_SEEDS", "6")))
MODELS = ["projection", "voigt", "truncated", "projection", "strong-collision"]
FINE_POINTS = 6000
# Errors in a flux add up over the spectrum, so a narrow range may use only part of the bound.
NARROW_SHARE = 0.1


class World:
    """Two columns in three scenarios, one of which lacks a gas."""

    def __init__(self, seed, lines=10, levels=8):
        self.random = random = np.random.default_rng(seed)
        self.tolerance = float(random.choice([1e-2, 1e-3, 1e-3, 1e-3, 1e-4, 1e-5]))
        self.low = float(random.choice([60, 700, 1500, 2400, 4300]))
        air = float(random.choice([130, 250, 250, 400, 780]))
        self.levels = levels
        self.temperature = self.spread(air * random.uniform(0.8, 1.25, (8, 2)), 0.001)
        self.step = float(f"{self.low * 8e-7 * (air / 400) ** 0.5 / 2.5:.1g}")  # 0.4 Doppler widths
        self.width = FINE_POINTS * self.step
        self.write_lines(lines)
        self.write_columns()
        self.scenarios = [
            {"name": "without", "set": {str(random.choice(["CO2", "O3"])): 0}},
            {"name": "plain"},
            {"name": "more", "scale": {"CO2": float(10 ** random.uniform(0, 2))}},
        ]
        self.keys = {
            "lines": "lines.par",
            "model": MODELS[seed % len(MODELS)],
            "continuum": "none",
            "surface": {
                "temperature": float(random.choice([100, 300, 700, 1500, air])),
                "emissivity": float(random.choice([1, 1, 0.9, 0.3])),
            },
        }
        self.exact = {"method": "direct", "tolerance": 1e-8}
        self.amounts = {"CO2": float(10 ** random.uniform(-7, -2.5))}

    def spread(self, values, noise):
        """From eight levels to all of them, with noise like a radiosonde's if there are more."""
        if self.levels == 8:
            return values
        places = np.linspace(0, 7, self.levels)
        spread = np.stack([np.interp(places, range(8), column) for column in values.T], axis=1)
        return spread * (1 + noise * self.random.normal(size=spread.shape))

    def write_lines(self, count):
        random, records = self.random, []
        for molecule, own in [(1, 5), (2, 1.3), (3, 1.3)]:
            strongest = random.uniform(-24, -19)
            for spread in [1] * count + [30 / self.width] * 6:
                position = self.low + self.width * (0.5 + spread * random.uniform(-0.6, 0.6))
                air, strength = (
                    random.uniform(0.03, 0.1),
                    10 ** (strongest - random.uniform(0, 4 + count / 25)),
                )
                energy = random.uniform(0, 2000)
                records.append(record(molecule, position, strength, air, own * air, energy))
        Path("lines.par").write_text("".join(records))

    def write_columns(self):
        random = self.random
        ground = random.choice([1000, 1000, 600])
        pressure = ground * np.exp(-np.linspace(random.uniform(6, 13), 0, self.levels))
        axes = {"time": [0], "level": pressure, "latitude": [0, 10], "longitude": [0]}
        units = ["hours since 2000-01-01", "millibars", "degrees_north", "degrees_east"]
        present = random.uniform(size=(2, 8, 2)) > 0.2
        water, ozone = present * 10 ** random.uniform([-6, -9], [-2.5, -5.5], (2, 2)).T[:, None]
        fields = {
            "t": self.temperature,
            "q": self.spread(water, 0.05),
            "o3": self.spread(ozone, 0.01),
        }
        with netCDF4.Dataset("columns.nc", "w") as file:
            for (name, values), unit in zip(axes.items(), units, strict=True):
                file.createDimension(name, len(values))
                file.createVariable(name, "f8", (name,))[:] = values
                file[name].units = unit
            for name, values in fields.items():
                file.createVariable(name, "f8", tuple(axes))[:] = values[None, :, :, None]
                file[name].units = "K" if name == "t" else "kg kg**-1"

    def paths(self):
        random = self.random
        cell = {"length": "1 m", "pressure": f"{10 ** random.uniform(-3, 0)} atm"}
        every = [
            {"type": "nadir", "angle": random.uniform(0, 50)},
            {"type": "zenith", "angle": random.uniform(0, 85)},
            {
                "type": "limb",
                "tangent": f"{self.temperature.min() * random.uniform(0.05, 0.15)} km",
            },
            {"type": "cell", "temperature": random.uniform(100, 1500), "vmr": {"CO2": 0.005}}
            | cell,
        ]
        chosen = random.choice(4, random.integers(1, 3), replace=False, p=[0.4, 0.3, 0.2, 0.1])
        return [{"name": f"path {i}", **every[i]} for i in chosen]

    def run_both(self, farwing, read, spectrum, even=True, **keys):
        """The run under test has its scenarios and columns in another order."""
        results = []
        order, columns = self.random.permutation(3), self.random.permutation(2)
        spectrum = {"range": [self.low, self.low + self.width]} | spectrum
        atmosphere = {"profile": "columns.nc", "set": self.amounts}
        tested = {
            "tolerance": self.tolerance,
            "spectrum": spectrum,
            "scenarios": [self.scenarios[s] for s in order],
            "atmosphere": atmosphere | {"columns": columns.tolist()},
        }
        exact = self.exact | {
            "spectrum": ({"step": self.step} if even else {}) | spectrum,
            "scenarios": self.scenarios,
            "atmosphere": atmosphere,
        }
        for own in (tested, exact):
            Path("job.yaml").write_text(json.dumps(self.keys | keys | own))
            farwing("run", "job.yaml", "-o", "out.nc", "--threads", "1", "--quiet")
            results.append(read("out.nc"))
        place = np.ix_(np.argsort(order), np.argsort(results[0]["column"]))
        for name, dimensions in results[0].dimensions.items():
            if dimensions[:2] == ("scenario", "column"):
                results[0].variables[name] = results[0][name][place]
        return results

    def check(self, name, found, exact, allowed):
        share = float((np.abs(found - exact) / (allowed * self.tolerance)).max())
        if "FARWING_SHOW_ERRORS" in os.environ:
            print(f"\nshare {share:.3f} {name} {os.environ['PYTEST_CURRENT_TEST']}")
        assert share <= 1, name

    def check_spectra(self, farwing, read, spectrum, corners=False, depths=0.2, **keys):
        paths = self.paths()
        names = ["transmittance", "radiance", "brightness_temperature", "optical_depth"]
        stored = [
            name for name in names if self.random.uniform() < (depths if name == names[3] else 0.6)
        ]
        output = {"variables": stored or ["radiance"]}
        # An even grid is of the second order at a corner, too low for the depth of a line's tail
        # and for the tightest tolerance. The direct run then chooses points for its own.
        even = not (corners and ("optical_depth" in stored or self.tolerance < 1e-4))
        found, exact = self.run_both(
            farwing, read, spectrum, even, paths=paths, output=output, **keys
        )
        for name, allowed in [("transmittance", 1), ("brightness_temperature", 100)]:
            if name in found:
                self.check(name, found[name], exact[name], allowed)
        if "optical_depth" in found:
            depth = exact["optical_depth"]
            self.check("optical_depth", found["optical_depth"], depth, np.maximum(depth, 1e-3))
        wavenumber = exact["wavenumber"]
        for index, path in enumerate(paths if "radiance" in found else []):
            pair = [result["radiance"][:, :, index].astype(float) for result in (found, exact)]
            if path["type"] == "nadir":
                kelvins = [brightness_temperature(wavenumber, radiance) for radiance in pair]
                self.check("radiance", *kelvins, 100)
            else:
                air = path.get("temperature", self.temperature.max())
                self.check("radiance against the dark", *pair, planck(wavenumber, air))


@pytest.mark.parametrize("seed", SEEDS)
def test_spectra(seed, farwing, read):
    world = World(seed, lines=100)
    world.check_spectra(farwing, read, {"step": 15 * world.step})


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 3])
def test_many_thin_layers(seed, farwing, read):
    world = World(3000 + seed, levels=600)
    world.check_spectra(farwing, read, {"step": 100 * world.step}, depths=seed % 2)


@pytest.mark.parametrize("seed", SEEDS)
def test_averages_and_instruments(seed, farwing, read):
    world = World(1000 + seed)
    shape = ["average", "gaussian", "average", "boxcar", "triangle"][seed % 5]
    width = world.width / world.random.choice([4, 10, 40])
    corners = shape != "gaussian"
    world.step /= 2 if corners else 1
    if shape == "average":
        world.check_spectra(farwing, read, {"average": width}, corners)
    else:
        inner = [world.low + world.width / 4, world.low + 3 * world.width / 4]
        instrument = {"shape": shape, "width": width / 2, "step": width / 3}
        world.check_spectra(farwing, read, {"range": inner}, corners, instrument=instrument)


@pytest.mark.parametrize("seed", SEEDS)
def test_means_over_forests_of_weak_lines(seed, farwing, read):
    """Such lines are spread out. They crowd at the edges of bins, and under strong lines. The exact
    run is the fast sum's, which spreads none on an even grid."""
    world = World(4000 + seed, levels=30)
    random, width = world.random, [1, 0.3, 4, 0.5][seed % 4]
    world.low, world.width, world.tolerance = max(world.low, 700), 12.3, 1e-3
    world.step = float(f"{world.low * 2e-7:.1g}")
    world.exact = {"tolerance": 1e-6}
    heads = world.low + width * random.integers(0, world.width / width, 6)
    records = [record(2, head + 0.02, 1e-22, 0.07, 0.09, 100) for head in heads[:3]]
    for molecule in (1, 2, 3):
        strongest = random.uniform(-27, -23.5) + (molecule == 3)
        even = world.low + random.uniform(-1, 1 + world.width, int(10 ** random.uniform(1, 3.3)))
        crowded = random.choice(heads, 300) + random.exponential(0.1, 300)
        for position in [*even, *crowded]:
            strength = 10 ** (strongest - random.uniform(0, 3))
            records.append(record(molecule, position, strength, 0.07, 0.1, random.uniform(0, 2000)))
    Path("lines.par").write_text("".join(records))
    if seed % 3:
        world.check_spectra(farwing, read, {"average": width}, depths=0)
    else:
        world.check_spectra(
            farwing, read, {}, depths=0, instrument={"shape": "gaussian", "width": width}
        )


@pytest.mark.parametrize("seed", SEEDS)
def test_fluxes(seed, farwing, read):
    world = World(2000 + seed)
    found, exact = world.run_both(farwing, read, {}, fluxes=True)
    for name in ("flux_up", "flux_down"):
        world.check(name, found[name], exact[name], NARROW_SHARE * 50)
    net = [result["flux_down"] - result["flux_up"] for result in (found, exact)]
    world.check("forcing", *(flux[:, None] - flux[None] for flux in net), NARROW_SHARE * 10)
    heating = exact["heating_rate"]
    world.check("heating_rate", found["heating_rate"], heating, np.maximum(50, 10 * abs(heating)))


GASES = ["H2O", "CO2", "O3", "N2O", "CH4"]
ZENITH = {"name": "sky", "type": "zenith"}
ON_REAL_LINES = {
    "a scenario with no gas": {
        "spectrum": {"range": [500, 2300]},
        "atmosphere": {"profile": "subarctic-winter", "max_levels": 16},
        "surface": {"temperature": 310},
        "scenarios": [{"name": "air"}, {"name": "none", "scale": dict.fromkeys(GASES, 0)}],
        "fluxes": True,
    },
    "hot ground": {
        "spectrum": {"range": [2000, 2300]},
        "surface": {"temperature": 1200},
        "fluxes": True,
    },
    "bins of ozone from above": {"spectrum": {"range": [1030, 1050], "average": 0.5}},
    "a dark window from below": {
        "spectrum": {"range": [2620, 2640], "average": 0.5},
        "paths": [ZENITH],
    },
    "the same at every point": {
        "spectrum": {"range": [2620, 2640], "step": 0.01},
        "paths": [ZENITH],
    },
    "sharp cross-sections": {
        "spectrum": {"range": [940, 955], "average": 0.25},
        "gases": ["CH4", "SF6"],
    },
}


@pytest.mark.parametrize("name", ON_REAL_LINES)
def test_real_lines_against_a_tight_run(name, farwing, read, shared, warm_cache):
    """Random lines are too few to show what a million weak ones add up to."""
    keys = {
        "lines": [str(shared(f"data/hitran/{gas}.par.gz")) for gas in GASES],
        "model": "projection",
        "atmosphere": {"profile": "us-standard", "max_levels": 12, "set": {"SF6": "1 ppb"}},
        "cross_sections": {"SF6": str(shared("data/xsc/SF6.xsc"))},
    } | ON_REAL_LINES[name]
    farwing("run", write_job(**keys), "-o", "found.nc", "--threads", "1", "--quiet")
    if "fluxes" not in keys:
        keys["spectrum"] = {"step": 0.0002} | keys["spectrum"]
    farwing("run", write_job(**keys, tolerance=3e-5), "-o", "tight.nc", "--threads", "1", "--quiet")
    found, tight = read("found.nc"), read("tight.nc")
    promises = {"transmittance": 1, "brightness_temperature": 100, "flux_up": 50, "forcing": 10}
    errors = [
        np.abs(found[key] - tight[key]).max() / promises[key] for key in promises if key in found
    ]
    if "FARWING_SHOW_ERRORS" in os.environ:
        print(f"\nshare {max(errors) / 1e-3:.3f} {name}")
    assert max(errors) <= 1e-3


def test_a_hot_surface_under_methane(farwing, read, shared, warm_cache):
    keys = {
        "lines": str(shared("data/hitran/CH4.par.gz")),
        "spectrum": {"range": [4300, 4302], "step": 0.05},
        "atmosphere": {"profile": "us-standard"},
        "surface": {"temperature": 1000},
        "fluxes": True,
    }
    for method in ("fast", "direct"):
        farwing("run", write_job(**keys, method=method), "-o", f"{method}.nc", "--quiet")
    error = read("fast.nc")["flux_up"] - read("direct.nc")["flux_up"]
    assert np.abs(error).max() < NARROW_SHARE * 0.05


def test_the_default_step_suits_every_scenario_in_any_order(farwing, read):
    scenarios = [{"name": "none", "set": {"CO2": 0}}, {"name": "some"}]
    keys = {"gases": ["CO2"], "spectrum": {"range": [660, 680]}}
    for name, chosen in [("alone", scenarios[1:]), ("last", scenarios), ("first", scenarios[::-1])]:
        farwing("run", write_job(**keys, scenarios=chosen), "-o", f"{name}.nc", "--quiet")
        np.testing.assert_array_equal(
            read(f"{name}.nc")["wavenumber"], read("alone.nc")["wavenumber"]
        )
    assert np.diff(read("alone.nc")["wavenumber"]).max() < 6e-4  # CO2's Doppler half width
