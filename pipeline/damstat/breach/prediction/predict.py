"""Predicts dams with every equation, in one DuckDB query."""

from collections.abc import Sequence

import pandas as pd

from damstat.breach.equations import evaluate
from damstat.breach.equations.catalogue import FIT_PREFIX, Equation
from damstat.breach.equations.symbols import QUANTITIES, SYMBOLS
from damstat.breach.prediction.calibration import Calibration
from damstat.core import db, notices
from damstat.core.db import literal
from damstat.core.errors import InputError, some, suggest
from damstat.core.units import factor
from damstat.params import Params, flat

COLUMNS = ["name", "equation", "quantity", "value", "lower", "upper", "unit", "flags"]


def predict_dams(
    dams: pd.DataFrame,
    calibration: Calibration,
    params: Params,
    only: Sequence[str] = (),
    locked: bool = False,
    say_locked: bool = True,
) -> pd.DataFrame:
    """A row for each dam and equation that has its inputs; with `locked`, for the other equations too."""
    equations = _chosen(calibration, only)
    rows = [_row(equation, calibration, params.predict.units) for equation in equations]
    needed = evaluate.with_dependencies(calibration.catalogue, [equation.id for equation in equations])
    values = evaluate.values_sql(needed, "dams WHERE skipped IS NULL")
    keys = f"position, name, dam_id, assumed, L, Vemb, {_beyond_experience(calibration)} AS beyond"
    query = db.given("predictions", evaluate.long_sql(rows, keys, values), db.sql_file("breach/prediction/predict"))
    with db.connect(flat(params.breach) | {"breach.assume_classes": False, "locked": locked}) as connection:
        db.register(connection, "dams", dams.assign(position=range(len(dams))))
        table = db.frame(connection, query)
    if say_locked:
        _say_what_is_locked(table, dams)
    shown = table[~table.pop("hidden")].reset_index(drop=True)
    return shown[COLUMNS + ["dam_id"] * bool(dams.dam_id.notna().any())]


def _chosen(calibration: Calibration, only: Sequence[str]) -> list[Equation]:
    known = [*calibration.catalogue, *QUANTITIES]
    for name in only:
        if name not in known:
            raise InputError(f'"{name}" is not an equation or a quantity.{suggest(name, known)}')
    chosen = [one for one in calibration.catalogue.values() if not only or {one.id, one.quantity} & set(only)]
    return sorted(chosen, key=lambda equation: list(QUANTITIES).index(equation.quantity))


def _row(equation: Equation, calibration: Calibration, units: str) -> dict[str, str]:
    quantity, interval = QUANTITIES[equation.quantity], calibration.intervals[equation.id]
    unit = quantity.us if units == "us" else quantity.si
    fixed = [interval.remark, "unverified equation" * bool(equation.unverified)]
    fixed += ["calibration range unknown" * (not equation.range)]
    flags = [equation.flag] * (equation.flag != "NULL")
    flags += [_outside(symbol, limits, "calibration range") for symbol, limits in equation.range.items()]
    if "hd" in equation.range:
        flags.append("CASE WHEN hd IS NULL THEN 'no dam height to check the calibration range with' END")
    if equation.id.startswith(FIT_PREFIX):
        flags.append("CASE WHEN rating IS NOT NULL THEN 'holds only if the erodibility is rated rightly' END")
    if equation.id == f"{FIT_PREFIX}time":
        fixed.append("some fitted times span more than breach formation")
    flags += [literal("; ".join(filter(None, fixed)))] * any(fixed)
    return {
        "equation": literal(equation.id),
        "quantity": literal(equation.quantity),
        "si": equation.id,
        "low": f"({interval.lower})::DOUBLE",
        "high": f"({interval.upper})::DOUBLE",
        "unit": literal(unit),
        "scale": f"{factor(quantity.si, unit) or 1:.17e}",
        "missing": evaluate.missing_sql(equation),
        "remarks": f"concat_ws('; ', {', '.join(flags)})" if flags else "''",
    }


def _outside(symbol: str, limits: tuple[float, float], what: str) -> str:
    low, high = limits
    name, _, unit = SYMBOLS[symbol].needs.rpartition("_")
    text = f"{name.replace('_', ' ')} outside the {what} ({low:,.10g} to {high:,.10g} {unit})"
    return f"CASE WHEN {symbol} NOT BETWEEN {low:.15e} AND {high:.15e} THEN {literal(text)} END"


def _beyond_experience(calibration: Calibration) -> str:
    checks = [_outside(symbol, limits, "recorded failures") for symbol, limits in calibration.experience.items()]
    return f"nullif(concat_ws('; ', {', '.join(checks)}), '')" if checks else "NULL"


def _say_what_is_locked(table: pd.DataFrame, dams: pd.DataFrame) -> None:
    locked = table[table.value.isna() & table.equation.notna()]
    unlocks: dict[str, list[str]] = {}
    for reason, names in locked.groupby("flags", sort=False).equation.unique().items():
        needs = reason.removeprefix("needs ")
        if needs == reason:
            notices.warn(f"{some(list(names))}: {reason}.")
            continue
        # Many dams lack inputs in many combinations, so there each input is named once.
        for need in [needs] if len(dams) == 1 else [f"{one} where it is missing" for one in needs.split(", ")]:
            unlocks.setdefault(need, []).extend(names)
    for need, names in unlocks.items():
        notices.warn(f"Give {need} to unlock {', '.join(dict.fromkeys(names))}.")
