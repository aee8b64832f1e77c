import csv
import json

import numpy as np
import pyomo.environ as pyo
import pytest
from firms import ROOT, core_firms, discrete_rates, hundredths, tens
from hypothesis import given
from hypothesis import strategies as st
from programmes import independent
from pytest import approx

import fxcore as fx

EXAMPLE = ROOT / "examples/network.yaml"
TIMINGS = ["before-capacity", "after-capacity", "after-production", "after-allocation"]


@st.composite
def networks(draw):
    count, currency = draw(st.integers(1, 5)), st.sampled_from([{}, {"currency": "A"}, {"currency": "B"}])
    plants = [
        {
            "name": f"p{i}",
            "cost": draw(tens) / 1.5,
            "capacity": draw(tens) + 10,
            "capacity_cost": draw(tens) / 8,
            **draw(currency),
        }
        for i in range(draw(st.integers(1, 3)))
    ]
    markets = [
        {"name": f"m{j}", "price": 50 + draw(tens), "demand": draw(tens), **draw(currency)}
        for j in range(draw(st.integers(1, 3)))
    ]
    transport = {
        p["name"]: {m["name"]: draw(tens) / 3 for m in markets if draw(st.integers(0, 3)) < 3} for p in plants
    }
    transport["p0"].setdefault("m0", 1)
    weights = np.array([draw(st.integers(0, 4)) for _ in range(count - 1)] + [1])
    scenarios = {code: [draw(hundredths(0.2, 2)) for _ in range(count)] for code in "AB"}
    return fx.Network(
        plants=plants,
        markets=markets,
        transport=transport,
        rates={"scenarios": scenarios, "probabilities": weights / weights.sum()},
    )


def pyomo_objective(network, production=None):
    """Every decision in every scenario, tied together where the rates are not yet known."""
    chances, model = network.rates["probabilities"], pyo.ConcreteModel()
    scenarios, plants, markets = (
        range(len(chances)),
        {p["name"]: p for p in network.plants},
        {m["name"]: m for m in network.markets},
    )
    lanes = [(p, m) for p, row in network.transport.items() for m in row]
    forwards, risk = network.forwards or {}, network.risk or {"weight": 0, "level": 0.9}
    model.built, model.made = (
        pyo.Var(scenarios, plants, bounds=lambda _, s, p: (0, plants[p]["capacity"])) for _ in range(2)
    )
    model.sent, model.shortfall = (
        pyo.Var(scenarios, lanes, bounds=(0, None)),
        pyo.Var(scenarios, bounds=(0, None)),
    )
    model.sold = pyo.Var(list(forwards), bounds=lambda _, c: (-forwards[c]["limit"], forwards[c]["limit"]))
    model.threshold, model.rules = pyo.Var(), pyo.ConstraintList()
    profits, blind = [], TIMINGS.index(network.timing)
    for s in scenarios:
        rate = {None: 1} | {code: values[s] for code, values in network.rates["scenarios"].items()}
        profit = sum(
            (markets[m]["price"] * rate[markets[m].get("currency")] - network.transport[p][m])
            * model.sent[s, p, m]
            for p, m in lanes
        )
        for p, plant in plants.items():
            profit -= (
                plant["cost"] * rate[plant.get("currency")] * model.made[s, p]
                + plant["capacity_cost"] * model.built[s, p]
            )
            model.rules.add(model.made[s, p] <= model.built[s, p])
            model.rules.add(sum(model.sent[s, q, m] for q, m in lanes if q == p) <= model.made[s, p])
            if production:
                model.made[s, p].fix(production[p])
        for m in {m for _, m in lanes}:
            model.rules.add(sum(model.sent[s, p, n] for p, n in lanes if n == m) <= markets[m]["demand"])
        for code, terms in forwards.items():
            profit += model.sold[code] * (
                terms.get("price", chances @ network.rates["scenarios"][code]) - rate[code]
            )
        for variable in [model.built, model.made, model.sent][: blind * (s > 0)]:
            for index in (index for index in variable if index[0] == s and not variable[index].fixed):
                model.rules.add(variable[index] == variable[(0, *index[1:])])
        model.rules.add(model.shortfall[s] >= model.threshold - profit)
        profits.append(profit)
    cvar = model.threshold - sum(chances[s] * model.shortfall[s] for s in scenarios) / (1 - risk["level"])
    mean = sum(chance * profit for chance, profit in zip(chances, profits, strict=True))
    model.objective = pyo.Objective(
        expr=(1 - risk["weight"]) * mean + risk["weight"] * cvar, sense=pyo.maximize
    )
    pyo.SolverFactory("appsi_highs").solve(model)
    return pyo.value(model.objective)


