"""Banded totals: makes the table `rate_cells` from a population, and answers a question from it with no dam's row."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import Any, NamedTuple

import pandas as pd

from damstat.core import db
from damstat.core.errors import InputError
from damstat.params.sections import Rates
from damstat.rates.cuts import HAZARDS, TYPE_GROUPS, TYPES, feet_label, period_label, years_label
from damstat.rates.fitness import Window, judge_cells
from damstat.rates.limits import storm_numbers
from damstat.rates.population import Population
from damstat.rates.question import Question, require_found

# The cuts whose groups are sums of cells, in the order of `failure_rates`.
CUTS = (
    *("type", "type_group", "type_detail", "vintage", "era", "height"),
    *("infant", "survivor", "age", "period", "hazard"),
)
# The usual bound of a large dam outside the US is 15 m, and infancy is often taken to end at age 5.
_OTHER_HEIGHT_FT, _OTHER_AGE = 50.0, 6
# The selected cells of each group, summed over all but their type.
_MEMBERS = """
    SELECT number, type, type_detail, sum(COLUMNS('^(dams|.*failures|.*dam_years|years_below_list)$'))::DOUBLE,
        string_agg(storms, ' ') AS storms, string_agg(failed_dams, ' ') AS failed_dams
    FROM (SELECT *, [{groups}] AS inside FROM rate_cells WHERE {selection}), range({count}) AS groups(number)
    WHERE inside[number + 1] GROUP BY number, type, type_detail ORDER BY number, type, type_detail"""
_LEFT_OUT = """
    SELECT coalesce(sum(unmatched_failures), 0) AS unplaced, coalesce(sum(dams), 0) AS unclassed_dams,
        coalesce(sum(failures - unmatched_failures), 0) AS unclassed_failures
    FROM rate_cells WHERE {perhaps} AND NOT coalesce({selection}, false)"""


class BeyondTheCells(InputError):
    """A question that only the rows of the files can answer."""


class Edges(NamedTuple):
    """The lower bounds of the bands: heights in feet, years of completion, and ages."""

    heights: list[float]
    vintages: list[int]
    ages: list[int]


class _Group(NamedTuple):
    cut: str
    label: str
    # The SQL condition that picks its cells.
    condition: str
    window: Window


def edges_of(rules: Rates) -> Edges:
    """The edges of every cut of `rules` that has bands, but for the decades."""
    heights = {*rules.height_breaks_ft, *rules.height_sweep_ft, _OTHER_HEIGHT_FT}
    return Edges(
        [rules.min_height_ft, *sorted(feet for feet in heights if feet > rules.min_height_ft)],
        sorted({*rules.vintage_breaks, rules.era_split}),
        sorted({0, _OTHER_AGE, *rules.age_breaks, *(cutoff + 1 for cutoff in rules.infant_cutoffs)}),
    )


def cells_of(population: Population, failures: pd.DataFrame) -> pd.DataFrame:
    """The rows of `rate_cells` for the population's selection, whose own bounds are edges too."""
    question, edges = population.question, edges_of(population.rules)
    own = {
        "heights": [question.height.high],
        "vintages": [population.rules.built_since, question.built.low, _after(question.built.high)],
        "ages": [question.age.low, _after(question.age.high)],
    }
    variables = {f"cells.{name}": sorted({*usual, *own[name]} - {None}) for name, usual in edges._asdict().items()}
    db.set_variables(population.connection, variables)
    storms = storm_numbers(failures).merge(failures[["source_row", "life"]])
    storms = storms.assign(failure_row=storms.source_row, failed_dam=pd.factorize(storms.life)[0] + 1)
    db.register(population.connection, "storms", storms[["failure_row", "storm", "failed_dam"]])
    return population.query("cells")


def windows_of(rules: Rates) -> list[Window]:
    """Every run of the periods in the window of `rules`."""
    periods = _periods(rules)
    return [(first, last) for place, (first, _) in enumerate(periods) for _, last in periods[place:]]


