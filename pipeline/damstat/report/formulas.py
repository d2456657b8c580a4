"""Each equation's formula as its authors wrote it: as MathML, LaTeX, plain text and Word's text.

The stored MathML is the formula as it runs, with the devices that let one expression serve every case: stand-ins for
missing inputs, other equations' ids, and changes of unit. Here those become the authors' symbols and a remark in words.
"""

import re
from collections.abc import Callable, Mapping
from copy import deepcopy
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, fromstring, tostring

import pandas as pd
from markupsafe import Markup

from damstat.report import latex

FITTED = "fitted by damstat, and tested out of sample"
# In characters. A table leaves a longer term to the list of equations.
_LONGEST_TERM = 60
# A symbol of ours, the subscript that the authors give it, and what ours does besides.
_STAND_INS = {
    "Vr": ("w", "the storage stands in for a missing volume"),
    "hdam": ("d", "the breach height stands in for a missing dam height"),
    "Vcap": ("emb", ""),
}
# Xu and Zhang's names for their terms of dam type, failure mode and erodibility.
_AUTHORS_TERMS = {"Ea": "3", "Eb": "4", "Ec": "5"}
# Our shorthand for ratios that the authors write out.
_SHORTHAND = ("X", "R")
_CLASS_WORDS = {"resistant": "erosion resistant", "rating": "erodibility", "mode": "failure mode", "type": "dam type"}
_FIT = (
    "log y = a + b log Vw + c log hw + d if overtopped, and a term for a rated erodibility; "
    "a run's table breach_fits has the coefficients"
)
_SPACE = "\N{NO-BREAK SPACE}"
# Within `_linear`, these open a subscript and a superscript, and close either.
_SUB, _SUP, _END = "\x01\x02\x03"


@dataclass(frozen=True)
class Formula:
    """A formula and its terms, each a line of MathML."""

    lines: list[Element]
    # The symbols of the terms that are left to the list of equations.
    elsewhere: list[Element]
    # How damstat applies it, where the authors leave that open.
    remarks: list[str]

    @cached_property
    def html(self) -> Markup:
        """The formula as MathML, one line for each term."""
        lines = Markup("".join(f"<div>{tostring(line, 'unicode')}</div>" for line in self.lines))
        symbols = [f"<math>{tostring(symbol, 'unicode')}</math>" for symbol in self.elsewhere]
        return lines + Markup(
            "".join(f"<div><small>{one}</small></div>" for one in self._words(symbols, Markup.escape))
        )

    def text(self) -> str:
        """The formula as one line of plain text."""
        return self._joined(_text, str)

    def latex(self) -> str:
        """The formula as LaTeX, with each term between dollar signs."""
        return self._joined(lambda node: f"${latex.mathematics(node)}$", latex.escaped)

    def runs(self) -> list[tuple[str, str]]:
        """The formula in pieces for a word processor, each with its place: "sub", "sup" or ""."""
        marked = self._joined(lambda node: _linear(node, scripts=True), str).replace("; ", ";\n")
        pieces = re.findall(f"([{_SUB}{_SUP}]?)([^{_SUB}{_SUP}{_END}]+)", marked)
        return [(text, {_SUB: "sub", _SUP: "sup"}.get(mark, "")) for mark, text in pieces]

    def _joined(self, formula: Callable[[Element], str], prose: Callable[[str], str]) -> str:
        return "; ".join([*map(formula, self.lines), *self._words([formula(one) for one in self.elsewhere], prose)])

    def _words(self, symbols: list[str], prose: Callable[[str], str]) -> list[str]:
        rest = [f"with {', '.join(symbols)} as in the list of equations"] if symbols else []
        return [*rest, *map(prose, self.remarks)]


class _Result(NamedTuple):
    """What stands for an equation's result where another equation uses it."""

    symbol: Element
    label: str


def formulas(equations: pd.DataFrame, whole: bool = False) -> dict[str, Formula]:
    """The formula of each row of `equations`, by its id. damstat's own fits have none.

    They are short enough for a table, unless they are asked for `whole`, with every term and remark.
    """
    stored = {
        row.equation: (list(fromstring(f"<lines>{row.mathml}</lines>")), row)
        for row in equations.itertuples()
        if isinstance(row.mathml, str) and row.mathml
    }
    results = {equation: _Result(lines[0][0], row.label) for equation, (lines, row) in stored.items()}
    found = {}
    for equation, (lines, row) in stored.items():
        rewriter = _Rewriter(results[equation], results, is_shipped=not row.own)
        main, *terms = rewriter.lines(_walders_limits(lines) if equation == "walder1997_peak" else lines)
        shown = [term for term in terms if whole or (len(_text(term)) <= _LONGEST_TERM and len(terms) <= 2)]
        elsewhere = [term[0] for term in terms if term not in shown]
        found[equation] = Formula([main, *shown], elsewhere, list(rewriter.remarks) if whole else [])
    return found


