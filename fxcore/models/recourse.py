"""What the models of §§4–6 share: a second stage, and the questions that can be put to it.

The paper's eight are of two kinds. Three see demand before they ship, and five ship before they see it.
"""

from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fxcore import checks
from fxcore.curves.base import Curve
from fxcore.curves.custom import solvable
from fxcore.curves.forms import Isoelastic, NoDemand
from fxcore.errors import InputError, within
from fxcore.laws.discrete import Fixed
from fxcore.laws.shock import NO_SHOCK, Shock
from fxcore.models.base import Model, PerMarket, per_market
from fxcore.models.market import Market
from fxcore.models.plan import Allocation, Plan
from fxcore.models.policy import Policy, recourse_policy
from fxcore.models.verdict import NEGLIGIBLE
from fxcore.numerics import Array, Pair, Values, both, plain, tolerances
from fxcore.numerics.rounding import just_below, without_noise
from fxcore.results import Result, chance
from fxcore.solvers import margins
from fxcore.solvers.margins import MarginalValues
from fxcore.solvers.nonconcave import Nonconcave
from fxcore.solvers.revenue import Newsvendor, Revenue
from fxcore.solvers.ship_to_order import ShipToOrder
from fxcore.solvers.ship_to_stock import REGIONS, ShipToStock
from fxcore.solvers.stage import Stage

MAX_SHOCK_VALUES = 2000
_OUTCOMES_AT_ONCE = 512  # each may need a search over thousands of splits or prices


def _newsvendor(market: Market) -> Newsvendor:
    return Newsvendor(market.price or 0.0, market.demand or Fixed(0.0))


def curve_of(market: Market) -> Curve:
    return solvable(market.curve) if market.curve else NoDemand()


def shock_of(market: Market) -> Shock:
    return market.shock or NO_SHOCK


@dataclass(frozen=True, kw_only=True)
class RecourseModel(Model):
    """A model in which each market's revenue is a function of what it is sent. Its ``cost`` must be above 0."""

    _accuracy = tolerances.BETTER_PLAN
    _stage_type: ClassVar[type[ShipToOrder] | type[ShipToStock]]

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.cost:
            problem = "must be greater than 0 in this model: free units leave no single best quantity"
            raise InputError("cost", problem)

    def solve(self) -> Plan:
        """Raise X until E[λ(X)] falls to c; where profit is not concave, search for the global optimum.

        Returns:
            The optimal plan.

        Raises:
            InputError: If the best production is above 1e30 units, or an expected price is unbounded.
            ConvergenceError: If an integral or a search cannot reach its tolerance.
        """
        return self._best

    def expected_profit(self, production: ArrayLike) -> Values:
        """The expected profit of any production. Prices set with production stay at those of the optimal plan.

        Args:
            production: X, in units.

        Returns:
            E[P(X)], in home currency.

        Raises:
            InputError: If ``production`` is negative.
        """
        x = checks.array("production", production, 0)
        return plain(self.stage.profit(x, self.cost)) if x.size else x

    def marginal_value(self, production: ArrayLike) -> Values:
        """What one more unit is expected to earn, before the cost of making it.

        Args:
            production: X, in units.

        Returns:
            E[λ(X)], in home currency per unit.

        Raises:
            InputError: If ``production`` is negative.
        """
        x = checks.array("production", production, 0)
        return plain(self.stage.marginal_value(x.ravel()).reshape(x.shape)) if x.size else x

    def no_recourse_profit(self) -> float:
        """The paper's benchmark: each market planned alone, at the mean rate, before anything is seen.

        Returns:
            E[P_nr], in home currency.
        """
        _, profits = ShipToStock(self._rates, self._revenues, self._transport).alone(self.cost)
        return float(profits.sum())

    @property
    @abstractmethod
    def stage(self) -> Stage:
        """The solver of the second stage, at the best prices if they are set first."""

    def _revenue(self, market: Market) -> Revenue:
        """R(x) for units sent before demand is seen. Models in which prices follow the rates have their own."""
        return _newsvendor(market)

    @cached_property
    def _revenues(self) -> Pair[Revenue]:
        def revenue(j: int) -> Revenue:
            with within(f"markets.{self._pair[j].name}"):
                return self._revenue(self._pair[j])

        return both(revenue)

    @property
    def _transport(self) -> Pair[float]:
        return self._pair[0].transport, self._pair[1].transport

    @property
    def _newsvendors(self) -> Pair[Newsvendor]:
        """The markets once their prices are fixed: as given, or as chosen with production."""
        return both(lambda j: _newsvendor(self._pair[j]))

    @cached_property
    def _best(self) -> Plan:
        least, most = self._best_production()
        full = self._full_production()
        hedging = 0 < least < full * (1 - tolerances.SAME_QUANTITY)
        return self._plan(
            best=(least, most),
            profit=self.stage.best_profit(least, self.cost),
            policy=self._policy(least, hedging, full),
            full=full,
            hedging=hedging,
            refusal=self.stage.refusal_probability(least),
            prices=self._announced_prices(),
        )

    def _best_production(self) -> Pair[float]:
        """The least and the greatest optimal X."""
        return self.stage.best_production(self.cost)

    def _announced_prices(self) -> tuple[float, ...] | None:
        """The prices that the firm sets with production, if it sets any."""
        return None

    def _policy(self, production: float, hedging: bool, full: float) -> Policy:
        demands = [market.demand for market in self.markets if market.demand and market.demand.fixed]
        known = just_below(sum(demand.mean for demand in demands)) if len(demands) == 2 else None
        has_home = any(rate.fixed for rate in self._rates.laws)
        return recourse_policy(production, hedging, full, has_home, known)

    def _refusal(self, plan: Plan, counted: Pair[bool]) -> float:
        return self.stage.refusal_probability(plan.production, counted)

    def _full_production(self) -> float:
        return self.stage.full_production(self.cost)

    def _check(self, market: Market) -> None:
        super()._check(market)
        curve, shock, where = curve_of(market), shock_of(market), f"markets.{market.name}.shock"
        if shock.law.fixed:
            return
        if shock.additive and np.isinf(curve.peak):
            problem = "profit is unbounded: with this curve an additive shock still sells at any price"
            raise InputError(
                where, f"{problem}. Use a multiplicative shock, or a linear or exponential curve"
            )
        if np.isinf(curve.peak) and not isinstance(curve, Isoelastic):
            raise InputError(where, "needs a curve that is isoelastic, or whose revenue has a peak")
        if len(shock.law.knots) > MAX_SHOCK_VALUES:
            raise InputError(where, f"has more than {MAX_SHOCK_VALUES:,} distinct values; group them")


