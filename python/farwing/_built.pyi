# CMake writes this module, from cmake/built.py.in.
from pathlib import Path

VERSION: str
LIBRARY: Path
PROGRAM: Path
