"""Questions about all solutions at once, answered block by block without listing them."""

from dataclasses import dataclass
from itertools import chain

import numpy as np

from torusflow.analysis.what_if.following.diagram import angle_loadings
from torusflow.graph.basis import basis_of
from torusflow.graph.shape import graph_of
from torusflow.model.arrays import Floats
from torusflow.model.errors import InputError
from torusflow.progress import Reported, Status, shortfall
from torusflow.solver import BlockSolution, Result, Solution


def block_solutions(result: Result) -> list[list[BlockSolution]]:
    """Each block's solutions. A solution of the network is any choice of one from each.

    With losses the blocks are not independent, and the whole network counts as one.
    """
    return result.solutions._blocks


def combined(result: Result, choices: list[BlockSolution]) -> Solution:
    winding = np.zeros(len(result.cycles), dtype=np.int64)
    groups = [np.arange(len(winding))] if result.network.lossy else basis_of(result.network).block_rows
    for rows, choice in zip(groups, choices, strict=True):
        winding[rows] = choice.winding
    solution = result.solutions.find(winding.tolist())
    assert solution is not None, "blocks are independent"
    return solution


def calmest(result: Result) -> Solution | None:
    """The solution whose largest angle is least."""
    if not result.count:
        return None
    return combined(result, [min(block, key=lambda s: s.largest_angle) for block in block_solutions(result)])


def loadings(solution: Solution, gamma: float) -> Floats:
    """Each edge's flow as a share of what it carries at its reach."""
    return angle_loadings(solution.network, solution.angles, gamma)


@dataclass(frozen=True, eq=False)
class EdgeExtremes(Reported):
    """For each edge: its largest |flow| and energy, and the winding vector of a solution that has both.

    With losses, a flow is the larger of its two ends', and the energies are NaN.
    Unless `complete`, they are the largest among the solutions that were found.
    """

    flows: Floats
    energies: Floats
    windings: tuple[tuple[int, ...], ...]
    status: Status = Status.COMPLETE
    reason: str = ""


def edge_extremes(result: Result) -> EdgeExtremes:
    """The most that each edge carries, and stores, in any solution.

    Parameters
    ----------
    result : Result
        From `solve`. Its solutions are not listed, so there may be very many.

    Returns
    -------
    EdgeExtremes

    Examples
    --------
    >>> from torusflow import gallery, solve
    >>> round(float(edge_extremes(solve(gallery.load("pentagon-chain-20"))).flows.max()), 4)
    0.9511
    """
    if not result.count:
        raise InputError("There is no solution, so no edge has a largest flow. Lower the load or raise γ.")
    if result.network.shifted or result.network.lossy:
        return _extremes_by_edge(result)
    network, graph, blocks = result.network, graph_of(result.network), block_solutions(result)
    base = combined(result, [block[0] for block in blocks])
    angles, windings = np.abs(base.angles), [base.winding] * len(network.edges)
    for number, (block, rows) in enumerate(zip(graph.blocks, basis_of(network).block_rows, strict=True)):
        table = np.abs([_link_angles(result, number, choice) for choice in blocks[number]])
        winners = table.round(10).argmax(axis=0)
        for edge in np.flatnonzero(np.isin(graph.edge_link, block.links)).tolist():
            link = np.searchsorted(block.links, graph.edge_link[edge])
            winding = np.array(base.winding)
            winding[rows] = blocks[number][winners[link]].winding
            angles[edge], windings[edge] = table[winners[link], link], tuple(winding.tolist())
    functions = network.functions
    return EdgeExtremes(functions.flow(angles), functions.energy(angles), tuple(windings), *shortfall(result))


def _extremes_by_edge(result: Result) -> EdgeExtremes:
    """For flows that don't follow from the size of a link's angle. It builds each block's solutions."""
    network, blocks = result.network, block_solutions(result)
    base = [block[0] for block in blocks]
    choices = (
        [*base[:number], choice, *base[number + 1 :]]
        for number, block in enumerate(blocks)
        for choice in block[1:]
    )
    flows, angles = np.full(len(network.edges), -1.0), np.zeros(len(network.edges))
    windings: list[tuple[int, ...]] = [()] * len(network.edges)
    for solution in (combined(result, choice) for choice in chain([base], choices)):
        carried = np.maximum(np.abs(solution.flows), np.abs(solution.target_flows))
        for edge in np.flatnonzero(carried > flows + 1e-10 * network.weights).tolist():
            flows[edge], angles[edge], windings[edge] = carried[edge], solution.angles[edge], solution.winding
    energies = np.full(len(flows), np.nan) if network.lossy else network.functions.energy(angles)
    return EdgeExtremes(flows, energies, tuple(windings), *shortfall(result))


def _link_angles(result: Result, number: int, choice: BlockSolution) -> Floats:
    """A block's angles, solved for again if the search dropped them to save memory."""
    if choice.delta is not None:
        return choice.delta
    graph, choices = graph_of(result.network), [block[0] for block in block_solutions(result)]
    choices[number] = choice
    return graph.angles(combined(result, choices).theta)[graph.blocks[number].links]
