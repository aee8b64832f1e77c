"""What all of the paper's models share: their inputs, and the plan they return."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Self

import numpy as np

from fxcore import checks
from fxcore.errors import InputError, MalformedInput
from fxcore.laws.continuous import Semicircle
from fxcore.laws.discrete import Fixed
from fxcore.laws.joint import Joint, join
from fxcore.laws.markov import MarkovChain
from fxcore.models.market import Market, as_market
from fxcore.numerics import Array, Values
from fxcore.results import Result, labelled, readable


@dataclass(frozen=True)
class Plan(Result):
    """The best first-stage decision, and what it is worth.

    Attributes:
        model: The model's name in scenario files.
        production: X*; the smallest one if several tie.
        expected_profit: E[P(X*)], in home currency.
        policy: The kind of plan, in words.
        prices: In market order, where prices are set with production.
        optimal_range: The least and greatest optimal X.
        full_production: The yardstick for production hedging; d1 + d2 in §3.
        production_hedging: Whether 0 < X* < ``full_production``.
        allocation_hedging: Whether the plan may refuse a market while stock is left over.
        allocation_hedging_probability: The probability that it does.
        no_recourse_profit: E[P_nr], when everything is decided before the rates are seen.
        gain: ``expected_profit`` less ``no_recourse_profit``.
        spot_rates: The direction of each rate that came from a history, spelt out.
    """

    model: str
    production: float
    expected_profit: float
    policy: str
    prices: tuple[float, ...] | None
    optimal_range: tuple[float, float]
    full_production: float = labelled("Production hedging means less than")
    production_hedging: bool = labelled("Production hedging")
    allocation_hedging: bool = labelled("Allocation hedging")
    allocation_hedging_probability: float = labelled("Probability of allocation hedging")
    no_recourse_profit: float = labelled("Expected profit with no recourse")
    gain: float = labelled("Gain from recourse")
    spot_rates: tuple[str, ...] | None = labelled("Spot rates", default=None)

    @property
    def tied(self) -> bool:
        """Whether a whole interval of production is optimal."""
        return self.optimal_range[0] < self.optimal_range[1]

    def _rows(self) -> list[tuple[str, str]]:
        rows = dict(super()._rows())
        del rows["Production hedging"], rows["Optimal range"]
        del rows["Probability of allocation hedging"]
        if self.allocation_hedging:
            rows["Allocation hedging"] = (
                f"with probability {readable(self.allocation_hedging_probability, 3)}"
            )
        if self.tied:
            rows["Tie"] = "any production from {} to {} is optimal".format(*map(readable, self.optimal_range))
        return list(rows.items())


@dataclass(frozen=True)
class Allocation(Result):
    """The second-stage decision at given rates. Fields are arrays if the inputs were.

    Attributes:
        shipments: X_j, in market order.
        unused: Production that is not shipped.
        shadow_price: λ, what one more unit would earn.
        earnings: Revenue less transport, in home currency, before the cost of production.
        prices: In market order; expected prices where the market sets them.
    """

    shipments: tuple[Values, ...]
    unused: Values
    shadow_price: Values
    earnings: Values
    prices: tuple[Values, ...]


@dataclass(frozen=True, kw_only=True)
class Model(ABC):
    """A firm with one plant and one or two markets.

    Args:
        cost: c, per unit produced, in home currency.
        markets: One or two :class:`~fxcore.Market` objects, or mappings as in a scenario file.
        correlation: ρ between two random rates.
        joint: ``"gaussian"`` for the Gaussian copula, or ``"ellipse"`` for Eq. (10).
    """

    cost: float
    markets: Sequence[Any]
    correlation: float = 0.0
    joint: str = "gaussian"
    _rates: Joint = field(init=False, repr=False, compare=False)

    name: ClassVar[str]
    _needs: ClassVar[tuple[str, ...]]
    _may_have: ClassVar[tuple[str, ...]] = ()
    _unhedged: ClassVar[str] = "full production"

    def __post_init__(self) -> None:
        self._set(
            cost=checks.number("cost", self.cost, 0),
            markets=_markets(self.markets),
            correlation=checks.number("correlation", self.correlation, -1, 1),
            joint=checks.keyword("joint", self.joint, ("gaussian", "ellipse")),
        )
        for market in self.markets:
            self._check(market)
        first, second = self._both(lambda market: market.rate, Fixed(1.0))
        self._set(_rates=join(first, second, self.correlation, self.joint))

    @abstractmethod
    def solve(self) -> Plan:
        """The optimal plan."""

    @abstractmethod
    def no_recourse_profit(self) -> float:
        """E[P_nr]: the paper's benchmark, in which nothing waits for the exchange rate."""

    def replace(self, **changes: Any) -> Self:
        """A copy with other arguments, such as ``cost=80``."""
        return replace(self, **changes)

    def with_market(self, name: str, /, **changes: Any) -> Self:
        """A copy in which the named market has other arguments, such as ``transport=12``."""
        names = [market.name for market in self.markets]
        if name not in names:
            raise InputError("markets", f"none is named {name!r}. {checks.suggestion(str(name), names)}")
        return self.replace(markets=[replace(m, **changes) if m.name == name else m for m in self.markets])

    def _set(self, **values: Any) -> None:
        vars(self).update(values)

    def _both(self, read: Any, absent: Any = 0.0) -> tuple[Any, Any]:
        """Something about each market; a lone market gets an empty partner, so formulas see two."""
        return read(self.markets[0]), read(self.markets[1]) if len(self.markets) > 1 else absent

    @property
    def _transport(self) -> tuple[float, float]:
        return self._both(lambda market: market.transport)

    def _check(self, market: Market) -> None:
        where = f"markets.{market.name}"
        for key in ("price", "demand", "curve", "shock", "penalty", "minimum_sales"):
            value = getattr(market, key)
            if key in self._needs and value is None:
                raise InputError(f"{where}.{key}", f"is missing; the {self.name} model needs it")
            given = bool(value) if key in ("penalty", "minimum_sales") else value is not None
            if given and key not in self._needs + self._may_have:
                needs = " and ".join(self._needs)
                raise MalformedInput(
                    f"{where}.{key}", f"is not used by the {self.name} model, which takes {needs}"
                )
        if isinstance(market.rate, Semicircle) and self.joint != "ellipse":
            raise InputError(
                f"{where}.rate.dist", "is missing; add one, such as lognormal, or set joint: ellipse"
            )
        if isinstance(market.rate, MarkovChain) and "chain" not in self._may_have:
            raise InputError(f"{where}.rate", "a Markov chain needs the multiperiod model")

    def _per_market(self, name: str, values: Any, absent: float = 0.0) -> tuple[Array, Array]:
        """Checked arrays from one entry per market."""
        listed = isinstance(values, Sequence) and not isinstance(values, str) or np.ndim(values) > 0
        if not listed or len(values) != len(self.markets):
            names = ", ".join(market.name for market in self.markets)
            raise InputError(name, f"give one entry for each market, in order ({names})")
        entries = [checks.array(name, entry, 0) for entry in values]
        return entries[0], entries[1] if len(entries) > 1 else np.array(absent)

    def _plan(
        self,
        best: tuple[float, float],
        profit: float,
        full: float,
        refusal: float,
        policy: str | None = None,
        prices: tuple[float, ...] | None = None,
    ) -> Plan:
        production, benchmark = float(best[0]), self.no_recourse_profit()
        # A model that names its own policy finds X exactly; a search needs some room.
        hedging = bool(0 < production < full * (1 if policy else 1 - 1e-7))
        refusal = min(max(float(refusal), 0.0), 1.0)
        return Plan(
            model=self.name,
            production=production,
            expected_profit=float(profit),
            policy=policy
            or ("production hedging" if hedging else self._unhedged if production else "no production"),
            prices=prices,
            optimal_range=(production, float(best[1])),
            full_production=float(full),
            production_hedging=hedging,
            allocation_hedging=refusal > 0,
            allocation_hedging_probability=refusal,
            no_recourse_profit=benchmark,
            gain=difference(profit, benchmark),
            spot_rates=tuple(m.rate._source for m in self.markets if m.rate._source) or None,
        )


def difference(larger: float, smaller: float) -> float:
    """A difference of profits, with rounding noise shown as the zero that it is."""
    gap = float(larger - smaller)
    return 0.0 if abs(gap) <= 1e-12 * max(abs(larger), abs(smaller)) else gap


def _markets(values: Any) -> tuple[Market, ...]:
    if isinstance(values, str | Mapping) or not isinstance(values, Sequence):
        raise InputError("markets", "must be a list; in a file, start each market with '- '")
    if not 1 <= len(values) <= 2:
        raise InputError("markets", f"the paper's models take one or two markets, not {len(values)}")
    markets = tuple(as_market(value, position) for position, value in enumerate(values, 1))
    if len({market.name.casefold() for market in markets}) < len(markets):
        raise InputError("markets", f"two are named {markets[0].name!r}; rename one")
    return markets