@dataclass(frozen=True)
class RangeProbabilities(Result):
    """The chance that X falls in each of §3.1's ranges, once demands are known.

    Attributes:
        A: X is below both demands.
        B1: X is below market 1's demand only.
        B2: X is below market 2's demand only.
        C: X is above both demands, and below their sum.
        D: X is above their sum.
    """

    A: Values = chance("Pr(A): below both demands")
    B1: Values = chance("Pr(B1): below market 1's only")
    B2: Values = chance("Pr(B2): below market 2's only")
    C: Values = chance("Pr(C): above both, below their sum")
    D: Values = chance("Pr(D): above their sum")


class SeesDemandFirst(RecourseModel):
    """A model whose second stage is that of §3.1."""

    order_of_events = "The firm produces, sees the rates and demand, and then ships."
    _stage_type = ShipToOrder

    @cached_property
    def stage(self) -> ShipToOrder:
        return ShipToOrder(self._rates, self._newsvendors, self._transport)

    def allocate(
        self, production: ArrayLike, rates: PerMarket, demands: PerMarket | None = None
    ) -> Allocation:
        """Apply Figure 2's rule once rates and demands are seen.

        Args:
            production: X, in units.
            rates: The realised e_j, in home currency per unit of the market's; 1 for a home market.
            demands: The realised D_j, in units. By default, the mean demands.

        Returns:
            The shipments, and what they earn.

        Raises:
            InputError: If a value is negative, or a market's rate or demand is missing.
        """
        x, e = checks.array("production", production, 0), per_market(self.markets, "rates", rates)
        count, prices = len(self.markets), self.stage.price
        if demands is None:
            demands = [max(law.mean, 0) for law in self.stage.demand[:count]]
        m1, m2 = both(lambda j: margins.margin(prices[j], e[j], self._transport[j]))
        x1, x2, shadow = margins.allocate((m1, m2), per_market(self.markets, "demands", demands), x)
        return Allocation(
            shipments=(plain(x1), plain(x2))[:count],
            unused=plain(np.maximum(x - x1 - x2, 0)),
            shadow_price=plain(shadow),
            earnings=plain(m1 * x1 + m2 * x2),
            prices=tuple(map(float, prices[:count])),
        )

    def marginal_values(self) -> MarginalValues[float]:
        """What one more unit is expected to earn in each range of production, as in §3.1.

        Returns:
            E[λ_A], E[λ_B1], E[λ_B2], E[λ_C] and E[λ_D].
        """
        return margins.marginal_values(self._rates, self.stage.price, self._transport)

    def range_probabilities(self, production: ArrayLike) -> RangeProbabilities:
        """The weights on the marginal values in E[λ(X)].

        Args:
            production: X, in units.

        Returns:
            Pr(A), Pr(B1), Pr(B2), Pr(C) and Pr(D).

        Raises:
            InputError: If ``production`` is negative.
        """
        x = checks.array("production", production, 0)
        chances = self.stage.range_probabilities(x.ravel())
        return RangeProbabilities(*(plain(each.reshape(x.shape)) for each in chances))

    def stand_alone_production(self) -> tuple[float, ...]:
        """The best production for each market if it were the only one.

        Returns:
            X_d* and X_f* of Theorem 6, in units and in market order.
        """
        return self.stage.stand_alone(self.cost)[: len(self.markets)]

    def _realised_earnings(self, production: Array, rates: Pair[Array], demands: Pair[Array]) -> Values:
        count = len(self.markets)
        return self.allocate(production, rates[:count], np.maximum(demands[:count], 0)).earnings

    def _serves(self, j: int, plan: Plan) -> bool:
        """Even a market that does not cover the cost of production gets the units that the other leaves over."""
        own, other = (
            margins.margin(self.stage.price[i], self._rates.laws[i].mean, self._transport[i])
            for i in (j, 1 - j)
        )
        if own <= 0 or not plan.production:
            return False
        other_takes_all = self.stage.demand[1 - j].sf(plan.production * (1 - tolerances.SAME_QUANTITY))
        has_stock = 1.0 if own >= other else 1 - other_takes_all
        return bool(self.stage.demand[j].sf(0.0) * has_stock >= NEGLIGIBLE)


