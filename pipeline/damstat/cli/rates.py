"""The command that answers a question about failure rates."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from typing import Any

import pandas as pd

import damstat
from damstat.cli.arguments import add_shared, with_params_file
from damstat.cli.printing import show
from damstat.cli.streams import paragraph, say
from damstat.rates import answer
from damstat.rates.fitness import Caution, Unfit
from damstat.rates.question import Question

_NO_HEIGHT_CODES = {Caution.SOME_LACK_HEIGHT.code, Unfit.FAILURES_LACK_HEIGHT.code}
_LISTS = {
    "type": "such as earth, concrete or embankment; several with commas",
    "state": "such as CA; several with commas",
    "hazard": "high, significant or low; several with commas",
}
_RANGES = {
    "height": ("LOW:HIGH", "such as 50: or 15m:30m; feet unless a unit is given, and HIGH is left out"),
    "built": ("FROM:TO", "years of completion, such as 1960: or 1920:1959"),
    "age": ("FROM:TO", "ages in years, such as 6: for dams past their first five"),
    "years": ("FROM:TO", "the years that are counted, such as 2010:2018"),
}


def add_rates(command: ArgumentParser) -> None:
    """Declares the arguments of `damstat rates`."""
    command.add_argument(
        "inventory_file",
        metavar="INVENTORY",
        nargs="?",
        help="default: that of params.yaml, else the shipped US records",
    )
    command.add_argument("failures_file", metavar="FAILURES", nargs="?", help="without it there are only dam-years")
    command.add_argument("--overrides", metavar="FILE", help="your decisions on the rows under review")
    command.add_argument("--source", metavar="NAME", help="a shipped record, such as us_2010_2018 or us_to_1988")
    question = command.add_argument_group("the question")
    for name, about in _LISTS.items():
        question.add_argument(f"--{name}", action="append", metavar=name[0].upper(), help=about)
    for name, (metavar, about) in _RANGES.items():
        question.add_argument(f"--{name}", metavar=metavar, help=about)
    question.add_argument("--where", action="append", metavar="HEADER=VALUE", help="any column of the inventory")
    question.add_argument("--by", metavar="A,B", help="one cut, or two to cross, such as type,height")
    question.add_argument("--dam", metavar="ID", help="the ever narrower classes of this dam, and which to quote")
    command.add_argument("--prior", action="store_true", help="add each rate as a distribution for a risk model")
    command.add_argument("--save", metavar="FILE", help="save the table as .csv, .md, .tex, .docx or .xlsx")
    add_shared(command, "figure", "set", "format")


def run_rates(arguments: Namespace) -> None:
    """Prints the answer in words, and then its groups."""
    settings, given = with_params_file(arguments), vars(arguments)
    files = {
        "inventory": arguments.inventory_file,
        "failures": arguments.failures_file,
        "overrides": arguments.overrides,
    }
    for role, path in files.items():
        if not path and settings.get(f"files.{role}") and arguments.source in (None, "inventory"):
            say(f"{role.capitalize()}: {settings[f'files.{role}']}")
    keywords = {name: given[name] for name in (*_RANGES, "source", "where", "by", "dam", "prior", "figure", "save")}
    keywords |= {name: ",".join(given[name]) for name in _LISTS if given[name]}
    table = damstat.failure_rates(settings=settings, **files, **keywords)
    if arguments.format != "table":
        show(table, arguments.format)
    _print_answers(table, _print_sentence if arguments.format == "table" else say)
    if arguments.format == "table":
        _print_groups(table)
        for cells in table.cells[table.cut == "all"].dropna():
            # A command that is wrapped cannot be pasted.
            print(f'Its cells, after `damstat run`: damstat sql "FROM rate_cells WHERE {cells}"', file=sys.stderr)
    for path in filter(None, (arguments.figure, arguments.save)):
        say(f"Wrote {path}")


def _print_sentence(text: str) -> None:
    """In a file or a pipe, the answer stays on one line."""
    if sys.stdout.isatty():
        paragraph(text, "  " if text.startswith("  -") else "")
    else:
        print(text)


def _print_answers(table: pd.DataFrame, write: Callable[[str], None]) -> None:
    question = Question(**table.attrs["question"])
    for row in answer.leading_rows(table):
        write(answer.headline(row))
        for doubt in answer.doubts_in(row.note) if pd.notna(row.rate) else ():
            write(f"  - {doubt}")
        for line in (*answer.remarks(row, question), *_review_lines(row, table.attrs.get("window"))):
            write(line)
        write("")


def _review_lines(row: Any, window: dict[str, Any] | None) -> list[str]:
    lines = []
    # Where they could change the count, a warning says so.
    if window and window["under_review"] and window["least_failures"] == window["greatest_failures"]:
        lines.append(f"Failures under review: {window['under_review']}. No decision on them would change the count.")
    if window and window["no_height"] and not _NO_HEIGHT_CODES & set(answer.doubts_in(row.note_codes)):
        lines.append(f"Failures with no usable height, which are not counted: {window['no_height']}.")
    return lines


def _print_groups(table: pd.DataFrame) -> None:
    question, leading = Question(**table.attrs["question"]), answer.leading_rows(table)
    if len(leading) > 1 and not question.by:
        say("--by CUT or --source NAME prints the groups, and --format csv every row.")
        return
    for row in leading:
        of_source = table[table.source == row.source]
        rows = answer.main_rows(of_source, question)
        # Where a record cannot answer, its counts would only mislead.
        if rows.rate.isna().all() and not rows.failures.isna().all():
            continue
        if len(leading) > 1:
            print(f"{row.source}:")
        _print_table(rows, row)
        if others := list(dict.fromkeys(of_source.cut.drop(rows.index))):
            say(f"--format csv prints all {len(of_source)} rows, with the cuts {', '.join(others)}.")


def _print_table(rows: pd.DataFrame, leading: Any) -> None:
    """A doubt of the answer that every group has is not printed again. The others get numbers."""
    notes_of_rates = [answer.doubts_in(note) for note in rows.note[rows.rate.notna()]]
    shared = [
        one for one in answer.doubts_in(leading.note) if notes_of_rates and all(one in own for own in notes_of_rates)
    ]
    shown, notes = answer.for_people(rows, shared)
    show(shown, "table")
    print()
    if shared:
        paragraph(f"Every group also has the answer's doubts{' that are not numbered here' if notes else ''}.")
    for note in notes:
        paragraph(note, "  ")
    print()
