"""What Python adds to a call of the library, and a repeated microwave run beside pyrtlib's.

pyrtlib runs if this Python has it; FARWING_PYTHON names another Python.
"""

import argparse
import importlib.util
import os
import sys
import time
import tracemalloc
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from measure import BUILD, REPOSITORY, print_table, result_path, shared

sys.path.insert(0, str(BUILD / "python"))
import farwing
from farwing import _library as c
from farwing._profile import Profile

# GHz: the channels of the HATPRO radiometer.
FREQUENCIES = [22.24, 23.04, 23.84, 25.44, 26.24, 27.84, 31.4]
FREQUENCIES += [51.26, 52.28, 53.86, 54.94, 56.66, 57.3, 58.0]


def standard_air() -> dict[str, Any]:
    table = REPOSITORY / "atmospheres/us-standard.csv"
    heading, *rows = (row for row in table.read_text().splitlines() if row[0] != "#")
    columns = np.loadtxt(rows, delimiter=",", usecols=range(4)).T.copy()
    air = dict(zip(heading.split(",")[:4], columns, strict=True))
    return air | {"O2 [%]": 20.95 * (1 - 1e-6 * air["H2O [ppmv]"]), "CO2 [ppmv]": 420}


def model_of(gases: list[str], **keys: Any) -> farwing.Model:
    lines = [shared(f"data/hitran{'-bands' * (gas == 'CO2')}/{gas}.par.gz") for gas in gases]
    return farwing.Model(lines=lines, threads=1, progress=False, **keys)


def microwave(**keys: Any) -> farwing.Model:
    spectrum = {"points": FREQUENCIES, "unit": "GHz"}
    paths = [{"type": "zenith"}]
    return model_of(["H2O", "O2"], continuum="rosenkranz98", spectrum=spectrum, paths=paths, **keys)


def milliseconds(calls: list[Callable[[int], object]], repeats: int) -> list[float]:
    """The median of each. They take turns, so that a change in the machine's speed hits all."""
    times = np.empty((repeats, len(calls)))
    for repeat in range(repeats):
        for number, call in enumerate(calls):
            start = time.perf_counter()
            call(repeat)
            times[repeat, number] = time.perf_counter() - start
    return list(1e3 * np.median(times, axis=0))


def warmed(air: dict[str, Any], repeat: int) -> dict[str, Any]:
    """No two calls see one profile, as in a retrieval."""
    return air | {"temperature [K]": air["temperature [K]"] + 0.01 * repeat}


def overhead(name: str, model: farwing.Model, repeats: int) -> list[object]:
    air = standard_air()
    profiles = [Profile(warmed(air, repeats + repeat)) for repeat in range(repeats)]

    def in_c(repeat: int) -> None:
        arrays, control = profiles[repeat].arrays, c.Control(threads=1, repeated=True)
        c.Handle(c.result_destroy, c.model_run, model._handle, arrays, len(arrays), control)

    model.run(air)
    tracemalloc.start()
    size = model.run(air).nbytes
    allocated = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    python, library = milliseconds([lambda n: model.run(warmed(air, n)), in_c], repeats)
    return [name, library, python, python / library, size / 1e6, allocated / 1e6]


def pyrtlib_sky(air: dict[str, Any], absorption: str, repeat: int) -> np.ndarray:
    from pyrtlib.rt_equation import RTEquation
    from pyrtlib.tb_spectrum import TbCloudRTE

    z, p, t, water = list(warmed(air, repeat).values())[:4]
    humidity = 1e-6 * water * p / RTEquation.vapor(t, np.ones_like(t))[0]
    sky = TbCloudRTE(z, p, t, humidity, np.array(FREQUENCIES), np.array([90.0]), from_sat=False)
    sky.init_absmdl(absorption)
    return sky.execute().tbtotal.to_numpy()


def beside_pyrtlib(repeats: int) -> None:
    air, model = standard_air(), microwave()

    def ours(repeat: int) -> np.ndarray:
        return model.run(warmed(air, repeat)).brightness_temperature.values.ravel()

    def twenty(repeat: int) -> None:
        for n in range(20):
            model.run(warmed(air, 20 * repeat + n))

    twenty(repeats)
    peers = [partial(pyrtlib_sky, air, absorption) for absorption in ("R24", "R98")]
    skies = [peer(0) for peer in peers]
    batch, *theirs = milliseconds([twenty, *peers], repeats)
    exact = microwave(method="direct").run(air).brightness_temperature.values.ravel()
    rows = [["farwing", batch / 20, "", np.abs(ours(0) - exact).max().item(), "the direct sum"]]
    for peer, cost, sky in zip(peers, theirs, skies, strict=True):
        difference = np.abs(ours(0) - sky).max().item()
        rows.append([f"pyrtlib, {peer.args[1]}", cost, cost / (batch / 20), difference, "farwing"])
    print_table(["code", "ms", "times farwing's", "largest difference, K", "from"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=7)
    repeats = parser.parse_args().repeats
    os.environ.setdefault("FARWING_CACHE", str(result_path("cache")))
    os.environ["FARWING_DATA"] = str(result_path("no-downloads"))
    warnings.simplefilter("ignore")

    band = model_of(["CO2"], spectrum={"range": [700, 710], "average": 0.5})
    fine = model_of(["CO2"], spectrum={"range": [600, 800], "step": 1e-4})
    rows = [
        overhead("14 microwave frequencies", microwave(), 20 * repeats),
        overhead("10 cm-1 of CO2, averaged", band, 3 * repeats),
        overhead("2 million points", fine, repeats),
    ]
    print_table(["run", "C, ms", "Python, ms", "ratio", "result, MB", "Python allocates, MB"], rows)
    print()
    if importlib.util.find_spec("pyrtlib") is None:
        print("This Python has no pyrtlib to compare with.")
    else:
        beside_pyrtlib(repeats)


if __name__ == "__main__":
    main()
