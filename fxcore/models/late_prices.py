"""§5.2, §6.2.2 and §6.2.3: prices are set with the allocation, or after it."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from fxcore.errors import within
from fxcore.models.market import Market
from fxcore.models.recourse import ShipsBeforeDemand
from fxcore.numerics import Values, plain
from fxcore.solvers.revenue import Monopolist, Revenue, clearing_revenue, priced_newsvendor


class _PricesFollow(ShipsBeforeDemand):
    def prices(self, shipments: ArrayLike) -> tuple[Values, ...]:
        """The price in each market when it is sent ``shipments``; in §6.2.3, the risk-adjusted curve."""
        amounts = self._per_market("shipments", shipments)
        return tuple(plain(self._stage.revenues[j].price(amounts[j])) for j in range(len(self.markets)))

    def revenues(self, shipments: ArrayLike) -> tuple[Values, ...]:
        """R_j: each market's expected revenue, in its own currency. It stays level beyond its peak."""
        amounts = self._per_market("shipments", shipments)
        return tuple(plain(self._stage.revenues[j].total(amounts[j])) for j in range(len(self.markets)))


@dataclass(frozen=True, kw_only=True)
class PriceLate(_PricesFollow):
    """§5.2, Problem (P3): known demand curves, and prices set once the rates are seen. Markets need ``curve``.

    >>> shop = Market("home", transport=10, curve={"form": "linear", "a": 200, "b": 1})
    >>> round(PriceLate(cost=50, markets=[shop]).solve().production, 6)
    70.0
    """

    name = "price-late"
    _needs = ("curve",)

    def _revenue(self, market: Market) -> Revenue:
        return Monopolist(market.curve)


@dataclass(frozen=True, kw_only=True)
class PriceLateDemandLate(_PricesFollow):
    """§6.2.2: prices are set with the allocation, and then demand is seen. Markets need ``curve`` and ``shock``."""

    name = "price-late-demand-late"
    _needs = ("curve", "shock")

    def _revenue(self, market: Market) -> Revenue:
        return priced_newsvendor(market.curve, market.shock)


@dataclass(frozen=True, kw_only=True)
class MarketClearing(_PricesFollow):
    """§6.2.3: whatever is shipped is sold, at the price that clears it. Markets need ``curve`` and ``shock``."""

    name = "market-clearing"
    _needs = ("curve", "shock")

    def _revenue(self, market: Market) -> Revenue:
        with within(f"markets.{market.name}"):
            return clearing_revenue(market.curve, market.shock)
