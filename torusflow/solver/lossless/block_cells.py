"""The cells of one block, numbered from the cell in which its angles can be smallest."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from torusflow.graph.basis import Basis
from torusflow.graph.minimum_basis import Cycle
from torusflow.graph.shape import Graph
from torusflow.graph.shape_cache import shape_cache
from torusflow.model.angles import ANGLE_TOLERANCE, TURN, wrap
from torusflow.model.arrays import Floats, Ints
from torusflow.progress import Work, finish
from torusflow.solver.lossless.links import LinkFunctions
from torusflow.solver.lossless.problem import BlockProblem, Problem


@dataclass(frozen=True, eq=False)
class BlockCells:
    """Cell v has the winding vector `home` + v in the minimum basis, and its angles obey C δ = 2πv − `twist`.

    Without shifts, `home` and `twist` are 0. `labels` is the basis in which solutions are reported.
    Both bases belong to the block's own graph.
    """

    number: int
    problem: BlockProblem
    basis: Basis
    labels: Basis
    shifts: Floats

    @classmethod
    def of(cls, problem: Problem, number: int) -> "BlockCells":
        block = problem.blocks[number]
        basis, labels = local_bases(problem.minimum_basis)[number], local_bases(problem.basis)[number]
        return cls(number, block, basis, labels, problem.links.shifts[block.block.links])

    def within(self, gamma: float) -> "BlockCells":
        """The same cells at a smaller γ."""
        problem = replace(self.problem, functions=self.problem.functions.within(gamma))
        # It has learnt which way of solving suits this graph.
        object.__setattr__(problem, "laplacian", self.problem.laplacian)
        return replace(self, problem=problem)

    @cached_property
    def home(self) -> Ints:
        return self.basis.winding(self.shifts)

    @cached_property
    def twist(self) -> Floats:
        """What is left of the shifts round each cycle, whole turns aside."""
        return self.basis.sums(self.shifts) - TURN * self.home

    @cached_property
    def box(self) -> tuple[Ints, Ints]:
        return winding_box(self.problem.functions, self.basis, self.twist)

    @cached_property
    def tree_flow(self) -> Floats:
        """Some flow that balances the injections."""
        return self.basis.graph.tree_flow(self.problem.p)

    @cached_property
    def symmetric(self) -> bool:
        """Whether the angles −δ of cell −v are a solution whenever the angles δ of cell v are."""
        return not (self.problem.p.any() or self.twist.any()) and self.problem.functions.odd

    def start(self, cell: Ints) -> Floats | None:
        """Some link angles of this cell. None if no point of the torus has its winding vector."""
        return finish(self.start_steps(cell))

    def start_steps(self, cell: Ints) -> Work[Floats | None]:
        offsets = yield from self.basis.offset_steps(self.home + cell)
        return None if offsets is None else offsets - self.shifts

    def angles_seen(self, delta: Floats) -> Floats:
        """The angles between the phases that these angles add up to along a tree."""
        graph = self.basis.graph
        seen = graph.angles(graph.phases(delta + self.shifts))
        return wrap(seen - self.shifts) if self.shifts.any() else seen

    def cell(self, delta: Floats) -> Ints:
        """The number v of the cell that holds these angles."""
        return self.basis.winding(delta + self.shifts) - self.home

    def label(self, delta: Floats) -> Ints:
        """The winding vector of these angles on the reported cycles."""
        return self.labels.winding(delta + self.shifts)

    def fingerprint(self) -> Hashable:
        """Equal for blocks that pose the same problem, as the rings of a chain do; one is searched."""
        links = self.problem.functions
        arrays = (
            self.problem.p,
            self.shifts,
            links.owner,
            links.edges.weights,
            links.offsets,
            links.low,
            links.high,
        )
        functions = tuple((function, members.tobytes()) for function, members in links.edges.groups)
        return self.labels, tuple(array.tobytes() for array in arrays), functions


def winding_box(functions: LinkFunctions, basis: Basis, twist: Floats | float) -> tuple[Ints, Ints]:
    """The least and the greatest v of each cycle. They cross for a cycle that can't close at all."""
    centre = basis.sums((functions.low + functions.high) / 2) + twist
    radius = np.bincount(basis.rows, ((functions.high - functions.low) / 2 + ANGLE_TOLERANCE)[basis.links])
    return np.ceil((centre - radius) / TURN).astype(np.intp), np.floor((centre + radius) / TURN).astype(
        np.intp
    )


@shape_cache
def local_bases(basis: Basis) -> list[Basis]:
    """For each block, its cycles as a basis of its own graph. Blocks of one shape share it."""
    made: dict[tuple[Graph, tuple[Cycle, ...]], Basis] = {(basis.graph, basis.cycles): basis}
    bases = []
    for block, rows in zip(basis.graph.blocks, basis.block_rows, strict=True):
        local = {node: position for position, node in enumerate(block.nodes.tolist())}
        key = block.graph, tuple(tuple(local[node] for node in basis.cycles[row]) for row in rows.tolist())
        if key not in made:
            made[key] = Basis(*key)
        bases.append(made[key])
    return bases
