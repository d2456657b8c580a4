"""The probability of a breach at each overtopping depth."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.interpolate import RegularGridInterpolator
from scipy.special import ndtr, ndtri

from damstat.core import notices
from damstat.core.errors import InputError, some
from damstat.params import Params
from damstat.risk import soil
from damstat.risk.grids import DepthOutcomes
from damstat.risk.messages import Warn

Surface = Callable[[np.ndarray, np.ndarray], np.ndarray]


class Response(NamedTuple):
    curve: pd.DataFrame
    draws: pd.DataFrame
    cells: pd.DataFrame


def respond(grids: list[DepthOutcomes], kd_given: Any, su_given: Any, params: Params) -> Response:
    kd, su = soil.marginal("kd", kd_given), soil.marginal("su", su_given)
    correlation, count = params.overtopping.correlation, params.overtopping.iterations
    # Every depth sees the same soils, so that sampling cannot make the curve fall.
    kd_draws, su_draws = soil.draw(kd, su, correlation, count, params.overtopping.seed)
    rows, draws, cells = [], [], []
    for grid in grids:
        surface = _surface(grid, kd, su, params.overtopping.log_kd)
        values = surface(kd_draws, su_draws)
        rows.append(
            {
                "depth_ft": grid.depth_ft,
                "srp": values.mean(),
                "srp_exact": _exact(surface, grid, kd, su, correlation),
                "srp_deterministic": surface(np.array([kd.likeliest]), np.array([su.likeliest]))[0],
                "srp_se": values.std(ddof=1) / np.sqrt(count),
            }
        )
        drawn = {"iteration": np.arange(1, count + 1), "kd": kd_draws, "su": su_draws, "srp": values}
        draws.append(pd.DataFrame({"depth_ft": grid.depth_ft, **drawn}))
        axes = pd.MultiIndex.from_product([[grid.depth_ft], grid.kd, grid.su], names=["depth_ft", "kd", "su"])
        cells.append(axes.to_frame(index=False).assign(breach=grid.breach.ravel()))
    curve = pd.DataFrame(rows)
    falls = np.flatnonzero(np.diff(curve.srp_exact) < -1e-6)
    if len(falls):
        steps = [f"{curve.depth_ft[row]:g} to {curve.depth_ft[row + 1]:g} ft" for row in falls]
        notices.warn(Warn.CURVE_NOT_MONOTONIC, steps=some(steps))
    return Response(curve, pd.concat(draws, ignore_index=True), pd.concat(cells, ignore_index=True))


def _surface(grid: DepthOutcomes, kd: soil.Marginal, su: soil.Marginal, log_kd: bool) -> Surface:
    for marginal, axis in ((kd, grid.kd), (su, grid.su)):
        if marginal.low < axis[0] * (1 - 1e-9) or marginal.high > axis[-1] * (1 + 1e-9):
            raise InputError(
                f"{marginal.name} reaches from {marginal.low:g} to {marginal.high:g}, outside the grid at "
                f"{grid.depth_ft:g} ft, which covers {axis[0]:g} to {axis[-1]:g}. Extend the grid, or narrow or "
                "truncate the distribution; nothing is extrapolated."
            )
    if log_kd and grid.kd[0] <= 0:
        raise InputError(f"The grid at {grid.depth_ft:g} ft has kd = 0, which has no log. Interpolate linearly.")
    scale = np.log if log_kd else np.asarray
    interpolate = RegularGridInterpolator((scale(grid.kd), grid.su), grid.breach)
    return lambda kds, sus: interpolate((scale(kds.clip(grid.kd[0], grid.kd[-1])), sus.clip(grid.su[0], grid.su[-1])))


def _quadrature(kinks: np.ndarray, pieces: int) -> tuple[np.ndarray, np.ndarray]:
    """Gauss-Legendre points and weights on (0, 1), in pieces that end at each kink and shrink towards the ends."""
    ends = 10.0 ** -np.arange(2, 9)
    edges = np.unique(np.r_[np.linspace(0, 1, pieces + 1), ends, 1 - ends, kinks].round(12))
    points, weights = np.polynomial.legendre.leggauss(8)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (points + 1)).ravel(), (half * weights).ravel()


def _exact(surface: Surface, grid: DepthOutcomes, kd: soil.Marginal, su: soil.Marginal, correlation: float) -> float:
    """The mean over the share u of soils with a lower kd; at a correlation of -1, su is its quantile 1 - u."""
    su_kinks = su.share_below(np.r_[grid.su, su.likeliest])
    kinks = np.r_[kd.share_below(np.r_[grid.kd, kd.likeliest]), su_kinks if correlation > 0 else 1 - su_kinks]
    shares, weights = _quadrature(kinks, 32)
    normal = soil.normal_correlation(correlation)
    # At other correlations su is spread about that, and a second integral covers the spread.
    others, other_weights = _quadrature(su_kinks, 32) if abs(normal) < 1 else (np.array([0.5]), np.array([1.0]))
    su_shares = ndtr(normal * ndtri(shares)[:, None] + np.sqrt(1 - normal**2) * ndtri(others))
    values = surface(np.broadcast_to(kd.quantile(shares)[:, None], su_shares.shape), su.quantile(su_shares))
    return float(np.clip(weights @ values @ other_weights, 0, 1))
