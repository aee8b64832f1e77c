"""Searches that work on many problems at once, and that need no derivatives.

The profits searched here have corners, ridges and several peaks, and are far cheaper to evaluate in
batches than one point at a time.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from fxcore.errors import ConvergenceError
from fxcore.numerics import Array, Rows

_ZOOM = np.linspace(0, 1, 9)
_SMALLEST, _LARGEST = 1e-90, 1e90


def last_true(holds: Callable[[Array], Any], shape: tuple[int, ...]) -> Array:
    """The x ≥ 0 at which a condition stops holding, to the last bit; infinite if it never does."""
    # Positive floats are ordered as their bit patterns are, so halving those needs no bracket.
    low, high = (np.full(shape, end).view(np.int64) for end in (_SMALLEST, _LARGEST))
    for _ in range(62):
        middle = low + (high - low) // 2
        inside = holds(middle.view(np.float64))
        low, high = np.where(inside, middle, low), np.where(inside, high, middle)
    found = high.view(np.float64)
    return np.where(found < 2 * _SMALLEST, 0.0, np.where(found >= _LARGEST, np.inf, found))


def peaks(
    function: Callable[[Array, Rows], Any], grid: Array, keep: int = 3, rounds: int = 22, heights: Any = None
) -> tuple[Array, Array]:
    """The places and heights of each row's ``keep`` highest peaks, best first; spare places have height −inf.

    Peaks are found on the row's sorted ``grid``, from ``heights`` if these are known, and each round then
    narrows every one fourfold.
    """
    count, last = grid.shape[0], grid.shape[1] - 1
    heights = function(grid, np.arange(count)) if heights is None else heights
    padded = np.pad(heights, ((0, 0), (1, 1)), constant_values=-np.inf)
    # A point repeated in the grid counts once, and is bracketed by its distinct neighbours.
    fresh = np.pad(np.diff(grid) > 1e-12 * grid[:, 1:], ((0, 0), (0, 1)), constant_values=True)
    after = np.minimum.accumulate(np.where(fresh, np.arange(last + 1), last)[:, ::-1], axis=1)[:, ::-1] + 1
    first = np.pad(fresh[:, :-1], ((0, 0), (1, 0)), constant_values=True)
    is_peak = first & (heights > padded[:, :-2]) & (heights >= np.take_along_axis(padded, after + 1, 1))
    ranked = np.argsort(np.where(is_peak, -heights, np.inf), axis=1, kind="stable")[:, :keep]
    rows, ranks = np.nonzero(np.take_along_axis(is_peak, ranked, 1))
    if len(set(rows)) < count or np.isnan(heights).any():
        raise ConvergenceError("a search met values that are not numbers; check for extreme inputs")
    columns = ranked[rows, ranks]
    low, high = grid[rows, np.maximum(columns - 1, 0)], grid[rows, np.minimum(after[rows, columns], last)]
    each = np.arange(len(rows))
    for _ in range(rounds):
        points = low[:, None] + (high - low)[:, None] * _ZOOM
        values = function(points, rows)
        best = values.argmax(axis=1)
        low, high = points[each, np.maximum(best - 1, 0)], points[each, np.minimum(best + 1, len(_ZOOM) - 1)]
    places, tops = np.zeros(ranked.shape), np.full(ranked.shape, -np.inf)
    places[rows, ranks], tops[rows, ranks] = points[each, best], values[each, best]
    order = np.argsort(-tops, axis=1, kind="stable")
    return np.take_along_axis(places, order, 1), np.take_along_axis(tops, order, 1)


def highest(function: Callable[[Array, Rows], Any], grid: Array, rounds: int = 22) -> tuple[Array, Array]:
    """The place and height of each row's global maximum."""
    places, tops = peaks(function, grid, rounds=rounds)
    return places[:, 0], tops[:, 0]


def climb(
    function: Callable[[Array], Array],
    starts: Array,
    reach: float,
    limits: Array,
    tolerance: float,
    size: float,
) -> tuple[Array, Array]:
    """The local maximum near each start, within [0, limits], by seeded differential evolution.

    Steps are differences between a population's members, so they line up with a ridge where a gradient
    method would stall. Each start has its own population, and all are evaluated together. They stop
    when their values agree to ``tolerance`` times the best value, or times ``size`` if that is larger.
    """
    generator, members = np.random.default_rng(0), 18
    spread = reach * (starts + 0.02 * starts.max(axis=1, keepdims=True))[:, None]
    points = starts[:, None] + spread * generator.uniform(-1, 1, (len(starts), members, starts.shape[1]))
    points[:, 0] = starts
    points = np.minimum(np.abs(points), limits)
    values = function(points.reshape(-1, starts.shape[1])).reshape(points.shape[:2])
    for _ in range(3000):
        best = values.argmax(axis=1)
        (active,) = np.nonzero(
            values.max(axis=1) - np.median(values, axis=1) > tolerance * max(values.max(), size)
        )
        if not active.size:
            return points[np.arange(len(starts)), best], values.max(axis=1)
        own = points[active]
        one = generator.permutation(members)
        other = (one + generator.integers(1, members, members)) % members
        pull, push = generator.uniform(0.5, 1, (2, len(active), members, 1))
        trial = (
            own + pull * (points[active, best[active]][:, None] - own) + push * (own[:, one] - own[:, other])
        )
        # Reflecting at zero keeps the population from collapsing onto an edge.
        trial = np.minimum(np.abs(trial), limits)
        scores = function(trial.reshape(-1, starts.shape[1])).reshape(trial.shape[:2])
        better = scores >= values[active]
        points[active], values[active] = (
            np.where(better[..., None], trial, own),
            np.maximum(scores, values[active]),
        )
    raise ConvergenceError("the price search did not converge; check for extreme inputs")
