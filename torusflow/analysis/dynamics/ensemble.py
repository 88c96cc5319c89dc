"""Where each of many starts ends under the first-order dynamics, all followed at once.

scipy's integrators take one step size for a whole system, so a batch would crawl at the pace of
whichever start is slipping. Here each start has its own step. The method is Runge–Kutta–Chebyshev
of order 2 (Sommeijer, Shampine and Verwer): explicit, yet fit for a stiff grid, because the
Jacobian is symmetric and its eigenvalues lie along the real axis. Lags move them off it, and
the steps are then kept shorter.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np

from torusflow.analysis.dynamics.motion import REST_ANGLE, RUNAWAY_TURNS, Coupling
from torusflow.analysis.dynamics.trajectory import SAME_STATE
from torusflow.model.angles import TURN
from torusflow.model.arrays import Floats, Ints
from torusflow.model.errors import InputError
from torusflow.model.network import Network
from torusflow.numerics.balance import BalanceEquations
from torusflow.solver import AnyProblem, Result, Solution, examine, problem_of

SOLUTION, BEYOND, UNLOCKED, UNDECIDED = range(4)

STEP_ERROR = 1e-3
MAX_STEPS = 5_000
MAX_STAGES = 60
LOOK_EVERY = 4
# The size of a batch, in angles: small enough for the processor's cache.
BATCH_ANGLES = 16_000
MAX_WELLS = 4_000
CLOSE = 0.02
MAX_EIGENVALUE_NODES = 300


@dataclass(frozen=True, eq=False)
class Well:
    """A stable state, and how much energy it takes to leave the region in which it is the only one.

    Measured from the state, the energy is a sum over the edges of a·(H(δ) − H(δ*) − h(δ*)(δ − δ*)).
    No term is negative while h increases, and the sum never rises. So once it is below what any
    one edge needs to reach the end of its increasing range, the start is certain to end here.

    With losses there is no energy. `depth` is then an angle: a start that comes so close on every edge to a
    stable state counts as caught.
    """

    angles: Floats
    flows: Floats
    energies: Floats
    depth: float
    listed: bool


class Ensemble:
    """Follows batches of starts on one network. A `result` saves solving the cells they reach."""

    def __init__(self, network: Network, result: Result | None = None) -> None:
        self.network, self.result = network, result
        self.coupling = Coupling(network)
        self.problem = problem_of(network)
        self.batch = max(1, BATCH_ANGLES // max(len(network.nodes), len(network.edges)))
        self._widest = _without_limits(self.problem)
        self._limits = network.law.function_limits
        # The eigenvalues' imaginary parts are at most this share of the fastest rate.
        self._skew = float(np.abs(np.sin(network.law.lags)).max(initial=0))
        self._wells: dict[bytes, Well | None] = {}

    def settle(self, starts: Floats) -> Iterator[tuple[Ints, Ints, Floats] | None]:
        """Yield None while working, and at last the fate, final winding and phases of each row of
        `starts`.
        """
        coupling, count = self.coupling, len(starts)
        fates = np.full(count, UNDECIDED)
        ends = starts.copy()
        active, theta = np.arange(count), np.ascontiguousarray(starts.T)
        force, step = coupling.force(theta), np.full(count, 0.2 / coupling.fastest_rate)
        for number in range(MAX_STEPS):
            if number % LOOK_EVERY == 0:
                ends[active] = theta.T
                fates[active] = self._fates(theta, force, theta - starts[active].T)
                going = fates[active] == UNDECIDED
                if not going.any():
                    break
                active, step = active[going], step[going]
                theta, force = theta.compress(going, axis=1), force.compress(going, axis=1)
            theta, force, step = self._advance(theta, force, step)
            yield None
        yield fates, self._windings(ends), ends

    def _windings(self, rows: Floats) -> Ints:
        return self.problem.links.winding(self.problem.basis, self.problem.links.angles(rows))

    def _advance(self, theta: Floats, force: Floats, step: Floats) -> tuple[Floats, Floats, Floats]:
        """One step of every start; those whose error is too large stay and shorten their step."""
        fastest = self.coupling.fastest_rate
        if self._skew:
            step = np.minimum(step, 2 / (fastest * self._skew**2))
        # All share the number of stages, so the few that could stride far are held back a little.
        stages = min(MAX_STAGES, 1 + int(np.sqrt(1 + 1.54 * fastest * step).mean() + 0.3))
        step = np.minimum(step, (stages**2 - 1) / (1.54 * fastest))
        first, later = _chebyshev(stages)
        push = step * force
        older, moved = np.zeros_like(theta), first * push
        for mu, nu, mu_step, gamma_step in later:
            stage_force = self.coupling.force(theta + moved)
            older, moved = moved, mu * moved + nu * older + (mu_step * step) * stage_force + gamma_step * push
        new_theta = theta + moved
        new_force = self.coupling.force(new_theta)
        error = np.abs(0.4 * (push + step * new_force) - 0.8 * moved).max(axis=0) / STEP_ERROR
        error = np.nan_to_num(error, nan=1e9)
        good = error <= 1
        growth = np.clip(0.8 * np.maximum(error, 1e-9) ** (-1 / 3), 0.1, 4)
        return np.where(good, new_theta, theta), np.where(good, new_force, force), step * growth

    def _fates(self, theta: Floats, force: Floats, travelled: Floats) -> Ints:
        coupling = self.coupling
        fates = np.full(theta.shape[1], UNDECIDED)
        fates[np.abs(coupling.law.across(travelled.T)).max(axis=1, initial=0) > RUNAWAY_TURNS * TURN] = (
            UNLOCKED
        )
        resting = np.abs(force).max(axis=0) < REST_ANGLE * coupling.slowest_rate
        fates[resting] = BEYOND
        angles = coupling.law.angles(theta.T)
        inside = (np.abs(angles) - self._limits).max(axis=1, initial=-1) < 0
        near = np.flatnonzero(inside | resting)
        wells = [self._well(winding) for winding in self._windings(theta.T[near])]
        near, found = near[[well is not None for well in wells]], [well for well in wells if well]
        if not found:
            return fates
        offset = angles[near] - np.array([well.angles for well in found])
        if self.network.lossy:
            excess = np.abs(offset).max(axis=1, initial=0)
        else:
            excess = self.network.functions.energy(angles[near]) - np.array([well.energies for well in found])
            excess = (excess - offset * np.array([well.flows for well in found])).sum(axis=1)
        caught = inside[near] & (excess < [well.depth for well in found])
        caught |= resting[near] & (np.abs(offset).max(axis=1, initial=0) < SAME_STATE)
        fates[near[caught]] = np.where([well.listed for well in found], SOLUTION, BEYOND)[caught]
        return fates

    def _well(self, winding: Ints) -> Well | None:
        key = winding.tobytes()
        if key not in self._wells:
            if len(self._wells) >= MAX_WELLS:
                self._wells.clear()
            cell = tuple(winding.tolist())
            solution = self.result.solutions.find(cell) if self.result else None
            solution = solution or examine(self._widest, cell).solution
            self._wells[key] = self._well_of(solution) if solution else None
        return self._wells[key]

    def _well_of(self, solution: Solution) -> Well:
        angles, flows = solution.angles, solution.flows
        listed = self.problem.admits(self.problem.links.angles(solution.theta))
        if self.network.lossy:
            room = float((self._limits - np.abs(self.network.law.lags) - np.abs(angles)).min(initial=1))
            return Well(angles, flows, 0 * flows, min(CLOSE, room / 4) * _is_stable(solution), listed)
        energies = solution.edge_energies
        rims = np.array([self._limits, -self._limits])
        climbs = self.network.functions.energy(rims) - energies - flows * (rims - angles)
        return Well(angles, flows, energies, float(climbs.min(initial=math.inf)), listed)


def _without_limits(problem: AnyProblem) -> AnyProblem:
    """The problem that has the stable states beyond γ and the edges' limits too, if it can be posed."""
    network = problem.network
    if network.limited:
        network = network.replace(
            edges=[edge.replace(max_angle=None) for edge in network.edges], max_loading=None
        )
    try:
        return problem_of(network, network.gamma_limit)
    except InputError:
        return problem


