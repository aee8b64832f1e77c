"""Whatever a user gave for a demand curve, turned into one and checked."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import fields
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from fxcore import checks
from fxcore.curves.base import Curve, probed, rises_for_ever
from fxcore.curves.forms import FORMS, Isoelastic
from fxcore.curves.pieces import Pieces, find_pieces
from fxcore.errors import InputError
from fxcore.numerics import Array, Rows, Values, tolerances
from fxcore.numerics.rounding import just_above, just_below

MAX_POINTS = 200

# A curve, a function from demand to price, a list of (demand, price) points, or a scenario file's mapping.
CurveLike: TypeAlias = Any

_STATED_TOLERANCE = 1e-4  # a stated slope or peak this near the true one was rounded, not mistaken


def as_curve(value: CurveLike) -> Curve:
    if isinstance(value, Curve):
        _check_overrides(value, solvable(value))
        return value
    if isinstance(value, Mapping):
        return _from_mapping(checks.lowered(value))
    if callable(value):
        return _from_function(value)
    if isinstance(value, list | tuple) or np.ndim(value):
        return _from_points(value)
    forms = "{form: linear, a: 200, b: 1}, or a list of [demand, price] points"
    raise InputError("", f"must be like {forms}, not {checks.shown(value)}")


def solvable(curve: Curve) -> Curve:
    """The curve in a form that the solvers can trust. Of a user's subclass, that takes only the price."""
    return curve if type(curve).__module__.startswith("fxcore.") else _from_function(curve.price)


class FromPoints(Curve):
    """Straight lines between points. The first and the last are extended, to no demand and to no price."""

    def __init__(self, demands: ArrayLike, prices: ArrayLike) -> None:
        demands, prices = checks.numbers("demands", demands, 0), checks.numbers("prices", prices, 0)
        if len(demands) != len(prices) or not 2 <= len(demands) <= MAX_POINTS:
            raise InputError("", f"a table needs from 2 to {MAX_POINTS} points, each a demand and a price")
        order = np.argsort(demands)
        self.demands, self.prices = demands[order], prices[order]
        for i in np.flatnonzero((np.diff(self.demands) == 0) | (np.diff(self.prices) > 0)):
            raise _rising_price_error(self.demands[i : i + 2], self.prices[i : i + 2])
        self._slopes = np.diff(self.prices) / np.diff(self.demands)
        if self.prices[-1] and not self._slopes[-1]:
            raise InputError(
                "", "the last two prices are equal, so the price never reaches 0; add a lower point"
            )

    @cached_property
    def peak(self) -> float:
        # Along each line, revenue is highest at an end or halfway to where the line would reach a price of 0.
        falling = self._slopes < 0
        halfway = (self.demands[:-1][falling] - self.prices[:-1][falling] / self._slopes[falling]) / 2
        tries = np.sort(np.append(self.demands, halfway))
        return float(tries[np.argmax(tries * self.price(tries))])

    @cached_property
    def pieces(self) -> Pieces:
        inner, last = self.demands[1:-1][np.diff(self._slopes) != 0], self.demand(0.0)
        return find_pieces(self.price, probed(self)[0], np.append(inner[inner < just_below(last)], last))

    def price(self, demand: Values) -> Array:
        line = self._line(demand)
        return np.maximum(self.prices[line] + self._slopes[line] * (demand - self.demands[line]), 0)

    def marginal_revenue(self, demand: Values) -> Array:
        price = self.price(demand)
        return np.where(price > 0, price + demand * self._slopes[self._line(demand)], 0)

    def _line(self, demand: Values) -> Rows:
        return np.asarray(np.searchsorted(self.demands[1:-1], demand, side="right"))

    def __repr__(self) -> str:
        return f"Curve({len(self.demands)} points)"


class FromFunction(Curve):
    """A user's p(d), floored at zero. It may take arrays, or only one number at a time."""

    def __init__(self, function: Callable[[Any], Any]) -> None:
        self.function = function

    def price(self, demand: Values) -> Array:
        # The floor keeps 0·p(0) at 0.
        demand = np.maximum(demand, tolerances.TINY) if self.has_no_top_price else np.asarray(demand, float)
        prices = self._prices(demand)
        # A function may be undefined past its last sale, or for the negative demand of a large additive shock.
        return np.fmax(np.where(np.isnan(prices) & (demand < 0), self._top_price, prices), 0)

    @cached_property
    def peak(self) -> float:
        return super().peak

    @cached_property
    def pieces(self) -> Pieces:
        demands, prices = probed(self)
        # A revenue that never peaks is accepted only if it is concave, and then it hides no second peak.
        return Pieces() if rises_for_ever(demands, prices) else find_pieces(self.price, demands)

    @property
    def has_no_top_price(self) -> bool:
        return not np.isfinite(self._top_price)

    @cached_property
    def _top_price(self) -> float:
        return float(self._prices(np.zeros(1))[0])

    def _prices(self, demand: Array) -> Array:
        with np.errstate(all="ignore"):
            with suppress(ArithmeticError, TypeError, ValueError):
                if (prices := np.asarray(self.function(demand), dtype=float)).shape == demand.shape:
                    return prices
            # One call at a time is slow, and searches ask for the same demands many times over.
            distinct, position = np.unique(demand, return_inverse=True)
            prices = np.array([self._one_price(each) for each in distinct], dtype=float)
            return prices[position].reshape(demand.shape)

    def _one_price(self, demand: np.float64) -> float:
        try:
            return float(self.function(demand))
        except (ArithmeticError, ValueError):  # the math module's way of saying NaN
            return np.nan
        except TypeError as error:
            raise InputError("", f"must be a function from one demand to its price, but: {error}") from None

    def __repr__(self) -> str:
        return f"Curve({getattr(self.function, '__name__', 'a function')})"


