"""A whole network's balance equations, for following one state while something changes.

A state is its edges' angles δ, not wrapped. A step changes them by differences of phases only, so
the state keeps its cell, and a change of a shift is a change of one δ.
"""

import copy
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from torusflow.graph.basis import Basis, basis_of
from torusflow.graph.links import Links, links_of
from torusflow.model.angles import wrap
from torusflow.model.arrays import Floats
from torusflow.model.errors import InputError
from torusflow.model.network import Network, checked_network
from torusflow.solver import Solution, checked_solution

DENSE_UP_TO = 130
MAX_STEPS = 100
# Stability takes all the eigenvalues of a dense matrix.
MAX_NODES = 400
# A node's mismatch, as a share of all that its edges can carry: at a root, and where rounding stops short.
ROOT, NEARLY_ROOT = 2e-15, 1e-12


class Equations:
    """outflow = p + shares · losses at every node, with or without losses.

    continued: each flow goes on linearly past its edge's reach, so that a cell has exactly one root.
    Otherwise the edge law holds at every angle, and a root may be unstable.
    """

    def __init__(self, network: Network, *, continued: bool = True) -> None:
        self.network, self.law, self.p = network, network.law, network.injections
        self.reach = self.law.reach(network.checked_gamma()) if continued else None
        self.secants = self.law.strengths / np.minimum(self.law.function_limits, 1.0)
        self._closed: Floats | float = 1.0
        self._scale = self.law.at_nodes(self.law.strengths, self.law.strengths)
        self._scale[self._scale == 0] = 1.0
        self._parts = network.parts.astype(np.intp)
        self._roots = np.unique(self._parts, return_index=True)[1]
        sources, targets = self.law.sources, self.law.targets
        self._rows = np.concatenate([sources, sources, targets, targets]).astype(np.intp)
        self._columns = np.concatenate([sources, targets, targets, sources]).astype(np.intp)
        # A part's first node keeps its phase, and gives its column to what the balance rule takes up.
        self._moves = moves = ~np.isin(self._columns, self._roots)
        sharing = np.flatnonzero(network.shares)
        self._places = (
            np.concatenate([self._rows[moves], sharing]),
            np.concatenate([self._columns[moves], self._roots[self._parts[sharing]]]),
        )
        self._sharing = network.shares[sharing] * self._scale[self._roots][self._parts[sharing]]

    def without(self, edge: int) -> "Equations":
        """The same with an edge open. It must not be a bridge."""
        opened = copy.copy(self)
        opened._closed = (np.arange(len(self.secants)) != edge).astype(float)
        return opened

    def mismatch(self, delta: Floats, p: Floats) -> Floats:
        law = self.law
        beyond: Floats | float = 0.0
        if self.reach is None:
            inside = wrap(delta)
        else:
            inside = np.minimum(np.maximum(delta, -self.reach), self.reach)
            beyond = self.secants * (delta - inside)
        leaving = self._closed * (law.flows(inside) + beyond)
        if not law.lossy:
            return p - law.at_nodes(leaving, -leaving)
        outflow = law.at_nodes(leaving, self._closed * (law.target_flows(inside) - beyond))
        return p + np.bincount(self._parts, outflow)[self._parts] * self.network.shares - outflow

    def error(self, mismatch: Floats) -> float:
        return float(np.abs(mismatch / self._scale).max(initial=0))

    def slopes(self, delta: Floats, margin: float = 0.0) -> tuple[Floats, Floats]:
        """At the sources and at the targets. Within `margin` of its reach, an edge has the slope beyond."""
        inside = wrap(delta) if self.reach is None else delta
        near = self.law.slopes(inside)
        far = self.law.target_slopes(inside) if self.law.lossy else near
        if self.reach is not None:
            outside, least = np.abs(delta) > self.reach - margin, 1e-9 * self.secants
            near, far = (np.where(outside, self.secants, np.maximum(end, least)) for end in (near, far))
        return self._closed * near, self._closed * far

    def response(self, slopes: tuple[Floats, Floats], injections: Floats) -> Floats:
        """The change of δ for each row of extra injections, to first order. May raise LinAlgError."""
        (near, far), (rows, columns), size = slopes, self._places, len(self.p)
        values = np.concatenate([np.concatenate([near, -near, far, -far])[self._moves], self._sharing])
        values, right = values / self._scale[rows], (injections / self._scale).T
        if size <= DENSE_UP_TO:
            x = np.linalg.solve(
                np.bincount(rows * size + columns, values, size**2).reshape(size, size), right
            )
        else:
            from scipy import sparse
            from scipy.sparse.linalg import splu

            try:
                x = splu(sparse.csc_array((values, (rows, columns)), (size, size))).solve(right)
            except RuntimeError as error:
                raise np.linalg.LinAlgError("singular Jacobian") from error
        x[self._roots] = 0
        return self.law.across(np.asarray(x, dtype=float).T)

    def solve(self, delta: Floats, p: Floats | None = None, max_steps: int = MAX_STEPS) -> Floats | None:
        """The root that damped Newton steps reach from these angles; None if they don't converge."""
        p = self.p if p is None else p
        mismatch = self.mismatch(delta, p)
        for _ in range(max_steps):
            error, size = self.error(mismatch), max(1.0, float(np.abs(delta).max(initial=0)))
            if error <= ROOT:
                return delta
            try:
                step = self.response(self.slopes(delta), mismatch)
            except np.linalg.LinAlgError:
                return None
            if not np.isfinite(longest := float(np.abs(step).max())):
                return None
            if longest <= 1e-12 * size and error <= 1e-9 * size:
                return delta + step
            step, before = step / max(1.0, longest / size), np.linalg.norm(mismatch / self._scale)
            # If no length lowers the mismatch, a kink is in the way, and the shortest steps over it.
            for halvings in range(9):
                moved = delta + step / 2**halvings
                mismatch = self.mismatch(moved, p)
                if np.linalg.norm(mismatch / self._scale) <= before + 1e-15:
                    break
            delta = moved
        return delta if self.error(mismatch) <= NEARLY_ROOT else None

    def decay_rates(self, delta: Floats) -> Floats:
        """The real parts of the rates at which small disturbances die out, least first, rotations aside."""
        (near, far), size = self.slopes(delta), len(self.p)
        values = np.concatenate([near, -near, far, -far])
        jacobian = np.bincount(self._rows * size + self._columns, values, size**2).reshape(size, size)
        together = self._parts[:, None] == self._parts
        # This lifts the zero of each part's rotation above all other eigenvalues, and moves none of those.
        lift = together * (3 * np.abs(jacobian).sum(axis=1).max() + 1) / together.sum(axis=1)[:, None]
        if not self.law.lossy:
            return np.linalg.eigvalsh(jacobian + lift)[: -len(self._roots)]
        # As in the dynamics, the balance rule makes up for the losses at every moment.
        made_up = self.network.shares[:, None] * (together @ jacobian)
        return np.sort(np.linalg.eigvals(jacobian - made_up + lift).real)[: -len(self._roots)]

    def stable(self, delta: Floats) -> bool:
        """In a network too large for `decay_rates`, only a state with no edge past its peak counts."""
        if (np.minimum(*self.slopes(delta)) > 0).all():
            return True
        return len(self.p) <= MAX_NODES and bool(self.decay_rates(delta)[0] > 0)


@dataclass
class _Posed:
    """A network at its own γ, as a `Solution` needs it."""

    network: Network
    gamma: float
    links: Links

    @cached_property
    def basis(self) -> Basis:
        return basis_of(self.network)


def check_solvable(network: Network) -> None:
    """Refuse now what a search would refuse later: no network, too large a γ, or no balance."""
    checked_network(network).checked_gamma()
    _ = network.injections


def solution_at(network: Network, delta: Floats, winding: tuple[int, ...]) -> Solution:
    """The solution with these edge angles. Raises ConvergenceError unless its phases pass the check."""
    posed = _Posed(network, network.checked_gamma(), links_of(network))
    return checked_solution(posed, delta[posed.links.first_edges], winding)


def network_of(solution: Solution) -> Network:
    """A solution's network, at the γ for which it was solved."""
    if not isinstance(solution, Solution):
        raise InputError(f"Give one of a result's solutions, not a {type(solution).__name__}.")
    network, gamma = solution.network, solution._problem.gamma
    return network if network.gamma == gamma else network.replace(gamma=gamma)
