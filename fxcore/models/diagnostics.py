"""Inputs that are legal, but are probably not what the user meant. Each function gives a plan's warnings."""

import math
from collections.abc import Iterator, Sequence

from fxcore.curves.custom import solvable
from fxcore.curves.pieces import MAX_STEPS
from fxcore.laws.base import Law
from fxcore.laws.discrete import Observations
from fxcore.models.market import Market
from fxcore.models.sources import Calibrated
from fxcore.results import percent, readable

# Real currencies move by tenths of their value. An sd beyond these shares of the mean was typed in other units.
_MIN_CV, _MAX_CV = 0.005, 1.5
_MAX_SHOCK_SD = 4
# A trend that changes a margin by more than this share of it may well decide the plan.
_LARGE_DRIFT = 0.25
TREND_MATTERS = "The past trend matters here"
# A unit's price in home currency, as a multiple of what it costs to make and ship.
_USUAL_MARKUP, _ABSURD_MARKUP = (0.5, 5), (0.2, 20)


def market_warnings(markets: Sequence[Market]) -> Iterator[str]:
    for market in markets:
        yield from rate_warnings(f"{market.name}'s rate", market.rate)
        if market.curve and solvable(market.curve).pieces.too_rough:
            yield (
                f"{market.name}'s demand curve has more than {MAX_STEPS:,} steps, so it was searched as though"
                " smooth. The profit is right for the plan, but a price a few steps away may earn slightly more."
            )
        if market.demand and _looks_like_a_share(market.demand):
            yield _units_warning(f"{market.name}'s demand", market.demand)
        if market.shock and not market.shock.additive and _finite_sd(market.shock.law) > _MAX_SHOCK_SD:
            yield _units_warning(f"{market.name}'s shock", market.shock.law)
    demands = [market.shock.law if market.shock else market.demand for market in markets]
    lengths = [len(law.series) for law in demands if isinstance(law, Observations) and not law.fixed]
    if len(lengths) == 2 and lengths[0] == lengths[1]:
        yield (
            f"The two lists of demands are equally long ({lengths[0]}), but are taken as independent: every value"
            " of one meets every value of the other. Only lists of rates are paired, first with first."
        )


def rate_warnings(name: str, rate: Law) -> Iterator[str]:
    if isinstance(rate, Calibrated):
        yield from (f"{warning[0].upper()}{warning[1:]}." for warning in rate.source.warnings)
    elif not rate.countable and (_finite_sd(rate) > _MAX_CV * rate.mean or _looks_like_a_share(rate)):
        yield _units_warning(name, rate)


def correlation_warnings(rates: Sequence[Law]) -> Iterator[str]:
    """For a model that was given a correlation."""
    if sum(not rate.fixed for rate in rates) < 2:
        yield "The correlation has no effect: it joins two random exchange rates, and this firm has fewer."


def repeated_history_warnings(markets: Sequence[Market], periods: int) -> Iterator[str]:
    for market in markets:
        if periods > 1 and isinstance(market.rate, Calibrated) and not market.rate.fixed:
            yield (
                f"The rate for {market.name} is drawn afresh from its history in each of the {periods:,} periods,"
                " as if every period began at today's rate. Real moves build on each other, so profit may vary"
                " much more than this model shows. To let a move last, give the rate as a Markov chain."
            )


def drift_warnings(name: str, margin: float, margin_at_spot: float) -> Iterator[str]:
    """A market's profit on a unit at the mean rates, beside what it would be if no rate drifted."""
    if abs(margin - margin_at_spot) > _LARGE_DRIFT * abs(margin) and max(margin, margin_at_spot) > 0:
        yield (
            f"{TREND_MATTERS}: carried forward, it moves the profit on a unit in {name} from"
            f" {readable(margin_at_spot, 3)} to {readable(margin, 3)}. Compare the plan with drift: false."
        )


def inversion_warnings(
    name: str, price: float, rate: float, cost: float, from_history: bool
) -> Iterator[str]:
    """A market whose price is out of all proportion to a unit's ``cost``, but would not be at the inverse rate."""
    if not (rate > 0 and cost > 0):
        return
    is_absurd = not _ABSURD_MARKUP[0] <= price * rate / cost <= _ABSURD_MARKUP[1]
    if is_absurd and _USUAL_MARKUP[0] <= price / rate / cost <= _USUAL_MARKUP[1]:
        remedy = (
            "Check that home is the currency of your costs, and currency is that of the market's price."
            if from_history
            else "A rate is in home currency for one unit of the market's."
        )
        yield (
            f"{name}'s rate may be the wrong way round. At {readable(rate, 4)}, a unit sells for"
            f" {readable(price * rate, 4)} in home currency and costs {readable(cost, 4)} to make and ship."
            f" At the inverse rate it would sell for {readable(price / rate, 4)}. {remedy}"
        )


def spot(rate: Law) -> float:
    """The mean that the rate would have with no drift."""
    return rate.source.spot if isinstance(rate, Calibrated) and rate.source.drift_kept else rate.mean


def _finite_sd(law: Law) -> float:
    """The sd, or 0 for a law whose tail makes it infinite or that does not give it."""
    sd = getattr(law, "sd", 0.0)
    return sd if math.isfinite(sd) else 0.0


def _looks_like_a_share(law: Law) -> bool:
    # With a mean below 10 it could as well be a pegged currency.
    return not law.countable and law.mean >= 10 and 0.01 <= _finite_sd(law) < min(1, _MIN_CV * law.mean)


def _units_warning(name: str, law: Law) -> str:
    meant = law.sd if law.sd < 1 else law.sd / 100
    return (
        f"{name} has an sd of {readable(law.sd)}, which is {percent(law.sd / law.mean)} of its mean."
        " An sd is in the mean's own units, and a cv is a share:"
        f" for {percent(meant)}, write cv: {meant:.4g}, or sd: {meant * law.mean:.4g}."
    )
