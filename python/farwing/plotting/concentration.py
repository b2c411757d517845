"""Forcing and warming against the amount of the one gas that the scenarios change."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullFormatter

from .result import Result, plain

LEAST_SCENARIOS = 3
# A panel's label, and its curves: a variable, its level if it has levels, a label and a style.
PANELS: dict[str, tuple[str, list[tuple[str, tuple[int, ...], str, str]]]] = {
    "forcing_by_amount": (
        "forcing (W m⁻²)",
        [
            ("forcing", (-1,), "at the top", "o:"),
            ("tropopause_forcing", (), "at the tropopause", "s--"),
            ("adjusted_forcing", (), "adjusted", "D-"),
        ],
    ),
    "warming_by_amount": (
        "warming (K)",
        [("equilibrium_warming", (), "surface in equilibrium", "^-")],
    ),
}


def changed_gas(result: Result) -> tuple[str, np.ndarray] | None:
    """Its name, and its mole fraction at the ground in each chosen scenario."""
    if "mole_fraction" not in result or not {"scenario", "column"} <= result.sizes.keys():
        return None
    scenarios = list(result.chosen("scenario"))
    amounts = np.array([result.column_mean("mole_fraction", s, slice(None), 0) for s in scenarios])
    temperatures = [float(result.column_mean("temperature", s, 0)) for s in scenarios]
    (changed,) = np.nonzero(np.ptp(amounts, axis=0) > 1e-6 * amounts.max(axis=0))
    if len(changed) != 1 or np.ptp(temperatures) > 0:
        return None
    if len(set(amounts[:, changed[0]])) < max(LEAST_SCENARIOS, len(scenarios)):
        return None
    return str(result["gas"][:][changed[0]]), amounts[:, changed[0]]


def offered(result: Result, name: str) -> bool:
    return any(curve[0] in result for curve in PANELS[name][1]) and changed_gas(result) is not None


def draw(axes: Axes, result: Result, name: str) -> None:
    found = changed_gas(result)
    assert found is not None
    gas, amounts = found
    unit, scale = ("ppm", 1e6) if amounts.max() >= 1e-6 else ("ppb", 1e9)
    order = np.argsort(amounts)
    shown = scale * amounts[order]
    label, curves = PANELS[name]
    for variable, level, curve, style in curves:
        if variable in result:
            values = [result.column_mean(variable, s, *level) for s in result.chosen("scenario")]
            axes.plot(shown, np.array(values)[order], style, color="0.2", label=curve)
    if shown[0] > 0:
        axes.set_xscale("log")
        axes.xaxis.set_minor_formatter(NullFormatter())
    if shown[0] > 0 and len(shown) <= 12:
        axes.set_xticks(shown, [f"{amount:.4g}" for amount in shown])
    axes.set_xlabel(f"{plain(gas)} ({unit})")
    axes.set_ylabel(label)
