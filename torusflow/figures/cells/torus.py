"""The torus itself: two phases on a doughnut that unrolls, and three in a cube."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from torusflow.cells.mesh import along, chained, fill, level_set
from torusflow.cells.polytope import Polytope
from torusflow.cells.section import Section, phase_section
from torusflow.figures.cells.pieces import Look, has_room, label_place, section_figure
from torusflow.figures.cells.subject import Subject
from torusflow.figures.drawing.base import Figure, colours, figure, sentence
from torusflow.figures.drawing.frames import Layout, phase_title, with_note
from torusflow.figures.drawing.shapes import Painter, Trace, blend, coordinates, mesh, strokes
from torusflow.graph.links import links_of
from torusflow.graph.winding import Phases
from torusflow.model.angles import TURN, wrap
from torusflow.model.arrays import Floats
from torusflow.model.checks import finite
from torusflow.model.errors import InputError, LimitError
from torusflow.model.network import Network
from torusflow.solver import Result, Solution

# The doughnut's radii, lean and twist, and its scale when flat; the page's script has the same.
RING, TUBE, TILT, TWIST, FLAT = 2.3, 1.0, 0.72, 3.62, 0.88
FLAT_FROM = 0.93
SPACING = TURN / 56
CONTOURS = 11
SHEEN = {"ambient": 0.68, "diffuse": 0.46, "specular": 0.12, "roughness": 0.55, "fresnel": 0.1}
LAMP = {"x": -3e4, "y": 6e4, "z": -1e5}
SQUARE = Polytope(np.eye(2), np.full(2, -math.pi), np.full(2, math.pi))
Nodes = Sequence[str | int] | None


def torus_figure(
    source: Network | Result,
    solution: Solution | None = None,
    *,
    nodes: Nodes = None,
    through: Phases | None = None,
    unroll: float = 0.0,
    energy: bool = False,
    theme: str = "light",
) -> Figure:
    """The cells painted on the doughnut of two nodes' phases.

    Parameters
    ----------
    source : Network or Result
        A result adds its solutions to the picture.
    solution : Solution, optional
        The one to mark.
    nodes : two node ids, optional
    through : array or dict, optional
        The phases at which all else is held. By default they are the solution's.
    unroll : float
        From 0, the doughnut, to 1, which opens it into a square.
    energy : bool
        Whether to add the energy's contours.
    theme : {"light", "dark"}

    Returns
    -------
    Figure

    Examples
    --------
    >>> from torusflow import gallery
    >>> "scene" in torus_figure(gallery.load("triangle"), unroll=0.5)["layout"]
    True
    """
    subject = Subject.of(source, solution)
    if not 0 <= finite(unroll, "unroll") <= 1:
        raise InputError(f"unroll is {unroll:g}. Give a number from 0 to 1.")
    drawn = _sheet_figure(subject, _checked(subject, nodes, 2), subject.phases(through), energy, Look(theme))
    for trace in drawn["data"]:
        points = bend(np.array([trace[axis] for axis in "xyz"], dtype=float).T, unroll).round(4)
        trace.update(
            zip(
                "xyz", [[None if math.isnan(x) else x for x in row] for row in points.T.tolist()], strict=True
            )
        )
        trace["visible"] = trace["meta"]["role"] != ("round" if unroll >= FLAT_FROM else "flat")
    return drawn


def phase_cube_figure(
    source: Network | Result,
    solution: Solution | None = None,
    *,
    nodes: Nodes = None,
    through: Phases | None = None,
    apart: float = 0.0,
    theme: str = "light",
) -> Figure:
    """The cells in the cube of three nodes' phases. Its faces are glued, so a cell has several pieces.

    Parameters
    ----------
    source : Network or Result
        A result adds its solutions to the picture.
    solution : Solution, optional
        The one to mark.
    nodes : three node ids, optional
    through : array or dict, optional
        The phases at which all else is held. By default they are the solution's.
    apart : float
        How far to pull the cells away from each other.
    theme : {"light", "dark"}

    Returns
    -------
    Figure

    Examples
    --------
    >>> from torusflow import gallery
    >>> "scene" in phase_cube_figure(gallery.load("square"))["layout"]
    True
    """
    subject = Subject.of(source, solution)
    look = Look(theme, finite(apart, "apart"))
    return cube_figure(subject, _checked(subject, nodes, 3), subject.phases(through), look)


def _checked(subject: Subject, nodes: Nodes, count: int) -> list[int]:
    if nodes is None:
        return subject.nodes(count)
    chosen = [subject.node(name) for name in nodes]
    if len(chosen) != count or len(set(chosen)) != count:
        raise InputError(f"This figure shows the phases of {count} nodes. Give that many different ids.")
    return chosen


def too_small(subject: Subject, nodes: list[int], count: int) -> str:
    few = f"This picture needs the phases of {count} nodes. Add another." if len(nodes) < count else ""
    return subject.nothing_to_draw() or few


def slice_note(subject: Subject, count: int, energy: bool = False) -> str:
    if energy and subject.network.lossy:
        return "No contours: a network with losses has no energy"
    held = len(subject.network.nodes) - count
    if not subject.basis.cycles:
        return "No cycle, so the whole torus is one cell" + ("; this is a slice of it" if held > 1 else "")
    if held > 1:
        return f"A slice: {count} phases turn and the other {held:,} are held"
    return "The whole torus" + (": one phase is held, as only differences count" if held else "")


def cube_figure(subject: Subject, nodes: list[int], theta: Floats, look: Look) -> Figure:
    if reason := too_small(subject, nodes, 3):
        return sentence(reason, look.theme)
    titles = [phase_title(subject.network, node) for node in nodes]
    return section_figure(
        subject, phase_section(subject.basis, nodes, theta), titles, slice_note(subject, 3), look
    )


def bend(points: Floats, unroll: float) -> Floats:
    """Rows of (first phase, second phase, height over the sheet), on the way from doughnut to square.

    The ring opens into a tube during the first half, and the tube into a sheet during the second.
    """
    u, v, height = points.T
    ring, tube = max(1 - 2 * unroll, 1e-6), max(min(2 - 2 * unroll, 1), 1e-6)
    ring_radius, tube_radius = (FLAT + (RING - FLAT) * ring) / ring, (FLAT + (TUBE - FLAT) * tube) / tube
    # Half a turn of the ring and of the tube brings the corners, where the cells meet, to the front.
    round_tube, round_ring = tube * (v + TWIST * ring), ring * u
    up = (tube_radius + height) * np.sin(round_tube)
    reach = ring_radius + (tube_radius + height) * np.cos(round_tube) - tube_radius + TUBE * tube
    right, back = _turned(
        reach * np.sin(round_ring), ring_radius - RING * ring - reach * np.cos(round_ring), math.pi * ring
    )
    return np.column_stack([right, *_turned(back, up, TILT * tube)])


def _turned(x: Floats, y: Floats, angle: float) -> tuple[Floats, Floats]:
    return x * math.cos(angle) - y * math.sin(angle), x * math.sin(angle) + y * math.cos(angle)


def facing(points: Floats) -> Floats:
    """How squarely points of the closed doughnut face the eye, from 0 to 2."""
    return 1 + bend(_lifted(points, 0), 0)[:, 1] - bend(_lifted(points, 1), 0)[:, 1]


def _sheet_figure(subject: Subject, nodes: list[int], theta: Floats, energy: bool, look: Look) -> Figure:
    """The doughnut's traces before `bend`: x and y are the phases, and z lifts a mark off the sheet."""
    if reason := too_small(subject, nodes, 2):
        return sentence(reason, look.theme)
    section, traces = phase_section(subject.basis, nodes, theta), []
    try:
        pieces = [piece for piece in section.pieces if piece.winding not in look.hidden]
    except LimitError as error:
        return sentence(str(error), look.theme)
    for piece in pieces:
        painter, marked = subject.painter(piece.winding, look.theme), piece.winding == subject.marked
        part = section.admissible(piece, subject.limits)
        traces += _patch(painter, piece.shape, "cell", 0, 6 if marked else 4)
        if part is not None:
            traces += _patch(painter, part, "admissible", 0.014, 3)
        if has_room(piece, 1.6):
            size = 24 if len(painter.name) < 4 else 15
            traces.append(painter.label(np.append(label_place(piece, part, facing), 0.3), size))
        if (dot := subject.dot(section, piece, part)) is not None:
            traces.append(painter.dot(np.append(dot, 0.12), marked))
    if energy and not subject.network.lossy:
        traces.append(_contours(energy_contours(subject.network, section), look.theme))
    traces += _axes([phase_title(subject.network, node) for node in nodes], look.theme)
    hidden, ratios = {"visible": False, "range": [-4, 4]}, dict.fromkeys("xyz", 2.1)
    camera = {"eye": {"x": 0, "y": -2, "z": 0}, "projection": {"type": "orthographic"}}
    scene: Layout = {
        "xaxis": hidden,
        "yaxis": hidden,
        "zaxis": hidden,
        "aspectmode": "manual",
        "aspectratio": ratios,
    }
    scene |= {"camera": camera, "dragmode": "turntable"}
    layout = {"scene": scene, "showlegend": False, "margin": {"l": 0, "r": 0, "t": 0, "b": 0}}
    return figure(traces, with_note(layout, slice_note(subject, 2, energy), look.theme, 14), look.theme)


