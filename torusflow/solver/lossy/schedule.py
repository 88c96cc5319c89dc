"""The set-up of a search with losses, which takes the whole network as one block."""

from torusflow.graph.basis import basis_steps, minimum_basis_steps
from torusflow.solver.lossy.cell import LossyProblem
from torusflow.solver.lossy.solutions import LossySolutions
from torusflow.solver.lossy.space import LossySpace
from torusflow.solver.results.result import BlockSolution, Solutions
from torusflow.solver.scheduling.findings import SearchFindings
from torusflow.solver.scheduling.schedule import Pauses, Schedule


class LossyFindings(SearchFindings[LossyProblem]):
    @property
    def _sizes(self) -> list[int]:
        return [1]

    def _listed(self, found: list[list[BlockSolution]] | None) -> Solutions:
        return LossySolutions(self.problem, found)


class LossySchedule(Schedule[LossyProblem]):
    def _begin(self) -> Pauses:
        problem, findings = self._problem, self._findings
        yield None
        yield from minimum_basis_steps(problem.graph)
        problem.basis = yield from basis_steps(problem.network)
        space, findings.begun = LossySpace(problem), True
        if problem.blocked or (space.box[0] > space.box[1]).any():
            findings.empty = True
        else:
            self._first_turn(space, self._cells_left())
