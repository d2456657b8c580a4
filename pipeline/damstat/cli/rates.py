"""The command that prints failure rates."""

import math
import textwrap
from argparse import ArgumentParser, Namespace
from itertools import chain

import pandas as pd

import damstat
from damstat.cli.arguments import add_shared, with_params_file
from damstat.cli.printing import show
from damstat.cli.streams import say
from damstat.rates.cuts import CUTS
from damstat.rates.fitness import Caution, Unfit

_SHOWN_CUTS = [cut.name for cut in CUTS if cut.kind == "main"] + ["hazard"]
_GROUP_WORDS = {"infant": "up to age {}", "survivor": "beyond age {}"}
_NO_HEIGHT_CODES = {Caution.SOME_LACK_HEIGHT.code, Unfit.FAILURES_LACK_HEIGHT.code}


def add_rates(command: ArgumentParser) -> None:
    """Declares the arguments of `damstat rates`."""
    add_shared(command, "set", "format")
    command.add_argument("inventory_file", metavar="INVENTORY")
    command.add_argument("failures_file", metavar="FAILURES", nargs="?", help="without it there are only dam-years")
    command.add_argument("--overrides", metavar="FILE", help="your decisions on the rows under review")


def run_rates(arguments: Namespace) -> None:
    """Prints the rates, the overall one first."""

    settings = with_params_file(arguments)
    overrides = settings.get("files.overrides")
    if overrides and not arguments.overrides:
        say(f"Overrides: {overrides}")
    table = damstat.failure_rates(arguments.inventory_file, arguments.failures_file, overrides, settings)
    summary = _summary(table)
    if arguments.format == "table":
        _print_main_cuts(summary, table)
    else:
        show(table, arguments.format)
        for line in summary:
            say(line)


def _summary(table: pd.DataFrame) -> list[str]:
    """The overall rate with its limits and its fitness. There are no lines if there is no such rate."""
    found, window = table[(table.cut == "all") & table.rate.notna()], table.attrs["window"]
    if found.empty:
        return []
    overall = found.fillna({"note": "", "note_codes": ""}).iloc[0]
    years = f"{window['first_year']}-{window['last_year']}" if window["first_year"] else f"to {window['last_year']}"
    reasons = _reasons(overall.note)
    lines = [
        f"Dams of {window['min_height_ft']:g} ft or more, {years}: {overall.failures:,.0f} "
        f"{'failure' if overall.failures == 1 else 'failures'} in {overall.dam_years:,.0f} dam-years.",
        f"Rate: {_figure(overall.rate)} per dam-year{_one_in(overall.rate)}.",
        f"95% limits: {_range(overall.lower, overall.upper)}, or "
        f"{_range(overall.clustered_lower, overall.clustered_upper)} allowing for failures that come in clusters.",
        f"Fitness: {overall.fitness}{', because' if reasons else '.'}",
        *(f"  - {reason}" for reason in reasons),
    ]
    # Where they could change the count, a warning says so.
    if window["under_review"] and window["least_failures"] == window["greatest_failures"]:
        lines.append(f"Failures under review: {window['under_review']}. No decision on them would change the count.")
    if window["no_height"] and not _NO_HEIGHT_CODES & set(_reasons(overall.note_codes)):
        lines.append(f"Failures with no usable height, which are not counted: {window['no_height']}.")
    return lines


def _print_main_cuts(lead: list[str], table: pd.DataFrame) -> None:
    """Each doubt is printed once: in the `lead` if the overall rate has it, and else under a number."""
    rows = table[table.cut.isin(_SHOWN_CUTS)].fillna({"note": ""})
    said = _reasons(rows.note[rows.cut == "all"].iloc[0]) if lead else []
    reasons = [[reason for reason in _reasons(note) if reason not in said] for note in rows.note]
    numbers = {reason: number for number, reason in enumerate(dict.fromkeys(chain(*reasons)), 1)}
    if lead:
        print(*lead, "", sep="\n")
    shown = rows[["cut", "group", "failures", "dam_years"]].assign(
        group=[_GROUP_WORDS.get(cut, "{}").format(group) for cut, group in zip(rows.cut, rows.group, strict=True)],
        rate=[_figure(rate) or "no rate" for rate in rows.rate],
        limits=list(map(_range, rows.lower, rows.upper)),
        clustered_limits=list(map(_range, rows.clustered_lower, rows.clustered_upper)),
        fitness=rows.fitness,
        notes=[", ".join(str(numbers[reason]) for reason in of_row) for of_row in reasons],
    )
    show(shown, "table")
    print()
    if said:
        print("The groups share the doubts of the overall rate" + (", and some have more:" if numbers else "."))
    for reason, number in numbers.items():
        print(f"Note {number}: {reason}.")
    if others := list(dict.fromkeys(table.cut[~table.cut.isin(_SHOWN_CUTS)])):
        say(textwrap.fill(f"--format csv prints all {len(table)} rows, with the cuts {', '.join(others)}.", 120))


def _reasons(note: str) -> list[str]:
    return note.split("; ") if note else []


def _one_in(rate: float) -> str:
    return f", or about 1 in {float(format(1 / rate, '.2g')):,.0f} dam-years" if 0 < rate < 1 else ""


def _figure(rate: float) -> str:
    return "" if math.isnan(rate) else f"{rate:.2e}" if rate else "0"


def _range(lower: float, upper: float) -> str:
    return "" if math.isnan(upper) else f"{_figure(lower)} to {_figure(upper)}"