def printed_formulas(equations: pd.DataFrame) -> list[str]:
    """The column `printed` of `equations`: each whole formula as plain text, or the rule of a fit in words."""
    whole = formulas(equations, whole=True)
    names = {
        row.equation: f"the {row.quantity.replace('_', ' ')} by {row.label}"
        if row.equation in whole
        else f"the {row.equation.replace('_', ' ')}"
        for row in equations.itertuples()
    }

    def rule(row: Any) -> str:
        if row.method != "recommended":
            return _FIT
        return re.sub(r"\w+", lambda word: names.get(word[0], word[0]), row.formula).replace("*", "×")

    return [whole[row.equation].text() if row.equation in whole else rule(row) for row in equations.itertuples()]


class _Rewriter:
    """Turns the stored lines of one equation into the authors' own, and collects the remarks.

    A user is the author of what they wrote, so only a shipped equation has its symbols changed.
    """

    def __init__(self, own: _Result, results: Mapping[str, _Result], is_shipped: bool) -> None:
        self._own, self._results, self._is_shipped = own, results, is_shipped
        self.remarks: dict[str, None] = {}

    def lines(self, stored: list[Element]) -> list[Element]:
        """The lines, less our shorthand and those that only give a symbol another name, such as `V = Ver`."""
        main, *terms = deepcopy(stored)
        terms = [self._rewritten(term) for term in terms]
        kept = [main, *(term for term in terms if not (_is_symbol(term[2]) or self._is_shorthand(term[0])))]
        for name, _, meaning in reversed([term for term in terms if term not in kept]):
            for line in kept:
                line[2] = _substituted(line[2], name, meaning)
        kept[0] = self._rewritten(main)
        return [self._in_authors_units(line) for line in kept] if self._is_shipped else kept

    def _is_shorthand(self, name: Element) -> bool:
        return self._is_shipped and _text(name) in _SHORTHAND

    def _rewritten(self, node: Element) -> Element:
        if node.tag == "mi" and node.text and node.text in self._results:
            return self._result_of(self._results[node.text])
        if self._is_shipped and node.tag == "msub" and _text(node) in _AUTHORS_TERMS:
            node[0].text, node[1].text = "b", _AUTHORS_TERMS[_text(node)]
            return node
        if self._is_shipped and node.tag == "msub" and _text(node) in _STAND_INS:
            node[1].text, remark = _STAND_INS[_text(node)]
            self._remark(remark)
            return node
        if len(node) == 2 and node[0].text == "coalesce":
            return self._first_known(node[1])
        if self._is_shipped and (capped := _capped_volume(node)):
            self._remark(f"{_text(capped[0])} is at most the embankment's volume")
            return self._rewritten(capped[0])
        node[:] = [self._rewritten(child) for child in node]
        if node.tag == "msup" and node[0].find("mtable") is not None:
            # Without brackets the power would seem to belong to the first case's condition.
            node[0][:] = [_element("mo", "("), *node[0], _element("mo", ")")]
        if node.tag == "mi" and node.text in _CLASS_WORDS:
            return _element("mtext", _CLASS_WORDS[node.text])
        if node.tag == "mtext" and node.text:
            node.text = node.text.replace("_", " ")
        return node

    def _result_of(self, used: _Result) -> Element:
        """Its symbol. A user's formula may mix authors, so there it bears the author's name."""
        if self._is_shipped and _text(used.symbol) != _text(self._own.symbol):
            if used.label != self._own.label:
                self._remark(f"{_text(used.symbol)} is by {used.label}")
            return deepcopy(used.symbol)
        return _row(deepcopy(used.symbol), _element("mtext", f"{_SPACE}[{used.label}]"))

    def _first_known(self, bracket: Element) -> Element:
        """`coalesce(a, b)` in words. An observed value that its own prediction stands in for is just the symbol."""
        first, *others = bracket[1:-1:2]
        used = self._results.get(others[0].text or "") if len(others) == 1 else None
        if self._is_shipped and used and _text(used.symbol) == _text(first) != _text(self._own.symbol):
            self._remark(f"{_text(first)} is as observed, else by {used.label}")
            return first
        for comma in bracket.findall("mo[.=',']"):
            comma.tag, comma.text = "mtext", f"{_SPACE}if known, else{_SPACE}"
        return self._rewritten(bracket)

    def _in_authors_units(self, line: Element) -> Element:
        """A division by 3600 only turns the authors' seconds into our hours, so the line names their unit instead."""
        for parent in list(line.iter()):
            for place, node in enumerate(parent):
                if node.tag == "mfrac" and _text(node[1]) == "3600":
                    is_time = parent is line and _text(line[0]) == "tf"
                    if is_time or _text(node[0]) == "k":
                        parent[place] = node[0]
                        line.append(_element("mtext", f",{_SPACE}" + ("in seconds" if is_time else "with k in m/s")))
                        return line
        return line

    def _remark(self, text: str) -> None:
        if text:
            self.remarks[text] = None


