"""The slowest kinds of scenario that the docs allow, in every model that takes a shock."""

from collections.abc import Iterator, Mapping
from functools import partial

import fxcore as fx
from benchmarks.measure import Row, gauged, slowest

Entries = Mapping[str, object]
MODELS = ("6.1", "6.2.1", "6.2.2", "6.2.3")
ONE_RATE = (1, fx.Lognormal(1, 0.3))
REAL_RATES = tuple(
    {"history": "ecb", "home": "EUR", "currency": code, "horizon": "1y"} for code in ("USD", "GBP")
)
LOGNORMAL = {"dist": "lognormal", "sd": 0.3}


def scenario(model: str, rates: tuple[object, ...], shock: Entries, correlation: float = 0.0) -> Entries:
    shared = {"curve": fx.Linear(200, 1), "shock": {"form": "multiplicative", **shock}}
    markets = [shared | {"transport": t, "rate": rate} for t, rate in zip((5, 10), rates, strict=True)]
    return {"model": model, "cost": 70, "markets": markets, "correlation": correlation}


def real_currencies() -> Iterator[Row]:
    time, plan = gauged(partial(fx.solve, scenario("6.2.1", REAL_RATES, LOGNORMAL)), 5)
    error = abs(plan.expected_profit / 5609.38854 - 1)
    goals = time.at_most(12) | {"error < 1e-6": error < 1e-6}
    accuracy = f"{error:.0e} from a search on every outcome"
    yield Row("§6.2.1 on two ECB histories", str(time), goals, accuracy=accuracy)


def hard_cases() -> Iterator[Row]:
    values = fx.Lognormal(1, 0.3).sample(200)
    correlated = fx.Lognormal(1, 0.2), fx.Gamma(1, 0.3)
    three = {"dist": "discrete", "values": [0.7, 1, 1.3]}
    many = {"dist": "discrete", "values": values / values.mean()}
    for name, rates, shock, correlation, goal in (
        ("correlated continuous rates", correlated, LOGNORMAL, 0.5, 12),
        ("those rates and shocks of three values", correlated, three, 0.5, 10),
        ("shocks of 200 values", ONE_RATE, many, 0, 15),
        ("gamma shocks of sd 1.5", ONE_RATE, {"dist": "gamma", "sd": 1.5}, 0, 10),
    ):
        model, time = slowest({m: partial(fx.solve, scenario(m, rates, shock, correlation)) for m in MODELS})
        yield Row(f"Slowest model with {name} (§{model})", str(time), time.at_most(goal))


BENCHMARKS = [real_currencies, hard_cases]
