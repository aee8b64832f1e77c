"""Linear programmes, solved by HiGHS and then checked against their own dual prices."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from fxcore.errors import ConvergenceError
from fxcore.numerics import Array, Mask, tolerances

if TYPE_CHECKING:
    from scipy.sparse import sparray

# On large networks the dual simplex method with these settings beats HiGHS's defaults and its interior-point method.
_HIGHS = {
    "presolve": False,
    "simplex_dual_edge_weight_strategy": "devex",
    "primal_feasibility_tolerance": tolerances.LINEAR_PROGRAMME,
    "dual_feasibility_tolerance": tolerances.LINEAR_PROGRAMME,
}

_NO_FLOW = 1e-11  # what HiGHS leaves in a variable that is really zero, on a programme scaled to near 1
_OPTIMALITY_GAP = 1e-6  # a solution that its own dual prices cannot prove this good is refused


@dataclass(frozen=True)
class LinearProgramme:
    """Maximise gains·v subject to matrix·v ≤ limits and lower ≤ v ≤ upper."""

    gains: Array
    matrix: "sparray"
    limits: Array
    lower: Array
    upper: Array
    sizes: Array  # the most that each variable could usefully be, even if it has no bound

    def maximise(self, unit: float) -> Array:
        """The best v. HiGHS's tolerances are absolute, so it is given v in multiples of a typical ``unit``."""
        from scipy.optimize import linprog

        bounds = np.column_stack([self.lower, self.upper]) / unit
        found = linprog(
            -self.gains, self.matrix, self.limits / unit, bounds=bounds, method="highs-ds", options=_HIGHS
        )
        if found.status != 0:
            raise ConvergenceError(f"HiGHS did not solve the network: {found.message}")
        best = np.where(np.abs(found.x) > _NO_FLOW, found.x * unit, 0)
        self._certify(best, np.maximum(-found.ineqlin.marginals, 0))
        return best

    def among_its_best(self, best: Array, gains: Array) -> "LinearProgramme":
        """The programme that maximises other ``gains``, without doing worse than ``best`` on these."""
        from scipy import sparse

        matrix = sparse.vstack([self.matrix, -self.gains[None]])
        return replace(self, gains=gains, matrix=matrix, limits=np.append(self.limits, -self.gains @ best))

    def with_sum(self, chosen: Mask, total: float) -> "LinearProgramme":
        """The programme in which the ``chosen`` variables must add up to ``total``."""
        from scipy import sparse

        matrix = sparse.vstack([self.matrix, np.outer([1.0, -1.0], chosen)])
        return replace(self, matrix=matrix, limits=np.append(self.limits, [total, -total]))

    def _certify(self, best: Array, prices: Array) -> None:
        """A gain below HiGHS's tolerance on each of very many units is invisible to it, but not to this sum."""
        reduced = self.gains - self.matrix.T @ prices
        goal = np.clip(np.sign(reduced) * self.sizes, self.lower, self.upper)
        missed = np.maximum(reduced * (goal - best), 0).sum()
        stake = max(np.abs(self.gains) @ np.abs(best), (self.gains * self.sizes).max())
        if missed > _OPTIMALITY_GAP * stake:
            remedy = "bring prices and demands nearer to one size, or leave out sites too small to matter"
            raise ConvergenceError(f"HiGHS's plan for the network may not be the best; {remedy}")
