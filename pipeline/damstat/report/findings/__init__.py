"""The run's results in plain words, for the terminal and the page. The reader's own come first."""

import pandas as pd

from damstat.report import rate_results, words
from damstat.report.findings import breach, dams, rates
from damstat.report.results import Results

# These change what a result means, so they come before the others.
_FIRST_WARNINGS = ["uneven_record"]
_SAID_AS_A_FINDING = "under_review"


def findings(results: Results) -> pd.DataFrame:
    """`kind` and `text`, in characters that any terminal can show."""
    own = [*rates.own(results), *breach.own(results), *dams.own(results)]
    texts = [*own, shipped_in_a_line(results)] if own else shipped(results)
    rows = [("finding", text) for text in texts] + [("warning", text) for text in warnings(results)]
    return pd.DataFrame(rows, columns=["kind", "text"])


def shipped(results: Results) -> list[str]:
    return [
        *rates.published(results),
        breach.reproduced(results),
        *breach.intervals(results),
        *dams.recommended(results, most=1),
        *rates.demonstration(results),
    ]


def shipped_in_a_line(results: Results) -> str:
    comparison = results.read("breach_comparison")
    parts = [f"Wahl's table ({comparison.matches.sum()} of the {len(comparison)} rows reproduced)", "US failure rates"]
    if not results.params.files.dams:
        parts.append("Jamestown Dam")
    return f"The report also has the shipped examples: {words.listed(parts)}."


def warnings(results: Results) -> list[str]:
    logged = results.read("log", kind="warning").drop_duplicates("message")
    if rate_results.is_own(results):
        logged = logged[logged.code != _SAID_AS_A_FINDING]
    is_first = logged.code.isin(_FIRST_WARNINGS)
    return [*logged.message[is_first], *logged.message[~is_first]]
