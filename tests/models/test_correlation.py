import itertools
from math import pi

import numpy as np
import pytest
from firms import core_firms, hundredths
from hypothesis import given
from pytest import approx

import fxcore as fx

INSIDE = np.linspace(-0.999, 0.999, 15)


def on_ellipse(cost, transport, sds, demands=(1, 1)):
    markets = [
        {"price": 100, "transport": transport, "demand": demand, "rate": {"mean": 1, "sd": sd}}
        for sd, demand in zip(sds, demands, strict=True)
    ]
    return fx.Core(cost=cost, markets=markets, joint="ellipse")


@given(core_firms(correlation=hundredths(-1, 1)))
def test_delta_is_a_difference_of_profits(firm):
    demands = [market.demand.mean for market in firm.markets]
    gap = firm.expected_profit(sum(demands)) - firm.expected_profit(max(demands))
    assert fx.delta(firm, firm.correlation) == approx(gap, abs=1e-7)


@given(core_firms())
def test_delta_rises_with_the_copula_for_any_margins(firm):
    assert np.diff(fx.delta(firm, [-1, *INSIDE, 1])).min() >= -1e-7


@given(hundredths(0, 90), hundredths(0.01, 0.5), hundredths(0.01, 0.5))
def test_theorems_2_and_3a(transport, sd1, sd2):
    firm = on_ellipse(20, transport, (sd1, sd2), (3, 5))
    assert fx.delta(firm, -1) <= fx.delta(firm, 1) + 1e-9
    assert np.diff(fx.delta(firm, INSIDE)).min() >= -1e-9


@given(hundredths(0.05, 0.45), hundredths(0.05, 0.45), hundredths(-0.98, 0.98))
def test_theorem_3b(sd1, sd2, rho):
    cost = 90 - 400 / (3 * pi) * (sd1**2 + sd2**2 - 2 * rho * sd1 * sd2) ** 0.5
    found = fx.correlation_threshold(on_ellipse(cost, 10, (sd1, sd2)))
    assert found.equation_11_applies
    assert (found.root, found.equation_11) == approx((rho, rho), abs=1e-8)


def test_equation_11_fails_when_a_margin_can_be_negative():
    found = fx.correlation_threshold(on_ellipse(15, 70, (0.3, 0.3)))
    assert (found.equation_11, found.root) == approx((0.306, -0.207), abs=5e-4)
    assert found.failed_conditions == ("no margin can be negative",)


def test_equation_11_has_a_false_root_when_the_markets_lose_money():
    found = fx.correlation_threshold(on_ellipse(100, 10, (0.2, 0.15)))
    assert (found.root, found.equation_11_applies) == (None, False)
    assert found.equation_11 == approx(0.11639, abs=1e-5)
    assert found.verdict.startswith("making the larger demand")


def test_the_segment_is_not_the_limit_of_the_ellipses():
    firm = on_ellipse(0, 10, (0.2, 0.1))
    assert fx.delta(firm, [1 - 1e-13, 1, -1]) == approx([90 - 40 / (3 * pi), 85, 75], rel=1e-9)


def test_paired_observations_have_no_delta():
    firm = fx.Core(cost=1, markets=[{"price": 1, "demand": 1, "rate": [1, 2]}] * 2)
    with pytest.raises(fx.InputError, match="paired"):
        fx.delta(firm, 0)


def test_the_range_of_delta_holds_every_pairing_and_is_reached():
    values = np.array([0.5, 0.8, 1.0, 1.7])
    firm = fx.Core(
        cost=60, markets=[{"price": 100, "transport": t, "demand": 10, "rate": values} for t in (10, 60)]
    )
    for order in itertools.permutations(values):
        paired = firm.with_market("market 2", rate=order)
        gap = paired.expected_profit(20) - paired.expected_profit(10)
        found = fx.delta_range(firm, min(np.corrcoef(values, order)[0, 1], 1))
        assert found.lowest - 1e-6 <= gap <= found.highest + 1e-6
    assert fx.delta_range(firm, 1).to_dict() == approx(
        dict.fromkeys(["lowest", "highest"], 10 * (170 / 4 - 60))
    )
    with pytest.raises(fx.InputError, match=f"can have one only from {-0.7 / 0.78:.4f} to 1"):
        fx.delta_range(firm, -1)
    with pytest.raises(fx.InputError, match="market 1.rate: must list"):
        fx.delta_range(firm.with_market("market 1", rate=fx.Lognormal(1, 0.1)), 0)
