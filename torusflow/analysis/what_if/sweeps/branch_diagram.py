"""The branch diagram: each cell's solution against the load."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from torusflow.analysis.what_if.capacity.cell_capacity import Capacities, CellCapacity
from torusflow.analysis.what_if.following.blend import Blend
from torusflow.analysis.what_if.following.diagram import Curve, Diagram, Extension, round_step
from torusflow.analysis.what_if.following.edits import with_load
from torusflow.analysis.what_if.following.equations import MAX_NODES, solution_at
from torusflow.analysis.what_if.following.folds import Continuation
from torusflow.model.checks import whole
from torusflow.model.errors import ConvergenceError
from torusflow.progress import Shortfall, Status, Work, last, paced, shortfall

DRAWN_CELLS = 12
# A branch is left at this multiple of the network's capacity.
HIGHEST_LOAD = 1000.0


def branches(capacities: Capacities, *, limit: int = DRAWN_CELLS, folds: bool = False) -> Diagram:
    """Each cell's solution against the load, as a curve for each of its ranges.

    Parameters
    ----------
    capacities : Capacities
    limit : int
        How many of the cells of highest capacity are drawn. The cell without winding always is.
    folds : bool
        Whether to continue each curve past the limits: as a stable state up to its fold, and from there
        as the unstable state that it meets. Networks of more than 400 nodes are not continued.

    Returns
    -------
    Diagram

    Examples
    --------
    >>> from torusflow import analysis, gallery
    >>> found = analysis.capacities(gallery.load("ring12-symmetric"))
    >>> round(found.capacity, 4), round(branches(found, folds=True).fold([0]), 4)
    (1.995, 2.0)
    """
    diagram = last(growing_branches(capacities, limit=limit))
    return last(growing_folds(diagram)) if folds else diagram


def growing_folds(diagram: Diagram, known: tuple[Extension, ...] = ()) -> Iterator[Diagram]:
    """The diagram with its curves continued. Cells that have `known` extensions are not followed again."""
    drawn, extended = {curve.winding for curve in diagram.curves}, {e.winding for e in known}
    extensions = [extension for extension in known if extension.winding in drawn]
    waiting = [curve for curve in diagram.curves if curve.winding not in extended]
    if not waiting or len(diagram.network.nodes) > MAX_NODES:
        return iter([replace(diagram, extensions=tuple(extensions))])
    capacity = max(curve.values[-1] for curve in diagram.curves) or 1.0
    blend = Blend(diagram.network.replace(load=0.0), diagram.network.replace(load=1.0))
    continuation = Continuation(blend, 0.0, HIGHEST_LOAD * capacity, capacity)
    total = len(waiting)

    def work() -> Work[None]:
        while waiting:
            extensions.extend((yield from continuation.extensions(waiting[0])))
            del waiting[0]

    return paced(
        work(), lambda: replace(diagram, extensions=tuple(extensions), progress=1 - len(waiting) / total)
    )


def growing_branches(capacities: Capacities, *, limit: int = DRAWN_CELLS) -> Iterator[Diagram]:
    network = capacities.network
    cells = list(capacities.cells[: whole(limit, "The number of cells to draw", 1)])
    if cells and all(any(cell.winding) for cell in cells):
        cells.extend(filter(None, [capacities.find([0] * len(cells[0].winding))]))
    pieces = [(cell, low, high) for cell in cells for low, high in cell.ranges]
    curves: list[Curve] = []
    failures: list[str] = []
    unit = network.replace(load=1.0)

    def trace(cell: CellCapacity, low: float, high: float) -> Work[None]:
        points = {}
        for load in _loads(low, high, capacities.capacity, network.load):
            try:
                points[load] = solution_at(with_load(unit, load), cell.angles(load), cell.winding)
            except ConvergenceError as error:
                failures.append(str(error))
            yield
        ends = low in points and (low > 0 or low == high), high in points
        curves.append(Curve(cell.winding, tuple(points), tuple(points.values()), ends))

    def snapshot() -> Diagram:
        lacks = [Shortfall(Status.UNDECIDED, failure) for failure in failures[:1]]
        if len(curves) < len(pieces):
            lacks.append(Shortfall(Status.RUNNING, "The curves are not all drawn yet."))
        status, reason = shortfall(capacities, *lacks)
        return Diagram(
            network,
            "load",
            "Load P",
            network.load,
            tuple(curve for curve in curves if curve.values),
            hidden=capacities.count > len(cells),
            status=status,
            reason=reason,
            progress=len(curves) / len(pieces) if pieces else 1.0,
        )

    return paced((pause for piece in pieces for pause in trace(*piece)), snapshot)


def _loads(low: float, high: float, top: float, current: float) -> list[float]:
    """Round loads that all cells share, and some near the ends, where angles can turn sharply."""
    if high - low <= 1e-9 * top:
        return [high]
    step = round_step(min(top / 30, (high - low) / 8))
    grid = [float(f"{k * step:.12g}") for k in range(int(low / step), int(high / step) + 1)]
    near = step * np.array([0.05, 0.3])
    inner = [*grid, current, *(high - near).tolist(), *((low + near).tolist() if low else [])]
    margin = 1e-6 * step
    return [low, *sorted({load for load in inner if low + margin < load < high - margin}), high]
