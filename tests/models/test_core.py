from dataclasses import FrozenInstanceError, replace

import numpy as np
import pytest
from firms import core_firms, discrete_rates, example_u, hundredths, markets, tens
from hypothesis import given
from hypothesis import strategies as st
from programmes import core_profit, independent
from pytest import approx
from scipy import stats

import fxcore as fx

LP = {"rel": 1e-9, "abs": 1e-7}


def total(firm):
    return sum(market.demand.mean for market in firm.markets)


def test_example_u_by_hand():
    firm = example_u()
    values, plan, hedges = firm.marginal_values(), firm.solve(), firm.hedge_values()
    assert approx((49, 72.25, 1813 / 60), rel=1e-11) == (values.B1, values.B2, values.C)
    assert (plan.production, plan.expected_profit, plan.no_recourse_profit) == approx(
        (100, 3922, 2600), rel=1e-11
    )
    assert firm.allocation_hedging_value([0, 60, 100, 160, 999]) == approx(
        [0, 33.75, 393.75, 1035, 1035], rel=1e-10
    )
    assert (hedges.production_lower, hedges.production_upper) == approx((287, 928.25), rel=1e-10)
    assert firm.perfect_information_value() == approx(100 * 105**2 / 400 + 60 * 135**2 / 400 - 3922)
    assert firm.unserved_probabilities(160) == approx((0.3, 0.15))
    assert firm.unserved_probabilities(100) == approx(
        (0.3, 1 - (140**2 / 2 + 30 * 60 + 140 * 60 + 30 * 140) / 200**2)
    )


@given(core_firms(discrete_rates), tens)
def test_equals_the_linear_programme(firm, production):
    plan = firm.solve()
    assert plan.expected_profit == approx(core_profit(firm), **LP)
    assert firm.expected_profit(production) == approx(core_profit(firm, production), **LP)
    step = core_profit(firm, production + 1) - core_profit(firm, production)
    assert firm.marginal_value(production) == approx(step + firm.cost, **LP)
    shipped = min(production, total(firm))
    forced = core_profit(firm, shipped, must_ship=True)
    assert firm.allocation_hedging_value(production) == approx(core_profit(firm, shipped) - forced, **LP)


@given(core_firms(discrete_rates), tens, st.sampled_from(["home", "market"]), hundredths(0, 1))
def test_penalties_and_minimum_sales_equal_the_linear_programme(firm, penalty, currency, share):
    firm = firm.with_market("one", penalty=penalty, penalty_currency=currency)
    firm = firm.with_market("two", minimum_sales=share * firm.markets[1].demand.mean, penalty=5)
    plan = firm.solve()
    assert plan.expected_profit == approx(core_profit(firm), **LP)
    assert plan.expected_profit == approx(core_profit(firm, plan.production), **LP)
    assert plan.no_recourse_profit == approx(core_profit(firm, total(firm), must_ship=True), **LP)
    earned = [
        p * firm.allocate(plan.production, e).earnings
        for e, p in independent(*(m.rate for m in firm.markets))
    ]
    assert sum(earned) - firm.cost * plan.production == approx(plan.expected_profit, **LP)


@given(core_firms(), st.lists(st.tuples(hundredths(0, 2), hundredths(0, 2)), min_size=1, max_size=8))
def test_paired_observations_equal_the_linear_programme(firm, pairs):
    e1, e2 = np.array(pairs).T
    firm = firm.with_market("one", rate=e1).with_market("two", rate=e2)
    assert firm.solve().expected_profit == approx(
        core_profit(firm, None, [(e, 1 / len(pairs)) for e in pairs]), **LP
    )


@given(core_firms(discrete_rates), tens, st.sampled_from([0, 20]))
def test_probabilities_and_the_profit_distribution_by_enumeration(firm, production, penalty):
    firm = firm.with_market("two", penalty=penalty, penalty_currency="market")
    scenarios = independent(*(market.rate for market in firm.markets))
    rates, chances = np.array([e for e, _ in scenarios]).T, np.array([p for _, p in scenarios])
    wanted = np.array([[market.demand.mean > 0] for market in firm.markets])
    sent = firm.allocate(production, rates)
    assert firm.unserved_probabilities(production) == approx(
        ((np.array(sent.shipments) == 0) & wanted) @ chances
    )
    profits, distribution = sent.earnings - firm.cost * production, firm.profit_distribution(production)
    assert distribution.cdf(profits) == approx([chances[profits <= y + 1e-8].sum() for y in profits])
    assert distribution.sd == approx(np.sqrt(chances @ (profits - chances @ profits) ** 2), abs=1e-6)
    order = np.argsort(profits)
    assert distribution.quantile(0.3137) == approx(
        profits[order][np.cumsum(chances[order]) >= 0.3137][0], abs=1e-6
    )
    plan = firm.solve()
    best = firm.allocate(plan.production, rates)
    refused = ((np.array(best.shipments) == 0) & wanted).any(axis=0) & (best.unused > 0)
    assert plan.allocation_hedging_probability == approx(chances[refused].sum())


@pytest.mark.parametrize("rho", [0, -0.5, 1])
def test_the_profit_distribution_against_simulation(rho):
    distribution = example_u(correlation=rho).profit_distribution(100)
    draws = distribution.sample(300_000, seed=2)
    assert distribution.mean == approx(draws.mean(), abs=4 * draws.std() / 547)
    assert distribution.sd == approx(draws.std(), rel=0.005)
    assert distribution.cdf([-3500, 0, 5000]) == approx(
        [np.mean(draws <= y) for y in (-3500, 0, 5000)], abs=0.003
    )


