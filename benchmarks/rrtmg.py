"""RFMIP's present-day thermal fluxes from RRTMG and from farwing, each against LBLRTM.

RRTMG is that of the package `climt`. farwing runs config/rfmip.yaml; `ensemble shards` gives
its time for each further column.
"""

import time

import climt
import numpy as np
from measure import print_table, read, result_path, shared
from rfmip import (
    HEATING_PER_FLUX,
    PRESENT,
    PRESENT_ONLY,
    SITES,
    SURFACE,
    TOP,
    Fluxes,
    Protocol,
    run,
)

WATER_OVER_AIR = 18.015 / 28.964  # of the molar masses
# climt's name of each gas, RFMIP's, and RFMIP's unit.
GASES = {
    "carbon_dioxide": ("carbon_dioxide_GM", 1e-6),
    "methane": ("methane_GM", 1e-9),
    "nitrous_oxide": ("nitrous_oxide_GM", 1e-9),
    "oxygen": ("oxygen_GM", 1),
    "cfc11": ("cfc11_GM", 1e-12),
    "cfc12": ("cfc12_GM", 1e-12),
    "cfc22": ("hcfc22_GM", 1e-12),
    "carbon_tetrachloride": ("carbon_tetrachloride_GM", 1e-12),
}
REPEATS = 5


def rrtmg() -> tuple[Fluxes, float]:
    """The fluxes over (site, level), and the CPU seconds for a column."""
    source = shared("reference/rfmip/rfmip-input.nc")

    def upward(values: np.ndarray) -> np.ndarray:
        return values[:, ::-1].T[:, None, :]

    model = climt.RRTMGLongwave(calculate_interface_temperature=False)
    state = climt.get_default_state([model], grid_state=climt.get_grid(nx=SITES, nz=60))
    given = {
        "air_pressure": upward(read(source, "pres_layer")),
        "air_pressure_on_interface_levels": upward(read(source, "pres_level")),
        "air_temperature": upward(read(source, "temp_layer")[0]),
        "air_temperature_on_interface_levels": upward(read(source, "temp_level")[0]),
        "specific_humidity": upward(read(source, "water_vapor")[0]) * WATER_OVER_AIR,
        "mole_fraction_of_ozone_in_air": upward(read(source, "ozone")[0]),
        "surface_temperature": read(source, "surface_temperature")[0],
        "surface_longwave_emissivity": read(source, "surface_emissivity"),
    }
    for gas, (name, unit) in GASES.items():
        given[f"mole_fraction_of_{gas}_in_air"] = read(source, name)[0] * unit
    for name, values in given.items():
        state[name].values[...] = values
    seconds = []
    for _ in range(REPEATS):
        start = time.process_time()
        _, found = model(state)
        seconds.append(time.process_time() - start)
    up, down = (
        found[f"{way}welling_longwave_flux_in_air"].values[:, 0].T for way in ("up", "down")
    )
    return Fluxes(up, down), min(seconds) / SITES


def errors(protocol: Protocol, fluxes: Fluxes) -> list[float]:
    """The mean errors at the top and the surface, and then root mean squares: of the same, and of
    heating by mass, below 100 hPa and from there to 1."""
    up, down = fluxes.up - protocol.lblrtm.up[PRESENT], fluxes.down - protocol.lblrtm.down[PRESENT]
    thickness = -np.diff(protocol.pressure)
    heating = HEATING_PER_FLUX * np.diff(down - up) / thickness
    bottom = protocol.pressure[:, :-1]
    parts = [bottom > 1e4, (bottom <= 1e4) & (bottom > 100)]
    squares = [protocol.mean(up[:, TOP] ** 2), protocol.mean(down[:, SURFACE] ** 2)]
    for part in parts:
        squares.append(np.average(heating**2, weights=protocol.weight[:, None] * thickness * part))
    means = [protocol.mean(up[:, TOP]), protocol.mean(down[:, SURFACE])]
    return means + [float(np.sqrt(square)) for square in squares]


def main() -> None:
    protocol = Protocol(SITES)
    theirs, seconds = rrtmg()
    print(f"RRTMG takes {1e3 * seconds:.2f} ms for a column", flush=True)
    result = result_path("rrtmg-farwing.nc")
    run(result, {"scenarios": PRESENT_ONLY, "fluxes": True})
    ours = Fluxes(read(result, "flux_up")[0], read(result, "flux_down")[0])
    headings = [
        "",
        "outgoing, W/m2",
        "surface",
        "rms outgoing",
        "rms surface",
        "rms troposphere, K/day",
        "rms stratosphere",
    ]
    print_table(
        headings, [["RRTMG", *errors(protocol, theirs)], ["farwing", *errors(protocol, ours)]]
    )


if __name__ == "__main__":
    main()
