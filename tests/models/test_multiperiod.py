import numpy as np
import pytest
from firms import ROOT, any_rates, core_firms, discrete, discrete_rates, hundredths, tens
from hypothesis import given, settings
from hypothesis import strategies as st
from programmes import multiperiod_profit
from pytest import approx

import fxcore as fx

two_rates = discrete(st.integers(0, 20).map(lambda n: n / 10), most=2)
endings = st.sampled_from(["returned", "scrapped", "always-returned"])


@st.composite
def chains(draw):
    values = draw(st.lists(hundredths(0.1, 2), min_size=2, max_size=3, unique=True))
    rows = np.array([[draw(st.integers(0, 3)) for _ in values] for _ in values]) + np.eye(len(values)) * draw(
        tens
    )
    rows[rows.sum(axis=1) == 0] = 1
    return fx.MarkovChain(values, rows / rows.sum(axis=1, keepdims=True), draw(st.sampled_from(values)))


def repeated(core, periods, holding, terminal="returned", disposal=False):
    unsold = {"holding": holding, "terminal": terminal, "disposal": disposal}
    return fx.Multiperiod(cost=core.cost, markets=core.markets, periods=periods, **unsold)


@st.composite
def disposing_firms(draw, most_periods):
    """Two random rates, of which either may be a chain, and a holding cost on either side of the unit cost."""
    core = draw(core_firms(two_rates))
    holding = draw(st.sampled_from([0, 0.1, 0.4, 0.7, 1, 1.5])) * core.cost
    firm = repeated(core, draw(st.integers(1, most_periods)), holding, draw(endings), disposal=True)
    persistent = draw(st.sampled_from(["two", "one", None]))
    return firm.with_market(persistent, rate=draw(chains())) if persistent else firm


def small_home(values, transitions):
    rate = fx.MarkovChain(values, transitions, start=1)
    home = fx.Market("home", price=100, transport=20, demand=6)
    export = fx.Market("export", price=200, transport=130, demand=100, rate=rate)
    return fx.Multiperiod(cost=60, markets=[home, export], periods=8, holding=10)


@given(core_firms(two_rates), st.integers(1, 4), tens, endings, hundredths(0, 1))
def test_equals_the_tree_programme(core, periods, holding, terminal, share):
    firm = repeated(core, periods, holding / 4, terminal)
    plan = firm.solve()
    assert plan.expected_profit == approx(multiperiod_profit(firm), abs=1e-6)
    other = share * plan.full_production
    assert firm.expected_profit(other) == approx(multiperiod_profit(firm, other), abs=1e-6)


@given(disposing_firms(3), st.booleans(), hundredths(0.5, 4))
def test_a_first_production_above_demand_equals_the_tree_programme(firm, disposal, multiple):
    firm = firm.replace(disposal=disposal)
    made = multiple * firm.solve().full_production
    assert firm.overstocked_profit(made) == approx(multiperiod_profit(firm, made), rel=1e-8, abs=1e-6)


def test_a_history_that_is_drawn_afresh_each_period_is_warned_of():
    def warnings(periods):
        changes = {"model": "multiperiod", "periods": periods, "holding": 2}
        return " ".join(fx.solve(ROOT / "examples/ecb-history.yaml", changes).warnings)

    assert "Japan is drawn afresh from its history in each of the 4 periods" in warnings(4)
    assert "afresh" not in warnings(1)


@given(core_firms(st.just(1)), chains(), st.sampled_from(["one", "two"]), st.integers(1, 5), tens, endings)
def test_a_persistent_rate_equals_the_tree_programme(core, chain, foreign, periods, holding, terminal):
    firm = repeated(core, periods, holding / 10, terminal).with_market(foreign, rate=chain)
    plan = firm.solve()
    assert plan.expected_profit == approx(multiperiod_profit(firm), rel=1e-8, abs=1e-6)
    assert plan.expected_profit == approx(multiperiod_profit(firm, plan.production), rel=1e-8, abs=1e-6)


def test_a_long_run_of_small_home_sales_when_13b_fails():
    firm = fx.load(
        ROOT / "examples/multiperiod.yaml", {"periods": 5, "markets.home.demand": 17, "terminal": "scrapped"}
    )
    assert (
        not firm.with_market("export", rate=fx.MarkovChain([0.7, 1.3], [[0.9, 0.1]] * 2, 0.7))
        .conditions()
        .holds_13b
    )
    assert firm.solve().expected_profit == approx(multiperiod_profit(firm), rel=1e-10)


