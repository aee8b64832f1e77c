"""The two markets' exchange rates, taken together."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri, owens_t

from fxcore.errors import InputError
from fxcore.laws.base import SCORES, Law, normal_density
from fxcore.laws.continuous import Normal, Semicircle, Uniform
from fxcore.laws.discrete import Discrete, Fixed, Observations
from fxcore.numerics import Array, Rows, Values
from fxcore.numerics.panels import edges_between, integrate

# (a, b, limit) stands for the event a·e1 + b·e2 ≤ limit.
HalfPlane = tuple[float, float, float]


class Joint:
    """Two rates joined by a Gaussian copula; independent when ``correlation`` is 0."""

    def __init__(self, first: Law, second: Law, correlation: float = 0.0) -> None:
        self.laws = first, second
        self.fixed = first.fixed and second.fixed
        self.correlation = 0.0 if first.fixed or second.fixed else correlation
        self._residual = (1 - self.correlation**2) ** 0.5
        self.independent = not self.correlation and type(self) is Joint

    def both_at_most(self, x1: Values, x2: Values) -> Array:
        """Pr(e1 ≤ x1 and e2 ≤ x2)."""
        return self._copula(self.laws[0].cdf(x1), self.laws[1].cdf(x2))

    def smaller_margin(self, r1: Values, t1: Values, r2: Values, t2: Values) -> Array:
        """E[min(m1, m2)⁺] with m_j = r_j·e_j − t_j: the paper's E[λ_C], Eq. (8)."""
        first, second = self.laws
        if first.fixed or second.fixed:
            law, r, t, other = (
                (second, r2, t2, r1 * first.mean - t1)
                if first.fixed
                else (first, r1, t1, r2 * second.mean - t2)
            )
            return np.maximum(law._capped(r, t + np.maximum(other, 0)) - law._capped(r, t), 0)
        for own, law in enumerate(self.laws if self.independent else ()):
            if isinstance(law, Discrete) and len(law.values) <= 100:
                given = (Joint(Fixed(e), second) if own == 0 else Joint(first, Fixed(e)) for e in law.values)
                parts = zip(law.probabilities, given, strict=True)
                return np.asarray(
                    sum(chance * rates.smaller_margin(r1, t1, r2, t2) for chance, rates in parts)
                )
        terms = np.broadcast_arrays(r1, t1, r2, t2)
        if not terms[0].size:
            return np.zeros(terms[0].shape)
        columns = np.stack([term.ravel() for term in terms], dtype=float)[:, :, None]
        columns[::2] = np.maximum(columns[::2], 1e-150)
        count = columns.shape[1]
        blocks = 1 + count * min(len(first._knots) + len(second._knots), 499_999) // 500_000
        values = [self._smaller_margin(*block) for block in np.array_split(columns, blocks, axis=1)]
        return np.concatenate(values).reshape(terms[0].shape)

    def chance(self, half_planes: Sequence[HalfPlane]) -> float:
        """The probability that the rates lie in all of the half-planes."""
        first, second = self.laws
        if self.independent:
            if second._countable and not first._countable:
                return Joint(second, first).chance([(b, a, limit) for a, b, limit in half_planes])
            return float(first._expect(lambda e1, _: _slice(half_planes, e1, second.cdf), size=1.0)[0])

        def given(score: Array, _: Rows) -> Array:
            inside = _slice(half_planes, first.at_score(score), lambda x: self._second_cdf(score, x))
            return inside * normal_density(score)

        edges = edges_between(SCORES[0], SCORES[-1], first._score_knots, np.arange(-6, 6, 0.05))
        return float(integrate(given, edges, 1.0)[0])

    def expect(self, function: Callable[[Array, Array], Any], size: float = 0.0) -> float:
        """E[function(e1, e2)], to about 1e-8 of itself or of ``size``."""
        # Independent rates are integrated as they are; dependent ones through two independent scores.
        outer, inner = self.laws if self.independent else (Normal(0, 1), Normal(0, 1))

        def value(u: Array, v: Array) -> Any:
            return function(*np.broadcast_arrays(*((u, v) if self.independent else self._from_scores(u, v))))

        def given(u: Array, _: Rows) -> Array:
            column = u.reshape(-1, 1)
            means = inner._expect(lambda v, rows: value(column[rows], v), u.size, size, tolerance=1e-10)
            return means.reshape(u.shape)

        return float(outer._expect(given, size=size, tolerance=1e-9)[0])

    def sample(self, count: int, generator: np.random.Generator) -> tuple[Array, Array]:
        """Independent draws of (e1, e2)."""
        return self._from_scores(*generator.standard_normal((2, count)))

    def _from_scores(self, z1: Array, z2: Array) -> tuple[Array, Array]:
        """Map two independent standard normal scores to the rates."""
        return self.laws[0].at_score(z1), self.laws[1].at_score(self.correlation * z1 + self._residual * z2)

    def _second_cdf(self, z1: Array, x: Array) -> Array:
        """Pr(e2 ≤ x) given the first rate's score."""
        return ndtr((ndtri(self.laws[1].cdf(x)) - self.correlation * z1) / max(self._residual, 1e-100))

    def _both_above(self, x1: Values, x2: Values) -> Array:
        return self._copula(self.laws[0].sf(x1), self.laws[1].sf(x2))

    def _smaller_margin(self, r1: Array, t1: Array, r2: Array, t2: Array) -> Array:
        # A positive quantity's mean is the integral of its chance of exceeding each level.
        knots1, knots2 = r1 * self.laws[0]._knots - t1, r2 * self.laws[1]._knots - t2
        top = np.maximum(np.minimum(knots1.max(axis=1), knots2.max(axis=1)), 0)
        size = np.minimum(r1 * self.laws[0].mean + np.abs(t1), r2 * self.laws[1].mean + np.abs(t2))[:, 0]
        return integrate(
            lambda level, at: self._both_above((level + t1[at]) / r1[at], (level + t2[at]) / r2[at]),
            edges_between(0.0, top, knots1, knots2),
            size,
            1e-12,
        )

    def _copula(self, u: Array, v: Array) -> Array:
        """The Gaussian copula, by Owen's T function."""
        rho = self.correlation
        if not rho:
            return u * v
        least, most = np.maximum(u + v - 1, 0), np.minimum(u, v)
        if abs(rho) == 1:
            return most if rho > 0 else least
        h, k = (np.where(p == 0.5, 1e-20, np.clip(ndtri(p), -40, 40)) for p in (u, v))
        wedges = owens_t(h, (k / h - rho) / self._residual) + owens_t(k, (h / k - rho) / self._residual)
        return np.clip((u + v - (h * k < 0)) / 2 - wedges, least, most)


