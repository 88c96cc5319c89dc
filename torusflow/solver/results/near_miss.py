"""A root that misses a limit by no more than the error of its solve.

Where a flow is at its peak, rounding alone moves an angle by 1e-8, and the other angles of its cycles with
it.
"""

from collections.abc import Callable

import numpy as np

from torusflow.model.angles import ANGLE_TOLERANCE
from torusflow.model.arrays import Floats, Ints
from torusflow.solver.results.run import Run

NEAR_MISS = 1e-6
# The least mismatch within the limits, as a share of what a node can carry: rounding, and surely more.
ROUNDING, SURELY_MORE = 2e-14, 2e-13
MOST_NODES = 400


def refined(
    run: Run,
    limits: tuple[Floats, Floats],
    ends: tuple[Ints, Ints],
    mismatch: Callable[[Floats], Floats],
    jacobian: Callable[[Floats], Floats],
) -> Run:
    """The run with admissible angles that balance as well as its own, if there are any.

    If that can't be told, it has not converged. `mismatch` is relative, and `jacobian` is minus its
    derivative by the phases. Both take link angles.
    """
    (low, high), delta = limits, run.delta
    if not run.converged or not ANGLE_TOLERANCE < np.maximum(delta - high, low - delta).max() < NEAR_MISS:
        return run
    size = len(mismatch(delta))
    if size > MOST_NODES:
        return Run(delta, False, run.residuals)
    across = np.eye(size)[ends[0]] - np.eye(size)[ends[1]]
    held, best = np.zeros(len(delta), dtype=bool), (np.inf, delta)
    for _ in range(8):
        inside = np.clip(delta, low, high)
        held |= np.abs(inside - delta) > ANGLE_TOLERANCE / 2
        goal = np.where(high - delta < delta - low, high, low)
        # The last rows keep the step short along the directions in which nothing resists.
        matrix = np.vstack([jacobian(inside), across[held], 1e-8 * across])
        sides = np.concatenate([mismatch(delta), (goal - delta)[held], np.zeros(len(delta))])
        delta = delta + across @ np.linalg.lstsq(matrix, sides, rcond=1e-14)[0]
        if np.maximum(delta - high, low - delta).max() <= ANGLE_TOLERANCE / 2:
            best = min(best, (float(np.abs(mismatch(delta)).max()), delta), key=lambda pair: pair[0])
    if best[0] <= ROUNDING:
        return Run(best[1], True, run.residuals)
    return run if best[0] > SURELY_MORE else Run(run.delta, False, run.residuals)