@given(core_firms(), tens)
def test_one_scrapped_period_is_the_core_model(core, holding):
    one, plan = repeated(core, 1, holding, "scrapped").solve(), core.solve()
    assert (
        one.production,
        one.expected_profit,
        one.no_recourse_profit,
        one.allocation_hedging_probability,
    ) == approx(
        (plan.production, plan.expected_profit, plan.no_recourse_profit, plan.allocation_hedging_probability),
        abs=1e-7,
    )


@given(core_firms(any_rates, st.just(1)), hundredths(0, 0.99), st.integers(1, 6))
def test_theorems_4_and_5(core, share, periods):
    firm = repeated(core, periods, share * core.cost)
    found = firm.conditions()
    assert found.probability >= found.single_period_probability
    assert found.value_13b + 1e-9 >= found.value_13 >= found.value_13a - 1e-9
    assert firm.solve().production >= core.solve().production
    assert firm.produce_up_to("myopic") == approx(firm.produce_up_to())


def test_conditions_by_hand():
    export = fx.Market("export", price=100, transport=20, demand=1, rate=fx.Uniform(0, 2))
    found = fx.Multiperiod(cost=80, markets=[export], periods=2, holding=20).conditions()
    assert (found.threshold, found.probability, found.single_period_probability) == approx((0.8, 0.4, 0.1))
    assert (found.value_13, found.value_13a, found.value_13b) == approx((81, 72, 96))
    assert (found.holds_13, found.holds_13a, found.holds_13b) == (True, False, True)


@given(core_firms(discrete_rates), st.one_of(chains(), any_rates), tens, endings)
def test_the_simulator_follows_the_programme(core, rate, holding, terminal):
    firm = repeated(core, 5, holding / 5, terminal).with_market("two", rate=rate)
    plan, run = firm.solve(), firm.simulate(20_000, seed=3)
    assert run.mean_profit == approx(plan.expected_profit, abs=4.5 * run.standard_error + 1e-6)
    assert np.mean(run.closing_stock[:, 0] > 1e-9) == approx(plan.allocation_hedging_probability, abs=0.02)
    unsold = run.production - run.shipments.sum(axis=0)
    assert (
        np.abs((unsold if terminal == "always-returned" else unsold.cumsum(axis=1)) - run.closing_stock).max()
        < 1e-8
    )
    myopic = firm.simulate(20_000, seed=3, policy="myopic")
    assert np.array_equal(myopic.rates, run.rates)
    assert myopic.mean_profit <= plan.expected_profit + 4.5 * myopic.standard_error + 1e-6


@pytest.mark.slow
@settings(max_examples=2 * settings().max_examples)
@given(disposing_firms(3), hundredths(0, 1))
def test_with_disposal_equals_the_tree_programme(firm, share):
    plan = firm.solve()
    assert plan.expected_profit == approx(multiperiod_profit(firm), rel=1e-8, abs=1e-6)
    for production in plan.production, share * plan.full_production:
        assert firm.expected_profit(production) == approx(
            multiperiod_profit(firm, production), rel=1e-8, abs=1e-6
        )


@given(disposing_firms(5))
def test_with_disposal_the_simulator_follows_the_programme(firm):
    plan, run, myopic = firm.solve(), firm.simulate(8000), firm.simulate(8000, policy="myopic")
    assert run.mean_profit == approx(plan.expected_profit, abs=4.5 * run.standard_error + 1e-6)
    assert myopic.mean_profit <= plan.expected_profit + 4.5 * myopic.standard_error + 1e-6
    unsold = (run.closing_stock + run.discarded)[:, 0]
    assert np.mean(unsold > 1e-9) == approx(plan.allocation_hedging_probability, abs=0.03)
    assert firm.first_shipments(plan.production, run.rates[:, 0, 0]) == approx(run.shipments[:, 0, 0])
    for each in run, myopic:
        added = each.production - each.shipments.sum(axis=0) - each.discarded
        stock = added if firm.terminal == "always-returned" else added.cumsum(axis=1)
        assert np.abs(stock - each.closing_stock).max() < 1e-8
        for market, rates, shipped in zip(firm.markets, each.rates, each.shipments, strict=True):
            assert not shipped[market.price * rates <= market.transport].any()


