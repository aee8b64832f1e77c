"""§3.2: how the correlation of two foreign rates decides between hedging and full production."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fxcore import checks
from fxcore.errors import InputError
from fxcore.laws.paired import Paired
from fxcore.models.core import Core
from fxcore.numerics import Values, both, plain, tolerances
from fxcore.numerics.roots import root
from fxcore.results import Result, labelled


@dataclass(frozen=True)
class CorrelationThreshold(Result):
    """Where δ(ρ) changes sign. The fields on Eq. (11) are None unless the law is the ellipse.

    Attributes:
        root: The ρ in (−1, 1) at which δ turns positive; None if its sign never changes there.
        verdict: The same in words.
        equation_11: The paper's closed form, whether or not it applies.
        equation_11_applies: Whether the three conditions under which it is exact hold.
        failed_conditions: Those that do not.
    """

    root: float | None = labelled("Root of δ(ρ)")
    verdict: str = labelled("Verdict")
    equation_11: float | None = labelled("Eq. (11)", default=None)
    equation_11_applies: bool | None = labelled("Eq. (11) applies", default=None)
    failed_conditions: tuple[str, ...] | None = None

    _holds_amounts = False


def delta(model: Core, correlation: ArrayLike) -> Values:
    """δ(ρ) = E[P(d1 + d2)] − E[P(max(d1, d2))] = min(d1, d2)·(E[λ_C] − c), under the model's joint law.

    >>> from fxcore import Market
    >>> markets = [Market(n, price=100, transport=10, demand=1, rate={"mean": 1, "sd": s})
    ...            for n, s in (("a", 0.2), ("b", 0.1))]
    >>> round(delta(Core(cost=80, markets=markets, joint="ellipse"), 1.0), 9)
    5.0
    """
    _require_two_laws(model)
    values = checks.array("correlation", correlation)
    gaps = [model.replace(correlation=rho).marginal_values().C - model.cost for rho in values.flat]
    return plain(min(model.terms.demand) * np.reshape(gaps, values.shape))


def correlation_threshold(model: Core) -> CorrelationThreshold:
    """ρ*, below which making max(d1, d2) beats making d1 + d2, beside Eq. (11) and its conditions.

    The ends ρ = ±1 are left out, because the ellipse of Eq. (10) jumps to another law there.
    """
    edge = 1 - tolerances.LAST_DIGITS
    lowest, highest = (float(delta(model, rho)) for rho in (-edge, edge))
    noise = tolerances.INTEGRAL * min(model.terms.demand) * model.marginal_values().A
    crossing = None
    if max(abs(lowest), abs(highest)) <= noise:
        verdict = "the two plans tie at every correlation"
    elif lowest >= -noise:
        verdict = "full production is at least as good at every correlation"
    elif highest <= noise:
        verdict = "making the larger demand is at least as good at every correlation"
    else:
        # Sought as 1 + ρ, because a root is found to a share of its size, and ρ* may be 0.
        crossing = root(lambda shifted: float(delta(model, shifted - 1)), 1 - edge, 1 + edge) - 1
        verdict = "making the larger demand is better below the root, and full production above it"
    if model.joint != "ellipse" or any(m.rate.fixed or not m.price for m in model.markets):
        return CorrelationThreshold(crossing, verdict)
    return CorrelationThreshold(crossing, verdict, *_equation_11(model))


def _equation_11(model: Core) -> tuple[float, bool, tuple[str, ...] | None]:
    s1, s2 = both(lambda j: model.terms.price[j] * model.markets[j].rate.sd)
    m1, m2 = both(model.terms.mean_margin)
    value = (s1 / s2 + s2 / s1) / 2 - 9 * math.pi**2 / 32 * (m1 - model.cost) * (m2 - model.cost) / (s1 * s2)
    noise = tolerances.SAME_HEIGHT * (abs(m1) + s1)
    conditions = {
        "the mean margins are equal": abs(m1 - m2) <= noise,
        "no margin can be negative": min(m1 - 2 * s1, m2 - 2 * s2) >= -noise,
        "the mean margins cover the cost": min(m1, m2) >= model.cost - noise,
    }
    failed = tuple(name for name, holds in conditions.items() if not holds)
    return value, not failed, failed or None


def _require_two_laws(model: Core) -> None:
    if not isinstance(model, Core) or len(model.markets) != 2:
        raise InputError("model", "δ(ρ) is defined for the core model with two markets")
    if isinstance(model.terms.rates, Paired):
        raise InputError("rate", "paired observations have a correlation of their own; give each rate a law")
