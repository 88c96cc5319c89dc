"""One block's cells as the search sees them: how they are pruned, solved and checked from their phases."""

from collections.abc import Iterator

import numpy as np

from torusflow.graph.shape import outflow
from torusflow.model.angles import ANGLE_TOLERANCE, TURN
from torusflow.model.arrays import Floats, Ints
from torusflow.solver.lossless import batch
from torusflow.solver.lossless.block_cells import BlockCells
from torusflow.solver.lossless.linear_model import LinearModel, Loops, linear_model
from torusflow.solver.lossless.newton import newton_steps
from torusflow.solver.lossless.projection import projection_steps
from torusflow.solver.lossless.rules import block_rules
from torusflow.solver.lossless.tree import BlockTree
from torusflow.solver.results.readings import balance_tolerance
from torusflow.solver.results.result import BlockSolution
from torusflow.solver.scheduling.space import SearchSpace, Settled

# Link angles to a batch: few enough to stay in the processor's cache.
BATCH_ANGLES = 16_000


class BlockSpace(SearchSpace):
    """Solves cells of one block with the method that was asked for."""

    def __init__(self, cells: BlockCells, method: str) -> None:
        self.cells, self._method = cells, method
        self.number, self.basis, self.box = cells.number, cells.basis, cells.box
        problem, basis, functions = cells.problem, cells.basis, cells.problem.functions
        self._cycles = basis.dense() if method == "newton" and batch.suits(problem, basis) else None
        self.batch_size = 1 if self._cycles is None else max(1, BATCH_ANGLES // functions.count)
        self._tolerance = balance_tolerance(problem.at_nodes(functions.strength), 4)

    def within(self, gamma: float) -> "BlockSpace":
        return BlockSpace(self.cells.within(gamma), "newton")

    def cell(self, delta: Floats) -> Ints:
        return self.cells.cell(delta)

    def pruner(self) -> BlockTree:
        return BlockTree(*block_rules(self.cells.problem, self.basis, self.cells.twist), cells=self.cells)

    def bounds(self) -> LinearModel | None:
        if not Loops.suit(self.cells):
            return None
        functions, (low, high) = self.cells.problem.functions, self.box
        return linear_model(Loops(self.cells), functions.low, functions.high, np.maximum(high, -low))

    def settle(self, cells: Ints, settled: Settled) -> Iterator[None]:
        if self._cycles is not None:
            delta = self._minimisers(self._cycles, cells)
            excess = self.cells.problem.functions.excess(delta).max(axis=1)
            # A near miss gets a second opinion, as does all that is NaN.
            known, inside = excess > 1e-6, excess <= ANGLE_TOLERANCE
            if inside.any():
                known[inside] = self._collect(delta[inside], cells[inside], settled)
            settled.solved += int(known.sum())
            cells = cells[~known]
        for cell in cells:
            yield from self._settle_one(cell, settled)

    def _minimisers(self, cycles: Floats, cells: Ints) -> Floats:
        """In a symmetric block, a cell that follows its opposite takes the opposite angles."""
        block, opposite = self.cells, np.zeros(len(cells), dtype=bool)
        if block.symmetric:
            opposite[1:] = (cells[1:] == -cells[:-1]).all(axis=1)
        sums = TURN * cells[~opposite] - block.twist
        delta = batch.newton_batch(block.problem.functions, cycles, block.tree_flow, sums)
        return delta[np.cumsum(~opposite) - 1] * np.where(opposite, -1, 1)[:, None]

    def _settle_one(self, cell: Ints, settled: Settled) -> Iterator[None]:
        problem, start = self.cells.problem, (yield from self.cells.start_steps(cell))
        if start is None:
            return  # No point of the torus has it, so it is ruled out.
        run = yield from (newton_steps if self._method == "newton" else projection_steps)(problem, start)
        empty = problem.functions.excess(run.delta).max() > ANGLE_TOLERANCE
        if run.converged and (empty or self._collect(run.delta[None], cell[None], settled)[0]):
            settled.solved += 1
        else:
            settled.undecided += 1

    def _collect(self, delta: Floats, cells: Ints, settled: Settled) -> np.ndarray:
        """Keep the rows whose phases pass balance, limits and winding, and say which those are."""
        graph, problem = self.cells.basis.graph, self.cells.problem
        functions, seen = problem.functions, self.cells.angles_seen(delta)
        angles = functions.edge_angles(seen)
        flows = functions.edges.flow(angles)
        # The rows' nodes are numbered on from each other, so that one sum serves them all.
        first = graph.size * np.arange(len(delta))[:, None]
        sources, targets = (first + graph.sources).ravel(), (first + graph.targets).ravel()
        leaving = outflow(graph.size * len(delta), sources, targets, functions.summed(flows).ravel())
        mismatch = leaving.reshape(len(delta), -1) - problem.p
        passed = (
            (np.abs(mismatch) <= self._tolerance).all(axis=1)
            & (functions.excess(seen).max(axis=1) <= 2 * ANGLE_TOLERANCE)
            & (self.cells.cell(seen) == cells).all(axis=1)
        )
        labels = self.cells.label(seen).tolist()
        largest, congestion = np.abs(angles).max(axis=1), np.abs(flows / functions.edges.weights).max(axis=1)
        summaries = np.array([largest, congestion, functions.edges.energy(angles).sum(axis=1)]).T.tolist()
        for row in np.flatnonzero(passed).tolist():
            angle, load, energy = summaries[row]
            settled.found.append(BlockSolution(tuple(labels[row]), angle, load, energy, delta[row].copy()))
        return passed
