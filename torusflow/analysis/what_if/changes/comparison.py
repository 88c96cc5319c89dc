"""Two solutions of one network, or the solutions of two networks, side by side."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.sparse.linalg import spsolve

from torusflow.analysis.what_if.following.fate import Fate, follow, paired_edges
from torusflow.graph.basis import basis_of
from torusflow.graph.shape import graph_of, outflow
from torusflow.model.angles import wrap
from torusflow.model.arrays import Floats
from torusflow.model.checks import whole
from torusflow.model.elements import Edge, turned_round
from torusflow.model.errors import InputError
from torusflow.model.fields import EDGE_FIELDS, NETWORK_FIELDS, NODE_FIELDS, FieldSpec
from torusflow.model.network import Network
from torusflow.progress import Reported, Status, shortfall
from torusflow.solver import Result, Solution

MATCHED = 100
# Numbers that bear on no solution, or only through the shares of the balance rule.
UNSEEN = ("x", "y", "base_mva", "generator_size")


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
    """A state before and after an edit; one of them is None if it ended or is new.

    distance: the root mean square of the shared nodes' change of phase, rotations aside.
    fate: what `follow` says of the state before. Several that merge have the same `after`.
    """

    before: Solution | None
    after: Solution | None
    distance: float | None = None
    fate: Fate | None = None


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
    """Follow the first `limit` solutions of one network into another, and list those that are new there.

    Each state goes where `follow` takes it, so several may merge into one.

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
    origin, changed = (result.network.replace(gamma=result.gamma) for result in (before, after))
    matches = [matched(old, after) for old in before.solutions[:limit]]
    reached = {match.after.winding for match in matches if match.after}
    for new in after.solutions[:limit]:
        if new.winding not in reached:
            # It may come from a state that is not among the first.
            old = follow(new, origin).solution
            match = matched(old, after) if old else None
            comes = match and match.after and match.after.winding == new.winding
            matches.append(match if match and comes else Match(None, new))
    hidden = max(before.count, after.count) > limit
    return Comparison(changes(origin, changed), tuple(matches), hidden, *shortfall(before, after))


def matched(state: Solution, result: Result) -> Match:
    """A state beside what becomes of it in the network of another result."""
    fate = follow(state, result.network.replace(gamma=result.gamma))
    if fate.solution is None:
        return Match(state, None, None, fate)
    after = result.solutions.find(fate.solution.winding) or fate.solution
    return Match(state, after, phase_distance(state, after), fate)


def phase_distance(first: Solution, second: Solution) -> float:
    one, other = first.network, second.network
    here, there = np.array([(i, other.index[name]) for name, i in one.index.items() if name in other.index]).T
    shift = second.theta[there] - first.theta[here]
    # Nodes that lie in one part on both sides can only be rotated together.
    groups = np.unique(one.parts[here] * len(other.nodes) + other.parts[there], return_inverse=True)[1]
    rotation = np.arctan2(np.bincount(groups, np.sin(shift)), np.bincount(groups, np.cos(shift)))
    return float(np.sqrt(np.mean(wrap(shift - rotation[groups]) ** 2)))


def changes(before: Network, after: Network) -> tuple[str, ...]:
    """What differs between two networks and bears on their solutions."""
    found = _number_changes(before, after, NETWORK_FIELDS)
    if (before.balance, before.slack) != (after.balance, after.slack):
        old, new = (" ".join([n.balance or "none", *n.slack]) for n in (before, after))
        found.append(f"Balance rule: {old} → {new}")
    elif after.balance == "generators" and before.ids == after.ids and (before.shares != after.shares).any():
        found.append("The generators' shares changed")
    found += [f"Node {name} removed" for name in before.ids if name not in after.index]
    for node in after.nodes:
        if node.id not in before.index:
            found.append(f"Node {node.id} added")
        else:
            found += _number_changes(before.nodes[before.index[node.id]], node, NODE_FIELDS, f" at {node.id}")
    for first, second in paired_edges(before, after):
        if first is not None and second is not None:
            found += _edge_changes(before.edges[first], after.edges[second])
        elif first is not None:
            found.append(f"Edge {before.edges[first].name} removed")
        elif second is not None:
            found.append(f"Edge {after.edges[second].name} added")
    return tuple(found)


def _edge_changes(old: Edge, new: Edge) -> list[str]:
    old = old if old.source == new.source else turned_round(old)
    functions = [f"Function of {new.name}: {old.function.name} → {new.function.name}"]
    return functions * (old.function != new.function) + _number_changes(
        old, new, EDGE_FIELDS, f" of {new.name}"
    )


def _number_changes(old: object, new: object, table: dict[str, FieldSpec], owner: str = "") -> list[str]:
    return [
        f"{field.label}{owner}: {_number(getattr(old, key), field)} → {_number(getattr(new, key), field)}"
        for key, field in table.items()
        if field.is_number and key not in UNSEEN and getattr(old, key) != getattr(new, key)
    ]


def _number(value: float | None, field: FieldSpec) -> str:
    if value is None:
        return "none"
    return f"{math.degrees(value) + 0:.4g}°" if field.unit == "angle" else f"{value + 0:.5g}"
