"""Chooses the report's figures, and draws each as SVG and PNG."""

from collections.abc import Callable, Iterable, Iterator

import pandas as pd
from matplotlib.figure import Figure

from damstat.report.figures import breach, canvas, overtopping, rates, risk
from damstat.report.names import MAIN_QUANTITIES, figure_name
from damstat.storage.store import Store

Named = Iterator[tuple[str, Figure]]
_FIRST_CUTS = ["all", "type", "type_group", "vintage", "era", "height"]
_SECOND_CUTS = ["infant", "survivor", "hazard", "cause"]
_SWEEPS = ["min_height", "undated_failure_age", "undated_dams"]
_MOST_GROUPS = 15


def draw(store: Store, finished_stages: Iterable[str]) -> dict[str, bytes]:
    return {
        f"{name}.{kind}": canvas.rendered(figure, kind)
        for stage in finished_stages
        if stage in AFTER_STAGE
        for name, figure in AFTER_STAGE[stage](store)
        for kind in ("png", "svg")
    }


def _errors(store: Store) -> Named:
    table = store.read("breach_uncertainty").merge(store.read("equations")[["equation", "unit"]])
    table = table[(table.n_before > 0) & table.quantity.isin([*MAIN_QUANTITIES, "eroded_volume"])]
    printed = table.equation.isin(store.read("breach_comparison").equation)
    for position, database in enumerate(store.read("breach_uncertainty").database.unique()):
        method = "published" if database == "wahl1998" else "uniform"
        wanted = {"wahl1998": printed, "merged": ~printed, "xu_zhang2009": False}.get(database, True)
        bands = table[(table.database == database) & (table.method == method) & wanted]
        if len(bands):
            errors = store.read("breach_errors", database=database, method=method)
            title = f"Predicted against observed: {canvas.shortened(database, 40)}, method {method}"
            yield figure_name(database, position), breach.predicted_against_observed(errors, bands, title)


def _leaderboard(store: Store) -> Named:
    scores = store.read("breach_leaderboard", database="merged", cases="common")
    if scores.quantity.isin(MAIN_QUANTITIES).any():
        yield "leaderboard", breach.leaderboard(scores, "The equations on equal terms, out of sample")


def _predictions(store: Store) -> Named:
    yield "predictions", breach.predictions(store.read("predictions"))


def _rates(store: Store) -> Named:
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


def _risk(store: Store) -> Named:
    yield "risk_matrix", risk.matrices(store.read("risk_modes"), store.read("risk_anchor"))


def _overtopping(store: Store) -> Named:
    curve, draws, cells = (store.read(f"overtopping_{name}") for name in ("curve", "draws", "grids"))
    yield "overtopping", overtopping.response(curve, draws, cells, bool(curve.synthetic.any()))


# The figures that can be drawn once each stage has finished.
AFTER_STAGE: dict[str, Callable[[Store], Named]] = {
    "uncertainty": _errors,
    "leaderboard": _leaderboard,
    "predict": _predictions,
    "models": _rates,
    "overtopping": _overtopping,
    "risk": _risk,
}
