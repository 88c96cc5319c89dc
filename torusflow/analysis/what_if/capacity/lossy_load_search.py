"""The search over all loads for a network with losses, which is one block: its losses pass everywhere."""

import numpy as np

from torusflow.analysis.what_if.capacity.continuation import Branch, NetworkBranch, Ranges
from torusflow.analysis.what_if.capacity.load_search import BlockCell, Candidates, LoadSearch, load_limit
from torusflow.analysis.what_if.following.edits import with_load
from torusflow.analysis.what_if.following.equations import Equations, solution_at
from torusflow.graph.basis import basis_of, minimum_basis
from torusflow.graph.links import links_of
from torusflow.model.arrays import Floats, Ints
from torusflow.model.network import Network
from torusflow.solver import LoadPruning, LossyProblem


class LossyLoadSearch(LoadSearch):
    def __init__(self, unit: Network, time_limit: float) -> None:
        self._links, self._equations, self._gamma = links_of(unit), Equations(unit), unit.checked_gamma()
        self._basis, self._labels = minimum_basis(self._links.graph), basis_of(unit)
        super().__init__(unit, [np.arange(len(self._basis.cycles))], ceiling_of(unit), time_limit)

    def angles(self, parts: list[BlockCell], load: float) -> Floats:
        return parts[0].branch.at(load).delta

    def _box(self, number: int) -> tuple[Ints, Ints]:
        return self._links.box(self._basis, self._gamma)

    def _first(self, number: int) -> list[Ints]:
        return [np.zeros(len(self._basis.cycles), dtype=np.intp)]

    def _loaded(self, number: int) -> bool:
        return True

    def _branch(self, number: int, cell: Ints) -> Branch | None:
        if (start := self._links.start(self._basis, cell)) is None:
            return None
        limits = self.unit.law.interval(self._gamma)
        return NetworkBranch(self._equations, self._links.edge_angles(start), *limits)

    def _pruned(self, number: int, low: float, high: float) -> Candidates:
        return LoadPruning(LossyProblem(self.unit)).candidates(number, low, high)

    def _checked(self, number: int, branch: Branch, ranges: Ranges) -> tuple[int, ...]:
        first = branch.at(ranges[0][0]).delta[self._links.first_edges]
        label = tuple(self._links.winding(self._labels, first).tolist())
        for load in np.ravel(ranges).tolist():
            solution_at(with_load(self.unit, load), branch.at(load).delta, label)
        return label


def ceiling_of(unit: Network) -> float:
    """A load that some node can't pass on, with every edge at its limit and the most help from the losses."""
    law = unit.law
    reach = law.reach(unit.checked_gamma())
    ends = np.clip(law.interval(unit.checked_gamma()), -reach, reach)
    carried = law.at_nodes(np.abs(law.flows(ends)).max(axis=0), np.abs(law.target_flows(ends)).max(axis=0))
    lost = np.abs(law.losses(np.vstack([ends, 0 * reach]))).max(axis=0).sum()
    return load_limit(carried + unit.shares * lost, unit.injections)
