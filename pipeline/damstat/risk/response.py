"""The probability of a breach at each overtopping depth, and in a year."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.interpolate import RegularGridInterpolator
from scipy.special import ndtr, ndtri

from damstat.core import notices
from damstat.core.errors import InputError, some
from damstat.ingest.sources import Source
from damstat.ingest.table import raise_together, read_table
from damstat.params import Params
from damstat.risk import soil
from damstat.risk.grids import BreachGrid

Surface = Callable[[np.ndarray, np.ndarray], np.ndarray]


class Response(NamedTuple):
    curve: pd.DataFrame
    draws: pd.DataFrame
    cells: pd.DataFrame


def respond(grids: list[BreachGrid], kd_given: Any, su_given: Any, params: Params) -> Response:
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
        notices.warn(f"The response curve is not monotonic: it falls from {some(steps)}. Check those grids.")
    return Response(curve, pd.concat(draws, ignore_index=True), pd.concat(cells, ignore_index=True))


def _surface(grid: BreachGrid, kd: soil.Marginal, su: soil.Marginal, log_kd: bool) -> Surface:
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


def _exact(surface: Surface, grid: BreachGrid, kd: soil.Marginal, su: soil.Marginal, correlation: float) -> float:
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


def annual_probability(curve: pd.DataFrame, source: Source, params: Params) -> pd.DataFrame:
    """Integrates `srp_exact` over the loading: linear in depth, against an exceedance that is linear in logs."""
    depths, chances = _read_loading(source, params)
    if depths[0] > curve.depth_ft.min():
        notices.warn(
            f"The loading starts at {depths[0]:g} ft, above the shallowest grid. Shallower floods are left out, "
            "so the annual probability is too low. Add the probability of reaching the crest, at depth 0."
        )
    known = curve.sort_values("depth_ft")[["depth_ft", "srp_exact"]].to_numpy()
    # Without overtopping there is no breach by it.
    known = np.vstack([[0, 0], known]) if known[0, 0] > 0 else known
    last = min(depths[-1], known[-1, 0])
    if last < depths[0]:
        raise InputError(f"The loading starts at {depths[0]:g} ft, deeper than every grid. Add shallower depths.")
    edges = np.unique(np.r_[depths, known[:, 0]].clip(depths[0], last))
    exceeded = np.exp(np.interp(edges, depths, np.log(chances)))
    response = np.interp(edges, *known.T)
    # By parts: each rise in the response counts with the mean exceedance across it, its logarithmic mean.
    drops = -np.diff(np.log(exceeded))
    means = exceeded[:-1] * np.where(drops > 0, -np.expm1(-drops) / np.where(drops > 0, drops, 1), 1)
    annual = response[0] * exceeded[0] + np.diff(response) @ means
    upper = annual + exceeded[-1] * (1 - response[-1])
    if upper > 1.1 * annual:
        notices.warn(
            f"Floods deeper than {last:g} ft are given the response at that depth. If they all breach, the annual "
            f"probability is {upper:.2e} and not {annual:.2e}. Extend the grids and the loading."
        )
    return pd.DataFrame({"annual_probability": [annual], "annual_probability_upper": upper})


def _read_loading(source: Source, params: Params) -> tuple[np.ndarray, np.ndarray]:
    table = read_table(source, "loading", params)
    rows = table.frame().sort_values("depth_ft")
    faults = {
        "depth_ft": (rows.depth_ft.isna() | rows.depth_ft.duplicated(), "is empty or repeated. Give each depth once"),
        "aep": (~(rows.aep <= 1) | (rows.aep.diff() > 0), "must be a probability, and must not rise with depth"),
    }
    raise_together(
        [
            f"{table.place(row, column)}: it {remedy}."
            for column, (bad, remedy) in faults.items()
            for row in rows.source_row[bad]
        ]
    )
    if len(rows) < 2:
        raise InputError(f"{table.name} needs at least two depths.")
    return rows.depth_ft.to_numpy(), rows.aep.to_numpy()
