"""Searches for the highest peak, with no derivatives.

The profits searched here have corners, ridges and several peaks, on which a method that follows one
slope stalls or stops at the wrong top.
"""

import numpy as np

from fxcore.errors import ConvergenceError
from fxcore.numerics import Array, BatchFunction, Function, Rows
from fxcore.numerics.rounding import noise

_ZOOM = np.linspace(0, 1, 9)
_MEMBERS = 18
_MAX_GENERATIONS = 3000


def highest(function: BatchFunction, grid: Array, rounds: int = 22) -> tuple[Array, Array]:
    """The place and height of each row's global maximum."""
    places, tops = peaks(function, grid, rounds=rounds)
    return places[:, 0], tops[:, 0]


def peaks(function: BatchFunction, grid: Array, keep: int = 3, rounds: int = 22) -> tuple[Array, Array]:
    """The places and heights of each row's ``keep`` highest peaks, best first; spare places have height −inf.

    Peaks are found on the row's sorted ``grid``, and each round then narrows every one fourfold.
    """
    rows, ranks, low, high = _brackets(grid, function(grid, np.arange(len(grid))), keep)
    each = np.arange(len(rows))
    for _ in range(rounds):
        points = low[:, None] + (high - low)[:, None] * _ZOOM
        values = function(points, rows)
        best = values.argmax(axis=1)
        low = points[each, np.maximum(best - 1, 0)]
        high = points[each, np.minimum(best + 1, len(_ZOOM) - 1)]
    places, tops = np.zeros((len(grid), keep)), np.full((len(grid), keep), -np.inf)
    places[rows, ranks], tops[rows, ranks] = points[each, best], values[each, best]
    order = np.argsort(-tops, axis=1, kind="stable")
    return np.take_along_axis(places, order, 1), np.take_along_axis(tops, order, 1)


def _brackets(grid: Array, heights: Array, keep: int) -> tuple[Rows, Rows, Array, Array]:
    """For the highest peaks on the grid: the row, the rank in that row, and the points on either side."""
    last = grid.shape[1] - 1
    # A point repeated in the grid counts once, and is bracketed by its distinct neighbours.
    steps_up = np.diff(grid) > noise(grid[:, 1:])
    starts_run = np.pad(steps_up, ((0, 0), (1, 0)), constant_values=True)
    ends_run = np.pad(steps_up, ((0, 0), (0, 1)), constant_values=True)
    run_ends = np.where(ends_run, np.arange(last + 1), last)
    after = np.minimum.accumulate(run_ends[:, ::-1], axis=1)[:, ::-1] + 1

    padded = np.pad(heights, ((0, 0), (1, 1)), constant_values=-np.inf)
    is_peak = starts_run & (heights > padded[:, :-2]) & (heights >= np.take_along_axis(padded, after + 1, 1))
    if not is_peak.any(axis=1).all() or np.isnan(heights).any():
        raise ConvergenceError("a search met values that are not numbers; check for extreme inputs")
    ranked = np.argsort(np.where(is_peak, -heights, np.inf), axis=1, kind="stable")[:, :keep]
    rows, ranks = np.nonzero(np.take_along_axis(is_peak, ranked, 1))
    columns = ranked[rows, ranks]
    low = grid[rows, np.maximum(columns - 1, 0)]
    high = grid[rows, np.minimum(after[rows, columns], last)]
    return rows, ranks, low, high


def climb(
    function: Function, starts: Array, *, limits: Array, reach: float, agreement: float, size: float
) -> tuple[Array, Array]:
    """The local maximum near each start, within [0, limits], by seeded differential evolution.

    Steps are differences between a population's members, so they line up with a ridge where a gradient
    method would stall. Each start has its own population, spread over ``reach`` times its coordinates.
    One stops when its values differ by ``agreement`` times the best value, or times ``size`` if that is larger.
    """
    generator, dimensions = np.random.default_rng(0), starts.shape[1]

    def tried(points: Array) -> tuple[Array, Array]:
        # Reflecting at zero keeps a population from collapsing onto an edge.
        points = np.minimum(np.abs(points), limits)
        return points, function(points.reshape(-1, dimensions)).reshape(points.shape[:2])

    spread = reach * (starts + 0.02 * starts.max(axis=1, keepdims=True))[:, None]
    offsets = generator.uniform(-1, 1, (len(starts), _MEMBERS, dimensions))
    offsets[:, 0] = 0
    points, values = tried(starts[:, None] + spread * offsets)
    for _ in range(_MAX_GENERATIONS):
        leaders, tops = points[np.arange(len(starts)), values.argmax(axis=1)], values.max(axis=1)
        active = tops - np.median(values, axis=1) > agreement * max(tops.max(), size)
        if not active.any():
            return leaders, tops
        own = points[active]
        one = generator.permutation(_MEMBERS)
        other = (one + generator.integers(1, _MEMBERS, _MEMBERS)) % _MEMBERS
        pull, push = generator.uniform(0.5, 1, (2, len(own), _MEMBERS, 1))
        trial, scores = tried(
            own + pull * (leaders[active, None] - own) + push * (own[:, one] - own[:, other])
        )
        points[active] = np.where((scores >= values[active])[..., None], trial, own)
        values[active] = np.maximum(scores, values[active])
    raise ConvergenceError("a search for the best plan did not converge; check for extreme inputs")
