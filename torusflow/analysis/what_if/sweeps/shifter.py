"""What one edge's shift does to a chosen state: its best settings, and what a full turn leaves behind."""

import bisect
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from torusflow.analysis.what_if.following.diagram import measure
from torusflow.analysis.what_if.following.edits import EdgeKey, edge_position, with_shift
from torusflow.analysis.what_if.following.equations import Equations, network_of, solution_at
from torusflow.graph.shape import graph_of
from torusflow.model.angles import ANGLE_TOLERANCE, TURN
from torusflow.model.arrays import Floats
from torusflow.model.errors import ConvergenceError, InputError
from torusflow.model.network import Network
from torusflow.progress import Work, finish
from torusflow.solver import Solution

STEP, TOLERANCE = math.radians(10), 1e-9
# The model's own limit on a shift.
LARGEST_SHIFT = 4 * TURN


@dataclass(frozen=True, eq=False)
class Setting:
    """A shift, and the state that the chosen one becomes when its edge is turned to it slowly.

    Attributes
    ----------
    shift : float
        In radians. It is not wrapped, as a whole turn more leads to another state.
    solution : Solution
        The state, in the network that has this shift.
    loading : float
        Its worst loading: by rating if the network has ratings, else by what the edges carry at their reach.
    """

    shift: float
    solution: Solution
    loading: float


def least_loading_shift(solution: Solution, edge: EdgeKey) -> Setting:
    """The shift of one edge at which a state's worst loading is least.

    The state is followed both ways for as long as it keeps within the limits. Of equally good
    settings, the one nearest to the present shift is taken.

    Parameters
    ----------
    solution : Solution
        The state to start from.
    edge : int or pair of node ids
        The edge whose shift is changed. It must lie on a cycle.

    Returns
    -------
    Setting

    Examples
    --------
    >>> from torusflow import gallery, solve
    >>> state = solve(gallery.load("ring12-asymmetric")).solutions[0]
    >>> round(least_loading_shift(state, (1, 2)).loading, 3)
    0.501
    """
    return finish(Shifter(solution, edge).least_loading())


def cancelling_shift(solution: Solution, edge: EdgeKey, cycle: int = 0) -> Setting | None:
    """The nearest shift of one edge at which a state has no loop flow round a cycle.

    Parameters
    ----------
    solution : Solution
        The state to start from.
    edge : int or pair of node ids
        The edge whose shift is changed. It must lie on a cycle, though not on this one.
    cycle : int
        The cycle's position in the basis, from 0.

    Returns
    -------
    Setting or None
        None if the state reaches a limit, either way, before that loop flow is gone.

    Examples
    --------
    >>> import math
    >>> from torusflow import gallery, solve
    >>> twisted = solve(gallery.load("pentagon")).solutions[1]
    >>> round(math.degrees(cancelling_shift(twisted, (1, 2)).shift))
    -360
    """
    return finish(Shifter(solution, edge).cancelling(cycle))


def shifting_edge(network: Network, edge: EdgeKey) -> int:
    """The position of an edge whose shift has any effect."""
    position, graph = edge_position(network, edge), graph_of(network)
    link = graph.edge_link[position]
    if link in graph.bridges and np.count_nonzero(graph.edge_link == link) == 1:
        raise InputError(
            f"Edge {network.edges[position].name} lies on no cycle, so its shift turns the phases on one "
            "side and changes no flow. Choose an edge of a cycle."
        )
    return position


