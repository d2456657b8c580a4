"""The two papers' counts as rates, and their printed figures beside ours."""

import pandas as pd

from damstat.core import db
from damstat.params import Params, flat
from damstat.params.loading import with_values
from damstat.params.sections.rates import PRESETS
from damstat.rates import bayes, estimates
from damstat.rates.population import varied
from damstat.storage.rawdata import raw_file

_KEYS = ["source", "cut", "group", "statistic"]
# These say how to read the files, not what a paper chose.
_DATA_RULES = ("rates.tailings_words", "rates.max_height_ft")


def paper_counts() -> pd.DataFrame:
    return pd.read_csv(raw_file("published/ferrante_counts.csv"), dtype={"group": "str"})


def paper_rates() -> pd.DataFrame:
    return estimates.with_limits(paper_counts())


def compare(connection: db.Connection | None, params: Params, has_failures: bool) -> pd.DataFrame:
    """Each printed figure, ours from the paper's own counts, and ours from the rows in `connection`."""
    counts = paper_counts()
    printed_counts = counts.melt(["source", "place", "cut", "group"], ["failures", "dam_years"], "statistic", "printed")
    printed_counts.loc[printed_counts.printed.isna(), "note"] = "Illegible."
    figures = pd.read_csv(raw_file("published/ferrante_figures.csv"), dtype={"group": "str"})
    table = pd.concat([printed_counts, figures]).sort_values(["source", "place", "cut"], kind="stable")
    recomputed = _statistics(paper_rates(), None).query("statistic not in ['failures', 'dam_years']")
    table = table.merge(recomputed.rename(columns={"value": "from_counts"}), on=_KEYS, how="left")
    if connection is None:
        return table
    from_rows = pd.concat(_as_paper(connection, params, paper, has_failures) for paper in PRESETS)
    return table.merge(from_rows.rename(columns={"value": "from_rows"}), on=_KEYS, how="left")


def _as_paper(connection: db.Connection, params: Params, paper: str, has_failures: bool) -> pd.DataFrame:
    choices = {key: value for key, value in flat(PRESETS[paper]).items() if key not in _DATA_RULES}
    as_paper = with_values(params, choices)
    censored, later = None, []
    with varied(connection, params, choices):
        found = estimates.cut_members(connection)
        if paper == "ferrante_followup":
            found += estimates.sweep_members(connection, as_paper)
            with varied(connection, as_paper, estimates.assumed_age(19.5)):
                by_class = estimates.members(connection, db.sql_file("rates/cuts_by_class"))
            vintages = estimates.sum_up(connection, [by_class[by_class.cut == "vintage"]], has_failures)[0]
            later = [vintages.assign(cut="vintage, undated at 19.5")]
            if has_failures:
                censored = bayes.censored_posteriors(db.frame(connection, "FROM ledger"), as_paper)
    rates = estimates.sum_up(connection, found, has_failures)[0]
    tailings = rates[(rates.cut == "type") & (rates.group == "tailings")].assign(cut="tailings")
    return _statistics(pd.concat([rates, tailings, *later], ignore_index=True), censored).assign(source=paper)


def _statistics(rates: pd.DataFrame, censored: pd.DataFrame | None) -> pd.DataFrame:
    """One row for each figure that a paper might print."""
    keys = [key for key in _KEYS if key in rates]
    found = [
        rates.melt(keys, [name for name in ("dams", "failures", "dam_years", "rate") if name in rates], "statistic")
    ]
    posteriors = [bayes.poisson_posteriors(rates, Params())]
    if censored is not None:
        posteriors.append(censored[censored.prior == "informative"].assign(prior="censored"))
    for table in posteriors:
        cells = table.melt([*keys, "prior"], ["mean", "p05", "p95"], "statistic")
        cells["statistic"] = cells.pop("prior").astype("str") + " " + cells.statistic.astype("str")
        found.append(cells)
    return pd.concat(found).astype({"value": float})
