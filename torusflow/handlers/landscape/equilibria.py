"""The list of every equilibrium, and the energy surface of three nodes."""

from collections.abc import Iterator
from typing import TypedDict

import numpy as np

from torusflow.analysis.landscape.equilibrium import Equilibrium
from torusflow.analysis.landscape.listing import equilibria_text
from torusflow.analysis.landscape.search import Equilibria, search_equilibria
from torusflow.figures.drawing.base import sentence
from torusflow.figures.landscape.equilibria import index_figure, no_surface, surface_figure
from torusflow.handlers.replies import Drawn, Growing, Plot
from torusflow.handlers.request import Request
from torusflow.model.text import count_text, winding_text

SAMPLES = 20_000
# Rows of one index at the end and on the way, and the numbers in all of them together.
ROWS, EARLY_ROWS, NUMBERS = 200, 6, 100_000
SHOWN_EIGENVALUES, MOST_NODES_FOR_EIGENVALUES = 12, 300


class EquilibriumRow(TypedDict):
    index: int
    kind: str
    winding: tuple[int, ...]
    label: str
    energy: float | None
    largestAngle: float
    theta: list[float]
    flows: list[float]
    loads: list[float]
    eigenvalues: list[float]
    moreEigenvalues: int


class EquilibriumList(Growing, total=False):
    title: str
    label: str
    complete: bool
    check: str
    counts: list[str]
    figure: Plot
    rows: list[EquilibriumRow]


class Surface(Drawn, Growing):
    drawn: bool


def listing(request: Request) -> Iterator[EquilibriumList]:
    network = request.network
    for found in search_equilibria(network, time_limit=request.time_limit, samples=SAMPLES):
        reply = _summary(found) | {"figure": index_figure(found, request.theme), "rows": []}
        affordable = NUMBERS // (len(network.nodes) + 2 * len(network.edges) + 20)
        most = (
            min(ROWS, max(affordable // max(len(found.counts), 1), 1)) if found.status.final else EARLY_ROWS
        )
        rows = [_row(item.equilibrium, item.continuum) for item in found.degenerate[: 2 * most]]
        for index in range(min(len(found.counts), affordable) if found.status.final else 2):
            rows += map(_row, found.equilibria.of_index(index)[:most])
            if found.status.final and index % 2:
                yield reply | {"rows": list(rows), "progress": 0.99}
        yield reply | {"rows": rows}


def _summary(found: Equilibria) -> EquilibriumList:
    counts, total = found.counts, found.alternating_sum
    check = ""
    if found.count and not found.network.lossy and found.status.final:
        terms = " ".join(f"{'−' if i % 2 else '+'} {count_text(n)}" for i, n in enumerate(counts))[2:]
        shown = terms if len(terms) < 90 else "The alternating sum"
        value = "0" if not total else f"{'−' if total < 0 else ''}{count_text(abs(total))}"
        check = f"{shown} = {value}"
        if not found.complete:
            check += (
                ", which alone proves nothing."
                if not total
                else ". A whole list of smooth, regular ones gives 0."
            )
        else:
            check += ", as it must be on a torus."
    return {
        "title": equilibria_text(found.count),
        "label": "proved complete" if found.complete else "sampled" if found.sampled else "incomplete",
        "complete": found.complete,
        "reason": found.reason if found.status.final else "",
        "check": check,
        "counts": [count_text(count) for count in counts],
        "progress": found.progress,
    }


def _row(state: Equilibrium, continuum: bool | None = None) -> EquilibriumRow:
    kind = {None: "", False: "degenerate", True: "continuum"}[continuum]
    values = state.eigenvalues.real if len(state.theta) <= MOST_NODES_FOR_EIGENVALUES else np.zeros(0)
    return {
        "index": state.index,
        "kind": kind,
        "winding": state.winding,
        "label": winding_text(state.winding),
        "energy": state.energy,
        "largestAngle": state.largest_angle,
        "theta": state.theta.round(4).tolist(),
        "flows": (state.flows / (np.abs(state.network.weights).max(initial=1e-300))).round(4).tolist(),
        "loads": np.abs(state.flows / state.network.weights).round(2).tolist(),
        "eigenvalues": values[:SHOWN_EIGENVALUES].tolist(),
        "moreEigenvalues": max(len(values) - SHOWN_EIGENVALUES, 0),
    }


def surface(request: Request) -> Iterator[Surface]:
    if refusal := no_surface(request.network):
        yield {"figure": sentence(refusal, request.theme), "drawn": False}
        return
    for found in search_equilibria(request.network, time_limit=request.time_limit, samples=2000):
        drawn = surface_figure(found, flat=request.flag("flat"), theme=request.theme)
        reason = found.reason if found.status.final else ""
        yield {"figure": drawn, "drawn": True, "reason": reason, "progress": found.progress}
