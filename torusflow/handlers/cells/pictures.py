"""Handlers for the pictures of the cells page."""

import math
from collections.abc import Callable
from typing import Any, TypedDict

import numpy as np

from torusflow.cells.cell_map import deepest_point
from torusflow.cells.polytope import Polytope
from torusflow.cells.section import Piece, Section, edge_section, phase_section
from torusflow.cells.tree_axes import Chart, chart_of
from torusflow.figures.cells.loop_space import loop_space_figure
from torusflow.figures.cells.pieces import has_room, label_place
from torusflow.figures.cells.polytopes import slice_figure
from torusflow.figures.cells.subject import Subject
from torusflow.figures.cells.torus import cube_figure, energy_contours, facing, slice_note, too_small
from torusflow.graph.shape import Graph
from torusflow.graph.winding import checked_phases
from torusflow.handlers.cells.options import cycle_of, each, fitting, look_of, nodes_of, subject_of
from torusflow.handlers.replies import Drawn, Plot
from torusflow.handlers.request import Request
from torusflow.model.angles import wrap
from torusflow.model.arrays import Floats
from torusflow.model.checks import finite
from torusflow.model.errors import InputError, LimitError
from torusflow.model.text import winding_text

MOST_AXES_OFFERED, MOST_SLIDERS, MOST_DRAGGED = 400, 40, 240


class Polytopes(Drawn):
    dimensions: int
    apart: int
    axes: list[list[str]]
    edges: list[list[str]]
    held: list[tuple[list[str], float]]
    refusal: str


class Polygons(TypedDict):
    winding: tuple[int, ...]
    label: str
    solved: bool | None
    place: list[float] | None
    roundPlace: list[float] | None
    corners: list[list[float]]
    admissible: list[list[float]] | None
    solution: list[float] | None


class Sheet(TypedDict):
    pieces: list[Polygons]
    contours: list[list[list[float]]]
    marked: tuple[int, ...] | None
    note: str


class Torus(TypedDict, total=False):
    cube: bool
    nodes: list[str]
    apart: int
    figure: Plot
    sentence: str
    sheet: Sheet


class Plane(TypedDict, total=False):
    sentence: str
    row: int
    lengths: list[int]
    ids: tuple[str, ...]
    cycle: list[int]
    theta: list[float]
    pair: list[int]
    anchors: list[int]
    shifts: list[float]
    pieces: list[Polygons]
    crowded: str


def polytopes(request: Request) -> Polytopes:
    """The figure, and what its controls show: the axes, the edges to choose from and the angles held."""
    subject = subject_of(request)
    basis, graph = subject.basis, subject.basis.graph
    count = min(fitting(lambda: request.integer("dimensions", 3, 2, 3), 3), len(graph.tree_links))
    chart, refusal = _chart(request, subject, count)
    axes = tuple(chart.links[:count].tolist())
    point = chart.point(_through(subject, lambda theta: edge_section(basis, chart, count, theta)), basis)
    places = {link: place for place, link in enumerate(chart.links.tolist())}
    for link, angle in each(request, "held", lambda entry: _held(subject, entry)):
        if link in places:
            point[places[link]] = angle
    look = look_of(request, 70 if count == 3 else 0)
    # Angles far from the axes move no wall, so on a large network the nearest get the sliders.
    others = sorted(_nearest(graph, axes, chart.links[count:].tolist())[:MOST_SLIDERS])
    offered = sorted(_nearest(graph, axes, list(range(graph.link_count)))[:MOST_AXES_OFFERED])
    return {
        "figure": slice_figure(subject, axes, chart.phases(point, basis), look),
        "dimensions": len(chart.links),
        "apart": round(100 * look.apart),
        "axes": [_ends(subject, link) for link in axes],
        "edges": [_ends(subject, link) for link in offered],
        "held": [(_ends(subject, link), float(point[places[link]])) for link in others],
        "refusal": refusal,
    }


