"""The kinds of column that a table of the page can have. Templates know this module as `cell`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd
from markupsafe import Markup, escape

from damstat.report import words
from damstat.report.formulas import FITTED, Formula
from damstat.storage.export import rate_text, readable, scientific

Row = Mapping[Any, Any]


@dataclass(frozen=True)
class Column:
    """How one column of a table is shown."""

    # The processed table's column that it shows and is sorted by. Where that is missing, the cell is empty.
    name: str
    # Text is escaped by the table, and `Markup` is taken as it is.
    show: Callable[[Row], str]
    # "n" aligns right and sorts by number, "prose" gets room for sentences.
    style: str = ""
    shows_missing: bool = False
    # The column whose reasons stand under the table. The cell ends with their numbers.
    footnotes: str | None = None
    # The other columns that the cell shows, which a copy of the table gives as columns of their own.
    also: tuple[str, ...] = ()
    # The name for people of each id, which a copy gives beside the id.
    labels: Mapping[str, str] | None = None
    # For a copy's headings, where the columns' names have no unit.
    unit: str = ""


def with_id(label: str, name: str) -> Markup:
    """A name for people, with the id for scripts that the page shows on request."""
    return Markup(f'<span title="{escape(name)}">{escape(label)}</span> <code class="id">{escape(name)}</code>')


def _over(main: str, small: str) -> Markup:
    return Markup(f"{escape(main)} <small>{escape(small)}</small>")


def text(name: str) -> Column:
    """A column of values as they are."""
    return Column(name, lambda row: readable(row[name]))


def prose(name: str) -> Column:
    """A column of sentences."""
    return Column(name, lambda row: readable(row[name]), "prose")


def plain(name: str) -> Column:
    """An id as words: `peak_outflow` shows as "Peak outflow"."""
    return Column(name, lambda row: words.plain(row[name]))


def named(name: str, labels: Mapping[str, str]) -> Column:
    """A column of ids, shown by their `labels`."""
    return Column(
        name, lambda row: with_id(labels.get(row[name], words.plain(row[name])), row[name]), "name", labels=labels
    )


def name(column: str) -> Column:
    """A column of names, kept wide enough to read."""
    return Column(column, text(column).show, "name")


def code(name: str) -> Column:
    """A column in the typeface of code."""
    return Column(name, lambda row: Markup("<code>{}</code>").format(row[name]), "code")


def one_of(name: str, wordings: Mapping[Any, str]) -> Column:
    """A column of codes, shown by their `wordings`."""
    return Column(name, lambda row: wordings.get(row[name], readable(row[name])))


def unit(name: str = "unit") -> Column:
    """A column of units."""
    return Column(name, lambda row: words.unit(row[name]))


def number(name: str, digits: int = 3) -> Column:
    """A column of numbers with so many significant `digits`."""
    return Column(name, lambda row: words.significant(row[name], digits), "n")


def count(name: str) -> Column:
    """A column of whole numbers, with thousands marked."""
    return Column(name, lambda row: f"{row[name]:,.0f}", "n")


def fixed(name: str, places: int = 2, prefix: str = "") -> Column:
    """A column of numbers with so many decimal `places`."""
    return Column(name, lambda row: f"{prefix}{row[name]:.{places}f}".replace("-", "−"), "n")


def signed(name: str, places: int = 2) -> Column:
    """A column of numbers with their signs."""
    return Column(name, lambda row: words.signed(row[name], places), "n")


def percent(name: str) -> Column:
    """A column of shares, as percentages."""
    return Column(name, lambda row: f"{row[name]:.0%}".replace("-", "−"), "n")


def power(name: str) -> Column:
    """A column of rates or probabilities, as 1.2e-4."""
    return Column(name, lambda row: rate_text(row[name]), "n")


def figure(name: str) -> Column:
    """A column that holds both counts and rates."""
    return Column(name, lambda row: scientific(row[name]) if 0 < row[name] < 0.01 else readable(row[name]), "n")


def rate(name: str = "rate", missing: str = "") -> Column:
    """A rate or an annual probability in both forms: 1.2e-4, and 1 in 8,400."""

    def show(row: Row) -> str:
        if pd.isna(row[name]):
            return missing
        if not row[name]:
            return "0"
        return _over(rate_text(row[name]), words.one_in(row[name]))

    return Column(name, show, "n", shows_missing=True)


def span(low: str, high: str, kind: Callable[..., Column] = number, *options: Any) -> Column:
    """Two columns as "0.45 to 3.3", each written as `kind` writes it."""
    first, last = kind(low, *options), kind(high, *options)

    def show(row: Row) -> str:
        if pd.isna(row[high]):
            return f"{first.show(row)} or more"
        return f"{first.show(row)} to {last.show(row)}"

    return Column(low, show, "n", also=(high,))


def above(main: Column, small: Column, or_empty: bool = False) -> Column:
    """One cell with a second, smaller line, such as a value over its limits. `or_empty` shows that line alone too."""

    def show(row: Row) -> str:
        first = "" if pd.isna(row[main.name]) else main.show(row)
        return first if pd.isna(row[small.name]) else _over(first, small.show(row))

    return Column(main.name, show, main.style, shows_missing=or_empty, also=_joined(main, small))


def _joined(first: Column, second: Column) -> tuple[str, ...]:
    return *first.also, second.name, *second.also


def in_unit(column: Column, its_unit: str) -> Column:
    """The column, with the unit that its names lack."""
    return replace(column, unit=its_unit)


def beside_print(ours: Column, printed: Column) -> Column:
    """Our figure, with a paper's under it that the page shows on request."""
    both = Markup('{} <small class="printed">{}</small>')
    return Column(
        ours.name, lambda row: both.format(ours.show(row), printed.show(row)), ours.style, also=_joined(ours, printed)
    )


