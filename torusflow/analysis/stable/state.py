"""One stable state at any angle, and the state that a given winding cell holds."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from torusflow.analysis.landscape.equations import FLAT, PhaseEquations
from torusflow.analysis.stable.settling import SLIPPED, classified, pushed, settle
from torusflow.analysis.stable.springs import Springs
from torusflow.graph.basis import Basis, basis_of
from torusflow.graph.links import Links, links_of
from torusflow.graph.winding import checked_winding
from torusflow.model.angles import ANGLE_TOLERANCE, TURN, wrap
from torusflow.model.arrays import Floats
from torusflow.model.errors import ConvergenceError
from torusflow.model.network import Network
from torusflow.model.text import listed, winding_text
from torusflow.solver import Solution, balance_tolerance

MOST_PUSHES = 4


@dataclass
class Posed:
    """A network at its own γ, as a `Solution` needs it."""

    network: Network
    gamma: float
    links: Links

    @classmethod
    def of(cls, network: Network) -> "Posed":
        return cls(network, network.checked_gamma(), links_of(network))

    @cached_property
    def basis(self) -> Basis:
        return basis_of(self.network)


class StableState(Solution):
    """A resting state at any angle. It has all that a `Solution` has, but need not be within the limits."""

    def __init__(self, problem: Posed, theta: Floats) -> None:
        super().__init__(problem, theta)
        law = self.network.law
        error = np.abs(law.at_nodes(self.flows, self.target_flows) - self.injections)
        if not (error <= balance_tolerance(law.node_strengths)).all():
            raise ConvergenceError(
                f"The phases of a stable state fail their check (residual {self.residual:.2g}). "
                "Weights that span many orders of magnitude can cause this."
            )

    def __repr__(self) -> str:
        return f"<StableState: winding {self.label}, largest angle {self.largest_angle:.4f}>"

    @property
    def within(self) -> bool:
        """Whether it is within γ and the edges' own limits, so that `solve` lists it too."""
        return bool((self.network.law.excess(self.angles, self.gamma) <= ANGLE_TOLERANCE).all())

    @cached_property
    def past_peak(self) -> tuple[int, ...]:
        """The positions of the edges that have turned past the peak of their flow."""
        return tuple(np.flatnonzero(np.abs(self.angles) > self.network.law.function_limits + FLAT).tolist())

    @property
    def name(self) -> str:
        """What tells it from other states with its winding vector: `past_peak` from 1, with the angles'
        signs.
        """
        return ",".join(f"{int(np.sign(self.angles[edge])) * (edge + 1):+d}" for edge in self.past_peak)

    @property
    def label(self) -> str:
        """The winding vector and those edges, in words."""
        edges = listed((self.network.edges[edge].name for edge in self.past_peak), 2)
        return winding_text(self.winding) + (f", {edges} past the peak" if edges else "")


def nearest_by_name(states: Sequence[StableState], name: str) -> StableState:
    """The state with this name, or else the first of those whose edges past the peak differ least."""
    wanted = set(name.split(",")) - {""}
    return min(states, key=lambda state: len(wanted ^ set(state.name.split(",")) - {""}))


@dataclass(frozen=True, eq=False)
class Landing:
    """Where a network comes to rest from the middle of a cell.

    state: None if it was not seen to rest. slipped: the edges that gave way on the way, the first one first.
    """

    state: StableState | None
    slipped: tuple[int, ...] = ()


def landing(network: Network, winding: Sequence[int], name: str = "", *, stay: bool = False) -> Landing:
    """Go downhill from where linear springs would rest in a cell. It needs no search.

    name: as `StableState.name`, to choose among the states of one cell.
    stay: give up as soon as the cell is left.
    """
    posed, equations = Posed.of(network), PhaseEquations(network)
    start = Springs(equations, posed.basis).start(np.array(checked_winding(network, winding), dtype=np.intp))
    if start is None:
        return Landing(None)
    theta, delta = start[0][None], start[1][None]
    first_to_slip, found = np.abs(start[1]), list[tuple[StableState, Floats]]()
    for _ in range(MOST_PUSHES):
        ends = settle(equations, theta, delta, SLIPPED if stay else np.pi + 3 * TURN)
        theta, delta = ends.theta[ends.rests], ends.delta[ends.rests]
        stable = classified(equations, theta)[0] == 0
        states = (StableState(posed, _grounded(equations, row)) for row in theta[stable])
        found += zip(states, delta[stable], strict=True)
        if stable.all() or found or network.lossy:
            break
        steps = pushed(equations, theta[:1])
        theta, delta = theta[:1] + steps, delta[:1] + network.law.across(steps)
    if not found:
        return Landing(None)
    inside = [state for state, _ in found if state.winding == tuple(winding)]
    if inside:
        return Landing(nearest_by_name(inside, name))
    if stay:
        return Landing(None)
    slipped = np.flatnonzero(np.abs(found[0][1]) > np.pi)
    return Landing(found[0][0], tuple(slipped[np.argsort(-first_to_slip[slipped], kind="stable")].tolist()))


def resting_near(network: Network, theta: Floats) -> StableState | None:
    """The resting state to which Newton's method takes these phases. None if that fails or is unstable."""
    equations = PhaseEquations(network)
    exact = equations.newton(theta[None], steps=25, longest=0.3)[0]
    try:
        state = StableState(Posed.of(network), _grounded(equations, exact[0]))
    except ConvergenceError:
        return None
    return None if state.past_peak and classified(equations, exact)[0][0] else state


def _grounded(equations: PhaseEquations, theta: Floats) -> Floats:
    return wrap(theta - theta[equations.roots[equations.parts]])
