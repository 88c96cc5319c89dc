"""The flow along links, continued past their limits so that it increases everywhere."""

from functools import cached_property

import numpy as np

from torusflow.model.arrays import Floats, Ints
from torusflow.model.edge_functions import EdgeFunctions
from torusflow.model.functions import LINEAR, SINE

# Samples of a link's interval, where a bound on g″ is known and where only its rise is.
SMOOTH_SAMPLES, STAIRCASE_SAMPLES = 25, 513
# The most that `rough_flow` is off by, as a share of the link's weight.
ROUGH = 4e-7


class LinkFunctions:
    """g(δ) for some links: the sum of a·h(δ + offset) over each link's parallel edges.

    A link is admissible from `low` to `high`, which are ±γ unless an edge has a limit of its own, or an
    offset because its shift differs from its neighbour's. Past them, g goes on along the secant between
    them. That slope lies between the least and the greatest within, as the projection iteration's rate needs.
    """

    def __init__(
        self,
        edges: EdgeFunctions,
        owner: Ints,
        gamma: float,
        limits: tuple[Floats, Floats],
        offsets: Floats,
    ) -> None:
        # `owner` gives each edge's link, in rising order.
        self.edges, self.owner, self.gamma, self.offsets = edges, owner, gamma, offsets
        self.count, self.odd = len(limits[0]), not offsets.any()
        self._starts = None if len(owner) == self.count else np.searchsorted(owner, np.arange(self.count))
        # A link with no admissible angle is left one angle, and `excess` is positive even there.
        self._least, self._greatest = limits
        middle = (self._least + self._greatest) / 2
        self.low, self.high = np.minimum(self._least, middle), np.maximum(self._greatest, middle)
        self.flow_high = self.inner_flow(self.high)
        self.flow_low = -self.flow_high if self.odd else self.inner_flow(self.low)
        self.capacity = np.maximum(self.flow_high, -self.flow_low)
        self.weights = self.summed(edges.weights)
        rise, width = self.flow_high - self.flow_low, self.high - self.low
        self.secant = np.divide(rise, width, out=self.weights.copy(), where=(rise > 0) & (width > 0))

    def within(self, gamma: float) -> "LinkFunctions":
        """The same links at a smaller γ."""
        starts = np.searchsorted(self.owner, np.arange(self.count))
        low = np.maximum(self._least, -gamma - np.minimum.reduceat(self.offsets, starts))
        high = np.minimum(self._greatest, gamma - np.maximum.reduceat(self.offsets, starts))
        return LinkFunctions(self.edges, self.owner, gamma, (low, high), self.offsets)

    def summed(self, values: Floats) -> Floats:
        """From edges to links, along the last axis."""
        return values if self._starts is None else np.add.reduceat(values, self._starts, axis=-1)

    def edge_angles(self, delta: Floats) -> Floats:
        """From links to edges, along the last axis, with each edge turned the way of its link."""
        angles = delta if self._starts is None else delta[..., self.owner]
        return angles if self.odd else angles + self.offsets

    def clip(self, delta: Floats) -> Floats:
        return np.minimum(np.maximum(delta, self.low), self.high)

    def excess(self, delta: Floats) -> Floats:
        """How far each angle lies past its link's limits. It is 0 or less within them."""
        return np.maximum(delta - self._greatest, self._least - delta)

    def inner_flow(self, delta: Floats) -> Floats:
        """g for angles that are known to be within the limits."""
        return self.summed(self.edges.flow(self.edge_angles(delta)))

    def rough_flow(self, delta: Floats) -> Floats:
        """`inner_flow` within `ROUGH`. The sine is five times quicker in single precision."""
        return self.weights * np.sin(delta.astype(np.float32)) if self._only_sines else self.inner_flow(delta)

    def flow(self, delta: Floats) -> Floats:
        inside = self.clip(delta)
        return self.inner_flow(inside) + self.secant * (delta - inside)

    def slope(self, delta: Floats) -> Floats:
        inside = self.clip(delta)
        return np.where(inside == delta, self.summed(self.edges.slope(self.edge_angles(inside))), self.secant)

    def inverse(self, flow: Floats) -> Floats:
        """The δ at which each link carries `flow`."""
        inside = np.clip(flow, self.flow_low, self.flow_high)
        kinds = [function for function, _ in self.edges.groups] if self.odd else []
        if kinds == [SINE]:
            delta = np.arcsin(np.clip(inside / self.weights, -1, 1))
        elif kinds == [LINEAR]:
            delta = inside / self.weights
        else:
            delta = self._invert(inside)
        return self.clip(delta) + (flow - inside) / self.secant

    def _invert(self, flow: Floats) -> Floats:
        """Newton's method, with bisection wherever it leaves its bracket."""
        low, high = self.low, self.high
        delta = np.clip(flow / self.secant, low, high)
        for _ in range(100):
            error = self.flow(delta) - flow
            active = (np.abs(error) > 4e-16 * np.abs(flow)) & (high - low > 1e-15)
            if not active.any():
                break
            low, high = np.where(error < 0, delta, low), np.where(error > 0, delta, high)
            guess = delta - error / np.maximum(self.slope(delta), 1e-12 * self.secant)
            delta = np.where(active, np.where((low < guess) & (guess < high), guess, (low + high) / 2), delta)
        return delta

    def deviation(self, low: Floats, high: Floats, slopes: Floats) -> tuple[Floats, Floats]:
        """Sure bounds on g(δ) / slope − δ between two angles of each link."""
        samples = STAIRCASE_SAMPLES if self._curvature is None else SMOOTH_SAMPLES
        step = (high - low) / (samples - 1)
        angles = low + step * np.arange(samples)[:, None]
        values = self.inner_flow(angles) / slopes - angles
        # Between samples, a rising g leaves the values by a step at most, and a smooth one by far less.
        between = step if self._curvature is None else self._curvature / slopes * step**2 / 8
        return values.min(axis=0) - between, values.max(axis=0) + between

    @cached_property
    def _curvature(self) -> Floats | None:
        """A bound on each link's |g″|, unless a Python function is among them."""
        return None if self.edges.curvatures is None else self.summed(self.edges.curvatures)

    def least_secant(self, delta: Floats, flow: Floats) -> Floats:
        """A lower bound on the slope from (δ, g(δ)) to any other admissible point of the link.

        The cosine is concave, so its mean over a stretch is at least half its value at one end.
        """
        if self._only_sines:
            return np.sqrt(np.maximum((1 - 3 * ROUGH) * self.weights**2 - flow * flow, 0)) / 2 + 1e-100
        angles, slopes = self.edge_angles(delta), np.zeros((*delta.shape[:-1], len(self.owner)))
        for function, members in self.edges.groups:
            if function in (SINE, LINEAR):
                slopes[..., members] = (
                    np.maximum(np.cos(angles[..., members]) / 2, 0) if function == SINE else 1
                )
        return self.summed(slopes * self.edges.weights) + 1e-100

    @cached_property
    def _only_sines(self) -> bool:
        return self.odd and [function for function, _ in self.edges.groups] == [SINE]

    @cached_property
    def strength(self) -> Floats:
        """A flow of the size that each link can carry, to measure a mismatch against."""
        angles = np.empty(len(self.owner))
        for function, members in self.edges.groups:
            angles[members] = min(function.limit, 1.0)
        return self.summed(self.edges.flow(angles))

    @cached_property
    def sure_slope(self) -> Floats:
        """A lower bound on each link's slope that needs no sampling; next to nothing if none is known."""
        known = {SINE: max(float(np.cos(self.gamma)), 0.0), LINEAR: 1.0}
        least = np.empty(len(self.owner))
        for function, members in self.edges.groups:
            least[members] = known.get(function, 0.0)
        return self.summed(least * self.edges.weights) + 1e-100

    @cached_property
    def slope_range(self) -> tuple[Floats, Floats]:
        """The least and the greatest slope of each link within γ, from 1,025 samples of each function."""
        grid = np.linspace(0, self.gamma, 1025)
        least, greatest = np.empty(len(self.owner)), np.empty(len(self.owner))
        for function, members in self.edges.groups:
            slopes = function.slope(grid)
            least[members], greatest[members] = max(slopes.min(), 0), slopes.max()
        return self.summed(least * self.edges.weights), self.summed(greatest * self.edges.weights)
