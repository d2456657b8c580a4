"""The overtopping response curve, and each grid with the draws on it."""

import math

import pandas as pd
from matplotlib.figure import Figure

from damstat.report.figures import canvas
from damstat.report.figures.canvas import BLUE, GREY, VERMILION
from damstat.report.results import Results

_MOST_DRAWS = 300


def for_report(results: Results) -> canvas.Named:
    curve, draws, cells = (results.read(f"overtopping_{name}") for name in ("curve", "draws", "grids"))
    yield "overtopping", response(curve, draws, cells, bool(curve.synthetic.any()))


@canvas.styled()
def response(curve: pd.DataFrame, draws: pd.DataFrame, cells: pd.DataFrame, synthetic: bool) -> Figure:
    title = f"{canvas.SYNTHETIC}Breach by overtopping" if synthetic else "Breach by overtopping"
    figure = canvas.sheet(title, 4.0 + 2.6 * math.ceil(len(curve) / 3))
    axes = canvas.place(figure, 0.8, 0.5, 5.6, 2.7)
    axes.plot(curve.depth_ft, curve.srp_exact, color=BLUE, label="exact mean")
    axes.errorbar(
        curve.depth_ft, curve.srp, 2 * curve.srp_se, fmt="o", ms=4, color="black", label="mean of draws ± 2 SE"
    )
    axes.plot(curve.depth_ft, curve.srp_deterministic, "s--", ms=4, color=VERMILION, label="at the most likely pair")
    axes.set(xlabel="peak overtopping depth, ft", ylabel="probability of a breach", ylim=(-0.03, 1.03))
    axes.legend(loc="upper left", bbox_to_anchor=(1.02, 1))
    for index, (depth, grid) in enumerate(cells.groupby("depth_ft")):
        axes = canvas.place(figure, 0.8 + 2.9 * (index % 3), 4.1 + 2.6 * (index // 3), 2.1, 1.8)
        drawn = draws[draws.depth_ft == depth].head(_MOST_DRAWS)
        if grid.kd.min() > 0:
            canvas.log_axis(axes, "y", grid.kd, 5)
        axes.plot(drawn.su, drawn.kd, ".", ms=2, color=BLUE, label=f"the first {len(drawn)} draws")
        for result, mark, colour, label in ((1, "x", VERMILION, "breach"), (0, "o", GREY, "no breach")):
            rows = grid[grid.breach == result]
            axes.plot(rows.su, rows.kd, mark, ms=4, color=colour, mfc="none", label=label)
        axes.set(title=f"{depth:g} ft", xlabel="su, psf", ylabel="kd, (ft/h)/psf")
        axes.locator_params(axis="x", nbins=4)
    figure.legend(
        *axes.get_legend_handles_labels(),
        loc="upper left",
        bbox_to_anchor=(0.725, 1 - 2.4 / figure.get_figheight()),
        title="in the grids",
        alignment="left",
    )
    return figure
