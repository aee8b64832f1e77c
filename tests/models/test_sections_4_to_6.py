"""Closed forms and published values for single models of §§4–6."""

from math import exp, expm1, sqrt

import brute_force
import numpy as np
import pytest
from firms import CASES
from pytest import approx
from scipy import stats
from scipy.integrate import quad
from scipy.optimize import minimize_scalar

import fxcore as fx


def case(name, changes=None):
    return fx.load(CASES[name]["scenario"], changes)


@pytest.mark.parametrize("kind", [fx.DemandEarly, fx.DemandLate])
def test_published_newsvendors(kind):
    def plan(price, cost, demand):
        return kind(cost=cost, markets=[fx.Market("shop", price=price, demand=demand)]).solve()

    # Snyder and Shen, Fundamentals of Supply Chain Theory, 2nd ed.: Example 4.2 as stockpyl computes it.
    example = plan(1 - 0.12, 0.3 - 0.12, fx.Normal(50, 8))
    assert (example.production, example.expected_profit) == approx((56.603956, 33.002395), abs=1e-6)
    # The same book, Problem 4.8(b).
    mean = exp(6 + 0.3**2 / 2)
    for law in (fx.Lognormal(mean, mean * sqrt(expm1(0.3**2))), stats.lognorm(0.3, scale=exp(6))):
        assert plan(1.1765, 1, law).production == approx(295.626645, abs=1e-6)
    # MO-book, notebook 9.2, with and without perfect information.
    weather = {650: 0.1, 400: 0.6, 200: 0.3}
    assert plan(38, 10, fx.Discrete(list(weather), list(weather.values()))).expected_profit == approx(8920)
    assert sum(p * plan(38, 10, demand).expected_profit for demand, p in weather.items()) == approx(10220)


def uniform_firm(kind, cost=30):
    home = fx.Market("home", price=100, transport=20, demand=fx.Uniform(0, 100))
    export = fx.Market("export", price=100, transport=40, demand=fx.Uniform(0, 100), rate=fx.Uniform(0, 2))
    return kind(cost=cost, markets=[home, export])


def test_range_probabilities_by_hand():
    firm = uniform_firm(fx.DemandEarly)
    assert list(firm.range_probabilities(60).to_dict().values()) == approx([0.16, 0.24, 0.24, 0.18, 0.18])
    assert firm.range_probabilities([150, 250]).D == approx([0.875, 1])
    assert firm.stand_alone_production() == approx((100 * (1 - 30 / 80), 100 * (1 - 30 / 64)))


@pytest.mark.parametrize(
    ("production", "rate", "region", "shipments", "shadow"),
    [
        (50, 0.3, "A1", (50, 0), 30),
        (90, 0.3, "A2", (80, 0), 0),
        (30, 0.8, "B1", (30, 0), 50),
        (140, 0.8, "B2", (80, 50), 0),
        (20, 2.0, "C1", (0, 20), 120),
        (100, 1.0, "C2", (60, 40), 20),
    ],
)
def test_figure_3_by_hand(production, rate, region, shipments, shadow):
    firm = uniform_firm(fx.DemandLate)
    sent = firm.allocate(production, [1, rate])
    assert (firm.region(production, [1, rate]), sent.shipments, sent.shadow_price) == (
        region,
        approx(shipments),
        approx(shadow),
    )


@pytest.mark.parametrize(
    "name", ["demand-late-1", "price-late-1", "price-late-2", "price-late-3", "market-clearing-1"]
)
def test_regions_agree_with_shipments_and_sales_move_with_the_rate(name):
    firm, x, e = case(name), np.geomspace(1, 2e5, 81)[:, None], np.linspace(0.013, 3, 47)
    sent, region = firm.allocate(x, [1, e]), firm.region(x, [1, e])
    assert np.array_equal(np.isin(region, ["A1", "A2", "B1"]), sent.shipments[1] == 0)
    assert np.array_equal(region == "C1", sent.shipments[0] == 0)
    assert np.array_equal(np.isin(region, ["A2", "B2"]), sent.unused > 0)
    assert np.diff(sent.shipments[0]).max() <= 1e-7 and np.diff(sent.shipments[1]).min() >= -1e-7
    assert np.diff(sent.prices[0]).min() >= -1e-7 and np.diff(sent.prices[1]).max() <= 1e-7
    assert set(region.flat) == (
        {"B2", "C2"} if name == "price-late-3" else {"A1", "A2", "B1", "B2", "C1", "C2"}
    )


