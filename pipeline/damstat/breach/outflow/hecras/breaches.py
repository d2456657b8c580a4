"""The breaches that go into copies: a method's own, or a low, a best and a high one with their weights."""

from statistics import NormalDist
from typing import NamedTuple

import numpy as np
import pandas as pd

from damstat.breach.outflow.predicted import why_incomplete
from damstat.breach.outflow.sites import within_crest
from damstat.core.errors import InputError

# Two 95% limits with this weight each, and the best value with the rest, have the variance of a normal error.
VARIANCE_WEIGHT = 1 / (2 * NormalDist().inv_cdf(0.975) ** 2)
_NEEDED = {
    "breach_width_m": "width",
    "side_slope": "side slope",
    "failure_time_h": "failure time",
    "breach_height_m": "breach height",
}


class Breach(NamedTuple):
    case: str
    weight: float
    bottom_width_m: float
    breach_width_m: float
    top_width_m: float
    side_slope: float
    failure_time_h: float


def one_breach(predicted: pd.Series) -> list[Breach]:
    """`predicted` is a row of `whole_breach`."""
    return [_breach(predicted, predicted.method, 1.0)]


def weighted_breaches(predicted: pd.Series, outer_weight: float | None) -> list[Breach]:
    """The low breach is narrow and slow, and the high one wide and fast, each at its 95% limits."""
    outer = round(VARIANCE_WEIGHT, 2) if outer_weight is None else outer_weight
    return [
        _breach(predicted, "low", outer, width="_lower", time="_upper"),
        _breach(predicted, "best", round(1 - 2 * outer, 12)),
        _breach(predicted, "high", outer, width="_upper", time="_lower"),
    ]


def narrowed(breach: Breach, top_width: float, height: float) -> Breach:
    """As the routing cuts it."""
    bottom, mean, top, slope = map(float, within_crest(breach.breach_width_m, breach.side_slope, height, top_width))
    return breach._replace(bottom_width_m=bottom, breach_width_m=mean, top_width_m=top, side_slope=slope)


def _breach(predicted: pd.Series, case: str, weight: float, width: str = "", time: str = "") -> Breach:
    """`width` and `time` say which limit to take, if any."""
    why = why_incomplete(predicted["flags"], predicted.flag_codes)
    if missing := [words for column, words in _NEEDED.items() if pd.isna(predicted[column])]:
        raise InputError(
            f"{predicted['name']}: {predicted.method} gives no whole breach for a plan: no {', no '.join(missing)}"
            f"{why}. Give the inputs that it lacks, or choose another --method."
        )
    bottom, mean, top = (float(predicted[f"{kind}_width{width}_m"]) for kind in ("bottom", "breach", "top"))
    hours = float(predicted[f"failure_time{time}_h"])
    if not (bottom >= 0 and 0 < mean < np.inf and 0 < hours < np.inf):
        raise InputError(f"{predicted['name']}: the {case} breach has no usable width or time{why}. Check the inputs.")
    # A narrow breach may be a triangle, with steeper sides than the method's.
    slope = round((mean - bottom) / float(predicted.breach_height_m), 9)
    return Breach(case, weight, bottom, mean, top, slope, hours)
