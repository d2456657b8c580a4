"""Figures about how well the breach equations predict past failures."""

import math
import textwrap
from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from damstat.report import breach_results, words
from damstat.report.figures import canvas, forest
from damstat.report.figures.canvas import BLUE, GREY, VERMILION
from damstat.report.results import MAIN_QUANTITIES, Results

_KEY = "On the line a prediction is perfect. The band is ±2Se around the mean error, and crosses are outliers."
_MOST_RANKED, _ACROSS = 7, 5


def for_report(results: Results) -> canvas.Named:
    """The plots of predicted against observed values, and the leaderboard."""
    printed = breach_results.printed_rows(results)
    errors = results.read("breach_errors", database="wahl1998", method="published")
    if len(widths := printed[printed.quantity == "breach_width"]):
        yield "breach_widths", on_both_scales(errors, widths)
    if len(printed):
        yield "errors_wahl1998", every_equation(errors, printed)
    for database in ["merged", *results.own_databases]:
        if len(best := breach_results.narrowest(results, database)):
            errors = results.read("breach_errors", database=database, method="uniform")
            yield breach_results.figure_of(results, database), narrowest(errors, best, words.database(database))
    scores = results.read("breach_leaderboard", database="merged", cases="common", intervals="calibrated")
    if scores.quantity.isin(MAIN_QUANTITIES).any():
        yield "leaderboard", leaderboard(scores, results.labels)


def _cases(errors: pd.DataFrame, equations: pd.Series) -> pd.DataFrame:
    return errors[errors.error.notna() & errors.equation.isin(equations)]


def _scatter(axes: Axes, cases: pd.DataFrame, row: pd.Series, size: float = 3.2) -> None:
    ends = np.array(axes.get_xlim())
    if axes.get_xscale() == "log" and pd.notna(row.lower):
        axes.fill([*ends, *ends[::-1]], [*ends / row.upper, *ends[::-1] / row.lower], color="#e3eef6", lw=0, zorder=0)
    axes.plot(ends, ends, color=GREY, lw=0.8)
    points = cases[["observed", "predicted"]].to_numpy()
    is_its, is_outlier = (cases.equation == row.equation).to_numpy(), (cases.status == "outlier").to_numpy()
    # A large database would make an SVG of megabytes.
    many = is_its.sum() > 300
    axes.plot(*points[is_its & ~is_outlier].T, "o", color=BLUE, ms=size, mew=0, rasterized=many)
    axes.plot(*points[is_its & is_outlier].T, "x", color=VERMILION, ms=1.5 * size, mew=1.1, rasterized=many)


@canvas.styled()
def on_both_scales(errors: pd.DataFrame, rows: pd.DataFrame) -> Figure:
    """Figure 1 of Wahl's paper: the same widths on arithmetic scales, and on log scales."""
    figure = canvas.chart(
        "Errors grow with the breach, but are even on log scales",
        f"Breach widths of Wahl's cases, on arithmetic scales (top) and log scales (bottom). {_KEY}",
        4.9,
    )
    places, cases = canvas.grid(figure, 2, 3, across=0.5, down=0.35), _cases(errors, rows.equation)
    values = cases[["predicted", "observed"]].to_numpy()
    for column, (_, row) in enumerate(rows.head(3).iterrows()):
        arithmetic = figure.add_subplot(places[column], title=words.shortened(row.label, 30))
        log = figure.add_subplot(places[3 + column], xlabel="Observed, m")
        for which in "xy":
            canvas.linear_axis(arithmetic, which, 0, values.max(), 2)
            canvas.log_axis(log, which, values, 4)
        for axes in (arithmetic, log):
            axes.set_ylabel("" if column else "Predicted, m")
            axes.grid()
            _scatter(axes, cases, row)
    return figure


@canvas.styled()
def narrowest(errors: pd.DataFrame, rows: pd.DataFrame, database: str) -> Figure:
    """A figure of predicted against observed values, with one equation for each quantity."""
    few = f" With under {breach_results.FEW_CASES} cases the band is too narrow, and the narrowest is so by chance."
    title = f"The narrowest equations on {words.shortened(database, 40)}"
    figure = canvas.chart(title, _KEY + (few if rows.is_few.any() else ""), 2.6)
    places = canvas.grid(figure, 1, 3, top=0.4, across=0.75)
    for column, (_, row) in enumerate(rows.iterrows()):
        cases, unit = _cases(errors, pd.Series([row.equation])), words.unit(row.unit)
        axes = figure.add_subplot(places[column], xlabel=f"Observed, {unit}", ylabel=f"Predicted, {unit}")
        axes.set_title(f"{words.plain(row.quantity)}\n{words.shortened(row.label, 26)}")
        for which in "xy":
            canvas.log_axis(axes, which, cases[["predicted", "observed"]], 4)
        axes.grid()
        _scatter(axes, cases, row)
    return figure


@canvas.styled()
def every_equation(errors: pd.DataFrame, rows: pd.DataFrame) -> Figure:
    """A figure with a small panel for each row, and the equations of a quantity on one scale."""
    quantities = [part for _, part in rows.groupby("quantity", sort=False)]
    lines = sum(math.ceil(len(part) / _ACROSS) for part in quantities)
    subtitle = f"Predicted (up) against observed (across), on log scales that a quantity's panels share. {_KEY}"
    figure = canvas.chart("Every equation of the table", subtitle, 1.9 * lines)
    places = canvas.grid(figure, lines, _ACROSS, left=0.45, top=0.5, bottom=0.22, across=0.25, down=0.72)
    first = 0
    for part in quantities:
        cases = _cases(errors, part.equation)
        values = cases[["predicted", "observed"]].to_numpy()
        name = words.quantity(part.quantity.iloc[0], part.unit.iloc[0])
        above = places[first].get_position(figure).y1 + 0.36 / figure.get_figheight()
        figure.text(canvas.MARGIN / canvas.WIDTH, above, name, weight="bold", size=9)
        for index, (_, row) in enumerate(part.iterrows()):
            axes = figure.add_subplot(places[first + index])
            axes.set_title(textwrap.fill(row.label, 26, max_lines=2, placeholder="…"), size=7, weight="normal", pad=3)
            for which in "xy":
                canvas.log_axis(axes, which, values, 0 if index else 3)
            if index:
                axes.xaxis.set_visible(False)
                axes.yaxis.set_visible(False)
            _scatter(axes, cases, row, 2.6)
        first += _ACROSS * math.ceil(len(part) / _ACROSS)
    return figure


def leaderboard(scores: pd.DataFrame, labels: Mapping[str, str]) -> Figure:
    """A figure of the best interval scores of each quantity, with their limits."""
    rows = []
    for quantity in MAIN_QUANTITIES:
        ranked = scores[scores.quantity == quantity].head(_MOST_RANKED)
        if len(ranked):
            rows.append(forest.heading(f"{words.plain(quantity)}, {ranked.n.iloc[0]} cases"))
        rows += [
            forest.Row(
                labels.get(row.equation, row.equation),
                row.score,
                row.score_low,
                row.score_high,
                f"{row.score:.2f}, rank {row.rank_low:.0f} to {row.rank_high:.0f}",
                BLUE if row.rank_low == 1 else GREY,
            )
            for row in ranked.itertuples()
        ]
    return forest.forest(
        "The best equations of each quantity, on the same cases",
        "Scores of the calibrated 95% intervals, out of sample, with 95% bootstrap limits and the ranks that the "
        "cases allow. Those in blue cannot be told from the best.",
        [forest.Part(rows, "Interval score in log cycles; lower is better", is_log=False)],
    )
