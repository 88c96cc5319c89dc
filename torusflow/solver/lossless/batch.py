"""Newton's method for many cells of one block at once.

It takes the steps of `newton`, but finds them from the loop flows, with one small dense system a
cell. It is only a short cut: a cell that it doesn't settle goes to `newton`.
"""

import math

import numpy as np

from torusflow.graph.basis import Basis
from torusflow.model.arrays import Floats
from torusflow.solver.lossless.links import LinkFunctions
from torusflow.solver.lossless.problem import BlockProblem

MAX_STEPS = 30
# Past this many cycles² × links, the sparse Laplacian is faster.
MAX_DENSE_WORK = 2_000_000
# Loop flows are summed across links, so that a weak link would drown in a strong one's rounding.
MAX_RATIO = 1e6


def suits(problem: BlockProblem, basis: Basis) -> bool:
    secant = problem.functions.secant
    small = len(basis.cycles) ** 2 * len(secant) <= MAX_DENSE_WORK
    return small and max(secant.max(), np.abs(problem.p).max()) <= MAX_RATIO * secant.min()


def newton_batch(functions: LinkFunctions, cycles: Floats, tree_flow: Floats, sums: Floats) -> Floats:
    """Each cell's link angles: infinite if it is proved empty on the way, NaN if they don't converge.

    `cycles` is C as a dense matrix, `tree_flow` any flow that balances the injections, and `sums` has
    a row C δ for each cell.
    """
    secant = functions.secant
    answer = np.full((len(sums), len(secant)), np.nan)
    active, turns = np.arange(len(sums)), sums
    try:
        scaled = cycles / secant
        balanced = tree_flow + np.linalg.solve(scaled @ cycles.T, (turns - scaled @ tree_flow).T).T @ cycles
        delta = balanced / secant
        flow = functions.flow(delta)
        for _ in range(MAX_STEPS):
            give = 1 / np.maximum(functions.slope(delta), 1e-6 * secant)
            gap = turns - (delta + give * (balanced - flow)) @ cycles.T
            loops = np.linalg.solve((cycles * give[:, None, :]) @ cycles.T, gap[..., None])[..., 0]
            balanced = balanced + loops @ cycles
            step = give * (balanced - flow)
            converged = np.abs(step).max(axis=1) <= 1e-10
            empty = _surely_empty(functions, delta, flow, balanced)
            if (settled := converged | empty).any():
                answer[active[empty]] = np.inf
                answer[active[converged]] = (delta + step)[converged]
                if settled.all():
                    break
                active, turns, delta, step, flow, balanced = (
                    rows[~settled] for rows in (active, turns, delta, step, flow, balanced)
                )
            delta, flow = _descend(functions, delta, step, flow, balanced)
    except np.linalg.LinAlgError:
        pass
    return answer


def _surely_empty(functions: LinkFunctions, delta: Floats, flow: Floats, balanced: Floats) -> np.ndarray:
    """Which cells have no solution, as seen from any angles δ in the cell and any balanced flow φ.

    For a solution (δ*, f*), φ − f* is a cycle flow and δ − δ* a difference of phases, so that
    Σ (φ − f*)(δ − δ*) = 0. A link whose φ and δ are both past the limit adds at least the product of
    the two excesses. Any other takes away at most what its error φ − g(δ) allows, as g increases.
    """
    beyond = functions.excess(delta) - 1e-6
    if beyond.max() <= 0:
        return np.zeros(len(delta), dtype=bool)
    over = np.where(delta > functions.high, balanced - functions.flow_high, functions.flow_low - balanced)
    over -= 1e-6 * functions.secant
    error = np.abs(balanced - flow)
    doubt = error * np.minimum(2 * math.pi + beyond, error / (4 * functions.sure_slope))
    least = np.where((beyond > 0) & (over > 0), beyond * over, -doubt)
    return least.sum(axis=1) > 1e-9 * functions.secant.sum()


def _descend(
    functions: LinkFunctions, delta: Floats, step: Floats, flow: Floats, balanced: Floats
) -> tuple[Floats, Floats]:
    """Take each step, cut back where it overshoots the minimum. Returns the new angles and flows."""
    descent = ((balanced - flow) * step).sum(axis=1)
    for _ in range(8):
        moved = delta + step
        flow = functions.flow(moved)
        rate = ((balanced - flow) * step).sum(axis=1)
        far = (rate < -0.3 * descent) & (descent > 0)
        if not far.any():
            break
        length = np.divide(descent, descent - rate, out=np.ones(len(far)), where=far)
        step, descent = step * length[:, None], descent * length
    return moved, flow
