"""Results go to standard output, and everything else to standard error."""

import json
import math
import sys
from typing import Any

import pandas as pd
import pyarrow as pa

from damstat.cli.streams import say
from damstat.storage.export import readable, write_csv

_TABLE_ROWS = 2000
_BATCH_ROWS = 100_000
_BAR_WIDTH = 30


def show(table: pd.DataFrame, style: str) -> None:
    """Prints a table as aligned text, CSV or JSON."""

    if style == "table":
        _aligned(table.head(_TABLE_ROWS))
        if len(table) > _TABLE_ROWS:
            say(f"These are the first {_TABLE_ROWS:,} of {len(table):,} rows. --format csv prints them all.")
    elif style == "json":
        print(json.dumps(records(table), allow_nan=False, default=str))
    else:
        sys.stdout.flush()
        nested = {name: "string" for name in table if table[name].dtype == object}
        for start in range(0, max(len(table), 1), _BATCH_ROWS):
            batch = table.iloc[start : start + _BATCH_ROWS].astype(nested)
            write_csv(pa.Table.from_pandas(batch, preserve_index=False), sys.stdout.buffer, header=not start)
        sys.stdout.buffer.flush()


def records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """The rows of a table for JSON, which has no infinity: an open limit is null like a missing one."""
    is_finite = table.notna() & ~table.isin([math.inf, -math.inf])
    return table.astype(object).where(is_finite, None).to_dict("records")


def show_steps(steps: dict[str, pd.DataFrame], style: str) -> None:
    """Prints the titled tables of `explain`."""

    if style == "json":
        print(json.dumps({title: records(table) for title, table in steps.items()}, default=str))
    elif style == "csv":
        cells = [
            (title, number, column, None if value is None else str(value))
            for title, table in steps.items()
            for number, row in enumerate(records(table), 1)
            for column, value in row.items()
        ]
        show(pd.DataFrame(cells, columns=["step", "row", "column", "value"]), style)
    else:
        for number, (title, table) in enumerate(steps.items(), 1):
            print(f"{number}. {readable(title)}\n")
            if len(table) == 1:
                pairs = [(name, readable(value, 6)) for name, value in records(table)[0].items() if value is not None]
                _aligned(pd.DataFrame(pairs), header=False)
            else:
                _aligned(table)
            print()


def _aligned(table: pd.DataFrame, header: bool = True) -> None:

    columns = []
    for name, values in table.items():
        cells = [readable(value, 4) for value in values.tolist()]
        if header:
            cells.insert(0, readable(name))
        width, right = max(map(len, cells), default=0), values.dtype.kind in "fiu"
        columns.append([cell.rjust(width) if right else cell.ljust(width) for cell in cells])
    for row in zip(*columns, strict=True):
        print("  ".join(row).rstrip())


def progress_bar(done: int, total: int | None) -> None:
    """Shows how much of a download has come."""
    filled = _BAR_WIDTH * done // total if total else 0
    bar = f"[{'#' * filled:<{_BAR_WIDTH}}] {done / total:4.0%} " if total else ""
    # A log file gets a line for every few megabytes, not for every block.
    if sys.stderr.isatty() or done == total or done % 2**22 == 0:
        print(f"\r{bar}{done / 1e6:.1f} MB", end="", file=sys.stderr, flush=True)
