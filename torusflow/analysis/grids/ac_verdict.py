"""Whether a solution survives once the voltages are free to sag."""

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from torusflow.graph.winding import winding_vector
from torusflow.model.arrays import Floats, frozen
from torusflow.model.errors import InputError
from torusflow.model.network import Network
from torusflow.model.text import winding_text
from torusflow.power.ac_flow import AcFlow, Phasors
from torusflow.power.attached_case import bus_shares, tie_of
from torusflow.solver import Solution

# No grid is run with a bus below this, per unit.
LOW_VOLTAGE = 0.8


@dataclass(frozen=True, eq=False, repr=False)
class AcVerdict:
    """What the AC power flow made of a solution. If none was found, all but `status` and `text` are None.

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
    """

    status: Literal["holds", "moves", "not found"]
    text: str
    winding: tuple[int, ...] | None = None
    lowest_voltage: float | None = None
    lowest_bus: str | None = None
    theta: Floats | None = None
    voltages: Floats | None = None

    def __repr__(self) -> str:
        return f"<AcVerdict: {self.text}>"


def ac_verdict(solution: Solution) -> AcVerdict:
    """Run the grid's AC power flow from a solution, and say where it ends.

    The flow has the network's load, balance rule and shifts, and always the case's losses. Generators hold
    their set points whatever reactive power that takes.

    Parameters
    ----------
    solution : Solution
        A solution of a network that was read from a grid case, with or without losses.

    Returns
    -------
    AcVerdict

    Raises
    ------
    InputError
        If the network holds no grid data, or an edit has cut its tie to them.

    References
    ----------
    The Newton method is PYPOWER's, a port of MATPOWER: Zimmerman, Murillo-Sánchez and Thomas, "MATPOWER:
    Steady-State Operations, Planning, and Analysis Tools for Power Systems Research and Education" (2011).

    Examples
    --------
    >>> from torusflow import gallery, solve
    >>> ac_verdict(solve(gallery.load("ieee14")).solutions[0])
    <AcVerdict: It holds in the same cell. The lowest voltage is 1.010 per unit, at bus 3.>
    """
    if not isinstance(solution, Solution):
        raise InputError(f"Give one solution, such as result.solutions[0], not a {type(solution).__name__}.")
    return AcCheck(solution.network).verdict(solution)


def verdict_document(verdict: AcVerdict) -> dict[str, Any]:
    """A verdict as JSON holds it."""
    return {
        name: getattr(verdict, name) for name in ("status", "text", "winding", "lowest_voltage", "lowest_bus")
    }


class AcCheck:
    """The AC equations of one network, for any number of its solutions."""

    def __init__(self, network: Network) -> None:
        conversion, grid = tie_of(network)
        self._network, self._grid, self._voltages = network, grid, conversion.voltages
        self._shown = np.array([grid.index[name] for name in network.ids], dtype=np.intp)
        shares = bus_shares(network, grid)
        self._flow = AcFlow(grid, network.load * conversion.p, grid.references, shares, network.load)

    def verdict(self, solution: Solution) -> AcVerdict:
        state = self._flow.solve(self._start(solution))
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
