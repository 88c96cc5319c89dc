"""A run's record, and the name of the state in which it ended."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from torusflow.analysis.dynamics.events import Event
from torusflow.analysis.dynamics.motion import Motion
from torusflow.graph.basis import basis_of
from torusflow.graph.links import links_of
from torusflow.graph.winding import winding_vector
from torusflow.model.arrays import Floats, Ints
from torusflow.model.checks import finite
from torusflow.model.errors import InputError, LimitError
from torusflow.model.network import Network
from torusflow.model.text import listed, winding_text
from torusflow.progress import Derived, Shortfall, Status
from torusflow.solver import NO_ENERGY, Solution, examine, problem_of

# Wide, because a solution that lies on the limit of its flow functions is approached very slowly.
SAME_STATE = 0.05
MAX_PATH_POINTS = 5_000_000


@dataclass(frozen=True)
class Outcome:
    """How a run ended; `text` says it in a sentence.

    "solution": at rest in `solution`. "beyond": at rest past γ or an edge's own limit. "open": at rest with
    a line still open. "unlocked": it kept slipping. "moving": the time was up before either, or
    there is noise.
    "unfinished": the run was cut short, or is still being worked out; `cause` says which.
    """

    status: Literal["solution", "beyond", "open", "unlocked", "moving", "unfinished"]
    text: str
    solution: Solution | None = None
    cause: Status = Status.UNDECIDED


@dataclass(frozen=True)
class Slip:
    """An edge's angle passed ±π, which changes the winding of every cycle through it."""

    time: float
    edge: int
    turns: int


@dataclass(frozen=True, eq=False, repr=False)
class Trajectory(Derived):
    """A run. Arrays have a row for each of `times`, which lie closer together where more happens.

    An event's time appears twice, before and after it. `theta` is not wrapped, so it can be
    interpolated. `closed` says which edges conduct.
    """

    network: Network
    times: Floats
    theta: Floats
    speeds: Floats
    closed: NDArray[np.bool_]
    inertia: Floats
    events: tuple[Event, ...]
    slips: tuple[Slip, ...]
    outcome: Outcome
    steps: int
    progress: float = 1.0
    noise: float = 0.0

    def __repr__(self) -> str:
        return f"<Trajectory to t = {self.times[-1]:.4g}: {self.outcome.text}>"

    def _shortfall(self) -> Shortfall:
        if self.outcome.status != "unfinished":
            return Shortfall()
        return Shortfall(self.outcome.cause, self.outcome.text)

    @cached_property
    def angles(self) -> Floats:
        """δ of each edge, also across an open one."""
        return self.network.law.angles(self.theta)

    @property
    def flows(self) -> Floats:
        """What leaves each edge's source."""
        return self.network.law.flows(self.angles) * self.closed

    @property
    def losses(self) -> Floats:
        """What the closed edges lose together."""
        return (self.network.law.losses(self.angles) * self.closed).sum(axis=1)

    @property
    def order(self) -> Floats:
        """Kuramoto's order parameter r: 1 if all phases are equal, and near 0 if they are spread evenly."""
        return order_parameter(self.theta)

    @property
    def energy(self) -> Floats:
        """The elastic energy Σ a·H(δ) of the closed edges. With losses, asking raises an `InputError`."""
        if self.network.lossy:
            raise InputError(NO_ENERGY)
        return (self.network.functions.energy(self.angles) * self.closed).sum(axis=1)

    @property
    def kinetic_energy(self) -> Floats:
        return self.speeds**2 @ self.inertia / 2

    @property
    def total_energy(self) -> Floats:
        """Elastic and kinetic energy less the work done by the injections. Only events and noise raise it."""
        return self.energy + self.kinetic_energy - (self.theta - self.theta[0]) @ self.network.injections

    @property
    def winding(self) -> Ints:
        links = links_of(self.network)
        return links.winding(basis_of(self.network), links.angles(self.theta))

    def at(self, times: ArrayLike) -> Floats:
        """The phases at any times, interpolated; before and after the run, its first and last."""
        return np.stack([np.interp(np.asarray(times, float), self.times, one) for one in self.theta.T], -1)

    def paths(
        self, turning_rate: float = 0.0, duration: float | None = None, start: ArrayLike = (0, 0)
    ) -> tuple[Floats, Floats]:
        """Read the phases as headings of unit-speed agents. `start` is one (x, y), or one for each.

        Each is steered by θ′ = ω0 − ∂H/∂θ, and ω0 is `turning_rate`. Returns times, and positions as
        (time, agent, xy). A run that came to rest may be followed for a longer `duration`.
        """
        rate = finite(turning_rate, "The turning rate")
        end = float(self.times[-1]) if duration is None else finite(duration, "The duration")
        if end < 0 or (end > self.times[-1] and self.outcome.status not in ("solution", "beyond")):
            raise InputError(f"The duration is {end:g}. Give a time from 0 to {self.times[-1]:g}.")
        try:
            origin = np.broadcast_to(np.asarray(start, dtype=float), (self.theta.shape[1], 2))
        except (TypeError, ValueError):
            raise InputError("The start must be one pair (x, y), or a pair for each agent.") from None
        count = 400 + math.ceil(20 * abs(rate) * end)
        if (count + len(self.times)) * self.theta.shape[1] > MAX_PATH_POINTS:
            raise LimitError(f"Paths may have {MAX_PATH_POINTS:,} points. Shorten the duration.")
        times = np.union1d(self.times[self.times < end], np.linspace(0, end, count))
        heading = self.at(times) + rate * times[:, None]
        # The chord of an arc: exact while the heading turns at a steady rate.
        turn = np.diff(heading, axis=0)
        chords = np.diff(times)[:, None] * np.sinc(turn / math.tau) * np.exp(1j * (heading[:-1] + turn / 2))
        places = np.concatenate([np.zeros((1, heading.shape[1])), np.cumsum(chords, axis=0)])
        return times, origin + np.stack([places.real, places.imag], axis=-1)


