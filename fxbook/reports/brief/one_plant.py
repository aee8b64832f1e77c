"""A brief's answers for the paper's ten models."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from fxbook.reports.brief.firm import Amounts, Firm, Outcome, Route, law_of
from fxcore.laws.discrete import Discrete
from fxcore.models.base import Model
from fxcore.models.core import Core
from fxcore.models.early_prices import PricesFirst
from fxcore.models.market import Market
from fxcore.models.multiperiod import MAX_SIMULATED_PERIODS, Multiperiod
from fxcore.models.plan import Plan
from fxcore.models.recourse import RecourseModel, curve_of
from fxcore.models.sources import Calibrated
from fxcore.numerics import Array, Pair, tolerances

DRAWS = 8192
_FEW_PERIODS = 50
_POINTS = 61  # on the curve of profit


class OnePlant(Firm):
    plan: Plan
    draws: int

    def __init__(self, model: Any) -> None:
        self.model, self.plan, markets = model, model.solve(), model.markets
        self.rates = {market.name: market.rate for market in markets}
        self.histories = {name: law.source for name, law in self.rates.items() if isinstance(law, Calibrated)}
        if len(markets) == 2 and len({self._money(market) for market in markets}) == 1:
            self.twins = {markets[1].name: markets[0].name}
        self.amounts, self.periods = {"": self.plan.production}, getattr(model, "periods", 1)
        # Once prices are announced, what is left is a model in which they are given.
        self.settled = model.at_prices() if self.plan.prices else model
        self.prices = {
            market.name: price
            for market, price in zip(self.settled.markets, self.plan.prices or (), strict=False)
            if self.committed and self.has_buyers(market)
        }
        self.bounds = sum(market.minimum_sales for market in markets), self._most()
        searches = markets[0].curve or self.periods > _FEW_PERIODS
        self.is_quick = isinstance(model, Core) or (model.joint_rates.is_quick and not searches)
        self.draws = min(DRAWS, MAX_SIMULATED_PERIODS // self.periods)

    @property
    def known_demand(self) -> float | None:
        """Total demand, if it is certain and prices are given or announced."""
        known = all(market.demand and market.demand.fixed for market in self.settled.markets)
        return sum(market.mean_demand for market in self.settled.markets) if known else None

    @property
    def demand_is_random(self) -> bool:
        laws = (market.shock.law if market.shock else market.demand for market in self.model.markets)
        return any(law and not law.fixed for law in laws)

    @property
    def benchmark_ships_all_demand(self) -> bool:
        """Whether profit with no recourse is that of §3. In later models each market is planned alone."""
        return not isinstance(self.model, RecourseModel)

    def has_buyers(self, market: Market) -> bool:
        least = tolerances.SAME_QUANTITY * self.committed
        return market.demand is None or bool(market.demand.option_value(1.0, 0.0) > least)

    def currency_of(self, market: Market) -> str:
        """Its code, if that is known."""
        if market.name in self.histories:
            return self.histories[market.name].currency
        return "" if market.name in self.foreign else self.home

    def best_in(self, model: Model) -> tuple[Amounts, float]:
        best = model.solve()
        return {"": best.production}, best.expected_profit

    def profit_in(self, model: Any) -> float:
        if isinstance(model, Multiperiod):
            return model.overstocked_profit(self.committed)
        if self.plan.prices:
            # The firm stays out of a market by asking the top price, and can never ask more.
            tops = {market.name: float(curve_of(market).price(0.0)) for market in model.markets}
            model = model.at_prices([min(self.prices.get(name, top), top) for name, top in tops.items()])
        return float(model.expected_profit(self.committed))

    def profit_of(self, total: float) -> float:
        if isinstance(self.model, PricesFirst) and total != self.committed:
            return self.model.repriced_profit(total)
        return float(self.settled.expected_profit(total))

    def profit_curve(self) -> Pair[Array]:
        totals = np.union1d(np.linspace(*self.bounds, _POINTS), [self.committed])
        return totals, np.asarray(self.settled.expected_profit(totals))

    def outcome(self, rates: Mapping[str, float]) -> Outcome:
        model, made, profit, prices = self.settled, self.committed, None, {}
        every = [rates.get(self.twins.get(name, name), law.mean) for name, law in self.rates.items()]
        if isinstance(model, Multiperiod):
            sent = model.first_shipments(made, every)
        else:
            allocation = model.allocate(made, every)
            sent, profit = allocation.shipments, float(allocation.earnings) - model.cost * made
            asked = zip(model.markets, sent, allocation.prices, strict=True)
            prices = {market.name: float(price) for market, units, price in asked if market.curve and units}
        left = made - sum(sent)
        shipments = {Route("", name): float(units) for name, units in zip(self.rates, sent, strict=True)}
        return Outcome(shipments, left if left > tolerances.SAME_QUANTITY * made else 0.0, profit, prices)

    def profit_law(self) -> Discrete:
        return law_of(self.model.sample_profits(self.committed, self.draws))

    def _money(self, market: Market) -> object:
        """Equal for two markets only if their rates are one and the same."""
        history = self.histories.get(market.name)
        return (history.currency, history.spot, market.rate.mean, market.rate.sd) if history else market.name

    def _most(self) -> float:
        if isinstance(self.model, Multiperiod):
            return self.plan.full_production
        if self.model.markets[0].curve:
            return 2 * self.committed
        if (wanted := self.known_demand) is not None:
            return 1.2 * wanted
        return 2 * self.committed or sum(market.mean_demand for market in self.model.markets)
