"""What the models need to know about one random quantity."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from fxcore.numerics import Array, Rows, Values
from fxcore.numerics.panels import edges_between, integrate

# Normal scores at which integrals are split. Beyond the last lies a probability of 2e-33.
SCORES = np.array([-8.5, -4, -1.5, 1.5, 4, 7, 12])


def normal_density(score: Values) -> Array:
    return np.exp(-np.square(score) / 2) / np.sqrt(2 * np.pi)


class Law(ABC):
    """The distribution of a random quantity V with a finite mean."""

    mean: float
    sd: float
    low: float
    high: float
    _source: str | None = None  # the spot rate, spelt out, if the law was calibrated
    _countable = False  # whether V has finitely many values, all of them in `_knots`

    @abstractmethod
    def sf(self, x: Values) -> Array:
        """Pr(V > x)."""

    @abstractmethod
    def limited_mean(self, cap: Values) -> Array:
        """E[min(V, cap)]: every expected sale and option value in the book is made of these."""

    @abstractmethod
    def at_score(self, score: Values) -> Array:
        """The quantile of V at a standard normal score; exact in the far tails, unlike probabilities."""

    def cdf(self, x: Values) -> Array:
        """Pr(V ≤ x)."""
        return 1 - self.sf(x)

    def quantile(self, probability: ArrayLike) -> Array:
        """The least x with Pr(V ≤ x) ≥ ``probability``."""
        return self.at_score(ndtri(np.asarray(probability, dtype=float)))

    def sample(self, count: int, seed: int | np.random.Generator = 0) -> Array:
        """Independent draws, the same for the same seed."""
        return self.at_score(np.random.default_rng(seed).standard_normal(count))

    @property
    def fixed(self) -> bool:
        """Whether V takes one value only."""
        return self.low == self.high

    @cached_property
    def _knots(self) -> Array:
        """Values at which to split an integral: every jump or corner of ``sf``, and its bulk and tails."""
        ends = [self.low, self.high]
        return self.at_score(SCORES) if np.isinf(ends).any() else np.array(ends)

    @cached_property
    def _score_knots(self) -> Array:
        """Scores at which to split an integral, including every jump of ``at_score``."""
        return SCORES

    def _rows(self, rows: Rows) -> "Law":
        """The members ``rows`` of a batch of laws; an ordinary law is the same in every row."""
        return self

    def _sales(self, stock: Values) -> Array:
        """E[min(stock, V⁺)]: expected sales when V is demand."""
        sold = self.limited_mean(stock)
        return sold - self.limited_mean(0.0) if np.any(self.low < 0) else sold

    def _capped(self, factor: Values, cap: Values) -> Array:
        """E[min(factor·V, cap)] for a factor of zero or more."""
        factor = np.maximum(factor, 1e-150)
        return factor * self.limited_mean(cap / factor)

    def _call(self, price: Values, strike: Values) -> Array:
        """E[(price·V − strike)⁺]."""
        return np.maximum(price * self.mean - self._capped(price, strike), 0)

    def _expect(
        self,
        function: Callable[[Array, Rows], Any],
        count: int = 1,
        size: Values = 0.0,
        tolerance: float | None = None,
        breaks: Array | None = None,
    ) -> Array:
        """E[function(V, row)] for each of ``count`` rows; ``breaks`` are values of V at which it jumps or bends."""
        scores = [] if breaks is None else [ndtri(self.cdf(breaks))]
        edges = edges_between(np.full(count, SCORES[0]), SCORES[-1], self._score_knots, *scores)
        return integrate(
            lambda z, rows: function(self.at_score(z), rows) * normal_density(z), edges, size, tolerance
        )

    def __setattr__(self, name: str, value: Any) -> None:
        if name in self.__dict__:
            raise AttributeError(f"a law cannot be changed; make a new one with another {name}")
        super().__setattr__(name, value)
