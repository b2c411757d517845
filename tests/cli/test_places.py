"""Results keep where and when their columns are, and a map shows them."""

import csv
from pathlib import Path

import netCDF4
import numpy as np
import pytest
from runs import assert_identical, write_job

import farwing as fw

pytestmark = pytest.mark.filterwarnings("ignore::farwing.FarwingWarning")

AXES = {
    "time": ("days since 2001-02-03", [0, 1.5]),
    "level": ("hPa", [1, 30, 300, 1000]),
    "latitude": ("degrees_north", [40, 10]),
    "longitude": ("degrees_east", [-20, 0, 20]),
}
# The ground's temperature, over time, latitude and longitude. Every column has its own.
GROUND = 280 + np.arange(12.0).reshape(2, 2, 3)


@pytest.fixture(params=["standard"])
def job(request):
    with netCDF4.Dataset("grid.nc", "w") as file:
        for name, (units, values) in AXES.items():
            file.createDimension(name, len(values))
            file.createVariable(name, "f8", name)[:] = values
            file[name].units = units
        file["time"].calendar = request.param
        air = np.array([-15, -60, -50, 0])[:, None, None]
        file.createVariable("t", "f8", tuple(AXES))[:] = GROUND[:, None] + air
        file["t"].units = "K"
    air = {"profile": "grid.nc", "set": {"CO2": "400 ppm"}}
    return write_job(atmosphere=air, gases=["CO2"], spectrum={"points": [2000, 2001]})


@pytest.mark.parametrize("job", ["standard", "360_day"], indirect=True)
def test_the_grid_can_be_restored_from_a_file_and_from_memory(job, farwing, xarray):
    farwing("run", job, "-o", "out.nc")
    with xarray.open_dataset("out.nc") as stored, xarray.open_dataset("grid.nc") as given:
        xarray.testing.assert_identical(fw.run(job), stored)
        for result in stored, fw.run(job, atmosphere={"profile": given}):
            ground = result.temperature.isel(scenario=0, level=0, drop=True)
            grid = ground.set_index(column=["time", "latitude", "longitude"]).unstack()
            expected = given.t.sel(level=1000, drop=True)
            xarray.testing.assert_allclose(grid.reindex_like(expected), expected)


def test_shards_keep_the_places(job, farwing, read):
    farwing("run", job, "-o", "whole.nc")
    for n in range(2):
        farwing("run", job, "--shard", f"{n}/2", "-o", f"{n}.nc")
    farwing("merge", "0.nc", "1.nc", "-o", "merged.nc")
    assert_identical(read("merged.nc"), read("whole.nc"))
    assert read("merged.nc").units["time"] == AXES["time"][0]


def test_a_table_has_them_too(job, farwing):
    farwing("run", job, "-o", "out.csv")
    with Path("out.csv").open() as table:
        last = list(csv.DictReader(table))[-1]
    assert [float(last[f"{n} [{AXES[n][0]}]"]) for n in ("latitude", "longitude", "time")] == [
        10,
        20,
        1.5,
    ]


def test_the_result_follows_cf(job, farwing, cf_checker):
    farwing("run", job, "-o", "out.nc")
    cf_checker("--test=cf:1.8", "--criteria=lenient", "out.nc")


def test_the_map_shows_the_mean_over_time_at_each_place(job, farwing):
    """The air is clear at these wavenumbers."""
    farwing("run", job, "-o", "out.nc")
    (axes,) = fw.plot("out.nc", variable="map").axes
    drawn = axes.collections[0].get_array().reshape(2, 3)
    np.testing.assert_allclose(drawn, GROUND.mean(axis=0)[::-1], atol=0.05)

    (axes,) = fw.plot("out.nc", variable="map", column=[0, 1, 2]).axes
    np.testing.assert_array_equal(axes.collections[0].get_offsets(), [[-20, 40], [0, 40], [20, 40]])
    with pytest.raises(fw.InputError, match="no map"):
        fw.plot("out.nc", variable="map", column=[0, 6])
