"""The winding cells as polytopes, with their admissible parts and the solutions inside."""

from collections.abc import Iterable, Sequence

import numpy as np

from torusflow.cells.section import Section, edge_section
from torusflow.cells.tree_axes import chart_of
from torusflow.figures.cells.pieces import Look, section_figure
from torusflow.figures.cells.subject import Subject
from torusflow.figures.drawing.base import Figure, sentence
from torusflow.figures.drawing.frames import link_title
from torusflow.graph.winding import Phases
from torusflow.model.arrays import Floats
from torusflow.model.checks import finite
from torusflow.model.errors import InputError
from torusflow.model.network import Network
from torusflow.solver import Result, Solution


def cell_figure(
    result: Result, solution: Solution | None = None, *, theme: str = "light", compact: bool = False
) -> Figure:
    """The cells: whole for up to 4 nodes, and above that an exact 2-D slice through the solution.

    Parameters
    ----------
    result : Result
    solution : Solution, optional
        The one to mark.
    theme : {"light", "dark"}
    compact : bool
        Suits a small panel, and draws solids flat, which needs no WebGL.

    Returns
    -------
    Figure

    Examples
    --------
    >>> from torusflow import gallery, solve
    >>> drawn = cell_figure(solve(gallery.load("pentagon")))
    >>> sorted({trace["meta"]["winding"][0] for trace in drawn["data"]})
    [-1, 0, 1]
    """
    subject = Subject.of(result, solution)
    solid = len(subject.basis.graph.tree_links) == 3
    look = Look(theme, solid * (0.8 if compact else 0.6), compact=compact)
    return slice_figure(subject, subject.axes(3 if solid else 2), subject.phases(), look)


def polytope_figure(
    source: Network | Result,
    solution: Solution | None = None,
    *,
    axes: int | Sequence[tuple[str | int, str | int]] = 3,
    through: Phases | None = None,
    apart: float = 0.0,
    hidden: Iterable[Sequence[int]] = (),
    theme: str = "light",
) -> Figure:
    """The cells as polytopes over the angles of two or three edges.

    Parameters
    ----------
    source : Network or Result
        A result adds its solutions to the picture.
    solution : Solution, optional
        The one to mark.
    axes : int or list of (source, target)
        Those edges, or how many to choose.
    through : array or dict, optional
        The phases at which all else is held. By default they are the solution's.
    apart : float
        How far to pull the cells away from each other.
    hidden : iterable of winding vectors
        Cells to leave out.
    theme : {"light", "dark"}

    Returns
    -------
    Figure

    Examples
    --------
    >>> from torusflow import gallery
    >>> drawn = polytope_figure(gallery.load("square"), apart=0.3)
    >>> "scene" in drawn["layout"]
    True
    """
    subject = Subject.of(source, solution)
    if (axes if isinstance(axes, int) else len(axes)) not in (2, 3):
        raise InputError("A slice has 2 or 3 axes. Give that number, or that many edges.")
    links = subject.axes(axes) if isinstance(axes, int) else tuple(map(subject.link, axes))
    look = Look(theme, finite(apart, "apart"), {tuple(winding) for winding in hidden})
    return slice_figure(subject, links, subject.phases(through), look)


def slice_figure(subject: Subject, axes: tuple[int, ...], theta: Floats, look: Look) -> Figure:
    """The cells over the angles of the links `axes`, with the others held as at `theta`."""
    if reason := subject.nothing_to_draw():
        return sentence(reason, look.theme)
    basis, solution = subject.basis, subject.solution
    chart = chart_of(basis.graph, axes)
    section = edge_section(basis, chart, len(axes), theta)
    if len(axes) == 1:  # An interval is drawn as a band.
        section = Section(basis, section.origin, np.vstack([section.moves, 0 * section.moves]))
    note = "" if basis.cycles else "No cycle, so the whole torus is one cell"
    if len(axes) < len(chart.links):
        where = " through the solution" if solution and section.locate(solution.theta) is not None else ""
        note = f"A slice{where}" + f": {len(axes)} of {len(chart.links):,} dimensions" * (not look.compact)
        note = note if basis.cycles else f"One cell, as there is no cycle; a {len(axes)}-D slice"
    return section_figure(subject, section, [link_title(subject.network, link) for link in axes], note, look)
