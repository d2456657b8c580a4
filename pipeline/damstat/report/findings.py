"""The run's results in plain words, and its headline numbers."""

import pandas as pd

from damstat.report.names import MAIN_QUANTITIES
from damstat.storage.export import readable
from damstat.storage.store import Store

_PAPERS = {"ferrante_2011": "Ferrante et al. 2011", "ferrante_followup": "their follow-up"}


def findings(store: Store) -> pd.DataFrame:
    texts = [_reproduced(store), *_ranking(store), *_rates(store)]
    warnings = store.read("log", kind="warning").message.drop_duplicates()
    # The warning that most changes what a rate means comes first.
    warnings = sorted(warnings, key=lambda text: not text.startswith("Uneven record"))
    rows = [("finding", text) for text in texts] + [("warning", text) for text in warnings]
    return pd.DataFrame(rows, columns=["kind", "text"])


def _reproduced(store: Store) -> str:
    comparison = store.read("breach_comparison")
    others = comparison.equation[~comparison.matches]
    differ = f" These differ: {', '.join(others)}." * (0 < len(others) <= 6)
    return (
        f"{comparison.matches.sum()} of the {len(comparison)} rows of Wahl's uncertainty table are reproduced.{differ}"
    )


def _ranking(store: Store) -> list[str]:
    scores = store.read("breach_leaderboard", database="merged")
    calibrated = scores[scores.intervals == "calibrated"]
    texts = []
    for quantity in MAIN_QUANTITIES:
        ranked = calibrated[(calibrated.cases == "common") & (calibrated.quantity == quantity)]
        if len(ranked) > 1:
            best, second = ranked.iloc[0], ranked.iloc[1]
            close = "; their bootstrap limits overlap" * bool(best.score_high >= second.score_low)
            texts.append(
                f"For {quantity.replace('_', ' ')}, {best.equation} ranks best on the same {best.n} cases, with an "
                f"interval score of {best.score:.2f} against {second.score:.2f} for {second.equation}{close}."
            )
    own = scores[(scores.cases == "own") & scores.quantity.isin(MAIN_QUANTITIES)]
    held = own[own.intervals == "calibrated"].held
    froehlich = own[(own.equation == "froehlich1995_peak") & (own.intervals == "published")]
    texts += [
        f"Froehlich's published 95% interval for peak outflow holds {row.n_held} of {row.n} known failures."
        for row in froehlich.itertuples()
    ]
    if len(held):
        texts.append(f"The calibrated 95% intervals hold {held.min():.0%} to {held.max():.0%} of cases, out of sample.")
    return texts


def _rate(row: pd.Series) -> str:
    return (
        f"{row.rate:.2e} per dam-year (95% limits {row.lower:.2e} to {row.upper:.2e}), "
        f"from {row.failures:,.0f} failure{'s' * bool(row.failures != 1)} in {row.dam_years:,.0f} dam-years"
    )


def _rates(store: Store) -> list[str]:
    overall, window = (store.read("failure_rates", cut="all").set_index("source"), store.read("rate_window").iloc[0])
    years = (
        f"{window.first_year:.0f}-{window.last_year}" if pd.notna(window.first_year) else f"up to {window.last_year}"
    )
    scope = f"dams of {readable(float(window.min_height_ft))} ft or more, {years}"
    texts = [
        f"The counts of {name} give {_rate(overall.loc[source])}."
        for source, name in _PAPERS.items()
        if source in overall.index
    ]
    row = overall.loc[window.source] if window.source in overall.index else None
    if row is None or not row.dam_years:
        return [f"Your inventory has no dam-years for {scope}, so there is no rate.", *texts]
    if pd.isna(row.failures):
        return [
            f"Your inventory has {row.dam_years:,.0f} dam-years for {scope}. With no failure list there is no rate.",
            *texts,
        ]
    if window.synthetic:
        return [*texts, f"The SYNTHETIC example, which describes no real dams, gives {_rate(row)}."]
    caution = (
        " The failure list is uneven over this window, so this is not the nation's rate: see the warning."
        * pd.notna(window.caveat)
    )
    clustered = (
        f" Counting all heights, failures cluster (yearly variance {window.dispersion:.0f} times the mean), "
        "so the limits may be too narrow." * bool(window.dispersion > 2)
    )
    return [f"Your files give {_rate(row)}, for {scope}.{caution}{clustered}", *texts]
