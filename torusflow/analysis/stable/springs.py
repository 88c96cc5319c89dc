"""A network with linear springs for edges, which tells at once what any winding cell would roughly hold."""

import itertools
import math
from functools import cached_property

import numpy as np

from torusflow.analysis.landscape.equations import PhaseEquations
from torusflow.graph.basis import Basis
from torusflow.graph.laplacian import Laplacian
from torusflow.graph.links import links_of
from torusflow.model.angles import TURN
from torusflow.model.arrays import Floats, Ints

# A stable cycle has only a few edges past their peak, so its mean angle is within this share of a turn.
MEAN_ANGLE, MEAN_ANGLE_IF_RISING = 0.32, 0.49
MOST_LISTED = 20_000
ANNEALINGS, ANNEALING_STEPS = 12, 1500


class Springs:
    """Cells are rows of winding numbers in `basis`, which must be integral for its cells to be tried."""

    def __init__(self, equations: PhaseEquations, basis: Basis) -> None:
        self.basis, self._equations, self._links = basis, equations, links_of(equations.network)
        law, self._stiffness = equations.law, equations.balance.secants
        self._solve = Laplacian(equations.size, law.sources, law.targets, equations.roots).factor(
            self._stiffness
        )

    def start(self, cell: Ints) -> tuple[Floats, Floats] | None:
        """The springs' phases and edge angles in a cell; None if no phases have this winding vector."""
        if (offsets := self._links.start(self.basis, cell)) is None:
            return None
        return self._relaxed(self._links.edge_angles(offsets), self._equations.p)

    def _relaxed(self, delta: Floats, p: Floats | float) -> tuple[Floats, Floats]:
        law, flows = self._equations.law, self._stiffness * delta
        theta = self._solve(p - law.at_nodes(flows, -flows))
        return theta, delta + law.across(theta)

    @cached_property
    def _model(self) -> tuple[Floats, Floats]:
        """Phases and then angles: those of the cell without winding, and what a turn on each cycle adds."""
        graph, zero = self.basis.graph, self.start(np.zeros(len(self.basis.cycles), dtype=np.intp))
        assert zero is not None
        offsets = np.zeros((len(graph.chords), graph.link_count))
        offsets[:, graph.chords] = TURN * self.basis.chord_inverse.T
        turns = [
            np.concatenate(self._relaxed(graph.edge_sign * row[graph.edge_link], 0.0)) for row in offsets
        ]
        return np.concatenate(zero), np.array(turns).reshape(len(offsets), len(zero[0]) + len(zero[1]))

    def starts(self, cells: Ints) -> tuple[Floats, Floats]:
        """As `start`, for many cells."""
        rows = self._model[0] + cells @ self._model[1]
        return rows[:, : self._equations.size], rows[:, self._equations.size :]

    def on_torus(self, cells: Ints) -> np.ndarray:
        turns = cells @ self.basis.chord_inverse.T
        return np.abs(turns - np.rint(turns)).max(axis=1, initial=0) < 1e-6

    def energies(self, delta: Floats) -> Floats:
        return delta**2 @ self._stiffness / 2

    def cells_of(self, delta: Floats) -> Ints:
        """The cells of rows of wrapped edge angles."""
        return self._links.winding(self.basis, delta[:, self._links.first_edges])

    @cached_property
    def _centre(self) -> Floats:
        """The turns, whole or not, at which the springs store least."""
        return self.basis.sums(self._links.shifts) / TURN

    def likely(self) -> Ints:
        """Every cell that could well hold a stable state, if they are few. Else some of the lowest."""
        rising = (self._equations.law.function_limits > 2).any()
        reach = (MEAN_ANGLE_IF_RISING if rising else MEAN_ANGLE) * self.basis.lengths
        low, high = np.ceil(self._centre - reach).astype(int), np.floor(self._centre + reach).astype(int)
        nearest = np.rint(self._centre).astype(np.intp)[None]
        if math.prod((high - low + 1).tolist()) > MOST_LISTED:
            return np.concatenate([nearest, self._annealed()])
        cells = list(itertools.product(*map(range, low, high + 1)))
        return np.concatenate([nearest, np.array(cells, dtype=np.intp).reshape(len(cells), len(low))])

    def _annealed(self) -> Ints:
        """Low patterns of vortices. The turns start as fractions, and are drawn ever harder to whole ones."""
        floor = np.floor(self._centre)
        wanted = self._centre - floor
        if np.abs(wanted - np.rint(wanted)).max() < 1e-9:
            return np.zeros((0, len(floor)), dtype=np.intp)
        turns = self._model[1][:, self._equations.size :]
        stiffness = (turns * self._stiffness) @ turns.T
        softest, stiffest = np.linalg.eigvalsh(stiffness)[[0, -1]]
        shares = wanted + np.random.default_rng(0).normal(0, 0.01, (ANNEALINGS, len(floor)))
        speed = np.zeros(shares.shape)
        for pull in np.geomspace(0.9 * softest, 2 * stiffness.diagonal().max(), ANNEALING_STEPS):
            force = pull * (shares - 0.5) - (shares - wanted) @ stiffness
            moved = np.clip(shares + 0.9 * speed + force / stiffest, 0, 1)
            shares, speed = moved, moved - shares
        return (floor + np.rint(shares)).astype(np.intp)

    @cached_property
    def moves(self) -> Ints:
        """What a vortex can do: enter or leave one cycle, or cross one edge."""
        crossings = np.unique(self.basis.dense().T.astype(np.intp), axis=0)
        moves = np.concatenate([np.eye(len(self.basis.cycles), dtype=np.intp), crossings])
        return np.unique(np.concatenate([moves, -moves]), axis=0)

    @cached_property
    def move_effects(self) -> np.ndarray:
        """What each of `moves` adds to the angles."""
        return self.moves.astype(np.float32) @ self._model[1][:, self._equations.size :].astype(np.float32)
