"""The numbers that a forcing study is run for, as a table."""

from matplotlib.axes import Axes

from .result import MOST_CURVES, Result

VARIABLE = "tropopause_forcing"  # every result with a forcing has it

# A column's heading, its variable, and the level if it has levels.
COLUMNS = [
    ("forcing at the top\n(W m⁻²)", "forcing", (-1,)),
    ("at the tropopause\n(W m⁻²)", "tropopause_forcing", ()),
    ("at the surface\n(W m⁻²)", "forcing", (0,)),
    ("adjusted\n(W m⁻²)", "adjusted_forcing", ()),
    ("warming in\nequilibrium (K)", "equilibrium_warming", ()),
]


def height(result: Result) -> float:
    return 0.45 + 0.22 * min(len(result.scenarios_of(VARIABLE)), MOST_CURVES)


def numbers(result: Result, scenario: int) -> dict[str, float]:
    """With a sun, the forcings are thermal and solar together."""
    row = {}
    for heading, name, level in COLUMNS:
        if f"total_{name}" in result:
            heading, name = heading.replace("\n", "\nwith sunlight "), f"total_{name}"
        if name in result:
            row[heading] = float(result.column_mean(name, scenario, *level))
    if "feedback" in result:
        feedback = row["feedback\n(W m⁻² K⁻¹)"] = float(result.column_mean("feedback", None))
        if "sensitivity" in result and feedback < 0:
            adjusted = float(result.column_mean("adjusted_forcing", scenario))
            row["sensitivity\n(K)"] = adjusted / -feedback
    return row


def draw(axes: Axes, result: Result, name: str) -> None:
    scenarios = result.scenarios_of(name)
    rows = [(style, numbers(result, place)) for place, style in scenarios[:MOST_CURVES]]
    more = f"\n(the first {MOST_CURVES} of {len(scenarios)})" * (len(scenarios) > MOST_CURVES)
    table = axes.table(
        [[style["label"], *(f"{value:#.3g}" for value in row.values())] for style, row in rows],
        colLabels=[f"scenario{more}", *rows[0][1]],
        cellLoc="center",
        edges="open",
        bbox=(0, 0, 1, 1),  # type: ignore[arg-type]  # matplotlib 3.6 takes no Bbox
    )
    table.auto_set_font_size(False)
    for (row, _), cell in table.get_celld().items():
        if row == 0:
            cell.set_height(2 * cell.get_height())
            cell.set_text_props(fontsize="small")
        else:
            cell.set_text_props(fontweight="bold", color=rows[row - 1][0]["color"])
    axes.set_axis_off()
