"""Fixtures for the tests that use farwing as a user does.

Each test starts in an empty working folder, with its own cache and download folders.
FARWING_BUILD names the build folder (default: build) and FARWING_SHARED the shared material
(default: ../shared).
"""

import importlib
import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

import netCDF4
import pytest
from services import Server

REPOSITORY = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("FARWING_BUILD", REPOSITORY / "build")).resolve()
SHARED = Path(os.environ.get("FARWING_SHARED", REPOSITORY.parent / "shared")).resolve()

# The tests, and the programs that they start, import the package from the build.
sys.path.insert(0, str(BUILD / "python"))
os.environ["PYTHONPATH"] = str(BUILD / "python")


def lacking(what, variable="FARWING_REQUIRE_TOOLS"):
    """Skips the test, or fails it when the variable is set, as it is in CI."""
    (pytest.fail if variable in os.environ else pytest.skip)(f"needs {what}")


class Program:
    """A built program. Calling it runs it, checks its exit status and returns the process."""

    def __init__(self, path):
        self.path = Path(path)

    def __call__(self, *arguments, status=0, env=None, timeout=300, **options):
        """`status=None` accepts any; `env` adds to the environment; the rest is subprocess's."""
        if "input" not in options:
            options.setdefault("stdin", subprocess.DEVNULL)
        done = subprocess.run(
            self.command(*arguments),
            env=os.environ | (env or {}),
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=timeout,
            **options,
        )
        assert status in (None, done.returncode), (
            f"{done.args} gave status {done.returncode}, not {status}\n{done.stdout}{done.stderr}"
        )
        return done

    def command(self, *arguments):
        """The argument list, for tests that start the process themselves."""
        return [str(self.path), *map(str, arguments)]

    def refuses(self, *arguments, **options):
        """Expects exit status 2, and returns the message."""
        return self(*arguments, status=2, **options).stderr


class Result:
    """A netCDF file in memory: result["radiance"] is a plain array."""

    def __init__(self, path):
        with netCDF4.Dataset(path) as file:
            file.set_auto_mask(False)
            self.attributes = dict(file.__dict__)
            self.sizes = {name: len(size) for name, size in file.dimensions.items()}
            self.variables = {name: data[...] for name, data in file.variables.items()}
            self.dimensions = {name: data.dimensions for name, data in file.variables.items()}
            self.units = {name: getattr(data, "units", "") for name, data in file.variables.items()}

    def __getitem__(self, name):
        return self.variables[name]

    def __contains__(self, name):
        return name in self.variables


@pytest.fixture(autouse=True)
def scratch(tmp_path, tmp_path_factory, monkeypatch):
    """The test's working folder. The cache and the downloads lie outside it."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("FARWING_CACHE", str(home / "cache"))
    monkeypatch.setenv("FARWING_DATA", str(home / "data"))
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def warm_cache(scratch, tmp_path_factory, monkeypatch):
    """One line cache for all tests that ask for it, so that a large list is parsed once."""
    monkeypatch.setenv("FARWING_CACHE", str(tmp_path_factory.getbasetemp() / "warm-cache"))


@pytest.fixture
def write(scratch):
    """write(name, text or bytes) makes a file in the working folder and returns its path."""

    def write_file(name, content):
        path = scratch / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write_file


@pytest.fixture(scope="session")
def repository():
    return REPOSITORY


@pytest.fixture(scope="session")
def build():
    return BUILD


@pytest.fixture(scope="session")
def program():
    """program(path) is run like the `farwing` fixture."""
    return Program


@pytest.fixture(scope="session")
def farwing():
    return Program(BUILD / "farwing")


@pytest.fixture(scope="session")
def read():
    """read(path) gives a Result."""
    return Result


@pytest.fixture(scope="session")
def shared():
    """shared("data/hitran") is that path."""

    def find(name):
        path = SHARED / name
        if not path.exists():
            lacking(path, "FARWING_REQUIRE_SHARED")
        return path

    return find


@pytest.fixture(scope="session")
def tool():
    """tool("sbatch") is that Program."""

    def find(name):
        path = shutil.which(name) or shutil.which(name, path="/usr/sbin")
        if path is None:
            lacking(f"the program {name}")
        return Program(path)

    return find


@pytest.fixture(scope="session")
def xarray():
    """With it goes what else `import farwing` needs."""
    for name in ("xarray", "tqdm"):
        if importlib.util.find_spec(name) is None:
            lacking(f"the Python package {name}")
    return importlib.import_module("xarray")


@pytest.fixture(scope="session")
def cf_checker(tool):
    return tool("compliance-checker")


@pytest.fixture(scope="session")
def reader(build, shared, tmp_path_factory):
    """The environment of one who has installed farwing, with the services on loopback and a
    download folder that starts empty."""
    home = tmp_path_factory.mktemp("reader")
    with Server.real(shared) as server:
        yield server.env | {
            "PATH": os.pathsep.join([str(build), os.environ["PATH"]]),
            "FARWING_DATA": str(home / "data"),
            "FARWING_CACHE": str(home / "cache"),
        }
    shutil.rmtree(home)


@pytest.fixture
def earth(reader, farwing):
    """The same after `farwing download earth`, which costs nothing the second time."""
    farwing("download", "earth", env=reader)
    return reader
