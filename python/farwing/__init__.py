"""Line-by-line radiative transfer: xarray in, xarray out.

>>> import farwing
>>> farwing.download("earth")
>>> result = farwing.run(spectrum={"range": [600, 800], "average": 1},
...                      atmosphere={"profile": "us-standard"})
>>> farwing.plot(result)
"""

import importlib
from typing import TYPE_CHECKING, Any

from ._built import VERSION
from .errors import FarwingWarning, InputError

__version__ = VERSION
__all__ = ["FarwingWarning", "InputError", "Model", "cross_section", "download", "plot", "run"]

if TYPE_CHECKING:
    from .model import Model, cross_section, run
    from .plotting import plot
    from .program import download
else:
    # Each is imported when first used: the commands need no xarray, and a run no matplotlib.
    _MODULES = {
        "Model": "model",
        "cross_section": "model",
        "run": "model",
        "plot": "plotting",
        "download": "program",
    }

    def __getattr__(name: str) -> Any:
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(importlib.import_module(f".{_MODULES[name]}", __name__), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
