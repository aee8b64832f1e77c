"""§5.1, §6.1 and §6.2.1: prices are set with production. Each is a search around §3.1, §4.1 or §4.2."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from fxcore import checks
from fxcore.errors import InputError
from fxcore.laws.base import Law
from fxcore.laws.discrete import Fixed
from fxcore.laws.shock import Shock
from fxcore.models.base import Model, Plan
from fxcore.models.core import Core
from fxcore.models.market import Market
from fxcore.models.recourse import RecourseModel, ShipsBeforeDemand
from fxcore.models.uncertain_demand import DemandEarly, DemandLate, SeesDemandFirst
from fxcore.numerics import Array
from fxcore.results import Result
from fxcore.solvers import margins, price_search
from fxcore.solvers.revenue import (
    NO_MARKET,
    Monopolist,
    Newsvendor,
    Revenue,
    highest_demand,
    priced_newsvendor,
)
from fxcore.solvers.ship_to_order import ShipToOrder
from fxcore.solvers.ship_to_stock import ShipToStock
from fxcore.solvers.stage import Stage, column

_NO_SHOCK = Shock("additive", Fixed(0.0))


@dataclass(frozen=True)
class Candidate(Result):
    """One of Theorem 7's three policies, at its own best prices."""

    policy: str
    production: float
    expected_profit: float
    prices: tuple[float, ...]
    demands: tuple[float, ...]


def _few_values(law: Law) -> bool:
    """With many values, ridges are so shallow that the search can treat a law as smooth."""
    return law._countable and len(law._knots) <= 12


def _first_of_the_best(plans: Array, profits: Array) -> Array:
    return plans[np.argmax(profits >= profits.max() - 1e-11 * abs(profits.max()))]


class _PricesFirst(RecourseModel):
    _inner: ClassVar[Any]
    _second_stage: ClassVar[Any]

    def at_prices(self, prices: ArrayLike | None = None) -> Model:
        """The model of §3.1, §4.1 or §4.2 that is left once prices are fixed; by default at the optimal ones."""
        if prices is None:
            demands: Any = self._decision[:2]
        else:
            given = self._per_market("prices", prices)
            demands = [
                float(m.curve.demand(checks.number("prices", p, positive=True)))
                for m, p in zip(self.markets, given, strict=False)
            ]
            for market, price in zip(self.markets, given, strict=False):
                if price > market.curve.price(0.0):
                    raise InputError(
                        "prices", f"{price:g} is above {market.name}'s top price, {market.curve.price(0.0):g}"
                    )
        markets = [
            replace(
                m,
                price=min(float(m.curve.price(d)), checks.LARGEST),
                demand=(m.shock or _NO_SHOCK).demand(float(d)),
                curve=None,
                shock=None,
            )
            for m, d in zip(self.markets, demands, strict=False)
        ]
        return self._inner(cost=self.cost, markets=markets, correlation=self.correlation, joint=self.joint)

    def _revenue(self, market: Market) -> Revenue:
        return priced_newsvendor(market.curve, market.shock)

    def _stage_at(self, d1: Any, d2: Any) -> Stage:
        revenues = [
            Newsvendor(m.curve.price(d), (m.shock or _NO_SHOCK).demand(d))
            for m, d in zip(self.markets, (d1, d2), strict=False)
        ]
        return self._second_stage(self._rates, (*revenues, NO_MARKET)[:2], self._transport)

    def _profit(self, d1: Array, d2: Array, production: Array, tolerance: float | None) -> Array:
        if self._certain:
            prices = [m.curve.price(d) for m, d in zip(self.markets, (d1, d2), strict=False)]
            values = margins.marginal_values(
                self._rates, (prices[0], prices[-1] * (len(prices) - 1)), self._transport
            )
            return margins.expected_earnings(values, (d1, d2), production) - self.cost * production
        return self._stage_at(column(d1), column(d2)).profit(production, self.cost, tolerance)

    def _ridges(self, d1: Array, d2: Array) -> Array:
        """Every X that is one outcome of demand in a market, or the sum of one in each."""
        levels = [np.zeros((len(d1), 1))] * 2
        for j, market in enumerate(self.markets):
            law = market.shock.law
            outcomes = law._knots if _few_values(law) else law.quantile([0.2, 0.5, 0.8])
            mean = column((d1, d2)[j])
            demands = mean * outcomes if market.shock.form == "multiplicative" else mean + outcomes
            levels[j] = np.hstack([levels[j], np.maximum(demands, 0)])
        return (levels[0][:, :, None] + levels[1][:, None]).reshape(len(d1), -1)

    @property
    def _lumpy(self) -> bool:
        return any(_few_values(market.shock.law) for market in self.markets)

    @cached_property
    def _certain(self) -> bool:
        return all(market.shock is None or market.shock.law.fixed for market in self.markets)

    @cached_property
    def _caps(self) -> Array:
        return np.array(self._both(lambda market: highest_demand(market.curve, market.shock)))

    @cached_property
    def _typical(self) -> float:
        """The best X with known demand and late prices. It sets the scale; if it is 0, no price pays."""
        curves = self._both(lambda market: Monopolist(market.curve), NO_MARKET)
        return ShipToStock(self._rates, curves, self._transport).best_production(self.cost)[0]

    @property
    def _grids(self) -> list[Array]:
        return price_search.demand_grids(self._typical, self._caps)

    @cached_property
    def _policies(self) -> tuple[Array, Array]:
        plans = price_search.best_of_policies(self._profit, self._grids)
        return plans, self._profit(plans[:, 0], plans[:, 1], plans[:, 2], None)

    @cached_property
    def _decision(self) -> Array:
        """The best (d1, d2, X)."""
        if not self._typical:
            return np.zeros(3)
        if self._certain:
            point = _first_of_the_best(*self._policies)
        else:
            point = price_search.best_anywhere(
                self._profit,
                self._grids,
                self._caps,
                0.01 * self.cost * self._typical,
                self._ridges if self._lumpy else None,
            )
        # A market that adds nothing is priced out, not left at whatever price the search last tried.
        # An isoelastic market always adds something.
        options = point * np.maximum([[0, 0, 1], [1, 0, 1], [0, 1, 1], [1, 1, 1]], [*np.isinf(self._caps), 1])
        profits = self._profit(options[:, 0], options[:, 1], options[:, 2], None)
        return _first_of_the_best(options, profits)

    @cached_property
    def _stage(self) -> Any:
        return self._stage_at(*map(float, self._decision[:2]))

    @cached_property
    def _best(self) -> Plan:
        best = (float(self._decision[2]),) * 2 if self._certain else self._stage.best_production(self.cost)
        return self._plan_for(best, self._prices(self._decision))

    def _prices(self, demands: Array) -> tuple[float, ...]:
        return tuple(float(Monopolist(m.curve).price(d)) for m, d in zip(self.markets, demands, strict=False))


