"""Dividing a search's time among its full pass, the ladder of smaller γ and the walk."""

import math
from abc import ABC, abstractmethod
from collections.abc import Generator
from contextlib import nullcontext
from typing import Generic

from torusflow.progress import Budget
from torusflow.solver.scheduling.findings import P, SearchFindings
from torusflow.solver.scheduling.ladder import Ladder
from torusflow.solver.scheduling.parallel import Tasks
from torusflow.solver.scheduling.part import Part
from torusflow.solver.scheduling.passes import SearchPass
from torusflow.solver.scheduling.space import SearchSpace, Settled
from torusflow.solver.scheduling.walk import walk_blocks

# How long one part works before the next has its turn.
TURN_SECONDS = 0.02
# A search of this age, with this much still to go, also climbs and walks, and starts workers.
LONG_SECONDS, SECONDS_TO_GO = 0.4, 1.5
FULL, LADDER, WALK = range(3)
# Their shares of the time, by how the full pass's forecast compares with the time that is left.
WILL_FINISH, MAY_FINISH, WILL_NOT_FINISH = (0.92, 0.06, 0.02), (0.6, 0.25, 0.15), (0.1, 0.55, 0.35)
ONLY_LEAST_STRESSED = (0.7, 0.7, 0.3)
# The first box shows no progress until it is done, and may be the only one. So no search is given up sooner.
FAIR_TRY_SECONDS = 3.0
# Nobody is taken to wait longer than this, whatever the time limit.
LONGEST_WAIT = 600.0

# True asks for a report at once.
Pauses = Generator[bool | None, None, None]


