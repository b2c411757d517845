"""A result in a file or in memory, and the part of it that the user chose to see."""

import math
import os
import textwrap
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError

MOST_CURVES = 10  # as many as there are colours
LIGHT_SPEED = 29.9792458  # GHz per cm-1


class Unit(NamedTuple):
    label: str
    from_wavenumber: Callable
    to_wavenumber: Callable


UNITS = {
    "cm-1": Unit("wavenumber (cm⁻¹)", lambda x: x, lambda x: x),
    "GHz": Unit("frequency (GHz)", lambda x: x * LIGHT_SPEED, lambda x: x / LIGHT_SPEED),
    "um": Unit("wavelength (µm)", lambda x: 1e4 / x, lambda x: 1e4 / x),
    "nm": Unit("wavelength (nm)", lambda x: 1e7 / x, lambda x: 1e7 / x),
}
SCALES = ("linear", "log")


def plain(text: object) -> str:
    """matplotlib would read what lies between two dollar signs as mathematics."""
    return os.fsencode(str(text)).decode(errors="replace").replace("$", r"\$")


def is_difference(name: str) -> bool:
    """Whether the variable is zero for the first scenario, which is then not drawn."""
    return name.endswith(("forcing", "warming"))


@dataclass(frozen=True)
class Choice:
    unit: str | None
    range: tuple[float, float] | None
    scale: str | None
    only: Mapping[str, list[str]]  # names to draw, under "variable" and under dimensions

    def __post_init__(self) -> None:
        for key, given, known in ("unit", self.unit, UNITS), ("scale", self.scale, SCALES):
            if given is not None and given not in known:
                raise InputError(f"{key} is {given}; it must be one of {', '.join(known)}")
        if self.range is not None and not 0 <= self.range[0] < self.range[1]:
            raise InputError("the range must be LO:HI with 0 <= LO < HI")


@dataclass(frozen=True)
class Variable:
    """Indexing it reads just that part."""

    name: str
    sizes: dict[str, int]  # by dimension, in order
    attributes: Mapping[str, Any]
    stored: Any

    def __getitem__(self, index: Any) -> np.ndarray:
        return np.asarray(self.stored[index])

    def __len__(self) -> int:
        return len(self.stored)


@dataclass(frozen=True)
class Sum:
    """Stands for the stored values of two variables added up."""

    first: Variable
    second: Variable

    def __getitem__(self, index: Any) -> np.ndarray:
        return self.first[index] + self.second[index]


def totals(held: Mapping[str, Variable]) -> Iterator[Variable]:
    """Thermal and solar together."""
    for name in ("heating_rate", "forcing", "tropopause_forcing"):
        if name in held and f"solar_{name}" in held:
            thermal, solar = held[name], held[f"solar_{name}"]
            yield Variable(f"total_{name}", thermal.sizes, thermal.attributes, Sum(thermal, solar))


class Result:
    """result["radiance"] is a Variable."""

    def __init__(
        self, name: str, variables: list[Variable], attributes: Mapping[str, Any], choice: Choice
    ) -> None:
        self.name, self.attributes, self.choice = name, attributes, choice
        self.variables = {variable.name: variable for variable in variables}
        self.variables |= {total.name: total for total in totals(self.variables)}
        self.sizes = {key: size for v in variables for key, size in v.sizes.items()}
        if "shard_count" in attributes:
            raise InputError(f"{name} is a shard; join the shards with `farwing merge`")
        self.unit_name = choice.unit or self._stored_unit()
        self.unit = UNITS[self.unit_name]

    @classmethod
    @contextmanager
    def open(cls, source: Any, choice: Choice) -> Iterator["Result"]:
        """`source` is a file's name or an xarray.Dataset or DataArray."""
        if not isinstance(source, str | os.PathLike):
            source = source.to_dataset() if hasattr(source, "to_dataset") else source
            held = [Variable(k, dict(v.sizes), v.attrs, v) for k, v in source.variables.items()]
            yield cls("the result", held, source.attrs, choice)
            return
        import netCDF4

        try:
            # By a second name, since netCDF takes no backslash, nor bytes that are not UTF-8.
            with Path(source).open("rb") as stream:
                file = netCDF4.Dataset(f"/proc/self/fd/{stream.fileno()}")
        except OSError as error:
            hint = "" if (error.errno or 0) > 0 else "; give a netCDF result of farwing"
            raise InputError(f"{source}: {error.strerror}{hint}") from None
        with file:
            file.set_auto_mask(False)
            try:
                held = [
                    Variable(name, dict(zip(v.dimensions, v.shape, strict=True)), v.__dict__, v)
                    for name, v in file.variables.items()
                ]
                yield cls(str(source), held, file.__dict__, choice)
            except (LookupError, RuntimeError) as error:  # absent or unreadable data
                raise InputError(
                    f"{source} is damaged, or is not a result of farwing: {error}"
                ) from error

    def __getitem__(self, name: str) -> Variable:
        return self.variables[name]

    def __contains__(self, name: str) -> bool:
        return name in self.variables

    def _stored_unit(self) -> str:
        for name in ("frequency", "wavelength"):
            if name in self and self[name].attributes.get("units") in UNITS:
                return self[name].attributes["units"]
        return "cm-1"

    def require(self, dimension: str) -> None:
        if dimension not in self.sizes:
            raise InputError(
                f"{self.name} has lost its dimension {dimension}; select with a list or a slice,"
                " which keeps it"
            )

    def chosen(self, dimension: str) -> dict[int, str]:
        """The places and names of the scenarios, columns or paths to draw."""
        self.require(dimension)
        names = [str(name) for name in self[dimension][:]]
        wanted = self.choice.only.get(dimension)
        if not wanted:
            return dict(enumerate(names))
        for name in wanted:
            if name not in names:
                known = textwrap.shorten(", ".join(names), 300)
                raise InputError(f"{self.name} has no {dimension} {name}; it has {known}")
        return {names.index(name): name for name in wanted}

    def wavenumber_limits(self) -> tuple[float, float]:
        if self.choice.range is None:
            return 0, math.inf
        with np.errstate(divide="ignore"):
            low, high = sorted(self.unit.to_wavenumber(np.array(self.choice.range, float)))
        return low, high

    def on_axis(self, wavenumber: np.ndarray) -> np.ndarray:
        with np.errstate(divide="ignore"):
            return self.unit.from_wavenumber(wavenumber)

    def column_mean(self, name: str, scenario: int | None, *inner: slice | int) -> np.ndarray:
        """The weighted mean over the chosen columns; `inner` indexes the later dimensions."""
        columns = list(self.chosen("column"))
        weights = self["column_weight"][:][columns]
        outer = () if scenario is None else (scenario,)
        values = self[name][(*outer, slice(None), *inner)][columns]
        return np.average(values, axis=0, weights=weights if weights.any() else None)

    def scenarios_of(self, name: str) -> list[tuple[int, dict[str, Any]]]:
        """Each scenario to draw, with a style that is the same in every panel."""
        return [
            (place, {"label": plain(label), "color": f"C{place % MOST_CURVES}"})
            for place, label in self.chosen("scenario").items()
            if place > 0 or not is_difference(name)
        ]
