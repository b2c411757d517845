"""Draw a result of farwing: spectra, cross-sections, fluxes, heating rates and forcing.

A spectrum with more points than the picture has pixels is drawn as its mean in each pixel, inside a
pale band from its least to its greatest value there. Fluxes are weighted means over the columns.
"""

import argparse
import os
import re
import sys
import warnings
from pathlib import Path
from typing import NoReturn

from .._built import VERSION
from ..errors import InputError
from . import plot
from .result import SCALES, UNITS


def printable(text: object) -> str:
    r"""With each byte of a control character, or of what is not UTF-8, written as \x1b is."""
    controls = re.compile(r"[\x00-\x1f\x7f-\x9f\udc80-\udcff]")
    return controls.sub(
        lambda c: "".join(f"\\x{byte:02x}" for byte in os.fsencode(c[0])), str(text)
    )


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        super().error(printable(message))


def parse_range(text: str) -> tuple[float, float]:
    try:
        low, high = map(float, text.split(":"))
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text} is not LO:HI") from None
    return low, high


def parse_arguments() -> argparse.Namespace:
    """The names are those of the arguments of `plot`."""
    parser = Parser(prog="farwing-plot", description=__doc__, allow_abbrev=False)
    add = parser.add_argument
    add("result", metavar="FILE.nc", help="a result of `farwing run`, `xsec` or `merge`")
    add("-o", "--output", metavar="FILE", help="a .png, .pdf or .svg; default: FILE.png")
    add("--unit", choices=UNITS, help="of the spectral axis; default: the run's")
    add("--range", type=parse_range, metavar="LO:HI", help="the part to draw, in that unit")
    add("--scale", choices=SCALES, help="of the spectra's values")
    for name in ("variable", "scenario", "column", "path"):
        add(f"--{name}", action="append", help=f"draw only this {name}; may be repeated")
    add("--version", action="version", version=f"%(prog)s {VERSION}")
    return parser.parse_args()


def main() -> None:
    options = parse_arguments()
    os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")  # some clusters have no flock
    warnings.formatwarning = lambda message, *_: f"farwing-plot: warning: {printable(message)}\n"  # type: ignore[assignment]
    result = Path(options.result)
    try:
        if not result.name:
            raise InputError(f"{options.result}: give a netCDF result of farwing")
        output = options.output = Path(options.output or result.with_suffix(".png"))
        if output.exists() and result.exists() and output.samefile(result):
            raise InputError(f"{output} is the result itself; name another file with -o")
        plot(**vars(options))
    except (InputError, OSError) as error:
        print(f"farwing-plot: {printable(error)}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
    sys.stdout.buffer.write(os.fsencode(f"drew {printable(output)}\n"))
