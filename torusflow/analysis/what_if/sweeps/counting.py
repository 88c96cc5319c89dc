"""The number of solutions against the angle limit γ, and against γ and the load together.

A solution within some γ stays one at any larger γ. One search at the largest γ therefore gives
every step exactly: each lies at a solution's largest angle.
"""

import bisect
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from torusflow.analysis.what_if.following.diagram import checked_values, coarse_to_fine
from torusflow.analysis.what_if.following.equations import check_solvable
from torusflow.analysis.what_if.following.extremes import block_solutions, calmest
from torusflow.graph.links import links_of
from torusflow.model.angles import ANGLE_TOLERANCE
from torusflow.model.errors import InputError
from torusflow.model.network import Network, checked_network
from torusflow.progress import (
    DEFAULT_TIME_LIMIT,
    SEARCH_TIME_LIMIT,
    Reported,
    Status,
    Table,
    Work,
    checked_time_limit,
    filled,
    last,
    quietly,
)
from torusflow.solver import Result, search

LOAD_STEPS = 48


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


def widest_gamma(network: Network) -> float:
    """All that the edges allow; or the network's own γ, if beyond it two parallel edges could wind."""
    try:
        if checked_network(network).shifted:
            links_of(network).interval(network.gamma_limit)
    except InputError:
        return network.checked_gamma()
    return network.gamma_limit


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


def count_map(
    network: Network,
    low: float,
    high: float,
    highest: float | None = None,
    *,
    steps: int = LOAD_STEPS,
    time_limit: float = SEARCH_TIME_LIMIT,
) -> Table[Staircase]:
    """A staircase for each of `steps` + 1 loads from `low` to `high`.

    Parameters
    ----------
    network : Network
    low, high : float
        The first and the last load.
    highest : float, optional
        The γ at which each staircase ends; by default all that the edges allow.
    steps : int
    time_limit : float
        In seconds, for each load.

    Returns
    -------
    Table of Staircase

    Examples
    --------
    >>> from torusflow import gallery
    >>> [column.count(1.5) for column in count_map(gallery.load("two-rings"), 0, 4, steps=2)]
    [7, 2, 0]
    """
    return last(growing_count_map(network, low, high, highest, steps, time_limit))


def growing_count_map(
    network: Network, low: float, high: float, highest: float | None, steps: int, time_limit: float
) -> Iterator[Table[Staircase]]:
    loads = checked_values(low, high, steps, "load")
    check_solvable(network.replace(load=low, gamma=widest_gamma(network) if highest is None else highest))
    checked_time_limit(time_limit)

    def column(load: float) -> Work[Staircase]:
        return staircase_of(
            (yield from quietly(widest_search(network.replace(load=load), highest, time_limit)))
        )

    tables = filled(coarse_to_fine(loads), column)
    return (Table(tuple(sorted(table, key=lambda row: row.load)), table.size) for table in tables)