def _lifted(points: Floats, height: float) -> Floats:
    return np.column_stack([points, np.full(len(points), height)])


def _patch(painter: Painter, shape: Polytope, role: str, height: float, width: float) -> list[Trace]:
    if shape.dimension == 0:
        return [painter.speck(np.append(shape.centre, 0.1), role)]
    corners = shape.vertices
    rims = [_lifted(along(corners[a], corners[b], SPACING / 2), height + 0.016) for a, b in shape.edges]
    outline = painter.lines(rims, 3, role, width)
    if shape.dimension == 1:
        return [outline]
    points, triangles = fill(shape, SPACING)
    colour = blend(painter.colour, painter.theme["paper"], 0.42 if role == "cell" else 0)
    surface = mesh(_lifted(points, height), triangles, colour, 1) | {
        "flatshading": False,
        "lighting": SHEEN,
        "lightposition": LAMP,
    }
    return [painter.tagged(surface, role), outline]


def energy_contours(network: Network, section: Section) -> list[Floats]:
    """Paths of equal elastic energy over a section of two phases; none if there are losses."""
    if network.lossy:
        return []
    points, triangles = fill(SQUARE, SPACING)
    energy = partial(_energy, network, section)
    values = energy(points)
    levels = np.linspace(values.min(), values.max(), CONTOURS + 2)[1:-1]
    return [
        path for level in levels for path in chained(*level_set(points, triangles, values, level, energy))
    ]