def _from_mapping(entries: dict[str, Any]) -> Curve:
    checks.fields(entries, ("form",), ("a", "b", "beta", "points", "demands", "prices"))
    form = checks.keyword("form", entries.pop("form"), [*FORMS, "table"])
    if form != "table":
        return FORMS[form](**checks.fields(entries, [entry.name for entry in fields(FORMS[form])]))
    if "points" in entries:
        return _from_points(checks.fields(entries, ("points",))["points"])
    return FromPoints(**checks.fields(entries, ("demands", "prices")))


def _from_points(value: Any) -> Curve:
    points = checks.array("points", value, 0)
    if points.ndim != 2 or points.shape[1] != 2:
        raise InputError("", "a table is a list of [demand, price] points, as in [[0, 200], [100, 80]]")
    return FromPoints(*points.T)


def _as_isoelastic(curve: Curve) -> Isoelastic | None:
    """The same curve in closed form, if it is one: only then can it take a shock though it has no peak."""
    beta = float(np.log2(curve.price(1.0) / curve.price(2.0))) if np.isinf(curve.peak) else 0.0
    if not 0 < beta < 1:
        return None
    twin, (demands, prices) = Isoelastic(float(curve.price(1.0)), beta), probed(curve)
    return twin if np.allclose(twin.price(demands), prices, rtol=tolerances.ROUNDING, atol=0) else None


def _from_function(function: Callable[[Any], Any]) -> Curve:
    """Refuse a function on which the solvers would give a wrong plan."""
    curve = FromFunction(function)
    demands, prices = probed(curve)
    revenues = demands * prices
    if not prices[0] > 0:
        raise InputError("", "must give a price above 0 for a small demand; define it from a demand of 0")
    for i in np.flatnonzero(prices[1:] > just_above(prices[:-1])):
        raise _rising_price_error(demands[i : i + 2], prices[i : i + 2])
    if revenues[:100].max() <= just_above(revenues[0]):
        raise InputError("", "revenue does not fall as the quantity sold shrinks to 0, so no price is best")
    if np.isfinite(curve.peak):
        return curve
    gains = np.maximum(np.diff(revenues) / np.diff(demands), 0)
    if np.any(gains - np.minimum.accumulate(gains) > tolerances.SLOPE * prices[1:]):
        problem = f"the price never falls below {prices[-1]:.6g}, and revenue is not concave"
        raise InputError("", f"{problem}; let the price reach 0, or give the curve's points as a table")
    curve.has_concave_revenue = True
    return _as_isoelastic(curve) or curve


def _check_overrides(given: Curve, trusted: Curve) -> None:
    """A subclass's own peak and marginal revenue must be those of its price."""
    if given is trusted:
        return
    demands, prices = probed(trusted)
    if type(given).marginal_revenue is not Curve.marginal_revenue:
        _check_marginal_revenue(given, trusted, demands[(demands < trusted.peak) & (prices > 0)][::10])
    if type(given).peak is Curve.peak:
        return
    revenues = demands * prices
    at_peak = revenues[-1] if np.isinf(given.peak) else given.peak * trusted.price(given.peak)
    if not at_peak >= revenues.max() * (1 - _STATED_TOLERANCE):
        problem = (
            f"is {given.peak:g}, but revenue is higher near a demand of {demands[revenues.argmax()]:.3g}"
        )
        raise InputError("peak", f"{problem}. Correct it, or leave it out")


def _check_marginal_revenue(given: Curve, curve: Curve, demands: Array) -> None:
    stated, true = np.vectorize(given.marginal_revenue)(demands), curve.marginal_revenue(demands)
    gaps = np.nan_to_num(np.abs(stated - true) / curve.price(demands), nan=np.inf)
    # One probe may fall on a corner of the curve, where a difference and a formula rightly disagree.
    if np.sum(gaps > _STATED_TOLERANCE) > 1:
        i = gaps.argmax()
        problem = (
            f"is {stated[i]:.6g} at a demand of {demands[i]:.6g}, but the slope of d·p(d) is {true[i]:.6g}"
        )
        raise InputError("marginal_revenue", f"{problem}. Correct it, or leave it out")


def _rising_price_error(demands: Array, prices: Array) -> InputError:
    steps = " and ".join(
        f"{price:.6g} at {demand:.6g}" for demand, price in zip(demands, prices, strict=True)
    )
    return InputError("", f"the price must fall as demand rises, but it is {steps}")
