"""Draws the errors of width, slope and time from those of past failures, and scores the band that they give.

Each quantity keeps the distribution that the cases give it. The three are tied together by the correlations of
their ranks (a Gaussian copula), which uses every case, and not only the few where all three were observed.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from damstat.breach.equations.catalogue import Catalogue
from damstat.breach.outflow.floods import LIMITS
from damstat.breach.outflow.plan import predicted_breach
from damstat.breach.outflow.request import RECOMMENDED, Request
from damstat.breach.outflow.routing import peaks
from damstat.breach.outflow.sites import DRAWN, breaches_of, pools_of, with_power_laws, with_start
from damstat.breach.prediction.calibration import Calibration
from damstat.breach.prediction.dams import read_dams
from damstat.breach.study import intervals, recommended
from damstat.breach.study.intervals import folds
from damstat.breach.study.trapezoid import trapezoid
from damstat.core import notices
from damstat.core.errors import InputError
from damstat.params import Params
from damstat.params.sections import Outflow

# With fewer errors than this, none lies beyond the 95th percentile.
FEWEST_CASES = 19
_BASES = (2, 3, 5, 7)


def halton_normals(count: int, seed: int) -> np.ndarray:
    """Rows of four independent normals, from Halton's sequence with its digits shuffled.

    They cover their space more evenly than random ones, so that a few hundred give steady percentiles.
    """
    random, shares = np.random.default_rng(seed), np.zeros((count, len(_BASES)))
    for column, base in enumerate(_BASES):
        for place in range(20):
            digits = np.arange(count, dtype=np.int64) // base**place % base
            shares[:, column] += random.permutation(base)[digits] / base ** (place + 1)
    return ndtri(shares.clip(1e-9, 1 - 1e-9))


class RoutingError(NamedTuple):
    """What drawn breaches leave unexplained of recorded peaks, in log cycles of observed over routed."""

    median: float = 0.0
    deviation: float = 0.0

    @classmethod
    def of(cls, misses: np.ndarray, variances: np.ndarray) -> "RoutingError":
        """The error that the cases' misses of their draws' means show, beyond the variances of those draws."""
        # The limits are set by the rare large misses, which a deviation from the median miss would overlook.
        return cls(float(np.median(misses)), float(np.sqrt(max(misses.var(ddof=1) - variances.mean(), 0))))


def draw(ratios: np.ndarray, error: RoutingError, normals: np.ndarray) -> np.ndarray:
    """What to multiply width, slope and time by: a row for each row of `normals`.

    A breach k times as wide that forms k times as fast releases the same water with k times the peak. So the
    error of routing is drawn as such a k, and every draw is still a breach that conserves volume.
    """
    scale = 10 ** (error.median + error.deviation * normals[:, 3:])
    return _joint_ratios(ratios, normals[:, :3]) * scale ** np.array([1, 1, -1])


def _joint_ratios(ratios: np.ndarray, normals: np.ndarray) -> np.ndarray:
    """`ratios` holds observed over predicted: a row for each case, a column for each quantity, NaN where unknown."""
    known = [np.sort(column[np.isfinite(column)]) for column in ratios.T]
    shares = ndtr(normals @ _root(_correlations(ratios, known)))
    # The kth of n errors has a chance of k / (n + 1) of exceeding a new one.
    return np.column_stack(
        [
            np.interp(share * (len(values) + 1), np.arange(1, len(values) + 1), values)
            for share, values in zip(shares.T, known, strict=True)
        ]
    )


def _correlations(ratios: np.ndarray, known: list[np.ndarray]) -> np.ndarray:
    scores = np.full(ratios.shape, np.nan)
    for column, values in enumerate(known):
        rows = np.isfinite(ratios[:, column])
        ranks = sum(np.searchsorted(values, ratios[rows, column], side) for side in ("left", "right")) + 1
        scores[rows, column] = ndtri(ranks / 2 / (len(values) + 1))
    matrix = np.eye(3)
    for first, second in ((0, 1), (0, 2), (1, 2)):
        pairs = scores[:, [first, second]]
        pairs = pairs[np.isfinite(pairs).all(axis=1)]
        if len(pairs) >= FEWEST_CASES and np.ptp(pairs, axis=0).all():
            matrix[first, second] = matrix[second, first] = np.corrcoef(pairs.T)[0, 1]
    return matrix


def _root(correlations: np.ndarray) -> np.ndarray:
    """Correlations from different cases can contradict one another; the part that does is dropped."""
    values, vectors = np.linalg.eigh(correlations)
    root = vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T
    return root / np.linalg.norm(root, axis=0)


EQUATION = "routed_peak"
_OBSERVED = ["breach_width_m", "side_slope", "failure_time_h"]
_RECOMMENDED = (recommended.WIDTH, recommended.SLOPE, recommended.TIME)
_INPUTS = """
    name water_depth_m water_volume_m3 storage_m3 dam_height_m breach_height_m embankment_width_m crest_width_m
    crest_length_m embankment_volume_m3 upstream_slope downstream_slope failure_mode dam_type erodibility
