"""Parses an equation's SQL into a small tree.

Only arithmetic, comparisons and the functions listed here get into a tree, and the SQL that runs is written
from the tree. So an expression can reach no table, file or network.
"""

import json
import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from damstat.core import db

MAX_CHARACTERS = 2000
FUNCTIONS = ("sqrt", "cbrt", "exp", "ln", "log10", "abs", "least", "greatest", "coalesce", "tanh", "pi")
# How tightly each operator binds.
PRECEDENCE = {"OR": 1, "AND": 2, "NOT": 3, "IN": 4, "IS NULL": 4, "+": 5, "-": 5, "*": 6, "/": 6, "neg": 6, "^": 7}
_COMPARISONS = {
    "COMPARE_EQUAL": "=",
    "COMPARE_NOTEQUAL": "<>",
    "COMPARE_LESSTHAN": "<",
    "COMPARE_GREATERTHAN": ">",
    "COMPARE_LESSTHANOREQUALTO": "<=",
    "COMPARE_GREATERTHANOREQUALTO": ">=",
}
PRECEDENCE |= dict.fromkeys(_COMPARISONS.values(), 4)
_OPERATORS = {
    "CONJUNCTION_AND": "AND",
    "CONJUNCTION_OR": "OR",
    "OPERATOR_NOT": "NOT",
    "OPERATOR_IS_NULL": "IS NULL",
    "OPERATOR_COALESCE": "coalesce",
    "COMPARE_IN": "IN",
}
_NEGATED = {"OPERATOR_IS_NOT_NULL": "IS NULL", "COMPARE_NOT_IN": "IN"}
_SPELLINGS = {"pow": "^", "power": "^", "**": "^", "!=": "<>"}


class BadExpression(ValueError):
    pass


class Node(NamedTuple):
    # An operator, a function, CASE, or a leaf: name, number, string or constant.
    kind: str
    parts: tuple["Node", ...] = ()
    text: str = ""


def parse_trees(connection: db.Connection, texts: Sequence[str]) -> dict[str, str]:
    """DuckDB's parse tree of each text. Parsing runs nothing."""
    # SQL would read `^-` in `hb^-0.9` as one operator.
    statements = ["SELECT " + re.sub(r"([*^/])-", r"\1 -", text[: MAX_CHARACTERS + 1]) for text in texts]
    parsed = connection.execute("SELECT json_serialize_sql(s) FROM unnest(?::VARCHAR[]) t(s)", [statements])
    return {text: tree for text, (tree,) in zip(texts, parsed.fetchall(), strict=True)}


def to_node(text: str, tree: str) -> Node:
    if len(text) > MAX_CHARACTERS:
        raise BadExpression(f"it is longer than {MAX_CHARACTERS} characters")
    try:
        parsed = json.loads(tree)
        if parsed["error"]:
            raise BadExpression(parsed["error_message"].splitlines()[0])
        alone = not re.search(r";|--|/\*|\b(from|where|select|group|having|order|limit|qualify)\b", text, re.I)
        selected = parsed["statements"][0]["node"]["select_list"] if alone else []
        if len(selected) != 1 or selected[0].get("alias"):
            raise BadExpression("it must be one formula, with an operator between its terms and no query")
        return _node(selected[0])
    except RecursionError:
        raise BadExpression("it is nested too deeply") from None


def _node(tree: dict[str, Any]) -> Node:
    match tree["class"], tree["type"]:
        case "CONSTANT", _:
            return _constant(tree["literal"])
        case "COLUMN_REF", _ if len(tree["column_names"]) == 1:
            return Node("name", text=tree["column_names"][0])
        case "FUNCTION", _:
            return _call(tree["function_name"].lower(), [_node(one["expression"]) for one in tree["arguments"]])
        case "CASE", _:
            checks = [_node(check[side]) for check in tree["case_checks"] for side in ("when_expr", "then_expr")]
            return Node("CASE", (*checks, _node(tree["else_expr"])))
        case "BETWEEN", _:
            value = _node(tree["input"])
            return Node("AND", (Node(">=", (value, _node(tree["lower"]))), Node("<=", (value, _node(tree["upper"])))))
        case "COMPARISON", kind if kind in _COMPARISONS:
            return Node(_COMPARISONS[kind], (_node(tree["left"]), _node(tree["right"])))
        case _, kind if kind in _OPERATORS:
            return Node(_OPERATORS[kind], tuple(map(_node, tree["children"])))
        case _, kind if kind in _NEGATED:
            return Node("NOT", (Node(_NEGATED[kind], tuple(map(_node, tree["children"]))),))
    raise BadExpression(f"it may hold only arithmetic, comparisons, CASE and {', '.join(FUNCTIONS)}")


def _constant(literal: dict[str, str]) -> Node:
    text = "NULL" if literal["kind"] == "NULL_LITERAL" else literal["text"]
    if literal["kind"] == "STRING":
        return Node("string", text=text)
    if literal["kind"] in ("BOOLEAN", "NULL_LITERAL"):
        return Node("constant", text=text)
    if not re.fullmatch(r"-?[\d._]+([eE][+-]?\d+)?", text):
        raise BadExpression(f"{text} is not a plain number")
    number = Node("number", text=text.lstrip("-"))
    return Node("neg", (number,)) if text.startswith("-") else number


def _call(name: str, parts: list[Node]) -> Node:
    name = _SPELLINGS.get(name, name)
    if name in ("-", "+") and len(parts) == 1:
        return Node("neg", tuple(parts)) if name == "-" else parts[0]
    if name == "if" and len(parts) == 3:
        return Node("CASE", tuple(parts))
    if name == "^" and parts and parts[0].kind == "neg":
        raise BadExpression("SQL reads -a^b as (-a)^b. Write -(a^b)")
    if name in FUNCTIONS or (name in ("+", "-", "*", "/", "^") and len(parts) == 2):
        return Node(name, tuple(parts))
    hint = "write ln or log10" if name == "log" else f"the functions are {', '.join(FUNCTIONS)}"
    raise BadExpression(f'"{name}" is not allowed; {hint}')


def names(node: Node) -> Iterator[str]:
    if node.kind == "name":
        yield node.text
    for part in node.parts:
        yield from names(part)


def needs_brackets(parent: Node, position: int) -> bool:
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
