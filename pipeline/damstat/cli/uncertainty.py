"""The command that prints the uncertainty table, by quantity as the paper lays it out."""

import sys
from argparse import ArgumentParser, Namespace

import pandas as pd

import damstat
from damstat.api.breach import table_and_missing_inputs
from damstat.breach.equations.symbols import QUANTITIES
from damstat.breach.prediction.messages import WORDS
from damstat.cli.arguments import add_shared, with_params_file
from damstat.cli.printing import show
from damstat.cli.streams import say

_METHODS = {
    "published": "the paper's conventions and outlier rule",
    "uniform": "the outlier rule, and no case set aside",
    "all_cases": "every case, with no outlier rule",
}


def add_uncertainty(command: ArgumentParser) -> None:
    """Declares the arguments of `damstat uncertainty`."""
    add_shared(command, "set", "format")
    command.add_argument("file", nargs="?", metavar="FILE", help="a breach database (default: Wahl's 108 cases)")
    command.add_argument(
        "--method",
        choices=["published", "uniform", "all_cases"],
        help="default: published in the terminal, and all three in CSV and JSON",
    )
    command.add_argument("--equations", action="append", metavar="FILE", help="equations of your own")


def run_uncertainty(arguments: Namespace) -> None:
    """Prints the uncertainty table."""
    settings = with_params_file(arguments)
    if arguments.format == "table":
        table, gains = table_and_missing_inputs(arguments.file, settings, arguments.method or "published")
        _show_table(table)
        if arguments.file:
            _name_missing_input(gains)
    else:
        show(damstat.uncertainty_table(arguments.file, settings, arguments.method), arguments.format)


def _show_table(table: pd.DataFrame) -> None:
    tested, method = table[table.n_before > 0], table.method.iloc[0]
    width = max(map(len, table.equation))
    print(f"Method {method}: {_METHODS[method]}. An error is log10(predicted / observed).")
    print(f"  {'equation':{width}}  cases  kept  mean error   2 Se  interval around a prediction of 1")
    for quantity in QUANTITIES:
        rows = tested[tested.quantity == quantity]
        if len(rows):
            print(WORDS[quantity].capitalize())
        for row in rows.itertuples():
            band = f"{row.band_2se:.2f}  {row.lower:.3g} to {row.upper:.3g}" if pd.notna(row.band_2se) else ""
            note = f"  ({row.note})" if pd.notna(row.note) else ""
            print(
                f"  {row.equation:{width}}  {row.n_before:5}  {row.n_after:4}  {row.mean_error:+10.2f}   {band}{note}"
            )
    if len(tested) < len(table):
        sys.stdout.flush()
        say(f"No case can test the other {len(table) - len(tested)} equations. --format csv lists them.")


def _name_missing_input(gains: pd.DataFrame) -> None:
    """`gains` has the greatest gain first."""
    if len(gains) and gains.equations.iloc[0]:
        best = gains.iloc[0]
        say(f"Fill the column {best.field} for every case, and {best.equations} more can be tested.")
