"""The brightness temperature of a bin or an instrument, however wide, is that of a black body."""

import numpy as np
import pytest

AIR = "z [km],p [hPa],T [K],CO2 [ppmv]\n0,1000,{0},400\n10,295,{0},400\n60,1,{0},400\n"
LOPSIDED = "offset,response\n-0.1,0\n0,1\n0.2,0.8\n0.7,0\n"


@pytest.mark.parametrize("temperature", [100, 280])
@pytest.mark.parametrize(
    "spectrum, instrument",
    [
        ("{range: [3.5, 4.3], average: 0.8, unit: um}", ""),
        ("{range: [4, 50], average: 20, unit: um}", ""),
        ("{range: [0, 2500], average: 2000, step: 0.1}", ""),
        ("{range: [10, 900], average: 300, unit: GHz}", ""),
        ("{range: [900, 2600], step: 0.1}", "{shape: gaussian, width: 200}"),
        ("{range: [40, 300], step: 0.1}", "{shape: sinc, max_path_difference: 0.5}"),
        ("{range: [3.7, 9], unit: um, step: 0.0005}", "{shape: triangle, width: 0.5}"),
        ("{range: [3.7, 9], unit: um, step: 0.0005}", "{file: lopsided.csv}"),
    ],
)
def test_an_isothermal_black_scene(farwing, write, read, spectrum, instrument, temperature):
    write("air.csv", AIR.format(temperature))
    write("lopsided.csv", LOPSIDED)
    keys = f"lines: builtin\nspectrum: {spectrum}\natmosphere: {{profile: air.csv}}\n"
    write("run.yaml", keys + (f"instrument: {instrument}\n" if instrument else ""))
    farwing("run", "run.yaml", "-o", "whole.nc")
    assert read("whole.nc")["brightness_temperature"] == pytest.approx(temperature, abs=2e-3)


def test_merging_knows_the_instrument(farwing, write, read):
    write("air.csv", AIR.format(280))
    write(
        "run.yaml",
        "lines: builtin\nspectrum: {range: [2000, 2600], step: 0.1}\n"
        "instrument: {shape: gaussian, width: 200}\natmosphere: {profile: air.csv}\n",
    )
    farwing("run", "run.yaml", "-o", "whole.nc")
    for part in (0, 1):
        farwing("run", "run.yaml", "--shard", f"{part}/2", "-o", f"{part}.shard")
    farwing("merge", "0.shard", "1.shard", "-o", "merged.nc")
    whole, merged = (read(name)["brightness_temperature"] for name in ("whole.nc", "merged.nc"))
    assert np.array_equal(whole, merged)
