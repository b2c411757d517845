"""Runs and cross-sections."""

import os
import reprlib
import threading
import warnings
from collections.abc import Callable, Mapping, Sequence
from numbers import Integral
from typing import Any

import xarray as xr

from . import _library as c
from ._dataset import Presenter
from ._profile import IN_MEMORY, InMemory, Profile
from ._settings import as_text, settings_of
from ._worker import Call, perform
from .errors import FarwingWarning, InputError

PathLike = str | os.PathLike[str]


def _compute(
    work: Callable[[c.Control], c.Handle], threads: int | None, progress: bool | None
) -> c.Handle:
    if threads is not None and not (isinstance(threads, Integral) and 0 < threads < 2**31):
        raise InputError(f"threads is {threads!r}; give a positive whole number")

    def controlled(call: Call) -> c.Handle:
        def report(_: int, done: float) -> bool:
            call.done = done
            return call.cancelled

        return work(c.Control(threads or 0, c.Progress(report)))

    return perform(controlled, progress)


def _with_warnings(result: xr.Dataset) -> xr.Dataset:
    """They point at the caller of the function that calls this."""
    for message in result.attrs.get("warnings", "").splitlines():
        warnings.warn(message, FarwingWarning, stacklevel=3)
    return result


class Model:
    """A configuration to run many times. It keeps its lines and tables between the runs.

    Threads may share a model, and then take turns. It can be pickled for other processes.

    Args:
        configuration: a YAML file, if any.
        threads: how many each run uses. Default: OMP_NUM_THREADS, else every core.
        progress: whether a long run shows a bar. Default: in a terminal and in a notebook.
        keys: keys of a configuration. Over a file, a mapping changes only the keys that it has.
            The atmosphere's profile may be anything that `Model.run` takes.
    """

    def __init__(
        self,
        configuration: PathLike | None = None,
        /,
        *,
        threads: int | None = None,
        progress: bool | None = None,
        **keys: Any,
    ) -> None:
        if isinstance(configuration, Mapping):
            raise InputError("give a mapping of keys as keywords, as in run(**keys)")
        self.threads, self.progress = threads, progress
        self._profile = None
        air = keys.get("atmosphere")
        if isinstance(air, Mapping) and isinstance(air.get("profile"), IN_MEMORY):
            self._profile = air["profile"]
            rest = {key: value for key, value in air.items() if key != "profile"}
            keys = {key: value for key, value in keys.items() if key != "atmosphere"}
            keys |= {"atmosphere": rest} if rest else {}
        self._configuration = None if configuration is None else c.encode(configuration)
        self._settings = settings_of(keys, over_file=configuration is not None)
        self._open()

    def _open(self) -> None:
        self._handle, self._turn = self._create(), threading.Lock()
        self._presenter = Presenter()

    def _create(self, *more: str) -> c.Handle:
        settings = c.texts([*self._settings, *more])
        return c.Handle(c.model_destroy, c.model_create, self._configuration, *settings)

    def __getstate__(self) -> dict[str, Any]:
        return {
            key: v for key, v in vars(self).items() if key not in ("_handle", "_turn", "_presenter")
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._open()

    def _run(
        self, profile: InMemory | PathLike | Sequence[PathLike] | None, repeated: bool = False
    ) -> xr.Dataset:
        handle, held = self._handle, None
        profile = self._profile if profile is None else profile
        if isinstance(profile, IN_MEMORY):
            held = Profile(profile)
        elif profile is not None:
            names = profile if isinstance(profile, list | tuple) else [profile]
            if not all(isinstance(name, str | os.PathLike) for name in names):
                raise InputError(
                    "a profile is an xarray.Dataset, a DataFrame, a dict of arrays, or the names of"
                    f" files or built-in profiles; this is {reprlib.repr(profile)}"
                )
            handle = self._create(*settings_of({"atmosphere.profile": profile}))

        def work(control: c.Control) -> c.Handle:
            arrays = (None, 0) if held is None else (held.arrays, len(held.arrays))
            control.repeated = repeated and handle is self._handle
            with self._turn:
                return c.Handle(c.result_destroy, c.model_run, handle, *arrays, control)

        return self._presenter.dataset_of(_compute(work, self.threads, self.progress))

    def run(self, profile: InMemory | PathLike | Sequence[PathLike] | None = None) -> xr.Dataset:
        """Compute all that the configuration asks for. Ctrl-C leaves the model usable.

        Args:
            profile: in place of the configured one, with one column or many: an xarray.Dataset, a
                DataFrame or a dict of arrays; or a built-in name or a file, for which the lines are
                opened again. Units are in a `units` attribute or in the name: "pressure [hPa]".

        Returns:
            What xarray would read from the file that `farwing run` writes.

        Raises:
            InputError: for bad input.
        """
        return _with_warnings(self._run(profile, repeated=True))


def run(
    configuration: PathLike | None = None,
    /,
    *,
    threads: int | None = None,
    progress: bool | None = None,
    **keys: Any,
) -> xr.Dataset:
    """Compute what a configuration file, keywords or both ask for, as `farwing run` does.

    The arguments are those of `Model`, and the result is that of `Model.run`.

    >>> run(spectrum={"range": [600, 800], "average": 1}, atmosphere={"profile": "tropical"})
    """
    return _with_warnings(
        Model(configuration, threads=threads, progress=progress, **keys)._run(None)
    )


def cross_section(
    gas: str,
    *,
    pressure: str,
    temperature: float | str,
    vmr: float | str | None = None,
    range: Sequence[float] | None = None,
    step: float | None = None,
    at: Sequence[float] | float | None = None,
    unit: str | None = None,
    threads: int | None = None,
    progress: bool | None = None,
    **keys: Any,
) -> xr.Dataset:
    """Compute the cross-section of one gas, as `farwing xsec` does.

    Args:
        gas: such as "CO2".
        pressure: with its unit, such as "1 atm" or "10 hPa".
        temperature: in K, or such as "15 C".
        vmr: the gas's mole fraction, for self-broadening and the attenuation. Default: a trace.
        range, step: the low and high ends, and the step. The default step resolves the lines.
        at: single points instead.
        unit: of those three: "cm-1" (the default), "GHz", "um" or "nm".
        threads, progress: as for `Model`.
        keys: others of a configuration, such as `lines`, `model` and `tolerance`.

    Returns:
        A dataset with `cross_section`, in cm² per molecule.
    """
    grid = {"range": range, "step": step, "points": at, "unit": unit}
    keys |= {f"spectrum.{key}": value for key, value in grid.items() if value is not None}
    settings = c.texts(settings_of(keys | {"gases": gas}))
    state = [None if x is None else c.encode(as_text(x)) for x in (pressure, temperature, vmr)]

    def work(control: c.Control) -> c.Handle:
        return c.Handle(c.result_destroy, c.cross_section, *settings, *state, control)

    return _with_warnings(Presenter().dataset_of(_compute(work, threads, progress)))
