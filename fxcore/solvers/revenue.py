"""R(x): a market's expected revenue, in its own currency, from x units shipped before demand is seen.

This is all that tells the models of §§4.2, 5.2 and 6.2 apart.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from fxcore.curves import Curve, Isoelastic
from fxcore.errors import InputError
from fxcore.laws.base import SCORES, Law
from fxcore.laws.discrete import Fixed
from fxcore.laws.shock import Shock
from fxcore.numerics import Array, Rows, Values, pick
from fxcore.numerics.panels import tabulate
from fxcore.numerics.search import highest, last_true

TABLE_TOLERANCE = 1e-11
# Demand above this normal score has probability 3e-14, and is left out of tables.
_TOP_SCORE = 7.5


class Revenue(ABC):
    concave = True

    @abstractmethod
    def total(self, x: Values) -> Array:
        """R(x)."""

    @abstractmethod
    def marginal(self, x: Values) -> Array:
        """The slope of R to the right of x, or zero where more stock is no use."""

    @abstractmethod
    def price(self, x: Values) -> Array:
        """The price that goes with x units."""

    @property
    @abstractmethod
    def knots(self) -> Array:
        """Quantities at which to split an integral."""

    def best(self, rate: Values, unit_cost: Values) -> Array:
        """The least x that maximises rate·R(x) − unit_cost·x."""
        shape = np.broadcast(rate, unit_cost).shape
        return last_true(lambda x: rate * self.marginal(x) > unit_cost * (1 + 1e-14), shape)

    def last_gain(self, x: float) -> float:
        """The least that R gains per unit in getting to x: below this, it pays to ship less."""
        return float(self.marginal(x * (1 - 1e-12)))

    def rows(self, rows: Rows) -> "Revenue":
        """The members ``rows`` of a batch."""
        return self


class Newsvendor(Revenue):
    """A given price and a random demand: R(x) = price·E[min(x, D)]."""

    def __init__(self, price: Values, demand: Law) -> None:
        self._price, self.demand = price, demand

    def total(self, x: Values) -> Array:
        return self._price * self.demand._sales(x)

    def marginal(self, x: Values) -> Array:
        return self._price * self.demand.sf(x)

    def price(self, x: Values) -> Array:
        return np.full(np.shape(x), self._price)

    @property
    def knots(self) -> Array:
        return self.demand._knots

    def best(self, rate: Values, unit_cost: Values) -> Array:
        short = np.minimum(unit_cost * (1 + 1e-14) / np.maximum(rate * self._price, 1e-150), 1)
        quantity = np.where(
            short > 0, self.demand.at_score(np.clip(-ndtri(short), -38, 38)), self.demand.high
        )
        return np.where((short < 1) & (rate * self._price > 0), np.maximum(quantity, 0), 0.0)

    def rows(self, rows: Rows) -> Revenue:
        return Newsvendor(pick(self._price, rows), self.demand._rows(rows))


NO_MARKET = Newsvendor(0.0, Fixed(0.0))


class Monopolist(Revenue):
    """A demand curve: R(x) = x·p(x). Risk may scale the revenue and the price by constants."""

    def __init__(self, curve: Curve, revenue_factor: float = 1.0, price_factor: float = 1.0) -> None:
        self._curve, self._revenue_factor, self._price_factor = curve, revenue_factor, price_factor

    def total(self, x: Values) -> Array:
        sold = np.minimum(x, self._curve.peak)
        return self._revenue_factor * sold * self._curve.price(sold)

    def marginal(self, x: Values) -> Array:
        return self._revenue_factor * np.maximum(self._curve.marginal_revenue(x), 0) * (x < self._curve.peak)

    def price(self, x: Values) -> Array:
        unbounded = isinstance(self._curve, Isoelastic)
        return np.where(np.equal(x, 0) & unbounded, np.inf, self._price_factor * self._curve.price(x))

    @property
    def knots(self) -> Array:
        return np.array([self._curve.peak])


class Tabulated(Revenue):
    """A revenue that takes a search or an integral to evaluate, and that need not be concave."""

    def __init__(self, exact: Callable[[Array], tuple[Array, Array]], typical: float, top: float) -> None:
        """``exact(x)`` gives revenues and prices; revenue does not rise beyond ``top``."""
        self._exact, self._top = exact, top
        self._typical = typical = min(typical, top)
        size = TABLE_TOLERANCE * float(exact(np.array([typical]))[0][0])
        self._table = tabulate(
            lambda x: exact(x)[0],
            np.concatenate([np.linspace(0, typical, 5), np.geomspace(typical, top, 12)]),
            lambda start, width: size * np.clip(10 * (start + width) / typical, 1e-3, 1),
        )
        self.concave = self._is_concave(100 * size)

    def total(self, x: Values) -> Array:
        return np.where(np.greater(x, 0), self._table(np.minimum(x, self._peak)), 0.0)

    def marginal(self, x: Values) -> Array:
        return np.maximum(self._table.slope(x), 0) * (x < self._peak)

    def price(self, x: Values) -> Array:
        return self._exact(np.maximum(np.ravel(x), 1e-9 * self._typical))[1].reshape(np.shape(x))

    @property
    def knots(self) -> Array:
        return np.append(self._table.edges[self._table.edges < self._peak], self._peak)

    def best(self, rate: Values, unit_cost: Values) -> Array:
        if self.concave:
            return super().best(rate, unit_cost)
        rates, costs = (np.reshape(part, (-1, 1)) for part in np.broadcast_arrays(rate, unit_cost))
        grid = np.tile(self._grid[self._grid <= self._peak], (len(rates), 1))
        places, _ = highest(lambda x, rows: rates[rows] * self.total(x) - costs[rows] * x, grid)
        return places.reshape(np.broadcast(rate, unit_cost).shape)

    def last_gain(self, x: float) -> float:
        if self.concave:
            return super().last_gain(x)
        below = x * np.linspace(0, 1, 2000, endpoint=False)
        return max(
            0.0, min(super().last_gain(x), float(np.min((self.total(x) - self.total(below)) / (x - below))))
        )

    @cached_property
    def _grid(self) -> Array:
        return np.unique([0, *np.geomspace(1e-5 * self._typical, self._top, 1500)])

    @cached_property
    def _peak(self) -> float:
        return float(highest(lambda x, _: self._table(x), self._grid[None])[0][0])

    def _is_concave(self, noise: float) -> bool:
        from scipy.optimize import isotonic_regression

        x = self._grid[self._grid <= self._peak]
        widths, rises = np.diff(x), np.diff(self.total(x))
        hull = isotonic_regression(rises / widths, weights=widths, increasing=False).x * widths
        return bool(np.cumsum(hull - rises).max() <= noise)


def highest_demand(curve: Curve, shock: Shock | None) -> float:
    """A mean demand beyond which a higher price is always better."""
    lowest = float(shock.law.at_score(-_TOP_SCORE)) if shock and shock.form == "additive" else 0.0
    return curve.peak - min(lowest, 0.0)


def priced_newsvendor(curve: Curve, shock: Shock | None) -> Revenue:
    """§6.2.2: R(x) is the best that any price can do with x units in stock."""
    if shock is None or shock.law.fixed:
        return Monopolist(curve)
    cap, outcomes = highest_demand(curve, shock), shock.law.at_score(np.linspace(-4, 4, 33))
    outcomes = np.unique([*outcomes, *shock.law._knots[:200]])

    def exact(stock: Array) -> tuple[Array, Array]:
        x = stock[:, None]
        # The mean demands at which one outcome of the shock just clears the stock are where revenue bends.
        if shock.form == "additive":
            grid = [x - outcomes, np.tile(-outcomes, (len(x), 1))]
        else:
            grid = [x / outcomes[outcomes > 0], x * np.geomspace(1e-6, 1e6, 25)]
        grid.append(np.tile(np.linspace(0, cap if np.isfinite(cap) else 0, 17), (len(x), 1)))
        means, revenues = highest(
            lambda d, rows: curve.price(d) * shock.demand(d)._sales(x[rows]),
            np.sort(np.clip(np.hstack(grid), 0, cap)),
        )
        return revenues, curve.price(means)

    return _summarised(exact, curve, shock, cap)


def clearing_revenue(curve: Curve, shock: Shock) -> Revenue:
    """§6.2.3: the price falls until all x units sell, so R(x) = x·E[p(x/ζ)] or x·E[p(x − ζ)]."""
    if shock.law.fixed:
        return Monopolist(curve)
    if shock.form == "additive":
        with np.errstate(over="ignore"):
            # Integrals stop at the last score, so even the price there must count for nothing.
            if ndtr(-SCORES[-1]) * curve.price(-shock.law.at_score(SCORES[-1])) > 1e-10 * curve.price(0.0):
                raise InputError(
                    "shock", "its upper tail is so heavy that the expected price is unbounded, or nearly so"
                )

    def exact(stock: Array) -> tuple[Array, Array]:
        def price(outcome: Array, rows: Rows) -> Any:
            if shock.form == "additive":
                return curve.price(stock[rows, None] - outcome)
            return curve.price(stock[rows, None] / np.maximum(outcome, 1e-100)) * (outcome > 0)

        prices = shock.law._expect(price, len(stock), tolerance=TABLE_TOLERANCE / 30)
        return stock * prices, prices

    return _summarised(exact, curve, shock, curve.peak)


def _summarised(
    exact: Callable[[Array], tuple[Array, Array]], curve: Curve, shock: Shock, cap: float
) -> Revenue:
    if isinstance(curve, Isoelastic):
        # A multiplicative shock leaves an isoelastic curve isoelastic, so one point fixes the rest.
        revenue, price = exact(np.ones(1))
        return Monopolist(curve, float(revenue[0]) / curve.a, float(price[0]) / curve.a)
    return Tabulated(exact, curve.peak, float(shock.demand(cap).at_score(_TOP_SCORE)))
