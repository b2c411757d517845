"""farwing's speed and memory against their targets, each with the error of the run that was timed.

    scripts/benchmark.sh speed [ROW...] [--lblrtm COMMAND] [--radis COMMAND]

Runs have one thread and the default tolerance unless they say otherwise. Results are written under
TMPDIR. "Of allowed" is the worst sampled error over what the tolerance allows; above 1, the
benchmark fails. peers.py says what a peer's command must do.
"""

import argparse
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property, partial
from pathlib import Path

import jobs
import peers
from jobs import Config
from measure import farwing, measure, print_table, result_path, shared
from stages import print_stages
from time_against_error import draw
from timing import Timing, run_command, time_library_call, time_run, time_xsec


class Benchmark:
    """Times each job once however many rows need it, and gathers the tables."""

    def __init__(self, options: argparse.Namespace) -> None:
        self.options = options
        self.timings: dict[str, Timing] = {}
        self.targets: list[list[object]] = []

    def timed(self, name: str, measurement: Callable[[], Timing]) -> Timing:
        if name not in self.timings:
            print(f"running {name}", file=sys.stderr)
            self.timings[name] = measurement()
        return self.timings[name]

    def run(
        self,
        name: str,
        config: Config,
        threads: int = 1,
        tolerance: float = 1e-3,
        env: dict[str, str] | None = None,
        sparseness: int = 1,  # fewer samples, for jobs whose direct sum is dearer
    ) -> Timing:
        repeats, samples = self.options.repeats, max(self.options.samples // sparseness, 2)
        return self.timed(name, lambda: time_run(config, repeats, samples, threads, tolerance, env))

    def wideband(self, tolerance: float = 1e-3) -> Timing:
        name = "wideband" if tolerance == 1e-3 else f"wideband, tolerance {tolerance:.0e}"
        return self.run(name, jobs.wideband(), tolerance=tolerance)

    def one_layer(self, tolerance: float = 1e-4, **model: object) -> Timing:
        words = [f"tolerance {tolerance:.0e}", *(f"{key} {value}" for key, value in model.items())]
        name = ", ".join(["one-layer call", *words])
        return self.timed(name, lambda: time_library_call(model, tolerance))

    @cached_property
    def lblrtm(self) -> peers.Peer:
        return peers.run_peer(peers.LBLRTM, self.options.lblrtm)

    @cached_property
    def radis(self) -> peers.Peer:
        return peers.run_peer(peers.RADIS, self.options.radis)

    def at_most(self, what: str, figure: float, bound: float) -> None:
        self.targets.append([what, figure, f"at most {bound:g}", figure <= bound])

    def at_least(self, what: str, figure: float, bound: float) -> None:
        self.targets.append([what, figure, f"at least {bound:g}", figure >= bound])

    def report(self) -> None:
        rows = [
            [
                *(name, timing.cost.seconds, timing.cost.cpu_seconds, round(timing.cost.megabytes)),
                *(f"{timing.error:.2g} {timing.error_unit}", f"{timing.share:.2g}"),
            ]
            for name, timing in self.timings.items()
        ]
        if rows:
            print_table(
                ["job", "seconds", "CPU seconds", "peak MB", "worst error", "of allowed"], rows
            )
            print()
        if self.targets:
            targets = [[*row[:3], "met" if row[3] else "MISSED"] for row in self.targets]
            print_table(["measure", "figure", "target", ""], targets)
        for peer in vars(self).values():
            if isinstance(peer, peers.Peer):
                print(f"{peer.name}: {peer.seconds:.3g} s, {peer.source}")


def ratio(timing: Timing, other: Timing) -> float:
    return timing.cost.seconds / other.cost.seconds


def row_wideband(bench: Benchmark) -> None:
    cost = bench.wideband().cost
    bench.at_least("LBLRTM's time over wideband's", bench.lblrtm.seconds / cost.seconds, 18)
    bench.at_most("wideband's memory, MB", cost.megabytes, 200)


def two_processes_seconds() -> float:
    """Two one-thread runs at once show what this machine's second core is worth."""
    with tempfile.TemporaryDirectory() as one, tempfile.TemporaryDirectory() as other:
        commands = [run_command(jobs.wideband(), Path(name)) for name in (one, other)]
        with ThreadPoolExecutor(2) as pool:
            costs = pool.map(lambda command: farwing(*command, "--threads", 1), commands)
            return max(cost.seconds for cost in costs)


def row_threads(bench: Benchmark) -> None:
    one = bench.wideband().cost
    sleeping = {"OMP_WAIT_POLICY": "passive"}  # so that a thread with no work uses no time
    two = bench.run("wideband, two threads", jobs.wideband(), threads=2, env=sleeping).cost
    bench.at_least("speed-up on two threads", one.seconds / two.seconds, 1.8)
    alone = 2 * two.seconds - two.cpu_seconds  # s with one thread at work
    bench.at_most("serial share, %", 100 * alone / two.cpu_seconds, 3)
    bench.at_least("LBLRTM's time over two threads'", bench.lblrtm.seconds / two.seconds, 3)
    bench.at_most("memory on two threads, MB", two.megabytes, 200)
    ceiling = 2 * one.seconds / two_processes_seconds()
    print(f"Two separate runs at once go {ceiling:.3g} times as fast as one after the other.\n")


def row_one_layer(bench: Benchmark) -> None:
    seconds = bench.one_layer().cost.seconds
    bench.at_least("RADIS's time over the library call's", bench.radis.seconds / seconds, 10)


def row_xsec(bench: Benchmark) -> None:
    name, repeats = "one-layer by xsec, tolerance 1e-04", bench.options.repeats
    seconds = bench.timed(name, lambda: time_xsec(1e-4, repeats)).cost.seconds
    bench.at_least("RADIS's time over the whole xsec process's", bench.radis.seconds / seconds, 1)


def row_models(bench: Benchmark) -> None:
    projection = bench.one_layer()
    models: dict[str, Config] = {
        "rosenkranz": {"model": "rosenkranz"},
        "speed-dependent voigt": {"model": "voigt", "speed_dependence": 0.1},
        "speed-dependent rosenkranz": {"model": "rosenkranz", "speed_dependence": 0.1},
    }
    for name, model in models.items():
        bench.at_most(f"{name} over projection", ratio(bench.one_layer(**model), projection), 4)


def row_tolerance(bench: Benchmark) -> None:
    bench.at_most("tolerance 1e-6 over 1e-3", ratio(bench.wideband(1e-6), bench.wideband()), 4)


def row_bands(bench: Benchmark) -> None:
    labelled = jobs.wideband()
    labelled["lines"][1] = str(shared("data/hitran-bands/CO2.par.gz"))
    systems = bench.run("wideband, labelled CO2", labelled | {"model": "projection"})
    bands = bench.run("wideband, CO2 by band", labelled)
    bench.at_most("CO2 by band over band systems", ratio(bands, systems), 1.3)


def row_avx2(bench: Benchmark) -> None:
    if "avx512dq" not in Path("/proc/cpuinfo").read_text():
        print("This processor has no AVX-512 to compare AVX2 with.\n")
        return
    narrow = bench.run("wideband, AVX2", jobs.wideband(), env={"FARWING_SIMD": "avx2"})
    bench.at_most("AVX2 over AVX-512", ratio(narrow, bench.wideband()), 2)


def row_lines(bench: Benchmark) -> None:
    few = bench.run("wideband, lines below 3300 cm-1", jobs.copied_lines(1), sparseness=4)
    many = bench.run("wideband, ten times those lines", jobs.copied_lines(10), sparseness=4)
    bench.at_most("ten times the lines", ratio(many, few), 11)


def row_points(bench: Benchmark) -> None:
    fine = jobs.wideband(spectrum={"range": [10, 3250], "step": 0.000029})
    many = bench.run("wideband, ten times the points", fine)
    bench.at_most("ten times the points", ratio(many, bench.wideband()), 11)
    bench.at_most("memory at ten times the points, MB", many.cost.megabytes, 500)


def row_layers(bench: Benchmark) -> None:
    many = bench.run("wideband, ten times the layers", jobs.split_layers(10), sparseness=8)
    bench.at_most("ten times the layers", ratio(many, bench.wideband()), 11)


def row_cold_cache(bench: Benchmark) -> None:
    """Loading alone: parsing the lines, checking them and writing the cache."""
    with tempfile.TemporaryDirectory() as name:
        arguments = [*run_command(jobs.wideband(), Path(name)), "--check", "--threads", 1]
        cold = farwing(*arguments, env={"FARWING_CACHE": f"{name}/cache"})
    unzip = measure(["sh", "-c", 'gzip -dc "$@" >/dev/null', "sh", *jobs.line_files()])
    bench.at_most("a cold cache over gzip -dc", cold.seconds / unzip.seconds, 1.5)
    print(
        f"A cold cache takes {cold.seconds:.3g} s and {cold.megabytes:.0f} MB;"
        f" gzip -dc takes {unzip.seconds:.3g} s.\n"
    )


def row_truncated(bench: Benchmark) -> None:
    continuum = str(shared("data/continuum/absco-ref_wv-mt-ckd.nc"))
    config = jobs.wideband(model="truncated", continuum=continuum)
    cut = bench.run("wideband, truncated with MT_CKD", config)
    bench.at_most("truncated with MT_CKD over the default", ratio(cut, bench.wideband()), 1.5)


def row_paths(bench: Benchmark) -> None:
    further: dict[str, Config] = {
        "slant": {"type": "nadir", "angle": 50},
        "zenith": {"type": "zenith"},
        "limb": {"type": "limb", "tangent": "20 km"},
    }
    for name, path in further.items():
        paths = [{"name": "nadir", "type": "nadir"}, {"name": name, **path}]
        both = bench.run(f"wideband and a {name} path", jobs.wideband(paths=paths), sparseness=2)
        bench.at_most(f"a {name} path adds, %", 100 * (ratio(both, bench.wideband()) - 1), 40)


def row_other_work(name: str, job: Callable[[], Config], bench: Benchmark) -> None:
    bench.run(name, job())


def row_plot(bench: Benchmark) -> None:
    tolerances = (1e-2, 1e-3, 1e-4, 1e-6)
    wideband = {tolerance: bench.wideband(tolerance) for tolerance in tolerances}
    one_layer = {tolerance: bench.one_layer(tolerance) for tolerance in tolerances}
    path = result_path("time-against-error.png")
    draw(wideband, bench.lblrtm, one_layer, bench.radis, path)
    print(f"Time against error is drawn in {path}\n")


OTHER_WORK = {
    "limb": jobs.limb,
    "microwave": jobs.microwave,
    "near-infrared": jobs.near_infrared,
    "dense-co2": jobs.dense_co2,
    "hot-cell": jobs.hot_cell,
}
ROWS: dict[str, Callable[[Benchmark], None]] = {
    "wideband": row_wideband,
    "threads": row_threads,
    "one-layer": row_one_layer,
    "xsec": row_xsec,
    "models": row_models,
    "tolerance": row_tolerance,
    "bands": row_bands,
    "avx2": row_avx2,
    "lines": row_lines,
    "points": row_points,
    "layers": row_layers,
    "cold-cache": row_cold_cache,
    "truncated": row_truncated,
    "paths": row_paths,
    **{name: partial(row_other_work, name, job) for name, job in OTHER_WORK.items()},
    "plot": row_plot,
    "stages": lambda _: print_stages(jobs.wideband()),
}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"{', '.join(ROWS)}; default: all")
    parser.add_argument("--lblrtm", metavar="COMMAND", help="runs wideband in LBLRTM")
    parser.add_argument("--radis", metavar="COMMAND", help="runs one-layer in RADIS")
    parser.add_argument("--repeats", type=int, default=3, help="take the quickest of this many")
    parser.add_argument("--samples", type=int, default=64, help="points of the direct sum")
    options = parser.parse_intermixed_args()
    for name in options.rows:
        if name not in ROWS:
            parser.error(f"no row is called {name}; the rows are {', '.join(ROWS)}")

    bench = Benchmark(options)
    for name in options.rows or ROWS:
        ROWS[name](bench)
    bench.report()
    if not all(timing.share <= 1 for timing in bench.timings.values()):
        sys.exit("an error exceeds the tolerance")


if __name__ == "__main__":
    main()
