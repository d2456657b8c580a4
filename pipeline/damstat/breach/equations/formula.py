"""Reads an equation's text into a tree, and writes SQL from the tree.

The language is a small part of SQL, with SQL's order of operations. Only arithmetic, comparisons, CASE and the listed
functions get into a tree, so a formula can reach no table, file or network.
"""

import math
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from damstat.core import db

# How tightly each operator binds.
PRECEDENCE = {"OR": 1, "AND": 2, "NOT": 3, "IN": 4, "IS NULL": 4, "+": 5, "-": 5, "*": 6, "/": 6, "neg": 6, "^": 7}
PRECEDENCE |= dict.fromkeys(("=", "<>", "<", ">", "<=", ">="), 4)
MAX_CHARACTERS = 2000
FUNCTIONS = ("sqrt", "cbrt", "exp", "ln", "log10", "abs", "least", "greatest", "coalesce", "tanh", "pi")
_COMPARISONS = ("=", "<>", "<", ">", "<=", ">=")
_SPELLINGS = {"**": "^", "!=": "<>", "==": "=", "pow": "^", "power": "^", "ifnull": "coalesce"}
_CONSTANTS = {"TRUE": "true", "FALSE": "false", "NULL": "NULL"}
_KEYWORDS = {"AND", "OR", "NOT", "IS", "ISNULL", "NOTNULL", "IN", "BETWEEN", "CASE", "WHEN", "THEN", "ELSE", "END"}
_QUERY = re.compile(r";|--|/\*|\b(from|where|select|group|having|order|limit|qualify)\b", re.IGNORECASE)
_DIGITS = r"[0-9]+(?:_[0-9]+)*"
_TOKEN = re.compile(
    rf"""(?P<number>(?:{_DIGITS}(?:\.(?:{_DIGITS})?)?|\.{_DIGITS})(?:[eE][+-]?[0-9]+)?)
    |(?P<word>[^\W\d]\w*)
    |"(?P<quoted>[^"]+)"
    |'(?P<string>(?:[^']|'')*)'
    |(?P<sign>\*\*|<>|!=|==|<=|>=|[-+*/^=<>(),])
    |(?P<other>\S)""",
    re.VERBOSE,
)
_ONE_FORMULA = "it must be one formula, with an operator between its terms and no query"


class BadExpression(ValueError):
    """What is wrong with an equation's record. The loader adds the file and the equation."""


class Node(NamedTuple):
    """One operation of a formula, with its operands."""

    # An operator, a function, CASE, or a leaf: name, number, string or constant.
    kind: str
    parts: tuple["Node", ...] = ()
    text: str = ""


def names(node: Node) -> Iterator[str]:
    """Every name in the tree, as it is written."""
    if node.kind == "name":
        yield node.text
    for part in node.parts:
        yield from names(part)


def in_doubles(node: Node) -> Node:
    """The tree with each number written as a double. SQL takes others for decimals, whose products overflow."""
    if node.kind != "number":
        return node._replace(parts=tuple(in_doubles(part) for part in node.parts))
    if math.isinf(float(node.text)):
        raise BadExpression(f"{node.text} is too large a number")
    text = repr(float(node.text))
    return node._replace(text=text if "e" in text else f"{text}e0")


def needs_brackets(parent: Node, position: int) -> bool:
    """Whether the operand at `position` must be bracketed to keep its meaning."""
    inner = PRECEDENCE.get(parent.parts[position].kind, 9)
    outer = PRECEDENCE.get(parent.kind, 0)
    if parent.kind == "neg":
        # In SQL a minus sign binds more tightly than a power.
        return inner < 9
    return inner < outer or (inner == outer and (position > 0 or parent.kind == "^" or outer == 4))


