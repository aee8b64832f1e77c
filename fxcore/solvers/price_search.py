"""Global searches over prices that are set with production. Profit is not concave in them.

The variables are the mean demands d1 and d2, in which the ridges of the profit are straight.
"""

from collections.abc import Callable

import numpy as np

from fxcore.errors import ConvergenceError
from fxcore.numerics import Array, Rows
from fxcore.numerics.search import climb, highest

# profit(d1, d2, X, tolerance), for flat arrays
Profit = Callable[[Array, Array, Array, float | None], Array]
# For flat arrays of d1 and d2, a row of the productions at which a discrete shock makes profit bend.
Ridges = Callable[[Array, Array], Array]

# X is tried at these multiples of the larger demand, and of total demand.
_COVER = np.array([0.2, 0.5, 0.8, 1, 1.3, 2.1])
_ROUGH = 1e-3


def demand_grids(typical: float, caps: Array, count: int = 17) -> list[Array]:
    """Mean demands to try. The markets share points, so that the ridge d1 = d2 is among them."""
    shared = typical * np.concatenate([[0, 1e-6, 1e-4, 1e-3, 0.01], np.geomspace(0.04, 4, count), [10, 40]])
    own = [np.linspace(0, cap if np.isfinite(cap) else 0, 7) for cap in caps]
    return [np.unique(np.minimum([*shared, *own[j]], caps[j])) for j in (0, 1)]


def best_of_policies(profit: Profit, grids: list[Array]) -> Array:
    """Theorem 7: the best (d1, d2, X) when X = d1 + d2, when X = d1 ≥ d2, and when X = d2 ≥ d1."""

    def at(lead: int, own: Array, other: Array) -> Array:
        own, other = np.broadcast_arrays(own, other)
        pair = (other.ravel(), own.ravel()) if lead else (own.ravel(), other.ravel())
        return profit(*pair, own.ravel(), None).reshape(own.shape)

    def alone(j: int) -> float:
        return highest(lambda d, _: at(j, d, np.zeros(1)), grids[j][None])[0][0]

    def follower(lead: int, own: Array) -> tuple[Array, Array]:
        sizes = own.reshape(-1, 1)
        return highest(
            lambda other, rows: at(lead, sizes[rows], other), np.minimum(grids[1 - lead], sizes), 14
        )

    def hedged(lead: int) -> list[float]:
        # The leading market may go past its own cap to make room for the other's demand.
        own = highest(lambda d, _: follower(lead, d)[1].reshape(d.shape), np.union1d(*grids)[None], 13)[0]
        other = follower(lead, own)[0]
        return [other[0], own[0], own[0]] if lead else [own[0], other[0], own[0]]

    # With full production the markets do not interact.
    d1, d2 = alone(0), alone(1)
    return np.array([[d1, d2, d1 + d2], hedged(0), hedged(1)])


def best_anywhere(
    profit: Profit, grids: list[Array], caps: Array, size: float, ridges: Ridges | None
) -> Array:
    """The best (d1, d2, X): scan a grid, climb from its most promising peaks, and finish the winner.

    ``size`` is a profit small enough to be measured against when the best profit is near zero.
    """

    def at(points: Array, tolerance: float | None = None) -> Array:
        return profit(points[:, 0], points[:, 1], points[:, 2], tolerance)

    limits = np.append(caps, np.inf)
    points, values = climb(lambda p: at(p, 1e-6), _starts(at, grids, ridges), 0.2, limits, 1e-4, size / 1000)
    if values.max() <= 1e-9 * size:
        return np.zeros(3)
    close = _distinct(points, values, 5e-3, 0.03)
    points, values = climb(at, close, 0.03, limits, 1e-11, size)
    if ridges:
        # Each ridge has a peak of its own, and neighbours can be too close for the grid to tell apart.
        hops = np.concatenate([_on_nearby_ridges(point, ridges) for point in points])
        found, heights = climb(lambda p: at(p, 1e-8), hops, 0.004, limits, 1e-6, size)
        close = _distinct(np.vstack([points, found]), np.append(values, heights), 1e-4, 1e-3)
        points, values = climb(at, close, 0.002, limits, 1e-11, size)
    point, value = points[values.argmax()], values.max()
    # A market much smaller than the other barely shows in the total, so it gets a search of its own.
    for _ in range(5):
        j = int(point[1] < point[0])
        candidate, gain = _move_one(at, point, j, grids[j])
        if gain <= value + 1e-8 * max(value, size):
            return candidate if gain >= value * (1 - 1e-13) and point[j] < 0.05 * point[2] else point
        (point,), (value,) = climb(at, candidate[None], 0.01, limits, 1e-11, size)
    raise ConvergenceError("the price search kept finding better plans; check for extreme inputs")


