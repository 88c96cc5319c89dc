"""What a question can ask about. Each measure is a number that is worked out from a state."""

import json
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from torusflow import settings
from torusflow.analysis.dynamics.page_runs import MAX_SEED, MAX_STEPS, events_of
from torusflow.analysis.dynamics.recall import corrupt
from torusflow.analysis.dynamics.simulation import simulate
from torusflow.analysis.grids.ac_verdict import ac_verdict
from torusflow.analysis.landscape.listing import Listing
from torusflow.analysis.landscape.passes import Passes
from torusflow.analysis.methods.racing import Lane, race
from torusflow.analysis.stable.search import StableStates, stable_states
from torusflow.analysis.what_if.capacity.cell_capacity import Capacities, CellCapacity, capacities
from torusflow.analysis.what_if.sweeps.shifter import least_loading_shift
from torusflow.analysis.what_if.sweeps.shifter_turn import turn_shifter
from torusflow.cells.partition import cell_share, winding_cells
from torusflow.formats.document import from_document, to_document
from torusflow.graph.basis import basis_of
from torusflow.graph.winding import winding_vector
from torusflow.model.arrays import Floats
from torusflow.model.errors import InputError, TorusflowError
from torusflow.model.functions import SINE
from torusflow.model.options import Options
from torusflow.model.text import plural, winding_text
from torusflow.solver import Result, Solution
from torusflow.teaching.landscape_measures import low_equilibria, passes_out_of
from torusflow.teaching.scenes import State


class Missing(TorusflowError):
    """The state has no such value, as when there is no solution to measure."""


class Unsure(TorusflowError):
    """The work was cut short, so no answer may count as right."""


@lru_cache(maxsize=8)
def _capacities(document: str) -> Capacities:
    """Kept, because a whole class asks about the same network."""
    found = capacities(from_document(json.loads(document)), time_limit=settings.time_limit())
    if not found.complete:
        raise Unsure(f"The search over loads is incomplete, so this can't be checked. {found.reason}")
    return found


@lru_cache(maxsize=8)
def _stable_states(document: str) -> StableStates:
    return stable_states(from_document(json.loads(document)), time_limit=settings.time_limit())


@dataclass
class Probe:
    """A state, with the edge and the cycle that a measure is about.

    named: the question gave the winding. drawn: the network is the student's own.
    """

    state: State
    edge: tuple[str, str] | None = None
    cycle: int = 0
    named: bool = False
    drawn: bool = False

    def __post_init__(self) -> None:
        self.network = self.state.network
        self.view = Options(self.state.options)

    @cached_property
    def result(self) -> Result:
        result = self.state.result_of(self.network)
        if not result.complete:
            raise Unsure(f"The search is incomplete, so this can't be checked. {result.reason}")
        return result

    @cached_property
    def stable(self) -> StableStates:
        found = _stable_states(json.dumps(to_document(self.network)))
        if not found.complete:
            raise Unsure(f"The list of stable states is not proved, so this can't be checked. {found.reason}")
        return found

    @property
    def winding(self) -> list[int]:
        return self.view.integers("winding") or [0] * len(basis_of(self.network).cycles)

    @property
    def solution(self) -> Solution:
        """As on the screen, a choice that has vanished gives way to the first solution."""
        if self.view.get("states") == "stable":
            states, name = self.stable.states, self.view.text("state").removeprefix("rest")
            chosen = states.find(self.winding, name) if self.view.get("winding") else None
            if not states or (self.named and not chosen):
                raise Missing("There is no such stable state at these settings.")
            return chosen or states[0]
        solutions = self.result.solutions
        if found := solutions.find(self.winding):
            return found
        if self.named:
            raise Missing(f"There is no solution with winding {winding_text(self.winding)}.")
        if not solutions:
            raise Missing("There is no solution at these settings.")
        return solutions[0]

    def edge_signs(self) -> Floats:
        """For each edge, +1 if it runs from the first of the two nodes to the second, and −1 if back."""
        ends = [(edge.source, edge.target) for edge in self.network.edges]
        signs = np.array([(pair == self.edge) - (pair[::-1] == self.edge) for pair in ends], dtype=float)
        if not signs.any():
            raise InputError(f"The network has no edge {'–'.join(self.edge or ())}. Name two neighbours.")
        return signs

    def on_cycle(self, values: Any) -> float:
        if self.cycle >= len(values):
            raise InputError(
                f"The network has {plural(len(values), 'cycle')}, so no cycle σ{self.cycle + 1}."
            )
        return values[self.cycle]

    def phases(self, option: str) -> list[float]:
        phases = self.view.numbers(option)
        if len(phases) != len(self.network.nodes):
            raise Missing("Move a phase in the figure first.")
        return phases

    @property
    def capacities(self) -> Capacities:
        found = _capacities(json.dumps(to_document(self.network)))
        if not found.cells:
            raise Missing("No cell carries a load: the network needs a supply and a demand.")
        return found

    @property
    def loaded_cell(self) -> CellCapacity:
        """The chosen solution's cell.

        With none chosen, or on a student's drawing, the one that carries most.
        """
        chosen = self.named or (self.view.get("winding") is not None and not self.drawn)
        for cell in self.capacities.cells:
            if not chosen or list(cell.winding) == self.winding:
                return cell
        raise Missing(f"The cell {winding_text(self.winding)} has no solution at any load.")

    @property
    def newton_raphson(self) -> Lane:
        lane = race(self.network, self.phases("solver.start"))["newton-raphson"]
        if lane.outcome == "unconverged":
            raise Missing("Newton–Raphson does not converge from this start.")
        return lane


