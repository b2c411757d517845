"""Presents a result as the dataset that xarray would read from its file, without copying."""

import contextlib
import ctypes
import itertools
import math
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from . import _library as c

_NUMPY_TYPES = {c.DOUBLE: "=f8", c.FLOAT: "=f4", c.INT: "=i4"}


class _View:
    """Numbers of a result, for numpy, which keeps the result alive through it."""

    def __init__(self, owner: c.Handle, array: c.Array, shape: tuple[int, ...]) -> None:
        self.owner = owner
        self.__array_interface__ = {
            "version": 3,
            "shape": shape,
            "typestr": _NUMPY_TYPES[array.type],
            "data": (array.values, False),
        }


def _text(raw: bytes) -> str:
    return raw.decode(errors="replace")


def _listed(entry_at: Any, result: c.Handle) -> Iterator[Any]:
    for index in itertools.count():
        entry = entry_at(result, index)
        if not entry:
            return
        yield entry.contents


def _value(attribute: c.Attribute) -> str | float | tuple[float, ...]:
    if (text := attribute.text) is not None:
        return _text(text)
    numbers = attribute.numbers[: attribute.count]
    return numbers[0] if len(numbers) == 1 else tuple(numbers)


def _attributes(pairs: Iterable[tuple[bytes, Any]]) -> dict[str, Any]:
    return {_text(k): np.array(value) if isinstance(value, tuple) else value for k, value in pairs}


class _Description(NamedTuple):
    """All of a variable but its values."""

    name: str
    dimensions: tuple[bytes, ...]
    shape: tuple[int, ...]
    attributes: dict[bytes, Any]


def _read(result: c.Handle, array: c.Array) -> tuple[_Description, np.ndarray]:
    rank = array.rank
    shape = tuple(array.shape[:rank])
    attributes = {a.name: _value(a) for a in array.attributes[: array.attribute_count]}
    if (units := array.units) is not None:
        attributes[b"units"] = _text(units)
    if array.type == c.TEXT:
        words = ctypes.cast(array.values, ctypes.POINTER(ctypes.c_char_p))[: math.prod(shape)]
        values = np.array([_text(word) for word in words], str).reshape(shape)
    else:
        values = np.asarray(_View(result, array, shape))
    if b"_FillValue" in attributes:
        values[values == attributes[b"_FillValue"]] = np.nan
    return _Description(
        _text(array.name), tuple(array.dimensions[:rank]), shape, attributes
    ), values


def _variable(description: _Description, values: np.ndarray) -> xr.Variable:
    attributes = _attributes(description.attributes.items())
    # Without a fill value of None, to_netcdf would add one, which CF forbids for coordinates.
    encoding = {"_FillValue": attributes.pop("_FillValue", None)}
    if "coordinates" in attributes:
        encoding["coordinates"] = attributes.pop("coordinates")
    dimensions = tuple(map(_text, description.dimensions))
    # Left to xarray, pandas 3 would copy the wavenumbers to index them.
    is_axis = dimensions == (description.name,) and values.dtype == float
    data = pd.Index(values, copy=False) if is_axis else values
    variable = xr.Variable(dimensions, data, attributes, encoding)
    if " since " in attributes.get("units", ""):
        with contextlib.suppress(ValueError):  # units that xarray cannot decode stay numbers
            return xr.decode_cf(xr.Dataset({"dates": variable})).variables["dates"].load()
    return variable


def _assemble(arrays: list[tuple[_Description, np.ndarray]]) -> xr.Dataset:
    data = {description.name: _variable(description, values) for description, values in arrays}
    labels = {name for v in data.values() for name in v.encoding.get("coordinates", "").split()}
    coordinates = {
        name: data.pop(name) for name in list(data) if name in labels or data[name].dims == (name,)
    }
    return xr.Dataset(data, coordinates)


class Presenter:
    """Indexing a dataset takes xarray a millisecond, which is much for a few channels. So a small
    result that differs from the last only in its data is made as a copy of that one."""

    SMALL = 1 << 20  # bytes; a larger result is not worth holding on to

    def __init__(self) -> None:
        self._last: tuple[list[_Description], dict[str, bytes], xr.Dataset] | None = None

    def _like_the_last(self, arrays: list[tuple[_Description, np.ndarray]]) -> xr.Dataset | None:
        if (last := self._last) is None:
            return None
        descriptions, coordinates, dataset = last
        data = {description.name: values for description, values in arrays}
        if descriptions != [description for description, _ in arrays] or any(
            data.pop(name).tobytes() != content for name, content in coordinates.items()
        ):
            return None
        return dataset.copy(deep=True, data=data)

    def dataset_of(self, result: c.Handle) -> xr.Dataset:
        arrays = [_read(result, array) for array in _listed(c.result_array, result)]
        dataset = self._like_the_last(arrays)
        if dataset is None:
            dataset = _assemble(arrays)
            undated = all(v.dtype.kind in "fiU" for v in dataset.data_vars.variables.values())
            if undated and sum(values.nbytes for _, values in arrays) < self.SMALL:
                coordinates = {d.name: v.tobytes() for d, v in arrays if d.name in dataset.coords}
                self._last = [d for d, _ in arrays], coordinates, dataset.copy(deep=True)
        dataset.attrs = _attributes(
            (a.name, _value(a)) for a in _listed(c.result_attribute, result)
        )
        return dataset
