"""A law that is known only by its survival function."""

import numpy as np
from scipy.special import ndtr

from fxcore.laws.base import Law
from fxcore.numerics import Array, Function, Values
from fxcore.numerics.panels import tabulate
from fxcore.numerics.roots import bisect


class TabulatedLaw(Law):
    """Pr(V > x) is tabulated once between ``edges``, and limited means are areas under that table."""

    def __init__(self, sf: Function, edges: Array, spread: float, tolerance: float) -> None:
        # A narrow panel holds little of any mean, so it may be rougher.
        self._table = tabulate(sf, edges, lambda _, width: tolerance * (1 + spread / width))
        self.ends = self._table.edges[[0, -1]]
        # A subclass may know these better, and have set them already.
        if "mean" not in vars(self):
            self.mean, (self.low, self.high) = float(self.limited_mean(self.ends[1])), self.ends

    def sf(self, x: Values) -> Array:
        inside = np.clip(self._table(x), 0, 1) * (x < self.ends[1])
        return np.where(x <= self.ends[0], 1.0, inside)

    def limited_mean(self, cap: Values) -> Array:
        return np.minimum(cap, self.ends[0]) + self._table.area(cap)

    def at_score(self, score: Values) -> Array:
        tail = ndtr(np.negative(score))
        return bisect(lambda x: self.sf(x) > tail, *self.ends)
