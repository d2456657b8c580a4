"""People's words for the ids and numbers in the tables."""

import math
from bisect import bisect_left
from collections.abc import Iterable
from itertools import accumulate
from typing import Any
from unicodedata import east_asian_width

import pandas as pd

from damstat.core.errors import counted as counted
from damstat.storage.export import rate_text, readable, scientific

_UNITS = {"m3": "m³", "m3/s": "m³/s", "m2": "m²", "yd3": "yd³"}
_ENDINGS = {"m": "m", "m2": "m²", "m3": "m³", "m4": "m⁴", "m3s": "m³/s", "h": "h", "ft": "ft"}
_FIELDS = {"dam_id": "Dam ID", "type_list": "Types"}
DATABASES = {
    "wahl1998": "Wahl 1998",
    "xu_zhang2009": "Xu and Zhang 2009",
    "froehlich2016": "Froehlich 2016",
    "merged": "Wahl merged with Xu and Zhang",
}
METHODS = {
    "published": "by the paper's conventions",
    "uniform": "with every case that has the inputs",
    "all_cases": "with no outlier left out",
}


def database(name: str) -> str:
    """A breach database's name for people."""
    return DATABASES.get(name, name)


def plain(name: Any) -> str:
    """`peak_outflow` as "Peak outflow"."""
    text = readable(name).replace("_", " ")
    return text[:1].upper() + text[1:]


def unit(name: str) -> str:
    """`m3/s` as "m³/s"."""
    return _UNITS.get(name, name)


def field(name: str) -> str:
    """`water_volume_m3` as "Water volume, m³"."""
    stem, _, ending = name.rpartition("_")
    return f"{plain(stem)}, {_ENDINGS[ending]}" if ending in _ENDINGS else _FIELDS.get(name, plain(name))


def quantity(name: str, its_unit: str | None = None) -> str:
    """`peak_outflow` with its unit, as "Peak outflow, m³/s"."""
    return f"{plain(name)}, {unit(its_unit)}" if its_unit else plain(name)


def listed(items: list[str]) -> str:
    """The items as "a, b and c"."""
    return items[0] if len(items) == 1 else f"{', '.join(items[:-1])} and {items[-1]}"


def shortened(text: str, most: int) -> str:
    """The text on one line, cut with an ellipsis to the width of `most` letters. A Chinese character counts as two."""
    line = readable(text)
    widths = list(accumulate(2 if east_asian_width(letter) in "WF" else 1 for letter in line))
    return line if max(widths, default=0) <= most else line[: bisect_left(widths, most)] + "…"


def significant(value: Any, digits: int = 3) -> str:
    """A measured or predicted value, with no more digits than it deserves: 2865961 as "2,870,000"."""
    if pd.isna(value):
        return ""
    if value == 0 or math.isinf(value):
        return readable(float(value))
    rounded = float(f"{value:.{digits}g}")
    power = math.floor(math.log10(abs(rounded)))
    if not -4 < power < 12:
        return scientific(rounded, digits)
    return f"{rounded:,.{max(0, digits - 1 - power)}f}".replace("-", "−")


def span(lower: float, upper: float) -> str:
    """Limits as "0.45 to 3.3", and nothing if they are missing."""
    return f"{significant(lower, 2)} to {significant(upper, 2)}" if pd.notna(lower) else ""


def signed(value: float, places: int = 2) -> str:
    """A number with its sign, and with none if it rounds to zero."""
    text = f"{value:+.{places}f}"
    return text[1:] if float(text) == 0 else text.replace("-", "−")


def one_in(rate: float) -> str:
    """0.000119 as "1 in 8,400"."""
    return f"1 in {significant(1 / rate, 2)}"


def anchor_figures(anchor: dict[str, Any]) -> str:
    """The anchor's rate and limits, and the dams that it is taken from, which a run's question may have narrowed."""
    exact, clustered = (
        f"{rate_text(anchor.get(f'{kind}lower'))} to {rate_text(anchor.get(f'{kind}upper'))}"
        for kind in ("", "clustered_")
    )
    text = f"{rate_text(anchor['rate'])} a year, 95% limits {exact}"
    if pd.notna(anchor.get("clustered_upper")) and clustered != exact:
        text += f", or {clustered} allowing for failures that come together"
    # Folders of versions 0.1 and 0.2 have no scope.
    return f"{text}. Scope: {anchor['scope']}." if pd.notna(anchor.get("scope")) else f"{text}."


def bias(mean_error: float) -> str:
    """A mean error of -0.09 log cycles as "19% low"."""
    factor = 10 ** min(abs(mean_error), 100)
    side = "high" if mean_error > 0 else "low"
    if factor >= 2:
        return f"{significant(factor, 2)} times too {side}"
    share = abs(10**mean_error - 1)
    return f"{share:.0%} {side}" if share >= 0.005 else "unbiased"


def sentence(text: Any) -> str:
    """A note as a sentence, and nothing for one that is missing."""
    note = readable(text).strip()
    return f"{note[0].upper()}{note[1:].removesuffix('.')}." if note else ""


class Footnotes:
    """The reasons and flags of a table or a figure, numbered so that each is written out once."""

    def __init__(self, cells: Iterable[object]) -> None:
        """Each of `cells` is missing, or has reasons that are joined with "; "."""
        self.reasons = list(dict.fromkeys(reason for cell in cells for reason in _split(cell)))

    def of(self, cell: object) -> dict[int, str]:
        """A cell's reasons by their numbers, which start at 1."""
        return dict(sorted((self.reasons.index(reason) + 1, reason) for reason in _split(cell)))


def _split(cell: object) -> list[str]:
    return [reason.removesuffix(".") for reason in cell.split("; ") if reason] if isinstance(cell, str) else []
