"""A quoted forward rate becomes the mean of a rate that is calibrated on a history."""

import warnings

import numpy as np
import pytest
from firms import ROOT
from pytest import approx

import fxcore as fx

MONTHS = np.arange("2000-01", "2010-01", dtype="datetime64[M]")
DISTS = ("empirical", "lognormal")


def rising(code="USD", seed=0, last=20.0):
    logs = np.random.default_rng(seed).normal(0.01, 0.03, len(MONTHS)).cumsum()
    return fx.RateHistory(MONTHS, last * np.exp(logs - logs[-1])).quoted(f"MXN per {code}")


def ecb(code, **more):
    return {"history": "ecb", "home": "EUR", "currency": code, "horizon": "6m", **more}


def exporter(dollar, pound=1):
    markets = [
        {"name": "us", "price": 100, "demand": 10, "rate": dollar},
        {"name": "uk", "price": 75, "demand": 10, "rate": pound},
    ]
    return {"model": "core", "cost": 84, "markets": markets}


def network(**rates):
    return {
        "model": "network",
        "plants": [{"name": "Lyon", "currency": "EUR", "cost": 50}],
        "markets": [
            {"name": "us", "currency": "USD", "price": 100, "demand": 10},
            {"name": "uk", "currency": "GBP", "price": 75, "demand": 10},
        ],
        "transport": {"Lyon": {"us": 0, "uk": 0}},
        "rates": {"history": "ecb", "home": "EUR", "horizon": "6m", "count": 32, **rates},
    }


@pytest.mark.parametrize("drift", [True, False])
@pytest.mark.parametrize("dist", DISTS)
def test_a_forward_moves_the_mean_and_nothing_else(dist, drift):
    histories = [rising(), rising("EUR", 1)]
    plain = fx.calibrate(histories, "MXN", "3m", dist=dist, drift=drift)
    mixed = fx.calibrate(histories, "MXN", "3m", dist=dist, drift=drift, forward=[19.5, None])
    (was, other_was), (now, other) = plain.rates, mixed.rates
    assert (now.mean, now.sd / now.mean) == approx((19.5, was.sd / was.mean))
    assert (other.mean, other.sd, mixed.correlation) == (other_was.mean, other_was.sd, plain.correlation)
    assert mixed.spots == (20, 20) and mixed.warnings == ()
    assert "1 USD = 19.5 MXN" in str(mixed) and "Forward" not in str(plain)


def test_a_forward_by_hand_is_in_home_currency_whatever_the_quote():
    # A yen is worth 1, 2, 1, 2 and 1 pesos, so the moves are 2 and 0.5, which average 1.25.
    history = fx.RateHistory(MONTHS[:5], [100, 50, 100, 50, 100]).quoted("JPY per 100 MXN")
    (rate,) = fx.calibrate(history, "MXN", "1m", forward=1.05).rates
    assert rate.series == approx([1.68, 0.42, 1.68, 0.42])


@pytest.mark.parametrize(
    ("spot", "forward", "horizon", "words"),
    [
        (20, 1 / 20.3, "3m", "wrong way round"),
        (0.93, 1 / 0.925, "1y", "wrong way round"),
        (20, 0.3, "3m", "seldom explain"),  # forward points
        (20, 2030, "1m", "seldom explain"),  # for 100 units
        (20, 24, "3m", "seldom explain"),
        (20, 15, "1y", None),  # as for a currency with very high interest
        (0.99, 1.01, "1y", None),  # an ordinary premium that crosses parity
    ],
)
def test_a_doubtful_forward_draws_a_warning(spot, forward, horizon, words):
    fitted = fx.calibrate(rising(last=spot), "MXN", horizon, forward=forward)
    found = [warning for warning in fitted.warnings if "forward" in warning]
    assert [words in warning for warning in found] == ([True] if words else [])
    assert fitted.rates[0].mean == approx(forward)


