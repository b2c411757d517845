"""farwing.h, as ctypes sees it. ctypes releases the GIL for the length of each call."""

import ctypes
import os
from collections.abc import Sequence
from ctypes import POINTER, c_char_p, c_double, c_int, c_size_t, c_void_p
from typing import Any

from ._built import LIBRARY
from .errors import InputError

BAD_INPUT = 2
DOUBLE, FLOAT, INT, TEXT = range(4)
MAX_RANK = 8

Error = ctypes.c_char * 1024
Progress = ctypes.CFUNCTYPE(c_int, c_void_p, c_double)


class Attribute(ctypes.Structure):
    _fields_ = (
        ("name", c_char_p),
        ("text", c_char_p),
        ("numbers", POINTER(c_double)),
        ("count", c_size_t),
    )


class Array(ctypes.Structure):
    _fields_ = (
        ("name", c_char_p),
        ("units", c_char_p),
        ("rank", c_size_t),
        ("dimensions", c_char_p * MAX_RANK),
        ("shape", c_size_t * MAX_RANK),
        ("type", c_int),
        ("values", c_void_p),
        ("attribute_count", c_size_t),
        ("attributes", POINTER(Attribute)),
    )


class Control(ctypes.Structure):
    _fields_ = (
        ("threads", c_int),
        ("progress", Progress),
        ("context", c_void_p),
        ("repeated", c_int),
    )


# As in the program: HDF5 cannot otherwise open a file where flock fails, as on some clusters.
os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")
_library = ctypes.CDLL(str(LIBRARY))


def _declare(name: str, returns: Any, *arguments: Any) -> Any:
    function = getattr(_library, name)
    function.restype, function.argtypes = returns, arguments
    return function


_TEXTS = POINTER(c_char_p), c_size_t
_MAKES = POINTER(c_void_p), POINTER(Error)
model_create = _declare("fw_model_create", c_int, c_char_p, *_TEXTS, *_MAKES)
model_destroy = _declare("fw_model_destroy", None, c_void_p)
model_run = _declare(
    "fw_model_run", c_int, c_void_p, POINTER(Array), c_size_t, POINTER(Control), *_MAKES
)
cross_section = _declare(
    "fw_cross_section", c_int, *_TEXTS, c_char_p, c_char_p, c_char_p, POINTER(Control), *_MAKES
)
result_array = _declare("fw_result_array", POINTER(Array), c_void_p, c_size_t)
result_attribute = _declare("fw_result_attribute", POINTER(Attribute), c_void_p, c_size_t)
result_destroy = _declare("fw_result_destroy", None, c_void_p)


class Handle:
    """Owns what `create` makes. ctypes passes it as the pointer."""

    def __init__(self, destroy: Any, create: Any, *arguments: Any) -> None:
        self._destroy, self._as_parameter_ = destroy, c_void_p()
        error = Error()
        status = create(*arguments, self._as_parameter_, error)
        if status != 0:
            self._as_parameter_ = c_void_p()
            raise (InputError if status == BAD_INPUT else RuntimeError)(os.fsdecode(error.value))

    def __del__(self) -> None:
        self._destroy(self._as_parameter_)


def encode(text: str | os.PathLike[str]) -> bytes:
    encoded = os.fsencode(text)
    if b"\0" in encoded:
        raise InputError(f"{text!r} holds a null character")
    return encoded


def texts(words: Sequence[str]) -> tuple[Any, int]:
    return (c_char_p * len(words))(*map(encode, words)), len(words)
