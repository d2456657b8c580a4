"""Every cut: a way of dividing the dams, or of repeating the overall rate with one choice changed.

A new cut is a record here and, unless it is a sweep, a line of `cuts_by_class` in `sql/cuts.sql`.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import pandas as pd

from damstat.params.sections import Rates

# The two ages that the follow-up tries for a failure whose dam has no year.
UNDATED_AGES = (0.0, 19.5)
Class = Literal["type", "hazard", "year", "state"]
# The groups of three cuts, in their order.
TYPES = ("earth", "gravity", "rockfill", "concrete", "composite", "other", "tailings")
TYPE_GROUPS = ("embankment", "concrete", "composite", "other", "unknown")
HAZARDS = ("high", "significant", "low", "undetermined", "unknown")
AGE_CUTS = ("age", "infant", "survivor")


@dataclass(frozen=True)
class Cut:
    """One way of dividing the dams, or one sweep."""

    name: str
    title: str
    about: str
    # How prominent the report makes it.
    kind: Literal["main", "detail", "sweep"] = "detail"
    # What both files must know of a dam for the cut to have rates.
    needs: Class | None = None
    # Whether it is left out when every dam is in the group "unknown".
    optional: bool = False
    has_posteriors: bool = False
    # For a sweep: each group's label, and the rules that it is counted under.
    variations: Callable[[Rates], dict[str, Rates]] | None = None


def at_assumed_age(rules: Rates, age: float) -> Rates:
    """`rules`, with every failed dam that has no year of completion taken to fail at this age in years."""
    return replace(rules, undated_failures="assumed", undated_failure_age=age)


def _least_heights(rules: Rates) -> dict[str, Rates]:
    return {f"{feet:g} ft": replace(rules, min_height_ft=feet) for feet in rules.height_sweep_ft}


def _undated_failures(rules: Rates) -> dict[str, Rates]:
    assumed = {f"{age:g}": at_assumed_age(rules, age) for age in UNDATED_AGES}
    return assumed | {"left out": replace(rules, undated_failures="exclude")}


def _undated_dams(rules: Rates) -> dict[str, Rates]:
    return {
        str(rules.undated_year): replace(rules, undated_dams="assumed"),
        "mean life": replace(rules, undated_dams="mean_life"),
        "left out": replace(rules, undated_dams="exclude"),
    }


# In the order of the rows of `failure_rates`.
CUTS = [
    Cut("all", "All large dams", "Every large dam.", "main", has_posteriors=True),
    Cut("type", "Type", "The types of the 2011 paper.", "main", "type", has_posteriors=True),
    Cut("type_group", "Type group", "The broader types of the follow-up.", "main", "type", has_posteriors=True),
    Cut("type_detail", "Type, in detail", "The inventory's own types.", needs="type"),
    Cut("tailings", "Tailings, within the types", "The 2011 paper's tailings dams, which its types count too."),
    Cut("vintage", "Vintage", "By year of completion.", "main", "year"),
    Cut("era", "Era", "Dams completed before one year, and since.", "main", "year"),
    Cut("height", "Height", "By height. A band includes its lower bound.", "main", has_posteriors=True),
    Cut("infant", "Up to this age", "The failures and the dam-years up to an age.", "main", "year"),
    Cut(
        "survivor",
        "Beyond this age",
        "The failures and the dam-years after an age.",
        "main",
        "year",
        has_posteriors=True,
    ),
    Cut("age", "Age", "By the dam's age in each year at risk.", needs="year"),
    Cut("period", "Period", "By the calendar years in which the dams stood and failed.", "main"),
    Cut("hazard", "Hazard class", "By the harm that a failure would do downstream.", needs="hazard", optional=True),
    Cut("cause", "Cause", "By cause of failure. Every dam is exposed to every cause."),
    Cut(
        "min_height",
        "Least height",
        "The overall rate with another least height.",
        "sweep",
        has_posteriors=True,
        variations=_least_heights,
    ),
    Cut(
        "undated_failure_age",
        "Age of undated failures",
        "The overall rate with another age for a failed dam that has no year of completion.",
        "sweep",
        variations=_undated_failures,
    ),
    Cut(
        "undated_dams",
        "Year of undated dams",
        "The overall rate with another rule for dams that have no year of completion.",
        "sweep",
        variations=_undated_dams,
    ),
    Cut(
        "early_threshold",
        "Early failures dropped",
        "The follow-up's sweep: failures up to an age are dropped, and every dam-year is kept.",
        "sweep",
        "year",
        has_posteriors=True,
    ),
    Cut("decade", "Decade of completion", "By the decade in which a dam was completed.", needs="year"),
    Cut(
        "state",
        "State",
        "By state. It shows how fully a state reports as much as how safe its dams are.",
        needs="state",
        optional=True,
    ),
    Cut(
        "reporting_states",
        "States that report",
        "The states that report incidents, apart from those that report almost none.",
        "main",
        "state",
        optional=True,
    ),
    Cut("ladder", "Ladder", "The ever narrower classes to which one dam belongs."),
    Cut("question", "Your question", "What a shipped record answers to the question of this run."),
]


def cuts_table(by: tuple[str, ...] = ()) -> pd.DataFrame:
    """The table `rate_cuts`, with a row for the two cuts that are crossed, if `by` names two."""
    cuts, titles = list(CUTS), {cut.name: cut.title for cut in CUTS}
    if len(by) == 2:
        cuts.append(Cut(",".join(by), f"{titles[by[0]]} by {titles[by[1]].lower()}", "Two cuts crossed.", "main"))
    return pd.DataFrame([{"cut": cut.name, "title": cut.title, "about": cut.about, "kind": cut.kind} for cut in cuts])


def pairs_of(rates: pd.DataFrame, by: tuple[str, ...]) -> dict[str, tuple[str, str]]:
    """The name of each pair of groups that two cuts of `rates` have, such as "earth, 40-100 ft", in their order."""
    first, second = (rates.group[rates.cut == cut].unique() for cut in by)
    return {f"{one}, {other}": (one, other) for one in first for other in second}


def years_label(low: int | None, following: int | None) -> str:
    """The name of the band of years or ages from `low` to just before `following`, as in definitions.sql."""
    if low is None:
        return f"before {following}"
    return f"{low}+" if following is None else f"{low}-{following - 1}"


def feet_label(low: float, high: float | None) -> str:
    """The name of a band of height, as in definitions.sql."""
    return f"{low:g}+ ft" if high is None else f"{low:g}-{high:g} ft"


def period_label(first_year: int | None, last_year: int | None) -> str:
    """The name of a span of calendar years, as in definitions.sql."""
    if first_year is None:
        return f"to {last_year}"
    return str(last_year) if first_year == last_year else f"{first_year}-{last_year}"
