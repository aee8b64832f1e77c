"""Profit in one outcome: by hand, and averaged over every outcome against the solvers' expected profit."""

from dataclasses import dataclass, field, fields, make_dataclass
from itertools import product

import numpy as np
import pytest
from chapter_firm import scenario
from firms import core_firms, discrete_rates, later_firms
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import fxcore as fx
from fxbook.scenario.build import MODELS
from fxcore.models import base

TEN = [name for name in MODELS if name != "network"]
LATER = [name for name in TEN if name not in ("core", "multiperiod")]
EXPORT = fx.Market("export", price=100, transport=10, demand=1, rate=[0.5, 1.5])


def every_outcome(laws):
    """Each law's value in every joint outcome of independent discrete laws, and those outcomes' chances."""
    listed = [
        [(law.mean, 1)] if law.fixed else zip(law.values, law.probabilities, strict=True) for law in laws
    ]
    outcomes = np.array(list(product(*listed)))
    return list(outcomes[:, :, 0].T), outcomes[:, :, 1].prod(axis=1)


def mean_profit(firm, production):
    """By enumeration, with each market's demand built here from its own curve and shock."""
    markets, prices = firm.markets, firm.solve().prices
    is_known = firm.name in ("core", "price-early", "price-late")
    laws = [] if is_known else [market.shock.law if market.shock else market.demand for market in markets]
    values, chances = every_outcome([market.rate for market in markets] + laws)
    rates, demands = values[:2], values[2:] or None
    if prices and demands:
        means = [market.curve.demand(price) for market, price in zip(markets, prices, strict=True)]
        demands = [
            mean + shock if market.shock.additive else mean * shock
            for market, mean, shock in zip(markets, means, demands, strict=True)
        ]
    return firm.realised_profit(production, rates, demands) @ chances


@given(core_firms(discrete_rates), st.integers(0, 250))
def test_the_mean_is_the_expected_profit_in_the_core_model(firm, production):
    assert mean_profit(firm, production) == approx(firm.expected_profit(production), abs=1e-7)


@pytest.mark.parametrize("model", LATER)
@settings(max_examples=6)
@given(st.data())
def test_the_mean_is_the_expected_profit_in_later_models(model, data):
    firm = data.draw(later_firms(model))
    plan = firm.solve()
    for production in (plan.production, 0.6 * plan.production, 0):
        noise = 1e-6 * (1 + firm.cost * production)
        assert mean_profit(firm, production) == approx(firm.expected_profit(production), rel=1e-6, abs=noise)


@pytest.mark.parametrize("terminal", ["returned", "scrapped", "always-returned"])
@pytest.mark.parametrize("disposal", [False, True])
@pytest.mark.parametrize("holding", [5, 70])
def test_the_mean_over_every_path_of_a_chain_is_the_expected_profit(terminal, disposal, holding):
    chain = fx.MarkovChain([0.4, 1.6], [[0.7, 0.3], [0.2, 0.8]], start=0.4)
    home = fx.Market("home", price=100, transport=20, demand=60)
    export = fx.Market("export", price=200, transport=130, demand=100, rate=chain)
    firm = fx.Multiperiod(
        cost=60, markets=[home, export], periods=3, holding=holding, terminal=terminal, disposal=disposal
    )
    states = np.array(list(product([0, 1], repeat=3)))
    before = np.column_stack([np.zeros(8, dtype=int), states[:, :-1]])
    chances = chain.transitions[before, states].prod(axis=1)
    for production in (0, 60, 85, 160):
        profits = firm.realised_profit(production, [1, chain.states[states]])
        assert profits @ chances == approx(firm.expected_profit(production))


@pytest.mark.parametrize("model", TEN)
def test_a_sample_of_smooth_laws_averages_to_the_expected_profit(model):
    firm = fx.load(scenario(model, **({"holding": 10, "periods": 4} if model == "multiperiod" else {})))
    plan = firm.solve()
    profits = firm.sample_profits(plan.production, 1024)
    assert profits.mean() == approx(plan.expected_profit, abs=3 * profits.std() / 32)


