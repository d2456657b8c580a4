"""Doubts about one cut or one group."""

from collections.abc import Iterator

import pandas as pd

from damstat.params.sections.rates import Rates
from damstat.rates.cuts import CUTS, Class
from damstat.rates.messages import Caution, NoRate, Unfit
from damstat.rates.verdicts import Doubt

_CLASS_WORDS = {"type": "type", "hazard": "hazard class", "year": "year of completion", "state": "state"}
# Above this variance ratio, the exact limits are too narrow to go without a remark.
_CLUSTERED = 2
# Not every list has these classes. ICOLD's codes, for one, put a concrete or masonry dam under gravity or arch.
_UNCOMMON_TYPES = ("composite", "tailings", "concrete", "masonry", "stone", "timber_crib", "other")


def doubts_of_counts(rates: pd.DataFrame, rules: Rates) -> Iterator[Doubt]:
    yield Doubt(NoRate.NO_DAM_YEARS, ~(rates.dam_years > 0))
    yield Doubt(Caution.NO_FAILURE, rates.failures == 0)
    few = rates.failures.between(1, rules.few_failures - 1)
    yield Doubt(Caution.FEW_FAILURES, few, least=rules.few_failures)


def doubts_of_groups(
    rates: pd.DataFrame, counted: pd.DataFrame, ledger: pd.DataFrame, failures: pd.DataFrame, rules: Rates
) -> Iterator[Doubt]:
    """`counted` has a row for each failure in each group."""
    yield from doubts_of_counts(rates, rules)
    yield Doubt(Unfit.ONLY_FAILED_DAMS, rates.standing_dams == 0)
    yield from _doubts_of_cover(rates, counted, rules)
    yield Doubt(Caution.ONE_DAM, _of_one_dam(rates, counted, failures))
    yield Doubt(Caution.CLUSTERED, rates.clustering >= _CLUSTERED)
    yield Doubt(Unfit.SILENT_GROUP, (rates.cut == "reporting_states") & (rates.group == "silent"))
    unmatched = failures[failures.barred.isna() & ~failures.in_inventory]
    for name in _CLASS_WORDS:
        yield from _doubts_of_class(name, rates, counted, ledger, unmatched, rules)  # type: ignore[arg-type]
    yield from _doubts_of_types(rates, ledger, unmatched)
    assumed = ledger.dam_years[~ledger.dated].sum() / max(ledger.dam_years.sum(), 1)
    # In a window that opens after the assumed year, an undated dam adds every year whatever that year is.
    if assumed >= rules.unfit_share and (rules.first_year or 0) <= rules.undated_year:
        yield Doubt(Caution.YEARS_ASSUMED, ~_needing("year", rates), share=assumed)


def _doubts_of_cover(rates: pd.DataFrame, counted: pd.DataFrame, rules: Rates) -> Iterator[Doubt]:
    """A failure of a kind of dam that the inventory omits raises every rate that it enters."""
    types = rates[rates.cut == "type_group"]
    untyped = types.standing_dams[types.group == "unknown"].sum()
    # Where many of the inventory's dams have no type, they may be of the missing one.
    cuts = ["height", "type_group"] if untyped < rules.caution_share * types.standing_dams.sum() else ["height"]
    uncovered = rates[rates.cut.isin(cuts) & (rates.standing_dams == 0) & (rates.group != "unknown")]
    rows = set(counted.merge(uncovered[["cut", "group"]]).source_row)
    if len(rows) < rules.few_failures:
        return
    shares = counted.assign(share=counted.source_row.isin(rows)).groupby(["cut", "group"]).share.mean()
    share = rates.join(shares, on=["cut", "group"]).share.where(rates.standing_dams > 0)
    yield Doubt(Unfit.BEYOND_THE_INVENTORY, share >= rules.unfit_share)
    yield Doubt(Caution.SOME_BEYOND_THE_INVENTORY, share.between(rules.caution_share, rules.unfit_share, "left"))


