"""The command that predicts a dam. It prints for people, or as CSV or JSON a batch at a time."""

import json
import sys
import textwrap
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd
import pyarrow as pa

from damstat.api import Default
from damstat.api.predict import Request
from damstat.breach.equations.catalogue import WHOLE_BREACH
from damstat.breach.equations.symbols import RECOMMENDED
from damstat.breach.prediction.messages import WORDS, DamFlag, Flag, Remark, flags_of
from damstat.breach.prediction.methods import column_for
from damstat.breach.prediction.predict import unit_of
from damstat.cli.arguments import add_dam_flags, add_shared, dam_values, with_params_file
from damstat.cli.printing import records
from damstat.cli.streams import say, terminal_width
from damstat.storage.export import readable, write_csv

_OPTIONS = ("units", "intervals", "only", "locked", "cases", "figure", "by_method", "codes", "report")
_LEAST_ROOM = 24
_INDENT = " " * 8
_MOST_ROWS = 2000
# Rows share their flags until they are written, so only so many are turned into text at once.
_PART_ROWS = 20_000
# These would repeat on row after row.
_UNDER_THE_TABLE = {*Remark.wordings(), *DamFlag.wordings(), Flag.STAND_IN.code, Flag.RANGE_UNCHECKED.code}


def add_predict(command: ArgumentParser) -> None:
    """Declares the arguments of `damstat predict`."""
    add_shared(command, "set", "format", "figure")
    command.add_argument("file", nargs="?", metavar="FILE", help="dams or pool levels, or an NID file")
    command.add_argument("--units", choices=["si", "us"], default=Default("si"), help="of the results (default: si)")
    command.add_argument(
        "--intervals",
        choices=["calibrated", "regenerated", "published"],
        default=Default("calibrated"),
        help="where the limits come from (default: calibrated)",
    )
    command.add_argument(
        "--only",
        action="append",
        default=[],
        metavar="NAME",
        help="only recommended, a method such as froehlich2008, an equation or a quantity",
    )
    command.add_argument("--by-method", action="store_true", help="one line for each method: its whole breach")
    command.add_argument("--locked", action="store_true", help="add rows for the equations that lack an input")
    command.add_argument("--codes", action="store_true", help="add each flag's code and the file's row to CSV and JSON")
    command.add_argument("--equations", action="append", metavar="FILE", help="equations of your own")
    command.add_argument("--breach", dest="cases", metavar="FILE", help="fit and calibrate on this database")
    command.add_argument("--report", metavar="FILE.html", help="write a printable memo for these dams")
    add_dam_flags(command)


def run_predict(arguments: Namespace) -> None:
    """Prints the predictions for the dams."""
    for_people = arguments.format == "table"
    request = Request(
        dams=arguments.file,
        values=dam_values(arguments),
        settings=with_params_file(arguments),
        for_people=for_people,
        as_command=True,
        **{name: getattr(arguments, name) for name in _OPTIONS},
    )
    batches = request.batches(_show_progress)
    if not for_people:
        _stream(batches, arguments.format)
    elif arguments.by_method:
        _show_methods(_first_dams(batches))
    else:
        _show_equations(_first_dams(batches))
    if arguments.report:
        say(f"Memo: {arguments.report}")


def _stream(batches: Iterator[pd.DataFrame], style: str) -> None:
    sys.stdout.flush()
    output = sys.stdout.buffer
    parts = (batch[start : start + _PART_ROWS] for batch in batches for start in range(0, len(batch), _PART_ROWS))
    if style == "csv":
        for number, part in enumerate(parts):
            write_csv(pa.Table.from_pandas(part, preserve_index=False, nthreads=1), output, header=not number)
    else:
        for number, part in enumerate(parts):
            output.write(b", " if number else b"[")
            output.write(json.dumps(records(part), allow_nan=False)[1:-1].encode())
        output.write(b"]\n")
    output.flush()


def _show_progress(done: int, count: int) -> None:
    in_place = sys.stderr.isatty() and done < count
    print(f"Predicted {done:,} of {count:,} dams", end="\r" if in_place else "\n", file=sys.stderr, flush=True)


def _first_dams(batches: Iterator[pd.DataFrame]) -> pd.DataFrame:
    """As many whole dams as suit a terminal. The rest are still read, for their counts and warnings."""
    table = next(batches)
    count = table.source_row.nunique() + sum(batch.source_row.nunique() for batch in batches)
    shown = table[table.source_row.isin(table.source_row.head(_MOST_ROWS))]
    if shown.source_row.nunique() < count:
        say(f"These are the first {shown.source_row.nunique():,} of {count:,} dams. --format csv prints them all.")
    return shown


