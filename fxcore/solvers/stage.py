"""The one mechanism of §§4–6: a second stage earns something from X, and the first stage chooses X."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from fxcore.errors import ConvergenceError, InputError
from fxcore.laws.joint import Joint
from fxcore.numerics import Array, Values
from fxcore.numerics.panels import edges_between
from fxcore.numerics.search import highest
from fxcore.solvers.margins import Pair

# The relative step of the differences that stand in for a slope.
STEP = 2e-5
_TOO_LARGE = "the best production is above 1e30 units; check the curves, or change units"


@dataclass(frozen=True)
class Stage(ABC):
    """Two markets sharing a stock.

    Lay the X units in a row. Market 1 bids for them from the left and market 2 from the right, each
    bid being what that market would earn from one more unit. Bids fall with distance, so giving every
    unit to its higher positive bidder is the best allocation, and expected earnings are an integral
    along the row of the option value E[max(bid 1, bid 2)⁺]. No allocation has to be solved for.
    """

    rates: Joint
    revenues: Pair
    transport: Pair

    @abstractmethod
    def earnings(self, production: Array, tolerance: float | None = None) -> Array:
        """Expected second-stage earnings for a flat array of X, one to each row if the revenues are a batch."""

    @abstractmethod
    def marginal_value(self, production: Array) -> Array:
        """E[λ(X)], for a flat array."""

    @abstractmethod
    def refusal_probability(self, production: float) -> float:
        """The probability that a market is refused while stock is left over."""

    @abstractmethod
    def full_production(self, cost: float) -> float:
        """The quantity below which the paper calls a plan production hedging."""

    def profit(self, production: Array, cost: float, tolerance: float | None = None) -> Array:
        """Expected profit, for an array of X of any shape."""
        return self.earnings(production.ravel(), tolerance).reshape(production.shape) - cost * production

    def best_production(self, cost: float) -> tuple[float, float]:
        """The least and greatest X at which E[λ(X)] falls to the cost."""
        high = self._too_much(cost)
        if not high:
            return 0.0, 0.0
        noise = 1e-8 * cost
        least = self._crossing(cost, high)
        around = self._slope(np.maximum(least, 1e-9 * high) * np.array([1 - 1e-3, 1 + 1e-3]), cost)
        if np.abs(around - cost).min() > noise:
            return (self._settle(least, cost),) * 2
        least, most = (self._settle(self._crossing(cost + gap, high), cost) for gap in (noise, -noise))
        return least, (most if most > least * (1 + 1e-4) else least)

    def best_profit(self, production: float, cost: float) -> float:
        """Expected profit at the best production."""
        return float(self.profit(np.array(production), cost))

    def alone(self, cost: float) -> tuple[Array, Array]:
        """Each market's best quantity, and its profit, when all is decided at the mean rate."""
        rates, costs = [law.mean for law in self.rates.laws], [t + cost for t in self.transport]
        amounts = np.array([self.revenues[j].best(rates[j], costs[j]) for j in (0, 1)])
        if np.any(amounts > 1e30):
            raise InputError("markets", _TOO_LARGE)
        return amounts, np.array(
            [rates[j] * self.revenues[j].total(amounts[j]) - costs[j] * amounts[j] for j in (0, 1)]
        )

    def _slope(self, production: Array, level: float) -> Array:
        """E[λ(X)] as quickly as it can be had, accurately enough to compare with ``level``."""
        return self.marginal_value(production)

    def _too_much(self, cost: float) -> float:
        """A production at which one more unit no longer pays."""
        # The best that each market could do with a stock of its own, if it were also spared transport.
        high = sum(float(self.revenues[j].best(self.rates.laws[j].mean, cost / 2.01)) for j in (0, 1))
        return 1.01 * min(high, 1e31)

    def _crossing(self, level: float, high: float) -> float:
        from scipy.optimize import brentq

        def excess(production: float) -> float:
            return float(self._slope(np.array([production]), level)[0]) - level

        if self._opening_value() <= level:
            return 0.0
        if high > 1e30 and excess(high := 1e30) > 0:
            raise InputError("markets", _TOO_LARGE)
        low = high
        # Shrink until a unit pays; with a nearly level curve the answer can be far below the bound.
        for factor in (3, 3, 10, *[100] * 35):
            high, low = low, low / factor
            if excess(low) > 0:
                try:
                    return brentq(excess, low, high, xtol=1e-300, rtol=1e-10, maxiter=300)
                except (ValueError, RuntimeError):
                    raise ConvergenceError(
                        "no best production was found; the cost may be too near zero"
                    ) from None
        return 0.0

    def _opening_value(self) -> float:
        """E[λ(0)]."""
        return float(self.marginal_value(np.zeros(1))[0])

    def _settle(self, production: float, cost: float) -> float:
        """Move onto a corner of the profit, if one is too close for a slope to have placed it."""
        if not production:
            return 0.0
        window = production * (1 + 2 * STEP * np.array([-1, 0, 1]))
        heights = self.profit(window, cost)
        height = heights[1]
        if -np.diff(heights, 2)[0] > 3e-8 * cost * production:
            (place,), (top,) = highest(lambda x, _: self.profit(x, cost), window[None], rounds=12)
            if top - height > 1e-10 * abs(top):  # more than the noise of integration
                production, height = place, top
        corner = self._nearest_corner(production)
        distance, no_worse = abs(corner / production - 1), height - 1e-12 * cost * corner
        if distance < 1e-8 or distance < 10 * STEP and self.profit(np.array(corner), cost) >= no_worse:
            return corner
        return float(production)

    def _nearest_corner(self, production: float) -> float:
        """Profit can bend only where X is a knot of one market plus a knot of the other."""
        first, second = (
            np.unique(np.append(0, revenue.knots[np.isfinite(revenue.knots)])) for revenue in self.revenues
        )
        above = np.searchsorted(second, production - first)
        sums = first + second[np.clip([above - 1, above], 0, len(second) - 1)]
        return float(sums.flat[np.abs(sums - production).argmin()])

    def _row_edges(self, production: Array) -> Array:
        """Panel edges along the row of units: market 1's knots from the left, market 2's from the right."""
        return edges_between(
            0.0, production, self.revenues[0].knots, production[:, None] - self.revenues[1].knots
        )


def column(values: Values) -> Array:
    return np.reshape(values, (-1, 1))
