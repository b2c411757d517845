"""Lists in scenarios, and the amounts that a result records."""

import numpy as np
from runs import CELL, write_job

POINT = {"points": [700]}


def amounts(result, gas):
    return result["mole_fraction"][:, 0, list(result["gas"]).index(gas), 0]


def test_a_list_makes_one_scenario_of_each_value(farwing, read, write):
    scenarios = [
        {"set": {"CO2": ["140 ppm", "280 ppm"]}},
        {"name": "mixed", "scale": {"CO2": [2, 4], "O3": 3}, "warming": [1, 5]},
    ]
    farwing("run", write_job(spectrum=POINT, scenarios=scenarios), "-o", "out.nc")
    result = read("out.nc")
    assert list(result["scenario"]) == [
        "140 ppm", "280 ppm", "mixed, 2, 1", "mixed, 2, 5", "mixed, 4, 1", "mixed, 4, 5",
    ]  # fmt: skip
    np.testing.assert_allclose(amounts(result, "CO2") * 1e6, [140, 280, 800, 800, 1600, 1600])
    np.testing.assert_allclose(amounts(result, "O3") * 1e8, [3, 3, 9, 9, 9, 9])
    np.testing.assert_allclose(result["temperature"][:, 0, 0], [290, 290, 291, 295, 291, 295])
    farwing("run", write("again.yaml", result.attributes["configuration"]), "-o", "again.nc")
    assert np.array_equal(read("again.nc")["radiance"], result["radiance"])


def test_bad_lists_are_refused(farwing):
    def refusal(scenario):
        return farwing.refuses("run", write_job(spectrum=POINT, scenarios=scenario))

    assert "one or more plain values" in refusal({"set": {"CO2": []}})
    assert "one or more plain values" in refusal({"scale": {"CO2": [1, [2]]}})
    assert "scenarios.1.scale.CO2" in refusal({"scale": {"CO2": [1, "much"]}})
    assert 'two scenarios have the name "2"' in refusal({"scale": {"CO2": [2, 2]}})
    many = list(range(1, 41))
    assert "limit of 1000" in refusal({"scale": {"CO2": many}, "warming": many})


def test_a_gas_that_only_a_cell_holds_has_no_profile(farwing, read, write):
    write("air.csv", "pressure [hPa],temperature [K],O3 [ppmv]\n1000,280,1\n1,250,1\n")
    farwing("run", write_job(spectrum=POINT, paths=[CELL]), "-o", "out.nc")
    result = read("out.nc")
    assert amounts(result, "CO2") > 1e36 and amounts(result, "O3") == 1e-6
