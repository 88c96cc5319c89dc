"""Newton's method on a whole network's balance, for following one state while something changes.

A state is its edges' angles δ, not wrapped. A step changes them by differences of phases only, so
the state keeps its cell, and a change of a shift is a change of one δ.
"""

from typing import Self

import numpy as np

from torusflow.analysis.stable.state import Posed
from torusflow.model.arrays import Floats
from torusflow.model.errors import InputError
from torusflow.model.network import Network, checked_network
from torusflow.numerics.balance import BalanceEquations, Slopes
from torusflow.solver import Solution, checked_solution

MAX_STEPS = 100
# Stability takes all the eigenvalues of a dense matrix.
MAX_NODES = 400
# A node's mismatch, as a share of all that its edges can carry: at a root, and where rounding stops short.
ROOT, NEARLY_ROOT = 2e-15, 1e-12


class Equations(BalanceEquations):
    """The balance of a network, with a step rule for one state and a test of its stability.

    continued: each flow goes on linearly past its edge's reach, so that a cell has exactly one root.
    Otherwise the edge law holds at every angle, and a root may be unstable.
    """

    def __init__(self, network: Network, *, continued: bool = True) -> None:
        super().__init__(network, reach=network.law.reach(network.checked_gamma()) if continued else None)

    def without(self, edge: int) -> Self:
        """The same with an edge open. It must not be a bridge."""
        return self.with_closed(np.arange(len(self.secants)) != edge)

    def response(self, slopes: Slopes, injections: Floats) -> Floats:
        """The change of δ for each row of extra injections, to first order. May raise LinAlgError."""
        step = self.phase_step(slopes, injections)
        if np.isnan(step).any():
            raise np.linalg.LinAlgError("singular Jacobian")
        return self.law.across(step)

    def solve(self, delta: Floats, p: Floats | None = None, max_steps: int = MAX_STEPS) -> Floats | None:
        """The root that damped Newton steps reach from these angles; None if they don't converge."""
        p = self.p if p is None else p
        mismatch = self.mismatch(delta, p)
        for _ in range(max_steps):
            error, size = float(self.error(mismatch)), max(1.0, float(np.abs(delta).max(initial=0)))
            if error <= ROOT:
                return delta
            try:
                step = self.response(self.slopes(delta), mismatch)
            except np.linalg.LinAlgError:
                return None
            if not np.isfinite(longest := float(np.abs(step).max())):
                return None
            if longest <= 1e-12 * size and error <= 1e-9 * size:
                return delta + step
            step, before = step / max(1.0, longest / size), np.linalg.norm(mismatch / self.scale)
            # If no length lowers the mismatch, a kink is in the way, and the shortest steps over it.
            for halvings in range(9):
                moved = delta + step / 2**halvings
                mismatch = self.mismatch(moved, p)
                if np.linalg.norm(mismatch / self.scale) <= before + 1e-15:
                    break
            delta = moved
        return delta if self.error(mismatch) <= NEARLY_ROOT else None

    def decay_rates(self, delta: Floats) -> Floats:
        """The real parts of the rates at which small disturbances die out, least first, rotations aside."""
        jacobian, together = self.shared_jacobian(self.slopes(delta)), self.parts[:, None] == self.parts
        # This lifts the zero of each part's rotation above all other eigenvalues, and moves none of those.
        lift = together * (3 * np.abs(jacobian).sum(axis=1).max() + 1) / together.sum(axis=1)[:, None]
        if not self.law.lossy:
            return np.linalg.eigvalsh(jacobian + lift)[: -len(self.roots)]
        return np.sort(np.linalg.eigvals(jacobian + lift).real)[: -len(self.roots)]

    def stable(self, delta: Floats) -> bool:
        """In a network too large for `decay_rates`, only a state with no edge past its peak counts."""
        if (np.minimum(*self.slopes(delta)) > 0).all():
            return True
        return len(self.p) <= MAX_NODES and bool(self.decay_rates(delta)[0] > 0)


def check_solvable(network: Network) -> None:
    """Refuse now what a search would refuse later: no network, too large a γ, or no balance."""
    checked_network(network).checked_gamma()
    _ = network.injections


def solution_at(network: Network, delta: Floats, winding: tuple[int, ...]) -> Solution:
    """The solution with these edge angles. Raises ConvergenceError unless its phases pass the check."""
    posed = Posed.of(network)
    return checked_solution(posed, delta[posed.links.first_edges], winding)


def network_of(solution: Solution) -> Network:
    """A solution's network, at the γ for which it was solved."""
    if not isinstance(solution, Solution):
        raise InputError(f"Give one of a result's solutions, not a {type(solution).__name__}.")
    network, gamma = solution.network, solution._problem.gamma
    return network if network.gamma == gamma else network.replace(gamma=gamma)
