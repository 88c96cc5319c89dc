"""A solution, worked out and checked from its phases alone."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from torusflow.graph.laplacian import Laplacian
from torusflow.model.arrays import Floats, frozen
from torusflow.model.displayed import Displayed
from torusflow.model.errors import ConvergenceError, InputError
from torusflow.model.frames import Columns, checked_table, data_frame, end_columns
from torusflow.model.network import Network
from torusflow.model.text import winding_text
from torusflow.numerics.balance import BalanceEquations
from torusflow.solver.results.readings import Posed, Readings

if TYPE_CHECKING:
    from scipy import sparse

# Up to this many nodes, all of a Jacobian's eigenvalues are worked out.
ALL_EIGENVALUES_UP_TO = 300
NO_ENERGY = "A network with losses has no energy: its flows are not the gradient of any function."


class Solution(Displayed):
    """A resting state. Arrays follow the order of the network's nodes, edges or basis cycles.

    Attributes
    ----------
    winding : tuple of int
        The winding vector of its cell.
    theta : ndarray
        The phases, with the first node of each part at 0.
    angles : ndarray
        δ of each edge.
    flows : ndarray
        What leaves each edge's source.
    injections : ndarray
        What each node supplies, once the balance rule has taken up the imbalance and the losses.
    residual : float
        The largest difference between a node's outflow and its injection.

    Examples
    --------
    >>> from torusflow import Edge, Network, Node, solve
    >>> line = Edge("a", "b", lag=0.2, rating=0.4)
    >>> (solution,) = solve(Network([Node("a"), Node("b", -0.5)], [line], balance="slack")).solutions
    >>> solution.flows.round(3), solution.target_flows.round(3), round(solution.losses, 3)
    (array([0.564]), array([-0.5]), 0.064)
    >>> round(solution.worst_loading, 2), solution.overloaded
    (1.41, (0,))
    """

    def __init__(self, problem: Posed, theta: Floats) -> None:
        self._read(Readings(problem, theta[None]), 0)

    def _read(self, readings: Readings, row: int) -> "Solution":
        self._readings, self._row = readings, row
        self._problem, self.network = readings.problem, readings.problem.network
        self.winding: tuple[int, ...] = readings.windings[row]
        self.theta: Floats = readings.theta[row]
        self.angles: Floats = readings.angles[row]
        self.flows: Floats = readings.flows[row]
        self.injections, self.residual = readings.injections[row], readings.residuals[row]
        return self

    def __repr__(self) -> str:
        return f"<Solution: winding {winding_text(self.winding)}, largest angle {self.largest_angle:.4f}>"

    def to_pandas(self, table: str = "edges") -> Any:
        """The solution as a table. It needs pandas.

        Parameters
        ----------
        table
            "edges" for angles and flows, "nodes" for phases and injections, or "cycles" for winding
            numbers and loop flows.

        Returns
        -------
        pandas.DataFrame
            Angles are in radians, and flows in the unit of p. The nodes are indexed by their ids.

        Examples
        --------
        >>> from torusflow import gallery, solve
        >>> solve(gallery.load("pentagon")).solutions.find([1]).to_pandas("cycles").round(3)
                     nodes  winding  loop_flow
        0  (1, 2, 3, 4, 5)        1      4.755
        """
        return data_frame(solution_columns(self, table), self.network, "id" * (table == "nodes"))

    @property
    def gamma(self) -> float:
        """The angle limit within which it was found."""
        return self._problem.gamma

    @property
    def largest_angle(self) -> float:
        """The largest |δ|, in radians."""
        return self._readings.largest_angles[self._row]

    @property
    def target_flows(self) -> Floats:
        """What leaves each edge's target. Without losses it is the negative of `flows`."""
        return self._readings.target_flows[self._row].copy()

    @property
    def mean_flows(self) -> Floats:
        """The flow halfway along each edge, from source to target. Without losses it is `flows`."""
        return (self.flows - self.target_flows) / 2

    @property
    def edge_losses(self) -> Floats:
        """What each edge loses: the sum of what leaves its two ends."""
        return self.network.law.losses(self.angles)

    @property
    def losses(self) -> float:
        """What the whole network loses."""
        return float(self.edge_losses.sum())

    @property
    def balancing(self) -> Floats:
        """What the balance rule added to each node's injection, for the imbalance and the losses."""
        return self.injections - self.network.load * np.array([node.p for node in self.network.nodes])

    @property
    def loadings(self) -> Floats:
        """The larger of each edge's end flows over its rating; 0 where it has none."""
        return self.network.law.loadings(self.angles)

    @property
    def worst_loading(self) -> float:
        """The largest of `loadings`."""
        return float(self.loadings.max(initial=0))

    @property
    def overloaded(self) -> tuple[int, ...]:
        """The positions of the edges that are loaded past their ratings, worst first."""
        loadings = self.loadings
        order = np.argsort(-loadings.round(9), kind="stable")
        return tuple(order[loadings[order] > 1 + 1e-8].tolist())

    @cached_property
    def cut_flows(self) -> Floats:
        """The part of `mean_flows` that the injections fix. Without losses, all solutions share it."""
        shared = getattr(self._problem, "cut_flows", None)
        if shared is not None:
            return shared
        network, mean = self.network, self.mean_flows
        roots = np.unique(network.parts, return_index=True)[1]
        potentials = Laplacian(len(self.theta), network.sources, network.targets, roots).factor(
            network.weights
        )
        return frozen(network.weights * network.law.across(potentials(network.law.at_nodes(mean, -mean))))

    @property
    def cycle_flows(self) -> Floats:
        """The part of `mean_flows` that only circulates."""
        return self.mean_flows - self.cut_flows

    @property
    def loop_flows(self) -> Floats:
        """C f: `mean_flows` summed round each basis cycle."""
        return self._readings.loop_flows[self._row].copy()

    @property
    def congestion(self) -> float:
        """The largest |f| / a, at either end of an edge."""
        return self._readings.congestions[self._row]

    @property
    def edge_energies(self) -> Floats:
        """a·H(δ) of each edge. With losses there is none, and asking raises an `InputError`."""
        if self.network.lossy:
            raise InputError(NO_ENERGY)
        return self.network.functions.energy(self.angles)

    @property
    def energy(self) -> float:
        """The elastic energy of the whole network. With losses there is none, as for `edge_energies`."""
        if self.network.lossy:
            raise InputError(NO_ENERGY)
        return self._readings.energies[self._row]

    @cached_property
    def decay_rate(self) -> float:
        """The slowest rate at which a small disturbance dies out, rotations of whole parts aside."""
        network, equations = self.network, BalanceEquations(self.network)
        small = len(self.theta) <= ALL_EIGENVALUES_UP_TO
        jacobian = (equations.jacobian if small else equations.sparse_jacobian)(equations.slopes(self.angles))
        if len(self.theta) > 1 and not network.parts.any():
            return max(0.0, _second_eigenvalue(jacobian, network.lossy))
        order = np.argsort(network.parts, kind="stable")
        parts = np.split(order, np.cumsum(np.bincount(network.parts.astype(np.intp)))[:-1])
        rates = (_second_eigenvalue(jacobian[p][:, p], network.lossy) for p in parts if len(p) > 1)
        return max(0.0, min(rates, default=0.0))


