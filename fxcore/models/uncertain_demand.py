"""§4: prices are given and demand is random."""

from dataclasses import dataclass

from fxcore.models.recourse import SeesDemandFirst, ShipsBeforeDemand


@dataclass(frozen=True, kw_only=True)
class DemandEarly(SeesDemandFirst):
    """§4.1: demand is seen with the rates, before allocating.

    Takes the arguments of :class:`~fxcore.models.base.Model`. Each market needs ``price`` and ``demand``.

    >>> from fxcore import Market
    >>> shop = Market("home", price=40, demand={"dist": "uniform", "low": 0, "high": 100})
    >>> round(DemandEarly(cost=10, markets=[shop]).solve().production, 6)
    75.0
    """

    name = "demand-early"
    order_of_events = "Prices are given. The firm produces, sees the rates and demand, and then ships."
    _required_market_fields = ("price", "demand")


@dataclass(frozen=True, kw_only=True)
class DemandLate(ShipsBeforeDemand):
    """§4.2: demand is seen after allocating, so the markets are two newsvendors with one stock.

    Takes the arguments of :class:`~fxcore.models.base.Model`. Each market needs ``price`` and ``demand``.

    >>> from fxcore import Market
    >>> shop = Market("home", price=40, transport=10, demand={"dist": "uniform", "low": 0, "high": 100})
    >>> round(DemandLate(cost=10, markets=[shop]).solve().production, 6)
    50.0
    """

    name = "demand-late"
    order_of_events = "Prices are given. The firm produces, sees the rates, ships, and only then sees demand."
    _required_market_fields = ("price", "demand")
