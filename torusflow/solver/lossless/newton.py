"""The convex Newton method for one cell of one block.

With g continued past ±γ, the balance equations are the gradient of a strictly convex function
of the polytope coordinate. Steps change δ by Bᵀx only, so they can't leave the cell.
"""

import numpy as np

from torusflow.model.arrays import Floats
from torusflow.progress import Work, finish
from torusflow.solver.lossless.problem import BlockProblem
from torusflow.solver.results.near_miss import refined
from torusflow.solver.results.run import Run

MAX_STEPS = 200


# An iteration that pauses at each step, so that a search can report or stop inside a large cell.
Steps = Work[Run]


def newton(problem: BlockProblem, start: Floats, max_steps: int = MAX_STEPS, *, warm: bool = False) -> Run:
    """Minimise from any link angles of the cell. Unless `warm`, begin with the linear model's answer."""
    return finish(newton_steps(problem, start, max_steps, warm=warm))


def newton_steps(
    problem: BlockProblem, start: Floats, max_steps: int = MAX_STEPS, *, warm: bool = False
) -> Steps:
    """A warm run is one of many along a path, so only a cold one takes a second look at a near miss."""
    run = yield from _minimised(problem, start, max_steps, warm)
    functions, ends = problem.functions, (problem.block.sources, problem.block.targets)

    def mismatch(delta: Floats) -> Floats:
        return problem.mismatch(functions.flow(delta)) / problem.at_nodes(functions.strength)

    def jacobian(delta: Floats) -> Floats:
        across = problem.across(np.eye(len(problem.p)))
        return (across.T * functions.slope(delta)) @ across / problem.at_nodes(functions.strength)[:, None]

    return run if warm else refined(run, (functions.low, functions.high), ends, mismatch, jacobian)


def _minimised(problem: BlockProblem, start: Floats, max_steps: int, warm: bool) -> Steps:
    functions, delta = problem.functions, start
    residuals: list[float] = []
    try:
        if not warm:
            x = yield from problem.laplacian.solve(
                functions.secant, problem.mismatch(functions.secant * delta)
            )
            delta = delta + problem.across(x)
        while True:
            flow = functions.flow(delta)
            mismatch = problem.mismatch(flow)
            residuals.append(float(np.abs(mismatch).max()))
            # The grounded node is left out: it collects the rounding of all the others.
            error, size = np.abs(mismatch)[1:], problem.at_nodes(np.abs(flow))[1:]
            if (error <= 4e-15 * size).all():
                return Run(delta, True, residuals)
            if len(residuals) > max_steps or not np.isfinite(residuals[-1]):
                return Run(delta, False, residuals)
            yield
            slope = np.maximum(functions.slope(delta), 1e-9 * functions.secant)
            x = yield from problem.laplacian.solve(slope, mismatch)
            step = problem.across(x)
            reach = max(1.0, float(np.abs(delta).max()))
            if np.abs(step).max() <= 1e-12 * reach:
                return Run(delta + step, True, residuals)
            # Where g is flat, or a callable is noisy, the residual bottoms out before the step does.
            stalled = len(residuals) > 3 and residuals[-1] > 0.9 * min(residuals[:-3])
            if stalled and (error <= 1e-11 * size).all():
                return Run(delta, True, residuals)
            delta = delta + _step_length(problem, delta, step, x, float(mismatch @ x), reach) * step
    except np.linalg.LinAlgError:
        return Run(delta, False, residuals)


def _step_length(
    problem: BlockProblem, delta: Floats, step: Floats, x: Floats, descent: float, reach: float
) -> float:
    """Search on the derivative along the step, which stays accurate where energies cancel."""

    def downhill(length: float) -> float:
        return float(problem.mismatch(problem.functions.flow(delta + length * step)) @ x)

    low, high = 0.0, min(1.0, 4 * reach / float(np.abs(step).max()))
    if downhill(high) >= -0.1 * descent:
        return high
    for _ in range(60):
        middle = (low + high) / 2
        rate = downhill(middle)
        if abs(rate) <= 0.1 * descent:
            return middle
        low, high = (middle, high) if rate > 0 else (low, middle)
    return high
