"""Networks of one shape, side by side or blended, as arrays. Making each as a `Network` would take longer."""

import copy
from collections.abc import Mapping

import numpy as np

from torusflow.analysis.what_if.following.equations import Equations
from torusflow.model.angles import ANGLE_TOLERANCE
from torusflow.model.arrays import Floats
from torusflow.model.edge_law import EdgeLaw
from torusflow.model.network import Network

# The arrays of an `EdgeLaw` that bear on its flows.
COLUMNS = ("shifts", "lags", "source_offsets", "target_offsets")
# The share of a blend's length over which a derivative is taken.
NUDGE = 1e-6


def columns_of(law: EdgeLaw) -> dict[str, Floats]:
    return {"weights": law.functions.weights} | {name: getattr(law, name) for name in COLUMNS}


class ChangedLaw(EdgeLaw):
    """A law with other `columns_of`. They may have a row for each of many states."""

    def __init__(self, law: EdgeLaw, columns: Mapping[str, Floats], lossy: bool) -> None:
        # What the law has worked out and cached belongs to its own columns.
        vars(self).update({name: value for name, value in vars(law).items() if not hasattr(EdgeLaw, name)})
        vars(self).update({name: columns[name] for name in COLUMNS}, lossy=lossy)
        self.function_limits, self.functions = law.function_limits, copy.copy(law.functions)
        self.functions.weights = columns["weights"]


class Blend:
    """The networks on the straight line through two, which stand at the values `start` and `end`.

    Both have the same nodes, and the same edges with the same functions.
    shift_rates: the derivative of the edges' shifts by the value.
    """

    def __init__(self, first: Network, second: Network, start: float = 0.0, end: float = 1.0) -> None:
        self._ends, self._start, self._length = (first, second), start, end - start
        self._base = Equations(second if second.lossy else first, continued=False)
        self._base.solver(self._base.slopes(np.zeros((1, len(first.edges)))))  # The copies share its layout.
        self._columns, last = columns_of(first.law), columns_of(second.law)
        self._changes = {name: last[name] - column for name, column in self._columns.items()}
        self._same_law = not any(change.any() for change in self._changes.values())
        self._p_change = second.injections - first.injections
        self.shift_rates: Floats = self._changes["shifts"] / self._length

    def at(self, value: float) -> Equations:
        """The equations there, with the edge law as it is at every angle."""
        share, equations = (value - self._start) / self._length, copy.copy(self._base)
        equations.p = self._ends[0].injections + share * self._p_change
        if not self._same_law:
            columns = {name: column + share * self._changes[name] for name, column in self._columns.items()}
            equations.law = ChangedLaw(self._base.law, columns, self._base.law.lossy)
        return equations

    def drift(self, delta: Floats, value: float, mismatch: Floats) -> Floats:
        """The derivative of `mismatch`, which these angles have there, while the phases are held."""
        if self._same_law:
            return self._p_change / self._length
        step = NUDGE * self._length
        return (self.at(value + step).mismatch(delta - step * self.shift_rates) - mismatch) / step

    def well_within(self, delta: Floats, value: float) -> bool:
        """Whether these angles keep clear of the limits there."""
        first, second = (network.checked_gamma() for network in self._ends)
        gamma = first + (second - first) * (value - self._start) / self._length
        return bool(self.at(value).law.excess(delta, gamma).max() < -ANGLE_TOLERANCE)
