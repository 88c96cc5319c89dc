"""The winding cells as polytopes, with their admissible parts and the solutions inside."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial import ConvexHull

from torusflow.figures.base import Figure, figure, sentence
from torusflow.figures.frames import angle_axis, best_view, flat_frame, link_title, solid_frame, with_note
from torusflow.figures.shapes import Painter, Trace, edge_paths
from torusflow.geometry.basis import basis_of
from torusflow.geometry.chart import chart_of, telling_axes
from torusflow.geometry.polytope import Polytope
from torusflow.geometry.section import Piece, Section, edge_section
from torusflow.model.arrays import Floats
from torusflow.model.errors import LimitError
from torusflow.solver.result import Result
from torusflow.solver.solution import Solution

# A piece with less than this share of the picture has no room for a label.
LABEL_SHARE = {2: 0.012, 3: 0.004}


@dataclass(frozen=True)
class Scene:
    """A section and what to draw in it. `apart` moves each piece out by that many times its centre."""

    section: Section
    result: Result
    solution: Solution | None
    theme: str
    apart: float = 0.0
    hidden: Collection[tuple[int, ...]] = ()
    compact: bool = False

    def dot(self, piece: Piece, part: Polytope | None) -> Floats | None:
        """Where the piece's solution is, if it has one in this section."""
        found = None if part is None else self.result.solutions.find(piece.winding)
        point = None if found is None else self.section.locate(found.theta)
        return point if point is not None and piece.shape.contains(point) else None

    def painter(self, piece: Piece) -> Painter:
        if self.result.solutions.position(piece.winding) is not None:
            return Painter(piece.winding, self.theme, "has a solution")
        return Painter(piece.winding, self.theme, "no solution" + ("" if self.result.complete else " found"))

    def chosen(self, piece: Piece) -> bool:
        return self.solution is not None and self.solution.winding == piece.winding


def cell_figure(
    result: Result, solution: Solution | None = None, *, theme: str = "light", compact: bool = False
) -> Figure:
    """The cells: whole for up to 4 nodes, and above that an exact 2-D slice through the solution.

    `compact` suits a small panel, and draws solids flat, which needs no WebGL.

    >>> from torusflow import gallery, solve
    >>> drawn = cell_figure(solve(gallery.load("pentagon")))
    >>> sorted({trace["meta"]["winding"][0] for trace in drawn["data"]})
    [-1, 0, 1]
    """
    return slice_figure(result, solution, default_axes(result), theme=theme, compact=compact)


def default_axes(result: Result, count: int | None = None) -> tuple[int, ...]:
    """Links for axes that cross into the cell of a winding solution, whichever solution is chosen."""
    basis = basis_of(result.network)
    count = count or (3 if len(basis.graph.tree_links) == 3 else 2)
    return telling_axes(basis, count, telling_winding(result))


def telling_winding(result: Result) -> tuple[int, ...]:
    return result.solutions[1].winding if result.count > 1 else ()


def slice_figure(
    result: Result,
    solution: Solution | None,
    axes: Sequence[int],
    *,
    through: Floats | None = None,
    apart: float | None = None,
    hidden: Collection[tuple[int, ...]] = (),
    theme: str = "light",
    compact: bool = False,
) -> Figure:
    """The cells over the angles of the links `axes`; the others are held as at `through`, or the solution."""
    network, basis = result.network, basis_of(result.network)
    if not axes:
        start = "Lone nodes have no angles between them." if network.nodes else "The network is empty."
        return sentence(f"{start} Join three nodes in a ring to cut the torus into cells.", theme)
    chart = chart_of(basis.graph, tuple(axes))
    theta = through if through is not None else solution.theta if solution else np.zeros(len(network.nodes))
    section = edge_section(basis, chart, len(axes), theta)
    if len(axes) == 1:  # An interval is drawn as a band.
        section = Section(basis, section.origin, np.vstack([section.moves, 0 * section.moves]))
    apart = (0.55 if len(axes) == 3 else 0.0) if apart is None else apart
    scene = Scene(section, result, solution, theme, apart, hidden, compact)
    note = "No cycle, so the whole torus is one cell" if not basis.cycles else ""
    if len(axes) < len(chart.links):
        where = " through the solution" if solution and section.locate(solution.theta) is not None else ""
        note = f"A slice{where}: {len(axes)} of {len(chart.links):,} dimensions"
        note = note if basis.cycles else f"One cell, as there is no cycle; a {len(axes)}-D slice"
    return section_figure(scene, [link_title(network, link) for link in axes], note)