def _second_eigenvalue(laplacian: "Floats | sparse.csc_array", directed: bool) -> float:
    """The second smallest real part. Of a large directed Laplacian, only eigenvalues near 0 are looked at."""
    size, scale = laplacian.shape[0], float(laplacian.diagonal().max())
    if scale <= 0:
        return 0.0
    if size <= ALL_EIGENVALUES_UP_TO:
        dense = laplacian if isinstance(laplacian, np.ndarray) else laplacian.toarray()
        values = np.linalg.eigvals(dense) if directed else np.linalg.eigvalsh(dense)
    else:
        from scipy.sparse.linalg import eigs, eigsh

        start = np.random.default_rng(0).normal(size=size)
        nearest, count = (eigs, 12) if directed else (eigsh, 2)
        values = nearest(
            laplacian, count, sigma=-1e-9 * scale, v0=start, tol=1e-10, return_eigenvectors=False
        )
    return float(np.sort(values.real)[1])


def solution_columns(solution: Solution, table: str) -> Columns:
    network = solution.network
    if checked_table(table, ("edges", "nodes", "cycles")) == "nodes":
        return {
            "id": network.ids,
            "theta": solution.theta.tolist(),
            "injection": solution.injections.tolist(),
        }
    if table == "cycles":
        cycles = solution._problem.basis.named(network)
        loop_flows = solution.loop_flows.tolist()
        return {"nodes": list(map(tuple, cycles)), "winding": solution.winding, "loop_flow": loop_flows}
    arrays = {"angle": solution.angles, "flow": solution.flows}
    if network.lossy:
        arrays |= {"target_flow": solution.target_flows, "loss": solution.edge_losses}
    arrays |= {"cut_flow": solution.cut_flows, "cycle_flow": solution.cycle_flows}
    columns = end_columns(network) | {name: values.tolist() for name, values in arrays.items()}
    if network.rated:
        pairs = zip(network.edges, solution.loadings.tolist(), strict=True)
        columns["loading"] = [loading if edge.rating else None for edge, loading in pairs]
    return columns


def summary_columns(network: Network, solutions: Iterable[Solution]) -> Columns:
    """A row for each solution."""
    names = ["winding", "largest_angle", "congestion", "losses" if network.lossy else "energy"]
    names += ["worst_loading"] * network.rated + ["residual"]
    rows = [[getattr(solution, name) for name in names] for solution in solutions]
    return {name: [row[column] for row in rows] for column, name in enumerate(names)}


def checked_solution(problem: Posed, delta: Floats, winding: tuple[int, ...]) -> Solution:
    """The solution with these link angles, once its phases pass balance, limits and winding."""
    return checked_solutions(problem, delta[None], [winding])[0]


def checked_solutions(problem: Posed, delta: Floats, windings: Sequence[tuple[int, ...]]) -> list[Solution]:
    """The same for each row of `delta`."""
    readings = Readings(problem, problem.links.phases(delta))
    for row, passed in enumerate(readings.passed()):
        if not passed or readings.windings[row] != windings[row]:
            raise ConvergenceError(
                f"The phases found for winding {winding_text(windings[row])} fail their check (residual "
                f"{readings.residuals[row]:.2g}). Weights that span many orders of magnitude can cause this."
            )
    return [Solution.__new__(Solution)._read(readings, row) for row in range(len(delta))]
