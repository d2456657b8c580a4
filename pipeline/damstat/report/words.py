"""People's words for the ids and numbers in the tables."""

import math
from typing import Any

import pandas as pd

from damstat.storage.export import readable

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_UNITS = {"m3": "m³", "m3/s": "m³/s", "m2": "m²", "yd3": "yd³"}


def plain(name: Any) -> str:
    """`peak_outflow` as "Peak outflow"."""
    text = readable(name).replace("_", " ")
    return text[:1].upper() + text[1:]


def unit(name: str) -> str:
    return _UNITS.get(name, name)


def counted(count: float, noun: str) -> str:
    return f"{count:,.0f} {noun}" if count == 1 else f"{count:,.0f} {noun}s"


def listed(items: list[str]) -> str:
    return items[0] if len(items) == 1 else f"{', '.join(items[:-1])} and {items[-1]}"


def superscript(power: int) -> str:
    return str(power).translate(_SUPERSCRIPTS)


def power_of_ten(value: float, digits: int = 2) -> str:
    """0.00012 as "1.2 × 10⁻⁴"."""
    if value == 0 or not math.isfinite(value):
        return readable(float(value))
    mantissa, power = f"{value:.{digits - 1}e}".split("e")
    return f"{mantissa}\N{NO-BREAK SPACE}×\N{NO-BREAK SPACE}10{superscript(int(power))}"


def significant(value: Any, digits: int = 3) -> str:
    """A measured or predicted value, with no more digits than it deserves: 2865961 as "2,870,000"."""
    if pd.isna(value):
        return ""
    if value == 0 or math.isinf(value):
        return readable(float(value))
    rounded = float(f"{value:.{digits}g}")
    power = math.floor(math.log10(abs(rounded)))
    if not -4 < power < 12:
        return power_of_ten(rounded, digits)
    return f"{rounded:,.{max(0, digits - 1 - power)}f}".replace("-", "−")


def signed(value: float, places: int = 2) -> str:
    text = f"{value:+.{places}f}"
    return text[1:] if float(text) == 0 else text.replace("-", "−")


def one_in(rate: float) -> str:
    """0.000119 as "1 in 8,400"."""
    return f"1 in {significant(1 / rate, 2)}"
