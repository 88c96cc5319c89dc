"""Two solutions of one network, or the solutions of two networks, side by side."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.sparse.linalg import spsolve

from torusflow.graph.basis import basis_of
from torusflow.graph.shape import graph_of, outflow
from torusflow.graph.winding import winding_vector
from torusflow.model.angles import wrap
from torusflow.model.arrays import Floats
from torusflow.model.checks import whole
from torusflow.model.elements import EDGE_OPTIONS, Edge
from torusflow.model.errors import InputError
from torusflow.model.network import Network
from torusflow.progress import Reported, Status, shortfall
from torusflow.solver import Result, Solution

MATCHED = 100
ANGLES = ("shift", "lag", "max_angle")


@dataclass(frozen=True, eq=False)
class Difference:
    """One solution less another: `flows` on the edges, which are `circulations` round the basis cycles.

    divergence: the largest net flow that it brings to any node. Without losses it is 0 up to rounding.
    With losses, `flows` are those halfway along the edges, and `circulations` are their part that circulates.
    """

    flows: Floats
    circulations: Floats
    divergence: float


def difference(first: Solution, second: Solution) -> Difference:
    """The second less the first. Without losses it is a pure cycle flow, as both serve the same injections.

    Parameters
    ----------
    first, second : Solution
        Of one network.

    Returns
    -------
    Difference

    Examples
    --------
    >>> from torusflow import gallery, solve
    >>> difference(*solve(gallery.load("pentagon")).solutions[:2]).circulations.round(4)
    array([0.9511])
    """
    network = first.network
    if network.replace(gamma=second.network.gamma) != second.network:
        raise InputError("These solutions belong to different networks. Use compare for those.")
    graph, cycles, flows = graph_of(network), basis_of(network).matrix, second.mean_flows - first.mean_flows
    circulating = second.cycle_flows - first.cycle_flows if network.lossy else flows
    on_links = np.bincount(graph.edge_link.astype(np.intp), graph.edge_sign * circulating, graph.link_count)
    # A cycle flow is fixed by its values on the chords.
    circulations = np.zeros(0)
    if len(graph.chords):
        circulations = np.atleast_1d(spsolve(cycles[:, graph.chords].T.tocsc(), on_links[graph.chords]))
    divergence = np.abs(outflow(graph.size, network.sources, network.targets, flows)).max(initial=0)
    return Difference(flows, circulations, float(divergence))


@dataclass(frozen=True, eq=False)
class Match:
    """A state before and after an edit; one of them is None if it was lost or is new.

    distance: the root mean square of the shared nodes' change of phase, rotations aside.
    """

    before: Solution | None
    after: Solution | None
    distance: float | None = None


@dataclass(frozen=True, eq=False)
class Comparison(Reported):
    """changes: the edit in words. hidden: whether either side has more solutions than are matched.

    Unless `complete`, a state without a partner may have one that was not found.
    """

    changes: tuple[str, ...]
    matches: tuple[Match, ...]
    hidden: bool
    status: Status = Status.COMPLETE
    reason: str = ""


def compare(before: Result, after: Result, *, limit: int = MATCHED) -> Comparison:
    """Pair the first `limit` solutions of each side with those of the other.

    Winding vectors can't be compared, as an edit may change the basis. So a state's phases are
    carried over by node id, and its partner is the solution of the cell in which they land.
    Where several claim one partner, the nearest in phase gets it.

    Parameters
    ----------
    before, after : Result
        The solutions of two networks that share some node ids.
    limit : int

    Returns
    -------
    Comparison

    Examples
    --------
    >>> from torusflow import gallery, solve
    >>> rings = gallery.load("two-rings")
    >>> compare(solve(rings), solve(rings.replace(edges=rings.edges[1:]))).changes
    ('Edge 1–2 removed',)
    """
    limit = whole(limit, "The number of solutions to match", 1)
    olds, news = ({s.winding: s for s in result.solutions[:limit]} for result in (before, after))
    claims: dict[tuple[tuple[int, ...], tuple[int, ...]], Match] = {}

    def claim(old: Solution | None, new: Solution | None) -> None:
        if old and new and (old.winding, new.winding) not in claims:
            claims[old.winding, new.winding] = Match(old, new, phase_distance(old, new))

    if before.network.index.keys() & after.network.index.keys():
        for old in olds.values():
            claim(old, _partner(old, after))
        for new in news.values():
            claim(_partner(new, before), new)
    paired: dict[tuple[int, ...], Match] = {}
    taken = set()
    for (first, second), match in sorted(claims.items(), key=lambda item: item[1].distance or 0.0):
        if first not in paired and second not in taken:
            paired[first] = match
            taken.add(second)
    matches = [paired.pop(winding, Match(old, None)) for winding, old in olds.items()]
    matches += [
        *paired.values(),
        *(Match(None, new) for winding, new in news.items() if winding not in taken),
    ]
    changed = changes(before.network.replace(gamma=before.gamma), after.network.replace(gamma=after.gamma))
    hidden = max(before.count, after.count) > limit
    return Comparison(changed, tuple(matches), hidden, *shortfall(before, after))


def _partner(solution: Solution, result: Result) -> Solution | None:
    """The solution of another network in the cell that holds these phases."""
    network, index = result.network, solution.network.index
    phasors = np.array([np.exp(1j * solution.theta[index[i]]) if i in index else 0 for i in network.ids])
    ends = (
        np.concatenate([network.sources, network.targets]),
        np.concatenate([network.targets, network.sources]),
    )
    # New nodes take the mean phase of their neighbours, ring by ring.
    while (reached := (phasors[ends[0]] != 0) & (phasors[ends[1]] == 0)).any():
        np.add.at(phasors, ends[1][reached], np.exp(1j * np.angle(phasors[ends[0][reached]])))
        phasors[ends[1][reached]] += 1e-12  # Opposite phases must not cancel to "not reached".
    return result.solutions.find(winding_vector(network, np.angle(phasors)))


def phase_distance(first: Solution, second: Solution) -> float:
    one, other = first.network, second.network
    here, there = np.array([(i, other.index[name]) for name, i in one.index.items() if name in other.index]).T
    shift = second.theta[there] - first.theta[here]
    # Nodes that lie in one part on both sides can only be rotated together.
    groups = np.unique(one.parts[here] * len(other.nodes) + other.parts[there], return_inverse=True)[1]
    rotation = np.arctan2(np.bincount(groups, np.sin(shift)), np.bincount(groups, np.cos(shift)))
    return float(np.sqrt(np.mean(wrap(shift - rotation[groups]) ** 2)))


def paired_edges(before: Network, after: Network) -> list[tuple[int | None, int | None]]:
    """Each edge's position before and after, matched by its ends. None marks an added or a removed one."""
    waiting: dict[frozenset[str], list[int]] = {}
    for position, edge in enumerate(before.edges):
        waiting.setdefault(frozenset((edge.source, edge.target)), []).append(position)
    partners: list[int | None] = [None] * len(after.edges)
    # Of parallel edges, the unchanged ones are paired first.
    for exact in (True, False):
        for position, edge in enumerate(after.edges):
            rivals = waiting.get(frozenset((edge.source, edge.target)), [])
            fitting = [old for old in rivals if not exact or before.edges[old] == edge]
            if partners[position] is None and fitting:
                partners[position] = fitting[0]
                rivals.remove(fitting[0])
    removed = sorted(position for rivals in waiting.values() for position in rivals)
    return [*((old, new) for new, old in enumerate(partners)), *((old, None) for old in removed)]


