"""Where Newton–Raphson ends, for a square of starts in which two nodes' phases vary."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from torusflow.analysis.methods.newton_raphson import NewtonRaphson
from torusflow.cells.tree_axes import telling_path
from torusflow.graph.winding import Phases, checked_phases
from torusflow.model.angles import ANGLE_TOLERANCE, TURN, wrap
from torusflow.model.arrays import Floats, Ints
from torusflow.model.checks import whole
from torusflow.model.errors import InputError, LimitError
from torusflow.model.network import Network
from torusflow.model.text import quoted
from torusflow.progress import Work, last, paced
from torusflow.solver import AnyProblem, problem_of

MAX_SIDE = 512
# Entries of the Jacobians of one batch, which takes about a tenth of a second at most.
BATCH_ENTRIES = 60_000


@dataclass(frozen=True, eq=False, repr=False)
class StartMap:
    """Squares of starts. A column fixes the phase of nodes[0] and a row that of nodes[1], from `phases`.

    ends: the position in `windings` of the cell in which each start converges, or −1 if it doesn't.
    solved: it ends at a solution, not beyond γ. stayed: it converges in the cell that it began in.
    Until `progress` is 1, some squares repeat a neighbour.
    """

    network: Network
    start: Floats
    nodes: tuple[str, str]
    phases: Floats
    windings: tuple[tuple[int, ...], ...]
    ends: Ints
    solved: NDArray[np.bool_]
    stayed: NDArray[np.bool_]
    progress: float

    def __repr__(self) -> str:
        return f"<StartMap: {len(self.phases)} × {len(self.phases)} starts, {self.progress:.0%} done>"


def start_map(
    network: Network,
    start: Phases,
    gamma: float | None = None,
    *,
    nodes: Sequence[str | int] | None = None,
    side: int | None = None,
) -> StartMap:
    """Run Newton–Raphson from `side` × `side` starts that differ from `start` at two `nodes`.

    Parameters
    ----------
    network
        A network of up to 400 nodes.
    start
        Phases, in node order or by id.
    gamma
        The angle limit, if not the network's own.
    nodes
        The two ids whose phases vary. By default they are neighbours on a cycle.
    side
        The number of starts along each side, by default as many as are quick.

    Returns
    -------
    StartMap

    Examples
    --------
    >>> from torusflow import gallery
    >>> start_map(gallery.load("pentagon"), [0, 1, 2, 4, 5], side=8).ends.shape
    (8, 8)
    """
    return last(mapping(problem_of(network, gamma), start, nodes, side))


def mapping(
    problem: AnyProblem, start: Phases, nodes: Sequence[str | int] | None = None, side: int | None = None
) -> Iterator[StartMap]:
    """The map as it sharpens."""
    network = problem.network
    raphson, theta = NewtonRaphson(network), wrap(checked_phases(network, start))
    axes, size = _axes(problem, nodes), len(theta)
    side = (128 if size <= 16 else 64 if size <= 40 else 24 if size <= 150 else 12) if side is None else side
    if (side := whole(side, "The side of the map", 1)) > MAX_SIDE:
        raise LimitError(f"A map may have {MAX_SIDE} starts a side. Ask for fewer.")
    phases = (np.arange(side) + 0.5) * TURN / side - math.pi
    rows, columns, spans = _coarse_to_fine(side)
    cells: dict[tuple[int, ...], int] = {}
    facts, done = np.zeros((3, side, side), dtype=np.int64), 0

    def work() -> Work[None]:
        nonlocal done
        while done < side**2:
            batch = slice(done, done + max(1, min(BATCH_ENTRIES // size**2, 1024)))
            starts = np.tile(theta, (len(rows[batch]), 1))
            starts[:, axes[0]], starts[:, axes[1]] = phases[columns[batch]], phases[rows[batch]]
            results = _facts(problem, raphson, starts, cells)
            for row, column, span, result in zip(
                rows[batch], columns[batch], spans[batch], results, strict=True
            ):
                facts[:, row : row + span, column : column + span] = result[:, None, None]
            done += len(starts)
            yield

    def snapshot() -> StartMap:
        names = (network.ids[axes[0]], network.ids[axes[1]])
        ends, solved, stayed = facts.copy()
        return StartMap(
            network, theta, names, phases, tuple(cells), ends, solved > 0, stayed > 0, done / side**2
        )

    return paced(work(), snapshot)


def _facts(
    problem: AnyProblem, raphson: NewtonRaphson, starts: Floats, cells: dict[tuple[int, ...], int]
) -> Ints:
    """A row for each start: its end's number in `cells`, which grows; solved; stayed."""
    ends, converged = raphson.run(starts)
    delta = problem.links.angles(np.nan_to_num(ends))
    windings = problem.links.winding(problem.basis, delta)
    numbers = [
        cells.setdefault(tuple(winding), len(cells)) if arrived else -1
        for winding, arrived in zip(windings.tolist(), converged.tolist(), strict=True)
    ]
    within = (problem.excess(delta) <= ANGLE_TOLERANCE).all(axis=1)
    same = (windings == problem.links.winding(problem.basis, problem.links.angles(starts))).all(axis=1)
    return np.column_stack([numbers, converged & within, converged & same])


def _coarse_to_fine(side: int) -> tuple[Ints, Ints, Ints]:
    """All squares, each with the width of the patch that it stands for until finer ones are known."""
    rows, columns = np.divmod(np.arange(side**2), side)
    bits = rows | columns | 1 << side.bit_length()
    spans = bits & -bits
    order = np.argsort(-spans, kind="stable")
    return rows[order], columns[order], spans[order]


def _axes(problem: AnyProblem, nodes: Sequence[str | int] | None) -> list[int]:
    """By default two neighbours on a cycle, so that the map crosses the walls between cells."""
    network = problem.network
    if not network.edges:
        raise InputError("The network has no edges, so there is nothing to map. Add some.")
    if nodes is None:
        return telling_path(problem.basis, 3)[1:3] or [int(network.sources[0]), int(network.targets[0])]
    names = [str(name) for name in nodes] if isinstance(nodes, list | tuple) else []
    if len(set(names)) != 2 or len(names) != 2 or not set(names) <= network.index.keys():
        raise InputError(f"The map's nodes are {quoted(nodes)}. Give two different nodes of the network.")
    return [network.index[name] for name in names]
