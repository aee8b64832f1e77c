"""Searches for the highest peak, from a function's values alone.

The profits searched here have corners, ridges and several peaks, on which a method that follows one
slope stalls or stops at the wrong top. Newton's method only finishes a peak that is known to be smooth.
"""

from collections.abc import Callable

import numpy as np

from fxcore.errors import ConvergenceError
from fxcore.numerics import Array, BatchFunction, Function, Mask, Pair, Rows, tolerances

_NEWTON_ROUNDS = 6
_POPULATION = 18
_MAX_GENERATIONS = 3000
_RESTART_EVERY = 500

_NEWTON_STEP = 1e-3  # differences over this step show a smooth peak's curvature through an integral's noise


def global_maximum(
    function: BatchFunction, grid: Array, rounds: int = 22, zoom: int = 4
) -> tuple[Array, Array]:
    """The place and height of each row's global maximum."""
    places, tops = local_maxima(function, grid, rounds=rounds, zoom=zoom, only_the_best=True)
    return places[:, 0], tops[:, 0]


def local_maxima(
    function: BatchFunction,
    grid: Array,
    keep: int = 3,
    rounds: int = 22,
    zoom: int = 4,
    only_the_best: bool = False,
) -> tuple[Array, Array]:
    """The places and heights of each row's ``keep`` highest peaks, best first; spare places have height −inf.

    Peaks are found on the row's sorted ``grid``, and each round then narrows every one ``zoom`` times. With
    ``only_the_best``, a peak is left as it is once it cannot catch up with the highest in its row.
    """
    heights = function(grid, np.arange(len(grid)))
    rows, ranks, columns, low, high = _brackets(grid, heights, keep, only_the_best)
    places, tops = np.zeros((len(grid), keep)), np.full((len(grid), keep), -np.inf)
    places[rows, ranks], tops[rows, ranks] = grid[rows, columns], heights[rows, columns]
    going, shares = ~_is_located(low, high), np.linspace(0, 1, 2 * zoom + 1)
    for _ in range(rounds):
        rows, ranks, low, high = rows[going], ranks[going], low[going], high[going]
        if not rows.size:
            break
        points = low[:, None] + (high - low)[:, None] * shares
        values = function(points, rows)
        each, best = np.arange(len(rows)), values.argmax(axis=1)
        # A point of the grid may be the top of a step, which no later round lands on again.
        better = values[each, best] >= tops[rows, ranks]
        places[rows[better], ranks[better]] = points[each, best][better]
        tops[rows[better], ranks[better]] = values[each, best][better]
        low = points[each, np.maximum(best - 1, 0)]
        high = points[each, np.minimum(best + 1, len(shares) - 1)]
        # Between its points, a function is unlikely to rise by more than it varies across them all.
        top, room = values[each, best], np.ptp(values, axis=1)
        going = room > tolerances.LAST_DIGITS * np.abs(top)
        if only_the_best:
            going &= top + room >= tops.max(axis=1)[rows]
    order = np.argsort(-tops, axis=1, kind="stable")
    return np.take_along_axis(places, order, 1), np.take_along_axis(tops, order, 1)


def least_maximiser(places: Array, tops: Array) -> Array:
    """In each row, the least place among the peaks that tie for the top."""
    best = tops.max(axis=-1, keepdims=True)
    return np.where(tops >= best - tolerances.SAME_HEIGHT * np.abs(best), places, np.inf).min(axis=-1)


def refine_maximum(
    function: Callable[[float], float], start: float, reach: float, tolerance: float
) -> Pair[float]:
    """The place and height of the peak near a positive ``start``, by Brent's method: few calls, one at a time."""
    from scipy.optimize import minimize_scalar

    found = minimize_scalar(
        lambda x: -function(abs(x)), bracket=(start * (1 - reach), start), options={"xtol": tolerance}
    )
    if not found.success:
        raise ConvergenceError("a search for the best plan did not converge; check for extreme inputs")
    return abs(float(found.x)), -float(found.fun)


def newton_maximum(function: Function, start: Array, bounds: Pair[Array], tolerance: float) -> Array | None:
    """The peak of a smooth function beside ``start``, by Newton's method; None if it is not plainly there.

    A coordinate whose bounds are equal stays as it is. The last step gains less than the share ``tolerance``.
    """
    (lower, upper), point = bounds, start
    axes = np.eye(len(start))[lower < upper]
    # A step each way along each axis gives the slopes, and one along each pair of axes gives the curvature.
    moves = np.vstack([0 * start, axes, -axes, *(axis + axes for axis in axes)])
    for _ in range(_NEWTON_ROUNDS):
        step = _NEWTON_STEP * point
        values = function(point + step * moves)
        (height,), ahead, behind, pairs = np.split(values, 1 + len(axes) * np.arange(3))
        curvature = pairs.reshape(len(axes), -1) - np.add.outer(ahead, ahead) + height
        # Beside a corner, or a bend too tight for the step, the curvature ahead differs from that at the point.
        is_quadratic = np.allclose(curvature.diagonal(), ahead + behind - 2 * height, rtol=0.03, atol=0)
        if not is_quadratic or np.linalg.eigvalsh(curvature).max() >= -tolerances.ROUNDING * abs(height):
            return None
        slope = (ahead - behind) / 2
        move = np.linalg.solve(curvature, -slope)
        point = point + step * (move @ axes)
        if np.any((point < np.maximum(lower, 0.8 * start)) | (point > np.minimum(upper, 1.2 * start))):
            return None
        if slope @ move <= tolerance * abs(height):
            return point
    return None


