"""farwing-submit, on a real Slurm."""

import os
import re
import sys
from pathlib import Path

import numpy as np
import pytest
import slurm
from runs import record

CONFIG = """\
lines: builtin
spectrum: {range: [600, 760], step: 0.01}
atmosphere: {profile: us-standard}
"""
AWKWARD = 'it\'s a "$(touch oops)" `touch oops` $HOME %j; é'


@pytest.fixture
def submit(program, build):
    return program(build / "farwing-submit")


@pytest.fixture(scope="module")
def cluster(tool):
    with slurm.cluster(tool) as env:
        yield env


@pytest.fixture
def drain(cluster, tool):
    """Waits until the queue is empty."""
    return lambda: slurm.wait_until(
        lambda: not tool("squeue")("-h", env=cluster).stdout, "the jobs"
    )


def assert_same_spectra(result, expected):
    for name in ("wavenumber", "transmittance", "radiance", "brightness_temperature"):
        np.testing.assert_array_equal(result[name], expected[name])


def test_jobs_give_the_single_run_whatever_the_names(
    submit, farwing, cluster, drain, tool, write, read, scratch
):
    config = write(f"{AWKWARD}/{AWKWARD}.yaml", CONFIG)
    setting = ("--set", "paths=[{name: $(touch oops) it's, type: nadir}]")
    output = config.with_suffix(".nc")
    options = ("--cpus-per-task=2", "--comment", AWKWARD, "--array", "0-2%2")
    done = submit(
        config,
        "--shards",
        3,
        "-o",
        output,
        *setting,
        "--",
        *options,
        env=cluster,
        cwd=config.parent,
    )
    array, merge = re.findall(r"^job (\d+):", done.stdout, re.MULTILINE)
    drain()

    farwing("run", config, *setting, "-o", "single.nc")
    assert_same_spectra(read(output), read("single.nc"))
    assert list(read(output)["path"]) == ["$(touch oops) it's"]
    assert not list(scratch.rglob("oops"))
    assert len(list(Path(f"{output}.shards").glob("*.log"))) == 4
    shown = tool("scontrol")("show", "job", array, env=cluster).stdout
    assert shown.count("CPUs/Task=2") == shown.count("JobState=COMPLETED") == 3
    assert f"Comment={AWKWARD}" in shown
    assert "ArrayTaskId" not in tool("scontrol")("show", "job", merge, env=cluster).stdout


def test_a_requeued_task_resumes(submit, farwing, cluster, drain, tool, write, read):
    # The direct sum keeps the task busy for long enough to be caught at work.
    config = write("slow.yaml", CONFIG.replace("0.01", "0.25") + "method: direct\n")
    scontrol, folder = tool("scontrol"), Path("out.nc.shards")
    done = submit(config, "--shards", 1, "-o", "out.nc", env=cluster)
    task = re.search(r"job (\d+)", done.stdout)[1] + "_0"
    slurm.wait_until(lambda: list(folder.glob("*.progress")), "the task to start")
    scontrol("requeue", task, env=cluster)
    slurm.wait_until(
        lambda: "JobState=PENDING" in scontrol("show", "job", task, env=cluster).stdout, "requeue"
    )
    assert "--resume" in (folder / "0.log").read_text()  # SIGTERM reached the program
    scontrol("update", f"JobId={task}", "StartTime=now+2", env=cluster)
    drain()

    assert "Restarts=1" in scontrol("show", "job", task, env=cluster).stdout
    farwing("run", config, "-o", "single.nc")
    assert_same_spectra(read("out.nc"), read("single.nc"))


def test_the_merge_names_a_missing_shard_and_a_second_submission_finishes(
    submit, cluster, drain, write
):
    config = write("run.yaml", CONFIG + "output: {file: named.nc}\n")
    submit(config, "--shards", 2, "--", "--array=0", env=cluster)
    drain()
    assert "1-of-2.nc" in Path("named.nc.shards/merge.log").read_text()
    assert not Path("named.nc").exists()

    finished = Path("named.nc.shards/0-of-2.nc").stat().st_mtime_ns
    submit(config, "--shards", 2, env=cluster)
    drain()
    assert Path("named.nc").exists()
    assert Path("named.nc.shards/0-of-2.nc").stat().st_mtime_ns == finished


@pytest.mark.parametrize("options", [["--export=NONE", "--quiet"], ["-Q", "--array=0-3%2"]])
def test_more_shards_than_an_array_holds_with_no_environment_and_no_talk(
    submit, farwing, cluster, drain, write, read, monkeypatch, options
):
    monkeypatch.setenv("FARWING_DATA", str(write("data/CO2.par", record(2, 667.0, 1e-20)).parent))
    config = write("run.yaml", CONFIG.replace("lines: builtin\n", ""))
    assert submit(config, "--shards", 4, "-o", "out.nc", "--", *options, env=cluster).stdout == ""
    drain()
    farwing("run", config, "-o", "single.nc")
    assert_same_spectra(read("out.nc"), read("single.nc"))
    assert len(list(Path("out.nc.shards").glob("*.log"))) == 5


