"""What a sweep finds at its points. This is the work that other processes may be given."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from torusflow.analysis.stable.search import search_stable_states
from torusflow.analysis.what_if.following.extremes import block_solutions, calmest
from torusflow.analysis.what_if.sweeps.axes import moved
from torusflow.analysis.what_if.sweeps.batch import Batch
from torusflow.analysis.what_if.sweeps.branch_diagram import DRAWN_CELLS
from torusflow.analysis.what_if.sweeps.counting import staircase_of
from torusflow.analysis.what_if.sweeps.parameters import Parameter
from torusflow.model.angles import ANGLE_TOLERANCE
from torusflow.model.arrays import Floats
from torusflow.model.network import Network
from torusflow.progress import Shortfall, Work, finish, quietly, shortfall
from torusflow.solver import Result, search

Winding = tuple[int, ...]
WHOLE = Shortfall()


class Point(NamedTuple):
    """The states of one network within one γ.

    lowest, energy: the state of least energy. With losses it has the least largest angle, and NaN.
    followed: whether the state that is being followed is among them.
    """

    count: int  # type: ignore[assignment]
    lowest: Winding | None = None
    energy: float = math.nan
    followed: bool = False


class Column(NamedTuple):
    """One network: a point for each γ, some of its cells, and its count against γ as a `Staircase` has it."""

    points: Sequence[Point]
    windings: Sequence[Winding]
    shortfall: Shortfall = WHOLE
    steps: tuple[tuple[float, int], ...] = ()


@dataclass(frozen=True, eq=False)
class Plan:
    """The networks that `parameters` make, between the ends in `ranges`.

    gammas: the angle limits, if they are swept. One search at the largest then serves them all.
    """

    network: Network
    parameters: tuple[Parameter, ...]
    ranges: tuple[tuple[float, float], ...]
    gammas: tuple[float, ...] = ()
    followed: Winding | None = None
    stable: bool = False
    keeps_windings: bool = False

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "batch"}

    def at(self, values: Sequence[float]) -> Network:
        network = moved(self.network, self.parameters, values)
        return network.replace(gamma=max(self.gammas)) if self.gammas else network

    @cached_property
    def batch(self) -> Batch | None:
        if self.stable or not self.parameters or self.gammas or any(low == high for low, high in self.ranges):
            return None
        centre = self.at([(low + high) / 2 for low, high in self.ranges])
        corners = [self.at(ends) for ends in itertools.product(*self.ranges)]
        return Batch.of(corners, centre, centre.checked_gamma())

    def columns(self, values: Floats, time_limit: float) -> Work[list[Column]]:
        """One for each row of values."""
        found = self._batched(self.batch, values) if self.batch else [None] * len(values)
        columns = []
        for row, column in zip(values.tolist(), found, strict=True):
            columns.append(column or (yield from self._searched(self.at(row), time_limit)))
        return columns

    def _batched(self, batch: Batch, values: Floats) -> Sequence[Column | None]:
        shares = np.ones((len(values), 1))
        for own, (low, high) in zip(values.T, self.ranges, strict=True):
            far = ((own - low) / (high - low))[:, None]
            shares = np.stack([shares * (1 - far), shares * far], axis=2).reshape(len(values), -1)
        angles, energies, sure = batch.roots(shares)
        held, cells = np.isfinite(angles), batch.cells
        lowest = np.where(np.isnan(energies), angles, energies).round(9).argmin(axis=1)
        least = energies[np.arange(len(values)), lowest].tolist()
        followed = (
            held[:, cells.index(self.followed)] if self.followed in cells else np.zeros(len(values), bool)
        )
        points = (
            Point(count, cells[cell], energy, exists) if count else Point(0)
            for count, cell, energy, exists in zip(
                held.sum(axis=1).tolist(), lowest.tolist(), least, followed.tolist(), strict=True
            )
        )
        return [
            Column([point], list(itertools.compress(cells, held[row])) if self.keeps_windings else ())
            if sure[row]
            else None
            for row, point in enumerate(points)
        ]

    def _searched(self, network: Network, time_limit: float) -> Work[Column]:
        kept = (DRAWN_CELLS + 1) * self.keeps_windings
        if self.stable:
            found = yield from quietly(search_stable_states(network, time_limit))
            point = Point(0)
            if found.count:
                first, exists = (
                    found.states[0],
                    self.followed is not None and found.states.find(self.followed),
                )
                point = Point(
                    found.count, first.winding, math.nan if network.lossy else first.energy, bool(exists)
                )
            return Column([point], [state.winding for state in found.states[:kept]], shortfall(found))
        result = yield from quietly(search(network, time_limit=time_limit, workers=1))
        windings = [solution.winding for solution in result.solutions[:kept]]
        steps = staircase_of(result).steps if self.gammas else ()
        return Column(self._points(result, self.gammas or [math.inf]), windings, shortfall(result), steps)

    def _points(self, result: Result, gammas: Sequence[float]) -> list[Point]:
        """Block by block, so that the solutions need not be listed."""
        if (base := calmest(result)) is None:
            return [Point(0)] * len(gammas)
        followed = result.solutions.find(self.followed) if self.followed is not None else None
        blocks, lossy, points = block_solutions(result), result.network.lossy, []
        angles = [np.array([choice.largest_angle for choice in block]) for block in blocks]
        energies = [np.array([choice.energy for choice in block]) for block in blocks]
        # What the bridges store is the same in every solution.
        shared = (
            math.nan
            if lossy
            else base.energy - sum(e[a.argmin()] for a, e in zip(angles, energies, strict=True))
        )
        for gamma in gammas:
            if base.largest_angle > (limit := gamma + ANGLE_TOLERANCE):
                points.append(Point(0))
                continue
            within = [own <= max(limit, own.min()) for own in angles]
            keys = (
                np.where(held, own, np.inf)
                for held, own in zip(within, angles if lossy else energies, strict=True)
            )
            rows = [int(own.round(9).argmin()) for own in keys]
            winding = np.zeros(len(result.cycles), dtype=np.int64)
            for cycles, block, row in zip(result.solutions._rows, blocks, rows, strict=True):
                winding[cycles] = block[row].winding
            count = math.prod(int(held.sum()) for held in within)
            energy = shared + sum(own[row] for own, row in zip(energies, rows, strict=True))
            exists = followed is not None and followed.largest_angle <= limit
            points.append(Point(count, tuple(winding.tolist()), float(energy), exists))
        return points


def solved_columns(plan: Plan, values: Floats, time_limit: float) -> list[Column]:
    """The task that a worker gets."""
    return finish(plan.columns(values, time_limit))
