"""Checks equations against the outside values in their records."""

import pandas as pd

from damstat.breach.equations import evaluate
from damstat.breach.equations.catalogue import Catalogue, Equation, load_catalogue
from damstat.breach.equations.symbols import QUANTITIES
from damstat.breach.prediction.dams import read_dams
from damstat.core.errors import InputError
from damstat.core.units import factor
from damstat.ingest.numbers import BadCell, NumberReader
from damstat.params import Params

_TOLERANCE = 0.01


def checked_catalogue(params: Params) -> Catalogue:
    """The catalogue, once a user's equations have passed. The tests check the shipped ones."""
    catalogue = load_catalogue(params)
    for equation in catalogue.values():
        if not equation.shipped:
            check_references(equation, catalogue, params)
    return catalogue


def check_references(equation: Equation, catalogue: Catalogue, params: Params) -> None:
    """Raises unless the equation gives each of its reference values, or is marked as unverified."""
    if not equation.reference and not equation.unverified:
        raise InputError(f"{equation.id} needs a reference value, or to be marked unverified.")
    unit = QUANTITIES[equation.quantity].si
    for reference in equation.reference:
        value = _value(equation, catalogue, read_dams(None, reference["dam"], params), params)
        try:
            number, given_unit, _ = NumberReader([]).read(str(reference["value"]))
        except BadCell as problem:
            raise InputError(f'{equation.id}: the reference value "{reference["value"]}" {problem}') from None
        scale = 1 if equation.quantity == "side_slope" else factor(given_unit, unit)
        if scale is None:
            raise InputError(f'{equation.id}: give the reference value with its unit, as "{number:g} {unit}".')
        # Some shipped references are rounded by more than that, such as 0.8 h for 0.81.
        tolerance = reference.get("tolerance", _TOLERANCE) if equation.shipped else _TOLERANCE
        if not abs(value - number * scale) <= tolerance * abs(number * scale):
            raise InputError(
                f"{equation.id} gives {value:.5g} {unit} where its reference value is {reference['value']}. "
                "Correct the formula, the reference dam or the value."
            )


def _value(equation: Equation, catalogue: Catalogue, dam: pd.DataFrame, params: Params) -> float:
    return float(
        evaluate.predict_from_prior_inputs(dam, evaluate.with_dependencies(catalogue, [equation.id]), params)[
            equation.id
        ][0]
    )