class Shifter:
    """One state as a function of one edge's shift."""

    def __init__(self, solution: Solution, edge: EdgeKey) -> None:
        self.network, self._winding = network_of(solution), solution.winding
        self.edge = shifting_edge(self.network, edge)
        self._equations, self._now = Equations(self.network), self.network.edges[self.edge].shift
        self._loading = measure(self.network, "loading")
        self._known = {self._now: np.array(solution.angles)}
        self._shifts: list[float] = []

    def angles(self, shift: float) -> Floats:
        """δ of each edge at this shift, admissible or not."""
        if shift not in self._known:
            near = min(self._known, key=lambda known: abs(known - shift))
            start = self._known[near].copy()
            start[self.edge] -= shift - near
            if (found := self._equations.solve(start)) is None:
                raise ConvergenceError(
                    f"Newton's method did not converge at a shift of {math.degrees(shift):.4g}°."
                )
            self._known[shift] = found
        return self._known[shift]

    def shifts(self) -> Work[list[float]]:
        """Rising shifts, a few degrees apart, from one end of the state's existence to the other."""
        if not self._shifts:
            lower, upper = (yield from self._walk(-STEP)), (yield from self._walk(STEP))
            self._shifts = [*reversed(lower), self._now, *upper]
        return self._shifts

    def _walk(self, step: float) -> Work[list[float]]:
        def excess(shift: float) -> float:
            return float(self.network.law.excess(self.angles(shift), self.network.checked_gamma()).max())

        shifts = [self._now]
        while abs(shift := shifts[-1] + step) <= LARGEST_SHIFT + TOLERANCE:
            yield
            if excess(shift := min(max(shift, -LARGEST_SHIFT), LARGEST_SHIFT)) > ANGLE_TOLERANCE:
                shifts.append((yield from _last_true(lambda s: excess(s) <= 0, shifts[-1], shift)))
                break
            shifts.append(shift)
        return shifts[1:]

    def least_loading(self) -> Work[Setting]:
        def loading(shift: float) -> float:
            return float(self._loading(self.network, self.angles(shift)))

        shifts = yield from self.shifts()
        lowest = int(np.argmin([loading(shift) for shift in shifts]))
        low, high = shifts[max(lowest - 1, 0)], shifts[min(lowest + 1, len(shifts) - 1)]
        # The worst of many loadings has a corner at its least, so the search uses no derivative.
        share = (3 - math.sqrt(5)) / 2
        best = shifts[lowest]
        while high - low > TOLERANCE:
            yield
            trial = best + share * ((high if high - best > best - low else low) - best)
            if loading(trial) < loading(best):
                low, high, best = (best, high, trial) if trial > best else (low, best, trial)
            else:
                low, high = (low, trial) if trial > best else (trial, high)
        # An edge that the shifter doesn't affect makes the least a plateau: stop at its nearest end.
        enough = loading(best) * (1 + 1e-9) + 1e-13
        if loading(self._now) <= enough:
            return self._setting(self._now)
        return self._setting((yield from _last_true(lambda s: loading(s) <= enough, best, self._now)))

    def cancelling(self, cycle: int) -> Work[Setting | None]:
        loop_flow = measure(self.network, "loop_flow", cycle=cycle)

        def flow(shift: float) -> float:
            return float(loop_flow(self.network, self.angles(shift)))

        sign, noise = math.copysign(1, flow(self._now)), 1e-12 * float(self.network.weights.max())
        if sign * flow(self._now) <= noise:
            return self._setting(self._now)
        shifts = yield from self.shifts()
        passed = [shift for shift in shifts if sign * flow(shift) <= noise]
        if not passed:
            return None
        nearest = min(passed, key=lambda shift: abs(shift - self._now))
        before = shifts[bisect.bisect_left(shifts, nearest) + (-1 if nearest > self._now else 1)]
        return self._setting((yield from _last_true(lambda s: sign * flow(s) <= noise, nearest, before)))

    def _setting(self, shift: float) -> Setting:
        delta = self.angles(shift)
        solution = solution_at(with_shift(self.network, self.edge, shift), delta, self._winding)
        return Setting(shift, solution, float(self._loading(self.network, delta)))


def _last_true(holds: Callable[[float], bool], good: float, bad: float) -> Work[float]:
    """Bisect between a value at which something holds and one at which it doesn't."""
    while abs(good - bad) > TOLERANCE:
        yield
        middle = (good + bad) / 2
        good, bad = (middle, bad) if holds(middle) else (good, middle)
    return good
