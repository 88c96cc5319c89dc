"""The projection iteration in one cell, step by step, beside what the paper guarantees."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from torusflow.graph.laplacian import Laplacian
from torusflow.graph.shape import Block
from torusflow.graph.winding import checked_winding
from torusflow.model.arrays import Floats
from torusflow.model.checks import whole
from torusflow.model.errors import ConvergenceError, InputError, LimitError
from torusflow.model.network import Network
from torusflow.model.text import winding_text
from torusflow.progress import Work, finish
from torusflow.solver import (
    MAX_STEPS,
    AnyProblem,
    BlockProblem,
    Problem,
    iterates,
    newton,
    problem_of,
    rate_bound,
)

DEFAULT_STEPS = 2000
# Steps times edges.
MAX_KEPT = 4_000_000
TOLERANCE = 1e-9
NO_ITERATION = (
    "The projection iteration moves flow round cycles without changing any balance, which losses "
    "don't allow. With losses, each cell is solved by damped Newton steps."
)


class WholeProblem(BlockProblem):
    """All links at once, as in the paper. The solver proper takes the blocks one by one."""

    problem: Problem

    def __init__(self, problem: AnyProblem) -> None:
        if not isinstance(problem, Problem):
            raise InputError(NO_ITERATION)
        graph = problem.graph
        if not graph.link_count:
            raise InputError("The network has no edges, so there is nothing to solve. Add some.")
        links = np.arange(graph.link_count)
        block = Block(np.arange(graph.size), links, graph.sources, graph.targets)
        super().__init__(block, problem.functions(links), problem.p)
        object.__setattr__(self, "problem", problem)

    @cached_property
    def laplacian(self) -> Laplacian:
        roots = np.unique(self.problem.network.parts, return_index=True)[1]
        return Laplacian(len(self.p), self.block.sources, self.block.targets, roots)

    def offsets(self, winding: Sequence[int]) -> Floats:
        """Link angles with this winding vector."""
        start = self.problem.links.start(self.problem.basis, winding)
        if start is None:
            raise InputError(
                f"No phases have the winding {winding_text(winding)}, as the basis is not integral. "
                "Choose another cell."
            )
        return start

    def minimiser(self, start: Floats) -> Floats:
        """The link angles to which both convex methods converge, whether within γ or not."""
        run = newton(self, start)
        if not run.converged:
            raise ConvergenceError("The convex Newton method did not converge in this cell. Choose another.")
        return run.delta

    def edge_flows(self, flow: Floats) -> Floats:
        """The links' flows shared out among their parallel edges."""
        network, graph, functions = self.problem.network, self.problem.graph, self.functions
        link = graph.edge_link
        if len(link) == graph.link_count:
            return flow
        inside = functions.clip(functions.inverse(flow))
        rest = (flow - functions.flow(inside)) / functions.weights
        return (
            network.law.flows(self.problem.links.edge_angles(inside))
            + graph.edge_sign * network.weights * rest[link]
        )


@dataclass(frozen=True, eq=False, repr=False)
class ProjectionTrace:
    """A run of the iteration. `flows`, `theta` and `errors` have a row for the start and each step.

    theta: the phases of the cell that come nearest to carrying each flow.
    errors: the distance from the fixed point, in the norm weighted by the inverse of the least slopes.
    rate: the factor by which each step is sure to shrink the error.
    """

    network: Network
    gamma: float
    winding: tuple[int, ...]
    flows: Floats
    theta: Floats
    errors: Floats
    rate: float
    converged: bool

    @property
    def steps(self) -> int:
        return len(self.errors) - 1

    @property
    def bound(self) -> Floats:
        """The guarantee: the first error times rate^k."""
        return self.errors[0] * self.rate ** np.arange(self.steps + 1)

    def __repr__(self) -> str:
        ending = "converged" if self.converged else "NOT converged"
        return f"<ProjectionTrace: winding {winding_text(self.winding)}, {ending} at step {self.steps}>"


def trace_projection(
    network: Network, winding: Sequence[int], gamma: float | None = None, *, max_steps: int = DEFAULT_STEPS
) -> ProjectionTrace:
    """Run the iteration from the cut flow until its error is a billionth of the flow.

    Parameters
    ----------
    network
        A network without losses.
    winding
        The cell.
    gamma
        The angle limit, if not the network's own.
    max_steps
        The steps after which it gives up.

    Returns
    -------
    ProjectionTrace

    Examples
    --------
    >>> from torusflow import gallery
    >>> trace = trace_projection(gallery.load("two-rings"), [0, 1], gamma=1.3)
    >>> trace.converged, bool((trace.errors <= trace.bound).all())
    (True, True)
    """
    return finish(tracing(problem_of(network, gamma), winding, max_steps))


def tracing(
    problem: AnyProblem, winding: Sequence[int], max_steps: int = DEFAULT_STEPS
) -> Work[ProjectionTrace]:
    network, system = problem.network, WholeProblem(problem)
    winding, most = checked_winding(network, winding), step_limit(max_steps, network)
    start, rate = system.offsets(winding), rate_bound(system.functions)
    goal = system.functions.flow(system.minimiser(start))
    stands_still = rate > 1 - 1e-12
    root = np.sqrt(system.functions.weights if stands_still else system.functions.slope_range[0])
    enough = TOLERANCE * float(np.linalg.norm(goal / root))
    flows, angles, errors = [], [], []
    for flow, delta, _ in iterates(system, start):
        flows.append(system.edge_flows(flow))
        angles.append(delta)
        errors.append(float(np.linalg.norm((flow - goal) / root)))
        if errors[-1] <= enough or len(errors) > most:
            break
        yield
    theta, rate = problem.links.phases(np.array(angles)), 1.0 if stands_still else rate
    return ProjectionTrace(
        network, problem.gamma, winding, np.array(flows), theta, np.array(errors), rate, errors[-1] <= enough
    )


def step_limit(max_steps: int, network: Network) -> int:
    """The steps asked for, or as many as can be kept on a network of this size."""
    if whole(max_steps, "The number of steps", 0) > MAX_STEPS:
        raise LimitError(f"A run may have {MAX_STEPS:,} steps. Ask for fewer.")
    return min(int(max_steps), MAX_KEPT // len(network.edges))


def guaranteed_rate(network: Network, gamma: float | None = None) -> float:
    """1 − min(least slope / greatest slope) within γ. For the sine it is 1 − cos γ.

    Parameters
    ----------
    network : Network
    gamma : float, optional
        The angle limit in radians. By default it is the network's.

    Returns
    -------
    float
        The factor by which each step of the projection iteration is sure to shrink the error.

    Examples
    --------
    >>> from torusflow import analysis, gallery
    >>> round(analysis.guaranteed_rate(gallery.load("pentagon"), 1), 4)
    0.4597
    """
    return rate_bound(WholeProblem(problem_of(network, gamma)).functions)


def steps_to_shrink(rate: float, factor: float) -> float:
    """How many steps at this rate are sure to divide the error by `factor`."""
    if rate > 1 - 1e-12:
        return math.inf
    return max(1.0, -math.log(factor) / math.log(rate)) if rate > 0 else 1.0
