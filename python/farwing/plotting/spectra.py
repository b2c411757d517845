"""Spectra. One with more points than the picture has pixels is drawn as its mean in each pixel,
inside a pale band from its least to its greatest value there."""

import itertools
import math
import re
import warnings
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from ..errors import FarwingWarning, InputError
from .result import MOST_CURVES, Result, Variable, plain

PIXELS = 1100  # across a spectrum
BLOCK = 1 << 22  # values read at a time

LABELS = {
    "transmittance": "transmittance",
    "radiance": "radiance\n(W m⁻² sr⁻¹ per cm⁻¹)",
    "brightness_temperature": "brightness\ntemperature (K)",
    "solar_irradiance": "sunlight\n(W m⁻² per cm⁻¹)",
    "optical_depth": "optical depth",
    "cross_section": "cross-section\n(cm² per molecule)",
    "attenuation": "attenuation (dB/km)",
}
LOGARITHMIC = {"optical_depth", "cross_section", "attenuation"}


def offered(result: Result, name: str) -> bool:
    return name in result and "channel" not in result[name].sizes


def pixel_edges(result: Result) -> np.ndarray:
    """The first point of each pixel, and one past the last point."""
    result.require("wavenumber")
    wavenumber = result["wavenumber"]
    low, high = result.wavenumber_limits()
    first, end = bisect_left(wavenumber, low), bisect_right(wavenumber, high)
    if first >= end:
        ends = sorted(result.on_axis(np.array([wavenumber[0], wavenumber[-1]])))
        raise InputError(
            "no point lies in the range; the result covers"
            f" {ends[0]:g}:{ends[1]:g} {result.unit_name}"
        )
    if end - first <= 4 * PIXELS:
        return np.arange(first, end + 1)
    return np.linspace(first, end, PIXELS + 1).astype(int)


def by_pixel(read: Callable[[slice], np.ndarray], edges: np.ndarray) -> np.ndarray:
    """The least, the mean and the greatest value in each pixel, read a block at a time."""
    stride = max(1, BLOCK // int(edges[1] - edges[0]))
    blocks = []
    for start in range(0, len(edges) - 1, stride):
        part = edges[start : start + stride + 1]
        values, starts = read(slice(part[0], part[-1])), part[:-1] - part[0]
        mean = np.add.reduceat(values, starts, dtype=float) / np.diff(part)
        blocks.append(
            [np.minimum.reduceat(values, starts), mean, np.maximum.reduceat(values, starts)]
        )
    return np.concatenate(blocks, axis=1)


def read_spectrum(variable: Variable, places: tuple[int, ...], points: slice) -> np.ndarray:
    """Layers are summed, unless `places` picks one."""
    if len(places) == len(variable.sizes) - 1:
        return variable[(*places, points)]
    layers = range(variable.sizes["layer"])
    return sum((variable[(*places, layer, points)] for layer in layers), np.zeros(1))


def curves_of(result: Result, variable: Variable) -> list[tuple[tuple[int, ...], str]]:
    """The places and the label of each spectrum to draw."""
    choices = []
    for stored, size in variable.sizes.items():
        is_cell = stored == "layer" and "level" not in result.sizes
        dimension = "path" if is_cell else stored
        if dimension in ("scenario", "column", "path"):
            prefix = "column " if dimension == "column" else ""
            names = result.chosen(dimension).items()
            choices.append([(place, prefix + name if size > 1 else "") for place, name in names])
    count = math.prod(map(len, choices))
    if count > MOST_CURVES:
        warnings.warn(
            f"drew {MOST_CURVES} of {count} spectra of {variable.name};"
            " choose with --scenario, --column and --path",
            FarwingWarning,
            stacklevel=1,
        )
    return [
        (tuple(place for place, _ in curve), ", ".join(name for _, name in curve if name))
        for curve in itertools.islice(itertools.product(*choices), MOST_CURVES)
    ]


def has_separate_points(result: Result) -> bool:
    """Nothing is known between the `points` of a configuration, so no line may join them."""
    configuration = result.attributes.get("configuration", "")
    return re.search(r"^spectrum:[\s{]*points:", configuration, re.MULTILINE) is not None


def draw(axes: Axes, result: Result, name: str) -> None:
    variable, edges = result[name], pixel_edges(result)
    x = result.on_axis(by_pixel(result["wavenumber"].__getitem__, edges)[1])
    separate = has_separate_points(result) or len(x) == 1
    shape = "o" if separate else "o-" if len(x) <= 30 else "-"
    peak = 0.0
    for places, legend in curves_of(result, variable):
        least, mean, greatest = by_pixel(partial(read_spectrum, variable, places), edges)
        size = 6 if len(x) <= 100 else 2
        (line,) = axes.plot(x, mean, shape, markersize=size, linewidth=0.8, label=plain(legend))
        if edges[-1] - edges[0] > len(x):
            axes.fill_between(x, least, greatest, color=line.get_color(), alpha=0.22, linewidth=0)
        peak = max(peak, greatest.max())
    if peak > 0:
        axes.set_yscale(result.choice.scale or ("log" if name in LOGARITHMIC else "linear"))
    axes.margins(x=0.03 if separate else 0)
    axes.set_ylabel(LABELS[name])
