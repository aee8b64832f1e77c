"""The network's linear programme, in its four timings, solved by HiGHS.

There are two kinds of variable: a commitment for each plant, made before the rates are seen, and a
flow on each lane. A timing says only which costs fall on which, and whether flows may differ by scenario.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fxcore.errors import ConvergenceError
from fxcore.network.layout import Layout, totals
from fxcore.network.risk import Forwards, Risk
from fxcore.network.scenarios import Scenarios
from fxcore.numerics import Array

TIMINGS = ("before-capacity", "after-capacity", "after-production", "after-allocation")
# On large networks the dual simplex method with these settings beats HiGHS's defaults and its interior-point method.
_HIGHS = {
    "presolve": False,
    "simplex_dual_edge_weight_strategy": "devex",
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
}
_FLOWS_AT_ONCE = 5000


@dataclass(frozen=True)
class Decision:
    """What is fixed before the rates are seen. ``flows`` is None if shipping waits for them."""

    commitments: Array
    forwards: Array
    flows: Array | None = None


@dataclass(frozen=True)
class _Problem:
    """Maximise gains·v subject to matrix·v ≤ limits and lower ≤ v ≤ upper."""

    gains: Array
    matrix: Any
    limits: Array
    lower: Array
    upper: Array


def _with_cvar(
    problem: _Problem, profit: Any, bets: Array, reach: Array, chances: Array, risk: Risk
) -> _Problem:
    """Add forwards, a threshold, and each scenario's shortfall below it; at the best threshold these give CVaR."""
    from scipy import sparse

    count = len(chances)
    blocks = [
        [problem.matrix, None],
        [-profit, sparse.hstack([-bets, np.ones((count, 1)), -sparse.eye(count)])],
    ]
    mean, tail = np.append(problem.gains, chances @ bets), np.append(1, -chances / (1 - risk.level))
    return _Problem(
        gains=np.append((1 - risk.weight) * mean, risk.weight * tail),
        matrix=sparse.block_array(blocks),
        limits=np.append(problem.limits, np.zeros(count)),
        lower=np.concatenate([problem.lower, -reach, [-np.inf], np.zeros(count)]),
        upper=np.concatenate([problem.upper, reach, np.full(count + 1, np.inf)]),
    )


