import numpy as np
import pytest
from pytest import approx
from scipy import stats

import fxcore as fx
from fxcore.laws.continuous import Semicircle
from fxcore.laws.convert import join

STEPS = fx.Discrete([0.5, 1, 1.6], [0.3, 0.5, 0.2])
JOINTS = {
    "independent": (fx.Gamma(1, 0.4), fx.Uniform(0.2, 1.7), 0, "gaussian"),
    "smooth-steps": (fx.Lognormal(1, 0.4), STEPS, 0, "gaussian"),
    "copula": (fx.Lognormal(1, 0.4), fx.Uniform(0.2, 1.7), -0.6, "gaussian"),
    "copula-steps": (STEPS, fx.Lognormal(1, 0.4), 0.7, "gaussian"),
    "opposed": (fx.Lognormal(1, 0.4), fx.Gamma(1, 0.3), -1, "gaussian"),
    "ellipse": (Semicircle(1, 0.4), Semicircle(0.9, 0.2), -0.4, "ellipse"),
    "segment": (Semicircle(1, 0.4), Semicircle(0.9, 0.2), 1, "ellipse"),
}


@pytest.mark.parametrize("name", JOINTS)
def test_three_routes_to_the_same_numbers(name):
    rates = join(*JOINTS[name])
    e1, e2 = rates.sample(400_000, np.random.default_rng(1))

    def smaller(e1, e2):
        return np.maximum(np.minimum(100 * e1 - 60, 90 * e2 - 30), 0)

    assert rates.smaller_margin(100, 60, 90, 30) == approx(smaller(e1, e2).mean(), abs=0.15)
    assert rates.smaller_margin(100, 60, 90, 30) == approx(rates.expect(smaller, 10), rel=1e-7)
    assert rates.chance([(1, 0, 1.1), (0, 1, 1.0)]) == approx(rates.both_at_most(1.1, 1.0), abs=1e-8)
    assert rates.chance([(1, -1, 0.1), (-1, 0, -0.7)]) == approx(
        np.mean((e1 - e2 <= 0.1) & (e1 >= 0.7)), abs=0.003
    )


@pytest.mark.parametrize("rho", [-0.95, -0.2, 0.6])
@pytest.mark.parametrize("point", [(0.5, 0.5), (0.5, 0.2), (0.1, 0.7), (0.9, 0.99), (0, 0.4), (1, 0.4)])
def test_the_copula_is_the_bivariate_normal(rho, point):
    expected = stats.multivariate_normal(cov=[[1, rho], [rho, 1]]).cdf(
        np.clip(stats.norm.ppf(point), -30, 30)
    )
    assert join(fx.Uniform(0, 1), fx.Uniform(0, 1), rho, "gaussian").both_at_most(*point) == approx(
        expected, abs=1e-7
    )


@pytest.mark.parametrize("rho", [-0.9, 0, 0.5])
def test_the_ellipse_is_equation_10(rho):
    u1, u2 = np.meshgrid(*[(np.arange(2000) + 0.5) / 1000 - 1] * 2)
    inside = u1**2 - 2 * rho * u1 * u2 + u2**2 < 1 - rho**2
    e1, e2 = 1 + 0.8 * u1[inside], 0.9 + 0.4 * u2[inside]
    rates = join(Semicircle(1, 0.4), Semicircle(0.9, 0.2), rho, "ellipse")
    worse = np.maximum(np.minimum(100 * e1 - 60, 90 * e2 - 55), 0)
    assert rates.smaller_margin(100, 60, 90, 55) == approx(worse.mean(), rel=1e-4)
    for x1, x2 in ((0.3, 1.25), (1.7, 1.25), (1.2, 0.6), (5, 1)):
        assert rates.both_at_most(x1, x2) == approx(np.mean((e1 <= x1) & (e2 <= x2)), abs=6e-4)
