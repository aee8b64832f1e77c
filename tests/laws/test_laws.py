import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.integrate import quad

import fxcore as fx
from fxcore.laws.continuous import Semicircle
from fxcore.laws.convert import as_law

TWINS = [
    (fx.Lognormal(1.2, 0.5), stats.lognorm(np.sqrt(np.log(169 / 144)), scale=1.2 * 12 / 13)),
    (fx.Gamma(1.2, 0.6), stats.gamma(4, scale=0.3)),
    (fx.Gamma(1, 2), stats.gamma(0.25, scale=4)),
    (fx.Normal(1.2, 0.6), stats.norm(1.2, 0.6)),
    (fx.Uniform(0.4, 2), stats.uniform(0.4, 1.6)),
    (Semicircle(1.2, 0.3), stats.semicircular(1.2, 0.6)),
]
OTHERS = [
    stats.triang(0.3, 0.2, 2),
    stats.weibull_min(1.5),
    stats.pareto(3),
    stats.beta(0.7, 2, scale=3),
    stats.t(5),
]


@pytest.mark.parametrize(("law", "frozen"), TWINS + [(as_law(f), f) for f in OTHERS + [f for _, f in TWINS]])
def test_against_scipy_and_plain_quadrature(law, frozen):
    assert (law.mean, law.sd) == approx((frozen.mean(), frozen.std()))
    for x in (-1.0, 0.0, 0.5, 1.1, 1.9, 7.0):
        assert law.sf(x) == approx(frozen.sf(x), abs=1e-10)
        start = frozen.support()[0]
        shortfall = quad(frozen.cdf, start, x, epsabs=1e-12, limit=200)[0] if x > start else 0
        assert law.limited_mean(x) == approx(x - shortfall, abs=2e-8)
    scores = np.array([-3, 0, 0.7, 4])
    assert law.at_score(scores) == approx(frozen.ppf(stats.norm.cdf(scores)))


def test_discrete_scipy_distributions():
    poisson = as_law(stats.poisson(4))
    assert poisson.limited_mean(2) == approx(2 - 2 * np.exp(-4) - 4 * np.exp(-4))
    listed = as_law(stats.rv_discrete(values=([0.5, 1.25], [0.2, 0.8])))
    assert (listed.values.tolist(), listed.mean) == ([0.5, 1.25], approx(1.1))


@pytest.mark.parametrize(
    ("frozen", "reason"),
    [(stats.cauchy(), "finite mean"), (stats.pareto(1.05), "too heavy"), (stats.gamma, "parameters")],
)
def test_unusable_scipy_distributions_are_refused(frozen, reason):
    with pytest.raises(fx.InputError, match=reason):
        as_law(frozen)


@pytest.mark.parametrize(
    "law", [fx.Lognormal(2, 0), fx.Gamma(2, 0), fx.Normal(2, 0), fx.Uniform(2, 2)], ids=repr
)
def test_no_spread_is_a_known_number(law):
    assert law.limited_mean(np.array([1.0, 3.0])) == approx([1, 2])
    assert as_law(law).cdf(np.array([1.999, 2.0])).tolist() == [0, 1]


def test_a_law_is_not_tied_to_the_array_it_came_from():
    values = np.array([1.0, 3.0])
    law = as_law(values)
    values[:] = 0
    assert law.series.tolist() == [1, 3]
    with pytest.raises(AttributeError):
        law.mean = 5


@pytest.mark.parametrize("law", [fx.Lognormal(1, 0.3), fx.Discrete([1, 2], [0.9, 0.1]), 1.5], ids=repr)
def test_a_sticky_chain_keeps_the_mean_of_its_law(law):
    assert fx.MarkovChain.sticky(law, 0, 7).mean == approx(as_law(law).mean)
    assert fx.MarkovChain.sticky(law, 1, 7).fixed
