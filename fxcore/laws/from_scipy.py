"""SciPy's distributions as laws: the frozen kind, as in ``gamma(4)``, and the newer random variables."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtr

from fxcore import checks
from fxcore.errors import InputError
from fxcore.laws.base import SCORES, Law, quantiles
from fxcore.laws.discrete import Discrete
from fxcore.laws.tabulated import TabulatedLaw
from fxcore.numerics import Array, Values, tolerances
from fxcore.numerics.rounding import noise

_Method = Callable[[Values], Array]

_TAIL_PROBABILITY = 1e-15  # where a law with endlessly many values is cut off
_TAIL_MEAN = 1e-7  # how much of a mean the cut-off tail may hold


class _Methods(NamedTuple):
    """What is used of a distribution, under the frozen kind's names."""

    name: str
    mean: float
    sd: float
    low: float
    high: float
    cdf: _Method
    sf: _Method
    ppf: _Method
    isf: _Method


def is_scipy(value: Any) -> bool:
    return hasattr(value, "support") and (hasattr(value, "isf") or hasattr(value, "iccdf"))


def from_scipy(given: Any, any_upper_tail: bool = False) -> Law:
    with _quietly():
        methods, family = _methods(given, any_upper_tail), getattr(given, "dist", given)
        if hasattr(family, "xk"):
            return Discrete(family.xk + (methods.low - family.xk[0]), family.pk)
        # The newer classes all have a pmf, and their discrete parent is not public.
        if any("discrete" in kind.__name__.lower() for kind in type(family).__mro__):
            return _listed(methods, given.pmf)
        return _Continuous(methods, any_upper_tail)


@contextmanager
def _quietly() -> Iterator[None]:
    """SciPy warns of its own trouble in far tails. What it returns there is checked here instead."""
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        yield


def _methods(given: Any, any_upper_tail: bool) -> _Methods:
    try:
        mean = given.mean()
    except TypeError:
        raise InputError("", "give the SciPy distribution its parameters, as in gamma(4, scale=25)") from None
    if np.ndim(mean) or not (np.isfinite(mean) or (any_upper_tail and mean == np.inf)):
        raise InputError(
            "", "the SciPy distribution must be a single one, with valid parameters and a finite mean"
        )
    low, high = map(float, given.support())
    if hasattr(given, "isf"):
        name = f"scipy.stats.{getattr(given, 'dist', given).name}"
        return _Methods(
            name, float(mean), float(given.std()), low, high, given.cdf, given.sf, given.ppf, given.isf
        )
    name, sd = f"scipy.stats.{type(given).__name__}", float(given.standard_deviation())
    return _Methods(name, float(mean), sd, low, high, given.cdf, given.ccdf, given.icdf, given.iccdf)


def _listed(methods: _Methods, pmf: _Method) -> Discrete:
    """Widen a list of values around the median until it holds all the probability, and all the mean."""
    median, reach = float(methods.ppf(0.5)), 16
    while np.isfinite(median) and reach <= checks.MAX_VALUES:
        values = np.arange(max(median - reach, methods.low), min(median + reach, methods.high) + 1)
        chances = pmf(values)
        ends = chances[[0, -1]] * (values[[0, -1]] != [methods.low, methods.high])
        lost = abs(chances @ (values - median) - (methods.mean - median))
        if ends.max() < _TAIL_PROBABILITY and lost <= _TAIL_MEAN * (abs(median) + 1):
            likely = chances > _TAIL_PROBABILITY / len(values)
            return Discrete(values[likely], chances[likely])
        reach *= 2
    raise InputError("", f"the SciPy distribution has more than {checks.MAX_VALUES:,} likely values")


class _Continuous(TabulatedLaw):
    """A continuous distribution, as far into its tails as SciPy computes it soundly."""

    def __init__(self, methods: _Methods, any_upper_tail: bool) -> None:
        self._methods = methods
        self.mean, self.sd, self.low, self.high = methods.mean, methods.sd, methods.low, methods.high
        self._middle = self.mean if np.isfinite(self.mean) else float(methods.ppf(0.5))
        spread = float(methods.isf(0.1) - methods.ppf(0.1)) + abs(self._middle)
        upper = self._trusted(np.arange(0, SCORES[-1] + 0.1, 0.5))
        lower = self._trusted(np.arange(0, SCORES[0] - 0.1, -0.5))
        self._scores = lower[-1], upper[-1]
        edges = np.append(self._quantile(np.append(lower, upper)), [self.low, self.high])
        super().__init__(self._survival, edges[np.isfinite(edges)], spread, tolerances.SURVIVAL_TABLE)
        has_its_mean = abs(self.limited_mean(self.ends[1]) - self.mean) < _TAIL_MEAN * spread
        # Limited means are summed from the lowest value up, so a long lower tail would drown them in rounding.
        starts_near = noise(self.ends[0]) < _TAIL_MEAN * spread
        if not (has_its_mean or (any_upper_tail and starts_near)):
            raise InputError("", "the SciPy distribution's tail is too heavy to integrate accurately")

    def at_score(self, score: Values) -> Array:
        with _quietly():
            return self._quantile(np.clip(score, *self._scores))

    @cached_property
    def knots(self) -> Array:
        # Tails need splitting only where they are long. Every knot costs each integral a panel.
        in_long_tail = np.where(SCORES < 0, np.isinf(self.low), np.isinf(self.high))
        return np.unique([*self.at_score(SCORES[in_long_tail | (np.abs(SCORES) < 2)]), *self.ends])

    def _survival(self, x: Array) -> Array:
        """SciPy can give NaN a few digits from the end of the support."""
        chances = self._methods.sf(x)
        at_an_end = np.isclose(x[:, None], [self.low, self.high], rtol=tolerances.ROUNDING, atol=0).any(
            axis=1
        )
        return np.where(np.isnan(chances) & at_an_end, x < self._middle, chances)

    def _quantile(self, score: Values) -> Array:
        return np.clip(quantiles(score, self._methods.ppf, self._methods.isf), self.low, self.high)

    def _trusted(self, outwards: Array) -> Array:
        """Scores from the median outwards, for as long as their quantiles have the tails that they should."""
        tail = self._methods.sf if outwards[-1] > 0 else self._methods.cdf
        for count, score in enumerate(outwards[1:], 1):
            try:
                value = self._quantile(score)
                sound = value in (self.low, self.high) or 0.5 < tail(value) / ndtr(-abs(score)) < 2
            except (ArithmeticError, ValueError, RuntimeError):
                sound = False
            if not (sound and np.isfinite(value)):
                return outwards[:count]
        return outwards

    def __repr__(self) -> str:
        return f"{self._methods.name}(mean={self.mean:g}, sd={self.sd:g})"
