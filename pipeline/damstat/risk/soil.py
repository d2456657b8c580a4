"""The joint distribution of erodibility and shear strength."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import stats
from scipy.special import ndtr

from damstat.core.errors import InputError, suggest


@dataclass
class Marginal:
    name: str
    # A frozen scipy distribution; None for a value that is known exactly.
    distribution: Any
    low: float
    likeliest: float
    high: float

    def quantile(self, share: np.ndarray) -> np.ndarray:
        if self.distribution is None:
            return np.full(np.shape(share), self.low)
        return np.clip(self.distribution.ppf(share), self.low, self.high)

    def share_below(self, values: np.ndarray) -> np.ndarray:
        return self.distribution.cdf(values) if self.distribution else np.array([])


def marginal(name: str, given: Any) -> Marginal:
    """From MIN,MODE,MAX, from text such as `beta(2, 5, loc=0.1, scale=3)`, or from a frozen distribution."""
    if hasattr(given, "ppf"):
        return _from_scipy(name, given)
    text = ",".join(map(str, given)) if isinstance(given, list | tuple | np.ndarray) else str(given).strip()
    if call := re.fullmatch(r"(\w+)\s*\((.*)\)", text):
        return _from_scipy(name, _frozen(name, call[1], call[2]))
    try:
        low, mode, high = map(float, text.split(","))
    except ValueError:
        low = mode = high = np.nan
    if not 0 <= low <= mode <= high < np.inf:
        raise InputError(f'{name} is "{text}". Give MIN,MODE,MAX in rising order, such as --{name} 0.1,0.5,2.')
    triangle = stats.triang((mode - low) / (high - low), low, high - low) if high > low else None
    return Marginal(name, triangle, low, mode, high)


def _frozen(name: str, family: str, arguments: str) -> Any:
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


def _from_scipy(name: str, distribution: Any) -> Marginal:
    low, high = map(float, distribution.support())
    if np.isnan(low):
        raise InputError(f"{name}: those parameters are not valid for that distribution. Check their order.")
    # The most likely value; a flat density has none, and takes its median.
    values = distribution.ppf(np.linspace(0, 1, 20_001)[1:-1])
    density = distribution.pdf(values)
    return Marginal(name, distribution, low, float(np.median(values[density >= density.max() * (1 - 1e-12)])), high)


def draw(kd: Marginal, su: Marginal, correlation: float, iterations: int, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """Pairs with the given rank correlation, through a Gaussian copula."""
    first, other = np.random.default_rng(seed).standard_normal((2, iterations))
    normal = normal_correlation(correlation)
    return kd.quantile(ndtr(first)), su.quantile(ndtr(normal * first + np.sqrt(1 - normal**2) * other))


def normal_correlation(rank_correlation: float) -> float:
    return round(2 * np.sin(np.pi * rank_correlation / 6), 14)
