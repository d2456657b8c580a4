"""What past failures say about the errors of a method's breach, and how well the band made from them holds."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from damstat.breach.equations.record import Catalogue
from damstat.breach.outflow.draws import FEWEST_CASES, RoutingError, draw, even_normals
from damstat.breach.outflow.floods import LIMITS
from damstat.breach.outflow.pools import with_power_laws
from damstat.breach.outflow.predicted import predicted_breach
from damstat.breach.outflow.request import RECOMMENDED, Request
from damstat.breach.outflow.routing import peaks
from damstat.breach.outflow.sites import DRAWN, breaches_of, pools_of, with_start
from damstat.breach.prediction.calibration import Calibration
from damstat.breach.prediction.dams import read_dams
from damstat.breach.study import intervals, recommended
from damstat.breach.study.folds import folds
from damstat.breach.study.trapezoid import trapezoid
from damstat.core import notices
from damstat.core.errors import InputError
from damstat.params import Params
from damstat.params.sections.outflow import Outflow

EQUATION = "routed_peak"
_OBSERVED = ["breach_width_m", "side_slope", "failure_time_h"]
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
class Errors:
    """Observed over predicted width, slope and time, with a row for each case; and the error of routing."""

    ratios: np.ndarray
    routing: RoutingError
    peak_cases: int

    @property
    def counts(self) -> list[int]:
        return np.isfinite(self.ratios).sum(axis=0).tolist()

    def draws(self, count: int, seed: int) -> np.ndarray:
        return draw(self.ratios, self.routing, even_normals(count, seed))


class Record:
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
    def of_recommended(cls, cases: pd.DataFrame, catalogue: Catalogue, params: Params) -> "Record":
        values = recommended.uncorrected(cases, catalogue, params)
        columns = [values[name] for name in (recommended.WIDTH, recommended.SLOPE, recommended.TIME)]
        return cls(cases, np.column_stack(columns), params.outflow, is_recommended=True)

    def errors(self, kept: np.ndarray | None = None) -> Errors:
        """From all cases, or from those of a mask."""
        kept = np.ones(len(self.sites), bool) if kept is None else kept
        peaked = kept[self.with_peak]
        is_measured = self.settings.routing_error and peaked.sum() >= FEWEST_CASES
        routing = RoutingError.of(self.misses[peaked], self.spreads[peaked]) if is_measured else RoutingError()
        return Errors(self.ratios[kept] / self._correction(kept), routing, int(peaked.sum()) if is_measured else 0)

    def held_out_bands(self) -> pd.DataFrame:
        """For each recorded peak, the routed peak and its limits as they come from the other dams."""
        count, rows = self.settings.draws, self.with_peak
        normals, sites = even_normals(count, self.settings.seed), self.sites.copy()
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
        errors = [
            intervals.log_errors(*pair) for pair in zip(self.predicted[kept].T, self.observed[kept].T, strict=True)
        ]
        corrections = [recommended.correction(one[np.isfinite(one)]) for one in errors]
        return np.array([one.value if one else 1.0 for one in corrections])

    def _pilot(self) -> tuple[np.ndarray, np.ndarray]:
        """How far each recorded peak is from the mean of its draws, and their variance, in log cycles."""
        # Every case gets the same draws, so that the order of the cases plays no part.
        ratios = draw(self.ratios, RoutingError(), even_normals(_PILOT_DRAWS, _PILOT_SEED))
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


def past_errors(request: Request, calibration: Calibration, params: Params) -> Errors:
    """A breach that the user gives has no record of its own, and borrows that of the recommended rule."""
    cases = calibration.cases
    if request.given or request.method == RECOMMENDED:
        return Record.of_recommended(cases, calibration.catalogue, params).errors()
    # Read as a user's dams are, so that the method sees nothing that was observed. The cases' warnings are not news.
    with notices.recording():
        dams = read_dams(cases[_INPUTS].dropna(axis=1, how="all"), {}, params.for_shipped_files())
    breaches = predicted_breach(dams, calibration, params, request.method)
    return Record(cases, breaches[_OBSERVED].to_numpy(float), params.outflow, is_recommended=False).errors()