def section_figure(scene: Scene, titles: Sequence[str], note: str) -> Figure:
    """Any section's pieces, with an axis for each title."""
    try:
        pieces = scene.section.pieces
    except LimitError as error:
        return sentence(str(error), scene.theme)
    shown = [piece for piece in pieces if piece.winding not in scene.hidden]
    reach = 1.02 * max(np.abs(p.shape.vertices + scene.apart * p.inside).max() for p in pieces)
    axes = [angle_axis(title, float(reach), 13 if scene.compact else 17) for title in titles]
    if scene.section.size == 3 and scene.compact:
        traces, layout = _flattened(scene, shown), flat_frame({"visible": False}, {"visible": False})
        note = note or ("The whole torus, its cells pulled apart" if len(pieces) > 1 else "")
    else:
        traces = _layers(scene, shown)
        band = {"visible": False, "range": [-4 * math.pi, 4 * math.pi], "scaleanchor": False}
        centres = np.array([piece.inside for piece in pieces])
        layout = (
            solid_frame(axes, best_view(centres)[2]) if len(axes) == 3 else flat_frame(*[*axes, band][:2])
        )
    layout = with_note(layout, note, scene.theme, 11 if scene.compact else 14)
    return figure(traces, layout | {"uirevision": len(titles)}, scene.theme)


def _layers(scene: Scene, pieces: list[Piece]) -> list[Trace]:
    section, solid = scene.section, scene.section.size == 3
    bodies, marks = [], []
    for piece in pieces:
        painter, shift, chosen = scene.painter(piece), scene.apart * piece.inside, scene.chosen(piece)
        alpha = (0.2 if chosen else 0.34) if solid else 0.3
        body = painter.body(piece.shape, shift, "cell", alpha, 2.6 if chosen else 1.4)
        if (part := section.admissible(piece, scene.result.gamma)) is not None:
            body += painter.body(part, shift, "admissible", 0.5 if solid else 0.72, 1)
        dot, mark = scene.dot(piece, part), []
        share = piece.shape.volume / (2 * math.pi) ** section.size
        if share > LABEL_SHARE[section.size] * (3 if scene.compact else 1):
            size = (12 if scene.compact else 20) - (0 if len(painter.name) < 8 else 2 if scene.compact else 5)
            mark.append(painter.label(_label_place(piece, part) + shift, size))
        if dot is not None:
            mark.append(painter.dot(dot + shift, chosen))
        for trace in body + mark:
            trace["meta"]["centre"] = piece.inside.round(5).tolist()
        bodies += body
        marks += mark
    return bodies + marks


def _label_place(piece: Piece, part: Polytope | None) -> Floats:
    """A place with room on all sides, clear of the admissible part's middle, where the solution is."""
    shape = piece.shape
    if part is None:
        return piece.inside
    spokes = shape.vertices - piece.inside
    places = piece.inside + np.vstack([reach * spokes for reach in (0, 0.2, 0.35, 0.5, 0.65)])
    normals, bounds = shape.halfspaces
    walls = ((bounds - places @ normals.T) / np.linalg.norm(normals, axis=1)).min(axis=1)
    room = np.minimum(walls, 0.45 * np.linalg.norm(places - part.centre, axis=1))
    return places[np.argmax(room + 1e-3 * places[:, -1])]


def _flattened(scene: Scene, pieces: list[Piece]) -> list[Trace]:
    """Solids as outlines seen from one side, the farthest first."""
    bodies, marks, view = [], [], best_view(np.array([piece.inside for piece in pieces]))
    for piece in sorted(pieces, key=lambda piece: float(view[2] @ piece.inside)):
        painter, shift, chosen = scene.painter(piece), 1.5 * scene.apart * piece.inside, scene.chosen(piece)
        part = scene.section.admissible(piece, scene.result.gamma)
        for shape, role, alpha in ((piece.shape, "cell", 0.24), (part, "admissible", 0.6)):
            if shape is None or shape.dimension < 3:
                continue
            corners = (shape.vertices + shift) @ view[:2].T
            bodies.append(
                painter.polygon(corners[ConvexHull(corners, qhull_options="QJ").vertices], role, alpha, 0)
            )
            width = 1.5 if chosen and role == "cell" else 0.8
            bodies.append(painter.lines(edge_paths(shape, corners), 2, role, width))
        if (dot := scene.dot(piece, part)) is not None:
            marks.append(painter.dot(view[:2] @ (dot + shift), chosen))
        if len(pieces) <= 7:
            marks.append(painter.label(view[:2] @ (_label_place(piece, part) + shift), 11))
    return bodies + marks