def _is_located(low: Array, high: Array) -> Mask:
    """Whether a peak between these points is placed already, as one at a corner of the grid is."""
    return high - low <= tolerances.LOCATED * high


def _brackets(
    grid: Array, heights: Array, keep: int, only_the_best: bool
) -> tuple[Rows, Rows, Rows, Array, Array]:
    """For the highest peaks on the grid: the row, the rank in that row, the column, and the points on either side."""
    last = grid.shape[1] - 1
    # Points too close for their heights to show a slope count once, and are bracketed by distinct neighbours.
    steps_up, positions = np.diff(grid) > tolerances.SAME_PLACE * grid[:, 1:], np.arange(last + 1)
    starts_run = np.pad(steps_up, ((0, 0), (1, 0)), constant_values=True)
    ends_run = np.pad(steps_up, ((0, 0), (0, 1)), constant_values=True)
    first = np.maximum.accumulate(np.where(starts_run, positions, 0), axis=1)
    after = np.minimum.accumulate(np.where(ends_run, positions, last)[:, ::-1], axis=1)[:, ::-1] + 1

    padded = np.pad(np.take_along_axis(heights, first, 1), ((0, 0), (1, 1)), constant_values=-np.inf)
    is_peak = starts_run & (heights > padded[:, :-2]) & (heights >= np.take_along_axis(padded, after + 1, 1))
    if not is_peak.any(axis=1).all() or np.isnan(heights).any():
        raise ConvergenceError("a search met values that are not numbers; check for extreme inputs")
    low = grid[:, np.maximum(positions - 1, 0)]
    high = np.take_along_axis(grid, np.minimum(after, last), 1)
    if only_the_best:
        # A located peak cannot rise any further, so unless it leads, it gives up its place to one that can.
        leader = np.where(is_peak, heights, -np.inf).max(axis=1, keepdims=True)
        is_peak &= ~_is_located(low, high) | (heights == leader)
    ranked = np.argsort(np.where(is_peak, -heights, np.inf), axis=1, kind="stable")[:, :keep]
    rows, ranks = np.nonzero(np.take_along_axis(is_peak, ranked, 1))
    columns = ranked[rows, ranks]
    return rows, ranks, columns, low[rows, columns], high[rows, columns]


def differential_evolution(
    function: Function, starts: Array, *, bounds: Pair[Array], reach: float, tolerance: float, size: float
) -> tuple[Array, Array]:
    """The local maximum near each start, within its row of ``bounds``, by seeded differential evolution.

    Steps are differences between a population's members, so they line up with a ridge where a gradient
    method would stall. Each start has its own population, spread over ``reach`` times its coordinates.
    One stops when its values differ by ``tolerance`` times the best value, or times ``size`` if that is larger.
    """
    generator, dimensions = np.random.default_rng(0), starts.shape[1]

    lower, upper = (np.broadcast_to(bound, starts.shape)[:, None] for bound in bounds)

    def evaluate(points: Array, active: Mask) -> tuple[Array, Array]:
        # Reflecting at the lower bound keeps a population from collapsing onto that edge.
        points = np.minimum(lower[active] + np.abs(points - lower[active]), upper[active])
        return points, function(points.reshape(-1, dimensions)).reshape(points.shape[:2])

    # A coordinate that starts at zero still needs some spread, so each gets 2% of the largest on top.
    spread = reach * (starts + 0.02 * starts.max(axis=1, keepdims=True))[:, None]
    offsets = generator.uniform(-1, 1, (len(starts), _POPULATION, dimensions))
    offsets[:, 0] = 0
    points, values = evaluate(starts[:, None] + spread * offsets, np.full(len(starts), True))
    for generation in range(1, _MAX_GENERATIONS):
        leaders, tops = points[np.arange(len(starts)), values.argmax(axis=1)], values.max(axis=1)
        active = tops - np.median(values, axis=1) > tolerance * max(tops.max(), size)
        if not active.any():
            return leaders, tops
        # The "current-to-best" mutation: a pull towards the leader, and a push along a random difference.
        own = points[active]
        one = generator.permutation(_POPULATION)
        other = (one + generator.integers(1, _POPULATION, _POPULATION)) % _POPULATION
        pull, push = generator.uniform(0.5, 1, (2, len(own), _POPULATION, 1))
        mutants = own + pull * (leaders[active, None] - own) + push * (own[:, one] - own[:, other])
        if generation % _RESTART_EVERY == 0:
            # Members may be stranded below a cliff that their leader stands on, so they start again beside it.
            mutants, values[active] = leaders[active, None] + 0.01 * (own - leaders[active, None]), -np.inf
        trial, scores = evaluate(mutants, active)
        points[active] = np.where((scores >= values[active])[..., None], trial, own)
        values[active] = np.maximum(scores, values[active])
    raise ConvergenceError("a search for the best plan did not converge; check for extreme inputs")
