"""The picture of valleys and passes, and the frames of one crossing."""

import json
from collections.abc import Iterator
from typing import TypedDict

import numpy as np

from torusflow.analysis.landscape.cell_starts import stable_phases
from torusflow.analysis.landscape.crossing import Pass
from torusflow.analysis.landscape.descent import descents
from torusflow.analysis.landscape.equations import PhaseEquations
from torusflow.analysis.landscape.equilibrium import Equilibrium
from torusflow.analysis.landscape.passes import DEFAULT_MOST, Survey
from torusflow.analysis.landscape.valleys import ValleyMap, valley_map
from torusflow.figures.drawing.base import sentence
from torusflow.figures.landscape.valleys import destination, energy_text, map_figure, profile_figure, ridge
from torusflow.graph.basis import basis_of
from torusflow.graph.winding import checked_phases
from torusflow.handlers.replies import Growing, Plot
from torusflow.handlers.request import Request
from torusflow.model.angles import ANGLE_TOLERANCE, wrap
from torusflow.model.cache import Cache
from torusflow.model.errors import InputError
from torusflow.model.text import plural, winding_text
from torusflow.progress import Budget, Work, paced

MAX_NODES = 3000
# A crossing has fewer frames on a large network, to keep the reply small.
FRAME_NUMBERS, MOST_FRAMES, FEWEST_FRAMES = 60_000, 61, 13
# Past these, the labels of cycles and injections would hide the slip.
MOST_CYCLES_SHOWN, MOST_INJECTIONS_SHOWN = 6, 16

# Complete surveys, which hold every state's passes: choosing another valley then costs nothing.
_surveys: Cache[Survey] = Cache(entries=8)


class ValleyChoice(TypedDict):
    label: str
    winding: tuple[int, ...]
    beyond: bool
    theta: list[float]


class WayChoice(TypedDict):
    label: str
    saddle: list[float]
    side: int
    ridge: list[list[float]] | None


class Valleys(Growing, total=False):
    figure: Plot
    valleys: list[ValleyChoice | None]
    ways: list[WayChoice]
    note: str
    complete: bool


class Crossing(Growing, total=False):
    figure: Plot
    theta: list[list[float]]
    flows: list[list[float]]
    loads: list[list[float]]
    energies: list[float]
    top: int
    edges: tuple[int, ...]
    angles: np.ndarray
    injections: list[float]
    cycles: list[list[str]]
    windings: list[tuple[int, ...]]
    text: str


def _said(text: str, request: Request) -> Valleys:
    return {"figure": sentence(text, request.theme), "valleys": [], "ways": [], "note": "", "progress": 1}


def valleys(request: Request) -> Iterator[Valleys]:
    """The map round the first of the options `state` and `solution` that leads to a stable state."""
    network = request.network
    if not network.edges:
        yield _said("Draw an edge or open an example, and its landscape appears here.", request)
        return
    if len(network.nodes) > MAX_NODES:
        raise InputError(
            f"The page shows passes for up to {MAX_NODES:,} nodes. Use torusflow equilibria --passes."
        )
    key = json.dumps(request.message["network"] | {"gamma": None}, sort_keys=True)
    try:
        survey = _surveys.get(key) or Survey(network)
    except InputError as error:  # No fault of the user's: such a network just has no passes.
        yield _said(f"{error} Its equilibria are listed in the last tab.", request)
        return
    root, remark = _root(request, survey.equations)
    if root is None:
        yield _said(
            "No stable state was found, so there is no valley to start from. Lower the load.", request
        )
        return
    budget, narrow = Budget(request.time_limit, "The search for passes"), request.flag("narrow")

    def work() -> Iterator[bool | None]:
        if not survey.complete:
            yield from survey.push(root, DEFAULT_MOST)
            yield True
            yield from survey.prove()
            if survey.complete:
                _surveys.keep(key, survey)

    def snapshot() -> Valleys:
        found = valley_map(survey, root, 5 if narrow else 7)
        progress = 1.0 if budget.status.final else survey.progress
        if not found.ways and not budget.status.final:
            return _said("Pushing the network until it gives way…", request) | {"progress": progress}
        return {
            "figure": map_figure(found, network, request.theme, narrow),
            "note": f"{remark} {_note(found)}".strip(),
            "reason": budget.reason if budget.status.final else "",
            "complete": found.proved,
            "progress": progress,
            **_choices(found, network.gamma),
        }

    yield from paced(budget.run(work()), snapshot)


def _root(request: Request, equations: PhaseEquations) -> tuple[Equilibrium | None, str]:
    """The state to start from, and a sentence if it isn't the one that was asked for."""
    wishes = [
        theta for name in ("state", "solution") if len(theta := request.numbers(name)) == equations.size
    ]
    for theta in wishes:
        ends, converged = equations.newton(np.array([theta]), longest=0.3)
        if converged[0] and (state := Equilibrium(equations, ends[0])).stable:
            return state, ""
    starts = np.concatenate([stable_phases(equations), np.zeros((1, equations.size))])
    ends, converged = equations.newton(starts, longest=0.3)
    states = [state for theta in ends[converged] if (state := Equilibrium(equations, theta)).stable]
    remark = (
        "The chosen solution is only marginal, so this is another state."
        if request.numbers("solution")
        else ""
    )
    return min(states, key=lambda state: state.largest_angle, default=None), remark


