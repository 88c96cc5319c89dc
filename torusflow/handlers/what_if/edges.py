"""Handlers for the tables with a row for each edge: outages and reinforcement."""

from collections.abc import Iterator
from typing import TypedDict

from torusflow.analysis.what_if.capacity.cell_capacity import NOTHING_TO_SCALE
from torusflow.analysis.what_if.changes.outage import Outage, growing_outages, outage_row
from torusflow.analysis.what_if.changes.reinforcement import Reinforcement, growing_reinforcements
from torusflow.handlers.replies import Counted, Growing
from torusflow.handlers.request import Request
from torusflow.handlers.what_if.common import bounded, count_data, one_search, table_reason
from torusflow.model.elements import Edge
from torusflow.model.limits import MAX_MAGNITUDE
from torusflow.model.text import listed
from torusflow.progress import filled


class OutageRow(Counted):
    edge: int
    status: str
    loading: float | None
    worstEdge: int | None
    ratedLoading: float | None
    ratedEdge: int | None
    capacity: float | None
    cutOff: str
    cutOffSize: int
    stranded: float
    complete: bool


class Outages(Growing, total=False):
    intact: OutageRow
    rows: list[OutageRow]


class Room(TypedDict):
    capacity: float
    binding: tuple[int, ...]
    complete: bool


class ReinforcementRow(TypedDict):
    edge: int | None
    name: str
    weight: float
    capacity: float
    zeroCapacity: float
    change: float
    zeroChange: float
    braess: bool
    complete: bool


class Reinforcements(Growing, total=False):
    before: Room | None
    rows: list[ReinforcementRow]


def outages(request: Request) -> Iterator[Outages]:
    network = request.network
    # An edge past the last stands for no outage at all.
    for intact in filled([len(network.edges)], lambda edge: outage_row(network, edge, one_search(request))):
        if not len(intact):
            yield {"rows": []}
    for table in growing_outages(network, one_search(request)):
        yield {
            "intact": _outage(intact[0]),
            "rows": [_outage(row) for row in table],
            "reason": table_reason(table.complete and intact.complete),
            "progress": table.progress,
        }


def _outage(row: Outage) -> OutageRow:
    return {
        **count_data(row.count),
        "edge": row.edge,
        "status": row.status,
        "loading": row.loading,
        "worstEdge": row.worst_edge,
        "ratedLoading": row.rated_loading,
        "ratedEdge": row.rated_edge,
        "capacity": bounded(row.capacity),
        "cutOff": listed(row.cut_off, 3),
        "cutOffSize": len(row.cut_off),
        "stranded": row.stranded,
        "complete": row.complete,
    }


def reinforcement(request: Request) -> Iterator[Reinforcements]:
    network = request.network
    if not network.replace(load=1.0).injections.any():
        yield {"rows": [], "sentence": NOTHING_TO_SCALE, "progress": 1}
        return
    factor = request.number("factor", 2, -MAX_MAGNITUDE, MAX_MAGNITUDE, "The factor on a weight")
    new = []
    if request.get("source") is not None:
        weight = request.number("weight", 1, -MAX_MAGNITUDE, MAX_MAGNITUDE, "The new edge's weight")
        new = [Edge(request.text("source"), request.text("target"), weight, request.get("function", "sin"))]
    for table in growing_reinforcements(network, factor, new, one_search(request)):
        room = table[0].before if len(table) else None
        yield {
            "before": Room(capacity=room.capacity, binding=room.binding, complete=room.complete)
            if room
            else None,
            "rows": [_reinforcement(row) for row in table],
            "reason": table_reason(table.complete),
            "progress": table.progress,
        }


def _reinforcement(row: Reinforcement) -> ReinforcementRow:
    return {
        "edge": row.position,
        "name": row.edge.name,
        "weight": row.edge.weight,
        "capacity": row.after.capacity,
        "zeroCapacity": row.after.zero_capacity,
        "change": row.change,
        "zeroChange": row.zero_change,
        "braess": row.braess,
        "complete": row.complete,
    }
