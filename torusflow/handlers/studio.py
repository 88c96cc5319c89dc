"""Handlers for the studio: the solutions as every panel draws them."""

from typing import TypedDict

import numpy as np

from torusflow.analysis.what_if.diagnosis import diagnose
from torusflow.figures.cells.polytopes import cell_figure
from torusflow.figures.solutions.loop_flows import PARTS, loop_flows_figure
from torusflow.figures.solutions.phases import phases_figure
from torusflow.handlers.replies import Drawn
from torusflow.handlers.request import Request
from torusflow.handlers.states import State, Summary, solution_data, solutions_data, summary
from torusflow.model.errors import InputError
from torusflow.model.functions import as_function
from torusflow.model.network import Network
from torusflow.model.options import Options
from torusflow.model.text import count_text
from torusflow.solver import MAX_SORTED, SORT_KEYS, Result, Solution, Solutions

# A page holds fewer solutions on a large network, to keep the reply small.
PAGE_NUMBERS, LONGEST_PAGE, SHORTEST_PAGE = 20_000, 24, 3
# The most solutions, and numbers in them, that the browser gets to filter by γ.
MOST_AT_TOP, TOP_NUMBERS = 500, 25_000


class Answer(Summary, total=False):
    """followed: the cell to which the option `earlier` leads."""

    problem: str
    solutions: list[State]
    chosen: State | None
    followed: list[int] | None
    firsts: list[int]
    marginal: int
    page: str
    pages: str
    matching: str
    pageSize: int
    sortable: bool


class Diagnosis(TypedDict, total=False):
    text: str
    overloaded: tuple[int, ...]
    gamma: float | None
    load: float | None


class SearchFacts(TypedDict, total=False):
    bound: str
    effort: dict[str, str]
    decayRate: float | None


class FunctionLimit(TypedDict):
    limit: float


def answer(request: Request) -> Answer:
    """The summary, a page of solutions and the chosen one."""
    network = request.network
    try:
        result = request.result
    except InputError as error:
        return {"problem": str(error), "gammaLimit": network.gamma_limit}
    listed, reply = _listed(request)
    solutions = solutions_data(listed)
    chosen = request.solution
    known = (data for data in solutions if chosen and data["winding"] == chosen.winding)
    reply["chosen"] = next(known, None) or (solution_data(chosen) if chosen else None)
    if request.get("earlier"):
        reply["followed"] = request.winding
    return {**reply, **summary(result), "solutions": solutions}


def answer_at_top(request: Request) -> Answer:
    """Every solution at the largest γ, from which the browser filters the answer for any lower one.

    The reply is empty unless that search is complete and its list short. `firsts` has the positions
    in the sorted list, least winding first, as the first solution in that order is chosen by default.
    """
    network = request.network.replace(gamma=request.network.gamma_limit)
    try:
        result = request.result_of(network)
    except InputError:
        return {}
    size = len(network.nodes) + len(network.edges) + 1
    if not result.complete or result.count > min(MOST_AT_TOP, TOP_NUMBERS // size):
        return {}
    listed = _ordered(request, result.solutions)[:]
    places = [result.solutions.position(solution.winding) or 0 for solution in listed]
    return {
        **summary(result),
        "solutions": solutions_data(listed),
        "firsts": np.argsort(places).tolist(),
        "pageSize": page_size(network),
        "sortable": True,
    }


def _listed(request: Request) -> tuple[list[Solution], Answer]:
    """The page of solutions that the options name, and its place in the whole list."""
    shown = _ordered(request, _filtered(request, request.result.solutions))
    size = page_size(request.network)
    pages = max(1, -(-shown.total // size))
    page = min(_page(request), pages - 1)
    return shown[page * size : (page + 1) * size], {
        # Text, as these can be far beyond what a JavaScript number holds.
        "page": str(page),
        "pages": str(pages),
        "matching": count_text(shown.total),
        "pageSize": size,
        "sortable": shown.total <= MAX_SORTED,
    }


def _shown(request: Request) -> list[Solution]:
    """The page of the list. That of the stable list comes as phases, in the option `listed`."""
    if not isinstance(rows := request.get("listed"), list):
        return _listed(request)[0]
    states = (request.state_at(Options({"theta": row}).numbers("theta")) for row in rows[:LONGEST_PAGE])
    return [state for state in states if state]


def _ordered(request: Request, solutions: Solutions) -> Solutions:
    order = request.choice("sort", ("winding", *SORT_KEYS))
    # The option may be left from before the network had losses, and with them it has no energy.
    meaningless = order == "energy" and request.network.lossy
    unsorted = order == "winding" or meaningless or solutions.total > MAX_SORTED
    return solutions if unsorted else solutions.sorted_by(order)


def page_size(network: Network) -> int:
    size = PAGE_NUMBERS // (len(network.nodes) + len(network.edges) + 1)
    return min(max(size, SHORTEST_PAGE), LONGEST_PAGE)


def _page(request: Request) -> int:
    text = request.text("page", "0")
    if not (text.isascii() and text.isdigit() and len(text) < 4000):
        raise InputError("The page must be a whole number, 0 or more.")
    return int(text)


def _filtered(request: Request, solutions: Solutions) -> Solutions:
    """The option `filter` is [cycle, winding number]; one that the basis has outgrown is ignored."""
    wanted = request.integers("filter")
    if len(wanted) != 2 or wanted[0] not in range(len(request.result.cycles)):
        return solutions
    return solutions.where({wanted[0]: wanted[1]})


def diagnosis(request: Request) -> Diagnosis:
    if request.result.count:
        return {}
    found = diagnose(request.result, time_limit=1)
    return {"text": found.text, "overloaded": found.overloaded, "gamma": found.gamma, "load": found.load}


def stability(request: Request) -> SearchFacts:
    """The figures for experts. They are apart from the answer, as an eigenvalue can be slow."""
    facts = search_facts(request.result) if request.get("theta") is None else {}
    return {**facts, "decayRate": request.solution.decay_rate if request.solution else None}


def search_facts(result: Result) -> SearchFacts:
    effort = {
        name: count_text(getattr(result.effort, name)) for name in ("candidates", "ruled_out", "solved")
    }
    return {"bound": count_text(result.bound), "effort": effort}


def cell(request: Request) -> Drawn:
    return {"figure": cell_figure(request.result, request.solution, theme=request.theme, compact=True)}


def phases(request: Request) -> Drawn:
    """The chosen solution's circle, or with the option `circles` those of the whole page."""
    chosen = request.solution
    drawn = phases_figure(
        _shown(request) if request.get("circles") == "all" or chosen is None else chosen,
        chosen,
        zoom=request.flag("phaseZoom", True),
        unit="rad" if request.get("angleUnit") == "rad" else "deg",
        theme=request.theme,
        size=_size(request),
    )
    return {"figure": drawn}


def loop_flows(request: Request) -> Drawn:
    part = request.get("flow") if request.get("flow") in PARTS else "total"
    listed, chosen = _shown(request), request.solution
    return {"figure": loop_flows_figure(listed, chosen, part=part, theme=request.theme, size=_size(request))}


def _size(request: Request) -> tuple[float, float]:
    return request.number("width", 320, 1, 20_000), request.number("height", 280, 1, 20_000)


def function_limit(request: Request) -> FunctionLimit:
    function = as_function(request.get("function"))
    if function.limit <= 0:
        raise InputError("This series does not increase near δ = 0. Try a positive first coefficient.")
    return {"limit": function.limit}
