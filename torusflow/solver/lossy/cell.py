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
from torusflow.model.arrays import Floats
from torusflow.model.edge_law import across
from torusflow.model.network import Network, checked_network
from torusflow.numerics.balance import BalanceEquations, Slopes
from torusflow.progress import Work, finish
from torusflow.solver.results.near_miss import refined
from torusflow.solver.results.run import Run

MAX_STEPS = 200
HALVINGS, PLAIN_STEPS = 8, 8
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
        self._equations = BalanceEquations(network, reach=self.law.reach(self.gamma))
        self._scale = self._equations.scale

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
            step = self._step(self._equations.slopes(self.links.edge_angles(delta[active])), mismatch)
            size = np.maximum(1.0, np.abs(delta[active]).max(axis=1))
            converged[active] = (np.abs(step).max(axis=1) <= 1e-12 * size) & (error[going] <= 1e-9 * size)
            delta[active], mismatch = self._damped(delta[active], step, mismatch, size, count >= PLAIN_STEPS)
        return [self._refined(Run(*row)) for row in zip(delta, converged.tolist(), residuals, strict=True)]

    def _refined(self, run: Run) -> Run:
        equations, scale = self._equations, self._scale

        def jacobian(delta: Floats) -> Floats:
            return (
                equations.shared_jacobian(equations.slopes(self.links.edge_angles(delta), -1e-9))
                / scale[:, None]
            )

        ends = self.graph.sources, self.graph.targets
        return refined(run, (self.low, self.high), ends, lambda delta: self.mismatch(delta) / scale, jacobian)

    def mismatch(self, delta: Floats) -> Floats:
        """Each node's injection, with its share of the losses, less its outflow; a row for each state."""
        return self._equations.mismatch(self.links.edge_angles(delta))

    def _linear_step(self, delta: Floats) -> Floats:
        """To where a lossless network of linear edges would rest."""
        secants = self._equations.secants
        flows = secants * self.links.edge_angles(delta)
        return self._step((secants, secants), self.p - self.law.at_nodes(flows, -flows))

    def _step(self, slopes: Slopes, mismatch: Floats) -> Floats:
        """The change of link angles that the slopes at the two ends call for; NaN where they are singular."""
        return across(self._equations.phase_step(slopes, mismatch), self.graph.sources, self.graph.targets)

    def _damped(
        self, delta: Floats, step: Floats, mismatch: Floats, size: Floats, by_angles: bool
    ) -> tuple[Floats, Floats]:
        """Halve each step until the mismatch falls. If it never does, a kink is in the way: step over it.

        by_angles: measure a mismatch by the step that it calls for. That costs a solve, but then the strong
        edges' errors can't hold up the weak ones.
        """
        near, far = self._equations.slopes(self.links.edge_angles(delta)) if by_angles else (delta, delta)

        def length(rows: np.ndarray, values: Floats) -> Floats:
            seen = self._step((near[rows], far[rows]), values) if by_angles else values / self._scale
            return np.linalg.norm(seen, axis=1)

        moved, after, rows = delta.copy(), mismatch.copy(), np.arange(len(delta))
        before = length(rows, mismatch)
        step = step / np.maximum(1.0, np.abs(step).max(axis=1) / size)[:, None]
        for halvings in range(HALVINGS + 1):
            moved[rows] = delta[rows] + step[rows] / 2**halvings
            after[rows] = self.mismatch(moved[rows])
            rows = rows[length(rows, after[rows]) > before[rows] + 1e-15]
            if not len(rows):
                break
        return moved, after
