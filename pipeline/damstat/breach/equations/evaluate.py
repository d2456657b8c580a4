"""Writes the SQL that applies equations to cases. The uncertainty table and `predict` both use it."""

import re
from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from damstat.breach.equations.catalogue import Catalogue, Equation
from damstat.breach.equations.symbols import QUANTITIES, SYMBOLS
from damstat.core import db
from damstat.core.db import literal
from damstat.params import Params

Columns = dict[str, np.ndarray]
_OBSERVED = ("breach_width_m", "eroded_volume_m3", "failure_time_h")
_WORDS_OF_SYMBOLS = {word for symbol in SYMBOLS.values() for word in re.findall(r"\w+", symbol.sql)}


def predict_from_prior_inputs(
    dams: pd.DataFrame, equations: list[Equation], params: Params, conditions: Mapping[str, str] | None = None
) -> Columns:
    """Each equation's values from what is known before a failure, and whether each of the SQL `conditions` holds."""
    inputs = dams[[name for name in dams if name in _WORDS_OF_SYMBOLS]].assign(**dict.fromkeys(_OBSERVED, np.nan))
    conditions = conditions or {}
    wanted = [*(one.id for one in equations), *(f"({condition}) IS TRUE" for condition in conditions.values())]
    columns = ", ".join(f"{sql} AS column_{number}" for number, sql in enumerate(wanted))
    query = f"SELECT {columns} FROM ({values_sql(equations, 'dams')})"
    variables = {
        "breach.assume_classes": params.breach.assume_classes,
        "breach.erosion_rate_m_h": params.breach.erosion_rate_m_h,
        "breach.observed_geometry": False,
    }
    with db.connect(variables) as connection:
        db.register(connection, "dams", inputs)
        found = list(connection.execute(db.checked(connection, query)).fetchnumpy().values())
    numbers = np.array([np.ma.filled(column, np.nan) for column in found[: len(equations)]])
    values = zip((one.id for one in equations), np.where(np.isfinite(numbers), numbers, np.nan), strict=True)
    return dict(values) | dict(zip(conditions, found[len(equations) :], strict=True))


def predict_past_failures(cases: pd.DataFrame, catalogue: Catalogue, params: Params) -> Columns:
    """Each equation on each case, with no observed width, volume or rate of erosion."""
    return predict_from_prior_inputs(cases.assign(erosion_rate_m_h=np.nan), list(catalogue.values()), params)


def observations(cases: pd.DataFrame) -> Columns:
    """Each quantity's observed values, in SI units and hours; NaN where a case has none."""
    return {name: cases[quantity.observed].to_numpy(float) for name, quantity in QUANTITIES.items()}


def missing_columns(equation: Equation, absent: Columns) -> Columns:
    """For each column that the equation needs, the dams that lack it."""
    lacks: Columns = {}
    for name in equation.inputs:
        column = SYMBOLS[name].needs
        lacks[column] = lacks.get(column, False) | absent[name]
    return lacks


def with_dependencies(catalogue: Catalogue, wanted: Iterable[str]) -> list[Equation]:
    """The `wanted` equations and those that they use, in the order of the catalogue."""
    needed = set(wanted)
    for equation in reversed(catalogue.values()):
        if equation.id in needed:
            needed.update(equation.uses)
    return [equation for equation in catalogue.values() if equation.id in needed]


def values_sql(equations: Iterable[Equation], cases: str) -> str:
    """The table `cases` with a column for each symbol and for each equation."""
    symbols = ",\n    ".join(f'{symbol.sql} AS "{name}"' for name, symbol in SYMBOLS.items())
    values = "".join(f",\n  {null_without_inputs(equation, equation.sql)} AS {equation.id}" for equation in equations)
    return f"SELECT *{values}\nFROM (\n  SELECT *,\n    {symbols}\n  FROM {cases}\n)"


def null_without_inputs(equation: Equation, sql: str) -> str:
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