class _Notes:
    """Flags that are printed once, under the first table that has them, and referred to by number."""

    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}
        self._printed = 0

    def refer_to(self, texts: list[str]) -> str:
        numbers = sorted(self._numbers.setdefault(text, len(self._numbers) + 1) for text in texts)
        return f"[{', '.join(map(str, numbers))}]" if numbers else ""

    def print_new(self) -> None:
        if self._printed < len(self._numbers):
            print()
        for text, number in list(self._numbers.items())[self._printed :]:
            _wrapped(f"  [{number}] ", text)
        self._printed = len(self._numbers)


def _show_equations(table: pd.DataFrame) -> None:
    """The recommended values first, then every equation."""
    notes, is_recommended = _Notes(), table.equation.isin(list(RECOMMENDED))
    first = table[is_recommended | (table.equation.isna() & is_recommended.any())]
    others = table.drop(first.index)
    if len(first):
        print("Recommended values, with their 95% limits")
        _by_dam(first, notes)
    if len(first) and len(others):
        print()
    if len(others):
        print("Each equation, with its 95% limits")
        _by_dam(others, notes)


def _by_dam(table: pd.DataFrame, notes: _Notes) -> None:
    lines = []
    for row in records(table):
        flags = flags_of(row["flags"], row["flag_codes"])
        beside = "; ".join(text for code, text in flags if code not in _UNDER_THE_TABLE)
        numbers = notes.refer_to([text for code, text in flags if code in _UNDER_THE_TABLE])
        cells = [
            WORDS.get(row["quantity"]),
            row["equation"],
            *map(_rounded, (row["value"], row["lower"], row["upper"])),
        ]
        lines.append((row, [*cells, row["unit"]], f"{numbers} {beside}".strip()))
    _print_lines([["quantity", "equation", "value", "lower", "upper", "unit"]], lines, numeric=range(2, 5))
    notes.print_new()


def _show_methods(table: pd.DataFrame) -> None:
    units = "si" if column_for("breach_width", "si") in table else "us"
    notes, lines = _Notes(), []
    for row in records(table):
        sizes = [*(row[column_for(quantity, units)] for quantity in WHOLE_BREACH), row["width_over_height"]]
        texts = [text for _, text in flags_of(row["flags"], row["flag_codes"])]
        lines.append((row, [row["method"], *map(_rounded, sizes), row["within_ranges"]], notes.refer_to(texts)))
    header = [
        ["", "bottom", "mean", "top", "slope", "time", "peak", "width /", "within the"],
        ["method", *(unit_of(quantity, units)[0] for quantity in WHOLE_BREACH), "height", "ranges of"],
    ]
    print("One breach for each method; --format csv adds the limits")
    _print_lines(header, lines, numeric=range(1, 8))
    notes.print_new()


def _print_lines(
    header: list[list[str]], lines: list[tuple[dict[str, Any], list[Any], str]], numeric: Sequence[int]
) -> None:
    """Aligned cells, then flags that wrap in what is left of the line; each dam under its name."""
    texts = [[readable(cell) for cell in cells] for _, cells, _ in lines]
    widths = [max(map(len, column)) for column in zip(*header, *texts, strict=True)]

    def aligned(cells: list[str]) -> str:
        padded = [
            cell.rjust(width) if place in numeric else cell.ljust(width)
            for place, (cell, width) in enumerate(zip(cells, widths, strict=True))
        ]
        return "  " + "  ".join(padded) + "  "

    for cells in header:
        _wrapped(aligned(cells), "flags" if cells is header[-1] else "")
    dam = None
    for (row, _, flags), cells in zip(lines, texts, strict=True):
        if row["source_row"] != dam and (
            row["name"] != "dam" or lines[0][0]["source_row"] != lines[-1][0]["source_row"]
        ):
            _wrapped("", f"{row['name']} ({row['dam_id']})" if row.get("dam_id") else row["name"])
        dam = row["source_row"]
        _wrapped(aligned(cells) if any(cells) else "  ", flags)


def _wrapped(start: str, text: str) -> None:
    """Prints `text` beside `start`, or under it in a terminal that leaves too little room there."""
    width = terminal_width()
    if text and len(start) + min(len(text), _LEAST_ROOM) > width and len(start) > len(_INDENT):
        print(start.rstrip())
        start = _INDENT
    lines = textwrap.wrap(readable(text), max(width - len(start), _LEAST_ROOM)) or [""]
    print((start + f"\n{'':{len(start)}}".join(lines)).rstrip())


def _rounded(value: float | None) -> str:
    """Three digits: no breach equation is good for more."""
    if value is None:
        return ""
    return f"{float(f'{value:.3g}'):,.0f}" if abs(value) >= 999.5 else f"{value:.3g}"
