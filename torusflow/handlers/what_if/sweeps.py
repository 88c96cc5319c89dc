"""Handlers for the sweep of any one or two parameters.

The option `axes` lists them as {kind, low, high, log}, with `edge`, or `source` and `target`, as the kind
needs.
"""

import math
from collections.abc import Iterator
from typing import Any, TypedDict

from torusflow.analysis.what_if.following.edits import widest_gamma
from torusflow.analysis.what_if.sweeps.axes import Axis, moved
from torusflow.analysis.what_if.sweeps.counting import staircase_of, widest_search
from torusflow.analysis.what_if.sweeps.parameters import KINDS, Parameter
from torusflow.analysis.what_if.sweeps.sweep import GrowingSweep, Sweep
from torusflow.figures.what_if.counts import staircase_figure
from torusflow.figures.what_if.parameter_axis import parameter_unit
from torusflow.figures.what_if.sweep import MAPS, sweep_figure
from torusflow.formats.document import to_document
from torusflow.graph.basis import basis_of
from torusflow.handlers.replies import Counted, Document, Growing, Plot
from torusflow.handlers.request import Request
from torusflow.handlers.what_if.common import (
    Curves,
    count_data,
    diagram_reply,
    one_search,
    position,
    remembered,
)
from torusflow.model.errors import InputError
from torusflow.model.limits import MAX_MAGNITUDE
from torusflow.model.network import Network
from torusflow.model.options import Options

CURVE_POINTS, SHIFT_POINTS = 41, 49
# The points along a map's side, for networks of up to so many edges. Stable states take longer.
MAP_POINTS, STABLE_MAP_POINTS = {30: 81, 100: 41, math.inf: 21}, 21

# A parameter's kind and what it belongs to, then its ends, its points and whether it has a log axis.
Wanted = tuple[str, tuple[Any, ...], float, float, int, bool]


class Range(TypedDict):
    """scale: from the library's unit to the screen's."""

    label: str
    low: float
    high: float
    current: float | None
    scale: float
    unit: str


class Ranges(TypedDict):
    """base: the network with its parameters at their low ends, so that moving along them changes no sweep."""

    axes: list[Range]
    base: Document


class Swept(Curves, total=False):
    """For a map: the `values` of each axis, the states that are `lowest` somewhere, and what is `solved`."""

    values: list[list[float]]
    lowest: tuple[tuple[int, ...], ...]
    solved: list[list[bool]] | None


class Point(TypedDict):
    network: Document
    ranges: list[tuple[float, float]]


class Step(Counted):
    gamma: float


class Stairs(Growing):
    figure: Plot
    steps: list[Step]


def _axes(request: Request) -> list[Options]:
    axes = request.get("axes")
    if not isinstance(axes, list) or len(axes) not in (1, 2):
        raise InputError("A sweep has one parameter or two. Choose one.")
    return [Options(axis) for axis in axes]


def _owner(network: Network, axis: Options) -> tuple[str, tuple[Any, ...]]:
    kind, ends = axis.choice("kind", tuple(KINDS)), (axis.text("source"), axis.text("target"))
    of = KINDS[kind].of
    return kind, (position(axis, "edge", len(network.edges)),) if of == "edge" else ends[
        : {"node": 1, "pair": 2}.get(of, 0)
    ]


def _parameter(network: Network, axis: Options) -> Parameter:
    kind, owner = _owner(network, axis)
    return KINDS[kind](network, *owner)


def _ends(parameter: Parameter, axis: Options) -> tuple[float, float]:
    (low, high), what = parameter.usual, parameter.kind.replace("gamma", "γ")
    high = axis.number("high", high, -MAX_MAGNITUDE, MAX_MAGNITUDE, f"The highest {what}")
    low = high / 100 if low <= 0 and axis.flag("log") else low
    low = axis.number("low", low, -MAX_MAGNITUDE, MAX_MAGNITUDE, f"The lowest {what}")
    if low >= high:
        scale, unit = _unit(parameter)
        unit = unit if unit in ("", "°") else f" {unit}"
        raise InputError(
            f"The {what} runs from {scale * low:g}{unit} to {scale * high:g}{unit}. Give the lower end first."
        )
    return low, high


def _unit(parameter: Parameter) -> tuple[float, str]:
    scale, unit = parameter_unit(parameter.network, parameter.kind)
    return scale, unit.strip(" ()")