def bias(name: str) -> Column:
    """A column of mean errors in log cycles, as "19% low"."""
    return Column(name, lambda row: words.bias(row[name]), "n")


def trend() -> Column:
    """The column of the slope of an equation's error on size, which is bold where it is beyond chance."""

    def show(row: Row) -> str:
        slope = words.signed(row["size_slope"])
        return Markup("<b>{}</b>").format(slope) if row["has_trend"] else slope

    return Column("size_slope", show, "n", also=("size_p",))


def formula(formulas: Mapping[str, Formula], texts: Mapping[str, str]) -> Column:
    """The column of each equation's typeset formula, which a copy gives as its plain text."""

    def show(row: Row) -> str:
        return formulas[row["equation"]].html if row["equation"] in formulas else texts.get(row["equation"], FITTED)

    return Column("equation", show, "formula", labels=texts)


def quantity() -> Column:
    """For `group`: the quantity with its unit, where the rows have one."""
    return Column("quantity", lambda row: words.quantity(row["quantity"], row.get("unit")), also=("unit",))


def badge(fitness: str) -> Markup:
    """A fitness as a coloured label."""
    return Markup('<span class="badge {0}">{0}</span>').format(fitness)


def database() -> Column:
    """The column of breach databases, by their names for people."""
    return Column("database", lambda row: words.database(row["database"]))


def field(name: str, missing: str = "") -> Column:
    """A column that holds the names of fields, such as `water_depth_m`."""

    def show(row: Row) -> str:
        return missing if pd.isna(row[name]) else with_id(words.field(row[name]), row[name])

    return Column(name, show, shows_missing=True)


def group(name: str = "group") -> Column:
    """A column of the groups of dams within a cut."""
    return Column(name, lambda row: words.plain(row[name]), "name")


def header(name: str) -> Column:
    """A header of a user's file. One that was saved from a web page may hold a whole menu."""
    shown = Markup('<span title="{}">{}</span>')
    return Column(name, lambda row: shown.format(row[name], words.shortened(readable(row[name]), 40)), "header")


def fitness(reason: str | None = "note") -> Column:
    """A rate's verdict, with the reasons that are in the column `reason`."""
    return Column("fitness", lambda row: badge(row["fitness"]), "noted", footnotes=reason)


def flags() -> Column:
    """A column of the numbers of a row's flags, which are listed under the table."""
    return Column("flags", lambda row: "", "noted", footnotes="flags")
