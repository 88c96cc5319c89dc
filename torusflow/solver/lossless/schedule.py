"""The passes and the walk of a search without losses, which takes each block apart from the others."""

from collections.abc import Hashable, Iterator
from functools import cached_property

from torusflow.solver.lossless.block_cells import BlockCells
from torusflow.solver.lossless.problem import Problem
from torusflow.solver.lossless.search import BlockSearch
from torusflow.solver.lossless.settling import Settled
from torusflow.solver.lossless.walk import Walk
from torusflow.solver.results.result import BlockSolution, Solutions
from torusflow.solver.scheduling.findings import Findings
from torusflow.solver.scheduling.passes import Part
from torusflow.solver.scheduling.schedule import Pauses, Schedule

# From this many links on, the set-up takes long enough to need pauses.
LARGE = 1000
# Steps of the walk in one block before it looks at what the passes have found, and moves to the next.
WALK_STEPS = 20


class BlockFindings(Findings[Problem]):
    @cached_property
    def _sizes(self) -> list[int]:
        return [len(block.links) for block in self.problem.graph.blocks]

    def _shared_angle(self) -> float:
        return self.problem.largest_bridge_angle

    def _listed(self, found: list[list[BlockSolution]] | None) -> Solutions:
        solutions = Solutions(self.problem, found)
        if solutions and len(self.problem.graph.bridges):
            # The blocks have been checked; this adds the bridges, which all solutions share.
            solutions[0]
        return solutions


class BlockSchedule(Schedule[Problem]):
    @cached_property
    def _unfinished(self) -> list[BlockCells]:
        """The blocks that took more than their first turn."""
        return []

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
            part = BlockSearch(cells, self._method)
            findings.open(part.candidates)
            # Under a budget, each block's zero cell comes before any other cell.
            settled = self._first_turn(part, 1 if self._max_cells and several else self._cells_left())
            if part.open:
                self._unfinished.append(cells)
            elif key:
                twins[key] = part.candidates, settled

    def _parts_within(self, gamma: float) -> list[Part]:
        blocks = (cells for cells in self._unfinished if self._findings.is_open(cells.number))
        return [BlockSearch(cells.within(gamma), "newton") for cells in blocks]

    def _walk(self) -> Iterator[bool]:
        """Walk in each open block in turn, from all that is found."""
        findings, walks = self._findings, []
        for cells in self._unfinished:
            walks.append(Walk(cells))
            yield True
        seen: set[tuple[int, tuple[int, ...]]] = set()
        while True:
            walks, count = [walk for walk in walks if findings.is_open(walk.cells.number)], findings.count
            for walk in walks:
                number = walk.cells.number
                for solution in findings.solutions_of(number):
                    if solution.delta is not None and (number, solution.winding) not in seen:
                        seen.add((number, solution.winding))
                        walk.visit(solution.delta)
                        yield True
                walk.visit(None)
                for _ in range(WALK_STEPS if walk else 0):
                    settled = Settled()
                    yield from (True for _ in walk.step(settled))
                    findings.add(number, settled.found)
                    for solution in settled.found:
                        seen.add((number, solution.winding))
                        walk.visit(solution.delta)
                        yield True
                    yield True
            if not self._walk_goes_on(any(walks), count):
                yield False
