"""Words the list of equations for people: where one equation uses another, it names the author and not the id."""

import re
from copy import deepcopy
from typing import Any
from xml.etree.ElementTree import Element, SubElement, fromstring, tostring

from markupsafe import Markup

from damstat.report import words
from damstat.report.results import Results


def in_full(equation: Any, results: Results) -> Markup:
    """The formula with all its terms, as MathML."""
    lines = _named(fromstring(f"<lines>{equation.mathml}</lines>"), results)
    return Markup("".join(tostring(line, "unicode") for line in lines))


def _named(node: Element, results: Results) -> Element:
    if node.tag == "mi" and node.text and node.text in results.formulas:
        result = Element("mrow")
        result.append(deepcopy(results.formulas[node.text].lines[0][0]))
        SubElement(result, "mtext").text = f"\N{NO-BREAK SPACE}[{results.labels[node.text]}]"
        return result
    node[:] = [_named(child, results) for child in node]
    if node.tag == "mtext" and node.text:
        node.text = node.text.replace("_", " ")
    if len(node) == 2 and node[0].text == "coalesce":
        for comma in node[1].findall("mo[.=',']"):
            comma.tag, comma.text = "mtext", "\N{NO-BREAK SPACE}if known, else\N{NO-BREAK SPACE}"
        return node[1]
    return node


def rule(equation: Any, results: Results) -> str:
    """A recommended value's rule, which is stored as a sentence with ids in it."""
    quantities = dict(results.read("equations")[["equation", "quantity"]].to_numpy().tolist())

    def named(word: re.Match[str]) -> str:
        if word[0] not in quantities:
            return word[0]
        quantity = quantities[word[0]].replace("_", " ")
        return f"the {quantity} by {results.labels[word[0]]}" if word[0] in results.formulas else f"the {quantity}"

    return words.sentence(re.sub(r"\w+", named, equation.formula))


def fitted_range(equation: Any) -> str:
    """6.6e+08 as 660,000,000."""
    large = r"\b(\d[\d.]*e\+\d+|\d{5,})\b"
    return re.sub(large, lambda number: f"{float(number[0]):,.0f}", str(equation.calibration_range))