@given(core_firms(correlation=hundredths(-1, 1)))
def test_theorem_1_and_remarks_1_and_2(firm):
    values, plan = firm.marginal_values(), firm.solve()
    assert values.A >= max(values.B1, values.B2) >= min(values.B1, values.B2) >= values.C >= values.D == 0
    d1, d2 = (market.demand.mean for market in firm.markets)
    assert plan.production in (0, d1, d2, d1 + d2)
    grid = np.linspace(0, 1.2 * (d1 + d2), 97)
    assert firm.expected_profit(grid).max() <= plan.expected_profit + 1e-7
    assert np.diff(firm.allocation_hedging_value(grid)).min() >= -1e-7
    hedges = firm.hedge_values()
    assert -1e-6 <= hedges.production_lower <= hedges.production_upper + 1e-6


@given(core_firms(), hundredths(0, 0.99))
def test_corollary_1(firm, share):
    firm = firm.with_market("one", transport=0).with_market("two", transport=0)
    lowest = min(market.price * market.rate.mean for market in firm.markets)
    demands = [market.demand.mean for market in firm.markets]
    assert firm.replace(cost=share * lowest).solve().optimal_range[1] in (max(demands), sum(demands))


@given(core_firms(discrete_rates), tens)
def test_the_timings_by_enumeration(firm, build):
    timings = firm.timings(build)
    scenarios = independent(*(market.rate for market in firm.markets))
    dearer = firm.replace(cost=firm.cost + build)
    foresight = sum(p * core_profit(dearer, None, [(e, 1)]) for e, p in scenarios)
    idle = firm.replace(
        cost=build, markets=[replace(m, transport=m.transport + firm.cost) for m in firm.markets]
    )
    blind = core_profit(dearer, None, [([m.rate.mean for m in firm.markets], 1)])
    assert list(timings.to_dict().values()) == approx(
        [foresight, core_profit(idle), core_profit(dearer), blind], **LP
    )


@pytest.mark.parametrize(("yen", "units", "money"), [(0.0061, 1e6, 1), (163, 1e-3, 1e6), (1e-5, 1, 1e-4)])
@pytest.mark.parametrize("rho", [0, -0.7])
def test_units_do_not_matter(yen, units, money, rho):
    def firm(yen, units, money):
        laws = fx.Lognormal(yen * money, 0.3 * yen * money), fx.Gamma(yen * money, 0.4 * yen * money)
        pair = [
            {"price": 100 / yen, "transport": t * money, "demand": d * units, "rate": law}
            for t, d, law in zip((50, 30), (100, 60), laws, strict=True)
        ]
        return fx.Core(cost=45 * money, markets=pair, correlation=rho)

    plain, scaled = firm(1, 1, 1), firm(yen, units, money)
    assert scaled.solve().production == approx(plain.solve().production * units, rel=1e-12)
    assert scaled.solve().expected_profit == approx(plain.solve().expected_profit * units * money, rel=1e-10)
    assert scaled.unserved_probabilities(50 * units) == approx(plain.unserved_probabilities(50), abs=1e-8)


def test_a_tie_is_reported():
    plan = example_u(cost=49).solve()
    assert (plan.tied, plan.optimal_range, plan.production) == (True, (60, 100), 60)
    assert "any production from 60 to 100" in str(plan)
    assert "Tie" not in str(example_u().solve())


@pytest.mark.parametrize(
    ("cost", "policy"),
    [(30, "full production"), (35, "(larger demand)"), (50, "(smaller demand)"), (95, "no production")],
)
def test_policies_are_named(cost, policy):
    plan = example_u(cost=cost).solve()
    assert plan.policy.endswith(policy)
    assert plan.production_hedging == ("demand" in policy)


@given(markets("only", discrete_rates), tens)
def test_one_market(market, cost):
    firm = fx.Core(cost=cost, markets=[market])
    assert firm.solve().expected_profit == approx(core_profit(firm), **LP)
    assert firm.allocate(5, [100]).shipments == (min(5, market.demand.mean),)


def test_scipy_laws_give_the_same_plan():
    firm = (
        example_u()
        .with_market("one", rate=stats.uniform(0, 2))
        .with_market("two", rate=stats.beta(1, 1, scale=2))
    )
    assert firm.solve().expected_profit == approx(3922, rel=1e-10)


def test_results_are_immutable():
    with pytest.raises(FrozenInstanceError):
        example_u().solve().production = 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda firm: firm.expected_profit(-1), "production: must not be negative"),
        (lambda firm: firm.expected_profit(np.array([1, np.nan])), "production: must be a finite"),
        (lambda firm: firm.allocate(1, [1]), "rates: give one entry for each market"),
        (lambda firm: firm.allocate(1, [1, -1]), "rates: must not be negative"),
        (lambda firm: firm.with_market("three", price=1), "none is named 'three'"),
        (lambda firm: firm.with_market("one", minimum_sales=101), "one.minimum_sales: must not exceed"),
        (lambda firm: firm.with_market("one", minimum_sales=9).expected_profit(8), "at least 9"),
        (lambda firm: firm.with_market("one", rate=[1, 2]).with_market("two", rate=[1]), "equally many"),
        (lambda firm: firm.with_market("one", rate=stats.norm(1, 0.3)), "one.rate: .* cannot be negative"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(fx.InputError, match=message):
        call(example_u())


def test_leaving_out_a_tiny_market_is_still_production_hedging():
    assert example_u().with_market("one", demand=1e12).solve().production_hedging


def test_a_stock_that_just_fills_both_markets_has_no_shadow_price():
    firm = fx.Core(cost=1, markets=[{"price": 5, "demand": 0.7}, {"price": 4, "demand": 0.1}])
    assert 0.7 + 0.1 - 0.7 < 0.1
    assert firm.allocate(0.7 + 0.1, [1, 1]).shadow_price == 0
