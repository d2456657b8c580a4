"""Saves one table for a paper or a spreadsheet, with a caption that says what it is of: what `--save` does."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from damstat import __version__
from damstat.core.errors import InputError
from damstat.report import latex
from damstat.report.formulas import Formula
from damstat.storage.export import csv_bytes, readable, save_bytes

ENDINGS = (".csv", ".md", ".tex", ".docx", ".xlsx")
Cell = str | Formula
# What LaTeX's plain article, the smallest usual page, holds: a table's lines at its least size, and the characters in
# a line of the caption.
_PAGE_LINES, _CAPTION_LINE = 72, 70
# A column with longer cells is wrapped.
_LONGEST_CELL = 38
# A longer first cell wraps only where the page is too narrow for it.
_LONGEST_NAME = 22


@dataclass(frozen=True)
class Layout:
    """A table as people read it."""

    headings: list[str]
    # Each is a row of cells, or the heading of the rows that follow.
    rows: list[list[Cell] | str]
    # For each column, whether it holds numbers and so stands at the right.
    is_numeric: list[bool]
    caption: str
    notes: list[str]
    # The one among the notes that explains the formulas, and is left out with them.
    formula_key: str


def check_ending(path: str | os.PathLike[str]) -> str:
    """The file's ending in lower case. One that a table cannot be saved with is an error."""
    ending = Path(path).suffix.lower()
    if ending not in ENDINGS:
        raise InputError(f"{path}: a table is saved as {', '.join(ENDINGS[:-1])} or {ENDINGS[-1]}. Change the ending.")
    return ending


def save_table(
    table: pd.DataFrame,
    path: str | os.PathLike[str],
    *,
    caption: str,
    notes: Sequence[str] = (),
    label: str = "tab:damstat",
    shown: pd.DataFrame | None = None,
    group: str | None = None,
    formula_key: str = "",
) -> None:
    """Saves `table` in the format that the ending of `path` names. `label` is for LaTeX's `\\ref`.

    CSV and Excel get `table` whole, with its numbers in full. Markdown, LaTeX and Word get `shown`, if it is given: the
    same rows in a few columns for people, of which the column `group` becomes headings between the rows. A cell
    there may be a `Formula`, and `formula_key` is then the last note.
    """
    ending, caption, notes = check_ending(path), with_version(caption), [readable(note) for note in notes]
    notes += [formula_key] * bool(formula_key)
    if ending == ".csv":
        # In a column, and not in lines above the header, so that the file loads as a plain table.
        content = csv_bytes(table.assign(caption=" ".join([caption, *notes])))
    elif ending == ".xlsx":
        from damstat.report.workbook import table_workbook  # noqa: PLC0415 (only this format needs it)

        content = table_workbook(table, caption, notes)
    else:
        layout = _laid_out(table if shown is None else shown, group, caption, notes, formula_key)
        if ending == ".docx":
            from damstat.report.word import word_document  # noqa: PLC0415 (only this format needs it)

            content = word_document(layout)
        else:
            content = (_markdown(layout) if ending == ".md" else _latex(layout, label)).encode()
    save_bytes(content, Path(path))


def with_version(caption: str) -> str:
    """The caption, ending with the version of damstat that made the table."""
    return f"{readable(caption).strip().removesuffix('.')}. Made with damstat {__version__}."


def markdown_text(text: str) -> str:
    """The text as Markdown that shows it as it is."""
    return re.sub(r"([\\`*_<>\[\]|$&#~])", r"\\\1", text)


def _laid_out(table: pd.DataFrame, group: str | None, caption: str, notes: list[str], formula_key: str) -> Layout:
    def cell(value: Any) -> Cell:
        return value if isinstance(value, Formula) else readable(value)

    columns = {readable(name): [cell(value) for value in table[name].tolist()] for name in table if name != group}
    groups = [readable(value) for value in table[group].tolist()] if group else [""] * len(table)
    rows: list[list[Cell] | str] = []
    for place, cells in enumerate(zip(*columns.values(), strict=True)):
        if groups[place] and (not place or groups[place] != groups[place - 1]):
            rows.append(groups[place])
        rows.append(list(cells))
    is_numeric = [
        all(isinstance(one, str) and re.match(r"$|[-−+±<>]?\d", one) for one in cells) for cells in columns.values()
    ]
    return Layout(list(columns), rows, is_numeric, caption, notes, formula_key)


def _markdown(layout: Layout) -> str:
    def line(row: Sequence[Cell] | str) -> str:
        if isinstance(row, str):
            return f"| **{markdown_text(row)}** |" + " |" * (len(layout.headings) - 1)
        return f"| {' | '.join(markdown_text(one if isinstance(one, str) else one.text()) for one in row)} |"

    rule = f"| {' | '.join('--:' if numeric else '---' for numeric in layout.is_numeric)} |"
    table = "\n".join([line(layout.headings), rule, *map(line, layout.rows)])
    return "\n\n".join([f"Table: {markdown_text(layout.caption)}", table, *map(markdown_text, layout.notes)]) + "\n"


