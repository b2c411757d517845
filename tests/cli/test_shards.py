"""Shards, merging, resuming, and what a run does when it cannot write."""

import os
import random
import resource
import shutil
import signal
import subprocess
import time
from pathlib import Path

import netCDF4
import numpy as np
import pytest
from runs import PATHS, SCENARIOS, assert_identical, record, write_job

SMALL = {"spectrum": {"range": [660, 690], "step": 0.01}}
JOBS = {
    "spectra": {
        "paths": PATHS,
        "scenarios": SCENARIOS[:2],
        "output": {"variables": ["transmittance", "brightness_temperature", "optical_depth"]},
    },
    "average": {"spectrum": {"range": [620, 740], "step": 0.01, "average": 25}},
    "instrument": {"instrument": {"shape": "sinc", "max_path_difference": 2}, "columns": 2},
    "fluxes": {
        "spectrum": {"range": [640, 700]},
        "fluxes": {"bands": [640, 667, 700]},
        "scenarios": SCENARIOS[:2],
        "climate": {"feedback": True},
        "columns": 13,
    },
    "adjustment": {
        "spectrum": {"range": [655, 680], "average": 5},
        "paths": PATHS[:1],
        "scenarios": SCENARIOS[:2],
        "climate": {"adjust": "stratosphere", "feedback": True},
        "columns": 4,
    },
    "more shards than chunks": {"spectrum": {"points": [650, 700]}},
}


def make_shards(farwing, job, count, prefix="shard"):
    names = [f"{prefix}{index}.nc" for index in range(count)]
    for index, name in enumerate(names):
        farwing(
            "run", job, "--shard", f"{index}/{count}", "-o", name, "--threads", 1 + (index == 1)
        )
    return names


def files():
    return {path.name for path in Path().iterdir()}


@pytest.mark.parametrize("name", JOBS)
def test_merged_shards_equal_the_single_run(farwing, read, name):
    job = write_job(**JOBS[name])
    summary = farwing("run", job, "-o", "single.nc").stdout
    for count in (1, 3, 16):
        shards = make_shards(farwing, job, count)
        merged = farwing("merge", *reversed(shards), "-o", "merged.nc")
        assert_identical(read("merged.nc"), read("single.nc"))
        assert merged.stdout.replace("merged.nc", "single.nc") == summary


def test_shards_are_balanced_by_work_and_not_by_width(farwing, read, write):
    """Nearly all the lines lie in the first eighth of the range."""
    write("lines.par", "".join(record(2, x, 1e-24) for x in np.linspace(512, 640, 20000)))
    job = write_job(spectrum={"range": [512, 1536], "step": 1})
    first, second = (read(name).attributes for name in make_shards(farwing, job, 2))
    assert 0 < first["shard_end_unit"] < second["shard_end_unit"] / 4


def test_merge_names_what_is_wrong(farwing, write):
    job = write_job(**SMALL)
    a, b, c, d = make_shards(farwing, job, 4)
    earlier = write("out.nc", "an earlier result")

    def refused(*shards):
        return farwing.refuses("merge", *shards, "-o", "out.nc")

    assert "missing shard 2 of 4" in refused(a, b, d)
    assert "missing shards 0, 1, 3 of 4" in refused(c)
    assert "missing shard: absent.nc" in refused(a, b, c, "absent.nc")
    shutil.copy(b, "again.nc")
    message = refused(a, b, c, d, "again.nc")
    assert "repeated" in message and b in message and "again.nc" in message

    write("late.nc.partial", bytes(100))
    assert "unfinished shard: late.nc" in refused(a, b, c, "late.nc")
    assert "unfinished shard: late.nc.partial" in refused(a, b, c, "late.nc.partial")

    def other(*options, shard="0/4"):
        farwing("run", job, "--shard", shard, "-o", "other.nc", *options)
        message = refused("other.nc", b, c, d)
        assert "mismatched shard: other.nc" in message
        return message

    assert "configuration" in other("--set", "tolerance=1e-4")
    assert "number of shards" in other(shard="0/5")
    Path("air.csv").write_text(Path("air.csv").read_text().replace("290", "291"))
    assert "input file" in other()

    farwing("run", job, "-o", "whole.nc")
    assert "whole.nc: it is a whole result" in refused("whole.nc")
    assert "job.yaml: it is not a result or a shard" in refused(a, b, c, job)
    assert "overwrite" in farwing.refuses("merge", a, b, c, d, "-o", c)

    write("short.nc", Path(d).read_bytes()[:20000])
    assert "short.nc: it is damaged or cut short" in refused(a, b, c, "short.nc")
    with netCDF4.Dataset(c, "a") as shard:
        shard["shard_data"][400] ^= 1
    assert f"{c}: it is damaged" in refused(a, b, c, d)
    with netCDF4.Dataset(b, "a") as shard:
        shard.format_version = 99
    assert "later format" in refused(a, b, c, d)

    assert earlier.read_text() == "an earlier result"
    assert not [name for name in files() if name.startswith("out.nc.")]


