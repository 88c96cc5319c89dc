"""The edge law: from phases to each edge's angle, and from its angle to the flows at its ends."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from torusflow.model.angles import wrap
from torusflow.model.arrays import Floats, Ints, frozen
from torusflow.model.edge_functions import EdgeFunctions
from torusflow.model.elements import Edge
from torusflow.model.fields import EDGE_OPTIONS
from torusflow.model.functions import SINE

if TYPE_CHECKING:
    from scipy import sparse


def across(values: Floats, sources: Ints, targets: Ints) -> Floats:
    """The value at each source less that at its target. The last axis of `values` runs over the nodes."""
    return values[..., sources] - values[..., targets]


class EdgeLaw:
    """The law of all of a network's edges at once. The last axis of an array runs over nodes or edges.

    `ratings` and `max_angles` are infinite where an edge has none. `shifts` include the `gauge` of a field.
    """

    def __init__(
        self,
        size: int,
        edges: Sequence[Edge],
        sources: Ints,
        targets: Ints,
        functions: EdgeFunctions,
        max_loading: float | None,
        gauge: Floats | None = None,
    ) -> None:
        self.size, self.sources, self.targets = size, sources, targets
        self.functions, self.max_loading = functions, max_loading
        columns = {
            key: np.full(len(edges), math.inf if default is None else default)
            for key, default in EDGE_OPTIONS.items()
        }
        for position, edge in enumerate(edges):
            for key, value in edge.options.items():
                columns[key][position] = value
        if gauge is not None:
            columns["shift"] += gauge
        self.shifts, self.lags = frozen(columns["shift"]), frozen(columns["lag"])
        self.ratings, self.max_angles = frozen(columns["rating"]), frozen(columns["max_angle"])
        self.source_offsets = frozen(columns["source_offset"])
        self.target_offsets = frozen(columns["target_offset"])
        # For each kind of field that a computation may have to refuse, the edges that have it.
        self.having = {
            "shifts": self.shifts != 0,
            "losses": (self.lags != 0) | (self.source_offsets != 0) | (self.target_offsets != 0),
            "ratings": self.ratings < math.inf,
            "limits": (self.max_angles < math.inf) | ((self.ratings < math.inf) & (max_loading is not None)),
        }
        self.shifted, self.lossy, self.rated, self.limited = (bool(has.any()) for has in self.having.values())

    def across(self, values: Floats) -> Floats:
        """The difference along each edge of something that is no phase: a speed, a step, a potential."""
        return across(values, self.sources, self.targets)

    def unwrapped(self, theta: Floats) -> Floats:
        """δ with its whole turns kept, for phases that are followed in time."""
        return self.across(theta) - self.shifts if self.shifted else self.across(theta)

    def angles(self, theta: Floats) -> Floats:
        """δ of each edge, in [−π, π)."""
        return wrap(self.unwrapped(theta))

    def flows(self, delta: Floats) -> Floats:
        """What leaves each source."""
        if not self.lossy:
            return self.functions.flow(delta)
        return self._cosines * self.functions.flow(delta) + self._half_loss(delta) + self.source_offsets

    def target_flows(self, delta: Floats) -> Floats:
        """What leaves each target. Without losses it is the negative of `flows`."""
        if not self.lossy:
            return -self.functions.flow(delta)
        return self._half_loss(delta) + self.target_offsets - self._cosines * self.functions.flow(delta)

    def losses(self, delta: Floats) -> Floats:
        """The sum of what leaves both ends."""
        return 2 * self._half_loss(delta) + self.source_offsets + self.target_offsets

    def slopes(self, delta: Floats) -> Floats:
        """The derivative of `flows`."""
        return self.functions.slope(delta - self.lags if self.lossy else delta)

    def target_slopes(self, delta: Floats) -> Floats:
        """The derivative of −`target_flows`, which like `slopes` is positive within reach."""
        return self.functions.slope(delta + self.lags if self.lossy else delta)

    def _half_loss(self, delta: Floats) -> Floats:
        # sin(δ − φ) + sin φ = cos φ·sin δ + sin φ·(1 − cos δ), written so that nothing cancels near 0.
        return self._loss_factors * np.sin(delta / 2) ** 2

    @cached_property
    def _cosines(self) -> Floats:
        return np.cos(self.lags)

    @cached_property
    def _loss_factors(self) -> Floats:
        return 2 * self.functions.weights * np.sin(self.lags)

    def loadings(self, delta: Floats) -> Floats:
        """The larger of each edge's end flows over its rating; 0 where it has none."""
        return np.maximum(np.abs(self.flows(delta)), np.abs(self.target_flows(delta))) / self.ratings

    def outflow(self, delta: Floats) -> Floats:
        """What leaves each node."""
        at_sources = self.flows(delta)
        return self.at_nodes(at_sources, self.target_flows(delta) if self.lossy else -at_sources)

    def at_nodes(self, at_sources: Floats, at_targets: Floats) -> Floats:
        """For each node, the sum of a quantity over the edge ends that meet there."""
        states = at_sources.shape[:-1]
        count = math.prod(states)
        # The states' nodes are numbered on from each other, so that one sum serves them all.
        first = self.size * np.arange(count)[:, None]
        sums = np.zeros(count * self.size)
        for ends, values in ((self.sources, at_sources), (self.targets, at_targets)):
            sums += np.bincount((first + ends).ravel().astype(np.intp), values.ravel(), len(sums))
        return sums.reshape(*states, self.size)

    def jacobian(self, delta: Floats) -> "sparse.csr_array":
        """The derivative of `outflow` by the phases at one state: a Laplacian, which lags make directed."""
        from scipy import sparse

        return sparse.csr_array((self._jacobian_values(delta), self._jacobian_places), (self.size,) * 2)

    def dense_jacobian(self, delta: Floats) -> Floats:
        """The same as an array, for any number of states."""
        (rows, columns), count = self._jacobian_places, math.prod(delta.shape[:-1])
        places = rows * self.size + columns + self.size**2 * np.arange(count)[:, None]
        sums = np.bincount(places.ravel(), self._jacobian_values(delta).ravel(), count * self.size**2)
        return sums.astype(float, copy=False).reshape(*delta.shape[:-1], self.size, self.size)

    def _jacobian_values(self, delta: Floats) -> Floats:
        near = self.slopes(delta)
        far = self.target_slopes(delta) if self.lossy else near
        return np.concatenate([near, -near, far, -far], axis=-1)

    @cached_property
    def _jacobian_places(self) -> tuple[np.ndarray, np.ndarray]:
        sources, targets = self.sources.astype(np.intp), self.targets.astype(np.intp)
        rows = np.concatenate([sources, sources, targets, targets])
        return rows, np.concatenate([sources, targets, targets, sources])

    @cached_property
    def function_limits(self) -> Floats:
        """The angle up to which each edge's function h increases."""
        limits = np.empty(len(self.sources))
        for function, members in self.functions.groups:
            limits[members] = function.limit
        return frozen(limits)

    @cached_property
    def own_reach(self) -> Floats:
        """The limit on |δ| that an edge has whatever γ is: its `max_angle`, or π/2 − |lag|."""
        return frozen(
            np.minimum(self.max_angles, np.where(self.lags, math.pi / 2 - np.abs(self.lags), np.inf))
        )

    @cached_property
    def strengths(self) -> Floats:
        """A positive flow of the size that each edge can carry, to measure a mismatch against."""
        return frozen(self.functions.flow(np.minimum(self.function_limits, 1.0)))

    @cached_property
    def node_strengths(self) -> Floats:
        """The sum of `strengths` over each node's edges."""
        return frozen(self.at_nodes(self.strengths, self.strengths))

    def reach(self, gamma: float) -> Floats:
        """The largest |δ| that each edge may have, ratings aside."""
        return np.minimum(self.own_reach, gamma)

    def interval(self, gamma: float) -> tuple[Floats, Floats]:
        """The least and the greatest admissible δ of each edge. The least is the greater if there is none."""
        reach = self.reach(gamma)
        if self.max_loading is None or not self.rated:
            return -reach, reach
        low, high = self._rated_interval
        return np.maximum(low, -reach), np.minimum(high, reach)

    def excess(self, delta: Floats, gamma: float) -> Floats:
        """How far each δ lies outside its interval. It is 0 or less inside."""
        low, high = self.interval(gamma)
        return np.maximum(delta - high, low - delta)

    @cached_property
    def _rated_interval(self) -> tuple[Floats, Floats]:
        """Where both ends' flows are within `max_loading`. An end that never is gives an empty interval."""
        assert self.max_loading is not None
        most = self.max_loading * self.ratings
        sources = self._angle_at(np.array([-most, most]) - self.source_offsets)
        targets = -self._angle_at(np.array([most, -most]) - self.target_offsets)
        return np.maximum(sources[0], targets[0]), np.minimum(sources[1], targets[1])

    def _angle_at(self, flows: Floats) -> Floats:
        """The angle, seen from an end, at which these flows leave it, offset aside; ±2π if there is none."""
        angles = np.empty(flows.shape)
        for function, members in self.functions.groups:
            lags = self.lags[members]
            wanted = flows[:, members] / self.functions.weights[members] - np.sin(lags)
            if function == SINE:
                inside = lags + np.arcsin(np.clip(wanted, -1, 1))
            else:
                inside, step = np.zeros(wanted.shape), function.limit
                for _ in range(60):
                    step /= 2
                    inside += step * np.sign(wanted - function(inside))
            beyond = np.abs(wanted) > function(function.limit)
            angles[:, members] = np.where(beyond, np.copysign(2 * math.pi, wanted), inside)
        return angles
