"""Units as people spell them, and exact factors between them."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

FOOT = 0.3048
ACRE = 43_560 * FOOT**2
PSF = 4.4482216152605 / FOOT**2


class Unit(NamedTuple):
    """What a unit measures, and its size in SI units."""

    dimension: str
    in_si: float


_SPELLINGS = {
    Unit("length", 1.0): "m meter meters metre metres mètres metros metri mtr mtrs masl м 米",
    Unit("length", 0.001): "mm",
    Unit("length", 0.01): "cm",
    Unit("length", 1000.0): "km",
    Unit("length", FOOT): "ft foot feet",
    Unit("length", FOOT / 12): "in inch inches",
    Unit("length", 3 * FOOT): "yd yard yards",
    Unit("length", 5280 * FOOT): "mi mile miles",
    Unit("area", 1.0): "m2 sqm",
    Unit("area", 1e4): "ha hectares",
    Unit("area", 1e6): "km2 sqkm skm",
    Unit("area", FOOT**2): "ft2 sqft",
    Unit("area", ACRE): "ac acre acres",
    Unit("volume", 1.0): "m3 cum cubicm cumeters cumetres cubicmeters cubicmetres",
    Unit("volume", 1e-3): "litre litres liter liters",
    Unit("volume", 1e3): "dam3 ml megalitres megaliters",
    Unit("volume", 1e6): "mm3 hm3 mcm gl",
    Unit("volume", 1e9): "km3 bcm",
    Unit("volume", FOOT**3): "ft3 cuft cubicfeet",
    Unit("volume", 27 * FOOT**3): "yd3 cy cuyd cubicyards",
    Unit("volume", ACRE * FOOT): "acft af acreft acrefeet acrefoot",
    Unit("volume", 1e3 * ACRE * FOOT): "kaf taf",
    Unit("volume times length", 1.0): "m4",
    Unit("time", 1.0): "s sec seconds",
    Unit("time", 60.0): "min mins minutes",
    Unit("time", 3600.0): "h hr hrs hour hours",
    Unit("time", 86_400.0): "day days",
    Unit("flow", 1.0): "m3s m3sec cms cumec cumecs",
    Unit("flow", 0.001): "ls lps",
    Unit("flow", FOOT**3): "cfs ft3s ft3sec cubicftsecond",
    Unit("flow", 1e3 * FOOT**3): "kcfs",
    Unit("speed", 1 / 3600): "mh mhr",
    Unit("speed", FOOT / 3600): "fth fthr",
    Unit("stress", PSF): "psf lbft2",
    Unit("stress", 1000 * PSF): "ksf",
    Unit("stress", 1000.0): "kpa",
    Unit("stress", 1.0): "pa",
    Unit("erodibility", FOOT / 3600 / PSF): "fthrpsf fthpsf",
    Unit("erodibility", 1e-6): "cm3ns",
}
_UNITS = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}
# What may stand beside a unit of volume or flow, as in "10^6 m3", "1,000 cfs" and "m3 x 10^6".
_MULTIPLES = {
    1e3: "103 1e3 1e03 1000 thousand thousands thousandsof",
    1e4: "104 1e4",
    1e6: "106 1e6 1e06 1000000 mio mill mln million millions millionsof",
    1e8: "108 1e8",
    1e9: "109 1e9 billion",
}
_UNITS |= {
    scaled: Unit(unit.dimension, multiple * unit.in_si)
    for spelling, unit in _UNITS.items()
    if unit.dimension in ("volume", "flow")
    for multiple, words in _MULTIPLES.items()
    for word in words.split()
    for scaled in (word + spelling, spelling + word, f"{spelling}x{word}")
}
# After its unit, as in "m3 x 10^-6", a negative power is left unknown: old tables mean millions by it.
_UNITS |= {
    f"{ten}minus{power}{spelling}": Unit(unit.dimension, 10.0**-power * unit.in_si)
    for unit, spellings in _SPELLINGS.items()
    for spelling in spellings.split()
    for ten in ("10", "1e")
    for power in (3, 6)
}
_NEGATIVE_POWER = re.compile(r"(?:(?:\^|\*\*|(?<=1[eE])) ?[({]?[-–−]|−) ?0?(\d)(?!\d)[)}]?")
# With a plain hyphen it may be a power that has lost its place, or only a joint between words.
_HYPHEN_OR_POWER = re.compile(r"(?<!\d)10[-–](\d)(?!\d)")
_PER_TIME = re.compile(r"(?<![a-z])(s|sec|h|hr)(?:minus|-)1(?!\d)")
# The datum of an elevation, as in "ft NAVD88", is no part of its unit.
_DATUM = re.compile(r"(?<=[a-z.])[ ,_]+(above )?(n[ag]vd[ _-]?\d*|a?msl|a\.?s\.?l\.?|ahd|aod|(mean )?sea level)$")


@lru_cache(maxsize=4096)
def plain_key(text: str) -> str:
    """Text without its case, spaces and punctuation, by which units, headers and classes are looked up."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text).lower())


def with_powers_spelt(text: str) -> str:
    """The text with each negative power in letters, which outlast the loss of punctuation: 10minus3 for 10^-3."""
    spelt = _NEGATIVE_POWER.sub(r"minus\1", unicodedata.normalize("NFKC", text))
    return _PER_TIME.sub(r"\1", _HYPHEN_OR_POWER.sub(r"10dash\1", spelt))


@lru_cache(maxsize=4096)
def find_unit(text: str) -> Unit | None:
    """The unit that `text` spells, whatever its case and punctuation: `ac-ft`, `m³/s`, `10^6 m3`, `in feet`."""
    bare = _DATUM.sub("", with_powers_spelt(text).lower()).removeprefix("in ").removeprefix("in_")
    return _UNITS.get(plain_key(bare).removeprefix("x"))


def factor(source: str, target: str) -> float | None:
    """What to multiply by to turn `source` into `target`; None if either is unknown or they differ in kind."""
    old, new = find_unit(source), find_unit(target)
    if old is None or new is None or old.dimension != new.dimension:
        return None
    return old.in_si / new.in_si


def convert(value: float, source: str, target: str) -> float:
    """The amount in the unit `target` of a value in the unit `source`."""
    scale = factor(source, target)
    if scale is None:
        raise ValueError(f"cannot convert {source} to {target}")
    # Twelve digits drop the conversion's rounding error, so that 12.192 m is not just under 40 ft.
    return value if scale == 1 else float(f"{value * scale:.12g}")
