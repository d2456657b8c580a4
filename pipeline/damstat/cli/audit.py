"""The commands that question a finished run."""

from argparse import ArgumentParser, Namespace

import pandas as pd

import damstat
from damstat.cli.arguments import add_shared
from damstat.cli.printing import show, show_steps
from damstat.cli.streams import say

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


def run_explain(arguments: Namespace) -> None:
    """Prints the steps behind a number."""
    show_steps(
        damstat.explain(arguments.subject, arguments.out, arguments.database, arguments.method), arguments.format
    )


def run_sql(arguments: Namespace) -> None:
    """Prints a query's result."""
    show(damstat.query(arguments.query, arguments.out), arguments.format)


def run_dictionary(arguments: Namespace) -> None:
    """Prints each column with its unit and description."""
    show(damstat.data_dictionary(arguments.table), arguments.format)


def run_verify(arguments: Namespace) -> int:
    """Prints the files that do not match the manifest. The exit status is 1 if an output is changed or missing."""
    files = damstat.verify(arguments.folder or arguments.out)
    wrong = files.status.isin(["changed", "missing"]).sum()
    if arguments.format != "table" or (files.status != "ok").any():
        show(files[(files.status != "ok") | (arguments.format != "table")], arguments.format)
    say(f"{wrong} outputs do not match the manifest." if wrong else "Every output matches the manifest.")
    return 1 if wrong else 0


def run_diff(arguments: Namespace) -> None:
    """Prints what changed between two runs."""
    changes = damstat.diff(arguments.old, arguments.new)
    if arguments.format != "table":
        return show(changes, arguments.format)
    for section, rows in changes.groupby("section", sort=False):
        counts = rows.groupby("change").item.nunique()
        print(f"{section}: " + ", ".join(f"{count:,} {change}" for change, count in counts.items()) + "\n")
        show(_largest(rows).drop(columns="section").dropna(axis="columns", how="all"), "table")
        if len(rows) > _DIFF_ROWS:
            print(f"... {len(rows) - _DIFF_ROWS:,} more; --format csv lists them all.")
        print()
    if changes.empty:
        print("No differences.")


def _largest(changes: pd.DataFrame) -> pd.DataFrame:
    """The first rows, or of statistics those that moved most; counts move by whole cases and would crowd them out."""
    moved = changes.difference.abs().where(changes.field.isin(["mean_error", "band_2se", "rate"]))
    return changes.loc[moved.sort_values(ascending=False, kind="stable").index[:_DIFF_ROWS]].sort_index()
