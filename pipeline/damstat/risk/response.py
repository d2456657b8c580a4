"""The probability of a breach at each overtopping depth: the grids, averaged over the distribution of the soil."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from damstat.core import notices
from damstat.core.errors import InputError, some, suggest
from damstat.core.notices import Message
from damstat.core.units import factor
from damstat.params import Params
from damstat.risk.grids import DepthOutcomes

# The units of the grids, which are those of the toolbox.
UNITS = {"kd": "(ft/h)/psf", "su": "psf"}
_OTHER_UNITS = {"kd": "cm3/(N s)", "su": "kPa"}
_AMOUNT = re.compile(r"\s*\+?((?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)(\s*[A-Za-z(].*|\s*)")
Surface = Callable[[np.ndarray, np.ndarray], np.ndarray]


class Warn(Message):
    """Doubts about the curve."""

    CURVE_NOT_MONOTONIC = "The response curve is not monotonic: it falls from {steps}. Check those grids."


class _Triangle(NamedTuple):
    """The triangular distribution, with the two methods that a frozen scipy distribution would be asked for."""

    low: float
    mode: float
    high: float

    def ppf(self, share: np.ndarray) -> np.ndarray:
        low, mode, high = self
        rising = low + np.sqrt(share * (high - low) * (mode - low))
        falling = high - np.sqrt((1 - share) * (high - low) * (high - mode))
        return np.where(share * (high - low) < mode - low, rising, falling)

    def cdf(self, values: np.ndarray) -> np.ndarray:
        # The area under the density, which is straight between its corners.
        low, mode, high = self
        density = np.interp(values, self, [0, 2 / (high - low), 0])
        return np.where(values < mode, density * (values - low) / 2, 1 - density * (high - values) / 2)


@dataclass
class Marginal:
    """The distribution of kd, in (ft/h)/psf, or of su, in psf."""

    name: str
    # A triangle or a frozen scipy distribution; None for a value that is known exactly.
    distribution: Any
    low: float
    likeliest: float
    high: float
    # The unit that `distribution` is in, as the user gave it, and what turns that into ours.
    unit: str
    scale: float

    def in_words(self) -> str:
        """Its range and most likely value, in the unit that it was given in and in that of the grids."""

        def spelt(scale: float, unit: str) -> str:
            return f"{self.low / scale:.4g} to {self.high / scale:.4g} {unit}, most likely {self.likeliest / scale:.4g}"

        converted = f", which is {spelt(1, UNITS[self.name])}" if self.scale != 1 else ""
        return f"{self.name} was taken as {spelt(self.scale, self.unit)}{converted}."

    def quantile(self, share: np.ndarray) -> np.ndarray:
        """The values that these shares of soils lie below."""
        if self.distribution is None:
            return np.full(np.shape(share), self.low)
        return np.clip(self.scale * self.distribution.ppf(share), self.low, self.high)

    def share_below(self, values: np.ndarray) -> np.ndarray:
        """The share of soils below each value; nothing if the soil is known exactly."""
        return self.distribution.cdf(values / self.scale) if self.distribution else np.array([])


def marginal(name: str, given: Any) -> Marginal:
    """The distribution in MIN,MODE,MAX, in text such as `beta(2, 5, loc=0.1, scale=3)`, or as scipy froze it.

    Text may end in a unit. With none, the values are in the unit of `UNITS`.
    """
    if hasattr(given, "ppf"):
        return _from_scipy(name, given, UNITS[name])
    text = ",".join(map(str, given)) if isinstance(given, list | tuple | np.ndarray) else str(given).strip()
    if call := re.fullmatch(r"([A-Za-z]\w*)\s*\(([^()]*)\)(.*)", text):
        return _from_scipy(name, _frozen(name, call[1], call[2]), _one_unit(name, [call[3]]))
    parts = [found for part in text.split(",") if (found := _AMOUNT.fullmatch(part))]
    is_three = len(parts) == 3 == text.count(",") + 1
    low, mode, high = (float(part[1]) for part in parts) if is_three else (np.nan,) * 3
    if not 0 <= low <= mode <= high < np.inf:
        raise InputError(f'{name} is "{text}". Give MIN,MODE,MAX in rising order, such as --{name} 0.1,0.5,2.')
    triangle = _Triangle(low, mode, high) if high > low else None
    return _in_grid_units(name, triangle, (low, mode, high), _one_unit(name, [part[2] for part in parts]))


def _one_unit(name: str, written: list[str]) -> str:
    units = list(dict.fromkeys(unit.strip() for unit in written if unit.strip())) or [UNITS[name]]
    if len(units) > 1 or not factor(units[0], UNITS[name]):
        raise InputError(
            f'{name} is given in "{" and ".join(units)}". End it with one unit, such as {UNITS[name]} or '
            f"{_OTHER_UNITS[name]}."
        )
    return units[0]


def _in_grid_units(name: str, distribution: Any, values: tuple[float, float, float], unit: str) -> Marginal:
    scale = factor(unit, UNITS[name]) or 1
    low, likeliest, high = (scale * value for value in values)
    return Marginal(name, distribution, low, likeliest, high, unit, scale)


def _frozen(name: str, family: str, arguments: str) -> Any:
    from scipy import stats  # noqa: PLC0415 (slow to import)

    families = [one for one in dir(stats) if isinstance(getattr(stats, one), stats.rv_continuous)]
    if family not in families:
        raise InputError(f'{name}: scipy.stats has no distribution "{family}".{suggest(family, families)}')
    parts = [part.rpartition("=") for part in arguments.split(",") if part.strip()]
    try:
        named = {key.strip(): float(value) for key, _, value in parts if key}
        return getattr(stats, family)(*(float(value) for key, _, value in parts if not key), **named)
    except (TypeError, ValueError):
        shapes = getattr(stats, family).shapes
        raise InputError(f"{name}: give numbers for {family}({f'{shapes}, ' if shapes else ''}loc, scale).") from None


def _from_scipy(name: str, distribution: Any, unit: str) -> Marginal:
    low, high = map(float, distribution.support())
    if np.isnan(low):
        raise InputError(f"{name}: those parameters are not valid for that distribution. Check their order.")
    # The most likely value; a flat density has none, and takes its median.
    values = distribution.ppf(np.linspace(0, 1, 20_001)[1:-1])
    density = distribution.pdf(values)
    likeliest = float(np.median(values[density >= density.max() * (1 - 1e-12)]))
    return _in_grid_units(name, distribution, (low, likeliest, high), unit)


def draw_soils(
    kd: Marginal, su: Marginal, correlation: float, iterations: int, seed: int
) -> tuple[np.ndarray, np.ndarray]:
    """Pairs with the given rank correlation, through a Gaussian copula."""
    first, other = np.random.default_rng(seed).standard_normal((2, iterations))
    normal = normal_correlation(correlation)
    return kd.quantile(ndtr(first)), su.quantile(ndtr(normal * first + np.sqrt(1 - normal**2) * other))


def normal_correlation(rank_correlation: float) -> float:
    """The correlation of two normal variables that have this rank correlation."""
    return round(2 * np.sin(np.pi * rank_correlation / 6), 14)


class Response(NamedTuple):
    """The tables `overtopping_curve`, `overtopping_draws` and `overtopping_grids`."""

    curve: pd.DataFrame
    draws: pd.DataFrame
    cells: pd.DataFrame


def response_curve(grids: list[DepthOutcomes], kd_given: Any, su_given: Any, params: Params) -> Response:
    """The probability of a breach at each depth, by sampling and by integration."""
    kd, su = marginal("kd", kd_given), marginal("su", su_given)
    correlation, count = params.overtopping.correlation, params.overtopping.iterations
    # Every depth sees the same soils, so that sampling cannot make the curve fall.
    kd_draws, su_draws = draw_soils(kd, su, correlation, count, params.overtopping.seed)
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


def _surface(grid: DepthOutcomes, kd: Marginal, su: Marginal, log_kd: bool) -> Surface:
    for marginal, axis in ((kd, grid.kd), (su, grid.su)):
        if marginal.low < axis[0] * (1 - 1e-9) or marginal.high > axis[-1] * (1 + 1e-9):
            raise InputError(
                f"{marginal.name} reaches from {marginal.low:g} to {marginal.high:g} {UNITS[marginal.name]}, "
                f"outside the grid at {grid.depth_ft:g} ft, "
                f"which covers {axis[0]:g} to {axis[-1]:g}. Extend the grid, or narrow or "
                "truncate the distribution; nothing is extrapolated."
            )
    if log_kd and grid.kd[0] <= 0:
        raise InputError(f"The grid at {grid.depth_ft:g} ft has kd = 0, which has no log. Interpolate linearly.")
    scale = np.log if log_kd else np.asarray

    def bilinear(kds: np.ndarray, sus: np.ndarray) -> np.ndarray:
        row, down = _cell_and_share(scale(kds.clip(grid.kd[0], None)), scale(grid.kd))
        column, across = _cell_and_share(sus, grid.su)
        upper, lower = (
            (1 - across) * grid.breach[one, column] + across * grid.breach[one, column + 1] for one in (row, row + 1)
        )
        return (1 - down) * upper + down * lower

    return bilinear


def _cell_and_share(values: np.ndarray, axis: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The step of `axis` that each value lies in, and how far along it."""
    position = np.interp(values, axis, np.arange(len(axis)))
    cell = np.minimum(position.astype(int), len(axis) - 2)
    return cell, position - cell


