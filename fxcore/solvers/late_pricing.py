"""R(x) when prices follow the rates (§5.2, §6.2.2, §6.2.3). Where it has no closed form, it is tabulated."""

import numpy as np
from scipy.special import ndtr

from fxcore.curves.base import Curve
from fxcore.curves.forms import Isoelastic
from fxcore.curves.pieces import MAX_STEPS, Pieces
from fxcore.errors import InputError
from fxcore.laws.base import SCORES
from fxcore.laws.shock import NO_SHOCK, Shock
from fxcore.numerics import Array, Rows, column, tolerances
from fxcore.numerics.corners import around, short_of, up_to
from fxcore.numerics.search import global_maximum
from fxcore.solvers.revenue import Monopolist, Revenue
from fxcore.solvers.tabulated import Exact, Tabulated

MAX_CORNERS = 20_000

# Demand above this normal score has probability 3e-14, and is left out of tables.
_TOP_SCORE = 7.5

_TAIL_PRICE = 1e-10  # the share of the top price that an integral's cut-off tail may hold


def monopolist(curve: Curve) -> Revenue:
    """§5.2: R(x) = x·p(x)."""
    if curve.has_concave_revenue:
        return Monopolist(curve)
    return _as_revenue(lambda x: (x * curve.price(x), curve.price(x)), curve, NO_SHOCK, curve.peak)


def pricing_newsvendor(curve: Curve, shock: Shock) -> Revenue:
    """§6.2.2: R(x) is the best that any price can do with x units in stock."""
    if shock.law.fixed:
        return monopolist(curve)
    cap = demand_limit(curve, shock)
    knots = shock.law.knots
    outcomes = np.unique([*shock.law.at_score(np.linspace(-4, 4, 33)), *knots[:: 1 + len(knots) // 16]])
    # Where an additive outcome would make demand negative, revenue dips, and may have a peak on each side.
    dips = -np.union1d(outcomes, knots[:200])
    corners = up_to(curve.pieces.corners, cap)
    always = np.append(np.linspace(0, cap if np.isfinite(cap) else 0, 17), around(corners))

    def means_to_try(x: Array) -> Array:
        # Revenue bends at the mean demands for which one outcome of the shock just clears the stock.
        if shock.additive:
            tries = [x - outcomes, np.tile(dips[dips > 0], (len(x), 1))]
        else:
            tries = [x / outcomes[outcomes > 0], x * np.logspace(-6, 6, 25)]
        return np.sort(np.clip(np.hstack([*tries, np.tile(always, (len(x), 1))]), 0, cap))

    def exact(stock: Array) -> tuple[Array, Array]:
        def revenue(mean: Array, rows: Rows) -> Array:
            return curve.price(mean) * shock.demand(mean).expected_sales(stock[rows, None])

        means, revenues = global_maximum(revenue, means_to_try(column(stock)))
        return revenues, curve.price(means)

    def exact_on_a_staircase(stock: Array) -> tuple[Array, Array]:
        # At any one price more demand is better, so the best price is at the end of a step.
        means = short_of(curve.pieces.sharp)
        prices = curve.price(means)
        revenues = prices * shock.demand(means).expected_sales(column(stock))
        return revenues.max(axis=1), prices[revenues.argmax(axis=1)]

    return _as_revenue(exact_on_a_staircase if curve.pieces.is_staircase else exact, curve, shock, cap)


def auction(curve: Curve, shock: Shock) -> Revenue:
    """§6.2.3: the price falls until all x units sell, so R(x) = x·E[p(x/ζ)] or x·E[p(x − ζ)]."""
    if shock.law.fixed:
        return monopolist(curve)
    if shock.additive:
        _require_a_finite_price(curve, shock)
    # The price bends at the curve's corners, and where it reaches zero.
    corners = np.append(curve.pieces.corners, curve.demand(0.0))
    corners = corners[np.isfinite(corners)]

    def exact(stock: Array) -> tuple[Array, Array]:
        def price(outcome: Array, rows: Rows) -> Array:
            return clearing_price(curve, shock, stock[rows, None], outcome)

        bends = column(stock) - corners if shock.additive else column(stock) / corners
        prices = shock.law.expectation(price, len(stock), tolerance=tolerances.TABLE / 30, breaks=bends)
        return stock * prices, prices

    return _as_revenue(exact, curve, shock, max(curve.peak, curve.pieces.last_peak))


def clearing_price(curve: Curve, shock: Shock, stock: Array, outcome: Array) -> Array:
    """The price that sells all of the stock, at this outcome of the shock."""
    if shock.additive:
        return curve.price(stock - outcome)
    return np.where(outcome > 0, curve.price(stock / np.maximum(outcome, tolerances.TINY)), 0.0)


def demand_limit(curve: Curve, shock: Shock) -> float:
    """A mean demand beyond which a higher price is always better."""
    lowest = float(shock.law.at_score(-_TOP_SCORE)) if shock.additive else 0.0
    return max(curve.peak, curve.pieces.last_peak) - min(lowest, 0.0)


def _require_a_finite_price(curve: Curve, shock: Shock) -> None:
    """Integrals stop at the last score, so even the price there must count for nothing."""
    with np.errstate(over="ignore"):
        left_out = ndtr(-SCORES[-1]) * curve.price(-shock.law.at_score(SCORES[-1]))
    if left_out > _TAIL_PRICE * curve.price(0.0):
        raise InputError(
            "shock", "its upper tail is so heavy that the expected price is unbounded, or nearly so"
        )


def _as_revenue(exact: Exact, curve: Curve, shock: Shock, cap: float) -> Revenue:
    if isinstance(curve, Isoelastic):
        # A multiplicative shock leaves an isoelastic curve isoelastic, so one point fixes the rest.
        (revenue,), (price,) = exact(np.ones(1))
        return Monopolist(curve, float(revenue) / curve.a, float(price) / curve.a)
    top = float(shock.demand(cap).at_score(_TOP_SCORE))
    return Tabulated(exact, curve.peak, top, _corners_of_revenue(curve.pieces, shock))


def _corners_of_revenue(pieces: Pieces, shock: Shock) -> Array:
    """The stocks that one of the shock's own values just clears at a corner of the curve."""
    if pieces.too_rough:
        problem = f"has more than {MAX_STEPS:,} steps; give it without rounding, or with wider steps"
        raise InputError("curve", problem)
    law = shock.law
    values = (
        law.knots if law.countable else np.array([end for end in (law.low, law.high) if np.isfinite(end)])
    )
    # The table can find gentle corners for itself, so they are the first to be left out.
    # A panel ends just short of each, so that the table never gives a step's higher price past the step.
    for corners in map(short_of, (pieces.corners, pieces.sharp)):
        if len(corners) * len(values) <= MAX_CORNERS:
            return (column(corners) + values if shock.additive else column(corners) * values).ravel()
    count = f"{len(pieces.sharp):,} steps and corners, under a shock of {len(values):,} values"
    raise InputError("curve", f"has {count}; their product may be at most {MAX_CORNERS:,}. Group the values")
