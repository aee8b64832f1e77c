"""Two rates that were observed together."""

from collections.abc import Sequence

import numpy as np

from fxcore.laws.discrete import Observations
from fxcore.laws.joint import HalfPlane, Joint, OfRates
from fxcore.numerics import Array, Pair, Values


class Paired(Joint):
    """Observations of both rates, made on the same dates."""

    def __init__(self, first: Observations, second: Observations) -> None:
        super().__init__(first, second)
        self.series = first.series, second.series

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

    def _smaller_margin(self, r1: Array, t1: Array, r2: Array, t2: Array) -> Array:
        return np.maximum(np.minimum(r1 * self.series[0] - t1, r2 * self.series[1] - t2), 0).mean(axis=1)
