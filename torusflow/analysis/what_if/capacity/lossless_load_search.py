"""The search over all loads for a network without losses, by the compiled pruning."""

import math

import numpy as np

from torusflow.analysis.what_if.capacity.continuation import BlockBranch, Branch, Ranges, at_load, overlap
from torusflow.analysis.what_if.capacity.load_search import BlockCell, Candidates, LoadSearch, load_limit
from torusflow.model.arrays import Floats, Ints
from torusflow.model.errors import ConvergenceError
from torusflow.model.network import Network
from torusflow.solver import BlockCells, BlockProblem, LoadPruning, Problem, balance_tolerance


class LosslessLoadSearch(LoadSearch):
    """Each block is searched by itself, and the bridges are solved in closed form."""

    def __init__(self, unit: Network, time_limit: float) -> None:
        self._problem = problem = Problem(unit)
        self._blocks = [BlockCells.of(problem, number) for number in range(len(problem.blocks))]
        self._bridges, self._pruning = problem.functions(problem.graph.bridges), LoadPruning(problem)
        self._bridge_flows = problem.graph.tree_flow(problem.p)[problem.graph.bridges]
        super().__init__(unit, problem.basis.block_rows, lossless_ceiling(problem), time_limit)
        self.span = () if problem.blocked else overlap(self.span, self._bridge_span())

    def _bridge_span(self) -> Ranges:
        """Parallel edges with different shifts may be admissible only while they carry something."""
        ends, flows = np.array([self._bridges.flow_low, self._bridges.flow_high]), self._bridge_flows
        idle = np.abs(flows) <= 1e-100
        if (ends[:, idle] * [[1], [-1]] > 1e-12 * self._bridges.weights[idle]).any():
            return ()
        loads = np.sort(ends[:, ~idle] / flows[~idle], axis=0)
        return ((float(loads[0].max(initial=0)), float(loads[1].min(initial=math.inf))),)

    def angles(self, parts: list[BlockCell], load: float) -> Floats:
        graph = self._problem.graph
        delta = np.empty(graph.link_count)
        delta[graph.bridges] = self._bridges.inverse(load * self._bridge_flows)
        for block, part in zip(graph.blocks, parts, strict=True):
            delta[block.links] = part.branch.at(load).delta
        return self._problem.links.edge_angles(delta)

    def _box(self, number: int) -> tuple[Ints, Ints]:
        return self._blocks[number].box

    def _first(self, number: int) -> list[Ints]:
        home = self._blocks[number].home
        return [-home, 0 * home] if home.any() else [home]

    def _loaded(self, number: int) -> bool:
        return bool(self._blocks[number].problem.p.any())

    def _branch(self, number: int, cell: Ints) -> Branch | None:
        start = self._blocks[number].start(cell)
        return None if start is None else BlockBranch(self._blocks[number].problem, start)

    def _pruned(self, number: int, low: float, high: float) -> Candidates:
        return self._pruning.candidates(number, low, high)

    def _checked(self, number: int, branch: Branch, ranges: Ranges) -> tuple[int, ...]:
        cells = self._blocks[number]
        block = cells.problem
        tolerance = balance_tolerance(block.at_nodes(block.functions.secant))
        for load in np.ravel(ranges).tolist():
            delta = cells.angles_seen(branch.at(load).delta)
            if (np.abs(at_load(block, load).mismatch(block.functions.flow(delta))) > tolerance).any():
                raise ConvergenceError(f"The phases found at load {load:g} fail their check.")
        return tuple(cells.label(delta).tolist())


def lossless_ceiling(unit: Problem) -> float:
    """A load past which no solution exists."""
    bridges = unit.graph.bridges
    by_bridges = load_limit(unit.functions(bridges).capacity, unit.graph.tree_flow(unit.p)[bridges])
    return min([by_bridges, *map(_cut_limit, unit.blocks)])


def _cut_limit(block: BlockProblem) -> float:
    """A load that no flow can pass: the tightest cut round one node, or along a level of the potential."""
    size, capacity = len(block.p), block.functions.capacity
    alone = load_limit(block.at_nodes(capacity), block.p)
    try:
        order = np.argsort(block.laplacian.factor(block.functions.secant)(block.p))
    except np.linalg.LinAlgError:
        return alone
    first, second = np.sort(np.argsort(order)[[block.block.sources, block.block.targets]], axis=0)
    cuts = np.cumsum(np.bincount(first, capacity, size) - np.bincount(second, capacity, size))[:-1]
    # A weak cut can drown in the rounding of strong links that the running sum has passed.
    sure = cuts > 1e-6 * capacity.sum()
    return min(alone, load_limit(cuts[sure], np.cumsum(block.p[order])[:-1][sure]))
