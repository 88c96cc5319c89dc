"""Sweeps of one edge's weight or shift, and of a transfer between two nodes."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache

from torusflow.analysis.what_if.following.diagram import Count, Curve, Diagram, checked_values, coarse_to_fine
from torusflow.analysis.what_if.following.edits import (
    EdgeKey,
    edge_position,
    with_shift,
    with_transfer,
    with_weight,
)
from torusflow.analysis.what_if.following.equations import Equations, check_solvable, solution_at
from torusflow.analysis.what_if.sweeps.branch_diagram import DRAWN_CELLS
from torusflow.analysis.what_if.sweeps.shifter import shifting_edge
from torusflow.model.angles import ANGLE_TOLERANCE, TURN
from torusflow.model.arrays import Floats
from torusflow.model.errors import ConvergenceError, InputError
from torusflow.model.network import Network
from torusflow.progress import (
    SEARCH_TIME_LIMIT,
    Status,
    Work,
    checked_time_limit,
    last,
    paced,
    quietly,
    shortfall,
)
from torusflow.solver import Result, Solution, search, solve_cell

STEPS, SHIFT_STEPS = 40, 48
# An end is placed within this share of the sweep's range.
END_TOLERANCE = 1e-7
SLOW_SEARCH = 0.5


def weight_sweep(
    network: Network,
    edge: EdgeKey,
    low: float,
    high: float,
    *,
    steps: int = STEPS,
    time_limit: float = SEARCH_TIME_LIMIT,
) -> Diagram:
    """All solutions as one edge's weight goes from `low` to `high`.

    Parameters
    ----------
    network : Network
    edge : int or pair of node ids
        Its rating stays as it is, and its offsets go with its weight.
    low, high : float
    steps : int
        The network is searched at `steps` + 1 values.
    time_limit : float
        In seconds, for each step.

    Returns
    -------
    Diagram

    Examples
    --------
    >>> from torusflow import gallery
    >>> [point.count for point in weight_sweep(gallery.load("two-rings"), (1, 2), 0.5, 1.5, steps=2).counts]
    [5, 5, 4]
    """
    return last(growing_weight_sweep(network, edge, low, high, steps, time_limit))


def shift_sweep(
    network: Network,
    edge: EdgeKey,
    low: float = -TURN,
    high: float = TURN,
    *,
    steps: int = SHIFT_STEPS,
    time_limit: float = SEARCH_TIME_LIMIT,
) -> Diagram:
    """All solutions as one edge's shift goes from `low` to `high`.

    The shift is not wrapped, so a state keeps its winding vector along its whole curve. A full turn
    further on, the same curve comes again under another winding vector.

    Parameters
    ----------
    network : Network
    edge : int or pair of node ids
        It must lie on a cycle.
    low, high : float
        In radians.
    steps : int
        The network is searched at `steps` + 1 values.
    time_limit : float
        In seconds, for each step.

    Returns
    -------
    Diagram

    Examples
    --------
    >>> from torusflow import gallery
    >>> [point.count for point in shift_sweep(gallery.load("triangle"), 0, 1, 3, steps=2).counts]
    [1, 2, 2]
    """
    return last(growing_shift_sweep(network, edge, low, high, steps, time_limit))


def transfer_sweep(
    network: Network,
    source: str | int,
    target: str | int,
    low: float,
    high: float,
    *,
    steps: int = STEPS,
    time_limit: float = SEARCH_TIME_LIMIT,
) -> Diagram:
    """All solutions as an extra flow from `source` to `target` goes from `low` to `high`.

    Parameters
    ----------
    network : Network
    source, target : node id
    low, high : float
        The extra flow, which is added after the load scale.
    steps : int
        The network is searched at `steps` + 1 values.
    time_limit : float
        In seconds, for each step.

    Returns
    -------
    Diagram

    Examples
    --------
    >>> from torusflow import gallery
    >>> [point.count for point in transfer_sweep(gallery.load("pentagon"), 1, 3, 0, 2, steps=4).counts]
    [3, 1, 1, 1, 0]
    """
    return last(growing_transfer_sweep(network, source, target, low, high, steps, time_limit))


def growing_weight_sweep(
    network: Network, edge: EdgeKey, low: float, high: float, steps: int, time_limit: float
) -> Iterator[Diagram]:
    position, values = edge_position(network, edge), checked_values(low, high, steps, "weight")
    if low <= 0:
        raise InputError(f"The lowest weight is {low:g}. Give a positive one; an outage removes an edge.")
    chosen = network.edges[position]
    blank = Diagram(network, "weight", f"Weight of edge {chosen.name}", chosen.weight)
    return _Sweep(blank, lambda weight: with_weight(network, position, weight), values, time_limit).growing()


def growing_shift_sweep(
    network: Network, edge: EdgeKey, low: float, high: float, steps: int, time_limit: float
) -> Iterator[Diagram]:
    position, values = shifting_edge(network, edge), checked_values(low, high, steps, "shift")
    chosen = network.edges[position]
    blank = Diagram(network, "shift", f"Shift of edge {chosen.name}", chosen.shift)
    return _Sweep(blank, lambda shift: with_shift(network, position, shift), values, time_limit).growing()


def growing_transfer_sweep(
    network: Network,
    source: str | int,
    target: str | int,
    low: float,
    high: float,
    steps: int,
    time_limit: float,
) -> Iterator[Diagram]:
    values = checked_values(low, high, steps, "transfer")
    blank = Diagram(network, "transfer", f"Transfer from {source} to {target}", 0.0)
    return _Sweep(
        blank, lambda amount: with_transfer(network, source, target, amount), values, time_limit
    ).growing()


class _Sweep:
    """A full search at each value, then root finding wherever a cell's solution comes or goes."""

    def __init__(
        self, blank: Diagram, edit: Callable[[float], Network], values: Floats, time_limit: float
    ) -> None:
        # Bad input is refused now, and not at the first step.
        for end in values[0], values[-1]:
            check_solvable(edit(float(end)))
        self._blank, self._edit, self._values = blank, edit, values
        self._time_limit = checked_time_limit(time_limit)
        self._results: dict[float, Result] = {}
        self._states: dict[tuple[int, ...], dict[float, Solution | None]] = {}
        self._ends: set[tuple[tuple[int, ...], float]] = set()
        self._followed: set[tuple[int, ...]] = set()
        self._hidden, self._refined = False, 0

    def growing(self) -> Iterator[Diagram]:
        return paced(self._work(), self._snapshot)

    def _work(self) -> Work[None]:
        for value in coarse_to_fine(self._values):
            result = yield from quietly(search(self._edit(value), time_limit=self._time_limit))
            self._results[value] = result
            known = 0
            for winding, states in self._states.items():
                states[value] = result.solutions.find(winding) or states.get(value)
                known += states[value] is not None
            if known < result.count or not result.complete:
                self._track_new_cells(result)
            if not result.complete or result.effort.seconds > SLOW_SEARCH:
                yield from self._follow_ahead()
        for winding, states in self._states.items():
            for a, b in itertools.pairwise(sorted(states)):
                if (states[a] is None) != (states[b] is None):
                    yield from self._find_end(winding, *((a, b) if states[a] else (b, a)))
            self._refined += 1

    def _follow_ahead(self) -> Work[None]:
        """Where searches are slow or cut short, solve the known cells alone, for whole curves."""
        for winding in self._states.keys() - self._followed:
            self._followed.add(winding)
            for value in self._values.tolist():
                if not self._states[winding].get(value):
                    self._states[winding][value] = solve_cell(self._edit(value), winding).solution
                    yield

    def _track_new_cells(self, result: Result) -> None:
        for solution in result.solutions:
            if solution.winding not in self._states:
                if len(self._states) == DRAWN_CELLS:
                    self._hidden = True
                    return
                found = {value: r.solutions.find(solution.winding) for value, r in self._results.items()}
                self._states[solution.winding] = found

    def _find_end(self, winding: tuple[int, ...], inside: float, outside: float) -> Work[None]:
        """Brent's method on the excess over the limits. The end is the last value seen to be inside."""
        from scipy.optimize import brentq  # Slow to import, and seldom needed.

        tolerance, known = END_TOLERANCE * (self._values[-1] - self._values[0]), self._states[winding][inside]
        assert known is not None
        seen = [(inside, known.network, known.angles)]

        @cache
        def excess(value: float) -> float:
            network, (_, before, start) = self._edit(value), seen[-1]
            delta = Equations(network).solve(start + before.law.shifts - network.law.shifts)
            if delta is None:
                raise ConvergenceError(f"Newton's method did not converge at {value:g}.")
            amount = float(network.law.excess(delta, network.checked_gamma()).max()) - ANGLE_TOLERANCE / 2
            if amount <= 0:
                seen.append((value, network, delta))
            return amount

        yield
        try:
            # A search that was cut short may merely have missed the cell.
            if excess(outside) <= 0:
                return
            if excess(inside) < 0:
                brentq(excess, inside, outside, xtol=tolerance, disp=False)
            inside, network, delta = seen[-1]
            self._states[winding][inside] = solution_at(network, delta, winding)
        except ConvergenceError:
            return
        self._ends.add((winding, inside))

    def _snapshot(self) -> Diagram:
        curves = []
        for winding, states in self._states.items():
            for _, run in itertools.groupby(sorted(states), lambda value: states[value] is None):  # noqa: B023
                points = {value: state for value in run if (state := states[value])}
                if values := tuple(points):
                    ends = (winding, values[0]) in self._ends, (winding, values[-1]) in self._ends
                    curves.append(Curve(winding, values, tuple(points.values()), ends))
        counts = tuple(Count(value, r.count, r.complete) for value, r in sorted(self._results.items()))
        searched = len(counts) / len(self._values)
        progress = (4 * searched + (self._refined / len(self._states) if self._states else searched)) / 5
        status, reason = shortfall(*[r for r in self._results.values() if not r.complete][:1])
        if len(counts) < len(self._values) or self._refined < len(self._states):
            status, reason = Status.RUNNING, "The sweep has not finished."
        return replace(
            self._blank,
            curves=tuple(curves),
            counts=counts,
            hidden=self._hidden,
            status=status,
            reason=reason,
            progress=progress,
        )
