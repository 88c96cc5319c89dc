"""A grid's AC power flow, by PYPOWER's Newton method."""

import copy
import warnings
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from torusflow.model.arrays import Floats, Ints
from torusflow.power.dc_flow import DcFlow
from torusflow.power.grid import PQ, Grid

Phasors = NDArray[np.complex128]

# Stands for an impedance of zero. Much less would drown the mismatch in rounding.
SMALL_IMPEDANCE = 1e-6
NEWTON_STEPS = 20
SHARING_ROUNDS = 25
# A flow that converges to less than this is a collapsed state, and not the grid's operating one.
LEAST_OPERATING_VOLTAGE = 0.5


class AcState(NamedTuple):
    """Each bus's voltage, and the active power that its generators and demand inject, per unit."""

    voltages: Phasors
    injections: Floats


def impedances(grid: Grid) -> Phasors:
    z = grid.on_branches("resistance") + 1j * grid.on_branches("reactance")
    return np.where(np.abs(z) < 1e-9, 1j * SMALL_IMPEDANCE, z)


def admittance_matrix(grid: Grid) -> Any:
    from pypower import idx_brch, idx_bus
    from pypower.makeYbus import makeYbus

    size, (sources, targets), taps = len(grid.buses), grid.ends, grid.on_branches("tap")
    # PYPOWER's branches have no conductance to ground, so it moves to their buses.
    half = grid.on_branches("conductance") * grid.base_mva / 2
    moved = np.bincount(sources, half / taps**2, size) + np.bincount(targets, half, size)
    bus = np.zeros((size, idx_bus.BS + 1))
    bus[:, idx_bus.BUS_I] = np.arange(size)
    bus[:, idx_bus.GS] = grid.at_buses("conductance") + grid.at_buses("loss_conductance") + moved
    bus[:, idx_bus.BS] = grid.at_buses("susceptance")
    z = impedances(grid)
    branch = np.ones((len(z), idx_brch.BR_STATUS + 1))
    branch[:, : idx_brch.BR_B + 1] = np.c_[sources, targets, z.real, z.imag, grid.on_branches("charging")]
    branch[:, idx_brch.TAP], branch[:, idx_brch.SHIFT] = taps, grid.on_branches("shift")
    return makeYbus(grid.base_mva, bus, branch)[0].tocsr()


class AcFlow:
    """The equations of a grid whose buses inject `p` (per unit), and whose `held` buses keep their angle.

    shares: each bus's part of what an island lacks, or None if the held buses take it.
    load: a factor on the reactive demand.
    """

    def __init__(self, grid: Grid, p: Floats, held: Ints, shares: Floats | None, load: float = 1.0) -> None:
        self.grid, self.p, self.held, self.shares = grid, p, held, shares
        self.matrix = admittance_matrix(grid)
        self.q = load * (grid.generated("reactive_output") - grid.at_buses("reactive_demand")) / grid.base_mva
        self._demand = load * grid.at_buses("reactive_demand") / grid.base_mva
        free = np.setdiff1d(np.arange(len(p)), held)
        loose = grid.at_buses("kind")[free] == PQ
        self.pv, self.pq = free[~loose], free[loose]
        self.tolerance = max(1e-10, 1e-14 * np.abs(self.matrix.data).max(initial=0))

    def operating_state(self) -> AcState | None:
        """From the bus table's voltages, as MATPOWER starts, or else from the linear flow's angles."""
        grid = self.grid
        stated = np.radians(grid.at_buses("angle"))
        linear = DcFlow.of(grid, self.held).angles(self._shared(self._lack()), stated[self.held])
        shifted_flat = not np.ptp(stated) and grid.on_branches("shift").any()
        for angles in (linear, stated) if shifted_flat else (stated, linear):
            state = self.solve(np.exp(1j * angles).astype(complex) * grid.set_voltages)
            if state and np.abs(state.voltages).min() >= LEAST_OPERATING_VOLTAGE:
                return state
        return None

    def solve(self, start: Phasors) -> AcState | None:
        """Newton's method from these voltages. None if it doesn't converge, which proves nothing."""
        return self.within_reactive_limits(start) if self.grid.q_limits else self._at_set_points(start)

    def within_reactive_limits(self, start: Phasors) -> AcState | None:
        """Generators that pass a limit are held at it, and let their voltage go. A slack bus never does."""
        flow, (low, high) = copy.copy(self), np.array(self.grid.reactive_limits()) / self.grid.base_mva
        while state := flow._at_set_points(start):
            given = self.reactive_outputs(state)[flow.pv]
            past = (given > high[flow.pv] + 1e-9) | (given < low[flow.pv] - 1e-9)
            if not past.any():
                return state
            buses, flow.q, start = flow.pv[past], flow.q.copy(), state.voltages
            flow.q[buses] = np.where(given[past] > high[buses], high[buses], low[buses]) - self._demand[buses]
            flow.pv, flow.pq = flow.pv[~past], np.union1d(flow.pq, buses)
        return None

    def reactive_outputs(self, state: AcState) -> Floats:
        """What the generators at each bus give, per unit."""
        return (state.voltages * np.conj(self.matrix @ state.voltages)).imag + self._demand

    def _at_set_points(self, start: Phasors) -> AcState | None:
        holding = np.r_[self.held, self.pv]
        voltages = start.copy()
        voltages[holding] = self.grid.set_voltages[holding] * np.exp(1j * np.angle(start[holding]))
        lack = self._lack()
        # What the held bus supplies beyond its share is handed round, until nothing is left of it.
        for _ in range(SHARING_ROUNDS):
            p = self._shared(lack)
            found = self._newton(p, voltages)
            if found is None:
                return None
            voltages = found
            injections = (voltages * np.conj(self.matrix @ voltages)).real
            left = np.bincount(self.grid.islands[self.held], (injections - p)[self.held])
            if self.shares is None or np.abs(left).max() < 100 * self.tolerance:
                return AcState(voltages, injections)
            lack = lack + left
        return None

    def _lack(self) -> Floats:
        return -np.bincount(self.grid.islands, self.p).astype(float)

    def _shared(self, lack: Floats) -> Floats:
        return self.p if self.shares is None else self.p + lack[self.grid.islands] * self.shares

    def _newton(self, p: Floats, start: Phasors) -> Phasors | None:
        from pypower.newtonpf import newtonpf
        from pypower.ppoption import ppoption

        if not np.isfinite(start).all():
            return None
        if len(self.held) == len(p):
            return start
        options = ppoption(VERBOSE=0, PF_TOL=self.tolerance, PF_MAX_IT=NEWTON_STEPS)
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")  # A run that diverges meets singular matrices.
            voltages, converged, _ = newtonpf(
                self.matrix, p + 1j * self.q, start, self.held, self.pv, self.pq, options
            )
        return voltages if converged else None