class Ellipse(Joint):
    """Eq. (10) for |ρ| < 1: uniform on an ellipse, the image of a disc."""

    def both_at_most(self, x1: Values, x2: Values) -> Array:
        return self._both_above(2 * self.laws[0].mean - x1, 2 * self.laws[1].mean - x2)

    def _both_above(self, x1: Values, x2: Values) -> Array:
        # The area of the unit disc beyond two chords, by Green's theorem: its arcs, then its two sides.
        a, b = (
            np.clip((x - law.mean) / (2 * law.sd), -1, 1) for x, law in zip((x1, x2), self.laws, strict=True)
        )
        half1, half2, turn = np.arccos(a), np.arccos(b), np.arccos(self.correlation)
        area = sum(
            np.maximum(np.minimum(half1, centre + half2) - np.maximum(-half1, centre - half2), 0)
            for centre in (turn, turn - 2 * np.pi)
        )
        for own, other in ((a, b), (b, a)):
            reach = np.sqrt(1 - own * own)
            area = area - own * np.clip(
                reach - (other - self.correlation * own) / self._residual, 0, 2 * reach
            )
        return np.maximum(area, 0) / (2 * np.pi)

    def _chord(self, z1: Array) -> tuple[Array, Array]:
        """The middle and half-length of the second rate's range, given the first rate's score."""
        first, second = self.laws
        u = np.clip((first.at_score(z1) - first.mean) / (2 * first.sd), -1, 1)
        spread = 2 * second.sd
        return second.mean + spread * self.correlation * u, spread * self._residual * np.sqrt(1 - u * u)

    def _from_scores(self, z1: Array, z2: Array) -> tuple[Array, Array]:
        middle, half = self._chord(z1)
        return self.laws[0].at_score(z1), middle + half * (2 * ndtr(z2) - 1)

    def _second_cdf(self, z1: Array, x: Array) -> Array:
        middle, half = self._chord(z1)
        return np.clip((x - middle) / np.maximum(2 * half, 1e-100) + 0.5, 0, 1)


