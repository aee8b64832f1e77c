"""Global searches over prices that are set with production. Profit is not concave in them.

A plan is a row (d1, d2, X). The ridges of profit are straight in mean demands, though not in prices.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fxcore.errors import ConvergenceError
from fxcore.numerics import Array, Pair, Rows, both, tolerances
from fxcore.numerics.corners import around
from fxcore.numerics.rounding import first_maximum, just_below
from fxcore.numerics.search import differential_evolution, global_maximum, newton_maximum
from fxcore.solvers.early_pricing import Pricing, has_few_values
from fxcore.solvers.step_pairs import best_pairs_of_pieces

# Mean demands to try, as multiples of a typical production: closely around it, and sparsely far from it.
_DEMANDS = np.concatenate([[0], [1e-6, 1e-4, 1e-3, 1e-2], np.geomspace(0.04, 4, 17), [10, 40]])
# X is tried at these multiples of the larger demand, and of total demand.
_COVER = np.array([0.2, 0.5, 0.8, 1, 1.3, 2.1])

_STAND_IN_AGREEMENT = 1e-9  # stand-in rates leave ripples of this size in profit, not worth searching
_GRID_TOLERANCE = 1e-3  # profits on the first grid need only show where the maxima are
_SAME_PLATEAU = 1e-6  # maxima of one height are one plateau: a market that is never served
_NO_PROFIT = 1e-9  # a smaller profit is that of staying out


class Pass(NamedTuple):
    """One round of differential evolution."""

    reach: float  # how far from its start a population is first spread
    tolerance: float  # it stops when its members' profits are this close
    integrals: float | None  # the tolerance of those profits; None for tolerances.INTEGRAL


class Shortlist(NamedTuple):
    """Which of a round's peaks go on to the next."""

    shortfall: float  # how far below the best a peak may be
    apart: float  # how far from a better peak it must be to count as another


_EXPLORE = Pass(reach=0.2, tolerance=1e-4, integrals=1e-6)  # wide and rough, to tell the peaks apart
_AFTER_EXPLORING = Shortlist(shortfall=5e-3, apart=0.03)  # rough peaks rank unsurely, so near misses go on
_AMONG_PIECES = Shortlist(shortfall=5e-3, apart=2e-3)  # the steps of a price list may be close together
_POLISH = Pass(reach=0.03, tolerance=1e-11, integrals=None)  # as fine as the integrals allow
_RIDGE = Pass(reach=0.004, tolerance=1e-6, integrals=1e-8)  # short, so as to stay on one ridge
_AFTER_RIDGES = Shortlist(shortfall=1e-4, apart=1e-3)  # ridges are measured finely, and lie close together
_POLISH_RIDGE = Pass(reach=0.002, tolerance=1e-11, integrals=None)  # shorter still: the ridge is known
_POLISH_MOVE = Pass(reach=0.01, tolerance=1e-11, integrals=None)  # a moved plan is further from its peak


def best_plan(problem: Pricing) -> Array:
    """The best (d1, d2, X)."""
    if not problem.typical_production:
        return np.zeros(3)
    if problem.demand_is_known:
        policies = best_of_each_policy(problem)
        plan = policies[first_maximum(problem.profit(policies))]
    else:
        plan = _best_anywhere(problem)
    # A market that adds nothing is priced out, not left at whatever price the search last tried.
    # One whose revenue has no peak always adds something.
    d1, d2, production = plan
    out1, out2 = np.where(np.isinf(problem.caps), [d1, d2], 0.0)
    simplest_first = np.array(
        [[out1, out2, production], [d1, out2, production], [out1, d2, production], plan]
    )
    return simplest_first[first_maximum(problem.profit(simplest_first))]


def repriced_profit(problem: Pricing, production: float) -> float:
    """The best profit when X is held at ``production``, and only the prices are chosen."""
    if not production:
        return 0.0
    held = replace(problem, held=production)
    return float(held.profit(_best_anywhere(held)[None])[0]) - problem.cost * production