@dataclass(frozen=True)
class Programme:
    layout: Layout
    timing: str
    scenarios: Scenarios
    forwards: Forwards

    def optimise(self, risk: Risk) -> Decision:
        """The best first-stage decision."""
        if not risk.weight and self.timing == "before-capacity":
            return Decision(self.ceilings, self._side_bets())
        problem, profit = self._expected_profit_problem()
        count, plants = len(problem.gains), len(self.layout.plants)
        # HiGHS's tolerances are absolute, so money is counted in units of the largest margin.
        # Not of the largest cost: a prohibitive one is never paid, and would drown out the rest.
        money = max(profit.max(), 0.0) or 1.0
        problem = replace(problem, gains=problem.gains / money)
        if risk.weight:
            payoffs = self.forwards.payoffs(self.scenarios.rates) / money
            sizes = np.abs(payoffs).max(axis=0, initial=0)
            lots = 1 / np.where(sizes > 0, sizes, np.inf)
            bets = payoffs * lots, self.forwards.limits * sizes
            problem = _with_cvar(problem, profit / money, *bets, self.scenarios.probabilities, risk)
        problem = replace(problem, gains=problem.gains * len(self.scenarios.probabilities))
        flows, commitments, rest = np.split(self._maximise(problem), [count - plants, count])
        limits = self.forwards.limits
        positions = np.clip(rest[: len(limits)] * lots, -limits, limits) if risk.weight else self._side_bets()
        if self.timing == "after-allocation":
            return Decision(totals(self.layout.origin, flows, self.layout.plants), positions + 0.0, flows)
        return Decision(commitments, positions + 0.0)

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
        return flows, (margins * flows).sum(axis=1) - self._charges() @ decision.commitments + bets

    @property
    def ceilings(self) -> Array:
        net = self.layout
        return np.minimum(net.capacity, totals(net.origin, net.reachable_demand[net.destination], net.plants))

    def _side_bets(self) -> Array:
        """To a firm that ignores risk, a forward is worth taking to its limit if mispriced, and else not at all."""
        edge = self.scenarios.probabilities @ self.forwards.payoffs(self.scenarios.rates)
        return np.sign(edge) * (np.abs(edge) > 1e-11 * self.forwards.prices) * self.forwards.limits + 0.0

    def _expected_profit_problem(self) -> tuple[_Problem, Any]:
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
        profit = sparse.hstack([earnings, -self._charges()], format="csr")
        lower = np.append(np.zeros(uses.shape[1]), self.ceilings * (self.timing == "before-capacity"))
        upper = np.append(np.full(uses.shape[1], np.inf), self.ceilings)
        gains = self.scenarios.probabilities @ profit
        return _Problem(gains, sparse.hstack([uses, -supply]), limits, lower, upper), profit

    def _plant_costs(self) -> tuple[Array, Array]:
        """Each plant's cost in each scenario: for a unit committed, and for a unit shipped."""
        making = self.layout.cost * self.scenarios.rates[:, self.layout.plant_currency]
        total = making + self.layout.capacity_cost
        sunk = {"before-capacity": 0 * total, "after-capacity": 0 * total + self.layout.capacity_cost}.get(
            self.timing, total
        )
        return sunk, total - sunk

    def _charges(self) -> Array:
        return self._plant_costs()[0]

    def _margins(self) -> Array:
        net = self.layout
        revenue = (net.price * self.scenarios.rates[:, net.market_currency])[:, net.destination]
        margins = revenue - net.transport - self._plant_costs()[1][:, net.origin]
        return np.where(np.abs(margins) > 1e-13 * revenue, margins, 0)

    def _constraints(self, usable: Any) -> tuple[Any, Array]:
        """Rows that add up the usable flows, out of each plant and then into each market, with their limits."""
        from scipy import sparse

        net, (group, lane) = self.layout, np.nonzero(usable)
        supply_rows = len(usable) * len(net.plants)
        rows = np.append(
            group * len(net.plants) + net.origin[lane],
            supply_rows + group * len(net.markets) + net.destination[lane],
        )
        limits = np.append(np.zeros(supply_rows), np.tile(net.reachable_demand, len(usable)))
        return sparse.csr_array(
            (np.ones(len(rows)), (rows, np.tile(np.arange(len(lane)), 2))), (len(limits), len(lane))
        ), limits

    def _best_flows(self, margins: Array, commitments: Array) -> Array:
        flows, usable = np.zeros(margins.shape), margins > 0
        if usable.any():
            uses, limits = self._constraints(usable)
            limits[: len(margins) * len(commitments)] = np.tile(commitments, len(margins))
            gains = margins[usable] / margins.max()
            flows[usable] = self._maximise(_Problem(gains, uses, limits, 0 * gains, np.inf + gains))
        return flows

    def _maximise(self, problem: _Problem) -> Array:
        from scipy.optimize import linprog

        # Quantities too go in on a scale of one. A power of two loses nothing.
        demands = self.layout.reachable_demand[self.layout.reachable_demand > 0]
        unit = 2.0 ** np.round(np.log2(demands.min() * demands.max()) / 2) if demands.size else 1.0
        bounds = np.column_stack([problem.lower, problem.upper]) / unit
        found = linprog(
            -problem.gains,
            problem.matrix,
            problem.limits / unit,
            bounds=bounds,
            method="highs-ds",
            options=_HIGHS,
        )
        if found.status != 0:
            raise ConvergenceError(f"HiGHS did not solve the network: {found.message}")
        return np.where(np.abs(found.x) > 1e-11, found.x * unit, 0)
