"""Following one cell as the load P changes.

With the flow functions continued past their reach, a cell has one root δ(P) at every load. It is a
solution exactly where every angle lies in its interval, so a range ends where the largest excess is 0.
"""

import bisect
import itertools
from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from torusflow.analysis.what_if.capacity.chords import Chords, curvatures
from torusflow.analysis.what_if.following.equations import Equations
from torusflow.graph.laplacian import Laplacian
from torusflow.model.angles import ANGLE_TOLERANCE
from torusflow.model.arrays import Floats
from torusflow.model.errors import ConvergenceError
from torusflow.progress import Work
from torusflow.solver import BlockProblem, newton

Ranges = tuple[tuple[float, float], ...]

# An end is placed this close to the limit, well within what the solver accepts.
END_TOLERANCE = 1e-11
# Loads closer than this share of the largest are not told apart.
RESOLUTION = 1e-12
# Ranges that miss each other by this share of the load, as rounding makes them, have one load in common.
TOUCHING = 1e-10
MAX_POINTS = 4000
# On the limit the slope jumps, and may be 0 within it. This near, the outer one is taken, for finite rates.
ON_THE_LIMIT = 1e-7


@dataclass(frozen=True, eq=False)
class _Loaded(BlockProblem):
    """A block at another load, which shares the layout of the Laplacian."""

    unit: BlockProblem

    @property
    def laplacian(self) -> Laplacian:
        return self.unit.laplacian


def at_load(block: BlockProblem, load: float) -> BlockProblem:
    """The block with its injections multiplied."""
    return _Loaded(block.block, block.functions, load * block.p, block)


@dataclass(frozen=True, eq=False)
class Point:
    """The angles at one load, and their derivatives by the load.

    offset: each angle from the middle of its interval. worst: the one that has the largest `excess` over it.
    """

    load: float
    delta: Floats
    rate: Floats
    offset: Floats
    worst: int
    excess: float

    @property
    def inside(self) -> bool:
        return self.excess < -ANGLE_TOLERANCE

    @property
    def outside(self) -> bool:
        return self.excess > ANGLE_TOLERANCE

    @property
    def trend(self) -> float:
        """The derivative of `excess`."""
        return float(np.sign(self.offset[self.worst]) * self.rate[self.worst])


class Branch(ABC):
    """δ(P) of one cell."""

    def __init__(self, chords: Chords) -> None:
        self._chords, (low, high) = chords, chords.limits
        self._middle, self._radius = (low + high) / 2, (high - low) / 2
        self._points: dict[float, Point] = {}
        self._loads: list[float] = []

    @abstractmethod
    def _solve(self, load: float, guess: Floats | None) -> tuple[Floats, Floats] | None:
        """The root and its derivative by the load; None if the method fails. May raise LinAlgError."""

    def at(self, load: float) -> Point:
        """The root at this load. Raises ConvergenceError if it can't be found."""
        if load not in self._points:
            guess = None
            if self._points:
                place = bisect.bisect(self._loads, load)
                beside = self._loads[max(place - 1, 0) : place + 1]
                near = self._points[min(beside, key=lambda known: abs(known - load))]
                step = near.rate * (load - near.load)
                guess = near.delta + step / max(1.0, np.abs(step).max())
            try:
                found = self._solve(load, guess)
            except np.linalg.LinAlgError:
                found = None
            if found is None:
                raise ConvergenceError(f"Newton's method did not converge at load {load:g}.")
            offset = found[0] - self._middle
            excess = np.abs(offset) - self._radius
            self._points[load] = Point(load, *found, offset, int(excess.argmax()), float(excess.max()))
            bisect.insort(self._loads, load)
        return self._points[load]

    def ranges(self, loads: Iterable[float]) -> Work[Ranges]:
        """Where the cell has a solution, between the first and the last of these rising loads.

        Each step from one load to the next is split until all of it is seen to be on one side of the limits.
        """
        if (self._radius < -ANGLE_TOLERANCE).any():
            return ()
        waiting = []
        for load in loads:
            waiting.append(self.at(load))
            yield
        shortest = RESOLUTION * waiting[-1].load
        waiting.reverse()
        settled = [waiting.pop()]
        while waiting:
            a, b = settled[-1], waiting[-1]
            between = self._between(a, b, shortest) if b.load - a.load > shortest else None
            if between is None or between is a or between is b:
                settled.append(waiting.pop())
            elif len(settled) + len(waiting) > MAX_POINTS:
                raise ConvergenceError(f"A cell stays too near to a limit around load {a.load:g}.")
            else:
                waiting.append(between)
                yield
        runs = (list(run) for out, run in itertools.groupby(settled, lambda point: point.outside) if not out)
        return tuple((run[0].load, run[-1].load) for run in runs)

    def _between(self, a: Point, b: Point, shortest: float) -> Point | None:
        """A further point that is needed between two neighbours, or None."""
        if a.inside and b.outside:
            return self._end(a, b, shortest)
        if a.outside and b.inside:
            return self._end(b, a, shortest)
        width = b.load - a.load
        if (self._chords.outside if a.outside or b.outside else self._chords.within)(a.delta, b.delta):
            return None
        share = 0.5
        if a.trend * b.trend < 0:
            # Where the tangents cross is where a narrow range, or a narrow gap, would lie.
            share = (b.excess - a.excess - b.trend * width) / ((a.trend - b.trend) * width)
        return self.at(a.load + width * min(max(share, 0.02), 0.98))

    def _end(self, inside: Point, outside: Point, shortest: float) -> Point:
        """The root between two points, by Newton's method within a shrinking bracket."""
        for attempt in itertools.count():
            low, high = sorted((inside.load, outside.load))
            if high - low <= shortest:
                break
            nearer_first = sorted((inside, outside), key=lambda point: abs(point.excess))
            guesses = (point.load - point.excess / point.trend for point in nearer_first if point.trend)
            load = next((guess for guess in guesses if low < guess < high), None)
            point = self.at((low + high) / 2 if load is None or (attempt > 8 and attempt % 2) else load)
            if abs(point.excess) <= END_TOLERANCE:
                return point
            inside, outside = (inside, point) if point.excess > 0 else (point, outside)
        return inside


