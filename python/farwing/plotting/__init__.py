"""Pictures of results. To add one, write its file and give it a row in kinds.py."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from .figure import Picture, draw, save
from .result import Choice, Result

if TYPE_CHECKING:
    import xarray

Names = str | int | Iterable[str | int] | None


def _names(given: Names) -> list[str]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        return [] if given is None else [str(given)]
    return [str(name) for name in given]


def plot(
    result: "xarray.Dataset | xarray.DataArray | str | os.PathLike[str]",
    output: str | os.PathLike[str] | None = None,
    *,
    unit: str | None = None,
    range: tuple[float, float] | None = None,
    scale: str | None = None,
    variable: Names = None,
    scenario: Names = None,
    column: Names = None,
    path: Names = None,
) -> Picture:
    """Draw all that a result holds, and return the matplotlib figure.

    Args:
        result: a dataset from farwing, one of its spectra, or the name of a result file.
        output: a .png, .pdf or .svg file to save the picture in.
        unit: of the spectral axis: "cm-1", "GHz", "um" or "nm". Default: the run's.
        range: the part of the spectrum to draw, in that unit.
        scale: "linear" or "log", for the spectra's values.
        variable, scenario, column, path: draw only this one, or these.
    """
    only = {"variable": variable, "scenario": scenario, "column": column, "path": path}
    choice = Choice(unit, range, scale, {key: _names(given) for key, given in only.items()})
    with Result.open(result, choice) as opened:
        figure = draw(opened)
    if output is not None:
        save(figure, Path(output))
    return figure
