"""Cutting a network into pieces whose equilibria combine freely.

Without losses these are the blocks and the bridges. With losses, which pass from block to block,
they are the connected parts.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from torusflow.analysis.landscape.equations import PhaseEquations
from torusflow.analysis.landscape.series import EPSILON
from torusflow.graph.shape import graph_of, outflow
from torusflow.model.arrays import Ints
from torusflow.model.network import Network, without_field


@dataclass(frozen=True, eq=False)
class Piece:
    """`links` count in the whole network, `sources` and `targets` within the piece.

    `p_error` bounds the rounding in any sum of the piece's injections.
    """

    equations: PhaseEquations
    links: Ints
    sources: Ints
    targets: Ints
    p_error: float


def pieces_of(network: Network) -> Iterator[Piece]:
    graph, p, plain = graph_of(network), network.injections, without_field(network)
    if network.lossy:
        owners = network.parts[graph.sources]
        groups = [np.flatnonzero(owners == part) for part in np.unique(owners)]
    else:
        groups = [block.links for block in graph.blocks] + list(graph.bridges[:, None])
    through = graph.tree_flow(p)
    edges_of: list[list[int]] = [[] for _ in range(graph.link_count)]
    for edge, link in enumerate(graph.edge_link.tolist()):
        edges_of[link].append(edge)
    p_error = 4 * EPSILON * len(p) * float(np.abs(p).sum())
    for links in groups:
        nodes, local = np.unique([graph.sources[links], graph.targets[links]], return_inverse=True)
        sources, targets = local.reshape(2, -1)
        edges = [plain.edges[edge] for link in links.tolist() for edge in edges_of[link]]
        alone = Network(tuple(network.ids[node] for node in nodes.tolist()), tuple(edges))
        if network.lossy:
            equations = PhaseEquations(alone, p[nodes], network.shares[nodes])
        else:  # What hangs on a node of the piece acts as an injection there.
            equations = PhaseEquations(alone, outflow(len(nodes), sources, targets, through[links]))
        yield Piece(equations, links, sources, targets, p_error)
