"""Chooses the report's figures, and draws each as SVG and PNG."""

from collections.abc import Iterator

import pandas as pd
from matplotlib.figure import Figure

from damstat.report.figures import breach, canvas, outflow, overtopping, predictions, rates, risk
from damstat.report.results import Results
from damstat.storage.store import REPORTS

Named = Iterator[tuple[str, Figure]]
_FIRST_CUTS = ["all", "type", "type_group", "vintage", "era", "height"]
_SECOND_CUTS = ["infant", "survivor", "hazard", "cause"]
_SWEEPS = ["min_height", "undated_failure_age", "undated_dams"]
_MOST_GROUPS = 15


def write_figures(results: Results) -> dict[str, bytes]:
    """Writes every figure to reports/figures/, and returns each one's SVG by name."""
    folder, drawings = results.store.folder / REPORTS / "figures", {}
    folder.mkdir(parents=True, exist_ok=True)
    for figures_of in _SOURCES:
        for name, figure in figures_of(results):
            drawings[name] = canvas.rendered(figure, "svg")
            (folder / f"{name}.svg").write_bytes(drawings[name])
            (folder / f"{name}.png").write_bytes(canvas.rendered(figure, "png"))
    return drawings


def _rates(store: Results) -> Named:
    every_rate, window = store.read("failure_rates"), store.read("rate_window").iloc[0]
    own = every_rate[every_rate.source == window.source]
    known = own[own.rate.notna() & (own.group != "unknown")].groupby("cut", sort=False).head(_MOST_GROUPS)
    papers = every_rate[(every_rate.source != window.source) & every_rate.rate.notna()]
    yield (
        "rates_published",
        rates.rates(dict(list(papers.groupby("source"))), "The papers' own counts, with exact 95% limits"),
    )
    yield "posteriors", rates.prior_and_posterior(store.read("posterior_densities"))
    if len(by_year := store.read("dams_by_year")):
        yield "population", rates.exposure(by_year, own[own.cut == "height"])
    if known.empty:
        return
    mark = " (uneven record)" * pd.notna(window.caveat)
    columns = {"": known[known.cut.isin(_FIRST_CUTS)], " ": known[known.cut.isin(_SECOND_CUTS + _SWEEPS)]}
    yield "rates", rates.rates(columns, f"Failure rates, with exact 95% limits{mark}")
    if len(yearly := store.read("rates_by_year")):
        yield "through_time", rates.through_time(yearly)
    if (reported := store.read("reporting_by_year")).failures.any():
        yield "reporting", rates.reporting(reported, store.read("reporting_periods"), window)
    if (known.cut == "age").any():
        yield "by_age", rates.by_age(known[known.cut == "age"], store.read("survival_curve"))
    if (ratios := store.read("rate_ratios")).lower.notna().any():
        yield "rate_ratios", rates.rate_ratios(ratios)


_SOURCES = [
    breach.for_report,
    predictions.for_report,
    _rates,
    outflow.for_report,
    risk.for_report,
    overtopping.for_report,
]
