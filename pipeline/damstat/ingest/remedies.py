"""Spells the settings that errors and warnings suggest. Each is for one file, so that it cannot spoil another."""

import re

from damstat.core.units import find_unit
from damstat.ingest.schema import Field

PERCENT = "%"
# Both are always offered, since the reader cannot know which is meant.
_CUSTOMARY = {
    "length": ("ft", "m"),
    "area": ("acres", "m2"),
    "volume": ("acre-ft", "m3"),
    "time": ("h", "min"),
    "flow": ("cfs", "m3/s"),
    "speed": ("ft/h", "m/h"),
}


def flag(role: str, key: str, value: object) -> str:
    # Headers are matched without their punctuation, so what a shell or --set would misread can go.
    key = re.sub(r'["$`!=\\%]', "", key)
    setting = f"input.{role}.{key}={value}" if role else f"input.{key}={value}"
    return f"--set {setting}" if re.fullmatch(r"[\w.=-]+", setting, re.ASCII) else f'--set "{setting}"'


def meanings(wanted: Field, unit: str = "") -> list[str]:
    """What a column that holds this field can be mapped to, given the unit in its header if it has one."""
    if unit == PERCENT:
        return [f"{wanted.name} (percent)", f"{wanted.name} (fraction)"]
    if not (own := find_unit(wanted.unit)):
        return [wanted.name]
    units = [unit.lower() if unit.isalpha() else unit] if unit else _CUSTOMARY.get(own.dimension, [wanted.unit])
    return [f"{wanted.stem} ({one})" for one in units]


def mapping_flags(role: str, header: str, wanted: Field, unit: str = "") -> str:
    return " or ".join(flag(role, f"columns.{header}", meaning) for meaning in meanings(wanted, unit))
