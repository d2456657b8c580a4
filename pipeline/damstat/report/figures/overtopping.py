"""The overtopping response curve, and each grid with the draws on it."""

import math

import pandas as pd
from matplotlib.figure import Figure

from damstat.report.figures import canvas
from damstat.report.figures.canvas import BLUE, GREY, VERMILION
from damstat.report.figures.panel import Panel, Scale, linear_scale, log_scale
from damstat.report.results import Results

_MOST_DRAWS = 300


def for_report(results: Results) -> canvas.Named:
    curve, draws, cells = (results.read(f"overtopping_{name}") for name in ("curve", "draws", "grids"))
    # Panels are slow to draw, so the report shows the first, the middle and the last grid.
    shown = cells[cells.depth_ft.isin(curve.depth_ft.iloc[[0, len(curve) // 2, -1]])]
    yield "overtopping", response(curve, draws, shown, bool(curve.synthetic.any()))


@canvas.styled()
def response(curve: pd.DataFrame, draws: pd.DataFrame, cells: pd.DataFrame, synthetic: bool) -> Figure:
    title = f"{canvas.SYNTHETIC}Breach by overtopping" if synthetic else "Breach by overtopping"
    subtitle = (
        "Below the curve are the grids, with a cross for a breach and a ring for none. "
        f"The blue dots are the first {min(draws.iteration.max(), _MOST_DRAWS)} draws of the soil."
    )
    figure, top = canvas.chart(title, subtitle, 3.0 + 2.3 * math.ceil(cells.depth_ft.nunique() / 3))
    shares = linear_scale(0, 1).ticks
    _curve(
        Panel(figure, (0.68, top + 0.1, 5.0, 2.3), linear_scale(0, curve.depth_ft.max()), Scale(0, 1, shares)), curve
    )
    for index, (depth, grid) in enumerate(cells.groupby("depth_ft")):
        box = (0.68 + 2.4 * (index % 3), top + 3.3 + 2.3 * (index // 3), 1.8, 1.5)
        kd_scale = log_scale(grid.kd, 5) if grid.kd.min() > 0 else linear_scale(0, grid.kd.max(), 4)
        panel = Panel(figure, box, linear_scale(0, grid.su.max(), 3), kd_scale)
        panel.heading(f"{depth:g} ft", weight="bold")
        panel.x_axis("su, psf")
        panel.y_axis("" if index % 3 else "kd, (ft/h)/psf")
        drawn = draws[draws.depth_ft == depth].head(_MOST_DRAWS)
        panel.marks(drawn.su, drawn.kd, color=BLUE, ms=1.8, mew=0)
        for result, mark, colour in ((1, "x", VERMILION), (0, "o", GREY)):
            rows = grid[grid.breach == result]
            panel.marks(rows.su, rows.kd, mark, ms=4, color=colour, mfc="none")
    return figure


def _curve(panel: Panel, curve: pd.DataFrame) -> None:
    depths, error = curve.depth_ft, 2 * curve.srp_se
    panel.x_axis("peak overtopping depth, ft")
    panel.y_axis("probability of a breach")
    panel.line(depths, curve.srp_deterministic, clip=False, color=VERMILION, ls="--", marker="s", ms=4)
    panel.line(depths, curve.srp_exact, clip=False, color=BLUE)
    panel.segments(depths, curve.srp - error, depths, curve.srp + error, color="black", lw=1)
    panel.marks(depths, curve.srp, color="black", ms=4)
    last = curve.iloc[-1]
    panel.label_ends(
        [
            (last.srp_exact, " exact mean", BLUE),
            (last.srp, " mean of draws ± 2 SE", "black"),
            (last.srp_deterministic, " at the most likely soil", VERMILION),
        ]
    )