class Schedule(ABC, Generic[P]):
    """The work of one search.

    max_cells: a budget of solved cells, under which there is only the full pass.
    wanted: if given, the work ends once this many least stressed solutions are known; see `enough`.
    """

    def __init__(
        self,
        findings: SearchFindings[P],
        budget: Budget,
        *,
        method: str = "newton",
        max_cells: int | None = None,
        tasks: Tasks | None = None,
        wanted: int | None = None,
    ) -> None:
        self._problem, self._findings, self._budget, self._tasks = findings.problem, findings, budget, tasks
        self._method, self._max_cells, self._wanted = method, max_cells, wanted
        self._full = SearchPass(findings)
        self._ladder = Ladder(findings, self._parts_within, self._problem.gamma)
        # The blocks that took more than their first turn.
        self._unfinished: list[SearchSpace] = []
        self._walking = walk_blocks(findings, self._unfinished)
        # For each kind of work, the time that it has had over its share. The one furthest behind goes next.
        self._clocks = [0.0, 0.0, 0.0]
        self._ceiling, self._ceiling_of, self._walked_out_at = math.inf, -1, -1
        # Earlier working times of the full pass, each with the share that was left then.
        self._marks = [(0.0, 1.0)]
        self.enough = False

    def work(self) -> Pauses:
        try:
            yield from self._begin()
            announced = False
            while not self._full.done and not self.enough:
                yield self._findings.has_solution and not announced
                announced = self._findings.has_solution
                self._turn()
        finally:
            if self._tasks:
                self._tasks.close()

    @abstractmethod
    def _begin(self) -> Pauses:
        """Set the search up, and give each part of the full pass its first turn."""

    def _first_turn(self, space: SearchSpace, most_cells: int | None) -> tuple[Part, Settled]:
        """Open the next block, and work on it for a moment."""
        part = Part(space)
        self._findings.open(part.candidates)
        settled = self._full.run(part, TURN_SECONDS, most_cells)
        if part.open:
            self._unfinished.append(space)
        return part, settled

    def _parts_within(self, gamma: float) -> list[Part]:
        """A search at a smaller γ for each block that is still open."""
        return [
            Part(space.within(gamma)) for space in self._unfinished if self._findings.is_open(space.number)
        ]

    def _cells_left(self) -> int | None:
        return self._max_cells and self._max_cells - self._findings.solved - self._findings.undecided

    def _turn(self) -> None:
        """Supply the workers, and work for a moment in this process."""
        tasks, shares = self._tasks, self._shares()
        passes = self._passes(shares)
        if self.enough:
            return
        if tasks:
            self._lend(tasks, passes, shares)
        charged = {kind: work.seconds + work.booked for kind, work in passes.items()}
        works_too = not tasks or tasks.workers is not None
        ready = [
            kind
            for kind, work in passes.items()
            if any(works_too or not part.past_zero_cell for part in work.waiting)
        ]
        if shares[WALK] and self._walked_out_at != self._findings.count:
            ready.append(WALK)
        if tasks and works_too and not set(ready) & set(passes) and tasks.recall():
            ready += [kind for kind, work in passes.items() if work.waiting]
        if tasks and not works_too and self._clocks[WALK] > self._clocks[FULL]:
            ready = [kind for kind in ready if kind != WALK]
        if ready:
            kind, began = min(ready, key=self._clocks.__getitem__), self._budget.seconds
            with tasks.workers.on_one_core() if tasks and tasks.workers else nullcontext():
                self._work_on(passes.get(kind), began + TURN_SECONDS, works_too)
            spent = self._budget.seconds - began
            self._charge(kind, spent / shares[kind])
            charged[kind] = charged.get(kind, 0) + spent
        if tasks:
            tasks.collect(0 if ready else TURN_SECONDS)
            # A task that ended early or was recalled has not used the time that it was charged.
            for kind, work in passes.items():
                self._clocks[kind] += (work.seconds + work.booked - charged[kind]) / shares[kind]

    def _work_on(self, work: SearchPass | None, until: float, any_part: bool) -> None:
        if work is None:
            while (goes_on := next(self._walking)) and self._budget.seconds < until:
                pass
            if not goes_on:
                self._walked_out_at = self._findings.count
        else:
            work.waiting.remove(part := next(p for p in work.waiting if any_part or not p.past_zero_cell))
            work.run(part, TURN_SECONDS, self._cells_left())

    def _lend(self, tasks: Tasks, passes: dict[int, SearchPass], shares: tuple[float, ...]) -> None:
        if tasks.workers and self._budget.seconds > LONG_SECONDS and self._forecast() > SECONDS_TO_GO:
            tasks.workers.grow()
        while tasks.workers and tasks.room < 0 and tasks.recall():
            pass  # A worker has died.
        lending = dict(passes)
        while lending and tasks.room > 0:
            kind = min(lending, key=self._clocks.__getitem__)
            if tasks.lend(lending[kind]):
                self._charge(kind, tasks.seconds / shares[kind])
            else:
                del lending[kind]

    def _charge(self, kind: int, seconds: float) -> None:
        """Move a clock on. Work that had nothing to do for a while can't save up more than a second."""
        self._clocks = [max(clock, self._clocks[kind] - 1.0) for clock in self._clocks]
        self._clocks[kind] += seconds

    def _forecast(self) -> float:
        """The working time that the full pass still needs, at the pace of the later half of its work."""
        seconds, left, marks = self._full.seconds, self._findings.share_left(), self._marks
        if seconds > 1.2 * marks[-1][0]:
            marks.append((seconds, left))
        while len(marks) > 1 and marks[1][0] <= seconds / 2:
            del marks[0]
        return left * (seconds - marks[0][0]) / max(marks[0][1] - left, 1e-12)

    def _shares(self) -> tuple[float, ...]:
        budget = self._budget
        if self._wanted:
            return ONLY_LEAST_STRESSED
        young = budget.seconds < min(LONG_SECONDS, budget.time_limit / 4)
        if young or self._max_cells or not all(part.past_zero_cell for part in self._full.waiting):
            return 1.0, 0.0, 0.0
        if self._forecast() < min(SECONDS_TO_GO, budget.left / 2):
            return 1.0, 0.0, 0.0
        cores = max(1.0, self._full.seconds / budget.seconds)
        need = self._forecast() / cores / max(min(budget.left, LONGEST_WAIT), 1e-3)
        untried = self._full.seconds < min(FAIR_TRY_SECONDS, budget.time_limit / 10)
        return WILL_FINISH if need < 2 else MAY_FINISH if need < 30 or untried else WILL_NOT_FINISH

    def _passes(self, shares: tuple[float, ...]) -> dict[int, SearchPass]:
        """The passes that are to be worked on now."""
        findings = self._findings
        if not shares[LADDER] or (self._wanted and not all(p.past_zero_cell for p in self._full.waiting)):
            return {FULL: self._full}
        if self._wanted and self._ceiling_of != findings.count:
            self._ceiling, self._ceiling_of = findings.stress(self._wanted), findings.count
        rung = self._ladder.rung(self._ceiling)
        self.enough = (findings.complete_up_to or -1) >= self._ceiling
        if rung is None:
            return {FULL: self._full}
        return {LADDER: rung} if self._wanted else {FULL: self._full, LADDER: rung}
