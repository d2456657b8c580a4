"""The run's results in plain words, for the terminal and the page. The reader's own come first."""

import pandas as pd

from damstat.report import breach_results, dam_results, rate_results, words
from damstat.report.results import Results

# These change what a result means, so they come before the others.
_FIRST_WARNINGS = ["uneven_record"]
_SAID_AS_A_FINDING = "under_review"


def findings(results: Results) -> pd.DataFrame:
    """`kind` and `text`, in characters that any terminal can show."""
    own = [
        *rate_results.describe_own(results),
        *breach_results.describe_own(results),
        *dam_results.describe_own(results),
    ]
    texts = [*own, _shipped_in_a_line(results)] if own else _shipped(results)
    rows = [("finding", text) for text in texts] + [("warning", text) for text in warnings(results)]
    return pd.DataFrame(rows, columns=["kind", "text"])


def _shipped(results: Results) -> list[str]:
    return [
        *rate_results.describe_shipped(results),
        breach_results.describe_reproduction(results),
        *breach_results.describe_intervals(results),
        *dam_results.describe_recommended(results, most=1),
        *rate_results.describe_example(results),
    ]


def _shipped_in_a_line(results: Results) -> str:
    comparison = results.read("breach_comparison")
    parts = [f"Wahl's table ({comparison.matches.sum()} of the {len(comparison)} rows reproduced)", "US failure rates"]
    if not results.params.files.dams:
        parts.append("Jamestown Dam")
    return f"The report also has the shipped examples: {words.listed(parts)}."


def warnings(results: Results) -> list[str]:
    """The run's warnings, with those that change what a result means first."""
    logged = results.read("log", kind="warning").drop_duplicates("message")
    if rate_results.is_own(results):
        logged = logged[logged.code != _SAID_AS_A_FINDING]
    is_first = logged.code.isin(_FIRST_WARNINGS)
    return [*logged.message[is_first], *logged.message[~is_first]]
