"""Vary one or two parameters, and follow every state."""

import itertools
import math
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from torusflow.analysis.what_if.following.blend import Blend
from torusflow.analysis.what_if.following.diagram import Count, Curve, Diagram, Extension
from torusflow.analysis.what_if.following.equations import MAX_NODES, check_solvable
from torusflow.analysis.what_if.following.folds import Continuation
from torusflow.analysis.what_if.sweeps.axes import Axis, axis_of, moved
from torusflow.analysis.what_if.sweeps.branch_diagram import DRAWN_CELLS
from torusflow.analysis.what_if.sweeps.counting import Staircase
from torusflow.analysis.what_if.sweeps.curves import Tracer
from torusflow.analysis.what_if.sweeps.points import Column, Plan, Winding
from torusflow.analysis.what_if.sweeps.sharing import solve_columns
from torusflow.graph.winding import checked_winding
from torusflow.model.arrays import Floats
from torusflow.model.errors import InputError, LimitError
from torusflow.model.frames import Columns, data_frame
from torusflow.model.network import Network, checked_network
from torusflow.model.text import plural, quoted
from torusflow.progress import (
    SEARCH_TIME_LIMIT,
    Budget,
    Reported,
    Shortfall,
    Status,
    Work,
    checked_time_limit,
    last,
    paced,
    shortfall,
)

MAX_MAP_POINTS = 250_000


@dataclass(frozen=True, eq=False, repr=False)
class Sweep(Reported):
    """What `sweep` has found. Each array has an entry for each x, and with two parameters a row for each y.

    Attributes
    ----------
    axes : tuple of Axis
    counts : ndarray
        The number of states. Where a point is not `sure`, there are at least so many.
    solved, sure : ndarray of bool
        Whether a point has been searched, and whether its list is proved whole.
    energies : ndarray
        The least energy. It is NaN where there is no state, and with losses.
    lowest : ndarray of int
        The state that has it, as a position in `windings`, or −1. With losses it is the least stressed state.
    followed : ndarray of bool
        Whether the cell that was given as `follow` holds a state.
    diagram : Diagram or None
        With one parameter, the states as curves.
    staircases : tuple of Staircase
        If γ is swept, the exact count against it at each value of the other parameter.
    status, reason
        `complete` means that every point is sure. A state that exists only between two points is not seen.
    """

    network: Network
    axes: tuple[Axis, ...]
    stable: bool
    counts: np.ndarray
    solved: np.ndarray
    sure: np.ndarray
    energies: Floats
    lowest: np.ndarray
    windings: tuple[Winding, ...]
    followed: np.ndarray
    diagram: Diagram | None
    staircases: tuple[Staircase, ...]
    status: Status
    reason: str
    progress: float

    @property
    def x(self) -> Floats:
        """The values of the first parameter."""
        return self.axes[0].values

    @property
    def y(self) -> Floats | None:
        """The values of the second parameter, if there is one."""
        return self.axes[1].values if len(self.axes) > 1 else None

    def at(self, x: float, y: float | None = None) -> Network:
        """The network at any point."""
        values = [x] if y is None else [x, y]
        if len(values) != len(self.axes):
            raise InputError(f"This sweep has {plural(len(self.axes), 'parameter')}. Give a value for each.")
        return moved(self.network, [axis.parameter for axis in self.axes], values)

    def columns(self) -> Columns:
        """A row for each point that was searched, as lists by their headings."""
        grids = np.meshgrid(*(axis.values for axis in self.axes))
        table = {
            axis.parameter.name: grid[self.solved].tolist()
            for axis, grid in zip(self.axes, grids, strict=True)
        }
        energies = self.energies[self.solved].tolist()
        return table | {
            "count": self.counts[self.solved].tolist(),
            "complete": self.sure[self.solved].tolist(),
            "least_energy": [None if math.isnan(energy) else energy for energy in energies],
            "lowest_winding": [
                self.windings[at] if at >= 0 else None for at in self.lowest[self.solved].tolist()
            ],
        }

    def to_pandas(self) -> Any:
        """`columns` as a pandas DataFrame, with a warning if the sweep is incomplete."""
        return data_frame(self.columns(), self.network, incomplete=self.reason)

    def __repr__(self) -> str:
        over = " × ".join(f"{len(axis.values)} of {axis.parameter.name}" for axis in self.axes)
        return f"<Sweep: {over}{'' if self.complete else ', INCOMPLETE'}>"


