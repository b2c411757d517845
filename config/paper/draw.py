#!/usr/bin/env python3
"""Redraw every figure of S. Nordebo, "A modified projection approach to line mixing".

Each panel is one configuration of this folder, run once for each curve. The measured points that
the paper takes from other authors' figures are not drawn.
"""

import argparse
import math
import os
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import netCDF4
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

FOLDER = Path(__file__).resolve().parent


@dataclass(frozen=True)
class Curve:
    label: str
    settings: tuple[str, ...]
    colour: str
    dashes: str


@dataclass(frozen=True)
class Axis:
    """How a cell's optical depth is shown."""

    coordinate: str
    across: str
    up: str
    per_depth: float


@dataclass(frozen=True)
class Panel:
    configuration: str
    title: str
    axis: Axis
    curves: tuple[Curve, ...]
    scale: str


# 10 cm of 0.01 atm of CO2, and 100 m of air.
INFRARED = Axis("wavenumber", "wavenumber (cm⁻¹)", "absorption (cm⁻¹ atm⁻¹)", 1 / (10 * 0.01))
MICROWAVE = Axis("frequency", "frequency (GHz)", "attenuation (dB/km)", 10 / math.log(10) / 0.1)

MODELS = (
    Curve("Lorentz (voigt)", ("model=voigt",), "tab:blue", "-."),
    Curve("strong-collision", ("model=strong-collision", "coupling.scale=1"), "tab:red", "-"),
    Curve("projection", ("coupling.scale=1",), "black", "--"),
)
SCALED = (*MODELS, Curve("projection, scale 1.005", (), "tab:orange", "-."))
MOIST = (*MODELS, Curve("water continuum alone", ("lines=[]", "gases=[H2O]"), "dimgrey", ":"))

FIGURES = {
    "co2-band": [Panel("co2-band", "CO₂ ν₃ band, 1 atm, 20 °C", INFRARED, MODELS, "log")],
    "co2-wing": [Panel("co2-wing", "Far wing of the CO₂ ν₃ band", INFRARED, SCALED, "log")],
    "co2-lines": [
        Panel("co2-r4", "CO₂ ν₃ R4", INFRARED, MODELS, "linear"),
        Panel("co2-r32", "CO₂ ν₃ R32", INFRARED, MODELS, "linear"),
    ],
    "moist-air": [
        Panel("moist-air", "Air at 1 atm, 15 °C, 60 % humidity", MICROWAVE, MOIST, "log")
    ],
    "moist-air-lines": [
        Panel("moist-air-60ghz", "Moist air: O₂ at 60 GHz", MICROWAVE, MODELS, "linear"),
        Panel("moist-air-183ghz", "Moist air: H₂O at 183 GHz", MICROWAVE, MODELS, "linear"),
    ],
    "nitrogen-water": [
        Panel(
            "nitrogen-water-183ghz", "10 torr of H₂O in N₂, 1 atm, 23 °C", MICROWAVE, MOIST, "log"
        )
    ],
}


def find_program() -> str:
    built = Path(os.environ.get("FARWING_BUILD", FOLDER.parents[1] / "build")) / "farwing"
    program = str(built) if built.is_file() else shutil.which("farwing")
    if program is None:
        sys.exit("draw.py: farwing is neither built nor on PATH; run scripts/build.sh")
    return program


def compute(panel: Panel, curve: Curve, lines: Path | None) -> tuple[np.ndarray, np.ndarray]:
    """The spectral coordinate and the absorption. Warnings are shown only beside an error."""
    command = [find_program(), "run", str(FOLDER / f"{panel.configuration}.yaml"), "--quiet"]
    settings = list(curve.settings)
    if lines is not None:
        settings.insert(0, "lines='" + str(lines).replace("'", "''") + "'")
    for setting in settings:
        command += ["--set", setting]
    with tempfile.TemporaryDirectory() as scratch:
        result = Path(scratch) / "result.nc"
        done = subprocess.run([*command, "-o", str(result)], capture_output=True)
        if done.returncode != 0:
            sys.stderr.buffer.write(done.stderr)
            sys.exit(done.returncode)
        with netCDF4.Dataset(result) as file:
            file.set_auto_mask(False)
            depth = -np.log(file["transmittance"][0, 0, 0])
            return file[panel.axis.coordinate][...], depth * panel.axis.per_depth


def draw(axes: Axes, panel: Panel, lines: Path | None) -> None:
    for curve in panel.curves:
        across, up = compute(panel, curve, lines)
        width = 0.7 if across.size > 10_000 else 1.2
        axes.plot(across, up, curve.dashes, color=curve.colour, linewidth=width, label=curve.label)
    axes.set(title=panel.title, xlabel=panel.axis.across, ylabel=panel.axis.up, yscale=panel.scale)
    if panel.curves is MOIST:  # the continuum may fall out of the picture
        axes.set_ylim(
            bottom=0.5 * min(np.min(np.asarray(line.get_ydata())) for line in axes.lines[:-1])
        )
    axes.ticklabel_format(axis="x", useOffset=False)
    axes.locator_params(axis="x", nbins=6)
    axes.margins(x=0)
    axes.grid(alpha=0.25)
    if panel.scale == "linear":  # room for the legend, above the peak
        axes.set_ylim(top=1.25 * axes.get_ylim()[1])
    axes.legend(fontsize="small")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "lines",
        nargs="?",
        type=Path,
        help="lines of CO2, H2O and O2 (default: the download folder)",
    )
    parser.add_argument(
        "-o", "--output", type=Path, default=Path("out/paper"), help="folder (default: out/paper)"
    )
    parser.add_argument("--only", action="append", choices=FIGURES, help="draw just this figure")
    arguments = parser.parse_args()
    for name in arguments.only or FIGURES:
        panels = FIGURES[name]
        figure = Figure(figsize=(7 if len(panels) == 1 else 9, 3.8), layout="constrained")
        for place, panel in enumerate(panels, start=1):
            draw(figure.add_subplot(1, len(panels), place), panel, arguments.lines)
        picture = arguments.output / f"paper-{name}.png"
        try:
            arguments.output.mkdir(parents=True, exist_ok=True)
            figure.savefig(picture, dpi=100)
            Image.open(picture).convert("RGB").quantize(128).save(picture, optimize=True)
        except OSError as error:
            sys.exit(f"draw.py: cannot write {picture}: {error.strerror}")
        print(picture)


if __name__ == "__main__":
    main()
