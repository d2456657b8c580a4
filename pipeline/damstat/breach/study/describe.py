"""The catalogue as a table, with each formula typeset from the expression that runs."""

import re
from html import escape

import pandas as pd

from damstat.breach.equations.catalogue import Catalogue, Equation
from damstat.breach.equations.formula import PRECEDENCE, Node, needs_brackets, to_sql
from damstat.breach.equations.symbols import QUANTITIES, RECOMMENDED, SYMBOLS
from damstat.breach.study import recommended, uncertainty
from damstat.core import db

_LETTERS = dict(zip(QUANTITIES, ("B", "Btop", "Bbot", "Z", "Ver", "tf", "Qp"), strict=True))
_SIGNS = {"*": "·", "-": "−", "<=": "≤", ">=": "≥", "<>": "≠", "AND": " and ", "OR": " or "}


def describe(catalogue: Catalogue, passes: int | None = None) -> pd.DataFrame:
    """The rows of `equations`. Each has its query only with `passes`, the times that the outlier rule is applied."""
    catalogue = uncertainty.with_fits(catalogue)
    return pd.DataFrame([_row(equation, catalogue, passes) for equation in catalogue.values()])


def _row(equation: Equation, catalogue: Catalogue, passes: int | None) -> dict[str, str | bool]:
    terms = {name or _LETTERS[equation.quantity]: tree for name, tree in equation.trees.items()}
    fitted = recommended.in_words(equation.id) if equation.id in RECOMMENDED else "see breach_fits"
    return {
        "equation": equation.id,
        "quantity": equation.quantity,
        "unit": QUANTITIES[equation.quantity].si,
        "formula": "; ".join(f"{name} = {to_sql(tree, str)}" for name, tree in terms.items()) or fitted,
        "inputs": ", ".join(dict.fromkeys(SYMBOLS[name].needs for name in equation.inputs)),
        "citation": equation.citation,
        "standing": equation.standing,
        "verified": f"unverified: {equation.unverified}" if equation.unverified else _checked(equation),
        "calibration_range": "; ".join(f"{name} {low:g} to {high:g}" for name, (low, high) in equation.range.items())
        or ("unknown" if terms else "that of the database"),
        "mathml": "".join(_mathml(name, tree) for name, tree in terms.items()),
        "sql": _query(equation, catalogue, passes) if passes else "",
        "label": equation.label,
        "method": equation.method,
        "own": not equation.shipped,
    }


def _query(equation: Equation, catalogue: Catalogue, passes: int) -> str:
    errors = uncertainty.errors_sql(catalogue, [equation.id], passes)
    return db.with_cte("breach_errors", errors, uncertainty.summary_sql())


def _checked(equation: Equation) -> str:
    values = ", ".join(str(reference["value"]) for reference in equation.reference)
    return f"reproduces {values}" if values else "cross-validated"


def _mathml(left: str, node: Node) -> str:
    """MathML for the equation `left` = `node`."""
    return f'<math displaystyle="true">{_name(left)}<mo>=</mo>{_typeset(node)}</math>'


def _name(name: str) -> str:
    if name == "eta":
        return "<mi>η</mi>"
    if lettered := re.fullmatch(r"([A-Zhk]|t(?=f))(\w{1,3})", name):
        return f"<msub><mi>{lettered[1]}</mi><mtext>{lettered[2]}</mtext></msub>"
    return f"<mi>{escape(name)}</mi>"


def _bracketed(inside: str) -> str:
    return f"<mrow><mo>(</mo>{inside}<mo>)</mo></mrow>"


def _typeset(node: Node) -> str:
    bare = [_typeset(part) for part in node.parts]
    parts = [
        _bracketed(part) if needs_brackets(node, index) and node.parts[index].kind != "/" else part
        for index, part in enumerate(bare)
    ]
    match node.kind:
        case "name":
            return _name(node.text)
        case "number":
            digits, _, power = node.text.lower().partition("e")
            scale = f"<mo>×</mo><msup><mn>10</mn><mn>{power}</mn></msup>" if power else ""
            return f"<mrow><mn>{digits}</mn>{scale}</mrow>"
        case "string" | "constant":
            return f"<mtext>{escape(node.text)}</mtext>"
        case "/":
            return f"<mfrac>{bare[0]}{bare[1]}</mfrac>"
        case "^":
            base = _bracketed(bare[0]) if node.parts[0].kind in PRECEDENCE else bare[0]
            return f"<msup>{base}{bare[1]}</msup>"
        case "sqrt":
            return f"<msqrt>{''.join(bare)}</msqrt>"
        case "neg":
            return f"<mrow><mo>−</mo>{parts[0]}</mrow>"
        case "NOT":
            return f"<mrow><mtext>not&#160;</mtext>{parts[0]}</mrow>"
        case "IS NULL":
            return f"<mrow>{parts[0]}<mtext>&#160;is missing</mtext></mrow>"
        case "IN":
            return f"<mrow>{parts[0]}<mo>∈</mo>{_bracketed('<mo>,</mo>'.join(parts[1:]))}</mrow>"
        case "CASE":
            return _cases(node, bare)
        case operator if operator in PRECEDENCE:
            return "<mrow>" + f"<mo>{escape(_SIGNS.get(operator, operator))}</mo>".join(parts) + "</mrow>"
    return f"<mrow><mi>{node.kind}</mi>{_bracketed('<mo>,</mo>'.join(bare))}</mrow>"


def _cases(node: Node, parts: list[str]) -> str:
    rows = [(then, f"<mtext>if&#160;</mtext>{when}") for when, then in zip(parts[:-1:2], parts[1::2], strict=True)]
    if node.parts[-1].text != "NULL":
        rows.append((parts[-1], "<mtext>otherwise</mtext>"))
    table = "".join(f"<mtr><mtd>{value}</mtd><mtd>{condition}</mtd></mtr>" for value, condition in rows)
    return f'<mrow><mtable class="cases">{table}</mtable></mrow>'
