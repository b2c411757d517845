"""Fluxes by band at the top, per cm-1, as weighted means over the columns."""

import numpy as np
from matplotlib.axes import Axes

from ..errors import InputError
from .result import Result

LABELS = {
    "band_flux_up": "outgoing flux\n(W m⁻² per cm⁻¹)",
    "band_forcing": "forcing at the top\n(W m⁻² per cm⁻¹)",
    "band_solar_flux_up": "reflected sunlight\n(W m⁻² per cm⁻¹)",
    "band_solar_forcing": "solar forcing at the top\n(W m⁻² per cm⁻¹)",
}


def draw(axes: Axes, result: Result, name: str) -> None:
    bounds = result["band_bounds"][:]
    low, high = result.wavenumber_limits()
    inside = (bounds[:, 1] > low) & (bounds[:, 0] < high)
    if not inside.any():
        raise InputError(
            f"no band lies in the range; they cover {bounds.min():g}:{bounds.max():g} cm-1"
        )
    x = result.on_axis(bounds[inside].ravel())
    for scenario, style in result.scenarios_of(name):
        density = result.column_mean(name, scenario, slice(None), -1) / np.diff(bounds).ravel()
        axes.plot(x, density[inside].repeat(2), linewidth=1, **style)
    axes.margins(x=0)
    axes.set_ylabel(LABELS[name])
