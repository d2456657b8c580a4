"""Turns rows into an HTML table that the page's script can sort and filter. Every cell is escaped here."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from html import escape
from numbers import Real

import pandas as pd
from markupsafe import Markup

from damstat.report import cells, words
from damstat.report.cells import Column, Row
from damstat.report.words import Footnotes
from damstat.storage.export import readable
from damstat.storage.tables import schema_of

MOST_ROWS = 400


def html_table(
    rows: pd.DataFrame,
    columns: Mapping[str, Column | str],
    source: str = "",
    *,
    caption: str = "",
    group: Column | None = None,
    drill: Sequence[str] = (),
    marked: pd.Series | None = None,
    whole: bool = False,
    note: str = "",
) -> Markup:
    """A table of `rows`. `columns` maps each heading, which may end in "|unit", to a column's name or to a `Column`.

    `source` names the processed table. `group` puts the rows under subheadings. `drill` names a drill-down, and then
    the columns that identify a row for it. A long table opens with its first rows, unless it is `whole`.
    """
    if rows.empty:
        return Markup('<p class="note">There are none.</p>')
    first = rows.head(MOST_ROWS)
    shown = {heading: _column(column, rows) for heading, column in columns.items()}
    footnotes = Footnotes(cell for column in shown.values() if column.footnotes for cell in first[column.footnotes])
    shown = {heading: _with_numbers(column, footnotes) for heading, column in shown.items()}
    head = "".join(_heading(heading, column, source) for heading, column in shown.items())
    groups: dict[str, list[str]] = {}
    marks = [False] * len(first) if marked is None else marked.loc[first.index].tolist()
    for row, is_marked in zip(first.to_dict("records"), marks, strict=True):
        groups.setdefault(_html(group.show(row)) if group else "", []).append(
            _row(row, list(shown.values()), drill, is_marked)
        )
    bodies = "".join(_body(title, lines, len(shown)) for title, lines in groups.items())
    label = escape(Markup(caption).striptags() if isinstance(caption, Markup) else caption or f"Table of {source}")
    return Markup(
        f'<div class="table{" whole" if whole else ""}">{_title(caption, rows)}'
        f'<div class="scroll" tabindex="0" role="group" aria-label="{label}">'
        f"<table><thead><tr>{head}</tr></thead>{bodies}</table></div>"
        f"{_listed(footnotes)}{_foot(note, len(rows), source, bool(drill))}</div>"
    )


def _with_numbers(column: Column, footnotes: Footnotes) -> Column:
    def show(row: Row) -> str:
        reasons = footnotes.of(row[column.footnotes])
        numbers = ", ".join(map(str, reasons))
        marks = Markup('<span class="marks" title="{}">{}</span>').format("; ".join(reasons.values()), numbers)
        return Markup("{} {}").format(column.show(row), marks if reasons else "")

    return replace(column, show=show) if column.footnotes else column


def _listed(footnotes: Footnotes) -> str:
    items = "".join(f"<li>{escape(words.sentence(reason))}</li>" for reason in footnotes.reasons)
    return f'<ol class="footnotes">{items}</ol>' if items else ""


def _html(content: str) -> str:
    return str(content) if isinstance(content, Markup) else escape(content)


def _column(column: Column | str, rows: pd.DataFrame) -> Column:
    if isinstance(column, Column):
        return column
    if pd.api.types.is_numeric_dtype(rows[column]) and not pd.api.types.is_bool_dtype(rows[column]):
        return Column(column, cells.text(column).show, "n")
    return cells.text(column)


def _heading(heading: str, column: Column, source: str) -> str:
    title, _, unit = heading.partition("|")
    content, about = escape(title), ""
    if unit:
        content += f" <small>{escape(unit)}</small>"
    if source and column.style != "formula" and column.name in schema_of(source).names:
        description = schema_of(source).field(column.name).metadata[b"description"].decode()
        about = f' title="{escape(f"{column.name}: {description}")}"'
        content += f' <code class="id">{column.name}</code>'
    return f'<th scope="col" class="{column.style}"{about}>{content}</th>'


def _row(row: Row, columns: list[Column], drill: Sequence[str], is_marked: bool) -> str:
    contents = [_html(one.show(row)) if one.shows_missing or pd.notna(row[one.name]) else "" for one in columns]
    start = '<tr class="marked"' if is_marked else "<tr"
    if drill:
        key = escape("|".join(str(row[name]) for name in drill[1:]))
        start += f' data-drill="{drill[0]}" data-key="{key}"'
        contents[0] = f'<button class="link">{contents[0]}</button>'
    line = "".join(_cell(column, row[column.name], content) for column, content in zip(columns, contents, strict=True))
    return f"{start}>{line}</tr>\n"


def _cell(column: Column, value: object, content: str) -> str:
    attributes = f" class={column.style}" if column.style else ""
    if column.style == "n" and isinstance(value, Real) and not math.isnan(value):
        attributes += f" data-sort={max(-1e300, min(float(value), 1e300)):.8g}"
    return f"<td{attributes}>{content}</td>"


def _body(title: str, lines: list[str], width: int) -> str:
    heading = f'<tr class="group"><th scope="rowgroup" colspan="{width}">{title}</th></tr>' if title else ""
    return f"<tbody>{heading}{''.join(lines)}</tbody>"


def _title(caption: str, rows: pd.DataFrame) -> str:
    title = _html(caption)
    if "synthetic" in rows and rows.synthetic.any():
        title = f'<span class="badge synthetic">Synthetic data</span> {title}'
    return f'<p class="title">{title}</p>' if title else ""


def _foot(note: str, count: int, source: str, has_drill: bool) -> str:
    notes = [_html(note)] if note else []
    if count > MOST_ROWS:
        notes.append(f"These are the first {MOST_ROWS} of {readable(float(count))} rows.")
    if has_drill:
        notes.append('<span class="screen">Click a row to see what is behind it.</span>')
    if source:
        notes.append(f"From the table <code>{source}</code>.")
    return f'<p class="note">{" ".join(notes)}</p>' if notes else ""
