"""Paths that stop, elevations, and lists of angles."""

import json

import numpy as np
import pytest
from runs import planck

RADIUS = 6371.0
# The same air at all heights, but for a hair, so that an optical depth measures a length.
EVEN = "z [km],p [hPa],T [K],CO2 [ppmv]\n" + "".join(
    f"{z},{1000 - 1e-6 * z},280,2\n" for z in (0, 1, 2, 5, 10, 20)
)


@pytest.fixture
def run(farwing, write, read):
    def run_paths(paths, profile="even.csv", status=0):
        write("even.csv", EVEN)
        job = {"lines": "builtin", "spectrum": {"points": [650, 700]}, "tolerance": 1e-6}
        write("run.yaml", json.dumps(job | {"atmosphere": {"profile": profile}, "paths": paths}))
        done = farwing("run", "run.yaml", "-o", "run.nc", status=status)
        return done.stderr if status else read("run.nc")

    return run_paths


def chord(observer, end, zenith_angle):
    """Kilometres from the observer to where a straight ray first has the end's altitude."""
    along = (RADIUS + observer) * np.cos(np.radians(zenith_angle))
    root = np.sqrt(along**2 + (RADIUS + end) ** 2 - (RADIUS + observer) ** 2)
    return min(length for length in (-along - root, -along + root) if length > 1e-9)


def test_a_path_stops_at_its_length_or_its_end(run):
    up = {"type": "zenith", "observer": "300 m"}
    down = {"type": "nadir", "observer": "8 km"}
    cases = [
        (up | {"angle": 90, "length": "1 km"}, 1),
        (up | {"angle": 90, "length": "20 cm"}, 2e-4),
        (up | {"elevation": 10, "length": "40 km"}, 40),
        (up | {"end": "5 km"}, 4.7),
        (up | {"angle": 70, "end": "7 km"}, chord(0.3, 7, 70)),
        (down | {"angle": 45, "length": "9 km"}, 9),
        (down | {"end": "0 km"}, 8),
        (down | {"angle": 88, "end": "5 km"}, chord(8, 5, 92)),
        (down | {"angle": 88, "end": "12 km"}, chord(8, 12, 92)),
        (down | {"angle": 88, "length": "300 km"}, 300),
        ({"observer": "100 km", "length": "83 km"}, 3),
    ]
    cell = {"type": "cell", "length": "1 km", "pressure": "1000 hPa", "temperature": 280,
            "vmr": {"CO2": "2 ppm"}}  # fmt: skip
    result = run([cell] + [path | {"refraction": False} for path, _ in cases])
    transmittance = result["transmittance"][0, 0]
    depth = -np.log(transmittance)
    assert depth[1:, 1] / depth[0, 1] == pytest.approx([length for _, length in cases], rel=1e-5)
    emitted = planck(result["wavenumber"], 280) * (1 - transmittance)
    assert result["radiance"][0, 0] == pytest.approx(emitted, rel=1e-5)


def test_a_list_makes_one_path_of_each_value(run, farwing, write, read):
    paths = [
        {"type": "zenith", "elevation": [90, 30, 19.2]},
        {"name": "scan", "angle": [0, 45]},
        {"type": "limb", "tangent": ["20 km"]},
        {"name": "alone", "type": "zenith", "angle": 60},
    ]
    result = run(paths, "us-standard")
    assert list(result["path"]) == ["90", "30", "19.2", "scan, 0", "scan, 45", "20 km", "alone"]
    assert result["path_angle"][:5] == pytest.approx([0, 60, 70.8, 0, 45])
    assert result["path_angle"][5] > 1e36
    assert np.array_equal(result["radiance"][0, 0, 1], result["radiance"][0, 0, 6])
    write("again.yaml", result.attributes["configuration"])
    farwing("run", "again.yaml", "-o", "again.nc")
    assert np.array_equal(read("again.nc")["radiance"], result["radiance"])


@pytest.mark.parametrize(
    "path, message",
    [
        ({"observer": "2 km", "length": "3 km"}, "meets the surface after 2 km"),
        ({"type": "zenith", "observer": "2 km", "end": "1 km"}, "never reaches its end"),
        ({"observer": "2 km", "end": "3 km"}, "never reaches its end"),
        ({"length": "1 km", "end": "3 km"}, "either length or end"),
        ({"type": "zenith", "angle": 3, "elevation": 4}, "either angle or elevation"),
        ({"elevation": 30}, "type nadir has no elevation"),
        ({"type": "zenith", "elevation": 91}, "between -90 and 90"),
        ({"type": "limb", "tangent": "9 km", "length": "1 km"}, "type limb has no length"),
        ({"angle": []}, "one or more plain values"),
    ],
)
def test_refusals(run, path, message):
    assert message in run([path], status=2)
