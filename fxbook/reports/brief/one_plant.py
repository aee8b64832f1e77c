"""A brief's answers for the paper's ten models."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.special import ndtr

from fxbook.reports.brief.firm import Amounts, Firm, Outcome, Route, law_of
from fxcore.laws.discrete import Discrete
from fxcore.laws.paired import Paired
from fxcore.models.base import Model, per_market
from fxcore.models.core import Core
from fxcore.models.early_prices import PricesFirst
from fxcore.models.late_prices import MarketClearing
from fxcore.models.market import Market
from fxcore.models.multiperiod import MAX_SIMULATED_PERIODS, Multiperiod
from fxcore.models.plan import Plan
from fxcore.models.recourse import SeesDemandFirst, ShipsBeforeDemand, curve_of, shock_of
from fxcore.models.sources import Calibrated
from fxcore.numerics import Array, Pair, tolerances
from fxcore.numerics.rounding import just_below
from fxcore.numerics.sampling import even_scores
from fxcore.solvers.late_pricing import clearing_price

DRAWS = 8192
_DRAWS_AT_ONCE = 512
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
        if isinstance(self.model, Multiperiod):
            return law_of(self.model.simulate(self.draws).profit)
        # A score for each rate, and for each demand.
        blocks = np.split(even_scores(DRAWS, 4, seed=0), DRAWS // _DRAWS_AT_ONCE)
        earnings = np.concatenate([self._earnings(block.T) for block in blocks])
        return law_of(earnings - self.model.cost * self.committed)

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

    def _earnings(self, scores: Array) -> Array:
        """Revenue less transport in each draw, once demand too has been seen."""
        model, count, joint = self.settled, len(self.model.markets), self.model.joint_rates
        if isinstance(joint, Paired):
            dates = (ndtr(scores[0]) * len(joint.series[0])).astype(int)
            rates = [series[dates] for series in joint.series]
        else:
            rates = list(joint.from_scores(scores[0], scores[1]))[:count]
        if isinstance(model, Core):
            return np.asarray(model.allocate(self.committed, rates).earnings)
        if isinstance(model, SeesDemandFirst):
            demands = [np.maximum(model.stage.demand[j].at_score(scores[2 + j]), 0) for j in range(count)]
            return np.asarray(model.allocate(self.committed, rates, demands).earnings)
        assert isinstance(model, ShipsBeforeDemand)
        # `model.allocate` would also search for every draw's expected revenue, which takes seconds.
        shipments = model.stage.allocate(np.array(self.committed), per_market(model.markets, "rates", rates))
        earnings = np.zeros(scores.shape[1])
        for j, market in enumerate(model.markets):
            sent, score = shipments[j], scores[2 + j]
            if isinstance(model, MarketClearing) and not (shock := shock_of(market)).law.fixed:
                price, sold = clearing_price(curve_of(market), shock, sent, shock.law.at_score(score)), sent
            else:
                price = np.where(sent > 0, model.stage.revenues[j].price(sent), 1.0)
                sold = _sales(market, sent, price, score)
            earnings += rates[j] * price * sold - market.transport * sent
        return earnings


def _sales(market: Market, sent: Array, price: Array, score: Array) -> Array:
    """The units sold at a set price, when demand turns out at this normal score."""
    if market.demand:
        return np.clip(market.demand.at_score(score), 0, sent)
    curve, shock = curve_of(market), shock_of(market)
    if shock.law.fixed:
        return sent
    # Where the curve is level, the price brings all of the level stretch.
    return np.clip(shock.demand(curve.demand(just_below(price))).at_score(score), 0, sent)
