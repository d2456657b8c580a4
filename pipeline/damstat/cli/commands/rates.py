"""The command that prints failure rates."""

from __future__ import annotations

import math
from argparse import Namespace
from itertools import chain
from typing import TYPE_CHECKING

import damstat
from damstat.cli.arguments import Add, with_params_file
from damstat.cli.printing import say, show

if TYPE_CHECKING:
    import pandas as pd


def register(add: Add) -> None:
    rates = add("rates", _rates, "print failure rates from an inventory and a failure list", "set", "format")
    rates.add_argument("inventory_file", metavar="INVENTORY")
    rates.add_argument("failures_file", metavar="FAILURES", nargs="?", help="without it there are only dam-years")
    rates.add_argument("--overrides", metavar="FILE", help="your decisions on the rows under review")


def _rates(arguments: Namespace) -> None:
    settings = with_params_file(arguments)
    overrides = settings.get("files.overrides")
    if overrides and not arguments.overrides:
        say(f"Overrides: {overrides}")
    table = damstat.failure_rates(arguments.inventory_file, arguments.failures_file, overrides, settings)
    if arguments.format == "table":
        _print_table(table)
    else:
        show(table, arguments.format)
    for line in _summary(table[table.cut == "all"].to_dict("records"), table.attrs["window"]):
        say(line)


def _print_table(table: pd.DataFrame) -> None:
    # A reason is too long for a line of the table and is shared by many, so it is printed once, under a number.
    reasons: list[list[str]] = [note.split("; ") if note else [] for note in table.note.fillna("")]
    numbers = {reason: number for number, reason in enumerate(dict.fromkeys(chain(*reasons)), 1)}
    shown = table[["cut", "group", "failures", "dam_years"]].assign(
        rate=[_figure(rate) or "no rate" for rate in table.rate],
        limits=_ranges(table.lower, table.upper),
        clustered_limits=_ranges(table.clustered_lower, table.clustered_upper),
        fitness=table.fitness,
        notes=[", ".join(str(numbers[reason]) for reason in of_row) for of_row in reasons],
    )
    show(shown, "table")
    print()
    for reason, number in numbers.items():
        print(f"Note {number}: {reason}.")


def _figure(rate: float) -> str:
    return "" if math.isnan(rate) else f"{rate:.2e}" if rate else "0"


def _ranges(lower: pd.Series, upper: pd.Series) -> list[str]:
    return [
        "" if math.isnan(high) else f"{_figure(low)} to {_figure(high)}" for low, high in zip(lower, upper, strict=True)
    ]


def _summary(overall: list[dict], window: dict) -> list[str]:
    if not overall or not overall[0]["rate"] >= 0:
        return []
    years = f"{window['first_year']}-{window['last_year']}" if window["first_year"] else f"to {window['last_year']}"
    headline = (
        "Dams of {min_height_ft:g} ft or more, {years}: {rate:.2e} per dam-year, from {failures:,.0f} failures in "
        "{dam_years:,.0f} dam-years. The 95% limits are {lower:.2e} to {upper:.2e}, or {clustered_lower:.2e} to "
        "{clustered_upper:.2e} allowing for clustered failures."
    ).format(years=years, min_height_ft=window["min_height_ft"], **overall[0])
    if overall[0]["rate"]:
        one_in = float(format(1 / overall[0]["rate"], ".2g"))
        headline += f" The rate is about 1 in {one_in:,.0f} dam-years."
    note = overall[0]["note"]
    lines = [headline, f"Fitness: {overall[0]['fitness']}" + (f" ({note})." if isinstance(note, str) else ".")]
    # Where they could change the count, a warning has said so.
    if window["under_review"] and window["least_failures"] == window["greatest_failures"]:
        lines.append(f"Failures under review: {window['under_review']}. No decision on them would change the count.")
    if window["no_height"]:
        lines.append(f"Failures with no height in either file, which are not counted: {window['no_height']}.")
    return lines
