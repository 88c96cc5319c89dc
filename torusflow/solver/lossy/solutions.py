"""What a search finds on a network with losses, which stands as one block."""

import numpy as np

from torusflow.model.arrays import Ints
from torusflow.model.errors import InputError
from torusflow.solver.lossy.cell import LossyProblem
from torusflow.solver.results.result import BlockSolution, Solutions
from torusflow.solver.results.solution import NO_ENERGY, Solution, checked_solutions


class LossySolutions(Solutions):
    """The solutions are no product, since one block's losses pass through the others."""

    _problem: LossyProblem

    @property
    def _rows(self) -> list[Ints]:
        return [np.arange(len(self._problem.basis.cycles))]

    def _combine(self, batch: list[list[BlockSolution]]) -> list[Solution]:
        choices, problem = [choice for (choice,) in batch], self._problem
        delta = [problem.solve(c.winding).delta if c.delta is None else c.delta for c in choices]
        return checked_solutions(problem, np.array(delta), [choice.winding for choice in choices])

    def sorted_by(self, key: str) -> Solutions:
        if key == "energy":
            raise InputError(f'{NO_ENERGY} Sort by "largest_angle" or "congestion".')
        return super().sorted_by(key)
