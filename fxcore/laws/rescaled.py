"""Demand as a shock, stretched or shifted by the choice of price."""

from functools import cached_property

import numpy as np

from fxcore.laws.base import Law
from fxcore.numerics import Array, BatchFunction, Rows, Values, pick
from fxcore.numerics.tolerances import LAST_DIGITS, TINY


class Rescaled(Law):
    """scale·V + shift. Either may be a column, which makes a batch of laws for a price search."""

    def __init__(self, law: Law, scale: Values, shift: Values) -> None:
        self._law, self._shift, self.countable = law, shift, law.countable
        self._given_scale, self._scale = scale, np.maximum(scale, TINY)

    # Worked out when asked for, because a search makes laws by the million and seldom asks.
    mean = property(lambda self: self._given_scale * self._law.mean + self._shift)
    sd = property(lambda self: self._given_scale * self._law.sd)
    low = property(lambda self: self._scale * self._law.low + self._shift)
    high = property(lambda self: self._scale * self._law.high + self._shift)

    def sf(self, x: Values) -> Array:
        # The nudge keeps an atom on the same side of x as it was before rescaling.
        own = (x - self._shift) / self._scale
        return self._law.sf(own + LAST_DIGITS * (np.abs(own) + np.abs(self._shift))) * (self._scale > TINY)

    def limited_mean(self, cap: Values) -> Array:
        return self._scale * self._law.limited_mean((cap - self._shift) / self._scale) + self._shift

    def at_score(self, score: Values) -> Array:
        return self._scale * self._law.at_score(score) + self._shift

    @cached_property
    def knots(self) -> Array:
        return self._scale * self._law.knots + self._shift

    def expectation(
        self,
        function: BatchFunction,
        count: int = 1,
        *,
        size: Values = 0.0,
        tolerance: float | None = None,
        breaks: Array | None = None,
    ) -> Array:
        own = None if breaks is None else (breaks - self._shift) / self._scale

        def rescaled(values: Array, rows: Rows) -> Array:
            return function(self._scale * values + self._shift, rows)

        return self._law.expectation(rescaled, count, size=size, tolerance=tolerance, breaks=own)

    def batch_rows(self, rows: Rows) -> Law:
        return Rescaled(self._law, pick(self._scale, rows), pick(self._shift, rows))

    def __repr__(self) -> str:
        return f"{self._scale}·{self._law!r} + {self._shift}"
