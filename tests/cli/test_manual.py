"""The manual: the commands of the tutorial and of every recipe run as written, and links lead
somewhere.

A page's `sh` and `python` blocks run in order in one empty folder, each in a process of its own.
Blocks of any other kind are only shown.
"""

import re
import shutil
import sys
from pathlib import Path

import pytest

REPOSITORY = Path(__file__).resolve().parents[2]
RECIPES = sorted(REPOSITORY.glob("docs/recipes/*.md"))
PAGES = [*REPOSITORY.glob("*.md"), *REPOSITORY.glob("docs/**/*.md")]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def test_the_readme_leads_from_an_empty_folder_to_a_picture(reader, tool, build, scratch):
    blocks = BLOCK.findall((REPOSITORY / "README.md").read_text())
    [code] = [code for _, code in blocks if "farwing download earth" in code]
    (scratch / "build").symlink_to(build)
    shutil.rmtree(reader["FARWING_DATA"], ignore_errors=True)
    done = tool("bash")("-euo", "pipefail", "-c", code, env=reader)
    assert "warning" not in done.stderr.lower()
    assert (scratch / "sky.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    "name", ["satellite-nadir", "ground-spectrometer", "limb", "microwave", "co2-doubling"]
)
def test_with_earth_an_example_draws_no_warning(earth, farwing, name):
    done = farwing("run", REPOSITORY / f"config/{name}.yaml", "--check", env=earth)
    assert done.stderr == ""


@pytest.mark.usefixtures("xarray")
@pytest.mark.parametrize("page", [REPOSITORY / "docs/tutorial.md", *RECIPES], ids=lambda p: p.stem)
def test_the_commands_run_as_written(page, earth, program, tool):
    runners = {
        "sh": (tool("bash"), "-euo", "pipefail", "-c"),
        "python": (program(sys.executable), "-c"),
    }
    blocks = [(kind, code) for kind, code in BLOCK.findall(page.read_text()) if kind in runners]
    assert blocks
    for kind, code in blocks:
        run, *options = runners[kind]
        # A sounding has no ozone, and `above` always says what it supplies.
        unexpected = "farwing:? ?warning(?!: atmosphere.above supplies)"
        assert not re.search(unexpected, run(*options, code, env=earth).stderr, re.I)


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
