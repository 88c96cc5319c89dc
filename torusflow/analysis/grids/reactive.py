"""The reactive power that a loop flow burns, against all that a grid has.

A branch consumes (x/|z|²)·|Vi/τ − Vj|², which is at least 2k·w·δ² with w = (x/|z|²)·Vmin_i·Vmin_j/τ and
k = (1 − cos γ)/γ². The angles round each cycle add up to a known amount, so the sum has a least value.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from torusflow.graph.basis import Basis, basis_of, minimum_basis
from torusflow.graph.shape import Graph
from torusflow.model.angles import TURN
from torusflow.model.arrays import Floats
from torusflow.model.network import Network
from torusflow.power.ac_flow import impedances
from torusflow.power.attached_case import case_of
from torusflow.power.grid import UNLIMITED, Grid


@dataclass(frozen=True, repr=False)
class ReactiveBound:
    """What a grid's limits say of its loop flows.

    Attributes
    ----------
    excludes_loop_flows : bool
        True if it is proved that no AC state with angles within γ winds round any cycle and keeps all voltage
        and reactive limits. False proves nothing.
    needed_mvar : float or None
        The least that any wound state burns. None if the bound doesn't apply, or if there is no cycle.
    available_mvar : float or None
        The most that the generators, shunts and line charging can give beyond the reactive demand.
        None if it is not known. Of several islands, both figures are those of the one that comes nearest.
    text : str
        The same in a sentence.
    """

    excludes_loop_flows: bool
    needed_mvar: float | None
    available_mvar: float | None
    text: str

    def __repr__(self) -> str:
        return f"<ReactiveBound: {self.text}>"


def reactive_bound(network: Network) -> ReactiveBound:
    """Whether any loop flow can exist within a grid's voltage and reactive limits. It needs no search.

    Parameters
    ----------
    network : Network
        One that was read from a grid case, perhaps edited. Its γ and its load count.

    Returns
    -------
    ReactiveBound

    Examples
    --------
    >>> from torusflow import gallery
    >>> reactive_bound(gallery.load("ieee14")).excludes_loop_flows
    True
    """
    return ReactiveBudget(network, case_of(network).grid).bound()


class ReactiveBudget:
    """Each island's supply of reactive power, and what its cells need of it, in Mvar."""

    def __init__(self, network: Network, grid: Grid) -> None:
        self._network, self._grid = network, grid
        self._limits = np.array([(bus.min_voltage, bus.max_voltage) for bus in grid.buses], dtype=float).T
        self._graph = graph = Graph(len(grid.buses), *(end.tolist() for end in grid.ends))
        z, (sources, targets), low = impedances(grid), grid.ends, self._limits[0]
        shifts = graph.edge_sign * np.radians(grid.on_branches("shift"))
        self._shifts = shifts[np.unique(graph.edge_link, return_index=True)[1]]
        # A parallel branch with another shift has another angle. Leaving it out only lowers the need.
        weights = z.imag / np.abs(z) ** 2 * low[sources] * low[targets] / grid.on_branches("tap")
        weights *= shifts == self._shifts[graph.edge_link]
        self._give = 1 / np.maximum(
            np.bincount(graph.edge_link, np.nan_to_num(weights), graph.link_count), 1e-12
        )
        self.obstacle = self._obstacle(z)

    def _obstacle(self, z: np.ndarray) -> str:
        """Why the bound says nothing here; empty if it applies."""
        most = self._grid.reactive_limits()[1]
        if np.isnan(self._limits).any():
            return "the case gives no voltage limits for some buses"
        if np.isnan(most).any() or (most >= UNLIMITED / 2).any():
            return "the case gives no reactive limit for some generators"
        return "a negative reactance supplies reactive power" if (z.imag < 0).any() else ""

    @cached_property
    def _available(self) -> Floats:
        grid, (low, high), (sources, targets) = self._grid, self._limits, self._grid.ends
        shunts = grid.at_buses("susceptance")
        given = grid.reactive_limits()[1] + shunts * np.square(np.where(shunts > 0, high, low))
        given -= self._network.load * grid.at_buses("reactive_demand")
        charging, taps = grid.on_branches("charging") * grid.base_mva / 2, grid.on_branches("tap")
        ends = [np.where(charging > 0, high[end], low[end]) for end in (sources, targets)]
        given += np.bincount(sources, charging * ((ends[0] / taps) ** 2 + ends[1] ** 2), len(given))
        return np.asarray(np.bincount(grid.islands, given), dtype=float)

    def _factor(self, gamma: float) -> float:
        return self._grid.base_mva * float(np.sinc(gamma / TURN)) ** 2  # 2k, also at γ = 0.

    def _islands(self, basis: Basis) -> np.ndarray:
        return self._grid.islands[[cycle[0] for cycle in basis.cycles]].astype(np.intp)

    def bound(self) -> ReactiveBound:
        if not len(self._graph.chords):
            return ReactiveBound(True, None, None, "No loop flow can exist, as the grid has no cycle.")
        if self.obstacle:
            return ReactiveBound(False, None, None, f"Its limits rule no loop flow out, as {self.obstacle}.")
        basis = self._own_basis if self._shifts.any() and self._own_basis else minimum_basis(self._graph)
        turns = np.abs(basis.sums(self._shifts)) / TURN
        nearest = np.abs(np.maximum(np.rint(turns), 1) - turns) * TURN
        needs = (
            self._factor(self._network.checked_gamma())
            * nearest**2
            / np.bincount(basis.rows, self._give[basis.links])
        )
        available = self._available[self._islands(basis)]
        cycle = int((needs - available).argmin())
        needed, supply = float(needs[cycle]), float(available[cycle])
        amounts = f"needs at least {needed:,.0f} Mvar, and the grid has {supply:,.0f}"
        if needed > supply:
            return ReactiveBound(True, needed, supply, f"No loop flow can be operated: any {amounts}.")
        return ReactiveBound(False, needed, supply, f"A loop flow can't be ruled out as such: one {amounts}.")

    @cached_property
    def _own_basis(self) -> Basis | None:
        """The network's cycles in the grid's graph. None if Kron reduction has made the two graphs differ."""
        network, grid = self._network, self._grid
        own = basis_of(network)
        if network.index.keys() != grid.index.keys() or own.graph.link_count != self._graph.link_count:
            return None
        return Basis(
            self._graph, [tuple(grid.index[network.ids[node]] for node in cycle) for cycle in own.cycles]
        )

    @cached_property
    def _solve(self) -> Any:
        from scipy import sparse
        from scipy.sparse.linalg import splu

        assert self._own_basis is not None
        cycles = self._own_basis.matrix
        return splu(sparse.csc_array((cycles * self._give) @ cycles.T)).solve

    def of_cell(self, winding: Sequence[int], gamma: float) -> tuple[float, float] | None:
        """The Mvar needed and available, in the island that comes nearest.

        None if the bound doesn't apply.
        """
        if self.obstacle or (basis := self._own_basis) is None:
            return None
        needs = np.zeros(len(self._available))
        if basis.cycles:
            sums = TURN * np.array(winding, dtype=float) - basis.sums(self._shifts)
            needs += np.bincount(self._islands(basis), sums * self._solve(sums), len(needs))
        needs *= self._factor(min(gamma, math.pi))
        island = int((needs - self._available).argmax())
        return float(needs[island]), float(self._available[island])
