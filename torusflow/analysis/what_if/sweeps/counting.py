"""The number of solutions against the angle limit γ.

A solution within some γ stays one at any larger γ. One search at the largest γ therefore gives
every step exactly: each lies at a solution's largest angle.
"""

import bisect
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from torusflow.analysis.what_if.following.edits import widest_gamma
from torusflow.analysis.what_if.following.extremes import block_solutions, calmest
from torusflow.model.angles import ANGLE_TOLERANCE
from torusflow.model.errors import InputError
from torusflow.model.network import Network
from torusflow.progress import (
    DEFAULT_TIME_LIMIT,
    Reported,
    Status,
    last,
)
from torusflow.solver import Result, search


@dataclass(frozen=True)
class Staircase(Reported):
    """`steps` holds (γ, the number of solutions from there on), for γ up to `highest`, at one load.

    Unless `complete`, the numbers are lower bounds.
    """

    load: float
    highest: float
    steps: tuple[tuple[float, int], ...]
    reason: str = ""
    status: Status = Status.COMPLETE

    def count(self, gamma: float) -> int:
        """The number of solutions within this γ."""
        if gamma > self.highest + 5e-9:
            raise InputError(
                f"The staircase ends at γ = {self.highest:g}. Make one that goes up to {gamma:g}."
            )
        passed = bisect.bisect(self.steps, (gamma + ANGLE_TOLERANCE, math.inf))
        return self.steps[passed - 1][1] if passed else 0


def staircase(
    network: Network, highest: float | None = None, *, time_limit: float = DEFAULT_TIME_LIMIT
) -> Staircase:
    """The number of solutions for every γ up to `highest`, by default all that the edges allow.

    Parameters
    ----------
    network : Network
        Its own γ plays no part. Its other limits stay as they are.
    highest : float, optional
        In radians.
    time_limit : float
        In seconds.

    Returns
    -------
    Staircase

    Examples
    --------
    >>> from torusflow import gallery
    >>> [(round(math.degrees(gamma)), count) for gamma, count in staircase(gallery.load("pentagon")).steps]
    [(0, 1), (72, 3)]
    """
    return staircase_of(last(widest_search(network, highest, time_limit)))


def widest_search(network: Network, highest: float | None, time_limit: float) -> Iterator[Result]:
    return search(network, widest_gamma(network) if highest is None else highest, time_limit=time_limit)


def staircase_of(result: Result) -> Staircase:
    steps: list[tuple[float, int]] = []
    if least := calmest(result):
        blocks = [
            np.sort([solution.largest_angle for solution in block]) for block in block_solutions(result)
        ]
        first = least.largest_angle
        angles = np.unique(np.maximum(np.concatenate([[first], *blocks]), first))
        # Mirror images arrive together, whatever rounding says. Each step stands at the last of its group.
        angles = angles[np.append(np.diff(angles) > ANGLE_TOLERANCE, True)]
        within = [np.searchsorted(block, angles, side="right").tolist() for block in blocks]
        for position, angle in enumerate(angles.tolist()):
            steps.append((min(angle, result.gamma), math.prod(counts[position] for counts in within)))
    return Staircase(result.network.load, result.gamma, tuple(steps), result.reason, result.status)