class Paired(Joint):
    """Observations of both rates, made on the same dates."""

    def __init__(self, first: Observations, second: Observations) -> None:
        super().__init__(first, second)
        self.series = first.series, second.series

    def both_at_most(self, x1: Values, x2: Values) -> Array:
        return np.mean((self.series[0] <= x1) & (self.series[1] <= x2), axis=0)

    def chance(self, half_planes: Sequence[HalfPlane]) -> float:
        return self.expect(
            lambda e1, e2: np.all([a * e1 + b * e2 <= top for a, b, top in half_planes], axis=0)
        )

    def expect(self, function: Callable[[Array, Array], Any], size: float = 0.0) -> float:
        return float(np.mean(function(*self.series)))

    def sample(self, count: int, generator: np.random.Generator) -> tuple[Array, Array]:
        dates = generator.integers(len(self.series[0]), size=count)
        return self.series[0][dates], self.series[1][dates]

    def _smaller_margin(self, r1: Array, t1: Array, r2: Array, t2: Array) -> Array:
        return np.maximum(np.minimum(r1 * self.series[0] - t1, r2 * self.series[1] - t2), 0).mean(axis=1)


def join(first: Law, second: Law, correlation: float, joint: str) -> Joint:
    """The joint law that a model's ``correlation`` and ``joint`` describe."""
    if joint == "ellipse":
        return _ellipse(first, second, correlation)
    if isinstance(first, Observations) and isinstance(second, Observations):
        counts = len(first.series), len(second.series)
        if counts[0] != counts[1]:
            raise InputError(
                "rate", "paired observations must be equally many, not {} and {}".format(*counts)
            )
        if correlation:
            raise InputError(
                "correlation", "paired observations carry their own correlation; remove this one"
            )
        return Paired(first, second)
    return Joint(first, second, correlation)


def _ellipse(first: Law, second: Law, correlation: float) -> Joint:
    if not all(isinstance(law, Semicircle | Fixed) for law in (first, second)):
        raise InputError("joint", "with 'ellipse', give each rate as {mean, sd} and no dist")
    if abs(correlation) == 1:
        # Eq. (10) switches to a uniform segment here, which is not the limit of its ellipses.
        first, second = (law if law.fixed else Uniform(law.low, law.high) for law in (first, second))
        return Joint(first, second, correlation)
    return (Joint if first.fixed or second.fixed else Ellipse)(first, second, correlation)


def _slice(half_planes: Sequence[HalfPlane], e1: Array, second_cdf: Callable[[Array], Array]) -> Array:
    """The probability that e2 falls in the interval that the half-planes leave for it, given e1."""
    low, high = np.full(e1.shape, -1.0), np.full(e1.shape, 1e100)
    for a, b, limit in half_planes:
        room = limit - a * e1
        if b > 0:
            high = np.minimum(high, room / b)
        elif b < 0:
            low = np.maximum(low, np.nextafter(room / b, -np.inf))
        else:
            high = np.where(room >= 0, high, -1.0)
    return np.maximum(second_cdf(high) - second_cdf(low), 0)
