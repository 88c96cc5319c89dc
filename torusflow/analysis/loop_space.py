"""The space of loop flows, in which every solution is a crossing of level sets.

Every flow that balances the injections is f = f₀ + Cᵀz, with a circulation z for each basis cycle.
No link may carry more than its limits allow, which makes the feasible z a polytope. On it, the angles
that carry f add up round each cycle to a real number of turns; a solution has whole ones on all.
"""

import math
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from torusflow.cells.mesh import fill, level_set, rim
from torusflow.cells.polytope import merged_slabs, parallel_classes
from torusflow.model.angles import TURN
from torusflow.model.arrays import Floats, Ints
from torusflow.model.errors import LimitError
from torusflow.model.network import Network
from torusflow.solver import Problem

MAX_CYCLES = 3
TABLE_SIZE = 513
# By the number of cycles: the mesh's steps across the polytope, and the most levels drawn for a cycle.
MESH_STEPS = {2: 44, 3: 11}
MOST_LEVELS = {1: 41, 2: 21, 3: 5}


@dataclass(frozen=True, eq=False)
class LevelSet:
    """Where one cycle has a whole winding number: loop flows, the segments or triangles on them,
    and the segments of its outline.
    """

    cycle: int
    winding: int
    points: Floats
    simplices: Ints
    outline: Ints


class LoopSpace:
    """The feasible circulations of a network with one to three cycles."""

    def __init__(self, network: Network, gamma: float | None = None) -> None:
        problem = Problem(network, gamma)
        graph, self.size = problem.graph, len(problem.graph.chords)
        if not 1 <= self.size <= MAX_CYCLES:
            raise LimitError(f"Loop flows are drawn for 1 to {MAX_CYCLES} cycles, not {self.size:,}.")
        links = np.setdiff1d(np.arange(graph.link_count), graph.bridges)
        self._cycles = problem.basis.matrix[:, links].toarray()
        self._base = graph.tree_flow(problem.p)[links]
        self._functions = problem.functions(links)
        self.bridges_hold = problem.bridges_hold and not problem.blocked
        least, most = self._functions.flow_low, self._functions.flow_high
        self._shift_turns = problem.basis.sums(problem.links.shifts) / TURN
        self.polytope = merged_slabs(self._cycles.T, least - self._base, most - self._base)

    def loop_flows(self, z: Floats) -> Floats:
        """C f for a row of circulations, or for several."""
        return self._cycles @ self._base + z @ (self._cycles @ self._cycles.T)

    def turns(self, z: Floats) -> Floats:
        """For each row of circulations, the sum of the angles and shifts round each cycle over 2π."""
        directions = self.polytope.normals
        sums = [np.interp(z @ row, *table) for row, table in zip(directions, self._tables, strict=True)]
        return np.column_stack(sums) @ directions / TURN + self._shift_turns

    @cached_property
    def _tables(self) -> list[tuple[Floats, Floats]]:
        """Links on the same cycles share one circulation; for each such group, the sum of its angles."""
        functions, (_, members, signs) = self._functions, parallel_classes(self._cycles.T)
        angles = np.linspace(functions.low, functions.high, TABLE_SIZE)
        curves, angles = functions.flow(angles).T, angles.T
        # The angles change fastest at the two ends, so the samples crowd there.
        shares = (1 - np.cos(np.linspace(0, math.pi, TABLE_SIZE))) / 2
        tables = []
        for group, (low, high) in enumerate(zip(self.polytope.low, self.polytope.high, strict=True)):
            flows = low + shares * (high - low)
            links = np.flatnonzero(members == group)
            total = sum(
                signs[k] * np.interp(signs[k] * flows + self._base[k], curves[k], angles[k]) for k in links
            )
            tables.append((flows, np.asarray(total)))
        return tables

    def curve(self) -> tuple[Floats, Floats]:
        """For one cycle: the loop flows from end to end, and the turns at each."""
        z = self._tables[0][0][:, None]
        return self.loop_flows(z)[:, 0], self.turns(z)[:, 0]

    def levels(self, turns: Floats) -> tuple[list[int], bool]:
        """The whole numbers within the range of `turns`, and whether some are left out as too many."""
        first, last = math.ceil(turns.min() - 1e-9), math.floor(turns.max() + 1e-9)
        stride = max(1, math.ceil((last - first + 1) / MOST_LEVELS[self.size]))
        return [u for u in range(first, last + 1) if u % stride == 0], stride > 1

    def level_sets(self) -> tuple[list[LevelSet], bool]:
        """For two or three cycles: the curves or surfaces, and whether some are left out."""
        points, simplices = fill(
            self.polytope, np.ptp(self.polytope.vertices, axis=0) / MESH_STEPS[self.size]
        )
        found, thinned = [], False
        for cycle, values in enumerate(self.turns(points).T):
            levels, fewer = self.levels(values)
            thinned |= fewer
            for level in levels:
                z, pieces = level_set(points, simplices, values, level, partial(self._turns_of, cycle))
                if len(z):
                    found.append(LevelSet(cycle, level, self.loop_flows(z), pieces, self._outline(z, pieces)))
        return found, thinned

    def _outline(self, z: Floats, pieces: Ints) -> Ints:
        """A curve itself, or the edges along which a surface meets the polytope's faces."""
        if self.size == 2:
            return pieces
        edges, (normals, bounds) = rim(pieces), self.polytope.halfspaces
        gaps = (bounds - z[edges].mean(axis=1) @ normals.T).min(axis=1)
        return edges[gaps < 1e-7 * np.abs(bounds).max()]

    def _turns_of(self, cycle: int, z: Floats) -> Floats:
        return self.turns(z)[:, cycle]
