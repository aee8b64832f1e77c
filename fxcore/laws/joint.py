"""The two markets' exchange rates, taken together."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TypeGuard

import numpy as np
from scipy.special import ndtr, ndtri, owens_t

from fxcore.laws.base import SCORES, Law, normal_density
from fxcore.laws.continuous import Normal
from fxcore.laws.discrete import Discrete, Fixed
from fxcore.laws.tabulated import TabulatedLaw
from fxcore.numerics import Array, Function, Pair, Rows, Values, tolerances
from fxcore.numerics.panels import edges_between, integrate
from fxcore.numerics.tolerances import HUGE, TINY

# (a, b, limit) stands for the event a·e1 + b·e2 ≤ limit.
HalfPlane = tuple[float, float, float]
OfRates = Callable[[Array, Array], Array]

_MOST_VALUES_TO_LOOP_OVER = 100
_PANELS_AT_ONCE = 500_000
_CONDITIONAL_SCORES = np.linspace(-7, 7, 29)

_OPTION_TOLERANCE = 1e-12  # the integral behind E[λ_C], which §3 treats as a closed form
# The same inside another integral, whose cautious estimate of error allows it.
_NESTED_OPTION_TOLERANCE = 1e-10
# An expectation over one rate must be finer than the one over both that it is inside.
_INNER_TOLERANCE = 1e-10


class Joint:
    """Two rates joined by a Gaussian copula; independent when ``correlation`` is 0."""

    def __init__(self, first: Law, second: Law, correlation: float = 0.0) -> None:
        self.laws = first, second
        self._conditionals: dict[float, Law] = {}
        self.fixed = first.fixed and second.fixed
        self.correlation = 0.0 if first.fixed or second.fixed else correlation
        self._residual = (1 - self.correlation**2) ** 0.5
        self.independent = not self.correlation and type(self) is Joint

    @property
    def is_quick(self) -> bool:
        """Whether ``smaller_margin`` is a closed form, or a sum of a few."""
        return any(
            law.fixed or (self.independent and law.countable and len(law.knots) <= 4) for law in self.laws
        )

    def both_at_most(self, x1: Values, x2: Values) -> Array:
        """Pr(e1 ≤ x1 and e2 ≤ x2)."""
        return self._copula(self.laws[0].cdf(x1), self.laws[1].cdf(x2))

    def smaller_margin(self, r1: Values, t1: Values, r2: Values, t2: Values) -> Array:
        """E[min(m1, m2)⁺] with m_j = r_j·e_j − t_j: the paper's E[λ_C], Eq. (8)."""
        first, second = self.laws
        if first.fixed:
            return _smaller_than_known(second, r2, t2, known=r1 * first.mean - t1)
        if second.fixed:
            return _smaller_than_known(first, r1, t1, known=r2 * second.mean - t2)
        if self.independent and _few_values(first):
            return _smaller_than_listed(second, r2, t2, first, r1, t1)
        if self.independent and _few_values(second):
            return _smaller_than_listed(first, r1, t1, second, r2, t2)
        terms = np.broadcast_arrays(np.maximum(r1, TINY), t1, np.maximum(r2, TINY), t2)
        if not terms[0].size:
            return np.zeros(terms[0].shape)
        columns = np.stack([term.ravel() for term in terms], dtype=float)[:, :, None]
        panels = min(len(first.knots) + len(second.knots), _PANELS_AT_ONCE - 1)
        blocks = np.array_split(columns, 1 + terms[0].size * panels // _PANELS_AT_ONCE, axis=1)
        return np.concatenate([self._smaller_margin(*block) for block in blocks]).reshape(terms[0].shape)

    def chance(self, half_planes: Sequence[HalfPlane]) -> float:
        """The probability that the rates lie in all of the half-planes."""
        first, second = self.laws
        if self.independent:
            if second.countable and not first.countable:
                return Joint(second, first).chance([(b, a, limit) for a, b, limit in half_planes])
            return float(first.expectation(lambda e1, _: _slice(half_planes, e1, second.cdf), size=1.0)[0])

        def given(score: Array, _: Rows) -> Array:
            inside = _slice(half_planes, first.at_score(score), lambda x: self._second_cdf(score, x))
            return inside * normal_density(score)

        edges = edges_between(SCORES[0], SCORES[-1], first.score_knots, np.arange(-6, 6, 0.05))
        return float(integrate(given, edges, 1.0)[0])

    def expect(self, function: OfRates, size: float = 0.0) -> float:
        """E[function(e1, e2)], to about 1e-8 of itself or of ``size``."""
        # Independent rates are integrated as they are; dependent ones through two independent scores.
        outer, inner = self.laws if self.independent else (Normal(0, 1), Normal(0, 1))

        def value(u: Array, v: Array) -> Array:
            return function(*np.broadcast_arrays(*((u, v) if self.independent else self.from_scores(u, v))))

        def given(u: Array, _: Rows) -> Array:
            column = u.reshape(-1, 1)
            means = inner.expectation(
                lambda v, rows: value(column[rows], v),
                u.size,
                size=size,
                tolerance=_INNER_TOLERANCE,
            )
            return means.reshape(u.shape)

        return float(outer.expectation(given, size=size, tolerance=tolerances.EXPECTATION)[0])

    def expect_given(
        self, j: int, function: Callable[[float, Law], float], size: float, tolerance: float
    ) -> float:
        """The mean, over rate j, of ``function(its value, the law of the other rate given that value)``."""
        if j:
            return self._swapped.expect_given(0, function, size, tolerance)
        first, second = self.laws
        if self.independent:
            each = np.vectorize(lambda rate: function(rate, second))
            return float(first.expectation(lambda rates, _: each(rates), size=size, tolerance=tolerance)[0])
        each = np.vectorize(lambda score: function(float(first.at_score(score)), self._second_given(score)))
        edges = edges_between(SCORES[0], SCORES[-1], first.score_knots)
        return float(integrate(lambda z, _: each(z) * normal_density(z), edges, size, tolerance)[0])

    def sample(self, count: int, generator: np.random.Generator) -> Pair[Array]:
        """Independent draws of (e1, e2)."""
        return self.from_scores(*generator.standard_normal((2, count)))

    def from_scores(self, z1: Array, z2: Array) -> Pair[Array]:
        """Map two independent standard normal scores to the rates."""
        return self.laws[0].at_score(z1), self.laws[1].at_score(self.correlation * z1 + self._residual * z2)

    @cached_property
    def _swapped(self) -> "Joint":
        return type(self)(self.laws[1], self.laws[0], self.correlation)

    def _second_given(self, z1: float) -> Law:
        """The law of e2 given the first rate's score. Integrals come back to the same scores, so it is kept."""
        if z1 not in self._conditionals:
            self._conditionals[z1] = self._conditional(np.array(z1))
        return self._conditionals[z1]

    def _conditional(self, z1: Array) -> Law:
        second, (_, edges) = self.laws[1], self.from_scores(z1, _CONDITIONAL_SCORES)
        if edges[0] == edges[-1]:
            return Fixed(float(edges[0]))
        if second.countable:
            return Discrete(second.knots, np.diff(self._second_cdf(z1, second.knots), prepend=0).clip(0))
        return TabulatedLaw(lambda x: 1 - self._second_cdf(z1, x), edges, second.mean, tolerances.EXPECTATION)

    def _second_cdf(self, z1: Array, x: Array) -> Array:
        """Pr(e2 ≤ x) given the first rate's score."""
        return ndtr((ndtri(self.laws[1].cdf(x)) - self.correlation * z1) / max(self._residual, TINY))

    def _both_above(self, x1: Values, x2: Values) -> Array:
        return self._copula(self.laws[0].sf(x1), self.laws[1].sf(x2))

    def _smaller_margin(self, r1: Array, t1: Array, r2: Array, t2: Array) -> Array:
        # A positive quantity's mean is the integral of its chance of exceeding each level.
        knots1, knots2 = r1 * self.laws[0].knots - t1, r2 * self.laws[1].knots - t2
        top = np.maximum(np.minimum(knots1.max(axis=1), knots2.max(axis=1)), 0)
        size = np.minimum(r1 * self.laws[0].mean + np.abs(t1), r2 * self.laws[1].mean + np.abs(t2))[:, 0]
        return integrate(
            lambda level, at: self._both_above((level + t1[at]) / r1[at], (level + t2[at]) / r2[at]),
            edges_between(0.0, top, knots1, knots2),
            size,
            _OPTION_TOLERANCE if len(r1) == 1 else _NESTED_OPTION_TOLERANCE,
        )

    def _copula(self, u: Array, v: Array) -> Array:
        """The Gaussian copula, by Owen's T function."""
        rho = self.correlation
        if not rho:
            return u * v
        least, most = np.maximum(u + v - 1, 0), np.minimum(u, v)
        if abs(rho) == 1:
            return most if rho > 0 else least
        h, k = (np.where(p == 0.5, TINY, np.clip(ndtri(p), -40, 40)) for p in (u, v))
        wedges = owens_t(h, (k / h - rho) / self._residual) + owens_t(k, (h / k - rho) / self._residual)
        return np.clip((u + v - (h * k < 0)) / 2 - wedges, least, most)


def _few_values(law: Law) -> TypeGuard[Discrete]:
    return isinstance(law, Discrete) and len(law.values) <= _MOST_VALUES_TO_LOOP_OVER


def _smaller_than_known(law: Law, r: Values, t: Values, known: Values) -> Array:
    """E[min(r·e − t, known)⁺]: a call struck at t, less one struck ``known`` higher."""
    return np.maximum(law.capped_mean(r, t + np.maximum(known, 0)) - law.capped_mean(r, t), 0)


def _smaller_than_listed(
    law: Law, r: Values, t: Values, other: Discrete, price: Values, cost: Values
) -> Array:
    """The same, averaged over the other market's margins ``price·e − cost``."""
    outcomes = zip(other.values, other.probabilities, strict=True)
    return np.asarray(sum(p * _smaller_than_known(law, r, t, price * e - cost) for e, p in outcomes))


def _slice(half_planes: Sequence[HalfPlane], e1: Array, second_cdf: Function) -> Array:
    """The probability that e2 falls in the interval that the half-planes leave for it, given e1."""
    low, high = np.full(e1.shape, -1.0), np.full(e1.shape, HUGE)
    for a, b, limit in half_planes:
        room = limit - a * e1
        if b > 0:
            high = np.minimum(high, room / b)
        elif b < 0:
            low = np.maximum(low, np.nextafter(room / b, -np.inf))
        else:
            high = np.where(room >= 0, high, -1.0)
    return np.maximum(second_cdf(high) - second_cdf(low), 0)
