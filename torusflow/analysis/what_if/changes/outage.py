"""What is left when each edge in turn is removed."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from torusflow.analysis.what_if.capacity.cell_capacity import headroom
from torusflow.analysis.what_if.following.edits import refuse_field, without_edge
from torusflow.analysis.what_if.following.equations import check_solvable
from torusflow.analysis.what_if.following.extremes import calmest, loadings
from torusflow.model.arrays import Floats
from torusflow.model.network import Network
from torusflow.progress import (
    SEARCH_TIME_LIMIT,
    Shortfall,
    Table,
    Work,
    checked_time_limit,
    filled,
    last,
    quietly,
    shortfall,
)
from torusflow.solver import search


@dataclass(frozen=True)
class Outage:
    """The network without the edge at position `edge`. Positions count in the whole network.

    status: "holds" with a solution, "lost" with none, "split" if the network falls apart, and
    "unknown" if a search that was cut short found none. count: the solutions left.
    loading, worst_edge: the fullest edge of the solution whose largest angle is least.
    rated_loading, rated_edge: the same by rating, if any edge that is left has one.
    capacity: the largest load with any solution; infinite if there is nothing to scale.
    cut_off, stranded: the nodes on the smaller side of a split, and their net injection.
    Unless `complete`, the count and the capacity are lower bounds, and `shortfall` has a status and a reason.
    """

    edge: int
    status: Literal["holds", "lost", "split", "unknown"]
    count: int = 0
    loading: float | None = None
    worst_edge: int | None = None
    capacity: float = 0.0
    cut_off: tuple[str, ...] = ()
    stranded: float = 0.0
    complete: bool = True
    rated_loading: float | None = None
    rated_edge: int | None = None
    shortfall: Shortfall = field(default=Shortfall(), repr=False)


def outages(network: Network, *, time_limit: float = SEARCH_TIME_LIMIT) -> Table[Outage]:
    """A row for each edge, with the injections held as they are.

    It searches all cells. `solution_outages` follows one chosen state, and is much quicker.

    Parameters
    ----------
    network : Network
    time_limit : float
        In seconds, for each search.

    Returns
    -------
    Table of Outage
        In the order of the edges.

    Examples
    --------
    >>> from torusflow import gallery
    >>> [row.status for row in outages(gallery.load("ring12-asymmetric").replace(load=1.2))][:2]
    ['lost', 'lost']
    """
    return last(growing_outages(network, time_limit))


def growing_outages(network: Network, time_limit: float) -> Iterator[Table[Outage]]:
    check_solvable(network)
    refuse_field(network)
    checked_time_limit(time_limit)
    unit = network.replace(load=1.0).injections

    def row(edge: int) -> Work[Outage]:
        rest = without_edge(network, edge)
        sides = [rest.parts == rest.parts[ends[edge]] for ends in (network.sources, network.targets)]
        if not (sides[0] != sides[1]).any():
            return (yield from outage_row(rest, edge, time_limit))
        island = min(sides, key=np.count_nonzero)
        cut_off = tuple(network.ids[node] for node in np.flatnonzero(island))
        net = float(unit[island].sum())
        if abs(net) <= 1e-9 * np.abs(unit[sides[0] | sides[1]]).sum():
            return (yield from outage_row(rest, edge, time_limit, cut_off))
        if network.load:
            return Outage(edge, "split", cut_off=cut_off, stranded=net * network.load)
        # With no load the parts can rest, though they can carry none.
        idle = yield from outage_row(rest, edge, time_limit, cut_off)
        return replace(idle, capacity=0.0)

    return filled(range(len(network.edges)), row, network)


def outage_row(rest: Network, edge: int, time_limit: float, cut_off: tuple[str, ...] = ()) -> Work[Outage]:
    """The row for a network that has lost this edge, and still balances."""
    result = yield from quietly(search(rest, time_limit=time_limit))
    room = yield from headroom(rest, time_limit)
    loading = worst = rated_loading = rated_edge = None
    if (solution := calmest(result)) and rest.edges:
        loading, worst = fullest(np.insert(loadings(solution, result.gamma), edge, 0))
        if rest.rated:
            rated_loading, rated_edge = fullest(np.insert(solution.loadings, edge, 0))
    return Outage(
        edge,
        "split" if cut_off else "holds" if result.count else "lost" if result.complete else "unknown",
        result.count,
        loading,
        worst,
        room.capacity,
        cut_off,
        complete=result.complete and room.complete,
        rated_loading=rated_loading,
        rated_edge=rated_edge,
        shortfall=shortfall(result, room),
    )


def fullest(shares: Floats) -> tuple[float, int | None]:
    """The largest of the edges' loadings, and the first edge that has it; none if all are idle."""
    edge = int(shares.round(10).argmax())
    return float(shares[edge]), edge if shares.any() else None
