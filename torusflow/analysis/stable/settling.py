"""From phases inside a winding cell to the stable state there, for many cells at once."""

from typing import NamedTuple

import numpy as np

from torusflow.analysis.landscape.equations import FLAT, PhaseEquations
from torusflow.model.arrays import Floats, Ints

# No step turns an edge further than this.
LONGEST = 0.45
# A careful step takes every edge to be at least this stiff, so that it always leads downhill.
LEAST_STIFFNESS = 0.08
CAREFUL_STEPS, MOST_STEPS = 2, 70
# An edge this far round has slipped, and its state is no longer in the cell.
SLIPPED = np.pi + 0.35
AT_REST = 1e-13


class Settled(NamedTuple):
    """delta: the edges' angles, not wrapped. A row that neither `rests` nor `slipped` didn't converge."""

    theta: Floats
    delta: Floats
    rests: np.ndarray
    slipped: np.ndarray


def settle(equations: PhaseEquations, theta: Floats, delta: Floats, slip: float = SLIPPED) -> Settled:
    """Go downhill by Newton's method from each row of phases, whose edges have the angles `delta`.

    Symmetry can lead a row to a saddle, so the caller must classify what rests.
    """
    balance, law = equations.balance, equations.law
    theta, delta, least = theta.copy(), delta.copy(), LEAST_STIFFNESS * balance.secants
    rests, slipped = np.zeros((2, len(theta)), dtype=bool)
    moving, nudge = np.arange(len(theta)), 1e-15 * equations.scale
    for count in range(MOST_STEPS):
        force = balance.mismatch(delta[moving])
        rests[moving] = equations.imbalance(force) <= AT_REST
        slipped[moving] = np.abs(delta[moving]).max(axis=1, initial=0) > slip
        going = ~(rests | slipped)[moving]
        moving, force = moving[going], force[going]
        if not len(moving):
            break
        near, far = balance.slopes(delta[moving])
        step, careful = np.empty(force.shape), np.ones(len(moving), dtype=bool)
        if count >= CAREFUL_STEPS:
            step = balance.phase_step((near, far), force, nudge)
            careful = ~((step * force).sum(axis=1) > 0)
        if careful.any():
            stiffened = np.maximum(near[careful], least), np.maximum(far[careful], least)
            step[careful] = balance.phase_step(stiffened, force[careful])
        turn = law.across(step := np.nan_to_num(step))
        share = (LONGEST / np.maximum(np.abs(turn).max(axis=1), LONGEST))[:, None]
        theta[moving] += share * step
        delta[moving] += share * turn
    return Settled(theta, delta, rests & ~slipped, slipped)


def classified(equations: PhaseEquations, theta: Floats) -> tuple[Ints, np.ndarray]:
    """The index of each equilibrium, and whether it is degenerate. One whose edges all rise needs no test."""
    slopes = np.minimum(*equations.balance.slopes(equations.law.angles(theta)))
    doubtful = (slopes <= 10 * FLAT * equations.strengths).any(axis=1)
    index, flat = np.zeros(len(theta), dtype=np.int64), np.zeros(len(theta), dtype=bool)
    index[doubtful], flat[doubtful] = equations.classify(theta[doubtful])
    return index, flat


def pushed(equations: PhaseEquations, saddles: Floats, length: float = 0.4) -> Floats:
    """Changes of the phases down both sides of each saddle, which needs no losses."""
    falls = np.array([equations.steepest_fall(saddle) for saddle in saddles])
    falls *= length / equations.reach(falls)[:, None]
    return np.concatenate([falls, -falls])