@dataclass(frozen=True, kw_only=True)
class PriceEarly(_PricesFirst, SeesDemandFirst):
    """§5.1, Problem (P2): known demand curves, and prices set with production. Markets need ``curve``.

    >>> shop = Market("home", transport=10, curve={"form": "linear", "a": 200, "b": 1})
    >>> round(PriceEarly(cost=50, markets=[shop]).solve().prices[0], 4)
    130.0
    """

    name = "price-early"
    _needs = ("curve",)
    _inner, _second_stage = Core, ShipToOrder
    _unhedged = "full production"

    def candidates(self) -> tuple[Candidate, ...]:
        """Theorem 7's three policies. The two hedges coincide when their best point has d1 = d2."""
        names, count = ("X = d1 + d2", "X = d1 ≥ d2", "X = d2 ≥ d1"), len(self.markets)
        return tuple(
            Candidate(name, float(plan[2]), float(profit), self._prices(plan), tuple(plan[:count].tolist()))
            for name, plan, profit in zip(names[: 1 if count == 1 else 3], *self._policies, strict=False)
        )

    def _full_production(self) -> float:
        return float(self._decision[:2].sum())


@dataclass(frozen=True, kw_only=True)
class PriceEarlyDemandEarly(_PricesFirst, SeesDemandFirst):
    """§6.1: prices are set with production; demand is seen before allocating. Markets need ``curve`` and ``shock``."""

    name = "price-early-demand-early"
    _needs = ("curve", "shock")
    _inner, _second_stage = DemandEarly, ShipToOrder


@dataclass(frozen=True, kw_only=True)
class PriceEarlyDemandLate(_PricesFirst, ShipsBeforeDemand):
    """§6.2.1: prices are set with production; demand is seen after allocating. Markets need ``curve`` and ``shock``."""

    name = "price-early-demand-late"
    _needs = ("curve", "shock")
    _inner, _second_stage = DemandLate, ShipToStock
