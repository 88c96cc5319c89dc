"""One cell of a network with losses, by damped Newton steps.

Each end's flow goes on linearly past its edge's reach. The cell's equations then have exactly one
root, and the cell holds a solution if that root is admissible. The model is that of Delabays,
Jafarpour and Bullo, "Multistability and anomalies in oscillator models of lossy power grids" (2022).
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from torusflow.graph.basis import Basis, basis_of
from torusflow.graph.links import links_of
from torusflow.model.angles import ANGLE_TOLERANCE
from torusflow.model.arrays import Floats, Ints
from torusflow.model.edge_law import across
from torusflow.model.network import Network, checked_network
from torusflow.progress import Work, finish
from torusflow.solver.lossless.newton import Run

MAX_STEPS = 200
DENSE_UP_TO = 150
HALVINGS = 8
# Matrix entries to a batch of cells.
BATCH_ENTRIES = 400_000
NO_PROJECTION = (
    'The projection iteration needs flows that arrive whole, and this network has losses. Use "newton".'
)


class LossyProblem:
    """What every solve of one network at one γ shares. Making it checks γ and the balance rule.

    low, high: each link's admissible δ. blocked: some link has none.
    It works for a lossless network too, but more slowly.
    """

    def __init__(self, network: Network, gamma: float | None = None) -> None:
        self.network, self.law = checked_network(network), network.law
        self.gamma = network.checked_gamma(gamma)
        self.p = network.injections
        self.links = links_of(network)
        self.graph = self.links.graph
        self.low, self.high = self.links.interval(self.gamma)
        self.blocked = bool((self.low > self.high + 2 * ANGLE_TOLERANCE).any())
        self.batch_size = max(1, BATCH_ENTRIES // max(1, self.graph.size) ** 2)
        self._reach = self.law.reach(self.gamma)
        self._outer_slopes = self.law.strengths / np.minimum(self.law.function_limits, 1.0)
        self._scale = self.law.at_nodes(self.law.strengths, self.law.strengths) + 1e-300
        self._parts = network.parts.astype(np.intp)
        self._roots = np.unique(self._parts, return_index=True)[1]

    @cached_property
    def basis(self) -> Basis:
        """The basis in which winding vectors are reported."""
        return basis_of(self.network)

    def excess(self, delta: Floats) -> Floats:
        """How far each link's δ lies outside its interval. It is 0 or less inside."""
        return np.maximum(delta - self.high, self.low - delta)

    def admits(self, delta: Floats) -> bool:
        """Whether these link angles respect γ and the edges' own limits."""
        return bool((self.excess(delta) <= ANGLE_TOLERANCE).all())

    def solve(self, winding: Sequence[int], start: Floats | None = None, max_steps: int = MAX_STEPS) -> Run:
        """The root in a cell, admissible or not. `start` may be any link angles of that cell."""
        first = self.links.start(self.basis, winding) if start is None else start
        if first is None:
            return Run(np.full(self.graph.link_count, np.nan), False, [])
        return finish(self.newton(first[None], max_steps, warm=start is not None))[0]

    def newton(self, starts: Floats, max_steps: int = MAX_STEPS, *, warm: bool = False) -> Work[list[Run]]:
        """Solve a cell for each row of link angles, with a pause at each step."""
        delta = np.array(starts, dtype=float)
        converged, active = np.zeros(len(delta), dtype=bool), np.arange(len(delta))
        residuals: list[list[float]] = [[] for _ in active]
        if not warm:
            delta += self._linear_step(delta)
        mismatch = self.mismatch(delta)
        for count in range(max_steps + 1):
            for row, residual in zip(active, np.abs(mismatch).max(axis=1, initial=0).tolist(), strict=True):
                residuals[row].append(residual)
            error = np.abs(mismatch / self._scale).max(axis=1, initial=0)
            # Where a function is flat, or a callable is noisy, the residual bottoms out before the step does.
            converged[active] |= error <= (2e-15 if count < 40 else 1e-12)
            going = ~converged[active] & np.isfinite(error)
            active, mismatch = active[going], mismatch[going]
            if not len(active) or count == max_steps:
                break
            yield
            step = self._step(*self._slopes(delta[active]), mismatch)
            size = np.maximum(1.0, np.abs(delta[active]).max(axis=1))
            converged[active] = (np.abs(step).max(axis=1) <= 1e-12 * size) & (error[going] <= 1e-9 * size)
            delta[active], mismatch = self._damped(delta[active], step, mismatch, size)
        return [Run(*row) for row in zip(delta, converged.tolist(), residuals, strict=True)]

    def mismatch(self, delta: Floats) -> Floats:
        """Each node's injection, with its share of the losses, less its outflow; a row for each state."""
        angles = self.links.edge_angles(delta)
        inside = np.clip(angles, -self._reach, self._reach)
        beyond = self._outer_slopes * (angles - inside)
        outflow = self.law.at_nodes(self.law.flows(inside) + beyond, self.law.target_flows(inside) - beyond)
        lost = np.zeros((len(self._roots), len(delta)))
        np.add.at(lost, self._parts[self.law.sources], self.law.losses(inside).T)
        return self.p + lost[self._parts].T * self.network.shares - outflow

    def _slopes(self, delta: Floats) -> tuple[Floats, Floats]:
        angles = self.links.edge_angles(delta)
        inside, outer = np.clip(angles, -self._reach, self._reach), self._outer_slopes
        near, far = (
            np.where(inside == angles, np.maximum(slopes(inside), 1e-9 * outer), outer)
            for slopes in (self.law.slopes, self.law.target_slopes)
        )
        return near, far

    def _linear_step(self, delta: Floats) -> Floats:
        """To where a lossless network of linear edges would rest."""
        flows = self._outer_slopes * self.links.edge_angles(delta)
        slopes = np.broadcast_to(self._outer_slopes, flows.shape)
        return self._step(slopes, slopes, self.p - self.law.at_nodes(flows, -flows))

    def _step(self, near: Floats, far: Floats, mismatch: Floats) -> Floats:
        """The change of link angles that the slopes at the two ends call for; NaN where they are singular."""
        size, count = self.graph.size, len(mismatch)
        rows, columns, kept = self._pattern
        shares = np.broadcast_to(self.network.shares, (count, size))
        values = np.hstack([near, -near, far, -far, shares * self._scale[self._roots][self._parts]])[:, kept]
        values, mismatch = values / self._scale[rows], mismatch / self._scale
        if size <= DENSE_UP_TO:
            places = (rows * size + columns) + size * size * np.arange(count)[:, None]
            matrices = np.bincount(places.ravel(), values.ravel(), count * size * size)
            x = _solved_densely(matrices.reshape(count, size, size), mismatch)
        else:
            x = np.array(
                [_solved_sparsely(rows, columns, *pair) for pair in zip(values, mismatch, strict=True)]
            )
        x[:, self._roots] = 0
        return across(x, self.graph.sources, self.graph.targets)

    @cached_property
    def _pattern(self) -> tuple[Ints, Ints, np.ndarray]:
        """The Jacobian's entries. A part's first node keeps its phase, and gives its column to the shares."""
        sources, targets, size = self.law.sources, self.law.targets, self.graph.size
        rows = np.concatenate([sources, sources, targets, targets, np.arange(size)])
        columns = np.concatenate([sources, targets, targets, sources])
        moves = (self._roots[self._parts] != np.arange(size))[columns]
        kept = np.concatenate([moves, (self.network.shares > 0)])
        columns = np.concatenate([columns, self._roots[self._parts]])
        return rows[kept].astype(np.intp), columns[kept].astype(np.intp), kept

    def _damped(self, delta: Floats, step: Floats, mismatch: Floats, size: Floats) -> tuple[Floats, Floats]:
        """Halve each step until the mismatch falls. If it never does, a kink is in the way: step over it."""
        before = np.linalg.norm(mismatch / self._scale, axis=1)
        step = step / np.maximum(1.0, np.abs(step).max(axis=1) / size)[:, None]
        moved, after, rows = delta.copy(), mismatch.copy(), np.arange(len(delta))
        for halvings in range(HALVINGS + 1):
            moved[rows] = delta[rows] + step[rows] / 2**halvings
            after[rows] = self.mismatch(moved[rows])
            rows = rows[np.linalg.norm(after[rows] / self._scale, axis=1) > before[rows] + 1e-15]
            if not len(rows):
                break
        return moved, after


def _solved_densely(matrices: np.ndarray, right: Floats) -> Floats:
    try:
        return np.linalg.solve(matrices, right[..., None])[..., 0].astype(float, copy=False)
    except np.linalg.LinAlgError:
        if len(right) == 1:
            return np.full(right.shape, np.nan)
        return np.vstack([_solved_densely(matrices[[row]], right[[row]]) for row in range(len(right))])


def _solved_sparsely(rows: Ints, columns: Ints, values: Floats, right: Floats) -> Floats:
    from scipy import sparse
    from scipy.sparse.linalg import splu

    try:
        return splu(sparse.csc_array((values, (rows, columns)), (len(right),) * 2)).solve(right)
    except RuntimeError:
        return np.full(len(right), np.nan)
