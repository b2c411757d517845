"""Turns a profile into named arrays. What the names mean is left to the library's reader."""

import ctypes
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
import xarray as xr

from . import _library as c
from .errors import InputError

InMemory: TypeAlias = xr.Dataset | pd.DataFrame | Mapping[str, Any]
IN_MEMORY = (xr.Dataset, pd.DataFrame, Mapping)


class Named(NamedTuple):
    name: str
    dimensions: tuple[str, ...]
    values: np.ndarray  # contiguous: 32- or 64-bit numbers, or texts
    attributes: dict[str, Any]


def _named(name: Any, dimensions: tuple, data: Any, attributes: Mapping[Any, Any]) -> Named:
    attributes = dict(attributes)
    if hasattr(data, "magnitude"):  # a quantity of pint, as MetPy gives
        attributes["units"], data = format(data.units, "~C"), data.magnitude
    if isinstance(data, np.ma.MaskedArray):
        data = np.ma.filled(data.astype(float), np.nan)
    try:
        values = np.asarray(data)
    except ValueError:
        raise InputError(f'the rows of the profile\'s "{name}" differ in length') from None
    if values.dtype.kind == "M":
        attributes["units"] = "seconds since 1970-01-01"
        values = (values - np.datetime64("1970-01-01")) / np.timedelta64(1, "s")
    elif values.size > 0 and hasattr(first := values.flat[0], "calendar"):  # a model's dates
        import cftime

        attributes |= {"units": "seconds since 1970-01-01", "calendar": first.calendar}
        values = np.asarray(cftime.date2num(values, attributes["units"]), float)
    elif values.dtype.kind == "c":
        raise InputError(f'the profile\'s "{name}" is complex')
    elif values.dtype not in (np.float32, np.float64):
        try:
            values = np.where(pd.isna(values), np.nan, values).astype(float)
        except (TypeError, ValueError):
            values = values.astype(str)
    return Named(str(name), tuple(map(str, dimensions)), np.asarray(values, order="C"), attributes)


def _from_arrays(arrays: Mapping[Any, Any]) -> Iterator[Named]:
    """Levels lie along the last axis of the largest array, and columns along the others."""
    entries = []
    for name, data in arrays.items():
        if isinstance(data, xr.DataArray):
            entries.append(_named(name, (), data.data, data.attrs))
        else:
            entries.append(_named(name, (), data, {}))
    whole = max((entry.values.shape for entry in entries), key=np.prod, default=())
    axes = (*(f"column_{n}" for n in range(len(whole) - 1)), "level")
    for entry in entries:
        shape = entry.values.shape
        if len(shape) == len(whole):
            places = [tuple(n for n, size in enumerate(shape) if size != 1 or whole[n] == 1)]
        else:
            places = [(len(whole) - 1,), tuple(range(len(whole) - 1))] if shape else [()]
        sizes = shape if len(shape) != len(whole) else tuple(shape[n] for n in places[0])
        fits = [place for place in places if tuple(whole[n] for n in place) == sizes]
        if len(fits) != 1:
            fault = "could lie along either axis of" if fits else "does not fit"
            raise InputError(
                f'the profile\'s "{entry.name}" has the shape {shape}, which {fault} {whole};'
                " give (columns, levels), (1, levels) or (columns, 1)"
            )
        dimensions = tuple(axes[n] for n in fits[0])
        yield entry._replace(dimensions=dimensions, values=entry.values.reshape(sizes))


def arrays_of(profile: InMemory) -> list[Named]:
    """Numbers that are already contiguous floats are not copied."""
    if isinstance(profile, xr.Dataset):
        return [_named(name, v.dims, v.data, v.attrs) for name, v in profile.variables.items()]
    if isinstance(profile, pd.DataFrame):
        table = profile.reset_index() if any(profile.index.names) else profile
        return [_named(name, ("level",), column.to_numpy(), {}) for name, column in table.items()]
    return list(_from_arrays(profile))


def _attribute(name: Any, value: Any) -> c.Attribute | None:
    if isinstance(value, str):
        return c.Attribute(c.encode(str(name)), c.encode(value))
    numbers = np.ravel(value)
    if numbers.dtype.kind not in "iuf":
        return None
    copy = (ctypes.c_double * numbers.size)(*numbers)
    return c.Attribute(c.encode(str(name)), None, copy, numbers.size)


def _array(entry: Named) -> c.Array:
    name, dimensions, values, attributes = entry
    if values.ndim > c.MAX_RANK:
        raise InputError(f'the profile\'s "{name}" has more than {c.MAX_RANK} dimensions')
    units = attributes.get("units")
    array = c.Array(c.encode(name), None if units is None else c.encode(str(units)), values.ndim)
    array.dimensions[: values.ndim] = [c.encode(dimension) for dimension in dimensions]
    array.shape[: values.ndim] = values.shape
    if values.dtype.kind == "U":
        array.type = c.TEXT
        array.values = ctypes.cast(c.texts(values.ravel().tolist())[0], ctypes.c_void_p)
    else:
        array.type = c.FLOAT if values.dtype == np.float32 else c.DOUBLE
        array.values = values.ctypes.data
    others = [a for k, v in attributes.items() if k != "units" and (a := _attribute(k, v))]
    if others:
        array.attribute_count, array.attributes = len(others), (c.Attribute * len(others))(*others)
    return array


class Profile:
    """The arrays for the library. It keeps alive the numbers that they point to."""

    def __init__(self, profile: InMemory) -> None:
        self.named = arrays_of(profile)
        if not self.named:
            raise InputError("the profile is empty")
        self.arrays = (c.Array * len(self.named))(*map(_array, self.named))
