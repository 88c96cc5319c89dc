"""Families of networks with a size. All have unit weights and the sine."""

import itertools
import math
from collections.abc import Iterable
from statistics import NormalDist

import numpy as np

from torusflow.layout.polygon import polygon
from torusflow.layout.positions import SPACING
from torusflow.model.elements import Edge, Node
from torusflow.model.network import Network

# Families with one solution at most get a supply and a demand, so that there is a flow to see.
SUPPLY = 0.8


def ring(size: int) -> Network:
    return _network(f"Ring of {size}", polygon(size), [(i, (i + 1) % size) for i in range(size)])


def pentagon_chain(size: int) -> Network:
    """Pentagons that each share one node with the next, winding down the page."""
    run = max(4, 2 * round(0.55 * math.sqrt(size)))
    corners = polygon(5) - polygon(5)[0]
    diagonal = abs(corners[2])
    # From entry to exit along the x axis, with the bulk of the pentagon below it.
    outline = (corners * diagonal / corners[2])[[1, 4, 3, 2]]
    points, edges, heading = [0j], [], 0.0
    for number in range(size):
        row, place = divmod(number, run + 2)
        turn = -1 if row % 2 else 1
        # The bulk changes sides along a row, and stays on the outside of a bend.
        side = -turn if place >= run or place % 2 else turn
        entry = 4 * number
        shape = outline if side > 0 else outline.conj()
        points += (points[entry] + shape * np.exp(1j * heading)).tolist()
        edges += [(entry + a, entry + b) for a, b in ((0, 1), (1, 4), (0, 2), (2, 3), (3, 4))]
        heading += turn * math.pi / 3 if place >= run - 1 else 0
    return _network(f"Chain of {size} pentagon{'s' * (size > 1)}", points, edges)


def grid(size: int) -> Network:
    points = [complex(column, row) for row in range(size) for column in range(size)]
    across = [(i, i + 1) for i in range(size**2) if (i + 1) % size]
    down = [(i, i + size) for i in range(size**2 - size)]
    return _network(f"Square grid {size} × {size}", points, sorted(across + down), demand=size**2 - 1)


def square_array(size: int) -> Network:
    """Josephson junctions on a square lattice of size × size nodes, in a field."""
    nodes = [node.replace(p=0.0) for node in grid(size).nodes]
    return Network(tuple(nodes), grid(size).edges, name=f"Square array {size} × {size}", flux=0.5)


def triangular_array(size: int) -> Network:
    """A triangle with `size` nodes a side, cut into small ones, in a field."""
    places = [(row, column) for row in range(size) for column in range(row + 1)]
    number = {place: i for i, place in enumerate(places)}
    points = [complex(column - row / 2, row * math.sqrt(3) / 2) for row, column in places]
    edges = [
        (i, number[near])
        for (row, column), i in number.items()
        for near in ((row, column + 1), (row + 1, column), (row + 1, column + 1))
        if near in number
    ]
    return _network(f"Triangular array of {size}", points, edges).replace(flux=0.125)


def squid() -> Network:
    """Two junctions between two leads. Each lead is one very stiff edge, fed at both its ends."""
    loop = _network("SQUID", [0, 2, 2 + 1.5j, 1.5j], [(0, 1), (1, 2), (3, 2), (0, 3)])
    return loop.replace(
        nodes=[node.replace(p=p) for node, p in zip(loop.nodes, (0.5, 0.5, -0.5, -0.5), strict=True)],
        edges=[edge.replace(weight=w) for edge, w in zip(loop.edges, (1e4, 1, 1e4, 1), strict=True)],
        gamma=math.pi / 2,
        flux=0.25,
    )


def neighbour_ring(neighbours: int, size: int = 20) -> Network:
    """The ring of Wiley, Strogatz and Girvan, "The size of the sync basin" (2006)."""
    edges = [(i, (i + step) % size) for step in range(1, neighbours + 1) for i in range(size)]
    return _network(f"Ring of {size}, {neighbours} a side", polygon(size), edges)


def complete(size: int) -> Network:
    points = polygon(size) * max(1.0, 1.3 / abs(polygon(size)[0]))
    return _network(
        f"Complete graph of {size}", points, itertools.combinations(range(size), 2), demand=size // 2
    )


def kuramoto(size: int) -> Network:
    """All coupled with the weight 1/size, and natural frequencies at a normal distribution's quantiles."""
    whole, spread = complete(size), NormalDist(0, 0.3)
    frequencies = [round(spread.inv_cdf((i + 0.5) / size), 4) + 0.0 for i in range(size)]
    return whole.replace(
        nodes=[node.replace(p=p) for node, p in zip(whole.nodes, frequencies, strict=True)],
        edges=[edge.replace(weight=1 / size) for edge in whole.edges],
        name=f"Kuramoto's model of {size}",
    )


def bipartite(size: int) -> Network:
    points = [complex(column, row) for column in (0, max(2, size)) for row in range(size)]
    edges = itertools.product(range(size), range(size, 2 * size))
    return _network(f"Complete bipartite graph {size} + {size}", points, edges, demand=2 * size - 1)


def honeycomb(size: int) -> Network:
    import networkx as nx  # Slow to import.

    lattice = nx.convert_node_labels_to_integers(nx.hexagonal_lattice_graph(size, size), ordering="sorted")
    points = [complex(*lattice.nodes[i]["pos"][::-1]) for i in range(len(lattice))]
    return _network(f"Honeycomb {size} × {size}", points, sorted(tuple(sorted(e)) for e in lattice.edges))


def _network(
    name: str, points: Iterable[complex], edges: Iterable[tuple[int, ...]], demand: int | None = None
) -> Network:
    """Nodes are named from 1. If there is a `demand`, the first node supplies it."""
    p = {} if demand is None else {0: SUPPLY, demand: -SUPPLY}
    nodes = (
        Node(str(i + 1), p.get(i, 0.0), round(SPACING * z.real, 1) + 0.0, round(SPACING * z.imag, 1) + 0.0)
        for i, z in enumerate(points)
    )
    return Network(tuple(nodes), tuple(Edge(a + 1, b + 1) for a, b in edges), name=name)