@dataclass(frozen=True)
class Measure:
    """`about` is "edge", "cycle" or "". A `flag` is 1 for yes and 0 for no.

    A `slow` one is worked out apart from other users' requests. A `flow` is in MW on a grid's screen.
    """

    of: Callable[[Probe], float]
    whole: bool = False
    unit: str = ""
    about: str = ""
    slow: bool = False
    flag: bool = False
    flow: bool = False


def _angle(probe: Probe) -> float:
    signs = probe.edge_signs()
    return math.degrees(signs @ probe.solution.angles / np.abs(signs).sum())


def _shortest_cycle(probe: Probe) -> float:
    import networkx as nx  # Slow to import.

    graph = nx.Graph((edge.source, edge.target) for edge in probe.network.edges)
    if math.isinf(length := nx.girth(graph)):
        raise Missing("There is no cycle yet.")
    return int(length)


def _other_edges(probe: Probe) -> float:
    """A shift, a loss or a limit of its own would make a challenge too easy. A rating may be for show."""
    for_show = {"rating"} if probe.network.max_loading is None else set()
    return sum(edge.function != SINE or bool(edge.options.keys() - for_show) for edge in probe.network.edges)


def _cells(probe: Probe) -> float:
    partition = winding_cells(probe.network, limit=1)
    if not partition.counted:
        raise Unsure("This network has too many cells to count.")
    return partition.count


def _newton_raphson_angle(probe: Probe) -> float:
    theta, network = probe.newton_raphson.theta[-1], probe.network
    return math.degrees(np.abs(network.law.angles(theta)).max(initial=0))


def _resting_winding(probe: Probe) -> float:
    """Run the motion that the options describe, as the figure does."""
    view = probe.view
    seed = view.integer("dynamics.seed", 0, 0, MAX_SEED)
    kind = view.choice("dynamics.start", ("random", "solution", "dragged"))
    start: Any = probe.phases("dynamics.phases") if kind == "dragged" else None
    if kind == "solution":
        start = corrupt(probe.solution, math.radians(view.number("dynamics.noise", 0, 0, 180)), seed)
    outcome = simulate(
        probe.network,
        start,
        inertia=view.number("dynamics.inertia", 0, 0, 1000),
        damping=view.number("dynamics.damping", 1, 0, 1000),
        events=events_of(view.get("dynamics.events", [])),
        seed=seed,
        max_steps=MAX_STEPS,
    ).outcome
    if outcome.solution is None:
        raise (Unsure if outcome.status == "unfinished" else Missing)(outcome.text)
    return probe.on_cycle(outcome.solution.winding)


def _least_loading_shift(probe: Probe) -> float:
    return math.degrees(least_loading_shift(probe.solution, int(np.abs(probe.edge_signs()).argmax())).shift)


def _slipping_shift(probe: Probe) -> float:
    slips = turn_shifter(probe.solution, int(np.abs(probe.edge_signs()).argmax())).slips
    if not slips:
        raise Missing("This state doesn't slip within a full turn of the shifter.")
    return math.degrees(slips[0][0].shift)


def _of_index(probe: Probe, index: int) -> Listing:
    found = low_equilibria(probe.network)
    if not found.complete:
        raise Unsure(f"The list of equilibria is incomplete, so this can't be checked. {found.reason}")
    return found.equilibria.of_index(index)


def _largest_stable_angle(probe: Probe) -> float:
    if not (states := _of_index(probe, 0)):
        raise Missing("There is no stable state at these settings.")
    if states.total > 10_000:
        raise Unsure("This network has too many stable states to go through.")
    return math.degrees(max(state.largest_angle for state in states))


def _passes(probe: Probe) -> Passes:
    found = passes_out_of(probe.solution)
    if not found.complete:
        raise Unsure(f"This can't be checked. {found.caveat}")
    if not found.passes:
        raise Missing("This state has no pass.")
    return found


