"""Demand as a shock, stretched or shifted by the choice of price."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from fxcore.laws.base import Law
from fxcore.numerics import Array, Rows, Values, pick


class Rescaled(Law):
    """scale·V + shift. Either may be a column, which makes a batch of laws for a price search."""

    def __init__(self, law: Law, scale: Any, shift: Any) -> None:
        self._law, self._shift, self._countable = law, shift, law._countable
        self._scale = np.maximum(scale, 1e-100)
        self.mean, self.sd = scale * law.mean + shift, scale * law.sd
        self.low, self.high = (self._scale * end + shift for end in (law.low, law.high))

    def sf(self, x: Values) -> Array:
        # The nudge keeps an atom on the same side of x as it was before rescaling.
        own = (x - self._shift) / self._scale
        return self._law.sf(own + 1e-15 * (np.abs(own) + np.abs(self._shift))) * (self._scale > 1e-100)

    def limited_mean(self, cap: Values) -> Array:
        return self._scale * self._law.limited_mean((cap - self._shift) / self._scale) + self._shift

    def at_score(self, score: Values) -> Array:
        return self._scale * self._law.at_score(score) + self._shift

    @cached_property
    def _knots(self) -> Array:
        return self._scale * self._law._knots + self._shift

    def _expect(
        self,
        function: Callable[[Array, Rows], Any],
        count: int = 1,
        size: Values = 0.0,
        tolerance: float | None = None,
        breaks: Array | None = None,
    ) -> Array:
        own = None if breaks is None else (breaks - self._shift) / self._scale
        return self._law._expect(
            lambda v, rows: function(self._scale * v + self._shift, rows), count, size, tolerance, own
        )

    def _rows(self, rows: Rows) -> Law:
        return Rescaled(self._law, pick(self._scale, rows), pick(self._shift, rows))

    def __repr__(self) -> str:
        return f"{self._scale}·{self._law!r} + {self._shift}"
