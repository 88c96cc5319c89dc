"""Solutions as curves against a parameter."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from torusflow.analysis.what_if.following.edits import EdgeKey, edge_position
from torusflow.graph.basis import basis_of
from torusflow.model.angles import wrap
from torusflow.model.arrays import Floats
from torusflow.model.checks import finite, whole
from torusflow.model.errors import InputError
from torusflow.model.network import Network
from torusflow.model.text import plural, quoted
from torusflow.progress import Reported, Status
from torusflow.solver import NO_ENERGY, Solution

QUANTITIES = (
    "congestion",
    "loop_flow",
    "flow",
    "edge_energy",
    "energy",
    "largest_angle",
    "loading",
    "losses",
)
MAX_STEPS = 1000


@dataclass(frozen=True, eq=False)
class Curve:
    """One cell's solutions over one interval of the parameter, at rising `values` of it.

    ends: whether the first and the last are where the solution stops, not where the sweep does.
    """

    winding: tuple[int, ...]
    values: tuple[float, ...]
    solutions: tuple[Solution, ...]
    ends: tuple[bool, bool]


@dataclass(frozen=True, eq=False)
class Extension:
    """Resting states that continue a curve past the limits, so none of them is a solution.

    values: the loads, in the order in which they are followed. angles: a row of δ for each of them.
    stable: whether they are stable. folds: whether the last one is where stability ends.
    """

    winding: tuple[int, ...]
    values: tuple[float, ...]
    angles: Floats
    stable: bool
    folds: bool


@dataclass(frozen=True)
class Count:
    """The number of solutions at one value of the parameter; at least that many unless `complete`."""

    value: float
    count: int
    complete: bool


@dataclass(frozen=True, eq=False, repr=False)
class Diagram(Reported):
    """Curves against one parameter, such as "load" or "shift", which is `current` in the network as it
    stands.

    hidden: whether there are more cells than are drawn. counts: empty from `branches`.
    extensions: the curves continued past the limits, where `branches` was asked for them.
    Unless `complete`, curves or points may be missing, and `reason` says why.
    """

    network: Network
    parameter: str
    label: str
    current: float
    curves: tuple[Curve, ...] = ()
    counts: tuple[Count, ...] = ()
    hidden: bool = False
    reason: str = ""
    progress: float = 1.0
    extensions: tuple[Extension, ...] = ()
    status: Status = Status.COMPLETE

    def fold(self, winding: Sequence[int]) -> float | None:
        """The load at which a cell's state ceases to be stable as the load rises, if it was found."""
        last = [curve.values[-1] for curve in self.curves if curve.winding == tuple(winding)][-1:]
        ends = (e for e in self.extensions if e.folds and e.winding == tuple(winding))
        return next(
            (
                e.values[-1]
                for e in ends
                if last and math.isclose(e.values[0], last[0]) and e.values[-1] >= e.values[0]
            ),
            None,
        )

    def __repr__(self) -> str:
        status = "" if self.complete else ", INCOMPLETE"
        return f"<Diagram: {plural(len(self.curves), 'curve')} against the {self.parameter}{status}>"


def angle_loadings(network: Network, delta: Floats, gamma: float) -> Floats:
    """Each edge's h(δ) as a share of h at its reach."""
    flows = np.abs(network.functions.flow(delta))
    limits = network.functions.flow(network.law.reach(gamma))
    return np.divide(flows, limits, out=np.zeros(flows.shape), where=limits > 0)


def lacking(network: Network, quantity: str) -> str:
    """Why a quantity has no meaning for this network; empty if it has one."""
    if quantity in ("energy", "edge_energy") and network.lossy:
        return NO_ENERGY
    return "No edge has a lag, so nothing is lost." if quantity == "losses" and not network.lossy else ""


def measure(
    network: Network, quantity: str, edge: EdgeKey = 0, cycle: int = 0
) -> Callable[[Network, Floats], Floats]:
    """One of QUANTITIES, as a function of a network with these edges and of a state's δ, or rows of them.

    `cycle` counts the basis cycles from 0. The loading is by rating if the network has ratings.
    """
    if quantity not in QUANTITIES:
        raise InputError(f"The quantity {quoted(quantity)} is unknown. Use one of: {', '.join(QUANTITIES)}.")
    position = edge_position(network, edge) if quantity in ("flow", "edge_energy") else 0
    signs = _cycle_signs(network, cycle) if quantity == "loop_flow" else np.zeros(0)

    def value(network: Network, delta: Floats) -> Floats:
        law, delta = network.law, wrap(delta)
        match quantity:
            case "loop_flow":
                return (law.flows(delta) - law.target_flows(delta)) @ signs / 2
            case "flow":
                return law.flows(delta)[..., position]
            case "edge_energy":
                return network.functions.energy(delta)[..., position]
            case "energy":
                return network.functions.energy(delta).sum(axis=-1)
            case "losses":
                return law.losses(delta).sum(axis=-1)
            case "largest_angle":
                each = np.abs(delta)
            case "loading" if network.rated:
                each = law.loadings(delta)
            case "loading":
                each = angle_loadings(network, delta, network.gamma)
            case _:
                each = np.maximum(np.abs(law.flows(delta)), np.abs(law.target_flows(delta))) / network.weights
        return each.max(axis=-1, initial=0)

    return value


def _cycle_signs(network: Network, cycle: int) -> Floats:
    """A row of C, with an entry for each edge."""
    basis, row = basis_of(network), whole(cycle, "The cycle's position", 0)
    if row >= len(basis.cycles):
        raise InputError(f"There is no cycle σ{row + 1}: the basis has {len(basis.cycles)}.")
    return basis.matrix[[row]].toarray()[0][basis.graph.edge_link] * basis.graph.edge_sign


def checked_values(low: float, high: float, steps: int, what: str) -> Floats:
    """`steps` equal steps from low to high."""
    low, high = finite(low, f"The lowest {what}"), finite(high, f"The highest {what}")
    if high - low <= 1e-9 * max(abs(low), abs(high)):
        raise InputError(f"The {what} runs from {low:g} to {high:g}. Make the second number the larger.")
    if whole(steps, "The number of steps", 1) > MAX_STEPS:
        raise InputError(f"The number of steps is {steps:,}. Give {MAX_STEPS:,} or fewer.")
    values = np.linspace(low, high, int(steps) + 1)
    # Drops the rounding of linspace, so that a clicked point reads 0.3 and not 0.30000000000000004.
    values[1:-1] = values[1:-1].round(12 - math.ceil(math.log10(max(abs(low), abs(high)))))
    return values


def round_step(rough: float) -> float:
    """The largest of 1, 2, 2.5 or 5 times a power of ten that is at most `rough`.

    >>> round_step(0.041)
    0.025
    """
    power = math.floor(math.log10(rough))
    return max(step for lead in (0.5, 1, 2, 2.5, 5) if (step := float(f"{lead}e{power}")) <= rough)
