"""The run loop of every search: prune until a batch of cells waits, and solve it."""

import copy
import time
from collections.abc import Iterator

import numpy as np

from torusflow.solver.pruning.boxes import box_cells, box_size
from torusflow.solver.scheduling.space import Pruner, SearchSpace, Settled

# A block is not pruned at all when its cells have no more links than this between them.
PRUNE_FROM = 1500


class Part:
    """The search through one block's candidates from the zero cell on, or through some of them.

    It holds only what is left to do, so it can be split and sent to another process.
    """

    def __init__(self, space: SearchSpace) -> None:
        self._space, self.number, self.past_zero_cell = space, space.number, False
        low, high = space.box
        self.candidates = box_size(low, high) + 1
        # The cells that wait to be solved.
        self._cells = [np.zeros_like(low)]
        self._solving: tuple[Iterator[None], int, Settled] | None = None
        self._tree: Pruner | None = None
        self._cell_share = 1 / self.candidates
        if self.candidates == 1 or self.candidates * space.basis.graph.link_count <= PRUNE_FROM:
            self._cells.extend(box_cells(low, high))
        else:
            self._tree, self._cell_share = space.pruner(), 0.0

    @property
    def open(self) -> int:
        """The number of candidates that are not yet dealt with."""
        return len(self._cells) + (self._tree.open if self._tree else 0)

    @property
    def share(self) -> float:
        """A guess at the part of the block's work that is left here."""
        return len(self._cells) * self._cell_share + (self._tree.share if self._tree else 0)

    @property
    def begun(self) -> bool:
        """Whether it is in the middle of work that `detached` would lose."""
        return self._solving is not None or bool(self._tree and self._tree.begun)

    def run(self, seconds: float, most_cells: int | None = None, *, overtime: float = 0.0) -> Settled:
        """Go on for about this long. To finish a cell or a box that is begun, take up to `overtime` more."""
        settled, began = Settled(), time.monotonic()
        self._run(settled, began + seconds, most_cells, overtime)
        settled.seconds = time.monotonic() - began
        return settled

    def _run(self, settled: Settled, until: float, most_cells: int | None, overtime: float) -> None:
        while self.open:
            if self._solving is None:
                count = self._space.batch_size
                if most_cells is not None:
                    count = min(count, most_cells - settled.solved - settled.undecided)
                self._prune(count, until, overtime)
                if not (cells := self._cells[:count]):
                    break
                part = Settled()
                self._solving = self._space.settle(np.array(cells), part), len(cells), part
            steps, count, part = self._solving
            for _ in steps:
                if time.monotonic() >= until + overtime:
                    return
            settled.add(part)
            self._solving, self.past_zero_cell = None, True
            del self._cells[:count]
            if time.monotonic() >= until + overtime * self.begun:
                break

    def _prune(self, count: int, until: float, overtime: float) -> None:
        """Prune until this many cells wait, or the time is up."""
        tree = self._tree
        while tree and tree.open and len(self._cells) < count:
            share = self.share
            if (cells := tree.advance()) is not None and len(cells):
                self._cells.extend(cells)
                self._cell_share = (share - tree.share) / len(self._cells)
            if time.monotonic() >= until + overtime * tree.begun:
                return

    def split(self) -> "Part | None":
        """Give up some of the work to a new search, if there is enough."""
        if self._solving:
            return None
        other = copy.copy(self)
        other._cells, other._tree = [], self._tree.split() if self._tree else None
        if other._tree is None:
            if len(self._cells) < 2 * self._space.batch_size:
                return None
            half = len(self._cells) // 2
            self._cells, other._cells = self._cells[:half], self._cells[half:]
        return other

    def detached(self) -> "Part":
        """A copy that can be pickled, and run without changing this one. What is begun starts afresh."""
        other = copy.copy(self)
        other._solving = None
        other._cells, other._tree = list(self._cells), self._tree and self._tree.copy()
        return other