def test_the_probability_of_allocation_hedging_is_that_of_region_a2():
    assert uniform_firm(fx.DemandLate, cost=10).solve().allocation_hedging_probability == approx(0.2)
    hedged = uniform_firm(fx.DemandLate, cost=60).solve()
    assert (hedged.production_hedging, hedged.allocation_hedging, hedged.full_production) == (
        True,
        False,
        approx(80),
    )


def test_benchmarks_by_hand():
    assert uniform_firm(fx.DemandLate).no_recourse_profit() == approx(50**2 / 2 + 30**2 / 2)
    monopoly = (185 - 62) ** 2 / (4 * 0.91) + (0.99 * 167 - 82) ** 2 / (4 * 0.99 * 1.26)
    assert case("price-late-1").no_recourse_profit() == approx(monopoly, rel=1e-12)


def test_jensen_under_market_clearing():
    firm = case("market-clearing-3")
    factor = exp(0.45 * (0.45 - 1) * np.log1p(0.27**2) / 2)
    assert firm.prices([50, 50])[0] == approx(factor * 863 * 50**-0.45, rel=1e-10)
    certain = fx.PriceLate(
        cost=46,
        markets=[fx.Market(m.name, transport=m.transport, rate=m.rate, curve=m.curve) for m in firm.markets],
    )
    assert firm.solve().production < certain.solve().production


def test_price_early_2_on_its_ridge():
    """The recorded profit is 7e-7 above what adaptive quadrature finds along d1 = d2 = X."""
    sigma = sqrt(np.log1p(0.68**2))
    rate = stats.lognorm(sigma, scale=exp(-(sigma**2) / 2))

    def loss(d):
        home, abroad = 189 * exp(-0.0104 * d) - 5, 226 * exp(-0.0112 * d)
        return -d * (home - 122 + abroad * quad(rate.sf, (home + 18) / abroad, np.inf, epsabs=1e-12)[0])

    best = minimize_scalar(loss, bounds=(10, 50), options={"xatol": 1e-7})
    plan = case("price-early-2").solve()
    assert (plan.production, plan.expected_profit) == (approx(best.x, rel=1e-6), approx(-best.fun, rel=1e-10))


def test_the_kinked_case_on_a_fine_grid():
    firm = case("price-late-demand-late-kinked")
    stock, profits = brute_force.late_profits(firm, 200, 2500)
    assert firm.solve().expected_profit == approx(profits.max(), rel=1e-6)
    assert firm.solve().production == approx(stock[profits.argmax()], abs=0.08)


def test_a_new_curve_needs_no_new_solver():
    class Quadratic(fx.Curve):
        peak = 100 / sqrt(3)

        def price(self, demand):
            return np.maximum(100 - np.square(demand) / 100, 0)

        def marginal_revenue(self, demand):
            return 100 - 3 * np.square(demand) / 100

    for kind in (fx.PriceEarly, fx.PriceLate):
        assert kind(cost=25, markets=[fx.Market("home", curve=Quadratic())]).solve().production == approx(
            50, rel=1e-6
        )


def test_other_prices_can_be_tried():
    firm = case("price-early-1")
    assert [m.demand.mean for m in firm.at_prices([120, 98]).markets] == approx([40, 50])
    with pytest.raises(fx.InputError, match="above home's top price"):
        firm.at_prices([200, 98])


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        (
            "market-clearing-3",
            {"markets.home.shock": {"form": "additive", "dist": "normal", "mean": 0, "sd": 1}},
            "unbounded",
        ),
        ("market-clearing-1", {"markets.home.shock.mean": 1.1}, "home.shock.mean: must be 1"),
        ("market-clearing-1", {"markets.home.shock.form": "additive"}, "home.shock.mean: must be 0"),
        ("price-late-3", {"markets.home.curve.beta": 1}, "home.curve.beta: must be above 0 and below 1"),
        ("price-late-3", {"markets.home.curve.beta": 0.001}, "above 1e30 units"),
        ("price-late-1", {"markets.home.curve.b": 0}, "home.curve.b: must be greater than 0"),
        ("price-late-1", {"markets.home.price": 3}, "home.price: is not used by the price-late model"),
        ("price-late-1", {"model": "6.2.2"}, "home.shock: is missing"),
    ],
)
def test_ill_posed_models_are_refused(name, changes, message):
    with pytest.raises(fx.InputError, match=message):
        case(name, changes).solve()


