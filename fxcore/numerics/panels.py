"""Adaptive integration and tabulation on Chebyshev panels.

The integrands here have kinks and jumps, in different places for each of thousands of integrals, and
not all of them known. Splitting panels finds them; SciPy's batched rule assumes that there are none.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev

from fxcore.errors import ConvergenceError
from fxcore.numerics import Array, BatchFunction, Function, Values, tolerances
from fxcore.numerics.rounding import noise

_PIECES = 5
_MAX_PASSES = 40
# Budgets, beyond the panels that the caller asked for. Past them the answer is an error, not a longer wait.
_MAX_NEW_PANELS = 2_000_000
_MAX_TABLE_PANELS = 100_000
_TABLE_PANELS_AT_ONCE = 256
_PANELS_AT_ONCE = 4096
_NODES_AT_ONCE = 70_000

_ROUGH_INTEGRAL = 1e-3  # for an integral that need be no better, a few nodes to a panel are enough


def _nodes(count: int) -> tuple[Array, Array]:
    """Nodes on (0, 1), and the matrix that takes values there to Chebyshev coefficients."""
    # The end nodes sit just inside, so that a jump on a panel's edge is seen from one side only.
    points = -np.cos(np.linspace(0, np.pi, count)) * (1 - 1e-8)
    return (points + 1) / 2, np.linalg.inv(chebyshev.chebvander(points, count - 1)).T.astype(float)


def _rule(count: int, error_terms: int) -> tuple[Array, Array]:
    """Nodes, and the matrix that takes values there to their mean and to the last terms of their series."""
    nodes, to_series = _nodes(count)
    weights = to_series[:, ::2] @ (1 / (1 - np.arange(0, count, 2.0) ** 2))
    return nodes, np.column_stack([weights, to_series[:, -error_terms:] / 8])


_RULE, _ROUGH_RULE = _rule(17, error_terms=3), _rule(5, error_terms=2)
_TABLE_NODES = _nodes(9)


def _split(start: Array, width: Array) -> tuple[Array, Array]:
    piece = width / _PIECES
    return (start[:, None] + piece[:, None] * np.arange(_PIECES)).ravel(), np.repeat(piece, _PIECES)


def edges_between(low: Values, high: Values, *knots: Array) -> Array:
    """Sorted panel edges, one row per integral, from its limits and the knots that fall between them."""
    ends = [np.reshape(end, (-1, 1)) for end in (low, high)]
    parts = [*ends, *(np.atleast_2d(knot) for knot in knots)]
    count = max(len(part) for part in parts)
    edges = np.concatenate([np.broadcast_to(part, (count, part.shape[1])) for part in parts], axis=1)
    return np.sort(np.minimum(np.maximum(edges, ends[0]), ends[1]), axis=1)


def integrate(
    integrand: BatchFunction, edges: Array, size: Values = 0.0, tolerance: float | None = None
) -> Array:
    """One integral for each row of ``edges``.

    ``integrand(x, rows)`` gets a row of nodes per panel, and the integral that each panel belongs to.
    Panels are split until each one's error is below ``tolerance`` times the integral's magnitude, or
    times ``size`` if the integral is a correction to something that large.
    """
    widths = np.diff(edges, axis=1)
    rows, columns = np.nonzero(widths > 0)
    start, width = edges[rows, columns], widths[rows, columns]
    count, budget = len(edges), _MAX_NEW_PANELS + 200 * len(rows)
    total, tolerance = np.zeros(count), tolerance or tolerances.INTEGRAL
    nodes, rule = _ROUGH_RULE if tolerance >= _ROUGH_INTEGRAL else _RULE
    for _ in range(_MAX_PASSES):
        if not len(rows):
            return total
        budget -= len(rows)
        if budget < 0:
            break
        sums = np.empty((len(rows), rule.shape[1]))
        for begin in range(0, len(rows), _PANELS_AT_ONCE):
            part = slice(begin, begin + _PANELS_AT_ONCE)
            sums[part] = integrand(start[part, None] + width[part, None] * nodes, rows[part]) @ rule
        area, error = sums[:, 0] * width, np.abs(sums[:, 1:]).sum(axis=1) * width
        if not np.isfinite(error).all():
            break
        magnitude = np.abs(total) + np.bincount(rows, np.abs(area), count) + np.abs(size)
        rough = error > tolerance * magnitude[rows] + tolerances.TINY**2
        total += np.bincount(rows, area * ~rough, count)
        start, width = _split(start[rough], width[rough])
        rows = np.repeat(rows[rough], _PIECES)
    raise ConvergenceError("an integral did not converge; check for extreme or nearly degenerate inputs")


def integrate_steps(integrand: BatchFunction, edges: Array) -> Array:
    """``integrate`` for an integrand that is level between the edges, so that one node to a panel is exact."""
    totals, step = np.empty(len(edges)), 1 + _NODES_AT_ONCE // edges.shape[1]
    for start in range(0, len(edges), step):
        rows = np.arange(start, min(start + step, len(edges)))
        widths = np.diff(edges[rows], axis=1)
        totals[rows] = (integrand(edges[rows, :-1] + widths / 2, rows) * widths).sum(axis=1)
    return totals


def tabulate(function: Function, edges: Array, error: Callable[[Array, Array], Values]) -> "Table":
    """A piecewise polynomial that stands in for a costly function.

    ``error(start, width)`` is the absolute error allowed on a panel.
    """
    nodes, to_series = _TABLE_NODES
    edges = np.unique(edges)
    start, width = edges[:-1], np.diff(edges)
    panels, budget = [], _MAX_TABLE_PANELS + len(start)
    for _ in range(_MAX_PASSES):
        budget -= len(start)
        if budget < 0:
            break
        blocks = np.array_split(
            start[:, None] + width[:, None] * nodes, 1 + len(start) // _TABLE_PANELS_AT_ONCE
        )
        values = np.vstack([function(block.ravel()).reshape(block.shape) for block in blocks])
        if not np.isfinite(values).all():
            break
        series = values @ to_series
        # On a steep ramp, the rounding of the nodes themselves shows in the values.
        rounding = tolerances.LAST_DIGITS * np.abs(start) / width * np.ptp(values, axis=1)
        unresolved = np.abs(series[:, -2:]).sum(axis=1) > error(start, width) + rounding
        rough = unresolved & (width > noise(start))
        # What is left holds a jump. A polynomial would overshoot there, so the panel takes its lowest value.
        jump = unresolved & ~rough
        series[jump] = 0
        series[jump, 0] = values[jump].min(axis=1)
        panels.append(np.column_stack([start, series])[~rough])
        if not rough.any():
            table = np.concatenate(panels)
            table = table[np.argsort(table[:, 0])]
            return Table(np.append(table[:, 0], edges[-1]), table[:, 1:].T)
        start, width = _split(start[rough], width[rough])
    raise ConvergenceError("a function could not be tabulated; check for extreme inputs")


class Table:
    """A Chebyshev series on each panel, held level outside its range."""

    def __init__(self, edges: Array, series: Array) -> None:
        self.edges, self._half = edges, np.diff(edges) / 2
        self._series = series
        self._slopes = chebyshev.chebder(series) / self._half
        self._areas = chebyshev.chebint(series, lbnd=-1) * self._half
        self._areas[0, 1:] += np.cumsum(self._areas.sum(axis=0))[:-1]

    def _evaluate(self, series: Array, x: Values) -> Array:
        panel = np.searchsorted(self.edges[1:-1], x, side="right")
        position = np.clip((x - self.edges[panel]) / self._half[panel] - 1, -1, 1)
        return np.asarray(chebyshev.chebval(position, series[:, panel], tensor=False), dtype=float)

    def __call__(self, x: Values) -> Array:
        return self._evaluate(self._series, x)

    def corners(self) -> Array:
        """Where the function bends or jumps. Panels shrink towards each such place, and widen again beyond it."""
        levels = np.round(np.log(self._half) / np.log(_PIECES), 2)
        first = np.flatnonzero(np.diff(levels, prepend=np.inf))  # of each run of equally wide panels
        ends = np.append(first, len(levels))
        around = np.pad(levels[first], 1, constant_values=np.inf)
        is_narrowest = (around[1:-1] < around[:-2]) & (around[1:-1] < around[2:])
        middles = (self.edges[ends[:-1]] + self.edges[ends[1:]]) / 2
        return middles[is_narrowest & (self._half[first] < tolerances.SLOPE_STEP * np.abs(middles))]

    def slope(self, x: Values) -> Array:
        return self._evaluate(self._slopes, x) * (x < self.edges[-1])

    def area(self, x: Values) -> Array:
        """The integral from the start of the range to ``x``."""
        return self._evaluate(self._areas, x)
