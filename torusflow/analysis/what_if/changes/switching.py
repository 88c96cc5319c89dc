"""What opening each line, and closing it again, does to one state."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np

from torusflow.analysis.dynamics.motion import checked_coefficients, checked_network
from torusflow.analysis.dynamics.outage_runs import MOVING, RESTS, UNLOCKED, OutageRuns, Runs
from torusflow.analysis.landscape.equations import PhaseEquations
from torusflow.analysis.stable.state import Posed, StableState
from torusflow.analysis.what_if.following.edits import refuse_field, without_edge
from torusflow.analysis.what_if.following.equations import network_of
from torusflow.graph.basis import basis_of
from torusflow.graph.links import links_of
from torusflow.model.angles import wrap
from torusflow.model.arrays import Floats, Ints
from torusflow.model.checks import finite
from torusflow.model.errors import InputError
from torusflow.model.network import Network
from torusflow.progress import Budget, Shortfall, Status, Table, Work, last, paced
from torusflow.solver import Solution

Effect = Literal["returns", "clears", "creates", "changes", "unlocks", "splits", "unknown"]
# The remedies come first.
ORDER = ("clears", "creates", "changes", "unlocks", "unknown", "returns", "splits")
TABLE_ERROR, CRITICAL_ERROR = 1e-3, 1e-5
# A critical time is bracketed among this many outages at once, until it is known to this share.
FIRST_TRIALS, TRIALS, CRITICAL_SHARE = 14, 7, 2e-4
BATCH_PHASES = 12_000
SAME_STATE = 0.02


@dataclass(frozen=True, eq=False)
class Switch:
    """One line, opened and closed again.

    Attributes
    ----------
    edge : int
        Its position. `source` and `target` are its ends.
    effect : str
        The state "returns"; a loop flow is cleared ("clears") or created ("creates"); the state "changes"
        otherwise; the network loses synchrony ("unlocks"); or it falls apart ("splits"). It is "unknown" if a
        run did not end.
    winding : tuple of int or None
        That of the state in which it comes to rest, once the line is closed.
    critical_time : float or None
        Where the state changes, the shortest outage found after which it doesn't return.
    open_time : float or None
        How long the line was open.
    """

    edge: int
    source: str
    target: str
    effect: Effect
    winding: tuple[int, ...] | None = None
    critical_time: float | None = None
    open_time: float | None = None
    _phases: tuple[Network, Floats | None, Floats | None] | None = field(default=None, repr=False)

    @cached_property
    def while_open(self) -> StableState | None:
        """The state of the network without the line, if it came to rest. It may be past the limits."""
        network, theta, _ = self._phases or (None, None, None)
        return None if network is None or theta is None else _state(without_edge(network, self.edge), theta)

    @cached_property
    def after(self) -> StableState | None:
        """The state once the line is closed again, if it came to rest."""
        network, _, theta = self._phases or (None, None, None)
        return None if network is None or theta is None else _state(network, theta)

    @property
    def complete(self) -> bool:
        return self.effect != "unknown"

    @property
    def shortfall(self) -> Shortfall:
        return (
            Shortfall()
            if self.complete
            else Shortfall(Status.UNDECIDED, "A run neither rested nor ran away.")
        )


def _state(network: Network, theta: Floats) -> StableState:
    equations = PhaseEquations(network)
    exact = equations.newton(theta[None], longest=0.05)[0][0]
    return StableState(Posed.of(network), wrap(exact - exact[equations.roots[equations.parts]]))


def switching(
    solution: Solution,
    *,
    open_time: float | None = None,
    inertia: float = 0.0,
    damping: float = 1.0,
    critical_times: bool = True,
    time_limit: float | None = None,
) -> Table[Switch]:
    """Open each line in turn and close it again, and say what becomes of a state.

    Parameters
    ----------
    solution : Solution
        Or any stable state. On a grid with losses, the voltages stay as they are.
    open_time : float, optional
        How long each line is open. By default it is until the network rests.
    inertia, damping : float
        M and D of every node, as for `simulate`.
    critical_times : bool
        Whether to find them, which takes most of the time.
    time_limit : float, optional
        In seconds.

    Returns
    -------
    Table of Switch
        The lines that clear a loop flow come first, then the others that change the state.

    Examples
    --------
    >>> from torusflow import gallery, solve
    >>> looped = solve(gallery.load("rts24-modified")).solutions[1]
    >>> [row.effect for row in switching(looped, critical_times=False)].count("clears")
    9
    """
    return last(growing_switching(solution, open_time, inertia, damping, critical_times, time_limit))


@dataclass(frozen=True, eq=False, repr=False)
class _Switches(Table[Switch]):
    """A table whose rows may all be there while their critical times are not."""

    lack: Shortfall = field(default=Shortfall())
    share: float = 1.0

    @property
    def progress(self) -> float:
        return self.share

    def _shortfall(self) -> Shortfall:
        return self.lack if self.lack.reason else super()._shortfall()


def growing_switching(
    solution: Solution,
    open_time: float | None,
    inertia: float,
    damping: float,
    critical_times: bool,
    time_limit: float | None,
) -> Iterator[Table[Switch]]:
    work, budget = _Switching(solution, open_time, inertia, damping), Budget(time_limit, "The switching")

    def snapshot() -> Table[Switch]:
        rows = sorted(work.rows.values(), key=lambda row: (ORDER.index(row.effect), row.edge))
        lack, share = Shortfall(budget.status, budget.reason), 1.0 if budget.status.final else work.progress
        return _Switches(tuple(rows), len(work.network.edges), work.network, lack, share)

    return paced(budget.run(work.work(critical_times)), snapshot)


class _Switching:
    def __init__(self, solution: Solution, open_time: float | None, inertia: float, damping: float) -> None:
        self.network = network = checked_network(network_of(solution))
        refuse_field(network)
        inertia, damping = finite(inertia, "The inertia"), finite(damping, "The damping")
        checked_coefficients(network, inertia, damping)
        if not damping:
            raise InputError("Without damping the network never comes to rest. Give a positive damping.")
        self._open_time = math.inf if open_time is None else finite(open_time, "The outage's time")
        if self._open_time <= 0:
            raise InputError(f"The outage's time is {open_time:g}. Give a positive one, or leave it out.")
        self._solution, self._links, self._basis = solution, links_of(network), basis_of(network)
        self._home = self._basis.winding(self._links.shifts)
        turns = 3 + int(np.abs(np.array(solution.winding) - self._home).sum())
        self._runs = OutageRuns(network, inertia, damping, turns)
        self._batch = max(FIRST_TRIALS, BATCH_PHASES // len(network.nodes))
        self.rows: dict[int, Switch] = {}
        self.progress = 0.0

    def work(self, critical_times: bool) -> Iterator[bool | None]:
        graph, edges = self._links.graph, self.network.edges
        alone = np.bincount(graph.edge_link, minlength=graph.link_count) == 1
        splits = (np.isin(np.arange(graph.link_count), graph.bridges) & alone)[graph.edge_link]
        for edge in np.flatnonzero(splits).tolist():
            self.rows[edge] = Switch(edge, edges[edge].source, edges[edge].target, "splits")
        lines, share = np.flatnonzero(~splits), 0.3 if critical_times else 0.99
        for first in range(0, len(lines), self._batch):
            yield from self._switch(lines[first : first + self._batch])
            self.progress = share * len(self.rows) / len(edges)
        changing = [row for row in self.rows.values() if row.effect not in ("returns", "splits", "unknown")]
        size = max(1, self._batch // FIRST_TRIALS)
        for first in range(0, len(changing) * critical_times, size):
            yield True
            yield from self._critical(changing[first : first + size])
            self.progress = share + 0.69 * min(first + size, len(changing)) / len(changing)

    def _outages(self, edges: Ints, durations: Floats, tolerance: float) -> Work[tuple[Runs, Runs]]:
        """The runs while each line is open, and those after it has closed."""
        start = np.tile(self._solution.theta, (len(edges), 1))
        opened = yield from self._runs.run(start, 0 * start, edges, durations, tolerance)
        closes = np.isin(opened.ends, (RESTS, MOVING))
        lasting = np.where(closes, np.inf, 0.0)
        closed = yield from self._runs.run(opened.theta, opened.speeds, 0 * edges - 1, lasting, tolerance)
        return opened, closed._replace(ends=np.where(closes, closed.ends, opened.ends))

    def _returned(self, runs: Runs) -> np.ndarray:
        apart = np.abs(wrap(self.network.law.angles(runs.theta) - self._solution.angles)).max(axis=1)
        return (runs.ends == RESTS) & (apart < SAME_STATE)

    def _switch(self, edges: Ints) -> Work[None]:
        opened, closed = yield from self._outages(edges, np.full(len(edges), self._open_time), TABLE_ERROR)
        windings, returned = (
            self._links.winding(self._basis, self._links.angles(closed.theta)),
            self._returned(closed),
        )
        for row, position in enumerate(edges.tolist()):
            edge, rests = self.network.edges[position], closed.ends[row] == RESTS
            effect: Effect = "unlocks" if closed.ends[row] == UNLOCKED else "unknown"
            if rests:
                effect = "returns" if returned[row] else self._change(windings[row])
            phases = (
                self.network,
                opened.theta[row] if opened.ends[row] == RESTS else None,
                closed.theta[row] if rests else None,
            )
            winding = tuple(windings[row].tolist()) if rests else None
            time = float(opened.times[row]) if math.isinf(self._open_time) else self._open_time
            self.rows[position] = Switch(
                position, edge.source, edge.target, effect, winding, None, time, phases
            )

    def _change(self, winding: Ints) -> Effect:
        """It clears if every cycle that changes now winds less, and creates if every one winds more."""
        before, after = np.array(self._solution.winding) - self._home, winding - self._home
        changed = before != after
        if not changed.any() or (before * after < 0).any():
            return "changes"
        gains = (np.abs(after) - np.abs(before))[changed]
        return "clears" if (gains < 0).all() else "creates" if (gains > 0).all() else "changes"

    def _critical(self, rows: list[Switch]) -> Work[None]:
        """The first of some outages after which the state doesn't return, and again below that one."""
        edges, high = np.array([row.edge for row in rows]), np.array([row.open_time or 0.0 for row in rows])
        low, every = np.zeros(len(rows)), np.arange(len(rows))
        trials = high[:, None] * np.geomspace(2e-3, 0.8, FIRST_TRIALS)
        while len(every):
            tolerance = TABLE_ERROR if (high - low > 0.3 * high)[every].all() else CRITICAL_ERROR
            _, closed = yield from self._outages(
                np.repeat(edges[every], trials.shape[1]), trials.ravel(), tolerance
            )
            lost = np.c_[~self._returned(closed).reshape(trials.shape), np.ones(len(every), dtype=bool)]
            bounds, first, own = (
                np.c_[low[every], trials, high[every]],
                lost.argmax(axis=1),
                np.arange(len(every)),
            )
            low[every], high[every] = bounds[own, first], bounds[own, first + 1]
            if (
                tolerance == TABLE_ERROR
            ):  # A rough run may have erred at a trial right beside the critical time.
                low[every], high[every] = 0.99 * low[every], 1.01 * high[every]
            every = every[(high - low > CRITICAL_SHARE * high)[every] & (high[every] > 1e-9)]
            trials = low[every, None] + (high - low)[every, None] * np.arange(1, TRIALS + 1) / (TRIALS + 1)
        for row, time in zip(rows, ((low + high) / 2).tolist(), strict=True):
            self.rows[row.edge] = replace(row, critical_time=time)
