"""One market: what it pays, what it wants, and what it costs to reach."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from typing import Any, TypeVar

from fxcore import checks
from fxcore.curves.base import Curve
from fxcore.curves.custom import CurveLike, as_curve
from fxcore.errors import InputError, within
from fxcore.laws.base import Law
from fxcore.laws.continuous import Semicircle
from fxcore.laws.convert import LawLike, as_law
from fxcore.laws.markov import MarkovChain
from fxcore.laws.named import resolve_synonyms
from fxcore.laws.shock import Shock
from fxcore.models.sources import Calibrated

_Read = TypeVar("_Read")


@dataclass(frozen=True, init=False)
class Market:
    """A market. Each model says which of ``price``, ``demand``, ``curve`` and ``shock`` it needs.

    Args:
        name: A label for results and messages.
        price: r_j, per unit, in the market's currency.
        demand: d_j, or its distribution D_j in §4.
        transport: t_j, per unit, in home currency.
        rate: e_j, home currency per unit of the market's. A number, a law, a SciPy
            distribution, an array of observations, or a mapping as in a scenario file.
        curve: The demand curve p_j(d) of §§5–6. A :class:`Curve`, a function from demand to price, or a
            list of (demand, price) points.
        shock: The demand shock ζ_j of §6.
        penalty: The cost of each unit of demand left unserved (§3.1 only).
        penalty_currency: ``"home"`` or ``"market"``.
        minimum_sales: Units that must be shipped whatever the rate (§3.1 only).

    Raises:
        InputError: If an amount is negative, the rate can be negative, or a law or curve is not valid.

    >>> Market("export", price=100, transport=10, demand=80, rate=[0.9, 1.1]).rate.mean
    1.0
    """

    name: str
    price: float | None
    demand: Law | None
    transport: float
    rate: Law
    curve: Curve | None
    shock: Shock | None
    penalty: float
    penalty_currency: str
    minimum_sales: float

    def __init__(
        self,
        name: str,
        *,
        price: float | None = None,
        demand: LawLike = None,
        transport: float = 0.0,
        rate: LawLike = 1.0,
        curve: CurveLike = None,
        shock: Shock | Mapping[str, Any] | None = None,
        penalty: float = 0.0,
        penalty_currency: str = "home",
        minimum_sales: float = 0.0,
    ) -> None:
        name = checks.text("markets.name", name)

        def read(key: str, reader: Callable[[Any], _Read], value: Any) -> _Read:
            try:
                return reader(value)
            except InputError:
                with within(f"markets.{name}.{key}"):
                    raise

        vars(self).update(
            name=name,
            price=None if price is None else read("price", _amount, price),
            demand=None if demand is None else read("demand", _demand, demand),
            transport=read("transport", _amount, transport),
            rate=read("rate", as_rate, rate),
            curve=None if curve is None else read("curve", as_curve, curve),
            shock=None if shock is None else read("shock", _shock, shock),
            penalty=read("penalty", _amount, penalty),
            penalty_currency=read("penalty_currency", _currency, penalty_currency),
            minimum_sales=read("minimum_sales", _amount, minimum_sales),
        )

    @property
    def mean_demand(self) -> float:
        return self.demand.mean if self.demand else 0.0


def as_market(value: Any, position: int) -> Market:
    """From a market, or a scenario file's mapping."""
    if isinstance(value, Market):
        return value
    with within(f"markets.{position}"):
        entries = checks.lowered(value)
        name = checks.text("name", entries.get("name", f"market {position}"))
    with within(f"markets.{name}"):
        entries = checks.fields(entries, (), MARKET_FIELDS)
    return Market(**{**entries, "name": name})


def as_rate(value: LawLike) -> Law:
    """A law that cannot be negative."""
    if isinstance(value, Mapping):
        entries = checks.lowered(value)
        if entries.keys() in ({"mean", "sd"}, {"mean", "cv"}):
            value = Semicircle(**resolve_synonyms(entries, ("sd",)))
        elif str(entries.get("dist")).strip().lower() == "markov":
            del entries["dist"]
            value = MarkovChain(**checks.fields(entries, ("values", "transitions", "start")))
    # These say more than their values, so they stay as they are even if the rate is certain.
    law = value if isinstance(value, MarkovChain | Calibrated) else as_law(value)
    if law.low < 0:
        hint = "on the ellipse a rate reaches mean − 2·sd; " if isinstance(law, Semicircle) else ""
        remedy = "use a law that stays at or above 0, such as lognormal"
        raise InputError("", f"an exchange rate cannot be negative, but {law!r} can be: {hint}{remedy}")
    return law


def _amount(value: Any) -> float:
    return checks.number("", value, 0)


def _currency(value: Any) -> str:
    return checks.keyword("", value, ("home", "market"))


def _demand(value: LawLike) -> Law:
    law = as_law(value, any_upper_tail=True)
    if law.mean < 0:
        raise InputError("", f"must not be negative, but is {'' if law.fixed else 'on average '}{law.mean:g}")
    return law


def _shock(value: Any) -> Shock:
    if isinstance(value, Shock):
        return value
    entries = checks.lowered(value)
    if "form" not in entries:
        raise InputError("form", "is missing; give multiplicative or additive")
    return Shock(entries.pop("form"), entries)


MARKET_FIELDS = [entry.name for entry in fields(Market)]
# A lone market's partner, so that formulas always see two. It has no price and no demand.
NOBODY = Market("nobody")
