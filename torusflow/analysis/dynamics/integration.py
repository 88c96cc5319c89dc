"""Integrating one run with scipy's Radau method or, under noise, in fixed steps, and keeping its record."""

import copy
import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from torusflow.analysis.dynamics.events import Event, Kick, open_after
from torusflow.analysis.dynamics.langevin import NoisyIntegrator, usual_duration
from torusflow.analysis.dynamics.motion import (
    RUNAWAY_TURNS,
    Coupling,
    Motion,
)
from torusflow.analysis.dynamics.trajectory import Outcome, Slip, Trajectory, resting_outcome
from torusflow.graph.winding import winding_vector
from torusflow.model.angles import TURN
from torusflow.model.arrays import Floats
from torusflow.model.errors import InputError, LimitError
from torusflow.model.text import plural, winding_text
from torusflow.progress import Budget, Status

# Later than this, rounding in the balance of the injections decides the step size.
MAX_TIME_SCALES = 1e8
MAX_SLIPS = 200_000
# Past this many stored phases, every other frame is dropped.
MAX_STORED = 2_000_000
TOLERANCE = 1e-5
# How far a straight line between frames may stray from the phases.
FRAME_ERROR = 1e-3
# A run with no damping never rests: follow it for this many radians of its slowest swing.
UNDAMPED_SWINGS = 60


class Frame(NamedTuple):
    time: float
    theta: Floats
    speeds: Floats
    closed: np.ndarray
    # Whether it begins or ends a stretch, and so must survive thinning.
    keep: bool