def test_shards_from_different_folders_merge(farwing, read):
    job = write_job(**SMALL)
    Path("copy").mkdir()
    for name in (job, "lines.par", "air.csv"):
        shutil.copy(name, "copy")
    farwing("run", job, "--shard", "0/2", "-o", "a.nc")
    farwing("run", f"copy/{job}", "--shard", "1/2", "-o", "b.nc")
    farwing("merge", "a.nc", "b.nc", "-o", "merged.nc")
    farwing("run", job, "-o", "single.nc")
    assert_identical(read("merged.nc"), read("single.nc"))


# Long enough to be caught in the act, with every kind of sum to save.
LONG = {
    "spectrum": {"range": [620, 740], "step": 0.002},
    "paths": PATHS[:1],
    "fluxes": True,
    "columns": 12,
}


def start(farwing, job, *options):
    command = farwing.command("run", job, "-o", "out.nc", "--threads", 2, *options)
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def start_and_hold(farwing, job):
    """A run that has saved some progress, and is paused."""
    process = start(farwing, job)
    progress = Path("out.nc.progress")
    while not (progress.exists() and progress.stat().st_size > 4096):
        assert process.poll() is None, process.communicate()
        time.sleep(0.001)
    process.send_signal(signal.SIGSTOP)
    return process


@pytest.mark.parametrize(
    ("keys", "options"),
    [({}, []), ({"instrument": {"shape": "gaussian", "width": 1}}, []), ({}, ["--shard", "0/1"])],
    ids=["spectra", "instrument", "shard"],
)
def test_a_run_killed_at_random_moments_resumes_to_the_same_bits(farwing, read, keys, options):
    job = write_job(**LONG | keys)
    began = time.monotonic()
    farwing("run", job, "-o", "single.nc", "--threads", 2, *options)
    duration = time.monotonic() - began
    before = files()
    process = start(farwing, job, *options)
    moments = random.Random(7)
    kills = 0
    while True:
        try:
            process.communicate(timeout=moments.uniform(0, duration * (0.2 + 0.02 * kills)))
            break
        except subprocess.TimeoutExpired:
            process.kill()
            process.communicate()
        kills += 1
        if Path("out.nc").exists():
            assert_identical(read("out.nc"), read("single.nc"))
        process = start(farwing, job, "--resume", *options)
    assert process.returncode == 0 and kills > 0
    assert_identical(read("out.nc"), read("single.nc"))
    assert {name for name in files() - before if not name.startswith(".")} == {"out.nc"}


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGKILL])
def test_a_stopped_run_keeps_its_work_and_the_earlier_result(farwing, read, write, stop):
    job = write_job(**LONG)
    earlier = write("out.nc", "an earlier result")
    process = start_and_hold(farwing, job)
    try:
        assert "another run is writing it" in farwing.refuses("run", job, "-o", "out.nc")
    finally:
        process.send_signal(stop)
        process.send_signal(signal.SIGCONT)
        message = process.communicate()[1]
    if stop == signal.SIGTERM:
        assert process.returncode == 1 and "--resume" in message
    assert earlier.read_text() == "an earlier result"

    resume = ("run", job, "-o", "out.nc", "--resume")
    assert "the configuration has changed" in farwing.refuses(*resume, "--set", "tolerance=1e-4")
    assert "--shard has changed" in farwing.refuses(*resume, "--shard", "0/2")
    lines = Path("lines.par").read_text()
    write("lines.par", lines + record(2, 759.9, 1e-25))
    assert "an input file has changed" in farwing.refuses(*resume)
    write("lines.par", lines)

    assert "going on after" in farwing(*resume).stdout
    farwing("run", job, "-o", "single.nc")
    assert_identical(read("out.nc"), read("single.nc"))
    assert "already complete" in farwing(*resume).stdout
    assert "wrote" in farwing(*resume, "--set", "spectrum.step=0.1").stdout