def changes(before: Network, after: Network) -> tuple[str, ...]:
    """What differs between two networks and bears on their solutions."""
    found = []
    if before.gamma != after.gamma:
        found.append(f"Angle limit γ: {math.degrees(before.gamma):.4g}° → {math.degrees(after.gamma):.4g}°")
    if before.load != after.load:
        found.append(f"Load P: {before.load:.5g} → {after.load:.5g}")
    if before.max_loading != after.max_loading:
        old, new = (_number(network.max_loading) for network in (before, after))
        found.append(f"Largest loading allowed: {old} → {new}")
    if (before.balance, before.slack) != (after.balance, after.slack):
        old, new = (" ".join([n.balance or "none", *n.slack]) for n in (before, after))
        found.append(f"Balance rule: {old} → {new}")
    elif after.balance == "generators" and before.ids == after.ids and (before.shares != after.shares).any():
        found.append("The generators' shares changed")
    found += [f"Node {name} removed" for name in before.ids if name not in after.index]
    for node in after.nodes:
        if node.id not in before.index:
            found.append(f"Node {node.id} added")
        elif (p := before.nodes[before.index[node.id]].p) != node.p:
            found.append(f"Injection at {node.id}: {p:.5g} → {node.p:.5g}")
    for first, second in paired_edges(before, after):
        if first is not None and second is not None:
            found += _edge_changes(before.edges[first], after.edges[second])
        elif first is not None:
            found.append(f"Edge {before.edges[first].name} removed")
        elif second is not None:
            found.append(f"Edge {after.edges[second].name} added")
    return tuple(found)


def _edge_changes(old: Edge, new: Edge) -> list[str]:
    if old.source != new.source:
        old = old.replace(shift=-old.shift, source_offset=old.target_offset, target_offset=old.source_offset)
    found = [f"Function of {new.name}: {old.function.name} → {new.function.name}"] * (
        old.function != new.function
    )
    for key in ("weight", *EDGE_OPTIONS):
        if getattr(old, key) != getattr(new, key):
            before, after = (_number(getattr(edge, key), key in ANGLES) for edge in (old, new))
            found.append(f"{key.replace('_', ' ').capitalize()} of {new.name}: {before} → {after}")
    return found


def _number(value: float | None, angle: bool = False) -> str:
    return "none" if value is None else f"{math.degrees(value) + 0:.4g}°" if angle else f"{value + 0:.5g}"
