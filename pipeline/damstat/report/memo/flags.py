"""Gathers a memo's flags, so that each stands once."""

import re
from collections.abc import Iterator
from typing import Any

import pandas as pd

from damstat.report.memo.content import Content

_MOST_NAMED = 6


def gathered_flags(memo: Content) -> pd.DataFrame:
    """Each flag with the methods and pools that have it. Those that bear on the recommended values come first."""
    found = pd.DataFrame(_every_flag(memo), columns=["flag", "source", "number", "on_answer"])
    rows = [
        (str(flag)[:1].upper() + str(flag)[1:], _where(some, len(memo.pools)), some.on_answer.any())
        for flag, some in found.groupby("flag", sort=False)
    ]
    table = pd.DataFrame(rows, columns=["flag", "where", "on_answer"])
    about = {True: "On the recommended values or their routing", False: "On other methods only"}
    return table.assign(about=table.on_answer.map(about)).sort_values("on_answer", ascending=False, kind="stable")


def _every_flag(memo: Content) -> Iterator[tuple[str, str, int, bool]]:
    said = set()
    for flag, row in _split(memo.by_method):
        said.add((flag, row.number))
        yield flag, memo.method_label(row.method), row.number, row.method == "recommended"
    for flag, row in _split(memo.summary):
        if (flag, row.number) not in said:
            yield flag, "Routing", row.number, True
    peaks = memo.predictions[(memo.predictions.quantity == "peak_outflow") & memo.predictions.value.notna()]
    for flag, row in _split(peaks):
        if row.equation.split("_")[0] not in set(memo.by_method.method):
            yield flag, memo.labels[row.equation], row.number, False


def _split(rows: pd.DataFrame) -> Iterator[tuple[str, Any]]:
    for row in rows.dropna(subset="flags").itertuples():
        for code, flag in zip(str(row.flag_codes).split("; "), str(row.flags).split("; "), strict=True):
            # A memo has no columns, so `crest_width_m` becomes the crest width.
            yield re.sub(r"_m[23]?\b", "", flag).replace("_", " ") if code == "needs" else flag, row


def _where(found: pd.DataFrame, pools: int) -> str:
    """Such as "Recommended, Froehlich 1995. At pools 3, 4: MacDonald 1984."."""
    numbers: dict[str, set[int]] = {}
    for source, number in zip(found.source, found.number, strict=True):
        numbers.setdefault(source, set()).add(number)
    sources: dict[str, list[str]] = {"": []}
    for source, some in numbers.items():
        place = f"At pool{'s' if len(some) > 1 else ''} {', '.join(map(str, sorted(some)))}: "
        sources.setdefault("" if len(some) == pools else place, []).append(source)
    return " ".join(f"{place}{_listed(names, found.on_answer.any())}." for place, names in sources.items() if names)


def _listed(names: list[str], on_answer: bool) -> str:
    """A flag on the dam's inputs comes with nearly every method."""
    if on_answer and len(names) > _MOST_NAMED:
        return f"{names[0]} and {len(names) - 1} other methods"
    return ", ".join(names)
