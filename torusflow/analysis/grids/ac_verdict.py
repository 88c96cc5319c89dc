"""Whether a solution survives once the voltages are free to sag."""

import math
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from torusflow.analysis.grids.reactive import ReactiveBudget
from torusflow.graph.winding import winding_vector
from torusflow.model.arrays import Floats, frozen
from torusflow.model.errors import InputError
from torusflow.model.network import Network
from torusflow.model.text import winding_text
from torusflow.power.ac_flow import AcFlow, AcState, Phasors
from torusflow.power.attached_case import bus_shares, present_conversion
from torusflow.solver import Solution

# No grid is run with a bus below this, per unit.
LOW_VOLTAGE = 0.8


@dataclass(frozen=True, eq=False, repr=False)
class AcVerdict:
    """What the AC power flow made of a solution. If none was found, the fields of the AC state are None.

    Attributes
    ----------
    status : {"holds", "moves", "not found"}
        Whether the flow converged in the solution's own winding cell, in another, or not at all.
        The last proves nothing.
    text : str
        The verdict in a sentence or two.
    winding : tuple of int
        The cell of the AC state.
    lowest_voltage : float
        Per unit, at the bus `lowest_bus`.
    lowest_bus : str
    theta, voltages : numpy.ndarray
        The AC state's phases in radians and voltages per unit, in the order of the network's nodes.
    operable : bool or None
        True if an AC state was found in the cell within all voltage and reactive limits. False if it is
        proved that the cell has none within γ. Otherwise None.
    needed_mvar, available_mvar : float or None
        The least reactive power that a state of this cell burns, and the most that the grid has.
    """

    status: Literal["holds", "moves", "not found"]
    text: str
    winding: tuple[int, ...] | None = None
    lowest_voltage: float | None = None
    lowest_bus: str | None = None
    theta: Floats | None = None
    voltages: Floats | None = None
    operable: bool | None = None
    needed_mvar: float | None = None
    available_mvar: float | None = None

    def __repr__(self) -> str:
        return f"<AcVerdict: {self.text}>"


def ac_verdict(solution: Solution, *, q_limits: bool | None = None) -> AcVerdict:
    """Run the grid's AC power flow from a solution, and say where it ends.

    The flow has the network's load, balance rule and shifts, and always the case's losses. Edits of the
    network are made in the case first.

    Parameters
    ----------
    solution : Solution
        A solution of a network that was read from a grid case, with or without losses.
    q_limits : bool, optional
        Whether a generator at a reactive limit lets its voltage go. By default that is as the network has it,
        and else the generators hold their set points whatever it takes.

    Returns
    -------
    AcVerdict

    Raises
    ------
    InputError
        If the network holds no grid data, or has an edit with no meaning in them.

    References
    ----------
    The Newton method is PYPOWER's, a port of MATPOWER: Zimmerman, Murillo-Sánchez and Thomas, "MATPOWER:
    Steady-State Operations, Planning, and Analysis Tools for Power Systems Research and Education" (2011).

    Examples
    --------
    >>> from torusflow import gallery, solve
    >>> [ac_verdict(state).operable for state in solve(gallery.load("lake-grid")).solutions]
    [True, True, True]
    """
    if not isinstance(solution, Solution):
        raise InputError(f"Give one solution, such as result.solutions[0], not a {type(solution).__name__}.")
    return AcCheck(solution.network, q_limits).verdict(solution)


def verdict_document(verdict: AcVerdict) -> dict[str, Any]:
    """A verdict as JSON holds it."""
    names = ("status", "text", "winding", "lowest_voltage", "lowest_bus")
    return {name: getattr(verdict, name) for name in (*names, "operable", "needed_mvar", "available_mvar")}


