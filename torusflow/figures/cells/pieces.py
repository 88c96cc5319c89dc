"""A section of the torus as a figure: its cells, their admissible parts and the solutions."""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

import numpy as np

from torusflow.cells.polytope import Polytope, convex_outline
from torusflow.cells.section import Piece, Section
from torusflow.figures.cells.subject import Subject
from torusflow.figures.drawing.base import Figure, figure, sentence
from torusflow.figures.drawing.frames import angle_axis, best_view, flat_frame, solid_frame, with_note
from torusflow.figures.drawing.shapes import Trace, edge_paths
from torusflow.model.arrays import Floats
from torusflow.model.errors import LimitError

# In radians: a piece whose centre is nearer to a wall gets no label.
LABEL_ROOM = 0.22
# A label is tried these shares of the way from the centre to each corner.
LABEL_REACHES = np.array([0, 0.2, 0.35, 0.5, 0.65])
MOST_PINS = 15


@dataclass(frozen=True)
class Look:
    """`apart` moves each piece out by that many times its centre. `compact` suits a small panel."""

    theme: str = "light"
    apart: float = 0.0
    hidden: Collection[tuple[int, ...]] = ()
    compact: bool = False


def section_figure(
    subject: Subject, section: Section, titles: Sequence[str], note: str, look: Look
) -> Figure:
    """The section's pieces, with an axis for each title."""
    try:
        pieces = section.pieces
    except LimitError as error:
        return sentence(str(error), look.theme)
    shown = [piece for piece in pieces if piece.winding not in look.hidden]
    if not shown:
        return sentence("Every cell in this picture is hidden. Show one again.", look.theme)
    reach = 1.02 * max(np.abs(piece.shape.vertices + look.apart * piece.inside).max() for piece in pieces)
    axes = [angle_axis(title, float(reach), 13 if look.compact else 18) for title in titles]
    if section.size < 3:
        band = {"visible": False, "range": [-4 * math.pi, 4 * math.pi], "scaleanchor": False}
        traces, layout = _layers(subject, section, shown, look)[0], flat_frame(*[*axes, band][:2])
    else:
        view = best_view(np.array([piece.inside for piece in pieces]))
        if look.compact:
            traces = _flattened(subject, section, shown, look, view)
            layout = flat_frame({"visible": False}, {"visible": False})
            note = note or ("The whole torus, its cells pulled apart" if len(pieces) > 1 else "")
        else:
            traces, pins = _layers(subject, section, shown, look)
            layout = solid_frame(axes, view[2], pins)
    return figure(traces, with_note(layout, note, look.theme, 11 if look.compact else 14), look.theme)


def _layers(
    subject: Subject, section: Section, pieces: list[Piece], look: Look
) -> tuple[list[Trace], list[Trace]]:
    """The traces, and for solids the annotations that float over them."""
    solid = section.size == 3
    pinned: set[tuple[int, ...]] = set()
    bodies, marks, pins = [], [], []
    for piece in pieces:
        painter, shift = subject.painter(piece.winding, look.theme), look.apart * piece.inside
        marked, part = piece.winding == subject.marked, section.admissible(piece, subject.limits)
        # A solid with something inside is the more transparent.
        alpha = 0.3 if not solid else 0.45 if part is None else 0.16
        bodies += painter.body(piece.shape, shift, "cell", alpha, 2.6 if marked else 1.6)
        if part is not None:
            bodies += painter.body(part, shift, "admissible", 0.6 if solid else 0.72, 1)
        if (dot := subject.dot(section, piece, part)) is not None:
            marks.append(painter.dot(dot + shift, marked))
            if solid:
                pins.append(painter.bead(dot + shift, painter.theme["ink"], 22 if marked else 15))
        if not solid and has_room(piece, 2.2 if look.compact else 1):
            short, long = (12, 10) if look.compact else (24, 16)
            marks.append(
                painter.label(label_place(piece, part) + shift, short if len(painter.name) < 4 else long)
            )
        elif (
            solid
            and piece.winding not in pinned
            and len(pinned) < MOST_PINS
            and (marked or has_room(piece, 0.4))
        ):
            place, lift = (piece.inside, 0) if dot is None else (dot, 28)
            pins.append(painter.pin(place + shift, marked, lift))
            pinned.add(piece.winding)
    return bodies + marks, pins


def _lengths(rows: Floats) -> Floats:
    return np.sqrt((rows * rows).sum(axis=1))


def _clearance(shape: Polytope, places: Floats) -> Floats:
    normals, bounds = shape.halfspaces
    return ((bounds - places @ normals.T) / _lengths(normals)).min(axis=1)


def has_room(piece: Piece, factor: float = 1) -> bool:
    """Whether a label fits into the piece."""
    return bool(_clearance(piece.shape, piece.inside[None])[0] > factor * LABEL_ROOM)


def label_place(
    piece: Piece, part: Polytope | None, favour: Callable[[Floats], Floats] | None = None
) -> Floats:
    """A place with room on all sides, clear of the admissible part's middle, where the solution is."""
    spokes = piece.shape.vertices - piece.inside
    places = piece.inside + (LABEL_REACHES[:, None, None] * spokes).reshape(-1, spokes.shape[1])
    room = _clearance(piece.shape, places)
    if part is not None:
        room = np.minimum(room, 0.45 * _lengths(places - part.centre))
    if favour is not None:
        room = np.minimum(room, 0.5) * favour(places)
    return places[np.argmax(room + 1e-3 * places[:, -1])]


def _flattened(
    subject: Subject, section: Section, pieces: list[Piece], look: Look, view: Floats
) -> list[Trace]:
    """Solids as outlines seen from one side, the farthest first."""
    bodies, marks = [], []
    for piece in sorted(pieces, key=lambda piece: float(view[2] @ piece.inside)):
        painter, shift = subject.painter(piece.winding, look.theme), look.apart * piece.inside
        marked, part = piece.winding == subject.marked, section.admissible(piece, subject.limits)
        for shape, role, alpha in ((piece.shape, "cell", 0.24), (part, "admissible", 0.6)):
            if shape is None or shape.dimension < 3:
                continue
            corners = (shape.vertices + shift) @ view[:2].T
            outline = convex_outline(corners)
            bodies.append(painter.polygon(outline, role, alpha, 0))
            width = 1.5 if marked and role == "cell" else 0.8
            bodies.append(painter.lines(edge_paths(shape, corners), 2, role, width))
        if (dot := subject.dot(section, piece, part)) is not None:
            marks.append(painter.dot(view[:2] @ (dot + shift), marked))
        if len(pieces) <= 7:
            marks.append(painter.label(view[:2] @ (label_place(piece, part) + shift), 11))
    return bodies + marks
