"""§3.1: known demand and prices; produce, see the rates, then allocate."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from fxcore import checks
from fxcore.errors import InputError
from fxcore.models.base import Model, PerMarket, per_market
from fxcore.models.limits import costs_that_move_production, least_volatility, margin_test
from fxcore.models.market import Market
from fxcore.models.plan import Allocation, Plan
from fxcore.models.profit import ProfitDistribution
from fxcore.models.terms import Terms, require_known_demand, terms_of
from fxcore.models.verdict import AtMeanRates, Verdict
from fxcore.numerics import Array, Pair, Values, both, plain
from fxcore.numerics.rounding import difference
from fxcore.results import Result, labelled
from fxcore.solvers import margins
from fxcore.solvers.margins import MarginalValues


@dataclass(frozen=True)
class HedgeValues(Result):
    """How the gain from recourse splits between the two hedges, in home currency.

    Attributes:
        gain: E[P(X*)] − E[P_nr].
        allocation: EVAH(X*), the value of allocation hedging.
        production_lower: The paper's lower bound on EVPH(X*), the value of production hedging. It is the
            gain less EVAH at full production.
        production_upper: The paper's upper bound, which is the gain less EVAH(X*).
    """

    gain: float = labelled("Gain from recourse, E[P(X*)] − E[P_nr]")
    allocation: float = labelled("Allocation hedging, EVAH(X*)")
    production_lower: float = labelled("Production hedging, EVPH: at least")
    production_upper: float = labelled("Production hedging, EVPH: at most")


@dataclass(frozen=True)
class Timings(Result):
    """Figure 1: the best expected profit, in home currency, by the moment at which the rates are seen.

    Attributes:
        before_capacity: The rates are known before anything is decided.
        after_capacity: Capacity is built first; production and allocation wait for the rates.
        after_production: Only the allocation waits. This is the paper's timing.
        after_allocation: Nothing waits.
    """

    before_capacity: float
    after_capacity: float
    after_production: float
    after_allocation: float


@dataclass(frozen=True, kw_only=True)
class Core(Model):
    """§3.1, Problem (P1), Eqs. (1)–(4): produce, see the rates, then allocate. Either market may be foreign, or both.

    Takes the arguments of :class:`~fxcore.models.base.Model`. Each market needs a ``price`` and a known
    ``demand``, and may have a ``penalty`` and ``minimum_sales``.

    >>> from fxcore import Lognormal
    >>> home = Market("home", price=100, transport=5, demand=100)
    >>> export = Market("export", price=100, transport=10, demand=80, rate=Lognormal(1.0, 0.3))
    >>> plan = Core(cost=85, markets=[home, export]).solve()
    >>> plan.production, round(plan.expected_profit, 2)
    (100.0, 1769.98)
    """

    name = "core"
    order_of_events = "Prices and demand are known. The firm produces, sees the rates, and then ships."
    _takes_demands = False
    _required_market_fields = ("price", "demand")
    _optional_market_fields = ("penalty", "minimum_sales")

    def solve(self) -> Plan:
        """Theorem 1: raise X while E[λ(X)] exceeds c.

        Returns:
            The optimal plan.
        """
        rates, price, transport, demand, minimum, _ = self.terms
        least, most = margins.optimal_range(self._values, demand, self.cost)
        floor = sum(minimum)
        return self._plan(
            best=(floor + least, floor + most),
            profit=float(self._profit(least)),
            policy=self.terms.policy(least, self.cost, both(lambda j: self._pair[j].name)),
            full=floor + sum(demand),
            hedging=0 < floor + least < floor + sum(demand),
            refusal=margins.fixed_demand_refusal(rates, price, transport, demand, least),
        )

    def verdict(self, *, limits: bool = True) -> Verdict:
        """Say whether this firm hedges, and at what costs and volatilities it would.

        Args:
            limits: Whether to find those costs and volatilities. That takes several times as long as a solve.

        Returns:
            What currency risk does to production, refusals and expected profit, and why.

        >>> export = Market("export", price=100, demand=10, rate=[0.5, 1.5])
        >>> firm = Core(cost=60, markets=[Market("home", price=100, demand=10), export])
        >>> firm.verdict().kind, firm.verdict().hedging_costs
        ('does not hedge', (75.0, 100.0))
        """
        verdict = super().verdict()
        if not limits:
            return verdict
        cuts, raises = costs_that_move_production(self.terms, self._values)
        passes, most_gain = margin_test(self.terms, self.cost) or (None, None)
        return replace(
            verdict,
            hedging_costs=(cuts[0][0], cuts[-1][1]) if cuts else (),
            raising_costs=tuple(raises),
            least_volatility=least_volatility(self.terms, self.cost),
            passes_margin_test=passes,
            most_gain_from_making_less=most_gain,
        )

    def marginal_values(self) -> MarginalValues[float]:
        """Eqs. (5)–(9): what one more unit is expected to earn in each range of production.

        Returns:
            E[λ_A], E[λ_B1], E[λ_B2], E[λ_C] and E[λ_D].
        """
        return self._values

    def marginal_value(self, production: ArrayLike) -> Values:
        """What one more unit is expected to earn, before the cost of making it.

        Args:
            production: X, in units.

        Returns:
            E[λ(X)], in home currency per unit.

        Raises:
            InputError: If ``production`` is below the markets' total minimum sales, which is 0 by default.
        """
        return plain(margins.slope(self._values, self.terms.demand, self._spare(production)))

    def expected_profit(self, production: ArrayLike) -> Values:
        """Eq. (1): the expected profit of any production, if it is allocated well.

        Args:
            production: X, in units.

        Returns:
            E[P(X)], in home currency.

        Raises:
            InputError: If ``production`` is below the markets' total minimum sales, which is 0 by default.

        >>> export = Market("export", price=100, demand=10, rate=[0.5, 1.5])
        >>> firm = Core(cost=80, markets=[export])
        >>> firm.expected_profit([5, 10, 15]).tolist()
        [100.0, 200.0, -200.0]
        """
        return plain(self._profit(self._spare(production)))

    def allocate(self, production: ArrayLike, rates: PerMarket) -> Allocation:
        """Figure 2: serve the market with the higher margin first, and refuse one whose margin is negative.

        Args:
            production: X, in units.
            rates: The realised e_j, in home currency per unit of the market's; 1 for a home market.

        Returns:
            The shipments, and what they earn.

        Raises:
            InputError: If ``production`` is below the minimum sales, or a rate is missing or negative.

        >>> home = Market("home", price=100, demand=60)
        >>> export = Market("export", price=100, demand=80, rate=[0.8, 1.2])
        >>> firm = Core(cost=85, markets=[home, export])
        >>> firm.allocate(100, rates=[1, 1.2]).shipments
        (20.0, 80.0)
        """
        terms, count = self.terms, len(self.markets)
        spare, e = self._spare(production), per_market(self.markets, "rates", rates)
        m1, m2 = both(lambda j: margins.margin(terms.price[j], e[j], terms.transport[j]))
        x1, x2, shadow = margins.allocate((m1, m2), terms.demand, spare)
        return Allocation(
            shipments=(plain(x1 + terms.minimum[0]), plain(x2 + terms.minimum[1]))[:count],
            unused=plain(np.maximum(spare - x1 - x2, 0)),
            shadow_price=plain(shadow),
            earnings=plain(m1 * x1 + m2 * x2 + terms.committed_earnings(*e)),
            prices=tuple(market.price or 0.0 for market in self.markets),
        )

    def no_recourse_profit(self) -> float:
        """The paper's benchmark: make d1 + d2 and ship it all, whatever the rates.

        Returns:
            E[P_nr], in home currency.
        """
        return sum(
            ((m.price or 0.0) * m.rate.mean - m.transport - self.cost) * m.mean_demand for m in self.markets
        )

    def allocation_hedging_value(self, production: ArrayLike) -> Values:
        """The expected loss avoided by not having to ship every unit that a market would take.

        Args:
            production: X, in units.

        Returns:
            EVAH(X), in home currency.

        Raises:
            InputError: If ``production`` is below the markets' total minimum sales, which is 0 by default.
        """
        rates, price, transport, demand, _, _ = self.terms
        return plain(margins.avoided_loss(rates, price, transport, demand, self._spare(production)))

    def hedge_values(self) -> HedgeValues:
        """Split the optimal plan's gain between allocation hedging and production hedging.

        Returns:
            The gain, EVAH(X*), and the paper's two bounds on EVPH(X*).
        """
        plan = self.solve()
        at_best = float(self.allocation_hedging_value(plan.production))
        at_full = float(self.allocation_hedging_value(plan.full_production))
        return HedgeValues(
            gain=plan.gain,
            allocation=at_best,
            production_lower=difference(plan.expected_profit, plan.no_recourse_profit + at_full),
            production_upper=difference(plan.expected_profit, plan.no_recourse_profit + at_best),
        )

    def timings(self, capacity_cost: float = 0.0) -> Timings:
        """Figure 1: solve the firm once for each moment at which the rates could be seen.

        Args:
            capacity_cost: The cost of a unit of capacity, on top of c, in home currency.

        Returns:
            The four expected profits.

        Raises:
            InputError: If ``capacity_cost`` is negative.
        """
        terms, build = self.terms, checks.number("capacity_cost", capacity_cost, 0)
        whole_cost = self.cost + build
        floor = terms.expected_committed_earnings - whole_cost * sum(terms.minimum)

        def best(sunk: float, avoidable: float) -> float:
            values = margins.marginal_values(terms.rates, terms.price, terms.transport_plus(avoidable))
            production, _ = margins.optimal_range(values, terms.demand, sunk)
            return float(margins.expected_earnings(values, terms.demand, production)) - sunk * production

        blind = sum(both(lambda j: max(terms.mean_margin(j) - whole_cost, 0) * terms.demand[j]))
        return Timings(
            before_capacity=floor + best(sunk=0, avoidable=whole_cost),
            after_capacity=floor + best(sunk=build, avoidable=self.cost),
            after_production=floor + best(sunk=whole_cost, avoidable=0),
            after_allocation=floor + blind,
        )

    def perfect_information_value(self) -> float:
        """What it would add to expected profit to see the rates before producing.

        Returns:
            EVPI, in home currency.
        """
        timings = self.timings()
        return difference(timings.before_capacity, timings.after_production)

    def unserved_probabilities(self, production: float) -> tuple[float, ...]:
        """How often each market is left out altogether.

        Args:
            production: X, in units.

        Returns:
            For each market, the probability that it has demand and receives nothing.

        Raises:
            InputError: If ``production`` is below the markets' total minimum sales, which is 0 by default.
        """
        rates, price, transport, demand, minimum, _ = self.terms
        spare = float(self._spare(checks.number("production", production)))

        def unserved(j: int) -> float:
            if minimum[j] or not demand[j]:
                return 0.0
            if not spare:
                return 1.0
            if spare > demand[1 - j]:
                return float(rates.laws[j].cdf(margins.break_even(price[j], transport[j])))
            return max(1 - margins.served_first_probability(rates, price, transport, j), 0.0)

        return both(unserved)[: len(self.markets)]

    def profit_distribution(self, production: float) -> ProfitDistribution:
        """The risk that a production carries.

        Args:
            production: X, in units.

        Returns:
            The distribution of realised profit.

        Raises:
            InputError: If ``production`` is below the markets' total minimum sales, which is 0 by default.

        >>> export = Market("export", price=100, demand=10, rate=[0.5, 1.5])
        >>> firm = Core(cost=80, markets=[export])
        >>> firm.profit_distribution(10).cdf(0)  # the chance of no profit
        0.5
        """
        rates, (r1, r2), (t1, t2), demand, minimum, committed = self.terms
        spare = float(self._spare(checks.number("production", production)))
        most1, most2 = min(demand[0], spare), min(demand[1], spare)
        first_leads, second_leads = (most1, min(most2, spare - most1)), (min(most1, spare - most2), most2)
        corners = {(0, 0), (most1, 0), (0, most2), first_leads, second_leads}
        planes = np.array([(r1 * x1, r2 * x2, -t1 * x1 - t2 * x2) for x1, x2 in corners]) + committed
        planes[:, 2] -= self.cost * (spare + sum(minimum))
        return ProfitDistribution(rates, planes, float(self._profit(spare)))

    @cached_property
    def terms(self) -> Terms:
        return terms_of(self._pair, self._rates)

    def _check(self, market: Market) -> None:
        super()._check(market)
        require_known_demand(market)
        if market.minimum_sales > market.mean_demand:
            problem = f"must not exceed demand ({market.mean_demand:g}), but is {market.minimum_sales:g}"
            raise InputError(f"markets.{market.name}.minimum_sales", problem)

    def _realised_earnings(self, production: Array, rates: Pair[Array], demands: Pair[Array]) -> Values:
        return self.allocate(production, rates[: len(self.markets)]).earnings

    def _without_risk(self) -> AtMeanRates:
        """With known rates, each market is a business of its own."""
        terms = self.terms
        served = both(lambda j: terms.demand[j] > 0 and terms.unit_profit(j, self.cost) > 0)
        production = sum(terms.minimum) + sum(both(lambda j: terms.demand[j] * served[j]))
        earned = sum(both(lambda j: terms.unit_profit(j, self.cost) * terms.demand[j] * served[j]))
        return AtMeanRates(production, float(self._profit(0.0)) + earned, served)

    def _refusal(self, plan: Plan, counted: Pair[bool]) -> float:
        rates, price, transport, demand, _, _ = self.terms
        spare, _ = margins.optimal_range(self._values, demand, self.cost)
        return margins.fixed_demand_refusal(rates, price, transport, demand, spare, counted)

    def _unit_profits(self) -> dict[str, float]:
        wanting = [j for j in (0, 1) if self.terms.demand[j]]
        return {self._pair[j].name: self.terms.unit_profit(j, self.cost) for j in wanting}

    @cached_property
    def _values(self) -> MarginalValues[float]:
        return margins.marginal_values(self._rates, self.terms.price, self.terms.transport)

    def _spare(self, production: ArrayLike) -> Array:
        """Production beyond the minimum sales."""
        floor = sum(self.terms.minimum)
        return checks.array("production", production, floor) - floor

    def _profit(self, spare: Values) -> Array:
        earnings = margins.expected_earnings(self._values, self.terms.demand, spare)
        return (
            earnings + self.terms.expected_committed_earnings - self.cost * (spare + sum(self.terms.minimum))
        )
