"""The problem of §5.1, §6.1 and §6.2.1: choose prices and production together, before anything is seen.

A price is chosen by way of the mean demand that it brings, so a plan is a point (d1, d2, X). This module
says what a plan earns; ``price_search`` finds the best.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fxcore.checks import LARGEST
from fxcore.curves.base import Curve
from fxcore.curves.forms import Linear
from fxcore.laws.joint import Joint
from fxcore.laws.reduce import stand_in
from fxcore.laws.shock import Shock
from fxcore.numerics import Array, Pair, Values, both, column, tolerances
from fxcore.numerics.corners import up_to
from fxcore.solvers import margins
from fxcore.solvers.late_pricing import demand_limit
from fxcore.solvers.revenue import Monopolist, Newsvendor
from fxcore.solvers.ship_to_order import ShipToOrder
from fxcore.solvers.ship_to_stock import ShipToStock

# With more values than this, a shock's ridges are so shallow that it can be searched as though smooth.
_FEW_VALUES = 12
_COARSE_OUTCOMES = 64
# Shipping to order needs E[λ_C] once for a plan, and shipping to stock at every point of the row.
_FINE_OUTCOMES = {ShipToOrder: 8192, ShipToStock: 1024}

_STAND_IN_TOLERANCE = 1e-6  # on stand-in rates an integrand has thousands of tiny kinks, not worth finding


@dataclass(frozen=True)
class Pricing:
    rates: Joint
    curves: Pair[Curve]
    shocks: Pair[Shock]
    transport: Pair[float]
    cost: float
    stage: type[ShipToOrder] | type[ShipToStock]
    accuracy: float = 0.0
    held: float = 0.0  # if not 0, X is this amount and is paid for already: only prices are left to choose

    def newsvendor(self, j: int, mean: Values) -> Newsvendor:
        """Market j once its price is set for this mean demand."""
        return Newsvendor(self.curves[j].price(mean), self.shocks[j].demand(mean))

    def profit(self, plans: Array, tolerance: float | None = None) -> Array:
        """The expected profit of each row (d1, d2, X)."""
        d1, d2, production = plans.T
        if self.demand_is_known:
            prices = self.curves[0].price(d1), self.curves[1].price(d2)
            values = margins.batch_values(self.rates, prices, self.transport)
            return margins.expected_earnings(values, (d1, d2), production) - self._cost_to_pay * production
        markets = self.newsvendor(0, column(d1)), self.newsvendor(1, column(d2))
        stage = self.stage(self.rates, markets, self.transport, self.accuracy)
        return stage.profit(production, self._cost_to_pay, tolerance)

    def prices(self, plan: Array) -> Pair[float]:
        return both(lambda j: float(Monopolist(self.curves[j]).price(plan[j])))

    @property
    def _cost_to_pay(self) -> float:
        return 0.0 if self.held else self.cost

    @property
    def demand_is_known(self) -> bool:
        return all(shock.law.fixed for shock in self.shocks)

    @property
    def keeps_searched_production(self) -> bool:
        """Whether X needs no root after the search: Theorem 7 places it, or a root on the full rates is slow."""
        return self.demand_is_known or (self.stage is ShipToStock and not self.rates.is_quick)

    @cached_property
    def caps(self) -> Array:
        """The highest mean demands worth trying."""
        return np.array(both(lambda j: demand_limit(self.curves[j], self.shocks[j])))

    @property
    def bounds(self) -> Pair[Array]:
        """The least and the greatest (d1, d2, X) worth trying."""
        return np.array([0.0, 0.0, self.held]), np.append(self.caps, self.held or np.inf)

    @cached_property
    def typical_production(self) -> float:
        """The best X with known demand and late prices. It sets the scale; if it is 0, no price pays."""
        return self.held or self._monopoly(self.rates).best_production(self.cost)[0]

    @cached_property
    def coarse(self) -> "Pricing":
        """The problem on very few outcomes of the rates: enough to find its local maxima."""
        return self._on_fewer_outcomes(_COARSE_OUTCOMES, tolerances.COARSE_MODEL)

    @cached_property
    def fine(self) -> "Pricing":
        """The problem on enough outcomes to place a maximum accurately.

        Profit is level there, so a maximum that is misplaced by 1e-4 loses only about 1e-8.
        """
        return self._on_fewer_outcomes(_FINE_OUTCOMES[self.stage], tolerances.FINE_MODEL)

    def _on_fewer_outcomes(self, count: int, tolerance: float) -> "Pricing":
        def profit(rates: Joint) -> float:
            return float(self._monopoly(rates).profit(np.array(self.typical_production), self._cost_to_pay))

        if self.rates.is_quick:
            return self
        rates = stand_in(self.rates, count, profit, profit(self.rates), tolerance)
        return replace(self, rates=rates, accuracy=_STAND_IN_TOLERANCE)

    def _monopoly(self, rates: Joint) -> ShipToStock:
        """§5.2 for these markets, roughly: a quick problem of the same size as this one."""
        revenues = both(lambda j: Monopolist(_concave_like(self.curves[j])))
        return ShipToStock(rates, revenues, self.transport, 0.0 if rates.is_quick else _STAND_IN_TOLERANCE)

    @property
    def is_smooth(self) -> bool:
        """Whether profit has no corner of any kind: no curve bends, and no rate or demand has an atom."""
        rates = [law for law in self.rates.laws if not law.fixed]
        shocks = [shock.law for shock, cap in zip(self.shocks, self.caps, strict=True) if cap]
        bends = any(curve.pieces.corners.size for curve in self.curves)
        return len(rates) == 1 and not bends and not any(law.countable for law in rates + shocks)

    @property
    def has_corners(self) -> bool:
        return any(self.corners(j).size for j in (0, 1))

    def corners(self, j: int) -> Array:
        """The mean demands worth trying at which market j's curve steps, or bends sharply."""
        return up_to(self.curves[j].pieces.sharp, self.caps[j])

    @property
    def has_ridges(self) -> bool:
        return self.demand_is_known or any(
            has_few_values(shock) for shock in self.shocks if not shock.law.fixed
        )

    def ridges(self, d1: Array, d2: Array) -> Array:
        """For each pair of mean demands, every X at which a discrete shock makes profit bend.

        These are the outcomes of demand in either market, and the sums of one in each.
        """

        def levels(shock: Shock, mean: Array) -> Array:
            outcomes = shock.law.knots if has_few_values(shock) else shock.law.quantile([0.2, 0.5, 0.8])
            return np.hstack([0 * mean, shock.realised_demand(mean, outcomes)])

        first, second = levels(self.shocks[0], column(d1)), levels(self.shocks[1], column(d2))
        return (first[:, :, None] + second[:, None]).reshape(len(d1), -1)


def has_few_values(shock: Shock) -> bool:
    return shock.law.countable and len(shock.law.knots) <= _FEW_VALUES


def _concave_like(curve: Curve) -> Curve:
    """The curve, or if its revenue may be dented, the straight line with the same top price and peak."""
    top = float(curve.price(0.0))
    return (
        curve
        if curve.has_concave_revenue
        else Linear(min(top, LARGEST), min(top / (2 * curve.peak), LARGEST))
    )
