"""Finding every cell of every block that has a solution at some load.

The loads up to a proven ceiling are cut into slabs. In each, the solver's pruning runs with the
injections as intervals, and the cells that it can't rule out are followed by continuation.
"""

import itertools
import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce

import numpy as np

from torusflow.analysis.what_if.capacity.continuation import Branch, Ranges, overlap, spaced
from torusflow.model.arrays import Floats, Ints
from torusflow.model.errors import ConvergenceError
from torusflow.model.network import Network
from torusflow.model.text import plural
from torusflow.progress import Budget, Shortfall, Status, Work, shortfall

# The share of a slab's pruning that is left, and rows of winding vectors that it can't rule out.
Candidates = Iterator[tuple[float, Ints | None]]

# Slabs to the whole range of loads. Pruning is stronger at high loads, so they can be thicker there.
SLABS, HIGH_SLABS = 12, 6
# Steps in which a cell is first sampled over all loads.
STEPS = 8
# A box with no more cells than this is followed without pruning.
FOLLOW_ALL_UP_TO = 15


@dataclass(frozen=True, eq=False)
class BlockCell:
    """A block's cell with the loads that it can carry. `winding` is on the block's reported cycles."""

    winding: tuple[int, ...]
    ranges: Ranges
    branch: Branch


class LoadSearch(ABC):
    """The search over all loads, for a network that has some injection and is made of independent blocks.

    unit: the network at load 1. rows: for each block, its cycles' positions in the reported basis.
    cells: what is found so far, for each block. ceiling: no solution exists at a higher load.
    span: the loads up to there that the bridges allow.
    """

    def __init__(self, unit: Network, rows: list[Ints], ceiling: float, time_limit: float) -> None:
        self.unit, self.rows, self.ceiling = unit, rows, ceiling
        self.span: Ranges = ((0.0, ceiling),)
        self.cells: list[list[BlockCell]] = [[] for _ in rows]
        self.budget, self.progress, self._undecided = Budget(time_limit), 0.0, 0

    @abstractmethod
    def angles(self, parts: list[BlockCell], load: float) -> Floats:
        """Every edge's δ at this load, with one cell from each block."""

    @abstractmethod
    def _box(self, number: int) -> tuple[Ints, Ints]:
        """The least and the greatest winding numbers of a block, in the basis that is searched."""

    @abstractmethod
    def _first(self, number: int) -> list[Ints]:
        """The cells that are followed whatever the pruning says, beginning with the one without winding."""

    @abstractmethod
    def _loaded(self, number: int) -> bool:
        """Whether the load acts on a block."""

    @abstractmethod
    def _branch(self, number: int, cell: Ints) -> Branch | None:
        """None if no phases have this winding vector."""

    @abstractmethod
    def _pruned(self, number: int, low: float, high: float) -> Candidates:
        """At least every cell of a block that has a solution at some load from `low` to `high`."""

    @abstractmethod
    def _checked(self, number: int, branch: Branch, ranges: Ranges) -> tuple[int, ...]:
        """A cell's label, once the phases at each end of its ranges are seen to balance the load."""

    @property
    def shortfall(self) -> Shortfall:
        """Whether cells may be missing, and why."""
        failed = Shortfall(
            Status.UNDECIDED, f"The method did not converge in {plural(self._undecided, 'cell')}."
        )
        return shortfall(self.budget, failed if self._undecided else Shortfall())

    def shared(self, cells: list[BlockCell]) -> Ranges:
        """The loads at which these cells, one from each block, and the bridges all have a solution."""
        return reduce(overlap, (cell.ranges for cell in cells), self.span)

    def zero_capacity(self) -> float | None:
        """The capacity of the cell without winding, once it is known to have a solution."""
        zeros = [cells[0] for cells in self.cells if cells and not any(cells[0].winding)]
        ranges = self.shared(zeros) if len(zeros) == len(self.cells) else ()
        return ranges[-1][1] if ranges else None

    def run(self, *, only_above_zero_cell: bool = False) -> Work[None]:
        """Search until done or out of time. The flag skips the loads that the zero cell can carry."""
        yield from self.budget.run(self._search(only_above_zero_cell))
        if self.budget.status is Status.COMPLETE:
            self.progress = 1.0

    def _search(self, only_above_zero_cell: bool) -> Work[None]:
        everything = spaced(0.0, self.ceiling, 2 if only_above_zero_cell else STEPS)
        if not self.span:
            return
        for number in range(len(self.rows)):
            for first in filter(None, (self._branch(number, cell) for cell in self._first(number))):
                yield from self._follow(number, first, everything, everything)
        floor = (self.zero_capacity() or 0.0) if only_above_zero_cell else 0.0
        if floor and floor >= self.ceiling * (1 - 1e-10):
            return
        share = 1 - floor / self.ceiling if floor else 1.0
        slabs = HIGH_SLABS if only_above_zero_cell else SLABS
        loads = spaced(floor, self.ceiling, math.ceil(STEPS * share))
        for number in range(len(self.rows)):
            branches: dict[tuple[int, ...], Branch | None] = {
                tuple(c.tolist()): None for c in self._first(number)
            }
            for slab, winding in self._candidates(number, floor, math.ceil(slabs * share)):
                yield
                if winding is None:
                    continue
                if (key := tuple(winding.tolist())) not in branches:
                    branches[key] = self._branch(number, winding)
                branch = branches[key]
                if branch and (yield from self._follow(number, branch, slab or loads, loads)):
                    branches[key] = None

    def _candidates(self, number: int, floor: float, slabs: int) -> Iterator[tuple[list[float], Ints | None]]:
        """Cells that may have a solution in a slab, from the top down. No slab stands for all loads."""
        turns = [range(most, least - 1, -1) for least, most in zip(*self._box(number), strict=True)]
        self.progress = number / len(self.rows)
        if math.prod(map(len, turns)) <= FOLLOW_ALL_UP_TO:
            yield from (([], np.array(winding, dtype=np.intp)) for winding in itertools.product(*turns))
            return
        ends = spaced(floor, self.ceiling, slabs if self._loaded(number) else 1)
        for done, (high, low) in enumerate(itertools.pairwise(reversed(ends))):
            for left, windings in self._pruned(number, low, high):
                self.progress = (number + (done + 1 - left) / (len(ends) - 1)) / len(self.rows)
                yield [low, high], None
                yield from (([low, high], winding) for winding in (() if windings is None else windings))

    def _follow(self, number: int, branch: Branch, slab: list[float], loads: list[float]) -> Work[bool]:
        """If the cell has a solution in the slab, follow it over all loads. True if it is dealt with."""
        try:
            ranges = yield from branch.ranges(slab)
            if ranges and slab is not loads:
                ranges = yield from branch.ranges(sorted({*loads, *(sum(ends) / 2 for ends in ranges)}))
            if ranges:
                self.cells[number].append(BlockCell(self._checked(number, branch, ranges), ranges, branch))
        except ConvergenceError:
            self._undecided += 1
            return True
        return bool(ranges)


def load_limit(capacity: Floats, demand: Floats) -> float:
    """The load at which the first of some cuts is full."""
    used = np.abs(demand) > 1e-100
    return float((capacity[used] / np.abs(demand[used])).min(initial=math.inf))
