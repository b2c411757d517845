"""What must hold for any lines in any atmosphere, on seeded random ones."""

import random

import numpy as np
import pytest

MOLECULES = {"H2O": 1, "CO2": 2, "O3": 3}
MODELS = ["projection", "strong-collision", "rosenkranz", "voigt", "truncated", "diagonal"]
SPACE_TEMPERATURE = 2.725
TOLERANCE = 1e-3


def random_records(rng, centre):
    """Bands of 160-character records, from far too weak to see to saturated."""
    records = []
    for molecule in MOLECULES.values():
        for _ in range(40):
            width = f"{rng.uniform(0.03, 0.1):.4f}"[1:]
            shift = f"{rng.uniform(-0.005, 0.005):9.6f}".replace("0.", ".", 1)
            record = (
                f"{molecule:2d}{rng.randint(1, 2)}{centre + rng.gauss(0, 6):12.6f}"
                f"{10 ** rng.uniform(-27, -20):10.3E}{1:10.3E}{width}{rng.uniform(0.05, 0.4):5.3f}"
                f"{rng.uniform(0, 1500):10.4f}{rng.uniform(0.4, 0.9):4.2f}{shift}"
            )
            records.append(record.ljust(160))
    return records


def random_rows(rng):
    """Levels of pressure, temperature and amounts, with inversions and dry layers."""
    pressure, rows = rng.uniform(700, 1050), []
    for _ in range(9):
        amounts = [10 ** rng.uniform(-1, 3), rng.uniform(200, 900), rng.choice([0, 0.1, 5])]
        rows.append([pressure, rng.uniform(190, 310), *amounts])
        pressure *= rng.uniform(0.3, 0.7)
    return rows


def table(rows):
    headings = "p [hPa],T [K]," + ",".join(f"{gas} [ppmv]" for gas in MOLECULES)
    return "\n".join([headings, *(",".join(map(repr, row)) for row in rows)]) + "\n"


class World:
    """One random case, which can be run with its lines and levels in any order."""

    def __init__(self, seed, farwing, write, read):
        self.rng = rng = random.Random(seed)
        self.farwing, self.write, self.read = farwing, write, read
        centre = rng.choice([60, 700, 1500])
        self.records = random_records(rng, centre)
        self.rows = random_rows(rng)
        self.surface = rng.uniform(230, 320)
        self.black = seed % 2 == 0
        self.config = f"""
            lines: lines.par
            model: {MODELS[seed % len(MODELS)]}
            continuum: none
            spectrum: {{range: [{centre - 20}, {centre + 20}], step: 0.02}}
            atmosphere: {{profile: air.csv}}
            surface: {{temperature: {self.surface}, emissivity: {1 if self.black else 0.7}}}
            paths:
              - {{name: down, type: nadir, angle: {rng.uniform(0, 70)}}}
              - {{name: plane, type: nadir, observer: {rng.uniform(0.1, 15)} km}}
              - {{name: up, type: zenith, angle: {rng.uniform(0, 88)}}}
              - {{name: limb, type: limb, tangent: {rng.uniform(3, 15)} km}}
            scenarios:
              - {{name: base}}
              - {{name: some, scale: {{CO2: 1.5}}}}
              - {{name: more, scale: {{CO2: 1.5, O3: 10}}}}
            output:
              variables: [optical_depth, transmittance, radiance, brightness_temperature]
            """

    def run(self):
        self.write("lines.par", "\n".join(self.records) + "\n")
        self.write("air.csv", table(self.rows))
        self.write("run.yaml", self.config)
        self.farwing("run", "run.yaml", "-o", "out.nc", "--threads", "1", "--quiet")
        return self.read("out.nc")


@pytest.mark.parametrize("seed", range(12))
def test_results_are_physical(seed, farwing, write, read):
    world = World(seed, farwing, write, read)
    result = world.run()
    depth, transmittance = result["optical_depth"], result["transmittance"]
    assert depth.min() >= 0
    assert result["radiance"].min() >= 0
    assert 0 <= transmittance.min() < 0.5 < transmittance.max() <= 1

    added = np.diff(transmittance, axis=0)
    assert added.max() <= 1e-6
    assert added[0].min() < -0.01

    air = [row[1] for row in world.rows]
    brightness = result["brightness_temperature"]
    slack = 100 * TOLERANCE
    assert brightness[:, :, :2].max() <= max(*air, world.surface) + slack
    assert brightness[:, :, 2:].max() <= max(air) + slack
    if world.black:
        assert brightness[:, :, :2].min() >= min(*air, world.surface) - slack
    assert brightness.min() >= SPACE_TEMPERATURE - slack


@pytest.mark.parametrize("seed", range(6))
def test_order_of_lines_and_levels_changes_nothing(seed, farwing, write, read):
    world = World(seed, farwing, write, read)
    expected = world.run()
    world.rng.shuffle(world.records)
    world.rows.reverse()
    if seed % 2:
        world.rng.shuffle(world.rows)
    result = world.run()
    for name, values in expected.variables.items():
        np.testing.assert_array_equal(result[name], values, err_msg=name)