class ShipsBeforeDemand(RecourseModel):
    """A model whose allocation depends on the rates alone."""

    order_of_events = "The firm produces, sees the rates, ships, and only then sees demand."
    _stage_type = ShipToStock

    @cached_property
    def stage(self) -> ShipToStock:
        kind = ShipToStock if all(revenue.concave for revenue in self._revenues) else Nonconcave
        return kind(self._rates, self._revenues, self._transport)

    def allocate(self, production: ArrayLike, rates: PerMarket) -> Allocation:
        """Share out the production once the rates are seen.

        Args:
            production: X, in units.
            rates: The realised e_j, in home currency per unit of the market's; 1 for a home market.

        Returns:
            The shipments and prices, with earnings averaged over demand.

        Raises:
            InputError: If a value is negative, or a market's rate is missing.
        """
        x, e = checks.array("production", production, 0), per_market(self.markets, "rates", rates)
        *sent, shadow = self.stage.allocate(x, e)
        count, revenues = len(self.markets), self.stage.revenues
        earned = both(lambda j: e[j] * revenues[j].exact_total(sent[j]) - self._transport[j] * sent[j])
        return Allocation(
            shipments=tuple(map(plain, sent[:count])),
            unused=plain(np.maximum(without_noise(x - sum(sent), x), 0)),
            shadow_price=plain(np.where(self.stage.has_no_top_price & (x == 0), np.inf, shadow)),
            earnings=plain(earned[0] + earned[1]),
            prices=tuple(plain(revenues[j].price(sent[j])) for j in range(count)),
        )

    def region(self, production: ArrayLike, rates: PerMarket) -> str | NDArray[np.str_]:
        """Say which region of Figure 3 the allocation falls in.

        In A market 2 does not pay; in B1 only market 1 is served and in C1 only market 2; in C2 they
        share all of X. Stock is left over in A2 and B2.

        Args:
            production: X, in units.
            rates: The realised e_j, in home currency per unit of the market's; 1 for a home market.

        Returns:
            ``"A1"``, ``"A2"``, ``"B1"``, ``"B2"``, ``"C1"`` or ``"C2"``; an array of them for arrays.

        Raises:
            InputError: If a value is negative, or a market's rate is missing.
        """
        x, e = checks.array("production", production, 0), per_market(self.markets, "rates", rates)
        names = np.array(REGIONS)[self.stage.region(x, e)]
        return names if names.ndim else str(names)

    def _realised_earnings(self, production: Array, rates: Pair[Array], demands: Pair[Array]) -> Values:
        x, e, wanted = production.ravel(), np.reshape(rates, (2, -1)), np.reshape(demands, (2, -1))
        earnings = np.zeros(x.size)
        for start in range(0, x.size, _OUTCOMES_AT_ONCE):
            some = slice(start, start + _OUTCOMES_AT_ONCE)
            sent = self.stage.allocate(x[some], (e[0, some], e[1, some]))
            for j in range(len(self.markets)):
                revenue = self._realised_revenue(j, sent[j], wanted[j, some])
                earnings[some] += e[j, some] * revenue - self._transport[j] * sent[j]
        return earnings.reshape(production.shape)

    def _realised_revenue(self, j: int, sent: Array, demand: Array) -> Array:
        """What a shipment brings in once demand is seen, in market j's currency."""
        return self.stage.revenues[j].realised(sent, demand)

    def _serves(self, j: int, plan: Plan) -> bool:
        rates = both(lambda i: np.array(self._rates.laws[i].mean))
        sent = self.stage.allocate(np.array(plan.production), rates)[j]
        return bool(sent > tolerances.SAME_QUANTITY * plan.production)
