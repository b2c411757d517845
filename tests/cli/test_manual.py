"""The manual: the commands of the tutorial and of every recipe run as written, and links lead
somewhere.

A page's `sh` and `python` blocks run in order in one empty folder, each in a process of its own.
Blocks of any other kind are only shown.
"""

import os
import re
import shlex
import sys
from pathlib import Path

import pytest

REPOSITORY = Path(__file__).resolve().parents[2]
RECIPES = sorted(REPOSITORY.glob("docs/recipes/*.md"))
PAGES = [*REPOSITORY.glob("*.md"), *REPOSITORY.glob("docs/**/*.md")]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)

# What `farwing download earth` brings, as patterns in the shared material.
EARTH = ["data/hitran/*.par.gz", "data/continuum/absco-ref_wv-mt-ckd.nc"]


@pytest.fixture(scope="session")
def reader(build, shared, tmp_path_factory):
    """The environment of one who has installed farwing and downloaded the Earth's data. Here
    `farwing download` has nothing left to do; test_download.py tests it."""
    home = tmp_path_factory.mktemp("reader")
    (home / "data").mkdir()
    for pattern in EARTH:
        for path in shared(Path(pattern).parent).glob(Path(pattern).name):
            (home / "data" / path.name).symlink_to(path)
    real = shlex.quote(str(build / "farwing"))
    (home / "farwing").write_text(f'#!/bin/sh\n[ "$1" = download ] || exec {real} "$@"\n')
    (home / "farwing").chmod(0o755)
    return {
        "PATH": os.pathsep.join([str(home), str(build), os.environ["PATH"]]),
        "FARWING_DATA": str(home / "data"),
        "FARWING_CACHE": str(home / "cache"),
    }


@pytest.mark.usefixtures("xarray")
@pytest.mark.parametrize("page", [REPOSITORY / "docs/tutorial.md", *RECIPES], ids=lambda p: p.stem)
def test_the_commands_run_as_written(page, reader, program, tool):
    runners = {
        "sh": (tool("bash"), "-euo", "pipefail", "-c"),
        "python": (program(sys.executable), "-c"),
    }
    blocks = [(kind, code) for kind, code in BLOCK.findall(page.read_text()) if kind in runners]
    assert blocks
    for kind, code in blocks:
        run, *options = runners[kind]
        run(*options, code, env=reader)


def test_the_readme_lists_every_recipe():
    readme = (REPOSITORY / "README.md").read_text()
    assert len(RECIPES) >= 6
    assert [page.name for page in RECIPES if f"(docs/recipes/{page.name})" not in readme] == []


def anchors(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text()), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings}


def test_every_link_leads_somewhere():
    broken = []
    for page in PAGES:
        for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", BLOCK.sub("", page.read_text())):
            name, _, anchor = link.partition("#")
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.relative_to(REPOSITORY)}: {link}")
    assert broken == []