def best_of_each_policy(problem: Pricing) -> Array:
    """Theorem 7: the best plan when X = d1 + d2, when X = d1 ≥ d2, and when X = d2 ≥ d1."""
    usual = _demand_grids(problem)
    grids = both(lambda j: np.union1d(usual[j], around(problem.corners(j))))

    # On quick rates a call costs more than its points do, so the searches take fewer and wider rounds.
    rounds, zoom = (7, 16) if problem.rates.is_quick else (14, 4)

    def plans(lead: int, own: Array, other: Array) -> Array:
        """Plans that make what the leading market wants."""
        return np.stack(np.broadcast_arrays(*((other, own) if lead else (own, other)), own), axis=-1)

    def profit(lead: int, own: Array, other: Array) -> Array:
        tried = plans(lead, own, other)
        return problem.fine.profit(tried.reshape(-1, 3)).reshape(tried.shape[:-1])

    def alone(j: int) -> float:
        (demand,), _ = global_maximum(lambda d, _: profit(j, d, np.zeros(1)), grids[j][None])
        return demand

    def follower(lead: int, own: Array) -> tuple[Array, Array]:
        """For each demand of the leading market, the other's best demand and the profit."""
        sizes = own.reshape(-1, 1)
        grid = np.minimum(grids[1 - lead], sizes)
        return global_maximum(lambda other, rows: profit(lead, sizes[rows], other), grid, rounds, zoom)

    def hedged(lead: int) -> Array:
        # The leading market may go past its own cap to make room for the other's demand.
        grid = np.union1d(*grids)[None]
        own, _ = global_maximum(lambda d, _: follower(lead, d)[1].reshape(d.shape), grid, rounds, zoom)
        return plans(lead, own, follower(lead, own)[0])[0]

    # With full production the markets do not interact.
    d1, d2 = both(alone)
    return np.array([[d1, d2, d1 + d2], hedged(0), hedged(1)])


def no_recourse_profit(problem: Pricing) -> float:
    """Each market priced and stocked alone, at the mean rate: two price-setting newsvendors."""

    def best(j: int) -> float:
        rate, unit_cost = problem.rates.laws[j].mean, problem.transport[j] + problem.cost

        def profit(mean: Array, _: Rows) -> Array:
            market = problem.newsvendor(j, mean)
            stock = market.best(rate, unit_cost)
            return rate * market.total(stock) - unit_cost * stock

        # One market is cheap to search, so each step of the usual grid is cut into sixteen.
        usual = _demand_grids(problem)[j]
        grid = np.interp(np.arange(16 * len(usual)) / 16, np.arange(len(usual)), usual)
        _, (top,) = global_maximum(profit, np.union1d(grid, around(problem.corners(j)))[None])
        return float(top)

    return sum(both(best)) if problem.typical_production else 0.0


def _best_anywhere(problem: Pricing) -> Array:
    """Scan a grid, search roughly from its best local maxima, and polish the winners."""
    # This pass decides whether anything pays, so it must resolve even a very small profit.
    smallest = 1e-3 * _small_profit(problem)
    plans, profits = _run_pass(problem, _starting_points(problem), _EXPLORE, smallest, across_corners=True)
    rule = _AFTER_EXPLORING
    if problem.has_corners:
        starts = best_pairs_of_pieces(problem, _demand_grids(problem), plans[profits.argmax()])
        plans = np.vstack([plans, _run_pass(problem, starts, _EXPLORE, smallest)[0]])
        profits, rule = problem.fine.profit(plans), _AMONG_PIECES
    if profits.max() <= _NO_PROFIT * _small_profit(problem):
        return np.zeros(3)
    plans, profits = _polish(problem, _shortlist(plans, profits, rule))
    if problem.has_ridges:
        plans, profits = _try_nearby_ridges(problem, plans, profits)
    if problem.has_corners:
        best = plans[[profits.argmax()]]
        plans, profits = _run_pass(problem, best, _POLISH_MOVE, across_corners=True)
    return _settle_the_smaller_market(problem, plans[profits.argmax()], profits.max())


