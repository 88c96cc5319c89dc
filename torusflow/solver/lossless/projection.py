"""The paper's projection iteration for one cell of one block.

T(f) = f − P D (g⁻¹(f) − δ_u), where D holds each link's least slope, δ_u is any point of the
cell, and P projects onto cycle flows. It contracts in the norm weighted by D⁻¹.
"""

from collections.abc import Iterator

import numpy as np

from torusflow.model.arrays import Floats
from torusflow.progress import finish
from torusflow.solver.lossless.links import LinkFunctions
from torusflow.solver.lossless.newton import Steps
from torusflow.solver.lossless.problem import BlockProblem
from torusflow.solver.results.run import Run

MAX_STEPS = 20_000
TOLERANCE = 1e-11


def rate_bound(functions: LinkFunctions) -> float:
    """The factor by which each step is sure to shrink the error. At 1 nothing is sure."""
    least, greatest = functions.slope_range
    return float(1 - np.min(least / np.maximum(greatest, 1e-300), initial=1))


def iterates(problem: BlockProblem, start: Floats) -> Iterator[tuple[Floats, Floats, float]]:
    """Each flow from the cut flow on, with the cell's nearest angles and their distance from g⁻¹(f)."""
    functions = problem.functions
    flow = functions.weights * problem.across(problem.laplacian.factor(functions.weights)(problem.p))
    stands_still = rate_bound(functions) > 1 - 1e-12
    least = functions.weights if stands_still else functions.slope_range[0]
    potentials = problem.laplacian.factor(least)
    while True:
        delta = functions.inverse(flow)
        excess = delta - start
        excess -= problem.across(potentials(problem.p - problem.mismatch(least * excess)))
        yield flow, delta - excess, float(np.abs(excess).max())
        if stands_still:
            return
        flow = flow - least * excess


def project(problem: BlockProblem, start: Floats, max_steps: int = MAX_STEPS) -> Run:
    """Iterate until the residual is small. A small step would prove nothing near the limit."""
    return finish(projection_steps(problem, start, max_steps))


def projection_steps(problem: BlockProblem, start: Floats, max_steps: int = MAX_STEPS) -> Steps:
    delta, residuals = start, []
    try:
        for _, delta, residual in iterates(problem, start):
            residuals.append(residual)
            if residual <= TOLERANCE * max(1.0, float(np.abs(delta).max())):
                return Run(delta, True, residuals)
            if len(residuals) > max_steps:
                break
            yield
    except np.linalg.LinAlgError:
        pass
    return Run(delta, False, residuals)