""".split()  # noqa: SIM905
# Draws for each recorded peak, to measure the error of routing. Only their mean and variance are used.
_PILOT_DRAWS = 128
_PILOT_SEED = 0
_BATCH = 6000


class TooFewCases(InputError):
    """There are no errors to draw from."""


@dataclass(frozen=True)
class BreachErrors:
    """Observed over predicted width, slope and time, with a row for each case; and the error of routing."""

    ratios: np.ndarray
    routing: RoutingError
    peak_cases: int

    @property
    def counts(self) -> list[int]:
        """How many cases have an error of width, of slope and of time."""
        return np.isfinite(self.ratios).sum(axis=0).tolist()

    def draws(self, count: int, seed: int) -> np.ndarray:
        """What to multiply width, slope and time by, with a row for each draw."""
        return draw(self.ratios, self.routing, halton_normals(count, seed))


class PastFailures:
    """Cases as sites, with a method's breach for each in the columns `DRAWN`."""

    def __init__(self, cases: pd.DataFrame, predicted: np.ndarray, settings: Outflow, is_recommended: bool) -> None:
        self.settings, self.is_recommended = settings, is_recommended
        sites = cases.reset_index(drop=True).assign(
            height_m=recommended.breach_height(cases),
            widest_m=cases.crest_length_m.to_numpy(),
            **dict(zip(DRAWN, predicted.T, strict=True)),
        )
        sites = with_power_laws(sites, None, settings)
        # As in the study of the equations, a case that is not known to have overtopped did not.
        self.sites = with_start(sites, None, settings.pipe_height_share, unknown_mode="piping")
        self.observed = cases[_OBSERVED].to_numpy(float)
        self.predicted = np.where(predicted > 0, predicted, np.nan)
        # Upright sides are real, but a breach of no width or no time is not.
        self.ratios = np.where(self.observed > [0, -1, 0], self.observed / self.predicted, np.nan)
        counts = np.isfinite(self.ratios).sum(axis=0)
        if counts.min() <= FEWEST_CASES:
            raise TooFewCases(
                f"Draws need more than {FEWEST_CASES} past failures each for width, slope and time, but this method "
                f"predicts {counts[0]}, {counts[1]} and {counts[2]} of them. Use the recommended breach and the "
                "shipped cases, or leave out --draws."
            )
        sizes = self.sites[["peak_outflow_m3s", "water_depth_m", "water_volume_m3", *DRAWN]]
        self.with_peak = np.flatnonzero((sizes > 0).all(axis=1))
        self.misses, self.spreads = self._pilot()

    @classmethod
    def of_recommended(cls, cases: pd.DataFrame, catalogue: Catalogue, params: Params) -> "PastFailures":
        """The cases with the recommended breach of each."""
        values = recommended.uncorrected(cases, catalogue, params)
        columns = [values[name] for name in _RECOMMENDED]
        return cls(cases, np.column_stack(columns), params.outflow, is_recommended=True)

    def errors(self, kept: np.ndarray | None = None) -> BreachErrors:
        """The errors of all cases, or of those that the mask `kept` marks."""
        kept = np.ones(len(self.sites), bool) if kept is None else kept
        peaked = kept[self.with_peak]
        is_measured = self.settings.routing_error and peaked.sum() >= FEWEST_CASES
        routing = RoutingError.of(self.misses[peaked], self.spreads[peaked]) if is_measured else RoutingError()
        return BreachErrors(
            self._centred(self.ratios[kept] / self._correction(kept)), routing, int(peaked.sum()) if is_measured else 0
        )

    def held_out_bands(self) -> pd.DataFrame:
        """For each recorded peak, the routed peak and its limits as they come from the other dams."""
        count, rows = self.settings.draws, self.with_peak
        normals, sites = halton_normals(count, self.settings.seed), self.sites.copy()
        values, ratios = self.predicted.copy(), np.ones((len(rows), count + 1, 3))
        for held_out in folds(sites.name):
            if held_out[rows].any():
                errors = self.errors(~held_out)
                values[held_out] *= self._correction(~held_out)
                ratios[held_out[rows], 1:] = draw(errors.ratios, errors.routing, normals)
        values[:, 1] = trapezoid(values[:, 0], values[:, 1], sites.height_m.to_numpy(float)).side_slope
        sites[DRAWN] = values
        routed = self._peaks(sites, ratios)
        lower, upper = np.quantile(routed[:, 1:], LIMITS, axis=1)
        cases = sites.iloc[rows]
        return cases[["database", "case_id", "name"]].assign(
            equation=EQUATION,
            quantity="peak_outflow",
            intervals="calibrated",
            predicted=routed[:, 0],
            observed=cases.peak_outflow_m3s,
            lower=lower,
            upper=upper,
        )

    def _correction(self, kept: np.ndarray) -> np.ndarray:
        """What the recommended rule, fitted on these cases, multiplies its equations by."""
        if not self.is_recommended:
            return np.ones(3)
        errors = map(intervals.log_errors, self.predicted[kept].T, self.observed[kept].T)
        corrections = [
            recommended.correction(one[np.isfinite(one)], name in recommended.CORRECTED)
            for name, one in zip(_RECOMMENDED, errors, strict=True)
        ]
        return np.array([one.value if one else 1.0 for one in corrections])

    def _centred(self, ratios: np.ndarray) -> np.ndarray:
        """The ratios, with the recommended time's centred on 1.

        Many recorded times span more than the breach's formation, so they give the scatter but not the middle.
        """
        return ratios / [1, 1, np.nanmedian(ratios[:, 2])] if self.is_recommended else ratios

    def _pilot(self) -> tuple[np.ndarray, np.ndarray]:
        """How far each recorded peak is from the mean of its draws, and their variance, in log cycles."""
        # Every case gets the same draws, so that the order of the cases plays no part.
        ratios = draw(self._centred(self.ratios), RoutingError(), halton_normals(_PILOT_DRAWS, _PILOT_SEED))
        routed = np.log10(self._peaks(self.sites, np.tile(ratios, (len(self.with_peak), 1, 1))))
        observed = np.log10(self.sites.peak_outflow_m3s.to_numpy(float)[self.with_peak])
        return observed - routed.mean(axis=1), routed.var(axis=1, ddof=1)

    def _peaks(self, sites: pd.DataFrame, ratios: np.ndarray) -> np.ndarray:
        """`ratios` has a block of draws for each case with a peak."""
        rows, flat = np.repeat(self.with_peak, ratios.shape[1]), ratios.reshape(-1, 3)
        routed = np.empty(len(rows))
        for start in range(0, len(rows), _BATCH):
            batch = slice(start, start + _BATCH)
            breaches = breaches_of(sites, rows[batch], flat[batch])
            routed[batch] = peaks(breaches, pools_of(sites, rows[batch], None), self.settings)
        return routed.reshape(ratios.shape[:2])


def past_errors(request: Request, calibration: Calibration, params: Params) -> BreachErrors:
    """The errors to draw from. A breach that the user gives has no record, and borrows the recommended rule's."""
    cases = calibration.cases
    if request.given or request.method == RECOMMENDED:
        return PastFailures.of_recommended(cases, calibration.catalogue, params).errors()
    # Read as a user's dams are, so that the method sees nothing that was observed. The cases' warnings are not news.
    with notices.recording():
        dams = read_dams(cases[_INPUTS].dropna(axis=1, how="all"), {}, params.for_shipped_files())
    breaches = predicted_breach(dams, calibration, params, request.method)
    return PastFailures(cases, breaches[_OBSERVED].to_numpy(float), params.outflow, is_recommended=False).errors()
