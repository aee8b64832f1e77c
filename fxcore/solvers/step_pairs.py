"""Where to start a price search when the demand curves have steps or sharp corners.

Each piece of a curve has a peak of profit of its own, so pieces are tried in pairs, one from each market.
"""

import numpy as np

from fxcore.numerics import Array, Pair, Rows, both, column, tolerances
from fxcore.numerics.corners import short_of
from fxcore.numerics.search import global_maximum
from fxcore.solvers.early_pricing import Pricing

# Of a curve with more corners than these two together, the nearest to a good plan are tried, and some others.
_NEAREST, _OTHERS = 24, 12
_STARTS = 12
# X is first tried at these shares of the most that the markets are likely to want.
_SHARES = np.array([0, 0.03, 0.1, 0.2, 0.35, 0.5, 0.7, 1])


def best_pairs_of_pieces(problem: Pricing, grids: Pair[Array], good_plan: Array) -> Array:
    """A plan (d1, d2, X) on each of the most profitable pairs of pieces. ``grids`` are other demands to try."""
    demands = both(lambda j: _demands_to_try(problem, j, grids[j], good_plan[j]))
    d1, d2 = (axis.ravel() for axis in np.meshgrid(*demands))

    def profit(production: Array, rows: Rows) -> Array:
        plans = np.stack(np.broadcast_arrays(d1[rows, None], d2[rows, None], production), axis=-1)
        return problem.coarse.profit(plans.reshape(-1, 3), tolerances.SCAN).reshape(production.shape)

    most = sum(both(lambda j: np.maximum(problem.shocks[j].demand(column((d1, d2)[j])).at_score(3.0), 0)))
    productions = np.full_like(most, problem.held) if problem.held else most * _SHARES
    production, profits = global_maximum(profit, productions, rounds=4)
    plans = np.column_stack([d1, d2, production])[np.argsort(-profits)]
    pieces = np.column_stack(both(lambda j: problem.curves[j].pieces.limits_at(plans[:, j])[0]))
    _, best_of_each = np.unique(pieces, axis=0, return_index=True)
    return plans[np.sort(best_of_each)[:_STARTS]]


def _demands_to_try(problem: Pricing, j: int, grid: Array, good_demand: float) -> Array:
    corners = short_of(problem.corners(j))
    if len(corners) > _NEAREST + _OTHERS:
        nearest = np.argsort(np.abs(corners - good_demand))[:_NEAREST]
        corners = corners[np.union1d(nearest, np.linspace(0, len(corners) - 1, _OTHERS).astype(int))]
    demands = np.unique([*grid, *corners, good_demand])
    # At any one price more demand is better, so of the points on a level piece only the last matters.
    return demands[np.diff(problem.curves[j].price(demands), append=-1) < 0]
