"""Scenarios and Hypothesis strategies shared by the tests."""

import json
from pathlib import Path

from hypothesis import strategies as st

import fxcore as fx

ROOT = Path(__file__).parent.parent
CASES = {case["id"]: case for case in json.loads((ROOT / "tests/cases.json").read_text())}


def example_u(**changes):
    """Two independent uniform rates, for which every quantity of §3.1 can be found by hand."""
    markets = [
        fx.Market("one", price=100, transport=60, demand=100, rate=fx.Uniform(0, 2)),
        fx.Market("two", price=100, transport=30, demand=60, rate=fx.Uniform(0, 2)),
    ]
    return fx.Core(**{"cost": 35, "markets": markets} | changes)


def hundredths(low, high):
    """Round numbers, so that ties and coincidences turn up."""
    return st.integers(round(100 * low), round(100 * high)).map(lambda n: n / 100)


@st.composite
def discrete(draw, values, most=3):
    points = draw(st.lists(values, min_size=1, max_size=most, unique=True))
    weights = [draw(st.integers(1, 4)) for _ in points]
    return fx.Discrete(points, [weight / sum(weights) for weight in weights])


discrete_rates = discrete(st.integers(0, 20).map(lambda n: n / 10))
smooth_rates = st.one_of(
    st.builds(fx.Lognormal, hundredths(0.6, 1.4), hundredths(0.02, 0.7)),
    st.builds(fx.Gamma, hundredths(0.6, 1.4), hundredths(0.02, 0.7)),
    st.builds(fx.Uniform, hundredths(0, 0.9), hundredths(1, 2)),
)
any_rates = st.one_of(discrete_rates, smooth_rates)
tens = st.integers(0, 12).map(lambda n: 10 * n)


def markets(name, rate, **fixed):
    drawn = {"price": tens.map(lambda n: n + 40), "transport": tens.map(lambda n: n / 2), "demand": tens}
    return st.builds(fx.Market, st.just(name), rate=rate, **drawn | fixed)


def core_firms(rate=any_rates, first_rate=None, **options):
    pair = st.tuples(markets("one", rate if first_rate is None else first_rate), markets("two", rate))
    return st.builds(fx.Core, cost=tens.map(lambda n: n + 5), markets=pair, **options)
