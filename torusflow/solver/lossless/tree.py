"""Branch and prune over one block's winding vectors, depth first from the zero cell."""

import copy
import math
from typing import NamedTuple

import numpy as np

from torusflow.model.angles import TURN
from torusflow.model.arrays import Floats, Ints
from torusflow.solver.lossless.block_cells import BlockCells
from torusflow.solver.lossless.linear_model import Loops, linear_model
from torusflow.solver.pruning import compiled, kernel
from torusflow.solver.pruning.boxes import box_cells, box_size
from torusflow.solver.pruning.kernel import Rules, Scratch
from torusflow.solver.pruning.sieve import Sieve

# A box is solved outright when its cells have no more links than this between them.
SOLVE_BELOW = 3000
# Costs in the sieve's unit, which like them grows with the number of links. A box is sieved when that
# costs less than SIEVE_BELOW, and shaved first when it would cost more than SHAVE_FROM.
SIEVE_BELOW, SHAVE_FROM, SHAVE_INTERPRETED_FROM = 180_000, 30_000, 3e8
# With no sieve, interpreted shaving is so slow that a box of this many links is better solved in parts.
UNSHAVED_BELOW, UNSHAVED_PART = 1_000_000, 30_000
# What the compiled code would have saved: for each link of a cell, and for each link and unit of cost.
SECONDS_PER_LINK, SECONDS_PER_COST = 3e-7, 6e-10
# The most winding numbers that one box may hand over at once.
MAX_LISTED = 100_000


class _Box(NamedTuple):
    """size: its candidates. share: its part of the whole search. cost: the sieve's forecast for it.

    mirrored: it also stands for the box of the opposite winding vectors, which `size` includes.
    """

    size: int
    share: float
    cost: float = 0.0
    mirrored: bool = False


class _Branch(NamedTuple):
    """A part of a box that waits its turn: `cycle` winds between `low` and `high` times.

    `changed` and `before` lead from the state it branched off to that of the branch below it.
    """

    cycle: int
    low: int
    high: int
    box: _Box
    changed: Ints
    before: Floats


