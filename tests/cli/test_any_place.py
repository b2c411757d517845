"""Files of any name and on any file system, and text that stays text."""

import os
import shutil

import netCDF4
import numpy as np
import pytest
from runs import write_columns, write_job
from services import made_up_continuum

SPECTRUM = {"range": [660, 662], "step": 0.01}


def run_in_shards(farwing, job, output, **options):
    for shard in (0, 1):
        farwing("run", job, "--shard", f"{shard}/2", "-o", f"{output}.{shard}", **options)
    farwing("merge", f"{output}.0", f"{output}.1", "-o", output, **options)
    assert "a result of farwing" in farwing("info", output, **options).stdout


@pytest.mark.parametrize("name", ["a\\b.nc", "c:\\d/out.nc", "file:/[x]#mode=zarr", " \\"])
def test_netcdf_files_may_have_any_name(farwing, program, build, write, read, scratch, name):
    atmosphere = write_columns(2)
    farwing("run", write_job(spectrum=SPECTRUM, atmosphere=atmosphere), "-o", "plain.nc")
    profile = write(f"{name}.in", (scratch / atmosphere["profile"]).read_bytes())
    job = write_job(spectrum=SPECTRUM, atmosphere=atmosphere | {"profile": str(profile)})
    write(name, "an earlier result")
    run_in_shards(farwing, job, name)
    farwing("run", job, "-o", name)
    np.testing.assert_array_equal(
        read(shutil.copy(name, "copy.nc"))["radiance"], read("plain.nc")["radiance"]
    )
    assert "MT_CKD" in farwing("info", write(f"{name}.ckd", made_up_continuum())).stdout
    program(build / "farwing-plot")(name, "-o", "out.png")


@pytest.mark.parametrize("code", [37, 524], ids=["NFS", "DVS"])
def test_a_file_system_may_lack_flock(farwing, program, build, tool, write, read, code):
    source = f"#include <errno.h>\nint flock(int f, int o) {{ errno = {code}; return -1; }}\n"
    library = write("no_flock.c", source).with_suffix(".so")
    tool("cc")("-shared", "-fPIC", "no_flock.c", "-o", library)
    env = {"LD_PRELOAD": str(library)}
    atmosphere = write_columns(2)
    with netCDF4.Dataset(atmosphere["profile"]) as file:
        assert file.disk_format == "HDF5"
    job = write_job(spectrum=SPECTRUM, atmosphere=atmosphere)
    farwing("run", job, "-o", "x.nc", env=env | {"HDF5_USE_FILE_LOCKING": "TRUE"}, status=2)
    farwing("run", job, "-o", "single.nc", env=env)
    run_in_shards(farwing, job, "merged.nc", env=env)
    np.testing.assert_array_equal(read("merged.nc")["radiance"], read("single.nc")["radiance"])
    program(build / "farwing-plot")("merged.nc", env=env)


def test_control_characters_never_reach_the_terminal(farwing, program, build, write):
    wild = "é\x1b]0;title\x07\x9b\r" + os.fsdecode(b"\x9b\xe0\x80\x9b")
    shown = "é\\x1b]0;title\\x07\\xc2\\x9b\\x0d\\x9b\\xe0\\x80\\x9b"
    job = write_job(spectrum=SPECTRUM, paths=[{"name": "\x1b[2J"}])
    plot = program(build / "farwing-plot")
    for done in (
        farwing("run", job, "-o", f"{wild}.nc"),
        farwing("info", f"{wild}.nc", f"{wild}.nc"),
        farwing("info", f"{wild}\n.csv", status=2),
        farwing(wild, status=2),
        plot(f"{wild}.nc"),
        plot(f"{wild}.absent", status=2),
        plot("a.nc", f"--{wild}", status=2),
    ):
        printed = done.stdout + done.stderr
        assert shown in printed
        assert printed.replace("\n", "").isprintable()


def test_quantities_print_as_typed(farwing, write):
    amounts = "{CO2: 420 ppm, N2O: 335 ppb, SF6: 11.3 ppt, O2: 0.209, CO: 0.07 ppm}"
    cell = "length: 1.1 km, pressure: 2.3 hPa, temperature: -20.7 C"
    config = f"spectrum: {{points: [1]}}\npaths: {{type: cell, {cell}, vmr: {amounts}}}"
    printed = farwing("info", write("run.yaml", config)).stdout
    assert "CO2: 420 ppm, N2O: 335 ppb, SF6: 11.3 ppt, O2: 0.209" in " ".join(printed.split())
    assert "99999" not in printed and "00000" not in printed
    assert farwing("info", write("again.yaml", printed)).stdout == printed
