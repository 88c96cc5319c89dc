"""The search through one block's candidates."""

import itertools
import math

import numpy as np

from torusflow.geometry.basis import minimum_basis
from torusflow.solver.cell import METHODS
from torusflow.solver.problem import Problem
from torusflow.solver.result import BlockSolution


class BlockSearch:
    """Walks the box of the minimum basis, which is the smallest, from the zero cell on."""

    def __init__(self, problem: Problem, number: int, method: str) -> None:
        self._problem, self._block, self._method = problem, problem.blocks[number], METHODS[method]
        self._basis = minimum_basis(problem.graph)
        self._rows = self._basis.block_rows[number]
        self._labels = problem.basis.block_rows[number]
        box = self._basis.box(problem.gamma)[self._rows].tolist()
        self._pending = itertools.product(*(sorted(range(-b, b + 1), key=abs) for b in box))
        self.candidates = math.prod(2 * b + 1 for b in box)
        self.ruled_out = self.solved = self.undecided = 0
        self.found: list[BlockSolution] = []

    @property
    def done(self) -> bool:
        return self.ruled_out + self.solved + self.undecided == self.candidates

    def step(self) -> None:
        """Settle the next candidate."""
        winding = np.zeros(len(self._basis.cycles), dtype=np.int64)
        winding[self._rows] = next(self._pending)
        start = self._basis.offsets(winding)
        if start is None:
            self.ruled_out += 1
            return
        run = self._method(self._block, start[self._block.block.links])
        if not run.converged:
            self.undecided += 1
            return
        self.solved += 1
        if self._problem.admits(run.delta):
            functions = self._block.functions
            angles = run.delta[functions.owner]
            self.found.append(
                BlockSolution(
                    tuple(self._problem.basis.winding(start)[self._labels].tolist()),
                    float(np.abs(angles).max()),
                    float(np.abs(functions.edges.flow(angles) / functions.edges.weights).max()),
                    float(functions.edges.energy(angles).sum()),
                    run.delta,
                )
            )
