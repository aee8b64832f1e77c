"""The distribution of realised profit in §3.1."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from fxcore import checks
from fxcore.laws.joint import Joint
from fxcore.numerics import Array, Values, plain
from fxcore.numerics.roots import bisect
from fxcore.numerics.rounding import noise, without_noise

_LEAST_PROBABILITY = 1e-9  # the most extreme quantile of profit that its integrals can place
_PROFIT_SPREAD = 1e-3  # a smaller standard deviation, against the size of profit, is found less exactly


class ProfitDistribution:
    """Profit as a random quantity, from :meth:`fxcore.Core.profit_distribution`.

    The best allocation is one of at most five corners, so profit is the highest of that many planes
    in (e1, e2), and "profit is at most y" is a polygon whose probability can be integrated.
    """

    def __init__(self, rates: Joint, planes: Array, mean: float) -> None:
        self._rates, self._planes, self._mean = rates, planes, mean
        self._size = float((np.abs(planes) @ [rates.laws[0].mean, rates.laws[1].mean, 1]).max())

    @property
    def mean(self) -> float:
        """E[P(X)], in home currency."""
        return self._mean

    @cached_property
    def sd(self) -> float:
        """The standard deviation of profit, in home currency."""
        small = (_PROFIT_SPREAD * self._size) ** 2
        variance = self._rates.expect(lambda e1, e2: (self._at(e1, e2) - self.mean) ** 2, small)
        return float(without_noise(variance**0.5, self._size))

    def cdf(self, profit: ArrayLike) -> Values:
        """The cumulative distribution function.

        Args:
            profit: In home currency.

        Returns:
            The probability of earning ``profit`` or less.

        Raises:
            InputError: If ``profit`` is not a finite number.
        """
        levels = checks.array("profit", profit) + noise(self._size) / 10
        chances = [
            self._rates.chance([(a, b, level - c) for a, b, c in self._planes]) for level in levels.flat
        ]
        return plain(np.clip(chances, 0, 1).reshape(levels.shape))

    def quantile(self, probability: float) -> float:
        """The inverse of :meth:`cdf`.

        Args:
            probability: For example, 0.05 for the profit at risk.

        Returns:
            The least profit y with Pr(profit ≤ y) ≥ ``probability``.

        Raises:
            InputError: If ``probability`` is not between 1e-9 and 1 − 1e-9.
        """
        target = checks.number("probability", probability, _LEAST_PROBABILITY, 1 - _LEAST_PROBABILITY)
        target -= noise(1.0)
        low, high = -self._size, self._size
        while low and self.cdf(low) >= target:
            low *= 2
        while self.cdf(high) < target:
            high *= 2
        # Bisection, because the distribution has jumps and level stretches.
        found = bisect(lambda y: np.less(self.cdf(y), target), low, high, halvings=48)
        return float(without_noise(found, self._size))

    def sample(self, count: int, seed: int = 0) -> Array:
        """Draw profits at random.

        Args:
            count: How many, from 1 to ten million.
            seed: The same seed gives the same draws.

        Returns:
            Independent profits, in home currency.

        Raises:
            InputError: If ``count`` or ``seed`` is not a whole number in range.
        """
        generator = np.random.default_rng(checks.whole("seed", seed, 0, 2**32))
        return self._at(*self._rates.sample(checks.whole("count", count, 1, 10_000_000), generator))

    def _at(self, e1: Array, e2: Array) -> Array:
        return np.max([a * e1 + b * e2 + c for a, b, c in self._planes], axis=0)

    def __repr__(self) -> str:
        return f"ProfitDistribution(mean={self.mean:g}, sd={self.sd:g})"
