"""Figures about failure rates."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from damstat.report.figures import canvas
from damstat.report.figures.canvas import BLUE, COLOURS, GREY, LINES, VERMILION

CUT_TITLES = {
    "all": "All large dams",
    "type": "Type",
    "type_group": "Type group",
    "tailings": "Tailings, within the types",
    "vintage": "Vintage",
    "era": "Era",
    "height": "Height",
    "infant": "Up to this age",
    "survivor": "Beyond this age",
    "age": "Age",
    "hazard": "Hazard class",
    "cause": "Cause",
    "min_height": "Least height",
    "undated_failure_age": "Age of undated failures",
    "undated_dams": "Year of undated dams",
}
_RATE = "failures per dam-year"
_GROUPS = ["all", "embankment", "concrete", "other"]


def _titled(title: str, table: pd.DataFrame) -> str:
    return canvas.SYNTHETIC * bool(table.synthetic.any()) + title


def _forest(axes: Axes, table: pd.DataFrame, heading: str, label: str, value: str, extent: pd.DataFrame) -> None:
    labels: list[str] = []
    headings: list[int] = []
    rows: list[int] = []
    for name, part in table.groupby(heading, sort=False):
        headings.append(len(labels))
        rows += range(len(labels) + 1, len(labels) + 1 + len(part))
        labels += [CUT_TITLES.get(name, name), *part[label]]
    canvas.log_axis(axes, "x", extent[[value, "lower", "upper"]].to_numpy().ravel(), 5)
    canvas.points_with_limits(axes, rows, table, value)
    canvas.label_rows(axes, labels, headings)
    axes.grid(axis="x")


@canvas.styled()
def rates(columns: dict[str, pd.DataFrame], title: str) -> Figure:
    """Two lists of rates side by side, each under its heading."""
    everything = pd.concat(columns.values())
    lengths = [len(table) + table.cut.nunique() for table in columns.values()]
    figure = canvas.sheet(_titled(title, everything), 1.3 + 0.165 * max(lengths))
    for index, (heading, table) in enumerate(columns.items()):
        if len(table):
            axes = canvas.place(figure, 2.0 + 4.45 * index, 0.65, 2.3, 0.1 + 0.165 * lengths[index])
            _forest(axes, table, "cut", "group", "rate", everything)
            axes.set(xlabel=_RATE, title=heading)
    return figure


@canvas.styled()
def through_time(by_year: pd.DataFrame) -> Figure:
    figure, (left, right) = canvas.side_by_side(_titled("Large dams through time", by_year), 2)
    canvas.log_axis(left, "y", by_year.cumulative_rate)
    for series, group in enumerate(_GROUPS):
        rows = by_year[(by_year.type_group == group) & (by_year.cumulative_rate > 0)]
        if len(rows):
            left.plot(
                rows.year,
                rows.cumulative_rate,
                LINES[series],
                color=COLOURS[series],
                label=group,
                marker="." * (len(rows) < 3),
            )
    if left.lines:
        left.legend(ncols=4, loc="lower left", bbox_to_anchor=(-0.1, 1), columnspacing=1, handletextpad=0.4, fontsize=8)
    left.set(xlabel="year", ylabel=f"cumulative {_RATE}")
    overall = by_year[by_year.type_group == "all"]
    _bars(right, overall.set_index("year").failures, 1)
    right.set(xlabel="year of failure", ylabel="failures")
    left.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    return figure


def _bars(axes: Axes, heights: pd.Series, step: int) -> None:
    """One outline for all bars, which is far quicker to draw than a patch for each."""
    filled = heights.reindex(range(int(heights.index.min()), int(heights.index.max()) + 1, step), fill_value=0)
    axes.stairs(filled, np.r_[filled.index, filled.index[-1] + step] - 0.5 * (step == 1), fill=True, color=BLUE)
    axes.xaxis.set_major_locator(MaxNLocator(4, integer=True))
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))


@canvas.styled()
def exposure(by_year: pd.DataFrame, by_height: pd.DataFrame) -> Figure:
    figure, (years, decades, heights) = canvas.side_by_side(_titled("The population of large dams", by_year), 3, 2.2)
    dated = by_year[by_year.dated]
    if len(dated):
        _bars(years, dated.groupby("year_completed").dams.sum(), 1)
        _bars(decades, dated.groupby(dated.year_completed // 10 * 10).dam_years.sum() / 1000, 10)
    years.set(xlabel="year of completion", ylabel="dated dams")
    decades.set(xlabel="decade of completion", ylabel="thousand dam-years")
    heights.bar(
        [label.split("-")[0].removesuffix(" ft") for label in by_height.group], by_height.dam_years / 1000, color=BLUE
    )
    heights.set(xlabel="height from, ft", ylabel="thousand dam-years")
    return figure


@canvas.styled()
def reporting(by_year: pd.DataFrame, periods: pd.DataFrame, window: pd.Series) -> Figure:
    figure, (axes,) = canvas.side_by_side(_titled("Reported failures per dam-year, at all heights", by_year), 1)
    seen = by_year[by_year.failures > 0]
    start, end = seen.year.min() - 3, by_year.year.max() + 1
    low, _ = canvas.log_axis(axes, "y", [*seen.rate, *periods.rate])
    axes.axvspan(np.fmax(window.first_year, start) - 0.5, window.last_year + 0.5, color="#ececec", label="window")
    axes.plot(seen.year, seen.rate, "o", ms=3, color=BLUE, label="a year")
    none = by_year[by_year.failures == 0]
    axes.plot(none.year, np.full(len(none), low * 1.15), "|", ms=4, color=GREY, label="a year with none")
    axes.hlines(
        periods.rate, periods.first_year - 0.5, periods.last_year + 0.5, color=VERMILION, lw=2, label="a period"
    )
    axes.set(xlim=(start - 0.5, end), xlabel="year", ylabel=_RATE)
    axes.xaxis.set_major_locator(MaxNLocator(8, integer=True))
    figure.legend(ncols=4, **canvas.under_title(figure))
    return figure


@canvas.styled()
def prior_and_posterior(densities: pd.DataFrame) -> Figure:
    sources = list(densities.groupby("source", sort=False))
    figure, panels = canvas.side_by_side("The informative prior and its posteriors", len(sources), 2.2)
    for axes, (source, curves) in zip(panels, sources, strict=True):
        canvas.log_axis(axes, "x", [2e-6, 5e-3], 5)
        for group, curve in curves.groupby("group", sort=False):
            series = _GROUPS.index(group) if group in _GROUPS else 3
            axes.plot(
                curve.rate,
                curve.density,
                LINES[series],
                color=GREY if group == "prior" else COLOURS[series],
                label=group,
            )
        axes.set(
            xlabel=_RATE,
            ylabel="density per log cycle",
            title=_titled(source, curves),
            ylim=(0, curves.density.max() * 1.5),
        )
        axes.legend(loc="upper left", fontsize=7.5, ncols=2, handlelength=1.6, columnspacing=0.8, borderaxespad=0.1)
    return figure


@canvas.styled()
def by_age(hazard: pd.DataFrame, curve: pd.DataFrame) -> Figure:
    figure, (left, right) = canvas.side_by_side(_titled("Failure by age, with 95% limits", hazard), 2)
    _forest(left, hazard, "cut", "group", "rate", hazard)
    left.set(xlabel=_RATE, title="Hazard by age in years")
    if len(curve):
        steps = pd.concat([pd.DataFrame({"age": [0], "survival": 1, "lower": 1, "upper": 1}), curve])
        right.fill_between(steps.age, steps.lower, steps.upper, step="post", color=BLUE, alpha=0.18, lw=0)
        right.step(steps.age, steps.survival, where="post", color=BLUE)
    right.set(xlabel="age, years", ylabel="share with no failure", title="Kaplan-Meier curve")
    return figure


@canvas.styled()
def rate_ratios(ratios: pd.DataFrame) -> Figure:
    height = 0.1 + 0.19 * (len(ratios) + ratios.factor.nunique())
    figure = canvas.sheet(
        _titled("Rate ratios with the other factors held equal, and 95% limits", ratios), height + 1.05
    )
    axes = canvas.place(figure, 2.4, 0.5, 6.3, height)
    notes = np.select([ratios.note == "reference", ratios.rate_ratio.isna()], [" (reference)", " (no estimate)"], "")
    _forest(axes, ratios.assign(level=ratios.level + notes), "factor", "level", "rate_ratio", ratios)
    axes.axvline(1, color="black", lw=0.7)
    axes.set_xlabel("rate ratio")
    return figure
