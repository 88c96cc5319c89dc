"""Handlers for the page that shows the solver at work."""

from collections.abc import Iterator
from typing import TypedDict

import numpy as np

from torusflow.analysis.methods.candidates import Box
from torusflow.analysis.methods.convergence import ProjectionTrace, WholeProblem, tracing
from torusflow.analysis.methods.racing import NAMES, racing
from torusflow.analysis.methods.start_maps import mapping
from torusflow.figures.methods.convergence import error_figure, race_figure, rate_figure
from torusflow.figures.methods.start_map import start_map_figure
from torusflow.handlers.replies import Drawn, Growing, Plot
from torusflow.handlers.request import Request
from torusflow.model.angles import wrap
from torusflow.model.arrays import Floats, Ints
from torusflow.model.text import count_text, plural, winding_text
from torusflow.progress import Work, finish, paced
from torusflow.solver import AnyProblem, CellResult, LossyProblem, examine, problem_of

# A reply holds about this many numbers, so a large network gets fewer candidates or frames.
REPLY_NUMBERS = 40_000
PAGE_SIZES = (3, 9, 27, 81, 243)
# How far, in radians, a start "near the answer" strays from it at each node.
NUDGE = 0.2


class Flowing(TypedDict, total=False):
    theta: list[float]
    flows: list[float]
    loads: list[float]


class CellFate(Flowing, total=False):
    winding: tuple[int, ...]
    label: str
    status: str
    reason: str
    overloaded: tuple[int, ...]


class Candidates(Growing, total=False):
    cycles: list[list[str]]
    injections: list[float]
    ranges: list[list[int]]
    ideal: bool
    size: str
    span: str
    count: int
    previous: tuple[int, ...] | None
    next: tuple[int, ...] | None
    fates: list[CellFate]


class Frame(Flowing):
    step: int


class Iteration(TypedDict, total=False):
    winding: tuple[int, ...]
    label: str
    cycles: list[list[str]]
    injections: list[float]
    verdict: str
    frames: list[Frame]
    error: Plot
    rate: Plot


class LaneFrame(TypedDict):
    theta: list[float]
    winding: list[int]
    label: str


class RaceLane(TypedDict):
    method: str
    name: str
    frames: list[LaneFrame]
    steps: int
    seconds: float
    text: str
    outcome: str


class Race(TypedDict, total=False):
    steps: list[int]
    figure: Plot
    lanes: list[RaceLane]


class Starts(Drawn, Growing):
    start: list[float]
    nodes: tuple[str, ...]
    solved: float
    lost: float
    stayed: float


def box(request: Request) -> Iterator[Candidates]:
    """The basis, and the fates of the page of candidates that holds the option `cell`."""
    problem = problem_of(request.network)
    candidates, size = Box(problem), _page_size(problem)
    first = (candidates.position(_cell(request, problem)) or 0) // size * size
    end = min(first + size, candidates.size)
    head: Candidates = {
        "cycles": problem.basis.named(problem.network),
        "injections": problem.p.tolist(),
        "ranges": [[min(values), max(values)] for values in candidates.values],
        "ideal": problem.network.ideal,
        "size": count_text(candidates.size),
        "span": f"{count_text(first + 1)} to {count_text(end)}" if candidates.size > size else "",
        "count": end - first,
        "previous": candidates.winding(first - size) if first else None,
        "next": candidates.winding(end) if end < candidates.size else None,
    }
    fates: list[CellFate] = []

    def work() -> Work[None]:
        for position in range(first, end):
            fates.append(_fate(problem, examine(problem, candidates.winding(position))))
            yield

    yield from paced(work(), lambda: head | {"fates": list(fates), "progress": len(fates) / (end - first)})


def _page_size(problem: AnyProblem) -> int:
    cost = len(problem.network.edges) + 10 * len(problem.graph.blocks)
    return max(size for size in PAGE_SIZES if size * cost <= REPLY_NUMBERS / 2 or size == PAGE_SIZES[0])


def _cell(request: Request, problem: AnyProblem) -> tuple[int, ...]:
    """The option `cell`, or the cell of least angles if it belongs to another network."""
    winding, size = request.integers("cell"), len(problem.basis.cycles)
    home = problem.basis.winding(problem.links.shifts)
    fits = len(winding) == size and all(
        abs(u - h) <= n
        for u, h, n in zip(winding, home.tolist(), problem.basis.lengths.tolist(), strict=True)
    )
    return tuple(winding if fits else home.tolist())


def _fate(problem: AnyProblem, cell: CellResult) -> CellFate:
    fate: CellFate = {"winding": cell.winding, "label": winding_text(cell.winding), "status": cell.status}
    if cell.solution is None:
        return fate | {"reason": cell.reason, "overloaded": cell.overloaded}
    largest = f"{np.degrees(cell.solution.largest_angle):.1f}°"
    reason = f"The flows balance, and the largest angle, {largest}, is within γ."
    return {**fate, "reason": reason, **_state(problem, cell.solution.theta, cell.solution.flows)}