def _chart(request: Request, subject: Subject, count: int) -> tuple[Chart, str]:
    """The wanted axes, filled up from the default ones, and why one was left out."""
    graph, refusal = subject.basis.graph, ""
    wanted, default = each(request, "axes", subject.link)[:count], subject.axes(count)
    axes: tuple[int, ...] = ()
    for link in dict.fromkeys([*wanted, *default]) if wanted else ():
        try:
            axes = tuple(chart_of(graph, (*axes, link)).links[: min(len(axes) + 1, count)].tolist())
        except InputError as error:
            refusal = str(error) if link in wanted else refusal
    return chart_of(graph, axes or default), refusal


def _held(subject: Subject, entry: Any) -> tuple[int, float]:
    if not isinstance(entry, list) or len(entry) != 2:
        raise InputError("A held angle is an edge and a number.")
    # An angle of exactly π would be taken for −π, across the wall.
    limit = math.pi - 1e-6
    return subject.link(entry[0]), min(max(finite(entry[1], "A held angle"), -limit), limit)


def _outwards(graph: Graph, start: list[int]) -> dict[int, int]:
    """The nodes in the order of their distance from `start`, each with the one it is reached from."""
    reached, order = {node: node for node in start}, list(start)
    for node in order:
        new = [other for other in graph.neighbours[node] if other not in reached]
        reached |= dict.fromkeys(new, node)
        order += new
    return reached


def _nearest(graph: Graph, axes: tuple[int, ...], links: list[int]) -> list[int]:
    """The links in the order of their distance from the axes."""
    order = list(
        _outwards(graph, [int(end) for link in axes for end in (graph.sources[link], graph.targets[link])])
    )
    rank = np.full(graph.size, len(order))
    rank[order] = np.arange(len(order))
    reach = np.maximum(rank[graph.sources], rank[graph.targets])
    return sorted(links, key=reach.__getitem__)


def _ends(subject: Subject, link: int) -> list[str]:
    graph, ids = subject.basis.graph, subject.network.ids
    return [ids[graph.sources[link]], ids[graph.targets[link]]]


def _through(subject: Subject, section_at: Callable[[Floats], Section]) -> Floats:
    """The solution's phases, or, if their slice misses the marked cell, phases deep inside that."""
    theta, marked = subject.phases(), subject.marked
    if not marked or (subject.solution and subject.solution.winding == marked):
        return theta
    if fitting(lambda: any(piece.winding == marked for piece in section_at(theta).pieces), False):
        return theta
    found = subject.result.solutions.find(marked) if subject.result else None
    deepest = (0.0, found.theta) if found else deepest_point(subject.basis, marked)
    return deepest[1] if deepest else theta


def torus(request: Request) -> Torus:
    """The cube as a figure, or the doughnut as a flat sheet, which the browser bends."""
    subject, cube, look = subject_of(request), request.get("shape") == "cube", look_of(request, 35)
    nodes = nodes_of(request, subject, subject.nodes(3 if cube else 2))
    theta = _through(subject, lambda theta: phase_section(subject.basis, nodes, theta))
    ids = [subject.network.ids[node] for node in nodes]
    reply: Torus = {"cube": cube, "nodes": ids, "apart": round(100 * look.apart)}
    if cube:
        return reply | {"figure": cube_figure(subject, nodes, theta, look)}
    if reason := too_small(subject, nodes, 2):
        return reply | {"sentence": reason}
    section = phase_section(subject.basis, nodes, theta)
    try:
        shown = [piece for piece in section.pieces if piece.winding not in look.hidden]
    except LimitError as error:
        return reply | {"sentence": str(error)}
    paths = energy_contours(subject.network, section) if request.get("energy") is True else []
    sheet: Sheet = {
        "pieces": [_polygons(subject, section, piece) for piece in shown],
        "contours": [path.round(3).tolist() for path in paths],
        "marked": subject.marked,
        "note": slice_note(subject, 2, request.get("energy") is True),
    }
    return reply | {"sheet": sheet}


