"""The linear ("DC") power flow, in which a reactance may have either sign."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from torusflow.graph.shape import outflow
from torusflow.model.arrays import Floats, Ints
from torusflow.power.grid import Grid

# Stands for a reactance of zero.
TINY_REACTANCE = 1e-9


@dataclass(frozen=True)
class DcFlow:
    """`held` lists the buses whose angle is given: at least one on each island."""

    size: int
    sources: Ints
    targets: Ints
    susceptances: Floats
    shifts: Floats
    held: Ints

    @classmethod
    def of(cls, grid: Grid, held: Ints) -> "DcFlow":
        reactances = grid.on_branches("reactance")
        reactances[np.abs(reactances) < TINY_REACTANCE] = TINY_REACTANCE
        susceptances = 1 / reactances / grid.on_branches("tap")
        return cls(len(grid.buses), *grid.ends, susceptances, np.radians(grid.on_branches("shift")), held)

    @cached_property
    def _free(self) -> Ints:
        return np.setdiff1d(np.arange(self.size), self.held)

    @cached_property
    def _factors(self) -> Any:
        from scipy import sparse
        from scipy.sparse.linalg import splu

        s, t, b = self.sources, self.targets, self.susceptances
        entries = (np.r_[b, b, -b, -b], (np.r_[s, t, s, t], np.r_[s, t, t, s]))
        matrix = sparse.csr_matrix(entries, (self.size, self.size))[self._free][:, self._free]
        try:
            return splu(matrix.tocsc())
        except RuntimeError:  # Reactances of both signs can cancel.
            return None

    def response(self, p: Floats) -> Floats:
        """The change in the angles that these injections make. It is NaN if no flow exists."""
        angles = np.zeros(self.size)
        if len(self._free):
            angles[self._free] = np.nan if self._factors is None else self._factors.solve(p[self._free])
        return angles

    def angles(self, p: Floats, held_angles: Floats | float = 0.0) -> Floats:
        start = np.zeros(self.size)
        start[self.held] = held_angles
        return start + self.response(p - self.outflow(start))

    def flows(self, angles: Floats) -> Floats:
        return self.susceptances * (angles[self.sources] - angles[self.targets] - self.shifts)

    def outflow(self, angles: Floats) -> Floats:
        flows = self.flows(angles)
        return outflow(self.size, self.sources, self.targets, flows)