def _walders_limits(lines: list[Element]) -> list[Element]:
    """The authors give two limits and a graph between them. The other terms are those of our interpolation."""
    main, eta, large, small, _ = deepcopy(lines)
    for name, _, meaning in (large, small):
        main[2] = _substituted(main[2], name, meaning)
    main[2][0][-1][0][:] = [_element("mtext", "interpolated in logs")]
    return [main, eta]


def _capped_volume(node: Element) -> list[Element]:
    """The volume in "Vcap if V > Vcap, V otherwise", if the node is that."""
    if len(node) == 1 and node[0].tag == "mtable" and len(node[0]) == 2:
        volume = node[0][1][0][0]
        if _text(node) == f"(Vcap if {_text(volume)} > Vcap, {_text(volume)} otherwise)":
            return [volume]
    return []


def _is_symbol(node: Element) -> bool:
    """Whether it is one symbol, with or without an author's name after it."""
    return node.tag in ("mi", "msub") or (len(node) == 2 and node[1].tag == "mtext" and _text(node[1])[:2] == " [")


def _substituted(node: Element, name: Element, meaning: Element) -> Element:
    if node.tag == name.tag and _text(node) == _text(name):
        return deepcopy(meaning)
    if node.tag != "msub":
        node[:] = [_substituted(child, name, meaning) for child in node]
    if node.tag == "msup" and node[0].tag == "mfrac":
        node[0] = _row(_element("mo", "("), node[0], _element("mo", ")"))
    return node


def _element(tag: str, text: str) -> Element:
    node = Element(tag)
    node.text = text
    return node


def _row(*children: Element) -> Element:
    node = Element("mrow")
    node.extend(children)
    return node


def _text(node: Element) -> str:
    return _linear(node, scripts=False)


def _linear(node: Element, scripts: bool) -> str:
    """A node on one line, with no more brackets than it needs. With `scripts`, those are marked for `runs`."""
    parts = [_linear(child, scripts) for child in node]
    match node.tag:
        case "mo":
            sign = (node.text or "").strip()
            return {"(": "(", ")": ")", "·": "·", "×": "×", ",": ", "}.get(sign, f" {sign} ")
        case "mrow" if len(node) == 3 and node[1].tag == "mtable":
            return parts[1]
        case "mrow" if len(node) == 3 and node[1].text == "·":
            # a/b·c would be read in two ways.
            return "".join(f"({part})" if one.tag == "mfrac" else part for one, part in zip(node, parts, strict=True))
        case "msub" if scripts:
            return f"{parts[0]}{_SUB}{parts[1]}{_END}"
        case "msup":
            base, power = _grouped(parts[0], " ·×/√"), _text(node[1])
            return f"{base}{_SUP}{power}{_END}" if scripts else f"{base}^{_grouped(power, ' ·×/^')}"
        case "mfrac":
            return f"{_grouped(parts[0], ' /')}/{_grouped(parts[1], ' ·×/')}"
        case "msqrt":
            return f"√({''.join(parts)})"
        case "mtable":
            return f"({', '.join(parts)})"
        case "mtr":
            return " ".join(parts)
    if len(node) == 2 and node[0].text == "−":
        return f"−{parts[1]}"
    return "".join(parts) or (node.text or "").replace(_SPACE, " ")


def _grouped(text: str, signs: str) -> str:
    """The text, in brackets if one of `signs` stands outside its own brackets and scripts."""
    depth = 0
    for character in text:
        if not depth and character in signs:
            return f"({text})"
        depth += (character in f"({_SUB}{_SUP}") - (character in f"){_END}")
    return text