@pytest.mark.slow
@settings(max_examples=3 * settings().max_examples)
@given(disposing_firms(8))
def test_with_disposal_the_plan_lies_between_the_single_period_and_the_myopic(firm):
    assert firm.solve().production >= firm.single_period().solve().production
    assert np.all(firm.produce_up_to() <= firm.produce_up_to("myopic"))


@given(core_firms(), st.sampled_from([0, 25]), endings)
def test_when_holding_costs_as_much_as_making_disposal_gives_the_core_model(core, excess, terminal):
    firm, one = repeated(core, 3, core.cost + excess, terminal, disposal=True), core.solve()
    plan, found = firm.solve(), firm.conditions()
    assert (plan.production, plan.expected_profit / 3, plan.allocation_hedging_probability) == approx(
        (one.production, one.expected_profit, one.allocation_hedging_probability), abs=1e-7
    )
    assert (found.threshold, found.probability) == (
        found.single_period_threshold,
        found.single_period_probability,
    )
    assert found.value_13a == found.value_13b == found.value_13
    assert not firm.simulate(50).closing_stock.any()
    assert firm.simulate(50, policy="myopic").profit == approx(firm.simulate(50).profit)


@pytest.mark.parametrize(("disposal", "production", "profit"), [(False, 42, 26_240), (True, 100, 26_530)])
def test_a_lasting_slump_cuts_production_only_without_disposal(disposal, production, profit):
    firm = small_home([1, 0.4, 1.3], [[0, 0.5, 0.5], [0, 1, 0], [0, 0, 1]]).replace(disposal=disposal)
    assert (firm.solve().production, firm.solve().expected_profit) == approx((production, profit))
    assert firm.single_period().solve().production == 100


def test_exports_can_fall_as_the_rate_rises():
    moves = [[0, 1 / 3, 1 / 3, 1 / 3], [0, 1, 0, 0], [0, 0, 0, 1], [0, 0, 0, 1]]
    firm = small_home([1, 0.8, 0.85, 1.3], moves)
    assert [firm.first_shipments(100, [1, rate])[1] for rate in (0.8, 0.85, 1.3)] == [76, 0, 100]


def test_a_margin_that_is_zero_but_for_rounding_is_refused():
    export = fx.Market("export", price=100, transport=7, demand=1, rate=[0.07, 2])
    firm = fx.Multiperiod(cost=10, markets=[export], periods=2, holding=30, disposal=True)
    assert 100 * 0.07 > 7 and firm.first_shipments(1, [0.07]) == (0,)


def test_disposal_is_off_unless_a_scenario_asks(tmp_path):
    text = (ROOT / "examples/multiperiod.yaml").read_text(encoding="utf-8")
    for name, entry in ("silent", ""), ("asks", "disposal: true"):
        (tmp_path / f"{name}.yaml").write_text(text.replace("disposal: false", entry), encoding="utf-8")
    assert fx.load(tmp_path / "silent.yaml").simulate(2).discarded is None
    assert fx.load(tmp_path / "asks.yaml").disposal is True


def test_units_do_not_matter():
    changes = {"markets.home.demand": 1e8 / 3, "markets.export.demand": 8e7 / 3, "markets.export.price": 1e4}
    changes |= {"markets.export.rate.values": [0.007, 0.01, 0.013], "markets.export.rate.start": 0.01}
    path = ROOT / "examples/multiperiod.yaml"
    assert fx.solve(path, changes).expected_profit == approx(
        fx.solve(path).expected_profit * 1e6 / 3, rel=1e-11
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"periods": 1001}, "periods: must be a whole number from 1 to 1,000"),
        ({"periods": 2.5}, "periods: must be a whole"),
        ({"terminal": "kept"}, "terminal: 'kept' is not known"),
        ({"disposal": "free"}, "disposal: 'free' is not known"),
        ({"markets.export.rate.start": 0.9}, "rate.start: must be one of the values"),
        ({"markets.export.rate.transitions.2": [0.5, 0.1, 0.1]}, r"transitions \(row 2\): must sum to 1"),
        ({"markets.export.rate.transitions.2": [0.5, 0.5]}, "rate.transitions"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises(fx.InputError, match=message):
        fx.load(ROOT / "examples/multiperiod.yaml", changes)
