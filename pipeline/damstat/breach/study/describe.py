"""The catalogue as a table, for the report, `explain` and the manual."""

import pandas as pd

from damstat.breach.equations import mathml
from damstat.breach.equations.catalogue import Catalogue, Equation
from damstat.breach.equations.formula import to_sql
from damstat.breach.equations.symbols import QUANTITIES, RECOMMENDED, SYMBOLS
from damstat.breach.study import recommended, uncertainty
from damstat.core import db

_LETTERS = dict(zip(QUANTITIES, ("B", "Btop", "Bbot", "Z", "Ver", "tf", "Qp"), strict=True))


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
        "mathml": "".join(mathml.formula(name, tree) for name, tree in terms.items()),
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
