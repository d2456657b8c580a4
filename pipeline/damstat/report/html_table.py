"""Turns rows into an HTML table that the page's script can sort, filter and hand out. Every cell is escaped here."""

import json
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from html import escape
from numbers import Real
from operator import itemgetter

import pandas as pd
from markupsafe import Markup

from damstat.report import cells, words
from damstat.report.cells import Column, Row
from damstat.report.words import Footnotes
from damstat.storage.export import readable
from damstat.storage.tables import schema_of

MOST_ROWS = 400
# These say what a number is of, so a copy of a table has them even where the page has them in a heading.
_CONTEXT = ("source", "synthetic", "scope", "database", "method", "cases", "cut")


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
    stacked: bool = False,
    note: str = "",
) -> Markup:
    """A table of `rows`. `columns` maps each heading, which may end in "|unit", to a column's name or to a `Column`.

    `source` names the processed table. `group` puts the rows under subheadings. `drill` names a drill-down, and then
    the columns that identify a row for it. A long table opens with its first rows, unless it is `whole`. On a phone a
    `stacked` table has each row's name and formula on lines of their own, above its numbers.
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
    values = _values_to_copy([*([group] if group else []), *shown.values()], rows)
    for row, is_marked in zip(first.to_dict("records"), marks, strict=True):
        attributes = _attribute("data-values", [_plain(value(row)) for value in values.values()])
        attributes += ' class="marked"' if is_marked else ""
        line = _row(row, list(shown.values()), drill, attributes)
        groups.setdefault(_html(group.show(row)) if group else "", []).append(line)
    styles = " ".join(["table", *(["whole"] if whole else []), *(["stacked"] if stacked else [])])
    # A copy's name says if it holds only a part.
    name = (source or "table") + (f"_first_{MOST_ROWS}_rows" if len(rows) > MOST_ROWS else "")
    bodies = "".join(_body(title, lines, len(shown)) for title, lines in groups.items())
    label = escape(Markup(caption).striptags() if isinstance(caption, Markup) else caption or f"Table of {source}")
    return Markup(
        f'<div class="{styles}" data-name="{name}"{_attribute("data-columns", list(values))}>{_title(caption, rows)}'
        f'<div class="scroll" tabindex="0" role="group" aria-label="{label}">'
        f"<table><thead><tr>{head}</tr></thead>{bodies}</table></div>"
        f"{_listed(footnotes)}{_foot(note, len(rows), source, bool(drill))}</div>"
    )


def _values_to_copy(columns: list[Column], rows: pd.DataFrame) -> dict[str, Callable[[Row], object]]:
    """By heading, how to get each value of a copy: one value to a cell, and not the words that the page shows."""
    values: dict[str, Callable[[Row], object]] = {name: itemgetter(name) for name in _CONTEXT if name in rows}
    for column in columns:
        for name in (column.name, *column.also, column.footnotes):
            if name is not None and name in rows:
                values[f"{name} ({column.unit})" if column.unit else name] = itemgetter(name)
        if column.labels is not None:
            heading = "formula" if column.style == "formula" else f"{column.name}_name"
            values[heading] = partial(_label_of, column.name, column.labels)
    return values


def _label_of(name: str, labels: Mapping[str, str], row: Row) -> str | None:
    return labels.get(row[name])


def _plain(value: object) -> object:
    """A value for JSON. A fraction keeps six digits."""
    if pd.isna(value):
        return None
    if not isinstance(value, float):
        return value
    if math.isinf(value):
        return readable(value)
    return int(value) if value.is_integer() and abs(value) < 1e15 else float(f"{value:.6g}")


def _attribute(name: str, values: list[object]) -> str:
    """JSON within single quotes, which spares its many double ones their escapes."""
    content = json.dumps(values, separators=(",", ":"), ensure_ascii=False, default=str)
    return f""" {name}='{escape(content, quote=False).replace("'", "&#39;")}'"""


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


def _row(row: Row, columns: list[Column], drill: Sequence[str], attributes: str) -> str:
    contents = [_html(one.show(row)) if one.shows_missing or pd.notna(row[one.name]) else "" for one in columns]
    start = f"<tr{attributes}"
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
