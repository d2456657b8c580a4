"""Turns a processed table into sortable HTML. Every cell is escaped here."""

from collections.abc import Sequence
from html import escape

import pandas as pd
from markupsafe import Markup

from damstat.storage.export import readable, scientific
from damstat.storage.store import schema_of

MOST_ROWS = 400
_SELF_EVIDENT = {"none", "year", "cases", "rows", "dams", "failures", "dam-years", "modes", "see unit"}
_SIGNED = ("mean_error", "published_mean_error", "bias", "bias_low", "bias_high")
_TWO_PLACES = ("band_2se", "published_band_2se", "rmse", "rmse_low", "rmse_high", "score", "score_low", "score_high")


def html_table(
    name: str, rows: pd.DataFrame, columns: str, drill: Sequence[str] = (), marked: pd.Series | None = None
) -> Markup:
    """`drill` names the kind of drill-down and then the columns that identify a row for it."""
    if rows.empty:
        return Markup('<p class="note">No rows.</p>')
    schema, names, shown = schema_of(name), columns.split(), rows.head(MOST_ROWS)
    numeric = [
        str(schema.field(column).type) in ("double", "int64") if column in schema.names else True for column in names
    ]
    about: dict[str, dict[bytes, bytes]] = {
        column: schema.field(column).metadata if column in schema.names else {} for column in names
    }
    head = "".join(_heading(column, about[column], number) for column, number in zip(names, numeric, strict=True))
    cells = [
        [_cell(column, value, number, about[column].get(b"unit")) for value in shown[column].tolist()]
        for column, number in zip(names, numeric, strict=True)
    ]
    starts = ['<tr class="marked"' if marked is not None and marked[row] else "<tr" for row in shown.index]
    if drill:
        keys = shown[list(drill[1:])].astype(str).agg("|".join, axis=1)
        starts = [
            f'{start} tabindex="0" data-drill="{drill[0]}" data-key="{escape(key)}"'
            for start, key in zip(starts, keys, strict=True)
        ]
    body = "\n".join(
        f"{start}>{''.join(row)}</tr>" for start, row in zip(starts, zip(*cells, strict=True), strict=True)
    )
    synthetic = '<strong class="synthetic">Synthetic data.</strong> ' * bool(
        "synthetic" in rows and rows.synthetic.any()
    )
    part = f"The first {MOST_ROWS} of {len(rows):,} rows. " * (len(rows) > MOST_ROWS)
    hint = " Click a row for what is behind it." * bool(drill)
    caption = f"<caption>{synthetic}{part}From <code>{name}</code>.{hint}</caption>"
    return Markup(
        f'<div class="scroll"><table class="sortable">{caption}<thead><tr>{head}</tr></thead>'
        f"<tbody>\n{body}</tbody></table></div>"
    )


def _heading(column: str, about: dict[bytes, bytes], number: bool) -> str:
    unit, description = (about.get(key, b"none").decode() for key in (b"unit", b"description"))
    small = f"<small>{escape(unit)}</small>" * (unit not in _SELF_EVIDENT and not unit.startswith("that of"))
    title = f' title="{escape(description)}"' * bool(about)
    return f'<th scope="col" tabindex="0"{" class=n" * number}{title}>{escape(column.replace("_", " "))}{small}</th>'


def _cell(column: str, value: object, number: bool, unit: bytes | None) -> str:
    if pd.isna(value):
        return "<td></td>"
    if not number:
        return f"<td>{escape(readable(value))}</td>"
    if unit in (b"per dam-year", b"per year") and value:
        # One notation down the column, so that rates can be compared at a glance.
        return f"<td class=n>{scientific(value)}</td>"
    if column in _SIGNED or column in _TWO_PLACES:
        places = 2 if column.startswith("published") or column.endswith(("low", "high")) else 3
        return f"<td class=n>{value:{'+' * (column in _SIGNED)}.{places}f}</td>"
    return f"<td class=n>{readable(value)}</td>"
