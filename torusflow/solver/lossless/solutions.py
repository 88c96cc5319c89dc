"""What a search finds on a network without losses: any choice of one solution from each block."""

import numpy as np

from torusflow.model.arrays import Floats, Ints
from torusflow.solver.lossless.newton import newton
from torusflow.solver.lossless.problem import BlockProblem, Problem
from torusflow.solver.results.result import BlockSolution, Solutions
from torusflow.solver.results.solution import Solution, checked_solutions


class BlockSolutions(Solutions):
    _problem: Problem

    @property
    def _rows(self) -> list[Ints]:
        return self._problem.basis.block_rows

    def _combine(self, batch: list[list[BlockSolution]]) -> list[Solution]:
        problem = self._problem
        windings = np.zeros((len(batch), len(problem.basis.cycles)), dtype=np.intp)
        by_block = list(zip(*batch, strict=True))
        for rows, choices in zip(self._rows, by_block, strict=True):
            windings[:, rows] = [choice.winding for choice in choices]
        starts: dict[int, Floats | None] = {}

        def angles(block: BlockProblem, row: int, choice: BlockSolution) -> Floats:
            if choice.delta is not None:
                return choice.delta
            if row not in starts:
                starts[row] = problem.links.start(problem.basis, windings[row])
            start = starts[row]
            assert start is not None, "a winding vector that was solved once lies on the torus"
            return newton(block, start[block.block.links]).delta

        block_angles = [
            np.array([angles(block, row, choice) for row, choice in enumerate(choices)])
            for block, choices in zip(problem.blocks, by_block, strict=True)
        ]
        delta = problem.assemble(block_angles, len(batch))
        return checked_solutions(problem, delta, list(map(tuple, windings.tolist())))
