"""Four methods from one start. Two of them keep to its winding cell, and two may go anywhere."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Literal

import numpy as np

from torusflow.analysis.methods import newton_raphson
from torusflow.analysis.methods.convergence import DEFAULT_STEPS, WholeProblem, step_limit, tracing
from torusflow.analysis.methods.newton_raphson import NewtonRaphson
from torusflow.graph.winding import Phases, checked_phases
from torusflow.model.angles import wrap
from torusflow.model.arrays import Floats, Ints
from torusflow.model.errors import InputError
from torusflow.model.network import Network
from torusflow.model.text import plural
from torusflow.progress import Work, finish
from torusflow.solver import AnyProblem, LossyProblem, examine, iterates, newton, problem_of

NAMES = {
    "projection": "Projection iteration",
    "newton": "Convex Newton",
    "damped-newton": "Damped Newton",
    "newton-raphson": "Newton–Raphson",
    "fsolve": "SciPy’s fsolve",
}
MAX_EVALUATIONS = 200
# A balance within the tolerance leaves the angles this uncertain, where a flow is flat to second order.
NEAR = 2e-3

Outcome = Literal["solution", "empty", "stable", "unstable", "unconverged"]


@dataclass(frozen=True, eq=False, repr=False)
class Lane:
    """One method's run. `theta`, `windings` and `residuals` have a row for the start and each step.

    residuals: the largest |B f − p|. The convex methods continue h past γ, so theirs vanishes in any cell.
    For the projection iteration it is the largest gap between its flow and that of its angles.
    outcome: "solution"; "empty" for a cell proved to hold none; "stable" or "unstable" for a
    resting state beyond the `limits`; or "unconverged".
    """

    method: str
    theta: Floats
    windings: Ints
    residuals: Floats
    outcome: Outcome
    seconds: float
    limits: str = "γ"

    @property
    def steps(self) -> int:
        return len(self.residuals) - 1

    @property
    def winding(self) -> tuple[int, ...]:
        """The cell in which it ends."""
        return tuple(self.windings[-1].tolist())

    @property
    def left_cell(self) -> bool:
        """Whether it ends in another cell than it began in."""
        return bool((self.windings[-1] != self.windings[0]).any())

    @property
    def text(self) -> str:
        """The outcome in words."""
        if self.outcome == "unconverged":
            ending = f"Has not converged after {plural(self.steps, 'step')}" if self.steps else "Stands still"
            return f"{ending}, which proves nothing."
        if self.outcome == "empty":
            return "Proves that the cell holds no solution."
        found = {"solution": "a solution", "stable": f"a stable state beyond {self.limits}"}
        state = found.get(self.outcome, "an unstable state")
        if self.left_cell:
            return f"Leaves its cell, and ends at {state}."
        return f"Ends at {state} in its cell."

    def __repr__(self) -> str:
        return f"<Lane {self.method}: {self.text}>"


def race(
    network: Network, start: Phases, gamma: float | None = None, *, max_steps: int = DEFAULT_STEPS
) -> dict[str, Lane]:
    """Run "projection", "newton", "newton-raphson" and "fsolve" from some phases.

    With losses, "damped-newton" runs in place of the first two.

    Parameters
    ----------
    network
        A network of up to 400 nodes.
    start
        Phases, in node order or by id. The projection iteration takes only their cell, and begins at
        the cut flow.
    gamma
        The angle limit, if not the network's own.
    max_steps
        The steps after which a method gives up.

    Returns
    -------
    dict of str to Lane

    Examples
    --------
    >>> from torusflow import gallery
    >>> race(gallery.load("pentagon"), [0, 1, 2, 4, 5])["newton"].text
    'Ends at a solution in its cell.'
    """
    return finish(racing(problem_of(network, gamma), start, max_steps))


def racing(problem: AnyProblem, start: Phases, max_steps: int = DEFAULT_STEPS) -> Work[dict[str, Lane]]:
    if not problem.network.edges:
        raise InputError("The network has no edges, so there is nothing to solve. Add some.")
    links, raphson = problem.links, NewtonRaphson(problem.network)
    theta, most = wrap(checked_phases(problem.network, start)), step_limit(max_steps, problem.network)
    lanes, limits = {}, "γ" if problem.network.ideal else "the limits"
    for method, steps in _in_cell(problem, links.angles(theta)).items():
        # The projection's angles balance long before its flows fit them, so it ends where its own trace does.
        trace = None
        if method == "projection":
            trace = yield from tracing(
                problem, links.winding(problem.basis, links.angles(theta)).tolist(), most
            )
        steps = islice(steps, (trace.steps if trace else most) + 1)
        path, mismatches, seconds = yield from _follow(steps, None if trace else raphson)
        # The forest's sums put each part's first node at 0; the start has it elsewhere.
        roots = np.unique(problem.network.parts, return_index=True)[1]
        phases = wrap(links.phases(path) + theta[roots][problem.network.parts])
        outcome: Outcome = "unconverged"
        if trace.converged if trace else raphson.settled(mismatches[-1]):
            outcome = "solution" if _is_solution(problem, path[-1]) else "empty"
        lanes[method] = Lane(
            method, phases, links.winding(problem.basis, path), _largest(mismatches), outcome, seconds
        )
    from scipy.optimize import fsolve  # Slow to import, so neither at the start nor on the lane's clock.

    for method, steps in (
        ("newton-raphson", _raphson(raphson, theta)),
        ("fsolve", _fsolve(fsolve, raphson, theta, most)),
    ):
        path, mismatches, seconds = yield from _follow(islice(steps, most + 1), raphson)
        outcome = _resting(problem, raphson, path[-1]) if raphson.settled(mismatches[-1]) else "unconverged"
        windings = links.winding(problem.basis, links.angles(path))
        lanes[method] = Lane(method, path, windings, _largest(mismatches), outcome, seconds, limits)
    return lanes


# Each state of a method, with the nodes' mismatch there.
States = Iterator[tuple[Floats, Floats]]


def _follow(steps: States, raphson: NewtonRaphson | None) -> Work[tuple[Floats, Floats, float]]:
    """Take steps until `raphson` sees the nodes balance. The clock runs only while the method does."""
    states, mismatches, seconds = [], [], 0.0
    began = time.perf_counter()
    for state, mismatch in steps:
        if not np.isfinite(state).all():
            break
        states.append(state)
        mismatches.append(mismatch)
        if raphson and raphson.settled(mismatch):
            break
        seconds += time.perf_counter() - began
        yield
        began = time.perf_counter()
    return np.array(states), np.array(mismatches), seconds + time.perf_counter() - began


def _in_cell(problem: AnyProblem, delta: Floats) -> dict[str, States]:
    """The methods that keep to the cell of these link angles."""
    if isinstance(problem, LossyProblem):
        return {"damped-newton": _damped_newton(problem, delta)}
    system = WholeProblem(problem)
    return {"projection": _projection(system, delta), "newton": _newton(system, delta)}


def _damped_newton(problem: LossyProblem, delta: Floats) -> States:
    for _ in range(newton_raphson.MAX_STEPS + 1):
        yield delta, problem.mismatch(delta[None])[0]
        delta = finish(problem.newton(delta[None], 1, warm=True))[0].delta


def _projection(system: WholeProblem, start: Floats) -> States:
    """Its flows always balance, so what it lacks is the gap between them and the flows of its angles."""
    for flow, delta, _ in iterates(system, start):
        yield delta, flow - system.functions.flow(delta)


def _newton(system: WholeProblem, delta: Floats) -> States:
    for _ in range(newton_raphson.MAX_STEPS + 1):
        yield delta, system.mismatch(system.functions.flow(delta))
        delta = newton(system, delta, 1, warm=True).delta


def _raphson(raphson: NewtonRaphson, start: Floats) -> States:
    theta = start[None]
    for _ in range(newton_raphson.MAX_STEPS + 1):
        mismatch = raphson.mismatch(theta)
        yield theta[0], mismatch[0]
        theta = raphson.step(theta, mismatch)


def _fsolve(fsolve: Callable[..., object], raphson: NewtonRaphson, start: Floats, most: int) -> States:
    """It has no hook for its steps, so these are the points at which it asks for the mismatch."""
    among_free = np.ix_(raphson.free, raphson.free)
    visited: list[tuple[Floats, Floats]] = []

    def placed(free: Floats) -> Floats:
        theta = start.copy()
        theta[raphson.free] = free
        return wrap(theta)[None]

    def mismatch(free: Floats) -> Floats:
        theta = placed(free)
        values = raphson.mismatch(theta)[0]
        if not visited or (visited[-1][0] != theta[0]).any():
            visited.append((theta[0], values))
        return values[raphson.free]

    fsolve(
        mismatch,
        start[raphson.free],
        fprime=lambda free: -raphson.equations.shared_jacobian(raphson.slopes(placed(free)[0]))[among_free],
        xtol=1e-13,
        maxfev=min(most + 1, MAX_EVALUATIONS),
        full_output=True,
    )
    yield from visited


def _is_solution(problem: AnyProblem, delta: Floats) -> bool:
    """Where edges are at their peak, a method stops short of a solution by far more than a limit allows."""
    if problem.admits(delta):
        return True
    solution = examine(problem, tuple(problem.links.winding(problem.basis, delta).tolist())).solution
    return solution is not None and np.abs(problem.links.angles(solution.theta) - delta).max() < NEAR


def _resting(problem: AnyProblem, raphson: NewtonRaphson, theta: Floats) -> Outcome:
    if _is_solution(problem, problem.links.angles(theta)):
        return "solution"
    rates = np.sort(np.linalg.eigvals(raphson.equations.jacobian(raphson.slopes(theta))).real)
    # A rotation of each part has the rate 0, and no other may have as little.
    return "stable" if (rates > 1e-9 * abs(rates[-1])).sum() == len(raphson.free) else "unstable"


def _largest(mismatches: Floats) -> Floats:
    return np.abs(mismatches).max(axis=1)
