"""The search for prices that are set with production: at a given production, and by its short cuts."""

from dataclasses import replace

import brute_force
import numpy as np
import pytest
from firms import ROOT, seeded_firm
from pytest import approx

import fxcore as fx
from fxcore.solvers.early_pricing import Pricing

EARLY_PRICES = ["price-early", "price-early-demand-early", "price-early-demand-late"]


@pytest.mark.parametrize(("production", "sold"), [(0, 0), (20, 20), (95, 95), (300, 95)])
@pytest.mark.parametrize("cost", [50, 500])
def test_repricing_one_market_by_hand(cost, production, sold):
    """Net of transport, revenue is x(190 − x), which peaks at 95 units. At a cost of 500 the plan is to stay out."""
    firm = fx.PriceEarly(cost=cost, markets=[fx.Market("shop", transport=10, curve=fx.Linear(200, 1))])
    assert firm.repriced_profit(production) == approx(sold * (190 - sold) - cost * production, rel=1e-9)


def test_repricing_refuses_a_negative_production():
    with pytest.raises(fx.InputError, match="production"):
        seeded_firm("price-early", 0).repriced_profit(-1)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 10, 23])  # with uncertain demand, firm 10 makes nothing
@pytest.mark.parametrize("model", EARLY_PRICES)
def test_repricing_against_brute_force(model, seed):
    firm = seeded_firm(model, seed)
    plan = firm.solve()
    assert firm.repriced_profit(plan.production) == approx(plan.expected_profit, rel=1e-7)
    for share in (0.3, 2):
        production = share * (plan.production or 40)
        outlay, expected = firm.cost * production, brute_force.repriced_profit(firm, production, top=1500)
        assert -1e-8 < (firm.repriced_profit(production) + outlay) / (expected + outlay) - 1 < 1e-4


@pytest.mark.slow
@pytest.mark.parametrize("sd", [1e-5, 3e-3, 0.3])
@pytest.mark.parametrize("model", EARLY_PRICES[1:])
def test_the_short_cuts_for_a_smooth_profit_find_what_the_full_search_does(model, sd, monkeypatch):
    """A narrow shock is smooth on paper, but a corner to Newton's method."""
    shock = fx.Shock("multiplicative", fx.Lognormal(1, sd))
    firm = fx.load(ROOT / f"examples/{model}.yaml")
    firm = firm.replace(markets=[replace(market, shock=shock) for market in firm.markets])
    assert firm.pricing.is_smooth
    quick = firm.solve()
    assert firm.repriced_profit(quick.production) == approx(quick.expected_profit, rel=1e-8)
    monkeypatch.setattr(Pricing, "is_smooth", False)
    full = replace(firm).solve()
    assert quick.expected_profit == approx(full.expected_profit, rel=1e-8)
    assert np.append(quick.production, quick.prices) == approx([full.production, *full.prices], rel=1e-4)
