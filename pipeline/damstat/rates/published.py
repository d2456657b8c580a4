"""The two papers' printed figures beside ours."""

from dataclasses import replace

import pandas as pd

from damstat.params.sections import PRESETS, Rates
from damstat.rates import bayes, estimates, verdicts
from damstat.rates.cuts import at_assumed_age
from damstat.rates.database import query_text
from damstat.rates.population import Population
from damstat.rates.sources import paper_counts, paper_rates
from damstat.storage.rawdata import raw_file

_KEYS = ["source", "cut", "group", "statistic"]
FIGURES = "published/ferrante_figures.csv"


def compare(population: Population | None) -> pd.DataFrame:
    """Each printed figure, ours from the paper's own counts, and ours from the rows of `population`."""
    printed_counts = _printed_counts()
    figures = pd.read_csv(raw_file(FIGURES), dtype={"group": "str"})
    table = pd.concat([printed_counts, figures]).sort_values(["source", "place", "cut"], kind="stable")
    recomputed = _statistics(paper_rates(), None).query("statistic not in ['failures', 'dam_years']")
    table = table.merge(recomputed.rename(columns={"value": "from_counts"}), on=_KEYS, how="left")
    if population is None:
        return table
    from_rows = pd.concat(_as_paper(population, paper) for paper in PRESETS)
    return table.merge(from_rows.rename(columns={"value": "from_rows"}), on=_KEYS, how="left")


def _printed_counts() -> pd.DataFrame:
    """A count that is inferred is ours, and not the paper's."""
    keys = ["source", "place", "cut", "group"]
    table = paper_counts().melt([*keys, "inferred", "caution"], ["failures", "dam_years"], "statistic", "printed")
    of_failures = table.statistic == "failures"
    table = table.assign(
        printed=table.printed.mask(of_failures & table.inferred), note=table.caution.where(of_failures)
    )
    return table[[*keys, "statistic", "printed", "note"]]


def _as_paper(population: Population, paper: str) -> pd.DataFrame:
    # These two say how to read the files, not what a paper chose.
    own = population.rules
    rules = replace(PRESETS[paper], tailings_words=own.tailings_words, max_height_ft=own.max_height_ft)
    censored = None
    with population.varied(rules) as as_paper:
        record = verdicts.examine_record(as_paper)
        found, ledger = estimates.cut_members(as_paper), as_paper.table("ledger")
        if paper == "ferrante_followup":
            found += estimates.sweep_members(as_paper)
            with as_paper.varied(at_assumed_age(rules, 19.5)) as older:
                by_class = estimates.members(older, query_text("cuts_by_class"))
            vintages = estimates.sum_up(as_paper, [by_class[by_class.cut == "vintage"]])[0]
        rates, members = estimates.sum_up(as_paper, found)
        tables = {"failure_rates": rates, "rate_members": members, "rate_ledger": ledger}
        rates = verdicts.judge_rates(as_paper, tables, record)
    parts = [rates, rates[(rates.cut == "type") & (rates.group == "tailings")].assign(cut="tailings")]
    if paper == "ferrante_followup":
        usable = rates[rates.rate.notna()]
        of_vintages = usable.loc[usable.cut == "vintage", ["group", "fitness", "note"]]
        parts.append(vintages.merge(of_vintages).assign(cut="vintage, undated at 19.5"))
        if (usable.cut == "age").any():
            censored = bayes.censored_posteriors(ledger, usable, rules)
    rates = pd.concat(parts, ignore_index=True)
    judged = rates[["cut", "group", "fitness", "note"]].rename(columns={"note": "fitness_note"})
    found_figures = _statistics(rates, censored).merge(judged)
    # Dams and dam-years come from the inventory alone, so no doubt about the failures touches them.
    found_figures.loc[found_figures.statistic.isin(["dams", "dam_years"]), ["fitness", "fitness_note"]] = None
    return found_figures.assign(source=paper)


def _statistics(rates: pd.DataFrame, censored: pd.DataFrame | None) -> pd.DataFrame:
    """One row for each figure that a paper might print."""
    keys = [key for key in _KEYS if key in rates]
    found = [
        rates.melt(keys, [name for name in ("dams", "failures", "dam_years", "rate") if name in rates], "statistic")
    ]
    posteriors = [bayes.poisson_posteriors(rates, Rates())]
    if censored is not None:
        posteriors.append(censored[censored.prior == "informative"].assign(prior="censored"))
    for table in posteriors:
        cells = table.melt([*keys, "prior"], ["mean", "p05", "p95"], "statistic")
        cells["statistic"] = cells.pop("prior").astype("str") + " " + cells.statistic.astype("str")
        found.append(cells)
    return pd.concat(found).astype({"value": float})