def _note(found: ValleyMap) -> str:
    shown = sum(valley.state is not None and not valley.repeat for valley in found.valleys)
    if found.proved:
        share = (
            f"The nearest {shown} of {found.known:,} stable states are drawn. " if shown < found.known else ""
        )
        return f"{share}Every pass was found, from a proved list of saddles."
    return "Lower passes and other states may exist: these were found by pushing this state."


def _choices(found: ValleyMap, gamma: float) -> Valleys:
    """What the page needs to choose a valley or a pass, by position in the map."""
    states: list[ValleyChoice | None] = []
    for valley in found.valleys:
        if valley.state is None or valley.repeat:
            states.append(None)
            continue
        beyond = valley.state.largest_angle > gamma + ANGLE_TOLERANCE
        label = f"winding {winding_text(valley.state.winding)}"
        label += f", beyond γ at {np.degrees(valley.state.largest_angle):.1f}°" if beyond else ""
        theta = valley.state.theta.round(6).tolist()
        states.append({"label": label, "winding": valley.state.winding, "beyond": beyond, "theta": theta})
    ways: list[WayChoice] = []
    for way in found.ways:
        over, line = way.over, ridge(found, way)
        origin = f"from {winding_text(over.start.winding)} " if way.start else ""
        edge = over.start.network.edges[over.edge].name
        ways.append(
            {
                "label": f"{energy_text(over.barrier)} {origin}to {destination(over)}, edge {edge}",
                "saddle": over.saddle.theta.round(7).tolist(),
                "side": over.side,
                "ridge": [line[0].round(4).tolist(), line[1].tolist()] if line else None,
            }
        )
    return {"valleys": states, "ways": ways}


def _pass(request: Request, equations: PhaseEquations) -> Work[Pass]:
    theta = checked_phases(request.network, request.numbers("saddle"))
    ends, converged = equations.newton(theta[None], steps=10, longest=0.1)
    saddle, side = Equilibrium(equations, ends[0]), request.integer("side", 0, 0, 1)
    if converged[0] and saddle.index == 1 and not saddle.degenerate:
        (sides,) = yield from descents(equations, ends)
        if sides[side].rests:
            return Pass(equations, sides[side], sides[1 - side], side)
    raise InputError("This pass is no longer there. Choose another.")


def crossing(request: Request) -> Iterator[Crossing]:
    """Frames of the way over the saddle at the option `saddle`, starting on its `side`."""
    network = request.network
    reply: Crossing = {}
    equations, basis = Survey(network).equations, basis_of(network)

    def work() -> Work[None]:
        way = yield from _pass(request, equations)
        count = FRAME_NUMBERS // (len(network.nodes) + 2 * len(network.edges))
        theta, energies, top = way.frames(min(max(count, FEWEST_FRAMES), MOST_FRAMES))
        law = network.law
        flows, shown = law.flows(law.angles(theta)), len(basis.cycles) <= MOST_CYCLES_SHOWN
        unit = float(np.abs(flows).max())
        found = Crossing(
            figure=profile_figure(energies, top, request.theme),
            theta=theta.round(3).tolist(),
            flows=(flows / unit).round(3).tolist(),
            loads=np.abs(flows / equations.strengths).round(2).tolist(),
            energies=energies.tolist(),
            top=top,
            edges=way.edges,
            angles=law.unwrapped(theta)[:, way.edge]
            - law.unwrapped(theta[0])[way.edge]
            + way.start.angles[way.edge],
            injections=(network.injections * (equations.size <= MOST_INJECTIONS_SHOWN)).tolist(),
            cycles=basis.named(network) if shown else [],
            windings=[Equilibrium(equations, wrap(row)).winding for row in theta] if shown else [],
            text=_story(way),
        )
        reply.update(found)

    for _ in paced(work(), lambda: None):
        yield reply | {"progress": 1 if reply else 0}


def _story(way: Pass) -> str:
    edges = way.start.network.edges
    others = f" and {plural(len(way.edges) - 1, 'other')} slip" if len(way.edges) > 1 else " slips"
    opening = f"Barrier {energy_text(way.barrier)}. Edge {edges[way.edge].name}{others}"
    if way.end is None or way.return_barrier is None:
        return f"{opening}, and the network slips on without coming to rest."
    if way.returns:
        return f"{opening} a whole turn, and the network is back in the same state."
    ends = f"and the winding goes from {winding_text(way.start.winding)} to {winding_text(way.end.winding)}"
    return f"{opening}, {ends}. The way back takes {energy_text(way.return_barrier)}."