class Integration:
    """One run: stretches of smooth motion between events."""

    def __init__(
        self, motion: Motion, state: Floats, max_steps: int, noise: float = 0.0, seed: int = 0
    ) -> None:
        if noise and not motion.damping.any():
            raise InputError("Noise enters through the damping, and there is none. Raise the damping.")
        self.noise, self.seed = noise, seed
        self.motion, self.state, self.max_steps = motion, state, max_steps
        # The events so far, and the edges that they left open.
        self.events: tuple[Event, ...] = ()
        self.tripped: frozenset[int] = frozenset()
        self.network = motion.coupling.network
        self.time, self.steps = 0.0, 0
        self.cut_short = ""
        self.slips: list[Slip] = []
        self.frames: list[Frame] = []
        self.moves, self.stride = 0, 1
        self.delta = motion.coupling.law.unwrapped(state)
        self._mark()

    def copy(self) -> "Integration":
        """One that can go on from here by itself."""
        twin = copy.copy(self)
        twin.frames, twin.slips = self.frames.copy(), self.slips.copy()
        return twin

    def follow(
        self,
        events: tuple[Event, ...],
        duration: float | None = None,
        after_event: Callable[["Integration"], object] = lambda _: None,
    ) -> Iterator[Trajectory]:
        """Go through checked events that are still to come, and on to the end."""
        latest = MAX_TIME_SCALES * self.motion.time_scale
        if max([duration or 0, *(event.time for event in events)]) > latest:
            raise LimitError(f"This network can be followed up to t = {latest:.2g}. Give an earlier time.")
        if self.noise and duration is None:
            duration = max([self.time, *(event.time for event in events)]) + usual_duration(
                self.motion, self.noise
            )
        budget = Budget()
        for _ in self._steps(events, duration, after_event):
            if budget.due():
                share = max(self.steps / self.max_steps, self.time / (duration or math.inf))
                yield self._trajectory(
                    Outcome("unfinished", "The run has not finished.", cause=Status.RUNNING), share
                )
        yield self._trajectory(self._outcome(), 1.0)

    def _steps(
        self,
        events: tuple[Event, ...],
        duration: float | None,
        after_event: Callable[["Integration"], object],
    ) -> Iterator[None]:
        for event in events:
            yield from self._stretch(event.time)
            if self.cut_short:
                return
            if isinstance(event, Kick):
                self._kick(event)
            else:
                self.tripped = open_after(self.network, self.tripped, event)
                self.motion = Motion(
                    Coupling(self.network, self.tripped), self.motion.inertia, self.motion.damping
                )
            self.events += (event,)
            self._mark()
            after_event(self)
        if duration is not None:
            yield from self._stretch(duration)
        elif not self.motion.damping.any():
            yield from self._stretch(self.time + UNDAMPED_SWINGS * self.motion.swing_time)
        elif not self.motion.at_rest(self.state):
            yield from self._stretch(math.inf)

    def _kick(self, kick: Kick) -> None:
        node, state = self.network.index[str(kick.node)], self.state.copy()
        state[node] += kick.angle
        state[self.motion.size + np.flatnonzero(self.motion.heavy == node)] += kick.speed
        self._move(self.time, state)

    def _stretch(self, end: float) -> Iterator[None]:
        """Integrate up to `end`; with no end, until the state rests or runs away."""
        if end <= self.time:
            return
        integrator = self._integrator(end)
        while integrator.status == "running":
            if self.steps >= self.max_steps or len(self.slips) >= MAX_SLIPS:
                limit = (
                    plural(self.max_steps, "step") if self.steps >= self.max_steps else f"{MAX_SLIPS:,} slips"
                )
                self.cut_short = (
                    f"Stopped at t = {self.time:.4g}, at the limit of {limit}, before it settled."
                )
                break
            if not _stepped(integrator):
                self.cut_short = (
                    f"The integrator failed at t = {self.time:.4g}. "
                    "Check that every flow function is smooth on all of [−π, π]."
                )
                break
            self.steps += 1
            self._record(integrator)
            yield
            if end == math.inf and (self.motion.at_rest(self.state) or self._ran_away()):
                break
        if self.frames[-1].time == self.time and not self.frames[-1].keep:
            self.frames.pop()
        self._store(keep=True)

    def _integrator(self, end: float) -> Any:
        if self.noise:
            rng = np.random.default_rng([self.seed, 1 + len(self.events)])
            return NoisyIntegrator(self.motion, self.time, self.state, end, self.noise, rng)
        # Imported here, to keep it out of the start-up time of every command. LSODA would be
        # quicker, but is not re-entrant before scipy 1.17 and leaks its work arrays in that version.
        from scipy.integrate import Radau

        motion = self.motion
        tolerance = np.full(len(self.state), TOLERANCE)
        tolerance[motion.size :] *= np.sqrt(motion.coupling.fastest_rate / motion.inertia[motion.heavy])
        return Radau(
            motion.derivative, self.time, self.state, end, rtol=1e-10, atol=tolerance, jac=motion.jacobian
        )

    def _record(self, integrator: Any) -> None:
        """Take in one step, in as many frames as it takes for straight lines to follow it."""
        pieces = 1
        if not self.noise:
            curve = integrator.dense_output()
            middle = curve((self.time + integrator.t) / 2)
            sag = np.abs(middle - (self.state + integrator.y) / 2)[: self.motion.size].max()
            pieces = min(16, 1 + int(math.sqrt(sag / FRAME_ERROR)))
        for now in np.linspace(self.time, integrator.t, pieces + 1)[1:].tolist():
            self._move(now, integrator.y if now == integrator.t else curve(now))
            self.moves += 1
            if self.moves % self.stride == 0:
                self._store(keep=False)

    def _move(self, now: float, state: Floats) -> None:
        """Go on to a new state, and note each edge that passed ±π on the way."""
        delta = self.motion.coupling.law.unwrapped(state)
        before, after = _turns(self.delta), _turns(delta)
        found = []
        for edge in np.flatnonzero(before != after).tolist():
            turns = int(after[edge] - before[edge])
            crossing = TURN * before[edge] + math.copysign(math.pi, turns)
            share = (crossing - self.delta[edge]) / (delta[edge] - self.delta[edge])
            found.append(Slip(float(self.time + share * (now - self.time)), edge, turns))
        self.slips += sorted(found, key=lambda slip: slip.time)
        self.time, self.state, self.delta = now, state, delta

    def _mark(self) -> None:
        """Begin a stretch: slips count towards running away from here."""
        self.began, self.began_delta = self.time, self.delta
        self._store(keep=True)

    def _store(self, keep: bool) -> None:
        self.frames.append(self._frame(keep))
        if len(self.frames) > max(1000, MAX_STORED // max(self.motion.size, len(self.delta))):
            self.frames = [frame for i, frame in enumerate(self.frames) if frame.keep or i % 2]
            self.stride *= 2

    def _frame(self, keep: bool) -> Frame:
        motion = self.motion
        speeds = self.state[motion.size :] if len(motion.heavy) == motion.size else motion.speeds(self.state)
        return Frame(self.time, self.state[: motion.size], speeds, motion.coupling.live, keep)

    def _slipped(self) -> Floats:
        return np.abs(self.delta - self.began_delta) * self.motion.coupling.live / TURN

    def _ran_away(self) -> bool:
        if self._slipped().max(initial=0) < RUNAWAY_TURNS:
            return False
        # A heavy node may coast through many turns and still lock once its speed is spent.
        return self.time - self.began > 8 * self.motion.inertia.sum() / self.motion.damping.sum()

    def _outcome(self) -> Outcome:
        if self.cut_short:
            return Outcome("unfinished", self.cut_short, cause=Status.WORK_LIMIT)
        if self.noise:
            winding = winding_text(winding_vector(self.network, self.state[: self.motion.size]))
            slips = plural(len(self.slips), "phase slip") if self.slips else "no phase slip"
            return Outcome(
                "moving",
                f"Noise never lets it rest: {slips} by t = {self.time:.4g}, and the winding is {winding}.",
            )
        if self.motion.at_rest(self.state):
            return resting_outcome(self.motion, self.state[: self.motion.size])
        slipped = self._slipped()
        lately = self.time - (self.time - self.began) / 3
        live = self.motion.coupling.live
        slipping = [slip.edge for slip in self.slips if slip.time > lately and live[slip.edge]]
        if slipping and slipped[slipping].max() >= 3:
            edge = max(slipping, key=lambda edge: slipped[edge])
            return Outcome(
                "unlocked",
                f"Never locked: edge {self.network.edges[edge].name} slipped {round(slipped[edge])} turns "
                f"by t = {self.time:.4g} and was still slipping.",
            )
        why = "" if self.motion.damping.any() else ": with no damping it never comes to rest"
        return Outcome("moving", f"Still moving at t = {self.time:.4g}{why}.")

    def _trajectory(self, outcome: Outcome, progress: float) -> Trajectory:
        times, theta, speeds, closed, _ = map(np.array, zip(*self.frames, strict=True))
        history = (self.events, tuple(self.slips), outcome, self.steps, progress, self.noise)
        return Trajectory(self.network, times, theta, speeds, closed, self.motion.inertia, *history)


def _stepped(integrator: Any) -> bool:
    try:
        integrator.step()
    except (ValueError, RuntimeError):
        return False  # Its linear algebra refuses a matrix that is singular or not finite.
    return integrator.status != "failed" and bool(np.isfinite(integrator.y).all())


def _turns(delta: Floats) -> Floats:
    return np.floor((delta + math.pi) / TURN)