def _contours(paths: list[Floats], theme: str) -> Trace:
    line = {"color": blend(colours(theme)["ink"], colours(theme)["paper"], 0.25), "width": 2}
    return strokes([_lifted(path, 0.03) for path in paths], 3) | {"line": line, "meta": {"role": "energy"}}


def _energy(network: Network, section: Section, points: Floats) -> Floats:
    """Σ a·H(δ) at each point, over the edges whose angles vary in the section."""
    total, graph = np.zeros(len(points)), section.basis.graph
    links, offsets = graph.edge_link, graph.edge_sign * links_of(network).edge_offsets
    for number in np.flatnonzero(np.abs(section.slopes[links]).sum(axis=1)):
        edge, link = network.edges[number], links[number]
        total += edge.weight * edge.function.energy(
            wrap(section.start[link] + offsets[number] + points @ section.slopes[link])
        )
    return total


def _axes(titles: list[str], theme: str) -> list[Trace]:
    """An arrow for each phase: on the doughnut's front, and beside the square once it is flat."""
    ink, side = colours(theme)["ink"], math.pi + 0.2
    sets = {
        "round": [((-2.7, -2.7), (-2.35, -2.7), (-2.22, -2.7)), ((-2.7, -2.7), (-2.7, -1.9), (-2.7, -1.62))],
        "flat": [
            ((-math.pi, -side), (math.pi, -side), (0, -side - 0.3)),
            ((-side, -math.pi), (-side, math.pi), (-side - 0.35, 0)),
        ],
    }
    traces = []
    for role, arrows in sets.items():
        for axis, (start, end, place) in enumerate(np.array(arrows)):
            barbs = np.array([[-0.17, -0.1], [0, 0], [-0.17, 0.1]])[:, :: -1 if axis else 1]
            head = end + barbs / [RING + TUBE if role == "round" else 1, 1]
            lines = strokes([_lifted(along(start, end, SPACING / 2), 0.05), _lifted(head, 0.05)], 3)
            words = [(place, titles[axis])]
            if role == "flat":
                words += [(place + start - (start + end) / 2, "−π"), (place + end - (start + end) / 2, "π")]
            text = coordinates(_lifted(np.array([at for at, _ in words]), 0.2 if role == "round" else 0))
            text |= {"mode": "text", "text": [word for _, word in words], "textposition": "middle center"}
            common = {"meta": {"role": role}, "hoverinfo": "skip"}
            traces.append(lines | common | {"line": {"color": ink, "width": 4}})
            traces.append(text | common | {"textfont": {"size": 22, "color": ink}})
    return traces
