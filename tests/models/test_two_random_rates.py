"""The cases that are searched on fewer outcomes, or that once took a minute or were refused."""

import numpy as np
import pytest
from brute_force import revenue
from pytest import approx
from scipy.optimize import minimize
from scipy.special import ndtr

import fxcore as fx
from fxcore.laws.convert import join
from fxcore.laws.reduce import reduced
from fxcore.numerics import panels

LUMPY = {"dist": "discrete", "values": [0.7, 1, 1.3]}


def firm(model, rates, shock=LUMPY, **entries):
    shared = {"curve": fx.Linear(200, 1), "shock": {"form": "multiplicative", **shock}}
    markets = [shared | {"transport": t, "rate": rate} for t, rate in zip((5, 10), rates, strict=True)]
    return fx.load({"model": model, "cost": 70, "markets": markets, **entries})


def ecb(**entries):
    return [
        {"history": "ecb", "home": "EUR", "currency": c, "horizon": "1y", **entries} for c in ("USD", "GBP")
    ]


def profit_by_trying_every_split(model, production, e1, e2, weights):
    x = np.linspace(0, production, 501)
    first, second = (revenue(model.name, market, 100)(x[:, None]) for market in model.markets)
    rest = np.maximum.accumulate(e2 * second - 10 * x[:, None])[::-1]
    return (e1 * first - 5 * x[:, None] + rest).max(axis=0) @ weights - 70 * production


def copula_outcomes(model):
    rho, (first, second) = model.correlation, (market.rate for market in model.markets)
    nodes = np.linspace(-6, 6, 4001 if abs(rho) == 1 else 181)
    z1, z2 = (axis.ravel() for axis in np.meshgrid(nodes, [0] if abs(rho) == 1 else nodes))
    weights = np.exp(-(z1**2 + z2**2) / 2)
    return first.at_score(z1), second.at_score(rho * z1 + np.sqrt(1 - rho**2) * z2), weights / weights.sum()


def test_prices_first_on_two_real_currencies():
    plan = firm("6.2.1", ecb(), {"dist": "lognormal", "sd": 0.3}).solve()
    assert plan.expected_profit == approx(5609.38854, rel=1e-8)


@pytest.mark.slow
@pytest.mark.parametrize("model", ["6.2.2", "6.2.3"])
@pytest.mark.parametrize(
    ("rates", "entries"),
    [
        ([fx.Lognormal(1, 0.2), fx.Lognormal(1, 0.3)], {"correlation": 0.5}),
        ([fx.Gamma(1, 0.2), fx.Uniform(0.5, 1.5)], {"correlation": -0.7}),
        ([fx.Lognormal(1, 0.2), fx.Lognormal(1, 0.3)], {"correlation": -1}),
        (ecb(dist="lognormal"), {}),
    ],
    ids=["lognormal", "mixed", "opposed", "calibrated"],
)
def test_correlated_rates_with_a_dented_revenue(model, rates, entries):
    problem = firm(model, rates, LUMPY if model == "6.2.2" else LUMPY | {"values": [0.2, 1, 1.8]}, **entries)
    plan, outcomes = problem.solve(), copula_outcomes(problem)
    assert not all(revenue.concave for revenue in problem.stage.revenues)
    below, at, above = (
        profit_by_trying_every_split(problem, plan.production * k, *outcomes) for k in (0.98, 1, 1.02)
    )
    assert plan.expected_profit == approx(at, rel=1e-5)
    assert at > max(below, above)


def test_correlated_lists_of_rates_with_a_dented_revenue():
    problem = firm("6.2.2", [fx.Discrete([0.8, 1.2]), fx.Discrete([0.6, 1.4])], correlation=0.5)
    plan = problem.solve()
    # Sheppard's formula: two normal scores with correlation 1/2 have the same sign two times in three.
    outcomes = np.array([0.8, 1.2, 0.8, 1.2]), np.array([0.6, 1.4, 1.4, 0.6]), np.array([2, 2, 1, 1]) / 6
    assert plan.expected_profit == approx(
        profit_by_trying_every_split(problem, plan.production, *outcomes), rel=1e-6
    )


