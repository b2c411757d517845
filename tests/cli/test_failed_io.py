"""Writes and reads that fail after a run has begun."""

import resource
import signal
import subprocess
import time
from pathlib import Path

import netCDF4
import pytest
from runs import PATHS, assert_identical, write_columns, write_job

EARLIER = "an earlier result"


def long_job():
    spectrum = {"range": [620, 740], "step": 0.002}
    return write_job(spectrum=spectrum, paths=PATHS[:1], fluxes=True, atmosphere=write_columns(12))


def start_and_hold(command, folder):
    """A run that has saved some progress, and is paused."""
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    progress = folder / "out.nc.progress"
    while not (progress.exists() and progress.stat().st_size > 4096):
        assert process.poll() is None, process.communicate()
        time.sleep(0.001)
    process.send_signal(signal.SIGSTOP)
    return process


def limit_files(process=0):
    resource.prlimit(process, resource.RLIMIT_FSIZE, (1 << 20, 1 << 20))


@pytest.mark.parametrize("options", [[], ["--shard", "0/1"]], ids=["result", "shard"])
def test_a_size_limit_in_mid_run_keeps_the_work_and_the_earlier_result(
    farwing, read, write, scratch, options
):
    job = long_job()
    earlier = write("out.nc", EARLIER)
    run = ("run", job, "-o", "out.nc", "--threads", 1, *options)
    process = start_and_hold(farwing.command(*run), scratch)
    try:
        limit_files(process.pid)
    finally:
        process.send_signal(signal.SIGCONT)
        message = process.communicate()[1]
    assert process.returncode == 1
    assert "out.nc: cannot write" in message and "--resume" in message
    assert earlier.read_text() == EARLIER

    message = farwing(*run, "--resume", status=1, preexec_fn=limit_files).stderr
    assert "the file size limit is" in message
    assert earlier.read_text() == EARLIER

    assert "going on after" in farwing(*run, "--resume").stdout
    farwing("run", job, "-o", "single.nc", *options)
    assert_identical(read("out.nc"), read("single.nc"))


@pytest.fixture
def small_disk(tool, scratch):
    """A disk of 32 MB at ./disk, which only commands after the given prefix see. Also gives the
    path by which this process reaches it."""
    Path("disk").mkdir()
    script = "mount -t tmpfs -o size=32m none disk && echo ready && read line"
    command = tool("unshare").command("--map-root-user", "--mount", "sh", "-c", script)
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        if holder.stdout.readline() != b"ready\n":
            pytest.skip("needs a user namespace, to mount a small disk")
        enter = ("--target", holder.pid, "--user", "--mount", "--preserve-credentials", "--wd")
        yield tool("nsenter").command(*enter), Path(f"/proc/{holder.pid}/cwd/disk")


def fill(path):
    with pytest.raises(OSError, match="No space"), path.open("wb", buffering=0) as file:
        while True:
            file.write(bytes(1 << 16))


def test_a_disk_that_fills_in_mid_run_keeps_the_work_and_the_earlier_result(
    farwing, read, small_disk
):
    prefix, disk = small_disk
    job = long_job()
    (disk / "out.nc").write_text(EARLIER)
    run = prefix + farwing.command("run", job, "-o", "disk/out.nc", "--threads", 1)
    process = start_and_hold(run, disk)
    try:
        # The values have their blocks already. Take away those of the saved progress.
        saved = (disk / "out.nc.progress").read_bytes()
        (disk / "out.nc.progress").write_bytes(b"")
        fill(disk / "filler")
    finally:
        process.send_signal(signal.SIGCONT)
        message = process.communicate()[1]
    assert process.returncode == 1 and "the disk is full" in message and "--resume" in message
    assert (disk / "out.nc").read_text() == EARLIER

    (disk / "filler").unlink()
    (disk / "out.nc.progress").write_bytes(saved)
    fill(disk / "filler")
    again = subprocess.run([*run, "--resume"], capture_output=True, text=True)
    assert again.returncode == 1 and "out.nc: cannot write" in again.stderr
    assert "no space left" in again.stderr
    assert (disk / "out.nc").read_text() == EARLIER

    (disk / "filler").unlink()
    last = subprocess.run([*run, "--resume"], capture_output=True, text=True, check=True)
    assert "going on after" in last.stdout
    Path("out.nc").write_bytes((disk / "out.nc").read_bytes())
    farwing("run", job, "-o", "single.nc")
    assert_identical(read("out.nc"), read("single.nc"))


def test_a_damaged_column_is_named_once_and_hdf5_stays_quiet(farwing):
    atmosphere = write_columns(8) | {"profile": "damaged.nc"}
    with netCDF4.Dataset("columns.nc") as whole, netCDF4.Dataset("damaged.nc", "w") as file:
        for name, dimension in whole.dimensions.items():
            file.createDimension(name, len(dimension))
        for name, variable in whole.variables.items():
            checked = {"fletcher32": True, "chunksizes": (1, 9, 1, 1)} if name == "q" else {}
            file.createVariable(name, "f8", variable.dimensions, **checked)[:] = variable[:]
            file[name].units = variable.units
        file["q"][0, :, 5, 0] *= 1.01  # unlike any other column
        column = file["q"][0, :, 5, 0].tobytes()
    path = Path("damaged.nc")
    path.write_bytes(path.read_bytes().replace(column, column[::-1]))
    job = write_job(atmosphere=atmosphere, spectrum={"points": [660]})
    for _ in range(5):  # any thread may come to read it
        message = farwing.refuses("run", job, "-o", "out.nc", "--threads", 4)
        assert message.count("column 5: ") == 1 and "cannot read q" in message
        assert "HDF5-DIAG" not in message
