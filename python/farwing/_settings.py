"""Turns keywords into settings, the KEY=VALUE of --set. The library checks them."""

import json
import os
from collections.abc import Iterator, Mapping
from typing import Any

from .errors import InputError


def as_text(value: Any) -> str:
    """A quantity of pint keeps its unit."""
    return f"{value.magnitude} {value.units:~C}" if hasattr(value, "magnitude") else str(value)


def _plain(value: Any) -> Any:
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if hasattr(value, "magnitude"):
        return as_text(value)
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, range):
        return list(value)
    if hasattr(value, "tolist"):  # numpy and pandas
        return value.tolist()
    if hasattr(value, "dtype"):  # xarray
        return value.values.tolist()
    raise TypeError(f"it cannot hold a {type(value).__name__}")


def _entries(keys: Mapping[str, Any], over_file: bool) -> Iterator[tuple[str, Any]]:
    for key, value in keys.items():
        if over_file and isinstance(value, Mapping) and value:
            yield from ((f"{key}.{inner}", part) for inner, part in value.items())
        else:
            yield key, value


def settings_of(keys: Mapping[str, Any], over_file: bool = False) -> list[str]:
    """Over a file, a mapping changes only the keys that it has. JSON is YAML."""
    settings = []
    for key, value in _entries(keys, over_file):
        try:
            settings.append(f"{key}={json.dumps(value, default=_plain, ensure_ascii=False)}")
        except (TypeError, ValueError) as error:
            raise InputError(f"{key}: {error}") from None
    return settings
