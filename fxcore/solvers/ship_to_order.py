"""The second stage when demand is seen before allocating (§4.1, §6.1): that of §3.1, averaged over demand."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fxcore.laws.base import Law
from fxcore.numerics import Array, Rows
from fxcore.numerics.panels import integrate
from fxcore.solvers import margins
from fxcore.solvers.margins import MarginalValues, Pair
from fxcore.solvers.revenue import Newsvendor
from fxcore.solvers.stage import Stage, column


@dataclass(frozen=True)
class ShipToOrder(Stage):
    """Revenues are newsvendors'. A market bids its whole margin for a unit if its demand reaches that far."""

    @cached_property
    def values(self) -> MarginalValues:
        return margins.marginal_values(self.rates, self._price, self.transport)

    def earnings(self, production: Array, tolerance: float | None = None) -> Array:
        first, second = self._demand
        x = column(production)

        def both_bid(place: Array, rows: Rows) -> Array:
            return first._rows(rows).sf(place) * second._rows(rows).sf(x[rows] - place)

        sales = first._sales(x), second._sales(x)
        contested = integrate(both_bid, self._row_edges(production), (sales[0] + sales[1])[:, 0], tolerance)
        return (self.values.B1 * sales[0] + self.values.B2 * sales[1] - self.values.C * column(contested))[
            :, 0
        ]

    def range_probabilities(self, production: Array) -> tuple[Array, ...]:
        """Pr(A), Pr(B1), Pr(B2), Pr(C) and Pr(D), for the unit just above X."""
        first, second = self._demand
        above1, above2 = first.sf(production), second.sf(production)
        neither = (1 - above1) * (1 - above2)
        enough = np.minimum(_sum_at_most(first, second, production), neither)
        return above1 * above2, above1 * (1 - above2), (1 - above1) * above2, neither - enough, enough

    def marginal_value(self, production: Array) -> Array:
        a, b1, b2, c, _ = self.range_probabilities(production)
        return self.values.A * a + self.values.B1 * b1 + self.values.B2 * b2 + self.values.C * c

    def stand_alone(self, cost: float) -> tuple[float, float]:
        """X_d* and X_f*: each market's best production if it were the only one."""
        first, second = self._demand
        return float(Newsvendor(self.values.B1, first).best(1, cost)), float(
            Newsvendor(self.values.B2, second).best(1, cost)
        )

    def full_production(self, cost: float) -> float:
        return sum(self.stand_alone(cost))

    def refusal_probability(self, production: float) -> float:
        # All that matters of a demand is whether it is zero, short of X, or at least X.
        cases = []
        for law in self._demand:
            some, enough = float(law.sf(0.0)), float(law.sf(production * (1 - 1e-12)))
            cases.append([(0.0, 1 - some), (production / 2, some - enough), (production, enough)])
        return sum(
            p1
            * p2
            * margins.fixed_demand_refusal(self.rates, self._price, self.transport, (d1, d2), production)
            for d1, p1 in cases[0]
            for d2, p2 in cases[1]
            if p1 * p2
        )

    @property
    def _price(self) -> Pair:
        return self.revenues[0]._price, self.revenues[1]._price

    @property
    def _demand(self) -> Pair:
        return self.revenues[0].demand, self.revenues[1].demand

    def _too_much(self, cost: float) -> float:
        # A further unit sells only if one of the demands exceeds its share of the stock.
        return 1.01 * sum(float(Newsvendor(self.values.A, law).best(1, cost / 2.01)) for law in self._demand)


def _sum_at_most(first: Law, second: Law, total: Array) -> Array:
    """Pr(D1⁺ + D2⁺ ≤ total)."""
    if second._countable:
        first, second = second, first
    x = column(total) * (1 + 4e-16)

    def fits(demand: Array, rows: Rows) -> Array:
        room = x[rows] - np.maximum(demand, 0)
        return second.cdf(room) * (room >= 0)

    breaks = None if first._countable else np.hstack([x - np.append(0, second._knots), 0 * x])
    return first._expect(fits, len(x), 1.0, breaks=breaks)
