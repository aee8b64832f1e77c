"""Turn whatever the user gave for a random quantity into a law."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from scipy.special import ndtr

from fxcore import checks
from fxcore.errors import InputError
from fxcore.laws.base import SCORES, Law
from fxcore.laws.continuous import Gamma, Lognormal, Normal, Uniform
from fxcore.laws.discrete import Discrete, Fixed, Observations
from fxcore.laws.ellipse import ellipse
from fxcore.laws.joint import Joint
from fxcore.laws.paired import Paired
from fxcore.numerics import Array, Values, tolerances
from fxcore.numerics.panels import tabulate

# What a user may give for a random quantity; `as_law` lists the forms.
LawLike: TypeAlias = Any

# dist: (class, required keys, optional keys)
_NAMED: dict[str, tuple[type[Law], tuple[str, ...], tuple[str, ...]]] = {
    "lognormal": (Lognormal, ("mean", "sd"), ()),
    "gamma": (Gamma, ("mean", "sd"), ()),
    "normal": (Normal, ("mean", "sd"), ()),
    "uniform": (Uniform, ("low", "high"), ()),
    "discrete": (Discrete, ("values",), ("probabilities",)),
}


def as_law(value: LawLike) -> Law:
    """From a number, a law, a scenario file's mapping, a frozen SciPy distribution or observations."""
    if isinstance(value, str | float | int):
        return Fixed(checks.number("", value))
    if isinstance(value, Law):
        # Observations stay as they are even if all alike, because they may be paired with others.
        return Fixed(value.mean) if value.fixed and not isinstance(value, Observations) else value
    if isinstance(value, Mapping):
        return as_law(_from_mapping(checks.lowered(value)))
    if hasattr(value, "isf") and hasattr(value, "support"):
        return as_law(_from_scipy(value))
    if isinstance(value, list | tuple | range) or np.ndim(value):
        return Observations(value)
    return Fixed(checks.number("", value))


def join(first: Law, second: Law, correlation: float, joint: str) -> Joint:
    """The joint law that a model's ``correlation`` and ``joint`` describe."""
    if joint == "ellipse":
        return ellipse(first, second, correlation)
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


def _from_mapping(entries: dict[str, Any]) -> Law:
    if "dist" not in entries:
        checks.fields(entries, (), ("dist", "mean", "sd", "low", "high", "values", "probabilities"))
        raise InputError("dist", f"is missing. {checks.suggestion('', _NAMED)}")
    kind, required, optional = _NAMED[checks.keyword("dist", entries.pop("dist"), _NAMED)]
    return kind(**checks.fields(entries, required, optional))


def _from_scipy(frozen: Any) -> Law:
    try:
        mean = frozen.mean()
    except TypeError:
        raise InputError("", "give the SciPy distribution its parameters, as in gamma(4, scale=25)") from None
    if np.ndim(mean) or not np.isfinite(mean):
        raise InputError("", "the SciPy distribution must be a single one, with a finite mean")
    if not hasattr(frozen, "pmf"):
        return _SciPyLaw(frozen)
    family = getattr(frozen, "dist", frozen)
    if hasattr(family, "xk"):
        return Discrete(family.xk + (frozen.support()[0] - family.xk[0]), family.pk)
    first, last = frozen.ppf(tolerances.TAIL_PROBABILITY), frozen.isf(tolerances.TAIL_PROBABILITY)
    if not last - first < checks.MAX_VALUES:
        raise InputError("", f"the SciPy distribution has more than {checks.MAX_VALUES:,} likely values")
    values = np.arange(first, last + 1)
    return Discrete(values, frozen.pmf(values))


class _SciPyLaw(Law):
    """Any continuous SciPy distribution, with its survival function tabulated once and integrated."""

    def __init__(self, frozen: Any) -> None:
        self._frozen = frozen
        self.mean, self.sd = float(frozen.mean()), float(frozen.std())
        self.low, self.high = map(float, frozen.support())
        spread = float(frozen.isf(0.1) - frozen.ppf(0.1)) + abs(self.mean)
        with np.errstate(all="ignore"):
            edges = np.append(
                self._quantile(np.arange(SCORES[0], SCORES[-1] + 0.1, 0.5)), [self.low, self.high]
            )
            self._table = tabulate(
                frozen.sf,
                edges[np.isfinite(edges)],
                lambda _, w: tolerances.SURVIVAL_TABLE * (1 + spread / w),
            )
        if not abs(self.limited_mean(self._table.edges[-1]) - self.mean) < tolerances.TAIL_MEAN * spread:
            raise InputError("", "the SciPy distribution's tail is too heavy to integrate accurately")

    def _quantile(self, score: Values) -> Array:
        tail = ndtr(-np.abs(score))
        return np.where(np.greater(score, 0), self._frozen.isf(tail), self._frozen.ppf(tail))

    def sf(self, x: Values) -> Array:
        inside = np.clip(self._table(x), 0, 1) * (x < self._table.edges[-1])
        return np.where(x <= self._table.edges[0], 1.0, inside)

    def limited_mean(self, cap: Values) -> Array:
        return np.minimum(cap, self._table.edges[0]) + self._table.area(cap)

    def at_score(self, score: Values) -> Array:
        with np.errstate(all="ignore"):
            return np.clip(self._quantile(score), self._table.edges[0], self._table.edges[-1])

    @cached_property
    def knots(self) -> Array:
        return np.unique(np.append(self.at_score(SCORES), max(self.low, self._table.edges[0])))

    def __repr__(self) -> str:
        name = getattr(self._frozen, "dist", self._frozen).name
        return f"scipy.stats.{name}(mean={self.mean:g}, sd={self.sd:g})"
