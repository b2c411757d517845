"""What each channel sees."""

from matplotlib.axes import Axes

from . import spectra
from .result import Result, plain
from .sounding import name_channels

LABELS = {
    f"channel_{name}": spectra.LABELS[name]
    for name in ("transmittance", "radiance", "brightness_temperature")
}


def draw(axes: Axes, result: Result, name: str) -> None:
    x = name_channels(axes, result)
    for places, legend in spectra.curves_of(result, result[name]):
        axes.plot(x, result[name][places], "o", label=plain(legend))
    axes.set_ylabel(LABELS[name])
