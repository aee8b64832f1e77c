"""Single solves."""

import json
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pyomo.environ as pyo
from scipy import stats

import fxcore as fx
from benchmarks.measure import ROOT, Row, duration, slowest, timed
from tests.chapter_firm import problems


def example_firm() -> fx.Core:
    home = fx.Market("home", price=100, transport=5, demand=100)
    export = fx.Market("export", price=100, transport=10, demand=80, rate=fx.Lognormal(1, 0.3))
    return fx.Core(cost=85, markets=[home, export])


def exact_profit(cost: Any, sd: Any) -> Any:
    """The example firm's best profit by Black's formula, with none of fxcore."""
    sigma = np.sqrt(np.log1p(sd**2))

    def call(strike: float) -> Any:
        d = np.log(100 / strike) / sigma + sigma / 2
        return 100 * stats.norm.cdf(d) - strike * stats.norm.cdf(d - sigma)

    steps = ((80, 95 + call(105)), (20, 95), (80, call(10) - call(105)))
    return sum(units * np.maximum(value - cost, 0) for units, value in steps)


def export_margins(count: int) -> Any:
    """Equally likely margins on the example firm's exports, with none of fxcore."""
    sigma = np.sqrt(np.log1p(0.3**2))
    return 100 * np.random.default_rng(0).lognormal(-(sigma**2) / 2, sigma, count) - 10


def _pyomo_profit(count: int) -> float:
    margins = export_margins(count)
    model, scenarios = pyo.ConcreteModel(), range(count)
    model.made = pyo.Var(bounds=(0, None))
    model.home, model.export = pyo.Var(scenarios, bounds=(0, 100)), pyo.Var(scenarios, bounds=(0, 80))
    model.stock = pyo.Constraint(scenarios, rule=lambda m, s: m.home[s] + m.export[s] <= m.made)
    earned = pyo.quicksum(95 * model.home[s] + margins[s] * model.export[s] for s in scenarios)
    model.profit = pyo.Objective(expr=earned / count - 85 * model.made, sense=pyo.maximize)
    pyo.SolverFactory("appsi_highs").solve(model)
    return pyo.value(model.profit)


def core() -> Iterator[Row]:
    exact = exact_profit(85, 0.3)
    ours, plan = timed(lambda: example_firm().solve(), 2000)
    theirs, sampled = timed(lambda: _pyomo_profit(10_000), 3)
    error = abs(plan.expected_profit / exact - 1)
    yield Row(
        "Core model, built and solved",
        duration(ours),
        {"≥ 10,000×": theirs / ours >= 10_000, "error < 1e-12": error < 1e-12},
        f"Pyomo + HiGHS, 10,000 scenarios: {duration(theirs)}, {theirs / ours:,.0f}×",
        f"{error:.0e}; sampling {abs(sampled / exact - 1):.1%}",
    )


def newsvendor() -> Iterator[Row]:
    from stockpyl.newsvendor import newsvendor_continuous

    demand = stats.gamma(16, scale=6.25)
    ours, plan = timed(
        lambda: fx.DemandLate(
            cost=3, markets=[fx.Market("shop", price=10, demand=fx.Gamma(100, 25))]
        ).solve(),
        200,
    )
    theirs, (_, mismatch) = timed(lambda: newsvendor_continuous(3, 7, demand), 10)
    error = abs(plan.expected_profit / (700 - mismatch) - 1)
    beside = f"stockpyl: {duration(theirs)}, {theirs / ours:.0f}×"
    goals = {"≥ 10×": theirs / ours >= 10}
    yield Row("Newsvendor, gamma demand", duration(ours), goals, beside, f"agree to {error:.0e}")


def reference_cases() -> Iterator[Row]:
    cases = json.loads((ROOT / "tests/cases.json").read_text(encoding="utf-8"))
    groups = {
        "§4 and §5.2": (0.25, ("demand-early", "demand-late", "price-late")),
        "§5.1 and §6": (
            3.5,
            (
                "price-early",
                "price-early-demand-early",
                "price-early-demand-late",
                "price-late-demand-late",
                "market-clearing",
            ),
        ),
    }
    for name, (goal, models) in groups.items():
        chosen = [case for case in cases if case["scenario"]["model"] in models]
        error = max(
            abs(fx.solve(case["scenario"]).expected_profit / case["expected"]["expected_profit"] - 1)
            for case in chosen
        )
        _, time = slowest({str(case): partial(fx.solve, case["scenario"]) for case in chosen})
        accuracy = f"within {error:.0e} of brute force"
        yield Row(f"Slowest reference case of {name}", str(time), time.at_most(goal), accuracy=accuracy)


def textbook() -> Iterator[Row]:
    error = max(
        abs(search()["profit"] / fx.solve(scenario).expected_profit - 1)
        for search, scenario in problems().values()
    )
    _, time = slowest({name: search for name, (search, _) in problems().items()})
    accuracy = f"all ten within {error:.1%} of exact"
    yield Row("Slowest textbook model", str(time), time.at_most(3.5), accuracy=accuracy)


BENCHMARKS = [core, newsvendor, reference_cases, textbook]
