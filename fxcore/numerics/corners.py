"""Corners and steps of a function: which of them matter, how to search beside them, and how to land on one."""

import numpy as np

from fxcore.numerics import Array, Function, tolerances
from fxcore.numerics.rounding import just_above, noise
from fxcore.numerics.search import global_maximum

_CORNER_BEND = 3e-8  # a second difference above this is a corner; a smooth peak gives about SLOPE_STEP²
_SHARP = 0.02  # a smaller change of slope, against the average slope, is searched as though smooth


def sharp(function: Function, corners: Array) -> Array:
    """Those corners of a revenue at which it jumps, or its slope changes enough to mislead a smooth search."""
    step = 1e-4  # wide enough to span a short ramp, and too narrow for smooth curvature to show
    left, height, right = function(np.outer(1 + step * np.array([-1, 0, 1]), short_of(corners)))
    return corners[np.abs(2 * height - left - right) > _SHARP * step * np.maximum(left, right)]


def short_of(corners: Array) -> Array:
    """The best place at a step is just short of it, and never just past it."""
    return corners * (1 - tolerances.SHORT_OF_A_STEP)


def whole_or_none(part: Array, whole: Array) -> Array:
    """A part of a whole, without the sliver at either end that comes of stopping short of steps."""
    sliver = 10 * tolerances.SHORT_OF_A_STEP * whole
    return np.where(part <= sliver, 0.0, np.where(part >= whole - sliver, whole, part))


def up_to(corners: Array, cap: float) -> Array:
    """The corners that a search ending at ``cap`` can reach, including one at the cap itself."""
    return corners[short_of(corners) <= just_above(cap)]


def around(corners: Array) -> Array:
    """Points for a search's grid: just short of each corner, and others beside it."""
    return with_neighbours(short_of(corners))


def with_neighbours(points: Array) -> Array:
    """Each point, and enough beside it to show which way a function leaves it, even after a step."""
    return np.outer(points, 1 + tolerances.BESIDE_A_CORNER * np.array([-1, 0, 1, 2])).ravel()


def onto_corner(function: Function, peak: float, first: Array, second: Array, size: float) -> float:
    """``peak``, or the corner of the function that is too close for a slope to have told them apart.

    Corners are expected where x is one of ``first`` plus one of ``second``. ``size`` is that of the
    terms of which the function is made.
    """
    peak, height = _top_of_any_bend(function, peak, size)
    corner = nearest_sum(first, second, peak)
    distance = abs(corner / peak - 1)
    if distance < tolerances.SAME_PLACE:
        return corner
    if distance < 10 * tolerances.SLOPE_STEP and function(np.array(corner)) >= height - noise(size):
        return corner
    return peak


def _top_of_any_bend(function: Function, peak: float, size: float) -> tuple[float, float]:
    window = peak * (1 + 2 * tolerances.SLOPE_STEP * np.array([-1, 0, 1]))
    left, height, right = function(window)
    if 2 * height - left - right > _CORNER_BEND * size:
        (place,), (top,) = global_maximum(lambda x, _: function(x), window[None], rounds=12)
        if top - height > tolerances.SAME_HEIGHT * abs(top):
            return float(place), float(top)
    return peak, float(height)


def nearest(points: Array, targets: Array) -> Array:
    """For each target, the nearest of some points that are in order."""
    return np.asarray(points[np.searchsorted((points[:-1] + points[1:]) / 2, targets)])


def nearest_sum(first: Array, second: Array, target: float) -> float:
    """Of the sums of at most one of ``first`` and one of ``second``, the nearest to ``target``."""
    first, second = (np.unique(np.append(0, terms[np.isfinite(terms)])) for terms in (first, second))
    above = np.searchsorted(second, target - first)
    sums = first + second[np.clip([above - 1, above], 0, len(second) - 1)]
    return float(sums.flat[np.abs(sums - target).argmin()])
