"""§5.2, §6.2.2 and §6.2.3: prices are set with the allocation, or after it."""

from dataclasses import dataclass

import numpy as np

from fxcore.laws.base import Law
from fxcore.models.base import PerMarket, per_market
from fxcore.models.market import Market
from fxcore.models.recourse import ShipsBeforeDemand, curve_of, shock_of
from fxcore.numerics import Array, Pair, Values, both, plain
from fxcore.numerics.rounding import just_below
from fxcore.solvers.late_pricing import auction, clearing_price, monopolist, pricing_newsvendor
from fxcore.solvers.revenue import Revenue


class _PricesFollow(ShipsBeforeDemand):
    def prices(self, shipments: PerMarket) -> tuple[Values, ...]:
        """The prices that go with given shipments. In §6.2.3 they lie on the risk-adjusted curve.

        Args:
            shipments: X_j, the units sent to each market.

        Returns:
            Each market's price, in its own currency.

        Raises:
            InputError: If a shipment is missing or negative.
        """
        amounts = per_market(self.markets, "shipments", shipments)
        return tuple(plain(self.stage.revenues[j].price(amounts[j])) for j in range(len(self.markets)))

    def revenues(self, shipments: PerMarket) -> tuple[Values, ...]:
        """What given shipments are expected to bring in. Revenue stays level beyond its peak.

        Args:
            shipments: X_j, the units sent to each market.

        Returns:
            Each market's R_j, in its own currency.

        Raises:
            InputError: If a shipment is missing or negative.
        """
        amounts = per_market(self.markets, "shipments", shipments)
        return tuple(plain(self.stage.revenues[j].exact_total(amounts[j])) for j in range(len(self.markets)))

    @property
    def _demand_laws(self) -> Pair[Law]:
        return both(lambda j: shock_of(self._pair[j]).law)


@dataclass(frozen=True, kw_only=True)
class PriceLate(_PricesFollow):
    """§5.2, Problem (P3): known demand curves, and prices set once the rates are seen.

    Takes the arguments of :class:`~fxcore.models.base.Model`. Each market needs a ``curve``.

    >>> shop = Market("home", transport=10, curve={"form": "linear", "a": 200, "b": 1})
    >>> round(PriceLate(cost=50, markets=[shop]).solve().production, 6)
    70.0
    """

    name = "price-late"
    order_of_events = "The firm produces, sees the rates, and then ships and sets prices."
    _takes_demands = False
    _required_market_fields = ("curve",)

    def _revenue(self, market: Market) -> Revenue:
        return monopolist(curve_of(market))

    def _realised_revenue(self, j: int, sent: Array, demand: Array) -> Array:
        return self.stage.revenues[j].exact_total(sent)


@dataclass(frozen=True, kw_only=True)
class PriceLateDemandLate(_PricesFollow):
    """§6.2.2: prices are set with the allocation, and then demand is seen.

    Takes the arguments of :class:`~fxcore.models.base.Model`. Each market needs ``curve`` and ``shock``.
    """

    name = "price-late-demand-late"
    order_of_events = "The firm produces, sees the rates, ships and sets prices, and then sees demand."
    _required_market_fields = ("curve", "shock")

    def _revenue(self, market: Market) -> Revenue:
        return pricing_newsvendor(curve_of(market), shock_of(market))

    def _realised_revenue(self, j: int, sent: Array, demand: Array) -> Array:
        curve, shock = curve_of(self.markets[j]), shock_of(self.markets[j])
        # A market that gets nothing may have no finite price.
        price = np.where(sent > 0, self.stage.revenues[j].price(sent), 1.0)
        # Where the curve is level, the price brings all of the level stretch.
        mean = curve.demand(just_below(price))
        return price * np.minimum(sent, shock.realised_demand(mean, demand))


@dataclass(frozen=True, kw_only=True)
class MarketClearing(_PricesFollow):
    """§6.2.3: whatever is shipped is sold, at the price that clears it.

    Takes the arguments of :class:`~fxcore.models.base.Model`. Each market needs ``curve`` and ``shock``.
    """

    name = "market-clearing"
    order_of_events = "The firm produces, sees the rates, and ships. Prices then settle where all is sold."
    prices_follow_demand = True
    _required_market_fields = ("curve", "shock")

    def _revenue(self, market: Market) -> Revenue:
        return auction(curve_of(market), shock_of(market))

    def _realised_revenue(self, j: int, sent: Array, demand: Array) -> Array:
        return sent * clearing_price(curve_of(self.markets[j]), shock_of(self.markets[j]), sent, demand)
