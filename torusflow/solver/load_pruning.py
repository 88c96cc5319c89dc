"""Ruling cells out for a whole range of loads at once."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from torusflow.model.arrays import Ints
from torusflow.solver.cell import AnyProblem
from torusflow.solver.lossless.block_cells import BlockCells
from torusflow.solver.lossless.problem import Problem
from torusflow.solver.lossless.rules import block_rules
from torusflow.solver.lossless.tree import BlockTree
from torusflow.solver.lossy.space import LossySpace
from torusflow.solver.lossy.tree import LossyTree
from torusflow.solver.pruning.compiled import Runner
from torusflow.solver.scheduling.space import Pruner


class LoadPruning:
    """Names the cells that may hold a solution when the problem's injections are multiplied by some load."""

    def __init__(self, problem: AnyProblem) -> None:
        self._problem, self._runner = problem, Runner()

    def candidates(self, number: int, low: float, high: float) -> Iterator[tuple[float, Ints | None]]:
        """Pauses, each with the share of the work that is left and any cells for loads from `low` to `high`.

        Without losses these are the cells of block `number`, as `BlockCells` counts them, and the zero cell
        is left out. With losses they are winding vectors in the minimum basis.
        """
        problem = self._problem
        tree: Pruner
        if isinstance(problem, Problem):
            tree, home = self._block_tree(BlockCells.of(problem, number), low, high), None
        else:
            space, ends = LossySpace(problem), np.sort(np.outer([low, high], problem.p), axis=0)
            tree, home = LossyTree(problem, space.basis, space.home, (ends[0], ends[1])), space.home
            yield 1.0, home[None]
        while tree.open:
            cells = tree.advance()
            yield tree.share, cells if cells is None or home is None else home + cells

    def _block_tree(self, cells: BlockCells, low: float, high: float) -> BlockTree:
        block = cells.problem
        (lower, bound), (upper, _) = (
            block_rules(replace(block, p=load * block.p), cells.basis, cells.twist) for load in (low, high)
        )
        # The balances are linear in the load, so what holds at both ends holds between them.
        relaxed = lower._replace(floor=np.minimum(lower.floor, upper.floor))
        return BlockTree(relaxed, bound, thorough=True, runner=self._runner)
