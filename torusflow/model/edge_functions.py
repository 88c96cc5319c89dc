"""Many weighted flow functions evaluated at once."""

from collections.abc import Callable, Sequence

import numpy as np

from torusflow.model.arrays import Floats, Ints
from torusflow.model.functions import LINEAR, FlowFunction, Fourier


class EdgeFunctions:
    """a·h(δ) and its relatives for a list of edges. The last axis of δ runs over the edges."""

    def __init__(self, functions: Sequence[FlowFunction], weights: Floats) -> None:
        members: dict[FlowFunction, list[int]] = {}
        for index, function in enumerate(functions):
            members.setdefault(function, []).append(index)
        self.groups: list[tuple[FlowFunction, Ints]] = [(h, np.array(i)) for h, i in members.items()]
        self.weights = weights

    def flow(self, delta: Floats) -> Floats:
        return self._each(delta, lambda h, x: h(x))

    def slope(self, delta: Floats) -> Floats:
        return self._each(delta, lambda h, x: h.slope(x))

    def energy(self, delta: Floats) -> Floats:
        return self._each(delta, lambda h, x: h.energy(x))

    @property
    def curvatures(self) -> Floats | None:
        """A bound on each edge's |a·h″|, unless a Python function is among them."""
        most = np.zeros(len(self.weights))
        for function, members in self.groups:
            if isinstance(function, Fourier):
                most[members] = sum(k * k * abs(b) for k, b in enumerate(function.coefficients, 1))
            elif function != LINEAR:
                return None
        return most * self.weights

    def _each(self, delta: Floats, apply: Callable[[FlowFunction, Floats], Floats]) -> Floats:
        if len(self.groups) == 1:
            return self.weights * apply(self.groups[0][0], delta)
        values = np.empty(np.shape(delta))
        for function, members in self.groups:
            values[..., members] = apply(function, delta[..., members])
        return self.weights * values
