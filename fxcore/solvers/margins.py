"""The second stage of §3.1: markets with fixed margins m_j = r_j·e_j − t_j, served best first.

§§3.3, 4.1, 5.1 and 6.1 reuse it. Pairs hold one entry per market, and entries may be arrays.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fxcore.laws.joint import Joint
from fxcore.numerics import Array, Values
from fxcore.results import Result, labelled

Pair = tuple[Any, Any]


@dataclass(frozen=True)
class MarginalValues(Result):
    """E[λ_i] of Eqs. (5)–(9): the expected earnings of one more unit in each range of X."""

    A: Any = labelled("E[λ_A]: either market can take the unit")
    B1: Any = labelled("E[λ_B1]: only market 1 can")
    B2: Any = labelled("E[λ_B2]: only market 2 can")
    C: Any = labelled("E[λ_C]: the better market is full")
    D: float = labelled("E[λ_D]: both are full", default=0.0)


def marginal_values(rates: Joint, price: Pair, transport: Pair) -> MarginalValues:
    """Calls on each margin, on the smaller, and (since max + min = sum) on the larger."""
    first, second = (rates.laws[j]._call(price[j], transport[j]) for j in (0, 1))
    smaller = np.minimum(rates.smaller_margin(price[0], transport[0], price[1], transport[1]), first)
    smaller = np.minimum(smaller, second)
    values = np.maximum(first, second) + (np.minimum(first, second) - smaller), first, second, smaller
    return MarginalValues(*(values if np.ndim(smaller) else map(float, values)))


def expected_earnings(values: MarginalValues, demand: Pair, production: Values) -> Array:
    """What each market would earn with all of X to itself, less the worse use of every unit both want."""
    first, second = np.minimum(demand[0], production), np.minimum(demand[1], production)
    return values.B1 * first + values.B2 * second - values.C * np.maximum(first + second - production, 0)


def slope(values: MarginalValues, demand: Pair, production: Values) -> Array:
    """E[λ(X)], to the right of X."""
    first, second = np.less(production, demand[0]), np.less(production, demand[1])
    ranges = [first & second, first, second, np.less(production, demand[0] + demand[1])]
    return np.select(ranges, [values.A, values.B1, values.B2, values.C], 0.0)


def optimal_range(values: MarginalValues, demand: Pair, cost: float) -> tuple[float, float]:
    """Theorem 1: the least and the greatest optimal X up to total demand."""
    d1, d2 = demand
    steps = [(min(d1, d2), values.A), (max(d1, d2), values.B1 if d1 > d2 else values.B2), (d1 + d2, values.C)]
    noise = 1e-12 * max(cost, values.A)
    least = max([0.0] + [end for end, value in steps if value > cost + noise])
    return least, max([least] + [end for end, value in steps if value >= cost - noise])


def policy_name(production: float, demand: Pair) -> str:
    """The paper's name for making this much."""
    if production <= 0:
        return "no production"
    if production >= sum(demand):
        return "full production"
    return f"production hedging ({'larger' if production >= max(demand) else 'smaller'} demand)"


def margin(price: Values, rate: Values, transport: Values) -> Array:
    """r·e − t, rounded to zero at break-even so that the change of units cannot tip a decision."""
    value = price * rate - transport
    return np.where(np.abs(value) <= 1e-13 * np.abs(transport), 0.0, value)


def break_even(price: float, transport: float) -> float:
    """The highest rate at which a market is refused, t/r."""
    if price <= 0:
        return 1e100 if transport >= 0 else -1.0
    return transport / price * (1 + 1e-13)


def allocate(margins: Pair, demand: Pair, production: Values) -> tuple[Array, Array, Array]:
    """Figure 2: the shipments, and the shadow price of one more unit. Market 1 wins ties."""
    m1, m2 = margins
    want1, want2 = np.where(m1 > 0, demand[0], 0.0), np.where(m2 > 0, demand[1], 0.0)
    first_leads = m1 >= m2 - 1e-13 * np.abs(m2)
    x1 = np.clip(production - np.where(first_leads, 0, want2), 0, want1)
    x2 = np.clip(production - np.where(first_leads, want1, 0), 0, want2)
    return x1, x2, np.maximum(np.where(x1 < want1, m1, 0.0), np.where(x2 < want2, m2, 0.0))


def refusal_probability(rates: Joint, refused: Pair, sated: Pair) -> float:
    """The probability of allocation hedging: one market is refused, and the other leaves stock over.

    Market j is refused at rates up to ``refused[j]``, and takes less than X at rates up to ``sated[j]``.
    """
    first, second = rates.both_at_most(refused[0], sated[1]), rates.both_at_most(sated[0], refused[1])
    return float(first + second - rates.both_at_most(min(refused[0], sated[0]), min(refused[1], sated[1])))


def fixed_demand_refusal(
    rates: Joint, price: Pair, transport: Pair, demand: Pair, production: float
) -> float:
    """``refusal_probability`` for known demands. A market with no demand cannot be refused."""
    if production <= 0:
        return 0.0
    limits = [break_even(price[j], transport[j]) for j in (0, 1)]
    refused = [limits[j] if demand[j] > 0 else -1.0 for j in (0, 1)]
    sated = [limits[j] if demand[j] >= production else 1e100 for j in (0, 1)]
    return refusal_probability(rates, (refused[0], refused[1]), (sated[0], sated[1]))
