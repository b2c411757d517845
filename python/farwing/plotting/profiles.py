"""Quantities against pressure, as weighted means over the columns."""

from matplotlib.axes import Axes

from .result import Result

# In hPa. Higher up, local thermodynamic equilibrium fails, and the rates would hide the rest.
TOP = 0.02

LABELS = {
    "flux_up": "upward flux (W m⁻²)",
    "flux_down": "downward flux (W m⁻²)",
    "heating_rate": "heating rate (K/day)",
    "forcing": "forcing (W m⁻²)",
    "stratospheric_warming": "adjustment (K)",
    "equilibrium_temperature": "equilibrium (K)",
}
# A row of their own.
SOLAR_LABELS = {
    "solar_flux_up": "upward solar flux (W m⁻²)",
    "solar_flux_down": "downward solar flux (W m⁻²)",
    "solar_heating_rate": "solar heating (K/day)",
    "total_heating_rate": "total heating (K/day)",
    "solar_forcing": "solar forcing (W m⁻²)",
}


def draw(axes: Axes, result: Result, name: str) -> None:
    for scenario, style in result.scenarios_of(name):
        pressure = result.column_mean("pressure", scenario) / 100
        if "layer" in result[name].sizes:
            pressure = (pressure[1:] + pressure[:-1]) / 2
        shown = pressure >= min(TOP, pressure.max())
        axes.semilogy(result.column_mean(name, scenario)[shown], pressure[shown], **style)
    axes.locator_params(axis="x", nbins=4)
    axes.set_xlabel((LABELS | SOLAR_LABELS)[name])
