"""The network's linear programme, in its four timings, solved by HiGHS.

There are two kinds of variable: a commitment for each plant, made before the rates are seen, and a
flow on each lane. A timing says only which costs fall on which, and whether flows may differ by scenario.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from fxcore.network.layout import Layout, totals
from fxcore.network.risk import Forwards, Risk
from fxcore.network.scenarios import Scenarios
from fxcore.numerics import Array, Mask, Pair, tolerances
from fxcore.numerics.linear import LinearProgramme
from fxcore.numerics.rounding import without_noise

if TYPE_CHECKING:
    from scipy.sparse import sparray

TIMINGS = ("before-capacity", "after-capacity", "after-production", "after-allocation")
_FLOWS_AT_ONCE = 5000

_MEAN_COUNTS = 1e-6  # with less weight than this on the mean, HiGHS would not see it


@dataclass(frozen=True)
class Decision:
    """What is fixed before the rates are seen. ``flows`` is None if shipping waits for them."""

    commitments: Array
    forwards: Array
    flows: Array | None = None


@dataclass(frozen=True)
class Programme:
    layout: Layout
    timing: str
    scenarios: Scenarios
    forwards: Forwards

    def optimise(self, risk: Risk, total: float | None = None) -> Decision:
        """The best first-stage decision; given a ``total``, the best whose commitments add up to that."""
        if not risk.weight and self.timing == "before-capacity":
            return Decision(self.ceilings, self._risk_neutral_forwards())
        problem, profit = self._expected_profit_problem()
        count, plants = len(problem.gains), len(self.layout.plants)
        if total is not None:
            problem = problem.with_sum(np.arange(count) >= count - plants, total)
        if risk.weight:
            best, positions = self._maximise_with_risk(problem, profit, risk)
        else:
            best, positions = problem.maximise(self._quantity_scale), self._risk_neutral_forwards()
        flows, commitments = best[: count - plants], best[count - plants : count]
        if self.timing == "after-allocation":
            made = totals(self.layout.origin, flows, self.layout.plants) if total is None else commitments
            return Decision(made, _without_minus_zero(positions), flows)
        return Decision(commitments, _without_minus_zero(positions))

    def follow(self, decision: Decision) -> tuple[Array, Array]:
        """The best flows, indexed [scenario, lane], and each scenario's profit."""
        margins = self._margins()
        if decision.flows is not None:
            flows = np.broadcast_to(decision.flows, margins.shape)
        else:
            # Scenarios no longer interact, and many small programmes solve faster than one large one.
            blocks = np.array_split(margins, min(len(margins), 1 + margins.size // _FLOWS_AT_ONCE))
            flows = np.concatenate([self._best_flows(block, decision.commitments) for block in blocks])
        bets = self.forwards.payoffs(self.scenarios.rates) @ decision.forwards
        return flows, (margins * flows).sum(axis=1) - self._commitment_costs() @ decision.commitments + bets

    def exposures(self, decision: Decision, flows: Array) -> Array:
        """What the firm expects to receive in each foreign currency, less what it expects to pay in it."""
        net, sent = self.layout, self.scenarios.probabilities @ flows
        made = totals(net.origin, sent, net.plants) if self.timing in TIMINGS[:2] else decision.commitments
        takings, every = net.price * totals(net.destination, sent, net.markets), ["home", *net.currencies]
        return (
            totals(net.market_currency, takings, every) - totals(net.plant_currency, net.cost * made, every)
        )[1:]

    @property
    def ceilings(self) -> Array:
        net = self.layout
        return np.minimum(net.capacity, totals(net.origin, net.reachable_demand[net.destination], net.plants))

    def _risk_neutral_forwards(self) -> Array:
        """To a firm that ignores risk, a forward is worth taking to its limit if mispriced, and else not at all."""
        edge = self.scenarios.probabilities @ self.forwards.payoffs(self.scenarios.rates)
        mispriced = np.abs(edge) > tolerances.INTEGRAL * self.forwards.prices
        return _without_minus_zero(np.where(mispriced, np.sign(edge) * self.forwards.limits, 0.0))

    def _expected_profit_problem(self) -> tuple[LinearProgramme, "sparray"]:
        """The programme in (flows, commitments), and the matrix that gives each scenario's profit from them."""
        from scipy import sparse

        margins, plants = self._margins(), len(self.layout.plants)
        if self.timing == "after-allocation":
            usable, earnings = np.ones((1, margins.shape[1]), dtype=bool), sparse.csr_array(margins)
        else:
            # A lane that loses money in a scenario needs no variable there.
            usable = margins > 0
            scenario = np.nonzero(usable)[0]
            places = scenario, np.arange(len(scenario))
            earnings = sparse.csr_array((margins[usable], places), (len(margins), len(scenario)))
        uses, limits = self._constraints(usable)
        supply = sparse.kron(np.ones((len(usable), 1)), sparse.eye(plants), format="csr")
        supply.resize(len(limits), plants)
        costs = self._commitment_costs()
        profit = sparse.hstack([earnings, -costs], format="csr") / self._money_scale(margins)
        floors = self.ceilings if self.timing == "before-capacity" else np.zeros(plants)
        problem = LinearProgramme(
            # Times the number of scenarios, so that a flow's gain is near 1 however many there are.
            gains=len(margins) * self.scenarios.probabilities @ profit,
            matrix=sparse.hstack([uses, -supply]),
            limits=limits,
            lower=np.append(np.zeros(uses.shape[1]), floors),
            upper=np.append(np.full(uses.shape[1], np.inf), self.ceilings),
            sizes=np.append(self._lane_demand[np.nonzero(usable)[1]], self.ceilings),
        )
        return problem, profit

    def _plant_costs(self) -> tuple[Array, Array]:
        """Each plant's cost in each scenario: for a unit committed, and for a unit shipped."""
        making = self.layout.cost * self.scenarios.rates[:, self.layout.plant_currency]
        total = making + self.layout.capacity_cost
        if self.timing == "before-capacity":
            sunk = np.zeros_like(total)
        elif self.timing == "after-capacity":
            sunk = np.broadcast_to(self.layout.capacity_cost, total.shape).copy()
        else:
            sunk = total
        return sunk, total - sunk

    def _commitment_costs(self) -> Array:
        return self._plant_costs()[0]

    def _margins(self) -> Array:
        net = self.layout
        revenue = (net.price * self.scenarios.rates[:, net.market_currency])[:, net.destination]
        margins = revenue - net.transport - self._plant_costs()[1][:, net.origin]
        return without_noise(margins, revenue)

    def _constraints(self, usable: Mask) -> tuple["sparray", Array]:
        """Rows that add up the usable flows, out of each plant and then into each market, with their limits."""
        from scipy import sparse

        net, (group, lane) = self.layout, np.nonzero(usable)
        supply_rows = len(usable) * len(net.plants)
        rows = np.append(
            group * len(net.plants) + net.origin[lane],
            supply_rows + group * len(net.markets) + net.destination[lane],
        )
        limits = np.append(np.zeros(supply_rows), np.tile(net.reachable_demand, len(usable)))
        columns = np.tile(np.arange(len(lane)), 2)
        return sparse.csr_array((np.ones(len(rows)), (rows, columns)), (len(limits), len(lane))), limits

    def _best_flows(self, margins: Array, commitments: Array) -> Array:
        flows, usable = np.zeros(margins.shape), margins > 0
        if usable.any():
            uses, limits = self._constraints(usable)
            limits[: len(margins) * len(commitments)] = np.tile(commitments, len(margins))
            gains = margins[usable] / self._money_scale(margins)
            sizes = self._lane_demand[np.nonzero(usable)[1]]
            lower, upper = np.zeros_like(gains), np.full_like(gains, np.inf)
            flows[usable] = LinearProgramme(gains, uses, limits, lower, upper, sizes).maximise(
                self._quantity_scale
            )
        return flows

    def _maximise_with_risk(self, problem: LinearProgramme, profit: "sparray", risk: Risk) -> Pair[Array]:
        """Add forwards, a threshold, and each scenario's shortfall below it; at the best threshold these give CVaR."""
        from scipy import sparse

        chances, limits = self.scenarios.probabilities, self.forwards.limits
        count = len(chances)
        # Forwards are counted in lots that pay at most one unit of money.
        payoffs = self.forwards.payoffs(self.scenarios.rates) / self._money_scale(self._margins())
        largest = np.abs(payoffs).max(axis=0, initial=0)
        lot = 1 / np.where(largest > 0, largest, np.inf)
        bets, most = payoffs * lot, limits * largest
        mean = np.concatenate([problem.gains, count * chances @ bets, np.zeros(count + 1)])
        tail = count * np.concatenate(
            [np.zeros(len(problem.gains) + len(most)), [1], -chances / (1 - risk.level)]
        )
        shortfalls = [-profit, sparse.hstack([-bets, np.ones((count, 1)), -sparse.eye(count)])]
        stake = max((profit @ problem.sizes).max(), (problem.gains * problem.sizes).max())
        whole = LinearProgramme(
            gains=(1 - risk.weight) * mean + risk.weight * tail,
            matrix=sparse.block_array([[problem.matrix, None], shortfalls]),
            limits=np.append(problem.limits, np.zeros(count)),
            lower=np.concatenate([problem.lower, -most, [-np.inf], np.zeros(count)]),
            upper=np.concatenate([problem.upper, most, np.full(count + 1, np.inf)]),
            sizes=np.concatenate([problem.sizes, np.minimum(most, stake), np.full(count + 1, stake)]),
        )
        best = whole.maximise(self._quantity_scale)
        if 1 - risk.weight < _MEAN_COUNTS:
            # CVaR alone ignores every good outcome, so many plans tie. The one with the highest mean is best.
            best = whole.among_its_best(best, mean).maximise(self._quantity_scale)
        return best, np.clip(best[len(problem.gains) :][: len(limits)] * lot, -limits, limits)

    @property
    def _lane_demand(self) -> Array:
        return self.layout.reachable_demand[self.layout.destination]

    @property
    def _quantity_scale(self) -> float:
        """A typical quantity. A power of two loses nothing."""
        demands = self.layout.reachable_demand[self.layout.reachable_demand > 0]
        return 2.0 ** np.round(np.log2(demands.min() * demands.max()) / 2) if demands.size else 1.0

    def _money_scale(self, margins: Array) -> float:
        """A typical margin: the one at which the largest market that pays would earn as much as the richest.

        A thin margin on a vast demand then stays visible. Costs do not count: a prohibitive one is never paid.
        """
        best = np.maximum(margins.max(axis=0), 0)
        richest = (best * self._lane_demand).max()
        return richest / self._lane_demand[best > 0].max() if richest else 1.0


def _without_minus_zero(values: Array) -> Array:
    """Adding 0 turns −0.0, which would be printed with its sign, into 0.0."""
    return values + 0.0
