"""Turning a shifter slowly through a full circle. The network comes back as it was; its state may not."""

import math
from dataclasses import dataclass

import numpy as np

from torusflow.analysis.dynamics.simulation import simulation
from torusflow.analysis.what_if.following.edits import EdgeKey, with_shift
from torusflow.analysis.what_if.following.equations import Equations, network_of, solution_at
from torusflow.analysis.what_if.sweeps.shifter import shifting_edge
from torusflow.graph.basis import basis_of
from torusflow.graph.links import links_of
from torusflow.model.angles import ANGLE_TOLERANCE, TURN, wrap
from torusflow.model.arrays import Floats
from torusflow.model.errors import InputError
from torusflow.model.text import listed, winding_text
from torusflow.progress import Work, finish
from torusflow.solver import Solution

STEPS = 72
# A slip is placed within the first of these angles. The state is let go the second further on.
SLIP_TOLERANCE, PUSH = 1e-4, 0.03
MAX_SLIPS, SETTLING_STEPS = 12, 2000


@dataclass(frozen=True, eq=False)
class Stage:
    """A resting state on the way. It is a solution if it is `admissible`."""

    shift: float
    winding: tuple[int, ...]
    angles: Floats
    admissible: bool


@dataclass(frozen=True, eq=False, repr=False)
class ShifterTurn:
    """What a full turn of one edge's shift does to a state.

    Attributes
    ----------
    stages : tuple of Stage
        The stable states on the way, with the shift not wrapped. Some may pass the limits.
    slips : tuple of pairs of Stage
        Wherever the state ceased to be stable, the last stage before and the first one after.
    winding : tuple of int or None
        The cell of the original network in which the turn ends; None if the state did not come to rest.
    end : Solution or None
        The state there, if it keeps within the limits.
    text : str
        The outcome in words.
    """

    stages: tuple[Stage, ...]
    slips: tuple[tuple[Stage, Stage], ...]
    winding: tuple[int, ...] | None
    end: Solution | None
    text: str

    def __repr__(self) -> str:
        return f"<ShifterTurn: {self.text}>"


def turn_shifter(solution: Solution, edge: EdgeKey, direction: int = 1) -> ShifterTurn:
    """Follow a state while one edge's shift goes slowly through a full circle.

    The state is followed past the limits for as long as it is stable. Where it ceases to be, it
    slips, and the first-order dynamics show where it lands. With inertia it might land elsewhere.

    Parameters
    ----------
    solution : Solution
        The state to start from.
    edge : int or pair of node ids
        The edge whose shift is turned. It must lie on a cycle.
    direction : {1, -1}
        Whether the shift rises or falls.

    Returns
    -------
    ShifterTurn

    Examples
    --------
    >>> from torusflow import gallery, solve
    >>> rest = solve(gallery.load("pentagon")).solutions[0]
    >>> turn_shifter(rest, (1, 2)).end
    <Solution: winding +1, largest angle 1.2566>
    """
    return finish(turning(solution, edge, direction))


def turning(solution: Solution, edge: EdgeKey, direction: int) -> Work[ShifterTurn]:
    if direction not in (1, -1):
        raise InputError(f"The direction is {direction!r}. Give 1 or -1.")
    turn = _Turn(solution, edge, direction)
    return turn.outcome((yield from turn.run()))


