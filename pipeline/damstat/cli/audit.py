"""The commands that question a finished run."""

from argparse import ArgumentParser, Namespace

import pandas as pd

import damstat
from damstat.audit.headlines import headlines
from damstat.audit.query import exact_query
from damstat.cli.arguments import add_shared
from damstat.cli.printing import show, show_steps
from damstat.cli.streams import paragraph, say

_DIFF_ROWS = 30


def add_explain(command: ArgumentParser) -> None:
    """Declares the arguments of `damstat explain`."""
    add_shared(command, "out", "format")
    command.add_argument("subject", metavar="EQUATION|CASE|DAM_ID", help="or a predicted dam, or a source of rates")
    command.add_argument("--database", help="default: wahl1998 for an equation, all for a case")
    command.add_argument("--method", choices=["published", "uniform", "all_cases"], default="published")


def add_sql(command: ArgumentParser) -> None:
    """Declares the arguments of `damstat sql`."""
    add_shared(command, "out", "format")
    command.add_argument("query", metavar='"SELECT ..."')


def add_dictionary(command: ArgumentParser) -> None:
    """Declares the arguments of `damstat dictionary`."""
    add_shared(command, "format")
    command.add_argument("table", nargs="?", metavar="TABLE")


def add_verify(command: ArgumentParser) -> None:
    """Declares the arguments of `damstat verify`."""
    add_shared(command, "out", "format")
    command.add_argument("folder", nargs="?", metavar="DIR", help="the same as --out")


def add_diff(command: ArgumentParser) -> None:
    """Declares the arguments of `damstat diff`."""
    add_shared(command, "format")
    command.add_argument("old", metavar="OLD_DIR")
    command.add_argument("new", metavar="NEW_DIR")
    command.add_argument("--all", action="store_true", help=f"list every change, and not {_DIFF_ROWS} of each section")


def run_explain(arguments: Namespace) -> None:
    """Prints the steps behind a number."""
    show_steps(
        damstat.explain(arguments.subject, arguments.out, arguments.database, arguments.method), arguments.format
    )


def run_sql(arguments: Namespace) -> None:
    """Prints a query's result."""
    show(exact_query(arguments.query, arguments.out), arguments.format, whole=True)


def run_dictionary(arguments: Namespace) -> None:
    """Prints each column with its unit and description."""
    show(damstat.data_dictionary(arguments.table), arguments.format)


def run_verify(arguments: Namespace) -> int:
    """Prints the files that do not match the manifest. The exit status is 1 if an output is changed or missing."""
    files = damstat.verify(arguments.folder or arguments.out)
    wrong = files.status.isin(["changed", "missing"]).sum()
    if arguments.format != "table" or (files.status != "ok").any():
        show(files[(files.status != "ok") | (arguments.format != "table")], arguments.format, whole=True)
    say(f"{wrong} outputs do not match the manifest." if wrong else "Every output matches the manifest.")
    return 1 if wrong else 0


def run_diff(arguments: Namespace) -> None:
    """Prints how the headline results moved between two runs and why, and then the cells that changed."""
    changes = damstat.diff(arguments.old, arguments.new)
    lines = headlines(arguments.old, arguments.new, changes) if len(changes) else ["No differences."]
    if arguments.format != "table":
        say("\n".join(lines))
        return show(changes, arguments.format, whole=True)
    paragraph("\n".join(lines), indent="    ")
    sections = dict(list(changes.groupby("section", sort=False)))
    if sections:
        print("\nWhat changed, cell by cell")
    for section, rows in sections.items():
        counts = rows.groupby("change").item.nunique()
        print(f"\n{section}: " + ", ".join(f"{count:,} {change}" for change, count in counts.items()) + "\n")
        shown = rows if arguments.all else _largest(rows)
        show(_rounded(shown).drop(columns="section").dropna(axis="columns", how="all"), "table", whole=True)
        if len(shown) < len(rows):
            print(f"... {len(rows) - len(shown):,} more; --all lists them, and so does --format csv.")


def _rounded(changes: pd.DataFrame) -> pd.DataFrame:
    """Numbers with no more digits than show how they changed, and at least seven."""

    def written(old: str, new: str) -> list[str]:
        for digits in range(7, 17):
            pair = [f"{float(text):.{digits}g}" if "." in text else text for text in (old, new)]
            if pair[0] != pair[1]:
                return pair
        return [old, new]

    numbers, shown = changes[changes.difference.notna()], changes.copy()
    if len(numbers):
        shown.loc[numbers.index, ["old", "new"]] = list(map(written, numbers.old, numbers.new))
    return shown.assign(difference=[float(f"{step:.4g}") if step % 1 else step for step in changes.difference])


def _largest(changes: pd.DataFrame) -> pd.DataFrame:
    """The first rows, or of statistics those that moved most; counts move by whole cases and would crowd them out."""
    moved = changes.difference.abs().where(changes.field.isin(["mean_error", "band_2se", "rate"]))
    return changes.loc[moved.sort_values(ascending=False, kind="stable").index[:_DIFF_ROWS]].sort_index()
