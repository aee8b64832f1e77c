"""§3.1: known demand and prices; produce, see the rates, then allocate."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from fxcore import checks
from fxcore.errors import InputError
from fxcore.models.base import Allocation, Model, Plan, difference
from fxcore.models.market import Market
from fxcore.models.profit import ProfitDistribution
from fxcore.numerics import Array, Values, plain
from fxcore.results import Result, labelled
from fxcore.solvers import margins
from fxcore.solvers.margins import MarginalValues, Pair


@dataclass(frozen=True)
class HedgeValues(Result):
    """How the gain from recourse splits between the two hedges."""

    gain: float = labelled("Gain from recourse, E[P(X*)] − E[P_nr]")
    allocation: float = labelled("Allocation hedging, EVAH(X*)")
    production_lower: float = labelled("Production hedging, EVPH: at least")
    production_upper: float = labelled("Production hedging, EVPH: at most")


@dataclass(frozen=True)
class Timings(Result):
    """Figure 1: the best expected profit, by the moment at which the rates are seen."""

    before_capacity: float
    after_capacity: float
    after_production: float
    after_allocation: float


def require_known_demand(market: Market) -> None:
    if not market.demand.fixed:
        remedy = "for a random demand use demand-early or demand-late"
        raise InputError(f"markets.{market.name}.demand", f"must be a number in this model; {remedy}")


@dataclass(frozen=True, kw_only=True)
class Core(Model):
    """Problem (P1), Eqs. (1)–(4). Markets need ``price`` and ``demand``; either or both may be foreign.

    >>> from fxcore import Lognormal
    >>> home = Market("home", price=100, transport=5, demand=100)
    >>> export = Market("export", price=100, transport=10, demand=80, rate=Lognormal(1.0, 0.3))
    >>> plan = Core(cost=85, markets=[home, export]).solve()
    >>> plan.production, round(plan.expected_profit, 2)
    (100.0, 1769.98)
    """

    name = "core"
    _needs = ("price", "demand")
    _may_have = ("penalty", "minimum_sales")

    def solve(self) -> Plan:
        """Theorem 1: raise X while E[λ(X)] exceeds c."""
        least, most = margins.optimal_range(self._values, self._demand, self.cost)
        floor = sum(self._minimum)
        return self._plan(
            (floor + least, floor + most),
            float(self._profit(least)),
            floor + sum(self._demand),
            margins.fixed_demand_refusal(self._rates, self._price, self._transport, self._demand, least),
            "minimum sales only"
            if floor and not least and any(self._demand)
            else margins.policy_name(least or floor, self._demand),
        )

    def marginal_values(self) -> MarginalValues:
        """E[λ_A], E[λ_B1], E[λ_B2], E[λ_C] and E[λ_D], Eqs. (5)–(9)."""
        return self._values

    def marginal_value(self, production: ArrayLike) -> Values:
        """E[λ(X)]: the expected earnings of one more unit."""
        return plain(margins.slope(self._values, self._demand, self._spare(production)))

    def expected_profit(self, production: ArrayLike) -> Values:
        """E[P(X)], Eq. (1)."""
        return plain(self._profit(self._spare(production)))

    def allocate(self, production: ArrayLike, rates: ArrayLike) -> Allocation:
        """Figure 2: the shipments at realised ``rates``, one per market (1 for the home market)."""
        spare, (e1, e2) = self._spare(production), self._per_market("rates", rates)
        m1, m2 = (margins.margin(self._price[j], e, self._transport[j]) for j, e in enumerate((e1, e2)))
        x1, x2, shadow = margins.allocate((m1, m2), self._demand, spare)
        per_e1, per_e2, constant = self._committed
        return Allocation(
            shipments=(plain(x1 + self._minimum[0]), plain(x2 + self._minimum[1]))[: len(self.markets)],
            unused=plain(np.maximum(spare - x1 - x2, 0)),
            shadow_price=plain(shadow),
            earnings=plain(m1 * x1 + m2 * x2 + per_e1 * e1 + per_e2 * e2 + constant),
            prices=tuple(market.price for market in self.markets),
        )

    def no_recourse_profit(self) -> float:
        """E[P_nr]: make d1 + d2 and ship it all, whatever the rates."""
        return sum((m.price * m.rate.mean - m.transport - self.cost) * m.demand.mean for m in self.markets)

    def allocation_hedging_value(self, production: ArrayLike) -> Values:
        """EVAH(X): the expected loss avoided by not having to ship every unit that a market would take."""
        # Adding a constant that makes every margin positive is the same as being made to ship.
        lift = max(0.0, *self._transport)
        forced = margins.marginal_values(
            self._rates, self._price, (self._transport[0] - lift, self._transport[1] - lift)
        )
        saved = np.array(
            [self._values.B1 - forced.B1, self._values.B2 - forced.B2, self._values.C - forced.C]
        )
        b1, b2, c = np.where(saved + lift > 1e-12 * forced.A, saved + lift, 0)
        value = margins.expected_earnings(
            MarginalValues(b1 + b2 - c, b1, b2, c), self._demand, self._spare(production)
        )
        return plain(np.where(value > 1e-12 * forced.A * sum(self._demand), value, 0))

    def hedge_values(self) -> HedgeValues:
        """EVAH(X*), and the paper's two bounds on EVPH(X*)."""
        plan = self.solve()
        at_best, at_full = (
            float(self.allocation_hedging_value(x)) for x in (plan.production, plan.full_production)
        )
        lower, upper = (
            difference(plan.expected_profit, plan.no_recourse_profit + v) for v in (at_full, at_best)
        )
        return HedgeValues(plan.gain, at_best, lower, upper)

    def timings(self, capacity_cost: float = 0.0) -> Timings:
        """Figure 1, when each unit of capacity costs ``capacity_cost`` on top of the cost of production."""
        build = checks.number("capacity_cost", capacity_cost, 0)
        floor = self._expected_committed - (self.cost + build) * sum(self._minimum)

        def best(sunk: float, avoidable: float) -> float:
            transport = self._transport[0] + avoidable, self._transport[1] + avoidable
            values = margins.marginal_values(self._rates, self._price, transport)
            production, _ = margins.optimal_range(values, self._demand, sunk)
            return (
                floor + float(margins.expected_earnings(values, self._demand, production)) - sunk * production
            )

        mean_margins = [self._price[j] * self._rates.laws[j].mean - self._transport[j] for j in (0, 1)]
        blind = sum(
            max(m - self.cost - build, 0) * d for m, d in zip(mean_margins, self._demand, strict=True)
        )
        return Timings(
            best(0, self.cost + build), best(build, self.cost), best(self.cost + build, 0), floor + blind
        )

    def perfect_information_value(self) -> float:
        """EVPI: what it would add to see the rates before producing."""
        timings = self.timings()
        return difference(timings.before_capacity, timings.after_production)

    def unserved_probabilities(self, production: float) -> tuple[float, ...]:
        """For each market, the probability that it has demand and receives nothing."""
        spare = float(self._spare(checks.number("production", production)))
        (r1, r2), (t1, t2) = self._price, self._transport
        tie = 1e-13 * (r1 * self._rates.laws[0].mean + r2 * self._rates.laws[1].mean)
        leads = [(-r1, r2, t2 - t1 + tie), (r1, -r2, t1 - t2 - 2 * tie)]
        chances = []
        for j, market in enumerate(self.markets):
            limit = margins.break_even(self._price[j], self._transport[j])
            if self._minimum[j] or not market.demand.mean:
                chances.append(0.0)
            elif not spare:
                chances.append(1.0)
            elif spare > self._demand[1 - j]:
                chances.append(float(self._rates.laws[j].cdf(limit)))
            else:
                pays = (j - 1.0, -float(j), -limit * (1 + 1e-15) - 1e-300)
                chances.append(max(1 - self._rates.chance([pays, leads[j]]), 0.0))
        return tuple(chances)

    def profit_distribution(self, production: float) -> ProfitDistribution:
        """The distribution of realised profit when ``production`` units are made."""
        spare = float(self._spare(checks.number("production", production)))
        most1, most2 = (min(demand, spare) for demand in self._demand)
        corners = {
            (0, 0),
            (most1, 0),
            (0, most2),
            (most1, min(most2, spare - most1)),
            (min(most1, spare - most2), most2),
        }
        (r1, r2), (t1, t2) = self._price, self._transport
        planes = np.array([(r1 * x1, r2 * x2, -t1 * x1 - t2 * x2) for x1, x2 in corners]) + self._committed
        planes[:, 2] -= self.cost * (spare + sum(self._minimum))
        return ProfitDistribution(self._rates, planes, float(self._profit(spare)))

    def _check(self, market: Market) -> None:
        super()._check(market)
        require_known_demand(market)
        if market.minimum_sales > market.demand.mean:
            problem = f"must not exceed demand ({market.demand.mean:g}), but is {market.minimum_sales:g}"
            raise InputError(f"markets.{market.name}.minimum_sales", problem)

    # Both variants reduce to the plain model: a penalty raises the margin on each unit shipped, and
    # minimum sales come off the top. What remains, `_committed`, does not depend on any decision.

    @cached_property
    def _price(self) -> Pair:
        return self._both(lambda m: m.price + m.penalty * (m.penalty_currency == "market"))

    @cached_property
    def _transport(self) -> Pair:
        return self._both(lambda m: m.transport - m.penalty * (m.penalty_currency == "home"))

    @cached_property
    def _demand(self) -> Pair:
        return self._both(lambda m: m.demand.mean - m.minimum_sales)

    @cached_property
    def _minimum(self) -> Pair:
        return self._both(lambda m: m.minimum_sales)

    @cached_property
    def _values(self) -> MarginalValues:
        return margins.marginal_values(self._rates, self._price, self._transport)

    @cached_property
    def _committed(self) -> tuple[float, float, float]:
        """Earnings when only minimum sales are shipped, as coefficients of (e1, e2, 1)."""
        terms = [0.0, 0.0, 0.0]
        for j, market in enumerate(self.markets):
            terms[j] += market.price * market.minimum_sales
            terms[2] -= market.transport * market.minimum_sales
            terms[j if market.penalty_currency == "market" else 2] -= market.penalty * self._demand[j]
        return terms[0], terms[1], terms[2]

    @property
    def _expected_committed(self) -> float:
        per_e1, per_e2, constant = self._committed
        return per_e1 * self._rates.laws[0].mean + per_e2 * self._rates.laws[1].mean + constant

    def _spare(self, production: ArrayLike) -> Array:
        """Production beyond the minimum sales."""
        return checks.array("production", production, sum(self._minimum)) - sum(self._minimum)

    def _profit(self, spare: Values) -> Array:
        earnings = margins.expected_earnings(self._values, self._demand, spare) + self._expected_committed
        return earnings - self.cost * (spare + sum(self._minimum))
