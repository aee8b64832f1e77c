"""A reader's own demand curve: a function, a table of points, or a subclass."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.interpolate import interp1d

import fxcore as fx
from fxcore import textbook

RATES, ZETA = np.array([0.7, 1.0, 1.4]), np.array([0.7, 1.3])
KINDS = [
    fx.PriceEarly,
    fx.PriceLate,
    fx.PriceEarlyDemandEarly,
    fx.PriceEarlyDemandLate,
    fx.PriceLateDemandLate,
    fx.MarketClearing,
]
# Convex, so that marginal revenue jumps up at each point and revenue is not concave.
DENTED = [(0, 260), (20, 170), (60, 120), (160, 70)]


def firm(kind, curve, cost=60):
    shock = None if kind in KINDS[:2] else fx.Shock("multiplicative", fx.Discrete(ZETA))
    home = fx.Market("home", transport=5, curve=curve, shock=shock)
    export = fx.Market("export", transport=10, curve=curve, shock=shock, rate=fx.Discrete(RATES))
    return kind(cost=cost, markets=[home, export])


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("given", "known"),
    [
        (lambda d: 200 - d, fx.Linear(200, 1)),
        (lambda d: 200 * math.exp(-0.01 * d), fx.Exponential(200, 0.01)),
        (lambda d: 800 * d**-0.4, fx.Isoelastic(800, 0.4)),
        ([(120, 80), (20, 180), (50, 150)], fx.Linear(200, 1)),
    ],
    ids=["line", "scalar function", "power", "points"],
)
def test_it_gives_the_plan_of_the_formula_that_it_equals(kind, given, known):
    plan, expected = firm(kind, given).solve(), firm(kind, known).solve()
    assert plan.expected_profit == approx(expected.expected_profit, rel=1e-8)
    assert plan.production == approx(expected.production, rel=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("cost", [30, 60, 75])
@pytest.mark.parametrize("as_function", [False, True])
def test_a_dented_revenue_against_the_textbook(cost, as_function):
    def p(d):
        return np.interp(d, [0, 20, 60, 300], [260, 170, 120, 0])

    curve, grid = p if as_function else DENTED, np.arange(0, 260, 0.25)
    late = textbook.price_late(cost, [5, 10], [1, RATES], [p, p], grid)
    assert firm(fx.PriceLate, curve, cost).solve().expected_profit == approx(late["profit"], rel=1e-5)
    clearing = textbook.market_clearing(cost, [5, 10], [1, RATES], [p, p], [ZETA, ZETA], grid)
    assert firm(fx.MarketClearing, curve, cost).solve().expected_profit == approx(
        clearing["profit"], rel=1e-5
    )
    early = textbook.price_early(cost, [5, 10], [1, RATES], [p, p], grid[::20], grid[:520:20])
    assert 1 <= firm(fx.PriceEarly, curve, cost).solve().expected_profit / early["profit"] + 1e-9 < 1.003


def test_a_curve_with_no_peak():
    """R = 200d/(1 + d/50), so R′ = c at d = 50(√(200/c) − 1)."""
    plan = fx.PriceLate(cost=50, markets=[{"curve": lambda d: 200 / (1 + d / 50)}]).solve()
    assert (plan.production, plan.expected_profit) == approx((50, 2500), rel=1e-7)


class Quadratic(fx.Curve):
    def price(self, demand):
        return 200 - 0.01 * np.square(demand)


class WrongSlope(Quadratic):
    peak = 100

    def marginal_revenue(self, demand):
        return 200 - 0.02 * np.square(demand)


class WrongPeak(Quadratic):
    peak = 50


@pytest.mark.parametrize("kind", KINDS[:2])
def test_a_subclass_needs_only_a_price(kind):
    plan = kind(cost=92, markets=[{"curve": Quadratic()}]).solve()
    assert (plan.production, plan.gain) == approx((60, 0), rel=1e-6, abs=1e-6)


@pytest.mark.parametrize(
    ("curve", "message"),
    [
        (WrongSlope(), r"curve.marginal_revenue: is .* but the slope of d·p\(d\) is"),
        (WrongPeak(), "curve.peak: is 50, but revenue is higher near a demand of 8"),
        (lambda d: 10 + d, "the price must fall"),
        (lambda d: -d, "a price above 0"),
        (lambda d, other: d, "a function from one demand to its price"),
        (lambda d: "dear", "a price above 0"),
        ([(0, 100), (10, 120)], "it is 100 at 0 and 120 at 10"),
        ([(5, 100), (5, 90)], "it is 100 at 5 and 90 at 5"),
        (lambda d: 5000 / d, "no price is best"),
        (lambda d: np.interp(d, [0, 50, 120], [200, 140, 20]), "the price never falls below 20"),
        ([(0, 100), (5, 90), (9, 90)], "the last two prices are equal"),
        ([(0, 100)], "from 2 to 200 points"),
        ([100, 90, 80], r"a list of \[demand, price\] points"),
    ],
)
def test_a_curve_that_would_mislead_is_refused(curve, message):
    with pytest.raises(fx.InputError, match=message):
        fx.Market("home", curve=curve)


@pytest.mark.parametrize(
    "table", [{"points": [["0", "200"], ["100", "100"]]}, {"demands": [0, 100], "prices": [200, 100]}]
)
def test_a_table_in_a_scenario(table):
    plan = fx.solve({"model": "price-late", "cost": 60, "markets": [{"curve": {"form": "table", **table}}]})
    assert (plan.production, plan.expected_profit) == approx((70, 4900))


@pytest.mark.parametrize("kind", KINDS[:2])
@pytest.mark.parametrize(
    ("curve", "cost", "production", "profit"),
    [
        ([(0, 180), (40, 180), (40.01, 120), (90, 120), (90.01, 0)], 100, 40, 3200),
        (lambda d: np.maximum(200 - d - 30 * (d > 40), 0), 70, 40, 3600),
        (lambda d: np.maximum(200 - 10 * np.floor(d / 10), 0), 70, 70, 4900),
        (lambda d: 150 if d < 60 else 0, 70, 60, 4800),
        (lambda d: np.minimum(150, np.maximum(350 - 2 * d, 0)), 70, 100, 8000),
        (interp1d([0, 100, 150], [200, 100, 50]), 70, 65, 4225),
    ],
    ids=["stairs", "step", "many steps", "cliff", "cap", "bounded"],
)
def test_steps_and_corners_by_hand(kind, curve, cost, production, profit):
    plan = kind(cost=cost, markets=[{"curve": curve}]).solve()
    assert plan.expected_profit == approx(profit, rel=1e-8)
    assert plan.production == approx(production, rel=1e-5)


def test_steps_in_two_markets_against_the_textbook():
    def p(d):
        return np.where(d <= 40, 180, np.where(d <= 90, 120, 0.0))

    best = textbook.price_late(70, [5, 10], [1, RATES], [p, p], np.arange(0.0, 200, 10))
    assert firm(fx.PriceLate, p, 70).solve().expected_profit == approx(best["profit"], rel=1e-7)


class Own(fx.Curve):
    def __init__(self, function):
        self.function = function

    def price(self, demand):
        return self.function(demand)


@pytest.mark.parametrize("kind", [fx.PriceEarly, fx.MarketClearing])
def test_a_subclass_gets_the_same_care_as_a_function_and_may_be_changed(kind):
    curve = Own(None)
    for curve.function, known in [
        (lambda d: 200 - d, fx.Linear(200, 1)),
        (lambda d: max(90 - d, 0), fx.Linear(90, 1)),
        (lambda d: 800 * np.asarray(d, float) ** -0.4, fx.Isoelastic(800, 0.4)),
    ]:
        expected = firm(kind, known, 5).solve().expected_profit
        assert firm(kind, curve, 5).solve().expected_profit == approx(expected, rel=1e-8)


@pytest.mark.parametrize("rate", [1, [0.99, 1.01]])
def test_of_two_peaks_that_tie_the_lesser_is_chosen(rate):
    market = {"curve": [(0, 100), (40, 60), (280, 0)], "rate": rate}
    plan = fx.PriceLate(cost=40, markets=[market]).solve()
    assert (*plan.optimal_range, plan.expected_profit) == approx((30, 30, 900), rel=1e-6)