def rates_from(cells: pd.DataFrame, doubts: pd.DataFrame, rules: Rates, question: Question, name: str) -> pd.DataFrame:
    """The rows of `failure_rates` that answer `question`, as sums of the cells of the source `name`.

    `rules` are those under which the cells were counted. A question that is not on their edges is refused.
    """
    _require_edges(question, rules, name)
    found = {cut: sorted(cells[cut].unique()) for cut in ("type", "type_group", "type_detail", "hazard")}
    require_found(question, found | {"state": []}, name)
    tests = list(_tests(question))
    selection = " AND ".join([f"source = {db.literal(name)}", *(test for test, _ in tests)])
    perhaps = " AND ".join(["true", *(f"({test} OR {unknown})" for test, unknown in tests)])
    window = (question.years.low or rules.first_year, question.years.high or rules.last_year or 0)
    asked = replace(
        rules, first_year=window[0], last_year=window[1], min_height_ft=question.height.low or rules.min_height_ft
    )
    groups = _groups(asked, question.by, found["type_detail"])
    conditions = ", ".join(group.condition for group in groups)
    with db.connect() as connection:
        db.register(connection, "rate_cells", cells)
        members = db.frame(connection, _MEMBERS.format(groups=conditions, selection=selection, count=len(groups)))
        left_out = db.frame(connection, _LEFT_OUT.format(perhaps=perhaps, selection=selection))
    rates = pd.DataFrame(
        [
            (one.cut, one.label, *one.window, f"{selection} AND {one.condition}".removesuffix(" AND true"))
            for one in groups
        ],
        columns=["cut", "group", "first_year", "last_year", "cells"],
    )
    members = members.join(rates[["cut", "group"]], on="number")
    sums = members.groupby("number")[["dams", "failures", "dam_years"]].sum().reindex(rates.index, fill_value=0)
    rates = rates.join(sums).join(left_out)
    # A dam is counted in its last cell, so the dams of a span that ends earlier cannot be.
    ends_early = question.age.high is not None or window[1] != rules.last_year
    by_time = rates.cut.str.contains(r"\b(?:infant|survivor|age|period)\b")
    rates = rates.assign(dams=rates.dams.mask(by_time | ends_early))
    if window[1] != rules.last_year or (question.age.high is not None and question.conditions() & {"type", "hazard"}):
        rates["unclassed_dams"] = None
    rates = rates[(rates.dam_years > 0) | (rates.failures > 0) | (rates.cut == "all")].reset_index(drop=True)
    return judge_cells(rates, members, doubts, question.conditions())


def _after(high: int | None) -> int | None:
    return None if high is None else high + 1


def _periods(rules: Rates) -> list[Window]:
    last = rules.last_year or 0
    starts = [year for year in rules.period_breaks if (rules.first_year or 0) < year <= last]
    return list(zip([rules.first_year, *starts], [*(year - 1 for year in starts), last], strict=True))


def _require_edges(question: Question, rules: Rates, name: str) -> None:
    years = period_label(rules.first_year, rules.last_year)
    if (question.years.low or 0) > (rules.last_year or 0) or (question.years.high or 9999) < (rules.first_year or 0):
        raise InputError(f"{name} covers only the years {years}.")
    for flag in ("state", "where", "dam"):
        if getattr(question, flag):
            raise BeyondTheCells(
                f"{name} ships as totals with no dam, place or other column, so it cannot answer --{flag}."
            )
    if others := [cut for cut in question.by if cut not in CUTS]:
        raise BeyondTheCells(f"{name} ships as totals by {', '.join(CUTS)}, so it cannot answer this by {others[0]}.")
    edges, periods = edges_of(rules), _periods(rules)
    allowed: dict[str, tuple[Sequence[Any], Sequence[Any]]] = {
        "height": (edges.heights, edges.heights[1:]),
        "built": (edges.vintages, [year - 1 for year in edges.vintages]),
        "age": (edges.ages, [age - 1 for age in edges.ages[1:]]),
        "years": ([first for first, _ in periods if first], [last for _, last in periods]),
    }
    problems = [
        f"--{flag} cannot {verb} at {end:g}: {_nearest(end, ends)}"
        for flag, sides in allowed.items()
        for verb, end, ends in zip(("start", "end"), getattr(question, flag), sides, strict=True)
        if end is not None and end not in ends
    ]
    if problems:
        raise BeyondTheCells(
            f"{name} ships as banded totals, which are never interpolated, so {', and '.join(problems)}."
        )


