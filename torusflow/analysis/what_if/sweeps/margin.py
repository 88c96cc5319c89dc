"""The margin: the angle limit γ at which a second solution appears."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from torusflow.analysis.what_if.following.edits import widest_gamma
from torusflow.analysis.what_if.following.extremes import block_solutions, calmest, combined
from torusflow.graph.winding import cycle_basis
from torusflow.model.angles import ANGLE_TOLERANCE
from torusflow.model.network import Network, checked_network
from torusflow.model.text import inward
from torusflow.progress import DEFAULT_TIME_LIMIT, Reported, Status, checked_time_limit, last
from torusflow.solver import Result, Solution, least_stressed


@dataclass(frozen=True, eq=False, repr=False)
class Margin(Reported):
    """A bracket on the γ at which a network has a second solution.

    Attributes
    ----------
    low : float
        It is proved that below this γ there is one solution at most.
    high : float or None
        A second solution exists from this γ on. None if none was found.
    highest : float
        The γ up to which one was looked for.
    first, second : Solution or None
        The two solutions of least largest angle that were found.
    status : Status
        `COMPLETE` once `low` has met `high`, or has reached `highest` with no second solution.
    reason : str
        Why the bracket is still open; empty if it is not.
    """

    network: Network
    low: float
    high: float | None
    highest: float
    first: Solution | None
    second: Solution | None
    status: Status
    reason: str

    @property
    def wound(self) -> dict[int, int]:
        """For each basis cycle that the second solution winds otherwise than the first: the extra turns."""
        pairs = (
            zip(self.first.winding, self.second.winding, strict=True) if self.first and self.second else ()
        )
        return {cycle: second - first for cycle, (first, second) in enumerate(pairs) if second != first}

    @property
    def cycles(self) -> list[list[str]]:
        """The basis in which the winding vectors are given."""
        return cycle_basis(self.network)

    @property
    def text(self) -> str:
        """The bracket in words. Its ends are rounded outward, so that they stay true."""
        low = f"{math.floor(10 * math.degrees(self.low) + 1e-6) / 10:g}°"
        alone = self.first is not None and self.first.largest_angle <= self.low + ANGLE_TOLERANCE
        proved = (
            f"{'The only state' if alone else 'No state'} up to {low}"
            if self.low
            else "Nothing is proved yet"
        )
        if self.high is None:
            return f"{proved}." if self.complete else f"{proved}; no other has been found."
        if self.complete:
            return f"A second state appears at {inward(math.degrees(self.high), 180)[0]}°."
        high = f"{math.ceil(10 * math.degrees(self.high) - 1e-6) / 10:g}°"
        return f"{proved}; {'another exists' if alone else 'two exist'} at {high}."

    def __repr__(self) -> str:
        return f"<Margin: {self.text}{'' if self.complete else ' INCOMPLETE'}>"


def margin(
    network: Network, highest: float | None = None, *, time_limit: float = DEFAULT_TIME_LIMIT
) -> Margin:
    """The angle limit γ at which a second solution appears, as a bracket.

    Complete searches at small γ raise the lower end, and each solution that is found lowers the upper
    one. So the answer is of use on a grid whose whole list of solutions is out of reach.

    Parameters
    ----------
    network : Network
        Its own γ plays no part. Its other limits stay as they are.
    highest : float, optional
        The γ up to which to look, in radians; by default all that the edges allow.
    time_limit : float
        In seconds.

    Returns
    -------
    Margin

    Examples
    --------
    >>> from torusflow import gallery
    >>> margin(gallery.load("pentagon"))
    <Margin: A second state appears at 72°.>
    """
    return last(narrowing_margin(network, highest, time_limit=time_limit))


def narrowing_margin(
    network: Network, highest: float | None = None, *, time_limit: float = DEFAULT_TIME_LIMIT
) -> Iterator[Margin]:
    """Like `margin`, but yield the bracket several times a second; the last is the answer.

    Parameters
    ----------
    network, highest, time_limit
        As for `margin`.

    Yields
    ------
    Margin

    Examples
    --------
    >>> from torusflow import gallery
    >>> [bracket.high for bracket in narrowing_margin(gallery.load("triangle"))][-1] is None
    True
    """
    top = checked_network(network).checked_gamma(widest_gamma(network) if highest is None else highest)
    checked_time_limit(time_limit)
    found = Margin(network, 0.0, None, top, None, None, Status.RUNNING, "")
    for result in least_stressed(network, 2, top, time_limit=time_limit):
        yield (found := _narrowed(found, result))
        if found.complete:
            return


def _narrowed(known: Margin, result: Result) -> Margin:
    first, second = calmest(result), _second_calmest(result)
    if known.second and (not second or second.largest_angle >= known.second.largest_angle):
        first, second = known.first, known.second
    high = min(second.largest_angle, known.highest) if second else None
    low = max(known.low, result.complete_up_to or 0.0)
    end = known.highest if high is None else high
    if low >= end - ANGLE_TOLERANCE:
        return Margin(known.network, end, high, known.highest, first, second, Status.COMPLETE, "")
    first = first or known.first
    return Margin(known.network, low, high, known.highest, first, second, result.status, result.reason)


def _second_calmest(result: Result) -> Solution | None:
    """The calmest choice in every block but one, which takes its second calmest. The list is not made."""
    if result.count < 2:
        return None
    ranked = [
        sorted(block, key=lambda choice: round(choice.largest_angle, 10))[:2]
        for block in block_solutions(result)
    ]
    other = min((pair for pair in ranked if len(pair) == 2), key=lambda pair: pair[1].largest_angle)
    return combined(result, [pair[pair is other] for pair in ranked])
