"""The share of a run's time in each source folder and file, sampled by perf."""

import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from jobs import Config
from measure import BUILD, farwing, measure, print_table
from timing import run_command


def source_files() -> dict[str, str]:
    """The file under src/ that defines each function."""
    files = {}
    for path in BUILD.glob("CMakeFiles/farwing*.dir/src/**/*.c.o"):
        source = str(path).rpartition(".dir/src/")[2].removesuffix(".o")
        listing = subprocess.check_output(["nm", "--defined-only", path], text=True)
        files.update(dict.fromkeys(re.findall(r" [tT] (\S+)", listing), source))
    return files


def print_stages(config: Config) -> None:
    if shutil.which("perf") is None:
        sys.exit("the shares by stage need perf (in Debian: linux-perf)")
    with tempfile.TemporaryDirectory() as name:
        samples = Path(name) / "perf.data"
        arguments = run_command(config, Path(name))
        farwing(*arguments, "--check")
        record = ["perf", "record", "--no-buildid-cache", "-e", "cpu-clock", "-o", samples]
        measure([*record, BUILD / "farwing", *arguments, "--threads", 1])
        report = measure(["perf", "report", "-i", samples, "--stdio", "-n", "--sort=dso,symbol"])

    files = source_files()
    folders: Counter[str] = Counter()
    functions: Counter[str] = Counter()
    for count, binary, symbol in re.findall(r"% +(\d+) +(\S+) +\[.\] (\S+)", report.stdout):
        if binary == "farwing" and symbol in files:
            folders[f"src/{Path(files[symbol]).parent}"] += int(count)
            functions[f"{symbol} in {files[symbol]}"] += int(count)
        else:
            folders["operating system" if "kernel" in binary else binary] += int(count)
    for heading, counts in (("stage", folders), ("function", functions)):
        shares = [(key, 100 * count / folders.total()) for key, count in counts.most_common(14)]
        print_table([heading, "% of the time"], [row for row in shares if row[1] >= 0.3])
        print()
