"""Questions about all solutions at once, answered block by block without listing them."""

from dataclasses import dataclass

import numpy as np

from torusflow.geometry.basis import basis_of
from torusflow.model.arrays import Floats
from torusflow.model.errors import InputError
from torusflow.solver.result import BlockSolution, Result
from torusflow.solver.solution import Solution


def block_solutions(result: Result) -> list[list[BlockSolution]]:
    """Each block's solutions. A solution of the network is any choice of one from each."""
    return result.solutions._blocks


def combined(result: Result, choices: list[BlockSolution]) -> Solution:
    winding = np.zeros(len(result.cycles), dtype=np.int64)
    for rows, choice in zip(basis_of(result.network).block_rows, choices, strict=True):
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
    """Each edge's flow as a share of what it carries at γ."""
    limits = solution.network.functions.flow(np.full(len(solution.flows), gamma))
    return np.divide(np.abs(solution.flows), limits, out=np.zeros(len(limits)), where=limits > 0)


@dataclass(frozen=True, eq=False)
class EdgeExtremes:
    """For each edge: its largest |flow| and energy, and the winding vector of a solution that has both.

    Unless `complete`, they are the largest among the solutions that were found.
    """

    flows: Floats
    energies: Floats
    windings: tuple[tuple[int, ...], ...]
    complete: bool


def edge_extremes(result: Result) -> EdgeExtremes:
    """The most that each edge carries, and stores, in any solution.

    >>> from torusflow import gallery, solve
    >>> round(float(edge_extremes(solve(gallery.load("pentagon-chain-20"))).flows.max()), 4)
    0.9511
    """
    if not result.count:
        raise InputError("There is no solution, so no edge has a largest flow. Lower the load or raise γ.")
    blocks, size = block_solutions(result), len(result.network.edges)
    angles, owners, windings = np.full(size, -1.0), np.zeros(size, dtype=np.int64), []
    # As many solutions as the richest block has are enough to show every block in every state.
    for turn in range(max(map(len, blocks), default=1)):
        solution = combined(result, [block[turn if turn < len(block) else 0] for block in blocks])
        higher = np.abs(solution.angles) > angles + 1e-12
        angles[higher], owners[higher] = np.abs(solution.angles[higher]), turn
        windings.append(solution.winding)
    functions = result.network.functions
    named = tuple(windings[owner] for owner in owners.tolist())
    return EdgeExtremes(functions.flow(angles), functions.energy(angles), named, result.complete)
