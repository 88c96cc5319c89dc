"""A network cut into blocks whose stable states combine freely."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from torusflow.graph.basis import basis_of, minimum_basis
from torusflow.graph.links import links_of
from torusflow.graph.shape import outflow
from torusflow.model.angles import wrap
from torusflow.model.arrays import Floats, Ints
from torusflow.model.edge_law import across
from torusflow.model.elements import EDGE_OPTIONS, Edge, Node
from torusflow.model.functions import SINE, Linear
from torusflow.model.network import Network, without_field


@dataclass(frozen=True, eq=False)
class Block:
    """A network of its own with no limit on its angles.

    `links` count in the whole, and `ends` in the block.
    """

    network: Network
    links: Ints
    ends: tuple[Ints, Ints]

    def steps(self, theta: Floats) -> Floats:
        """The step of the phase along each of its links."""
        return across(theta, *self.ends)


class Blocks:
    """The blocks that need a search, and the bridges that have one stable angle in closed form.

    With losses, which pass from block to block, the whole network is one.
    """

    def __init__(self, network: Network) -> None:
        self.network, self.links = network, links_of(network)
        self.graph = graph = self.links.graph
        self._through = graph.tree_flow(network.injections)
        self._edges: list[list[Edge]] = [[] for _ in range(graph.link_count)]
        shifts = wrap(graph.edge_sign * network.law.shifts).tolist()
        for edge, link, shift in zip(network.edges, graph.edge_link.tolist(), shifts, strict=True):
            ends = network.ids[graph.sources[link]], network.ids[graph.targets[link]]
            unlimited = EDGE_OPTIONS | {"source": ends[0], "target": ends[1], "shift": shift}
            self._edges[link].append(edge.replace(**unlimited))
        self._edges = [_merged(edges) for edges in self._edges]
        self._plain = (
            [] if network.lossy else [i for i in graph.bridges.tolist() if _is_plain(self._edges[i])]
        )

    def __iter__(self) -> Iterator[Block]:
        network, graph = self.network, self.graph
        if network.lossy:
            edges = [edge.replace(rating=None, max_angle=None) for edge in without_field(network).edges]
            whole = network.replace(edges=edges, flux=None, cycles=None, max_loading=None, case=None)
            yield Block(whole, np.arange(graph.link_count), (graph.sources, graph.targets))
            return
        basis = minimum_basis(graph) if network.flux is None else basis_of(network)
        for block, rows in zip(graph.blocks, basis.block_rows, strict=True):
            yield self._block(block.links, [basis.cycles[row] for row in rows.tolist()])
        for link in sorted(set(graph.bridges.tolist()).difference(self._plain)):
            yield self._block(np.array([link]), [])

    def _block(self, links: Ints, cycles: list[tuple[int, ...]]) -> Block:
        ids = self.network.ids
        nodes, local = np.unique([self.graph.sources[links], self.graph.targets[links]], return_inverse=True)
        sources, targets = local.reshape(2, -1)
        # What hangs on a node of the block acts as an injection there.
        p = outflow(len(nodes), sources, targets, self._through[links])
        network = Network(
            tuple(Node(ids[node], own) for node, own in zip(nodes.tolist(), p.tolist(), strict=True)),
            tuple(edge for link in links.tolist() for edge in self._edges[link]),
            cycles=tuple(tuple(ids[node] for node in cycle) for cycle in cycles),
            balance="slack",
        )
        return Block(network, links, (sources, targets))

    @cached_property
    def bridge_steps(self) -> Floats | None:
        """The step along each link: 0 but on the plain bridges. None if one of them can't carry its flow."""
        steps = np.zeros(self.graph.link_count)
        for link in self._plain:
            (edge,) = self._edges[link]
            share = self._through[link] / edge.weight
            if abs(share) > (1 + 1e-14 if edge.function == SINE else np.pi):
                return None
            steps[link] = edge.shift + (np.arcsin(np.clip(share, -1, 1)) if edge.function == SINE else share)
        return steps

    def bridge_at_peak(self, flat: float) -> bool:
        """Whether a bridge has no more than this share of its stiffness left, which makes every state
        marginal.
        """
        sines = [(link, edge) for link in self._plain if (edge := self._edges[link][0]).function == SINE]
        return any((self._through[link] / edge.weight) ** 2 >= 1 - flat**2 for link, edge in sines)


def _is_plain(edges: list[Edge]) -> bool:
    return len(edges) == 1 and (edges[0].function == SINE or isinstance(edges[0].function, Linear))


def _merged(edges: list[Edge]) -> list[Edge]:
    """Parallel sines add up to one, unless they cancel."""
    if len(edges) == 1 or any(edge.function != SINE for edge in edges):
        return edges
    total = sum(edge.weight * np.exp(1j * edge.shift) for edge in edges)
    if abs(total) < 1e-6 * max(edge.weight for edge in edges):
        return edges
    return [edges[0].replace(weight=float(abs(total)), shift=float(np.angle(total)))]
