"""A sweep's states as curves: each cell is solved at every value, and its ends are found between them."""

import itertools
from collections.abc import Callable, Sequence
from functools import cache

from torusflow.analysis.landscape.equations import PhaseEquations
from torusflow.analysis.stable.settling import classified
from torusflow.analysis.stable.state import landing
from torusflow.analysis.what_if.following.diagram import Curve
from torusflow.analysis.what_if.following.equations import Equations, solution_at
from torusflow.model.angles import ANGLE_TOLERANCE
from torusflow.model.errors import ConvergenceError
from torusflow.model.network import Network
from torusflow.progress import Work
from torusflow.solver import Solution, solve_cell

# An end is placed within this share of the sweep's range. Where a stable state ends, a descent is slow.
END_TOLERANCE, HALVINGS = 1e-7, 7

Winding = tuple[int, ...]


class Tracer:
    """Follows cells over rising `values`. With `stable`, a curve goes on past the limits."""

    def __init__(self, at: Callable[[float], Network], values: Sequence[float], stable: bool) -> None:
        self._at, self._values, self._stable = cache(at), values, stable
        self._equations = cache(lambda value: Equations(self._at(value)))

    def curves(self, winding: Winding) -> Work[list[Curve]]:
        states: dict[float, Solution | None] = {}
        for value in self._values:
            states[value] = self._state(value, winding)
            yield
        ends = set()
        for a, b in itertools.pairwise(self._values):
            if known := (states[a] is None) != (states[b] is None) and (states[a] or states[b]):
                inside, outside = (a, b) if states[a] else (b, a)
                if end := (self._stable_end if self._stable else self._end)(known, inside, outside):
                    states[end[0]] = end[1]
                    ends.add(end[0])
                yield
        curves = []
        for _, run in itertools.groupby(sorted(states), lambda value: states[value] is None):
            points = {value: state for value in run if (state := states[value])}
            if values := tuple(points):
                curves.append(
                    Curve(winding, values, tuple(points.values()), (values[0] in ends, values[-1] in ends))
                )
        return curves

    def _state(self, value: float, winding: Winding) -> Solution | None:
        network = self._at(value)
        if not self._stable:
            return solve_cell(network, winding).solution
        state = landing(network, winding, stay=True).state
        return state if state and not classified(PhaseEquations(network), state.theta[None])[1][0] else None

    def _stable_end(self, known: Solution, inside: float, outside: float) -> tuple[float, Solution]:
        for _ in range(HALVINGS):
            middle = (inside + outside) / 2
            if state := self._state(middle, known.winding):
                inside, known = middle, state
            else:
                outside = middle
        return inside, known

    def _end(self, known: Solution, inside: float, outside: float) -> tuple[float, Solution] | None:
        """Brent's method on the excess over the limits. The end is the last value seen to be inside."""
        from scipy.optimize import brentq  # Slow to import, and seldom needed.

        seen = [(inside, known.network, known.angles)]

        @cache
        def excess(value: float) -> float:
            network, (_, before, start) = self._at(value), seen[-1]
            delta = self._equations(value).solve(start + before.law.shifts - network.law.shifts)
            if delta is None:
                raise ConvergenceError(f"Newton's method did not converge at {value:g}.")
            amount = float(network.law.excess(delta, network.checked_gamma()).max()) - ANGLE_TOLERANCE / 2
            if amount <= 0:
                seen.append((value, network, delta))
            return amount

        try:
            if excess(outside) <= 0:
                return None
            if excess(inside) < 0:
                brentq(
                    excess,
                    inside,
                    outside,
                    xtol=END_TOLERANCE * (self._values[-1] - self._values[0]),
                    disp=False,
                )
            value, network, delta = seen[-1]
            return value, solution_at(network, delta, known.winding)
        except ConvergenceError:
            return None
