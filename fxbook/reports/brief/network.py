"""A brief's answers for a network, and what its caution and its forward contracts are for."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from fxbook.reports.brief.firm import Amounts, Firm, Outcome, Route, law_of
from fxcore.laws.discrete import Discrete
from fxcore.models.sources import Calibrated
from fxcore.network.layout import totals
from fxcore.network.model import Network
from fxcore.network.plan import NetworkPlan
from fxcore.network.programme import Decision, Programme
from fxcore.network.risk import Risk
from fxcore.network.scenarios import Sampled, Scenarios, as_source
from fxcore.numerics import Array, Pair, tolerances

# A flow is one lane in one scenario.
_FEW_FLOWS, _MANY_FLOWS = 200, 10_000
_FEWEST_SCENARIOS = 100
_POINTS = 13  # on the curve of profit; each is a linear programme
_SAME_AMOUNT = 0.01  # a forward sale within this share of what the firm receives is called the same


class Followed(NamedTuple):
    """What a plan earns."""

    profits: Array  # in each scenario
    expected_profit: float
    cvar: float


class Hedge(NamedTuple):
    """One foreign currency. Amounts are in that currency, and are negative if the firm pays or buys."""

    currency: str
    exposure: float  # what the firm expects to receive
    sold: float
    price: float
    excess: float = 0.0  # the size of the part of the contract that covers no exposure
    # The plan without that excess, and the mean rate in its worst outcomes.
    matched: Followed | None = None
    rate_in_the_worst: float | None = None


def by_plant(plan: NetworkPlan) -> Amounts:
    """What a plan decides: capacity if production can wait for the rates, and otherwise production."""
    return plan.capacity if plan.timing == "after-capacity" else plan.plant_production


class ManyPlants(Firm):
    model: Network
    plan: NetworkPlan

    def __init__(self, model: Network, assess: bool = True) -> None:
        self.model, self.plan, self.layout = model, model.solve(assess=assess), model.programme.layout
        self.risk, self.source = Risk.read(model.risk), as_source(model.rates)
        laws = {code: Discrete(rates, self.plan.probabilities) for code, rates in self.plan.rates.items()}
        sampled = dict(zip(laws, self.source.laws, strict=True)) if isinstance(self.source, Sampled) else {}
        self.histories = {code: law.source for code, law in sampled.items() if isinstance(law, Calibrated)}
        self.rates = {code: law for code, law in laws.items() if code != self.home}
        self.given_rates = {code: sampled.get(code, law) for code, law in self.rates.items()}
        self.amounts = by_plant(self.plan)
        self.forwards = {code: sold for code, sold in (self.plan.forwards or {}).items() if sold}
        most = min(
            model.programme.ceilings.sum(), max(1.2 * self.layout.reachable_demand.sum(), self.committed)
        )
        self.bounds = (self.committed,) * 2 if model.timing == "before-capacity" else (0.0, float(most))
        self.is_quick = self.plan.shipments.size <= _FEW_FLOWS
        self.draws = self.source.count if sampled else None

    @property
    def always_ships_alike(self) -> bool:
        """Whether the shipments that are best at the mean rates are as good as any in every scenario."""
        profits = self.model.programme.follow(replace(self._decision(), flows=self._usual_flows))[1]
        return self._are_as_good(profits, self.plan.profits)

    def correlations(self) -> Array:
        """Between each pair of uncertain rates, in the scenarios."""
        covariances = np.cov(
            [self.plan.rates[code] for code in self.uncertain], aweights=self.plan.probabilities
        )
        sds = np.sqrt(np.diag(covariances))
        return (covariances / np.outer(sds, sds))[np.triu_indices(len(sds), 1)]

    def fewer_scenarios(self) -> dict[str, Any]:
        """Changes that make a large network quick to solve many times over; none for a small one."""
        count = max(_MANY_FLOWS // len(self.plan.lanes), _FEWEST_SCENARIOS)
        if self.source.count <= count:
            return {}
        if self.draws:
            return {"rates.count": count}
        # Evenly spaced from weak to strong, and with the same mean.
        scenarios = self.model.programme.scenarios
        order = np.argsort((scenarios.rates / np.maximum(scenarios.mean, tolerances.TINY)).sum(axis=1))
        places = np.searchsorted(np.cumsum(scenarios.probabilities[order]), (np.arange(count) + 0.5) / count)
        rates = scenarios.rates[order[places]]
        rates *= scenarios.mean / np.maximum(rates.mean(axis=0), tolerances.TINY)
        return {"rates": {"scenarios": dict(zip(self.layout.currencies, rates.T[1:].tolist(), strict=True))}}

    def hedges(self) -> Iterator[Hedge]:
        programme, chances = self.model.programme, self.plan.probabilities
        exposures = programme.exposures(self._decision(), self.plan.shipments)
        for code, exposure, price in zip(self.plan.rates, exposures, programme.forwards.prices, strict=True):
            hedge = Hedge(code, exposure, self.forwards.get(code, 0.0), price)
            needed = sorted([0.0, exposure, hedge.sold])[1]  # the part of the sale that covers the exposure
            if abs(hedge.sold - needed) > _SAME_AMOUNT * abs(hedge.sold):
                matched = self.follow(self.model, **{code: needed})
                order = np.argsort(matched.profits)
                worst = np.diff(np.minimum(np.cumsum(chances[order]), 1 - self.risk.level), prepend=0)
                rate = float(np.average(self.plan.rates[code][order], weights=worst))
                hedge = hedge._replace(
                    excess=abs(hedge.sold - needed), matched=matched, rate_in_the_worst=rate
                )
            if hedge.sold or (exposure and code in self.uncertain):
                yield hedge

    def best_in(self, model: Network) -> tuple[Amounts, float]:
        plan = model.solve(assess=False)
        return by_plant(plan), plan.expected_profit

    def profit_in(self, model: Network) -> float:
        return self.follow(model).expected_profit

    def follow(self, model: Network, **forwards: float) -> Followed:
        """This plan in a model with other inputs, and with any of its ``forwards`` changed.

        The contracts keep their prices. A plant whose capacity has fallen makes what it can.
        """
        programme, net = (
            replace(model.programme, forwards=self.model.programme.forwards),
            model.programme.layout,
        )
        planned, chances = self._decision(**forwards), programme.scenarios.probabilities
        made = (
            programme.ceilings
            if model.timing == "before-capacity"
            else np.minimum(planned.commitments, net.capacity)
        )
        flows, unsold = planned.flows, np.zeros(len(net.markets))
        if flows is not None:
            flows = flows * (made / np.maximum(planned.commitments, tolerances.TINY))[net.origin]
            unsold = np.maximum(totals(net.destination, flows, net.markets) - net.demand, 0)
        profits = programme.follow(Decision(made, planned.forwards, flows))[1]
        profits = profits - programme.scenarios.rates[:, net.market_currency] @ (net.price * unsold)
        tail = self.risk.tail_mean(profits, chances, self.risk.value_at_risk(profits, chances))
        return Followed(profits, float(chances @ profits), tail)

    def profit_of(self, total: float) -> float:
        programme, profits = self.model.programme, self.plan.profits
        if total != self.committed:
            profits = programme.follow(programme.optimise(self.risk, total))[1]
        return float(self.plan.probabilities @ profits)

    def profit_curve(self) -> Pair[Array]:
        totals = np.union1d(np.linspace(*self.bounds, _POINTS), [self.committed])
        return totals, np.array([self.profit_of(total) for total in totals])

    def outcome(self, rates: Mapping[str, float]) -> Outcome:
        known = self._given(rates)
        (flows,), (profit,) = known.follow(self._decision())
        # Of several ways to ship that tie, the usual one needs no rule.
        if self._are_as_good(known.follow(replace(self._decision(), flows=self._usual_flows))[1], profit):
            flows = self._usual_flows
        noise = tolerances.SAME_QUANTITY * self.committed
        left = float(self.committed - flows.sum()) if self.model.timing != "before-capacity" else 0.0
        sent = zip(self.plan.lanes, np.where(flows > noise, flows, 0).tolist(), strict=True)
        return Outcome(
            {Route(*lane): units for lane, units in sent}, left if left > noise else 0.0, profit, {}
        )

    def profit_law(self) -> Discrete:
        return law_of(self.plan.profits, self.plan.probabilities)

    def _given(self, rates: Mapping[str, float]) -> Programme:
        programme = self.model.programme
        means = zip(self.layout.currencies, programme.scenarios.mean[1:], strict=True)
        row = [1.0, *(rates.get(code, mean) for code, mean in means)]
        return replace(programme, scenarios=Scenarios(np.array([row]), np.ones(1)))

    @cached_property
    def _usual_flows(self) -> Array:
        return self._given({}).follow(self._decision())[0][0]

    def _are_as_good(self, profits: Array, best: Array) -> bool:
        return bool(np.all(profits >= best - tolerances.ROUNDING * np.abs(self.plan.profits).max()))

    def _decision(self, **forwards: float) -> Decision:
        waits, sold = self.model.timing == "before-capacity", self.forwards | forwards
        return Decision(
            commitments=self.model.programme.ceilings if waits else np.array(list(self.amounts.values())),
            forwards=np.array([sold.get(code, 0.0) for code in self.layout.currencies]),
            flows=self.plan.shipments[0] if self.model.timing == "after-allocation" else None,
        )
