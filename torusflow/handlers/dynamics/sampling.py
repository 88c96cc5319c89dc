"""Handlers that follow many starts: basins, recall, escape times and synchrony."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NotRequired, TypedDict

from torusflow.analysis.dynamics.basin_sampling import Basins, sample_basins
from torusflow.analysis.dynamics.escape import Escapes, sample_escapes
from torusflow.analysis.dynamics.page_runs import MAX_SEED
from torusflow.analysis.dynamics.recall import sample_recall
from torusflow.analysis.dynamics.sampled_share import Frequency
from torusflow.analysis.dynamics.synchrony import sample_synchrony
from torusflow.cells.partition import cell_share
from torusflow.figures.drawing.base import sentence
from torusflow.figures.dynamics.noise import escape_figure, synchrony_figure
from torusflow.figures.dynamics.runs import recall_figure
from torusflow.handlers.dynamics.runs import animated_network, steady_noise_of, swing_of
from torusflow.handlers.replies import Growing, Plot
from torusflow.handlers.request import Request
from torusflow.handlers.states import PLAIN_STATE
from torusflow.model.errors import InputError
from torusflow.model.text import plural, winding_text

MAX_SAMPLES = 100_000
MOST_ROWS = 30
# At each level of noise. A large network gets fewer, and its wider intervals show it.
RECALL_SAMPLES, ESCAPE_SAMPLES, MANY_EDGES = 200, 80, 60
# Escapes grow exponentially rare, so the page doesn't wait for the host's whole limit.
SAMPLING_SECONDS = 30.0


class BasinRow(TypedDict):
    """cell: its cell's share of the torus. state: the name of a stable state beyond the limits."""

    label: str
    fraction: float
    low: float
    high: float
    winding: NotRequired[tuple[int, ...]]
    state: NotRequired[str]
    cell: NotRequired[float]
    exact: NotRequired[bool]
    note: NotRequired[str]


class BasinRows(Growing, total=False):
    samples: int
    rows: list[BasinRow]
    note: str


class Sampled(Growing, total=False):
    figure: Plot
    note: str


def basins(request: Request) -> Iterator[BasinRows]:
    if not request.network.nodes:
        yield {"note": "An empty network has no basins."}
        return
    samples = request.integer("samples", 1000, 1, MAX_SAMPLES, "The number of starts")
    seed = request.integer("seed", 0, 0, MAX_SEED, "The seed")
    for found in sample_basins(animated_network(request), samples, seed, time_limit=request.time_limit):
        rows = _rows(found) if found.samples else []
        yield {
            "progress": found.progress,
            "samples": found.samples,
            "reason": found.reason,
            "rows": rows,
            "note": f"Other: {rows[-1]['note']}." if rows and rows[-1]["fraction"] else "",
        }


def _rows(found: Basins) -> list[BasinRow]:
    def cell_row(label: str, share: Frequency, winding: tuple[int, ...]) -> BasinRow:
        cell = cell_share(found.network, winding)
        return {**_row(label, share), "winding": winding, "cell": cell.fraction, "exact": cell.exact}

    rows = [cell_row(winding_text(basin.winding), basin, basin.winding) for basin in found.basins[:MOST_ROWS]]
    if rest := found.basins[MOST_ROWS:]:
        together = Frequency(sum(basin.count for basin in rest), found.samples)
        rows.append({**_row(f"{len(rest):,} more", together), "note": plural(len(rest), "other solution")})
    named = found.stable[:MOST_ROWS]
    rows += [
        {**cell_row(b.state.label, b, b.state.winding), "state": b.state.name or PLAIN_STATE} for b in named
    ]
    unnamed = replace(found, beyond=found.beyond - sum(basin.count for basin in named))
    return [*rows, {**_row("other", unnamed.other), "note": unnamed.other_text}]


def _row(label: str, share: Frequency) -> BasinRow:
    return {"label": label, "fraction": share.fraction, "low": share.low, "high": share.high}


def recall(request: Request) -> Iterator[Sampled]:
    if not (request.network.nodes and request.solution and request.solution.winding):
        yield {"figure": sentence("There is no pattern to recall.", request.theme)}
        return
    samples = RECALL_SAMPLES // (5 if len(animated_network(request).edges) > MANY_EDGES else 1)
    for found in sample_recall(request.solution, samples=samples, time_limit=request.time_limit):
        yield {
            "progress": found.progress,
            "reason": found.reason,
            "figure": recall_figure(found, request.theme),
        }


def escapes(request: Request) -> Iterator[Sampled]:
    """Mean times to escape from the chosen solution, or why there are none to measure."""
    if not (request.network.edges and request.solution):
        yield {"figure": sentence("There is no solution to escape from.", request.theme)}
        return
    samples = ESCAPE_SAMPLES // (4 if len(animated_network(request).edges) > MANY_EDGES else 1)
    seconds = min(request.time_limit, SAMPLING_SECONDS)
    try:
        for found in sample_escapes(request.solution, None, samples, 0, *swing_of(request), seconds):
            barrier = found.passes.passes[0].barrier if found.passes and found.passes.passes else None
            yield {
                "progress": found.progress,
                "reason": found.reason,
                "figure": escape_figure(found, request.theme),
                "note": _barrier_text(found, barrier) if barrier else "",
            }
    except InputError as error:
        yield {"figure": sentence(str(error), request.theme)}


def _barrier_text(found: Escapes, barrier: float) -> str:
    caveat = " Lower passes may exist." if found.passes and not found.passes.complete else ""
    return f"Out of winding {winding_text(found.solution.winding)}, over a barrier of {barrier:.4g}.{caveat}"


def synchrony(request: Request) -> Iterator[Sampled]:
    if not request.network.edges:
        yield {"figure": sentence("There are no edges to couple the nodes.", request.theme)}
        return
    network, noise = animated_network(request), steady_noise_of(request)
    starts = 1 if len(network.edges) > MANY_EDGES else 4
    note = "A filled mark is a run that locked; the dotted line is your network."
    if not (noise or network.injections.any()):
        note = "With no injections and no noise, K only sets the pace. Add either to see a transition."
    for found in sample_synchrony(network, None, noise, starts, 0, min(request.time_limit, SAMPLING_SECONDS)):
        drawn = synchrony_figure(found, request.theme)
        yield {"progress": found.progress, "reason": found.reason, "figure": drawn, "note": note}
