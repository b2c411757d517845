"""The Python package in its process: beside other libraries, threads, forks and Ctrl-C.

Each test is a program of its own, which fails by its time limit if it hangs.
"""

import os
import pty
import subprocess
import sys
import textwrap

import pytest

START = """
import os, signal, threading, time, warnings
import numpy as np
import farwing
warnings.simplefilter("ignore")
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits none
AIR = {"p [hPa]": [1000, 300, 30, 1], "T [K]": [290, 230, 220, 265], "CO2 [ppmv]": 420}
def small():
    return farwing.Model(lines="builtin", spectrum={"range": [660, 700], "step": 0.004}, threads=2)
def mean(model, warming=0):
    return model.run(AIR | {"T [K]": np.add(AIR["T [K]"], warming)}).radiance.mean().item()
# Minutes of work for `slow`, were it not stopped.
slow = farwing.Model(lines="builtin", spectrum={"points": np.arange(600, 740)}, method="direct",
                     threads=2, output={"variables": "transmittance"})
MANY = AIR | {"T [K]": np.add.outer(np.linspace(0, 9, 50000), AIR["T [K]"])}
def interrupt_after(seconds):
    threading.Timer(seconds, os.kill, (os.getpid(), signal.SIGINT)).start()
"""


@pytest.fixture
def python(program, xarray):
    return lambda code, **env: program(sys.executable)(
        "-c", START + textwrap.dedent(code), env=env, timeout=90
    )


def test_threads_and_forked_processes_agree_with_a_loop(python):
    python("""
        import multiprocessing
        from concurrent.futures import ThreadPoolExecutor
        model = small()
        def shared(warming): return mean(model, warming)
        def own(warming): return mean(small(), warming)
        expected = [shared(n) for n in range(4)]
        assert len(set(expected)) == 4
        for work in shared, own:
            with ThreadPoolExecutor(4) as pool:
                assert list(pool.map(work, range(4))) == expected
            with multiprocessing.get_context("fork").Pool(2) as pool:
                assert pool.map(work, range(4)) == expected
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            assert pool.apply(model.run, [AIR]).radiance.mean().item() == expected[0]
    """)


def test_ctrl_c_stops_a_run_that_let_other_threads_go_on(python):
    """The timer could not fire if the run held the GIL."""
    done = python("""
        before = slow.run(AIR)
        interrupt_after(1.5)
        try:
            slow.run(MANY)
        except KeyboardInterrupt:
            print(slow.run(AIR).identical(before))
    """)
    assert (done.stdout, done.stderr) == ("True\n", "")  # and no bar in a pipe


def test_a_child_forked_during_a_run_raises(python):
    done = python("""
        def fork():
            if os.fork() == 0:
                try:
                    slow.run(AIR)
                except RuntimeError as error:
                    print(error, flush=True)
                os._exit(0)
            os.wait()
            interrupt_after(0)
        slow.run(AIR)
        threading.Timer(0.5, fork).start()
        try:
            slow.run(MANY)
        except KeyboardInterrupt:
            pass
    """)
    assert "forked while" in done.stdout


def test_a_long_run_shows_a_bar_in_a_terminal(xarray):
    ours, theirs = pty.openpty()
    code = START + "import tqdm; slow.run(AIR); interrupt_after(1.6); slow.run(MANY)"
    with os.fdopen(ours, "rb", buffering=0) as screen, os.fdopen(theirs, "wb") as terminal:
        subprocess.run(["stty", "cols", "80", "rows", "24"], stdin=terminal, check=True)
        subprocess.run([sys.executable, "-c", code], stderr=terminal, timeout=90)
        assert b"%|" in screen.read(4096)


def test_a_thousand_calls_leak_nothing(python):
    """By malloc's own count, which sees a few bytes a call."""
    done = python(
        """
        import ctypes, gc, sys
        class Heap(ctypes.Structure):
            _fields_ = [(f"n{n}", ctypes.c_size_t) for n in range(10)]
        count = ctypes.CDLL(None).mallinfo2
        count.restype = Heap
        keys = dict(lines="builtin", spectrum={"points": [700]}, threads=1)
        model = farwing.Model(**keys)
        def held(calls):
            for n in range(calls):
                model.run(AIR)
                if n % 20 == 0:
                    farwing.run(**keys, atmosphere={"profile": AIR})
                    farwing.cross_section("CO2", **keys, pressure="1 atm", temperature=288)
                    try:
                        model.run(AIR | {"T [K]": [-1] * 4})
                    except farwing.InputError:
                        pass
            gc.collect()
            return np.array([count().n7 + count().n4, sys.getallocatedblocks()])
        before = held(100)
        print(*held(1000) - before)
    """,
        GLIBC_TUNABLES="glibc.malloc.tcache_count=0",
    )  # malloc counts cached blocks as in use
    heap_bytes, python_objects = map(int, done.stdout.split())
    assert heap_bytes < 4000 and python_objects < 500