def ranges(request: Request) -> Ranges:
    network, found = request.network, list[Range]()
    base = network
    for axis in _axes(request):
        parameter = _parameter(network, axis)
        (low, high), (scale, unit) = _ends(parameter, axis), _unit(parameter)
        current = None if math.isnan(parameter.current) else parameter.current
        found.append(
            Range(label=parameter.label, low=low, high=high, current=current, scale=scale, unit=unit)
        )
        base = base if parameter.relative else parameter.apply(base, low)
    return {"axes": found, "base": _rounded(to_document(base))}


def _rounded(document: Document) -> Document:
    """An edge's offsets go with its weight, and come back from a change with other rounding."""
    offsets = ("source_offset", "target_offset")
    edges = [
        edge | {key: float(f"{edge[key]:.13g}") for key in offsets if key in edge}
        for edge in document["edges"]
    ]
    return document | {"edges": edges}


def _sweeps(
    network: Network,
    wanted: tuple[Wanted, ...],
    stable: bool,
    follow: tuple[int, ...] | None,
    folds: bool,
    limits: tuple[float, float],
) -> Iterator[Sweep]:
    axes = [Axis.between(KINDS[kind](network, *owner), *span) for kind, owner, *span in wanted]  # type: ignore[arg-type]
    time_limit, search_limit = limits
    # Stable states are seldom proved for a large network, so their searches share the time and don't each
    # take it.
    shared = time_limit if stable else None
    return GrowingSweep(
        network,
        axes,
        stable=stable,
        follow=follow,
        folds=folds,
        time_limit=shared,
        search_limit=search_limit,
        workers=1,
    ).reports()


def sweep(request: Request) -> Iterator[Swept]:
    network, axes, stable = request.network, _axes(request), request.flag("stable")
    side = next(points for most, points in MAP_POINTS.items() if len(network.edges) <= most)
    wanted: list[Wanted] = []
    for axis in axes:
        kind, owner = _owner(network, axis)
        along = SHIFT_POINTS if kind == "shift" else CURVE_POINTS
        points = along if len(axes) == 1 else STABLE_MAP_POINTS if stable else side
        wanted.append((kind, owner, *_ends(_parameter(network, axis), axis), points, axis.flag("log")))
    shown = request.choice("map", MAPS)
    cell = request.integers("follow") if shown == "followed" else None
    follow = tuple(cell) if cell is not None and len(cell) == len(basis_of(network).cycles) else None
    limits = request.time_limit / 2, one_search(request)
    for found in remembered(_sweeps, network, tuple(wanted), stable, follow, request.flag("folds"), limits):
        reply: Swept = {"reason": found.reason, "progress": found.progress}
        if found.diagram is not None:
            yield {**diagram_reply(request, found.diagram, found), **reply}
        else:
            reply["figure"] = sweep_figure(found, shown, theme=request.theme)
            reply["values"] = [axis.values.tolist() for axis in found.axes]
            reply["lowest"], reply["solved"] = (
                found.windings,
                None if found.solved.all() else found.solved.tolist(),
            )
            yield reply


def point(request: Request) -> Point:
    """The network at the option `values`, and what the ranges are called from there."""
    network, axes, values = request.network, _axes(request), request.numbers("values")
    if len(values) != len(axes):
        raise InputError("Give a value for each parameter.")
    parameters = [_parameter(network, axis) for axis in axes]
    spans = []
    for parameter, axis, value in zip(parameters, axes, values, strict=True):
        low, high = (
            float(f"{parameter.rebased(end, value):.6g}") if parameter.relative else end
            for end in _ends(parameter, axis)
        )
        spans.append((low, high))
    return {"network": to_document(moved(network, parameters, values)), "ranges": spans}


def stairs(request: Request) -> Iterator[Stairs]:
    highest = request.number(
        "highest", widest_gamma(request.network), -MAX_MAGNITUDE, MAX_MAGNITUDE, "The highest γ"
    )
    for result in widest_search(request.network, highest, request.time_limit):
        found = staircase_of(result)
        yield {
            "figure": staircase_figure(found, radians=request.flag("radians"), theme=request.theme),
            "steps": [{"gamma": gamma, **count_data(count)} for gamma, count in found.steps],
            "reason": found.reason,
            "progress": result.effort.progress,
        }
