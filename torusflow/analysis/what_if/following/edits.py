"""The changes to a network that the what-if analyses try."""

import copy
from collections.abc import Sequence

from torusflow.graph.links import links_of
from torusflow.model.arrays import frozen
from torusflow.model.checks import finite, label, whole
from torusflow.model.elements import Edge, reweighted
from torusflow.model.errors import InputError
from torusflow.model.network import Network, checked_network
from torusflow.model.text import plural, quoted

# An edge's position in `network.edges`, or the ids of its ends.
EdgeKey = int | Sequence[str | int]


def node_position(network: Network, node: str | int) -> int:
    name = label(node, "A node's id")
    if name not in network.index:
        raise InputError(f"There is no node {quoted(name)}. Choose one of the network's nodes.")
    return network.index[name]


def edge_position(network: Network, edge: EdgeKey) -> int:
    """Where an edge stands. Of parallel edges, a pair of ids names the first."""
    if isinstance(edge, list | tuple) and len(edge) == 2:
        ends = {network.ids[node_position(network, end)] for end in edge}
        for position, candidate in enumerate(network.edges):
            if {candidate.source, candidate.target} == ends:
                return position
        raise InputError(f"No edge joins {quoted(edge[0])} and {quoted(edge[1])}. Choose two neighbours.")
    position = whole(edge, "The edge's position", 0)
    if position >= len(network.edges):
        raise InputError(
            f"There is no edge {position} among {plural(len(network.edges), 'edge')}, counted from 0."
        )
    return position


def widest_gamma(network: Network) -> float:
    """All that the edges allow; or the network's own γ, if beyond it two parallel edges could wind."""
    try:
        if checked_network(network).shifted:
            links_of(network).interval(network.gamma_limit)
    except InputError:
        return network.checked_gamma()
    return network.gamma_limit


def refuse_field(network: Network) -> None:
    if network.flux is not None:
        raise InputError(
            "Opening or adding an edge changes the faces, and so the flux of the field. "
            "Remove the field first, or edit the drawing and compare the two."
        )


def without_edge(network: Network, position: int) -> Network:
    """The network's own cycles go too, as they may no longer be a basis."""
    refuse_field(network)
    edges = network.edges[:position] + network.edges[position + 1 :]
    # The rule takes up the rounding that is left on each side of an idle bridge.
    return network.replace(edges=edges, cycles=None, balance=network.balance or "spread")


def with_edge(network: Network, edge: Edge) -> Network:
    """The injections stay as they were balanced, even if the edge joins two parts."""
    refuse_field(network)
    return _with_injections(network, {}).replace(edges=(*network.edges, edge), cycles=None)


def with_weight(network: Network, position: int, weight: float) -> Network:
    return _with_changed_edge(network, position, reweighted(network.edges[position], weight))


def reinforced(network: Network, position: int, factor: float) -> Network:
    """As if the edge were `factor` such edges side by side, so its rating grows too."""
    edge = network.edges[position]
    stronger = reweighted(edge, factor * edge.weight).replace(rating=edge.rating and factor * edge.rating)
    return _with_changed_edge(network, position, stronger)


def with_shift(network: Network, position: int, shift: float) -> Network:
    return _with_changed_edge(network, position, network.edges[position].replace(shift=shift))


def _with_changed_edge(network: Network, position: int, edge: Edge) -> Network:
    return network.replace(edges=(*network.edges[:position], edge, *network.edges[position + 1 :]))


def with_load(unit: Network, load: float) -> Network:
    """`unit.replace(load=load)` for a network at load 1, but sharing what the load doesn't affect."""
    injections = frozen(load * unit.injections)
    loaded = copy.copy(unit)
    vars(loaded).update(load=load, injections=injections)
    return loaded


def with_transfer(network: Network, source: str | int, target: str | int, amount: float) -> Network:
    """`amount` more is injected at `source` and drawn at `target`, after the load scale."""
    first, second = node_position(network, source), node_position(network, target)
    if first == second:
        raise InputError("A transfer needs two different nodes. Choose another one.")
    if network.parts[first] != network.parts[second]:
        raise InputError(f"No path joins {quoted(source)} and {quoted(target)}. Choose nodes of one part.")
    if not network.load:
        network = network.replace(nodes=[node.replace(p=0.0) for node in network.nodes], load=1.0)
    extra = finite(amount, "The transfer") / network.load
    return _with_injections(network, {first: extra, second: -extra})


def _with_injections(network: Network, extra: dict[int, float]) -> Network:
    p = network.replace(load=1.0).injections.tolist()
    nodes = [node.replace(p=p[i] + extra.get(i, 0.0)) for i, node in enumerate(network.nodes)]
    return network.replace(nodes=nodes)
