"""The network model beside Pyomo and mpi-sppy."""

import contextlib
import io
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyomo.environ as pyo

import fxcore as fx
from benchmarks.measure import Row, command, duration, timed


def instance(count: int) -> dict[str, Any]:
    """Five plants, twenty markets and four foreign currencies, with margins thin enough for hedging."""
    generator, codes = np.random.default_rng(0), [{}, *({"currency": code} for code in "ABCD")]
    plants = [
        {"name": f"p{i}", "cost": generator.uniform(70, 85), "capacity": 500, **codes[i]} for i in range(5)
    ]
    markets = [
        {
            "name": f"m{j}",
            "price": generator.uniform(90, 110),
            "demand": generator.uniform(50, 150),
            **codes[j % 5],
        }
        for j in range(20)
    ]
    transport = {p["name"]: {m["name"]: generator.uniform(2, 15) for m in markets} for p in plants}
    rates = {code: fx.Lognormal(1, 0.2).sample(count, generator) for code in "ABCD"}
    return {"plants": plants, "markets": markets, "transport": transport, "rates": {"scenarios": rates}}


def _pyomo_model(data: dict[str, Any], scenarios: Any) -> Any:
    plants, markets = data["plants"], data["markets"]
    model, each_plant, each_market = pyo.ConcreteModel(), range(len(plants)), range(len(markets))

    def rate(site: dict[str, Any], s: int) -> float:
        return data["rates"]["scenarios"][site["currency"]][s] if "currency" in site else 1.0

    model.made = pyo.Var(each_plant, bounds=lambda _, i: (0, plants[i]["capacity"]))
    model.sent = pyo.Var(scenarios, each_plant, each_market, bounds=(0, None))
    model.supply = pyo.Constraint(
        scenarios, each_plant, rule=lambda m, s, i: sum(m.sent[s, i, j] for j in each_market) <= m.made[i]
    )
    model.demand = pyo.Constraint(
        scenarios,
        each_market,
        rule=lambda m, s, j: sum(m.sent[s, i, j] for i in each_plant) <= markets[j]["demand"],
    )
    earned = pyo.quicksum(
        (markets[j]["price"] * rate(markets[j], s) - data["transport"][f"p{i}"][f"m{j}"])
        * model.sent[s, i, j]
        for s, i, j in model.sent
    )
    spent = pyo.quicksum(
        plants[i]["cost"] * rate(plants[i], s) * model.made[i] for s in scenarios for i in each_plant
    )
    model.loss = pyo.Objective(expr=(spent - earned) / len(scenarios))
    return model


def _with_pyomo(data: dict[str, Any], count: int) -> float:
    model = _pyomo_model(data, range(count))
    pyo.SolverFactory("appsi_highs").solve(model)
    return -pyo.value(model.loss)


def _with_mpi_sppy(data: dict[str, Any], count: int) -> float:
    with contextlib.redirect_stdout(io.StringIO()):
        from mpisppy.opt.ef import ExtensiveForm
        from mpisppy.utils.sputils import attach_root_node

        def scenario(name: str) -> Any:
            model = _pyomo_model(data, [int(name[1:])])
            attach_root_node(model, 0, [model.made])
            model._mpisppy_probability = 1 / count
            return model

        whole = ExtensiveForm({"solver": "appsi_highs"}, [f"s{s}" for s in range(count)], scenario)
        whole.solve_extensive_form()
        return -whole.get_objective_value()


def networks() -> Iterator[Row]:
    for count, goal in ((200, 2), (600, 2), (2000, 1)):
        yield _compare(count, goal)
    seconds, memory = timed(lambda: command("benchmarks.network"))
    measured = f"{duration(seconds)}, {memory:.0f} MB"
    yield Row("The same as a whole process, with VSS and EVPI", measured, {"< 1 GB": memory < 1000})


def _compare(count: int, goal: float) -> Row:
    data = instance(count)
    ours, plan = timed(lambda: fx.Network(**data).solve(assess=False), 3)
    (pyomo, first), (sppy, second) = (
        timed(lambda: _with_pyomo(data, count)),
        timed(lambda: _with_mpi_sppy(data, count)),
    )
    error = max(abs(plan.expected_profit / other - 1) for other in (first, second))
    beside = f"Pyomo + HiGHS: {duration(pyomo)}, {pyomo / ours:.1f}×; mpi-sppy: {duration(sppy)}"
    goals = {f"≥ {goal}× Pyomo": pyomo / ours >= goal, "error < 1e-7": error < 1e-7}
    return Row(f"Network 5 × 20, {count:,} scenarios", duration(ours), goals, beside, f"agree to {error:.0e}")


BENCHMARKS = [networks]

if __name__ == "__main__":
    print(fx.Network(**instance(2000)).solve())
