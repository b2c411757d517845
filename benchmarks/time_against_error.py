"""The picture of time against measured error, with the peers on it."""

from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter
from peers import Peer
from timing import Timing


def draw_job(axes: Axes, points: dict[float, tuple[float, float]], peer: Peer) -> None:
    """`points` holds the error and the seconds at each tolerance."""
    axes.loglog(*zip(*points.values(), strict=True), "o-", label="farwing, by tolerance")
    for tolerance, point in points.items():
        label = f"{tolerance:.0e}".replace("e-0", "e-")
        axes.annotate(label, point, xytext=(4, 6), textcoords="offset points", fontsize="small")
    source = "side by side" if peer.source.startswith("side") else "recorded elsewhere"
    axes.loglog(peer.error, peer.seconds, "s", label=f"{peer.name} ({source})")
    axes.set_ylabel("seconds on one core")
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.yaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_minor_formatter(NullFormatter())
    axes.margins(0.15, 0.3)
    axes.grid(alpha=0.3)
    axes.legend(loc="upper left", fontsize="small")


def draw(
    wideband: dict[float, Timing],
    lblrtm: Peer,
    one_layer: dict[float, Timing],
    radis: Peer,
    path: Path,
) -> None:
    figure = Figure(figsize=(10, 4), layout="constrained")
    left, right = figure.add_subplot(1, 2, 1), figure.add_subplot(1, 2, 2)
    draw_job(left, {t: (run.error, run.cost.seconds) for t, run in wideband.items()}, lblrtm)
    left.set(title="wideband", xlabel="worst error of brightness temperature (K)")
    draw_job(right, {t: (run.rms, run.cost.seconds) for t, run in one_layer.items()}, radis)
    right.set(title="one-layer", xlabel="rms error of the cross-section (%)")
    figure.savefig(path, dpi=110)