@given(networks())
def test_every_timing_agrees_with_pyomo_and_later_is_never_better(network):
    profits = list(network.timings().to_dict().values())
    assert profits == approx(
        [pyomo_objective(network.replace(timing=timing)) for timing in TIMINGS], abs=1e-6
    )
    assert np.diff(profits).max() <= 1e-7
    plan = network.solve()
    assert plan.perfect_information_value == approx(profits[0] - profits[2], abs=1e-6)
    assert -1e-7 <= plan.stochastic_solution_value <= profits[2] - profits[3] + 1e-6


@given(
    networks(), st.sampled_from(TIMINGS), st.sampled_from([0, 0.3, 1]), st.sampled_from([{}, {"price": 1.05}])
)
def test_risk_and_forwards_agree_with_pyomo(network, timing, weight, price):
    network = network.replace(
        timing=timing, risk={"weight": weight, "level": 0.7}, forwards={"A": {"limit": 5000, **price}}
    )
    plan = network.solve()
    assert (1 - weight) * plan.expected_profit + weight * plan.cvar == approx(
        pyomo_objective(network), abs=1e-5
    )
    assert plan.cvar <= min(plan.value_at_risk, plan.expected_profit) + 1e-7


@given(networks(), hundredths(0, 1))
def test_a_proposed_plan_agrees_with_pyomo(network, share):
    production = {plant["name"]: share * plant["capacity"] for plant in network.plants}
    assert network.evaluate(production=production).expected_profit == approx(
        pyomo_objective(network, production), abs=1e-6
    )


@given(core_firms(discrete_rates), st.sampled_from([(1, 1), (0.0061, 1e6), (170, 1e-5)]))
def test_one_plant_and_two_markets_are_the_core_model_in_any_units(core, scales):
    (yen, units), scenarios = scales, independent(*(market.rate for market in core.markets))
    network = fx.Network(
        plants=[{"name": "plant", "cost": core.cost}],
        markets=[
            {"name": m.name, "price": m.price / yen, "demand": m.demand.mean * units, "currency": m.name}
            for m in core.markets
        ],
        transport={"plant": {m.name: m.transport for m in core.markets}},
        rates={
            "scenarios": {
                m.name: [rates[j] * yen for rates, _ in scenarios] for j, m in enumerate(core.markets)
            },
            "probabilities": [chance for _, chance in scenarios],
        },
    )
    plan, expected = network.solve(), core.solve()
    assert plan.expected_profit / units == approx(expected.expected_profit, rel=1e-9, abs=1e-8)
    assert expected.optimal_range[0] - 1e-8 <= plan.production / units <= expected.optimal_range[1] + 1e-8
    assert plan.perfect_information_value / units == approx(core.perfect_information_value(), abs=1e-7)


def exporter(**changes):
    markets = [
        {"name": "=home", "price": 100, "demand": 10},
        {"name": "US", "price": 100, "demand": 10, "currency": "usd"},
    ]
    rates = {"scenarios": {"USD": [0.5, 0.9, 1.1, 1.5]}}
    entries = {
        "plants": [{"name": "NO", "cost": 90}],
        "markets": markets,
        "transport": {"no": {"=home": 0, "us": 0}},
        "rates": rates,
    }
    return fx.Network(**entries | changes)


