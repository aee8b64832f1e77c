"""§5.1, §6.1 and §6.2.1: prices are set with production. Each is a search around §3.1, §4.1 or §4.2."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

from fxcore import checks
from fxcore.errors import InputError
from fxcore.laws.base import Law
from fxcore.models.base import Model, PerMarket, per_market
from fxcore.models.core import Core
from fxcore.models.market import Market
from fxcore.models.policy import Policy
from fxcore.models.recourse import RecourseModel, SeesDemandFirst, ShipsBeforeDemand, curve_of, shock_of
from fxcore.models.uncertain_demand import DemandEarly, DemandLate
from fxcore.numerics import Array, Pair, both
from fxcore.numerics.rounding import just_below
from fxcore.results import Result
from fxcore.solvers import price_search
from fxcore.solvers.early_pricing import Pricing
from fxcore.solvers.revenue import Newsvendor, Revenue

_Inner = TypeVar("_Inner", bound=Model)
_POLICIES = ("X = d1 + d2", "X = d1 ≥ d2", "X = d2 ≥ d1")


@dataclass(frozen=True)
class Candidate(Result):
    """One of Theorem 7's three policies, at its own best prices.

    Attributes:
        policy: ``"X = d1 + d2"``, ``"X = d1 ≥ d2"`` or ``"X = d2 ≥ d1"``.
        production: X, in units.
        expected_profit: In home currency.
        prices: In market order, each in its market's currency.
        demands: d_j at those prices.
    """

    policy: str
    production: float
    expected_profit: float
    prices: tuple[float, ...]
    demands: tuple[float, ...]


class PricesFirst(RecourseModel):
    """A model in which prices are set with production."""

    def no_recourse_profit(self) -> float:
        """The paper's benchmark: each market priced and planned alone, at the mean rate, before anything is seen.

        Returns:
            E[P_nr], in home currency.
        """
        return price_search.no_recourse_profit(self.pricing)

    def repriced_profit(self, production: float) -> float:
        """The best expected profit of a given production, with the prices chosen afresh to suit it.

        Args:
            production: X, in units.

        Returns:
            E[P(X)] at the best prices for that X, in home currency.

        Raises:
            InputError: If ``production`` is negative.
            ConvergenceError: If an integral or a search cannot reach its tolerance.
        """
        return price_search.repriced_profit(self.pricing, checks.number("production", production, 0))

    @cached_property
    def pricing(self) -> Pricing:
        """The problem of setting prices with production."""
        first, second = self._pair
        curves, shocks = (curve_of(first), curve_of(second)), (shock_of(first), shock_of(second))
        return Pricing(self._rates, curves, shocks, self._transport, self.cost, self._stage_type)

    @cached_property
    def first_stage(self) -> Array:
        """The best (d1, d2, X)."""
        return price_search.best_plan(self.pricing)

    @property
    def _newsvendors(self) -> Pair[Newsvendor]:
        return both(lambda j: self.pricing.newsvendor(j, float(self.first_stage[j])))

    @cached_property
    def _revenues(self) -> Pair[Revenue]:
        return self._newsvendors

    @property
    def _demand_laws(self) -> Pair[Law]:
        return self._newsvendors[0].demand, self._newsvendors[1].demand

    def _best_production(self) -> Pair[float]:
        if self.pricing.keeps_searched_production:
            return float(self.first_stage[2]), float(self.first_stage[2])
        return super()._best_production()

    def _announced_prices(self) -> tuple[float, ...]:
        return self.pricing.prices(self.first_stage)[: len(self.markets)]


@dataclass(frozen=True, kw_only=True)
class PriceEarly(PricesFirst, SeesDemandFirst):
    """§5.1, Problem (P2): known demand curves, and prices set with production.

    Takes the arguments of :class:`~fxcore.models.base.Model`. Each market needs a ``curve``.

    >>> shop = Market("home", transport=10, curve={"form": "linear", "a": 200, "b": 1})
    >>> round(PriceEarly(cost=50, markets=[shop]).solve().prices[0], 4)
    130.0
    """

    name = "price-early"
    order_of_events = "The firm produces and sets prices, sees the rates, and then ships."
    _takes_demands = False
    _required_market_fields = ("curve",)

    def at_prices(self, prices: PerMarket | None = None) -> Core:
        """The model of §3.1 that is left once prices are fixed.

        Args:
            prices: r_j, in each market's currency. By default, the optimal prices.

        Returns:
            The same firm, with a ``price`` and a ``demand`` in place of each curve.

        Raises:
            InputError: If a price is missing, is not above 0, or is above the top of its curve.
        """
        return _at_prices(Core, self, prices)

    def candidates(self) -> tuple[Candidate, ...]:
        """Theorem 7's three policies. The two hedges coincide when their best point has d1 = d2.

        Returns:
            Full production, then the two hedges. A firm with one market has only the first.
        """
        count, plans = len(self.markets), price_search.best_of_each_policy(self.pricing)
        found = tuple(
            Candidate(
                policy=policy,
                production=float(plan[2]),
                expected_profit=float(profit),
                prices=self.pricing.prices(plan)[:count],
                demands=tuple(plan[:count].tolist()),
            )
            for policy, plan, profit in zip(_POLICIES, plans, self.pricing.profit(plans), strict=True)
        )
        return found if count == 2 else found[:1]

    def _policy(self, production: float, hedging: bool, full: float) -> Policy:
        return Policy(
            "production hedging" if hedging else "full production" if production else "no production"
        )

    def _full_production(self) -> float:
        return float(self.first_stage[:2].sum())


@dataclass(frozen=True, kw_only=True)
class PriceEarlyDemandEarly(PricesFirst, SeesDemandFirst):
    """§6.1: prices are set with production, and demand is seen before allocating.

    Takes the arguments of :class:`~fxcore.models.base.Model`. Each market needs ``curve`` and ``shock``.
    """

    name = "price-early-demand-early"
    order_of_events = "The firm produces and sets prices, sees the rates and demand, and then ships."
    _required_market_fields = ("curve", "shock")

    def at_prices(self, prices: PerMarket | None = None) -> DemandEarly:
        """The model of §4.1 that is left once prices are fixed.

        Args:
            prices: r_j, in each market's currency. By default, the optimal prices.

        Returns:
            The same firm, with a ``price`` and a ``demand`` in place of each curve.

        Raises:
            InputError: If a price is missing, is not above 0, or is above the top of its curve.
        """
        return _at_prices(DemandEarly, self, prices)


@dataclass(frozen=True, kw_only=True)
class PriceEarlyDemandLate(PricesFirst, ShipsBeforeDemand):
    """§6.2.1: prices are set with production, and demand is seen after allocating.

    Takes the arguments of :class:`~fxcore.models.base.Model`. Each market needs ``curve`` and ``shock``.
    """

    name = "price-early-demand-late"
    order_of_events = "The firm produces and sets prices, sees the rates, ships, and then sees demand."
    _required_market_fields = ("curve", "shock")

    def at_prices(self, prices: PerMarket | None = None) -> DemandLate:
        """The model of §4.2 that is left once prices are fixed.

        Args:
            prices: r_j, in each market's currency. By default, the optimal prices.

        Returns:
            The same firm, with a ``price`` and a ``demand`` in place of each curve.

        Raises:
            InputError: If a price is missing, is not above 0, or is above the top of its curve.
        """
        return _at_prices(DemandLate, self, prices)


def _at_prices(kind: type[_Inner], firm: PricesFirst, prices: PerMarket | None) -> _Inner:
    if prices is None:
        means = firm.first_stage.tolist()
        asked = [
            float(curve_of(market).price(mean)) for market, mean in zip(firm.markets, means, strict=False)
        ]
    else:
        given = per_market(firm.markets, "prices", prices)[: len(firm.markets)]
        asked = [checks.number("prices", price, positive=True) for price in given]
        means = list(map(_demand_at, firm.markets, asked))
    markets = list(map(_with_price, firm.markets, asked, means))
    return kind(cost=firm.cost, markets=markets, correlation=firm.correlation, joint=firm.joint)


def _demand_at(market: Market, price: float) -> float:
    curve = curve_of(market)
    if price > curve.price(0.0):
        raise InputError("prices", f"{price:g} is above {market.name}'s top price, {curve.price(0.0):g}")
    # At the price of one of its steps, a market buys the whole of that step.
    return float(curve.demand(just_below(price) if curve.pieces.sharp.size else price))


def _with_price(market: Market, price: float, mean_demand: float) -> Market:
    demand = shock_of(market).demand(mean_demand)
    return replace(market, price=min(price, checks.LARGEST), demand=demand, curve=None, shock=None)
