"""Writes the SQL that applies equations to cases. The uncertainty table and `predict` both use it."""

from collections.abc import Iterable

from damstat.breach.equations.catalogue import Catalogue, Equation
from damstat.breach.equations.symbols import SYMBOLS
from damstat.core.db import literal


def with_dependencies(catalogue: Catalogue, wanted: Iterable[str]) -> list[Equation]:
    needed = set(wanted)
    for equation in reversed(catalogue.values()):
        if equation.id in needed:
            needed.update(equation.uses)
    return [equation for equation in catalogue.values() if equation.id in needed]


def values_sql(equations: Iterable[Equation], cases: str) -> str:
    """The table `cases` with a column for each symbol and for each equation."""
    symbols = ",\n    ".join(f'{symbol.sql} AS "{name}"' for name, symbol in SYMBOLS.items())
    values = "".join(f",\n  {guarded(equation, equation.sql)} AS {equation.id}" for equation in equations)
    return f"SELECT *{values}\nFROM (\n  SELECT *,\n    {symbols}\n  FROM {cases}\n)"


def guarded(equation: Equation, sql: str) -> str:
    """`sql`, but missing where an input is: CASE, least and greatest would pass over a missing value."""
    present = " AND ".join(f"{name} IS NOT NULL" for name in equation.required) or "true"
    return f"CASE WHEN {present} THEN TRY(({sql})::DOUBLE) END"


def missing_sql(equation: Equation) -> str:
    """SQL for the names of the inputs that a case lacks."""
    needs: dict[str, list[str]] = {}
    for name in equation.inputs:
        needs.setdefault(SYMBOLS[name].needs, []).append(f"{name} IS NULL")
    checks = [f"CASE WHEN {' OR '.join(tests)} THEN {literal(need)} END" for need, tests in needs.items()]
    return f"concat_ws(', ', {', '.join(checks)})" if checks else "''"


def long_sql(rows: list[dict[str, str]], keys: str, source: str) -> str:
    """One row for each row of `source` and each of `rows`, whose values are SQL."""
    lists = ",\n  ".join(f"unnest([{', '.join(row[name] for row in rows)}]) AS {name}" for name in rows[0])
    return f"SELECT {keys},\n  {lists}\nFROM (\n{source}\n)"