def sweep(
    network: Network,
    x: Any,
    y: Any = None,
    *,
    stable: bool = False,
    follow: Sequence[int] | None = None,
    time_limit: float | None = None,
    executor: Executor | None = None,
    workers: int | None = None,
) -> Sweep:
    """Count and follow the states as one or two parameters vary.

    Parameters
    ----------
    network : Network
    x, y : str or tuple
        "NAME=LOW:HIGH:POINTS" with both ends included, and ":log" after it for a log axis; or
        (NAME, LOW, HIGH, POINTS); or (NAME, values). NAME is "load", "coupling", "gamma", "lag", "flux",
        "weight:A,B", "shift:A,B", "injection:A" or "transfer:A,B", where A and B are node ids.
    stable : bool
        Whether to count all stable states, and not the solutions within γ.
    follow : sequence of int, optional
        A winding vector, for the result's `followed`.
    time_limit : float, optional
        Seconds for the whole sweep, which its searches share. Without it, each of them may take 10.
    executor, workers
        As for `solve`. A long sweep gives them its points.

    Returns
    -------
    Sweep

    Examples
    --------
    >>> from torusflow import gallery
    >>> rings = gallery.load("two-rings").replace(gamma=math.pi / 2)
    >>> sweep(rings, ("coupling", [0.45, 0.53, 0.6, 0.7])).counts
    array([2, 4, 3, 4])
    """
    axes = [axis_of(checked_network(network), axis) for axis in ([x] if y is None else [x, y])]
    options = {
        "stable": stable,
        "follow": follow,
        "time_limit": time_limit,
        "executor": executor,
        "workers": workers,
    }
    return last(GrowingSweep(network, axes, **options).reports())  # type: ignore[arg-type]


class GrowingSweep:
    """A sweep's work. Its points come coarse to fine, so that any report covers the whole range.

    search_limit: the seconds for one search. curves, folds: how much of a diagram to make for one parameter.
    """

    def __init__(
        self,
        network: Network,
        axes: Sequence[Axis],
        *,
        stable: bool = False,
        follow: Sequence[int] | None = None,
        time_limit: float | None = None,
        search_limit: float = SEARCH_TIME_LIMIT,
        executor: Executor | None = None,
        workers: int | None = None,
        curves: bool = True,
        folds: bool = True,
    ) -> None:
        self._network, self._axes, self._stable = network, tuple(axes), stable
        self._executor, self._workers, self._search_limit = (
            executor,
            workers,
            checked_time_limit(search_limit),
        )
        self._budget, self._folds = Budget(time_limit, "The sweep"), folds
        if executor is not None and not hasattr(executor, "submit"):
            raise InputError(
                f"The executor is {quoted(executor)}. Give a concurrent.futures executor, or None."
            )
        shape = _checked_shape(network, self._axes, stable)
        self._has_curves = curves and len(axes) == 1
        self._varied = [axis for axis in axes if axis.parameter.kind != "gamma"]
        gammas = [gamma for axis in axes if axis not in self._varied for gamma in axis.values.tolist()]
        self._plan = Plan(
            network,
            tuple(axis.parameter for axis in self._varied),
            tuple((float(axis.values.min()), float(axis.values.max())) for axis in self._varied),
            tuple(gammas),
            stable=stable,
            keeps_windings=self._has_curves,
        )
        if follow is not None:
            first = self._plan.at([low for low, _ in self._plan.ranges])
            self._plan = replace(self._plan, followed=checked_winding(first, follow))
        self._places = _coarse_to_fine([len(axis.values) for axis in self._varied])
        self._counts, self._lowest = np.zeros(shape, dtype=np.int64), np.full(shape, -1)
        self._solved, self._sure, self._followed = np.zeros((3, *shape), dtype=bool)
        self._energies = np.full(shape, np.nan)
        self._windings: dict[Winding, int] = {}
        self._cells: dict[Winding, None] = {}
        self._stairs: dict[tuple[int, ...], Staircase] = {}
        self._lack, self._drawn = Shortfall(), 0.0
        self._curves: list[Curve] = []
        self._extensions: list[Extension] = []

    def reports(self) -> Iterator[Sweep]:
        """What is known, a few times a second. The last is the answer."""
        return paced(self._budget.run(self._work()), self._snapshot)

    def _work(self) -> Iterator[bool | None]:
        values = np.zeros(self._places.shape)
        for number, axis in enumerate(self._varied):
            values[:, number] = axis.values[self._places[:, number]]

        def seconds_for(left: int) -> float:
            shared = self._budget.left / math.sqrt(left)
            return max(shared, 1e-3) if math.isfinite(shared) else self._search_limit

        shown = len(self._axes) == 1
        for _ in solve_columns(self._plan, values, self._keep, seconds_for, self._executor, self._workers):
            # The first picture of a map is not kept waiting.
            yield not shown and (shown := bool(self._solved.sum() >= 100))
        if self._has_curves:
            yield from self._draw()
        if self._lack.status is not Status.COMPLETE:
            unsure = plural(int((~self._sure).sum()), "point")
            self._budget.stop(
                self._lack.status, f"At {unsure} the count is only a lower bound. {self._lack.reason}"
            )

    def _keep(self, first: int, columns: list[Column]) -> None:
        places = self._places[first : first + len(columns)]
        points = [point for column in columns for point in column.points]
        each = len(columns[0].points)
        own = iter(np.repeat(places, each, axis=0).T)
        gammas = np.tile(np.arange(each), len(columns))
        index = tuple([next(own) if axis in self._varied else gammas for axis in self._axes][::-1])
        if max(point.count for point in points) >= 2**63:
            self._counts = self._counts.astype(object)
        known = self._windings
        self._counts[index] = np.array([point.count for point in points], dtype=self._counts.dtype)
        self._lowest[index] = [
            -1 if p.lowest is None else known.setdefault(p.lowest, len(known)) for p in points
        ]
        self._energies[index] = [point.energy for point in points]
        self._followed[index] = [point.followed for point in points]
        self._solved[index] = True
        self._sure[index] = np.repeat(
            [column.shortfall.status is Status.COMPLETE for column in columns], each
        )
        for place, column in zip(places.tolist(), columns, strict=True):
            self._cells.update(dict.fromkeys(column.windings))
            if column.shortfall.reason and not self._lack.reason:
                self._lack = column.shortfall
            if self._plan.gammas:
                kinds = [axis.parameter.kind for axis in self._varied]
                load = self._varied[0].values[place[0]] if kinds == ["load"] else self._network.load
                status, reason = column.shortfall
                self._stairs[tuple(place)] = Staircase(
                    float(load), max(self._plan.gammas), column.steps, reason, status
                )

    def _chosen_cells(self) -> list[Winding]:
        """The followed one, those that are lowest somewhere, and then others."""
        first = [self._plan.followed] if self._plan.followed in self._cells else []
        lowest = list(self._windings) if self._stable or len(self._cells) > DRAWN_CELLS else []
        return list(dict.fromkeys([*first, *lowest, *self._cells]))[:DRAWN_CELLS]

    def _draw(self) -> Work[None]:
        (axis,), cells = self._axes, self._chosen_cells()
        values = sorted(axis.values.tolist())
        tracer = Tracer(lambda value: axis.parameter.apply(self._network, value), values, self._stable)
        for number, winding in enumerate(cells, 1):
            self._curves += yield from tracer.curves(winding)
            self._drawn = number / len(cells) * (0.7 if self._folds else 1)
        has_beyond = self._varied and not self._stable and len(values) > 1
        if self._folds and has_beyond and len(self._network.nodes) <= MAX_NODES and self._network.edges:
            low, high = values[0], values[-1]
            blend = Blend(self._plan.at([low]), self._plan.at([high]), low, high)
            continuation = Continuation(blend, low, high, high - low)
            for curve in self._curves:
                self._extensions += yield from continuation.extensions(curve)

    def _snapshot(self) -> Sweep:
        status, reason = shortfall(self._budget)
        share = float(self._solved.mean())
        progress = (
            1.0 if status.final else 0.7 * share + 0.29 * self._drawn if self._has_curves else 0.99 * share
        )
        return Sweep(
            self._network,
            self._axes,
            self._stable,
            counts=self._counts.copy(),
            solved=self._solved.copy(),
            sure=self._sure.copy(),
            energies=self._energies.copy(),
            lowest=self._lowest.copy(),
            windings=tuple(self._windings),
            followed=self._followed.copy(),
            diagram=self._diagram(status, reason, progress) if self._has_curves else None,
            staircases=tuple(stairs for _, stairs in sorted(self._stairs.items())),
            status=status,
            reason=reason,
            progress=progress,
        )

    def _diagram(self, status: Status, reason: str, progress: float) -> Diagram:
        (axis,) = self._axes
        rows = zip(axis.values.tolist(), self._counts.tolist(), self._sure.tolist(), strict=True)
        counts = sorted(
            (Count(*row) for row in itertools.compress(rows, self._solved)), key=lambda c: c.value
        )
        parameter, hidden = axis.parameter, len(self._cells) > DRAWN_CELLS
        named = self._network, parameter.kind, parameter.label, parameter.current
        return Diagram(
            *named,
            tuple(self._curves),
            tuple(counts),
            hidden,
            reason,
            progress,
            tuple(self._extensions),
            status,
        )


