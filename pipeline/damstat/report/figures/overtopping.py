"""The overtopping response curve, and each grid with the draws on it."""

import math

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from damstat.report.figures import canvas
from damstat.report.figures.canvas import BLUE, GREY, VERMILION
from damstat.report.results import Results

_MOST_DRAWS = 300


def for_report(results: Results) -> canvas.Named:
    """The figure of the response curve and up to three grids."""
    curve, draws, cells = (results.read(f"overtopping_{name}") for name in ("curve", "draws", "grids"))
    # Panels are slow to draw, so the report shows the first, the middle and the last grid.
    shown = cells[cells.depth_ft.isin(curve.depth_ft.iloc[[0, len(curve) // 2, -1]])]
    yield "overtopping", response(curve, draws, shown, bool(curve.synthetic.any()))


@canvas.styled()
def response(curve: pd.DataFrame, draws: pd.DataFrame, cells: pd.DataFrame, synthetic: bool) -> Figure:
    """A figure of the probability of a breach by depth, over each grid of `cells` with its draws."""
    title = f"{canvas.SYNTHETIC}Breach by overtopping" if synthetic else "Breach by overtopping"
    subtitle = (
        "Below the curve are the grids, with a cross for a breach and a ring for none. "
        f"The blue dots are the first {min(draws.iteration.max(), _MOST_DRAWS)} draws of the soil."
    )
    lines = math.ceil(cells.depth_ft.nunique() / 3)
    figure = canvas.chart(title, subtitle, 3.0 + 2.3 * lines)
    above = canvas.grid(figure, right=1.9, top=0.1, bottom=0.55 + 2.3 * lines)
    _draw_curve(figure.add_subplot(above[0]), curve)
    places = canvas.grid(figure, lines, 3, right=0.3, top=3.3, across=0.6, down=0.8)
    for index, (depth, grid) in enumerate(cells.groupby("depth_ft")):
        axes = figure.add_subplot(places[index], title=f"{depth:g} ft", xlabel="su, psf")
        axes.set_ylabel("" if index % 3 else "kd, (ft/h)/psf")
        canvas.linear_axis(axes, "x", 0, grid.su.max(), 3)
        if grid.kd.min() > 0:
            canvas.log_axis(axes, "y", grid.kd, 5)
        else:
            canvas.linear_axis(axes, "y", 0, grid.kd.max(), 4)
        axes.grid()
        drawn = draws[draws.depth_ft == depth].head(_MOST_DRAWS)
        axes.plot(drawn.su, drawn.kd, "o", color=BLUE, ms=1.8, mew=0, clip_on=False)
        for result, mark, colour in ((1, "x", VERMILION), (0, "o", GREY)):
            rows = grid[grid.breach == result]
            axes.plot(rows.su, rows.kd, mark, ms=4, color=colour, mfc="none", clip_on=False)
    return figure


def _draw_curve(axes: Axes, curve: pd.DataFrame) -> None:
    depths, error = curve.depth_ft, 2 * curve.srp_se
    canvas.linear_axis(axes, "x", 0, depths.max())
    canvas.linear_axis(axes, "y", 0, 1)
    axes.set(xlabel="peak overtopping depth, ft", ylabel="probability of a breach")
    axes.grid()
    axes.plot(depths, curve.srp_deterministic, "s--", color=VERMILION, ms=4, clip_on=False)
    axes.plot(depths, curve.srp_exact, color=BLUE, clip_on=False)
    axes.vlines(depths, curve.srp - error, curve.srp + error, color="black", lw=1)
    axes.plot(depths, curve.srp, "o", color="black", ms=4, clip_on=False)
    last = curve.iloc[-1]
    ends = [
        (last.srp_exact, "exact mean", BLUE),
        (last.srp, "mean of draws ± 2 SE", "black"),
        (last.srp_deterministic, "at the most likely soil", VERMILION),
    ]
    canvas.name_lines(axes, ends)
