"""The second stage of §6.2.2 and §6.2.3 when a market's revenue is not concave.

Bids then rise along parts of the row, and a shadow price no longer finds the best allocation. So
every split of the stock is tried, as in the textbook.
"""

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from fxcore.laws.base import Law
from fxcore.laws.joint import Joint
from fxcore.laws.paired import Paired
from fxcore.laws.reduce import stand_in
from fxcore.numerics import Array, Pair, Rows, Values, both, column, tolerances
from fxcore.numerics.corners import nearest, nearest_sum, sharp, whole_or_none, with_neighbours
from fxcore.numerics.rounding import just_below, without_noise
from fxcore.numerics.search import global_maximum, refine_maximum
from fxcore.solvers import margins
from fxcore.solvers.production_scan import scan
from fxcore.solvers.ship_to_stock import ShipToStock, first_region
from fxcore.solvers.ties import Profile, tie_noise

SPLITS = 16384
_ROUGH_SPLITS = 1024
_ALLOCATION_SPLITS = 400
_PEAKS_TO_RANK, _PEAKS_TO_MEASURE = 24, 4
_COARSE_OUTCOMES, _FINE_OUTCOMES = 64, 1024
_VALUES_AT_ONCE = 30_000
_ALLOCATIONS_AT_ONCE = 2000

_CLOSE_PEAK = 3e-4  # stand-in rates rank peaks roughly, so those this near the best are measured again
_CHEAP_PEAK = (1e-3, 1e-8)  # the first step from a rough peak, and how finely the true one is placed
_COSTLY_PEAK = (4e-3, 2e-4)  # with two random rates; misplacing a peak so little loses about 1e-8
_SEARCHED_SPLIT = 1e3  # a searched allocation is this much rougher than one from a root


