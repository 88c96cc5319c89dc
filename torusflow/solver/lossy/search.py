"""The search through the candidates of a network with losses, or through a part of them."""

import copy
import itertools
import time
from collections import deque
from collections.abc import Generator, Iterator

import numpy as np

from torusflow.graph.basis import Basis, minimum_basis
from torusflow.model.arrays import Floats, Ints
from torusflow.model.errors import ConvergenceError
from torusflow.model.network import Network
from torusflow.progress import Work
from torusflow.solver.lossless.settling import Settled
from torusflow.solver.lossy.cell import LossyProblem
from torusflow.solver.lossy.tree import Tree
from torusflow.solver.results.result import BlockSolution
from torusflow.solver.results.solution import checked_solution

# Nothing is pruned when the cells have no more links than this between them.
PRUNE_FROM = 1500


class LossySearch:
    """As `BlockSearch`, for the whole network. It begins at the cell in which the angles can be smallest."""

    number = 0

    def __init__(self, problem: LossyProblem) -> None:
        self._problem, self._basis = problem, minimum_basis(problem.graph)
        links, basis, gamma = problem.links, self._basis, problem.gamma
        self.candidates = 0 if problem.blocked else links.bound(basis, gamma)
        self._home = links.home(basis, gamma)
        # The cells that wait to be solved, and all that ever did, since pruning may name a cell twice.
        self._cells, self._seen = deque[Ints](), set[bytes]()
        self._tree: Tree | None = None
        self._steps: Iterator[bool] | None = None
        self._settled, self._room = Settled(), problem.batch_size
        self.past_zero_cell = self.begun = False
        if self.candidates:
            self._queue(self._home[None])
        if self.candidates > 1 and self.candidates * problem.graph.link_count > PRUNE_FROM:
            self._tree = Tree(problem, basis, self._home, (problem.p, problem.p))
        elif self.candidates > 1:
            least, greatest = links.box(basis, gamma)
            ranges = map(range, least.tolist(), (greatest + 1).tolist())
            self._queue(np.array(list(itertools.product(*ranges)), dtype=np.int64))

    @property
    def open(self) -> int:
        return len(self._cells) + (self._tree.open if self._tree else 0)

    @property
    def share(self) -> float:
        return self._tree.share if self._tree else len(self._cells) / max(self.candidates, 1)

    def _queue(self, cells: Ints) -> None:
        for cell in cells:
            if (key := cell_key(cell, self._home)) not in self._seen:
                self._seen.add(key)
                self._cells.append(cell)

    def run(self, seconds: float, most_cells: int | None = None, *, overtime: float = 0.0) -> Settled:
        """Go on for about this long. To finish a box that is begun, take up to `overtime` more."""
        settled = self._settled = Settled()
        began, self._steps = time.monotonic(), self._steps or self._work()
        while True:
            if most_cells is not None:
                self._room = min(self._problem.batch_size, most_cells - settled.solved - settled.undecided)
            if self._room <= 0 or (between := next(self._steps, None)) is None:
                break
            self.begun = not between
            if time.monotonic() >= began + seconds + (0 if between else overtime):
                break
        settled.seconds = time.monotonic() - began
        return settled

    def _work(self) -> Iterator[bool]:
        """Each pause says whether it lies between boxes, where `detached` loses nothing."""
        yield from self._solve()
        yield True
        while self._tree and self._tree.open:
            for cells in self._tree.next_box():
                if cells is not None:
                    self._queue(cells)
                yield False
                yield from self._solve()
            yield True

    def _solve(self) -> Iterator[bool]:
        while self._cells:
            # The first solution must not wait for a whole batch.
            alone = self._tree and not self.past_zero_cell
            cells, part = list(itertools.islice(self._cells, 1 if alone else self._room)), Settled()
            yield from (False for _ in settle(self._problem, self._basis, cells, part))
            self._settled.add(part)
            self.past_zero_cell = True
            for _ in cells:
                self._cells.popleft()
            yield False

    def split(self) -> "LossySearch | None":
        """Give up the oldest waiting box to a new search, if there is one."""
        if not self._tree or (tree := self._tree.split()) is None:
            return None
        other = self.detached()
        other._tree, other._cells = tree, deque()
        return other

    def detached(self) -> "LossySearch":
        """A copy that can be pickled, and run without changing this one. A begun box starts afresh."""
        other = copy.copy(self)
        other._steps, other._settled, other.begun = None, Settled(), False
        other._cells, other._seen = deque(self._cells), set(self._seen)
        other._tree = self._tree and self._tree.copy()
        return other


def cell_key(cell: Ints, home: Ints) -> bytes:
    """A short name for a cell, which winds on few of a large network's cycles."""
    wound = np.flatnonzero(cell != home)
    return np.array([wound, cell[wound]], dtype=np.int32).tobytes()


def settle(problem: LossyProblem, basis: Basis, cells: list[Ints], settled: Settled) -> Work[None]:
    """Solve these cells, with pauses, and add what they hold to `settled`."""
    # A winding vector that no point of the torus has is ruled out.
    starts = [start for cell in cells if (start := problem.links.start(basis, cell)) is not None]
    for run in (yield from problem.newton(np.array(starts))) if starts else ():
        try:
            if run.converged and problem.admits(run.delta):
                label = tuple(problem.links.winding(problem.basis, run.delta).tolist())
                found = checked_solution(problem, run.delta, label)
                choice = BlockSolution(label, found.largest_angle, found.congestion, 0.0, run.delta.copy())
                settled.found.append(choice)
            decided = run.converged
        except ConvergenceError:
            decided = False
        settled.solved += decided
        settled.undecided += not decided


def lossy_candidates(
    network: Network, gamma: float | None, p_low: Floats, p_high: Floats
) -> Generator[tuple[int, ...] | None, None, None]:
    """Each winding vector that may hold a solution for some injections between these two; None is a pause.

    The injections are as `Network.injections`: balanced, and without the losses.
    """
    problem = LossyProblem(network, gamma)
    links, basis = problem.links, minimum_basis(problem.graph)
    if not links.bound(basis, problem.gamma) or problem.blocked:
        return
    if not basis.cycles:
        yield ()
        return
    seen: set[tuple[int, ...]] = set()
    for cells in Tree(problem, basis, links.home(basis, problem.gamma), (p_low, p_high)).cells():
        yield None
        for start in () if cells is None else (links.start(basis, cell) for cell in cells):
            if (
                start is not None
                and (winding := tuple(links.winding(problem.basis, start).tolist())) not in seen
            ):
                seen.add(winding)
                yield winding