def run_with_small_files(farwing, job):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1 << 20, 1 << 20))

    return farwing("run", job, "-o", "out.nc", status=1, preexec_fn=limit, timeout=60).stderr


def test_too_little_room_is_found_at_the_start(farwing, write):
    job = write_job(spectrum={"range": [620, 740], "step": 1e-6})
    earlier = write("out.nc", "an earlier result")
    before = files()

    message = run_with_small_files(farwing, job)
    assert "out.nc: cannot write" in message and "it needs 2.4 GB" in message
    assert earlier.read_text() == "an earlier result" and files() == before


def test_a_full_disk_is_found_at_the_start(farwing, write):
    """The result is made larger than the free space, so that no disk need be filled. The limit on
    file sizes keeps it so even if the check should fail."""
    free = shutil.disk_usage(".").free
    paths = [{"name": f"view {i}", "type": "nadir"} for i in range(100)]
    points = 1.2 * free / (len(paths) * 12)
    if points * len(paths) * 12 > 4e12:
        pytest.skip("this disk has room for the largest result allowed")
    job = write_job(spectrum={"range": [620, 740], "step": 120 / points}, paths=paths)
    earlier = write("out.nc", "an earlier result")
    before = files()
    assert "out.nc: cannot write: no space left on the disk" in run_with_small_files(farwing, job)
    assert earlier.read_text() == "an earlier result" and files() == before


def test_a_result_beyond_the_limit_is_refused(farwing):
    paths = [{"name": f"view {i}", "type": "nadir"} for i in range(500)]
    job = write_job(spectrum={"range": [620, 740], "step": 1e-7}, paths=paths)
    assert "the result would take 7.21 TB" in farwing.refuses("run", job, "-o", "out.nc")


def test_unwritable_outputs_are_refused(farwing, write):
    job = write_job(**SMALL)
    Path("folder").mkdir()
    os.mkfifo("pipe")
    assert "absent/out.nc: cannot write" in farwing.refuses("run", job, "-o", "absent/out.nc")
    assert "folder: " in farwing.refuses("run", job, "-o", "folder")
    assert "pipe: cannot write" in farwing.refuses("run", job, "-o", "pipe")
    if os.geteuid() != 0:
        earlier = write("folder/out.nc", "an earlier result")
        Path("folder").chmod(0o555)
        assert "cannot write" in farwing.refuses("run", job, "-o", earlier)
        Path("folder").chmod(0o755)
        assert earlier.read_text() == "an earlier result"


def test_bad_input_in_a_later_column_leaves_nothing(farwing):
    job = write_job(**SMALL, columns=3)
    with netCDF4.Dataset("columns.nc", "a") as file:
        file["t"][0, 3, 2, 0] = 9000
    before = files()
    assert "column 2" in farwing.refuses("run", job, "-o", "out.nc")
    assert files() == before
