"""Finds the doubts about rates that go by a class, such as type or hazard, which one file may lack."""

from collections.abc import Iterator

import pandas as pd

from damstat.params.sections import Rates
from damstat.rates.fitness import CLASS_OF, SOME, Caution, Doubt, NoRate, Unfit, doubt, factor_of
from damstat.rates.limits import of_the_record
from damstat.rates.population import Population

_CLASS_WORDS = {"type": "type", "hazard": "hazard class", "year": "year of completion", "state": "state"}
# Not every list has these classes. ICOLD's codes, for one, put a concrete or masonry dam under gravity or arch.
_UNCOMMON_TYPES = ("composite", "tailings", "concrete", "masonry", "stone", "timber_crib", "other")


def doubts_of_classes(
    population: Population, rates: pd.DataFrame, counted: pd.DataFrame, ledger: pd.DataFrame, failures: pd.DataFrame
) -> Iterator[Doubt]:
    """The doubts about each class. `counted` has a row for each failure in each group."""
    rules, asked = population.rules, {CLASS_OF.get(word) for word in population.asked}
    yield from _doubts_of_cover(rates, counted, rules)
    unmatched = failures[failures.barred.isna() & ~failures.in_inventory]
    for name in _CLASS_WORDS:
        # A question by a class has already set aside the dams that lack it, so the whole inventory must be asked.
        standing = population.query("standing_classes") if name in asked else ledger[ledger.entry == "standing"]
        for one in _doubts_of_class(name, rates, counted, standing, ledger.failures.sum(), unmatched, rules):
            yield one.needing(name)
    # Two files seldom draw the lines between types in the same places.
    if (unmatched.status == "included").sum() > ledger.failures.sum() / 2:
        yield doubt(Caution.TYPES_FROM_LIST).needing("type")
    if unlisted := unlisted_types(failures):
        yield doubt(NoRate.CLASS_NOT_IN_LIST).when("types_share", 1 - SOME).of_types(unlisted)


def unlisted_types(failures: pd.DataFrame) -> list[str]:
    """The types that the list may have no word for, if it alone gives every failure its type."""
    whole = of_the_record(failures)
    if whole.empty or whole.in_inventory.any():
        return []
    unmatched = failures[failures.barred.isna() & ~failures.in_inventory]
    used = {*unmatched.dam_type, *(["tailings"] if unmatched.tailings.any() else [])}
    return [name for name in _UNCOMMON_TYPES if name not in used]


def types_shares(rates: pd.DataFrame, ledger: pd.DataFrame, unlisted: list[str]) -> pd.Series:
    """1 for each group whose dams are all of `unlisted` types, and 0 for the others."""
    listed = ledger[~ledger.dam_type.mask(ledger.tailings.astype(bool), "tailings").isin(unlisted)]
    known = {
        "type": set(listed.type),
        "type_group": set(listed.type_group),
        "type_detail": set(listed.dam_type),
    }

    def is_unlisted(cut: str, group: str) -> bool:
        parts = zip(cut.split(","), group.split(", "), strict=False)
        return listed.empty or any(name in known and label not in known[name] for name, label in parts)

    return pd.Series(list(map(is_unlisted, rates.cut, rates.group)), rates.index, float)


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
    factor = factor_of(rules.unfit_share)
    yield doubt(Unfit.BEYOND_THE_INVENTORY, factor).only(share >= rules.unfit_share)
    partly = doubt(Caution.SOME_BEYOND_THE_INVENTORY, factor, share=rules.unfit_share)
    yield partly.only(share.between(rules.caution_share, rules.unfit_share, "left"))


def _doubts_of_class(
    name: str,
    rates: pd.DataFrame,
    counted: pd.DataFrame,
    standing: pd.DataFrame,
    total: int,
    unmatched: pd.DataFrame,
    rules: Rates,
) -> Iterator[Doubt]:
    """A failure that is not in the inventory takes its class from the list, and its group's dam-years do not."""
    what = _CLASS_WORDS[name]
    if len(standing) and not _has(name, standing).any():
        yield doubt(NoRate.INVENTORY_LACKS_CLASS, what=what)
        return
    included = unmatched[unmatched.status == "included"]
    known = _has(name, included)
    lacking = (~known).sum()
    if lacking and (lacking == total or not _has(name, unmatched).any()):
        yield doubt(NoRate.LIST_LACKS_CLASS, what=what)
        return
    if lacking:
        holding = _groups_of(rates, counted[counted.source_row.isin(included.source_row[~known])])
        yield doubt(Caution.UNLIKE_DAMS, what=what).only(holding)
        if (share := lacking / total) >= rules.caution_share:
            message = Unfit.FAILURES_UNCLASSED if share > 0.5 else Caution.SOME_FAILURES_UNCLASSED
            yield doubt(message, factor_of(share), lacking=lacking, total=total, what=what).sparing(holding)
    share = standing.dam_years[~_has(name, standing)].sum() / max(standing.dam_years.sum(), 1)
    if share >= rules.caution_share and known.any():
        inflated = _groups_of(rates, counted[counted.source_row.isin(included.source_row[known])])
        message = Unfit.DAMS_UNCLASSED if share > 0.5 else Caution.SOME_DAMS_UNCLASSED
        yield doubt(message, factor_of(share), share=share, what=what).when("unmatched_failures", 1).sparing(~inflated)


def _has(name: str, rows: pd.DataFrame) -> pd.Series:
    if name == "year":
        return rows.dated if "dated" in rows else rows.year_completed.notna()
    if name == "state":
        return rows.state.notna()
    return rows["dam_type" if name == "type" else name] != "unknown"


def _groups_of(rates: pd.DataFrame, counted: pd.DataFrame) -> pd.Series:
    """Marks the rates that any of these failures enter."""
    entered = set(zip(counted.cut, counted.group, strict=True))
    return pd.Series([pair in entered for pair in zip(rates.cut, rates.group, strict=True)], rates.index, bool)