class AcCheck:
    """The AC equations of one network, for any number of its solutions."""

    def __init__(self, network: Network, q_limits: bool | None = None) -> None:
        conversion = present_conversion(network)
        grid = conversion.grid if q_limits is None else replace(conversion.grid, q_limits=q_limits)
        self._network, self._grid, self._voltages = network, grid, conversion.voltages
        self.budget = ReactiveBudget(network, grid)
        self._shown = np.array([grid.index[name] for name in network.ids], dtype=np.intp)
        shares = bus_shares(network, grid)
        self._flow = AcFlow(grid, network.load * conversion.p, grid.references, shares, network.load)

    def verdict(self, solution: Solution) -> AcVerdict:
        start = self._start(solution)
        state = self._flow.solve(start)
        found = self._described(solution, state)
        amounts = self.budget.of_cell(solution.winding, max(solution.gamma, solution.largest_angle))
        if amounts:
            found = replace(found, needed_mvar=amounts[0], available_mvar=amounts[1])
        breach = self._breach(state) if state and found.status == "holds" else None
        if breach == "":
            return replace(
                found, operable=True, text=f"{found.text} It keeps all voltage and reactive limits."
            )
        if amounts and amounts[0] > amounts[1]:
            proof = (
                f"It can't be operated: it needs at least {amounts[0]:,.0f} Mvar, "
                f"and the grid has {amounts[1]:,.0f}."
            )
            return replace(
                found, operable=False, text=f"{proof} {found.text}" if found.winding is not None else proof
            )
        if breach and not self._grid.q_limits:
            other = self._flow.within_reactive_limits(start)
            if other and self._described(solution, other).status == "holds" and not self._breach(other):
                words = "It keeps all limits once the generators that reach theirs let their voltage go."
                return replace(found, operable=True, text=f"{found.text} {words}")
        return replace(found, text=f"{found.text} {breach}") if breach else found

    def operable(self, solution: Solution) -> bool | None:
        """As in the verdict, but with no power flow where the bound settles it."""
        amounts = self.budget.of_cell(solution.winding, max(solution.gamma, solution.largest_angle))
        return False if amounts and amounts[0] > amounts[1] else self.verdict(solution).operable

    def _breach(self, state: AcState) -> str:
        """The worst limit that an AC state breaks, in a sentence; empty if it is known to keep them all."""
        grid = self._grid
        limits = np.array([(bus.min_voltage, bus.max_voltage) for bus in grid.buses], dtype=float).T
        sizes, outputs = np.abs(state.voltages), self._flow.reactive_outputs(state) * grid.base_mva
        kinds = (
            ("voltage", sizes, limits, "per unit", 1e-6),
            ("reactive power", outputs, grid.reactive_limits(), "Mvar", 1e-3),
        )
        for what, values, (low, high), unit, slack in kinds:
            excess = np.nan_to_num(np.maximum(values - high, low - values), nan=0.0)
            if excess.max() > slack:
                bus = int(excess.argmax())
                return (
                    f"The {what} at bus {grid.buses[bus].id} is {values[bus]:.4g} {unit}, "
                    "outside its limits of "
                    f"{low[bus]:.4g} to {high[bus]:.4g}, so it is not shown to be operable."
                )
        unknown = np.isnan(limits).any() or np.isnan(grid.reactive_limits()).any()
        return "The case lacks some voltage or reactive limits, so it is not shown to be operable." * bool(
            unknown
        )

    def _described(self, solution: Solution, state: AcState | None) -> AcVerdict:
        # A voltage of zero solves the equations of any bus without injection, and has no phase.
        if state is None or np.abs(state.voltages).min() < 1e-4:
            return AcVerdict(
                "not found", "No AC state was found from it. That proves nothing: one may exist all the same."
            )
        network, sizes = self._network, np.abs(state.voltages)
        theta = np.angle(state.voltages[self._shown])
        theta -= theta[np.unique(network.parts, return_index=True)[1]][network.parts]
        winding, lowest = winding_vector(network, theta), int(sizes.argmin())
        holds, bus = winding == solution.winding, self._grid.buses[lowest].id
        text = (
            "It holds in the same cell"
            if holds
            else f"It moves to another cell, with winding {winding_text(winding)}"
        )
        widest = float(np.abs(network.law.angles(theta)).max(initial=0))
        if widest > max(network.gamma, solution.largest_angle) + 1e-9:
            text += f", with an angle of {math.degrees(widest):.0f}°, beyond γ"
        text += f". The lowest voltage is {sizes[lowest]:.3f} per unit, at bus {bus}"
        text += ", far below what a grid can run at." if sizes[lowest] < LOW_VOLTAGE else "."
        found = float(sizes[lowest]), bus, frozen(theta), frozen(sizes[self._shown])
        return AcVerdict("holds" if holds else "moves", text, winding, *found)

    def _start(self, solution: Solution) -> Phasors:
        """The solution's phases at the network's voltages. A bus that was eliminated draws no current."""
        from scipy.sparse.linalg import splu

        start = self._voltages.astype(complex)
        start[self._shown] *= np.exp(1j * solution.theta)
        hidden = np.setdiff1d(np.arange(len(start)), self._shown)
        if len(hidden):
            rows = self._flow.matrix[hidden]
            try:
                start[hidden] = splu(rows[:, hidden].tocsc()).solve(
                    -(rows[:, self._shown] @ start[self._shown])
                )
            except RuntimeError:
                start[hidden] = np.nan
        return start
