"""The problem of §5.1, §6.1 and §6.2.1: choose prices and production together, before anything is seen.

A price is chosen by way of the mean demand that it brings, so a plan is a point (d1, d2, X). This module
says what a plan earns; ``price_search`` finds the best.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fxcore.curves import Curve
from fxcore.laws.joint import Joint
from fxcore.laws.shock import Shock
from fxcore.numerics import Array, Pair, Values, both, column
from fxcore.solvers import margins
from fxcore.solvers.revenue import Monopolist, Newsvendor
from fxcore.solvers.ship_to_order import ShipToOrder
from fxcore.solvers.ship_to_stock import ShipToStock
from fxcore.solvers.shocked_revenue import highest_demand

# With more values than this, a shock's ridges are so shallow that it can be searched as though smooth.
_FEW_VALUES = 12


@dataclass(frozen=True)
class Pricing:
    rates: Joint
    curves: Pair[Curve]
    shocks: Pair[Shock]
    transport: Pair[float]
    cost: float
    stage: type[ShipToOrder] | type[ShipToStock]

    def newsvendors(self, means: Pair[Values]) -> Pair[Newsvendor]:
        """The two markets once their prices are set for these mean demands."""
        return both(lambda j: Newsvendor(self.curves[j].price(means[j]), self.shocks[j].demand(means[j])))

    def profit(self, plans: Array, tolerance: float | None = None) -> Array:
        """The expected profit of each row (d1, d2, X)."""
        d1, d2, production = plans.T
        if self.demand_is_known:
            prices = self.curves[0].price(d1), self.curves[1].price(d2)
            values = margins.batch_values(self.rates, prices, self.transport)
            return margins.expected_earnings(values, (d1, d2), production) - self.cost * production
        stage = self.stage(self.rates, self.newsvendors((column(d1), column(d2))), self.transport)
        return stage.profit(production, self.cost, tolerance)

    def prices(self, plan: Array) -> Pair[float]:
        return both(lambda j: float(Monopolist(self.curves[j]).price(plan[j])))

    @property
    def demand_is_known(self) -> bool:
        return all(shock.law.fixed for shock in self.shocks)

    @cached_property
    def caps(self) -> Array:
        """The highest mean demands worth trying."""
        return np.array(both(lambda j: highest_demand(self.curves[j], self.shocks[j])))

    @cached_property
    def typical_production(self) -> float:
        """The best X with known demand and late prices. It sets the scale; if it is 0, no price pays."""
        revenues = both(lambda j: Monopolist(self.curves[j]))
        return ShipToStock(self.rates, revenues, self.transport).best_production(self.cost)[0]

    @property
    def has_ridges(self) -> bool:
        return any(_few_values(shock) for shock in self.shocks if not shock.law.fixed)

    def ridges(self, d1: Array, d2: Array) -> Array:
        """For each pair of mean demands, every X at which a discrete shock makes profit bend.

        These are the outcomes of demand in either market, and the sums of one in each.
        """

        def levels(shock: Shock, mean: Array) -> Array:
            outcomes = shock.law.knots if _few_values(shock) else shock.law.quantile([0.2, 0.5, 0.8])
            demands = mean + outcomes if shock.additive else mean * outcomes
            return np.hstack([0 * mean, np.maximum(demands, 0)])

        first, second = levels(self.shocks[0], column(d1)), levels(self.shocks[1], column(d2))
        return (first[:, :, None] + second[:, None]).reshape(len(d1), -1)


def _few_values(shock: Shock) -> bool:
    return shock.law.countable and len(shock.law.knots) <= _FEW_VALUES
