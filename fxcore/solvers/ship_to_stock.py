"""The second stage when units are shipped before demand is seen, or prices follow them (§§4.2, 5.2, 6.2)."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from fxcore.errors import ConvergenceError
from fxcore.numerics import Array, Mask, Pair, Rows, Values, both, column, tolerances
from fxcore.numerics.corners import whole_or_none
from fxcore.numerics.roots import bisect, stretch
from fxcore.solvers import margins
from fxcore.solvers.stage import Stage
from fxcore.solvers.tabulated import Tabulated
from fxcore.solvers.ties import Profile

_RATES_TO_CHECK = 128
REGIONS = ("A1", "A2", "B1", "B2", "C1", "C2")

_SMALL_COST = 1e-4  # below this share of earnings, a cost is lost in the noise of their differences
_TABLE_MISMATCH = 1e-7  # a table of revenue that is further than this from the curve itself gives no plan


def first_region(**tests: Mask) -> Rows:
    """The position in ``REGIONS`` of the first whose test holds; C2 if none does."""
    positions = [REGIONS.index(name) for name in tests]
    return np.select(np.broadcast_arrays(*tests.values()), positions, REGIONS.index("C2"))


@dataclass(frozen=True)
class ShipToStock(Stage):
    """Market j bids e_j·R_j′(x) − t_j for its x-th unit. Revenues are concave."""

    _roughness: ClassVar[float] = 1.0  # of `allocate`, which an integral over it must not try to beat

    def earnings(self, production: Array, tolerance: float | None = None) -> Array:
        x = column(production)
        (law1, law2), (t1, t2), (first, second) = self.rates.laws, self.transport, self.revenues

        # max(b1, b2, 0) = b1 + b2 + (−b1)⁺ + (−b2)⁺ − min(b1, b2)⁺. The bids b1 and b2 can be infinite at the
        # ends of the row, so they are integrated in closed form. The other three terms are the correction,
        # which is bounded: the losses avoided, less the lower bid where both are positive.
        def correction(place: Array, rows: Rows) -> Array:
            r1 = first.batch_rows(rows).marginal(place)
            r2 = second.batch_rows(rows).marginal(np.maximum(x[rows] - place, 0))
            avoided = t1 - law1.capped_mean(r1, t1) + t2 - law2.capped_mean(r2, t2)
            return avoided - self.rates.smaller_margin(r1, t1, r2, t2)

        revenue = (law1.mean * first.total(x) + law2.mean * second.total(x)).ravel()
        shipping = (t1 + t2) * production
        corrected = self._along_the_row(correction, production, revenue + shipping, tolerance)
        return revenue - shipping + corrected

    def allocate(self, production: Values, rates: Pair[Values]) -> tuple[Array, Array, Array]:
        """The shipments, and the shadow price λ of Eqs. (18) and (25)."""
        stock, untied = np.broadcast_arrays(production, *rates)[0], self._without_ties(rates)

        def reach(j: int) -> Array:
            """How far along the row market j outbids the other. Market 1 wins ties."""

            def wins(x: Array) -> Mask:
                own, rival = self._bid(j, x, untied), self._bid(1 - j, stock - x, untied)
                return (own > 0) & (own > rival if j else own >= rival)

            return bisect(wins, 0.0, stock)

        x1, x2 = both(reach)
        shadow = self._best_bid(x1, x2, rates)
        if self._may_be_straight:
            x1, x2 = whole_or_none(x1, stock), whole_or_none(x2, stock)
        x1, x2 = (np.where(x > tolerances.LAST_DIGITS * stock, x, 0.0) for x in (x1, x2))
        return x1, x2, np.where(shadow > tolerances.TABLE * max(self.transport), shadow, 0.0)

    def region(self, production: Values, rates: Pair[Values]) -> Rows:
        """Positions in ``REGIONS``, Eqs. (19)–(23)."""
        (first, second), (t1, t2) = self.revenues, self.transport
        opening1, opening2 = both(lambda j: np.maximum(self._bid(j, 0.0, rates), 0))
        most1, most2 = first.best(rates[0], t1), second.best(rates[1], t2)
        return first_region(
            A1=(opening2 <= 0) & (production < most1),
            A2=opening2 <= 0,
            B2=production > most1 + most2,
            B1=production <= first.best(rates[0], t1 + opening2),
            C1=production <= second.best(rates[1], t2 + opening1),
        )

    def marginal_value(self, production: Array) -> Array:
        return np.array([self._expected_shadow_price(x) for x in production])

    def best_production(self, cost: float) -> Pair[float]:
        if not self.rates.fixed:
            return self._best_under_risk(cost)
        # With nothing to learn, the markets are separate problems.
        least, most = (float(self.alone(c)[0].sum()) for c in (cost, cost * (1 - tolerances.SLOPE)))
        return stretch(least, most, self._upper_bound(cost) if most and not least else 0.0)

    def best_profit(self, production: float, cost: float) -> float:
        if self.rates.fixed:
            return float(self.alone(cost)[1].sum())
        return super().best_profit(production, cost) + self._beyond_the_tables(production)

    def full_production(self, cost: float) -> float:
        # X_1^max: what one market would take at its worst rate, leaving the other to go short.
        if not all(revenue.marginal(0.0) > 0 for revenue in self.revenues):
            return 0.0
        return max(both(lambda j: float(self.revenues[j].best(self.rates.laws[j].low, self.transport[j]))))

    def refusal_probability(self, production: float, counted: Pair[bool] = margins.EITHER) -> float:
        def refused_up_to(j: int) -> float:
            if not counted[j]:
                return margins.NEVER
            if self.revenues[j].has_no_top_price:
                return 0.0
            opening = float(self.revenues[j].marginal(0.0))
            return margins.break_even(opening, self.transport[j]) if opening else margins.NEVER

        def sated_up_to(j: int) -> float:
            return margins.break_even(self.revenues[j].last_gain(production), self.transport[j])

        if not production:
            return 0.0
        return margins.refusal_probability(self.rates, both(refused_up_to), both(sated_up_to))

    @property
    def has_no_top_price(self) -> bool:
        return any(revenue.has_no_top_price for revenue in self.revenues)

    def _best_under_risk(self, cost: float) -> Pair[float]:
        least, most = super().best_production(cost)
        if not most or not self._may_be_straight:
            return least, most
        # Beside a corner, differences of a table are too rough to show where a tie ends. Its heights are not.
        profit, peak = self._profile(cost), (least + most) / 2
        for side in (-1, 1):
            profit(peak * (1 + side * tolerances.TIE_PROBE))
        return profit.best_stretch([peak], (np.array([self._upper_bound(cost)]), np.zeros(1)))

    def _profile(self, cost: float) -> Profile:
        return Profile(lambda x: float(self.profit(np.array(x), cost)), cost, self._knots)

    @cached_property
    def _knots(self) -> Pair[Array]:
        return both(lambda j: self.revenues[j].knots[np.isfinite(self.revenues[j].knots)])

    def _without_ties(self, rates: Pair[Values]) -> Pair[Values]:
        """Rates a trifle lower, so that a table's noise settles no tie: a unit stays, or else goes to market 1."""
        handicap = tolerances.TIE_BREAK * self._reads_a_table
        return both(lambda j: rates[j] * (1 - (j + 1) * handicap))

    @property
    def _reads_a_table(self) -> bool:
        return any(isinstance(revenue, Tabulated) for revenue in self.revenues)

    @property
    def _may_be_straight(self) -> bool:
        return any(revenue.may_be_straight for revenue in self.revenues)

    def _beyond_the_tables(self, production: float) -> float:
        """What the plan's shipments earn on the markets' own curves, less what any tables of revenue say.

        The two should all but agree, so a sample of the rates measures the difference well enough.
        """
        if not production or not self._reads_a_table:
            return 0.0
        draws = self.rates.sample(_RATES_TO_CHECK, np.random.default_rng(0))
        rates, counts = np.unique(draws, axis=1, return_counts=True)
        shipments = self.allocate(production, (rates[0], rates[1]))
        exact = sum(both(lambda j: rates[j] * self.revenues[j].exact_total(shipments[j])))
        tabled = sum(both(lambda j: rates[j] * self.revenues[j].total(shipments[j])))
        if np.max(np.abs(exact - tabled)) > _TABLE_MISMATCH * np.max(exact):
            problem = "the plan does not earn on the demand curve what the table of its revenue promised"
            raise ConvergenceError(f"{problem}; give the curve fewer steps, or gentler ones")
        return float(np.average(exact - tabled, weights=counts))

    def _opening_value(self) -> float:
        opening = both(lambda j: self.revenues[j].marginal(0.0))
        return margins.marginal_values(self.rates, opening, self.transport).A

    def _bid(self, j: int, quantity: Values, rates: Pair[Values]) -> Array:
        return margins.margin(self.revenues[j].marginal(quantity), rates[j], self.transport[j])

    def _best_bid(self, x1: Array, x2: Array, rates: Pair[Values]) -> Array:
        """What one more unit would earn once x1 and x2 are shipped."""
        return np.maximum(np.maximum(self._bid(0, x1, rates), self._bid(1, x2, rates)), 0)

    def _expected_shadow_price(self, production: float) -> float:
        if not production and self.has_no_top_price:
            return np.inf
        per_unit = float(self.earnings(np.array([production]))[0] / production) if production else 0.0
        size = self._roughness * (per_unit + sum(self.transport))
        return self.rates.expect(lambda e1, e2: self.allocate(production, (e1, e2))[2], size)

    def _slope(self, production: Array, cost: float) -> Array:
        # A difference of two integrals along the row is far quicker than an allocation at every rate.
        step = tolerances.SLOPE_STEP * production
        below, above = self.earnings(np.append(production - step, production + step)).reshape(2, -1)
        if cost < _SMALL_COST * (np.max(above / production) + sum(self.transport)):
            return self.marginal_value(production)
        return (above - below) / (2 * step)
