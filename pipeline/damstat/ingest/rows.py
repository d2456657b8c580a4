"""Decides which rows are records: not a row of totals, nor one that input.where leaves out."""

import re

import numpy as np
import pyarrow as pa

from damstat.core.errors import some
from damstat.core.units import plain_key
from damstat.ingest.cells import DistinctCells, comparable
from damstat.ingest.headers.claims import positions_of
from damstat.ingest.headers.header import Header
from damstat.ingest.job import Job
from damstat.ingest.messages import Warn
from damstat.ingest.sheet import Body, clean

_TOTAL = re.compile(r"(grand )?totals?:?|sum", re.IGNORECASE)
_YEAR = re.compile(r"\d{4}")


def filters(header: Header, job: Job) -> dict[int, tuple[str, ...]]:
    """The cells that input.where keeps, by the position of their column. A field's name serves as its header."""
    found = {}
    for written, kept in job.settings.where.items():
        named = job.schema.spellings.get(plain_key(written))
        by_field = [column.index for column in header.columns if column.field is named]
        if positions := positions_of(written, header.cells, header.layout) or by_field:
            job.matched.add(("where", written))
            found[positions[0]] = kept
    return found


def drop_total(body: Body, read: list[int], header: Header, job: Job) -> None:
    """`read` are the places in `body.columns` of the columns that hold a field."""
    cells = [clean(body.columns[at][-1].as_py()) for at in sorted(read)] if len(body.row_numbers) > 1 else []
    if _TOTAL.fullmatch(next(filter(None, cells), "")):
        last = body.row_numbers[-1]
        job.warn(Warn.TOTAL_ROW, file=header.sheet.name, row=last)
        body.short_rows = [row for row in body.short_rows if row != last]
        body.row_numbers, body.columns, body.cut_in = body.row_numbers[:-1], [one[:-1] for one in body.columns], None


def distrust_last_cell(body: Body, indices: list[int], header: Header, job: Job) -> None:
    """In a download that was cut short, the 5 that ends the file may be the start of 55."""
    if not len(body.row_numbers):
        return
    if body.cut_in is None and body.is_unended and _ends_in_half_a_year(body, indices, header):
        body.cut_in = len(header.cells) - 1
    if body.cut_in is None:
        return
    job.warn(Warn.CUT_SHORT, file=header.sheet.name, row=body.row_numbers[-1])
    body.short_rows = [row for row in body.short_rows if row != body.row_numbers[-1]]
    if body.cut_in in indices and job.schema.tolerant:
        cells = body.columns[indices.index(body.cut_in)]
        empty = pa.array([""]).dictionary_encode() if pa.types.is_dictionary(cells.type) else pa.array([""])
        body.columns[indices.index(body.cut_in)] = pa.chunked_array([*cells[:-1].chunks, empty])


def _ends_in_half_a_year(body: Body, indices: list[int], header: Header) -> bool:
    """Whether the last cell is such as 19 or 6/5/197, under dates that all have their four digits."""
    last = len(header.cells) - 1
    if not any(column.index == last and column.field.kind in ("year", "date") for column in header.columns):
        return False
    cells = body.columns[indices.index(last)]
    above = [text for text in cells[-50:-1].to_pylist() if re.search("[1-9]", text) and not text.startswith("-")]
    is_half = re.fullmatch(r"(.*[/. -])?[12](\d\d?)?", cells[-1].as_py()) and not _YEAR.search(cells[-1].as_py())
    return bool(is_half and above) and all(map(_YEAR.search, above))


def apply_filters(body: Body, indices: list[int], header: Header, job: Job) -> int:
    """Keeps the rows that meet every condition, and gives the number of the others."""
    conditions = filters(header, job)
    if not conditions:
        return 0
    keep = np.ones(len(body.row_numbers), bool)
    for index, kept in conditions.items():
        cells = DistinctCells.of(body.columns[indices.index(index)])
        texts, wanted = [comparable(text) for text in cells.texts], set(map(comparable, kept))
        keep &= np.array([text in wanted for text in texts], bool)[cells.codes]
        for value in kept:
            if comparable(value) not in texts:
                place = f'{header.sheet.name}, column "{header.cells[index]}"'
                commonest = [clean(cells.texts[at])[:30] for at in np.argsort(-np.bincount(cells.codes), kind="stable")]
                job.warn(
                    Warn.FILTER_MATCHES_NO_ROW, place=place, value=value, cells=some(list(filter(None, commonest)))
                )
    body.row_numbers, body.columns = body.row_numbers[keep], [column.filter(keep) for column in body.columns]
    body.short_rows = np.intersect1d(np.array(body.short_rows, int), body.row_numbers).tolist()
    body.long_rows = np.intersect1d(np.array(body.long_rows, int), body.row_numbers).tolist()
    return int((~keep).sum())
