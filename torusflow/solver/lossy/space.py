"""The cells of a network with losses as the search sees them: how they are pruned, solved and checked."""

from collections.abc import Iterator

import numpy as np

from torusflow.graph.basis import minimum_basis
from torusflow.model.arrays import Floats, Ints
from torusflow.model.errors import ConvergenceError
from torusflow.solver.lossy.cell import LossyProblem
from torusflow.solver.lossy.tree import LossyTree
from torusflow.solver.results.result import BlockSolution
from torusflow.solver.results.solution import checked_solution
from torusflow.solver.scheduling.space import SearchSpace, Settled


class LossySpace(SearchSpace):
    """The whole network. Cell v has the winding vector `home` + v in the minimum basis."""

    number = 0

    def __init__(self, problem: LossyProblem) -> None:
        self.problem, self.basis, self.batch_size = problem, minimum_basis(problem.graph), problem.batch_size
        self.home = problem.links.home(self.basis, problem.gamma)
        least, greatest = problem.links.box(self.basis, problem.gamma)
        self.box = least - self.home, greatest - self.home

    def within(self, gamma: float) -> "LossySpace":
        return LossySpace(LossyProblem(self.problem.network, gamma))

    def cell(self, delta: Floats) -> Ints:
        return self.problem.links.winding(self.basis, delta) - self.home

    def pruner(self) -> LossyTree:
        return LossyTree(self.problem, self.basis, self.home, (self.problem.p, self.problem.p))

    def settle(self, cells: Ints, settled: Settled) -> Iterator[None]:
        problem = self.problem
        # A winding vector that no point of the torus has is ruled out.
        starts = [s for cell in cells if (s := problem.links.start(self.basis, self.home + cell)) is not None]
        for run in (yield from problem.newton(np.array(starts))) if starts else ():
            try:
                if run.converged and problem.admits(run.delta):
                    label = tuple(problem.links.winding(problem.basis, run.delta).tolist())
                    found = checked_solution(problem, run.delta, label)
                    settled.found.append(
                        BlockSolution(label, found.largest_angle, found.congestion, 0.0, run.delta.copy())
                    )
                decided = run.converged
            except ConvergenceError:
                decided = False
            settled.solved += decided
            settled.undecided += not decided
