"""§3.3: the core model repeated, with unsold units carried forward."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from fxcore import checks
from fxcore.errors import InputError
from fxcore.laws.discrete import Discrete, Fixed
from fxcore.laws.joint import Joint
from fxcore.laws.markov import MarkovChain
from fxcore.models import diagnostics
from fxcore.models.base import Model, PerMarket, per_market, same_shape
from fxcore.models.core import Core
from fxcore.models.market import Market
from fxcore.models.plan import Plan
from fxcore.models.terms import Terms, require_known_demand, terms_of
from fxcore.models.verdict import AtMeanRates
from fxcore.numerics import Array, Pair, Rows, Values, both, plain
from fxcore.numerics.rounding import just_above, without_noise
from fxcore.results import Result, chance, labelled
from fxcore.solvers import inventory, margins

MAX_PERIODS = 1000
MAX_SIMULATED_PERIODS = 5_000_000

_TERMINALS = {
    "returned": "What is left at the end is worth its cost less one period’s holding.",
    "scrapped": "What is left at the end is worth nothing.",
    "always-returned": "Unsold stock is returned after each period, for its cost less that charge.",
}


@dataclass(frozen=True)
class CarryConditions(Result):
    """Eqs. (12)–(13b) for one market in period 1. Each condition holds if its value exceeds c.

    These value a kept unit at c − h, or at zero if that is more and the model has ``disposal``. Where a later period
    would not want the unit, the firm may export at rates below the threshold.

    Attributes:
        single_period_threshold: t/r, the rate below which the market is refused if nothing can be kept.
        threshold: (t + c − h)/r, the same with carry-over, Eq. (12).
        single_period_probability: The probability that the rate is at most the first threshold.
        probability: The probability that it is at most the second.
        value_13: The left side of (13), in home currency per unit.
        value_13a: The left side of (13a).
        value_13b: The left side of (13b), plus the worth of the units kept.
        holds_13: Whether ``value_13`` exceeds c.
        holds_13a: Whether ``value_13a`` does.
        holds_13b: Whether ``value_13b`` does.
    """

    single_period_threshold: float = labelled("Refused in a single period below t/r")
    threshold: float = labelled("Refused with carry-over below (t + c − h)/r, Eq. (12)")
    single_period_probability: float = chance("Probability of refusal in a single period")
    probability: float = chance("Probability of refusal with carry-over")
    value_13: float = labelled("Left side of (13)")
    value_13a: float = labelled("Left side of (13a)")
    value_13b: float = labelled("Left side of (13b), plus the worth of units kept")
    holds_13: bool = labelled("(13) holds")
    holds_13a: bool = labelled("(13a) holds")
    holds_13b: bool = labelled("(13b) holds")

    _holds_amounts = False


@dataclass(frozen=True)
class Simulation(Result):
    """Sample paths of :class:`~fxcore.Multiperiod`.

    Attributes:
        mean_profit: The mean of ``profit``.
        standard_error: The standard error of that mean.
        profit: Each path's profit over the whole horizon, in home currency.
        rates: The realised rates, indexed [market, path, period].
        production: Units made, indexed [path, period].
        shipments: Units sent, indexed [market, path, period].
        closing_stock: Units left unsold and not thrown away, indexed [path, period].
        discarded: Units thrown away, indexed [path, period]. None unless the model has ``disposal``.
    """

    mean_profit: float
    standard_error: float
    profit: Array
    rates: Array
    production: Array
    shipments: Array
    closing_stock: Array
    discarded: Array | None = None


@dataclass(frozen=True, kw_only=True)
class Multiperiod(Model):
    """§3.3: a finite horizon with no opening stock and no discounting, solved exactly.

    Rates are drawn afresh each period, except that one market's may be a :class:`MarkovChain`.
    By default, stock leaves only by being sold, until the horizon ends.

    Takes the arguments of :class:`~fxcore.models.base.Model`, and four more. Each market needs a ``price``
    and a known ``demand``.

    Args:
        periods: T, from 1 to 1,000.
        holding: h, in home currency, charged on each unit of closing stock.
        terminal: ``"returned"`` if the last stock is worth c − h a unit, ``"scrapped"`` if nothing.
            With ``"always-returned"``, unsold stock goes back for c − h after every period.
        disposal: Whether unsold units may be thrown away at no cost, before h is charged, as they are in §3.1.
            The firm then keeps only those that are worth more than nothing, and never ships at a loss.

    Raises:
        InputError: If a value is out of range, both rates are chains, or a chain comes with a correlation.

    >>> export = Market("export", price=100, transport=10, demand=1, rate=[0.5, 1.5])
    >>> Multiperiod(cost=80, markets=[export], periods=3, holding=10).solve().expected_profit
    75.0
    """

    periods: int
    holding: float
    terminal: str = "returned"
    disposal: bool = False

    name = "multiperiod"
    order_of_events = (
        "Prices and demand are known. In each period the firm produces, sees the rates, and then ships."
    )
    _required_market_fields = ("price", "demand")
    _allows_markov_chain = True
    _when_made = " in the first period"

    def __post_init__(self) -> None:
        super().__post_init__()
        vars(self).update(
            periods=checks.whole("periods", self.periods, 1, MAX_PERIODS),
            holding=checks.number("holding", self.holding, 0),
            terminal=checks.keyword("terminal", self.terminal, tuple(_TERMINALS)),
            disposal=checks.flag("disposal", self.disposal),
        )
        chains = [j for j, market in enumerate(self.markets) if isinstance(market.rate, MarkovChain)]
        if len(chains) > 1:
            raise InputError("markets", "only one market's rate may be a Markov chain")
        if chains and self.correlation:
            raise InputError("correlation", "a Markov chain is independent of the other rate; remove this")

    def solve(self) -> Plan:
        """Solve the dynamic programme.

        Returns:
            Period 1's production and policy, with the expected profit of the whole horizon.
        """
        policy, start = self._policy, self._start
        production, slopes = float(policy.levels[0, start]), policy.first_slopes[start]
        most = policy.corners[(slopes >= self.cost - inventory.tie_noise(slopes, self.cost)).sum()]
        return self._plan(
            best=(production, most),
            profit=float(self.expected_profit(production)),
            policy=self.terms.policy(production, self.cost, both(lambda j: self._pair[j].name)),
            full=sum(self.terms.demand),
            hedging=0 < production < sum(self.terms.demand),
            refusal=self._first_refusal(production),
        )

    def expected_profit(self, production: ArrayLike) -> Values:
        """The value of any production in period 1, if every later decision is optimal.

        Args:
            production: Period 1's X, in units.

        Returns:
            The expected profit of the whole horizon, in home currency.

        Raises:
            InputError: If ``production`` is negative or above d1 + d2.
        """
        return self._profit(self._policy, self._first_stock(production))

    def overstocked_profit(self, production: float) -> float:
        """As :meth:`expected_profit`, for a production that may be above total demand, since demand has fallen."""
        return float(self._profit(self._programme(self.periods, self._final_value, production), production))

    def no_recourse_profit(self) -> float:
        """The benchmark: make d1 + d2 and ship it all, in every period.

        Returns:
            The expected profit of the whole horizon, in home currency.
        """
        return float((self._mean_unit_profits() @ self.terms.demand).sum())

    def produce_up_to(self, policy: str = "optimal") -> Array:
        """The level to which production raises the stock in each period.

        Args:
            policy: ``"optimal"``, or ``"myopic"`` for the policy of §3.3, which acts in every period as
                though unsold units could be returned for c − h (or thrown away, if the model has ``disposal``).

        Returns:
            Units, indexed [period, state of the chain last period]. There is one column if no rate is a chain.

        Raises:
            InputError: If ``policy`` is neither of the two.
        """
        return self._decision_rule(policy)[0].copy()

    def single_period(self) -> Core:
        """Period 1 on its own.

        Returns:
            The same firm with nothing carried over.
        """
        markets = [
            replace(m, rate=Discrete(m.rate.values, m.rate.probabilities))
            if isinstance(m.rate, MarkovChain)
            else m
            for m in self.markets
        ]
        return Core(cost=self.cost, markets=markets, correlation=self.correlation, joint=self.joint)

    def conditions(self) -> CarryConditions:
        """Evaluate Eq. (12) and conditions (13), (13a) and (13b).

        Returns:
            Their values for the last market, which is the paper's market 2.
        """
        j, kept = len(self.markets) - 1, self.cost - self.holding
        if self.disposal:
            kept = max(kept, 0.0)
        law, price, transport = self._rates.laws[j], self.terms.price[j], self.terms.transport[j]
        refused_alone = float(law.cdf(margins.break_even(price, transport)))
        refused = float(law.cdf(margins.break_even(price, transport + kept)))
        value_13 = float(law.option_value(price, transport))
        value_13b = float(law.option_value(price, transport + kept)) + kept
        value_13a = value_13b - kept * refused
        return CarryConditions(
            single_period_threshold=transport / price if price else np.inf,
            threshold=(transport + kept) / price if price else np.inf,
            single_period_probability=refused_alone,
            probability=refused,
            value_13=value_13,
            value_13a=value_13a,
            value_13b=value_13b,
            holds_13=value_13 > just_above(self.cost),
            holds_13a=value_13a > just_above(self.cost),
            holds_13b=value_13b > just_above(self.cost),
        )

    def simulate(self, paths: int = 1000, seed: int = 0, policy: str = "optimal") -> Simulation:
        """Follow a policy along random paths of the rates.

        Args:
            paths: How many. There must be at least 2, and at most five million periods in all.
            seed: The same seed gives the same rates, under either policy.
            policy: ``"optimal"`` or ``"myopic"``, as in :meth:`produce_up_to`.

        Returns:
            Every path's rates, decisions and profit.

        Raises:
            InputError: If ``paths`` or ``seed`` is out of range, or ``policy`` is neither of the two.
        """
        paths = checks.whole("paths", paths, 2, MAX_SIMULATED_PERIODS // self.periods)
        rates = self._draw_rates(paths, checks.whole("seed", seed, 0, 2**32))
        return self._follow(policy, rates)

    def realised_profit(
        self, production: ArrayLike, rates: PerMarket, demands: PerMarket | None = None
    ) -> Values:
        """The profit along one path of the rates, if every decision after period 1's production is optimal.

        Args:
            production: Period 1's X, in units.
            rates: For each market, its e_j in each period, or one number for all of them; 1 for a home market.
                For several paths, give a row for each.
            demands: Leave this out, since demand is known.

        Returns:
            The profit of the whole horizon, in home currency.

        Raises:
            InputError: If ``production`` is negative or above d1 + d2, ``demands`` is given, or a rate is
                missing, negative, or not one of its chain's values.

        >>> export = Market("export", price=100, transport=10, demand=1, rate=[0.5, 1.5])
        >>> firm = Multiperiod(cost=80, markets=[export], periods=2, holding=10)
        >>> firm.realised_profit(1, [[0.5, 1.5]])  # the unit is kept, and then sold
        50.0
        """
        if demands is not None:
            raise InputError("demands", f"are known in the {self.name} model; leave them out")
        e = per_market(self.markets, "rates", rates)
        if any(each.ndim and each.shape[-1] != self.periods for each in e):
            raise InputError("rates", f"give each market's rate in each of the {self.periods} periods")
        stock, e1, e2, _ = same_shape(self._first_stock(production)[..., None], *e, np.zeros(self.periods))
        paths = np.reshape([e1, e2], (2, -1, self.periods))
        profits = self._follow("optimal", paths, first=stock[..., 0].ravel()).profit
        return plain(profits.reshape(stock.shape[:-1]))

    def sample_profits(self, production: float, count: int) -> Array:
        rates = self._draw_rates(count, seed=0)[: len(self.markets)]
        return np.asarray(self.realised_profit(production, rates))

    @property
    def unsold_units(self) -> str:
        thrown_away = " Any unit that would be worth less than nothing is thrown away instead, at no cost."
        return _TERMINALS[self.terminal] + (thrown_away if self.disposal else "")

    def first_shipments(self, production: float, rates: PerMarket) -> tuple[float, ...]:
        """What period 1 ships under the optimal policy. The rest is kept, or thrown away.

        Args:
            production: Period 1's X, in units.
            rates: One realised e_j for each market; 1 for a home market.

        Returns:
            The units sent to each market.

        Raises:
            InputError: If ``production`` is negative or above d1 + d2, or a rate is missing, negative, or
                not one of its chain's values.
        """
        e = np.reshape(per_market(self.markets, "rates", rates), (2, 1))
        stock, kept = self._first_stock([production]), self._policy.kept_value[0, self._state_at(e)]
        shipments = inventory.ship(self._margins(e), self.terms.demand, stock, self._policy.corners, kept)
        return tuple(units.item() for units in shipments[: len(self.markets)])

    @cached_property
    def terms(self) -> Terms:
        return terms_of(self._pair, self._rates)

    @property
    def _faces_risk(self) -> bool:
        return super()._faces_risk or bool(self._chain and len(self._chain[1].states) > 1)

    def _check(self, market: Market) -> None:
        super()._check(market)
        require_known_demand(market)

    @property
    def _always_returned(self) -> bool:
        return self.terminal == "always-returned"

    @property
    def _final_value(self) -> float:
        return 0.0 if self.terminal == "scrapped" else self.cost - self.holding

    @cached_property
    def _chain(self) -> tuple[int, MarkovChain] | None:
        """The market whose rate is a chain, if any, and the chain."""
        for j, market in enumerate(self.markets):
            if isinstance(market.rate, MarkovChain):
                return j, market.rate
        return None

    @property
    def _start(self) -> int:
        return self._chain[1].start_state if self._chain else 0

    @property
    def _transitions(self) -> Array:
        return self._chain[1].transitions if self._chain else np.ones((1, 1))

    @cached_property
    def _states(self) -> list[Joint]:
        """The joint law of a period's rates in each state of the chain."""
        if not self._chain:
            return [self._rates]
        (j, chain), (first, second) = self._chain, self._rates.laws
        return [Joint(first, Fixed(rate)) if j else Joint(Fixed(rate), second) for rate in chain.states]

    def _state_at(self, rates: Array) -> Rows:
        """The chain's state on each path, from rates indexed [market, path]."""
        if not self._chain:
            return np.zeros(rates.shape[1], dtype=np.intp)
        j, chain = self._chain
        matches = rates[j, :, None] == chain.states
        if not matches.any(axis=1).all():
            raise InputError("rates", f"{self.markets[j].name}'s must be one of its chain's values")
        return matches.argmax(axis=1)

    def _draw_rates(self, paths: int, seed: int) -> Array:
        """Random rates, indexed [market, path, period]."""
        generator, rates = np.random.default_rng(seed), np.empty((2, paths, self.periods))
        state, steps = np.full(paths, self._start), np.cumsum(self._transitions, axis=1)[:, :-1]
        for period in range(self.periods):
            state = (generator.random((paths, 1)) >= steps[state]).sum(axis=1)
            rates[:, :, period] = self._rates.sample(paths, generator)
            if self._chain:
                rates[self._chain[0], :, period] = self._chain[1].states[state]
        return rates

    def _follow(self, policy: str, rates: Array, first: Array | None = None) -> Simulation:
        """Follow a policy along given rates. ``first`` replaces its production in period 1."""
        (levels, corners, kept), paths = self._decision_rule(policy), rates.shape[1]
        shipments = np.empty((2, paths, self.periods))
        production, closing, discarded = np.zeros((3, paths, self.periods))
        state, stock, profit = np.full(paths, self._start), np.zeros(paths), np.zeros(paths)
        for period in range(self.periods):
            made = np.maximum(levels[period, state] - stock, 0) if period or first is None else first
            state = self._state_at(rates[:, :, period])
            m1, m2 = self._margins(rates[:, :, period])
            x1, x2 = inventory.ship((m1, m2), self.terms.demand, stock + made, corners, kept[period, state])
            stock = unsold = np.maximum(stock + made - x1 - x2, 0)
            if self.disposal:
                stock = np.minimum(unsold, inventory.worth_keeping(corners, kept[period, state]))
                discarded[:, period] = unsold - stock
            leaves = self._always_returned or period == self.periods - 1
            stock_value = self._final_value if leaves else -self.holding
            profit += m1 * x1 + m2 * x2 - self.cost * made + stock_value * stock
            production[:, period], shipments[:, :, period], closing[:, period] = made, (x1, x2), stock
            if leaves:
                stock = np.zeros(paths)
        return Simulation(
            mean_profit=float(profit.mean()),
            standard_error=float(profit.std(ddof=1) / np.sqrt(paths)) if paths > 1 else np.nan,
            profit=profit,
            rates=rates[: len(self.markets)],
            production=production,
            shipments=shipments[: len(self.markets)],
            closing_stock=closing,
            discarded=discarded if self.disposal else None,
        )

    def _margins(self, rates: Array) -> Pair[Array]:
        """Each market's margin on each path. One that is zero on paper must not beat throwing a unit away."""
        price, transport = self.terms.price, self.terms.transport
        m1, m2 = (without_noise(price[j] * rates[j] - transport[j], transport[j]) for j in (0, 1))
        return m1, m2

    def _mean_unit_profits(self) -> Array:
        """What a unit earns at each period's mean rates, indexed [period, market]. A chain's mean can drift."""
        chances = [self._transitions[self._start]]
        for _ in range(self.periods - 1):
            chances.append(chances[-1] @ self._transitions)
        mean_rates = np.array(chances) @ [[law.mean for law in rates.laws] for rates in self._states]
        return mean_rates * self.terms.price - self.terms.transport - self.cost

    def _without_risk(self) -> AtMeanRates:
        """A firm that knows every rate keeps no stock, so each market in each period is a business of its own."""
        demand = self.terms.demand
        served = both(lambda j: demand[j] > 0 and self.terms.unit_profit(j, self.cost) > 0)
        profits = np.maximum(without_noise(self._mean_unit_profits(), self.cost), 0) @ demand
        return AtMeanRates(sum(both(lambda j: demand[j] * served[j])), float(profits.sum()), served)

    def _refusal(self, plan: Plan, counted: Pair[bool]) -> float:
        return self._first_refusal(plan.production, counted)

    def _warnings(self) -> Iterator[str]:
        yield from super()._warnings()
        yield from diagnostics.repeated_history_warnings(self.markets, self.periods)

    def _profit(self, policy: inventory.Policy, stock: Values) -> Values:
        gains = np.cumsum((policy.first_slopes[self._start] - self.cost) * np.diff(policy.corners))
        return plain(policy.later_value[self._start] + np.interp(stock, policy.corners, np.append(0, gains)))

    def _programme(self, periods: int, final_value: float, opening: float = 0.0) -> inventory.Policy:
        _, price, transport, demand, _, _ = self.terms
        economics = price, transport, demand, self.cost, self.holding
        unsold = final_value, self._always_returned, self.disposal
        return inventory.solve_programme(
            self._states, self._transitions, *economics, periods, *unsold, opening
        )

    @cached_property
    def _policy(self) -> inventory.Policy:
        return self._programme(self.periods, self._final_value)

    def _decision_rule(self, name: str) -> tuple[Array, Array, Array]:
        """A policy's produce-up-to levels, corners of stock, and values of unsold units."""
        if checks.keyword("policy", name, ("optimal", "myopic")) == "optimal":
            return self._policy.levels, self._policy.corners, self._policy.kept_value
        once = self._programme(1, self.cost - self.holding)
        return once.levels.repeat(self.periods, 0), once.corners, once.kept_value.repeat(self.periods, 0)

    def _first_stock(self, production: ArrayLike) -> Array:
        stock = checks.array("production", production, 0)
        if np.any(stock > just_above(sum(self.terms.demand))):
            raise InputError(
                "production", f"must not exceed one period's total demand, {sum(self.terms.demand):g}"
            )
        return stock

    def _first_refusal(self, production: float, counted: Pair[bool] = margins.EITHER) -> float:
        """The probability that period 1 leaves units unsold although a market wanted more."""
        if not production:
            return 0.0
        price, demand = self.terms.price, self.terms.demand
        by_state = [
            margins.fixed_demand_refusal(
                rates, price, self.terms.transport_plus(kept), demand, production, counted
            )
            for rates, kept in zip(self._states, self._policy.kept_value[0, :, 0], strict=True)
        ]
        return float(self._transitions[self._start] @ by_state)