def _latex(layout: Layout, label: str) -> str:
    """One table for `\\input`, which takes the largest size that fits the page. Too many rows make it a longtable."""
    cells = [row for row in layout.rows if not isinstance(row, str)]
    # Formulas are too wide for a column, so each stands under its row.
    places = [at for at in range(len(layout.headings)) if not any(isinstance(row[at], Formula) for row in cells)]
    widths = {at: max((len(str(row[at])) for row in cells), default=0) for at in places}
    wrapped = sum(max(len(str(row[at])) for at in places) // (_LONGEST_CELL + 1) for row in cells)
    sides = {at: "r" if layout.is_numeric[at] else "l" for at in places}
    columns = [f"p{{{_LONGEST_CELL // 2}em}}" if widths[at] > _LONGEST_CELL else sides[at] for at in places]

    def line(row: list[Cell] | str) -> str:
        if isinstance(row, str):
            return rf"\damstatgroup{{{latex.escaped(row)}}}"
        texts = [r"\raggedright " * (widths[at] > _LONGEST_CELL) + latex.escaped(str(row[at])) for at in places]
        if len(str(row[places[0]])) > _LONGEST_NAME and widths[places[0]] <= _LONGEST_CELL:
            texts[0] = rf"\damstatname{{{texts[0]}}}"
        under = [rf"\damstatformula{{{one.latex()}}}" for one in row if isinstance(one, Formula)]
        return "\n".join([" & ".join(texts) + r" \tabularnewline", *under])

    notes = " ".join(note for note in layout.notes if note != layout.formula_key)
    parts = {
        "COLUMNS": f"{{@{{}}{''.join(columns)}@{{}}}}",
        "COUNT": str(len(places)),
        "HEADINGS": " & ".join(latex.stacked(layout.headings[at], widths[at], sides[at]) for at in places),
        "ROWS": "\n".join(map(line, layout.rows)),
        "CAPTION": latex.escaped(layout.caption),
        "CAPTION_HEIGHT": str(36 + 12 * (len(layout.caption) // _CAPTION_LINE)),
        "LABEL": re.sub(r"[^A-Za-z0-9:._-]+", "-", label),
        "NOTES": latex.escaped(notes),
        "KEY": latex.escaped(layout.formula_key),
    }
    template = _LONG_TABLE if len(layout.rows) + wrapped > _PAGE_LINES else _PAGE_TABLE
    return re.sub(r"<(\w+)>", lambda name: parts[name[1]], template.replace("<MACROS>", _MACROS))


_MACROS = r"""\providecommand{\toprule}{\hline}\providecommand{\midrule}{\hline}\providecommand{\bottomrule}{\hline}
\newcommand{\damstatgroup}[1]{\multicolumn{<COUNT>}{@{}l}{\rule{0pt}{1.15em}\textbf{#1}}\tabularnewline}
\newcommand{\damstatname}[1]{#1}
\newcommand{\damstatformula}[1]{\multicolumn{<COUNT>}{@{\quad}p{40em}@{}}{\raggedright #1}\tabularnewline[1pt]}"""
_PAGE_TABLE = r"""% One table, for \input. It needs no package, and looks best with booktabs.
\begin{table}[tp]
\caption{<CAPTION>}
\label{<LABEL>}
<MACROS>
\newcommand{\damstatgap}{0.45em}
\newcommand{\damstattable}{\setlength{\tabcolsep}{\damstatgap}%
\begin{tabular}<COLUMNS>
\toprule
<HEADINGS> \tabularnewline
\midrule
<ROWS>
\bottomrule
\end{tabular}}
\newcommand{\damstatnotes}{<NOTES> \damstatkey}
\newcommand{\damstatkey}{<KEY>}
% It is set at 9 pt, and then smaller until it fits the page. If it is too wide at 7 pt, long names wrap.
% If 6 pt is too large, any formulas are left out.
\newcommand{\damstatset}[1]{%
  \sbox2{\parbox{\linewidth}{\fontsize{#1}{#1}\linespread{1.15}\selectfont\raggedright\damstatnotes}}%
  \sbox0{\fontsize{#1}{#1}\linespread{1.15}\selectfont\damstattable}}
\newcommand{\damstatelse}[1]{\ifdim\wd0>\linewidth#1\else
  \ifdim\dimexpr\ht0+\dp0+\ht2+\dp2+<CAPTION_HEIGHT>pt\relax>\textheight#1\fi\fi}
\newcommand{\damstatfit}{\damstatset9\damstatelse{\damstatset8}\damstatelse{\damstatset7}\damstatelse{\damstatset6}}
\damstatset7
\ifdim\wd0>\linewidth\renewcommand{\damstatname}[1]{\parbox[t]{11em}{\raggedright\hangindent1em #1\strut}}\fi
\damstatfit
\damstatelse{\renewcommand{\damstatformula}[1]{}\renewcommand{\damstatkey}{}\damstatfit}
\damstatelse{\let\damstatname\relax\damstatset5}
\damstatelse{\renewcommand{\damstatgap}{0.15em}\damstatset5}
\smallskip\hbox to\linewidth{\hfil\box0\hfil}
\smallskip\box2
\end{table}
"""
_LONG_TABLE = r"""% One table, for \input. It has too many rows for a page, so it needs \usepackage{longtable}.
\begingroup\scriptsize\setlength{\tabcolsep}{0.45em}\setlength{\LTcapwidth}{\linewidth}
<MACROS>
\begin{longtable}<COLUMNS>
\caption{<CAPTION>}\label{<LABEL>} \\
\toprule
<HEADINGS> \tabularnewline
\midrule
\endfirsthead
\toprule
<HEADINGS> \tabularnewline
\midrule
\endhead
<ROWS>
\bottomrule
\end{longtable}
{\raggedright <NOTES> <KEY>\par}
\endgroup
"""