def to_sql(node: Node, resolve: Callable[[str], str]) -> str:
    """SQL for a tree, where `resolve` gives the SQL for each name."""
    parts = [
        f"({to_sql(part, resolve)})" if needs_brackets(node, position) else to_sql(part, resolve)
        for position, part in enumerate(node.parts)
    ]
    match node.kind:
        case "name":
            return resolve(node.text)
        case "number" | "constant":
            return node.text
        case "string":
            return db.literal(node.text)
        case "neg":
            return f"-{parts[0]}"
        case "NOT":
            return f"NOT {parts[0]}"
        case "IS NULL":
            return f"{parts[0]} IS NULL"
        case "IN":
            return f"{parts[0]} IN ({', '.join(parts[1:])})"
        case "CASE":
            checks = " ".join(f"WHEN {when} THEN {then}" for when, then in zip(parts[:-1:2], parts[1::2], strict=True))
            return f"CASE {checks} END" if parts[-1] == "NULL" else f"CASE {checks} ELSE {parts[-1]} END"
        case operator if operator in PRECEDENCE:
            return f" {operator} ".join(parts)
    return f"{node.kind}({', '.join(parts)})"


class Token(NamedTuple):
    """One word, number or sign of a formula."""

    # number, name, string, constant, end, or the keyword or sign itself
    kind: str
    text: str


def parse(text: str) -> Node:
    """The tree of a formula. Raises `BadExpression` for anything outside the language."""
    if len(text) > MAX_CHARACTERS:
        raise BadExpression(f"it is longer than {MAX_CHARACTERS} characters")
    if _QUERY.search(text):
        raise BadExpression(_ONE_FORMULA)
    try:
        return _Parser([_token(found) for found in _TOKEN.finditer(text)]).formula()
    except RecursionError:
        raise BadExpression("it is nested too deeply") from None


def _token(found: re.Match[str]) -> Token:
    kind = str(found.lastgroup)
    text = found[kind]
    match kind:
        case "number":
            return Token("number", text)
        case "string":
            return Token("string", text.replace("''", "'"))
        case "sign":
            return Token(_SPELLINGS.get(text, text), text)
        case "word" if text.upper() in _KEYWORDS:
            return Token(text.upper(), text)
        case "word" if text.upper() in _CONSTANTS:
            return Token("constant", _CONSTANTS[text.upper()])
        case "word" | "quoted":
            return Token("name", text)
    raise BadExpression(f'"{text}" is not allowed; it may hold only arithmetic, comparisons, CASE and functions')


