"""Makes a method's widths and slope, and their limits, describe one breach."""

from typing import NamedTuple

import numpy as np

from damstat.breach.equations.catalogue import SHAPE, Catalogue, Method, methods_of

# A band has three rows, the value and its lower and upper limit, and a column for each dam.
Bands = dict[str, np.ndarray]


class Trapezoid(NamedTuple):
    """The widths of a breach in m, and its side slope, horizontal over vertical."""

    bottom_width: np.ndarray
    breach_width: np.ndarray
    top_width: np.ndarray
    side_slope: np.ndarray


def trapezoid(mean_width: np.ndarray, side_slope: np.ndarray, height: np.ndarray) -> Trapezoid:
    """The breach of this mean width, and so of this area.

    Where the sides would meet above the floor it is a triangle, and where they would overhang, a rectangle.
    """
    upright = np.maximum(side_slope, 0)
    # How far each side reaches out, from the floor to the crest.
    reach = np.minimum(upright * height, mean_width)
    slope = np.where(reach == mean_width, mean_width / height, upright)
    return Trapezoid(mean_width - reach, mean_width, mean_width + reach, slope)


class Shape(NamedTuple):
    """One method's breach for each dam."""

    by_quantity: Bands
    # The bands of the method's own equations, changed to agree with it.
    by_equation: Bands
    # For each of those, the dams for which it describes some other breach, and so was left as it is.
    apart: dict[str, np.ndarray]
    triangle: np.ndarray
    overhang: np.ndarray
    from_bottom: np.ndarray


def method_shape(method: Method, catalogue: Catalogue, bands: Bands, height: np.ndarray) -> Shape:
    """One method's breach. The mean width and its limits decide the area, and the other widths follow at its slope."""
    nothing = np.full((3, len(height)), np.nan)
    given = {quantity: bands[method[quantity]] if quantity in method else nothing for quantity in SHAPE}
    slope = given["side_slope"][0]
    above_bottom = given["bottom_width"] + slope * height
    bottom_leads = "bottom_width" in method and bool(catalogue[method["bottom_width"]].completes)
    from_bottom = np.isfinite(above_bottom[0]) & (bottom_leads | np.isnan(given["breach_width"][0]))
    mean = np.where(from_bottom, above_bottom, given["breach_width"])
    mean = np.where(mean[0] > 0, mean, np.nan)

    shape = trapezoid(mean, slope, height)._asdict()
    shape["side_slope"] = _moved_to(shape["side_slope"][0], given["side_slope"])
    plain = Trapezoid(mean[0] - slope * height, mean[0], mean[0] + slope * height, slope)._asdict()
    by_equation, apart = {}, {}
    for quantity in SHAPE:
        if quantity in method:
            same = np.isclose(given[quantity][0], plain[quantity])
            by_equation[method[quantity]] = np.where(same, shape[quantity], given[quantity])
            apart[method[quantity]] = np.isfinite(plain[quantity]) & ~same
    return Shape(shape, by_equation, apart, plain["bottom_width"] < 0, slope < 0, from_bottom)


def reshaped(catalogue: Catalogue, bands: Bands, height: np.ndarray) -> Bands:
    """The bands of every method's widths and slope, as they are printed."""
    methods = [method for method in methods_of(catalogue).values() if set(method) & set(SHAPE)]
    shapes = [method_shape(method, catalogue, bands, height) for method in methods]
    return {name: band for shape in shapes for name, band in shape.by_equation.items()}


def _moved_to(value: np.ndarray, band: np.ndarray) -> np.ndarray:
    """The band's limits, in the same ratio to a new value."""
    return np.vstack([value, band[1:] * (value / np.where(band[0] > 0, band[0], np.nan))])


def banded(value: np.ndarray, lower: np.ndarray | float, upper: np.ndarray | float) -> np.ndarray:
    """The band of `value`, given its multipliers. A value that is not positive has no limits."""
    positive = np.where(value > 0, value, np.nan)
    return np.vstack([value, positive * lower, positive * upper])