def _demand_grids(problem: Pricing, multiples: Array = _DEMANDS) -> Pair[Array]:
    """Mean demands to try. The markets share points, so that the ridge d1 = d2 is among them."""

    def grid(j: int) -> Array:
        cap, shock = problem.caps[j], problem.shocks[j]
        evenly = np.linspace(0, cap if np.isfinite(cap) else 0, 7)
        demands = [*(problem.typical_production * multiples), *evenly]
        if problem.held and shock.additive and has_few_values(shock):
            # X may be far smaller than the shock, and then each outcome has a narrow peak as it leaves zero.
            demands += list(np.add.outer(-shock.law.knots, problem.held * np.array([0, 0.3, 1])).flat)
        return np.unique(np.clip(demands, 0, cap))

    return both(grid)


def _small_profit(problem: Pricing) -> float:
    """What differences are measured against when the best profit is near zero: 1% of a typical outlay."""
    return 0.01 * problem.cost * problem.typical_production


def _polish(problem: Pricing, starts: Array) -> tuple[Array, Array]:
    """The exact peak near each start, and its profit. Newton's method is much the quicker, where it works."""
    how = _POLISH
    if problem.is_smooth:
        peaks = [newton_maximum(problem.profit, start, problem.bounds, how.tolerance) for start in starts]
        if all(peak is not None for peak in peaks):
            return np.array(peaks), problem.profit(np.array(peaks))
    return _run_pass(problem, starts, how)


def _run_pass(
    problem: Pricing, starts: Array, how: Pass, size: float | None = None, across_corners: bool = False
) -> tuple[Array, Array]:
    """The best plan near each start, and its profit, by differential evolution.

    Each demand stays on the piece of its curve on which it starts, unless it may go ``across_corners``.
    """
    lower, upper = (np.tile(bound, (len(starts), 1)) for bound in problem.bounds)
    if not across_corners:
        for j, curve in enumerate(problem.curves):
            lower[:, j], end = curve.pieces.limits_at(np.minimum(starts[:, j], upper[:, j]))
            upper[:, j] = np.minimum(end, upper[:, j])
    version = problem.coarse if how in (_EXPLORE, _RIDGE) else problem.fine
    return differential_evolution(
        lambda plans: version.profit(plans, how.integrals),
        starts,
        bounds=(lower, upper),
        reach=how.reach,
        tolerance=max(how.tolerance, _STAND_IN_AGREEMENT if version.accuracy else 0),
        size=size or _small_profit(problem),
    )


def _starting_points(problem: Pricing) -> Array:
    """The highest local peaks over a grid of demands, for each way of choosing X to go with them."""
    # The peaks of a smooth profit are few and broad, so a thinner grid shows them.
    multiples = _DEMANDS[::2] if problem.is_smooth else _DEMANDS
    d1, d2 = np.meshgrid(*_demand_grids(problem, multiples), indexing="ij")
    families = [cover[..., None] * _COVER for cover in (np.maximum(d1, d2), d1 + d2)]
    if problem.has_ridges:
        families.append(problem.ridges(d1.ravel(), d2.ravel()).reshape(*d1.shape, -1))
    starts = []
    for productions in [np.full((*d1.shape, 1), problem.held)] if problem.held else families:
        # With no mean demand there is still a shock to sell, if it is additive.
        productions = np.maximum(productions, tolerances.SMALLEST_SHARE * productions.max())
        plans = np.stack(np.broadcast_arrays(d1[..., None], d2[..., None], productions), axis=-1)
        profits = problem.coarse.profit(plans.reshape(-1, 3), _GRID_TOLERANCE).reshape(productions.shape)
        starts += [plans[i, j, profits[i, j].argmax()] for i, j in _distinct_peaks(profits.max(axis=2))[:3]]
    return np.array(starts)