def test_all_jobs_go_to_the_cluster_that_took_the_first(submit, write, scratch):
    """Several clusters need Slurm's database, so these two stand in for its commands. As the real
    sbatch does, this one knows only its own cluster's jobs, and takes the last --clusters."""
    write("bin/scontrol", '#!/bin/sh\n[ "$1" = --clusters=b ] && echo "MaxArraySize   = 2"\n')
    write(
        "bin/sbatch",
        '#!/bin/sh\necho "$*" >> calls\n'
        'case "$*" in *--dependency=*--clusters=b) ;; *--dependency=*) exit 1;; esac\n'
        'echo "4$(wc -l < calls);b"\n',
    )
    for path in scratch.glob("bin/*"):
        path.chmod(0o755)
    env = {"PATH": f"{scratch / 'bin'}:{os.environ['PATH']}"}
    done = submit(write("run.yaml", CONFIG), "--shards", 3, "--", "-M", "a,b", env=env)
    assert "job 41,42 on b: 3 shards" in done.stdout
    _, second, merge = Path("calls").read_text().splitlines()
    assert "--array=0-0" in second and second.endswith("--clusters=b")
    assert "--dependency=afterany:41:42" in merge


def test_a_refusal_by_sbatch_is_passed_on(submit, cluster, write):
    config = write("run.yaml", CONFIG)
    done = submit(config, "--shards", 2, "--", "--partition=absent", env=cluster, status=1)
    assert "nvalid partition" in done.stderr and "did not queue" in done.stderr


@pytest.fixture
def without_slurm(program, build, scratch):
    def run(*arguments, **options):
        command = (build / "farwing-submit", *arguments)
        return program(sys.executable)(*command, env={"PATH": str(scratch)}, **options)

    return run


def test_a_dry_run_prints_jobs_that_take_threads_from_the_allocation(
    without_slurm, write, tool, scratch
):
    config = write("run.yaml", CONFIG)
    printed = without_slurm(config, "--shards", 16, "--dry-run", "--", "--time=5").stdout
    assert list(scratch.iterdir()) == [config]
    shards, merge = re.findall(r"sbatch (.*?) <<'END_OF_JOB'\n(.*?)END_OF_JOB", printed, re.DOTALL)
    assert "--array=0-15" in shards[0] and "--dependency=" in merge[0]
    assert "--time=5" in shards[0] and "--time=5" in merge[0]

    echoing = re.sub(r"(?m)^farwing=.*", "farwing=echo", shards[1])
    allocation = {"SLURM_ARRAY_TASK_ID": "7", "SLURM_CPUS_PER_TASK": "12"}
    assert "--shard 7/16 --resume --threads 12" in tool("sh")(input=echoing, env=allocation).stdout


def test_a_dry_run_keeps_any_text_as_text(without_slurm, write, tool, read, scratch):
    text = "a\nEND_OF_JOB\ntouch oops\n#SBATCH --hold\r\n\x1b[2J\x9b\\'\n"
    config = write(f"{text}/run.yaml", CONFIG)
    setting = "paths=[{name: a\nEND_OF_JOB\ntouch oops}]"
    words = ("--set", setting, "-o", f"{text}.nc", "--dry-run")
    printed = without_slurm(config, "--shards", 1, *words, "--", "--comment", text).stdout
    assert printed.replace("\n", "").isprintable()
    assert printed.splitlines().count("END_OF_JOB") == 2

    (scratch / f"{text}.nc.shards").mkdir()
    at_once = "sbatch() { SLURM_ARRAY_TASK_ID=0 bash; }\n"
    tool("bash")("-e", input=at_once + printed)
    assert not list(scratch.rglob("oops"))
    (scratch / f"{text}.nc").rename("out.nc")
    assert list(read("out.nc")["path"]) == ["a END_OF_JOB touch oops"]


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (("run.yaml", "--shards", 0), 2, "at least 1"),
        (("run.yaml", "--shards", 100_001, "--dry-run"), 2, "at most 100000"),
        (("run.yaml", "--shards", 2, "--time=5"), 2, "go after --"),
        (("run.yaml", "--shards", 2, "--\x1b[2J"), 2, "--\\x1b[2J is not"),
        (("run.yaml", "--shards", 2, "--dry-run", "--", "-a2-5"), 2, "from 0 to 1"),
        (("absent.yaml", "--shards", 2, "--dry-run"), 2, "absent.yaml"),
        (("run.yaml", "--shards", 2, "--dry-run", "--set", "modle=voigt"), 2, "did you mean"),
        (("run.yaml", "--shards", 2), 1, "sbatch is not on PATH"),
    ],
)
def test_faults_show_before_anything_is_queued(without_slurm, write, arguments, status, words):
    write("run.yaml", CONFIG)
    assert words in without_slurm(*arguments, status=status).stderr
