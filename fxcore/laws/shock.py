"""The random part of demand when the firm sets prices."""

from dataclasses import dataclass

import numpy as np

from fxcore import checks
from fxcore.errors import InputError
from fxcore.laws.base import Law
from fxcore.laws.convert import LawLike, as_law
from fxcore.laws.rescaled import Rescaled
from fxcore.numerics import Array, Values

_MEAN_TOLERANCE = 1e-5  # lets a mean of 1 be typed as six-figure values and probabilities


@dataclass(frozen=True, init=False)
class Shock:
    """The random part ζ of demand (§6).

    Args:
        form: ``"multiplicative"`` for D = d·ζ, or ``"additive"`` for D = d + ζ.
        law: The distribution of ζ, with mean 1 if it multiplies and mean 0 if it adds.

    Raises:
        InputError: If the form is unknown, or the law has another mean.

    >>> Shock("multiplicative", [0.5, 1.5]).law.sd
    0.5
    """

    form: str
    law: Law

    def __init__(self, form: str, law: LawLike) -> None:
        form = checks.keyword("form", form, ("multiplicative", "additive"))
        mean = 1 if form == "multiplicative" else 0
        law = as_law(law, mean)
        scale = mean or law.option_value(1.0, law.mean)
        if abs(law.mean - mean) > _MEAN_TOLERANCE * scale:
            raise InputError("mean", f"must be {mean} when the form is {form}, not {law.mean:.9g}")
        vars(self).update(form=form, law=law)

    @property
    def additive(self) -> bool:
        return self.form == "additive"

    def demand(self, mean: Values) -> Law:
        """The law of D when the price is set for a mean demand of ``mean``."""
        return Rescaled(self.law, 1.0, mean) if self.additive else Rescaled(self.law, mean, 0.0)

    def realised_demand(self, mean: Values, outcome: Values) -> Array:
        """D when the price is set for a mean demand of ``mean``, and ζ turns out to be ``outcome``."""
        return np.maximum(mean + outcome if self.additive else mean * outcome, 0)


NO_SHOCK = Shock("additive", 0.0)
