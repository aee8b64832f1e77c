"""What the paper's models return: the plan made before the rates are seen, and the allocation made after."""

from dataclasses import dataclass

from fxcore.numerics import Values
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
