"""farwing as pip installs it: as a wheel, and from git. Run with `-m wheel`."""

import json
import re
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest
from runs import write_columns

pytestmark = pytest.mark.wheel

# What manylinux lets a wheel expect of the system, beyond what Python itself is linked to.
BASELINE = ["libstdc++.so.6", "libgcc_s.so.1", "libz.so.1", "libresolv.so.2", "libpthread.so.0"]
BASELINE += ["libdl.so.2", "librt.so.1", "libutil.so.1", "libmvec.so.1"]
INSTALL = ("-m", "pip", "install", "--quiet", "--no-compile", "--disable-pip-version-check")


@pytest.fixture(scope="module", autouse=True)
def without_the_build():
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("PYTHONPATH")
        yield


@pytest.fixture(scope="module")
def venv(tmp_path_factory, repository, program):
    program(repository / "scripts/wheel.sh")(timeout=1200)
    (wheel,) = repository.glob("out/wheel/farwing-*-py3-none-manylinux_*.whl")
    folder = tmp_path_factory.mktemp("venv")
    program(sys.executable)("-m", "venv", folder)
    program(folder / "bin/python")(*INSTALL, wheel, "-r", repository / ".ci/wheel-requirements.txt")
    return folder


@pytest.fixture
def in_bare_root(venv, tool, scratch, reader):
    """Runs a command in a root that has only Python, the venv, and the folders that it writes."""
    standard = Path(sysconfig.get_path("stdlib"))
    libraries = Path("/usr/lib") / sysconfig.get_config_var("MULTIARCH")
    python = Path(sys.executable).resolve()
    linked = subprocess.check_output(["ldd", python, *standard.glob("lib-dynload/*.so")], text=True)
    files = {*re.findall(r"(/\S+) \(0x", linked), *(libraries / name for name in BASELINE)}
    options = ["--dev", "/dev", "--ro-bind", "/proc", "/proc", "--tmpfs", "/tmp"]
    for path in [*files, python, sys.executable, standard]:
        options += ["--ro-bind", path, path]
    for path in venv, scratch, Path(reader["FARWING_DATA"]).parent:
        options += ["--bind", path, path]
    env = reader | {"PATH": str(venv / "bin"), "HOME": "/tmp"}
    return lambda *command: tool("bwrap")(*options, "--chdir", scratch, *command, env=env)


def test_the_readmes_example_runs_without_libraries_or_a_compiler(in_bare_root, repository):
    search = "import glob; print(*(p for n in ('*netcdf*', '*hdf5*', '*lapack*', 'libgomp*', '*cc')"
    search += " for top in ('/usr', '/lib') for p in glob.glob(f'{top}/**/{n}', recursive=True)))"
    assert in_bare_root("python", "-c", search).stdout.split() == []

    readme = (repository / "README.md").read_text()
    done = in_bare_root("python", "-c", re.search("```python\n(.*?)```", readme, re.DOTALL)[1])
    assert "FarwingWarning" not in done.stderr
    assert Path("sky.png").read_bytes().startswith(b"\x89PNG")


def test_the_commands_run_there_too_and_find_lapacke(in_bare_root, venv, read):
    cell = venv / "share/farwing/config/gas-cell.yaml"
    for model in ("projection", "diagonal"):
        keys = (f"model={model}", "coupling.strongest=300", "spectrum.points=[4.26, 4.27]")
        in_bare_root("farwing", "run", cell, *(f"--set={key}" for key in keys), "-o", f"{model}.nc")
    expected = read("projection.nc")["transmittance"]
    assert read("diagonal.nc")["transmittance"] == pytest.approx(expected, abs=0.01)
    assert "diagonal.png" in in_bare_root("farwing-plot", "diagonal.nc").stdout
    assert "sbatch" in in_bare_root("farwing-submit", cell, "--shards=2", "--dry-run").stdout


@pytest.mark.parametrize("order", [1, -1])
def test_it_works_beside_other_copies_of_hdf5_and_lapack(venv, program, order):
    air = write_columns(2)
    steps = [
        "import h5py; a = h5py.File('a.h5', 'w'); a['x'] = [1, 2]; a.close()",
        "import netCDF4; b = netCDF4.Dataset('columns.nc'); assert b['t'][:].max() > 287",
        "import scipy.linalg; assert scipy.linalg.eigvals([[0, 2], [2, 0]]).real.max() > 1.9",
        "import farwing; assert farwing.run(lines='builtin', spectrum={'points': [667.5]},"
        f" atmosphere={air}, model='diagonal', coupling={{'strongest': 20}}).radiance.min() > 0",
    ]
    program(venv / "bin/python")("-c", "\n".join(steps[::order] * 2))


def test_the_packages_tests_pass_with_the_newest_xarray(venv, program, repository):
    tests = (repository / "tests/cli/test_python.py", "-k", "not shipped and not download")
    env = {"FARWING_BUILD": str(venv / "bin")}
    program(venv / "bin/python")("-m", "pytest", "-q", "--basetemp=inner", *tests, env=env)


def test_the_notebook_runs_and_shows_its_pictures_and_progress(
    venv, program, repository, earth, write
):
    notebook = write("tutorial.ipynb", (repository / "docs/tutorial.ipynb").read_text())
    content = json.loads(notebook.read_text())
    hurry = "import farwing._worker as w; w.QUIET_SECONDS = 0  # every run shows its bar"
    content["cells"].insert(0, content["cells"][1] | {"id": "hurry", "source": hurry})
    notebook.write_text(json.dumps(content))
    program(venv / "bin/jupyter-execute")("--inplace", notebook, env=earth)
    shown = [
        output.get("data", {})
        for cell in json.loads(notebook.read_text())["cells"]
        for output in cell.get("outputs", [])
    ]
    assert sum("image/png" in data for data in shown) == 4
    assert "%|" in notebook.read_text()


def test_pip_installs_from_git(program, repository, scratch, read):
    """Beside the system's packages, so that it shares one netCDF with netCDF4."""
    program(sys.executable)("-m", "venv", "--system-site-packages", "venv")
    python = program(scratch / "venv/bin/python")
    cached = {"TMPDIR": str(scratch), "CCACHE_BASEDIR": str(scratch), "CC": "cc"}
    source = ("--config-settings=build-dir=build", f"git+{repository.as_uri()}")
    python(*INSTALL, "--no-deps", *source, env=cached, timeout=1200)
    demo = scratch / "venv/share/farwing/config/demo.yaml"
    python("-c", "import farwing, sys; farwing.run(sys.argv[1]).to_netcdf('ours.nc')", demo)
    program(scratch / "venv/bin/farwing")("run", demo, "-o", "theirs.nc")
    assert (read("ours.nc")["radiance"] == read("theirs.nc")["radiance"]).all()
