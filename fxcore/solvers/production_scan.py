"""Branch and bound over production, for a profit with many peaks.

Two facts limit profit between two productions a and b that have been tried. Earnings never fall as the stock
grows, so profit there is at most the earnings at b less the cost of a. And prices never rise with quantity, so
earnings per unit never rise: profit there is at most b/a times the profit at a.
"""

import heapq
from collections.abc import Callable

import numpy as np

from fxcore.errors import ConvergenceError
from fxcore.numerics import Array, Pair, tolerances
from fxcore.numerics.corners import nearest_sum
from fxcore.solvers.ties import tie_noise

_MAX_TRIALS = 20_000

_SCAN_STEP = 2e-3  # a smooth peak is scanned this finely, which finds its height to about 1e-6
_SCAN_GAP = 3e-7  # a stretch that cannot beat the best so far by more than this is not scanned


def scan(
    profit: Callable[[float], float], cost: float, top: float, corners: Pair[Array], slack: float
) -> tuple[Array, Array]:
    """Productions from 0 to ``top``, in order, and their profits. Every peak near the highest is among them.

    A smooth peak is found to within ``SCAN_STEP``. A sharp one is found exactly: it is at a corner of one
    market's revenue plus a corner of the other's. "Near" is within the share ``slack``.
    """
    tried = {0.0: 0.0, top: profit(top)}
    best = max(tried.values())

    def bound(a: float, b: float) -> float:
        by_earnings = tried[b] + cost * (b - a)
        # A gain that noise could explain is none, or a level profit of 0 would be searched for ever.
        return min(by_earnings, tried[a] * b / a - float(tie_noise(b - a, cost))) if a else by_earnings

    stretches = [(-bound(0.0, top), 0.0, top)]  # a heap, with the most promising first
    while stretches and -stretches[0][0] > best * (1 + _SCAN_GAP - slack):
        if len(tried) > _MAX_TRIALS:
            raise ConvergenceError(
                "profit has too many peaks to search; use fewer steps or values of the shock"
            )
        _, a, b = heapq.heappop(stretches)
        middle = _next_to_try(a, b, corners)
        if a < middle < b and b > tolerances.ROUNDING * top:
            tried[middle] = profit(middle)
            best = max(best, tried[middle])
            for ends in ((a, middle), (middle, b)):
                heapq.heappush(stretches, (-bound(*ends), *ends))
    productions, profits = np.array(sorted(tried.items())).T
    return productions, profits


def _next_to_try(a: float, b: float, corners: Pair[Array]) -> float:
    """A production between a and b; or one that is not, if nothing between them is worth trying."""
    if not a:
        return b / 8  # the best production may be a tiny share of the most that could pay
    if b - a > _SCAN_STEP * b:
        return (a + b) / 2
    return nearest_sum(*corners, (a + b) / 2)
