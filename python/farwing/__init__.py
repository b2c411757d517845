"""Line-by-line radiative transfer."""

from ._built import VERSION
from .errors import FarwingWarning, InputError

__version__ = VERSION
__all__ = ["FarwingWarning", "InputError"]