class _Parser:
    """One method for each level of binding, from the loosest to the tightest."""

    def __init__(self, tokens: list[Token]) -> None:
        self._tokens = [*tokens, Token("end", "")]

    def formula(self) -> Node:
        """The tree of all the tokens."""
        node = self._either()
        self._take(",")
        if not self._take("end"):
            raise BadExpression(f'"{self._tokens[0].text}" is out of place: {_ONE_FORMULA}')
        return node

    def _take(self, *kinds: str) -> Token | None:
        return self._tokens.pop(0) if self._tokens[0].kind in kinds else None

    def _expect(self, kind: str) -> None:
        if not self._take(kind):
            raise self._lacking(f'"{kind}"')

    def _lacking(self, wanted: str) -> BadExpression:
        token = self._tokens[0]
        place = "at the end" if token.kind == "end" else f'before "{token.text}"'
        return BadExpression(f"{wanted} is missing {place}")

    def _either(self) -> Node:
        parts = [self._both()]
        while self._take("OR"):
            parts.append(self._both())
        return Node("OR", tuple(parts)) if len(parts) > 1 else parts[0]

    def _both(self) -> Node:
        parts = [self._negation()]
        while self._take("AND"):
            parts.append(self._negation())
        return Node("AND", tuple(parts)) if len(parts) > 1 else parts[0]

    def _negation(self) -> Node:
        return Node("NOT", (self._negation(),)) if self._take("NOT") else self._null_test()

    def _null_test(self) -> Node:
        node = self._compared(self._membership())
        while token := self._take("IS", "ISNULL", "NOTNULL", "NOT"):
            negated = token.kind in ("NOTNULL", "NOT") or (token.kind == "IS" and self._take("NOT"))
            if token.kind in ("IS", "NOT") and self._take("constant") != Token("constant", "NULL"):
                raise BadExpression(f"{token.text} must be followed by NULL here")
            node = Node("IS NULL", (node,))
            if negated:
                node = Node("NOT", (node,))
            node = self._compared(node)
        return node

    def _compared(self, node: Node) -> Node:
        if token := self._take(*_COMPARISONS):
            other = self._negation() if self._tokens[0].kind == "NOT" else self._membership()
            return Node(token.kind, (node, other))
        return node

    def _membership(self) -> Node:
        node = self._sum()
        negated = self._tokens[0].kind == "NOT" and self._tokens[1].kind in ("IN", "BETWEEN") and self._take("NOT")
        if self._take("IN"):
            self._expect("(")
            node = Node("IN", (node, *self._list()))
        elif self._take("BETWEEN"):
            low = self._sum()
            self._expect("AND")
            node = Node("AND", (Node(">=", (node, low)), Node("<=", (node, self._sum()))))
        return Node("NOT", (node,)) if negated else node

    def _sum(self) -> Node:
        node = self._product()
        while token := self._take("+", "-"):
            node = Node(token.kind, (node, self._product()))
        return node

    def _product(self) -> Node:
        node = self._power()
        while token := self._take("*", "/"):
            node = Node(token.kind, (node, self._power()))
        return node

    def _power(self) -> Node:
        node = self._signed()
        if self._take("^"):
            node = _call("^", [node, self._signed()])
            if self._take("^"):
                raise BadExpression("a^b^c can be read in two ways. Write it with brackets, as a^(b^c) or (a^b)^c")
        return node

    def _signed(self) -> Node:
        if self._take("-"):
            return Node("neg", (self._signed(),))
        return self._signed() if self._take("+") else self._term()

    def _term(self) -> Node:
        if self._take("("):
            node = self._either()
            self._expect(")")
            return node
        if self._take("CASE"):
            return self._case()
        token = self._take("number", "string", "constant", "name")
        if token is None:
            raise self._lacking("a number or a symbol")
        if token.kind == "name" and self._take("("):
            return _call(token.text.lower(), [] if self._take(")") else self._list())
        return Node(token.kind, text=token.text)

    def _list(self) -> list[Node]:
        """The items after an opening bracket. The last may have a comma after it."""
        items = [self._either()]
        while self._take(",") and self._tokens[0].kind != ")":
            items.append(self._either())
        self._expect(")")
        return items

    def _case(self) -> Node:
        subject = None if self._tokens[0].kind == "WHEN" else self._either()
        parts: list[Node] = []
        while self._take("WHEN"):
            condition = self._either()
            self._expect("THEN")
            parts += [Node("=", (subject, condition)) if subject else condition, self._either()]
        if not parts:
            raise self._lacking('"WHEN"')
        otherwise = self._either() if self._take("ELSE") else Node("constant", text="NULL")
        self._expect("END")
        return Node("CASE", (*parts, otherwise))


def _call(written: str, parts: list[Node]) -> Node:
    name = _SPELLINGS.get(written, written)
    if (written in ("pow", "power", "ifnull") and len(parts) != 2) or (name == "if" and len(parts) != 3):
        raise BadExpression(f"{written} has the wrong number of arguments")
    if name == "if":
        return Node("CASE", tuple(parts))
    if name == "^" and parts[0].kind == "neg":
        raise BadExpression("SQL reads -a^b as (-a)^b. Write -(a^b)")
    if name == "^" or name in FUNCTIONS:
        return Node(name, tuple(parts))
    hint = "write ln or log10" if name == "log" else f"the functions are {', '.join(FUNCTIONS)}"
    raise BadExpression(f'"{name}" is not allowed; {hint}')
