"""How far a cell's root can stray, between two loads, from the straight line through its values at both.

Along that line, each link's flow misses its own straight line by a known amount, which is of second order in
the step. Each miss acts as a transfer, and a transfer changes no flow by more than itself. Seen in angles it
acts as a shift, and a shift moves no angle by more than itself. Both hold only without losses.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from torusflow.model.angles import ANGLE_TOLERANCE
from torusflow.model.arrays import Floats
from torusflow.model.edge_functions import EdgeFunctions

NO_PROOF = (
    "There is no proof for the loads between those that were solved, as the network has {}. "
    "A very narrow range or gap could be missed."
)


def curvatures(functions: EdgeFunctions) -> Floats:
    """A bound on each |a·h″|. For a Python function it is only an estimate."""
    if (known := functions.curvatures) is not None:
        return known
    limits = np.empty(len(functions.weights))
    for function, members in functions.groups:
        limits[members] = function.limit
    slopes = functions.slope(np.linspace(-limits, limits, 129))
    return 2 * np.abs(np.diff(slopes, axis=0)).max(axis=0) * 64 / limits


@dataclass(frozen=True, eq=False)
class Chords:
    """Flow functions that curve between `kinks`, and go on along `secants` past them. `limits` are angles."""

    flow: Callable[[Floats], Floats]
    slope: Callable[[Floats], Floats]
    kinks: tuple[Floats, Floats]
    secants: Floats
    curvatures: Floats
    limits: tuple[Floats, Floats]

    def _bulges(self, first: Floats, second: Floats) -> tuple[float, float]:
        """At the share t of the step, no flow and no angle is further from its line than t·(1 − t) times
        these.
        """
        low, high = np.minimum(first, second), np.maximum(first, second)
        start, end = np.clip(low, *self.kinks), np.clip(high, *self.kinks)
        middle, bend = self.slope((start + end) / 2), self.curvatures * (end - start) / 2
        curves, straight = end - start > 0, (high - low) - (end - start) > 1e-10
        least = np.minimum(
            np.where(curves, middle - bend, np.inf), np.where(straight | ~curves, self.secants, np.inf)
        )
        most = np.maximum(middle + bend, self.secants)
        flows = np.where(
            straight & curves, (most - np.maximum(least, 0)) * (high - low), bend * (end - start)
        )
        return float(flows.sum()), float((flows / np.maximum(least, 1e-200)).clip(max=1e6).sum())

    def _rooms(self, delta: Floats, tolerance: float) -> tuple[Floats, Floats]:
        """How far each flow, and each angle, is above its least and below its most."""
        flows, (low, high) = self.flow(delta), self.limits
        by_flow = np.array([flows - self.flow(low), self.flow(high) - flows]) + tolerance * self.secants
        return by_flow, np.array([delta - low, high - delta]) + tolerance

    def within(self, first: Floats, second: Floats) -> bool:
        """Whether every root between two admissible ones is admissible."""
        rooms = (self._rooms(delta, 2 * ANGLE_TOLERANCE) for delta in (first, second))
        by_flow, by_angle = map(_stays_positive, *rooms, self._bulges(first, second))
        return bool((by_flow | by_angle).all())

    def outside(self, first: Floats, second: Floats) -> bool:
        """Whether one link is past a limit at every load between two roots, or at most touches it."""
        rooms = ([-room for room in self._rooms(delta, -2 * ANGLE_TOLERANCE)] for delta in (first, second))
        by_flow, by_angle = map(_stays_positive, *rooms, self._bulges(first, second))
        return bool((by_flow | by_angle).any())


def _stays_positive(first: Floats, second: Floats, bulge: float) -> np.ndarray:
    """Whether (1 − t)·first + t·second ≥ t·(1 − t)·bulge for every t from 0 to 1."""
    both = (first >= 0) & (second >= 0)
    return both & ((np.sqrt(first * both) + np.sqrt(second * both)) ** 2 >= bulge)