def order_parameter(theta: Floats) -> Floats:
    """|mean of exp(iθ)| over the last axis."""
    return np.hypot(np.cos(theta).mean(axis=-1), np.sin(theta).mean(axis=-1))


def _past_limit(network: Network, angles: Floats, live: NDArray[np.bool_]) -> str:
    """Words for the closed edge that is furthest past a limit, or "" if none is."""
    excess = np.where(live, network.law.excess(angles, network.gamma), 0)
    if not excess.max(initial=0) > 0:
        return ""
    worst = int(excess.argmax())
    name, angle, reach = (
        network.edges[worst].name,
        abs(angles[worst]),
        network.law.reach(network.gamma)[worst],
    )
    if angle <= reach:
        return f"edge {name} is at {network.law.loadings(angles)[worst]:.0%} of its rating"
    limit = "γ =" if reach == network.gamma else "its own limit of"
    return f"edge {name} is at {math.degrees(angle):.4g}°, beyond {limit} {math.degrees(reach):.3g}°"


def resting_outcome(motion: Motion, theta: Floats) -> Outcome:
    """Name a state that is at rest."""
    coupling, network = motion.coupling, motion.coupling.network
    angles = coupling.law.angles(theta)
    past = _past_limit(network, angles, coupling.live)
    if not coupling.live.all():
        names = [network.edges[edge].name for edge in np.flatnonzero(~coupling.live)]
        lines = f"line{'s' * (len(names) > 1)} {listed(names, 3)} open"
        if np.abs(coupling.law.across(motion.drift(theta))).max() > 1e-9 * coupling.slowest_rate:
            return Outcome("unlocked", f"Never locked: with {lines}, the islands drift apart.")
        limit = f"; {past}" if past else ", which is not the network of the list"
        return Outcome("open", f"At rest with {lines}{limit}.")
    winding = winding_vector(network, theta)
    cell = examine(problem_of(network), winding)
    if cell.solution and np.abs(cell.solution.angles - angles).max(initial=0) < SAME_STATE:
        return Outcome(
            "solution", f"At rest in the solution with winding {winding_text(winding)}.", cell.solution
        )
    if cell.status == "undecided" and not past:
        return Outcome("unfinished", f"At rest with winding {winding_text(winding)}. {cell.reason}")
    why = past or "an edge is just past its limit"
    return Outcome(
        "beyond", f"At rest with winding {winding_text(winding)}, but in no listed solution: {why}."
    )
