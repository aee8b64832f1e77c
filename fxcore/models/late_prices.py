"""§5.2, §6.2.2 and §6.2.3: prices are set with the allocation, or after it."""

from dataclasses import dataclass

from fxcore.errors import within
from fxcore.models.base import PerMarket, per_market
from fxcore.models.market import Market
from fxcore.models.recourse import ShipsBeforeDemand, curve_of, shock_of
from fxcore.numerics import Values, plain
from fxcore.solvers.late_pricing import auction, monopolist, pricing_newsvendor
from fxcore.solvers.revenue import Revenue


class _PricesFollow(ShipsBeforeDemand):
    def prices(self, shipments: PerMarket) -> tuple[Values, ...]:
        """The price in each market when it is sent ``shipments``; in §6.2.3, the risk-adjusted curve."""
        amounts = per_market(self.markets, "shipments", shipments)
        return tuple(plain(self.stage.revenues[j].price(amounts[j])) for j in range(len(self.markets)))

    def revenues(self, shipments: PerMarket) -> tuple[Values, ...]:
        """R_j: each market's expected revenue, in its own currency. It stays level beyond its peak."""
        amounts = per_market(self.markets, "shipments", shipments)
        return tuple(plain(self.stage.revenues[j].total(amounts[j])) for j in range(len(self.markets)))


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
        return monopolist(curve_of(market))


@dataclass(frozen=True, kw_only=True)
class PriceLateDemandLate(_PricesFollow):
    """§6.2.2: prices are set with the allocation, and then demand is seen. Markets need ``curve`` and ``shock``."""

    name = "price-late-demand-late"
    _needs = ("curve", "shock")

    def _revenue(self, market: Market) -> Revenue:
        return pricing_newsvendor(curve_of(market), shock_of(market))


@dataclass(frozen=True, kw_only=True)
class MarketClearing(_PricesFollow):
    """§6.2.3: whatever is shipped is sold, at the price that clears it. Markets need ``curve`` and ``shock``."""

    name = "market-clearing"
    _needs = ("curve", "shock")

    def _revenue(self, market: Market) -> Revenue:
        with within(f"markets.{market.name}"):
            return auction(curve_of(market), shock_of(market))
