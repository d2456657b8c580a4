"""Text and formulas as LaTeX that needs no package."""

import re
import textwrap
import unicodedata
from xml.etree.ElementTree import Element

_TEXT = {character: "\\" + character for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "*": "{*}",
    "`": "{`}",
    "‘": "{`}",
    "’": "'",
    "“": "``",
    "”": "''",
    "–": "--",
    "—": "---",
    "†": r"\dag{}",
    "…": r"\ldots{}",
    "≤": r"$\le$",
    "≥": r"$\ge$",
    "·": r"$\cdot$",
    "°": r"$^\circ$",
    "η": r"$\eta$",
    "±": r"$\pm$",
    "−": "$-$",
    "×": r"$\times$",
    "³": "$^3$",
    "\N{NO-BREAK SPACE}": "~",
}
_TEXT |= {raised: f"$^{{{plain}}}$" for raised, plain in zip("⁻⁰¹²⁴⁵⁶⁷⁸⁹", "-012456789", strict=True)}
_TEXT |= {
    letter: f"\\{name}{{}}"
    for letter, name in zip("ØøÆæŒœŁłßı", ("O", "o", "AE", "ae", "OE", "oe", "L", "l", "ss", "i"), strict=True)
}
# The accents that LaTeX's default fonts have.
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))
_SIGNS = {
    "·": r"\cdot ",
    "×": r"\times ",
    "−": "-",
    "≤": r"\le ",
    "≥": r"\ge ",
    "≠": r"\ne ",
    "∈": r"\in ",
    "%": r"\%",
    "η": r"\eta ",
}


def escaped(text: str) -> str:
    """The text as LaTeX that prints it and runs nothing."""
    text = re.sub(r'"([^"]*)"', r"“\1”", text)
    # Two hyphens, as in a flag, would be set as one dash.
    return "{}".join("".join(map(_character, part)) for part in re.split("(?<=-)(?=-)", text))


def stacked(heading: str, width: int, side: str) -> str:
    """A column's heading, on as many lines as keep it within `width` characters, at the `side` "l" or "r"."""
    lines = [escaped(line) for line in textwrap.wrap(heading, max(width, 8), break_long_words=False)]
    if len(lines) < 2:
        return "".join(lines)
    return rf"\shortstack[{side}]{{\rule{{0pt}}{{0.9em}}" + r"\\".join(lines) + "}"


def _character(character: str) -> str:
    """One that pdflatex has no glyph for would stop it, so that becomes a question mark."""
    if character in _TEXT or character.isascii():
        return _TEXT.get(character, character)
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if not letter.isascii():
        return "?"
    return f"\\{_ACCENTS[marks[0]]}{{{letter}}}" if marks and marks[0] in _ACCENTS else letter


def mathematics(node: Element) -> str:
    """A tree of MathML on one line, for use between dollar signs."""
    parts, text = [mathematics(child) for child in node], node.text or ""
    match node.tag:
        case "mi" | "mo" | "mn" if text in _SIGNS or len(text) == 1 or node.tag == "mn":
            return _SIGNS.get(text, text)
        case "mi" | "mo" | "mtext":
            return rf"\textrm{{{escaped(text)}}}"
        case "msub":
            return rf"{parts[0]}_\mathrm{{{escaped(''.join(node[1].itertext()))}}}"
        case "msup":
            return f"{{{parts[0]}}}^{{{parts[1]}}}"
        case "mfrac":
            return rf"\frac{{{parts[0]}}}{{{parts[1]}}}"
        case "msqrt":
            return rf"\sqrt{{{''.join(parts)}}}"
        case "mtable":
            return "(" + r",\ \allowbreak ".join(parts) + ")"
        case "mtr":
            return r"\ ".join(parts)
        case "mrow" if len(node) == 3 and node[1].tag == "mtable":
            return parts[1]
        case "mrow" if parts and parts[0] == "(" and node.find(".//mfrac") is not None:
            return rf"\left({''.join(parts[1:-1])}\right)"
    return "".join(parts)
