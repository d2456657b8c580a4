"""Writes tables as text that a spreadsheet or a terminal cannot mistake for commands."""

import codecs
import io
import math
import re
from pathlib import Path
from typing import IO, Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from damstat.core.errors import InputError
from damstat.storage import disk

# A spreadsheet runs a cell that starts so, even inside quotes.
_FORMULA = r"^([=+\-@\t\r])"
# But it takes this for the number that it is. Columns of text hold numbers too, such as the values of `explain`.
_NEGATIVE_NUMBER = r"^-(0|[1-9]\d*)(\.\d+)?(e[-+]?\d+)?$"


def write_csv(table: pa.Table, file: IO[bytes], header: bool = True) -> None:
    """Writes a table as CSV, in which no text starts a formula, and a negative number stays a number."""
    columns = [_inert(column) for column in table.columns]
    names = [re.sub(_FORMULA, r"'\1", name) for name in table.column_names]
    if header:
        file.write((",".join(_quoted(name) for name in names) + "\n").encode())
    for batch in pa.table(columns, names).to_batches():
        # Given an empty batch, Arrow writes out whatever its buffer last held.
        if batch.num_rows:
            pyarrow.csv.write_csv(batch, file, pyarrow.csv.WriteOptions(include_header=False))


def _quoted(name: str) -> str:
    return name if re.fullmatch(r"\w+", name) else '"' + name.replace('"', '""') + '"'


def save_csv(table: pa.Table | pd.DataFrame, path: Path) -> None:
    """Saves a table as a CSV file."""
    save_bytes(csv_bytes(table), path)


def csv_bytes(table: pa.Table | pd.DataFrame) -> bytes:
    """A table as the bytes of a CSV file that Excel opens rightly."""
    text = io.BytesIO()
    write_csv(pa.Table.from_pandas(table, preserve_index=False) if isinstance(table, pd.DataFrame) else table, text)
    # Excel needs the mark to read accents; plain files go without, which suits every other reader.
    content = text.getvalue()
    return content if content.isascii() else codecs.BOM_UTF8 + content


def save_bytes(content: bytes, path: Path) -> None:
    """Saves a file that a flag asked for."""
    try:
        disk.retry_while_locked(lambda: path.write_bytes(content))
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror}. Check its folder, and that it is not open or read-only."
        ) from None


def _inert(column: pa.ChunkedArray) -> pa.ChunkedArray:
    if pa.types.is_dictionary(column.type):
        column = column.cast(column.type.value_type)
    if not (pa.types.is_string(column.type) or pa.types.is_large_string(column.type)):
        return column
    starts = pc.unique(pc.utf8_slice_codeunits(column, 0, 1)).to_pylist()
    if any(start and re.match(_FORMULA, start) for start in starts):
        marked = pc.replace_substring_regex(column, _FORMULA, r"'\1")
        return pc.if_else(pc.match_substring_regex(column, _NEGATIVE_NUMBER), column, marked)
    return column


def readable(value: Any, digits: int = 3) -> str:
    """A value for people: a few significant digits, and nothing for what is missing."""
    if value is None or value is pd.NA or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, float):
        return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", str(value))
    if math.isinf(value):
        return "no limit" if value > 0 else "-inf"
    # Past this a float has no more digits to show.
    if abs(value) >= 1e15:
        return scientific(value, digits).replace("e+", "e")
    if value.is_integer() or abs(value) >= 10**digits:
        return f"{value:,.0f}" if abs(value) >= 10_000 else f"{value:.0f}"
    return scientific(value, digits) if abs(value) < 0.001 else f"{value:.{digits}g}"


def scientific(value: Any, digits: int = 3) -> str:
    """A number as 1.19e-4, to `digits` significant digits."""
    return f"{value:.{digits - 1}e}".replace("e-0", "e-")


def rate_text(rate: float | None) -> str:
    """A rate per dam-year as people read it everywhere, such as 1.2e-4; nothing if it is missing."""
    if rate is None or pd.isna(rate):
        return ""
    return scientific(rate, 2).replace("e+00", "") if rate and math.isfinite(rate) else readable(float(rate))
