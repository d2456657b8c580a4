"""Picks from the tables of failure rates what the page, the figures and the terminal show."""

import pandas as pd

from damstat.report.results import Results


def window(results: Results) -> pd.Series:
    return results.read("rate_window").iloc[0]


def is_own(results: Results) -> bool:
    """Whether the rows are the reader's, and not the synthetic example's."""
    return not window(results).synthetic


def sources(results: Results, *kinds: str) -> pd.DataFrame:
    table = results.read("rate_sources")
    return table[table.kind.isin(kinds)]


def source_labels(results: Results) -> dict[str, str]:
    return dict(results.read("rate_sources")[["source", "label"]].to_numpy().tolist())


def cut_titles(results: Results) -> dict[str, str]:
    return dict(results.read("rate_cuts")[["cut", "title"]].to_numpy().tolist())


def of_rows(results: Results) -> pd.DataFrame:
    """The rates that this run counted from an inventory's rows."""
    return results.read("failure_rates", source=window(results).source)


def of_kind(results: Results, rows: pd.DataFrame, kind: str) -> pd.DataFrame:
    """The rows of the main cuts, of those that give detail, or of the sweeps."""
    return rows[rows.cut.isin(results.read("rate_cuts", kind=kind).cut)]


def overall(results: Results, source: str) -> pd.Series | None:
    rows = results.read("failure_rates", cut="all", source=source)
    return rows.iloc[0] if len(rows) else None


def scope(results: Results) -> str:
    """Which dams and years the rows' rates are for."""
    limits = window(results)
    years = (
        f"{limits.first_year:.0f}-{limits.last_year}" if pd.notna(limits.first_year) else f"up to {limits.last_year}"
    )
    return f"dams of {limits.min_height_ft:g} ft or more, {years}"


def review(results: Results) -> pd.DataFrame:
    """First the rows that could change the count."""
    rows = results.read("review")
    return rows.sort_values("effect", key=lambda effects: effects.fillna(0) == 0, kind="stable")
