"""A state past its limits: on to the fold, where it meets a saddle and both vanish, and back as that saddle.

The method is pseudo-arclength continuation, with the edge law taken as it is at every angle. See
Allgower and Georg, "Numerical Continuation Methods: An Introduction" (1990).
"""

import math
from dataclasses import dataclass

import numpy as np

from torusflow.analysis.what_if.following.diagram import Curve, Extension
from torusflow.analysis.what_if.following.equations import Equations
from torusflow.model.angles import ANGLE_TOLERANCE
from torusflow.model.arrays import Floats
from torusflow.model.network import Network
from torusflow.progress import Work

# The longest step, as the largest change of an angle, and how closely a fold is placed in the same measure.
LONGEST_STEP, FOLD_TOLERANCE = 0.12, 1e-7
# In that measure, the change of the load from 0 to the network's capacity.
LOAD_LENGTH = 2.0
MAX_POINTS = 80
# A branch is left at this multiple of the network's capacity.
HIGHEST_LOAD = 1000.0


@dataclass(frozen=True, eq=False)
class _Point:
    """`place` holds the angles and then the scaled load. The largest entry of `heading` is ±1."""

    place: Floats
    heading: Floats

    @property
    def delta(self) -> Floats:
        return self.place[:-1]


class Continuation:
    """Extends the curves of one network, whose solutions within the limits end at the load `capacity`."""

    def __init__(self, network: Network, capacity: float) -> None:
        self._equations = Equations(network.replace(load=1.0), continued=False)
        self._gamma, self._unit = network.checked_gamma(), (capacity or 1.0) / LOAD_LENGTH
        self._p = self._unit * self._equations.p

    def extensions(self, curve: Curve) -> Work[list[Extension]]:
        """From each end of the curve, the stable state beyond it, and then the unstable one."""
        found: list[Extension] = []
        for ends, end, inner, way in zip(curve.ends, (0, -1), (1, -2), (-1, 1), strict=True):
            if ends and curve.values[end] > 1e-7 * self._unit:
                # The end itself may be the fold, where no direction can be found.
                limit, start = (self._place(curve, i) for i in (end, inner if len(curve.values) > 1 else end))
                if first := self._point(start, np.append(np.zeros(len(start) - 1), way)):
                    found += yield from self._extend(curve.winding, first, limit, way)
        return found

    def _place(self, curve: Curve, position: int) -> Floats:
        return np.append(curve.solutions[position].angles, curve.values[position] / self._unit)

    def _extend(
        self, winding: tuple[int, ...], first: _Point, limit: Floats, way: int
    ) -> Work[list[Extension]]:
        points = [first]
        past = yield from self._to_fold(points, limit[-1], way)
        places = [limit, *(p.place for p in points if way * (p.place[-1] - limit[-1]) > 0)]
        found = [self._extension(winding, places, stable=True, folds=past is not None)]
        if past is not None:
            saddle = self._saddle(points) or past
            onward = yield from self._while_unstable(saddle)
            found.append(self._extension(winding, [places[-1], *onward], stable=False, folds=False))
        return found

    def _extension(self, winding: tuple[int, ...], places: list[Floats], **kind: bool) -> Extension:
        rows = np.array(places)
        return Extension(winding, tuple((self._unit * rows[:, -1]).tolist()), rows[:, :-1], **kind)

    def _to_fold(self, points: list[_Point], limit: float, way: int) -> Work[_Point | None]:
        """Add stable points. If they end at a fold, return an unstable point just past it."""
        equations, length = self._equations, LONGEST_STEP / 2
        past, distance, rate = None, math.inf, 0.0
        for _ in range(3 * MAX_POINTS):
            yield
            if past:
                # Where the slowest rate of decay would pass through 0, less a little so as to stay stable.
                here = max(float(equations.decay_rates(points[-1].delta)[0]), 0.0)
                length = min(length, 0.99 * distance * here / (here - rate or 1.0))
            if length < FOLD_TOLERANCE:
                return past
            if (point := self._advance(points[-1], length)) is None:
                length /= 2
            elif not equations.stable(point.delta):
                past, distance, rate = point, length, float(equations.decay_rates(point.delta)[0])
                length *= 0.9
            else:
                points.append(point)
                rate /= 2  # The Illinois rule: otherwise the far end of the bracket would never move.
                load = point.place[-1]
                admissible = equations.law.excess(point.delta, self._gamma).max() < -ANGLE_TOLERANCE
                if not 0 < load < HIGHEST_LOAD * LOAD_LENGTH or (admissible and way * (load - limit) > 0):
                    return None
                distance, length = max(distance - length, FOLD_TOLERANCE), min(2 * length, LONGEST_STEP)
        return None

    def _saddle(self, points: list[_Point]) -> _Point | None:
        """The state with one unstable direction that the stable one meets at the last of `points`.

        At a plain fold it is the mirror image of a point shortly before. Where edges in series reach
        their peak together, many branches meet, and on this one a single edge has gone over its peak.
        """
        equations, fold = self._equations, points[-1].place
        near = min(points, key=lambda p: abs(math.log(np.abs(p.place - fold).max() / 0.05 + 1e-9))).place
        delta, mirrored, p = near[:-1], 2 * fold[:-1] - near[:-1], near[-1] * self._p
        weakest = np.argsort(np.minimum(*equations.slopes(fold[:-1])) / equations.secants, kind="stable")
        for edge in [None, *weakest[:3].tolist()]:
            guess = mirrored if edge is None else self._flipped(delta, edge, mirrored[edge], p)
            found = None if guess is None else equations.solve(guess, p, 12)
            if found is None or np.abs(found - fold[:-1]).max() > 20 * np.abs(near - fold).max():
                continue
            if np.count_nonzero(equations.decay_rates(found) < 0) == 1:
                place = np.append(found, near[-1])
                return self._point(place, place - fold)
        return None

    def _flipped(self, delta: Floats, edge: int, angle: float, p: Floats) -> Floats | None:
        """Angles of the same cell that nearly balance with one edge near another angle."""
        equations, turn = self._equations, np.zeros(len(delta))
        turn[edge] = angle - delta[edge]
        near, far = slopes = equations.slopes(delta + turn)
        mismatch = equations.mismatch(delta + turn, p) + equations.law.at_nodes(near * turn, -far * turn)
        try:
            return delta + equations.response(slopes, mismatch)
        except np.linalg.LinAlgError:
            return None

    def _while_unstable(self, point: _Point) -> Work[list[Floats]]:
        places, length = [point.place], LONGEST_STEP / 2
        highest = 1.5 * max(point.place[-1], LOAD_LENGTH)
        while len(places) < MAX_POINTS and 0 < point.place[-1] < highest and length > 1e-3:
            yield
            if (ahead := self._advance(point, length)) is None or self._equations.stable(ahead.delta):
                length /= 2
            else:
                point, length = ahead, min(2 * length, LONGEST_STEP)
                places.append(point.place)
        return places

    def _point(self, place: Floats, onward: Floats) -> _Point | None:
        """With its tangent, turned to agree with `onward`."""
        try:
            tangent = np.append(self._equations.response(self._equations.slopes(place[:-1]), self._p), 1.0)
        except np.linalg.LinAlgError:
            return None
        return _Point(place, tangent / math.copysign(np.abs(tangent).max(), tangent @ onward))

    def _advance(self, point: _Point, length: float) -> _Point | None:
        """A step along the tangent, then Newton's method across it. It goes no lower than load 0."""
        equations, heading = self._equations, point.heading
        place = guess = point.place + length * heading
        if place[-1] <= 0:
            start = point.delta - heading[:-1] * point.place[-1] / heading[-1]
            found = equations.solve(start, 0 * self._p, 8)
            if found is None or np.abs(found - start).max() > length:
                return None
            return _Point(np.append(found, 0.0), heading)
        for _ in range(7):
            mismatch = equations.mismatch(place[:-1], place[-1] * self._p)
            try:
                step, rate = equations.response(equations.slopes(place[:-1]), np.array([mismatch, self._p]))
            except np.linalg.LinAlgError:
                return None
            tangent = np.append(rate, 1.0)
            along = float(tangent @ heading)
            if equations.error(mismatch) < 1e-11:
                return _Point(place, tangent / math.copysign(np.abs(tangent).max(), along))
            place = place + np.append(step, 0.0) - tangent * (step @ heading[:-1]) / (along or 1e-300)
            if not np.abs(place - guess).max() <= length / 2 or place[-1] < 0:
                return None
        return None
