"""An equation as a small tree, and the SQL that is written from it."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from damstat.core import db

# How tightly each operator binds.
PRECEDENCE = {"OR": 1, "AND": 2, "NOT": 3, "IN": 4, "IS NULL": 4, "+": 5, "-": 5, "*": 6, "/": 6, "neg": 6, "^": 7}
PRECEDENCE |= dict.fromkeys(("=", "<>", "<", ">", "<=", ">="), 4)


class BadExpression(ValueError):
    pass


class Node(NamedTuple):
    # An operator, a function, CASE, or a leaf: name, number, string or constant.
    kind: str
    parts: tuple["Node", ...] = ()
    text: str = ""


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