class _Turn:
    def __init__(self, solution: Solution, edge: EdgeKey, direction: int) -> None:
        self._network = network = network_of(solution)
        self._edge, self._direction = shifting_edge(network, edge), direction
        self._equations, self._start = Equations(network, continued=False), network.edges[self._edge].shift
        self._basis, self._first_edges = basis_of(network), links_of(network).first_edges
        self._stages = [self._stage(self._start, np.array(solution.angles))]
        self._slips: list[tuple[Stage, Stage]] = []

    def _stage(self, shift: float, delta: Floats) -> Stage:
        law, delta = self._network.law, wrap(delta)
        shifts = law.shifts.copy()
        shifts[self._edge] = shift
        winding = tuple(self._basis.winding((delta + shifts)[self._first_edges]).tolist())
        excess = law.excess(delta, self._network.checked_gamma()).max()
        return Stage(shift, winding, delta, bool(excess <= ANGLE_TOLERANCE))

    def run(self) -> Work[bool]:
        """Whether the state is at rest at the end of the turn."""
        for shift in (self._start + self._direction * np.linspace(0, TURN, STEPS + 1)[1:]).tolist():
            while self._direction * (shift - self._stages[-1].shift) > 0:
                if not (yield from self._follow(shift)) and not (yield from self._slip()):
                    return False
        return True

    def _follow(self, goal: float) -> Work[bool]:
        """Add the stage at this shift, or else the last one before it at which the state is stable."""
        stage, step = self._stages[-1], goal - self._stages[-1].shift
        while stage.shift != goal and abs(step) > SLIP_TOLERANCE / 2:
            yield
            shift = goal if abs(goal - stage.shift) <= abs(step) * (1 + 1e-9) else stage.shift + step
            if (delta := self._moved(stage, shift)) is None:
                step /= 2
            else:
                stage = self._stage(shift, delta)
        if stage is not self._stages[-1]:
            self._stages.append(stage)
        return stage.shift == goal

    def _moved(self, stage: Stage, shift: float) -> Floats | None:
        equations, turn = self._equations, np.zeros(len(stage.angles))
        turn[self._edge] = stage.shift - shift
        near, far = slopes = equations.slopes(stage.angles)
        try:
            guess = turn - equations.response(slopes, equations.law.at_nodes(near * turn, -far * turn))
        except np.linalg.LinAlgError:
            return None
        delta = equations.solve(stage.angles + guess, max_steps=12)
        if delta is None or np.abs(delta - stage.angles).max() > 0.3:
            return None
        return delta if equations.stable(delta) else None

    def _slip(self) -> Work[bool]:
        before, end = self._stages[-1], self._start + self._direction * TURN
        shift = before.shift + self._direction * min(PUSH, abs(end - before.shift))
        here, there = (with_shift(self._network, self._edge, float(wrap(s))) for s in (before.shift, shift))
        theta = links_of(here).phases(before.angles[self._first_edges])
        # A symmetric state would otherwise stay balanced on its saddle.
        theta = theta + np.random.default_rng(0).normal(0, 0.01, len(theta))
        for run in simulation(there, theta, max_steps=SETTLING_STEPS):
            # With losses the phases may run on for ever, although there is a state to rest in.
            if len(run.slips) > MAX_SLIPS:
                return False
            yield
        if run.outcome.status not in ("solution", "beyond") or len(self._slips) == MAX_SLIPS:
            return False
        if (delta := self._equations.solve(there.law.angles(run.theta[-1]))) is None:
            return False
        self._stages.append(self._stage(shift, delta))
        if np.abs(wrap(delta - before.angles)).max() > 0.5:
            self._slips.append((before, self._stages[-1]))
        return True

    def outcome(self, rests: bool) -> ShifterTurn:
        stages, slips, first = tuple(self._stages), tuple(self._slips), self._stages[0]
        way = f"It slips at {listed(_degrees(before.shift) for before, _ in slips)}. " if slips else ""
        if not rests:
            text = f"{way}Past {_degrees(stages[-1].shift)} it slips, and was not seen to come to rest."
            return ShifterTurn(stages, slips, None, None, text)
        if not slips and (passed := next((stage for stage in stages if not stage.admissible), None)):
            way = f"It has passed the limits by {_degrees(passed.shift)}, but stays stable. "
        last = self._stage(self._start, stages[-1].angles)
        end = solution_at(self._network, last.angles, last.winding) if last.admissible else None
        if np.abs(wrap(last.angles - first.angles)).max() < 1e-5:
            text = "It ends as it began."
        else:
            text = f"It ends in {'the solution' if end else 'a state beyond the limits,'} with winding "
            text += f"{winding_text(last.winding)}."
        return ShifterTurn(stages, slips, last.winding, end, way + text)


def _degrees(angle: float) -> str:
    return f"{round(math.degrees(angle))}°".replace("-", "−")
