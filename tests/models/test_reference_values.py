"""Values found elsewhere: the brute-force cases, and numbers from textbooks."""

from fractions import Fraction as F
from math import exp, expm1, sqrt

import pytest
from firms import CASES
from pytest import approx

import fxcore as fx

SECTION_3 = [name for name, case in CASES.items() if case["scenario"]["model"] in ("core", "multiperiod")]


@pytest.mark.parametrize("name", SECTION_3)
def test_section_3_cases(name):
    plan, expected = fx.solve(CASES[name]["scenario"]), CASES[name]["expected"]
    assert plan.production == expected["production"]
    # The next test shows that one recorded value is itself 1.6e-6 off; the others have nine figures.
    assert plan.expected_profit == approx(
        expected["expected_profit"], rel=2e-6 if name == "multiperiod-2" else 1e-8
    )


def test_multiperiod_2_in_exact_fractions():
    """Each period makes 62, sells all of it, and moves 32 abroad when the margin there beats 90."""
    top, width = 101 * F("1.74") - 21, 101 * (F("1.74") - F("0.09"))
    exact = 2 * ((90 - 78) * 62 + 32 * (top - 90) ** 2 / (2 * width))
    assert fx.solve(CASES["multiperiod-2"]["scenario"]).expected_profit == approx(float(exact), rel=1e-13)


# From QuantLib's test suite, which credits the first three to Haug, Option Pricing Formulas (1998),
# and the rest to a spreadsheet by Firth. Assets are (spot, yield, volatility).
TWO_ALIKE = [(100, 0, 0.3)] * 2
OPTIONS = [
    ("B1", [(60, 0, 0.3)], 65, 0.08, 0.25, 0, 2.1334, 1e-4),
    ("B1", [(1.56, 0.08, 0.12)], 1.6, 0.06, 0.5, 0, 0.0291, 1e-4),
    ("A", [(100, 0.06, 0.11), (105, 0.09, 0.16)], 98, 0.05, 0.5, 0.63, 8.0701, 2e-4),
    *(
        ("A", TWO_ALIKE, 100, 0.05, 1, rho, v, 2e-3)
        for rho, v in ((0.1, 24.049), (0.5, 21.619), (0.9, 17.565))
    ),
    *(("C", TWO_ALIKE, 100, 0.05, 1, rho, v, 2e-3) for rho, v in ((0.1, 4.413), (0.5, 6.844), (0.9, 10.898))),
]


@pytest.mark.parametrize(
    ("name", "assets", "strike", "interest", "years", "rho", "value", "tolerance"), OPTIONS
)
def test_marginal_values_are_option_prices(name, assets, strike, interest, years, rho, value, tolerance):
    markets = []
    for spot, dividend, volatility in assets:
        mean = spot * exp((interest - dividend) * years)
        rate = fx.Lognormal(mean, mean * sqrt(expm1(volatility**2 * years)))
        markets.append({"price": 1, "transport": strike, "demand": 1, "rate": rate})
    values = fx.Core(cost=1, markets=markets, correlation=rho).marginal_values()
    assert exp(-interest * years) * getattr(values, name) == approx(value, abs=tolerance)
