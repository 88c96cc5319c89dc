"""Walking from a solution to those in neighbouring cells, the least stressed first.

A walk proves nothing about what it doesn't find, but it finds solutions far sooner than a search does.
"""

import heapq
import itertools
from collections.abc import Iterator

import numpy as np

from torusflow.model.angles import TURN
from torusflow.model.arrays import Floats, Ints
from torusflow.progress import Work
from torusflow.solver.lossless.block_cells import BlockCells
from torusflow.solver.lossless.linear_model import Loops, linear_model
from torusflow.solver.lossless.problem import Problem
from torusflow.solver.lossless.settling import Leaves, Settled
from torusflow.solver.results.solution import Solution, checked_solution

MAX_MOVES = 2000
# These bound the memory. Past them the least promising cells, or the memory of tried ones, are dropped.
MAX_WAITING, MAX_TRIED = 100_000, 300_000
TRIED_AT_ONCE, QUEUED_AT_ONCE = 8, 150


class Walk:
    """The cells next to a block's known solutions, by a guess at their largest angle."""

    def __init__(self, cells: BlockCells) -> None:
        self.cells, self._leaves = cells, Leaves(cells, "newton")
        functions, (low, high) = cells.problem.functions, cells.box
        self._model = None
        if Loops.suit(cells):
            self._model = linear_model(Loops(cells), functions.low, functions.high, np.maximum(high, -low))
        self._cycles, self._turns = _moves(cells)
        if self._model:
            effects = TURN * self._model.response.T
            self._effects = (effects[self._cycles] * self._turns[..., None]).sum(axis=1).astype(np.float32)
        self._waiting: list[tuple[float, int, Ints, int]] = []
        self._tried: set[bytes] = set()
        self._visited: set[bytes] = set()
        self._count = itertools.count()

    def __bool__(self) -> bool:
        return bool(self._waiting)

    def visit(self, delta: Floats | None, most: int = QUEUED_AT_ONCE) -> None:
        """Queue the best neighbours of the solution with these angles, or of the zero cell in any case."""
        low, high = self.cells.box
        cell = np.zeros_like(low) if delta is None else self.cells.cell(delta)
        if (key := _key(cell)) in self._visited:
            return
        self._visited.add(key)
        self._tried.add(key)
        reached = cell[self._cycles] + self._turns
        possible = ((low[self._cycles] <= reached) & (reached <= high[self._cycles])).all(axis=1)
        if model := self._model:
            here = model.response @ (TURN * cell)
            least, greatest = (np.array([model.least - 1e-4, model.greatest + 1e-4]) - here).astype(
                np.float32
            )
            possible &= ((least <= self._effects) & (self._effects <= greatest)).all(axis=1)
            angles = self._effects[possible]
            angles += (model.angles(cell) if delta is None else delta).astype(np.float32)
            stress = np.abs(angles, out=angles).max(axis=1)
        else:
            # A turn is shared out among the links of its cycle.
            added = (TURN * np.abs(self._turns) / self.cells.basis.lengths[self._cycles]).sum(axis=1)
            stress = added[possible] + (0 if delta is None else np.abs(delta).max())
        best = np.argsort(stress)[:most]
        for guess, move in zip(stress[best].tolist(), np.flatnonzero(possible)[best].tolist(), strict=True):
            heapq.heappush(self._waiting, (guess, next(self._count), cell, move))
        if len(self._waiting) > MAX_WAITING:
            self._waiting = heapq.nsmallest(MAX_WAITING // 2, self._waiting)

    def step(self, settled: Settled) -> Iterator[None]:
        """Try the most promising few, with pauses, and add the solutions among them to `settled`."""
        if len(self._tried) > MAX_TRIED:
            self._tried = set(self._visited)
        chosen: list[Ints] = []
        while self._waiting and len(chosen) < (TRIED_AT_ONCE if self._model else 1):
            _, _, origin, move = heapq.heappop(self._waiting)
            cell = origin.copy()
            np.add.at(cell, self._cycles[move], self._turns[move])
            if (key := _key(cell)) not in self._tried:
                self._tried.add(key)
                chosen.append(cell)
        if chosen and len(
            cells := self._model.unrefuted(np.array(chosen)) if self._model else np.array(chosen)
        ):
            yield from self._leaves.settle(cells, settled)


def _key(cell: Ints) -> bytes:
    wound = np.flatnonzero(cell)
    return np.array([wound, cell[wound]], dtype=np.int32).tobytes()


def _moves(cells: BlockCells) -> tuple[Ints, Ints]:
    """Two cycles and the turns added to each: one turn on one cycle, or a slip of a link that two share."""
    basis, (low, high) = cells.basis, cells.box
    free = np.flatnonzero(low < high)
    free = free[np.argsort(-basis.lengths[free], kind="stable")][: MAX_MOVES // 2]
    moves = dict.fromkeys((cycle, cycle, 1, 0) for cycle in free.tolist())
    on_link: dict[int, list[tuple[int, int]]] = {}
    for cycle in sorted(free.tolist()):
        span = slice(basis.starts[cycle], basis.starts[cycle + 1])
        for link, sign in zip(basis.links[span].tolist(), basis.signs[span].tolist(), strict=True):
            if len(moves) < MAX_MOVES // 2:
                sharing = on_link.setdefault(link, [])
                moves |= {(other, cycle, 1, int(sign) * theirs): None for other, theirs in sharing}
                sharing.append((cycle, int(sign)))
    table = np.array(list(moves), dtype=np.intp).reshape(-1, 4)
    return np.tile(table[:, :2], (2, 1)), np.concatenate([table[:, 2:], -table[:, 2:]])


def neighbours(solution: Solution, gamma: float | None = None) -> Work[list[Solution]]:
    """The solutions one move away from this one, the least stressed first. The network has no losses."""
    problem = Problem(solution.network, gamma)
    delta, found = problem.links.angles(solution.theta), []
    for number, block in enumerate(problem.graph.blocks):
        walk, settled = Walk(BlockCells.of(problem, number)), Settled()
        walk.visit(delta[block.links], MAX_MOVES)
        while walk:
            yield from walk.step(settled)
            yield
        for choice in settled.found:
            moved = delta.copy()
            moved[block.links] = choice.delta
            if problem.admits(moved):
                winding = tuple(problem.links.winding(problem.basis, moved).tolist())
                found.append(checked_solution(problem, moved, winding))
    return sorted(found, key=lambda neighbour: neighbour.largest_angle)
