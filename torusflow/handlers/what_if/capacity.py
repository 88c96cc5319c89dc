"""Handlers for the sweep over every load, which gives each cell's capacity exactly."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import TypedDict

import numpy as np

from torusflow.analysis.what_if.capacity.cell_capacity import (
    NOTHING_TO_SCALE,
    Capacities,
    CellCapacity,
    growing_capacities,
)
from torusflow.analysis.what_if.capacity.continuation import Ranges
from torusflow.analysis.what_if.following.diagram import Count, Diagram
from torusflow.analysis.what_if.following.equations import MAX_NODES
from torusflow.analysis.what_if.following.extremes import edge_extremes
from torusflow.analysis.what_if.sweeps.branch_diagram import DRAWN_CELLS, growing_branches, growing_folds
from torusflow.handlers.replies import Counted, Growing
from torusflow.handlers.request import Request
from torusflow.handlers.what_if.common import Curves, bounded, count_data, diagram_reply, position, remembered
from torusflow.model.errors import ConvergenceError
from torusflow.model.network import Network
from torusflow.model.text import inward, winding_text

LISTED_CELLS, COUNTED_LOADS = 200, 81


class CellRow(TypedDict):
    """shown: the ranges, rounded inward so that typing an end gives a solution."""

    winding: tuple[int, ...]
    label: str
    ranges: Ranges
    shown: list[tuple[str, str]]
    binding: tuple[int, ...]
    fold: float | None
    ratedRanges: Ranges | None


class Capacity(Curves, Counted, total=False):
    cells: list[CellRow]
    scalable: bool
    caveat: str


class Extremes(Growing, Counted, total=False):
    flow: float
    energy: float | None
    winding: tuple[int, ...]
    label: str


Rated = dict[tuple[int, ...], Ranges]
Loads = Iterator[tuple[Capacities, Diagram, Rated, float]]


def _loads(network: Network, time_limit: float) -> Loads:
    """The capacities as they are found, with their curves, their ranges within ratings, and the progress."""
    diagram, drawn = Diagram(network, "load", "Load P", network.load), None
    rated: Rated = {}
    for found in growing_capacities(network, limit=LISTED_CELLS, time_limit=time_limit):
        leaders = [(cell.winding, cell.ranges) for cell in found.cells[:DRAWN_CELLS]]
        if (leaders, found.reason) != drawn:
            drawn, known = (leaders, found.reason), len(diagram.curves)
            for growing in growing_branches(found):
                # The curves on show stay until the new ones have caught up.
                if len(growing.curves) >= known or growing.progress == 1:
                    diagram = growing
                if growing.progress < 1:
                    yield found, diagram, rated, found.progress * (0.8 + 0.1 * growing.progress)
            for cell in found.cells[:DRAWN_CELLS] if network.rated else ():
                if cell.winding not in rated:
                    with suppress(ConvergenceError):
                        rated[cell.winding] = cell.rated_ranges
        yield found, diagram, rated, found.progress


def _loads_with_folds(network: Network, time_limit: float) -> Loads:
    """The page asks for the curves alone first, so for a small network only the folds are left to find."""
    plain, folded = None, Diagram(network, "load", "Load P", network.load)
    for found, diagram, rated, progress in remembered(_loads, network, time_limit):
        if diagram is not plain and diagram.progress == 1:
            plain = diagram
            for folded in growing_folds(diagram, folded.extensions):  # noqa: B020
                if folded.progress < 1:
                    yield found, folded, rated, progress * (0.9 + 0.1 * folded.progress)
        yield found, folded if folded.curves or diagram is plain else diagram, rated, progress


def capacity(request: Request) -> Iterator[Capacity]:
    network, folds = request.network, request.flag("folds")
    for found, diagram, rated, progress in remembered(
        _loads_with_folds if folds else _loads, network, request.time_limit
    ):
        if request.flag("counts") and found.cells:
            loads = np.linspace(0, 1.02 * found.capacity, COUNTED_LOADS).tolist()
            rows = zip(loads, found.counts(loads), strict=True)
            diagram = replace(diagram, counts=tuple(Count(*row, found.complete) for row in rows))
        reply: Capacity = {
            **diagram_reply(request, diagram),
            **count_data(found.count),
            "cells": [_row(cell, diagram, rated) for cell in found.cells],
            "scalable": found.scalable,
            "caveat": found.caveat,
            "progress": progress,
        }
        if not found.scalable:
            reply["sentence"] = NOTHING_TO_SCALE
        if folds and len(network.nodes) > MAX_NODES:
            reply["note"] = f"Curves are continued past their limits for up to {MAX_NODES} nodes."
        yield reply


def _row(cell: CellCapacity, diagram: Diagram, rated: Rated) -> CellRow:
    return {
        "winding": cell.winding,
        "label": winding_text(cell.winding),
        "ranges": cell.ranges,
        "shown": [inward(low, high) for low, high in cell.ranges],
        "binding": cell.binding,
        "fold": diagram.fold(cell.winding),
        "ratedRanges": rated.get(cell.winding),
    }


def extremes(request: Request) -> Iterator[Extremes]:
    result = request.result
    reply: Extremes = {**count_data(result.count), "reason": result.reason, "progress": 1}
    if result.count and result.network.edges:
        most, edge = edge_extremes(result), position(request, "edge", len(result.network.edges))
        reply["flow"], reply["energy"] = float(most.flows[edge]), bounded(float(most.energies[edge]))
        reply["winding"], reply["label"] = most.windings[edge], winding_text(most.windings[edge])
    yield reply
