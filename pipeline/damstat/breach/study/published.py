"""Puts the regenerated table beside the printed one. Nothing here feeds back into a result."""

import pandas as pd

from damstat.breach.study.databases import WAHL
from damstat.storage.rawdata import raw_file

# Half a unit in the last printed place, and a little for the rounding of the printed inputs.
_TOLERANCE = 0.006
_STATISTICS = ["n_before", "n_after", "mean_error", "band_2se"]


def published_table() -> pd.DataFrame:
    """Table 1 of Wahl's paper, as printed."""
    return pd.read_csv(raw_file("published/wahl_uncertainty.csv"))


def compare_uncertainty(uncertainty: pd.DataFrame) -> pd.DataFrame:
    """The rows of `breach_comparison`: each printed row beside ours, and how they differ."""
    ours = uncertainty[(uncertainty.database == WAHL) & (uncertainty.method == "published")]
    printed = published_table().set_index("equation").add_prefix("published_").reset_index()
    # A printed row that we lack stays, and does not match.
    table = pd.concat([ours.merge(printed), printed[~printed.equation.isin(ours.equation)]], ignore_index=True)
    gaps = pd.DataFrame({name: table[name] - table[f"published_{name}"] for name in _STATISTICS})
    apart = ~(gaps.abs() <= _TOLERANCE)
    table["matches"] = ~apart.any(axis=1)
    table["difference"] = [
        ", ".join(f"{name} {gaps.at[row, name]:+.2g}" for name in _STATISTICS if apart.at[row, name]) or None
        for row in table.index
    ]
    return table
