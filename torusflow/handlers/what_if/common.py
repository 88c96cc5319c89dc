"""What the what-if handlers share."""

import math
from collections.abc import Callable, Hashable, Iterator
from typing import Any, TypeVar

from torusflow.analysis.what_if.following.diagram import QUANTITIES, Diagram
from torusflow.analysis.what_if.sweeps.sweep import Sweep
from torusflow.figures.what_if.branch import curves_figure
from torusflow.graph.basis import basis_of
from torusflow.handlers.replies import Counted, Growing, Plot
from torusflow.handlers.request import Request
from torusflow.model.cache import Cache
from torusflow.model.network import Network
from torusflow.model.options import Options
from torusflow.model.text import count_text

T = TypeVar("T")

# A sweep or a table is many searches. Each may take this share of the host's time limit.
SEARCH_SHARE = 1 / 12
KEPT_ANSWERS, KEPT_SIZE = 12, 1000
NO_CHOSEN = "There is no solution to follow at these settings."

_kept: Cache[Any] = Cache(KEPT_ANSWERS)


class Curves(Growing, total=False):
    """cycle: the one on show. drawn: the number of cells that are; `hidden` if there are more."""

    figure: Plot
    cycle: int
    drawn: int
    hidden: bool
    note: str


def one_search(request: Request) -> float:
    """The seconds for one of many searches."""
    return SEARCH_SHARE * request.time_limit


def remembered(make: Callable[..., Iterator[T]], network: Network, *arguments: Hashable) -> Iterator[T]:
    """The snapshots of `make(network, …)`, or only the last if it was made lately.

    Choosing another quantity or theme then redraws a sweep without repeating it.
    """
    key = make, network, arguments
    latest = _kept.get(key)
    if latest is not None:
        yield latest
        return
    for latest in make(network, *arguments):
        yield latest
    if len(network.nodes) + len(network.edges) <= KEPT_SIZE:
        _kept.keep(key, latest)


def position(request: Options, name: str, size: int) -> int:
    """An option that counts from 0. One that the network has outgrown falls back to the first."""
    value = request.integer(name, 0, 0, 10**9)
    return value if value < size else 0


def shown_quantity(request: Request, network: Network) -> tuple[str, int, int | None]:
    """The quantity, with its edge and, if one was chosen, its cycle."""
    quantity, cycles = request.choice("quantity", QUANTITIES), len(basis_of(network).cycles)
    if (quantity == "loop_flow" and not cycles) or (
        quantity in ("flow", "edge_energy") and not network.edges
    ):
        quantity = "congestion"
    cycle = None if request.get("cycle") is None else position(request, "cycle", cycles)
    return quantity, position(request, "edge", len(network.edges)), cycle


def cycle_through(network: Network, edge: int) -> int:
    """The first basis cycle that an edge lies on, or 0."""
    basis = basis_of(network)
    return int(min(basis.matrix[:, [basis.graph.edge_link[edge]]].nonzero()[0], default=0))


def shown_cycle(diagram: Diagram, edge: int, cycle: int | None) -> int:
    if cycle is None and diagram.parameter == "shift":
        return cycle_through(diagram.network, edge)
    # The first cycle that winds at all is the one worth seeing.
    return (
        next((i for c in diagram.curves for i, u in enumerate(c.winding) if u), 0) if cycle is None else cycle
    )


def diagram_reply(request: Request, diagram: Diagram, sweep: Sweep | None = None) -> Curves:
    quantity, edge, cycle = shown_quantity(request, diagram.network)
    cycle = shown_cycle(diagram, edge, cycle)
    size = request.number("width", 680, 100, 10_000), request.number("height", 380, 100, 10_000)
    return {
        "figure": curves_figure(diagram, sweep, quantity, edge, cycle, request.theme, size),
        "cycle": cycle,
        "drawn": len({curve.winding for curve in diagram.curves}),
        "hidden": diagram.hidden,
        "reason": diagram.reason,
        "progress": diagram.progress,
    }


def count_data(count: int) -> Counted:
    return {"count": float(min(count, 10**308)), "countText": count_text(count)}


def bounded(capacity: float) -> float | None:
    """JSON has no infinity."""
    return capacity if math.isfinite(capacity) else None


def table_reason(complete: bool) -> str:
    return "" if complete else "Some searches were cut short, so the numbers marked ≥ are lower bounds."