def _state(problem: AnyProblem, theta: Floats, flows: Floats) -> Flowing:
    law = problem.network.law
    capacity = np.abs(law.flows(np.array(law.interval(problem.gamma)))).max(axis=0)
    loads = np.abs(flows) / np.maximum(capacity, 1e-12 * problem.network.weights)
    rounded = [float(f"{flow:.5g}") for flow in flows.tolist()]
    return {"theta": theta.round(3).tolist(), "flows": rounded, "loads": loads.round(4).tolist()}


def _frames(steps: int, numbers: int) -> Ints:
    """The steps to show: each of the first ones, then ever fewer."""
    count = int(np.clip(REPLY_NUMBERS // numbers, 4, 120))
    if steps < count:
        return np.arange(steps + 1)
    return np.union1d(np.arange(count // 2), np.geomspace(count // 2, steps, count // 2).round().astype(int))


def iteration(request: Request) -> Iterator[Iteration]:
    """The projection iteration in the option `cell`."""
    problem = problem_of(request.network)
    winding, traces = _cell(request, problem), []

    def work() -> Work[None]:
        traces.append((yield from tracing(problem, winding)))

    yield from paced(work(), lambda: _iteration(request, problem, traces[0]) if traces else Iteration())


def _iteration(request: Request, problem: AnyProblem, trace: ProjectionTrace) -> Iteration:
    network, cell = problem.network, examine(problem, trace.winding)
    ending = f"It converges in {plural(trace.steps, 'step')}"
    if not trace.converged:
        stop = (
            f"It stops unconverged at its limit of {trace.steps:,} steps"
            if trace.steps
            else "It stands still"
        )
        finding = {"solved": "finds a solution", "empty": "finds the cell empty"}.get(
            cell.status, "fails too"
        )
        verdict = f"{stop}, which proves nothing. The convex Newton method {finding}."
    elif cell.solution:
        verdict = f"{ending}, and every edge is within its limit: this is the cell's solution."
    else:
        verdict = f"{ending}, but to no solution. {cell.reason}"
    frames = _frames(trace.steps, len(network.nodes) + 2 * len(network.edges))
    return {
        "winding": trace.winding,
        "label": winding_text(trace.winding),
        "cycles": problem.basis.named(network),
        "injections": problem.p.tolist(),
        "verdict": verdict,
        "frames": [{"step": int(k), **_state(problem, trace.theta[k], trace.flows[k])} for k in frames],
        "error": error_figure(trace, request.theme),
        "rate": rate_figure(trace, request.theme, degrees=request.text("unit") != "rad"),
    }


def _start(request: Request, problem: AnyProblem) -> Floats:
    """The option `start`, or else seeded phases near the answer of the option `cell`."""
    given, size = request.numbers("start"), problem.graph.size
    if len(given) == size:
        return wrap(given)
    first = problem.links.start(problem.basis, _cell(request, problem))
    first = -problem.links.shifts if first is None else first
    if isinstance(problem, LossyProblem):
        answer = np.nan_to_num(finish(problem.newton(first[None]))[0].delta)
    else:
        answer = WholeProblem(problem).minimiser(first)
    noise = np.random.default_rng(request.integer("seed", 0, 0, 2**32)).uniform(-NUDGE, NUDGE, size)
    return wrap((problem.links.phases(answer) + noise).round(4))


def race(request: Request) -> Iterator[Race]:
    """The four methods from one start."""
    problem = problem_of(request.network)
    start = _start(request, problem)
    reply: Race = {}

    def work() -> Work[None]:
        lanes = yield from racing(problem, start)
        steps = _frames(max(lane.steps for lane in lanes.values()), 4 * len(start))
        steps = np.union1d(steps, [lane.steps for lane in lanes.values()])
        reply.update({"steps": steps.tolist(), "figure": race_figure(lanes, request.theme), "lanes": []})
        for method, lane in lanes.items():
            frames: list[LaneFrame] = [
                {"theta": lane.theta[k].round(3).tolist(), "winding": winding, "label": winding_text(winding)}
                for k in steps[steps <= lane.steps]
                for winding in [lane.windings[k].tolist()]
            ]
            reply["lanes"].append(
                {
                    "method": method,
                    "name": NAMES[method],
                    "frames": frames,
                    "steps": lane.steps,
                    "seconds": lane.seconds,
                    "text": lane.text,
                    "outcome": lane.outcome,
                }
            )

    yield from paced(work(), reply.copy)


def starts(request: Request) -> Iterator[Starts]:
    """The map of starts over the nodes `across` and `up`, if this network has them."""
    problem = problem_of(request.network)
    nodes = [request.text(axis) for axis in ("across", "up")]
    fits = nodes[0] != nodes[1] and all(name in problem.network.index for name in nodes)
    for chart in mapping(problem, _start(request, problem), nodes if fits else None):
        yield {
            "figure": start_map_figure(chart, request.theme, degrees=request.text("unit") != "rad"),
            "start": chart.start.tolist(),
            "nodes": chart.nodes,
            "solved": float(chart.solved.mean()),
            "lost": float((chart.ends < 0).mean()),
            "stayed": float(chart.stayed.mean()),
            "progress": chart.progress,
        }
