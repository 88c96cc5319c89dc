"""The equilibria that have been found in one piece, each once."""

import numpy as np

from torusflow.analysis.landscape.equations import PhaseEquations
from torusflow.analysis.landscape.equilibrium import SAME, SAME_IF_DEGENERATE, distinct
from torusflow.model.angles import wrap
from torusflow.model.arrays import Floats, Ints

# Degenerate equilibria that are kept of each index, and phases that are kept in all.
MOST_DEGENERATE, MOST_NUMBERS = 20, 10_000_000
# How far a degenerate equilibrium is pushed, to see if Newton's method finds another there.
PUSH = 0.08


class FoundEquilibria:
    """Rows of phases: the regular ones with their indices, and some of the degenerate ones.

    Those with an index above `max_index` count in `seen`, but are not listed.
    """

    def __init__(self, equations: PhaseEquations, max_index: int | None) -> None:
        self.equations, self.max_index = equations, max_index
        self._theta, self._indices = np.zeros((0, equations.size)), np.zeros(0, np.int64)
        self._new: list[tuple[Floats, Ints]] = []
        self._listed: tuple[Floats, Ints] | None = None
        self.degenerate = np.zeros((0, equations.size))
        self._degenerate_indices = np.zeros(0)
        self._most_degenerate = MOST_DEGENERATE if equations.size <= 40 else 1
        self._continua: list[bool] = []

    def add(self, theta: Floats) -> None:
        """Take in rows of phases that are known to be equilibria."""
        theta = wrap(theta - theta[:, :1])
        indices, flat = self.equations.classify(theta)
        if not flat.all():
            self._new.append((theta[~flat], indices[~flat]))
        if self.max_index is not None:
            flat = flat & (indices <= self.max_index)
        for index in np.unique(indices[flat]).tolist():
            known = self.degenerate[self._degenerate_indices == index]
            if len(known) < self._most_degenerate:
                both = np.concatenate([known, theta[flat & (indices == index)][:200]])
                kept = distinct(self.equations.law.angles(both), SAME_IF_DEGENERATE)
                new = both[kept[len(known) : self._most_degenerate]]
                self.degenerate = np.concatenate([self.degenerate, new])
                self._degenerate_indices = np.append(self._degenerate_indices, [index] * len(new))

    def _merge(self) -> None:
        if self._new:
            theta = np.concatenate([self._theta, *(rows for rows, _ in self._new)])
            indices = np.concatenate([self._indices, *(indices for _, indices in self._new)])
            kept = distinct(self.equations.law.angles(theta), SAME)
            self._theta, self._indices, self._new, self._listed = theta[kept], indices[kept], [], None

    @property
    def seen(self) -> int:
        self._merge()
        return len(self._theta)

    @property
    def full(self) -> bool:
        rows = len(self._theta) + sum(len(theta) for theta, _ in self._new)
        return rows * self.equations.size > MOST_NUMBERS

    def listed(self) -> tuple[Floats, Ints]:
        """The phases and indices in order of index, and then of the energy in the edges."""
        self._merge()
        if self._listed is None:
            wanted = self._indices <= (self.equations.size if self.max_index is None else self.max_index)
            theta, indices, law = self._theta[wanted], self._indices[wanted], self.equations.law
            energy = law.functions.energy(law.angles(theta)).sum(axis=1) / self.equations.strengths.sum()
            # Rounded, so that equals by symmetry are told apart by their phases and not by noise.
            ties = wrap(theta + 1e-3).round(6).T[::-1]
            order = np.lexsort((*ties, energy.round(10), indices))
            self._listed = theta[order], indices[order]
        return self._listed

    def continua(self) -> list[bool]:
        """For each degenerate row, whether it seems to lie on a curve or surface of equilibria."""
        self._continua += map(self._on_a_continuum, self.degenerate[len(self._continua) :])
        return self._continua

    def _on_a_continuum(self, theta: Floats) -> bool:
        """Push along flat directions, and look for a balance that gives none of the push back."""
        equations = self.equations
        flat = equations.flat_directions(theta)
        pushes = np.random.default_rng(0).normal(size=(2 if len(flat) == 1 else 8, len(flat))) @ flat
        pushes *= PUSH / equations.reach(pushes)[:, None]
        pushed, rows = theta + pushes, pushes[:, 1:] / np.linalg.norm(pushes, axis=1, keepdims=True)
        sideways = np.eye(rows.shape[1]) - rows[:, :, None] * rows[:, None, :]
        for _ in range(15):
            mismatch = equations.mismatch(pushed)
            near = equations.reach(pushed - theta) < 4 * PUSH
            if (near & (equations.imbalance(mismatch) < 1e-12)).any():
                return True
            slopes = equations.mismatch_slopes(pushed)[:, :, 1:] / equations.scale[:, None] @ sideways
            step = np.linalg.pinv(slopes, 1e-9) @ (mismatch / equations.scale)[..., None]
            pushed[:, 1:] -= np.clip(step[..., 0], -PUSH, PUSH)
        return False