@pytest.mark.parametrize("form", ["linear", "exponential", "isoelastic"])
def test_a_curve_through_a_point(form):
    curve = fx.curve_through(form, price=80, demand=30, elasticity=2.5)
    assert (curve.price(30), curve.marginal_revenue(30), curve.demand(80)) == approx(
        (80, 80 * (1 - 1 / 2.5), 30)
    )


def test_an_additive_shock_can_rule_out_a_market_that_pays_without_it():
    shock = fx.Shock("additive", fx.Normal(0, 16.2))
    home = fx.Market("home", transport=40, curve=fx.Exponential(200, 0.0292), shock=shock)
    plan = fx.PriceEarlyDemandLate(cost=115, markets=[home]).solve()
    assert (plan.production, plan.expected_profit) == (0, 0)


def test_a_tie_between_corners_is_reported_exactly():
    home = fx.Market("home", price=70, transport=15, demand=10)
    export = fx.Market(
        "export", price=100, transport=55, demand=50, rate=fx.Discrete([0.7, 1.3, 1.6], [0.5, 0.375, 0.125])
    )
    for kind in (fx.DemandEarly, fx.DemandLate):
        assert kind(cost=35, markets=[home, export]).solve().optimal_range == (50, 60)


def test_two_peaks_a_percent_apart_are_told_apart():
    shifts = fx.Shock("additive", fx.Discrete([-15, -6, 12], np.array([2, 3, 4]) / 9))
    factors = fx.Shock("multiplicative", fx.Discrete(np.array([28, 189, 196]) / 146, np.array([2, 2, 3]) / 7))
    markets = [
        fx.Market("one", transport=10, rate=0.5, curve=fx.Linear(183.18, 1.5), shock=shifts),
        fx.Market("two", transport=50, curve=fx.Linear(250, 1.79), shock=factors),
    ]
    firm = fx.PriceEarlyDemandLate(cost=25, markets=markets)
    assert firm.solve().expected_profit == approx(brute_force.best_early_price_profit(firm, 125), rel=1e-8)


@pytest.mark.parametrize("cost", [1e-4, 1e-6])
def test_a_cost_near_zero_makes_all_that_could_ever_be_shipped(cost):
    home = fx.Market("home", price=100, transport=5, demand=fx.Lognormal(100, 30))
    export = fx.Market("export", price=50, transport=10, demand=fx.Lognormal(80, 20), rate=[0.8, 1.2])
    most = home.demand.quantile(0.95) + export.demand.quantile(5 / 6)
    assert fx.DemandLate(cost=cost, markets=[home, export]).solve().production == approx(most, rel=2e-5)


def test_a_best_production_beyond_reach_is_refused():
    market = fx.Market("export", transport=10, curve=fx.Isoelastic(70, 0.001), rate=fx.Gamma(1, 5))
    with pytest.raises(fx.InputError, match="above 1e30 units"):
        fx.PriceLate(cost=60, markets=[market]).solve()


@pytest.mark.parametrize("law", [stats.laplace(0, 120), stats.t(3, 0, 20)])
def test_an_infinite_expected_price_is_refused(law):
    market = fx.Market("home", curve=fx.Exponential(200, 0.01), shock=fx.Shock("additive", law))
    with pytest.raises(fx.InputError, match="home.shock: its upper tail"):
        fx.MarketClearing(cost=60, markets=[market]).solve()


def test_a_searched_plan_on_a_ridge_leaves_no_stock_over_by_rounding():
    shock, rates = fx.Shock("additive", fx.Discrete([-12, 12])), [0.4, 0.6, 0.9, 1.1, 1.35, 1.7]
    home = fx.Market("home", transport=20, curve=fx.Linear(150, 0.6), shock=shock)
    export = fx.Market("export", transport=130, curve=fx.Linear(260, 0.7), shock=shock, rate=rates)
    plan = fx.PriceEarlyDemandEarly(cost=70, markets=[home, export]).solve()
    # Two rates in six refuse exports, and home then leaves stock over only if its demand is low.
    assert plan.allocation_hedging_probability == approx(1 / 6)
