"""R(x): a market's expected revenue, in its own currency, from x units shipped before demand is seen.

This is all that tells the models of §§4.2, 5.2 and 6.2 apart. ``late_pricing`` builds those of the last three.
"""

from abc import ABC, abstractmethod
from copy import copy

import numpy as np
from scipy.special import ndtri

from fxcore.curves.base import Curve
from fxcore.laws.base import LAST_SCORE, Law
from fxcore.laws.discrete import Fixed
from fxcore.laws.rescaled import Rescaled
from fxcore.numerics import Array, Rows, Values, pick
from fxcore.numerics.roots import last_true
from fxcore.numerics.rounding import just_above
from fxcore.numerics.tolerances import SAME_QUANTITY, TINY


class Revenue(ABC):
    concave = True
    bids_in_steps = False  # whether the slope of R is level between its knots
    may_be_straight = False  # whether R is a table with corners, between which it may be a straight line

    @abstractmethod
    def total(self, x: Values) -> Array:
        """R(x)."""

    def exact_total(self, x: Values) -> Array:
        """R(x) from the market's own curve, even if ``total`` reads a table."""
        return self.total(x)

    def realised(self, x: Array, demand: Array) -> Array:
        """What x units bring in once demand is seen. R(x) is its mean."""
        raise NotImplementedError(f"{type(self).__name__} does not say what it brings in once demand is seen")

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

    @property
    def has_no_top_price(self) -> bool:
        """Whether the first units sell at any price, so that the market is never refused."""
        return False

    def best(self, rate: Values, unit_cost: Values) -> Array:
        """The least x that maximises rate·R(x) − unit_cost·x."""
        shape, hurdle = np.broadcast(rate, unit_cost).shape, just_above(unit_cost)
        return last_true(lambda x: rate * self.marginal(x) > hurdle, shape)

    def last_gain(self, x: float) -> float:
        """The least that R gains per unit in getting to x: below this, it pays to ship less."""
        return float(self.marginal(x * (1 - SAME_QUANTITY)))

    def batch_rows(self, rows: Rows) -> "Revenue":
        """The members ``rows`` of a batch."""
        return self


class Newsvendor(Revenue):
    """A given price and a random demand: R(x) = price·E[min(x, D)]."""

    def __init__(self, price: Values, demand: Law) -> None:
        self.unit_price, self.demand = price, demand
        self.bids_in_steps = demand.countable

    def total(self, x: Values) -> Array:
        return self.unit_price * self.demand.expected_sales(x)

    def realised(self, x: Array, demand: Array) -> Array:
        # This is R(x) with demand made certain, so a subclass need only say what R(x) is.
        certain = copy(self)
        certain.demand = Rescaled(Fixed(0.0), 1.0, np.maximum(demand, 0))
        return certain.total(x)

    def marginal(self, x: Values) -> Array:
        return self.unit_price * self.demand.sf(x)

    def price(self, x: Values) -> Array:
        return np.full(np.shape(x), self.unit_price)

    @property
    def knots(self) -> Array:
        return self.demand.knots

    def best(self, rate: Values, unit_cost: Values) -> Array:
        """The fractile of Eqs. (14) and (16): stock until the chance of selling out falls to cost over price."""
        takings = rate * self.unit_price
        sells_out = np.minimum(just_above(unit_cost) / np.maximum(takings, TINY), 1)
        fractile = self.demand.at_score(np.clip(-ndtri(sells_out), -LAST_SCORE, LAST_SCORE))
        quantity = np.where(sells_out > 0, fractile, self.demand.high)
        return np.where((sells_out < 1) & (takings > 0), np.maximum(quantity, 0), 0.0)

    def batch_rows(self, rows: Rows) -> Revenue:
        return Newsvendor(pick(self.unit_price, rows), self.demand.batch_rows(rows))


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
        unbounded = np.equal(x, 0) & self.has_no_top_price
        return np.where(unbounded, np.inf, self._price_factor * self._curve.price(x))

    @property
    def knots(self) -> Array:
        return np.array([self._curve.peak])

    @property
    def has_no_top_price(self) -> bool:
        return self._curve.has_no_top_price
