"""What a search has found and done so far, and the results that it reports."""

import heapq
import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from operator import itemgetter
from typing import Generic, TypeVar

from torusflow.model.errors import ConvergenceError
from torusflow.model.text import plural
from torusflow.progress import Budget, Status
from torusflow.solver.results.readings import Posed
from torusflow.solver.results.result import BlockSolution, Effort, Result, Solutions, reason_text
from torusflow.solver.scheduling.space import Settled

# These bound the memory. Solutions are counted block by block, so their product may be far larger.
MAX_SOLUTIONS = 200_000
MAX_WINDING_NUMBERS = 10_000_000
MAX_KEPT_ANGLES = 5_000_000

P = TypeVar("P", bound=Posed)


@dataclass
class _Block:
    """proved: the γ up to which `found` is known to be whole, while the block's search is not over."""

    candidates: int
    open: int
    share: float = 1.0
    undecided: int = 0
    proved: float = -math.inf
    found: list[tuple[tuple[int, str], BlockSolution]] = field(default_factory=list)
    windings: set[tuple[int, ...]] = field(default_factory=set)


class SearchFindings(ABC, Generic[P]):
    """The state of one search, block by block.

    begun: the set-up is over. empty: some bridge or block is known to have no solution.
    full: a solution had to be turned away. count: the solutions of all blocks, added up.
    """

    def __init__(self, problem: P) -> None:
        self.problem = problem
        self._blocks: list[_Block] = []
        self._numbers = self._angles = self._blocks_with_solution = 0
        self._progress = 0.0
        self.count = self.solved = self.undecided = 0
        self.begun = self.empty = self.full = False

    @property
    @abstractmethod
    def _sizes(self) -> list[int]:
        """The number of links in each block."""

    @abstractmethod
    def _listed(self, found: list[list[BlockSolution]] | None) -> Solutions:
        """The solutions that the blocks' own combine to. It may raise a `ConvergenceError`."""

    def _shared_angle(self) -> float:
        """The largest angle outside the blocks."""
        return 0.0

    @property
    def has_solution(self) -> bool:
        return self._blocks_with_solution == len(self._sizes)

    def open(self, candidates: int) -> None:
        """Begin the next block."""
        self._blocks.append(_Block(candidates, candidates))

    def is_open(self, number: int) -> bool:
        return self._blocks[number].open > 0

    def solutions_of(self, number: int) -> list[BlockSolution]:
        return [solution for _, solution in self._blocks[number].found]

    def enter(self, number: int, settled: Settled, closed: int, share: float) -> None:
        """Record a spell of a block's search, which dealt with `closed` candidates and this share of it."""
        block = self._blocks[number]
        block.undecided += settled.undecided
        self.solved += settled.solved
        self.undecided += settled.undecided
        block.open -= closed
        block.share -= share
        self.add(number, settled.found)
        self.empty |= not (block.open or block.found or block.undecided)

    def add(self, number: int, solutions: list[BlockSolution]) -> None:
        """Keep those of a block's solutions that are new."""
        block = self._blocks[number]
        for solution in solutions:
            if solution.winding in block.windings:
                continue
            if self.count >= MAX_SOLUTIONS or self._numbers >= MAX_WINDING_NUMBERS:
                self.full = True
                block.undecided += 1  # Its list is not whole, even if this was its last cell.
                return
            self._blocks_with_solution += not block.found
            self.count += 1
            self._numbers += len(solution.winding)
            self._angles += 0 if solution.delta is None else len(solution.delta)
            kept = solution if self._angles <= MAX_KEPT_ANGLES else replace(solution, delta=None)
            block.windings.add(solution.winding)
            block.found.append((_least_winding(solution.winding), kept))

    def prove(self, number: int, gamma: float) -> None:
        """Every solution of this block within γ has been added."""
        if not self.full:
            self._blocks[number].proved = max(self._blocks[number].proved, gamma)

    @property
    def complete_up_to(self) -> float | None:
        """The γ up to which no solution is missing from an unfinished search, if there is one."""
        if not self.begun or len(self._blocks) < len(self._sizes):
            return None
        gamma = min([b.proved for b in self._blocks if b.open or b.undecided], default=-1.0)
        return gamma if gamma >= 0 else None

    def stress(self, count: int) -> float:
        """The largest angle of the count-th least stressed solution so far. Infinite if there are fewer."""
        least = [heapq.nsmallest(count, (s.largest_angle for _, s in block.found)) for block in self._blocks]
        if not self.has_solution or math.prod(map(len, least)) < count:
            return math.inf
        # Each block's least stressed option is needed; then further ones come in by their angle.
        angle, sizes = max([self._shared_angle()] + [row[0] for row in least]), [1] * len(least)
        for further, number in sorted((a, number) for number, row in enumerate(least) for a in row[1:]):
            if math.prod(sizes) >= count:
                break
            angle = max(angle, further)
            sizes[number] += 1
        return angle

    @property
    def share_done(self) -> float:
        """A guess at the part of the work that is done."""
        # A block's work grows much faster than its size.
        weights = [size**2 for size in self._sizes]
        done = sum((1 - block.share) * weight for block, weight in zip(self._blocks, weights, strict=False))
        return done / sum(weights)

    def share_left(self) -> float:
        """The largest share that is left of any block's work."""
        return max(block.share for block in self._blocks)

    def result(self, budget: Budget) -> Result:
        """What is known now."""
        problem, blocks, doubts, up_to = self.problem, self._blocks, [], self.complete_up_to
        for block in blocks:
            block.found.sort(key=itemgetter(0))
        whole = self.begun and not self.empty and self.has_solution
        if self.undecided:
            doubts.append(f"The method did not converge in {plural(self.undecided, 'cell')}.")
        try:
            solutions = self._listed([[s for _, s in block.found] for block in blocks] if whole else None)
        except ConvergenceError as error:
            solutions, up_to = self._listed(None), None
            doubts.append(str(error))
        status, reason = budget.status, reason_text(budget.reason, doubts, up_to)
        if self.empty:
            status, reason = Status.COMPLETE, ""
        elif doubts and status is Status.COMPLETE:
            status = Status.UNDECIDED
        answer = problem.network, problem.gamma, solutions, not reason, reason
        return Result(*answer, self._effort(budget), status, tuple(doubts), up_to)

    def _effort(self, budget: Budget) -> Effort:
        blocks, finished = self._blocks, self.empty or budget.status is Status.COMPLETE
        candidates = sum(block.candidates for block in blocks)
        # An empty block rules out whatever the others had left.
        left = 0 if self.empty else sum(block.open for block in blocks)
        share = self.share_done if blocks and not finished else 0.0
        self._progress = 1.0 if finished else min(max(share, self._progress), 0.999)
        # With losses, open boxes may share candidates.
        ruled_out = max(0, candidates - left - self.solved - self.undecided)
        return Effort(candidates, ruled_out, self.solved, self.undecided, budget.seconds, self._progress)


def _least_winding(winding: tuple[int, ...]) -> tuple[int, str]:
    """Fewest turns first; then cycle by cycle from the most positive number down, with 0 last."""
    return sum(map(abs, winding)), "".join([chr(20_000 - u) if u else "\uffff" for u in winding])
