"""What all of the paper's models share: a cost, one or two markets, and the joint law of their rates."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from fxcore import checks
from fxcore.curves.custom import solvable
from fxcore.errors import InputError, MalformedInput
from fxcore.laws.base import Law
from fxcore.laws.continuous import Semicircle
from fxcore.laws.convert import join
from fxcore.laws.discrete import Fixed
from fxcore.laws.joint import Joint
from fxcore.laws.markov import MarkovChain
from fxcore.models import diagnostics
from fxcore.models.market import MARKET_FIELDS, NOBODY, Market, as_market
from fxcore.models.plan import Plan
from fxcore.models.policy import Policy, without_risk
from fxcore.models.sources import Calibrated, provenance
from fxcore.models.verdict import AtMeanRates, Verdict, judge
from fxcore.numerics import Array, Pair, Values, both, plain, tolerances
from fxcore.numerics.rounding import difference
from fxcore.numerics.sampling import even_scores
from fxcore.solvers.margins import margin
from fxcore.solvers.revenue import Monopolist

# A number, or an array of them, for each market.
PerMarket = Sequence[ArrayLike] | Array

# A model refuses every other field of a market unless it names that field. A penalty's currency does nothing alone.
_IN_EVERY_MODEL = ("name", "transport", "rate", "penalty_currency")


@dataclass(frozen=True, kw_only=True)
class Model(ABC):
    """A firm with one plant and one or two markets. Every model of the paper takes these arguments.

    Args:
        cost: c, per unit produced, in home currency.
        markets: One or two :class:`~fxcore.Market` objects, or mappings as in a scenario file.
        correlation: ρ between two random rates, from −1 to 1.
        joint: ``"gaussian"`` for the Gaussian copula, or ``"ellipse"`` for Eq. (10).

    Raises:
        InputError: If a value is out of range, or a market lacks an argument that the model needs or has
            one that the model does not use.
    """

    cost: float
    markets: Sequence[Market]
    correlation: float = 0.0
    joint: str = "gaussian"
    _rates: Joint = field(init=False, repr=False, compare=False)

    name: ClassVar[str]
    # What a manager's brief says of the model.
    order_of_events: ClassVar[str] = "The firm produces, sees the rates, and then ships."
    prices_follow_demand: ClassVar[bool] = False

    _required_market_fields: ClassVar[tuple[str, ...]]
    _optional_market_fields: ClassVar[tuple[str, ...]] = ()
    _takes_demands: ClassVar[bool] = True
    _allows_markov_chain: ClassVar[bool] = False
    _when_made: ClassVar[str] = ""
    _accuracy: ClassVar[float] = tolerances.ROUNDING

    def __post_init__(self) -> None:
        vars(self).update(
            cost=checks.number("cost", self.cost, 0),
            markets=_markets(self.markets, self.name),
            correlation=checks.number("correlation", self.correlation, -1, 1),
            joint=checks.keyword("joint", self.joint, ("gaussian", "ellipse")),
        )
        for market in self.markets:
            self._check(market)
        first, second = self._pair
        vars(self).update(_rates=join(first.rate, second.rate, self.correlation, self.joint))

    @abstractmethod
    def solve(self) -> Plan:
        """Find the production, and any prices set with it, that maximise expected profit.

        Returns:
            The optimal plan.
        """

    @abstractmethod
    def no_recourse_profit(self) -> float:
        """The paper's benchmark, in which nothing waits for the exchange rate.

        Returns:
            E[P_nr], in home currency.
        """

    def realised_profit(
        self, production: ArrayLike, rates: PerMarket, demands: PerMarket | None = None
    ) -> Values:
        """The profit in one outcome. Its mean over all outcomes is the expected profit of that production.

        Each later decision is the best one, given what the firm has seen by then. Prices set with production
        stay at those of the optimal plan.

        Args:
            production: X, in units.
            rates: The realised e_j, in home currency per unit of the market's; 1 for a home market.
            demands: The realised D_j, in units; a value below 0 counts as 0. In §6.2.2 and §6.2.3, where demand
                depends on a price that is not yet set, the realised shocks ζ_j. By default, their means.
                Leave this out in §3 and §5, where demand is known.

        Returns:
            Revenue less transport and the cost of production, in home currency.

        Raises:
            InputError: If a market's entry is missing, ``production`` or a rate is negative, the arrays
                differ in length, or the model takes no ``demands``.

        >>> from fxcore import DemandLate
        >>> export = Market("export", price=40, transport=10, demand=[20, 60], rate=[0.2, 1.8])
        >>> DemandLate(cost=5, markets=[export]).realised_profit(60, [1.8], demands=[[20, 60]]).tolist()
        [540.0, 3420.0]
        """
        x, e = checks.array("production", production, 0), per_market(self.markets, "rates", rates)
        if demands is None:
            demands = [law.mean for law in self._demand_laws[: len(self.markets)]]
        elif not self._takes_demands:
            raise InputError("demands", f"are known in the {self.name} model; leave them out")
        wanted = per_market(self.markets, "demands", demands, low=-checks.LARGEST)
        x, e1, e2, d1, d2 = same_shape(x, *e, *wanted)
        return plain(self._realised_earnings(x, (e1, e2), (d1, d2)) - self.cost * x)

    def sample_profits(self, production: float, count: int) -> Array:
        """Realised profits in ``count`` equally likely outcomes, which are the same at every call."""
        # A score for each rate, and for each demand.
        scores, markets = even_scores(count, 4, seed=0), len(self.markets)
        rates = self._rates.from_scores(scores[:, 0], scores[:, 1])[:markets]
        demands = [self._demand_laws[j].at_score(scores[:, 2 + j]) for j in range(markets)]
        return np.asarray(self.realised_profit(production, rates, demands if self._takes_demands else None))

    @property
    def unsold_units(self) -> str:
        """What becomes of them, for a manager's brief."""
        return "Unsold units are worth nothing."

    def replace(self, **changes: Any) -> Self:
        """Vary the model.

        Args:
            **changes: Any of the model's arguments, such as ``cost=80``.

        Returns:
            A new model of the same class.

        Raises:
            InputError: If the model cannot take a new value.
            TypeError: If the model has no argument of that name.
        """
        return replace(self, **changes)

    def with_market(self, name: str, /, **changes: Any) -> Self:
        """Vary one market.

        Args:
            name: The market's name.
            **changes: Any arguments of :class:`~fxcore.Market`, such as ``transport=12``.

        Returns:
            A new model of the same class.

        Raises:
            InputError: If no market has this name, or the market cannot take a new value.
            TypeError: If a market has no argument of that name.
        """
        names = [market.name for market in self.markets]
        if name not in names:
            raise InputError("markets", f"none is named {name!r}. {checks.suggestion(str(name), names)}")
        return self.replace(markets=[replace(m, **changes) if m.name == name else m for m in self.markets])

    def at_mean_rates(self) -> Self:
        """The same firm with each exchange rate fixed at its mean, to show what currency risk alone changes.

        Returns:
            A new model of the same class. Random demand stays random.

        Raises:
            InputError: If a rate is a Markov chain, whose mean can change from period to period.

        >>> from fxcore import Core
        >>> export = Market("export", price=100, transport=60, demand=10, rate=[0.5, 1.5])
        >>> firm = Core(cost=42, markets=[export])
        >>> firm.solve().production, firm.at_mean_rates().solve().production
        (10.0, 0.0)
        """
        for market in self.markets:
            if isinstance(market.rate, MarkovChain):
                problem = "a Markov chain has no single mean; choose a fixed rate with with_market"
                raise InputError(f"markets.{market.name}.rate", problem)
        markets = [replace(market, rate=Fixed(market.rate.mean)) for market in self.markets]
        return self.replace(markets=markets, correlation=0.0, joint="gaussian")

    def verdict(self, *, limits: bool = True) -> Verdict:
        """Say whether this firm hedges, by comparing it with the same firm at its mean rates.

        Args:
            limits: Whether the core model also finds the costs and the volatility at which the firm would
                hedge. That takes several times as long as a solve. Other models give no limits.

        Returns:
            What currency risk does to production, refusals and expected profit, and why.

        Raises:
            InputError: If the model has no best plan.
            ConvergenceError: If an integral or a search cannot reach its tolerance.

        >>> from fxcore import Core, Lognormal
        >>> home = Market("home", price=100, transport=5, demand=100)
        >>> export = Market("export", price=100, transport=10, demand=80, rate=Lognormal(1.0, 0.3))
        >>> print(Core(cost=85, markets=[home, export]).verdict().answer)
        This firm hedges production: it should make 100 units, where at a fixed rate it would make 180.
        """
        return self.verdict_on(self.solve())

    def verdict_on(self, plan: Plan) -> Verdict:
        """The verdict without its limits, for a caller that has the optimal plan already."""
        fixed = self._without_risk()
        if all(fixed.served[: len(self.markets)]):
            refusal = plan.allocation_hedging_probability
        else:
            refusal = min(max(self._refusal(plan, fixed.served), 0.0), 1.0) if any(fixed.served) else 0.0
        return judge(
            plan,
            fixed,
            gain=difference(plan.expected_profit, fixed.profit, self._accuracy),
            refusal=refusal,
            unit_profits=self._unit_profits(),
            faces_risk=self._faces_risk,
            when=self._when_made,
        )

    def _realised_earnings(self, production: Array, rates: Pair[Array], demands: Pair[Array]) -> Values:
        """Revenue less transport, for arrays of one shape."""
        raise NotImplementedError(f"{type(self).__name__} does not say what it earns in one outcome")

    @property
    def _demand_laws(self) -> Pair[Law]:
        """The laws of the ``demands`` that ``realised_profit`` takes."""
        return both(lambda j: self._pair[j].demand or Fixed(0.0))

    def _without_risk(self) -> AtMeanRates:
        fixed = self.at_mean_rates()
        plan = fixed.solve()
        served = both(lambda j: fixed._serves(j, plan))  # noqa: SLF001  (it is of this same class)
        return AtMeanRates(plan.production, plan.expected_profit, served)

    def _serves(self, j: int, plan: Plan) -> bool:
        """Whether a plan at fixed rates ships to market j."""
        return bool(plan.production) and self._unit_profits().get(self._pair[j].name, 0.0) > 0

    def _refusal(self, plan: Plan, counted: Pair[bool]) -> float:
        """The chance that a plan refuses one of the ``counted`` markets while it has stock left."""
        return plan.allocation_hedging_probability

    def _unit_profits(self) -> dict[str, float]:
        """By name, the most that a unit made for each market can earn at the mean rate."""
        return {
            market.name: float(
                margin(
                    min(_top_price(market), checks.LARGEST), market.rate.mean, market.transport + self.cost
                )
            )
            for market in self.markets
            if market.curve or market.mean_demand
        }

    @property
    def joint_rates(self) -> Joint:
        return self._rates

    @property
    def _pair(self) -> Pair[Market]:
        return self.markets[0], self.markets[1] if len(self.markets) > 1 else NOBODY

    def _check(self, market: Market) -> None:
        where, required = f"markets.{market.name}", self._required_market_fields
        for key in MARKET_FIELDS:
            if key in _IN_EVERY_MODEL:
                continue
            given = getattr(market, key) != getattr(NOBODY, key)
            if key in required and not given:
                raise InputError(f"{where}.{key}", f"is missing; the {self.name} model needs it")
            if given and key not in required + self._optional_market_fields:
                problem = f"is not used by the {self.name} model, which takes {' and '.join(required)}"
                raise MalformedInput(f"{where}.{key}", problem)
        if isinstance(market.rate, Semicircle) and self.joint != "ellipse":
            problem = "is missing; add one, such as lognormal, or set joint: ellipse"
            raise InputError(f"{where}.rate.dist", problem)
        if isinstance(market.rate, MarkovChain) and not self._allows_markov_chain:
            raise InputError(f"{where}.rate", "a Markov chain needs the multiperiod model")

    def _plan(
        self,
        *,
        best: Pair[float],
        profit: float,
        policy: Policy,
        full: float,
        hedging: bool,
        refusal: float,
        prices: tuple[float, ...] | None = None,
    ) -> Plan:
        benchmark, refusal = self.no_recourse_profit(), min(max(float(refusal), 0.0), 1.0)
        policy = policy if self._faces_risk else without_risk(policy)
        sources = provenance(self._rates.laws, lambda *_: self.correlation)
        return Plan(
            model=self.name,
            production=float(best[0]),
            expected_profit=float(profit),
            policy=policy.name,
            prices=prices,
            optimal_range=(float(best[0]), float(best[1])),
            full_production=float(full),
            production_hedging=bool(hedging),
            allocation_hedging=refusal > 0,
            allocation_hedging_probability=refusal,
            no_recourse_profit=benchmark,
            gain=difference(profit, benchmark, self._accuracy),
            spot_rates=sources.spot_rates,
            assumptions=sources.assumptions,
            correlations=sources.correlations,
            policy_note=policy.note,
            warnings=tuple(dict.fromkeys(self._warnings())),
        )

    @property
    def _faces_risk(self) -> bool:
        return not self._rates.fixed

    def _warnings(self) -> Iterator[str]:
        yield from diagnostics.market_warnings(self.markets)
        if self.correlation:
            yield from diagnostics.correlation_warnings(self._rates.laws)
        for market in self.markets:
            yield from diagnostics.inversion_warnings(
                market.name,
                _top_price(market),
                market.rate.mean,
                market.transport + self.cost,
                isinstance(market.rate, Calibrated),
            )
            if (spot := diagnostics.spot(market.rate)) != market.rate.mean:
                price, cost = self._usual_price(market), market.transport + self.cost
                yield from diagnostics.drift_warnings(
                    market.name, price * market.rate.mean - cost, price * spot - cost
                )

    def _usual_price(self, market: Market) -> float:
        """The given price, or the one that a monopolist would ask at the mean rate."""
        if market.curve is None:
            return market.price or 0.0
        curve = solvable(market.curve)
        return float(curve.price(Monopolist(curve).best(market.rate.mean, market.transport + self.cost)))


