"""The guide to a run's tables: data/processed/index.md, and the first sheet of the workbook."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import pyarrow.compute as pc
import pyarrow.parquet as pq

from damstat import __version__
from damstat.report import words
from damstat.report.results import Results
from damstat.report.saving import markdown_text
from damstat.report.workbook import Workbook, fit_row, write_cell
from damstat.storage.store import TABLES_IN_PARTS, Store
from damstat.storage.tables import schema_of

_READ_FIRST = ("breach_uncertainty", "breach_errors", "failure_rates", "rate_cells", "rate_sources", "predictions")
_SYNTHETIC_NOTE = (
    "SYNTHETIC marks a table of made-up dams, which only shows the method. Where it is partly synthetic, the column "
    "`synthetic` says which rows are."
)
# In characters: the columns of the first sheet.
_WIDTHS = (26, 10, 17, 84, 42)


class Stage(Protocol):
    """What the guide needs to know of a stage."""

    @property
    def name(self) -> str:
        """Its name in dvc.yaml."""

    @property
    def doing(self) -> str:
        """What it does, in words."""

    @property
    def reads(self) -> Sequence[str]:
        """The tables that it reads."""

    @property
    def writes(self) -> Sequence[str]:
        """The tables that it writes."""


class Entry(NamedTuple):
    """One table in the guide."""

    table: str
    rows: int
    # "SYNTHETIC", "partly synthetic" or nothing.
    synthetic: str
    about: str


class Section(NamedTuple):
    """The tables under one heading."""

    title: str
    made_from: str
    entries: list[Entry]


def sections_of(results: Results, stages: Sequence[Stage]) -> list[Section]:
    """The few tables to read first, and then every table under the stage that writes it."""
    files = results.read("log", kind="input")
    entries = {table: _entry(results.store, table) for stage in stages for table in stage.writes}
    sections = [Section("Read these first", "", [entries[table] for table in _READ_FIRST if table in entries])]
    for stage in stages:
        sources = [*dict.fromkeys(files.message[files.stage == stage.name]), *stage.reads]
        made_from = f"Made from {words.listed(sources)}." if sources else "Made by damstat from no file."
        sections.append(Section(f"Stage {stage.name}: {stage.doing}", made_from, [entries[t] for t in stage.writes]))
    shared = [_entry(results.store, table) for table in TABLES_IN_PARTS]
    return [*sections, Section("Every stage", "Each stage writes its own part of these.", shared)]


def _entry(store: Store, table: str) -> Entry:
    schema, rows, mark = schema_of(table), store.count(table), ""
    # pyarrow 18 cannot read one column of a file with no rows.
    if rows and "synthetic" in store.stored_columns(table):
        with pq.ParquetFile(store.path(table)) as file:
            made_up = pc.sum(file.read(["synthetic"], use_threads=False)["synthetic"]).as_py()
        if made_up:
            mark = "SYNTHETIC" if made_up == rows else "partly synthetic"
    return Entry(table, rows, mark, schema.metadata[b"description"].decode())


def index_page(sections: Sequence[Section]) -> str:
    """The guide as Markdown, which also reads well as plain text."""
    lines = [
        "# The tables of this run",
        "",
        f"damstat {__version__} wrote this page. Each table is a Parquet file here, and most are CSV files in",
        "reports/tables/ too. `damstat dictionary TABLE` describes its columns, and `damstat sql` queries it.",
        "",
        _SYNTHETIC_NOTE,
    ]
    for section in sections:
        lines += ["", f"## {section.title}", ""]
        # An underscore within a word is no emphasis, and every table's name has one.
        lines += [markdown_text(section.made_from).replace(r"\_", "_"), ""] if section.made_from else []
        for entry in section.entries:
            marks = ", ".join(filter(None, [words.counted(entry.rows, "row"), entry.synthetic]))
            lines.append(f"- `{entry.table}` ({marks}): {entry.about}")
    return "\n".join(lines) + "\n"


def add_contents_sheet(
    book: Workbook, headlines: Sequence[str], sections: Sequence[Section], elsewhere: dict[str, str]
) -> None:
    """Adds the sheet of results and links. `elsewhere` has the file of each table that has no sheet."""
    sheet = book.add_worksheet("contents")
    sheet.hide_gridlines(2)
    for column, width in enumerate(_WIDTHS):
        sheet.set_column(column, column, width)
    link = book.add_format({"font_color": "#0563c1", "underline": 1, "valign": "top"})
    warning = book.add_format({"bold": True, "font_color": "#b34700", "valign": "top"})
    count = book.add_format({"num_format": "#,##0", "valign": "top", "align": "right", "indent": 1})

    def paragraph(row: int, text: str) -> None:
        sheet.merge_range(row, 0, row, 3, "", book.wrapped)
        write_cell(sheet, row, 0, text, book.wrapped)
        fit_row(sheet, row, text, sum(_WIDTHS[:4]))

    sheet.write_string(0, 0, f"Results of damstat {__version__}", book.title)
    for row, text in enumerate(headlines, 1):
        paragraph(row, text)
    row = len(headlines) + 2
    sheet.write_string(row, 0, "Sheets and tables", book.title)
    paragraph(row + 1, _SYNTHETIC_NOTE.replace("`", '"'))
    row += 2
    sheet.write_row(row, 0, ["table", "rows", "synthetic", "what it holds", "found in"], book.head)
    for section in sections:
        row += 1
        sheet.write_row(row, 0, [section.title, "", "", "", ""], book.shaded)
        for entry in section.entries:
            row += 1
            if entry.table in elsewhere:
                sheet.write_string(row, 0, entry.table, book.wrapped)
            else:
                sheet.write_url(row, 0, f"internal:'{entry.table}'!A1", link, entry.table)
            sheet.write_number(row, 1, entry.rows, count)
            write_cell(sheet, row, 2, entry.synthetic or None, warning)
            sheet.write_string(row, 3, entry.about, book.wrapped)
            fit_row(sheet, row, entry.about, _WIDTHS[3])
            sheet.write_string(row, 4, elsewhere.get(entry.table, "this workbook"), book.wrapped)
