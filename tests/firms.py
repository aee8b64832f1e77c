"""Scenarios and Hypothesis strategies shared by the tests."""

import json
from pathlib import Path

import numpy as np
from hypothesis import strategies as st
from price_lists import PriceList

import fxcore as fx

ROOT = Path(__file__).parent.parent
CASES = {case["id"]: case for case in json.loads((ROOT / "tests/cases.json").read_text(encoding="utf-8"))}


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


CURVES = st.one_of(
    st.builds(fx.Linear, hundredths(100, 250), hundredths(0.5, 2)),
    st.builds(fx.Exponential, hundredths(100, 300), hundredths(0.8, 3).map(lambda b: b / 100)),
    st.builds(fx.Isoelastic, hundredths(300, 900), hundredths(0.35, 0.7)),
)


@st.composite
def shocks(draw, curve, smooth):
    additive = not isinstance(curve, fx.Isoelastic) and draw(st.booleans())
    if smooth:
        width = draw(hundredths(0.05, 1))
        if additive:
            return fx.Shock(
                "additive",
                draw(st.sampled_from([fx.Uniform(-40 * width, 40 * width), fx.Normal(0, 20 * width)])),
            )
        laws = [kind(1, width / 1.5) for kind in (fx.Lognormal, fx.Gamma, fx.Normal)]
        return fx.Shock("multiplicative", draw(st.sampled_from([*laws, fx.Uniform(1 - width, 1 + width)])))
    law = draw(discrete(st.integers(0, 30)).filter(lambda law: law.mean > 0))
    values = 3 * (law.values - law.mean) if additive else law.values / law.mean
    return fx.Shock("additive" if additive else "multiplicative", fx.Discrete(values, law.probabilities))


smooth_demands = st.one_of(
    *(
        st.builds(kind, hundredths(40, 150), hundredths(5, 70))
        for kind in (fx.Lognormal, fx.Gamma, fx.Normal)
    ),
    st.builds(fx.Uniform, hundredths(-10, 60), hundredths(70, 200)),
)


@st.composite
def later_firms(draw, model, smooth=False, both_foreign=False):
    """A firm for a model of §§4–6: all discrete, or with smooth and discrete laws mixed."""
    pair, foreign = [], draw(st.sampled_from([1, 1, 0]))
    for j in (0, 1):
        market = {"transport": draw(tens) / 2}
        if j == foreign or both_foreign:
            market["rate"] = draw(any_rates if smooth else discrete_rates)
        is_smooth = smooth and draw(st.sampled_from([True, True, False]))
        if model.startswith("demand"):
            market |= {
                "price": 60 + draw(tens),
                "demand": draw(smooth_demands if is_smooth else discrete(tens)),
            }
        else:
            market["curve"] = draw(CURVES)
            if model not in ("price-early", "price-late"):
                market["shock"] = draw(shocks(market["curve"], is_smooth))
        pair.append(market)
    return fx.load({"model": model, "cost": 15 + draw(tens), "markets": pair})


def seeded_firm(model, seed, smooth=False):
    """A firm with demand curves of any kind. Its laws are all discrete, unless they may be ``smooth``."""
    random = np.random.default_rng(seed)
    between = random.uniform

    def law(sd):
        if smooth and between() < 0.75:
            return random.choice([fx.Lognormal(1, sd), fx.Gamma(1, sd), fx.Uniform(1 - sd, 1 + sd)])
        values = random.lognormal(0, 1.5 * sd, random.integers(2, 5))
        return fx.Discrete(values / values.mean())

    def market(foreign):
        ends, prices = np.cumsum(between(10, 60, 4)), np.sort(between(40, 250, 4))[::-1]
        curves = [
            fx.Linear(between(100, 280), between(0.5, 2)),
            fx.Exponential(between(100, 300), between(0.008, 0.03)),
            fx.Isoelastic(between(300, 900), between(0.35, 0.7)),
            np.column_stack([ends - ends[0], prices]).tolist(),
            PriceList(ends, prices),
        ]
        entries = {"curve": curves[random.integers(5)], "transport": between(0, 130 if foreign else 40)}
        if foreign:
            entries["rate"] = law(between(0.05, 0.5))
        if model not in ("price-early", "price-late"):
            shock = law(between(0.05, 0.5))
            if isinstance(entries["curve"], fx.Isoelastic) or between() < 0.5:
                return entries | {"shock": fx.Shock("multiplicative", shock)}
            noise = fx.Discrete(40 * (shock.values - 1)) if shock.countable else fx.Normal(0, 40 * shock.sd)
            entries["shock"] = fx.Shock("additive", noise)
        return entries

    return fx.load(
        {"model": model, "cost": between(15, 170), "markets": [market(between() < 0.3), market(True)]}
    )
