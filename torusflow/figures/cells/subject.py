"""What a picture of cells is about: a network, and its solutions if they are known."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from torusflow.cells.polytope import Polytope
from torusflow.cells.section import Piece, Section
from torusflow.cells.tree_axes import telling_axes, telling_path
from torusflow.cells.walls import Walls, walls_of
from torusflow.figures.drawing.shapes import Painter
from torusflow.graph.basis import Basis, minimum_basis
from torusflow.graph.links import links_of
from torusflow.graph.winding import Phases, checked_phases
from torusflow.model.arrays import Floats
from torusflow.model.errors import InputError
from torusflow.model.network import Network
from torusflow.model.text import quoted
from torusflow.solver import Result, Solution


@dataclass(frozen=True)
class Subject:
    """Cells need the graph and shifts alone, so `result` may be missing. `marked` is the cell to stress."""

    network: Network
    result: Result | None = None
    solution: Solution | None = None
    marked: tuple[int, ...] | None = None

    @classmethod
    def of(cls, source: Network | Result, solution: Solution | None) -> "Subject":
        if not isinstance(source, Network | Result):
            raise InputError(f"Give a Network or the Result of solve, not a {type(source).__name__}.")
        marked = None if solution is None else solution.winding
        if isinstance(source, Network):
            return cls(source, None, solution, marked)
        return cls(source.network, source, solution, marked)

    @cached_property
    def basis(self) -> Walls:
        return walls_of(self.network)

    @property
    def gamma(self) -> float:
        return self.result.gamma if self.result else self.network.gamma

    @cached_property
    def limits(self) -> tuple[Floats, Floats]:
        """The least and the greatest admissible δ of each link."""
        return links_of(self.network).interval(self.gamma)

    def phases(self, through: Phases | None = None) -> Floats:
        """Where a slice passes: at `through`, else the solution, else with all in phase."""
        if through is not None:
            return checked_phases(self.network, through)
        return self.solution.theta if self.solution else np.zeros(len(self.network.nodes))

    def solved(self, winding: Sequence[int]) -> bool:
        return self.result is not None and self.result.solutions.position(winding) is not None

    def painter(self, winding: Sequence[int], theme: str) -> Painter:
        if self.result is None:
            return Painter(winding, theme)
        none = "no solution" if self.result.complete else "no solution found so far"
        solved = self.solved(winding)
        return Painter(winding, theme, "has a solution" if solved else none, solved)

    def dot(self, section: Section, piece: Piece, part: Polytope | None) -> Floats | None:
        """Where the piece's solution is, if it has one in this section."""
        if part is None:
            return None
        found = self.result.solutions.find(piece.winding) if self.result else self.solution
        point = None if found is None else section.locate(found.theta)
        return point if point is not None and piece.shape.contains(point) else None

    def _turning(self) -> tuple[Basis, tuple[int, ...]]:
        """Which shortest cycles the first solutions wind round; a change of basis leaves that alone."""
        basis = minimum_basis(self.basis.graph)
        found = self.result.solutions[:6] if self.result and self.result.count > 1 else []
        if not found:
            return basis, ()
        windings = basis.winding(self.basis.angles(np.array([solution.theta for solution in found])))
        return basis, tuple(np.any(windings, axis=0).tolist())

    def axes(self, count: int) -> tuple[int, ...]:
        """Links whose slice crosses into the cells of other solutions, whichever one is chosen."""
        basis, turning = self._turning()
        return telling_axes(basis, count, turning)

    def nodes(self, count: int) -> list[int]:
        """Likewise, nodes whose phases make a telling slice."""
        size = len(self.network.nodes)
        if size <= 3:
            return list(range(size))[-count:]
        basis, turning = self._turning()
        path = telling_path(basis, count + 1, turning)
        return list(dict.fromkeys([*path[1:], *path[:1], *range(size - 1, size - 1 - count, -1)]))[:count]

    def node(self, name: object) -> int:
        if str(name) not in self.network.index:
            raise InputError(f"There is no node {quoted(name)}. Correct the id.")
        return self.network.index[str(name)]

    def link(self, ends: object) -> int:
        if not isinstance(ends, list | tuple) or len(ends) != 2:
            raise InputError(f"The axis {quoted(ends)} is no edge. Give (source, target).")
        link = self.basis.graph.neighbours[self.node(ends[0])].get(self.node(ends[1]))
        if link is None:
            raise InputError(
                f"No edge joins {quoted(ends[0])} and {quoted(ends[1])}. Give an edge as the axis."
            )
        return link

    def nothing_to_draw(self) -> str:
        if self.network.edges:
            return ""
        start = "Lone nodes have no angles between them." if self.network.nodes else "The network is empty."
        return f"{start} Join three nodes in a ring to cut the torus into cells."
