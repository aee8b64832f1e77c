"""The second stage of §6.2.2 and §6.2.3 when a market's revenue is not concave.

Bids then rise along parts of the row, and a shadow price no longer finds the best allocation.
"""

from dataclasses import dataclass

import numpy as np

from fxcore.errors import InputError
from fxcore.laws.base import Law
from fxcore.laws.joint import Paired
from fxcore.numerics import Array, Rows, Values
from fxcore.numerics.search import highest, peaks
from fxcore.solvers.margins import Pair
from fxcore.solvers.ship_to_stock import ShipToStock
from fxcore.solvers.stage import column

SPLITS = 16384


def _shares(count: int) -> Array:
    """Points from 0 to 1, closer together near the ends."""
    return (1 - np.cos(np.linspace(0, np.pi, count + 1))) / 2


@dataclass(frozen=True)
class Nonconcave(ShipToStock):
    def earnings(self, production: Array, tolerance: float | None = None) -> Array:
        shares = _shares(SPLITS // 16 if tolerance else SPLITS)
        return np.array(
            [self._earnings(self._splits(x, shares), tolerance or 1e-9) if x else 0.0 for x in production]
        )

    def allocate(self, production: Values, rates: Pair) -> tuple[Array, Array, Array]:
        shape = np.broadcast(production, *rates).shape
        inputs = np.stack([np.broadcast_to(part, shape).ravel() for part in (production, *rates)])
        blocks = np.array_split(inputs, 1 + inputs.shape[1] // 2000, axis=1)
        x1, x2 = np.hstack([self._best_split(*map(column, block)) for block in blocks]).reshape(2, *shape)
        shadow = np.maximum(np.maximum(self._bid(0, x1, rates), self._bid(1, x2, rates)), 0)
        return x1, x2, np.where(x1 + x2 >= production * (1 - 1e-12), shadow, 0.0)

    def region(self, production: Values, rates: Pair) -> Array:
        x1, x2, _ = self.allocate(production, rates)
        spare, refused = x1 + x2 < production * (1 - 1e-12), self._bid(1, 0.0, rates) <= 0
        return np.select(
            np.broadcast_arrays(refused & ~spare, refused, spare, x2 == 0, x1 == 0), [0, 1, 3, 2, 4], 5
        )

    def _search(self, cost: float) -> tuple[float, float]:
        # Beyond this even the two markets' whole revenues would not cover the cost.
        sizes = np.geomspace(1e-12, 1e12, 500) * self.revenues[self.revenues[0].concave].knots[-1]
        covered = sum(self.rates.laws[j].mean * self.revenues[j].total(sizes) for j in (0, 1)) > cost * sizes
        high = 1.2 * sizes[covered].max(initial=sizes[0])
        grid = np.unique([*np.linspace(0, high, 120), *np.geomspace(1e-5 * high, high, 40)])[None]
        rough, heights = peaks(lambda x, _: self.profit(x, cost, 1e-5), grid, keep=4, rounds=3)
        close = rough[heights >= heights.max() - 1e-4 * abs(heights.max())]
        windows = np.maximum(
            close[:, None] + np.minimum(high / 2000, close[:, None] / 50) * np.array([-1, 0, 1]), 0
        )
        places, tops = highest(lambda x, _: self.profit(x, cost), windows, rounds=9)
        best = float(places[tops.argmax()]) if tops.max() > 0 else 0.0
        return best, best

    def _expected_shadow_price(self, production: float, slack: float = 1e3) -> float:
        # A split found by search is good to only about 1e-8, so the integral must not chase finer detail.
        return super()._expected_shadow_price(production, slack)

    def _best_split(self, production: Array, e1: Array, e2: Array) -> Array:
        def earned(j: int, x: Array, rows: Rows) -> Array:
            return (e1, e2)[j][rows] * self.revenues[j].total(x) - self.transport[j] * x

        # Either the stock runs out, or each market sits on a peak of its own earnings.
        grid = production * _shares(400)
        all_used, value = highest(
            lambda x, rows: earned(0, x, rows) + earned(1, production[rows] - x, rows), grid, 16
        )
        (x1, top1), (x2, top2) = (peaks(lambda x, rows, j=j: earned(j, x, rows), grid, 6, 16) for j in (0, 1))  # type: ignore[misc]
        fits = x1[:, :, None] + x2[:, None] <= production[:, :, None]
        pairs = np.where(fits, top1[:, :, None] + top2[:, None], -np.inf).reshape(len(grid), -1)
        rows, (first, second) = np.arange(len(grid)), np.divmod(pairs.argmax(axis=1), 6)
        spare = pairs.max(axis=1) >= value - 1e-13 * np.abs(value)
        return np.where(spare, [x1[rows, first], x2[rows, second]], [all_used, production[:, 0] - all_used])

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
            return np.reshape(
                [_envelope_mean(self.rates.laws[j], own[useful], line) for line in lines], rates.shape
            )

        size = float(self.rates.laws[j].mean * own[-1] + self.rates.laws[1 - j].mean * other[-1])
        return float(self.rates.laws[1 - j]._expect(given, size=size, tolerance=max(tolerance, 1e-8))[0])


def _variety(law: Law) -> float:
    return 0 if law.fixed else len(law._knots) if law._countable else np.inf


def _envelope_mean(law: Law, slopes: Array, intercepts: Array) -> float:
    """E[max over lines], for rising slopes that start at zero."""
    from scipy.optimize import isotonic_regression

    steps = np.diff(slopes)
    if not steps.size:
        return float(intercepts[0])
    # Each line overtakes the last at some rate. Pooling those that are out of order skips the lines
    # that are never on top, and leaves a sum of calls.
    overtakes = isotonic_regression(-np.diff(intercepts) / steps, weights=steps).x
    return float(intercepts[0] + steps @ law._call(1.0, overtakes))
