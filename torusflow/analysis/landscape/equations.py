"""Newton's method and the index of an equilibrium, with no limit on the angles, for many states at once."""

import math
from functools import cached_property

import numpy as np

from torusflow.model.arrays import Floats, Ints
from torusflow.model.network import Network
from torusflow.numerics.balance import BalanceEquations, Slopes
from torusflow.numerics.matrices import Solver

# A state is degenerate if some motion meets less than this share of its edges' full stiffness.
FLAT = 1e-5
# Mismatches, as shares of what a node can carry: where Newton's method stops, and what counts as balanced.
SETTLED, BALANCED = 1e-13, 1e-10


class PhaseEquations:
    """outflow − p − losses·shares = 0. Phases come as rows, and may be unwrapped.

    `p` and `shares` replace the network's own, for a piece that is cut out of a larger network.
    """

    def __init__(self, network: Network, p: Floats | None = None, shares: Floats | None = None) -> None:
        self.network, self.law, self.size = network, network.law, len(network.nodes)
        # Without losses only rounding is left to share, and the first node of each part takes it.
        if not network.lossy:
            firsts = np.unique(network.parts, return_index=True)[1]
            shares = np.bincount(firsts, minlength=self.size).astype(float)
        self.balance = balance = BalanceEquations(network, p=p, shares=shares)
        self.p, self.shares, self.parts, self.roots = balance.p, balance.shares, balance.parts, balance.roots
        self.free, self.part_sums = np.delete(np.arange(self.size), self.roots), balance.part_sums
        probes = np.linspace(0.05, 3.1, 24)[:, None] * np.ones(len(network.edges))
        self.strengths = np.maximum(np.abs(network.functions.flow(probes)).max(axis=0), 1e-300)
        self.scale = np.maximum(self.law.at_nodes(self.strengths, self.strengths) + np.abs(self.p), 1e-300)
        self.dense = balance.pattern.is_dense()
        # How many rows of phases make a step of some tens of milliseconds.
        work = self.size * min(self.size, 48) + 16 * len(network.edges) + 50
        self.batch = min(max(400_000 // work, 1), 1000)

    def mismatch(self, theta: Floats) -> Floats:
        """What leaves each node beyond its injection. Without losses it is the energy's gradient."""
        return -self.balance.mismatch(self.law.unwrapped(theta))

    def imbalance(self, mismatch: Floats) -> Floats:
        """The worst mismatch of each row, as a share of what the node can carry."""
        # A node that takes a share also takes the rounding of all the others.
        return (np.abs(mismatch) / (self.scale + self.shares * self.part_sums(self.scale))).max(-1, initial=0)

    def energy(self, theta: Floats) -> Floats:
        """Σ a·H(δ) − p·θ."""
        return self.network.functions.energy(self.law.angles(theta)).sum(axis=-1) - theta @ self.p

    def reach(self, step: Floats) -> Floats:
        """The most that a change of the phases turns any edge."""
        return np.abs(self.law.across(step)).max(axis=-1, initial=0)

    def _slopes(self, theta: Floats, stiffening: float = 0.0) -> Slopes:
        near, far = self.balance.slopes(self.law.unwrapped(theta))
        return (
            (near + stiffening * self.strengths, far + stiffening * self.strengths)
            if stiffening
            else (near, far)
        )

    def jacobians(self, theta: Floats) -> Floats:
        """A dense matrix for each row: the derivative of the outflow. Without losses it is the Hessian."""
        return self.balance.jacobian(self._slopes(theta))

    def solver(self, theta: Floats, shifts: Floats | None = None) -> Solver:
        """A function that solves with each row's Jacobian, for right sides of shape (rows, nodes, k).

        With `shifts` the matrix is J + shift·I. Without, the first node of each part stays where it is.
        An exactly singular matrix gives no step, and so no convergence.
        """
        # The tiny extra keeps a degenerate state's matrix from being exactly singular.
        slopes, extra = self._slopes(theta), 1e-15 * self.scale
        if shifts is None:
            solve = self.balance.solver(slopes, extra)
        else:
            solve = self.balance.free_solver(slopes, extra + shifts[:, None])
        return lambda sides: np.clip(np.nan_to_num(solve(sides)), -1e100, 1e100)

    def newton(self, theta: Floats, steps: int = 60, longest: float = 1.0) -> tuple[Floats, np.ndarray]:
        """Where Newton's method takes each row, and whether that is an equilibrium.

        No step turns an edge by more than `longest`.
        """
        theta, moving = np.array(theta, dtype=float), np.arange(len(theta))
        for _ in range(steps):
            mismatch = self.mismatch(theta[moving])
            unsettled = self.imbalance(mismatch) > SETTLED
            moving, mismatch = moving[unsettled], mismatch[unsettled]
            if not len(moving):
                break
            step = self.solver(theta[moving])(-mismatch[..., None])[..., 0]
            theta[moving] += step * (longest / np.maximum(self.reach(step), longest))[:, None]
        return theta, self.imbalance(self.mismatch(theta)) <= BALANCED

    @cached_property
    def _whitening(self) -> Floats:
        """W with W L Wᵀ = I on the free nodes, where L is the Laplacian of the edges' strengths."""
        matrix = self.balance.jacobian((self.strengths, self.strengths))[np.ix_(self.free, self.free)]
        return np.linalg.inv(np.linalg.cholesky(matrix + np.diag(1e-15 * matrix.diagonal())))

    def mismatch_slopes(self, theta: Floats) -> Floats:
        """The derivative of `mismatch`, in which the losses are shared out."""
        return self.balance.shared_jacobian(self._slopes(theta))

    def _relative(self, theta: Floats) -> Floats:
        """The same in units of the edges' strengths, so that a weak edge doesn't look flat."""
        return (
            self._whitening
            @ self.mismatch_slopes(theta)[:, self.free[:, None], self.free]
            @ self._whitening.T
        )

    def classify(self, theta: Floats) -> tuple[Ints, np.ndarray]:
        """The index of each row, and whether it is degenerate."""
        if not len(self.free) or not len(theta):
            return np.zeros(len(theta), np.int64), np.zeros(len(theta), bool)
        if self.law.lossy:
            flat = np.linalg.svd(self._relative(theta), compute_uv=False)[:, -1] < FLAT
            rates = self.eigenvalues(theta).real
            noise = np.where(flat, FLAT, 1e-12)[:, None] * np.abs(rates).max(axis=1, keepdims=True)
            return (rates < -noise).sum(axis=1), flat
        if self.dense:
            stiffness = np.linalg.eigvalsh(self._relative(theta))
            return (stiffness < -FLAT).sum(axis=1), (np.abs(stiffness) <= FLAT).any(axis=1)
        fewest, most = (np.array([self._negatives(row, by) for row in theta]) for by in (FLAT, -FLAT))
        return fewest, fewest != most

    def _negatives(self, theta: Floats, stiffening: float) -> int:
        """By Sylvester's law of inertia, the negative pivots of a symmetric elimination."""
        from scipy.sparse.linalg import splu

        matrix = self.balance.sparse_jacobian(self._slopes(theta, stiffening))[self.free][
            :, self.free
        ].tocsc()
        factors = splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
        return int((factors.U.diagonal() < 0).sum())

    def eigenvalues(self, theta: Floats) -> np.ndarray:
        """Those of each row's Jacobian in rising order, without the zero of each part's rotation."""
        matrices = self.jacobians(theta)
        if self.law.lossy:  # The same map on the phases as seen from each part's first node.
            seen = matrices[:, self.free] - matrices[:, self.roots[self.parts[self.free]]]
            return np.sort(np.linalg.eigvals(seen[:, :, self.free]).astype(complex), axis=1)
        # The rotations are lifted above all else, and then cut off.
        lift = 1.5 * np.abs(matrices).sum(axis=2).max(axis=1, initial=0)
        rotations = (self.parts[:, None] == self.parts) / np.bincount(self.parts)[self.parts]
        return np.linalg.eigvalsh(matrices + lift[:, None, None] * rotations)[:, : len(self.free)]

    def flat_directions(self, theta: Floats) -> Floats:
        """Rows that span the motions which a degenerate state doesn't resist."""
        _, values, rows = np.linalg.svd(self._relative(theta[None])[0])
        directions = np.zeros((max(int((values < FLAT).sum()), 1), self.size))
        directions[:, self.free] = rows[-len(directions) :] @ self._whitening
        return directions

    def steepest_fall(self, theta: Floats) -> Floats:
        """The eigenvector of a lossless state's least eigenvalue, which must be negative."""
        if self.dense:
            return np.linalg.eigh(self.jacobians(theta))[1][:, 0]
        from scipy.sparse.linalg import eigsh

        falling = np.minimum(self.law.slopes(self.law.angles(theta)), 0)
        below_all = 2.02 * self.law.at_nodes(falling, falling).min()
        start = np.cos(np.arange(self.size) * math.e)
        return eigsh(
            self.balance.sparse_jacobian(self._slopes(theta)), 1, sigma=below_all, v0=start, tol=1e-8
        )[1][:, 0]
