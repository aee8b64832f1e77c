"""§4: prices are given and demand is random."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from fxcore import checks
from fxcore.models.base import Allocation
from fxcore.models.market import Market
from fxcore.models.recourse import RecourseModel, ShipsBeforeDemand
from fxcore.numerics import Values, plain
from fxcore.results import Result, labelled
from fxcore.solvers import margins
from fxcore.solvers.margins import MarginalValues
from fxcore.solvers.revenue import Newsvendor, Revenue
from fxcore.solvers.ship_to_order import ShipToOrder


@dataclass(frozen=True)
class RangeProbabilities(Result):
    """The chance that X falls in each of §3.1's ranges, once demands are known."""

    A: Values = labelled("Pr(A): below both demands")
    B1: Values = labelled("Pr(B1): below market 1's only")
    B2: Values = labelled("Pr(B2): below market 2's only")
    C: Values = labelled("Pr(C): above both, below their sum")
    D: Values = labelled("Pr(D): above their sum")


class SeesDemandFirst(RecourseModel):
    """A model whose second stage is that of §3.1."""

    def allocate(
        self, production: ArrayLike, rates: ArrayLike, demands: ArrayLike | None = None
    ) -> Allocation:
        """Figure 2's rule at realised ``rates`` and ``demands``, one per market; by default the mean demands."""
        x, e, prices = (
            checks.array("production", production, 0),
            self._per_market("rates", rates),
            self._stage._price,
        )
        wanted = (
            [max(law.mean, 0) for law in self._stage._demand[: len(self.markets)]]
            if demands is None
            else demands
        )
        m1, m2 = (margins.margin(prices[j], e[j], self._transport[j]) for j in (0, 1))
        x1, x2, shadow = margins.allocate((m1, m2), self._per_market("demands", wanted), x)
        return Allocation(
            shipments=(plain(x1), plain(x2))[: len(self.markets)],
            unused=plain(np.maximum(x - x1 - x2, 0)),
            shadow_price=plain(shadow),
            earnings=plain(m1 * x1 + m2 * x2),
            prices=tuple(map(float, prices[: len(self.markets)])),
        )

    def marginal_values(self) -> MarginalValues:
        """E[λ_A] to E[λ_D], as in §3.1."""
        return self._stage.values

    def range_probabilities(self, production: ArrayLike) -> RangeProbabilities:
        """Pr(A) to Pr(D), the weights on the marginal values in E[λ(X)]."""
        x = checks.array("production", production, 0)
        return RangeProbabilities(
            *(plain(p.reshape(x.shape)) for p in self._stage.range_probabilities(x.ravel()))
        )

    def stand_alone_production(self) -> tuple[float, ...]:
        """X_d* and X_f* of Theorem 6: the best production for each market if it were the only one."""
        return self._stage.stand_alone(self.cost)[: len(self.markets)]


@dataclass(frozen=True, kw_only=True)
class DemandEarly(SeesDemandFirst):
    """§4.1: demand is seen with the rates, before allocating. Markets need ``price`` and ``demand``.

    >>> shop = Market("home", price=40, demand={"dist": "uniform", "low": 0, "high": 100})
    >>> round(DemandEarly(cost=10, markets=[shop]).solve().production, 6)
    75.0
    """

    name = "demand-early"
    _needs = ("price", "demand")

    def _revenue(self, market: Market) -> Revenue:
        return Newsvendor(market.price, market.demand)

    @cached_property
    def _stage(self) -> ShipToOrder:
        return ShipToOrder(self._rates, self._committed.revenues, self._transport)


@dataclass(frozen=True, kw_only=True)
class DemandLate(ShipsBeforeDemand):
    """§4.2: demand is seen after allocating, so the markets are two newsvendors with one stock.

    >>> shop = Market("home", price=40, transport=10, demand={"dist": "uniform", "low": 0, "high": 100})
    >>> round(DemandLate(cost=10, markets=[shop]).solve().production, 6)
    50.0
    """

    name = "demand-late"
    _needs = ("price", "demand")

    def _revenue(self, market: Market) -> Revenue:
        return Newsvendor(market.price, market.demand)
