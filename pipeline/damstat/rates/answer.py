"""The answer to a question: which rows of `failure_rates` it has, and how they read in words and in a table."""

from typing import Any

import pandas as pd

from damstat.core.errors import InputError, counted
from damstat.rates.cuts import CUTS, pairs_of
from damstat.rates.inputs import OWN
from damstat.rates.limits import poisson_limits
from damstat.rates.question import Question
from damstat.storage.export import rate_text

# The cuts that people are shown if they ask for none.
_MAIN_CUTS = [*(cut.name for cut in CUTS if cut.kind == "main"), "hazard"]
_GROUP_WORDS = {"infant": "up to age {}", "survivor": "beyond age {}"}
_CLASS_WORDS = {
    "type": "type",
    "built": "year of completion",
    "age": "year of completion",
    "state": "state",
    "hazard": "hazard class",
}
_PRIOR_RATES = ("mean", "median", "p05", "p95")
# Below this variance ratio the clustered limits read the same as the exact ones.
_SOME_CLUSTERING = 1.05


def asked_rows(rates: pd.DataFrame, question: Question) -> pd.DataFrame:
    """One source's ladder; or its whole selection and the groups of `by`, with a column for each cut; or every row."""
    if question.dam:
        return rates[rates.cut == "ladder"]
    if not question.by:
        return rates
    is_group = rates.cut == ",".join(question.by)
    if "cause" in question.by and not is_group.any():
        raise InputError("--by cause: no failure of the selection has a cause. Choose another cut.")
    labels = pairs_of(rates, question.by) if len(question.by) == 2 else {name: (name,) for name in rates.group}
    columns = {
        cut: rates.group.map({name: pair[side] for name, pair in labels.items()}).where(is_group)
        for side, cut in enumerate(question.by)
    }
    return rates.assign(**columns)[is_group | (rates.cut == "all")]


def main_rows(rates: pd.DataFrame, question: Question) -> pd.DataFrame:
    """The rows of an answer that people are shown: all that were asked for, else the main cuts."""
    return rates if question.by or question.dam else rates[rates.cut.isin(_MAIN_CUTS)]


def leading_rows(rates: pd.DataFrame) -> list[Any]:
    """For each source, the row that is its answer: the whole selection, or the rung of a ladder to quote."""
    ranked = rates[rates.cut.isin(["all", "ladder"])].sort_values(
        "quote", key=lambda quote: ~quote.isin([True]), kind="stable"
    )
    return list(ranked.drop_duplicates("source").itertuples())


def headline(row: Any) -> str:
    """One rate in a sentence or three: every restriction, the counts, the rate with its limits, fitness and source."""
    return _rate_in_words(row) + ("" if row.source == OWN else f" Source: {row.source}.")


def _rate_in_words(row: Any) -> str:
    years = f"{row.dam_years:,.0f} dam-years"
    if pd.isna(row.failures):
        return f"{row.scope}: {years}, and no rate, since there is no failure list."
    if not (row.dam_years or row.failures or row.unplaced > 0 or row.unclassed_dams > 0):
        return f"{row.scope}: no such dam has a dam-year in this window, and so there is no rate."
    counts = f"{counted(row.failures, 'failure')} in {years}"
    if row.unplaced > 0:
        counts = (
            f"{row.failures:,.0f} to {row.failures + row.unplaced:,.0f} failures in {years} "
            f"({row.unplaced:,.0f} cannot be placed); with {row.failures:,.0f}"
        )
    if pd.isna(row.rate):
        return f"{row.scope}: the record cannot answer, so there is no rate: {row.note}."
    if row.failures:
        limits = _range(row.lower, row.upper)
        if row.clustering >= _SOME_CLUSTERING:
            limits += (
                f", or {_range(row.clustered_lower, row.clustered_upper)} allowing for failures that come together"
            )
        rate = f"a rate of {rate_text(row.rate)} per dam-year{_one_in(row.rate)} (95% limits {limits})"
    else:
        rate = f"a rate under {rate_text(row.upper)} per dam-year{_one_in(row.upper)} (the upper 95% limit)"
    if row.unplaced > 0:
        most = row.failures + row.unplaced
        upper = poisson_limits(pd.DataFrame({"failures": [most], "dam_years": [row.dam_years]}))[1][0]
        rate += f"; with {most:,.0f}, a rate of {rate_text(most / row.dam_years)} (upper limit {rate_text(upper)})"
    return f"{row.scope}: {counts}, {rate}. Fitness: {row.fitness}."


