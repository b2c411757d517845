"""Bad input gives exit status 2, a message with the place and the cause, and no result."""

import gzip
import resource

import pytest

RECORD = " 21  667.400000 3.000E-19 1.000E+00.07000.090  100.00000.75-.001000".ljust(160) + "\n"
PROFILE = (
    "altitude [km],pressure [hPa],temperature [K],CO2 [ppmv]\n"
    "0,1000,288,400\n5,540,255,400\n10,265,223,400\n"
)
CONFIG = (
    "lines: co2.par\nspectrum: {range: [666, 669], step: 0.01}\natmosphere: {profile: air.csv}\n"
)
CELL = "{type: cell, length: 1 m, pressure: 1 atm, temperature: %s, vmr: {%s: 0.1}}"


@pytest.fixture(autouse=True)
def files(write):
    write("co2.par", RECORD)
    write("air.csv", PROFILE)
    write("run.yaml", CONFIG)


def settings(*texts):
    return [word for text in texts for word in ("--set", text)]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("continuum: absent.nc", ["run.yaml:4", "absent.nc", "no such file"]),
        ("gases: [CO2, C02x]", ["run.yaml:4", "unknown gas", "C02x"]),
        ("gases: [CO2, CH4]", ["run.yaml:4", "CH4 has no amount"]),
        ("tolerence: 1e-3", ["run.yaml:4", 'did you mean "tolerance"']),
        ("paths: " + CELL % (9000, "CO2"), ["run.yaml:4", "9000", "(12C)(16O)2"]),
        ("surface: {temperature: 15}", ["run.yaml:4", "Celsius"]),
        ("dicke: 0.02", ["run.yaml:4", "auto", "rosenkranz"]),
        ("speed_dependence: 0.1", ["run.yaml:4", "auto", "rosenkranz"]),
        ("per_gas: {CO2: {model: diagonal, speed_dependence: 0.1}}", ["run.yaml:4", "rosenkranz"]),
        ("scenarios: [{name: a}, {name: a}]", ["run.yaml:4", "two scenarios"]),
        ("scenarios: [{name: a}, {name: b, scale: {CH4: 2}}]", ["run.yaml:4", "CH4", "absent"]),
        ("scenarios: [{name: a, set: {CH4: 1 ppm}}]", ["run.yaml:4", "no lines of CH4"]),
    ],
)
def test_a_bad_line_of_the_configuration(farwing, write, scratch, line, words):
    write("run.yaml", CONFIG + line)
    message = farwing.refuses("run", "run.yaml", "-o", "out.nc")
    assert all(word in message for word in words), message
    assert not list(scratch.glob("*out.nc*"))


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("lines=absent.par", ["absent.par", "no such file"]),
        ("lines=null", ["farwing download", "builtin"]),
        ("atmosphere.profile=absent.csv", ["absent.csv"]),
        ("spectrum.range=[669, 666]", ["spectrum.range", "reversed"]),
        ("atmosphere.set.CO2=-1e-4", ["atmosphere.set.CO2", "negative"]),
        ("atmosphere.set.CO2=420", ["atmosphere.set.CO2", "ppm"]),
        ("continuum=rosenkranz98", ["rosenkranz98", "1000 GHz"]),
    ],
)
def test_a_bad_setting(farwing, setting, words):
    message = farwing.refuses("run", "run.yaml", "--set", setting)
    assert all(word in message for word in words), message


def test_checking_finds_a_bad_path(farwing):
    words = settings("paths={type: limb, tangent: -2 km}")
    assert "tangent" in farwing.refuses("run", "run.yaml", "--check", *words)


def test_a_missing_configuration(farwing):
    assert "absent.yaml" in farwing.refuses("run", "absent.yaml")


def test_a_broken_record_leaves_the_earlier_result(farwing, write, scratch):
    farwing("run", "run.yaml", "-o", "out.nc")
    earlier = (scratch / "out.nc").read_bytes()
    write("co2.par", RECORD + RECORD.replace("3.000E-19", "3.0x0E-19"))
    assert "co2.par:2" in farwing.refuses("run", "run.yaml", "-o", "out.nc")
    assert (scratch / "out.nc").read_bytes() == earlier
    assert [path.name for path in scratch.glob("*out.nc*")] == ["out.nc"]


def test_no_gas_with_both_lines_and_an_amount(farwing, write):
    write("air.csv", PROFILE.replace("CO2", "CH4"))
    assert "lines of CO2, and amounts of CH4" in farwing.refuses("run", "run.yaml")


def test_a_diagonal_too_large_names_the_alternative(farwing, write):
    positions = (f"{600 + i / 1000:12.6f}" for i in range(150_000))
    write("co2.par", "".join(RECORD[:3] + position + RECORD[15:] for position in positions))
    words = settings("model=diagonal", "coupling.strongest=150000")
    message = farwing.refuses("run", "run.yaml", *words)
    assert "diagonal" in message
    assert "projection" in message


@pytest.mark.parametrize("name", ["run.yaml", "air.csv", "co2.par", "link.nc", "lists/co.par"])
def test_an_output_that_would_overwrite_an_input(farwing, write, scratch, name):
    (scratch / "link.nc").symlink_to("air.csv")
    write("lists/co.par", " 5" + RECORD[2:])
    before = (scratch / name).read_bytes()
    message = farwing.refuses("run", "run.yaml", "-o", name, "--set", "lines=[co2.par, lists]")
    assert "overwrite" in message
    assert (scratch / name).read_bytes() == before


def test_an_output_with_no_folder(farwing):
    assert "absent/out.nc" in farwing.refuses("run", "run.yaml", "-o", "absent/out.nc")
    assert "is a folder" in farwing.refuses("run", "run.yaml", "-o", ".")


def alias_bomb():
    rows = [f"a{i}: &a{i} [{', '.join([f'*a{i - 1}'] * 9)}]\n" for i in range(1, 12)]
    return "a0: &a0 [x]\n" + "".join(rows)


PAST_LIMITS = {
    "points": (lambda: CONFIG.replace("0.01", "1e-12"), "36 TB"),
    "depth": (lambda: "gases: " + "[" * 500_000, "nested deeper"),
    "expansion": (alias_bomb, "aliases expanded"),
    "long aliases": (lambda: f"a: &a {'x' * 900_000}\nb: [{'*a, ' * 900}]", "aliases expanded"),
    "aliases": (lambda: "a: &a 1\nb: [" + "*a, " * 1001 + "]", "more aliases"),
    "keys": (lambda: "".join(f"k{i}: 1\n" for i in range(100_000)), "more keys"),
    "paths": (lambda: CONFIG + "paths: [" + "{}, " * 1001 + "]", "limit of 1000"),
    "size": (lambda: gzip.compress(b"# a comment\n" * 4_000_000, 1), "run.yaml"),
}


@pytest.mark.parametrize("limit", PAST_LIMITS)
def test_past_a_limit_within_a_second_of_work_and_a_gigabyte(farwing, write, limit):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
        resource.setrlimit(resource.RLIMIT_CPU, (1, 1))

    content, words = PAST_LIMITS[limit]
    write("run.yaml", content())
    write("co2.par", "This would be refused too, had the lines been read first.\n")
    message = farwing.refuses("run", "run.yaml", preexec_fn=cap)
    assert words in message
    assert "limit" in message
