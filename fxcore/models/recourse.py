"""What the models of §§4–6 share: a second stage, and the questions that can be put to it."""

from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fxcore import checks
from fxcore.curves import Isoelastic
from fxcore.errors import InputError
from fxcore.models.base import Allocation, Model, Plan
from fxcore.models.market import Market
from fxcore.numerics import Values, plain
from fxcore.solvers.nonconcave import Nonconcave
from fxcore.solvers.revenue import NO_MARKET, Revenue
from fxcore.solvers.ship_to_stock import REGIONS, ShipToStock

MAX_SHOCK_VALUES = 2000


@dataclass(frozen=True, kw_only=True)
class RecourseModel(Model):
    """A model in which each market's revenue is a function of what it is sent."""

    _unhedged = "no production hedging"

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.cost:
            raise InputError(
                "cost", "must be greater than 0 in this model: free units leave no single best quantity"
            )

    def solve(self) -> Plan:
        """Raise X until E[λ(X)] falls to c; where profit is not concave, search for the global optimum."""
        return self._best

    def expected_profit(self, production: ArrayLike) -> Values:
        """E[P(X)]. Prices that are set with production stay at those of the optimal plan."""
        x = checks.array("production", production, 0)
        return plain(self._stage.profit(x, self.cost)) if x.size else x

    def marginal_value(self, production: ArrayLike) -> Values:
        """E[λ(X)]: the expected earnings of one more unit."""
        x = checks.array("production", production, 0)
        return plain(self._stage.marginal_value(x.ravel()).reshape(x.shape)) if x.size else x

    def no_recourse_profit(self) -> float:
        """The paper's benchmark: each market planned alone, at the mean rate, before anything is seen."""
        return float(self._committed.alone(self.cost)[1].sum())

    @abstractmethod
    def _revenue(self, market: Market) -> Revenue:
        """R(x) for units sent before demand is seen, at the best price if there is a choice."""

    @cached_property
    def _committed(self) -> ShipToStock:
        revenues = self._both(self._revenue, NO_MARKET)
        kind = ShipToStock if all(revenue.concave for revenue in revenues) else Nonconcave
        return kind(self._rates, revenues, self._transport)

    @cached_property
    def _stage(self) -> Any:
        return self._committed

    @cached_property
    def _best(self) -> Plan:
        return self._plan_for(self._stage.best_production(self.cost))

    def _plan_for(self, best: tuple[float, float], prices: tuple[float, ...] | None = None) -> Plan:
        profit, refusal = (
            self._stage.best_profit(best[0], self.cost),
            self._stage.refusal_probability(best[0]),
        )
        return self._plan(best, profit, self._full_production(), refusal, prices=prices)

    def _full_production(self) -> float:
        return self._stage.full_production(self.cost)

    def _check(self, market: Market) -> None:
        super()._check(market)
        shock, where = market.shock, f"markets.{market.name}.shock"
        if shock is None or shock.law.fixed:
            return
        if shock.form == "additive" and np.isinf(market.curve.peak):
            problem = "profit is unbounded: with this curve an additive shock still sells at any price"
            raise InputError(
                where, f"{problem}. Use a multiplicative shock, or a linear or exponential curve"
            )
        if np.isinf(market.curve.peak) and not isinstance(market.curve, Isoelastic):
            raise InputError(where, "needs a curve that is isoelastic, or whose revenue has a peak")
        if len(shock.law._knots) > MAX_SHOCK_VALUES:
            raise InputError(where, f"has more than {MAX_SHOCK_VALUES:,} distinct values; group them")


class ShipsBeforeDemand(RecourseModel):
    """A model whose allocation depends on the rates alone."""

    def allocate(self, production: ArrayLike, rates: ArrayLike) -> Allocation:
        """The shipments and prices at realised ``rates``, one per market. Earnings are expected over demand."""
        x, e = checks.array("production", production, 0), self._per_market("rates", rates)
        *shipments, shadow = self._stage.allocate(x, e)
        revenues, spare = self._stage.revenues, x - sum(shipments)
        unbounded = any(np.isinf(revenue.price(0.0)) for revenue in revenues)
        return Allocation(
            shipments=tuple(map(plain, shipments[: len(self.markets)])),
            unused=plain(np.where(spare > 1e-12 * x, spare, 0.0)),
            shadow_price=plain(np.where(unbounded & (x == 0), np.inf, shadow)),
            earnings=plain(
                sum(
                    e[j] * revenues[j].total(shipments[j]) - self._transport[j] * shipments[j] for j in (0, 1)
                )
            ),
            prices=tuple(plain(revenues[j].price(shipments[j])) for j in range(len(self.markets))),
        )

    def region(self, production: ArrayLike, rates: ArrayLike) -> Any:
        """The region of Figure 3: "A1", "A2", "B1", "B2", "C1" or "C2"; an array of them for arrays.

        In A market 2 does not pay; in B1 only market 1 is served and in C1 only market 2; in C2 they
        share all of X. Stock is left over in A2 and B2.
        """
        x, e = checks.array("production", production, 0), self._per_market("rates", rates)
        names = np.array(REGIONS)[self._stage.region(x, e)]
        return names if names.ndim else str(names)
