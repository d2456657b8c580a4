"""Reads numbers with either decimal mark, thousands separators, a bound or a unit."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from damstat.ingest.messages import Fault, set_flag
from damstat.ingest.sheet import STORED_NUMBER, clean

_PARTS = re.compile(
    r"(?P<bound>[<>≤≥]=?)?\s*(?P<sign>[+-]?)(?P<digits>[0-9.,](?:[0-9.,']| (?=[0-9]{3}(?![0-9])))*)"
    r"(?P<exponent>[eE][+-]?[0-9]{1,3})?\s*(?P<unit>[A-Za-z(].*)?"
)
_WITH_POINT = re.compile(r"\d+\.?\d*|\.\d+|[1-9]\d{0,2}([, '])\d{3}(\1\d{3})*(\.\d*)?")
# Most cells are such as 12 or 12.5, and need no more work. With three decimals, the point might mark thousands.
_SIMPLE = re.compile(r"[0-9]{1,5}(\.[0-9][0-9]?)?")
# Single precision keeps six typed digits. Printed with nine or more, a number shows that it has been through it.
_TYPED_DIGITS, _PRINTED_DIGITS = 6, 9
_SWAP = str.maketrans(".,", ",.")


class BadCell(ValueError):
    """Completes the sentence that starts with the cell's text."""

    def __init__(self, fault: Fault | str, /, **fields: object) -> None:
        super().__init__(fault if isinstance(fault, str) else fault.text(**fields))
        self.fault = fault


class Number(NamedTuple):
    """A cell's number, with the unit and the bound (such as <) that it gives, if any."""

    value: float
    unit: str
    bound: str


def _split(cell: str) -> re.Match[str] | None:
    text = unicodedata.normalize("NFKC", clean(cell)).replace("−", "-").replace("’", "'")
    return _PARTS.fullmatch(f"{text[:-1]} ft" if text.endswith(("'", "′")) else text)


def _readings(parts: re.Match[str]) -> dict[str, float]:
    """The value under each decimal mark that can read it."""
    spellings = {"point": parts["digits"], "comma": parts["digits"].translate(_SWAP)}
    return {
        mark: float(parts["sign"] + re.sub("[, ']", "", digits) + (parts["exponent"] or ""))
        for mark, digits in spellings.items()
        if _WITH_POINT.fullmatch(digits)
    }


def is_number(cell: str) -> bool:
    """Whether the cell is a number under either decimal mark, with or without a unit."""
    parts = _split(cell)
    return bool(parts and _readings(parts))


def is_bare_number(cell: str) -> bool:
    """Whether the cell is a number with no unit."""
    parts = _split(cell)
    return bool(parts and _readings(parts) and not parts["unit"])


class NumberReader:
    """Reads the numbers of one file, taking the decimal mark from those that leave no doubt."""

    def __init__(self, cells: Iterable[str], separator: str = "", mark: str | None = None, role: str = "") -> None:
        self._role = role
        votes: Counter[str] = Counter()
        for cell in cells:
            if "." in cell and _SIMPLE.fullmatch(cell):
                votes["point"] += 1
            elif ("." in cell or "," in cell) and not cell.startswith(STORED_NUMBER) and (parts := _split(cell)):
                readings = _readings(parts)
                votes.update(readings.keys() if len(readings) == 1 else ())
        self._mark = mark or max(sorted(votes, reverse=True), key=votes.__getitem__, default=None)
        # Spreadsheets that write decimal commas separate with semicolons or tabs.
        self._point_is_decimal = separator not in (";", "\t")

    def read(self, cell: str) -> Number:
        """The cell's number. Raises `BadCell` if it has none, or an ambiguous one."""
        if self._mark != "comma" and _SIMPLE.fullmatch(cell):
            return Number(float(cell), "", "")
        parts = _split(cell)
        readings = _readings(parts) if parts else {}
        if not parts or not readings or not all(map(math.isfinite, readings.values())):
            raise BadCell(Fault.NOT_A_NUMBER)
        mark = "point" if cell.startswith(STORED_NUMBER) else self._mark
        if mark is None:
            mark = next(iter(readings))
            doubtful = len(set(readings.values())) > 1
            if doubtful and not (self._point_is_decimal and "." in parts["digits"]):
                remedies = " or ".join(set_flag(self._role, "decimal", one) for one in ("point", "comma"))
                raise BadCell(Fault.AMBIGUOUS_DECIMAL, remedies=remedies, **readings)
        if mark not in readings:
            raise BadCell(Fault.OTHER_DECIMAL_MARK, mark=mark)
        digits = len(re.sub(r"\D", "", parts["digits"]).lstrip("0"))
        return Number(_as_typed(readings[mark], digits), parts["unit"] or "", parts["bound"] or "")


def _as_typed(value: float, digits: int) -> float:
    """The number that was typed, if `value` has been through single precision: 15.24 for 15.239999771118164.

    Parquet files, DataFrames and GIS exports hold such numbers, and 15.24 m must stay on the edge at 50 ft.
    `digits` are the significant ones of its cell: an export may have rounded it to 15.23999977.
    """
    if digits < _PRINTED_DIGITS or not 1e-30 < abs(value) < 1e7:
        return value
    single = np.float32(value)
    typed = float(str(single))
    is_exact = math.isclose(float(single), value, rel_tol=5e-14)
    is_rounded = float(f"{float(single):.{digits}g}") == value and float(f"{typed:.{_TYPED_DIGITS}g}") == typed
    return typed if is_exact or is_rounded else value
