"""The kinds of panel, in the order in which a picture shows them."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from enum import Enum, auto

from matplotlib.axes import Axes

from . import bands, channels, concentration, headline, maps, profiles, sounding, spectra
from .result import Result


class Axis(Enum):
    """What a panel shares with its neighbours."""

    SPECTRAL = auto()  # a row for each variable, over one spectral axis
    PRESSURE = auto()  # the kind's variables side by side, beside one axis of pressure in hPa
    NONE = auto()  # a row for each variable


@dataclass(frozen=True)
class Kind:
    variables: Collection[str]  # each that is offered gets a panel
    draw: Callable[[Axes, Result, str], None]  # labelled lines go into the legend
    axis: Axis
    height: Callable[[Result], float]  # of a row, in inches
    offered: Callable[[Result, str], bool] = Result.__contains__
    panels: Callable[[Result, str], list[str]] = lambda _, name: [name]  # of one variable


def gases_height(result: Result) -> float:
    return max(2.4, 0.55 * result.sizes["gas"])


KINDS = [
    Kind([headline.VARIABLE], headline.draw, Axis.NONE, headline.height),
    Kind(["map"], maps.draw, Axis.NONE, lambda _: 4.5, maps.offered),
    Kind(concentration.PANELS, concentration.draw, Axis.NONE, lambda _: 2.8, concentration.offered),
    Kind(spectra.LABELS, spectra.draw, Axis.SPECTRAL, lambda _: 2.4, spectra.offered),
    Kind(["gas_transmittance"], sounding.draw_gases, Axis.SPECTRAL, gases_height, spectra.offered),
    Kind(
        sounding.FIELDS,
        sounding.draw_field,
        Axis.SPECTRAL,
        lambda _: 2.8,
        spectra.offered,
        sounding.panels,
    ),
    Kind(channels.LABELS, channels.draw, Axis.NONE, lambda _: 2.4),
    Kind(
        ["gas_transmittance"], sounding.draw_gases, Axis.NONE, gases_height, sounding.is_by_channel
    ),
    Kind(
        sounding.FIELDS,
        sounding.draw_profiles,
        Axis.PRESSURE,
        lambda _: 4.0,
        sounding.is_by_channel,
        sounding.panels,
    ),
    Kind(bands.LABELS, bands.draw, Axis.SPECTRAL, lambda _: 2.4),
    Kind(profiles.LABELS, profiles.draw, Axis.PRESSURE, lambda _: 4.0),
    Kind(profiles.SOLAR_LABELS, profiles.draw, Axis.PRESSURE, lambda _: 4.0),
    Kind(
        sounding.KERNELS,
        sounding.draw_profiles,
        Axis.PRESSURE,
        lambda _: 4.0,
        panels=sounding.panels,
    ),
]