def _escape_time(probe: Probe) -> float:
    return _passes(probe).escape_time(probe.view.number("dynamics.temperature", 0, 0, 1e15, "The noise"))


def _lowest(probe: Probe) -> Solution:
    if not probe.stable.count:
        raise Missing("There is no stable state at these settings.")
    return probe.stable.states[0]


def _whole(of: Callable[[Probe], float], about: str = "", slow: bool = False) -> Measure:
    return Measure(of, whole=True, about=about, slow=slow)


def _flag(of: Callable[[Probe], bool], slow: bool = False) -> Measure:
    return Measure(lambda probe: int(of(probe)), whole=True, slow=slow, flag=True)


MEASURES = {
    "nodes": _whole(lambda at: len(at.network.nodes)),
    "edges": _whole(lambda at: len(at.network.edges)),
    "cycles": _whole(lambda at: len(basis_of(at.network).cycles)),
    "shortest_cycle": _whole(_shortest_cycle),
    "other_edges": _whole(_other_edges),
    "supply": Measure(lambda at: float(np.maximum(at.network.injections, 0).sum()), flow=True),
    "gamma": Measure(lambda at: math.degrees(at.network.gamma), unit="°"),
    "load": Measure(lambda at: at.network.load),
    "flux": Measure(lambda at: at.network.flux or 0.0),
    "vortices": _whole(lambda at: sum(map(abs, at.solution.winding)), slow=True),
    "energy_above_least": Measure(lambda at: at.solution.energy - _lowest(at).energy, slow=True),
    "operable": _flag(lambda at: ac_verdict(at.solution).operable is True, slow=True),
    "solutions": _whole(lambda at: at.result.count),
    "candidates": _whole(lambda at: basis_of(at.network).bound(at.network.gamma)),
    "solutions_in_cell": _flag(lambda at: at.result.solutions.position(at.winding) is not None),
    "unwound_solutions": _flag(
        lambda at: at.result.solutions.position([0] * len(at.result.cycles)) is not None
    ),
    "flow": Measure(lambda at: float(at.edge_signs() @ at.solution.flows), about="edge", flow=True),
    "cut_flow": Measure(lambda at: float(at.edge_signs() @ at.solution.cut_flows), about="edge", flow=True),
    "cycle_flow": Measure(
        lambda at: float(at.edge_signs() @ at.solution.cycle_flows), about="edge", flow=True
    ),
    "angle": Measure(_angle, unit="°", about="edge"),
    "winding_number": _whole(lambda at: at.on_cycle(at.solution.winding), "cycle"),
    "loop_flow": Measure(lambda at: float(at.on_cycle(at.solution.loop_flows)), about="cycle", flow=True),
    "largest_angle": Measure(lambda at: math.degrees(at.solution.largest_angle), unit="°"),
    "congestion": Measure(lambda at: at.solution.congestion),
    "energy": Measure(lambda at: at.solution.energy),
    "losses": Measure(lambda at: at.solution.losses, flow=True),
    "reach": Measure(
        lambda at: math.degrees(at.network.law.reach(at.network.gamma).max(initial=0)), unit="°"
    ),
    "least_loading_shift": Measure(_least_loading_shift, unit="°", about="edge", slow=True),
    "slipping_shift": Measure(_slipping_shift, unit="°", about="edge", slow=True),
    "phases_winding": _whole(
        lambda at: at.on_cycle(winding_vector(at.network, at.phases("cells.phases"))), "cycle"
    ),
    "cells": _whole(_cells, slow=True),
    "share": Measure(lambda at: 100 * cell_share(at.network, at.winding).fraction, unit="%", slow=True),
    "capacity": Measure(lambda at: at.loaded_cell.capacity, slow=True),
    "network_capacity": Measure(lambda at: at.capacities.capacity, slow=True),
    "least_load": Measure(lambda at: at.loaded_cell.ranges[0][0], slow=True),
    "best_winding": _whole(lambda at: at.on_cycle(at.capacities.cells[0].winding), "cycle", slow=True),
    "newton_raphson_solves": _flag(lambda at: at.newton_raphson.outcome == "solution", slow=True),
    "newton_raphson_winding": _whole(lambda at: at.on_cycle(at.newton_raphson.winding), "cycle", slow=True),
    "newton_raphson_angle": Measure(_newton_raphson_angle, unit="°", slow=True),
    "resting_winding": _whole(_resting_winding, "cycle", slow=True),
    "stable_states": _whole(lambda at: _of_index(at, 0).total, slow=True),
    "saddles": _whole(lambda at: _of_index(at, 1).total, slow=True),
    "largest_stable_angle": Measure(_largest_stable_angle, unit="°", slow=True),
    "barrier": Measure(lambda at: _passes(at).passes[0].barrier, slow=True),
    "escape_time": Measure(_escape_time, slow=True),
}
