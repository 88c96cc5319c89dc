"""Solving one winding cell, with the reason when it is empty."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from torusflow.graph.winding import checked_winding
from torusflow.model.angles import ANGLE_TOLERANCE
from torusflow.model.arrays import Floats
from torusflow.model.checks import whole
from torusflow.model.errors import ConvergenceError, InputError
from torusflow.model.network import Network, checked_network
from torusflow.model.text import listed, quoted, winding_text
from torusflow.progress import finish
from torusflow.solver.lossless.newton import newton
from torusflow.solver.lossless.problem import Problem
from torusflow.solver.lossless.projection import project, rate_bound
from torusflow.solver.lossy.cell import NO_PROJECTION, LossyProblem
from torusflow.solver.results.run import Run
from torusflow.solver.results.solution import Solution, checked_solution

METHODS: dict[str, Callable[..., Run]] = {"newton": newton, "projection": project}
AnyProblem = Problem | LossyProblem


@dataclass(frozen=True, eq=False)
class CellResult:
    """What one cell holds.

    Attributes
    ----------
    winding : tuple of int
        The cell's winding vector.
    status : str
        "solved", "empty" or "undecided". The last means that the method did not converge.
    reason : str
        Why there is no solution, in a sentence.
    solution : Solution or None
        The cell's one solution.
    overloaded : tuple of int
        The positions of the edges that would pass γ or a limit of their own, worst first.
    history : tuple of float
        The residual at the start and after each step: a flow for Newton, an angle for projection.
    rate_bound : float
        The projection iteration's guaranteed contraction factor. With losses it is 1, for none.

    Examples
    --------
    >>> from torusflow import gallery
    >>> solve_cell(gallery.load("pentagon"), [1]).status
    'solved'
    """

    winding: tuple[int, ...]
    status: Literal["solved", "empty", "undecided"]
    reason: str = ""
    solution: Solution | None = None
    overloaded: tuple[int, ...] = ()
    history: tuple[float, ...] = field(default=(), repr=False)
    rate_bound: float = 0.0


def solve_cell(
    network: Network,
    winding: Sequence[int],
    gamma: float | None = None,
    *,
    method: str = "newton",
    max_steps: int | None = None,
) -> CellResult:
    """Find the one solution with this winding vector, or why there is none.

    Parameters
    ----------
    network
        Any network.
    winding
        A whole number for each cycle of `cycle_basis`.
    gamma
        The angle limit, if not the network's own.
    method
        "newton", or "projection" for the iteration of Jafarpour, Huang, Smith and Bullo, "Flow and
        Elastic Networks on the n-torus". That one is for networks without losses.
    max_steps
        The steps after which the cell is left undecided.

    Returns
    -------
    CellResult

    Examples
    --------
    >>> from torusflow import gallery
    >>> solve_cell(gallery.load("pentagon"), [1], gamma=1.2).reason
    'Cycle σ1 has 5 edges, too few to turn 1 time within γ = 68.8°: that takes 72° or more.'
    """
    problem = problem_of(network, gamma)
    steps = None if max_steps is None else whole(max_steps, "max_steps", 0)
    return examine(problem, checked_winding(network, winding), checked_method(method), steps)


def problem_of(network: Network, gamma: float | None = None) -> AnyProblem:
    """The network at one γ, posed for whichever solver it needs."""
    return (LossyProblem if checked_network(network).lossy else Problem)(network, gamma)


def checked_method(method: str) -> str:
    if not isinstance(method, str) or method not in METHODS:
        raise InputError(f'The method {quoted(method)} is unknown. Use "newton" or "projection".')
    return method


def examine(
    problem: AnyProblem, winding: tuple[int, ...], method: str = "newton", max_steps: int | None = None
) -> CellResult:
    """`solve_cell` for arguments that are already checked."""
    if isinstance(problem, Problem):
        rate = max((rate_bound(block.functions) for block in problem.blocks), default=0.0)
    elif method == "newton":
        rate = 1.0
    else:
        raise InputError(NO_PROJECTION)
    if blocked := _blocked_edges(problem):
        names = listed(dict.fromkeys(problem.network.edges[edge].name for edge in blocked))
        reason = f"No angle between the ends of {names} is within all the limits there."
        return CellResult(winding, "empty", reason, overloaded=blocked, rate_bound=rate)
    if reason := _outside_box(problem, winding):
        return CellResult(winding, "empty", reason, rate_bound=rate)
    start = problem.links.start(problem.basis, winding)
    if start is None:
        reason = "No phases have this winding vector: the cycle basis is not integral."
        return CellResult(winding, "empty", reason, rate_bound=rate)
    runs, delta = _runs(problem, start, method, () if max_steps is None else (max_steps,))
    history = _worst_of([run.residuals for run in runs if run.residuals])
    # One settled block that passes a limit empties the cell, whatever the others do.
    if overloaded := overloaded_edges(problem, delta):
        return CellResult(
            winding, "empty", overload_text(problem, overloaded), None, overloaded, history, rate
        )
    reason = f"The {method} method did not converge, so this cell may still hold a solution."
    if method == "projection" and rate > 0.99:
        reason += ' It stalls as γ nears the limit of the flow functions: lower γ or use "newton".'
    if all(run.converged for run in runs):
        try:
            return CellResult(
                winding, "solved", "", checked_solution(problem, delta, winding), (), history, rate
            )
        except ConvergenceError as error:
            reason = str(error)
    return CellResult(winding, "undecided", reason, history=history, rate_bound=rate)


def _runs(
    problem: AnyProblem, start: Floats, method: str, limit: tuple[int, ...]
) -> tuple[list[Run], Floats]:
    """A run for each independent piece, and all links' angles, which are NaN where it did not converge."""
    if isinstance(problem, LossyProblem):
        (run,) = finish(problem.newton(start[None], *limit))
        return [run], run.delta if run.converged else np.full(len(start), np.nan)
    runs = [METHODS[method](block, start[block.block.links], *limit) for block in problem.blocks]
    angles = [run.delta if run.converged else np.full(len(run.delta), np.nan) for run in runs]
    return runs, problem.assemble(angles)


