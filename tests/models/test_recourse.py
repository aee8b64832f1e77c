"""The eight models of §§4–6, against brute force, simulation and each other."""

from dataclasses import replace

import brute_force
import numpy as np
import pytest
from firms import CASES, core_firms, later_firms, tens
from hypothesis import given, settings
from hypothesis import strategies as st
from programmes import core_profit
from pytest import approx

import fxcore as fx
from fxcore.numerics import tolerances
from fxcore.solvers import nonconcave

EARLY_PRICES = ["price-early", "price-early-demand-early", "price-early-demand-late"]
LATE = ["demand-late", "price-late", "price-late-demand-late", "market-clearing"]
MODELS = ["demand-early", *EARLY_PRICES, *LATE]
LATER_CASES = [name for name, case in CASES.items() if case["scenario"]["model"] in MODELS]
few = settings(max_examples=settings().max_examples // 4)


def case(name):
    return fx.load(CASES[name]["scenario"])


def as_model(model, firm, **changes):
    return fx.load(
        {"model": model, "cost": firm.cost, "markets": [replace(m, **changes) for m in firm.markets]}
    )


@pytest.mark.parametrize("name", LATER_CASES)
def test_reference_cases(name):
    plan, expected = case(name).solve(), CASES[name]["expected"]
    # Far tighter than the accuracy claimed for the cases, which is 1e-4, 2e-3 and 5e-3.
    assert plan.expected_profit == approx(expected["expected_profit"], rel=5e-6)
    assert plan.production == approx(expected["production"], rel=5e-4)
    assert plan.prices == (approx(expected["prices"], rel=1e-4) if "prices" in expected else None)


@pytest.mark.slow
@pytest.mark.parametrize("name", LATER_CASES)
def test_refining_the_quadrature_moves_nothing(name, monkeypatch):
    profit = case(name).solve().expected_profit
    monkeypatch.setattr(tolerances, "INTEGRAL", tolerances.INTEGRAL / 100)
    monkeypatch.setattr(tolerances, "TABLE", tolerances.TABLE / 10)
    monkeypatch.setattr(nonconcave, "SPLITS", nonconcave.SPLITS * 4)
    assert case(name).solve().expected_profit == approx(profit, rel=2e-8)


@given(st.booleans().flatmap(lambda both: later_firms("demand-early", both_foreign=both)), tens)
def test_demand_early_equals_the_linear_programme(firm, production):
    assert firm.solve().expected_profit == approx(core_profit(firm), abs=1e-6)
    assert firm.expected_profit(production) == approx(core_profit(firm, production), abs=1e-6)
    step = core_profit(firm, production + 1) - core_profit(firm, production)
    assert firm.marginal_value(production) == approx(step + firm.cost, abs=1e-6)


@pytest.mark.parametrize("model", LATE)
@few
@given(data=st.data())
def test_late_models_against_brute_force(model, data):
    firm = data.draw(later_firms(model, both_foreign=data.draw(st.booleans())))
    plan = firm.solve()
    stock, profits = brute_force.late_profits(
        firm, 250 if model == "demand-late" else 2 * plan.production + 5
    )
    scale = firm.cost * stock[-1] + abs(plan.expected_profit)
    assert profits.max() - 1e-8 * scale <= plan.expected_profit <= profits.max() + 1e-3 * scale
    gaps = firm.expected_profit(stock[100::100]) - profits[100::100]
    assert np.all((gaps >= -1e-8 * scale) & (gaps <= (1e-9 if model == "demand-late" else 1e-3) * scale))


@pytest.mark.slow
@pytest.mark.parametrize("model", EARLY_PRICES)
@few
@given(data=st.data())
def test_price_searches_against_brute_force(model, data):
    firm = data.draw(later_firms(model, both_foreign=data.draw(st.booleans())))
    plan = firm.solve()
    demands = [brute_force.demand_at(m.curve, p) for m, p in zip(firm.markets, plan.prices, strict=True)]
    assert plan.expected_profit == approx(brute_force.early_price_profit(firm, *demands), rel=1e-7, abs=1e-7)
    assert (
        plan.expected_profit
        >= brute_force.best_early_price_profit(firm, 3 * max(*demands, 40)) * (1 - 1e-7) - 1e-7
    )


@pytest.mark.slow
@pytest.mark.parametrize("model", MODELS)
@few
@given(data=st.data())
def test_each_policy_earns_its_profit_in_simulation(model, data):
    firm = data.draw(later_firms(model, smooth=True))
    plan = firm.solve()
    mean, error = brute_force.simulated_profit(firm, 2500, seed=5)
    assert mean == approx(plan.expected_profit, abs=5 * error + 1e-4 * firm.cost * plan.production + 1e-3)
    assert plan.gain >= -1e-7 * plan.expected_profit


@pytest.mark.slow
@pytest.mark.parametrize("model", ["demand-early", *LATE])
@few
@given(data=st.data())
def test_the_expected_shadow_price_is_the_slope_of_profit(model, data):
    firm = data.draw(later_firms(model, smooth=True))
    x = 0.7317 * firm.solve().production + 1.13
    below, above = firm.expected_profit([x * (1 - 1e-4), x * (1 + 1e-4)])
    assert firm.marginal_value(x) == approx((above - below) / (2e-4 * x) + firm.cost, rel=2e-4, abs=1e-3)


@given(later_firms("demand-early", smooth=True))
def test_theorem_6_and_that_seeing_demand_first_never_hurts(firm):
    plan = firm.solve()
    assert plan.production >= max(firm.stand_alone_production()) * (1 - 1e-7)
    alone = [firm.replace(markets=[market]).solve().production for market in firm.markets]
    assert firm.stand_alone_production() == approx(alone, rel=1e-7)
    assert sum(firm.range_probabilities(plan.production).to_dict().values()) == approx(1)
    assert plan.expected_profit >= as_model("demand-late", firm).solve().expected_profit - 1e-6


@few
@given(later_firms("price-early", smooth=True))
def test_theorem_7_and_that_pricing_later_never_hurts(firm):
    plan, (full, first, second) = firm.solve(), firm.candidates()
    assert plan.expected_profit == approx(max(c.expected_profit for c in (full, first, second)), abs=1e-7)
    assert full.production == approx(sum(full.demands))
    assert first.production == first.demands[0] >= first.demands[1]
    assert second.production == second.demands[1] >= second.demands[0]
    assert firm.at_prices().solve().expected_profit == approx(plan.expected_profit, abs=1e-6)
    assert as_model("price-late", firm).solve().expected_profit >= plan.expected_profit - 1e-6


@pytest.mark.slow
@few
@given(later_firms("price-early-demand-late", smooth=True))
def test_more_information_never_lowers_profit_in_section_6(firm):
    least = firm.solve().expected_profit * (1 - 1e-7) - 1e-7
    assert as_model("price-early-demand-early", firm).solve().expected_profit >= least
    assert as_model("price-late-demand-late", firm).solve().expected_profit >= least


@pytest.mark.parametrize("model", ["demand-early", "demand-late"])
@given(core=core_firms(first_rate=st.just(1)), spread=st.sampled_from([0, 1e-7]))
def test_section_4_tends_to_section_3(model, core, spread):
    markets = [replace(m, demand=fx.Normal(m.demand.mean, spread * m.demand.mean)) for m in core.markets]
    plan, limit = fx.solve({"model": model, "cost": core.cost, "markets": markets}), core.solve()
    assert plan.expected_profit == approx(limit.expected_profit, abs=1e-6 + 1e5 * spread)
    if not spread:
        assert plan.optimal_range == approx(limit.optimal_range, rel=1e-9)
        assert plan.allocation_hedging_probability == approx(limit.allocation_hedging_probability)


@pytest.mark.slow
@pytest.mark.parametrize("spread", [0, 1e-6])
@pytest.mark.parametrize("number", [1, 2, 3])
@pytest.mark.parametrize("model", MODELS[2:4] + LATE[2:])
def test_section_6_tends_to_section_5(model, number, spread):
    limit = case(f"price-{'early' if model in EARLY_PRICES else 'late'}-{number}")
    plan = as_model(model, limit, shock=fx.Shock("multiplicative", fx.Lognormal(1, spread))).solve()
    assert plan.expected_profit == approx(limit.solve().expected_profit, rel=1e-9 + 30 * spread)
    assert plan.production == approx(limit.solve().production, rel=1e-4)


def in_other_units(firm, yen, units, money):
    def convert(market):
        rate, changes = market.rate, {"transport": market.transport * money}
        factor = yen * money
        changes["rate"] = factor if rate.fixed else fx.Lognormal(rate.mean * factor, rate.sd * factor)
        if market.curve:
            curve = market.curve
            isoelastic = isinstance(curve, fx.Isoelastic)
            slope = (
                {} if isoelastic else {"b": curve.b / units / (yen if isinstance(curve, fx.Linear) else 1)}
            )
            changes["curve"] = replace(
                curve, a=curve.a / yen * (units**curve.beta if isoelastic else 1), **slope
            )
        else:
            changes |= {
                "price": market.price / yen,
                "demand": fx.Gamma(market.demand.mean * units, market.demand.sd * units),
            }
        return replace(market, **changes)

    return firm.replace(cost=firm.cost * money, markets=[convert(market) for market in firm.markets])


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", [f"{model}-{n}" for model in MODELS for n in (1, 3)] + ["price-late-demand-late-kinked"]
)
def test_units_do_not_matter(name):
    plain = in_other_units(case(name), 1, 1, 1).solve()
    for yen, units, money in ((0.0061, 1e6, 1e3), (170, 1e-4, 1e-3)):
        scaled = in_other_units(case(name), yen, units, money).solve()
        assert scaled.expected_profit == approx(plain.expected_profit * units * money, rel=1e-8, abs=0)
        assert scaled.production == approx(plain.production * units, rel=2e-5, abs=0)
        assert scaled.policy == plain.policy


@pytest.mark.parametrize("model", MODELS)
def test_corners(model):
    firm = case(f"{model}-1")
    closed = firm.replace(cost=1e5).solve()
    assert (closed.production, closed.expected_profit, closed.policy) == (0, 0, "no production")
    alone = firm.replace(markets=firm.markets[:1]).solve()
    too_far = firm.with_market("export", transport=1e4).solve()
    assert too_far.expected_profit == approx(alone.expected_profit, rel=1e-8)
    assert too_far.production == approx(alone.production, rel=1e-4)
    free = firm.with_market("export", transport=0).with_market("home", transport=0).solve()
    assert free.expected_profit > firm.solve().expected_profit
    assert not free.allocation_hedging
    with pytest.raises(fx.InputError, match="cost: must be greater than 0"):
        firm.replace(cost=0)
