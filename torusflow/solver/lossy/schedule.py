"""The passes and the walk of a search with losses, which takes the whole network as one block."""

import heapq
from collections.abc import Iterator

import numpy as np

from torusflow.graph.basis import basis_steps, minimum_basis, minimum_basis_steps
from torusflow.model.angles import TURN
from torusflow.model.arrays import Ints
from torusflow.solver.lossless.settling import Settled
from torusflow.solver.lossy.cell import LossyProblem
from torusflow.solver.lossy.search import LossySearch, cell_key, settle
from torusflow.solver.lossy.solutions import LossySolutions
from torusflow.solver.results.result import BlockSolution, Solutions
from torusflow.solver.scheduling.findings import Findings
from torusflow.solver.scheduling.passes import Part
from torusflow.solver.scheduling.schedule import Pauses, Schedule

# The walk tries so many cells at once, and forgets the least promising past the second figure.
TRIED_AT_ONCE, MAX_WAITING = 8, 100_000


class LossyFindings(Findings[LossyProblem]):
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
        part = LossySearch(problem)
        findings.begun = True
        findings.open(part.candidates)
        findings.enter(0, Settled(), part.candidates - part.open, 0.0)
        if part.open:
            self._first_turn(part, self._cells_left())

    def _parts_within(self, gamma: float) -> list[Part]:
        return [LossySearch(LossyProblem(self._problem.network, gamma))]

    def _walk(self) -> Iterator[bool]:
        """Try one more turn on one cycle, from the home cell and from all that is found.

        A turn is guessed to add an equal angle to each link of its cycle.
        """
        problem, findings = self._problem, self._findings
        links, basis = problem.links, minimum_basis(problem.graph)
        (least, greatest), home = links.box(basis, problem.gamma), links.home(basis, problem.gamma)
        waiting: list[tuple[float, int, int, int]] = []
        origins: list[Ints] = []
        visited, tried = set[tuple[int, ...]](), {cell_key(home, home)}

        def visit(cell: Ints, delta: np.ndarray) -> None:
            tried.add(cell_key(cell, home))
            along = basis.signs * delta[basis.links]
            for turn, room in ((1, cell < greatest), (-1, cell > least)):
                guesses = np.maximum.reduceat(turn * along, basis.starts[:-1]) + TURN / basis.lengths
                for cycle in np.flatnonzero(room).tolist():
                    heapq.heappush(waiting, (float(guesses[cycle]), len(origins), cycle, turn))
            origins.append(cell)
            if len(waiting) > MAX_WAITING:
                waiting[:] = heapq.nsmallest(MAX_WAITING // 2, waiting)

        if basis.cycles:
            visit(home, np.zeros(problem.graph.link_count))
        while True:
            count = findings.count
            for found in findings.solutions_of(0):
                if basis.cycles and found.delta is not None and found.winding not in visited:
                    visited.add(found.winding)
                    visit(links.winding(basis, found.delta), found.delta)
                    yield True
            cells: list[Ints] = []
            while waiting and len(cells) < min(TRIED_AT_ONCE, problem.batch_size):
                _, origin, cycle, turn = heapq.heappop(waiting)
                cell = origins[origin].copy()
                cell[cycle] += turn
                if (key := cell_key(cell, home)) not in tried:
                    tried.add(key)
                    cells.append(cell)
            settled = Settled()
            yield from (True for _ in settle(problem, basis, cells, settled))
            findings.add(0, settled.found)
            yield self._walk_goes_on(bool(waiting), count)