def _distinct(points: Array, values: Array, shortfall: float, distance: float) -> Array:
    """Up to four of the points that are nearly the best, no two alike."""
    close = points[np.argsort(-values)][: np.sum(values >= values.max() * (1 - shortfall))]
    apart = [
        p
        for i, p in enumerate(close)
        if not any(np.allclose(p, q, distance, distance * p[2] / 30) for q in close[:i])
    ]
    return np.array(apart[:4])


def _on_nearby_ridges(point: Array, ridges: Ridges) -> Array:
    """Moves onto the nearest ridges: by changing X, or by changing either demand with X held."""
    levels = np.unique(ridges(point[:1], point[1:2]))
    nearest = levels[np.argsort(np.abs(levels - point[2]))[:6]]
    gaps = (nearest - point[2])[:, None, None]
    return np.abs(point + gaps * np.diag([-1, -1, 1])).reshape(-1, 3)


def _starts(at: Callable[..., Array], grids: list[Array], ridges: Ridges | None) -> Array:
    d1, d2 = np.meshgrid(*grids, indexing="ij")
    families = [cover[..., None] * _COVER for cover in (np.maximum(d1, d2), d1 + d2)]
    if ridges:
        families.append(ridges(d1.ravel(), d2.ravel()).reshape(*d1.shape, -1))
    starts = []
    for productions in families:
        # With no mean demand there is still a shock to sell, if it is additive.
        productions = np.maximum(productions, 1e-9 * productions.max())
        points = np.stack(np.broadcast_arrays(d1[..., None], d2[..., None], productions), axis=-1)
        values = at(points.reshape(-1, 3), _ROUGH).reshape(points.shape[:3])
        best, padded = values.max(axis=2), np.pad(values.max(axis=2), 1, constant_values=-np.inf)
        is_peak = best >= np.lib.stride_tricks.sliding_window_view(padded, (3, 3)).max(axis=(2, 3))
        rows, columns = np.nonzero(is_peak)
        # Peaks of one height are one plateau: a market that is never served.
        _, order = np.unique(
            -np.round(best[is_peak] / (np.abs(best[is_peak]).max() or 1), 6), return_index=True
        )
        starts += [points[rows[k], columns[k], values[rows[k], columns[k]].argmax()] for k in order[:3]]
    return np.array(starts)


def _move_one(at: Callable[..., Array], point: Array, j: int, grid: Array) -> tuple[Array, float]:
    """The best change of one market's demand, with production either held or moved to match."""
    directions = np.zeros((2, 3))
    directions[:, j], directions[1, 2] = 1, 1

    def moved(demand: Array, rows: Rows) -> Array:
        return np.maximum(point + (demand - point[j])[..., None] * directions[rows, None], 0)

    def height(demand: Array, rows: Rows) -> Array:
        return at(moved(demand, rows).reshape(-1, 3)).reshape(demand.shape)

    places, tops = highest(height, np.tile(np.union1d(grid, point[j]), (2, 1)), rounds=10)
    return moved(places[:, None], np.arange(2))[tops.argmax(), 0], float(tops.max())