def _quadrature(kinks: np.ndarray, pieces: int) -> tuple[np.ndarray, np.ndarray]:
    """Gauss-Legendre points and weights on (0, 1), in pieces that end at each kink and shrink towards the ends."""
    ends = 10.0 ** -np.arange(2, 9)
    edges = np.unique(np.r_[np.linspace(0, 1, pieces + 1), ends, 1 - ends, kinks].round(12))
    points, weights = np.polynomial.legendre.leggauss(8)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (points + 1)).ravel(), (half * weights).ravel()


def _exact(surface: Surface, grid: DepthOutcomes, kd: Marginal, su: Marginal, correlation: float) -> float:
    """The mean over the share u of soils with a lower kd; at a correlation of -1, su is its quantile 1 - u."""
    su_kinks = su.share_below(np.r_[grid.su, su.likeliest])
    kinks = np.r_[kd.share_below(np.r_[grid.kd, kd.likeliest]), su_kinks if correlation > 0 else 1 - su_kinks]
    shares, weights = _quadrature(kinks, 32)
    normal = normal_correlation(correlation)
    # At other correlations su is spread about that, and a second integral covers the spread.
    others, other_weights = _quadrature(su_kinks, 32) if abs(normal) < 1 else (np.array([0.5]), np.array([1.0]))
    su_shares = ndtr(normal * ndtri(shares)[:, None] + np.sqrt(1 - normal**2) * ndtri(others))
    values = surface(np.broadcast_to(kd.quantile(shares)[:, None], su_shares.shape), su.quantile(su_shares))
    return float(np.clip(weights @ values @ other_weights, 0, 1))
