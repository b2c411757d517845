"""Runs calls of the library on a thread beside the caller's.

The caller's thread is then free to take Ctrl-C and to draw progress. It also never has a team of
OpenMP threads, which a forked child would wait for without end: a child starts a new worker.
"""

import os
import sys
import threading
import weakref
from collections.abc import Callable
from queue import SimpleQueue
from typing import Any, Generic, TypeVar

T = TypeVar("T")

QUIET_SECONDS = 1.0  # a shorter call shows no bar
TICK_SECONDS = 0.1  # between updates of the bar

_mine = threading.local()
_running: set["Call"] = set()
_forked_during_a_call = False


class Call(Generic[T]):
    """The work gets its Call, to set `done` and to look at `cancelled`."""

    def __init__(self, work: Callable[["Call"], T]) -> None:
        self.done = 0.0  # the fraction
        self.cancelled = False
        self._work = work
        self._outcome: list[Any] = []
        self._failed = False
        self._unfinished = threading.Lock()
        self._unfinished.acquire()

    def perform(self) -> None:
        _running.add(self)
        try:
            self._outcome.append(self._work(self))
        except BaseException as error:
            self._failed = True
            self._outcome.append(error)
        _running.discard(self)
        self._unfinished.release()

    def wait(self, seconds: float) -> bool:
        return bool(self._outcome) or self._unfinished.acquire(timeout=seconds)

    def result(self) -> T:
        if self._failed:
            raise self._outcome.pop()
        return self._outcome.pop()


def _serve(calls: "SimpleQueue[Call | None]") -> None:
    while call := calls.get():
        call.perform()
        del call  # it holds the caller's arrays


class _Worker:
    """Its thread ends with the thread that it serves."""

    def __init__(self) -> None:
        self.calls: SimpleQueue[Call | None] = SimpleQueue()
        threading.Thread(target=_serve, args=(self.calls,), name="farwing", daemon=True).start()
        weakref.finalize(self, self.calls.put, None).atexit = False


def _after_fork() -> None:
    global _forked_during_a_call
    _forked_during_a_call |= bool(_running)
    _mine.worker = None


os.register_at_fork(after_in_child=_after_fork)


def _show_progress(call: Call, always: bool) -> None:
    # tqdm's widget would need ipywidgets. Its text works in every notebook.
    from tqdm import tqdm

    in_notebook = "ipykernel" in sys.modules
    with tqdm(
        total=1.0,
        initial=call.done,
        file=sys.stdout if in_notebook else sys.stderr,
        disable=False if always or in_notebook else None,  # None: unless it is a terminal
        leave=False,
        smoothing=0,
        bar_format="farwing {percentage:3.0f}%|{bar}| {remaining} left",
    ) as bar:
        while not call.wait(TICK_SECONDS):
            bar.update(call.done - bar.n)


def perform(work: Callable[[Call], T], progress: bool | None) -> T:
    """Waits for the work. Ctrl-C cancels it and waits until it stops, or until a second Ctrl-C."""
    if _forked_during_a_call:
        raise RuntimeError(
            "this process was forked while another thread ran farwing, whose locks it cannot "
            'release; fork between runs, or use multiprocessing\'s start method "spawn"'
        )
    if getattr(_mine, "worker", None) is None:
        _mine.worker = _Worker()
    call = Call(work)
    _mine.worker.calls.put(call)
    try:
        if not call.wait(-1 if progress is False else QUIET_SECONDS):
            _show_progress(call, always=bool(progress))
    except BaseException:
        call.cancelled = True
        call.wait(-1)
        raise
    return call.result()
