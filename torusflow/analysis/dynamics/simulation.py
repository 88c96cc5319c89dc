"""Following one state in time from any start."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from torusflow.analysis.dynamics.events import Event, Kick, checked_events
from torusflow.analysis.dynamics.integration import Integration
from torusflow.analysis.dynamics.langevin import checked_noise
from torusflow.analysis.dynamics.motion import (
    Coupling,
    Motion,
    checked_coefficients,
    checked_network,
    per_node,
)
from torusflow.analysis.dynamics.trajectory import Trajectory
from torusflow.graph.winding import Phases, checked_phases
from torusflow.model.angles import TURN
from torusflow.model.arrays import Floats
from torusflow.model.checks import finite, whole
from torusflow.model.errors import InputError, LimitError
from torusflow.model.network import Network
from torusflow.model.text import quoted
from torusflow.progress import last
from torusflow.solver import Solution

DEFAULT_STEPS = 20_000
MAX_STEPS = 1_000_000


def simulate(
    network: Network,
    start: Solution | Phases | None = None,
    *,
    inertia: ArrayLike = 0.0,
    damping: ArrayLike = 1.0,
    speeds: ArrayLike = 0.0,
    events: Iterable[Event] = (),
    duration: float | None = None,
    noise: float = 0.0,
    seed: int = 0,
    max_steps: int = DEFAULT_STEPS,
) -> Trajectory:
    """Integrate M θ″ + D θ′ = p − B A h(δ); with no inertia these are the Kuramoto equations.

    Parameters
    ----------
    network
        Any network. With losses, the balance rule makes up for them at every moment.
    start
        A solution, phases in node order or by id, or None for uniformly random phases.
    inertia, damping, speeds
        M, D and the starting θ′: one number, or one for each node.
    events
        `Kick`, `Trip` and `Close`.
    duration
        By default the run lasts until the state rests or keeps slipping. With noise it lasts for about
        a hundred times the slowest relaxation.
    noise
        Steady noise T, in the unit of energy: each node gets the force √(2·D·T) × white noise.
    seed
        For random phases and for the noise.
    max_steps
        The steps after which the run is cut short.

    Returns
    -------
    Trajectory

    Examples
    --------
    >>> from torusflow import gallery
    >>> simulate(gallery.load("pentagon"), [0, 1, 2, 4, 5]).outcome.text
    'At rest in the solution with winding +1.'
    """
    settings: dict[str, Any] = {"inertia": inertia, "damping": damping, "speeds": speeds, "events": events}
    settings |= {"duration": duration, "noise": noise, "seed": seed, "max_steps": max_steps}
    return last(simulation(network, start, **settings))


def simulation(
    network: Network,
    start: Solution | Phases | None = None,
    *,
    inertia: ArrayLike = 0.0,
    damping: ArrayLike = 1.0,
    speeds: ArrayLike = 0.0,
    events: Iterable[Event] = (),
    duration: float | None = None,
    noise: float = 0.0,
    seed: int = 0,
    max_steps: int = DEFAULT_STEPS,
) -> Iterator[Trajectory]:
    """Like `simulate`, but yield the run so far several times a second; the last is the answer.

    Parameters
    ----------
    network, start, inertia, damping, speeds, events, duration, noise, seed, max_steps
        As for `simulate`.

    Yields
    ------
    Trajectory

    Examples
    --------
    >>> from torusflow import gallery
    >>> list(simulation(gallery.load("pentagon")))[-1].progress
    1.0
    """
    motion = Motion(Coupling(checked_network(network)), *checked_coefficients(network, inertia, damping))
    schedule = checked_events(network, events)
    if whole(max_steps, "max_steps", 1) > MAX_STEPS:
        raise LimitError(f"A run may take {MAX_STEPS:,} steps. Lower max_steps.")
    if duration is not None:
        if finite(duration, "The duration") <= 0:
            raise InputError(f"The duration is {duration:g}. Give a positive time, or leave it out.")
        if schedule and schedule[-1].time > duration:
            raise InputError(
                f"An event at t = {schedule[-1].time:g} comes after the end. Lengthen the duration."
            )
    pace = per_node(network, speeds, "The starting speed")
    pushed = [network.index[str(e.node)] for e in schedule if isinstance(e, Kick) and e.speed]
    for node in [*np.flatnonzero(pace), *pushed]:
        if not motion.inertia[node]:
            raise InputError(
                f"Node {quoted(network.ids[node])} has no inertia, so its speed can't be set. "
                "Give it inertia, or change its angle."
            )
    state = np.concatenate([starting_phases(network, start, seed), pace[motion.heavy]])
    integration = Integration(motion, state, int(max_steps), checked_noise(noise), whole(seed, "The seed", 0))
    yield from integration.follow(schedule, duration)


def random_phases(rng: np.random.Generator, shape: int | tuple[int, int]) -> Floats:
    return rng.uniform(-math.pi, math.pi, shape)


def starting_phases(network: Network, start: Solution | Phases | None, seed: int) -> Floats:
    if start is None:
        return random_phases(np.random.default_rng(whole(seed, "The seed", 0)), len(network.nodes))
    theta = checked_phases(network, start.theta if isinstance(start, Solution) else start)
    # Whole turns change nothing, and very many would use up the digits.
    return np.where(np.abs(theta) > 100 * TURN, theta % TURN, theta)
