"""Times a job, and measures the error of that same run against `method: direct`.

The direct sum is slow, so it is taken at a sample of the points: half at random, and half at the
sharpest features. It is kept in out/benchmarks; remove that folder after changing the physics.
"""

import hashlib
import json
import sys
import tempfile
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np
from jobs import Config
from measure import BUILD, RESULTS, Cost, farwing, measure, read, result_path, shared

Arrays = dict[str, np.ndarray]

C1 = 1.191042972e-8  # W m-2 sr-1 (cm-1)-4
C2 = 1.438776877  # cm K
ONE_LAYER = ["--gas", "CO2", "--pressure", "1atm", "--temperature", "288", "--vmr", "4e-4"]


@dataclass(frozen=True)
class Timing:
    cost: Cost
    error: float  # K of brightness temperature, or per cent of a cross-section: the worst
    error_unit: str
    share: float  # the worst error of any quantity, over what the tolerance allows
    rms: float  # of the error, at the random points


def sample(spectrum: np.ndarray, count: int) -> np.ndarray:
    """Indices: first the random ones, then the point of greatest curvature in each stretch."""
    random = np.random.default_rng(0).choice(spectrum.size, count // 2, replace=False)
    edges = np.linspace(0, spectrum.size, count // 2 + 1).astype(int)
    sharpest = [
        low + 1 + np.abs(np.diff(spectrum[low:high], 2)).argmax() for low, high in pairwise(edges)
    ]
    return np.concatenate([random, sharpest])


def kept(key: object, compute: Callable[[], Arrays]) -> Arrays:
    text = json.dumps([key, farwing("--version").stdout], sort_keys=True).replace(str(RESULTS), "")
    path = result_path(f"direct-{hashlib.sha256(text.encode()).hexdigest()[:16]}.npz")
    if not path.exists():
        print("computing the direct sum, once", file=sys.stderr)
        np.savez(path, **compute())  # type: ignore[arg-type]
    return dict(np.load(path))


def places(wavenumber: np.ndarray, points: np.ndarray) -> np.ndarray:
    found = np.searchsorted(wavenumber, points * (1 - 1e-12))
    if not np.allclose(wavenumber[found], points, rtol=1e-12, atol=0):
        sys.exit("the kept direct sum is for another grid; remove out/benchmarks")
    return found


def brightness_temperature(wavenumber: np.ndarray, spectra: Arrays) -> np.ndarray:
    """As stored; or else from the radiance of the first path, which then looks down. Against space,
    a run keeps the tolerance in kelvins only if it is asked for them."""
    if "brightness_temperature" in spectra:
        return spectra["brightness_temperature"]
    radiance = spectra["radiance"][..., :1, :].astype(float)
    return C2 * wavenumber / np.log1p(C1 * wavenumber**3 / radiance)


def run_command(config: Config, folder: Path) -> list[object]:
    """The arguments that run a configuration into folder/result.nc."""
    (folder / "job.yaml").write_text(json.dumps(config))
    return ["run", folder / "job.yaml", "-o", folder / "result.nc"]


def direct_spectra(config: Config, points: np.ndarray) -> Arrays:
    distinct, order = np.unique(points, return_inverse=True)
    direct = {**config, "method": "direct", "spectrum": {"points": distinct.tolist()}}
    with tempfile.TemporaryDirectory() as name:
        farwing(*run_command({**direct, "tolerance": 1e-8}, Path(name)))
        result = Path(name) / "result.nc"
        spectra = {key: read(result, key)[..., order] for key in config["output"]["variables"]}
    return {"wavenumber": points, **spectra}


def quickest(
    arguments: list[object], output: Path, repeats: int, env: Mapping[str, str] | None = None
) -> Cost:
    """No run pays for removing the result of the one before it."""
    costs = []
    for _ in range(repeats):
        output.unlink(missing_ok=True)
        costs.append(farwing(*arguments, env=env))
    return min(costs, key=lambda cost: cost.seconds)


def time_run(
    config: Config,
    repeats: int,
    samples: int,
    threads: int = 1,
    tolerance: float = 1e-3,
    env: Mapping[str, str] | None = None,
) -> Timing:
    """`farwing run` with a warm line cache, writing to a folder under TMPDIR."""
    with tempfile.TemporaryDirectory() as name:
        result = Path(name) / "result.nc"
        arguments = run_command({**config, "tolerance": tolerance}, Path(name))
        farwing(*arguments, "--check")
        cost = quickest([*arguments, "--threads", threads], result, repeats, env)
        wavenumber = read(result, "wavenumber")
        spectra = {key: read(result, key) for key in config["output"]["variables"]}
    direct = kept(
        [config, samples],
        lambda: direct_spectra(config, wavenumber[sample(spectra["radiance"][0, 0, 0], samples)]),
    )
    points = direct["wavenumber"]
    fast = {key: values[..., places(wavenumber, points)] for key, values in spectra.items()}
    kelvin = np.abs(brightness_temperature(points, fast) - brightness_temperature(points, direct))
    worst_transmittance = np.abs(fast["transmittance"] - direct["transmittance"]).max()
    share = np.max([kelvin.max() / 100, worst_transmittance]) / tolerance
    rms = np.sqrt(np.mean(kelvin[..., : samples // 2] ** 2))
    return Timing(cost, float(kelvin.max()), "K", float(share), float(rms))


def xsec_command(settings: Config, output: Path, *grid: str) -> list[object]:
    words = [word for key, value in settings.items() for word in ("--set", f"{key}={value}")]
    lines = shared("data/hitran/CO2.par.gz")
    return ["xsec", "--lines", lines, *ONE_LAYER, *grid, *words, "-o", output]


def direct_cross_sections(model: Config, points: np.ndarray) -> Arrays:
    distinct, order = np.unique(points, return_inverse=True)
    grid = ("--at", ",".join(map(repr, distinct.tolist())))
    arrays = {"wavenumber": points}
    with tempfile.TemporaryDirectory() as name:
        output = Path(name) / "direct.nc"
        for key, settings in (("cross_section", model), ("voigt", {"model": "voigt"})):
            direct = {**settings, "method": "direct", "tolerance": 1e-8}
            farwing(*xsec_command(direct, output, *grid))
            arrays[key] = read(output, "cross_section")[order]
    return arrays


def cross_section_timing(
    cost: Cost, wavenumber: np.ndarray, values: np.ndarray, model: Config, tolerance: float
) -> Timing:
    samples = 128
    direct = kept(
        ["one-layer", model, samples],
        lambda: direct_cross_sections(model, wavenumber[sample(np.log(values + 1e-40), samples)]),
    )
    exact = direct["cross_section"]
    difference = np.abs(values[places(wavenumber, direct["wavenumber"])] - exact)
    relative = difference / np.maximum(exact, 1e-3 * direct["voigt"])
    worst, rms = float(relative.max()), float(np.sqrt(np.mean(relative[: samples // 2] ** 2)))
    return Timing(cost, 100 * worst, "%", worst / tolerance, 100 * rms)


def time_xsec(tolerance: float, repeats: int) -> Timing:
    """one-layer as a whole process on one thread, with a warm line cache."""
    with tempfile.TemporaryDirectory() as name:
        output = Path(name) / "result.nc"
        grid = ("--range", "500:850", "--step", "0.001")
        arguments = [*xsec_command({"tolerance": tolerance}, output, *grid), "--threads", 1]
        cost = quickest(arguments, output, repeats + 1)
        wavenumber, values = read(output, "wavenumber"), read(output, "cross_section")
    return cross_section_timing(cost, wavenumber, values.astype(float), {}, tolerance)


def time_library_call(model: Config, tolerance: float) -> Timing:
    """one-layer through the library on one thread, with the lines loaded."""
    options = {"spectrum": {"range": [500, 850], "step": 0.001}, "tolerance": tolerance, **model}
    with tempfile.NamedTemporaryFile() as output:
        lines = shared("data/hitran/CO2.par.gz")
        cost = measure([BUILD / "benchmarks/one_layer", lines, json.dumps(options), output.name])
        wavenumber, values = np.fromfile(output.name).reshape(2, -1)
    seconds, cpu_seconds = map(float, cost.stdout.split())
    cost = replace(cost, seconds=seconds, cpu_seconds=cpu_seconds)
    return cross_section_timing(cost, wavenumber, values, model, tolerance)
