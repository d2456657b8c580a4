"""Figures about how well the breach equations predict past failures."""

import math
import textwrap
from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from damstat.report import breach_results, words
from damstat.report.figures import canvas, forest
from damstat.report.figures.canvas import BLUE, GREY, VERMILION
from damstat.report.figures.lettering import write
from damstat.report.figures.panel import Panel, Scale, linear_scale, log_scale
from damstat.report.figures.predictions import predictions
from damstat.report.names import MAIN_QUANTITIES
from damstat.report.results import Results

__all__ = ["for_report", "predictions"]

_KEY = "On the line a prediction is perfect. The band is ±2Se around the mean error, and crosses are outliers."
_MOST_RANKED, _ACROSS = 7, 5


def for_report(results: Results) -> canvas.Named:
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


def _scatter(panel: Panel, cases: pd.DataFrame, row: pd.Series, size: float = 3.2) -> None:
    ends = np.array([panel.x.low, panel.x.high])
    if panel.x.is_log and pd.notna(row.lower):
        panel.band(ends, ends / row.upper, ends / row.lower, color="#e3eef6")
    panel.line(ends, ends, color=GREY, lw=0.8)
    points = cases[["observed", "predicted"]].to_numpy()
    is_its, is_outlier = (cases.equation == row.equation).to_numpy(), (cases.status == "outlier").to_numpy()
    # A large database would make an SVG of megabytes.
    many = is_its.sum() > 300
    panel.marks(*points[is_its & ~is_outlier].T, color=BLUE, ms=size, mew=0, rasterized=many)
    x, y = points[is_its & is_outlier].T
    panel.marks(x, y, marker="x", color=VERMILION, ms=1.5 * size, mew=1.1, rasterized=many)


def _square(figure: Figure, column: int, top: float, scale: Scale) -> Panel:
    return Panel(figure, (0.68 + 2.5 * column, top, 1.75, 1.75), scale, scale)


@canvas.styled()
def on_both_scales(errors: pd.DataFrame, rows: pd.DataFrame) -> Figure:
    """Figure 1 of Wahl's paper: the same widths on arithmetic scales, and on log scales."""
    figure, top = canvas.chart(
        "Errors grow with the breach, but are even on log scales",
        f"Breach widths of Wahl's cases, on arithmetic scales (top) and log scales (bottom). {_KEY}",
        4.75,
    )
    cases = _cases(errors, rows.equation)
    values = cases[["predicted", "observed"]].to_numpy()
    for line, scale in enumerate([linear_scale(0, values.max(), 4), log_scale(values, 4)]):
        for column, (_, row) in enumerate(rows.head(3).iterrows()):
            panel = _square(figure, column, top + 0.25 + 2.25 * line, scale)
            panel.x_axis("Observed, m")
            panel.y_axis("" if column else "Predicted, m")
            _scatter(panel, cases, row)
            if not line:
                panel.heading(words.shortened(row.label, 30), weight="bold", size=8.5)
    return figure


@canvas.styled()
def narrowest(errors: pd.DataFrame, rows: pd.DataFrame, database: str) -> Figure:
    """One equation for each quantity."""
    figure, top = canvas.chart(f"The narrowest equations on {words.shortened(database, 40)}", _KEY, 2.65)
    for column, (_, row) in enumerate(rows.iterrows()):
        cases = _cases(errors, pd.Series([row.equation]))
        panel = _square(figure, column, top + 0.4, log_scale(cases[["predicted", "observed"]], 4))
        panel.x_axis(f"Observed, {words.unit(row.unit)}")
        panel.y_axis(f"Predicted, {words.unit(row.unit)}")
        _scatter(panel, cases, row)
        write(figure, panel.left, top + 0.08, words.plain(row.quantity), weight="bold")
        panel.heading(words.shortened(row.label, 28), size=8.5)
    return figure


@canvas.styled()
def every_equation(errors: pd.DataFrame, rows: pd.DataFrame) -> Figure:
    """A small panel for each row, with the equations of a quantity on one scale."""
    quantities = [part for _, part in rows.groupby("quantity", sort=False)]
    height = sum(0.3 + 1.62 * math.ceil(len(part) / _ACROSS) for part in quantities)
    figure, top = canvas.chart(
        "Every equation of the table", f"Predicted (up) against observed (across), on log scales. {_KEY}", height
    )
    for part in quantities:
        cases = _cases(errors, part.equation)
        scale = log_scale(cases[["predicted", "observed"]], 3)
        name = words.quantity(part.quantity.iloc[0], part.unit.iloc[0])
        write(figure, canvas.MARGIN, top + 0.1, name, weight="bold")
        for index, (_, row) in enumerate(part.iterrows()):
            line, column = divmod(index, _ACROSS)
            panel = Panel(figure, (0.45 + 1.43 * column, top + 0.55 + 1.62 * line, 1.15, 1.15), scale, scale)
            panel.x_axis(labels=not column, size=7)
            panel.y_axis(labels=not column, size=7)
            _scatter(panel, cases, row, 2.6)
            for above, text in enumerate(reversed(textwrap.wrap(row.label, 26, max_lines=2, placeholder="…"))):
                write(figure, panel.left, panel.top - 0.08 - 0.12 * above, text, size=7)
        top += 0.3 + 1.62 * math.ceil(len(part) / _ACROSS)
    return figure


def leaderboard(scores: pd.DataFrame, labels: Mapping[str, str]) -> Figure:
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
                f"{row.score:.2f}, holds {row.held:.0%}",
            )
            for row in ranked.itertuples()
        ]
    return forest.forest(
        "The best equations of each quantity, on the same cases",
        "Scores of the calibrated 95% intervals, out of sample, with 95% bootstrap limits. Where limits overlap, "
        "the order means little.",
        [forest.Part(rows, "Interval score in log cycles; lower is better", is_log=False)],
    )
