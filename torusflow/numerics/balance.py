"""The balance of every node, outflow = p + shares · losses, in the angles δ of the edges.

The last axis of an array runs over edges or nodes. A first axis, if there is one, runs over states.
"""

import copy
from functools import cached_property
from typing import TYPE_CHECKING, Self

import numpy as np

from torusflow.graph.shape import incidence
from torusflow.model.angles import wrap
from torusflow.model.arrays import Floats, Ints
from torusflow.model.functions import Fourier
from torusflow.model.network import Network
from torusflow.numerics.matrices import Pattern, Solver

if TYPE_CHECKING:
    from scipy import sparse

# The slopes of the flows at the edges' sources and at their targets.
Slopes = tuple[Floats, Floats]


class BalanceEquations:
    """The mismatch, its Jacobian and the grounded solve. How far to step is the caller's choice.

    reach: past this |δ| each edge's flow goes on linearly, so that a cell has exactly one root.
        Without it the edge law holds at every angle, and a root may be unstable.
    p, shares: replace the network's own, for a piece that is cut out of a larger network.
    """

    def __init__(
        self,
        network: Network,
        *,
        reach: Floats | None = None,
        p: Floats | None = None,
        shares: Floats | None = None,
    ) -> None:
        self.network, self.law, self.size = network, network.law, len(network.nodes)
        self.reach, self.p = reach, network.injections if p is None else p
        self.shares = network.shares if shares is None else shares
        self.parts = network.parts.astype(np.intp)
        # The first node of each part, whose phase is held.
        self.roots = np.unique(self.parts, return_index=True)[1]
        # The slope of a linear edge of about the same strength, and all that a node's edges can carry.
        self.secants = self.law.strengths / np.minimum(self.law.function_limits, 1.0)
        self.scale = np.where(self.law.node_strengths > 0, self.law.node_strengths, 1.0)
        self._closed: np.ndarray | None = None
        self._periodic = all(isinstance(h, Fourier) for h, _ in network.functions.groups)
        self._sources, self._targets = self.law.sources.astype(np.intp), self.law.targets.astype(np.intp)

    def with_closed(self, closed: np.ndarray, islands: Ints | None = None) -> Self:
        """The same with only these edges closed, or with a row of them for each state. If that splits a part,
        `islands` numbers the new parts.

        An island that is cut off from all who make up for losses has no share, and no grounded solve.
        """
        opened = copy.copy(self)
        opened._closed = closed
        if islands is None:
            opened._grounding, opened._diagonal_pattern = self._grounding, self._diagonal_pattern
        else:
            vars(opened).pop("_grounding", None)
            opened.parts, opened.roots = islands.astype(np.intp), np.unique(islands, return_index=True)[1]
            totals = np.bincount(opened.parts, self.shares)[opened.parts]
            opened.shares = np.divide(self.shares, totals, out=np.zeros(self.size), where=totals > 0)
        return opened

    def mismatch(self, delta: Floats, p: Floats | None = None) -> Floats:
        """Each node's injection, with its share of the losses, less its outflow."""
        p, (leaving, returning) = self.p if p is None else p, self._end_flows(delta)
        if returning is None:
            return p - self._at_nodes(leaving, -leaving)
        outflow = self._at_nodes(leaving, returning)
        if len(self.roots) == 1:  # Edge by edge, the flows cancel before their rounding can add up.
            return p + (leaving + returning).sum(axis=-1, keepdims=True) * self.shares - outflow
        return p + self.part_sums(outflow) * self.shares - outflow

    def mismatch_columns(self, delta: Floats) -> Floats:
        """The transpose of a batch's `mismatch`. It loads scipy, and is quicker over many calls."""
        if self.law.lossy:
            return self.mismatch(delta).T
        return self.p[:, None] - self._incidence @ self._end_flows(delta)[0].T

    def _end_flows(self, delta: Floats) -> tuple[Floats, Floats | None]:
        """What leaves each source, and with losses what leaves each target."""
        law, inside = self.law, self._inside(delta)
        leaving, returning = law.flows(inside), law.target_flows(inside) if law.lossy else None
        if self.reach is not None:
            beyond = self.secants * (delta - inside)
            leaving, returning = leaving + beyond, None if returning is None else returning - beyond
        if self._closed is None:
            return leaving, returning
        return leaving * self._closed, None if returning is None else returning * self._closed

    def _inside(self, delta: Floats) -> Floats:
        if self.reach is None:
            return delta if self._periodic else wrap(delta)
        return np.minimum(np.maximum(delta, -self.reach), self.reach)

    def _at_nodes(self, at_sources: Floats, at_targets: Floats) -> Floats:
        if at_sources.ndim > 1:
            return self.law.at_nodes(at_sources, at_targets)
        size = self.size
        sums: np.ndarray = np.bincount(self._sources, at_sources, size) + np.bincount(
            self._targets, at_targets, size
        )
        return sums

    @cached_property
    def _incidence(self) -> "sparse.csr_array":
        return incidence(self.size, self.law.sources, self.law.targets).tocsr()

    def part_sums(self, values: Floats) -> Floats:
        """At each node, the sum of `values` over its connected part."""
        if len(self.roots) == 1:
            return values.sum(axis=-1, keepdims=True)
        if values.ndim == 1:
            totals: np.ndarray = np.bincount(self.parts, values)
            return totals[self.parts]
        sums = np.zeros((*values.shape[:-1], len(self.roots)))
        np.add.at(sums.T, self.parts, values.T)
        return sums[..., self.parts]

    def error(self, mismatch: Floats) -> Floats:
        """The worst mismatch of each state, as a share of all that the node's edges can carry."""
        return np.abs(mismatch / self.scale).max(axis=-1, initial=0)

    def slopes(self, delta: Floats, margin: float = 0.0) -> Slopes:
        """Within `margin` of its reach, an edge has the slope beyond. Inside it, no slope is quite 0."""
        law, inside = self.law, self._inside(delta)
        ends = [law.slopes(inside), law.target_slopes(inside)] if law.lossy else [law.slopes(inside)]
        if self.reach is not None:
            outside, least = np.abs(delta) > self.reach - margin, 1e-9 * self.secants
            ends = [np.where(outside, self.secants, np.maximum(end, least)) for end in ends]
        if self._closed is not None:
            ends = [end * self._closed for end in ends]
        return ends[0], ends[-1]

    @cached_property
    def pattern(self) -> Pattern:
        """The places of `entries`."""
        sources, targets = self._sources, self._targets
        rows = np.concatenate([sources, sources, targets, targets])
        return Pattern(self.size, rows, np.concatenate([sources, targets, targets, sources]))

    def entries(self, slopes: Slopes) -> Floats:
        """Those of the derivative of the outflow by the phases: a Laplacian, which lags make directed."""
        near, far = slopes
        return np.concatenate([near, -near, far, -far], axis=-1)

    def jacobian(self, slopes: Slopes) -> Floats:
        """That derivative as an array. Without losses it is the Hessian of the energy."""
        return self.pattern.dense(self.entries(slopes))

    def sparse_jacobian(self, slopes: Slopes) -> "sparse.csc_array":
        """The same for one state of a large network."""
        return self.pattern.sparse(self.entries(slopes))

    def shared_jacobian(self, slopes: Slopes) -> Floats:
        """The derivative of −`mismatch`, in which the balance rule makes up for the losses."""
        matrices = self.jacobian(slopes)
        if self.law.lossy:
            matrices -= self.shares[:, None] * self.part_sums(matrices.swapaxes(-1, -2)).swapaxes(-1, -2)
        return matrices

    @cached_property
    def _grounding(self) -> tuple[Pattern, np.ndarray, Floats, Floats]:
        """A root gives its column to what the balance rule takes up, and each row is divided by its scale.

        These are the pattern, which of `entries` and the diagonal stay, their factors, and the shares.
        """
        every, sharing = np.arange(self.size), np.flatnonzero(self.shares)
        rows, columns = np.append(self.pattern.rows, every), np.append(self.pattern.columns, every)
        own_roots = self.roots[self.parts]
        kept = np.flatnonzero(own_roots[columns] != columns)
        pattern = Pattern(
            self.size, np.append(rows[kept], sharing), np.append(columns[kept], own_roots[sharing])
        )
        shares = (self.shares * self.scale[own_roots] / self.scale)[sharing]
        return pattern, kept, 1 / self.scale[rows[kept]], shares

    def solver(self, slopes: Slopes, diagonal: Floats | float = 0.0) -> Solver:
        """For a batch, a function from extra injections to the change of the phases, to first order.

        Both have the shape (states, nodes, k). Each part's root stays where it is, and the shares take up
        what doesn't balance. `diagonal` is added to the Jacobian. A singular state gives NaN.
        """
        pattern, kept, factors, shares = self._grounding
        entries = self._with_diagonal(slopes, diagonal)
        values = np.empty((len(entries), len(pattern.rows)))
        values[:, : len(kept)], values[:, len(kept) :] = entries.take(kept, axis=1) * factors, shares
        solved = pattern.solver(values)

        def solve(injections: Floats) -> Floats:
            phases = solved(injections / self.scale[:, None])
            phases[:, self.roots] = 0.0
            return phases

        return solve

    def free_solver(self, slopes: Slopes, diagonal: Floats) -> Solver:
        """As `solver` with no phase held, for an implicit step in time. The diagonal makes it regular."""
        return self._diagonal_pattern.solver(self._with_diagonal(slopes, diagonal))

    @cached_property
    def _diagonal_pattern(self) -> Pattern:
        every = np.arange(self.size)
        return Pattern(self.size, np.append(self.pattern.rows, every), np.append(self.pattern.columns, every))

    def _with_diagonal(self, slopes: Slopes, diagonal: Floats | float) -> Floats:
        near, far = slopes
        return np.concatenate([near, -near, far, -far, np.zeros((len(near), self.size)) + diagonal], axis=1)

    def phase_step(self, slopes: Slopes, injections: Floats, diagonal: Floats | float = 0.0) -> Floats:
        """The change of the phases that takes up extra injections, as `solver` gives it.

        A batch has one row of injections for each state. One state may have any number of rows.
        """
        near, far = slopes
        if near.ndim > 1:
            return self.solver(slopes, diagonal)(injections[..., None])[..., 0]
        sides = np.atleast_2d(injections).T[None]
        return self.solver((near[None], far[None]), diagonal)(sides)[0].T.reshape(injections.shape)
