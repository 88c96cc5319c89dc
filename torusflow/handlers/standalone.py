"""What the one-file export holds: a network's answer, with the figures of its solutions."""

import json
import time
from functools import partial
from typing import Any

from torusflow import settings
from torusflow.analysis.what_if.diagnosis import diagnose
from torusflow.figures.cells.polytopes import polytope_figure
from torusflow.figures.drawing.base import Figure
from torusflow.figures.solutions.loop_flows import PARTS, loop_flows_figure
from torusflow.figures.solutions.phases import phases_figure
from torusflow.figures.solutions.solution_marks import MOST_SOLUTIONS
from torusflow.formats.document import to_document
from torusflow.handlers import studio
from torusflow.handlers.request import Request
from torusflow.handlers.states import solution_data, summary
from torusflow.model.errors import InputError
from torusflow.model.limits import MAX_PAGE_BYTES, MAX_PAGE_SOLUTIONS
from torusflow.model.network import Network
from torusflow.model.options import Options
from torusflow.model.text import plural
from torusflow.solver import Result, Solution

APART = 0.6
VIEWS = ("viewport", "cellCamera", "phasesRanges", "loop-flowsRanges", "list")
# The pixels that these panels have on a laptop.
PHASES_SIZE, LOOPS_SIZE = (300, 260), (420, 260)
# The share of a job's time limit after which no further solution is drawn.
TIME_SHARE = 0.25


def exported(request: Request) -> dict[str, Any]:
    """What the search has found so far as `data` for the file, and a `remark` for whoever saves it."""
    result = request.result
    options: dict[str, Any] = {
        "angleUnit": request.choice("angleUnit", ("deg", "rad")),
        "flow": request.choice("flow", ("total", "cut", "cycle")),
        "circles": "all" if request.get("circles") == "all" else "one",
        "flowLabels": bool(request.get("flowLabels")),
        "edgeLabels": request.flag("edgeLabels", True),
        "phaseZoom": request.flag("phaseZoom", True),
    }
    # Zooms and cameras are the page's own affair.
    views = Options(request.get("views"))
    options |= {name: views.get(name) for name in VIEWS if views.get(name) is not None}
    data = contents(result, request.solution, request.theme, str(options["angleUnit"]))
    remarks = []
    if (listed := len(data["answer"]["solutions"])) < result.count:
        remarks.append(f"This file lists {listed:,} of {plural(result.count, 'solution')}.")
    data |= {"network": to_document(_as_drawn(request)), "options": options, "remark": " ".join(remarks)}
    if not result.complete:
        remarks.append(f"More solutions may exist, and the file says so. {result.reason}")
    return {"data": data, "remark": " ".join(remarks)}


def _as_drawn(request: Request) -> Network:
    """Names and positions come as options, so that the network names a search that has been run."""
    network, xs, ys = request.network, request.numbers("x"), request.numbers("y")
    names = request.get("names", [node.name for node in network.nodes])
    if not (isinstance(names, list) and len(names) == len(xs) == len(ys) == len(network.nodes)):
        raise InputError("The options x, y and names need an entry for each node. Reload the page.")
    drawn = zip(network.nodes, xs, ys, names, strict=True)
    nodes = tuple(node.replace(x=x, y=y, name=name) for node, x, y, name in drawn)
    return network.replace(name=request.text("name"), nodes=nodes)


def contents(result: Result, chosen: Solution | None, theme: str, unit: str = "deg") -> dict[str, Any]:
    """The answer, and each listed solution's figures. The chosen solution is always among them.

    Neighbouring solutions share most of their traces, so a figure holds positions in one list of traces,
    and its layout's position in another.
    """
    traces: dict[str, int] = {}
    layouts: dict[str, int] = {}
    size = 0

    def kept(part: Any, known: dict[str, int]) -> int:
        nonlocal size
        text = _json(part)
        size += 0 if text in known else len(text)
        return known.setdefault(text, len(known))

    def packed(drawn: Figure) -> dict[str, Any]:
        return {"traces": [kept(t, traces) for t in drawn["data"]], "layout": kept(drawn["layout"], layouts)}

    def figure(solution: Solution | None) -> dict[str, Any]:
        return packed(polytope_figure(result, solution, apart=APART * _has_solids(result), theme=theme))

    def entry(solution: Solution, beside: list[Solution]) -> dict[str, Any]:
        nonlocal size
        data = solution_data(solution) | {
            "decayRate": solution.decay_rate,
            "figure": figure(solution),
            "panels": {name: packed(drawn) for name, drawn in _panels(solution, beside, theme, unit).items()},
        }
        size += len(_json(data))
        return data

    def page_of(position: int) -> list[Solution]:
        start = position - position % MOST_SOLUTIONS
        return result.solutions[start : min(start + MOST_SOLUTIONS, MAX_PAGE_SOLUTIONS)]

    deadline = time.monotonic() + TIME_SHARE * settings.time_limit()
    waiting, page = {}, page_of(0)
    if chosen:
        waiting[chosen.winding] = entry(
            chosen, page_of(result.solutions.position(chosen.winding) or 0) or page
        )
    listed: list[dict[str, Any]] = []
    for position in range(min(result.count, MAX_PAGE_SOLUTIONS)):
        if position and not position % MOST_SOLUTIONS:
            page = page_of(position)
        solution = page[position % MOST_SOLUTIONS]
        if solution.winding in waiting:
            listed.append(waiting.pop(solution.winding))
        elif size > MAX_PAGE_BYTES or time.monotonic() > deadline:
            break
        elif len(listed) + len(waiting) < MAX_PAGE_SOLUTIONS:
            listed.append(entry(solution, page))
    none_found = diagnose(result, time_limit=1) if result.complete and not result.count else None
    return {
        "theme": theme,
        "answer": {**summary(result), "solutions": [*listed, *waiting.values()]},
        "facts": studio.search_facts(result),
        "winding": chosen and chosen.winding,
        "diagnosis": none_found and {"text": none_found.text, "overloaded": none_found.overloaded},
        "figure": None if chosen else figure(None),
        "traces": [json.loads(text) for text in traces],
        "layouts": [json.loads(text) for text in layouts],
    }


def _panels(solution: Solution, beside: list[Solution], theme: str, unit: str) -> dict[str, Figure]:
    """The phases and loop flows while this solution is chosen, by the option that shows each."""
    phases = partial(phases_figure, unit=unit, theme=theme, size=PHASES_SIZE)
    loops = partial(loop_flows_figure, beside, solution, theme=theme, size=LOOPS_SIZE)
    circles = {
        "one": phases(solution),
        "whole": phases(solution, zoom=False),
        "all": phases(beside, solution),
    }
    return circles | {part: loops(part=part) for part in PARTS}


def _has_solids(result: Result) -> bool:
    """Whether a spanning forest has three edges, which a solid needs for its axes."""
    return len(result.network.nodes) - len(set(result.network.parts.tolist())) >= 3


def _json(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"), default=lambda array: array.tolist())
