"""Says which of two equations is better, on the cases that both predict and with none excluded."""

import numpy as np
import pandas as pd
from scipy.special import ndtr, stdtrit

from damstat.breach.equations.catalogue import Catalogue, Equation
from damstat.breach.equations.evaluate import with_dependencies
from damstat.breach.study import databases, fits, intervals, recommended, resampling
from damstat.breach.study.messages import Caveat
from damstat.core.notices import Notice
from damstat.params.sections import Breach

MEASURES = ("rmse", "bias", "band", "score")
UNDECIDED = "undecided"


def paired_errors(errors: pd.DataFrame, a: str, b: str) -> pd.DataFrame:
    """The `case_id`, `name`, `error_a` and `error_b` of each case that both predict, from the errors of one method."""
    usable = errors[errors.error.notna()]
    first, second = (usable.loc[usable.equation == name, ["case_id", "name", "error"]] for name in (a, b))
    pairs = first.merge(second, on=["case_id", "name"], suffixes=("_a", "_b"))
    return pairs.sort_values(["name", "case_id"], ignore_index=True)


def why_untested(errors: pd.DataFrame) -> str:
    """The commonest reason why a case cannot test each equation, in words."""
    reasons = errors[errors.error.isna()].groupby("equation").reason
    return " ".join(f"For {equation}, the commonest reason is: {texts.mode()[0]}." for equation, texts in reasons)


def differences(pairs: pd.DataFrame, a: str, b: str, settings: Breach) -> pd.DataFrame:
    """A row for each measure, in log cycles: its two values, a less b with 95% limits, and the verdict."""
    count, dams = len(pairs), intervals.dam_numbers(pairs.name)
    counts = resampling.sample_counts(count, settings.bootstrap, settings.seed)
    of_a, of_b = (_measures(pairs[name].to_numpy(float), dams, counts, settings) for name in ("error_a", "error_b"))
    rows = []
    for measure in MEASURES:
        (value_a, samples_a), (value_b, samples_b) = of_a[measure], of_b[measure]
        lower, upper = _limits(value_a - value_b, samples_a - samples_b, count)
        # Only the bias has a sign, and the one nearer to zero is better.
        least, most = _limits(abs(value_a) - abs(value_b), np.abs(samples_a) - np.abs(samples_b), count)
        differs = lower > 0 or upper < 0
        verdict = a if differs and most < 0 else b if differs and least > 0 else UNDECIDED
        rows.append((measure, count, value_a, value_b, value_a - value_b, lower, upper, verdict))
    return pd.DataFrame(rows, columns=["measure", "n", "a", "b", "difference", "lower", "upper", "verdict"])


def _measures(
    errors: np.ndarray, dams: np.ndarray, counts: np.ndarray, settings: Breach
) -> dict[str, tuple[float, np.ndarray]]:
    """Each measure on the cases themselves, and on each sample of them."""
    count = len(errors)
    means, squares = (resampling.sample_means(values, counts) for values in (errors, errors**2))
    to_band = 2 * np.sqrt(count / (count - settings.sample_sd)) if count > 1 else np.nan
    lower, upper = np.log10(intervals.held_out_multipliers(errors, dams)).T
    margins = np.array([-errors - lower, upper + errors])
    scores = intervals.margin_score(*resampling.recalibrated_margins(errors, margins, counts))
    return {
        "rmse": (np.sqrt(np.mean(errors**2)), np.sqrt(squares)),
        "bias": (errors.mean(), means),
        "band": (to_band * errors.std(), to_band * np.sqrt(np.maximum(squares - means**2, 0))),
        "score": (intervals.margin_score(*margins).mean(), resampling.sample_means(scores, counts)),
    }


def _limits(estimate: float, resampled: np.ndarray, count: int) -> tuple[float, float]:
    if count < resampling.MIN_PAIRS:
        return np.nan, np.nan
    # Plain percentiles are too narrow for a short record, by as much as the normal quantile is less than Student's.
    tail = ndtr(np.sqrt(count / (count - 1)) * stdtrit(count - 1, intervals.ALPHA / 2))
    # Rounding must not decide between two ways of writing one equation.
    lower, upper = resampling.percentile_limits(round(estimate, 10), resampled.round(10), tail)
    # Adding zero turns -0 into 0.
    return lower + 0.0, upper + 0.0


def caveats(equation: Equation, catalogue: Catalogue, cases: pd.DataFrame, settings: Breach) -> list[Notice]:
    """What flatters the equation on these cases: that it was fitted on them, or is given what was observed."""
    found = _fitted(equation, catalogue, cases)
    if (equation.id in fits.FITS or "rating" in equation.symbols) and cases.rated_erodibility.notna().any():
        found.append(Caveat.GIVEN_RATING.notice(equation=equation.id))
    if settings.observed_geometry and {"B", "Ver"} & set(equation.symbols):
        found.append(Caveat.GIVEN_GEOMETRY.notice(equation=equation.id))
    elif {"k", "kobs"} & set(equation.symbols):
        found.append(Caveat.GIVEN_RATE.notice(equation=equation.id))
    return found


def _fitted(equation: Equation, catalogue: Catalogue, cases: pd.DataFrame) -> list[Notice]:
    """That the equation, or one that it is built on, was fitted on some of these cases, or may have been."""
    for source in (equation, *with_dependencies(catalogue, _built_on(equation))):
        listed = [databases.listed_in(name, cases) for name in source.fitted_on or ()]
        if count := int(np.any([marks for marks in listed if marks is not None], axis=0).sum()):
            subject = equation.id if source is equation else f"{equation.id} is built on {source.id}, which"
            record = " and ".join(source.fitted_on or ())
            return [Caveat.FITTED.notice(equation=subject, record=record, count=count, total=len(cases))]
    if equation.fitted_on is None or any(databases.listed_in(name, cases) is None for name in equation.fitted_on):
        return [(Caveat.MAY_BE_FITTED if equation.shipped else Caveat.FIT_NOT_STATED).notice(equation=equation.id)]
    return []


def _built_on(equation: Equation) -> list[str]:
    if equation.id == recommended.BOTTOM:
        return [recommended.RULE[recommended.WIDTH], recommended.RULE[recommended.SLOPE]]
    return [recommended.RULE[equation.id]] if equation.id in recommended.RULE else equation.uses
