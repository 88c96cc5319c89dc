"""Walking from a solution to those in neighbouring cells, the least stressed first.

A walk proves nothing about what it doesn't find, but it finds solutions far sooner than a search does.
"""

import heapq
import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np

from torusflow.model.angles import TURN
from torusflow.model.arrays import Floats, Ints
from torusflow.solver.pruning.boxes import cell_key
from torusflow.solver.scheduling.findings import SearchFindings
from torusflow.solver.scheduling.space import SearchSpace, Settled

MAX_MOVES = 2000
# These bound the memory. Past them the least promising cells, or the memory of tried ones, are dropped.
MAX_WAITING, MAX_TRIED = 100_000, 300_000
TRIED_AT_ONCE, QUEUED_AT_ONCE = 8, 150
# Steps in one block before the walk looks at what the passes have found, and moves to the next.
WALK_STEPS = 20


class Walk:
    """The cells next to a block's known solutions, by a guess at their largest angle."""

    def __init__(self, space: SearchSpace) -> None:
        self.space, self._model = space, space.bounds()
        self._cycles, self._turns = _moves(space)
        if self._model:
            effects = TURN * self._model.response.T
            self._effects = (effects[self._cycles] * self._turns[..., None]).sum(axis=1).astype(np.float32)
        self._waiting: list[tuple[float, int, Ints, int]] = []
        self._tried: set[bytes] = set()
        self._visited: set[bytes] = set()
        self._count = itertools.count()

    def __bool__(self) -> bool:
        return bool(self._waiting)

    def visit(self, delta: Floats | None) -> None:
        """Queue the best neighbours of the solution with these angles, or of the zero cell in any case."""
        low, high = self.space.box
        cell = np.zeros_like(low) if delta is None else self.space.cell(delta)
        if (key := cell_key(cell)) in self._visited:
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
            added = (TURN * np.abs(self._turns) / self.space.basis.lengths[self._cycles]).sum(axis=1)
            stress = added[possible] + (0 if delta is None else np.abs(delta).max())
        best = np.argsort(stress)[:QUEUED_AT_ONCE]
        for guess, move in zip(stress[best].tolist(), np.flatnonzero(possible)[best].tolist(), strict=True):
            heapq.heappush(self._waiting, (guess, next(self._count), cell, move))
        if len(self._waiting) > MAX_WAITING:
            self._waiting = heapq.nsmallest(MAX_WAITING // 2, self._waiting)

    def step(self, settled: Settled) -> Iterator[None]:
        """Try the most promising few, with pauses, and add the solutions among them to `settled`."""
        if len(self._tried) > MAX_TRIED:
            self._tried = set(self._visited)
        chosen: list[Ints] = []
        while self._waiting and len(chosen) < (
            TRIED_AT_ONCE if self._model else min(TRIED_AT_ONCE, self.space.batch_size)
        ):
            _, _, origin, move = heapq.heappop(self._waiting)
            cell = origin.copy()
            np.add.at(cell, self._cycles[move], self._turns[move])
            if (key := cell_key(cell)) not in self._tried:
                self._tried.add(key)
                chosen.append(cell)
        if chosen and len(
            cells := self._model.unrefuted(np.array(chosen)) if self._model else np.array(chosen)
        ):
            yield from self.space.settle(cells, settled)


def _moves(space: SearchSpace) -> tuple[Ints, Ints]:
    """Two cycles and the turns added to each: one turn on one cycle, or a slip of a link that two share."""
    basis, (low, high) = space.basis, space.box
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


def walk_blocks(findings: SearchFindings[Any], spaces: list[SearchSpace]) -> Iterator[bool]:
    """Walk in each open block in turn, from all that is found.

    A pause is False when there is nothing to try until another solution is found.
    """
    walks = []
    for space in spaces:
        walks.append(Walk(space.within(findings.problem.gamma)))
        yield True
    seen: set[tuple[int, tuple[int, ...]]] = set()
    while True:
        walks, count = [walk for walk in walks if findings.is_open(walk.space.number)], findings.count
        for walk in walks:
            number = walk.space.number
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
        if not any(walks) and count == findings.count:
            yield False