def test_results_by_hand():
    plan = exporter(risk={"level": 0.5}).solve()
    assert (plan.production, plan.mean_rate_production, plan.policy) == (10, 20, "production hedging")
    assert plan.profits.tolist() == approx([100, 100, 200, 600])
    assert (plan.stochastic_solution_value, plan.perfect_information_value) == approx((50, 50))
    assert plan.shortage_probability == {"=home": 0.5, "US": 0.5}
    everything = exporter(risk={"level": 0.6}).evaluate(production={"NO": 20})
    assert (everything.value_at_risk, everything.cvar) == approx((100, (-300 * 0.25 + 100 * 0.15) / 0.4))


def test_a_fair_forward_moves_risk_and_not_the_mean():
    network = exporter(timing="after-allocation", forwards={"USD": {"limit": 5000}})
    assert network.solve().forwards == {"USD": 0}
    covered = network.replace(risk={"weight": 0.5}).solve()
    assert (covered.forwards["USD"], covered.expected_profit, covered.cvar) == approx((1000, 200, 200))
    assert network.evaluate(shipments={"NO": {"US": 10}}, forwards={"USD": -300}).expected_profit == approx(
        100
    )


def test_sampled_intervals_cover_the_exact_answer():
    rate = fx.Lognormal(1, 0.25)
    exact = fx.Core(
        cost=90, markets=[{"price": 100, "demand": 10}, {"price": 100, "demand": 10, "rate": rate}]
    )
    covered = []
    for seed in range(12):
        plan = exporter(rates={"sample": {"USD": rate}, "count": 8, "seed": seed}).solve()
        truth, (low, high) = exact.expected_profit(plan.production), plan.out_of_sample_interval
        covered.append((low <= truth <= high, exact.solve().expected_profit - truth <= plan.gap_interval[1]))
    assert np.sum(covered, axis=0).min() >= 10


def test_a_noisy_plan_shows_a_gap():
    network = exporter(
        plants=[{"name": "NO", "cost": 96}],
        rates={"sample": {"USD": fx.Lognormal(1, 0.25)}, "count": 2, "seed": 3},
    )
    plans = [network.replace(rates={**network.rates, "seed": seed}).solve() for seed in range(6)]
    assert {(plan.production, plan.gap_interval[1] > 50) for plan in plans} == {(10, False), (20, True)}


def test_samples_are_seeded_and_correlated():
    laws = {code: {"dist": "lognormal", "mean": 1, "sd": 0.1} for code in ("USD", "JPY")}
    first, again = (
        exporter(rates={"sample": laws, "correlation": -0.6, "count": 4000}).evaluate(production={})
        for _ in range(2)
    )
    assert np.array_equal(first.rates["JPY"], again.rates["JPY"])
    assert np.corrcoef(np.log(list(first.rates.values())))[0, 1] == approx(-0.6, abs=0.03)


@pytest.mark.parametrize("dist", ["empirical", "lognormal"])
def test_rates_from_history(dist):
    rates = {"history": "ecb", "home": "EUR", "horizon": "3m", "dist": dist, "count": 500}
    changes = {"rates": rates, "markets.France.currency": "USD", "plants.Lyon.currency": "eur"}
    plan = fx.load(ROOT / "examples/network.yaml", changes).solve(assess=False)
    fitted = fx.calibrate([fx.ecb_rates("EUR", code) for code in ("JPY", "USD")], "EUR", "3m")
    assert (plan.spot_rates, set(plan.rates["EUR"])) == (fitted.directions, {1})
    assert np.corrcoef(plan.rates["JPY"], plan.rates["USD"])[0, 1] == approx(
        fitted.correlations[0, 1], abs=0.1
    )


