"""The joint law of Eq. (10)."""

import numpy as np
from scipy.special import ndtr

from fxcore.errors import InputError
from fxcore.laws.base import Law
from fxcore.laws.continuous import Semicircle, Uniform
from fxcore.laws.discrete import Fixed
from fxcore.laws.joint import Joint
from fxcore.numerics import Array, Pair, Values
from fxcore.numerics.tolerances import TINY


class Ellipse(Joint):
    """Eq. (10) for |ρ| < 1: uniform on an ellipse, the image of a disc."""

    def both_at_most(self, x1: Values, x2: Values) -> Array:
        return self._both_above(2 * self.laws[0].mean - x1, 2 * self.laws[1].mean - x2)

    def _both_above(self, x1: Values, x2: Values) -> Array:
        # The area of the unit disc beyond two chords, by Green's theorem: its arcs, then its two sides.
        a, b = (
            np.clip((x - law.mean) / (2 * law.sd), -1, 1) for x, law in zip((x1, x2), self.laws, strict=True)
        )
        half1, half2, turn = np.arccos(a), np.arccos(b), np.arccos(self.correlation)
        area = sum(
            np.maximum(np.minimum(half1, centre + half2) - np.maximum(-half1, centre - half2), 0)
            for centre in (turn, turn - 2 * np.pi)
        )
        for own, other in ((a, b), (b, a)):
            reach = np.sqrt(1 - own * own)
            area = area - own * np.clip(
                reach - (other - self.correlation * own) / self._residual, 0, 2 * reach
            )
        return np.maximum(area, 0) / (2 * np.pi)

    def _chord(self, z1: Array) -> Pair[Array]:
        """The middle and half-length of the second rate's range, given the first rate's score."""
        first, second = self.laws
        u = np.clip((first.at_score(z1) - first.mean) / (2 * first.sd), -1, 1)
        spread = 2 * second.sd
        return second.mean + spread * self.correlation * u, spread * self._residual * np.sqrt(1 - u * u)

    def from_scores(self, z1: Array, z2: Array) -> Pair[Array]:
        middle, half = self._chord(z1)
        return self.laws[0].at_score(z1), middle + half * (2 * ndtr(z2) - 1)

    def _second_cdf(self, z1: Array, x: Array) -> Array:
        middle, half = self._chord(z1)
        return np.clip((x - middle) / np.maximum(2 * half, TINY) + 0.5, 0, 1)


def ellipse(first: Law, second: Law, correlation: float) -> Joint:
    """Eq. (10) at any correlation, its two segments included."""
    if not all(isinstance(law, Semicircle | Fixed) for law in (first, second)):
        raise InputError("joint", "with 'ellipse', give each rate as {mean, sd} and no dist")
    if abs(correlation) == 1:
        # Eq. (10) switches to a uniform segment here, which is not the limit of its ellipses.
        first, second = (law if law.fixed else Uniform(law.low, law.high) for law in (first, second))
        return Joint(first, second, correlation)
    return (Joint if first.fixed or second.fixed else Ellipse)(first, second, correlation)