def _distinct_peaks(heights: Array) -> Rows:
    """The places on a map that no neighbour is above, highest first, and one to each plateau."""
    neighbours = np.lib.stride_tricks.sliding_window_view(np.pad(heights, 1, constant_values=-np.inf), (3, 3))
    is_peak = heights >= neighbours.max(axis=(2, 3))
    shares = heights[is_peak] / (np.abs(heights[is_peak]).max() or 1)
    _, order = np.unique(-np.round(shares / _SAME_PLATEAU), return_index=True)
    return np.argwhere(is_peak)[order]


def _shortlist(plans: Array, profits: Array, rule: Shortlist) -> Array:
    """Up to four of the plans that are nearly the best, no two alike."""

    def alike(plan: Array, other: Array) -> bool:
        return np.allclose(plan, other, rtol=rule.apart, atol=rule.apart * plan[2] / 30)

    close = plans[np.argsort(-profits)][: np.sum(profits >= profits.max() * (1 - rule.shortfall))]
    distinct = [plan for i, plan in enumerate(close) if not any(alike(plan, other) for other in close[:i])]
    return np.array(distinct[:4])


def _try_nearby_ridges(problem: Pricing, plans: Array, profits: Array) -> tuple[Array, Array]:
    """Each ridge has a peak of its own, and neighbours can be too close for the grid to tell apart."""
    starts = []
    for plan in plans:
        gaps = np.unique(problem.ridges(plan[:1], plan[1:2])) - plan[2]
        for gap in gaps[np.argsort(np.abs(gaps))[:6]]:
            # Reach the ridge by changing either demand, or by changing X.
            starts += list(np.abs(plan + gap * np.diag([-1, -1, 1])))
    found, _ = _run_pass(problem, np.array(starts), _RIDGE)
    heights = problem.fine.profit(found)
    best = _shortlist(np.vstack([plans, found]), np.append(profits, heights), _AFTER_RIDGES)
    return _run_pass(problem, best, _POLISH_RIDGE)


def _settle_the_smaller_market(problem: Pricing, plan: Array, profit: float) -> Array:
    """A market much smaller than the other barely shows in the total, so it gets a search of its own."""
    for _ in range(5):
        j = int(plan[1] < plan[0])
        barely_shows = plan[j] < 0.05 * plan[2]
        # A smooth peak's height is known long before its place, which matters only if the market barely shows.
        rounds = 4 if problem.is_smooth and not barely_shows else 10
        moved, new_profit = _move_one_demand(problem, plan, j, rounds)
        least_gain = max(tolerances.BETTER_PLAN, problem.fine.accuracy) * max(profit, _small_profit(problem))
        if new_profit <= profit + least_gain:
            return moved if barely_shows and new_profit >= just_below(profit) else plan
        (plan,), (profit,) = _run_pass(problem, moved[None], _POLISH_MOVE)
    raise ConvergenceError("the price search kept finding better plans; check for extreme inputs")


def _move_one_demand(problem: Pricing, plan: Array, j: int, rounds: int) -> tuple[Array, float]:
    """The best change of market j's demand, with production either held or moved to match."""
    directions = np.zeros((2, 3))
    directions[:, j], directions[1, 2] = 1, 0 if problem.held else 1

    def moved(demand: Array, rows: Rows) -> Array:
        return np.maximum(plan + (demand - plan[j])[..., None] * directions[rows, None], 0)

    def profit(demand: Array, rows: Rows) -> Array:
        return problem.fine.profit(moved(demand, rows).reshape(-1, 3)).reshape(demand.shape)

    grid = np.unique([*_demand_grids(problem)[j], plan[j], *around(problem.corners(j))])
    places, tops = global_maximum(profit, np.tile(grid, (2, 1)), rounds)
    return moved(places[:, None], np.arange(2))[tops.argmax(), 0], float(tops.max())
