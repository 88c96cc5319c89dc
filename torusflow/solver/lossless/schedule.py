"""The set-up of a search without losses, which takes each block apart from the others."""

from collections.abc import Hashable
from functools import cached_property

from torusflow.solver.lossless.block_cells import BlockCells
from torusflow.solver.lossless.problem import Problem
from torusflow.solver.lossless.solutions import BlockSolutions
from torusflow.solver.lossless.space import BlockSpace
from torusflow.solver.results.result import BlockSolution, Solutions
from torusflow.solver.scheduling.findings import SearchFindings
from torusflow.solver.scheduling.schedule import Pauses, Schedule
from torusflow.solver.scheduling.space import Settled

# From this many links on, the set-up takes long enough to need pauses.
LARGE = 1000


class BlockFindings(SearchFindings[Problem]):
    @cached_property
    def _sizes(self) -> list[int]:
        return [len(block.links) for block in self.problem.graph.blocks]

    def _shared_angle(self) -> float:
        return self.problem.largest_bridge_angle

    def _listed(self, found: list[list[BlockSolution]] | None) -> Solutions:
        solutions = BlockSolutions(self.problem, found)
        if solutions and len(self.problem.graph.bridges):
            # The blocks have been checked; this adds the bridges, which all solutions share.
            solutions[0]
        return solutions


class BlockSchedule(Schedule[Problem]):
    def _begin(self) -> Pauses:
        """Give each block a first turn, since a whole solution needs one from each."""
        problem, findings = self._problem, self._findings
        # A smaller network gets as far as its zero cell, however short the time is.
        if problem.graph.link_count > LARGE:
            yield from problem.set_up()
        problem.basis  # noqa: B018 - a wrong basis is reported even where nothing is searched
        if problem.blocked or not problem.bridges_hold:
            findings.empty = True
            return
        findings.begun = True
        twins: dict[Hashable, tuple[int, Settled]] = {}
        several = len(problem.graph.blocks) > 1
        for number in range(len(problem.graph.blocks)):
            if number:
                yield False
            cells = BlockCells.of(problem, number)
            key = cells.fingerprint() if several and self._max_cells is None else None
            if key in twins:
                candidates, settled = twins[key]
                findings.open(candidates)
                findings.enter(number, settled, candidates, 1.0)
                continue
            # Under a budget, each block's zero cell comes before any other cell.
            most_cells = 1 if self._max_cells and several else self._cells_left()
            part, settled = self._first_turn(BlockSpace(cells, self._method), most_cells)
            if key and not part.open:
                twins[key] = part.candidates, settled
