"""Two rates that were observed together."""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr

from fxcore.laws.discrete import Observations
from fxcore.laws.joint import HalfPlane, Joint, OfRates
from fxcore.numerics import Array, Pair, Values

_MARGINS_AT_ONCE = 16_000


class Paired(Joint):
    """Observations of both rates, made on the same dates."""

    def __init__(self, first: Observations, second: Observations) -> None:
        super().__init__(first, second)
        self.series = first.series, second.series

    @property
    def is_quick(self) -> bool:
        return len(self.series[0]) <= 16 or super().is_quick

    def both_at_most(self, x1: Values, x2: Values) -> Array:
        return np.mean((self.series[0] <= x1) & (self.series[1] <= x2), axis=0)

    def chance(self, half_planes: Sequence[HalfPlane]) -> float:
        return self.expect(
            lambda e1, e2: np.all([a * e1 + b * e2 <= top for a, b, top in half_planes], axis=0)
        )

    def expect(self, function: OfRates, size: float = 0.0) -> float:
        return float(np.mean(function(*self.series)))

    def sample(self, count: int, generator: np.random.Generator) -> Pair[Array]:
        dates = generator.integers(len(self.series[0]), size=count)
        return self.series[0][dates], self.series[1][dates]

    def from_scores(self, z1: Array, z2: Array) -> Pair[Array]:
        """The first score picks a date, and the date gives both rates."""
        count = len(self.series[0])
        dates = np.minimum((ndtr(z1) * count).astype(int), count - 1)
        return self.series[0][dates], self.series[1][dates]

    def _smaller_margin(self, r1: Array, t1: Array, r2: Array, t2: Array) -> Array:
        # Price searches spend their time here. Blocks that fit the processor's cache are several times quicker.
        first, second = (np.vstack([series, -np.ones(len(series))]) for series in self.series)
        terms1, terms2, totals = np.hstack([r1, t1]), np.hstack([r2, t2]), np.empty(len(r1))
        step = 1 + _MARGINS_AT_ONCE // len(self.series[0])
        for rows in (slice(start, start + step) for start in range(0, len(r1), step)):
            margins = terms1[rows] @ first
            np.minimum(margins, terms2[rows] @ second, out=margins)
            totals[rows] = margins.clip(0, np.inf, out=margins).sum(axis=1)
        return totals / len(self.series[0])
