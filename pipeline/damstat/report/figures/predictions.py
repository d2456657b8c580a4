"""The figure of a dam's predictions."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.figure import Figure

from damstat.report import dam_results, words
from damstat.report.figures import canvas, forest
from damstat.report.figures.canvas import BLUE, GREY
from damstat.report.results import RECOMMENDED, Results

_MOST_DAMS, _MOST_ROWS = 6, 40


def for_report(results: Results) -> canvas.Named:
    """The figure of the first dams' recommended values, if there are any."""
    rows = dam_results.by_equation(results).sort_index()
    if (rows.value > 0).any():
        yield "predictions", predictions(rows, results.labels, brief=True)


def predictions(table: pd.DataFrame, labels: Mapping[str, str] | None = None, brief: bool = False) -> Figure:
    """A figure of each equation's value, or of the recommended ones if `brief` or with several dams."""
    table = table[table.value > 0]
    # Pool levels may share a name, and then differ by their turn.
    turn = table.groupby(["name", "equation"], dropna=False).cumcount()
    table = table.assign(dam=table.groupby(["name", turn], sort=False, dropna=False).ngroup())
    shown = table[table.dam < _MOST_DAMS]
    part = f" These are the first {_MOST_DAMS} dams." if len(shown) < len(table) else ""
    if (brief or shown.dam.nunique() > 1) and shown.equation.isin(RECOMMENDED).any():
        subtitle = f"Each has its 95% limits. The grey ticks are the values of the other equations.{part}"
        return forest.forest("The recommended breach", subtitle, _by_dam(shown))
    return forest.forest("Predictions", f"Each has its 95% limits.{part}", _by_equation(shown, labels or {}))


def _heading(rows: pd.DataFrame) -> forest.Row:
    return forest.heading(words.quantity(rows.quantity.iloc[0], rows.unit.iloc[0]))


def _by_dam(table: pd.DataFrame) -> list[forest.Part]:
    parts = []
    for quantity in ("breach_width", "failure_time", "peak_outflow"):
        rows = table[table.quantity == quantity]
        chosen, others = rows[rows.equation.isin(RECOMMENDED)], rows[~rows.equation.isin(RECOMMENDED)]
        lines = [
            forest.Row(
                row.name,
                row.value,
                row.lower,
                row.upper,
                words.significant(row.value),
                others=list(others.value[others.dam == row.dam]),
            )
            for row in chosen.itertuples()
        ]
        if lines:
            parts.append(forest.Part([_heading(rows), *lines]))
    return parts


def _by_equation(table: pd.DataFrame, labels: Mapping[str, str]) -> list[forest.Part]:
    parts, has_recommended = [], table.equation.isin(RECOMMENDED).any()
    for _, rows in table.groupby("quantity", sort=False):
        lines = [_heading(rows)]
        recommended_first = rows.sort_values("equation", key=lambda ids: ~ids.isin(RECOMMENDED), kind="stable")
        for row in recommended_first.head(_MOST_ROWS).itertuples():
            label = labels.get(row.equation, row.equation)
            if table.dam.nunique() > 1:
                label = f"{words.shortened(row.name, 14)}: {label}"
            colour = GREY if has_recommended and row.equation not in RECOMMENDED else BLUE
            lines.append(forest.Row(label, row.value, row.lower, row.upper, words.significant(row.value), colour))
        parts.append(forest.Part(lines))
    return parts
