"""What overloads in one chosen state: as the load rises, and when an edge fails."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from torusflow.analysis.what_if.capacity.cell_capacity import NOTHING_TO_SCALE
from torusflow.analysis.what_if.capacity.continuation import NetworkBranch, Ranges, spaced
from torusflow.analysis.what_if.capacity.lossy_load_search import ceiling_of
from torusflow.analysis.what_if.changes.outage import fullest
from torusflow.analysis.what_if.following.diagram import angle_loadings
from torusflow.analysis.what_if.following.edits import refuse_field
from torusflow.analysis.what_if.following.equations import Equations, network_of
from torusflow.graph.shape import graph_of
from torusflow.model.angles import ANGLE_TOLERANCE
from torusflow.model.arrays import Floats
from torusflow.model.errors import InputError
from torusflow.progress import Shortfall, Status, Table, Work, filled, finish, last
from torusflow.solver import Solution

# The loads at which a state is sampled, and how many edges get more than interpolation between them.
SAMPLES, REFINED = 40, 60
# A loading is past its rating from here on, as in `Solution.overloaded`.
FULL = 1 + 1e-8


@dataclass(frozen=True)
class Overload:
    """One rated edge in a state.

    Attributes
    ----------
    edge : int
        Its position.
    loading : float
        The larger of its end flows over its rating, at the present load.
    load : float or None
        The load P from which it is past its rating: above the present load if it is within it now, else
        below. None if the state meets an angle limit first. After the first 60 edges it is interpolated.
    """

    edge: int
    loading: float
    load: float | None


@dataclass(frozen=True, eq=False)
class Overloads:
    """How far one state can be loaded, by angle and by rating.

    Attributes
    ----------
    by_angle : float
        The load up to which the state keeps within its angle limits, whatever the ratings say.
    binding : int
        The position of the edge that meets its angle limit there.
    by_rating : float or None
        The load up to which it also keeps within every rating. It is below the present load if an edge is
        overloaded now, and None if one is at every lower load.
    edges : tuple of Overload
        The rated edges, in the order in which they overload.
    """

    by_angle: float
    binding: int
    by_rating: float | None
    edges: tuple[Overload, ...]


def overloads(solution: Solution) -> Overloads:
    """Follow one state as the load changes, and find where each edge passes its rating.

    Parameters
    ----------
    solution : Solution
        Of a network with some injection. Its `max_loading` plays no part.

    Returns
    -------
    Overloads

    Examples
    --------
    >>> from torusflow import Edge, Network, Node, solve
    >>> line = Network([Node("a", 0.5), Node("b", -0.5)], [Edge("a", "b", rating=0.8)])
    >>> found = overloads(solve(line).solutions[0])
    >>> round(found.by_rating, 4), round(found.by_angle, 4)
    (1.6, 1.995)
    """
    return finish(finding_overloads(solution))


def finding_overloads(solution: Solution) -> Work[Overloads]:
    network, now = network_of(solution), solution.network.load
    unit = network.replace(load=1.0, max_loading=None)
    if not unit.injections.any():
        raise InputError(NOTHING_TO_SCALE)
    law, reach = unit.law, unit.law.reach(unit.checked_gamma())
    branch = NetworkBranch(Equations(unit), np.array(solution.angles), -reach, reach)
    branch.at(now)
    ranges = yield from branch.ranges(sorted({now, *spaced(0.0, max(ceiling_of(unit), now), 8)}))
    low, high = min(ranges, key=lambda ends: max(ends[0] - now, now - ends[1]), default=(now, now))
    loads, table = sorted({now, *spaced(low, high, SAMPLES)}), []
    for load in loads:
        table.append(law.loadings(branch.at(load).delta))
        yield
    over, here = np.array(table) > FULL, loads.index(now)

    def crossing(edge: int, step: int, refinements: int) -> float:
        """Regula falsi between two samples, with the Illinois rule so that neither end stays put."""
        (a, first), (b, second) = ((loads[i], table[i][edge] - 1) for i in (step, step + 1))
        load = b - second * (b - a) / (second - first)
        for _ in range(refinements):
            if abs(excess := law.loadings(branch.at(load).delta)[edge] - 1) < 1e-10:
                break
            a, first = (b, second) if excess * second < 0 else (a, first / 2)
            b, second = load, excess
            load = b - second * (b - a) / (second - first)
        return float(load)

    rows, crossings = [], []
    for edge in np.flatnonzero(law.having["ratings"]).tolist():
        steps = np.flatnonzero(over[:-1, edge] != over[1:, edge])
        nearest = steps[steps < here][-1:] if over[here, edge] else steps[steps >= here][:1]
        if len(nearest):
            crossings.append((edge, int(nearest[0])))
        else:
            rows.append(Overload(edge, float(table[here][edge]), low if over[here, edge] else None))
    for rank, (edge, step) in enumerate(sorted(crossings, key=lambda pair: crossing(pair[0], pair[1], 0))):
        rows.append(Overload(edge, float(table[here][edge]), crossing(edge, step, 30 * (rank < REFINED))))
        yield
    rows.sort(key=lambda row: (math.inf if row.load is None else round(row.load, 9), -round(row.loading, 9)))
    rated = NetworkBranch(
        Equations(unit),
        branch.at(now).delta,
        *unit.replace(max_loading=1.0).law.interval(unit.checked_gamma()),
    )
    within_ratings: Ranges = yield from rated.ranges(sorted({now, *spaced(low, high, 8)}))
    by_rating = max((end for start, end in within_ratings if start <= now * (1 + 1e-9)), default=None)
    return Overloads(high, branch.at(high).worst, by_rating, tuple(rows))


@dataclass(frozen=True)
class SolutionOutage:
    """What becomes of one state when the edge at position `edge` fails.

    Attributes
    ----------
    status : str
        "kept" if its cell still has a solution, "lost" if it has none, "split" if nodes are cut off from
        what they supply or draw, and "unknown" if the method did not converge. Another cell may have a
        solution where this one has none.
    loading, worst_edge
        The fullest edge by angle. None unless the angles are within their limits.
    rated_loading, rated_edge
        The same by rating, in a network that has ratings. They are also given where `max_loading`
        is what loses the state.
    overloaded : tuple of int
        The edges past their ratings, worst first.
    """

    edge: int
    status: Literal["kept", "lost", "split", "unknown"]
    loading: float | None = None
    worst_edge: int | None = None
    rated_loading: float | None = None
    rated_edge: int | None = None
    overloaded: tuple[int, ...] = ()

    @property
    def complete(self) -> bool:
        return self.status != "unknown"

    @property
    def shortfall(self) -> Shortfall:
        return Shortfall() if self.complete else Shortfall(Status.UNDECIDED, "The method did not converge.")


def solution_outages(solution: Solution) -> Table[SolutionOutage]:
    """Remove each edge in turn from under one state, and list the outages worst first.

    The state goes to the solution of the cell that its phases lie in once the edge is gone. Whether the
    swing on the way keeps it there is a question for `simulate`.

    Parameters
    ----------
    solution : Solution

    Returns
    -------
    Table of SolutionOutage
        First those that lose the state, then the others by their worst loading. The splits, which have
        no loading, come last.

    Examples
    --------
    >>> from torusflow import gallery, solve
    >>> grid = gallery.load("rts24-modified")
    >>> worst = solution_outages(solve(grid).solutions[1])[0]
    >>> worst.status
    'lost'
    """
    return last(growing_solution_outages(solution))


def growing_solution_outages(solution: Solution) -> Iterator[Table[SolutionOutage]]:
    network = network_of(solution)
    refuse_field(network)
    graph, equations = graph_of(network), Equations(network)
    alone = np.bincount(graph.edge_link.astype(np.intp), minlength=graph.link_count) == 1
    bridges = (np.isin(np.arange(graph.link_count), graph.bridges) & alone)[graph.edge_link]

    def row(edge: int) -> Work[SolutionOutage]:
        yield
        if not bridges[edge]:
            return _row(equations, edge, equations.without(edge).solve(np.array(solution.angles)))
        if (
            abs(solution.angles[edge]) > ANGLE_TOLERANCE
            or abs(solution.flows[edge]) > 1e-9 * network.weights[edge]
        ):
            return SolutionOutage(edge, "split")
        return _row(equations, edge, np.array(solution.angles))

    tables = filled(range(len(network.edges)), row, network)
    return (replace(table, rows=tuple(sorted(table, key=_mildness))) for table in tables)


def _row(equations: Equations, edge: int, delta: Floats | None) -> SolutionOutage:
    if delta is None:
        return SolutionOutage(edge, "unknown")
    network, gamma = equations.network, equations.network.checked_gamma()
    law, closed = network.law, np.arange(len(delta)) != edge
    if (np.abs(delta) > law.reach(gamma) + ANGLE_TOLERANCE)[closed].any():
        return SolutionOutage(edge, "lost")
    status: Literal["kept", "lost"] = (
        "lost" if (law.excess(delta, gamma) > ANGLE_TOLERANCE)[closed].any() else "kept"
    )
    by_angle = fullest(closed * angle_loadings(network, delta, gamma))
    if not network.rated:
        return SolutionOutage(edge, status, *by_angle)
    loadings = closed * law.loadings(delta)
    order = np.argsort(-loadings.round(9), kind="stable")
    return SolutionOutage(
        edge, status, *by_angle, *fullest(loadings), tuple(order[loadings[order] > FULL].tolist())
    )


def _mildness(row: SolutionOutage) -> tuple[int, float, int]:
    group = {"lost": 0, "unknown": 1, "split": 4}.get(row.status, 2 if row.overloaded else 3)
    loading = row.loading if row.rated_loading is None else row.rated_loading
    return group, -math.inf if loading is None else -round(loading, 9), row.edge