def test_by_hand():
    shop = fx.Market("shop", price=40, transport=10, demand=[20, 60])
    # Seeing demand first saves the transport of the 20 units that would not sell.
    assert fx.DemandEarly(cost=5, markets=[shop]).realised_profit(40, [1], [20]) == 30 * 20 - 200
    assert fx.DemandLate(cost=5, markets=[shop]).realised_profit(40, [1], [20]) == approx(40 * 20 - 400 - 200)
    assert fx.DemandLate(cost=5, markets=[shop]).realised_profit(40, [1], [-3]) == approx(-400 - 200)
    stall = fx.Market("stall", curve=fx.Linear(200, 1), shock=fx.Shock("multiplicative", [0.5, 1.5]))
    # 40 units clear at 200 − 40/0.5, and by default at 200 − 40.
    auction = fx.MarketClearing(cost=5, markets=[stall])
    assert auction.realised_profit(40, [1], [0.5]) == approx(40 * 120 - 200)
    assert auction.realised_profit([[40], [0]], [[1, 2]]) == approx(np.array([[6200, 12600], [0, 0]]))


def test_rates_that_were_observed_together_are_sampled_together():
    pair = [
        fx.Market(name, price=100, demand=10, rate=rates)
        for name, rates in {"one": [0.5, 1.5], "two": [1.5, 0.5]}.items()
    ]
    assert set(fx.Core(cost=50, markets=pair).sample_profits(10, 64)) == {1000}


@pytest.mark.parametrize(
    ("firm", "arguments", "message"),
    [
        (fx.Core(cost=80, markets=[EXPORT]), (1, [1], [2]), "demands: are known in the core model"),
        (fx.Core(cost=80, markets=[EXPORT]), (1, [1, 1]), "rates: give one entry for each market"),
        (fx.Core(cost=80, markets=[EXPORT]), (-1, [1]), "production"),
        (
            fx.DemandLate(cost=80, markets=[EXPORT]),
            (1, [[1, 2]], [[1, 2, 3]]),
            r"shapes are \(2,\) and \(3,\)",
        ),
        (fx.DemandLate(cost=80, markets=[EXPORT]), (1, [1], [np.nan]), "demands"),
        (
            fx.Multiperiod(cost=80, markets=[EXPORT], periods=3, holding=1),
            (1, [[1, 1]]),
            "each of the 3 periods",
        ),
        (fx.Multiperiod(cost=80, markets=[EXPORT], periods=3, holding=1), (2, [1]), "total demand"),
        (fx.Multiperiod(cost=80, markets=[EXPORT], periods=3, holding=1), (1, [1], [1]), "are known"),
    ],
)
def test_bad_outcomes_are_refused(firm, arguments, message):
    with pytest.raises(fx.InputError, match=message):
        firm.realised_profit(*arguments)


def test_a_model_written_before_realised_profit_still_solves():
    @dataclass(frozen=True, kw_only=True)
    class Own(base.Model):
        name, _required_market_fields = "own", ("price", "demand")

        def solve(self):
            return fx.Core(cost=self.cost, markets=self.markets).solve()

        def no_recourse_profit(self):
            return 0.0

    firm = Own(cost=80, markets=[EXPORT])
    assert firm.solve().expected_profit == 10
    with pytest.raises(NotImplementedError, match="Own does not say"):
        firm.realised_profit(1, [1])


def test_a_new_field_of_a_market_is_refused_by_a_model_that_does_not_name_it(monkeypatch):
    with_duty = make_dataclass(
        "WithDuty", [("duty", float, field(default=0.0))], bases=(fx.Market,), frozen=True, init=False
    )
    taxed = with_duty("export", price=100, demand=1)
    vars(taxed)["duty"] = 0.1
    assert [entry.name for entry in fields(fx.Market)] == base.MARKET_FIELDS
    monkeypatch.setattr(base, "MARKET_FIELDS", [entry.name for entry in fields(with_duty)])
    monkeypatch.setattr(base, "NOBODY", with_duty("nobody"))
    with pytest.raises(fx.InputError, match="markets.export.duty: is not used by the core model"):
        fx.Core(cost=80, markets=[taxed])
