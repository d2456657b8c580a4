"""Prints one method's uncertainty table as the paper lays it out: by quantity."""

import sys

import pandas as pd

from damstat.breach.equations.symbols import QUANTITIES
from damstat.breach.prediction.messages import WORDS
from damstat.cli.streams import say

_METHODS = {
    "published": "the paper's conventions and outlier rule",
    "uniform": "the outlier rule, and no case set aside",
    "all_cases": "every case, with no outlier rule",
}


def show_uncertainty(table: pd.DataFrame) -> None:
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


def say_what_unlocks(unlocks: pd.DataFrame) -> None:
    """`unlocks` has the greatest gain first."""
    if len(unlocks) and unlocks.equations.iloc[0]:
        best = unlocks.iloc[0]
        say(f"Fill the column {best.field} for every case, and {best.equations} more can be tested.")
