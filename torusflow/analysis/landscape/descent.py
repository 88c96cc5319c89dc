"""Following θ′ = −∇E down from saddles, many at once.

The steps are those of the linearly implicit method ROS2 (Verwer, Spee, Blom and Hundsdorfer, 1999),
since a grid's edges differ in stiffness by orders of magnitude.
"""

import math
from dataclasses import dataclass

import numpy as np

from torusflow.analysis.landscape.equations import PhaseEquations
from torusflow.model.angles import TURN
from torusflow.model.arrays import Floats
from torusflow.progress import Work

# The first step off a saddle, the longest step and the error of a step, as angles of an edge.
NUDGE, LONGEST, TOLERANCE = 0.02, 0.25, 4e-3
# A descent that turns an edge further, or takes more steps, is said not to come to rest.
MOST_TURNS, MOST_STEPS = 4, 800
_GAMMA = 1 - 1 / math.sqrt(2)
_AT_REST = 1e-11


@dataclass(frozen=True, eq=False)
class Descent:
    """Unwrapped phases from a saddle down. If it `rests`, the last row is an equilibrium of index 0.

    It is `unfinished` if it ran out of steps, so that nobody knows where it ends.
    """

    path: Floats
    rests: bool
    unfinished: bool


def _nudge(equations: PhaseEquations, saddle: Floats) -> Floats:
    """A step down the unstable direction, short enough for the energy to be near its parabola."""
    law, direction = equations.law, equations.steepest_fall(saddle)
    turning = law.across(direction)
    # The sign is fixed by the edges, so that a saddle's two sides have the same names wherever it is met.
    lead = turning[np.argmax(np.abs(turning) > 0.61 * np.abs(turning).max())]
    direction, turning = direction / lead, turning / lead
    curvature = abs(law.slopes(law.angles(saddle)) @ turning**2)
    return direction * min(NUDGE, 0.1 * curvature / (equations.strengths @ np.abs(turning) ** 3))


def descents(equations: PhaseEquations, saddles: Floats) -> Work[list[tuple[Descent, Descent]]]:
    """Both ways down from each saddle."""
    nudges = np.array([_nudge(equations, saddle) for saddle in saddles])
    tops, nudges = (
        np.repeat(saddles, 2, axis=0),
        np.stack([nudges, -nudges], axis=1).reshape(-1, equations.size),
    )
    theta = tops + nudges
    paths = [[top, first] for top, first in zip(tops, theta.copy(), strict=True)]
    tolerance = TOLERANCE * equations.reach(nudges) / NUDGE
    time_step, rests = np.full(len(theta), 1 / equations.scale.max()), np.zeros(len(theta), bool)
    moving = np.arange(len(theta))
    for _ in range(MOST_STEPS):
        force = -equations.mismatch(theta[moving])
        still = equations.imbalance(force) < _AT_REST
        for row, index in zip(moving[still], equations.classify(theta[moving[still]])[0], strict=True):
            rests[row] = index == 0
            if index:  # Symmetry has led it onto another saddle, from which any noise would push it.
                theta[row] += _nudge(equations, theta[row])
                time_step[row] = 1 / equations.scale.max()
        going = ~rests[moving] & (equations.reach(theta[moving] - tops[moving]) < MOST_TURNS * TURN)
        moving = moving[going]
        if not len(moving):
            break
        force = -equations.mismatch(theta[moving]) if still.any() else force[going]
        step, error = _step(equations, theta[moving], force, time_step[moving])
        length = equations.reach(step)
        allowed = np.minimum(
            TOLERANCE, tolerance[moving] + 0.02 * equations.reach(theta[moving] - tops[moving])
        )
        excess = np.maximum(np.sqrt(error / allowed), length / LONGEST)
        # A step against the force would be the implicit method climbing back to the saddle.
        excess[((step * force).sum(axis=1) < 0) & (length > 1e-9)] = 4.0
        time_step[moving] *= np.clip(0.85 / np.maximum(excess, 1e-9), 0.15, 5.0)
        np.minimum(time_step, 1e12 / equations.scale.max(), out=time_step)
        taken = moving[excess <= 1]
        theta[taken] += step[excess <= 1]
        for row in taken.tolist():
            paths[row].append(theta[row].copy())
        yield
    done = [Descent(np.array(path), bool(rests[row]), row in moving) for row, path in enumerate(paths)]
    return list(zip(done[::2], done[1::2], strict=True))


def _step(
    equations: PhaseEquations, theta: Floats, force: Floats, time_step: Floats
) -> tuple[Floats, Floats]:
    """The change of the phases, and an estimate of its error."""
    solve, h = equations.solver(theta, 1 / (_GAMMA * time_step)), time_step[:, None]
    first = solve(force[..., None])[..., 0] / _GAMMA
    second = solve((-equations.mismatch(theta + first) - 2 * first / h)[..., None])[..., 0] / _GAMMA
    step = 1.5 * first + 0.5 * second
    # Rounding alone turns a whole part, and a long time step would magnify that.
    step -= equations.part_sums(step) / equations.part_sums(np.ones(equations.size))
    return step, equations.reach(first + second) / 2