class BlockBranch(Branch):
    """The link angles of a lossless block, in the cell that holds `start`. `block` is the block at load 1."""

    def __init__(self, block: BlockProblem, start: Floats) -> None:
        functions = block.functions
        limits, bends = (functions.low, functions.high), functions.summed(curvatures(functions.edges))
        super().__init__(Chords(functions.flow, functions.slope, limits, functions.secant, bends, limits))
        self._block, self._start = block, start

    def _solve(self, load: float, guess: Floats | None) -> tuple[Floats, Floats] | None:
        block, functions = self._block, self._block.functions
        if guess is not None and not block.p.any():
            return guess, np.zeros(len(guess))
        loaded = at_load(block, load)
        run = None if guess is None else newton(loaded, guess, 30, warm=True)
        if run is None or not run.converged:
            run = newton(loaded, self._start)
        if not run.converged:
            return None
        outside = np.abs(run.delta - self._middle) - self._radius > -ON_THE_LIMIT
        slope = np.where(outside, functions.secant, functions.slope(run.delta))
        factors = block.laplacian.factor(np.maximum(slope, 1e-9 * functions.secant))
        return run.delta, block.across(factors(block.p))


class NetworkBranch(Branch):
    """The edge angles of any whole network, in the cell that holds `start`. `equations` are at load 1."""

    def __init__(self, equations: Equations, start: Floats, low: Floats, high: Floats) -> None:
        law, reach, secants = equations.law, equations.reach, equations.secants
        assert reach is not None

        def flow(delta: Floats) -> Floats:
            inside = np.clip(delta, -reach, reach)
            return law.flows(inside) + secants * (delta - inside)

        super().__init__(
            Chords(flow, law.slopes, (-reach, reach), secants, curvatures(law.functions), (low, high))
        )
        self._equations, self._start = equations, start

    def _solve(self, load: float, guess: Floats | None) -> tuple[Floats, Floats] | None:
        equations, p = self._equations, load * self._equations.p
        delta = None if guess is None else equations.solve(guess, p)
        if delta is None and (delta := equations.solve(self._start, p)) is None:
            return None
        return delta, equations.response(equations.slopes(delta, ON_THE_LIMIT), equations.p)


def spaced(low: float, high: float, steps: int) -> list[float]:
    return np.linspace(low, high, steps + 1).tolist()


def overlap(first: Ranges, second: Ranges) -> Ranges:
    """The loads that lie in both.

    >>> overlap(((0, 2), (3, 5)), ((1, 4),))
    ((1, 2), (3, 4))
    """
    pairs = ((max(a, c), min(b, d)) for a, b in first for c, d in second)
    return tuple((min(low, high), high) for low, high in pairs if low <= high * (1 + TOUCHING))