def test_the_ellipse_with_a_dented_revenue():
    problem = firm(
        "6.2.2", [{"mean": 1, "sd": 0.2}, {"mean": 1, "sd": 0.3}], correlation=-0.4, joint="ellipse"
    )
    radius, angle = (
        a.ravel() for a in np.meshgrid(np.sqrt(np.arange(0.5, 80) / 80), np.arange(100) * np.pi / 50)
    )
    e1, e2 = 1 + 0.4 * radius * np.cos(angle), 1 + 0.6 * radius * np.cos(angle - np.arccos(-0.4))
    plan = problem.solve()
    expected = profit_by_trying_every_split(problem, plan.production, e1, e2, np.full(8000, 1 / 8000))
    assert plan.expected_profit == approx(expected, rel=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("model", ["6.1", "6.2.1"])
@pytest.mark.parametrize("shock", [LUMPY, {"dist": "lognormal", "sd": 0.3}], ids=["lumpy", "smooth"])
def test_the_full_law_finds_no_better_prices(model, shock):
    problem = firm(model, [fx.Lognormal(1, 0.2), fx.Gamma(1, 0.4)], shock, correlation=-0.5)
    start = problem.first_stage
    options = {"maxfev": 60, "initial_simplex": start * (1 + 1e-3 * np.vstack([np.zeros(3), np.eye(3)]))}
    found = minimize(
        lambda plan: -problem.pricing.profit(plan[None])[0], start, method="Nelder-Mead", options=options
    )
    assert problem.solve().expected_profit == approx(-found.fun, rel=1e-7)


@pytest.mark.parametrize("count", [64, 1024])
def test_fewer_outcomes_keep_the_means_and_covariances(count):
    series = np.random.default_rng(0).multivariate_normal([1, 0.01], [[0.01, 5e-5], [5e-5, 1e-6]], 3001).T
    first, second = (fx.Market("m", rate=rates).rate for rates in series)
    few = np.array(reduced(join(first, second, 0, "gaussian"), count).series)
    assert few.shape == (2, count)
    assert few.mean(axis=1) == approx(series.mean(axis=1), rel=1e-12)
    assert np.cov(few, bias=True) == approx(np.cov(series, bias=True), rel=1e-9)


def test_a_very_skewed_gamma_law_agrees_with_scipy():
    from scipy import stats

    x = np.append([-1, 0, 1e9], np.geomspace(1e-200, 500, 2000))
    assert fx.Gamma(1, 1.5).sf(x) == approx(stats.gamma(1 / 2.25, scale=2.25).sf(x), rel=1e-10, abs=1e-150)


def test_a_table_that_cannot_converge_stops_within_its_budget():
    calls = []

    def noise(x):
        calls.append(len(x))
        return ndtr(np.sin(1e15 * x))

    with pytest.raises(fx.ConvergenceError):
        panels.tabulate(noise, np.array([0.0, 1.0]), lambda start, width: 1e-9)
    assert sum(calls) < 1_000_000 and max(calls) < 5000


@pytest.mark.slow
@pytest.mark.parametrize("kind", [fx.PriceEarly, fx.PriceEarlyDemandEarly])
def test_a_profit_that_comes_only_from_a_far_tail(kind):
    """Transport is above the top price at all but one rate in two hundred."""
    shock = None if kind is fx.PriceEarly else fx.Shock("multiplicative", fx.Uniform(0.9, 1.1))
    far = fx.Market("far", transport=400, curve=fx.Linear(200, 1), rate=fx.Lognormal(1, 0.3), shock=shock)
    closed = fx.Market(
        "closed", transport=1e5, curve=fx.Linear(200, 1), rate=fx.Lognormal(1, 0.2), shock=shock
    )
    alone = kind(cost=0.05, markets=[far]).solve().expected_profit
    assert alone > 0
    assert kind(cost=0.05, markets=[closed, far]).solve().expected_profit == approx(alone, rel=1e-6)
