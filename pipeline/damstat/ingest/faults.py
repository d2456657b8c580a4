"""Decides what a bad cell costs: the cell, its row or the file. One cause is reported once."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from damstat.core.errors import some
from damstat.ingest.header import Header, Job
from damstat.ingest.messages import NOTABLE_SHARE, QUESTIONS, TWO_MEANINGS, Fault, Warn
from damstat.ingest.schema import PLAIN
from damstat.ingest.sheet import Body, clean
from damstat.ingest.values import NO_LABELS, ReadColumn

_LARGE_TABLE_ROWS = 1000
# Up to this many different cells with one fault are each quoted.
_QUOTED_APART = 5
_LIKE_A_CODE = re.compile(r"-(1|9+|8{2,})(\.0*)?|[A-Za-z][A-Za-z .]{0,19}")
_MAY_BE_A_CODE = (Fault.NOT_A_NUMBER, Fault.NOT_A_DATE, Fault.WRONG_SIGN)
_RAGGED = "more cells than the header"
# A label, and the positions of the rows that get it.
Mark = tuple[str, np.ndarray]


@dataclass
class Cause:
    """The cells of one column that have one fault."""

    read: ReadColumn
    fault: Fault | str
    rows: np.ndarray

    def cell(self, row: int) -> str:
        """The text of the column's cell at this position among the rows."""
        return clean(self.read.cells.texts[self.read.cells.codes[row]])

    def problem(self, job: Job) -> str:
        """The first cell, what is wrong with it, and the remedy."""
        cells, text = self.read.cells, self.cell(self.rows[0])
        problem = f'"{text[:60]}" {cells.problems[cells.codes[self.rows[0]]]}'
        if self.codes():
            # Those of the whole column, so that one remedy does not undo another.
            codes = [*job.settings.missing, *(code for cause in causes_in(self.read) for code in cause.codes())]
            remedy = job.flag("missing", ",".join(dict.fromkeys(codes)))
            problem += f" If it stands for a missing value, add it to input.missing: {remedy}."
        return problem

    def codes(self) -> list[str]:
        """The first cell, if it looks like a code for a missing value."""
        text = self.cell(self.rows[0])
        return [text] if self.fault in _MAY_BE_A_CODE and _LIKE_A_CODE.fullmatch(text) else []


def causes_in(read: ReadColumn) -> list[Cause]:
    """A column's bad cells, grouped by what is wrong with them."""
    by_fault: dict[Fault | str, list[int]] = {}
    for position, problem in read.cells.problems.items():
        by_fault.setdefault(problem.fault, []).append(position)
    causes = []
    for fault, positions in by_fault.items():
        together = (
            fault in (*QUESTIONS, *TWO_MEANINGS, Fault.UNKNOWN_CLASS, Fault.PURPOSE_NUMBER)
            or len(positions) > _QUOTED_APART
        )
        groups = [positions] if together else [[position] for position in positions]
        causes += [Cause(read, fault, read.cells.rows_with(group)) for group in groups]
    return [cause for cause in causes if len(cause.rows)]


def report_bad_cells(columns: list[ReadColumn], body: Body, header: Header, job: Job) -> dict[str, pa.Array]:
    """Refuses or warns, and gives the columns that mark the rows: `bad_cells`, `unreadable` and `ragged`."""
    count = len(body.row_numbers)
    ragged = np.searchsorted(body.row_numbers, body.long_rows)
    spoiling, minor = [], []
    for read in columns:
        if not read.column.field.incidental and read.column not in header.in_doubt:
            for cause in causes_in(read):
                if cause.fault is Fault.UNKNOWN_CLASS:
                    _warn_of_classes(cause, header, job)
                elif cause.fault in TWO_MEANINGS:
                    job.refusals.append(_problem_line(cause, body, header, job))
                elif _spoils_rows(cause, columns, header, job):
                    spoiling.append(cause)
                else:
                    minor.append(cause)
    unreadable = [(cause.read.column.field.name, cause.rows) for cause in spoiling] + [(_RAGGED, ragged)]
    _report_spoilt_rows(spoiling, unreadable, body, header, job)
    for cause in minor:
        column, rows = cause.read.column, len(cause.rows)
        job.warn(
            Warn.BAD_OPTIONAL_CELLS,
            in_doubt=column.field.decides_count and rows >= NOTABLE_SHARE * count,
            problem=_problem_line(cause, body, header, job),
            place=header.place(column),
            rows=rows,
        )
    is_ragged = np.zeros(count, bool)
    is_ragged[ragged] = True
    return {
        "bad_cells": row_labels([(cause.read.column.field.name, cause.rows) for cause in spoiling + minor], count),
        "unreadable": row_labels(unreadable, count),
        "ragged": pa.array(is_ragged),
    }


