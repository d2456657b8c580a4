"""What the page, the figures and the terminal show of the failure rates: the rows, and the findings in words."""

import pandas as pd

from damstat.report import words
from damstat.report.results import Results
from damstat.storage.export import rate_text, readable

_NO_PERIOD = "no_one_period"


def window(results: Results) -> pd.Series:
    """The years, least height and doubtful counts of the run's own rows."""
    return results.read("rate_window").iloc[0]


def is_own(results: Results) -> bool:
    """Whether the rows are the reader's, and not the synthetic example's."""
    return not window(results).synthetic


def sources(results: Results, *kinds: str) -> pd.DataFrame:
    """The rows of `rate_sources` of these kinds: own, example, real or paper."""
    table = results.read("rate_sources")
    return table[table.kind.isin(kinds)]


def source_labels(results: Results) -> dict[str, str]:
    """Each source's name for people."""
    return dict(results.read("rate_sources")[["source", "label"]].to_numpy().tolist())


def cut_titles(results: Results) -> dict[str, str]:
    """Each cut's name for people."""
    # Under a question the cut `all` is the selection, and not every large dam.
    return dict(results.read("rate_cuts")[["cut", "title"]].to_numpy().tolist()) | {"all": "Overall"}


def of_rows(results: Results) -> pd.DataFrame:
    """The rates that this run counted from an inventory's rows."""
    return results.read("failure_rates", source=window(results).source)


def of_kind(results: Results, rows: pd.DataFrame, kind: str) -> pd.DataFrame:
    """The rows of the main cuts, of those that give detail, or of the sweeps."""
    return rows[rows.cut.isin(results.read("rate_cuts", kind=kind).cut)]


def overall(results: Results, source: str) -> pd.Series | None:
    """A source's rate for all its dams, if it has one."""
    rows = results.read("failure_rates", cut="all", source=source)
    return rows.iloc[0] if len(rows) else None


def scope(results: Results) -> str:
    """Which dams and years the rows' rates are for, with every restriction, as it reads within a sentence."""
    text = str(window(results).scope)
    return text if text[:2].isupper() else text[0].lower() + text[1:]


def periods(results: Results, source: str) -> pd.DataFrame:
    """A source's rates by calendar period, if it has more than one."""
    rows = results.read("failure_rates", source=source, cut="period").dropna(subset="rate")
    return rows if len(rows) > 1 else rows.head(0)


def review(results: Results) -> pd.DataFrame:
    """The rows for review, with those that could change the count first."""
    rows = results.read("review")
    return rows.sort_values("effect", key=lambda effects: effects.fillna(0) == 0, kind="stable")


def describe_counts(rate: pd.Series) -> str:
    """A rate's failures and dam-years as a phrase, with the failures that cannot be placed in it or out of it."""
    failures = words.counted(rate.failures, "failure") if rate.failures else "no failure"
    unplaced = f" (and {rate.unplaced:,.0f} that cannot be placed)" if rate.unplaced > 0 else ""
    return f"{failures}{unplaced} in {rate.dam_years:,.0f} dam-years"


def describe_rate(rate: pd.Series) -> str:
    """A rate per dam-year in words, with its limits and counts."""
    limits = f"95% limits {rate_text(rate.lower)} to {rate_text(rate.upper)}"
    if rate.clustered_upper > 1.02 * rate.upper:
        wider = f"{rate_text(rate.clustered_lower)} to {rate_text(rate.clustered_upper)}"
        limits += f", or {wider} allowing for clustered failures"
    counts = describe_counts(rate)
    if not rate.rate:
        return f"{counts}, so a rate of 0 with {limits}"
    return f"{rate_text(rate.rate)} per dam-year, or {words.one_in(rate.rate)} dam-years ({limits}), from {counts}"


def widest_limits(rate: pd.Series) -> str:
    """A rate's 95% limits, which allow for clustered failures where that is known."""
    lower, upper = (rate[f"clustered_{end}" if pd.notna(rate.clustered_upper) else end] for end in ("lower", "upper"))
    return f"{rate_text(lower)} to {rate_text(upper)}"


def main_doubts(rate: pd.Series) -> str:
    """A rate's gravest reason as a sentence, and that it describes no period if that is so."""
    pairs = enumerate(zip(readable(rate.note_codes).split("; "), readable(rate.note).split("; "), strict=False))
    return " ".join(words.sentence(note) for place, (code, note) in pairs if not place or code == _NO_PERIOD)


def describe_fitness(rate: pd.Series) -> str:
    """A rate's fitness and its reasons, as a sentence."""
    return f"Fitness: {rate.fitness}. {words.sentence(rate.note)}".strip()


def describe_no_rate(results: Results) -> str:
    """A sentence on why the user's files give no rate."""
    rate, dams = overall(results, window(results).source), scope(results)
    if rate is None or not rate.dam_years:
        return f"Your inventory has no dam-years for {dams}, so there is no rate."
    exposure = f"Your inventory has {rate.dam_years:,.0f} dam-years for {dams}."
    if pd.isna(rate.failures):
        return f"{exposure} With no failure list there is no rate."
    return f"{exposure} There is no rate. {describe_fitness(rate)}"


def describe_review(results: Results) -> list[str]:
    """A sentence on the failures under review or with no height, if there are any."""
    counts, sentences = window(results), []
    if counts.under_review > 0:
        verb = "is" if counts.under_review == 1 else "are"
        effect = f"Deciding them could make the count {counts.least_failures:,.0f} to {counts.greatest_failures:,.0f}."
        if counts.least_failures == counts.greatest_failures:
            effect = "No decision would change the count."
        sentences.append(
            f"{words.counted(counts.under_review, 'failure')}, of dams of any height, {verb} under review. {effect}"
        )
    if counts.no_height > 0:
        sentences.append(
            f"The count leaves out {words.counted(counts.no_height, 'failure')} in the window with no usable height."
        )
    return [" ".join(sentences)] if sentences else []


def describe_reporting_states(results: Results) -> list[str]:
    """A sentence on the rate of the states that report, if it is known."""
    rows = of_rows(results)
    rows = rows[(rows.cut == "reporting_states") & (rows.group == "reporting") & rows.rate.notna()]
    return [
        f"The states that report give {describe_rate(rate)}. {describe_fitness(rate)}" for _, rate in rows.iterrows()
    ]
