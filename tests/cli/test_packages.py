"""A clone of the last commit, installed and packaged, and then removed. Run with `-m packages`."""

import os
import shlex
import shutil
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.packages

CONSUMER = """\
cmake_minimum_required(VERSION 3.18)
project(consumer C)
find_package(farwing 0.1 REQUIRED)
foreach(library farwing static)
  add_executable(with_${library} example.c)
  target_link_libraries(with_${library} PRIVATE farwing::${library} m)
endforeach()
"""


@pytest.fixture(scope="module")
def products(tmp_path_factory, repository, tool):
    """A folder with prefix/ and the .deb."""
    folder = tmp_path_factory.mktemp("products")
    clone = folder / "clone"
    cmake, cached = tool("cmake"), {"CCACHE_BASEDIR": str(clone)}
    tool("git")("clone", "--quiet", repository.as_uri(), clone)
    cmake("-S", clone, "-B", clone / "build", "-G", "Ninja", "-DFARWING_WERROR=ON", env=cached)
    cmake("--build", clone / "build", env=cached, timeout=900)
    cmake("--install", clone / "build", "--prefix", folder / "prefix")
    tool("cpack")("-B", folder, cwd=clone / "build", env=cached)
    shutil.rmtree(clone)
    return folder


@pytest.fixture
def installed_package(products, tool):
    """The package's /usr. It goes into the system only in CI, and is purged afterwards."""
    (package,) = products.glob("farwing_*.deb")
    dpkg = tool("dpkg")
    if os.environ.get("CI") != "true" or os.geteuid() != 0 or Path("/usr/bin/farwing").exists():
        dpkg("--extract", package, products / "root")
        yield products / "root/usr"
        return
    try:
        dpkg("--install", package)
        yield Path("/usr")
    finally:
        dpkg("--purge", "farwing")


@pytest.fixture
def example(products, write):
    (source,) = (products / "prefix/share/farwing/examples").glob("*.c")
    return write("example.c", source.read_text())


def check_demo(prefix, program, read):
    assert not list(Path().iterdir())
    program(prefix / "bin/farwing")("run", prefix / "share/farwing/config/demo.yaml", "-o", "a.nc")
    transmittance = read("a.nc")["transmittance"]
    assert 0 <= transmittance.min() < 0.01 and 0.9 < transmittance.max() <= 1
    program(prefix / "bin/farwing-plot")("a.nc")
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")
    run = "import farwing, sys; print(farwing.run(sys.argv[1]).transmittance.max().item())"
    package = {"PYTHONPATH": str(prefix / "lib/python3/dist-packages")}
    demo = prefix / "share/farwing/config/demo.yaml"
    done = program(sys.executable)("-Bc", run, demo, env=package)
    assert float(done.stdout) == transmittance.max()
    version = program(prefix / "bin/farwing")("--version").stdout.split()[1]
    assert program(prefix / "bin/farwing-submit")("--version").stdout.split()[1] == version


def test_the_installed_tree_runs_the_demo(products, program, read):
    check_demo(products / "prefix", program, read)


def test_the_package_runs_the_demo(installed_package, program, read):
    check_demo(installed_package, program, read)


def test_the_package_is_whole_and_names_its_dependencies(products, tool):
    (package,) = products.glob("farwing_*.deb")
    listing = tool("dpkg-deb")("--contents", package).stdout
    for name in ("libfarwing.so.0", "libfarwing.a", "farwing.h", "farwing.pc", "man1/farwing.1"):
        assert f"/{name}" in listing
    depends = tool("dpkg-deb")("--field", package, "Depends").stdout
    for name in ("libnetcdf", "libgomp", "python3-matplotlib"):
        assert name in depends


def test_the_manual_page_has_no_faults(products, tool):
    page = tool("man")("--warnings", "--local-file", products / "prefix/share/man/man1/farwing.1")
    assert "xsec" in page.stdout and page.stderr == ""


def test_the_example_builds_in_every_documented_way(products, example, write, tool, program):
    prefix = products / "prefix"
    (pc_file,) = prefix.rglob("farwing.pc")
    found = {"PKG_CONFIG_PATH": str(pc_file.parent), "LD_LIBRARY_PATH": str(pc_file.parents[1])}

    def compile_with(name, *query):
        flags = tool("pkg-config")("--cflags", "--libs", *query, "farwing", env=found).stdout
        if query:
            flags = flags.replace("-lfarwing", "-l:libfarwing.a")
        strict = ("-std=c11", "-pedantic", "-Wall", "-Wextra", "-Werror")
        tool("cc")(*strict, example, "-o", name, *shlex.split(flags), "-lm")

    compile_with("shared")
    compile_with("static", "--static")
    write("CMakeLists.txt", CONSUMER)
    tool("cmake")("-S", ".", "-B", "consumer", "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={prefix}")
    tool("cmake")("--build", "consumer")

    printed = program(Path.cwd() / "shared")(env=found).stdout
    assert any(character.isdigit() for character in printed) and "nan" not in printed.split()
    for name in ("static", "consumer/with_farwing", "consumer/with_static"):
        assert program(Path.cwd() / name)().stdout == printed
