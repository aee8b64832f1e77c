"""One market: what it pays, what it wants, and what it costs to reach."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, fields
from typing import Any

from fxcore import checks
from fxcore.curves import as_curve
from fxcore.errors import InputError, within
from fxcore.laws.base import Law
from fxcore.laws.continuous import Semicircle
from fxcore.laws.convert import as_law
from fxcore.laws.markov import MarkovChain
from fxcore.laws.shock import Shock


@dataclass(frozen=True)
class Market:
    """A market. Each model says which of ``price``, ``demand``, ``curve`` and ``shock`` it needs.

    Args:
        name: A label for results and messages.
        price: r_j, per unit, in the market's currency.
        demand: d_j, or its distribution D_j in §4.
        transport: t_j, per unit, in home currency.
        rate: e_j, home currency per unit of the market's. A number, a law, a frozen SciPy
            distribution, an array of observations, or a mapping as in a scenario file.
        curve: The demand curve p_j(d) of §§5–6.
        shock: The demand shock ζ_j of §6.
        penalty: The cost of each unit of demand left unserved (§3.1 only).
        penalty_currency: ``"home"`` or ``"market"``.
        minimum_sales: Units that must be shipped whatever the rate (§3.1 only).

    >>> Market("export", price=100, transport=10, demand=80, rate=[0.9, 1.1]).rate.mean
    1.0
    """

    name: str
    _: KW_ONLY
    price: Any = None
    demand: Any = None
    transport: float = 0.0
    rate: Any = 1.0
    curve: Any = None
    shock: Any = None
    penalty: float = 0.0
    penalty_currency: str = "home"
    minimum_sales: float = 0.0

    def __post_init__(self) -> None:
        with within("markets"):
            object.__setattr__(self, "name", checks.text("name", self.name))
        for key, read in _READERS.items():
            value = getattr(self, key)
            if value is None and key in ("price", "demand", "curve", "shock"):
                continue
            try:
                object.__setattr__(self, key, read(value))
            except InputError:
                with within(f"markets.{self.name}.{key}"):
                    raise


def as_market(value: Any, position: int) -> Market:
    """From a market, or a scenario file's mapping."""
    if isinstance(value, Market):
        return value
    with within(f"markets.{position}"):
        entries = checks.lowered(value)
        name = checks.text("name", entries.get("name", f"market {position}"))
    with within(f"markets.{name}"):
        entries = checks.fields(entries, (), _KEYS)
    return Market(**{**entries, "name": name})


def _amount(value: Any) -> float:
    return checks.number("", value, 0)


def as_rate(value: Any) -> Law:
    """A law that cannot be negative."""
    if isinstance(value, Mapping):
        entries = checks.lowered(value)
        if entries.keys() == {"mean", "sd"}:
            value = Semicircle(**entries)
        elif str(entries.get("dist")).strip().lower() == "markov":
            del entries["dist"]
            value = MarkovChain(**checks.fields(entries, ("values", "transitions", "start")))
    # A chain whose first step is certain is still a chain.
    law = value if isinstance(value, MarkovChain) else as_law(value)
    if law.low < 0:
        hint = "on the ellipse a rate reaches mean − 2·sd; " if isinstance(law, Semicircle) else ""
        remedy = "use a law that stays at or above 0, such as lognormal"
        raise InputError("", f"an exchange rate cannot be negative, but {law!r} can be: {hint}{remedy}")
    return law


def _demand(value: Any) -> Law:
    law = as_law(value)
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


_READERS: dict[str, Any] = {
    "price": _amount,
    "demand": _demand,
    "transport": _amount,
    "rate": as_rate,
    "curve": as_curve,
    "shock": _shock,
    "penalty": _amount,
    "penalty_currency": lambda value: checks.keyword("", value, ("home", "market")),
    "minimum_sales": _amount,
}
_KEYS = [entry.name for entry in fields(Market)]