@pytest.mark.parametrize("forward", [0, -1, float("nan"), True, "high", [20, 20], {"USD": 20}])
def test_a_bad_forward_is_refused_by_name(forward):
    with pytest.raises(fx.InputError, match="^forward: "):
        fx.calibrate(rising(), "MXN", "3m", forward=forward)
    with pytest.raises(fx.InputError, match=r"^markets\.us\.rate\.forward: "):
        fx.load(exporter(ecb("USD", forward=forward)))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("dist", DISTS)
def test_a_plan_says_that_its_mean_is_a_forward(dist):
    dollar, pound = ecb("USD", dist=dist, spot=0.85, forward=0.87), ecb("GBP", dist=dist, drift=False)
    plan = fx.solve(exporter(dollar, pound))
    quoted, level = plan.to_dict()["assumptions"]
    assert (quoted["forward"], quoted["mean"], quoted["drift"]) == approx((0.87, 0.87, 0.02 / 0.85))
    assert not quoted["drift_kept"] and "forward" not in level and level["mean"] == approx(level["spot"])
    assert "the mean is a quoted forward, +2.4% from the spot" in str(plan) and plan.warnings == ()


def test_a_drift_that_forwards_overrule_draws_a_warning():
    one, both = {"USD": {"forward": 0.84}}, {"USD": {"forward": 0.84}, "GBP": {"forward": 1.13}}
    for scenario, where in (
        (exporter(ecb("USD", forward=0.84, drift=True)), ["markets.us.rate"]),
        (exporter(ecb("USD", forward=0.84, drift=False), ecb("GBP")), []),
        (network(drift=True, currencies=both), ["rates"]),
        (network(drift=True, currencies=one), []),
        (network(currencies=both), []),
    ):
        with warnings.catch_warnings(record=True, action="always") as caught:
            fx.load(scenario)
        assert [str(each.message).partition(": drift: true has no")[0] for each in caught] == where


@pytest.mark.parametrize("dist", DISTS)
def test_a_network_takes_a_forward_for_each_currency(dist):
    plan = fx.solve(network(dist=dist), {"rates.currencies.usd.forward": 0.8})
    dollar, pound = plan.assumptions
    assert (dollar.forward, dollar.drift_kept, pound.forward, pound.drift_kept) == (0.8, False, None, True)
    assert plan.expected_profit == approx(10 * (100 * 0.8 - 50) + 10 * (75 * pound.mean - 50))


def test_a_sweep_varies_the_forward():
    table = fx.sweep(
        exporter(ecb("USD")), {"markets.us.rate.forward": [0.8, 0.9]}, fixed={"markets.uk.demand": 0}
    )
    assert table.expected_profit.tolist() == approx([0, 10 * (90 - 84)])


@pytest.mark.parametrize("dist", DISTS)
def test_a_given_volatility_changes_the_spread_and_not_the_mean(dist):
    own, given = (fx.calibrate(rising(), "MXN", "6m", dist=dist, volatility=share) for share in (None, 0.15))
    assert (given.rates[0].mean, given.rates[0].sd) == approx((own.rates[0].mean, 0.15 * 20))
    plan = fx.solve(exporter(ecb("USD", dist=dist, volatility=0.15), ecb("GBP", dist=dist)))
    assert [each.volatility for each in plan.assumptions] == approx([0.15, 0.05], abs=0.006)


@pytest.mark.parametrize(
    ("share", "said"), [(9.7, "write 0.1 for 10%"), (1, "cannot be stretched"), (0, "than 0")]
)
def test_an_impossible_volatility_is_refused(share, said):
    with pytest.raises(fx.InputError, match=f"volatility.*{said}"):
        fx.load(exporter(ecb("USD", volatility=share)))


def test_the_trend_is_no_worry_to_a_network_that_has_sold_its_takings_at_a_quoted_price():
    def warns(changes):
        plan = fx.solve(ROOT / "tests/reports/briefs/quoted-forward.yaml", {"rates.count": 50} | changes)
        return any("trend matters" in warning for warning in plan.warnings)

    assert not warns({})
    assert warns({"forwards.EUR.limit": 1e6})
    assert warns({"forwards.EUR": {"limit": 2e7}})  # a fair price is itself the trend, carried forward
