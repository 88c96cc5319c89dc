"""Finding stable states cell by cell: from each likely cell, and on to the neighbours of every state."""

import heapq
import itertools

import numpy as np

from torusflow.analysis.landscape.equations import PhaseEquations
from torusflow.analysis.landscape.equilibrium import SAME, SAME_IF_DEGENERATE, distinct
from torusflow.analysis.stable.settling import classified, pushed, settle
from torusflow.analysis.stable.springs import Springs
from torusflow.graph.basis import basis_of
from torusflow.model.angles import wrap
from torusflow.model.arrays import Floats, Ints
from torusflow.progress import Work

# A sine edge yields more than a spring does, so a cell whose springs turn further holds no likely state.
PROMISING = 2.3
# The walk's work, as the phases of all the cells that it tries.
TRIED_PHASES = 150_000
NEIGHBOURS_KEPT, MOST_MARGINAL, MOST_PUSHES = 200, 50, 2


class KnownStates:
    """The distinct stable and marginal states of one piece, as rows of phases."""

    def __init__(self, equations: PhaseEquations) -> None:
        self.equations = equations
        self.stable = self.marginal = np.zeros((0, equations.size))

    def add(self, theta: Floats) -> np.ndarray:
        """Keep the stable and the marginal ones among some equilibria. Returns which are saddles."""
        index, flat = classified(self.equations, theta)
        self.stable = self._joined(self.stable, theta[(index == 0) & ~flat], SAME)
        marginal = self._joined(self.marginal, theta[(index == 0) & flat], SAME_IF_DEGENERATE)
        self.marginal = marginal[:MOST_MARGINAL]
        return index > 0

    def _joined(self, known: Floats, new: Floats, tolerance: float) -> Floats:
        if not len(new):
            return known
        rows = np.concatenate([known, new])
        return rows[distinct(self.equations.law.angles(rows), tolerance)]


class Walk:
    """Tries the cells whose springs store least first, so a walk that is cut off has the lowest states."""

    def __init__(self, known: KnownStates) -> None:
        self._known, self._equations = known, known.equations
        self._springs = Springs(known.equations, basis_of(known.equations.network))
        self._waiting: list[tuple[float, int, Ints]] = []
        self._seen: set[bytes] = set()
        self._order, self._visited, self._tried = itertools.count(), 0, 0
        rising = known.equations.law.function_limits > 2
        self._promising = np.where(rising, np.pi, PROMISING)

    @property
    def cut_off(self) -> bool:
        """Whether it ended with cells still waiting."""
        return bool(self._waiting)

    def work(self) -> Work[None]:
        """It may be run again, to go on from the states that others have found since."""
        if not self._seen:
            self._queue(self._springs.likely(), keep_lowest=True)
        size, batch = self._equations.size, 8 if self._equations.size > 60 else self._equations.batch
        while self._tried * size < TRIED_PHASES:
            while self._visited < len(self._known.stable):
                self._visit(self._known.stable[self._visited : self._visited + max(1, batch // 16)])
                yield
            if not self._waiting:
                return
            cells = np.array([heapq.heappop(self._waiting)[2] for _ in range(min(batch, len(self._waiting)))])
            self._tried += len(cells)
            yield from self._try(*self._springs.starts(cells))

    def _visit(self, states: Floats) -> None:
        springs = self._springs
        self._visited += len(states)
        cells = springs.cells_of(self._equations.law.angles(states))
        delta = springs.starts(cells)[1].astype(np.float32)[:, None] + springs.move_effects
        energies = np.where((np.abs(delta) <= self._promising).all(axis=2), springs.energies(delta), np.inf)
        best = np.argsort(energies.ravel(), kind="stable")[: NEIGHBOURS_KEPT * len(states)]
        best = best[np.isfinite(energies.ravel()[best])]
        origins, moves = np.divmod(best, len(springs.moves))
        self._wait(cells[origins] + springs.moves[moves], energies.ravel()[best])

    def _queue(self, cells: Ints, keep_lowest: bool = False) -> None:
        delta = self._springs.starts(cells)[1]
        energies, fit = (
            self._springs.energies(delta),
            np.asarray((np.abs(delta) <= self._promising).all(axis=1)),
        )
        fit[energies.argmin()] |= keep_lowest
        self._wait(cells[fit], energies[fit])

    def _wait(self, cells: Ints, energies: Floats) -> None:
        real = self._springs.on_torus(cells)
        for cell, energy in zip(cells[real].astype(np.int32), energies[real].tolist(), strict=True):
            if (key := cell.tobytes()) not in self._seen:
                self._seen.add(key)
                heapq.heappush(self._waiting, (energy, next(self._order), cell))

    def _try(self, theta: Floats, delta: Floats) -> Work[None]:
        equations = self._equations
        for pushes in range(MOST_PUSHES + 1):
            ends = settle(equations, theta, delta)
            if ends.slipped.any():
                self._queue(self._springs.cells_of(wrap(ends.delta[ends.slipped])))
            theta, delta = ends.theta[ends.rests], ends.delta[ends.rests]
            saddles = self._known.add(theta)
            yield
            # A cell that is symmetric may hold two states, one on each side of the saddle that it leads to.
            if pushes == MOST_PUSHES or equations.law.lossy or not saddles.any():
                return
            steps = pushed(equations, theta[saddles])
            theta = np.tile(theta[saddles], (2, 1)) + steps
            delta = np.tile(delta[saddles], (2, 1)) + equations.law.across(steps)
