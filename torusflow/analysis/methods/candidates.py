"""The paper's outer loop: every winding vector of the box in turn, with no pruning."""

import math
from collections.abc import Iterator, Sequence

from torusflow.model.checks import whole
from torusflow.model.network import Network
from torusflow.solver import AnyProblem, CellResult, checked_method, examine, problem_of


class Box:
    """The candidates, counted like an odometer: the last cycle turns fastest, through 0, +1, −1, +2, …

    With shifts, each cycle counts from the number that leaves its angles smallest.
    """

    def __init__(self, problem: AnyProblem) -> None:
        least, greatest = (ends.tolist() for ends in problem.links.box(problem.basis, problem.gamma))
        self.home: tuple[int, ...] = tuple(problem.basis.winding(problem.links.shifts).tolist())
        # A cycle that can't close keeps one candidate, whose fate says why.
        self.values: list[list[int]] = [
            [home + step for step in sorted(range(high - home, low - home - 1, -1), key=abs)] or [home]
            for low, high, home in zip(least, greatest, self.home, strict=True)
        ]
        self.size = math.prod(map(len, self.values))

    def winding(self, position: int) -> tuple[int, ...]:
        numbers = []
        for values in reversed(self.values):
            position, digit = divmod(position, len(values))
            numbers.append(values[digit])
        return tuple(reversed(numbers))

    def position(self, winding: Sequence[int]) -> int | None:
        """Where a winding vector stands, or None if it lies outside the box."""
        position = 0
        for u, values in zip(winding, self.values, strict=True):
            if u not in values:
                return None
            position = position * len(values) + values.index(u)
        return position


def candidates(
    network: Network, gamma: float | None = None, *, method: str = "newton", offset: int = 0
) -> Iterator[CellResult]:
    """The fate of each candidate from position `offset` on, worked out as it is asked for.

    Parameters
    ----------
    network
        Any network.
    gamma
        The angle limit, if not the network's own.
    method
        As for `solve_cell`.
    offset
        The number of candidates to skip.

    Yields
    ------
    CellResult

    Examples
    --------
    >>> from torusflow import gallery
    >>> [(cell.winding, cell.status) for cell in candidates(gallery.load("pentagon"))]
    [((0,), 'solved'), ((1,), 'solved'), ((-1,), 'solved')]
    """
    problem, method = problem_of(network, gamma), checked_method(method)
    box = Box(problem)
    return (examine(problem, box.winding(i), method) for i in range(whole(offset, "The offset", 0), box.size))
