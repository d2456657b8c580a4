"""The commands that question a finished run."""

from argparse import Namespace
from typing import TYPE_CHECKING

import damstat
from damstat.cli.arguments import Add
from damstat.cli.printing import say, show, show_steps

if TYPE_CHECKING:
    import pandas as pd

_DIFF_ROWS = 30


def register(add: Add) -> None:
    explain = add("explain", _explain, "trace a number back to its rows", "out", "format")
    explain.add_argument("subject", metavar="EQUATION|CASE|DAM_ID", help="or a predicted dam, or a source of rates")
    explain.add_argument("--database", help="default: wahl1998 for an equation, all for a case")
    explain.add_argument("--method", choices=["published", "uniform", "all_cases"], default="published")
    add("sql", _sql, "query the processed tables, read-only", "out", "format").add_argument(
        "query", metavar='"SELECT ..."'
    )
    add("dictionary", _dictionary, "list every column with its unit", "format").add_argument(
        "table", nargs="?", metavar="TABLE"
    )
    verify = add("verify", _verify, "check an output folder against its manifest", "out", "format")
    verify.add_argument("folder", nargs="?", metavar="DIR", help="the same as --out")
    diff = add("diff", _diff, "say what changed between two output folders", "format")
    diff.add_argument("old", metavar="OLD_DIR")
    diff.add_argument("new", metavar="NEW_DIR")


def _explain(arguments: Namespace) -> None:
    show_steps(
        damstat.explain(arguments.subject, arguments.out, arguments.database, arguments.method), arguments.format
    )


def _sql(arguments: Namespace) -> None:
    show(damstat.query(arguments.query, arguments.out), arguments.format)


def _dictionary(arguments: Namespace) -> None:
    show(damstat.data_dictionary(arguments.table), arguments.format)


def _verify(arguments: Namespace) -> int:
    files = damstat.verify(arguments.folder or arguments.out)
    wrong = files.status.isin(["changed", "missing"]).sum()
    if arguments.format != "table" or (files.status != "ok").any():
        show(files[(files.status != "ok") | (arguments.format != "table")], arguments.format)
    say(f"{wrong} outputs do not match the manifest." if wrong else "Every output matches the manifest.")
    return 1 if wrong else 0


def _diff(arguments: Namespace) -> None:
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


def _largest(changes: "pd.DataFrame") -> "pd.DataFrame":
    """The first rows, or of statistics those that moved most; counts move by whole cases and would crowd them out."""
    moved = changes.difference.abs().where(changes.field.isin(["mean_error", "band_2se", "rate"]))
    return changes.loc[moved.sort_values(ascending=False, kind="stable").index[:_DIFF_ROWS]].sort_index()
