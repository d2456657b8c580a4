"""An equation's formula for a table: as MathML, as LaTeX and as plain text, all from the MathML that was stored."""

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass
from functools import cached_property
from xml.etree.ElementTree import Element, fromstring, tostring

import pandas as pd
from markupsafe import Markup

from damstat.report import latex

FITTED = "fitted by damstat, and tested out of sample"
# A longer definition is left to the catalogue of equations.
_LONGEST_TERM = 60


@dataclass(frozen=True)
class Formula:
    """The formula and its short terms. `elsewhere` has the symbols of the terms that are too long to show."""

    lines: list[Element]
    elsewhere: list[Element]

    @cached_property
    def html(self) -> Markup:
        """The formula as MathML, one line for each term."""
        lines = [f"<div>{tostring(line, 'unicode')}</div>" for line in self.lines]
        if self.elsewhere:
            symbols = ", ".join(f"<math>{tostring(symbol, 'unicode')}</math>" for symbol in self.elsewhere)
            lines.append(f"<small>with {symbols} as in the list of equations</small>")
        return Markup("".join(lines))

    def text(self) -> str:
        """The formula as one line of plain text."""
        return "; ".join(map(_text, self.lines)) + self._rest([_text(symbol) for symbol in self.elsewhere])

    def latex(self) -> str:
        """The formula as one line of LaTeX."""
        lines = r";\quad ".join(f"${latex.mathematics(line)}$" for line in self.lines)
        return lines + self._rest([f"${latex.mathematics(symbol)}$" for symbol in self.elsewhere])

    @staticmethod
    def _rest(symbols: list[str]) -> str:
        return f"; with {', '.join(symbols)} as in the list of equations" if symbols else ""


def formulas(equations: pd.DataFrame) -> dict[str, Formula]:
    """The formula of each row of `equations`, by its id. damstat's own fits have none."""
    parsed = {
        row.equation: list(fromstring(f"<lines>{row.mathml}</lines>"))
        for row in equations.itertuples()
        if isinstance(row.mathml, str) and row.mathml
    }
    symbols = {equation: lines[0][0] for equation, lines in parsed.items()}
    found = {}
    for equation, lines in parsed.items():
        main, *terms = (_as_printed(line, symbols) for line in lines)
        short = [term for term in terms if len(_text(term)) <= _LONGEST_TERM and len(terms) <= 2]
        found[equation] = Formula([main, *short], [term[0] for term in terms if term not in short])
    return found


def _as_printed(node: Element, symbols: Mapping[str, Element]) -> Element:
    """Another equation's result shows as its symbol, and so does "the observed value, else that result"."""
    if node.tag == "mi" and node.text and node.text in symbols:
        return deepcopy(symbols[node.text])
    if len(node) == 2 and node[0].text == "coalesce" and len(node[1]) == 5 and node[1][-2].text in symbols:
        return deepcopy(symbols[str(node[1][-2].text)])
    node[:] = [_as_printed(child, symbols) for child in node]
    if node.tag == "msup" and node[0].find("mtable") is not None:
        # Without brackets the power would seem to belong to the first case's condition.
        node[0][:] = [fromstring("<mo>(</mo>"), *node[0], fromstring("<mo>)</mo>")]
    return node


def _text(node: Element) -> str:
    parts = [_text(child) for child in node]
    match node.tag:
        case "mo":
            sign = (node.text or "").strip()
            return {"(": "(", ")": ")", "·": "·", "×": "×", ",": ", "}.get(sign, f" {sign} ")
        case "mrow" if len(node) == 3 and node[1].tag == "mtable":
            return parts[1]
        case "msup":
            return f"{parts[0]}^{_grouped(parts[1])}"
        case "mfrac":
            return f"({_grouped(parts[0])}/{_grouped(parts[1])})"
        case "msqrt":
            return f"√({''.join(parts)})"
        case "mtable":
            return f"({', '.join(parts)})"
        case "mtr":
            return " ".join(parts)
    if len(node) == 2 and node[0].text == "−":
        return f"−{parts[1]}"
    return "".join(parts) or (node.text or "").replace("\N{NO-BREAK SPACE}", " ")


def _grouped(text: str) -> str:
    """In brackets, unless it is one number, one symbol or one bracket."""
    depth, outside = 0, ""
    for character in text:
        depth += {"(": 1, ")": -1}.get(character, 0)
        if not depth and character != ")":
            outside += character
    return f"({text})" if any(sign in outside for sign in " ·×/^") else text
