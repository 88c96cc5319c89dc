"""Listing the cells of a box that pass a linear model's bounds, thousands at a time."""

import copy
from typing import NamedTuple, Protocol

import numpy as np

from torusflow.model.angles import TURN
from torusflow.model.arrays import Floats, Ints

# Numbers to an array: few enough to stay in the processor's cache.
LISTED_AT_ONCE, REFUTED_AT_ONCE = 200_000, 12_000
# Cost is counted in tests of a partial cell. Refuting a whole one costs about this many.
REFUTING_COST = 30
SAMPLE = 96
# A bound is tested again only after a winding number that moves it by this share of its range.
FELT = 0.02


class WindingBounds(Protocol):
    """Every solution in a cell v has `least` ≤ 2π `response` v ≤ `greatest`, with a row for each link."""

    @property
    def response(self) -> Floats: ...
    @property
    def least(self) -> Floats: ...
    @property
    def greatest(self) -> Floats: ...

    def angles(self, cells: Ints) -> Floats:
        """A guess at the angles of each cell."""

    def unrefuted(self, cells: Ints, *, quick: bool = False) -> Ints:
        """Those of these cells that a closer look doesn't prove empty."""


class Forecast(NamedTuple):
    """What a box would cost, in all and for each value of the first cycle from its least on."""

    cost: float
    by_value: list[float]


class Sieve:
    """Fixes one winding number after another, and drops a partial cell that no values of the rest can mend.

    `order` holds the open cycles, the most tightly bound first. Partial cells are the columns of an
    array, whose first row is 1 and whose others are the winding numbers less the middle of their range.
    """

    def __init__(self, model: WindingBounds, low: Ints, high: Ints) -> None:
        self._model, self._low, self._high = model, low, high
        unfixed = np.flatnonzero(low < high)
        radius = (model.greatest - model.least) / 2
        effects = TURN * model.response[:, unfixed]
        chosen = _tightest_first(effects / radius[:, None], (high - low)[unfixed] / 2)
        self.order = order = unfixed[chosen]
        self._middle = (low + high) / 2
        offset = TURN * model.response @ self._middle - (model.greatest + model.least) / 2
        self._effects = np.vstack([offset, effects.T[chosen]])
        self._moves = np.abs(self._effects) * np.append(1, (high - low)[order] / 2)[:, None]
        self._reached = np.cumsum(self._moves, axis=0)
        # The last term covers single precision.
        self._room = radius + (self._reached[-1] - self._reached) + 1e-4 * (radius + self._reached[-1])
        self._tests: dict[int, np.ndarray] = {}
        self._stack = [np.ones((1, 1), dtype=np.float32)]
        self._doubtful = self._passed = np.zeros((0, len(low)), dtype=np.intp)

    def copy(self) -> "Sieve":
        other = copy.copy(self)
        other._stack = list(self._stack)
        return other

    @property
    def done(self) -> bool:
        return not (self._stack or len(self._doubtful))

    def cells(self) -> Ints:
        """Those that have come through so far, least winding first and the zero cell aside."""
        cells = self._passed[self._passed.any(axis=1)]
        return cells[np.argsort(np.abs(cells).sum(axis=1), kind="stable")]

    def forecast(self, most: float) -> Forecast:
        """Estimate the cost from an even sample of each level. Past `most`, it is only a lower bound."""
        first, partial, weight = self.order[0], self._stack[0], 1.0
        costs = np.zeros(self._high[first] - self._low[first] + 1)
        while len(partial) <= len(self.order) and partial.size and costs.sum() <= most:
            partial = self._extended(partial)
            if weight == 1:
                # No sample has been taken yet, so this much of the work is done.
                self._stack = [partial]
            whole = len(partial) > len(self.order)
            each = REFUTING_COST if whole else len(self._values(len(partial)))
            values = np.rint(partial[1] + (len(costs) - 1) / 2).astype(np.intp)
            costs += weight * each * np.bincount(values, minlength=len(costs))
            if (count := partial.shape[1]) > SAMPLE:
                partial = partial[:, (np.arange(0.5, SAMPLE) * (count / SAMPLE)).astype(np.intp)]
                weight *= count / SAMPLE
        return Forecast(float(costs.sum()), costs.tolist())

    def advance(self) -> None:
        """Work for a moment."""
        links = len(self._model.least)
        if not self._stack:
            now, self._doubtful = np.split(self._doubtful, [max(16, REFUTED_AT_ONCE // links)])
            self._passed = np.concatenate([self._passed, self._model.unrefuted(now)])
            return
        partial = self._stack.pop()
        whole = len(partial) > len(self.order)
        most = REFUTED_AT_ONCE if whole else LISTED_AT_ONCE // len(self._values(len(partial)))
        if partial.shape[1] > (most := max(16, most // links)) * 3 // 2:
            self._stack.append(partial[:, most:])
            partial = partial[:, :most]
        if whole:
            cells = np.tile(self._low, (partial.shape[1], 1))
            cells[:, self.order] = np.rint(partial[1:].T + self._middle[self.order])
            self._doubtful = np.concatenate([self._doubtful, self._model.unrefuted(cells, quick=True)])
        elif (longer := self._extended(partial)).size:
            self._stack.append(longer)

    def _values(self, level: int) -> np.ndarray:
        cycle = self.order[level - 1]
        return np.arange(self._low[cycle], self._high[cycle] + 1) - self._middle[cycle]

    def _extended(self, partial: np.ndarray) -> np.ndarray:
        """Each partial cell with each value of the next winding number that passes."""
        level, values = len(partial), self._values(len(partial))
        by_value = np.empty((level + 1, len(values), partial.shape[1]), dtype=np.float32)
        by_value[:level], by_value[level] = partial[:, None], values[:, None]
        longer = by_value.reshape(level + 1, -1)
        if len(tests := self._test(level)):
            misses = tests @ longer
            return longer[:, np.abs(misses, out=misses).max(axis=0) <= 1]
        return longer

    def _test(self, level: int) -> np.ndarray:
        """The bounds that can fail at this level, scaled to ±1."""
        if level not in self._tests:
            room = self._room[level]
            useful = self._reached[level] > room
            if level < len(self.order):
                useful &= self._moves[level] > FELT * room
            self._tests[level] = (self._effects[: level + 1, useful] / room[useful]).T.astype(np.float32)
        return self._tests[level]


def _tightest_first(effects: np.ndarray, ranges: np.ndarray) -> list[int]:
    """An order of the columns: each time, the one with the least room once those before it are fixed.

    Room is the variance in a Gaussian stand-in for the bounds and the ranges.
    """
    covariance = np.linalg.inv(effects.T @ effects + np.diag(1 / ranges**2))
    order: list[int] = []
    # A Cholesky factor of the covariance, built a row at a time in that order.
    variances, factor = covariance.diagonal().copy(), np.zeros_like(covariance)
    for step in range(len(ranges)):
        order.append(best := int(variances.argmin()))
        column = covariance[best] - factor[:step, best] @ factor[:step]
        factor[step] = column / max(column[best], 1e-9 * abs(covariance[best, best]), 1e-300) ** 0.5
        variances -= factor[step] ** 2
        variances[best] = np.inf
    return order