class BlockTree:
    """The candidates that are still open, apart from the zero cell, which is always solved first.

    open: how many there are. share: the part of the whole search that they are guessed to be.
    cells: the block, if the rules are those of its own injections. It allows the sieve and mirroring.
    thorough: prune to the end even where solving would be quicker, for callers whose cells cost more.
    runner: shared by the trees of one search, so that their time in the interpreter adds up.
    """

    # A copy keeps all that is done.
    begun = False

    def __init__(
        self,
        rules: Rules,
        bound: Floats,
        *,
        cells: BlockCells | None = None,
        thorough: bool = False,
        runner: compiled.Runner | None = None,
    ) -> None:
        self._rules, self._thorough = rules, thorough
        self._symmetric = bool(cells and cells.symmetric)
        self._loops = Loops(cells) if cells and Loops.suit(cells) else None
        self._first_turn = len(rules.table_scale)
        # The anchor is the bounds as they were when the newest branch was made.
        self._bound, self._anchor = bound.copy(), bound.copy()
        self._stack: list[_Branch] = []
        self._runner = runner or compiled.Runner()
        self._current = _Box(box_size(*self._box()), 1.0)
        self.open, self.share = self._current.size, 1.0
        self._scratch: Scratch | None = self._fresh(rules, np.arange(len(rules.floor)))
        self._sieve: Sieve | None = None
        self._shaving = False

    def advance(self) -> Ints | None:
        """Prune for a moment. Returns the winding vectors, if any, that it leaves to be solved."""
        rules = self._rules
        if self._sieve:
            self._sieve.advance()
            return self._close(self._sieve.cells()) if self._sieve.done else None
        if self._scratch is None:
            self._scratch, self._shaving = self._pop(rules), False
        status = self._runner.tighten(rules, self._scratch._replace(bound=self._bound), self._shaving)
        if status != kernel.SETTLED:
            return self._close() if status == kernel.CONTRADICTION else None
        low, high = self._box()
        size, unfixed = box_size(low, high), int((low < high).sum())
        if not unfixed and not self._thorough:
            return self._close(box_cells(low, high))
        if size * self._first_turn // 4 > SOLVE_BELOW and self._loops and self._use_sieve(low, high):
            return None
        return self._without_sieve(rules, low, high)

    def _use_sieve(self, low: Ints, high: Ints) -> bool:
        """Shave, sieve or branch, whichever is cheapest. False if there is no linear model to go by."""
        assert self._loops
        shave_from = math.inf if self._shaving else SHAVE_FROM if compiled.ready() else SHAVE_INTERPRETED_FROM
        if self._current.cost > shave_from:
            self._shaving = True
            return True
        angles = self._bound[: self._first_turn // 2]
        model = linear_model(self._loops, -angles[1::2], angles[::2], np.maximum(high, -low))
        if model is None:
            return False
        sieve = Sieve(model, low, high)
        forecast = sieve.forecast(10 * SHAVE_INTERPRETED_FROM)
        if forecast.cost > shave_from:
            self._shaving = True
        elif forecast.cost <= SIEVE_BELOW:
            self._sieve = sieve
        else:
            cycle = int(sieve.order[0])
            parts = _parts(int(low[cycle]), int(high[cycle]))
            costs = [sum(forecast.by_value[a - low[cycle] : b - low[cycle] + 1]) for a, b in parts]
            # For the progress bar: shaving does far more for a part that winds than the forecast knows.
            weights = [
                math.sqrt(cost + 1) * (1 if first else 8)
                for cost, (first, _) in zip(costs, parts, strict=True)
            ]
            shares = [0.99 * weight / sum(weights) for weight in weights]
            self._branch(low, high, cycle, parts, shares, costs)
        if not compiled.ready() and forecast.cost > SHAVE_FROM:
            self._runner.charge(min(forecast.cost, SIEVE_BELOW) * len(model.low) * SECONDS_PER_COST)
        return True

    def _without_sieve(self, rules: Rules, low: Ints, high: Ints) -> Ints | None:
        size, unfixed = box_size(low, high), np.flatnonzero(low < high)
        links = size * self._first_turn // 4
        unshaved = not (self._thorough or compiled.ready()) and links <= UNSHAVED_BELOW
        few = size == 0 if self._thorough else links <= (UNSHAVED_PART if unshaved else SOLVE_BELOW)
        # Shaving one long cycle's range would only trim its ends.
        lone = len(unfixed) == 1 and (len(low) == 1 or size > 8)
        if not (few or unshaved or lone or self._shaving):
            self._shaving = True
            return None
        if few or size == 1 or (len(unfixed) == 1 and size * len(low) <= MAX_LISTED):
            if unshaved and links > SOLVE_BELOW and len(low) > 1:
                self._runner.charge(links * SECONDS_PER_LINK)
            return self._close(box_cells(low, high))
        # Split the cycle whose sum is best known, since its turns are the quickest to refute.
        starts = rules.row_start[-2 * len(low) - 1 :].astype(np.intp)
        sums = np.add.reduceat(self._bound[rules.terms[starts[0] :]], starts[:-1] - starts[0])
        widths = sums[::2] + sums[1::2] - TURN * (high - low)
        cycle = int(unfixed[widths[unfixed].argmin()])
        parts = _parts(int(low[cycle]), int(high[cycle]))
        # For the progress bar: a cycle that winds leaves the others little room, so the part where it
        # doesn't wind has most of the work. What the parts' shares leave over is this box's own work.
        has_zero, depth = low[cycle] <= 0 <= high[cycle], len(unfixed) + 3
        winding_share = 2 / depth / (len(parts) - 1) if has_zero else 0.5
        shares = [winding_share if first else 1 - 2.3 / depth for first, _ in parts]
        self._branch(low, high, cycle, parts, shares, [0.0] * len(parts))
        return None

    def _close(self, cells: Ints | None = None) -> Ints | None:
        """The current box is dealt with, but for these cells."""
        self._scratch = self._sieve = None
        self.open -= self._current.size
        self.share -= self._current.share
        if cells is None or not self._current.mirrored:
            return cells
        return np.hstack([cells, -cells]).reshape(-1, cells.shape[1])

    def _branch(
        self,
        low: Ints,
        high: Ints,
        cycle: int,
        parts: list[tuple[int, int]],
        shares: list[float],
        costs: list[float],
    ) -> None:
        parent = self._current
        self._close()
        if mirror := self._symmetric and not parent.mirrored and bool((low == -high).all()):
            # The part that winds forward stands for the one that winds back, which comes first.
            parts, shares, costs = parts[1:], [share / (1 - shares[0]) for share in shares[1:]], costs[1:]
        for (first, last), share, cost in zip(parts, shares, costs, strict=True):
            low[cycle], high[cycle] = first, last
            mirrored = parent.mirrored or (mirror and first > 0)
            box = _Box(box_size(low, high) * (1 + mirrored), parent.share * share, cost, mirrored)
            if box.size:
                changed = np.flatnonzero(self._bound != self._anchor)
                self._stack.append(_Branch(cycle, first, last, box, changed, self._anchor[changed]))
                self._anchor[changed] = self._bound[changed]
                self.open += box.size
                self.share += box.share

    def copy(self) -> "BlockTree":
        """A tree that can be run without changing this one."""
        other = copy.copy(self)
        other._bound, other._anchor, other._stack = self._bound.copy(), self._anchor.copy(), list(self._stack)
        other._scratch, other._sieve = copy.deepcopy(self._scratch), self._sieve and self._sieve.copy()
        return other

    def split(self) -> "BlockTree | None":
        """Hand over the oldest waiting branch, which is likely the largest, as a tree of its own."""
        if len(self._stack) < 2 - (self._scratch is not None):
            return None
        other, oldest = copy.copy(self), self._stack.pop(0)
        other._bound, other._anchor = self._bound.copy(), self._anchor.copy()
        for branch in reversed(self._stack):
            other._anchor[branch.changed] = branch.before
        other._stack, other._scratch, other._sieve = [oldest], None, None
        other.open, other.share = oldest.box.size, oldest.box.share
        self.open -= other.open
        self.share -= other.share
        return other

    def _box(self) -> tuple[Ints, Ints]:
        turns = np.rint(self._bound[self._first_turn :] / TURN).astype(np.intp)
        return -turns[1::2], turns[::2]

    def _pop(self, rules: Rules) -> Scratch:
        branch = self._stack.pop()
        self._bound[:] = self._anchor
        self._anchor[branch.changed] = branch.before
        turn = self._first_turn + 2 * branch.cycle
        self._bound[turn : turn + 2] = TURN * branch.high, -TURN * branch.low
        self._current = branch.box
        return self._fresh(rules, rules.watchers[rules.watch_start[turn] : rules.watch_start[turn + 2]])

    def _fresh(self, rules: Rules, rows: Ints) -> Scratch:
        """Queue these rows in fresh scratch space."""
        count = len(rules.floor)
        queue, queued = np.empty(2 * count, dtype=np.uint32), np.zeros(count, dtype=np.uint32)
        counts = np.zeros(kernel.COUNTS, dtype=np.int64)
        queue[count : count + len(rows)], queued[rows], counts[kernel.LENGTH + 1] = rows, 1, len(rows)
        saved, touched = self._bound.copy(), np.empty(len(self._bound), dtype=np.uint32)
        return Scratch(None, saved, touched, queue, queued, counts)


def _parts(low: int, high: int) -> list[tuple[int, int]]:
    """A range of winding numbers in two or three parts, the one nearest to 0 last."""
    if low <= 0 <= high:
        return [(first, last) for first, last in ((low, -1), (1, high), (0, 0)) if first <= last]
    middle = (low + high) // 2
    return [(middle + 1, high), (low, middle)][:: 1 if low > 0 else -1]