def loop_space(request: Request) -> Drawn:
    return {"figure": loop_space_figure(request.result, request.solution, theme=request.theme)}


def plane(request: Request) -> Plane:
    """For dragging: a cycle, phases to start from, and the cells over two of them as polygons."""
    subject = subject_of(request)
    network, basis, row = subject.network, subject.basis, cycle_of(request, subject)
    if not basis.cycles:
        words = "Without a cycle there is nothing to wind round. Close a ring in the studio."
        return {"sentence": subject.nothing_to_draw() or words}
    cycle = list(basis.cycles[row])
    menu: Plane = {"row": row, "lengths": basis.lengths.tolist()}
    if len(cycle) > MOST_DRAGGED:
        return menu | {"sentence": f"This cycle has over {MOST_DRAGGED} nodes, too many to drag one by one."}
    theta = fitting(lambda: checked_phases(network, request.numbers("phases")), None)
    theta = wrap(_start(request, subject, cycle) if theta is None else theta)
    pair = nodes_of(request, subject, cycle[1:3])
    # Each phase is measured from a neighbour that is held, which puts that edge's wall on the border.
    anchors = [_anchor(subject, node, pair, cycle) for node in pair]
    origin = theta.copy()
    origin[pair] = theta[anchors]
    section = Section(basis, origin, phase_section(basis, pair, theta).moves)
    reply: Plane = menu | {
        "ids": network.ids,
        "cycle": cycle,
        "theta": theta.tolist(),
        "pair": pair,
        "anchors": anchors,
        # For each step round the cycle, the part of it that a shifter takes.
        "shifts": (basis.signs * basis.shifts[basis.links])[
            basis.starts[row] : basis.starts[row + 1]
        ].tolist(),
    }
    try:
        return reply | {"pieces": [_polygons(subject, section, piece) for piece in section.pieces]}
    except LimitError as error:
        return reply | {"pieces": [], "crowded": str(error)}


def _anchor(subject: Subject, node: int, pair: list[int], cycle: list[int]) -> int:
    neighbours = sorted(subject.basis.graph.neighbours[node], key=lambda other: other not in cycle)
    return next(other for other in neighbours + cycle if other not in pair)


def _start(request: Request, subject: Subject, cycle: list[int]) -> Floats:
    """The marked cell's phases. Before any is chosen, a cycle whose beads would crowd is fanned out."""
    theta = subject.phases()
    if subject.marked and (subject.solution is None or subject.solution.winding != subject.marked):
        deepest = deepest_point(subject.basis, subject.marked)
        return deepest[1] if deepest else theta
    if request.get("winding") is None and np.abs(wrap(theta[cycle] - theta[cycle[0]])).max() < 1:
        places, shift = np.arange(len(cycle)), np.zeros(len(theta))
        shift[cycle] = (
            min(0.65, 4.6 / len(cycle)) * np.minimum(places, 0.7 * places[::-1] + 0.7) - theta[cycle]
        )
        # The other nodes go along with the nearest on the cycle, so that few edges are stretched.
        for node, nearer in _outwards(subject.basis.graph, cycle).items():
            shift[node] = shift[nearer]
        return theta + shift
    return theta


def _polygons(subject: Subject, section: Section, piece: Piece) -> Polygons:
    part = section.admissible(piece, subject.limits)
    dot, roomy = subject.dot(section, piece, part), has_room(piece, 1.5)
    return {
        "winding": piece.winding,
        "label": winding_text(piece.winding),
        "solved": subject.solved(piece.winding),
        "place": label_place(piece, part).tolist() if roomy else None,
        "roundPlace": label_place(piece, part, facing).tolist() if roomy else None,
        "corners": _corners(piece.shape),
        "admissible": _corners(part) if part else None,
        "solution": None if dot is None else dot.tolist(),
    }


def _corners(shape: Polytope) -> list[list[float]]:
    return (shape.vertices[shape.faces[0]] if shape.faces else shape.vertices).tolist()
