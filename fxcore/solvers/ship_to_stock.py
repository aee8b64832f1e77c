"""The second stage when units are shipped before demand is seen, or prices follow them (§§4.2, 5.2, 6.2)."""

from dataclasses import dataclass

import numpy as np

from fxcore.numerics import Array, Rows, Values
from fxcore.numerics.panels import integrate
from fxcore.solvers import margins
from fxcore.solvers.margins import Pair
from fxcore.solvers.stage import STEP, Stage, column

REGIONS = ("A1", "A2", "B1", "B2", "C1", "C2")


@dataclass(frozen=True)
class ShipToStock(Stage):
    """Market j bids e_j·R_j′(x) − t_j for its x-th unit. Revenues are concave."""

    def earnings(self, production: Array, tolerance: float | None = None) -> Array:
        x = column(production)
        (law1, law2), (t1, t2), (first, second) = self.rates.laws, self.transport, self.revenues

        # The bids themselves can be infinite at the ends of the row, so they are integrated in closed
        # form. What remains is bounded: the losses avoided, less the lower bid where both are positive.
        def correction(place: Array, rows: Rows) -> Array:
            r1, r2 = (
                first.rows(rows).marginal(place),
                second.rows(rows).marginal(np.maximum(x[rows] - place, 0)),
            )
            avoided = t1 - law1._capped(r1, t1) + t2 - law2._capped(r2, t2)
            return avoided - self.rates.smaller_margin(r1, t1, r2, t2)

        revenue = (law1.mean * first.total(x) + law2.mean * second.total(x))[:, 0]
        shipping = (t1 + t2) * production
        return (
            revenue
            - shipping
            + integrate(correction, self._row_edges(production), revenue + shipping, tolerance)
        )

    def allocate(self, production: Values, rates: Pair) -> tuple[Array, Array, Array]:
        """The shipments, and the shadow price λ of Eqs. (18) and (25)."""
        production = np.broadcast_arrays(production, *rates)[0]
        reach = []
        for j in (0, 1):
            low, high = np.zeros(production.shape), production
            for _ in range(60):
                middle = (low + high) / 2
                own, rival = self._bid(j, middle, rates), self._bid(1 - j, production - middle, rates)
                wins = (own > 0) & (own > rival if j else own >= rival)
                low, high = np.where(wins, middle, low), np.where(wins, high, middle)
            reach.append(high)
        shadow = np.maximum(np.maximum(self._bid(0, reach[0], rates), self._bid(1, reach[1], rates)), 0)
        x1, x2 = (np.where(x > 1e-15 * production, x, 0.0) for x in reach)
        return x1, x2, np.where(shadow > 1e-11 * max(self.transport), shadow, 0.0)

    def region(self, production: Values, rates: Pair) -> Array:
        """Positions in ``REGIONS``, Eqs. (19)–(23)."""
        (first, second), (t1, t2) = self.revenues, self.transport
        opening = [np.maximum(self._bid(j, 0.0, rates), 0) for j in (0, 1)]
        most1, most2 = first.best(rates[0], t1), second.best(rates[1], t2)
        only1, only2 = first.best(rates[0], t1 + opening[1]), second.best(rates[1], t2 + opening[0])
        refused = opening[1] <= 0
        tests = [
            refused & (production < most1),
            refused,
            production > most1 + most2,
            production <= only1,
            production <= only2,
        ]
        return np.select(np.broadcast_arrays(*tests), [0, 1, 3, 2, 4], 5)

    def marginal_value(self, production: Array) -> Array:
        return np.array([self._expected_shadow_price(x) for x in production])

    def best_production(self, cost: float) -> tuple[float, float]:
        if self.rates.fixed:
            # With nothing to learn, the markets are separate problems.
            least, most = (float(self.alone(cost * factor)[0].sum()) for factor in (1, 1 - 1e-10))
            return least, (most if most > least * (1 + 1e-4) else least)
        return self._search(cost)

    def best_profit(self, production: float, cost: float) -> float:
        return float(self.alone(cost)[1].sum()) if self.rates.fixed else super().best_profit(production, cost)

    def full_production(self, cost: float) -> float:
        # X_1^max: what one market would take at its worst rate, leaving the other to go short.
        if not all(revenue.marginal(0.0) > 0 for revenue in self.revenues):
            return 0.0
        return max(float(self.revenues[j].best(self.rates.laws[j].low, self.transport[j])) for j in (0, 1))

    def refusal_probability(self, production: float) -> float:
        if not production:
            return 0.0
        refused, sated = [], []
        for revenue, transport in zip(self.revenues, self.transport, strict=True):
            opening = float(revenue.marginal(0.0))
            unbounded = np.isinf(revenue.price(0.0))
            refused.append(0.0 if unbounded else margins.break_even(opening, transport) if opening else -1.0)
            sated.append(margins.break_even(revenue.last_gain(production), transport))
        return margins.refusal_probability(self.rates, (refused[0], refused[1]), (sated[0], sated[1]))

    def _search(self, cost: float) -> tuple[float, float]:
        return super().best_production(cost)

    def _opening_value(self) -> float:
        first, second = (float(revenue.marginal(0.0)) for revenue in self.revenues)
        return margins.marginal_values(self.rates, (first, second), self.transport).A

    def _bid(self, j: int, quantity: Values, rates: Pair) -> Array:
        return margins.margin(self.revenues[j].marginal(quantity), rates[j], self.transport[j])

    def _expected_shadow_price(self, production: float, slack: float = 1.0) -> float:
        if not production and any(np.isinf(revenue.price(0.0)) for revenue in self.revenues):
            return np.inf
        size = float(self.earnings(np.array([production]))[0] / production) if production else 0.0
        size += sum(self.transport)
        return self.rates.expect(lambda e1, e2: self.allocate(production, (e1, e2))[2], slack * size)

    def _slope(self, production: Array, level: float) -> Array:
        below, above = self.earnings(np.outer([1 - STEP, 1 + STEP], production).ravel()).reshape(2, -1)
        if level < 1e-4 * (np.max(above / production) + sum(self.transport)):
            # A difference of earnings is too noisy to compare with so small a cost.
            return self.marginal_value(production)
        return (above - below) / (2 * STEP * production)
