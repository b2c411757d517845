"""Lays the panels out, explains them, and saves the picture."""

import io
import os
import textwrap
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..errors import InputError
from .kinds import KINDS, Axis, Kind
from .result import Result, is_difference, plain

WIDTH, LEAST_HEIGHT = 11, 4.5  # inches
DOTS_PER_INCH = 110


class Picture(Figure):
    """A figure that a notebook shows, without pyplot and its global state."""

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png", dpi=DOTS_PER_INCH)
        return image.getvalue()


def variables_to_draw(result: Result) -> list[str]:
    held = [name for kind in KINDS for name in kind.variables if kind.offered(result, name)]
    if "scenario" in result.sizes and list(result.chosen("scenario")) == [0]:
        held = [name for name in held if not is_difference(name)]
    if not held:
        raise InputError(f"{result.name} holds nothing that `farwing run` or `farwing xsec` writes")
    wanted = result.choice.only["variable"]
    for name in wanted:
        if name not in held:
            raise InputError(f"{result.name} has no {name} to draw; it has {', '.join(held)}")
    return wanted or held


def rows_of(result: Result) -> list[tuple[Kind, list[str]]]:
    wanted, rows = variables_to_draw(result), []
    for kind in KINDS:
        held = [name for name in wanted if name in kind.variables and kind.offered(result, name)]
        names = [panel for name in held for panel in kind.panels(result, name)]
        groups = [names] if kind.axis is Axis.PRESSURE else [[name] for name in names]
        rows += [(kind, group) for group in groups if group]
    return rows


def add_legend(row: list[Axes], explained: set[str]) -> None:
    """Beside the row, where it covers no data, unless an earlier row's says it all."""
    lines = {str(line.get_label()): line for axes in row for line in axes.lines}
    lines = {label: line for label, line in lines.items() if label and label[:6] != "_child"}
    if lines.keys() - explained:
        row[-1].legend(
            lines.values(),
            # Without the blank, a label that starts with "_" would be left out.
            [f" {textwrap.fill(label, 30)}" for label in lines],
            loc="upper left",
            bbox_to_anchor=(1, 1),
            fontsize="small",
            frameon=False,
        )
        explained.update(lines)


def add_titles(figure: Figure, result: Result) -> None:
    facts = result.attributes
    words = [Path(result.name).name] if Path(result.name).is_file() else []
    if {"gas", "pressure_Pa", "temperature_K"} <= facts.keys():
        pressure, temperature = facts["pressure_Pa"] / 100, facts["temperature_K"]
        words.append(f"{facts['gas']} at {pressure:g} hPa and {temperature:g} K")
    if words:
        figure.suptitle(plain(": ".join(words)))
    if "demonstration" in facts:
        notice = textwrap.fill(f"Note: {facts['demonstration']}.", 170)
        figure.supxlabel(plain(notice), color="firebrick", fontsize="small")


def draw(result: Result) -> Picture:
    rows = rows_of(result)
    heights = [kind.height(result) for kind, _ in rows]
    size = WIDTH, max(sum(heights), LEAST_HEIGHT) + 0.8
    figure = Picture(figsize=size, constrained_layout=True)
    grid = figure.add_gridspec(len(rows), 1, height_ratios=heights)

    spectral: Axes | None = None
    explained: set[str] = set()
    for number, (kind, names) in enumerate(rows):
        # Only panels of the grid itself line up.
        places = [grid[number]] if len(names) == 1 else grid[number].subgridspec(1, len(names))
        row: list[Axes] = []
        for column, name in enumerate(names):
            above = spectral if kind.axis is Axis.SPECTRAL else None
            axes = figure.add_subplot(places[column], sharex=above, sharey=row[0] if row else None)
            axes.grid(alpha=0.3)
            kind.draw(axes, result, name)
            row.append(axes)
        if kind.axis is Axis.SPECTRAL:
            spectral = row[0]
            spectral.ticklabel_format(axis="x", useOffset=False)
        elif kind.axis is Axis.PRESSURE:
            for axes in row:
                axes.margins(y=0)
                axes.tick_params(labelleft=axes is row[0])
            row[0].set_ylabel("pressure (hPa)")
            row[0].invert_yaxis()
        add_legend(row, explained)
    if spectral is not None:
        spectral.set_xlabel(result.unit.label)
    add_titles(figure, result)
    return figure


def save(figure: Figure, output: Path) -> None:
    """An earlier picture stays until the new one is whole."""
    if output.suffix.lower() not in (".png", ".pdf", ".svg"):
        raise InputError(f"{output}: the picture's name must end in .png, .pdf or .svg")
    unfinished = output.with_name(f".{output.name}.{os.getpid()}")
    try:
        figure.savefig(unfinished, format=output.suffix[1:].lower(), dpi=DOTS_PER_INCH)
        unfinished.replace(output)
    except OSError as error:
        fault = OSError if output.parent.is_dir() else InputError
        raise fault(f"cannot write {output}: {error.strerror}") from error
    finally:
        if unfinished.exists():
            unfinished.unlink()
