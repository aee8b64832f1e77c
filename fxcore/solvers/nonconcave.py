"""The second stage of §6.2.2 and §6.2.3 when a market's revenue is not concave.

Bids then rise along parts of the row, and a shadow price no longer finds the best allocation. So
every split of the stock is tried, as in the textbook.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from fxcore.errors import InputError
from fxcore.laws.base import Law
from fxcore.laws.paired import Paired
from fxcore.numerics import Array, Pair, Rows, Values, both, column, tolerances
from fxcore.numerics.rounding import just_below
from fxcore.numerics.search import highest, peaks
from fxcore.solvers.ship_to_stock import ShipToStock, first_region

SPLITS = 16384
_PEAKS_TO_PAIR = 6
_ALLOCATIONS_AT_ONCE = 2000


@dataclass(frozen=True)
class Nonconcave(ShipToStock):
    _roughness = tolerances.SEARCHED_SPLIT

    def earnings(self, production: Array, tolerance: float | None = None) -> Array:
        shares, tolerance = _shares(SPLITS // 16 if tolerance else SPLITS), tolerance or tolerances.ENVELOPE
        return np.array(
            [self._earnings(self._splits(x, shares), tolerance) if x else 0.0 for x in production]
        )

    def allocate(self, production: Values, rates: Pair[Values]) -> tuple[Array, Array, Array]:
        shape = np.broadcast(production, *rates).shape
        inputs = np.stack([np.broadcast_to(part, shape).ravel() for part in (production, *rates)])
        blocks = np.array_split(inputs, 1 + inputs.shape[1] // _ALLOCATIONS_AT_ONCE, axis=1)
        x1, x2 = np.hstack([self._best_split(*map(column, block)) for block in blocks]).reshape(2, *shape)
        return x1, x2, np.where(x1 + x2 >= just_below(production), self._best_bid(x1, x2, rates), 0.0)

    def region(self, production: Values, rates: Pair[Values]) -> Rows:
        x1, x2, _ = self.allocate(production, rates)
        spare, refused = x1 + x2 < just_below(production), self._bid(1, 0.0, rates) <= 0
        return first_region(A1=refused & ~spare, A2=refused, B2=spare, B1=x2 == 0, C1=x1 == 0)

    def _best_under_risk(self, cost: float) -> Pair[float]:
        """Profit may have several peaks: find them roughly, then measure the highest few exactly."""
        top = self._too_much(cost)
        grid = np.unique([*np.linspace(0, top, 120), *(top * np.logspace(-5, 0, 40))])
        rough, heights = peaks(
            lambda x, _: self.profit(x, cost, tolerances.SCAN), grid[None], keep=4, rounds=3
        )
        close = column(rough[heights >= heights.max() - tolerances.CLOSE_PEAK * abs(heights.max())])
        windows = close + np.minimum(top / 2000, close / 50) * np.array([-1, 0, 1])
        places, tops = highest(lambda x, _: self.profit(x, cost), windows, rounds=9)
        best = float(places[tops.argmax()]) if tops.max() > 0 else 0.0
        return best, best

    def _too_much(self, cost: float) -> float:
        # Beyond this even the two markets' whole revenues would not cover the cost.
        dented = next(revenue for revenue in self.revenues if not revenue.concave)
        sizes = np.logspace(-12, 12, 500) * dented.knots[-1]
        first, second = both(lambda j: self.rates.laws[j].mean * self.revenues[j].total(sizes))
        return 1.2 * sizes[first + second > cost * sizes].max(initial=sizes[0])

    def _best_split(self, production: Array, e1: Array, e2: Array) -> Array:
        """Either the stock runs out, or each market sits on a peak of its own earnings."""

        def earned(j: int, x: Array, rows: Rows) -> Array:
            return (e1, e2)[j][rows] * self.revenues[j].total(x) - self.transport[j] * x

        def earned_with_all_shipped(x1: Array, rows: Rows) -> Array:
            return earned(0, x1, rows) + earned(1, production[rows] - x1, rows)

        grid, rows = production * _shares(400), np.arange(len(production))
        split, value = highest(earned_with_all_shipped, grid, rounds=16)
        (x1, top1), (x2, top2) = both(lambda j: peaks(partial(earned, j), grid, _PEAKS_TO_PAIR, rounds=16))
        fits = x1[:, :, None] + x2[:, None] <= production[:, :, None]
        pairs = np.where(fits, top1[:, :, None] + top2[:, None], -np.inf).reshape(len(grid), -1)
        first, second = np.divmod(pairs.argmax(axis=1), _PEAKS_TO_PAIR)
        leave_some = pairs.max(axis=1) >= just_below(value)
        return np.where(leave_some, [x1[rows, first], x2[rows, second]], [split, production[:, 0] - split])

    def _splits(self, production: float, shares: Array) -> Array:
        """Amounts to try for a market, every corner of revenue among them. Reversed, they are what is left."""
        knots = np.concatenate([revenue.knots for revenue in self.revenues])
        half = np.concatenate([production * shares, knots, production - knots])
        half = np.unique(half[(half >= 0) & (half < production / 2)])
        return np.concatenate([half, [production / 2], production - half[::-1]])

    def _earnings(self, amounts: Array, tolerance: float) -> float:
        """Each split of the stock earns a straight line in the more random rate; integrate their upper envelope."""
        j = int(_variety(self.rates.laws[1]) >= _variety(self.rates.laws[0]))
        own, other = self.revenues[j].total(amounts), self.revenues[1 - j].total(amounts)

        def apart_from_own_revenue(other_rate: float) -> Array:
            rest = np.maximum.accumulate(other_rate * other - self.transport[1 - j] * amounts)
            return rest[::-1] - self.transport[j] * amounts

        if isinstance(self.rates, Paired):
            pairs = zip(self.rates.series[j], self.rates.series[1 - j], strict=True)
            return float(np.mean([np.max(e * own + apart_from_own_revenue(rate)) for e, rate in pairs]))
        if not self.rates.independent:
            problem = "these shocks make revenue non-concave, which is solved for independent rates only"
            raise InputError("correlation", f"{problem}; remove the correlation and the joint law")
        useful = np.append(True, own[1:] > np.maximum.accumulate(own)[:-1])

        def given(rates: Array, _: Rows) -> Array:
            lines = (apart_from_own_revenue(rate)[useful] for rate in rates.flat)
            means = [_envelope_mean(self.rates.laws[j], own[useful], line) for line in lines]
            return np.reshape(means, rates.shape)

        size = float(self.rates.laws[j].mean * own[-1] + self.rates.laws[1 - j].mean * other[-1])
        return float(self.rates.laws[1 - j].expectation(given, size=size, tolerance=tolerance)[0])


def _shares(count: int) -> Array:
    """Points from 0 to 1, closer together near the ends."""
    return (1 - np.cos(np.linspace(0, np.pi, count + 1))) / 2


def _variety(law: Law) -> float:
    return 0 if law.fixed else len(law.knots) if law.countable else np.inf


def _envelope_mean(law: Law, slopes: Array, intercepts: Array) -> float:
    """E[max over lines], for rising slopes that start at zero."""
    from scipy.optimize import isotonic_regression

    steps = np.diff(slopes)
    if not steps.size:
        return float(intercepts[0])
    # Each line overtakes the last at some rate. Pooling those that are out of order skips the lines
    # that are never on top, and leaves a sum of calls.
    overtakes = isotonic_regression(-np.diff(intercepts) / steps, weights=steps).x
    return float(intercepts[0] + steps @ law.option_value(1.0, overtakes))
