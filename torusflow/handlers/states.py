"""States, and what holds for a whole list of them, as every panel of the page draws them."""

from collections.abc import Sequence
from typing import Any, NotRequired, TypedDict

import numpy as np

from torusflow.analysis.stable.state import StableState
from torusflow.figures.solutions.solution_marks import phase_range, state_label
from torusflow.graph.basis import basis_of
from torusflow.graph.links import links_of
from torusflow.graph.winding import cycle_basis
from torusflow.model import balance
from torusflow.model.angles import ANGLE_TOLERANCE, TURN
from torusflow.model.arrays import Floats
from torusflow.model.network import Network
from torusflow.model.slider_cache import slider_cache
from torusflow.model.text import count_text
from torusflow.solver import NO_ENERGY, Result, Solution

# The name of a stable state that has no edge past its peak.
PLAIN_STATE = "rest"


class Balancing(TypedDict):
    total: float
    nodes: int
    node: str | None


class State(TypedDict):
    """state: with `winding`, the name of one from the stable list. ownLimits: it keeps the edges' own."""

    winding: tuple[int, ...]
    label: str
    phaseRange: tuple[float, float] | None
    largestAngle: float
    congestion: float
    energy: float | None
    residual: float
    theta: list[float]
    angles: list[float]
    flows: list[float]
    loopFlows: list[float]
    state: NotRequired[str]
    ownLimits: NotRequired[bool]
    loadings: NotRequired[list[float]]
    losses: NotRequired[float]
    targetFlows: NotRequired[list[float]]
    cutFlows: NotRequired[list[float]]
    injections: NotRequired[list[float]]
    balancing: NotRequired[Balancing]


class Imbalance(TypedDict):
    excess: float
    nodes: int
    slack: str


class Summary(TypedDict, total=False):
    """The count is text, as it can be far beyond what a JavaScript number holds."""

    count: str
    complete: bool
    reason: str
    progress: float
    completeUpTo: float | None
    gamma: float
    gammaLimit: float
    cycles: list[list[str]]
    windingRanges: list[list[int]]
    injections: list[float]
    imbalances: list[Imbalance]
    noEnergy: str
    cutFlows: list[float]


def summary(result: Result) -> Summary:
    """All that the views need besides the solutions. Only `count` and `gamma` may change with γ alone."""
    return {
        **list_facts(result.network, result.count, result.solutions[0] if result.count else None),
        "complete": result.complete,
        "reason": result.reason,
        "progress": result.effort.progress,
        "completeUpTo": None if result.complete else result.complete_up_to,
        "gamma": result.gamma,
    }


def list_facts(network: Network, count: int, first: Solution | None) -> Summary:
    data: Summary = {
        "count": str(count) if count < 10**24 else count_text(count),
        "gammaLimit": network.gamma_limit,
        "cycles": cycle_basis(network),
        "windingRanges": _winding_ranges(network),
        "injections": _short(network.injections),
        "imbalances": _imbalances(network),
    }
    if network.lossy:
        data["noEnergy"] = NO_ENERGY
    elif first:
        data["cutFlows"] = _short(first.cut_flows)
    return data


@slider_cache
def _winding_ranges(network: Network) -> list[list[int]]:
    """For each cycle, the least and the greatest winding number at any γ that the functions allow."""
    basis = basis_of(network)
    centre = basis.sums(links_of(network).shifts) / TURN if network.shifted else 0
    radius = (network.gamma_limit + ANGLE_TOLERANCE) * basis.lengths / TURN
    return np.column_stack([np.ceil(centre - radius), np.floor(centre + radius)]).astype(int).tolist()


@slider_cache
def _imbalances(network: Network) -> list[Imbalance]:
    """For each unbalanced part: what is left over at load 1, its size and the node that "slack" uses."""
    if not network.nodes:
        return []
    p = np.array([node.p for node in network.nodes])
    excess = balance.imbalance(p, network.parts)
    slack = balance.slack_nodes(p, network.parts, [network.index[name] for name in network.slack])
    sizes = np.bincount(network.parts)
    return [
        {"excess": float(excess[part]), "nodes": int(sizes[part]), "slack": network.ids[slack[part]]}
        for part in np.flatnonzero(excess)
    ]


def solution_data(solution: Solution) -> State:
    return solutions_data([solution])[0]


def solutions_data(solutions: Sequence[Solution]) -> list[State]:
    """Solutions of one network. Their arrays are rounded together, which is far quicker."""
    if not solutions:
        return []
    theta, angles, flows, loop_flows = (
        _short(np.array([getattr(solution, name) for solution in solutions]))
        for name in ("theta", "angles", "flows", "loop_flows")
    )
    states: list[State] = []
    for row, solution in enumerate(solutions):
        network = solution.network
        state: State = {
            "winding": solution.winding,
            "label": state_label(solution),
            "phaseRange": phase_range(solution),
            "largestAngle": solution.largest_angle,
            "congestion": solution.congestion,
            "energy": None if network.lossy else solution.energy,
            "residual": solution.residual,
            "theta": theta[row],
            "angles": angles[row],
            "flows": flows[row],
            "loopFlows": loop_flows[row],
        }
        if isinstance(solution, StableState):
            state["state"] = solution.name or PLAIN_STATE
            state["ownLimits"] = bool((network.law.excess(solution.angles, np.pi) <= ANGLE_TOLERANCE).all())
        if network.rated:
            state["loadings"] = solution.loadings.round(10).tolist()
        if network.lossy:
            _add_losses(state, solution)
        states.append(state)
    return states


def _add_losses(state: State, solution: Solution) -> None:
    """With losses, each solution has its own injections and cut flows, and an edge a flow at each end."""
    added = solution.balancing
    takers = np.flatnonzero(np.abs(added) > 1e-12 * max(1.0, float(np.abs(solution.flows).max())))
    first = solution.network.ids[takers[0]] if len(takers) else None
    state["losses"], state["targetFlows"] = solution.losses, _short(solution.target_flows)
    state["cutFlows"], state["injections"] = _short(solution.cut_flows), _short(solution.injections)
    state["balancing"] = {"total": float(added.sum()), "nodes": len(takers), "node": first}


def _short(values: Floats) -> list[Any]:
    """Nine digits of the largest value of each row, which also turns rounding noise into 0."""
    largest = np.abs(values).max(axis=-1, initial=1e-15, keepdims=True)
    scale = 10 ** (9 - np.ceil(np.log10(largest)))
    return (np.rint(values * scale) / scale * (largest > 1e-14)).tolist()
