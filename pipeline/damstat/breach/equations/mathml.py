"""Typesets a parsed expression, so that the formula on the page is the one that ran."""

import re
from html import escape

from damstat.breach.equations.formula import PRECEDENCE, Node, needs_brackets

_SIGNS = {"*": "·", "-": "−", "<=": "≤", ">=": "≥", "<>": "≠", "AND": " and ", "OR": " or "}


def formula(left: str, node: Node) -> str:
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
