"""A run says which of Earth's major absorbers it lacks, and little else."""

import pytest
from runs import record
from services import CONTINUUM, MOLECULES, made_up_continuum, pair_table

AIR = (
    "altitude [km],pressure [hPa],temperature [K],CO2 [ppmv]{0}\n"
    "0,1000,288,400{1}\n10,265,223,400{1}\n30,12,226,400{1}\n80,0.01,200,400{1}\n"
)


@pytest.fixture
def warnings(farwing, write, scratch, monkeypatch):
    """Of a run at single points, with a line of each of these gases at both ends of the spectrum
    and at the points."""
    monkeypatch.setenv("FARWING_DATA", str(scratch / "data"))

    def run(points, keys="", gases=tuple(MOLECULES), profile="us-standard"):
        for gas in gases:
            positions = sorted({1.0, *points, 30000.0})
            write(f"data/{gas}.par", "".join(record(MOLECULES[gas], x, 1e-30) for x in positions))
        atmosphere = f"atmosphere: {{profile: {profile}}}\n" if profile else ""
        config = f"spectrum: {{points: {points}}}\nmodel: truncated\n{atmosphere}{keys}"
        return farwing("run", write("run.yaml", config), "-o", "out.nc").stderr.splitlines()

    return run


@pytest.fixture
def continuum(write):
    return write(f"data/{CONTINUUM}", made_up_continuum())


def test_one_warning_names_all_that_the_range_needs(warnings):
    [warning] = warnings([1040.0, 2420.0], gases=["H2O", "CO2", "N2O", "CO"])
    assert (
        "lacks the lines of O3, CH4, and the continuum of H2O, and the collision-induced "
        "absorption of N2-N2, O2-N2, N2-H2O; `farwing download earth`"
    ) in warning


def test_what_does_not_absorb_in_the_range_is_not_missed(warnings, continuum):
    assert warnings([900.0], gases=["H2O", "CO2"]) == []


def test_a_table_counts_only_where_it_reaches(warnings, continuum, write):
    write("data/cia/air.cia", pair_table("N2-Air") + pair_table("N2-H2O"))
    assert warnings([2420.0]) == []
    [warning] = warnings([100.0, 2420.0])
    assert "lacks the collision-induced absorption of N2-N2;" in warning


def test_listing_the_seven_gases_still_needs_the_collisions_of_air(warnings, continuum):
    [warning] = warnings([2420.0], "gases: [H2O, CO2, O3, N2O, CO, CH4, O2]")
    assert "N2-N2" in warning
    assert warnings([2420.0], "gases: [CO2]") == []


def test_a_profile_without_a_major_gas_is_told_so(warnings, continuum, write):
    [warning] = warnings([1040.0], profile=write("air.csv", AIR.format("", "")))
    assert "lacks an amount of H2O, O3;" in warning


def test_the_visible_needs_ozone(warnings):
    [warning] = warnings([18000.0])
    assert "the cross-sections of O3; `farwing download earth`" in warning


@pytest.mark.parametrize(("count", "named"), [(1, True), (6, False)])
def test_trace_gases_are_named_unless_the_profile_is_a_climatology(
    warnings, continuum, write, count, named
):
    traces = ["H2O", "NH3", "SO2", "NO2", "HNO3", "OCS", "HCN"][: count + 1]
    air = AIR.format("".join(f",{gas} [ppmv]" for gas in traces), ",0.01" * len(traces))
    said = warnings([900.0], profile=write("air.csv", air))
    assert any("bands are missing: NH3" in line for line in said) == named


def test_a_cell_or_another_planet_needs_nothing_of_earths(warnings, write):
    cell = "paths: {type: cell, length: 1 m, pressure: 1 atm, temperature: 296, vmr: {CO2: 0.01}}"
    assert warnings([1040.0, 2420.0, 18000.0], cell, profile=None) == []
    mars = write("mars.csv", AIR.format("", "").replace(",400", ",960000"))
    assert not any("lacks" in line for line in warnings([1040.0, 2420.0], profile=mars))


def test_a_list_may_end_where_its_gas_does(warnings, continuum, write):
    write("data/CO.par", record(5, 3.0, 1e-30) + record(5, 2300.0, 1e-30))
    assert warnings([2700.0], gases=set(MOLECULES) - {"CO"}) == []


@pytest.mark.parametrize("method", ["fast", "direct"])
def test_clipping_is_reported_only_if_it_could_show(farwing, write, method):
    write("lines.par", "".join(record(2, 690.0 + n, 1e-19) for n in range(21)))
    config = write(
        "run.yaml",
        f"lines: lines.par\nmethod: {method}\nmodel: projection\ncoupling: {{scale: 1.2}}\n"
        "spectrum: {points: [600, 800]}\noutput: {variables: [transmittance]}\n"
        "paths: {type: cell, length: 1 km, pressure: 1 atm, temperature: 296, vmr: {CO2: 0.01}}",
    )
    # The Lorentz wing's optical depth is 0.12 here, and the model's is -0.2 times that.
    assert "clipped" in farwing("run", config).stderr
    assert "clipped" not in farwing("run", config, "--set", "paths.length=1 m").stderr
    # A brightness temperature against darkness feels far less, but not everything.
    dark = ("--set", "output=null", "--set")
    assert "clipped" in farwing("run", config, *dark, "paths.length=1 m").stderr
    assert "clipped" not in farwing("run", config, *dark, "paths.vmr.CO2=1e-18").stderr


def test_the_tables_of_air_serve_all_of_earths_temperatures(warnings, continuum, write):
    write("data/cia/air.cia", pair_table("O2-O2", 9000, 9600, temperatures=[293.0]))
    assert warnings([9400.0]) == []
