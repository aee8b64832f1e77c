"""The dynamic programme behind §3.3.

The value of stock is concave and piecewise linear, with corners only at sums of whole demands.
Storing its slope on each stretch between corners makes the recursion exact: there is no grid.
"""

from dataclasses import dataclass

import numpy as np

from fxcore.laws.joint import Joint
from fxcore.numerics import Array, Pair
from fxcore.numerics.rounding import just_below, noise, without_noise


@dataclass(frozen=True)
class Policy:
    """A solved programme. The state is the last rate seen; a rate with no memory has one state."""

    corners: Array  # levels of stock, from 0 to the most that can be held
    kept_value: Array  # [period, state just seen, stretch]: the worth of one more unit left unsold
    levels: Array  # [period, state last seen]: produce up to this stock
    first_slopes: Array  # [state last seen, stretch]: E[λ] in period 1
    later_value: Array  # [state last seen]: expected profit after period 1 if it ends with no stock


def stock_corners(demand: Pair[float], periods: int, opening: float = 0.0) -> Array:
    """Every sum of whole demands that matters.

    Cost is constant, so stock never exceeds d1 + d2, unless the ``opening`` stock does.
    """
    small, large = sorted(demand)
    multiples = small * np.arange(periods + 1)
    distinct = (multiples < just_below(small + large)) & (np.abs(multiples - large) > noise(large))
    corners = [0.0, *multiples[distinct], large, small + large]
    if opening > small + large:
        sums = np.add.outer(multiples, large * np.arange(periods + 1))
        corners += [*sums[(sums > small + large) & (sums < opening)], opening]
    return np.unique(corners)


def expected_shadow_price(
    rates: Joint, price: Pair[float], transport: Pair[float], demand: Pair[float], corners: Array, kept: Array
) -> Array:
    """E[λ] on each stretch of stock, when a unit left unsold is worth ``kept`` on that stretch.

    λ exceeds a level if the markets and the warehouse together want more than the stock at that level.
    Integrating the chance of that over levels gives calls on the margins, struck at four levels:
    the worth of keeping the unit when no market, market 1, market 2 or both have been filled first.
    """
    middles = (corners[:-1] + corners[1:]) / 2
    after = [middles - sold for sold in (*demand, sum(demand))]
    # Position len(kept) stands for an infinite strike: the market alone could take the unit.
    own = np.arange(len(kept))
    filled = [np.where(left < 0, len(kept), np.searchsorted(corners, left) - 1) for left in after]
    strikes, position = np.unique(kept, return_inverse=True)
    position = np.append(position, len(strikes))
    own, first, second, full = position[[own, *filled]]
    call1, call2 = (
        np.append(rates.laws[j].option_value(price[j], transport[j] + strikes), 0) for j in (0, 1)
    )
    both = np.append(
        rates.smaller_margin(price[0], transport[0] + strikes, price[1], transport[1] + strikes), 0
    )
    each_alone = call1[own] - call1[first] + call2[own] - call2[second]
    return kept + each_alone - both[own] + both[first] + both[second] - both[full]


def solve_programme(
    states: list[Joint],
    transitions: Array,
    price: Pair[float],
    transport: Pair[float],
    demand: Pair[float],
    cost: float,
    holding: float,
    periods: int,
    final_value: float,
    always_returned: bool = False,
    disposal: bool = False,
    opening: float = 0.0,
) -> Policy:
    """Work back from the last period, in which a unit left unsold is worth ``final_value``.

    With ``always_returned`` it is worth that in every period, and nothing is carried.
    With ``disposal`` it can be thrown away, so it is never worth less than zero.
    The policy covers every stock up to total demand, or up to ``opening`` if that is more.
    """
    corners = stock_corners(demand, periods, opening)
    lengths = np.diff(corners)
    kept_value = np.empty((periods, len(states), len(lengths)))
    levels = np.empty((periods, len(states)))
    kept, value = np.full(kept_value.shape[1:], final_value), np.zeros(len(states))
    for period in reversed(range(periods)):
        if disposal:
            kept = np.maximum(without_noise(kept, holding), 0)
        kept_value[period] = kept
        # Far from the end the slopes settle, and need not be computed again.
        if period == periods - 1 or not np.array_equal(kept, kept_value[period + 1]):
            by_state = [
                expected_shadow_price(rates, price, transport, demand, corners, worth)
                for rates, worth in zip(states, kept, strict=True)
            ]
            slopes = transitions @ np.array(by_state)
        levels[period] = corners[(slopes > cost + tie_noise(slopes, cost)).sum(axis=1)]
        later = transitions @ value
        value = later + np.maximum(slopes - cost, 0) @ lengths
        if not always_returned:
            kept = np.minimum(slopes, cost) - holding
    return Policy(corners, kept_value, levels, slopes, later)


def tie_noise(slopes: Array, cost: float) -> float:
    """How near to the cost a slope must be to count as equal to it."""
    return noise(float(np.max(slopes, initial=cost)))


def ship(
    margins: Pair[Array], demand: Pair[float], stock: Array, corners: Array, kept: Array
) -> tuple[Array, Array]:
    """Shipments on each path: a market gets what is left after every better use, the warehouse included."""
    shipments = []
    for j in (0, 1):
        rival_first = margins[1] > margins[0] if j == 0 else margins[0] >= margins[1]
        stretches = (kept >= margins[j][:, None] - noise(kept)).sum(axis=1)
        shipments.append(np.clip(stock - corners[stretches] - rival_first * demand[1 - j], 0, demand[j]))
    return shipments[0], shipments[1]


def worth_keeping(corners: Array, kept: Array) -> Array:
    """On each path, how many units are worth more in the warehouse than thrown away."""
    return corners[(kept > 0).sum(axis=1)]
