"""Other codes' times: side by side if a command runs them, and otherwise as recorded."""

import json
import shlex
from dataclasses import dataclass, replace

from measure import measure


@dataclass(frozen=True)
class Peer:
    name: str
    seconds: float
    error: float  # in the unit of the job's error
    source: str = "recorded on one core of an AMD EPYC, not side by side"


# wideband with lines cut at 25 cm-1. The error is what line rejection alone does to the brightness
# temperature, at worst.
LBLRTM = Peer("LBLRTM 12.17 with line rejection", 25.7, 0.51)
# one-layer with the lines loaded. The error is in per cent, rms.
RADIS = Peer("RADIS 0.17", 0.35, 0.35)


def run_peer(recorded: Peer, command: str | None) -> Peer:
    """The command does the job and is timed whole. If its last line is a JSON object, "seconds" in
    it replaces that time, and "error" the recorded error."""
    if command is None:
        return recorded
    cost = measure(shlex.split(command))
    last_line = cost.stdout.strip().rpartition("\n")[2]
    reported = json.loads(last_line) if last_line.startswith("{") else {}
    source = "side by side"
    if "seconds" not in reported:
        source += f", {cost.own_seconds:.3g} s of its own processor time"
    return replace(
        recorded,
        seconds=float(reported.get("seconds", cost.seconds)),
        error=float(reported.get("error", recorded.error)),
        source=source,
    )