def _spoils_rows(cause: Cause, columns: list[ReadColumn], header: Header, job: Job) -> bool:
    """Whether the rows are of no use without these cells."""
    wanted, values = cause.read.column.field, cause.read.values
    for other in columns:
        makes_up = other.column.field.year_in == wanted.name or wanted.year_in == other.column.field.name
        if makes_up and not other.values.take(cause.rows).null_count:
            return False
    if job.schema.needs(wanted) or cause.fault is Fault.UNIT_ALONE:
        return True
    if wanted.descriptive:
        return False
    # To go on without most of a column, for want of an answer, would change the result.
    if cause.fault in QUESTIONS and (job.schema.is_required(wanted) or not header.layout.columns):
        return len(cause.rows) > (len(values) - values.null_count) / 3
    return False


def _report_spoilt_rows(spoiling: list[Cause], marks: list[Mark], body: Body, header: Header, job: Job) -> None:
    name, count = header.sheet.name, len(body.row_numbers)
    lines: dict[object, Cause] = {}
    for cause in sorted(spoiling, key=lambda cause: cause.rows[0]):
        # The decimal mark is one question for the whole file.
        lines.setdefault(cause.fault if cause.fault is Fault.AMBIGUOUS_DECIMAL else id(cause), cause)
    problems = [_problem_line(cause, body, header, job) for cause in lines.values()]
    if body.long_rows:
        problems.append(
            f"{name}, row {some(body.long_rows)}: there are more cells than headers. "
            "Quote any cell with a separator in it."
        )
    if not problems:
        return
    marked = len(np.unique(np.concatenate([rows for _, rows in marks])))
    tolerant = job.schema.tolerant and (header.layout is not PLAIN or count >= _LARGE_TABLE_ROWS)
    # An open question about a column in which few cells are filled is still one about all of them.
    unasked = any(cause.fault in QUESTIONS and cause.read.values.null_count == count for cause in spoiling)
    if tolerant and marked <= count / 4 and not unasked:
        cells = sum(len(rows) for _, rows in marks)
        in_doubt = marked >= NOTABLE_SHARE * count
        job.warn(
            Warn.BAD_CELLS, in_doubt=in_doubt, file=name, cells=cells, marked=marked, rows=count, first=problems[0]
        )
    else:
        job.refusals += problems


def _problem_line(cause: Cause, body: Body, header: Header, job: Job) -> str:
    first, *others = body.row_numbers[cause.rows[:9]]
    line = f'{header.sheet.name}, row {first}, column "{cause.read.column.header}": {cause.problem(job)}'
    if len(cause.rows) > 9:
        return f"{line} The same holds for {len(cause.rows) - 1:,} more rows, from row {others[0]} on."
    return f"{line} The same holds for {', '.join(f'row {row}' for row in others)}." if others else line


def unknown_classes(read: ReadColumn) -> list[str]:
    """The different cells of a column that name no known class, sorted."""
    problems = read.cells.problems
    return sorted({clean(read.cells.texts[at]) for at in problems if problems[at].fault is Fault.UNKNOWN_CLASS})


def _warn_of_classes(cause: Cause, header: Header, job: Job) -> None:
    wanted, texts = cause.read.column.field, unknown_classes(cause.read)
    job.warn(
        Warn.UNKNOWN_CLASS,
        in_doubt=wanted.decides_count and len(cause.rows) >= NOTABLE_SHARE * len(cause.read.values),
        place=header.place(cause.read.column),
        texts=some([f'"{text[:30]}"' for text in texts]),
        known=", ".join(wanted.choices),
        remedy=job.flag(f"values.{wanted.name}.{texts[0][:100]}", "CLASS"),
    )


def row_labels(marks: list[Mark], count: int) -> pa.Array:
    """A column that holds each row's labels, joined by semicolons, and is missing where a row has none."""
    labels = sorted({label for label, rows in marks if len(rows)})
    if not labels:
        return pa.nulls(count, NO_LABELS)
    marked = np.unique(np.concatenate([rows for _, rows in marks]))
    # Each label splits the groups of rows that have so far had the same labels.
    groups, texts = np.zeros(len(marked), np.int64), [""]
    for label in labels:
        has_it = np.isin(marked, np.concatenate([rows for name, rows in marks if name == label]))
        kinds, groups = np.unique(2 * groups + has_it, return_inverse=True)
        texts = [f"{texts[kind // 2]}; {label}".lstrip("; ") if kind % 2 else texts[kind // 2] for kind in kinds]
    codes = np.full(count, -1, np.min_scalar_type(-len(texts) - 1))
    codes[marked] = groups
    return pa.DictionaryArray.from_arrays(pa.array(codes, mask=codes < 0), texts)
