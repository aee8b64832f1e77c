"""The random part of demand when the firm sets prices."""

from dataclasses import dataclass
from typing import Any

from fxcore import checks
from fxcore.errors import InputError
from fxcore.laws.base import Law
from fxcore.laws.convert import as_law
from fxcore.laws.rescaled import Rescaled
from fxcore.numerics import Values


@dataclass(frozen=True)
class Shock:
    """The random part ζ of demand (§6): D = d·ζ with mean 1, or D = d + ζ with mean 0."""

    form: str
    law: Any

    def __post_init__(self) -> None:
        form, law = checks.keyword("form", self.form, ("multiplicative", "additive")), as_law(self.law)
        mean = 1 if form == "multiplicative" else 0
        if abs(law.mean - mean) > 1e-5 * (mean or law._call(1.0, law.mean)):
            raise InputError("mean", f"must be {mean} when the form is {form}, not {law.mean:.9g}")
        object.__setattr__(self, "form", form)
        object.__setattr__(self, "law", law)

    def demand(self, mean: Values) -> Law:
        """The law of D when the price is set for a mean demand of ``mean``."""
        return (
            Rescaled(self.law, mean, 0.0) if self.form == "multiplicative" else Rescaled(self.law, 1.0, mean)
        )