def remarks(row: Any, question: Question) -> list[str]:
    """What goes with a headline besides its doubts: the dams that it leaves out, the choice of rung, and its prior."""
    lines = []
    if row.cut == "ladder":
        lines.append(
            f"That is the narrowest class of {question.dam} with enough failures to quote."
            if row.quote
            else f"No class of {question.dam} has enough failures and is fit to quote, so that is the widest."
        )
    words = {**_CLASS_WORDS, "where": " or ".join(question.where)}
    lacking = " or ".join(dict.fromkeys(word for key, word in words.items() if key in question.conditions()))
    # Banded totals cannot count the dams of a span that ends early.
    uncounted = pd.isna(row.unclassed_dams) and lacking
    if row.unclassed_dams > 0 or row.unclassed_failures > 0 or uncounted:
        dams = "any such dams" if uncounted else counted(row.unclassed_dams, "dam")
        failures = f", and with them {counted(row.unclassed_failures, 'failure')}" if row.unclassed_failures else ""
        lines.append(f"Left out for want of a known {'class' if question.dam else lacking}: {dams}{failures}.")
    if pd.notna(getattr(row, "alpha", None)):
        lines.append(
            f"As a prior: Gamma with alpha {row.alpha:.3g} and beta {_rounded(row.beta, 3)} dam-years. Its mean is "
            f"{rate_text(row.mean)} and its median {rate_text(row.median)}, with 5% below {rate_text(row.p05)} and 5% "
            f"above {rate_text(row.p95)}, so the error factor is {row.error_factor:.2f}."
        )
    return lines


def doubts_in(note: object) -> list[str]:
    """The doubts that a note is made of."""
    return note.split("; ") if isinstance(note, str) else []


def for_people(rows: pd.DataFrame, said: list[str]) -> tuple[pd.DataFrame, list[str]]:
    """`rows` in a few columns of text, and their numbered notes. Doubts already `said` get no number."""
    doubts = [[doubt for doubt in doubts_in(note) if doubt not in said] for note in rows.note]
    numbers = {doubt: number for number, doubt in enumerate(dict.fromkeys(sum(doubts, [])), 1)}
    shown = rows[["cut", "group", "failures", "dam_years"]].assign(
        group=[_GROUP_WORDS.get(cut, "{}").format(group) for cut, group in zip(rows.cut, rows.group, strict=True)],
        rate=[rate_text(rate) or "no rate" for rate in rows.rate],
    )
    if (rows.unplaced > 0).any():
        ends = zip(rows.failures, rows.failures + rows.unplaced.fillna(0), strict=True)
        shown["failures"] = [f"{low:.0f}" if low == high else f"{low:.0f} to {high:.0f}" for low, high in ends]
    if "alpha" in rows:
        shown = shown.assign(**{name: rows[name].map(rate_text) for name in _PRIOR_RATES})
        shown = shown.join(rows[["error_factor", "alpha"]].round(2)).assign(beta=rows.beta.round())
    else:
        shown["limits"] = list(map(_range, rows.lower, rows.upper))
        if (rows.clustering >= _SOME_CLUSTERING).any():
            shown["clustered_limits"] = list(map(_range, rows.clustered_lower, rows.clustered_upper))
    marks = [", ".join(map(str, sorted(numbers[one] for one in own))) for own in doubts]
    shown = shown.assign(fitness=rows.fitness, notes=marks)
    if (rows.cut == "ladder").any():
        shown["quote"] = ["quote this" if quote else "" for quote in rows.quote]
    notes = [f"Note {number}: {doubt}." for doubt, number in numbers.items()]
    if "alpha" in rows and (rows.alpha.notna() & (rows.failures == 0)).any():
        notes.append("With no failure, a prior's mean shows only how few the dam-years are. Take a wider group's.")
    return shown, notes


def _rounded(number: float, digits: int) -> str:
    return f"{float(format(number, f'.{digits}g')):,.0f}"


def _one_in(rate: float) -> str:
    return f", or about 1 in {_rounded(1 / rate, 2)}" if 0 < rate < 1 else ""


def _range(lower: float, upper: float) -> str:
    return "" if pd.isna(upper) else f"{rate_text(lower)} to {rate_text(upper)}"