def _is_stable(solution: Solution) -> bool:
    """With losses that some nodes make up for more than others, that is not a matter of course."""
    network = solution.network
    if network.balance == "spread" or len(network.nodes) > MAX_EIGENVALUE_NODES:
        return network.balance == "spread"
    balance = BalanceEquations(network)
    jacobian = balance.shared_jacobian(balance.slopes(solution.angles))
    return bool(np.linalg.eigvals(jacobian).real.min() > -1e-9 * jacobian.diagonal().max())


@cache
def _chebyshev(stages: int) -> tuple[float, list[tuple[float, float, float, float]]]:
    """The first stage's weight, then (μ, ν, μ̃, γ̃) of each later one."""
    w0 = 1 + 2 / 13 / stages**2
    # Chebyshev's polynomials at w0, with their first two derivatives.
    value, slope, bend = [1.0, w0], [0.0, 1.0], [0.0, 0.0]
    for _ in range(stages - 1):
        bend.append(4 * slope[-1] + 2 * w0 * bend[-1] - bend[-2])
        slope.append(2 * value[-1] + 2 * w0 * slope[-1] - slope[-2])
        value.append(2 * w0 * value[-1] - value[-2])
    w1 = slope[-1] / bend[-1]
    b = [bend[max(j, 2)] / slope[max(j, 2)] ** 2 for j in range(stages + 1)]
    later = []
    for j in range(2, stages + 1):
        mu_step = 2 * w1 * b[j] / b[j - 1]
        later.append(
            (2 * w0 * b[j] / b[j - 1], -b[j] / b[j - 2], mu_step, (b[j - 1] * value[j - 1] - 1) * mu_step)
        )
    return b[1] * w1, later