def test_tables(tmp_path, command):
    plan = exporter().solve()
    assert plan.tables()["shipments"].units.sum() == 40
    plan.to_csv(tmp_path)
    assert list(csv.reader((tmp_path / "markets.csv").read_text(encoding="utf-8").splitlines()))[1] == [
        "'=home",
        "5.0",
        "0.5",
    ]
    assert "already exists" in command("solve", EXAMPLE, "--csv", tmp_path)[2]
    proposed = json.loads(command("solve", EXAMPLE, "--plan", "Lyon=100", "--json")[1])
    assert proposed["expected_profit"] == approx(3800 + 0.25 * 80 * (108 - 98))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"plants.Osaka.currency": "JYP"}, "plants.Osaka.currency: JYP has no rates"),
        ({"plants.Osaka.capacity": -1}, "plants.Osaka.capacity: must not be negative"),
        ({"markets.Japan.demnd": 1}, "markets.Japan.demnd: unknown key. Did you mean 'demand'"),
        ({"markets.Japan.name": "france"}, "markets: two are named"),
        ({"transport.Lyon.Japn": 1}, "transport.Lyon.Japn: is not a known market. Did you mean 'Japan'"),
        ({"transport.Lyon.Japan": "nan"}, "transport.Lyon.Japan: must be a finite"),
        ({"rates.scenarios.USD": [1]}, "rates.scenarios.USD: has 1 values, but JPY has 3"),
        ({"rates.scenarios.JPY.2": -1}, "rates.scenarios.JPY: must not be negative"),
        ({"rates.probabilities": [0.5, 0.5]}, "rates.probabilities: has 2 entries for 3"),
        (
            {"rates": {"sample": dict.fromkeys(["JPY", "A", "B"], 1), "correlation": -0.9}},
            "rates.correlation: is impossible",
        ),
        (
            {"rates": {"sample": {"JPY": 1}, "count": 1e9}},
            "rates.count: must be a whole number from 2 to 100,000",
        ),
        (
            {"rates": {"sample": dict.fromkeys(["JPY", *"ABCDEFGHIJK"], 1), "count": 1e5}},
            "the limit is 1,000,000",
        ),
        ({"forwards": {"USD": {"limit": 1}}}, "forwards.USD: is not a known currency"),
        ({"forwards": {"JPY": {}}}, "forwards.JPY.limit: is missing"),
        ({"risk": {"weight": 2}}, "risk.weight: must be between 0 and 1"),
        ({"timing": "later"}, "timing: 'later' is not known"),
    ],
)
def test_errors_name_what_is_at_fault(changes, message):
    with pytest.raises(fx.InputError, match=message):
        fx.load(EXAMPLE, changes)


@pytest.mark.parametrize(
    ("timing", "plan", "message"),
    [
        (
            "after-production",
            {"production": {"Lyon": 151}},
            "production.Lyon: 151 units exceed its capacity of 150",
        ),
        ("after-capacity", {"production": {"Lyon": 1}}, "a plan consists of capacity"),
        (
            "after-allocation",
            {"shipments": {"Lyon": {"Japan": 81}}},
            "shipments.Japan: 81 units exceed its demand",
        ),
        (
            "after-allocation",
            {"shipments": {"Osaka": {"France": 1}}},
            "shipments.Osaka.France: this lane is closed",
        ),
        (
            "after-production",
            {"production": {}, "forwards": {"JPY": 1}},
            "forwards.JPY: the network offers none",
        ),
    ],
)
def test_impossible_plans_are_refused(timing, plan, message):
    with pytest.raises(fx.InputError, match=message):
        fx.load(EXAMPLE, {"timing": timing, "transport.Osaka": {"Japan": 2}}).evaluate(**plan)


@pytest.mark.parametrize("timing", TIMINGS)
def test_vast_numbers_that_mean_never_or_no_limit_change_nothing(timing):
    plain = fx.load(EXAMPLE, {"timing": timing})
    padded = plain.replace(
        plants=[*plain.plants, {"name": "Dear", "cost": 1e12, "capacity": 1e3}],
        markets=[*plain.markets, {"name": "Scrap", "price": 0, "demand": 1e30}],
        transport={**plain.transport, "Dear": {"France": 1e11, "Scrap": 0}},
    )
    assert padded.solve().expected_profit == approx(plain.solve().expected_profit, rel=1e-10)
    with pytest.raises(fx.InputError, match="markets.Scrap.demand: is more than"):
        padded.replace(plants=[*plain.plants, {"name": "Dear", "cost": 1}])


def test_an_unused_forward_does_not_widen_the_gap():
    network = exporter(rates={"sample": {"USD": fx.Lognormal(1, 0.2)}, "count": 200})
    assert network.replace(forwards={"USD": {"limit": 1e6}}).solve().gap_interval == approx(
        network.solve().gap_interval
    )
