"""A model that the brief's code and templates have never heard of."""

from dataclasses import dataclass

import pytest
from bs4 import BeautifulSoup
from pytest import approx

import fxcore as fx
from fxbook.reports.brief.facts import facts_of
from fxbook.reports.brief.page import written
from fxbook.reports.frame import Frame
from fxbook.scenario.build import MODELS
from fxcore.models.recourse import ShipsBeforeDemand
from fxcore.solvers.revenue import Newsvendor

DEMAND = {"dist": "uniform", "low": 0, "high": 100}
SHOP = {"name": "shop", "price": 40, "transport": 10, "demand": DEMAND}


class Discounter(Newsvendor):
    """Units that are shipped and not sold fetch a salvage value."""

    def __init__(self, price, demand, salvage):
        super().__init__(price, demand)
        self.salvage = salvage

    def total(self, x):
        return self.salvage * x + (self.unit_price - self.salvage) * self.demand.expected_sales(x)

    def marginal(self, x):
        return self.salvage * (x < self.demand.high) + (self.unit_price - self.salvage) * self.demand.sf(x)

    def best(self, rate, unit_cost):
        return super(Newsvendor, self).best(rate, unit_cost)


@dataclass(frozen=True, kw_only=True)
class Salvage(ShipsBeforeDemand):
    salvage_value: float

    name = "salvage"
    unsold_units = "Units that are shipped and not sold fetch a salvage value."
    _required_market_fields = ("price", "demand")

    def _revenue(self, market):
        return Discounter(market.price or 0, market.demand or fx.Discrete([0]), self.salvage_value)


@dataclass(frozen=True, kw_only=True)
class Subsidised(fx.Core):
    """It is faulty: its plan counts a subsidy that its outcomes leave out."""

    name = "subsidised"

    def solve(self):
        return fx.Core(cost=self.cost - 1, markets=self.markets).solve()


@pytest.fixture(autouse=True)
def known_to_scenario_files(monkeypatch):
    for kind in (Salvage, Subsidised):
        monkeypatch.setitem(MODELS, kind.name, kind)


def test_the_brief_simulates_a_new_models_own_profit_and_uses_its_words():
    facts = facts_of({"model": "salvage", "cost": 10, "salvage_value": 8, "markets": [SHOP]}, {})
    # The newsvendor's fractile is 20/32, so it makes 62.5 and earns 32·E[min(62.5, D)] − 12·62.5.
    assert (facts.firm.committed, facts.firm.plan.expected_profit) == approx((62.5, 625))
    assert (facts.profit.mean, facts.profit.low) == approx((625, -750), rel=1e-3)
    assert not facts.warnings
    text = BeautifulSoup(written(facts, Frame("salvage.yaml", "")), "html.parser").main.text
    assert Salvage.unsold_units in text and "worth nothing" not in text
    assert "ships, and only then sees demand" in text and "Salvage value" in text


def test_the_brief_warns_if_a_models_outcomes_do_not_average_to_its_expected_profit():
    facts = facts_of({"model": "subsidised", "cost": 10, "markets": [SHOP | {"demand": 50}]}, {})
    assert [text.partition(", so")[0] for text in facts.warnings] == [
        "The simulated outcomes average 1,000, but expected profit is 1,050"
    ]