def _top_price(market: Market) -> float:
    return float(solvable(market.curve).price(0.0)) if market.curve else market.price or 0.0


def per_market(markets: Sequence[Market], name: str, values: Any, low: float = 0.0) -> Pair[Array]:
    """Checked arrays from a user's list with an entry for each market; zero for a lone market's partner."""
    listed = isinstance(values, Sequence) and not isinstance(values, str) or np.ndim(values) > 0
    if not listed or len(values) != len(markets):
        names = ", ".join(market.name for market in markets)
        raise InputError(name, f"give one entry for each market, in order ({names})")
    entries = [checks.array(name, entry, low) for entry in values]
    return entries[0], entries[1] if len(entries) > 1 else np.array(0.0)


def same_shape(*values: Array) -> tuple[Array, ...]:
    """A user's production, rates and demands, with each single number repeated for every outcome."""
    try:
        return np.broadcast_arrays(*values)
    except ValueError:
        shapes = " and ".join(dict.fromkeys(str(each.shape) for each in values if each.ndim))
        raise InputError(
            "rates", f"give the same outcomes in every argument; the shapes are {shapes}"
        ) from None


def _markets(values: Any, model: str) -> tuple[Market, ...]:
    if isinstance(values, str | Mapping) or not isinstance(values, Sequence):
        raise InputError("markets", "must be a list; in a file, start each market with '- '")
    if not 1 <= len(values) <= 2:
        remedy = f"; {_for_more_markets(values, model)}" if values else ""
        raise InputError("markets", f"the paper's models take one or two markets, not {len(values)}{remedy}")
    markets = tuple(as_market(value, position) for position, value in enumerate(values, 1))
    if len({market.name.casefold() for market in markets}) < len(markets):
        raise InputError("markets", f"two are named {markets[0].name!r}; rename one")
    return markets


def _for_more_markets(markets: Sequence[Any], model: str) -> str:
    """What does solve such a firm. A network has one period, and given prices and demands."""
    entries = [vars(market) if isinstance(market, Market) else checks.lowered(market) for market in markets]
    if model == "core" and any(market.get("curve") is not None for market in entries):
        model = "price-late"
    elif model == "core" and any(_is_random(market.get("demand")) for market in entries):
        model = "demand-early"
    if model == "core":
        return "for more, use model: network (fxcore.Network)"
    function = f"fxcore.textbook.{model.replace('-', '_')}"
    return (
        f'for more, call {function} from Python. The chapter "Change the model" adds a third market that way'
    )


def _is_random(demand: Any) -> bool:
    return not demand.fixed if isinstance(demand, Law) else not isinstance(demand, str | Real | None)
