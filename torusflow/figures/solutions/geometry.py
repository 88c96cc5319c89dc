"""Where a network's nodes, edges and wound cycles lie in a figure. A point is x + iy, with y upward."""

from typing import Any

import numpy as np

from torusflow.graph.basis import basis_of
from torusflow.layout.positions import with_layout
from torusflow.model.network import Network
from torusflow.solver import Solution

MOST_BOWED = 500
# How far apart parallel edges bow, as a share of their length.
BOW = 0.2


def node_points(network: Network) -> Any:
    """The drawing, scaled into a square from 0 to 100."""
    points = np.array([complex(node.x or 0, -(node.y or 0)) for node in with_layout(network).nodes])
    points = points - complex(points.real.min(), points.imag.min())
    return points * (100 / (max(points.real.max(), points.imag.max()) or 1))


def edge_paths(network: Network, points: Any) -> Any:
    """A row of points along each edge. Parallel edges bow apart."""
    groups: dict[tuple[int, int], list[int]] = {}
    for i, (source, target) in enumerate(
        zip(network.sources.tolist(), network.targets.tolist(), strict=True)
    ):
        groups.setdefault((min(source, target), max(source, target)), []).append(i)
    bows = np.zeros(len(network.edges))
    for group in groups.values():
        bows[group] = BOW * (np.arange(len(group)) - (len(group) - 1) / 2)
    bows *= np.sign(network.targets - network.sources)
    t = np.linspace(0, 1, 9 if bows.any() and len(bows) <= MOST_BOWED else 3)
    start, span = points[network.sources, None], (points[network.targets] - points[network.sources])[:, None]
    return start + span * (t + 4j * t * (1 - t) * bows[:, None])


def spacing(paths: Any) -> float:
    """The length of a shortish edge, which limits the size of the marks."""
    return float(np.quantile(np.abs(paths[:, -1] - paths[:, 0]), 0.25)) or 100.0 if len(paths) else 100.0


def wound_outlines(solution: Solution, points: Any) -> dict[int, Any]:
    """The corners of each basis cycle that the phases wind round, by its position."""
    cycles = basis_of(solution.network).cycles if any(solution.winding) else ()
    return {i: points[list(cycle)] for i, cycle in enumerate(cycles) if solution.winding[i]}
