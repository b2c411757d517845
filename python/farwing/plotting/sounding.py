"""Jacobians, weighting functions and the gases one by one. Each panel is of the first scenario,
column and path that are chosen."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import Collection
from matplotlib.colors import Normalize

from .result import MOST_CURVES, Result, plain
from .spectra import by_pixel, has_separate_points, pixel_edges

MISSING = 1e36
FAINT = 0.01  # of the peak: levels above the last that reaches this are not shown
FIELDS = ("jacobian_temperature", "jacobian_gas", "level_transmittance")
KERNELS = ("kernel_temperature", "kernel_gas")


def first_chosen(result: Result, *dimensions: str) -> tuple[int, ...]:
    return tuple(next(iter(result.chosen(dimension))) for dimension in dimensions)


def view(result: Result) -> tuple[int, ...]:
    return first_chosen(result, "scenario", "column", "path")


def is_by_channel(result: Result, name: str) -> bool:
    return name in result and "channel" in result[name].sizes


def panels(result: Result, name: str) -> list[str]:
    """A variable of several gases has a panel for each, as in "jacobian_gas H2O"."""
    if name not in ("jacobian_gas", "kernel_gas"):
        return [name]
    gases = enumerate(result["gas"][:])
    rest = (0,) * (len(result[name].sizes) - 4)
    return [f"{name} {gas}" for g, gas in gases if result[name][(0, 0, 0, g, *rest)] < MISSING]


def split(result: Result, panel: str) -> tuple[str, tuple[int, ...], str]:
    """The variable, the place of the panel's gas if it has one, and the label."""
    name, _, gas = panel.partition(" ")
    if name == "level_transmittance":
        return name, (), "weighting function (per ln p)"
    place = (list(map(str, result["gas"][:])).index(gas),) if gas else ()
    kind = "Jacobian" if name.startswith("jacobian") else "kernel"
    units = result[name].attributes.get("units", "")
    return name, place, plain(f"{kind}, {'ln ' + gas if gas else 'temperature'} ({units})")


def against_pressure(
    result: Result, name: str, values: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """hPa, and values [level, ...], up to where they fade."""
    pressure = result["pressure"][first_chosen(result, "scenario", "column")] / 100
    if name == "level_transmittance":
        values = np.abs(np.diff(values, axis=0) / np.diff(np.log(pressure))[:, None])
        pressure = np.sqrt(pressure[1:] * pressure[:-1])
    strength = np.abs(values).max(axis=1)
    end = np.flatnonzero(strength >= FAINT * strength.max())[-1] + 2
    return pressure[:end], values[:end]


def draw_field(axes: Axes, result: Result, panel: str) -> None:
    name, gas, label = split(result, panel)
    edges = pixel_edges(result)
    x = result.on_axis(by_pixel(result["wavenumber"].__getitem__, edges)[1])

    def read(level: int, points: slice) -> np.ndarray:
        return result[name][(*view(result), *gas, level, points)]

    rows = [by_pixel(partial(read, level), edges)[1] for level in range(result.sizes["level"])]
    pressure, values = against_pressure(result, name, np.array(rows))
    peak = np.abs(values).max() or 1
    signed = name != "level_transmittance"
    norm, cmap = Normalize(-peak * signed, peak), "RdBu_r" if signed else "Reds"
    axes.grid(False)
    image: Collection
    if has_separate_points(result) or min(values.shape) == 1:
        across, up = np.meshgrid(x, pressure)
        image = axes.scatter(across, up, c=values, marker="s", norm=norm, cmap=cmap)
    else:
        across, up = (np.r_[v[0], (v[1:] + v[:-1]) / 2, v[-1]] for v in (x, np.log(pressure)))
        image = axes.pcolormesh(across, np.exp(up), values, rasterized=True, norm=norm, cmap=cmap)
    axes.set_yscale("log")
    axes.invert_yaxis()
    axes.set_ylabel("pressure (hPa)")
    bar = axes.figure.colorbar(image, cax=axes.inset_axes((1.01, 0, 0.015, 1)))
    bar.set_label(label, fontsize="small")


def colours_of(count: int) -> Iterator[object]:
    for place in range(count):
        yield f"C{place}" if count <= MOST_CURVES else colormaps["turbo"](place / (count - 1))


def draw_profiles(axes: Axes, result: Result, panel: str) -> None:
    """A curve for each channel, or for each boundary."""
    name, gas, label = split(result, panel)
    if name in KERNELS:
        names = result["boundary"][:]
        values = result[name][(*first_chosen(result, "scenario", "column"), slice(None), *gas)].T
    else:
        names, values = result["channel"][:], result[name][(*view(result), *gas)]
    pressure, values = against_pressure(result, name, values)
    for curve, legend, colour in zip(values.T, names, colours_of(len(names)), strict=True):
        labelled = len(names) <= 2 * MOST_CURVES
        axes.semilogy(curve, pressure, color=colour, label=plain(legend) if labelled else None)
    axes.set_xlabel(label.replace(" (", "\n(", 1))


def name_channels(axes: Axes, result: Result) -> np.ndarray:
    names = [plain(name) for name in result["channel"][:]]
    places = np.arange(len(names))
    every = 1 + len(names) // 40
    axes.set_xticks(places[::every], names[::every], rotation=90 * (len(names) > 12))
    axes.set_xlabel("channel")
    return places


def draw_gases(axes: Axes, result: Result, name: str) -> None:
    """Each gas has a strip of its own, in which it hangs down from a transmittance of 1."""
    gases = [plain(gas) for gas in result["gas"][:]]

    def read(gas: int, points: slice) -> np.ndarray:
        return result[name][(*view(result), gas, points)]

    if by_channel := is_by_channel(result, name):
        x = name_channels(axes, result)
        edges = np.arange(len(x) + 1)
    else:
        edges = pixel_edges(result)
        x = result.on_axis(by_pixel(result["wavenumber"].__getitem__, edges)[1])
    for gas in range(len(gases)):
        least, mean, _ = 0.9 * (by_pixel(partial(read, gas), edges) - 1) - gas
        if by_channel or has_separate_points(result):
            axes.vlines(x, -gas, mean, color=f"C{gas}", linewidth=5)
        else:
            axes.fill_between(x, -gas, least, color=f"C{gas}", alpha=0.22, linewidth=0)
            axes.fill_between(x, -gas, mean, color=f"C{gas}", linewidth=0.5)
            axes.margins(x=0)
    axes.set_yticks(-np.arange(len(gases)), gases, va="top")
    axes.set_ylim(0.05 - len(gases), 0.05)
    axes.set_ylabel("transmittance of each\ngas, from 1 down to 0")
