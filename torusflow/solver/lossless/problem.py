"""A network at one γ, taken apart into bridges and independent blocks."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from torusflow.graph.basis import Basis, basis_of, basis_steps, minimum_basis, minimum_basis_steps
from torusflow.graph.laplacian import Laplacian
from torusflow.graph.links import links_of
from torusflow.graph.shape import Block, at_nodes, graph_of, outflow
from torusflow.model.angles import ANGLE_TOLERANCE
from torusflow.model.arrays import Floats, Ints, frozen
from torusflow.model.edge_functions import EdgeFunctions
from torusflow.model.errors import InputError
from torusflow.model.network import Network, unit_injections
from torusflow.model.slider_cache import slider_cache
from torusflow.progress import Work
from torusflow.solver.lossless.links import LinkFunctions

# The edges of some links, the link of each, and its angle's offset from that link's.
_LinkEdges = tuple[EdgeFunctions, Ints, Floats]


@dataclass(frozen=True, eq=False)
class BlockProblem:
    """One block. Its injections `p` include all that enters through its cut vertices."""

    block: Block
    functions: LinkFunctions
    p: Floats

    @cached_property
    def laplacian(self) -> Laplacian:
        return Laplacian(len(self.p), self.block.sources, self.block.targets, np.array([0]))

    def across(self, x: Floats) -> Floats:
        """Bᵀ x: the difference of x along each link."""
        return x[self.block.sources] - x[self.block.targets]

    def mismatch(self, flow: Floats) -> Floats:
        """p − B f."""
        return self.p - outflow(len(self.p), self.block.sources, self.block.targets, flow)

    def at_nodes(self, values: Floats) -> Floats:
        """The sum of a link quantity over the links that meet at each node."""
        return at_nodes(len(self.p), self.block.sources, self.block.targets, values)


class Problem:
    """What every solve of one network at one γ shares. Making it checks γ and the balance."""

    def __init__(self, network: Network, gamma: float | None = None) -> None:
        if not isinstance(network, Network):
            raise InputError(
                f"Give a Network, not a {type(network).__name__}. See read and Network.from_networkx."
            )
        network.refuse("This analysis", "losses")
        self.network = network
        self.gamma = network.checked_gamma(gamma)
        self.p = network.injections
        self.links = links_of(network)
        self.graph = self.links.graph
        self._limits = self.links.interval(self.gamma)
        # Parallel edges with different shifts may have no admissible angle in common.
        self.blocked = bool((self._limits[0] > self._limits[1] + 2 * ANGLE_TOLERANCE).any())
        self._tree_flow = self.graph.tree_flow(self.p)

    @cached_property
    def basis(self) -> Basis:
        """The basis in which winding vectors are reported."""
        return basis_of(self.network)

    @cached_property
    def minimum_basis(self) -> Basis:
        """The basis in which cells are searched."""
        return minimum_basis(self.graph)

    @cached_property
    def blocks(self) -> list[BlockProblem]:
        return [self._block_problem(block) for block in self.graph.blocks]

    def _block_problem(self, block: Block) -> BlockProblem:
        p = outflow(len(block.nodes), block.sources, block.targets, self._tree_flow[block.links])
        return BlockProblem(block, self.functions(block.links), p)

    def set_up(self) -> Work[None]:
        """Work out, with pauses, all that a search needs before its first cell."""
        yield
        self.minimum_basis = yield from minimum_basis_steps(self.graph)
        self.basis = yield from basis_steps(self.network)
        blocks = []
        for block in self.graph.blocks:
            yield
            blocks.append(self._block_problem(block))
        self.blocks = blocks
        yield

    @cached_property
    def bridge_angles(self) -> Floats:
        """In closed form, as p alone fixes the flow over a bridge."""
        bridges = self.graph.bridges
        return self.functions(bridges).inverse(self._tree_flow[bridges]) if len(bridges) else np.zeros(0)

    def functions(self, links: Ints) -> LinkFunctions:
        """The flow functions of some links."""
        known, key = _edges_by_links(self.network), links.astype(np.intp).tobytes()
        if key not in known:
            known[key] = self._edges_of(links)
        edges, owner, offsets = known[key]
        return LinkFunctions(
            edges, owner, self.gamma, (self._limits[0][links], self._limits[1][links]), offsets
        )

    def _edges_of(self, links: Ints) -> _LinkEdges:
        of_link = _link_edges(self.network)
        groups = [of_link[link] for link in links.tolist()]
        members = np.array([edge for group in groups for edge in group], dtype=np.intp)
        owner = np.repeat(np.arange(len(groups)), np.array([len(group) for group in groups], dtype=np.intp))
        edges = EdgeFunctions(
            [self.network.edges[e].function for e in members.tolist()], self.network.weights[members]
        )
        return edges, owner, self.graph.edge_sign[members] * self.links.edge_offsets[members]

    def assemble(self, block_angles: list[Floats], *rows: int) -> Floats:
        """All links' angles, from those of each block. With `rows`, all have that many rows."""
        delta = np.empty((*rows, self.graph.link_count))
        delta[..., self.graph.bridges] = self.bridge_angles
        for block, angles in zip(self.graph.blocks, block_angles, strict=True):
            delta[..., block.links] = angles
        return delta

    @cached_property
    def largest_bridge_angle(self) -> float:
        """Of the edges on bridges, which all solutions share."""
        if not len(self.graph.bridges):
            return 0.0
        return float(np.abs(self.functions(self.graph.bridges).edge_angles(self.bridge_angles)).max())

    @property
    def bridges_hold(self) -> bool:
        return not len(self.graph.bridges) or self.admits(self.bridge_angles, self.graph.bridges)

    def admits(self, delta: Floats, links: Ints | slice = slice(None)) -> bool:
        """Whether these angles of all the links, or of some, respect γ and the edges' own limits."""
        return bool((self.excess(delta, links) <= ANGLE_TOLERANCE).all())

    def excess(self, delta: Floats, links: Ints | slice = slice(None)) -> Floats:
        """How far each link's angle lies past its limits. It is 0 or less within them."""
        low, high = (end[links] for end in self._limits)
        return np.maximum(delta - high, low - delta)

    @cached_property
    def cut_flows(self) -> Floats:
        """A Bᵀ L† p on each edge."""
        return frozen(self.network.load * _unit_cut_flows(self.network))


@slider_cache
def _unit_cut_flows(network: Network) -> Floats:
    roots = np.unique(network.parts, return_index=True)[1]
    laplacian = Laplacian(len(network.nodes), network.sources, network.targets, roots)
    return network.weights * network.law.across(laplacian.factor(network.weights)(unit_injections(network)))


@slider_cache
def _link_edges(network: Network) -> list[list[int]]:
    graph = graph_of(network)
    edges: list[list[int]] = [[] for _ in range(graph.link_count)]
    for edge, link in enumerate(graph.edge_link.tolist()):
        edges[link].append(edge)
    return edges


@slider_cache
def _edges_by_links(network: Network) -> dict[bytes, _LinkEdges]:
    return {}