def _nearest(end: float, ends: Sequence[float]) -> str:
    below, above = (
        max((one for one in ends if one < end), default=None),
        min((one for one in ends if one > end), default=None),
    )
    nearest = [f"{one:g}" for one in (below, above) if one is not None]
    if not nearest:
        return "leave that end open"
    return (
        f"the nearest edges are {nearest[0]} and {nearest[1]}"
        if len(nearest) == 2
        else f"the nearest edge is {nearest[0]}"
    )


def _tests(question: Question) -> Iterator[tuple[str, str]]:
    """Each condition of the question in SQL, with the condition for the cells that lack its class."""
    if question.type:
        yield _any_of([one.partition(":")[::2] for one in question.type]), "type_group = 'unknown'"
    if question.hazard:
        yield _any_of([("hazard", name) for name in question.hazard]), "hazard = 'unknown'"
    if question.height.is_asked():
        yield _between("height_from_ft", "height_to_ft", *question.height), "false"
    if question.built.is_asked():
        yield _between("built_from", "built_to", *question.built), "NOT dated"
    if question.age.is_asked():
        yield _between("age_from", "age_to", *question.age), "age_from IS NULL"
    if question.years.is_asked():
        yield _between("first_year", "last_year", *question.years), "false"


def _any_of(pairs: Sequence[tuple[str, str]]) -> str:
    tests = [f"{column} = {db.literal(value)}" for column, value in pairs]
    return tests[0] if len(tests) == 1 else f"({' OR '.join(tests)})"


def _between(from_column: str, to_column: str, low: float | None, high: float | None) -> str:
    sides = [(f"{from_column} >=", low), (f"{to_column} <=", high)]
    return " AND ".join(f"{test} {end:g}" for test, end in sides if end is not None) or "true"


def _groups(rules: Rates, by: tuple[str, ...], details: list[str]) -> list[_Group]:
    """The whole selection, the groups of every cut or of those in `by`, and the pairs of two."""
    window = (rules.first_year, rules.last_year or 0)
    groups = [_Group("all", "all", "true", window)]
    for cut in by or CUTS:
        if cut == "period":
            groups += [
                _Group(cut, period_label(*one), _between("first_year", "last_year", *one), one)
                for one in _periods(rules)
            ]
        else:
            groups += [
                _Group(cut, label, test, window) for label, test in _labels(cut, rules, details, bool(by)).items()
            ]
    if len(by) == 2:
        for one, other in product(*([group for group in groups if group.cut == cut] for cut in by)):
            years = other.window if other.cut == "period" else one.window
            groups.append(
                _Group(",".join(by), f"{one.label}, {other.label}", f"{one.condition} AND {other.condition}", years)
            )
    return groups


def _labels(cut: str, rules: Rates, details: list[str], adds_up: bool) -> dict[str, str]:
    """The groups of a cut, named as cuts.sql names them, each with its condition."""
    classes = {"type": TYPES, "type_group": TYPE_GROUPS, "type_detail": details, "hazard": HAZARDS}
    if cut in classes:
        return {name: _any_of([(cut, name)]) for name in classes[cut]}
    if cut == "height":
        lows = [rules.min_height_ft, *(feet for feet in rules.height_breaks_ft if feet > rules.min_height_ft)]
        bands = zip(lows, [*lows[1:], None], strict=True)
        return {feet_label(*band): _between("height_from_ft", "height_to_ft", *band) for band in bands}
    if cut == "infant":
        return {str(age): f"age_to <= {age}" for age in rules.infant_cutoffs}
    if cut == "survivor":
        return {str(age): f"age_from >= {age + 1}" for age in rules.infant_cutoffs}
    if cut == "age":
        return _year_bands("age", [0, *rules.age_breaks]) | ({"unknown": "age_from IS NULL"} if adds_up else {})
    breaks = rules.vintage_breaks if cut == "vintage" else [rules.era_split]
    return _year_bands("built", [None, *breaks]) | {"unknown": "NOT dated"}


def _year_bands(column: str, lows: Sequence[int | None]) -> dict[str, str]:
    return {
        years_label(low, following): _between(f"{column}_from", f"{column}_to", low, following and following - 1)
        for low, following in zip(lows, [*lows[1:], None], strict=True)
    }