@dataclass(frozen=True)
class Nonconcave(ShipToStock):
    _roughness = _SEARCHED_SPLIT

    def earnings(self, production: Array, tolerance: float | None = None) -> Array:
        shares = _shares(SPLITS if self.rates.is_quick else SPLITS // 8)
        knots = np.concatenate([revenue.knots for revenue in self.revenues])
        tolerance = tolerance or tolerances.ENVELOPE
        return np.array(
            [self._earnings(_splits(x, shares, knots), tolerance) if x else 0.0 for x in production]
        )

    def allocate(self, production: Values, rates: Pair[Values]) -> tuple[Array, Array, Array]:
        shape = np.broadcast(production, *rates).shape
        parts = production, *self._without_ties(rates)
        inputs = np.stack([np.broadcast_to(part, shape).ravel() for part in parts])
        blocks = np.array_split(inputs, 1 + inputs.shape[1] // _ALLOCATIONS_AT_ONCE, axis=1)
        x1, x2 = np.hstack([self._best_split(*map(column, block)) for block in blocks]).reshape(2, *shape)
        return x1, x2, np.where(x1 + x2 >= just_below(production), self._best_bid(x1, x2, rates), 0.0)

    def region(self, production: Values, rates: Pair[Values]) -> Rows:
        x1, x2, _ = self.allocate(production, rates)
        spare, refused = x1 + x2 < just_below(production), self._bid(1, 0.0, rates) <= 0
        return first_region(A1=refused & ~spare, A2=refused, B2=spare, B1=x2 == 0, C1=x1 == 0)

    def best_production(self, cost: float) -> Pair[float]:
        least, most = super().best_production(cost)
        # At fixed rates each market shows whether there is a tie, but not whether there is a dip inside it.
        return self._best_under_risk(cost) if self.rates.fixed and least < most else (least, most)

    def _best_bid(self, x1: Array, x2: Array, rates: Pair[Values]) -> Array:
        """A shipment may stop just short of a corner, so the bid for one more unit is read just past it."""

        def bid(j: int) -> Array:
            sent = (x1, x2)[j]
            more = sent * (1 + tolerances.BESIDE_A_CORNER)
            steps_down = self.revenues[j].total(more) < just_below(self.revenues[j].total(sent))
            return np.where(steps_down, 0.0, self._bid(j, more, rates))

        return np.maximum(np.maximum(bid(0), bid(1)), 0)

    def _best_under_risk(self, cost: float) -> Pair[float]:
        """Profit may have many peaks: scan for them roughly, then measure the highest few exactly."""
        rough = self._on_fewer_outcomes(_COARSE_OUTCOMES, tolerances.COARSE_MODEL, cost)
        slack = 0.0 if rough.rates is self.rates else tolerances.COARSE_MODEL
        productions, profits = scan(
            partial(rough.rough_profit, cost=cost), cost, self._upper_bound(cost), self._sharp_knots, slack
        )
        # Each unit is charged a trifle more, so that of productions that tie, the least ranks first.
        tilted = profits - tie_noise(productions, cost)
        starts = _highest_peaks(productions, tilted, max(slack, tolerances.SCAN), _PEAKS_TO_RANK)
        if slack:
            rough = self._on_fewer_outcomes(_FINE_OUTCOMES, tolerances.FINE_MODEL, cost)
            finer = np.array([rough.rough_profit(x, cost) for x in starts]) - tie_noise(starts, cost)
            close = np.sum(finer >= finer.max(initial=0) * (1 - _CLOSE_PEAK))
            starts = starts[np.argsort(-finer)[:close]]
        exact = self._profile(cost)
        peaks = [self._exact_peak(start, rough, exact) for start in starts[:_PEAKS_TO_MEASURE].tolist()]
        return exact.best_stretch(peaks, (productions, profits))

    def rough_profit(self, production: float, cost: float) -> float:
        """Expected profit, on few enough splits of the stock for a scan."""
        amounts = _splits(production, _shares(_ROUGH_SPLITS), np.concatenate(self._sharp_knots))
        return self._earnings(amounts, tolerances.SCAN) - cost * production

    def _exact_peak(self, start: float, rough: "Nonconcave", exact: Profile) -> float:
        """The peak that a scan found near ``start``; any point of it, if it is level."""
        at_corner = start == nearest_sum(*self._sharp_knots, start)
        if at_corner:
            step = tolerances.BESIDE_A_CORNER * start
            left, height, right = (rough.rough_profit(start + k * step, exact.cost) for k in (-1, 0, 1))
            if height - max(left, right) > tolerances.COARSE_MODEL * exact.cost * step:
                return start
        reach, tolerance = _CHEAP_PEAK if self.rates.is_quick else _COSTLY_PEAK
        # A search for a peak would be led by noise along a level stretch.
        for side in (-reach, reach) if at_corner else (-reach,):
            if all(exact.ties(start, start * (1 + share * side)) for share in (1, 0.5)):
                return start
        return refine_maximum(exact, start, reach, tolerance)[0]

    @cached_property
    def _sharp_knots(self) -> Pair[Array]:
        """For each market, the shipments at which its revenue steps or bends sharply."""
        return both(lambda j: sharp(self.revenues[j].total, self._knots[j]))

    def _on_fewer_outcomes(self, count: int, tolerance: float, cost: float) -> "Nonconcave":
        """This stage on few outcomes of the rates, but enough to agree on what the first unit gains."""

        def first_gain(rates: Joint) -> float:
            opening = both(lambda j: self.revenues[j].marginal(0.0))
            return margins.marginal_values(rates, opening, self.transport).A - cost

        rates = stand_in(self.rates, count, first_gain, first_gain(self.rates), tolerance)
        return replace(self, rates=rates)

    def _upper_bound(self, cost: float) -> float:
        # Beyond this even the two markets' whole revenues would not cover the cost.
        dented = next(revenue for revenue in self.revenues if not revenue.concave)
        sizes = np.logspace(-12, 12, 500) * dented.knots[-1]
        first, second = both(lambda j: self.rates.laws[j].mean * self.revenues[j].total(sizes))
        covered = first + second >= cost * sizes - tie_noise(sizes, cost)
        return 1.2 * sizes[covered].max(initial=sizes[0])

    def _best_split(self, production: Array, e1: Array, e2: Array) -> Array:
        """Either the stock runs out, or each market sits on a peak of its own earnings."""
        # Revenue may be level and transport free. A trifling charge then holds back the units that add nothing.
        takings = e1 * self.revenues[0].total(production) + e2 * self.revenues[1].total(production)
        charge = tolerances.TIE_BREAK * takings / np.maximum(production, tolerances.TINY)

        def earned(j: int, x: Array, rows: Rows) -> Array:
            return (e1, e2)[j][rows] * self.revenues[j].total(x) - (self.transport[j] + charge[rows]) * x

        def earned_with_all_shipped(x1: Array, rows: Rows) -> Array:
            return earned(0, x1, rows) + earned(1, production[rows] - x1, rows)

        def best_up_to(j: int, most: Array) -> tuple[Array, Array]:
            return global_maximum(partial(earned, j), np.minimum(grid, column(most)), rounds=16)

        corners = np.minimum(with_neighbours(np.concatenate(self._sharp_knots)), production)
        grid = np.sort(np.hstack([production * _shares(_ALLOCATION_SPLITS), corners, production - corners]))
        split, value = global_maximum(earned_with_all_shipped, grid, rounds=16)

        # Pair each shipment to market 1 with the best that market 2 can do with the rest, then refine both.
        rows, stock = np.arange(len(grid)), production[:, 0]
        second = np.maximum.accumulate(earned(1, grid, rows), axis=1)[:, ::-1]
        x2, top2 = best_up_to(1, stock - grid[rows, np.argmax(earned(0, grid, rows) + second, axis=1)])
        x1, top1 = best_up_to(0, stock - x2)
        found = np.where(top1 + top2 >= just_below(value), [x1, x2], [split, stock - split])
        return self._onto_knots(found, stock, (e1[:, 0], e2[:, 0]))

    def _onto_knots(self, sent: Array, stock: Array, rates: Pair[Array]) -> Array:
        """Beside a tie, the slope is too slight for a search to tell a corner from the points next to it."""

        def takings(sent: Array) -> Array:
            return np.add(*both(lambda j: rates[j] * self.revenues[j].total(sent[j])))

        for j in (0, 1):
            moved = sent.copy()
            moved[j] = whole_or_none(nearest(np.append(0, self._sharp_knots[j]), sent[j]), stock)
            all_shipped, rest = whole_or_none(sent.sum(axis=0), stock) == stock, stock - moved[j]
            moved[1 - j] = np.where(all_shipped, rest, np.minimum(sent[1 - j], rest))
            loss = takings(sent) - takings(moved) - np.dot(self.transport, sent - moved)
            is_near = np.abs(moved[j] - sent[j]) <= tolerances.NARROWEST_TIE * stock
            sent = np.where(is_near & (loss <= tolerances.SAME_HEIGHT * takings(sent)), moved, sent)
        return without_noise(sent, stock)

    def _earnings(self, amounts: Array, tolerance: float) -> float:
        """Each split of the stock earns a straight line in the more random rate; integrate their upper envelope."""
        j = int(_variety(self.rates.laws[1]) >= _variety(self.rates.laws[0]))
        own, other = self.revenues[j].total(amounts), self.revenues[1 - j].total(amounts)

        def apart_from_own_revenue(other_rate: Values) -> Array:
            rest = np.maximum.accumulate(other_rate * other - self.transport[1 - j] * amounts, axis=-1)
            return rest[..., ::-1] - self.transport[j] * amounts

        if isinstance(self.rates, Paired):
            pairs = np.stack([self.rates.series[j], self.rates.series[1 - j]])[:, :, None]
            blocks = np.array_split(pairs, 1 + pairs.shape[1] * len(amounts) // _VALUES_AT_ONCE, axis=1)
            return float(
                np.hstack([(e * own + apart_from_own_revenue(rate)).max(axis=1) for e, rate in blocks]).mean()
            )
        useful = np.append(True, own[1:] > np.maximum.accumulate(own)[:-1])

        def given(other_rate: float, own_rate: Law) -> float:
            return _envelope_mean(own_rate, own[useful], apart_from_own_revenue(other_rate)[useful])

        size = float(self.rates.laws[j].mean * own[-1] + self.rates.laws[1 - j].mean * other[-1])
        return self.rates.expect_given(1 - j, given, size, tolerance)


def _splits(production: float, shares: Array, knots: Array) -> Array:
    """Amounts to try for a market, with these corners of revenue among them. Reversed, they are what is left."""
    half = np.concatenate([production * shares, knots, production - knots])
    half = np.unique(half[(half >= 0) & (half < production / 2)])
    return np.concatenate([half, [production / 2], production - half[::-1]])


def _highest_peaks(productions: Array, profits: Array, slack: float, count: int) -> Array:
    """At most ``count`` productions, best first, that beat their neighbours and are within ``slack`` of the best."""
    padded = np.pad(profits, 1, constant_values=-np.inf)
    is_peak = (profits > padded[:-2]) & (profits >= padded[2:]) & (productions > 0)
    (close,) = np.nonzero(is_peak & (profits >= profits.max() * (1 - slack)))
    return productions[close[np.argsort(-profits[close])][:count]]


def _shares(count: int) -> Array:
    """Points from 0 to 1, closer together near the ends."""
    return (1 - np.cos(np.linspace(0, np.pi, count + 1))) / 2


def _variety(law: Law) -> float:
    return 0 if law.fixed else len(law.knots) if law.countable else np.inf


def _envelope_mean(law: Law, slopes: Array, intercepts: Array) -> float:
    """E[max over lines], for rising slopes that start at zero."""
    from scipy.optimize import isotonic_regression

    steps = np.diff(slopes)
    if not steps.size:
        return float(intercepts[0])
    # Each line overtakes the last at some rate. Pooling those that are out of order skips the lines
    # that are never on top, and leaves a sum of calls.
    overtakes = isotonic_regression(-np.diff(intercepts) / steps, weights=steps).x
    return float(intercepts[0] + steps @ law.option_value(1.0, overtakes))
