"""Results go to standard output, and everything else to standard error."""

import json
import math
import re
import shutil
import sys
import textwrap
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any

import pandas as pd
import pyarrow as pa

from damstat.cli.streams import say
from damstat.storage.export import readable, write_csv

_TABLE_ROWS = 2000
_BATCH_ROWS = 100_000
_BAR_WIDTH = 30
# A longer cell runs over, so that it does not pad every row to its length.
_WIDEST_COLUMN = 200
_FOLD_INDENT = " " * 6
# A row's last cell is often a sentence. It starts in its column if it has so many characters there.
_LEAST_ROOM = 32


def show(table: pd.DataFrame, style: str, whole: bool = False) -> None:
    """Prints a table as aligned text, CSV or JSON.

    A `whole` one is for a reviewer: its text has every row and every digit, and its JSON keeps infinities.
    """
    if style == "table":
        _aligned(table if whole else table.head(_TABLE_ROWS), _exact_text if whole else _four_digits)
        if len(table) > _TABLE_ROWS and not whole:
            say(f"These are the first {_TABLE_ROWS:,} of {len(table):,} rows. --format csv prints them all.")
    elif style == "json":
        print(json.dumps(_exact_records(table) if whole else records(table), allow_nan=False, default=str))
    else:
        sys.stdout.flush()
        for start in range(0, max(len(table), 1), _BATCH_ROWS):
            batch = table.iloc[start : start + _BATCH_ROWS]
            columns = [_csv_column(values) for _, values in batch.items()]
            write_csv(pa.table(columns, list(map(str, batch.columns))), sys.stdout.buffer, header=not start)
        sys.stdout.buffer.flush()


def records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """The rows of a table for JSON, which has no infinity: an open limit is null like a missing one."""
    is_finite = table.notna() & ~table.isin([math.inf, -math.inf])
    return table.astype(object).where(is_finite, None).to_dict("records")


def show_steps(steps: dict[str, pd.DataFrame], style: str) -> None:
    """Prints the titled tables of `explain`, with every row. CSV and JSON also have every digit."""
    if style == "json":
        print(json.dumps({title: _exact_records(table) for title, table in steps.items()}, allow_nan=False))
    elif style == "csv":
        cells = [
            (title, number, column, _text_or_none(value))
            for title, table in steps.items()
            for number, row in enumerate(table.to_dict("records"), 1)
            for column, value in row.items()
        ]
        show(pd.DataFrame(cells, columns=["step", "row", "column", "value"]), style)
    else:
        for number, (title, table) in enumerate(steps.items(), 1):
            print(f"{number}. {readable(title)}\n")
            if len(table) == 1:
                (row,) = table.to_dict("records")
                pairs = [(name, readable(value, 6)) for name, value in row.items() if not _is_missing(value)]
                _aligned(pd.DataFrame(pairs), _four_digits, header=False)
            else:
                _aligned(table, _four_digits)
            print()


def _aligned(table: pd.DataFrame, written: Callable[[Any], str], header: bool = True) -> None:
    columns = []
    for name, values in table.items():
        cells = [written(value) for value in values.tolist()]
        if header:
            cells.insert(0, readable(name))
        width = min(max(map(len, cells), default=0), _WIDEST_COLUMN)
        is_right = values.dtype.kind in "fiu" or any(isinstance(value, Decimal) for value in values.head(100))
        columns.append([cell.rjust(width) if is_right else cell.ljust(width) for cell in cells])
    for row in zip(*columns, strict=True):
        print_row(row)


def print_row(cells: Sequence[str]) -> None:
    """Prints padded cells in a row. Those that a terminal has no room for continue under it, indented."""
    if not sys.stdout.isatty():
        print("  ".join(cells).rstrip())
        return
    width, lines = shutil.get_terminal_size().columns, list(cells[:1])
    for number, cell in enumerate(cells[1:], 2):
        needed = min(len(cell), _LEAST_ROOM) if number == len(cells) else len(cell)
        if len(lines[-1]) + 2 + needed <= width:
            lines[-1] += f"  {cell}"
        else:
            lines.append(_FOLD_INDENT + cell)
    for line in lines:
        for part in textwrap.wrap(
            line.rstrip(), width, subsequent_indent=_FOLD_INDENT, break_long_words=False, break_on_hyphens=False
        ):
            print(part)


def _four_digits(value: Any) -> str:
    return readable(value, 4)


def _exact_text(value: Any) -> str:
    """A cell with nothing left out. A line break, or a character that would steer the terminal, shows as its escape."""
    if isinstance(value, bool):
        return readable(value)
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return readable(value)
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", lambda found: repr(found[0])[1:-1], _text_or_none(value) or "")


def _csv_column(values: pd.Series) -> pa.Array:
    if values.dtype == object:
        return pa.array([_text_or_none(value) for value in values.tolist()], pa.string())
    return pa.array(values)


def _text_or_none(value: Any) -> str | None:
    """A list or a struct is written as JSON."""
    if isinstance(value, list | dict):
        return json.dumps(_for_json(value), ensure_ascii=False)
    return None if _is_missing(value) else str(value).lower() if isinstance(value, Decimal) else str(value)


def _exact_records(table: pd.DataFrame) -> list[dict[str, Any]]:
    rows = table.to_dict("records")
    return [{name: None if _is_missing(value) else _for_json(value) for name, value in row.items()} for row in rows]


def _for_json(value: Any) -> Any:
    """What JSON has no number for becomes text: "Infinity", "-Infinity", "NaN", or a decimal of many digits."""
    if isinstance(value, dict):
        return {str(key): _for_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_for_json(item) for item in value]
    if isinstance(value, Decimal | float) and not math.isfinite(value):
        return str(Decimal(value))
    if isinstance(value, Decimal):
        if value.as_tuple().exponent == 0:
            return int(value)
        return float(value) if Decimal(repr(float(value))) == value else str(value)
    return value if value is None or isinstance(value, str | int | float) else str(value)


def _is_missing(value: Any) -> bool:
    return value is None or value is pd.NA or value is pd.NaT or (isinstance(value, float) and math.isnan(value))


def progress_bar(done: int, total: int | None) -> None:
    """Shows how much of a download has come."""
    filled = _BAR_WIDTH * done // total if total else 0
    bar = f"[{'#' * filled:<{_BAR_WIDTH}}] {done / total:4.0%} " if total else ""
    # A log file gets a line for every few megabytes, not for every block.
    if sys.stderr.isatty() or done == total or done % 2**22 == 0:
        print(f"\r{bar}{done / 1e6:.1f} MB", end="", file=sys.stderr, flush=True)
