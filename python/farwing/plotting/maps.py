"""One number for each column, over longitude and latitude."""

import numpy as np
from matplotlib.axes import Axes

from .result import Result, plain
from .spectra import BLOCK, LABELS, pixel_edges

LEAST_PLACES = 3
SPECTRA = ("brightness_temperature", "radiance", "transmittance")  # the first that is held


def places(result: Result) -> tuple[np.ndarray, np.ndarray]:
    """The chosen columns that have a place, and their (longitude, latitude)."""
    columns = np.array(list(result.chosen("column")))
    where = np.stack([result[name][:][columns] for name in ("longitude", "latitude")], axis=1)
    known = (np.abs(where) <= 720).all(axis=1)
    return columns[known], where[known]


def offered(result: Result, _: str) -> bool:
    return (
        all(name in result for name in ("longitude", "latitude"))
        and {"scenario", "column"} <= result.sizes.keys()
        and ("flux_up" in result or (any(n in result for n in SPECTRA) and "path" in result.sizes))
        and len(np.unique(places(result)[1], axis=0)) >= LEAST_PLACES
    )


def quantity(result: Result, scenario: int) -> tuple[np.ndarray, str]:
    """For all columns, with its label."""
    if "forcing" in result and scenario > 0:
        return result["forcing"][scenario, :, -1], "forcing at the top (W m⁻²)"
    if "flux_up" in result:
        return result["flux_up"][scenario, :, -1], "outgoing flux (W m⁻²)"
    name = next(name for name in SPECTRA if name in result)
    path, edges = next(iter(result.chosen("path"))), pixel_edges(result)
    step = max(1, BLOCK // result.sizes["column"])
    total = sum(
        result[name][scenario, :, path, start : min(start + step, edges[-1])].sum(1, dtype=float)
        for start in range(edges[0], edges[-1], step)
    )
    return total / (edges[-1] - edges[0]), f"mean {LABELS[name]}"


def draw(axes: Axes, result: Result, _: str) -> None:
    scenario, name = list(result.chosen("scenario").items())[-1]
    values, label = quantity(result, scenario)
    columns, where = places(result)
    sites, site = np.unique(where, axis=0, return_inverse=True)
    means = np.bincount(site.ravel(), values[columns]) / np.bincount(site.ravel())
    (east, x), (north, y) = (np.unique(along, return_inverse=True) for along in sites.T)
    # A grid may have holes, where columns were empty. Scattered sites fill little of theirs.
    if min(len(east), len(north)) > 1 and 2 * len(sites) > len(east) * len(north):
        grid = np.full((len(north), len(east)), np.nan)
        grid[y, x] = means
        axes.grid(False)
        shown = axes.pcolormesh(east, north, grid, shading="nearest")
    else:
        shown = axes.scatter(sites[:, 0], sites[:, 1], c=means)  # type: ignore[assignment]
    axes.figure.colorbar(shown, cax=axes.inset_axes((1.01, 0, 0.02, 1)), label=label)
    axes.set(xlabel="longitude (°E)", ylabel="latitude (°N)")
    notes = [plain(name)] * (result.sizes["scenario"] > 1)
    axes.set_title(", ".join(notes + ["mean over time"] * (len(sites) < len(where))), size="medium")
