"""A state past its limits: on to the fold, where it meets a saddle and both vanish, and back as that saddle.

The method is pseudo-arclength continuation, with the edge law taken as it is at every angle. See
Allgower and Georg, "Numerical Continuation Methods: An Introduction" (1990).
"""

import math
from dataclasses import dataclass

import numpy as np

from torusflow.analysis.what_if.following.blend import Blend
from torusflow.analysis.what_if.following.diagram import Curve, Extension
from torusflow.analysis.what_if.following.equations import Equations
from torusflow.model.arrays import Floats
from torusflow.progress import Work

# The longest step, as the largest change of an angle, and how closely a fold is placed in the same measure.
LONGEST_STEP, FOLD_TOLERANCE = 0.12, 1e-7
# In that measure, the change of the parameter over its usual span.
SPAN_LENGTH = 2.0
MAX_POINTS = 80


@dataclass(frozen=True, eq=False)
class _Point:
    """`place` holds the angles and then the scaled parameter. The largest entry of `heading` is ±1."""

    place: Floats
    heading: Floats

    @property
    def delta(self) -> Floats:
        return self.place[:-1]


class Continuation:
    """Follows states along a blend, between the values `low` and `high`. The curves cover about `span`."""

    def __init__(self, blend: Blend, low: float, high: float, span: float) -> None:
        self._blend, self._unit = blend, (span or 1.0) / SPAN_LENGTH
        self._low, self._high = low / self._unit, high / self._unit

    def extensions(self, curve: Curve) -> Work[list[Extension]]:
        """From each end of the curve, the stable state beyond it, and then the unstable one."""
        found: list[Extension] = []
        for ends, end, inner, way in zip(curve.ends, (0, -1), (1, -2), (-1, 1), strict=True):
            if ends and self._low + 1e-7 < curve.values[end] / self._unit < self._high - 1e-7:
                # The end itself may be the fold, where no direction can be found.
                limit, start = (self._place(curve, i) for i in (end, inner if len(curve.values) > 1 else end))
                if first := self._point(start, np.append(np.zeros(len(start) - 1), way)):
                    found += yield from self._extend(curve.winding, first, limit, way)
        return found

    def fold(self, delta: Floats, value: float) -> Work[float | None]:
        """Where the stable state with these angles vanishes as the value rises, if it is seen to."""
        place = np.append(delta, value / self._unit)
        if (first := self._point(place, np.append(0 * delta, 1.0))) is None:
            return None
        points = [first]
        past = yield from self._to_fold(points, math.inf, 1)
        return None if past is None else self._unit * float(points[-1].place[-1])

    def _at(self, place: Floats) -> Equations:
        return self._blend.at(self._unit * place[-1])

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

    def _slowest_rate(self, point: _Point) -> float:
        return float(self._at(point.place).decay_rates(point.delta)[0])

    def _to_fold(self, points: list[_Point], limit: float, way: int) -> Work[_Point | None]:
        """Add stable points. If they end at a fold, return an unstable point just past it."""
        length, past, distance, rate = LONGEST_STEP / 2, None, math.inf, 0.0
        for _ in range(3 * MAX_POINTS):
            yield
            if past:
                # Where the slowest rate of decay would pass through 0, less a little so as to stay stable.
                here = max(self._slowest_rate(points[-1]), 0.0)
                length = min(length, 0.99 * distance * here / (here - rate or 1.0))
            if length < FOLD_TOLERANCE:
                return past
            if (point := self._advance(points[-1], length)) is None:
                length /= 2
            elif not self._at(point.place).stable(point.delta):
                past, distance, rate = point, length, self._slowest_rate(point)
                length *= 0.9
            else:
                points.append(point)
                rate /= 2  # The Illinois rule: otherwise the far end of the bracket would never move.
                value = point.place[-1]
                if not self._low < value < self._high:
                    return None
                if way * (value - limit) > 0 and self._blend.well_within(point.delta, self._unit * value):
                    return None
                distance, length = max(distance - length, FOLD_TOLERANCE), min(2 * length, LONGEST_STEP)
        return None

    def _saddle(self, points: list[_Point]) -> _Point | None:
        """The state with one unstable direction that the stable one meets at the last of `points`.

        At a plain fold it is the mirror image of a point shortly before. Where edges in series reach
        their peak together, many branches meet, and on this one a single edge has gone over its peak.
        """
        fold = points[-1].place
        near = min(points, key=lambda p: abs(math.log(np.abs(p.place - fold).max() / 0.05 + 1e-9))).place
        equations, delta = self._at(near), near[:-1]
        # The phases are mirrored, and not what the shifts have done to the angles.
        mirrored = 2 * (fold[:-1] + self._unit * (fold[-1] - near[-1]) * self._blend.shift_rates) - delta
        slopes = np.minimum(*equations.slopes(fold[:-1])) / equations.law.strengths
        for edge in [None, *np.argsort(slopes, kind="stable")[:3].tolist()]:
            guess = mirrored if edge is None else _flipped(equations, delta, edge, mirrored[edge])
            found = None if guess is None else equations.solve(guess, max_steps=12)
            if found is None or np.abs(found - fold[:-1]).max() > 20 * np.abs(near - fold).max():
                continue
            if np.count_nonzero(equations.decay_rates(found) < 0) == 1:
                place = np.append(found, near[-1])
                return self._point(place, place - fold)
        return None

    def _while_unstable(self, point: _Point) -> Work[list[Floats]]:
        places, length = [point.place], LONGEST_STEP / 2
        highest = min(self._high, self._low + 1.5 * max(point.place[-1] - self._low, SPAN_LENGTH))
        while len(places) < MAX_POINTS and self._low < point.place[-1] < highest and length > 1e-3:
            yield
            if (ahead := self._advance(point, length)) is None or self._at(ahead.place).stable(ahead.delta):
                length /= 2
            else:
                point, length = ahead, min(2 * length, LONGEST_STEP)
                places.append(point.place)
        return places

    def _linearised(self, place: Floats) -> tuple[float, Floats, Floats]:
        """The error, Newton's step and the tangent. May raise LinAlgError."""
        equations, delta = self._at(place), place[:-1]
        mismatch = equations.mismatch(delta)
        drift = self._blend.drift(delta, self._unit * place[-1], mismatch)
        step, rate = equations.response(equations.slopes(delta), np.array([mismatch, drift]))
        tangent = np.append(self._unit * (rate - self._blend.shift_rates), 1.0)
        return float(equations.error(mismatch)), step, tangent

    def _point(self, place: Floats, onward: Floats) -> _Point | None:
        """With its tangent, turned to agree with `onward`."""
        try:
            tangent = self._linearised(place)[2]
        except np.linalg.LinAlgError:
            return None
        return _Point(place, tangent / math.copysign(np.abs(tangent).max(), tangent @ onward))

    def _advance(self, point: _Point, length: float) -> _Point | None:
        """A step along the tangent, then Newton's method across it. It stops at the ends of the range."""
        heading = point.heading
        place = guess = point.place + length * heading
        if not self._low < place[-1] < self._high:
            end = min(max(place[-1], self._low), self._high)
            start = point.place + heading * (end - point.place[-1]) / heading[-1]
            found = self._blend.at(self._unit * end).solve(start[:-1], max_steps=8)
            if found is None or np.abs(found - start[:-1]).max() > length:
                return None
            return _Point(np.append(found, end), heading)
        for _ in range(7):
            try:
                error, step, tangent = self._linearised(place)
            except np.linalg.LinAlgError:
                return None
            along = float(tangent @ heading)
            if error < 1e-11:
                return _Point(place, tangent / math.copysign(np.abs(tangent).max(), along))
            place = place + np.append(step, 0.0) - tangent * (step @ heading[:-1]) / (along or 1e-300)
            if not (np.abs(place - guess).max() <= length / 2 and self._low <= place[-1] <= self._high):
                return None
        return None


def _flipped(equations: Equations, delta: Floats, edge: int, angle: float) -> Floats | None:
    """Angles of the same cell that nearly balance with one edge near another angle."""
    turn = np.zeros(len(delta))
    turn[edge] = angle - delta[edge]
    near, far = slopes = equations.slopes(delta + turn)
    mismatch = equations.mismatch(delta + turn) + equations.law.at_nodes(near * turn, -far * turn)
    try:
        return delta + equations.response(slopes, mismatch)
    except np.linalg.LinAlgError:
        return None