def _blocked_edges(problem: AnyProblem) -> tuple[int, ...]:
    """The edges of the links that have no admissible angle, whatever the cell."""
    if problem.network.ideal:
        return ()
    low, high = problem.links.interval(problem.gamma)
    return tuple(np.flatnonzero((low > high + 2 * ANGLE_TOLERANCE)[problem.graph.edge_link]).tolist())


def overloaded_edges(problem: AnyProblem, delta: Floats) -> tuple[int, ...]:
    """The edges that pass γ or a limit of their own at these link angles, worst first."""
    excess = problem.network.law.excess(problem.links.edge_angles(delta), problem.gamma)
    order = np.argsort(-excess.round(9), kind="stable")
    return tuple(order[excess[order] > ANGLE_TOLERANCE].tolist())


def overload_text(problem: AnyProblem, edges: Sequence[int]) -> str:
    """A sentence for each kind of limit that these edges meet first."""
    network, gamma = problem.network, problem.gamma
    reach, (low, high) = network.law.reach(gamma), network.law.interval(gamma)
    groups: dict[str, list[str]] = {}
    for edge in edges:
        if low[edge] > -reach[edge] or high[edge] < reach[edge]:
            limit = f"{100 * (network.max_loading or 1):g}% of the rating"
        elif reach[edge] == gamma:
            limit = f"γ = {math.degrees(gamma):.3g}°"
        elif reach[edge] == network.law.max_angles[edge]:
            limit = "the angle limit set there"
        else:
            limit = "90° less the lag"
        groups.setdefault(limit, []).append(network.edges[edge].name)
    return " ".join(
        f"Edge{'s' * (len(names) > 1)} {listed(names)} would pass {limit}." for limit, names in groups.items()
    )


def _outside_box(problem: AnyProblem, winding: tuple[int, ...]) -> str:
    least, greatest = problem.links.box(problem.basis, problem.gamma)
    for row in np.flatnonzero((winding < least) | (winding > greatest)):
        if least[row] > greatest[row]:
            return (
                f"Within its edges' limits, the angles and shifts round cycle σ{row + 1} make no whole turn."
            )
        if not problem.network.ideal:
            ends = " to ".join(winding_text([int(u)]) for u in sorted({least[row], greatest[row]}))
            return f"Within its edges' limits, cycle σ{row + 1} can only have the winding {ends}."
        turns, length = abs(winding[row]), int(problem.basis.lengths[row])
        return (
            f"Cycle σ{row + 1} has {length} edges, too few to turn {turns} time{'s' * (turns > 1)} within "
            f"γ = {math.degrees(problem.gamma):.3g}°: that takes {360 * turns / length:.4g}° or more."
        )
    return ""


def _worst_of(histories: list[list[float]]) -> tuple[float, ...]:
    worst = np.zeros(max(map(len, histories), default=0))
    for history in histories:
        worst = np.maximum(worst, np.pad(history, (0, len(worst) - len(history)), mode="edge"))
    return tuple(worst.tolist())
