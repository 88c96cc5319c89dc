"""The handler that works out a run for the browser to play."""

import math
from collections import deque
from collections.abc import Iterator
from functools import lru_cache
from typing import TypedDict

import numpy as np

from torusflow.analysis.dynamics.events import checked_events
from torusflow.analysis.dynamics.integration import Integration
from torusflow.analysis.dynamics.motion import Coupling, Motion, checked_coefficients
from torusflow.analysis.dynamics.page_runs import MAX_SEED, MAX_STEPS, events_of
from torusflow.analysis.dynamics.recall import corrupt
from torusflow.analysis.dynamics.simulation import starting_phases
from torusflow.analysis.dynamics.trajectory import Trajectory
from torusflow.analysis.stable.state import resting_near
from torusflow.figures.solutions.solution_marks import state_label
from torusflow.graph.basis import basis_of
from torusflow.graph.links import links_of
from torusflow.handlers.dynamics.frames import Frames, frames
from torusflow.handlers.request import Request
from torusflow.model.arrays import Floats
from torusflow.model.errors import InputError, LimitError
from torusflow.model.limits import MAX_MAGNITUDE
from torusflow.model.network import Network
from torusflow.model.text import count_text, winding_text
from torusflow.solver import Solution

MAX_NODES, MAX_EDGES = 3_000, 9_000
MAX_NOISY_STEPS = 20_000
MOST_DIGITS = 24


class Pattern(TypedDict, total=False):
    pattern: list[int]
    nextDigits: list[int | None]


class Ending(TypedDict):
    status: str
    text: str


class PlayedRun(Frames, Pattern, total=False):
    opening: str
    startedFrom: tuple[int, ...] | None
    unperturbed: list[float] | None
    cycles: list[list[str]]
    gamma: float
    injections: list[float]
    capacities: list[float]
    outcome: Ending


def animated_network(request: Request) -> Network:
    """The request's network, if it is of a size that the page can show."""
    network = request.network
    if not network.nodes:
        raise InputError("There is nothing to move yet. Draw a network in the studio, or open an example.")
    if len(network.nodes) > MAX_NODES or len(network.edges) > MAX_EDGES:
        raise LimitError(
            f"This page animates up to {MAX_NODES:,} nodes and {MAX_EDGES:,} edges. "
            "For a larger network use torusflow.analysis.simulate in Python."
        )
    return network


def swing_of(request: Request) -> tuple[float, float]:
    """The inertia and the damping."""
    inertia = request.number("inertia", 0, 0, 1000, "The inertia")
    return inertia, request.number("damping", 1, 0, 1000, "The damping")


def steady_noise_of(request: Request) -> float:
    return request.number("temperature", 0, 0, MAX_MAGNITUDE, "The steady noise")


def run(request: Request) -> Iterator[PlayedRun]:
    """The run that the options define, as far as it has got."""
    network = animated_network(request)
    seed = request.integer("seed", 0, 0, MAX_SEED, "The seed")
    (inertia, damping), noise = swing_of(request), steady_noise_of(request)
    motion = Motion(Coupling(network), *checked_coefficients(network, inertia, damping))
    start, origin, opening = _start(request, seed)
    fixed: PlayedRun = {
        "opening": opening,
        "startedFrom": origin.winding if origin else None,
        "unperturbed": origin.theta.round(4).tolist() if origin else None,
        "cycles": request.result.cycles,
        "gamma": request.result.gamma,
        "injections": network.injections.tolist(),
        "capacities": _capacities(network, request.result.gamma).tolist(),
        **_pattern(request),
    }
    events = checked_events(network, events_of(request.get("events", [])))
    phases = starting_phases(network, start, seed)
    checkpoints = _checkpoints(network, phases.tobytes(), inertia, damping, noise, seed)
    passed = [point for point in tuple(checkpoints) if point.events == events[: len(point.events)]]
    if passed:
        integration = max(passed, key=lambda point: len(point.events)).copy()
    else:
        state = np.concatenate([phases, np.zeros(len(motion.heavy))])
        integration = Integration(motion, state, MAX_NOISY_STEPS if noise else MAX_STEPS, noise, seed)
    remaining = events[len(integration.events) :]
    for trajectory in integration.follow(
        remaining, after_event=lambda point: checkpoints.append(point.copy())
    ):
        yield {**fixed, **frames(trajectory, motion.time_scale), "outcome": _outcome(request, trajectory)}


@lru_cache(maxsize=8)
def _checkpoints(network: Network, phases: bytes, *settings: float) -> deque[Integration]:
    """Where runs from this start stood after their latest events, so that a new kick needn't repeat them."""
    return deque(maxlen=2)


def _start(request: Request, seed: int) -> tuple[Floats | None, Solution | None, str]:
    """The starting phases (None for random ones), the solution that they come from, and a sentence."""
    kind = request.choice("start", ("random", "solution", "dragged"))
    if kind == "dragged":
        return np.array(request.numbers("phases")), None, "Started from dragged phases."
    if kind == "random":
        return None, None, f"Started from random phases (seed {seed})."
    solution = request.solution
    if not solution:
        return None, None, "No solution is listed to start from, so the phases are random."
    noise = request.number("noise", 0, 0, math.pi, "The noise")
    noisy = f", with {math.degrees(noise):.3g}° of noise on each phase" if noise else ""
    noun = "solution" if request.get("theta") is None else "stable state"
    opening = f"Started from the {noun} with winding {state_label(solution)}{noisy}."
    return corrupt(solution, noise, seed), solution, opening


def _capacities(network: Network, gamma: float) -> Floats:
    """The flow at which each edge counts as fully loaded: its rating, or else its flow at its limit."""
    law = network.law
    at_limit = np.abs(law.flows(law.reach(gamma)))
    return np.where(law.ratings < math.inf, law.ratings, np.where(at_limit > 0, at_limit, network.weights))


def _pattern(request: Request) -> Pattern:
    """The chosen solution's digits and, for each, the next value that makes another solution."""
    if not request.solution:
        return {}
    winding, solutions = list(request.solution.winding), request.result.solutions
    least, greatest = links_of(request.network).box(basis_of(request.network), request.result.gamma)

    def following(row: int) -> int | None:
        for u in (*range(winding[row] + 1, greatest[row] + 1), *range(least[row], winding[row])):
            if solutions.position([*winding[:row], u, *winding[row + 1 :]]) is not None:
                return u
        return None

    return {"pattern": winding, "nextDigits": [following(row) for row in range(len(winding))[:MOST_DIGITS]]}


def _outcome(request: Request, trajectory: Trajectory) -> Ending:
    """The outcome, with the solution's number in the studio's list."""
    outcome, result = trajectory.outcome, request.result
    text = outcome.text
    position = result.solutions.position(outcome.solution.winding) if outcome.solution else None
    if outcome.solution and position is not None:
        count = count_text(result.count) + ("" if result.complete else " found so far")
        winding = winding_text(outcome.solution.winding)
        text = f"At rest in solution {count_text(position + 1)} of {count}, with winding {winding}."
    elif outcome.status == "beyond" and (state := resting_near(request.network, trajectory.theta[-1])):
        text += f" It is the stable state with winding {state.label}."
    return {"status": outcome.status, "text": text}
