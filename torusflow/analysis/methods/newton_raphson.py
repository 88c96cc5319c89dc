"""Plain Newton–Raphson on the phases, which knows nothing of cells, for many starts at once."""

import numpy as np
from numpy.typing import NDArray

from torusflow.model.angles import wrap
from torusflow.model.arrays import Floats
from torusflow.model.errors import LimitError
from torusflow.model.network import Network
from torusflow.numerics.balance import BalanceEquations, Slopes

# Its Jacobian is dense, as is that of fsolve.
MAX_NODES = 400
MAX_STEPS = 50
# A node is in balance when its mismatch is this share of all that its edges can carry.
TOLERANCE = 1e-10


class NewtonRaphson:
    """Full steps on the equations B f(θ) = p as they stand. Each row of `theta` is one state."""

    def __init__(self, network: Network) -> None:
        size = len(network.nodes)
        if size > MAX_NODES:
            raise LimitError(
                f"Newton–Raphson is run on up to {MAX_NODES} nodes, and this network has {size:,}. "
                "Use a smaller one."
            )
        self.law, self.equations = network.law, BalanceEquations(network)
        # The first node of each part keeps its phase.
        self.free = np.setdiff1d(np.arange(size), self.equations.roots)

    def mismatch(self, theta: Floats) -> Floats:
        """p − B f, where p includes the node's share of any losses."""
        return self.equations.mismatch(self.law.angles(theta))

    def slopes(self, theta: Floats) -> Slopes:
        return self.equations.slopes(self.law.angles(theta))

    def settled(self, mismatch: Floats) -> NDArray[np.bool_]:
        return self.equations.error(mismatch) <= TOLERANCE

    def step(self, theta: Floats, mismatch: Floats) -> Floats:
        """One full step, with no line search. A state where h is undefined becomes NaN."""
        move = self.equations.phase_step(self.slopes(theta), mismatch)
        if (singular := np.isnan(move).any(axis=1)).any():
            nudge = 1e-13 * self.equations.scale
            move[singular] = self.equations.phase_step(
                self.slopes(theta[singular]), mismatch[singular], nudge
            )
        return wrap(theta + np.where(np.isfinite(move), move, np.nan))

    def run(self, theta: Floats) -> tuple[Floats, NDArray[np.bool_]]:
        """Where each start is after `MAX_STEPS` at most, and whether it has converged."""
        theta, converged, active = theta.copy(), np.zeros(len(theta), dtype=bool), np.arange(len(theta))
        for step in range(MAX_STEPS + 1):
            mismatch = self.mismatch(theta[active])
            converged[active] = self.settled(mismatch)
            going = ~converged[active] & np.isfinite(mismatch).all(axis=1)
            active = active[going]
            if not len(active) or step == MAX_STEPS:
                break
            theta[active] = self.step(theta[active], mismatch[going])
        return theta, converged
