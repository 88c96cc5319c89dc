"""What a stronger edge, or a new one, does to the capacity. It can fall: that is Braess's paradox."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from torusflow.analysis.what_if.capacity.cell_capacity import NOTHING_TO_SCALE, Headroom, headroom
from torusflow.analysis.what_if.following.edits import reinforced, with_edge
from torusflow.model.checks import finite
from torusflow.model.elements import Edge
from torusflow.model.errors import InputError
from torusflow.model.network import Network
from torusflow.progress import (
    SEARCH_TIME_LIMIT,
    Derived,
    Shortfall,
    Table,
    Work,
    checked_time_limit,
    filled,
    last,
    shortfall,
)

# A smaller relative change is within the accuracy of a capacity.
NOTICEABLE = 1e-7


@dataclass(frozen=True)
class Reinforcement(Derived):
    """The capacity `before` and `after` one change. `edge` is as it would be; a new one has no `position`."""

    edge: Edge
    position: int | None
    before: Headroom
    after: Headroom

    @property
    def change(self) -> float:
        """The gain in the capacity over all cells; 0 if it is within the accuracy."""
        return _gain(self.before.capacity, self.after.capacity)

    @property
    def zero_change(self) -> float:
        """The same for the cell without winding."""
        return _gain(self.before.zero_capacity, self.after.zero_capacity)

    @property
    def braess(self) -> bool:
        """Whether the change lowers either capacity."""
        return self.change < 0 or self.zero_change < 0

    def _shortfall(self) -> Shortfall:
        return shortfall(self.before, self.after)


def _gain(before: float, after: float) -> float:
    return after - before if abs(after - before) > NOTICEABLE * before else 0.0


def reinforcements(
    network: Network, factor: float = 2.0, add: Iterable[Any] = (), *, time_limit: float = SEARCH_TIME_LIMIT
) -> Table[Reinforcement]:
    """A row for each new edge in `add`, then for each edge with its weight multiplied by `factor`.

    Parameters
    ----------
    network : Network
    factor : float
        More than 1. An edge's rating grows with its weight, as if circuits were added beside it.
    add : iterable
        New edges, each an Edge or (source, target[, weight[, function]]).
    time_limit : float
        In seconds, for each search.

    Returns
    -------
    Table of Reinforcement

    Examples
    --------
    >>> from torusflow import gallery
    >>> row = reinforcements(gallery.load("braess"), add=[(2, 4)])[0]
    >>> row.braess, round(row.after.zero_capacity, 3)
    (True, 0.951)
    """
    return last(growing_reinforcements(network, factor, add, time_limit))


def growing_reinforcements(
    network: Network, factor: float, add: Iterable[Any], time_limit: float
) -> Iterator[Table[Reinforcement]]:
    if finite(factor, "The factor on a weight") <= 1:
        raise InputError(
            f"The factor on a weight is {factor:g}, which strengthens nothing. Give more than 1."
        )
    checked_time_limit(time_limit)
    if network.edges and not network.replace(load=1.0).injections.any():
        raise InputError(NOTHING_TO_SCALE)
    new = list(network.replace(edges=add, cycles=None, flux=None).edges)
    for edge in new:
        with_edge(network, edge).checked_gamma()
    known: list[Headroom] = []

    def row(change: Edge | int) -> Work[Reinforcement]:
        if not known:
            known.append((yield from headroom(network, time_limit)))
        if isinstance(change, Edge):
            return Reinforcement(
                change, None, known[0], (yield from headroom(with_edge(network, change), time_limit))
            )
        stronger = reinforced(network, change, factor)
        return Reinforcement(
            stronger.edges[change], change, known[0], (yield from headroom(stronger, time_limit))
        )

    changes: list[Edge | int] = [*new, *range(len(network.edges))]
    return filled(changes, row)
