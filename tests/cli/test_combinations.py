"""Features go together. Each seed picks some at random, and the run must agree with `direct` on
one column by itself, and with the shards of its stored configuration. FARWING_SEEDS asks for a
longer search."""

import os
from pathlib import Path

import numpy as np
import pytest
from runs import CELL, assert_identical, write_columns, write_job, write_lines

SEEDS = range(int(os.environ.get("FARWING_SEEDS", "8")))
RANGE = [690, 698]
SPECTRA = [
    {"spectrum": {"range": RANGE, "step": 0.02}},
    {"spectrum": {"range": [14.3, 14.5], "step": 0.001, "unit": "um"}},
    {"spectrum": {"points": [690.5, 693.1, 697.7]}},
    {"spectrum": {"range": RANGE, "average": 1.5}},
    {"spectrum": {"range": RANGE, "step": 0.02, "average": 2}},
    {"spectrum": {"range": RANGE}, "instrument": {"shape": "gaussian", "width": 0.5}},
    {"spectrum": {"range": RANGE}, "instrument": {"resolving_power": 1000}},
    {
        "spectrum": None,
        "channels": [
            {"centre": "692 cm-1", "width": "1 cm-1"},
            {"centre": "695 cm-1", "offset": "1 cm-1", "width": "0.5 cm-1"},
        ],
    },
]
PATHS = [
    {"name": "down", "type": "nadir", "angle": 25},
    {"name": "plane", "type": "nadir", "observer": "9 km"},
    {"name": "up", "type": "zenith", "elevation": [90, 20]},
    {"name": "short", "type": "zenith", "observer": "5 km", "angle": 80, "length": "2 km"},
    {"name": "limb", "type": "limb", "tangent": "12 km"},
    CELL,
]
OTHERS = [
    {"scenarios": [{"name": "now"}, {"scale": {"CO2": [0.5, 3]}}]},
    {"scenarios": [{"name": "now"}, {"name": "warm", "warming": 3}]},
    {"surface": {"pressure": "800 hPa", "emissivity": 0.9}},
    {"surface": {"temperature": 300, "emissivity": [[600, 0.95], [800, 0.7]]}},
    {"planet": {"gravity": 8.0, "background": "N2"}},
    {"model": "truncated", "speed_dependence": 0},
    {"model": "voigt", "speed_dependence": 0.1},
    {"model": "rosenkranz"},
]
PROMISES = {"transmittance": 1e-3, "brightness_temperature": 0.1, "flux_up": 0.05}
PROMISES |= {"flux_down": 0.05, "forcing": 0.01}


def choose(seed):
    random = np.random.default_rng(seed)

    def some(options, most):
        return [options[i] for i in random.permutation(len(options))[: random.integers(most + 1)]]

    keys = dict(SPECTRA[seed % len(SPECTRA)])
    keys["atmosphere"] = write_columns(int(random.choice([1, 3, 66], p=[0.4, 0.35, 0.25])))
    if random.random() < 0.25:
        keys["atmosphere"]["set"] |= {"HDO": "1 ppb", "13CO2": "5 ppm"}
    for other in some(OTHERS, 3):
        keys |= other
    keys["paths"] = some(PATHS, 3) or PATHS[:1]
    variables = ["transmittance", "brightness_temperature"]
    variables += some(["radiance", "optical_depth", "level_transmittance", "gas_transmittance"], 2)
    keys["output"] = {"variables": variables}
    if "range" in (keys["spectrum"] or {}) and random.random() < 0.5:
        keys["fluxes"] = {"bands": [690, 694, 698]} if "unit" not in keys["spectrum"] else True
        keys["climate"] = {"feedback": bool(random.random() < 0.4)}
    if random.random() < 0.3:
        keys["sun"] = {"zenith": float(random.choice([20, 70, 100])), "spectrum": "blackbody"}
        keys["paths"] = [*keys["paths"], {"name": "sun", "type": "sun", "observer": "3 km"}]
    else:
        derivatives = ["temperature", "H2O", "CO2", "surface_temperature", "emissivity"]
        keys["jacobians"] = some(derivatives, 3) or None
    return keys


@pytest.mark.parametrize("seed", SEEDS)
def test_features_go_together(seed, farwing, read):
    write_lines(680, 710, 10, seed)
    with Path("lines.par").open("r+") as file:  # every third line is of a rarer isotopologue
        rare = {" 1": "4", " 2": "2", " 3": "1"}
        records = [r[:2] + rare[r[:2]] + r[3:] if n % 3 == 0 else r for n, r in enumerate(file)]
    Path("lines.par").write_text("".join(records))
    keys = choose(seed)
    farwing("run", write_job(**keys), "-o", "whole.nc", "--threads", 1)
    whole = read("whole.nc")
    assert "scenario" in farwing("info", "whole.nc").stdout

    Path("again.yaml").write_text(whole.attributes["configuration"])
    for shard in range(2):
        farwing("run", "again.yaml", "-o", f"{shard}.nc", "--shard", f"{shard}/2", "--threads", 2)
    farwing("merge", "0.nc", "1.nc", "-o", "merged.nc")
    merged = read("merged.nc")
    for result in (merged, whole):  # the stored configuration lists the gases
        del result.attributes["configuration_fingerprint"], result.attributes["warnings"]
    assert_identical(merged, whole)

    last = len(whole["column"]) - 1
    keys["atmosphere"] |= {"columns": [last]}
    farwing("run", write_job(**keys, method="direct", tolerance=1e-5), "-o", "direct.nc")
    exact = read("direct.nc")
    for name, values in exact.variables.items():
        if exact.dimensions[name][:2] != ("scenario", "column"):
            continue
        error = np.abs(whole[name][:, [last]] - values).max()
        if name.startswith(("jacobian", "kernel")):
            assert error <= 0.01 * np.abs(values[values < 1e30]).max() + 1e-4, name
        else:
            plain = name.removeprefix("channel_").removeprefix("solar_")
            assert error <= PROMISES.get(plain.removeprefix("level_"), np.inf), name
