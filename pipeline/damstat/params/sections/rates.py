"""The section `rates`."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from damstat.core.errors import InputError
from damstat.params.setting import SEEDS, YEARS, Section, setting


@dataclass(frozen=True)
class Rates(Section):
    """Failure rates. A preset chooses the values that are commented out; remove the # to set one yourself."""

    NAME = "rates"

    preset: Literal["ferrante_2011", "ferrante_followup"] | None = setting(None, "ferrante_2011 or ferrante_followup")
    type: tuple[str, ...] = setting((), "a question, as for `damstat rates`: types of dam, such as [earth, rockfill]")
    height: str | None = setting(None, 'LOW:HIGH in feet or with a unit, such as "50:" or "15m:30m", in quotes')
    built: str | None = setting(None, 'years of completion, such as "1960:" or "1920:1959"')
    age: str | None = setting(None, 'ages in years, such as "6:" or "0:5"')
    years: str | None = setting(None, 'the window, such as "2010:2018", in place of first_year and last_year')
    state: tuple[str, ...] = setting((), "states, such as [CA, NV]")
    hazard: tuple[str, ...] = setting((), "hazard classes, such as [high]")
    where: Mapping[str, tuple[str, ...]] = setting({}, "cells of any column of the inventory, such as {owner_type: F}")
    by: str | None = setting(None, "one cut, or two to cross, such as type,height")
    dam: str | None = setting(None, "the ID of a dam whose ladder of ever narrower classes is wanted")
    first_year: int | None = setting(None, "null counts from each dam's completion", YEARS)
    last_year: int | None = setting(None, "null is the last year that both files cover", YEARS)
    min_height_ft: float = setting(40.0, "a large dam is at least this tall")
    built_since: int | None = setting(None, "leave out dams completed before this year", YEARS)
    undated_dams: Literal["assumed", "mean_life", "exclude"] = setting(
        "assumed", "assumed (completed in undated_year), mean_life or exclude"
    )
    undated_year: int = setting(1963, "the year that an undated dam is taken as completed in", YEARS)
    undated_vintage: Literal["apart", "assumed"] = setting(
        "apart", 'apart (as "unknown") or assumed (under their assumed year)'
    )
    undated_failures: Literal["keep", "assumed", "exclude"] = setting(
        "keep", "keep (counted, at no age), assumed (at undated_failure_age) or exclude"
    )
    undated_failure_age: float = setting(19.5, "years")
    removed_dam_years: bool = setting(True, "a failed dam that is not in the inventory adds its own dam-years")
    infant_cutoffs: tuple[int, ...] = setting((2, 4, 6, 8, 10), "ages up to which a failure is an infant one")
    infant_method: Literal["exact", "fixed_years", "keep_years"] = setting(
        "exact", "exact, fixed_years (K years for every dam) or keep_years (survivors keep all)"
    )
    vintage_breaks: tuple[int, ...] = setting((1900, 1920, 1940, 1960, 1980), "first years of the vintages", YEARS)
    era_split: int = setting(1960, "first year of the later era", YEARS)
    height_breaks_ft: tuple[float, ...] = setting((100.0, 200.0, 300.0, 400.0), "lower bounds of the height bands")
    height_sweep_ft: tuple[float, ...] = setting(
        (40.0, 50.0, 100.0, 200.0, 250.0), "least heights at which the overall rate is repeated"
    )
    age_breaks: tuple[int, ...] = setting(
        (3, 6, 11, 21, 41, 61, 81, 101), "lower bounds of the age bands after the first", (2, 1000)
    )
    tailings_words: tuple[str, ...] = setting(
        ("tailing", "slurry", "refuse", "debris"), "in a name, these mark a tailings or debris dam"
    )
    max_height_ft: float = setting(1100.0, "a greater height is impossible, and counts as missing")
    reporting_ratio: float = setting(
        3.0, "a step this large in failures per dam-year is a change in reporting,", (1, 1000)
    )
    reporting_p: float = setting(0.01, "if it is also this unlikely by chance", (0, 1))
    prior_p05: float = setting(1e-5, "the informative prior's 5th percentile, per dam-year", (1e-12, 1))
    prior_p95: float = setting(1e-3, "and its 95th", (1e-12, 1))
    censoring_year: int = setting(1900, "an undated failed dam is taken as built no earlier", YEARS)
    regression_age: int = setting(8, "the regression compares dams up to this age with older ones", (1, 1000))
    seed: int = setting(1, "of the synthetic example", SEEDS)
    mixed_types: Literal["composite", "first"] = setting(
        "composite", "a dam with embankment and concrete parts is composite, or of the first type listed"
    )
    half_completion_year: bool = setting(False, "the year of completion counts as half a dam-year, not as none")
    construction_years: int = setting(
        5, "a failure at most this long before the list's year of completion was during construction", (0, 100)
    )
    reporting_stop_ratio: float = setting(
        30.0, "a fall this steep in events per dam-year is not taken as real", (1, 1e6)
    )
    reporting_state_incidents: int = setting(2, "a state reports if it has this many incidents in the window", (1, 1e6))
    few_failures: int = setting(5, "a rate from fewer failures gets a caution")
    caution_share: float = setting(0.1, "a gap in this share of the failures or dam-years gets a caution,", (0, 1))
    unfit_share: float = setting(0.25, "and one in this share makes a rate unfit", (0, 1))
    prior_factor: float = setting(10.0, "the other priors that are tried are shifted or stretched by this", (1, 1000))
    period_breaks: tuple[int, ...] = setting((1931, 1977, 2000, 2010, 2020), "first years of the periods", YEARS)
    ladder_age: int = setting(5, "a ladder tells dams up to this age from older ones", (0, 1000))
    unmatched_failures: Literal["check", "keep", "exclude"] = setting(
        "check", "failures whose dam the inventory lacks: check (count, but doubt if many have IDs), keep or exclude"
    )
    survival_dams: int = setting(5, "the survival curve crosses no age with fewer dams at risk", (1, 1e6))

    def check(self) -> None:
        """Raises an InputError if the prior's percentiles are out of order."""
        if self.prior_p05 >= self.prior_p95:
            raise InputError("rates.prior_p05 must be below rates.prior_p95.")


# A preset chooses each value in which it differs from the defaults, unless the user has set that value.
PRESETS = {
    "ferrante_2011": Rates(last_year=2006, undated_dams="mean_life", infant_method="fixed_years", mixed_types="first"),
    "ferrante_followup": Rates(
        last_year=2006,
        built_since=1900,
        undated_vintage="assumed",
        undated_failures="assumed",
        undated_failure_age=0.0,
        removed_dam_years=False,
        infant_method="keep_years",
        mixed_types="first",
    ),
}
