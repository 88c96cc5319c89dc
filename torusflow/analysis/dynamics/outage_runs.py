"""Many runs at once, each with its own line open for a while: M θ″ + D θ′ = p − B A h(δ).

The steps are those of the linearly implicit method Rodas3 (Sandu, Verwer, Blom, Spee, Carmichael and Potra,
"Benchmarking stiff ODE solvers for atmospheric chemistry problems II", 1997), with a length for each run.
"""

from typing import NamedTuple

import numpy as np

from torusflow.analysis.dynamics.motion import RUNAWAY_TURNS, Coupling
from torusflow.analysis.landscape.equations import PhaseEquations
from torusflow.analysis.stable.settling import classified
from torusflow.model.angles import TURN
from torusflow.model.arrays import Floats, Ints
from torusflow.model.network import Network
from torusflow.numerics.balance import BalanceEquations
from torusflow.progress import Work

MOVING, RESTS, UNLOCKED, UNFINISHED = range(4)
MOST_STEPS, LOOK_EVERY = 6000, 4
# A run rests once neither its force nor its speed would turn an edge by more than this.
REST_ANGLE = 2e-4


class Runs(NamedTuple):
    """A row for each run.

    `ends` holds one of RESTS, UNLOCKED and UNFINISHED, or MOVING if its time was up.
    """

    theta: Floats
    speeds: Floats
    times: Floats
    ends: Ints


class OutageRuns:
    """turns: how often an edge may slip in a run that locks."""

    def __init__(self, network: Network, inertia: float, damping: float, turns: int) -> None:
        self._equations, self._law = PhaseEquations(network), network.law
        self._inertia, self._damping, coupling = inertia, damping, Coupling(network)
        self._swing = (inertia / coupling.slowest_rate) ** 0.5
        self._first_step = 0.05 * max(
            damping / coupling.fastest_rate, (inertia / coupling.fastest_rate) ** 0.5
        )
        self._slip = TURN * (max(turns, RUNAWAY_TURNS) if inertia else turns)

    def _closed(self, edges: Ints) -> np.ndarray:
        """−1 opens none."""
        return np.arange(len(self._law.sources)) != edges[:, None]

    def _opened(self, edges: Ints) -> BalanceEquations:
        return self._equations.balance.with_closed(self._closed(edges))

    def run(
        self, theta: Floats, speeds: Floats, edges: Ints, durations: Floats, tolerance: float
    ) -> Work[Runs]:
        """Follow each row with its edge open, for its duration. An infinite one lasts until it rests.

        tolerance: the error of a step, as an angle.
        """
        start, theta, speeds, times = theta, theta.copy(), speeds.copy(), np.zeros(len(theta))
        ends, steps = np.full(len(theta), UNFINISHED), np.full(len(theta), self._first_step)
        rows = np.arange(len(theta))
        for count in range(MOST_STEPS):
            ends[rows[times[rows] >= durations[rows]]] = MOVING
            if count % LOOK_EVERY == 0:
                self._look(rows, theta, speeds, start, edges, durations, ends)
            if not len(rows := rows[ends[rows] == UNFINISHED]):
                break
            left = durations[rows] - times[rows]
            length = np.minimum(steps[rows], left)
            moved, faster, error = self._step(
                self._opened(edges[rows]), theta[rows], speeds[rows], length[:, None]
            )
            excess = np.nan_to_num(error / tolerance, nan=1e9)
            good = rows[taken := excess <= 1]
            theta[good] += moved[taken]
            speeds[good] += faster[taken]
            times[good] = np.where(length < left, times[rows] + length, durations[rows])[taken]
            steps[rows] = np.minimum(
                length * np.clip(0.85 * np.maximum(excess, 1e-9) ** (-1 / 3), 0.1, 4), 1e9
            )
            yield
        return Runs(theta, speeds, times, ends)

    def _look(
        self,
        rows: Ints,
        theta: Floats,
        speeds: Floats,
        start: Floats,
        edges: Ints,
        durations: Floats,
        ends: Ints,
    ) -> None:
        """Mark the runs that rest, and those that keep slipping with no end to their time."""
        law, balance = self._law, self._opened(edges[rows])
        closed, delta = self._closed(edges[rows]), law.unwrapped(theta[rows])
        slipped = np.abs(law.across(theta[rows] - start[rows]) * closed).max(axis=1) > self._slip
        ends[rows[slipped & np.isinf(durations[rows])]] = UNLOCKED
        give = law.across(balance.phase_step(balance.slopes(delta), balance.mismatch(delta)))
        still = (
            np.maximum(np.abs(give), self._swing * np.abs(law.across(speeds[rows]))).max(axis=1) < REST_ANGLE
        )
        ends[rows[still]] = RESTS
        whole = rows[still & (edges[rows] < 0)]
        # Symmetry may lead a run onto a saddle, from which any noise would push it.
        for row in whole[classified(self._equations, theta[whole])[0] > 0].tolist():
            theta[row] += np.random.default_rng(0).normal(0, 20 * REST_ANGLE, theta.shape[1])
            ends[row] = UNFINISHED

    def _step(
        self, balance: BalanceEquations, theta: Floats, speeds: Floats, h: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """The change of the phases and of the speeds, and its error.

        Each stage has both along its first axis.
        """
        law, mass, drag, rate = self._law, self._inertia, self._damping, 2 / h
        delta = law.unwrapped(theta)
        solve = balance.free_solver(balance.slopes(delta), rate * (mass * rate + drag))

        def stage(moved: Floats, force: Floats, earlier: Floats) -> Floats:
            turning = (speeds + moved[1] if mass else 0) + earlier[0]
            pushing = force + mass * earlier[1] - (drag * (speeds + moved[1]) if mass else 0)
            phases = solve((pushing + (mass * rate + drag) * turning)[..., None])[..., 0]
            return np.array([phases, rate * phases - turning if mass else 0 * phases])

        force, zero = balance.mismatch(delta), np.zeros((2, *theta.shape))
        first = stage(zero, force, zero)
        second = stage(zero, force, 4 * first / h)
        third = stage(2 * first, balance.mismatch(delta + law.across(2 * first[0])), (first - second) / h)
        moved = 2 * first + third
        last = stage(
            moved, balance.mismatch(delta + law.across(moved[0])), (first - second - 8 / 3 * third) / h
        )
        error = np.maximum(
            np.abs(law.across(last[0])), np.minimum(h, self._swing) * np.abs(law.across(last[1]))
        )
        # A long implicit step could jump a barrier and still look exact.
        jump = np.abs(law.across(moved[0] + last[0])).max(axis=1) > 0.7
        return moved[0] + last[0], moved[1] + last[1], np.where(jump, 1e9, error.max(axis=1))