def _checked_shape(network: Network, axes: tuple[Axis, ...], stable: bool) -> tuple[int, ...]:
    """Bad input is refused now, and not at the first point."""
    parameters, shape = [axis.parameter for axis in axes], tuple(len(axis.values) for axis in axes[::-1])
    if len({(p.kind, p.label) for p in parameters}) < len(axes):
        raise InputError(f"Both axes vary {parameters[0].name}. Choose two different parameters.")
    if stable and any(parameter.kind == "gamma" for parameter in parameters):
        raise InputError(
            "Stable states don't depend on γ. Sweep the solutions within γ, or vary something else."
        )
    if math.prod(shape) > MAX_MAP_POINTS:
        raise LimitError(
            f"The map has {math.prod(shape):,} points; the limit is {MAX_MAP_POINTS:,}. Use fewer."
        )
    for ends in itertools.product(*((axis.values[0], axis.values[-1]) for axis in axes)):
        check_solvable(moved(network, parameters, ends))
    return shape


def _coarse_to_fine(sizes: list[int]) -> np.ndarray:
    """A row of positions for each point of a grid, in an order in which any first few cover all of it."""
    places = np.indices(sizes, dtype=np.intp).reshape(len(sizes), math.prod(sizes)).T
    strides = np.where(places > 0, places & -places, 2**30)
    return places[np.argsort(-strides.min(axis=1, initial=2**30), kind="stable")]