def _of_one_dam(rates: pd.DataFrame, counted: pd.DataFrame, failures: pd.DataFrame) -> pd.Series:
    lives = counted.merge(failures[["source_row", "life"]]).groupby(["cut", "group"]).life.nunique()
    return (rates.failures > 1) & (rates.join(lives, on=["cut", "group"]).life == 1)


def _needing(name: Class, rates: pd.DataFrame) -> pd.Series:
    """Marks the rates that go by this class."""
    rows = rates.cut.isin([cut.name for cut in CUTS if cut.needs == name])
    if name == "type":
        rows |= (rates.cut == "early_threshold") & rates.group.str.endswith(("embankment", "concrete"))
    return rows


def _has(name: Class, rows: pd.DataFrame) -> pd.Series:
    if name == "year":
        return rows.dated if "dated" in rows else rows.year_completed.notna()
    if name == "state":
        return rows.state.notna()
    return rows["dam_type" if name == "type" else name] != "unknown"


def _groups_of(rates: pd.DataFrame, counted: pd.DataFrame) -> pd.Series:
    """Marks the rates that any of these failures enter."""
    entered = set(zip(counted.cut, counted.group, strict=True))
    return pd.Series([pair in entered for pair in zip(rates.cut, rates.group, strict=True)], rates.index, bool)


def _doubts_of_class(
    name: Class, rates: pd.DataFrame, counted: pd.DataFrame, ledger: pd.DataFrame, unmatched: pd.DataFrame, rules: Rates
) -> Iterator[Doubt]:
    """A failure that is not in the inventory takes its class from the list, and its group's dam-years do not."""
    what, cuts = _CLASS_WORDS[name], _needing(name, rates)
    standing, total = ledger[ledger.entry == "standing"], ledger.failures.sum()
    if len(standing) and not _has(name, standing).any():
        yield Doubt(NoRate.INVENTORY_LACKS_CLASS, cuts, what=what)
        return
    included = unmatched[unmatched.status == "included"]
    known = _has(name, included)
    lacking = (~known).sum()
    if lacking and (lacking == total or not _has(name, unmatched).any()):
        yield Doubt(NoRate.LIST_LACKS_CLASS, cuts, what=what)
        return
    if lacking:
        holding = cuts & _groups_of(rates, counted[counted.source_row.isin(included.source_row[~known])])
        yield Doubt(Caution.UNLIKE_DAMS, holding, what=what)
        if lacking / total >= rules.caution_share:
            grave = Unfit.FAILURES_UNCLASSED if lacking / total > 0.5 else Caution.SOME_FAILURES_UNCLASSED
            yield Doubt(grave, cuts & ~holding, lacking=lacking, total=total, what=what)
    share = standing.dam_years[~_has(name, standing)].sum() / max(standing.dam_years.sum(), 1)
    if share >= rules.caution_share:
        inflated = cuts & _groups_of(rates, counted[counted.source_row.isin(included.source_row[known])])
        grave = Unfit.DAMS_UNCLASSED if share > 0.5 else Caution.SOME_DAMS_UNCLASSED
        yield Doubt(grave, inflated, share=share, what=what)


def _doubts_of_types(rates: pd.DataFrame, ledger: pd.DataFrame, unmatched: pd.DataFrame) -> Iterator[Doubt]:
    """Two files seldom draw the lines between types in the same places."""
    included, total = (unmatched.status == "included").sum(), ledger.failures.sum()
    cuts = _needing("type", rates)
    if included > total / 2:
        yield Doubt(Caution.TYPES_FROM_LIST, cuts)
    if included == total > 0:
        used = {*unmatched.dam_type, *(["tailings"] if unmatched.tailings.any() else [])}
        for name in _UNCOMMON_TYPES:
            # The type group "concrete" holds gravity dams and arches, which every list knows.
            rows = cuts & (rates.group == name) & ~((rates.cut == "type_group") & (name == "concrete"))
            if name not in used:
                yield Doubt(NoRate.CLASS_NOT_IN_LIST, rows & (rates.failures == 0), what=name)
