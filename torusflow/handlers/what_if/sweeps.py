"""Handlers for the sweeps of the load, the angle limit, a weight, a shift and a transfer."""

import math
from collections.abc import Iterator
from contextlib import suppress

from torusflow.analysis.what_if.capacity.cell_capacity import (
    NOTHING_TO_SCALE,
    Capacities,
    growing_capacities,
    headroom,
)
from torusflow.analysis.what_if.capacity.continuation import Ranges
from torusflow.analysis.what_if.following.diagram import Diagram, round_step
from torusflow.analysis.what_if.following.equations import MAX_NODES
from torusflow.analysis.what_if.following.extremes import edge_extremes
from torusflow.analysis.what_if.sweeps.branch_diagram import DRAWN_CELLS, growing_branches, growing_folds
from torusflow.analysis.what_if.sweeps.counting import (
    LOAD_STEPS,
    growing_count_map,
    staircase_of,
    widest_gamma,
    widest_search,
)
from torusflow.analysis.what_if.sweeps.edge_sweeps import (
    SHIFT_STEPS,
    STEPS,
    growing_shift_sweep,
    growing_transfer_sweep,
    growing_weight_sweep,
)
from torusflow.figures.what_if.counts import count_map_figure, staircase_figure
from torusflow.handlers.request import Reply, Request
from torusflow.handlers.what_if import common
from torusflow.handlers.what_if.common import count_data, diagram_reply, one_search, remembered
from torusflow.model.errors import ConvergenceError
from torusflow.model.limits import MAX_MAGNITUDE
from torusflow.model.network import Network
from torusflow.model.text import count_text, winding_text
from torusflow.progress import paced

LISTED_CELLS = 200
# A small network gets a map with more columns.
FINE_STEPS, FINE_UP_TO_EDGES = 100, 50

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


def capacity(request: Request) -> Iterator[Reply]:
    network, folds = request.network, request.flag("folds")
    for found, diagram, rated, progress in remembered(
        _loads_with_folds if folds else _loads, network, request.time_limit
    ):
        cells = [
            {"winding": c.winding, "label": winding_text(c.winding), "ranges": c.ranges, "binding": c.binding}
            | {"fold": diagram.fold(c.winding), "ratedRanges": rated.get(c.winding)}
            for c in found.cells
        ]
        summary: Reply = {"cells": cells, "scalable": found.scalable, "progress": progress}
        if not found.scalable:
            summary["sentence"] = NOTHING_TO_SCALE
        if folds and len(network.nodes) > MAX_NODES:
            summary["note"] = f"Curves are continued past their limits for up to {MAX_NODES} nodes."
        yield diagram_reply(request, diagram) | summary | count_data(found.count)


def extremes(request: Request) -> Iterator[Reply]:
    result = request.result
    reply = count_data(result.count) | {"reason": result.reason, "progress": 1}
    if result.count and result.network.edges:
        most, edge = edge_extremes(result), common.position(request, "edge", len(result.network.edges))
        reply |= {"flow": float(most.flows[edge]), "energy": common.bounded(float(most.energies[edge]))}
        reply |= {"winding": most.windings[edge], "label": winding_text(most.windings[edge])}
    yield reply


def _number(request: Request, name: str, default: float, what: str) -> float:
    return request.number(name, default, -MAX_MAGNITUDE, MAX_MAGNITUDE, what)


def _range(request: Request, what: str, high: float = 1.0) -> tuple[float, float]:
    return _number(request, "low", 0, f"The lowest {what}"), _number(
        request, "high", high, f"The highest {what}"
    )


def weight(request: Request) -> Iterator[Reply]:
    network = request.network
    arguments = common.position(request, "edge", len(network.edges)), *_range(request, "weight")
    for diagram in remembered(growing_weight_sweep, network, *arguments, STEPS, one_search(request)):
        yield diagram_reply(request, diagram)


def shift(request: Request) -> Iterator[Reply]:
    network = request.network
    arguments = common.position(request, "edge", len(network.edges)), *_range(request, "shift")
    for diagram in remembered(growing_shift_sweep, network, *arguments, SHIFT_STEPS, one_search(request)):
        yield diagram_reply(request, diagram)


def transfer(request: Request) -> Iterator[Reply]:
    arguments = request.text("source"), request.text("target"), *_range(request, "transfer")
    for diagram in remembered(
        growing_transfer_sweep, request.network, *arguments, STEPS, one_search(request)
    ):
        yield diagram_reply(request, diagram)


def _highest(request: Request) -> float:
    return _number(request, "highest", widest_gamma(request.network), "The highest γ")


def stairs(request: Request) -> Iterator[Reply]:
    for result in widest_search(request.network, _highest(request), request.time_limit):
        found = staircase_of(result)
        yield {
            "figure": staircase_figure(found, radians=request.flag("radians"), theme=request.theme),
            "steps": [{"gamma": gamma} | count_data(count) for gamma, count in found.steps],
            "reason": found.reason,
            "progress": result.effort.progress,
        }


def _load_span(network: Network, highest: float) -> Iterator[float | None]:
    """A round load a little past the capacity at the highest γ; None until it is known."""
    span: list[float | None] = [None]

    def work() -> Iterator[None]:
        top = 1.05 * (yield from headroom(network.replace(gamma=highest), 1.0)).capacity or 1.0
        step = round_step(min(top, MAX_MAGNITUDE / 2) / 4) / 5
        span[0] = float(f"{step * math.ceil(min(top, MAX_MAGNITUDE / 2) / step):.3g}")

    return paced(work(), lambda: span[0])


def count_map(request: Request) -> Iterator[Reply]:
    network, highest, span = request.network, _highest(request), None
    if not network.replace(load=1.0).injections.any():
        yield {"sentence": NOTHING_TO_SCALE, "columns": [], "progress": 1}
        return
    if request.get("high") is None:
        for span in remembered(_load_span, network, highest):
            if span is None:
                yield {"sentence": "Finding the range of loads…", "columns": []}
    low = _number(request, "low", 0, "The lowest load")
    high = _number(request, "high", span if span and span > low else 2 * low or 1.0, "The highest load")
    steps = FINE_STEPS if len(network.edges) <= FINE_UP_TO_EDGES else LOAD_STEPS
    for table in remembered(growing_count_map, network, low, high, highest, steps, one_search(request)):
        yield {
            "figure": count_map_figure(table, radians=request.flag("radians"), theme=request.theme),
            "columns": [
                {"load": c.load, "complete": c.complete, "steps": [(g, _digits(n)) for g, n in c.steps]}
                for c in table
            ],
            "high": high,
            "reason": "" if table.complete else "The searches at the hatched loads were cut short.",
            "progress": table.progress,
        }


def _digits(count: int) -> str:
    return count_text(count).replace(",", "")
